"""Text files: encodings, separators, headers and layouts."""

import pytest

from core.formats.reading import ImportOptions, ReadError, Role, read_text
from tests.reading import (
    HEADER,
    LAMP,
    LINKS,
    NAMES,
    assert_lamp,
    lamp_rows,
    letter,
    line_of,
    name_of,
    problems_of,
    read_bytes,
    successor_rows,
    text_of,
)


def read_rows(rows, separator=",", **options):
    return read_text(text_of(rows, separator), ImportOptions(**options))


@pytest.mark.parametrize(
    "encoding, name",
    [
        *[(form, "Größe ğ ñ 取付") for form in ("utf-8", "utf-8-sig", "utf-16", "utf-32")],
        ("utf-16-le", "Größe ğ"),
        ("utf-16-be", "Größe ğ"),
        ("cp1252", "Colocar la pequeña lámpara"),
        ("cp1252", "Fuß prüfen, Ø 12 – 90°"),
        ("cp1252", "Pièce à côté, façade"),
        ("cp1252", "Fixação não é"),
        ("cp1252", "Perché è più"),
        ("cp1252", "Größe señal café"),
        ("cp1254", "Ayağı yerleştir, İç kapak"),
        ("cp1250", "Założyć podstawę, śruba"),
        ("cp1250", "Přišroubovat těleso"),
        ("cp1251", "Установить основание"),
        ("cp1253", "Τοποθέτηση βάσης"),
        ("cp850", "Gehäuse prüfen, Größe"),
    ],
)
def test_encodings(tmp_path, encoding, name):
    rows = lamp_rows()
    rows[0][1] = name
    imported = read_bytes(tmp_path, text_of([HEADER, *rows]).encode(encoding), "line.csv")
    assert assert_lamp(imported).tasks[0].name == name


def test_a_chosen_encoding_is_used_or_refused(tmp_path):
    data = "id,name,time\n1,þ,2\n".encode("cp1252")
    assert read_bytes(tmp_path, data, "a.csv", encoding="cp1254").draft.rows[0].name == "ş"
    with pytest.raises(ReadError, match="Row 2 is not valid utf-8"):
        read_bytes(tmp_path, data, "a.csv", encoding="utf-8")
    with pytest.raises(ReadError, match="not an encoding"):
        read_bytes(tmp_path, data, "a.csv", encoding="hex")


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize("join", [",", "; ", " ", "/", " and ", "\n", " + "])
@pytest.mark.parametrize("mark", ".,")
@pytest.mark.parametrize("header", [[HEADER], []])
def test_separators_and_marks(separator, join, mark, header):
    rows = lamp_rows(join=join, time=lambda time: time.replace(".", mark))
    line = assert_lamp(read_rows(header + rows, separator))
    assert [task.name for task in line.tasks] == NAMES


@pytest.mark.parametrize("end", ["\r\n", "\r", "\r\r\n", "\n\n"])
def test_line_ends(end):
    assert_lamp(read_text(text_of([HEADER, *lamp_rows()]).replace("\n", end)))


def test_the_sep_line_names_the_separator():
    imported = read_text("sep=~\n" + text_of([HEADER, *lamp_rows()], "~"))
    assert_lamp(imported)
    assert imported.row_numbers[0] == 3


@pytest.mark.parametrize(
    "header, unit",
    [
        ("ID|NAME|DURATION|PRED", None),
        ("task_id|task_name|task_time_sec|immediate_predecessors", "s"),
        ("TaskID|TaskName|TimeMin|DependsOn", "min"),
        ("#|Work element|Std. time|Preceded by", None),
        ("Task|Description|Performance Time (minutes)|Task Must Follow Task Listed Below", "min"),
        ("Task|Description|Task Time (in seconds)|Tasks That Must Precede", "s"),
        ("Op No.|Operation|SMV|Previous op", "min"),
        ("Step|Activity|Cycle time [s]|After", "s"),
        ("Element|Details|Tek (min)|Must be preceded by", "min"),
        ("Nº|Operación|Tiempo estándar (seg.)|Precedencias", "s"),
        ("Actividad|Descripcion|Duracion|Tareas predecesoras", None),
        ("Código|Nombre de la tarea|Tiempo de la tarea (min)|Tareas que deben preceder", "min"),
        ("AG-Nr.|Bezeichnung|Vorgabezeit in Sek.|Direkte Vorgaenger", "s"),
        ("Vorgang|Tätigkeit|Dauer (Std.)|Vorgänger", "h"),
        ("N°|Libellé de la tâche|Durée (mn)|Antériorités", "min"),
        ("Tâche|Désignation|Temps opératoire (cmin)|Prédécesseur(s)", "cmin"),
        ("Tarefa|Descrição|Duração (segundos)|Predecessoras", "s"),
        ("Atividade|Nome|Tempo padrão|Antecessores", None),
        ("Attività|Descrizione|Durata (secondi)|Precedenze", "s"),
        ("Codice|Operazione|Tempo [TMU]|Predecessori", "TMU"),
        ("İŞ NO|İŞLEM ADI|SÜRE (SN)|ÖNCÜL İŞLER", "s"),
        ("Görev|Açıklama|İşlem süresi (dk)|Öncelik ilişkisi", "min"),
        ("Zadanie|Opis|Czas|Poprzedniki", None),
    ],
)
@pytest.mark.parametrize("label", [str, letter])
def test_headers(header, unit, label):
    line = assert_lamp(read_rows([header.split("|"), *lamp_rows(label)]), label)
    assert (line.unit, line.extra_columns) == (unit, ())
    assert [task.name for task in line.tasks] == NAMES


