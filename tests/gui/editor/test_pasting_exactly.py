from decimal import Decimal

import pytest
from PySide6.QtCore import QMimeData
from PySide6.QtWidgets import QApplication

from core.basics.task import Column
from gui.widgets.clipboard import EXCEL_XML
from tests.core.formats.clipboards import excel_xml


def paste_from_excel(user, *rows):
    """A cell is its text, or else what it shows and the number or time that it holds."""

    def xml(cell):
        kind, value = ("String", cell) if isinstance(cell, str) else ("Number", cell[1])
        kind = "DateTime" if kind == "Number" and isinstance(value, str) else kind
        merge = ' ss:MergeDown="1"' * (cell[2:] == ("merged",))
        return f'<Cell{merge}><Data ss:Type="{kind}">{value}</Data></Cell>'

    data = QMimeData()
    shown = ("\t".join(c if isinstance(c, str) else c[0] for c in row) for row in rows)
    data.setText("".join(f"{line}\r\n" for line in shown))
    book = excel_xml("".join(f"<Row>{''.join(map(xml, row))}</Row>" for row in rows))
    data.setData(EXCEL_XML, book + b"\0the rest of the block of memory")
    QApplication.clipboard().setMimeData(data)
    user.press("Ctrl+V")


def test_cells_arrive_as_they_are_held_and_links_as_they_are_shown(user):
    user.load("90||1", "100||1", "A||1", "B||1")
    user.click_cell(2, Column.TIME)
    paste_from_excel(user, [("0", 0.04), ("90,100", 90100, "merged")], [("1,235", 1235), ""])
    assert user.cells("time")[2:] == ["0.04", "1235"]
    assert [task.predecessors for task in user.document.line.tasks[2:]] == [("90", "100")] * 2


def test_a_table_arrives_as_it_is_held_and_says_what_to_check(user):
    paste_from_excel(
        user,
        ["Id", "Time (min)", "Predecessors", "Tool"],
        [("090", 90), ("0", 0.04), "", "Driver"],
        [("100", 100), ("1", 1.25), "", '"'],
        [("1.10", 1.1), ("2", 2), ("90,100", 90100, "merged"), '"'],
        [("1.20", 1.2), ("3", 3), "", "Gauge"],
    )
    line = user.document.line
    assert [task.id for task in line.tasks] == ["090", "100", "1.10", "1.20"]
    assert (line.total_time, line.link_count) == (Decimal("6.29"), 4)
    assert "4 tasks, 4 links and 6.29 min" in user.window.notice.headline


def test_ditto_marks_join_no_rows(user):
    user.paste('1\t"\t9\n2\t"\t14\n')
    assert (user.cells("name"), user.cells("time")) == (['"', '"'], ["9", "14"])


def test_a_pasted_table_can_be_read_differently(user):
    def in_minutes(dialog):
        dialog.settings.changed.emit({"unit": "min"})
        dialog.accept()

    user.load("1||5")
    user.will_answer("Add below", in_minutes)
    user.paste("id\ttime\tpredecessors\n2\t1\t\n3\t2\t2\n")
    user.window.notice.button.click()
    assert user.document.line.times == (5, 60, 120)


def test_a_pasted_mix_goes_into_the_options(user):
    user.load("1||5")
    user.will_answer("Add below")
    user.paste(
        "No.\tTime (s)\t\tPredecessors\n\tBasic\tPro\t\nUnits a day\t3\t1\t\n"
        "2\t10\t20\t\n3\t-\t8\t2\n"
    )
    assert user.document.options.mix == (("Basic", 3), ("Pro", 1))
    assert user.document.line.model_times == ((5, 5), (10, 20), (0, 8))


def test_a_table_whose_tasks_run_across_has_all_its_times_exact(user):
    paste_from_excel(
        user,
        ["Id", *"ABCD"],
        ["Name", *"abcd"],
        ["Time", *[("1", 1.25)] * 4],
        ["Predecessors", "", *"ABC"],
    )
    assert user.document.line.total_time == 5


@pytest.mark.parametrize(
    ("answer", "times"),
    [("What the cells hold", (72, 9.5)), ("What they show", (12, 9.5)), ("Cancel", (1, 1))],
)
def test_a_duration_that_shows_less_than_it_holds_is_a_question(user, answer, times):
    user.load("A||1", "B||1")
    user.click_cell(0, Column.TIME)
    user.will_answer(answer)
    rows = [("12.0", "1899-12-31T00:01:12.000")], [("09.5", "1899-12-31T00:00:09.500")]
    paste_from_excel(user, *rows)
    assert user.document.line.times == times and "shows 12.0, but holds 72 s" in user.asked[0]
