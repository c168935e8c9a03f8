"""Finding the tasks in a table: headers, columns, and the rows that are no tasks."""

import pytest

from core.formats.reading import Role, read_text
from tests.reading import (
    HEADER,
    NAMES,
    assert_lamp,
    lamp_rows,
    letter,
    line_of,
    problems_of,
    read_rows,
    successor_rows,
    text_of,
)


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


def test_a_row_counter_is_not_the_id():
    rows = [[number, *row] for number, row in enumerate(lamp_rows(letter), 1)]
    assert assert_lamp(read_rows([["No.", *HEADER], *rows]), letter).extra_columns == ("No.",)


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
    assert f"{13 + len(footer)} (" in " ".join(imported.notes)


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
    assert [task.extra for task in assert_lamp(imported).tasks[2:4]] == [("Base",), ("Electrics",)]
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


def test_a_table_without_times_is_a_question_with_a_preview():
    imported = read_text("Task,Name\nA,Fit\nB,Pack\n")
    assert imported.questions[0].flag.startswith("--columns")
    assert imported.preview == (("Task", "Name"), ("A", "Fit"), ("B", "Pack"))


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


def test_a_table_of_stations_below_the_tasks():
    below = [[], ["Station", "Tasks", "Load"], [1, "1 2", 23.4]]
    imported = read_rows([HEADER, *lamp_rows(), *below])
    assert_lamp(imported)
    assert "from row 15" in imported.notes[0]