@pytest.mark.parametrize(
    "header",
    "Successors|Immediate follower|Next|Precedes|Sucesoras|Nachfolger|Successeurs|Tâches suivantes|"
    "Sucessores|Successori|Ardıl|Sonraki işlem|Task must precede|Before".split("|"),
)
def test_successors(header):
    assert_lamp(read_rows([[*HEADER[:3], header], *successor_rows()]))


@pytest.mark.parametrize(
    "label",
    [
        letter,
        "Op {}0".format,
        "1.{}".format,
        "{:03}".format,
        "&X{}".format,
        "{}00".format,
        "A-{}".format,
    ],
)
@pytest.mark.parametrize("join", [", ", " "])
@pytest.mark.parametrize("header", [[HEADER], []])
def test_ids(label, join, header):
    assert_lamp(read_rows(header + lamp_rows(label, join)), label)


@pytest.mark.parametrize(
    "none",
    ["-", "0", "N/A", "—", "None", "(none)", "-----", "Ninguna", "keine", "Yok", "no predecessor"],
)
def test_words_for_none(none):
    assert_lamp(read_rows([HEADER, *lamp_rows(letter, none=none)]), letter)


@pytest.mark.parametrize(
    "cell", ["2-6-7", "[2, 6, 7]", "2.6.7", "02;06;07", "2FS,6,7FS+2 d", "2, 6-7"]
)
def test_other_ways_to_write_a_list(cell):
    rows = lamp_rows()
    rows[8][3] = cell
    assert_lamp(read_rows([HEADER, *rows]))


def test_a_dash_may_be_a_range():
    rows = lamp_rows()
    rows[8][3] = "2-4"
    (question,) = read_rows([HEADER, *rows]).questions
    assert question.flag == '--cell "D10=2; 4" or --cell "D10=2; 3; 4"'


def test_links_by_name_or_by_row_number():
    by_name = [[i, *row[1:]] for i, row in enumerate(lamp_rows(name_of), 1)]
    assert_lamp(read_rows([HEADER, *by_name]))
    assert_lamp(read_rows([row[1:] for row in [HEADER, *by_name]]), name_of)
    assert_lamp(read_rows([row[1:] for row in [HEADER, *lamp_rows()]]))


def test_a_row_counter_is_not_the_id():
    rows = [[number, *row] for number, row in enumerate(lamp_rows(letter), 1)]
    assert assert_lamp(read_rows([["No.", *HEADER], *rows]), letter).extra_columns == ("No.",)


@pytest.mark.parametrize(
    "labels", [["Pred 1", "Pred 2", "Pred 3"], ["Predecessors", "", ""], ["Predecessors"]]
)
def test_a_column_for_each_predecessor(labels):
    rows = [[task, time, *before] for task, _, time, before in LAMP]
    assert_lamp(read_rows([["Task", "Time", *labels], *rows]))
    assert_lamp(read_rows(rows))


def matrix_rows(label, mark, blank, links=LINKS):
    numbers = [task for task, *_ in LAMP]
    rows = [
        [label(task), time, *(mark if (task, other) in links else blank for other in numbers)]
        for task, _, time, _ in LAMP
    ]
    return [["Task", "Time", *map(label, numbers)], *rows]


