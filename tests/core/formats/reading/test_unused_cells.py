"""What a reading leaves unused, or takes by mistake, ends in a note or a question."""

from decimal import Decimal

import pytest

from core.formats.reading import ImportOptions, ReadError, read_text
from tests.reading import (
    HEADER,
    LINKS,
    TIMES,
    answers,
    answers_to,
    assert_lamp,
    book,
    lamp_rows,
    letter,
    line_of,
    links_of,
    problems_of,
    read_bytes,
    read_rows,
    rezipped,
    successor_rows,
    text_of,
    workbook_bytes,
)

TASKS = [row[:3] for row in [HEADER, *lamp_rows()]]


def test_a_second_column_of_links_under_an_unknown_header():
    halves = [lamp_rows(letter, links=links) for links in (LINKS[::2], LINKS[1::2])]
    rows = [[*one, other[3]] for one, other in zip(*halves, strict=True)]
    none, predecessors = answers_to([[*HEADER, "Waits on"], *rows])[:2]
    assert line_of(none).link_count == 7
    assert_lamp(predecessors, letter)


def test_arrows_are_links_wherever_they_stand():
    arrows = [f"{a} -> {b}" for a, b in LINKS]
    assert_lamp(read_rows([*TASKS, [], ["Order of work"], *([arrow] for arrow in arrows)]))
    rows = zip([*TASKS, *[["", "", ""]] * 2], ["Flow", *arrows], strict=True)
    assert_lamp(read_rows([[*task, arrow] for task, arrow in rows]))


@pytest.mark.parametrize(
    "rows",
    [
        [*TASKS, [], ["5 needs 3, 4"], ["9 needs 2, 6, 7"]],
        [["Precedence: 1-2 and 2-3"], *TASKS],
        [
            [*task, cell]
            for task, cell in zip(TASKS, ["Arcs", *(f"{a}-{b}" for a, b in LINKS)], strict=False)
        ],
    ],
)
def test_links_in_an_unknown_layout(rows):
    [kept] = answers_to(rows)
    assert line_of(kept).total_time == sum(TIMES)


def test_pairs_beside_the_tasks_under_unknown_headers():
    rows = zip([*TASKS, *[["", "", ""]] * 2], [("Od", "Do"), *LINKS], strict=True)
    text = text_of([[*task, "", *pair] for task, pair in rows])
    assert_lamp(read_text(text, read_text(text).questions[-1].choices[-1].options))


def test_tables_side_by_side():
    rows = lamp_rows()
    pairs = zip([HEADER, *rows[:6]], [HEADER, *rows[6:]], strict=True)
    assert_lamp(read_rows([[*left, "", *right] for left, right in pairs]))


@pytest.mark.parametrize("name", ["Precedence", "Sheet2"])
def test_a_sheet_of_links_in_an_unknown_layout(tmp_path, name):
    rows = [[f"first {a}, then {b}"] for a, b in LINKS]
    assert len(answers(book(tmp_path, {"Tasks": TASKS, name: rows}))) == 1


def test_a_matrix_without_ids_on_another_sheet(tmp_path):
    rows = [[int((a, b) in LINKS) for b in range(1, 13)] for a in range(1, 13)]
    assert len(answers(book(tmp_path, {"Tasks": TASKS, "Sheet2": rows}))) == 1


@pytest.mark.parametrize(
    "rows",
    [
        [["Predecessors"], *([f"{a};{b}"] for a, b in LINKS)],
        [["1 → 2 → 9 → 11 → 12"], ["1 → 3 → 5 → 6 → 8 → 10 → 11"], ["4>5>7>9", "6>9"]],
        [[row[0], *row[3].split(", ")] for row in lamp_rows()],
    ],
    ids=["in one cell", "chains", "ragged"],
)
def test_more_lists_of_links(tmp_path, rows):
    assert_lamp(book(tmp_path, {"Tasks": TASKS, "Links": rows})())


@pytest.mark.parametrize("first", [0, 1, 2])
def test_links_that_count_the_rows(tmp_path, first):
    def label(number):
        return str(number - 1 + first)

    links = [["From", "To"], *([label(a), label(b)] for a, b in LINKS)]
    sheets = {"Tasks": [row[1:] for row in TASKS], "Links": links}
    assert_lamp(book(tmp_path, sheets)(), label)


@pytest.mark.parametrize("label", ["Station", "Karte"])
def test_links_that_fit_a_column_as_well_as_the_row_numbers(label):
    rows = [[name, task, time, links] for task, name, time, links in lamp_rows()]
    rows.insert(1, rows.pop(3))
    assert_lamp(answers_to([["Operation", label, "Time", "Predecessors"], *rows])[0])


def test_links_from_both_ends_without_a_header():
    pairs = zip(lamp_rows(none="0"), successor_rows(none="0"), strict=True)
    assert_lamp(read_rows([[a[0], a[3], b[3], a[2]] for a, b in pairs]))


