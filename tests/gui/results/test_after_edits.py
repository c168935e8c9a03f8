"""The balance follows every edit, and its proof lasts as long as the proof's terms do."""

from dataclasses import replace

import pytest

from core import Goal
from core.basics.task import Column
from core.model.draft import Draft, Row
from core.model.scenario import Project, Scenario
from core.solver.start import Start
from gui.solving import solver_thread
from tests.gui.harness import CHAIN, LEFT, at, changed, result_for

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


def swap_times(document):
    document.set_cells("", {("1", Column.TIME): "4", ("2", Column.TIME): "6"})


@pytest.mark.parametrize(
    ("edit", "headline"),
    [
        (cell(Column.TIME, "5"), "Not compared with the best possible"),
        (swap_times, "Not compared with the best possible"),
        (cell(Column.PREDECESSORS, ""), "Not compared with the best possible"),
        (cell(Column.CURRENT_STATION, "1"), "Proven best"),
        (cell(Column.APART_FROM, "6"), "Proven best"),
        (cell(Column.ALLOWED_STATIONS, "2"), "Breaks 1 rule"),
        (cell(Column.TIME, "soon"), "Out of date"),
    ],
)
def test_the_placements_stay_and_the_verdict_is_worked_out_again(harness, edit, headline):
    harness.balance()
    edit(harness.document)
    assert harness.headline == headline
    assert harness.document.balance.stations == (("1", "2"), ("3", "4"), ("5", "6"))
    harness.document.undo()
    assert harness.headline == "Proven best"


def test_a_task_renamed_while_the_table_is_wrong_keeps_its_station(user):
    user.load("A||5", "B||5|A", "C||5|B", "D||5|C")
    user.balance()
    user.click_cell(0, Column.TIME)
    user.type("soon\n")
    user.click_cell(1, Column.ID)
    user.type("X\nY\n")
    user.click_cell(0, Column.TIME)
    user.type("7\n")
    assert user.document.balance.stations == (("A",), ("X",), ("Y",), ("D",))
    assert user.document.balance.loads == (7, 5, 5, 5)


def test_a_converted_unit_converts_the_balance_and_the_kept_takt(user):
    user.load("A||30", "B||30|A")
    user.document.set_goal(Goal(cycle_time=30))
    user.balance()
    user.will_answer("Convert")
    user.window.editor.unit.activated.emit(1)
    user.press("F8")
    (kept,) = user.document.kept
    assert kept.goal.cycle_time == kept.balance.cycle_time == 0.5


@pytest.fixture
def grown(harness):
    """CHAIN balanced at 10 s, and then given two more tasks."""
    harness.balance()
    rows = (*harness.document.draft.rows, Row("7", "", "2", "4"), Row("8", "", "1"))
    harness.document.edit("Add", replace(harness.document.draft, rows=rows))
    return harness


@pytest.mark.parametrize("view", ["chart", "table"])
def test_a_new_task_is_dragged_from_the_tray(grown, qtbot, view):
    tray, view = grown.pane.tray.tasks, getattr(grown, view)
    grown.grab()
    assert grown.headline == "2 tasks have no station" and tray.isVisible()
    qtbot.mousePress(tray.viewport(), LEFT, pos=dict(tray.chips())["8"].center())
    target = tray.viewport().mapFromGlobal(
        view.viewport().mapToGlobal(grown.station_point(view, 2))
    )
    qtbot.mouseMove(tray.viewport(), target)
    qtbot.mouseRelease(tray.viewport(), LEFT, pos=target)
    assert grown.document.balance.stations[1] == ("3", "4", "8")
    assert list(dict(tray.chips())) == ["7"]


def test_one_click_places_the_new_tasks_and_one_undo_takes_it_back(grown):
    grown.pane.tray.button.click()
    assert grown.document.balance.stations == (("1", "2", "8"), ("3", "4", "7"), ("5", "6"))
    assert not grown.pane.tray.isVisible()
    grown.document.undo()
    assert grown.pane.on_screen.new_tasks == ("7", "8")


def test_balance_starts_with_the_new_tasks_placed(grown, monkeypatch):
    starts, solve = [], solver_thread.solve

    def noting(line, goal, *arguments, start, proof):
        starts.append(Start.of(line, goal, start, proof).balance)
        return solve(line, goal, *arguments, start=start, proof=proof)

    monkeypatch.setattr(solver_thread, "solve", noting)
    grown.balance()
    assert starts[0].stations == (("1", "2", "8"), ("3", "4", "7"), ("5", "6"))


def test_a_saved_balance_of_an_earlier_line_is_worked_out_on_opening(harness):
    balance = at(CHAIN, (1, 1, 2, 2, 3, 3))
    saved = Scenario(goal=Goal(stations=3), balance=balance, result=result_for(balance, 10))
    draft = Draft.of(changed(CHAIN, time={"1": 8}))
    harness.document.load(Project(draft, saved, kept=(saved,)))
    assert harness.document.balance.loads == harness.document.kept[0].balance.loads == (12, 10, 10)
    assert harness.headline == "Not compared with the best possible"