@pytest.mark.parametrize("label", [str, letter, name_of, "Op {}".format])
@pytest.mark.parametrize("mark, blank", [("1", "0"), ("x", "")])
@pytest.mark.parametrize("links", [LINKS, [(b, a) for a, b in LINKS]])
def test_matrices(label, mark, blank, links):
    rows = matrix_rows(label, mark, blank, links)
    assert_lamp(read_rows(rows), label)
    assert_lamp(read_rows([[row[0], *row[2:], row[1]] for row in rows]), label)
    assert_lamp(read_rows(rows[1:]), label)


def test_a_matrix_with_links_both_ways_is_a_question():
    rows = matrix_rows(str, "1", "", [(1, 2), (4, 3), (5, 6)])
    (question,) = read_rows(rows).questions
    assert question.flag == "--matrix row-first or --matrix column-first"
    assert line_of(read_rows(rows, matrix="column-first")).task("1").predecessors == ("2",)


def test_an_odd_mark_in_a_matrix_is_a_bad_cell():
    rows = matrix_rows(str, "1", "")
    rows[2][6] = "?"
    (problem,) = problems_of(read_rows(rows))
    assert "task 2" in problem and "?" in problem


def test_pairs_below_or_beside_the_tasks():
    tasks, pairs = [row[:3] for row in [HEADER, *lamp_rows()]], [("From", "To"), *LINKS]
    assert_lamp(read_rows([*tasks, [], *pairs]))
    padded = tasks + [["", "", ""]] * len(pairs)
    assert_lamp(read_rows([[*task, "", *pair] for task, pair in zip(padded, pairs, strict=False)]))


@pytest.mark.parametrize(
    "footer",
    [
        [["Total", "", "266.4", ""]],
        [["", "TOTAL WORK CONTENT", "266.4", ""]],
        [["", "", "266.4", ""]],
        [["Summe", "", "270", ""]],
        [["13", "Toplam", "266.4", ""]],
        [["Σ", "", "266.4"]],
        [["Tiempo total", "", "", ""]],
        [["Takt time", "", "60", ""], ["Stations:", "5"]],
        [[], ["Shift length", "", "480"], ["Source: time study of March"], ["Checked by", "QA"]],
        [["# end of the table"]],
    ],
)
@pytest.mark.parametrize("label", [str, letter])
def test_rows_below_the_tasks_are_skipped_and_named(footer, label):
    imported = read_rows([HEADER, *lamp_rows(label), *footer])
    assert_lamp(imported, label)
    assert f"{13 + len(footer)} (" in imported.notes[-1]


def test_titles_sections_subtotals_and_repeated_headers():
    rows = lamp_rows()
    table = [
        ["Lamp line, time study"],
        ["Operation:", "Assembly", "Cycle time:", "60"],
        [],
        HEADER,
        ["Base"],
        *rows[:3],
        ["", "Subtotal base", "45"],
        [],
        HEADER,
        ["", "Electrics"],
        *rows[3:],
    ]
    imported = read_rows([["", *row, ""] for row in table])
    assert assert_lamp(imported).extra_columns == ()
    assert imported.row_numbers[:4] == (6, 7, 8, 13)


def test_titles_and_totals_without_a_header():
    assert_lamp(
        read_rows([["Lamp line"], ["Revision", 4], [], *lamp_rows(), ["Total", "", "266.4"]])
    )


@pytest.mark.parametrize(
    "row",
    [["13", "Total check", "5", ""], ["Pack", "Close the box", "5", ""], ["13", "Total", "5", ""]],
)
def test_a_last_task_without_links_is_kept(row):
    assert line_of(read_rows([HEADER, *lamp_rows(), row])).tasks[-1].id == row[0]


@pytest.mark.parametrize(
    "row, problem",
    [
        (["13", "Label", "", ""], "Row 14, task 13, column time: the time is missing."),
        (["", "Label", "4", ""], "Row 14, column id: the id is missing."),
        (["13", "Label", "-4", "12"], "Row 14, task 13, column time: the time -4 is negative."),
        (
            ["13", "Label", "4", "12, 88"],
            "Row 14, task 13, column predecessors: there is no task 88.",
        ),
    ],
)
@pytest.mark.parametrize("header", [HEADER, []])
def test_bad_cells_stay_in_the_draft(row, problem, header):
    imported = read_rows([header, *lamp_rows(), row])
    assert (imported.questions, problems_of(imported)) == ((), [problem])


def test_an_unknown_successor_is_named():
    imported = read_text("Task,Time,Successors\n1,4,2 88\n2,5,\n")
    assert problems_of(imported) == [
        "Row 2, task 1, column predecessors: there is no task 88 (successor)."
    ]


