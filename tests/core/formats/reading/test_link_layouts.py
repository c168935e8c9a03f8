"""How a table gives its links: lists, successors, a column each, matrices and pairs."""

import pytest

from core.formats.reading import read_text
from tests.reading import (
    HEADER,
    LAMP,
    LINKS,
    assert_lamp,
    lamp_rows,
    letter,
    line_of,
    name_of,
    problems_of,
    read_rows,
    successor_rows,
    text_of,
)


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


def test_an_unknown_successor_is_named():
    imported = read_text("Task,Time,Successors\n1,4,2 88\n2,5,\n")
    assert problems_of(imported) == [
        "Row 2, task 1, column predecessors: there is no task 88 (successor)."
    ]


def test_links_of_unknown_direction_are_a_question():
    text = text_of([[*HEADER[:3], "Links"], *successor_rows()])
    (question,) = read_text(text).questions
    assert_lamp(read_text(text, question.choices[0].options))


def test_links_may_leave_out_the_prefix_of_the_ids():
    label = "Op {}".format
    assert_lamp(read_rows([HEADER, *([label(row[0]), *row[1:]] for row in lamp_rows())]), label)


@pytest.mark.parametrize("form", ["{}.0", "T{}", "Task {}"])
def test_a_matrix_whose_headers_are_not_quite_the_ids(form):
    rows = matrix_rows(str, "1.0", "")
    rows[0][2:] = map(form.format, rows[0][2:])
    assert_lamp(read_rows(rows))


def test_a_column_of_counts_holds_no_links():
    rows = [[*row[:3], "" if row[0] == "1" else 1] for row in lamp_rows()]
    assert line_of(read_rows([[*HEADER[:3], "Qty"], *rows])).link_count == 0