def test_an_answer_that_closes_a_loop_is_not_offered():
    more = lamp_rows(letter, links=[(1, 12), (2, 11), (4, 10)])
    rows = [[*row, other[3]] for row, other in zip(lamp_rows(letter), more, strict=True)]
    readings = answers_to([[*HEADER, "Also"], *rows])
    assert [line_of(reading).link_count for reading in readings] == [14, 17]


def test_a_later_column_with_allowances_is_offered():
    rows = [
        [name, time, time * Decimal("1.15")]
        for (_, name, *_), time in zip(lamp_rows(), TIMES, strict=True)
    ]
    readings = answers_to([["", "Time", "With 15 %"], *rows])
    assert line_of(readings[1]).total_time == sum(TIMES) * Decimal("1.15")


def test_tasks_above_the_header():
    rows = lamp_rows()
    assert_lamp(answers_to([*rows[:3], HEADER, *rows[3:]])[-1])


@pytest.mark.parametrize("names", [("Machine", "manual time (s)"), ("B", "c")])
def test_times_to_add_up(names):
    rows = [["Task", "Machine (min)", "Manual time (s)"], ["A", "0,5", 6], ["B", "-", 3]]
    line = line_of(read_rows(rows, ";", add_times=names))
    assert ([str(task.time) for task in line.tasks], line.unit) == (["0.6", "0.05"], "min")
    rows[2][1] = "soon"
    assert '"soon" is not a time' in problems_of(read_rows(rows, ";", add_times=names))[0]
    with pytest.raises(ReadError, match=r'no column "Walk"\. Its columns are "Task"'):
        read_rows(rows, ";", add_times=("Machine", "Walk"))


def test_the_question_about_two_times_offers_their_sum():
    readings = answers_to([["Task", "Machine SAM", "Manual SAM"], ["A", 1, 2], ["B", 4, 8]])
    assert [line_of(reading).total_time for reading in readings] == [5, 10, 15, Decimal("7.5")]


@pytest.mark.parametrize("rows", [[["From", "To"], *LINKS], LINKS, [HEADER, *lamp_rows()]])
@pytest.mark.parametrize("name", ["links.csv", "links.xlsx"])
def test_links_in_a_second_file(tmp_path, rows, name):
    is_text = name.endswith("csv")
    (tmp_path / name).write_bytes(
        text_of(rows).encode() if is_text else workbook_bytes({"S": rows})
    )
    assert_lamp(book(tmp_path, {"S": TASKS})(ImportOptions(links_file=name)))


def test_a_second_file_without_links_is_refused(tmp_path):
    options = ImportOptions(links_file=str(tmp_path / "links.csv"))
    with pytest.raises(ReadError, match=r'links file "links\.csv": There is no such file'):
        read_text(text_of(TASKS), options)
    (tmp_path / "links.csv").write_text("From,To\nX,Y\n")
    with pytest.raises(ReadError, match="holds no links between these tasks"):
        read_text(text_of(TASKS), options)


@pytest.mark.parametrize(
    "order, links",
    [(None, LINKS), ("row-first", LINKS), ("column-first", [(b, a) for a, b in LINKS])],
)
def test_a_half_filled_form_on_its_side(order, links):
    numbers = range(1, 31)
    marks = [[a, *("1" if (a, b) in LINKS else "" for b in numbers)] for a in numbers]
    line = line_of(read_rows([["Task", *numbers], ["Time", *TIMES], *marks], matrix=order))
    assert (len(line.tasks), links_of(line)) == (12, {f"{a}>{b}" for a, b in links})


def test_an_export_with_a_column_of_links_added():
    rows = [[*row[:3], "", row[3]] for row in successor_rows()]
    text = text_of([["id", "name", "time (s)", "predecessors", "Next"], *rows])
    assert_lamp(read_text("\ufeff" + text.replace("\n", "\r\n")))


@pytest.mark.parametrize(
    "cell, change",
    [
        (("=A2", 0), lambda xml: xml),
        (
            ("=A2", "#REF!"),
            lambda xml: (
                xml.replace(b"<", b"<x:")
                .replace(b"<x:/", b"</x:")
                .replace(b"<x:?", b"<?")
                .replace(b"xmlns=", b"xmlns:x=")
            ),
        ),
        (("=A2", "#REF!"), lambda xml: xml.replace(b'r="D3" t="e"', b"t='e' r='D3'")),
    ],
    ids=["0 for a result", "prefixes", "other quotes"],
)
def test_a_cell_without_a_value_is_named(tmp_path, cell, change):
    rows = lamp_rows()
    rows[1][3] = cell
    data = rezipped(workbook_bytes({"S": [HEADER, *rows]}), "xl/worksheets/sheet1.xml", change)
    imported = read_bytes(tmp_path, data)
    assert problems_of(imported)[0].startswith("Row 3, task 2, column predecessors")
    assert imported.notes[0].startswith("Cell D3")


def test_a_calculated_0_is_a_value(tmp_path):
    data = workbook_bytes({"S": [["Id", "Time"], [1, 4], [2, ("=B2-4", 0)]]})
    data = rezipped(data, "xl/workbook.xml", lambda xml: xml.replace(b'fullCalcOnLoad="1"', b""))
    assert line_of(read_bytes(tmp_path, data)).total_time == 4