@pytest.mark.parametrize(
    "top",
    [
        [["Task", "Description", "Time", "Predecessors"], ["", "", "(min)", ""]],
        [["Task", "Task", "Standard", "Immediate"], ["No.", "name", "time (min)", "predecessors"]],
        [["All times in minutes"], ["Task", "Description", "Time", "Predecessors"]],
        [["Unit:", "min"], ["Task", "Description", "Time", "Predecessors"]],
    ],
)
def test_a_unit_above_or_below_the_header(top):
    assert assert_lamp(read_rows([*top, *lamp_rows()])).unit == "min"


def test_extra_columns_are_kept():
    extras = ["Tool no.", "Setup time", "Workers", "Next inspection", "Number of predecessors"]
    rows = [[*row, "T7", "3", "1", "in March", "1"] for row in lamp_rows()]
    line = assert_lamp(read_rows([HEADER + extras, *rows]))
    assert line.extra_columns == tuple(extras)
    assert line.tasks[3].extra == ("T7", "3", "1", "in March", "1")


def test_the_standard_time_is_taken_from_a_time_study():
    header = [
        "Task",
        "Obs 1",
        "Obs 2",
        "Average",
        "Normal time",
        "Standard time",
        "Cumulative time",
        "Pred",
    ]
    rows = [[task, 7, 8, 7.5, 8, time, 99, before] for task, _, time, before in lamp_rows()]
    assert_lamp(read_rows([header, *rows]))


def test_two_columns_of_times_are_a_question():
    rows = [[*row, "5"] for row in lamp_rows()]
    text = text_of([["Task", "Name", "Time model A", "Pred", "Time model B"], *rows])
    (question,) = read_text(text).questions
    assert "--columns id,name,extra,predecessors,time" in question.flag
    assert_lamp(read_text(text, question.choices[0].options))
    assert line_of(read_text(text, question.choices[1].options)).total_time == 60


def test_links_of_unknown_direction_are_a_question():
    text = text_of([[*HEADER[:3], "Links"], *successor_rows()])
    (question,) = read_text(text).questions
    assert_lamp(read_text(text, question.choices[0].options))


def test_a_table_without_times_is_a_question_with_a_preview():
    imported = read_text("Task,Name\nA,Fit\nB,Pack\n")
    assert imported.questions[0].flag.startswith("--columns")
    assert imported.preview == (("Task", "Name"), ("A", "Fit"), ("B", "Pack"))


@pytest.mark.parametrize(
    "text",
    [
        "id,pred,time\n1,,4\n2,,5\n3,1,2,6\n",
        "id,time,pred\n1,4,5,\n2,5,1\n5,3,1\n",
        "id,time\n1,4,5\n2,6,5\n",
    ],
)
def test_cells_shifted_by_a_bare_comma_are_a_question(text):
    assert "more cells than the header" in read_text(text).questions[0].cause


def test_a_stray_quote_swallows_no_rows():
    line = line_of(read_text('id\tname\ttime\n1\t"Big bolt\t4\n2\tPipe 3/4"x\t5\n3\tNut\t6\n'))
    assert [task.name for task in line.tasks] == ['"Big bolt', 'Pipe 3/4"x', "Nut"]


@pytest.mark.parametrize("header", ["", "Task Description Task Time (s) Immediate Predecessors\n"])
@pytest.mark.parametrize("label", [str, letter])
def test_a_table_copied_from_a_pdf(header, label):
    text = header + "\n".join(" ".join(row) for row in lamp_rows(label, none="-"))
    assert [task.name for task in assert_lamp(read_text(text), label).tasks] == NAMES


@pytest.mark.parametrize(
    "form", ["{:<6}{:<22}{:>10}  {}", "| {} | {} | {} | {} |", "{}   {}   {}   {}"]
)
def test_printed_tables(form):
    lines = [form.format(*row) for row in [HEADER, ["----"] * 4, *lamp_rows()]]
    assert [task.name for task in assert_lamp(read_text("\n".join(lines))).tasks] == NAMES


