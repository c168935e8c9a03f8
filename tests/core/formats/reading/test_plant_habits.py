"""Ways in which plants lay out a time study, and which are easily misread."""

import pytest

from core.formats.reading import ImportOptions, ReadError, read_text
from tests.reading import (
    HEADER,
    LAMP,
    LINKS,
    TIMES,
    assert_lamp,
    lamp_rows,
    letter,
    line_of,
    name_of,
    problems_of,
    read_bytes,
    successor_rows,
    text_of,
    workbook_bytes,
)


def read_rows(rows):
    return read_text(text_of(rows, ";"))


def row_for_each_link(again):
    return [
        [*([task, name, time] if place == 0 else again(task, name, time)), before]
        for task, name, time, befores in LAMP
        for place, before in enumerate(befores or [""])
    ]


@pytest.mark.parametrize("again", [lambda *cells: cells, lambda task, *_: [task, "", ""]])
@pytest.mark.parametrize("order", [0, 3])
def test_a_task_may_repeat_for_each_of_its_links(again, order):
    rows = sorted(row_for_each_link(again), key=lambda row: int(row[order] or 0))
    imported = read_rows([HEADER, *rows, ["Total", "", sum(TIMES), ""]])
    assert_lamp(imported)
    assert any("where a task repeats" in note for note in imported.notes)


@pytest.mark.parametrize(
    "rows",
    [
        [*row_for_each_link(lambda *cells: cells), [12, "Pack in carton", 34, 10]],
        [*row_for_each_link(lambda *cells: cells), [12, "Label carton", 33, 10]],
        [*row_for_each_link(lambda *cells: cells), [12, "Pack in carton", 33, 11]],
        [*lamp_rows(), [12, "Pack in carton", 33, 10]],
    ],
    ids=["another time", "another name", "no new link", "others have lists"],
)
def test_any_other_repeat_is_a_duplicate(rows):
    assert "the id 12 is also used" in problems_of(read_rows([HEADER, *rows]))[0]


@pytest.mark.parametrize(
    "label, rows",
    [
        *[(label, successor_rows) for label in ("Is predecessor of", "Vorgänger von", "Précède")],
        *[(label, lamp_rows) for label in ("Successor of", "Done before this task", "Précédé par")],
    ],
)
def test_headers_that_turn_a_link_round(label, rows):
    assert_lamp(read_rows([[*HEADER[:3], label], *rows()]))


@pytest.mark.parametrize("label, rows", [("Precedes", lamp_rows), ("Follows", successor_rows)])
def test_a_verb_above_links_that_all_run_backwards_is_a_question(label, rows):
    text = text_of([[*HEADER[:3], label], *rows()], ";")
    [question] = read_text(text).questions
    assert_lamp(read_text(text, question.choices[1].options))


