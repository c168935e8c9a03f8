"""An edit that leaves the problem alone keeps the balance; any other puts it out of date."""

from dataclasses import replace

import pytest

from core.basics.task import Column
from tests.gui.harness import CHAIN, changed

LINE = changed(CHAIN, apart_from={"1": ("6",)})


def cell(column, text):
    return lambda document: document.set_cells("", {("2", column): text})


def whole(**values):
    return lambda document: document.edit("", replace(document.draft, **values))


def reverse(document):
    document.edit("", replace(document.draft, rows=document.draft.rows[::-1]))


@pytest.mark.parametrize(
    "edit", [cell(Column.NAME, "Saw"), whole(name="Line 2"), whole(unit="min"), reverse]
)
def test_labels_change_freely(harness, edit):
    harness.open(LINE)
    harness.balance()
    document = harness.document
    proven = document.balance
    harness.drag(harness.table, "2", 2)
    by_hand, said = document.balance, harness.headline
    edit(document)
    assert document.balance.line == document.line != by_hand.line
    assert (document.balance.station_of, harness.headline) == (by_hand.station_of, said)
    document.undo_stack.undo()
    assert document.balance == by_hand
    document.undo_stack.undo()
    assert (document.balance, harness.headline) == (proven, "Proven best, given the restrictions")


def test_a_renamed_task_keeps_its_station(user):
    user.load("A||5", "B||5|A", "C||5|B", "D||5|C")
    user.balance()
    user.click_cell(1, Column.ID)
    user.type("Op20\n")
    assert user.document.balance.stations == (("A",), ("Op20",), ("C",), ("D",))
    assert user.window.results.summary.notice.headline == "Proven best"
    user.press("Ctrl+Z")
    assert user.document.balance.stations[1] == ("B",)


@pytest.mark.parametrize(
    "edit",
    [
        cell(Column.TIME, "5"),
        cell(Column.PREDECESSORS, ""),
        cell(Column.CURRENT_STATION, "1"),
        cell(Column.ALLOWED_STATIONS, "1"),
        cell(Column.TOGETHER_WITH, "1"),
        cell(Column.APART_FROM, "6"),
        lambda document: document.set_cells("", {("1", Column.TIME): "4", ("2", Column.TIME): "6"}),
    ],
)
def test_any_other_edit_withdraws_the_proof(harness, edit):
    harness.balance()
    edit(harness.document)
    assert harness.headline == "Out of date"