@pytest.mark.parametrize(
    "text, tasks",
    [
        ("1,5", [("1", 5, ())]),
        ("1 5 0\n2 3 1\n3 1 1 2", [("1", 5, ()), ("2", 3, ("1",)), ("3", 1, ("1", "2"))]),
        ("Fit arm\t5\nPack it\t3", [("Fit arm", 5, ()), ("Pack it", 3, ())]),
        ("Time\n5\n3", [("1", 5, ()), ("2", 3, ())]),
        ("id,time,pred\n0,5,\n1,3,0", [("0", 5, ()), ("1", 3, ("0",))]),
        ("S,5,\nT,3,S\nN,2,T", [("S", 5, ()), ("T", 3, ("S",)), ("N", 2, ("T",))]),
        (
            "Task,Time,Pred\nStart,0,\nA,3,Start\nEnd,0,A",
            [("Start", 0, ()), ("A", 3, ("Start",)), ("End", 0, ("A",))],
        ),
    ],
)
def test_small_tables(text, tasks):
    assert [(t.id, t.time, t.predecessors) for t in line_of(read_text(text)).tasks] == tasks


def test_given_columns_and_header_row_are_obeyed():
    roles = (Role.ID, Role.IGNORE, Role.TIME, Role.SUCCESSORS)
    imported = read_rows(
        [["x"], HEADER, *successor_rows()], header_row=2, columns=roles, unit="min"
    )
    line = assert_lamp(imported)
    assert (line.unit, line.tasks[0].name) == ("min", "")


def test_tasks_in_columns():
    table = [HEADER, *lamp_rows(letter, none="-")]
    assert_lamp(read_rows([["Exercise 4"], *zip(*table, strict=True)]), letter)


def test_links_may_leave_out_the_prefix_of_the_ids():
    label = "Op {}".format
    assert_lamp(read_rows([HEADER, *([label(row[0]), *row[1:]] for row in lamp_rows())]), label)


def test_the_rows_that_head_a_numbered_group_are_no_tasks():
    text = "No,Name,Time,Pred\n1,Base,9,\n1.1,Set,4,\n1.2,Glue,5,1.1\n2,Stem,,\n2.1,Screw,6,1.2\n"
    assert [task.id for task in line_of(read_text(text)).tasks] == ["1.1", "1.2", "2.1"]


def test_the_unused_rows_of_a_form_are_no_tasks():
    assert_lamp(read_rows([HEADER, *lamp_rows(), [13], [14], [15], ["Total", "", "266.4"]]))


def test_min_beside_max_is_no_unit():
    text = "No,Operation,Min,Max\n1,Saw,4,6\n2,Drill,5,8\n"
    (question,) = read_text(text).questions
    lines = [line_of(read_text(text, choice.options)) for choice in question.choices]
    assert [(line.total_time, line.unit) for line in lines] == [(9, None), (14, None)]


def test_short_names_without_a_header():
    assert line_of(read_text("1\tSaw\t12\t\n2\tDrill\t13\t1")).tasks[0].name == "Saw"
    imported = read_text("1\tSaw\n2\tDrill")
    assert imported.draft.rows[1].name == "Drill"
    assert "No column of task times" in imported.questions[0].cause


@pytest.mark.parametrize("form", ["{}.0", "T{}", "Task {}"])
def test_a_matrix_whose_headers_are_not_quite_the_ids(form):
    rows = matrix_rows(str, "1.0", "")
    rows[0][2:] = map(form.format, rows[0][2:])
    assert_lamp(read_rows(rows))


@pytest.mark.parametrize("form", ["{}.0", "{:.1E}"])
def test_whole_numbers_written_as_fractions(form):
    rows = [[row[3], row[2], form.format(int(row[0]))] for row in lamp_rows(none="0.0")]
    assert_lamp(read_rows([["Pred", "Time", "ID"], ["-", "-", "-"], *rows]))


@pytest.mark.parametrize("order", [(0, 3, 2), (2, 0, 3), (3, 2, 0)])
def test_any_order_of_columns_without_a_header(order):
    assert_lamp(read_rows([[row[column] for column in order] for row in lamp_rows(none="0")]))


def test_the_number_of_tasks_above_a_table_without_a_header():
    assert_lamp(read_rows([[12], *lamp_rows()]))


def test_figures_above_a_header_in_an_unknown_language():
    top = [["Linia", "L2", "Zmiana", 1], [], ["Zadanie", "Opis", "Czas", "Poprzedniki"]]
    assert_lamp(read_rows(top + lamp_rows()))


def test_a_column_of_counts_holds_no_links():
    rows = [[*row[:3], "" if row[0] == "1" else 1] for row in lamp_rows()]
    assert line_of(read_rows([[*HEADER[:3], "Qty"], *rows])).link_count == 0


def test_a_table_of_stations_below_the_tasks():
    below = [[], ["Station", "Tasks", "Load"], [1, "1 2", 23.4]]
    imported = read_rows([HEADER, *lamp_rows(), *below])
    assert_lamp(imported)
    assert "from row 15" in imported.notes[0]
