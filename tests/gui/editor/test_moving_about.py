"""Where the cursor goes in the task table, and what stays in view."""

from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from core import Options
from core.basics.task import Column
from core.model.draft import Draft, Row
from core.model.scenario import Project, Scenario
from gui.editor.model import ID, NAME
from tests.gui.editor.test_table import cursor, headers

NOTES = tuple(f"A long note {n}" for n in range(8))


@pytest.fixture
def wide(user):
    """A table that is scrolled to its last column."""
    rows = (Row(f"T{n}", f"Task {n}", "5", extra=("2", "3.14")) for n in range(3))
    user.document.load(Project(Draft(tuple(rows), "s", extra_columns=("A", "B", *NOTES))))
    user.table.go_to(0, user.table.editable_columns()[-1])
    assert user.table.horizontalOffset() > 300
    return user


def test_id_and_name_are_drawn_clicked_and_edited_in_place_while_the_rest_scrolls(wide):
    table, offset = wide.table, wide.table.horizontalOffset()
    corner = table.visualRect(table.tasks.index(1, ID)).united(
        table.visualRect(table.tasks.index(2, NAME))
    )
    corner.adjust(0, 0, -2, 0)
    scrolled = table.viewport().grab(corner).toImage()
    table.horizontalScrollBar().setValue(0)
    assert corner.left() == 0 and table.viewport().grab(corner).toImage() == scrolled
    table.horizontalScrollBar().setValue(offset)
    wide.click_cell(1, Column.NAME)
    wide.type("Saw")
    assert table.editor.x() == table.columnWidth(ID)
    wide.type("\n")
    assert (wide.cells("name")[1], table.horizontalOffset()) == ("Saw", offset)
    header = table.horizontalHeader().viewport()
    QTest.mouseClick(header, Qt.MouseButton.LeftButton, pos=QPoint(table.columnWidth(ID) + 20, 5))
    assert table.selected_columns() == [NAME]


def test_the_cursor_never_hides_under_the_frozen_columns(wide):
    for _ in range(10):
        wide.press("Left")
        assert wide.table.visualRect(wide.table.currentIndex()).left() >= wide.table.frozen_width()


def test_models_move_beside_name_and_back_and_their_mean_is_rounded(wide):
    wide.document.change("Mix", scenario=Scenario(options=Options(mix={"A": 2, "B": 1})))
    assert headers(wide)[:5] == ["Id", "Name", "A", "B", "Time (s)"]
    rows = (replace(row, time="", extra=("20", "30")) for row in wide.document.draft.rows)
    wide.document.edit("Times", replace(wide.document.draft, rows=tuple(rows)))
    assert [wide.table.tasks.text(0, column) for column in (2, 3, 4)] == ["20", "30", "23.3"]
    wide.press("Ctrl+Z", "Ctrl+Z")
    assert headers(wide)[:6] == ["Id", "Name", "Time (s)", "Predecessors", "A", "B"]


def test_a_new_row_starts_in_name(user):
    user.type("Saw\t5\nDrill\t6\t1\tPaint\t7\n")
    assert (user.cells("id"), user.cells("name")) == (["1", "2", "3"], ["Saw", "Drill", "Paint"])
    assert cursor(user) == (3, NAME)


@pytest.mark.parametrize(("row", "column", "text"), [(2, Column.TIME, "9"), (1, Column.ID, "X")])
def test_undo_and_redo_go_to_the_cell_that_they_change(user, row, column, text):
    user.load("A||5|B", "B||5", "C||5")
    user.click_cell(row, column)
    user.type(f"{text}\n")
    for key in ("Ctrl+Z", "Ctrl+Y"):
        user.click_cell(0, Column.NAME)
        user.press(key)
        assert cursor(user) == (row, user.table.tasks.column_of(column))