def test_minutes_and_seconds_in_a_column_each():
    rows = [
        [task, time // 60 or "", time % 60, befores]
        for (task, _, _, befores), time in zip(lamp_rows(), TIMES, strict=True)
    ]
    text = text_of([["No", "Min", "Sec", "Predecessors"], *rows], ";")
    imported = read_text(text)
    assert assert_lamp(imported).unit == "s"
    assert read_text(text, imported.options).draft == imported.draft


def test_the_same_time_in_two_units_is_not_added_up():
    line = line_of(read_text("No;Time (min);Time (s)\n1;0,5;30\n2;0,25;15\n"))
    assert (line.unit, line.total_time) == ("min", 0.75)


@pytest.mark.parametrize("greatest", ["Max", "Máx.", "Maximum", "Maks"])
def test_min_beside_max_is_no_unit(greatest):
    imported = read_text(f"No;Operation;Min;{greatest}\n1;Saw;10;12\n2;Drill;20;24\n")
    assert imported.draft.unit is None
    assert len(imported.questions) == 1


@pytest.mark.parametrize(
    "label, cells",
    [
        ("Time (mm.ss)", ["1.30", "0.05", "2"]),
        ("Zeit (min,sek)", ["1,3", "0,05", "2,00"]),
        ("Time", ["1'30", "0’05″", "2'"]),
        ("Time (s)", ["９０", "５．０", "２：００"]),
    ],
)
def test_stopwatch_spellings(label, cells):
    line = line_of(read_rows([["Task", label], *zip("ABC", cells, strict=True)]))
    assert (line.unit, [task.time for task in line.tasks]) == ("s", [90, 5, 120])


@pytest.mark.parametrize(
    "cell",
    [
        "１，２",
        "1、2",
        "1・2",
        "after 1 and 2",
        "１；２",
        "Task 1, Task 2",
        "#1 #2",
        "1, and 2",
        "Nr. 1 und Nr. 2",
    ],
)
def test_spellings_of_a_list(cell):
    rows = [["Task", "Time", "Predecessors"], [1, 5, "não há"], [2, 6, "No tiene"], [3, 7, cell]]
    assert [task.predecessors for task in line_of(read_rows(rows)).tasks] == [(), (), ("1", "2")]


def test_e_as_a_task_and_as_and():
    rows = lamp_rows(label=lambda number: letter(number).lower())
    rows[8][3] = "b, f e g"
    assert_lamp(read_rows([HEADER, *rows]), lambda number: letter(number).lower())


def test_a_ditto_mark_is_a_bad_cell():
    rows = lamp_rows()
    rows[2][3] = '"'
    [problem] = problems_of(read_rows([HEADER, *rows]))
    assert problem.startswith("Row 4, task 3, column predecessors")


@pytest.mark.parametrize("cell, cause", [("brak", "there is no task brak"), ("C", "loop")])
def test_with_no_header_a_bad_first_link_does_not_lose_the_others(cell, cause):
    rows = lamp_rows(label=letter, none=cell)
    assert cause in problems_of(read_rows(rows))[0]


@pytest.mark.parametrize("label", ["Tot.", "Razem"])
def test_a_last_row_with_the_sum_is_no_task(label):
    assert_lamp(read_rows([HEADER, *lamp_rows(), ["", label, sum(TIMES), ""]]))


@pytest.mark.parametrize(
    "label, stations",
    [("Station", [1] * 6 + [2] * 6), ("current_station", [1, *[None] * 5, 2, *[None] * 5])],
)
def test_stations_merged_downwards(label, stations):
    rows = [[{"1": 1, "7": 2}.get(row[0], ""), *row] for row in lamp_rows()]
    line = assert_lamp(read_rows([[label, *HEADER], *rows]))
    assert [task.current_station for task in line.tasks] == stations


def test_quantities_are_no_links():
    line = line_of(read_text("Nr;Menge;Zeit\n1;;12\n2;1;13\n3;2;14\n4;2;15\n"))
    assert (line.link_count, line.extra_columns) == (0, ("Menge",))


def test_a_cover_sheet_does_not_stand_in_for_an_empty_table(tmp_path):
    sheets = {"Cover": [["Rev", 3], ["Shift", 480], ["Demand", 900]], "Study": [HEADER]}
    [question] = read_bytes(tmp_path, workbook_bytes(sheets)).questions
    assert "--sheet" in question.flag


def dotted(number):
    return f"1.{number}"


def tasks_alone(label):
    return [row[:3] for row in (HEADER, *lamp_rows(label=label))]


def matrix(label, corner=""):
    numbers = range(1, len(LAMP) + 1)
    rows = [[label(a), *("x" if (a, b) in LINKS else "" for b in numbers)] for a in numbers]
    return [[corner, *map(label, numbers)], *rows]


@pytest.mark.parametrize("label", [str, letter, dotted, name_of])
@pytest.mark.parametrize("place", ["beside", "below", "below a title", "apart"])
def test_a_matrix_anywhere_even_where_1_10_became_a_number(tmp_path, label, place):
    tasks, marks = tasks_alone(label), matrix(label)
    sheets = {
        "beside": {"Line": [task + row[1:] for task, row in zip(tasks, marks, strict=True)]},
        "below": {"Line": [*tasks, [], *marks]},
        "below a title": {"Line": [*tasks, [], ["Precedences"], *matrix(label, "From / to")]},
        "apart": {"Line": tasks, "Links": marks},
    }[place]
    assert_lamp(read_bytes(tmp_path, workbook_bytes(sheets)), label)


def test_a_task_twice_along_a_matrix_is_refused(tmp_path):
    marks = matrix(str)
    marks[0][4] = "3"
    with pytest.raises(ReadError, match="task 3 twice: in Links!D1 and in Links!E1"):
        read_bytes(tmp_path, workbook_bytes({"Line": tasks_alone(str), "Links": marks}))


def test_the_number_1_1_as_the_later_task_of_a_pair_is_a_question(tmp_path):
    sheets = {"Line": tasks_alone(dotted), "Links": [["From", "To"], ["1.8", "1.10"]]}
    [question] = read_bytes(tmp_path, workbook_bytes(sheets)).questions
    assert [choice.label for choice in question.choices] == ["1.1", "1.10"]


@pytest.mark.parametrize(
    "rows",
    [
        [["Links"], *([f"{letter(a)} -> {letter(b)}"] for a, b in LINKS)],
        [[f"{letter(a)}→{letter(b)}"] for a, b in LINKS],
        [[f"{letter(a)}, {letter(b)}"] for a, b in LINKS],
        [["i", "j"], *([letter(a), letter(b)] for a, b in LINKS)],
    ],
)
def test_pairs_on_another_sheet(tmp_path, rows):
    sheets = {"Line": tasks_alone(letter), "Links": rows}
    assert_lamp(read_bytes(tmp_path, workbook_bytes(sheets)), letter)


def test_a_cell_to_change_must_be_in_the_table():
    with pytest.raises(ReadError, match="no row 99"):
        read_text(text_of(lamp_rows()), ImportOptions(cells=(("C99", "3"),)))


def test_json_is_no_table():
    with pytest.raises(ReadError, match=r"must end in \.evenline"):
        read_text('{\n "format": "evenline",\n "version": 1\n}')


def test_a_bare_column_of_times_keeps_its_first():
    assert [task.time for task in line_of(read_text("10\n20\n5\n7\n")).tasks] == [10, 20, 5, 7]


@pytest.mark.parametrize(
    ("header", "cell", "unit"),
    [("Time [min]", 1.5, "min"), ("SMV", 2, "min"), ("Machine time (s)", 90, None)],
)
def test_models_without_a_unit_take_that_of_the_plain_time(header, cell, unit):
    rows = [["Task", "Name", header, "A", "B"], *([n, f"Fit {n}", cell, 1.2, 3] for n in (1, 2, 3))]
    imported = read_text(text_of(rows), ImportOptions(models=("A", "B")))
    assert (imported.draft.unit, imported.draft.rows[0].extra[-2:]) == (unit, ("1.2", "3"))
