"""Moving and pinning tasks by hand, and today's balance beside the proposed one."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QInputDialog

from core import Balance
from core.basics.placement import Leg
from core.basics.tables import Rounded
from tests.gui.harness import CHAIN, LEFT, at, changed, result_for, running_today
from tests.lines import make_line

TODAY = running_today(CHAIN, (1, 1, 1, 2, 2, 3))


@pytest.fixture(params=["chart", "table"])
def view(harness, request):
    harness.balance()
    return getattr(harness, request.param)


def pins(harness):
    return dict(harness.document.options.pins)


def test_loads_follow_a_drag_and_the_drop_is_one_undo_step(harness, qtbot, view):
    target = harness.drag(view, "2", 2, drop=False)
    assert harness.chart.balance.loads == harness.table.balance.loads == (6, 14, 10)
    assert harness.pane.summary.cycle_time.text == "14 s"
    assert harness.chart.picture.highlights.open_positions == {(1, Leg.ENTRY), (2, Leg.ENTRY)}
    assert harness.document.balance.loads == (10, 10, 10)
    qtbot.mouseRelease(view.viewport(), LEFT, pos=target)
    assert harness.document.balance.loads == (6, 14, 10)
    assert harness.headline == "At most 40 % above the best possible"
    harness.document.undo_stack.undo()
    assert view.balance.loads == (10, 10, 10)
    assert harness.headline == "Proven best"


@pytest.mark.parametrize("how", ["escape", "outside"])
def test_a_drag_can_be_given_up(harness, qtbot, view, how):
    target = harness.drag(view, "2", 2, drop=False)
    if how == "escape":
        qtbot.keyClick(view, Qt.Key.Key_Escape)
    qtbot.mouseRelease(view.viewport(), LEFT, pos=target if how == "escape" else QPoint(-9, -9))
    assert view.balance.loads == (10, 10, 10)
    assert harness.document.undo_stack.count() == 1


def test_a_move_that_breaks_a_rule_is_allowed_and_marked(harness, view):
    harness.drag(view, "2", 3)
    assert harness.document.balance.station_of["2"] == 3
    assert harness.headline == "Breaks 1 rule"
    assert "3 (station 2) comes before its predecessor 2" in harness.details
    assert harness.chart.picture.blocks.broken == {"2", "3"}
    assert harness.table.chip_text("3") == "! 3"


def test_moving_by_keyboard(harness, qtbot, view):
    key = Qt.Key
    onward, within = (
        (key.Key_Right, key.Key_Up) if view is harness.chart else (key.Key_Down, key.Key_Right)
    )
    view.setFocus()
    for each in (onward, onward, within):
        qtbot.keyClick(view, each)
    assert harness.document.selection == ("4",)
    assert harness.table.highlights.open_positions == {(2, Leg.ENTRY), (3, Leg.ENTRY)}
    qtbot.keyClick(view, onward, Qt.KeyboardModifier.ControlModifier)
    assert harness.document.balance.loads == (10, 5, 15)
    qtbot.keyClick(view, key.Key_Right, Qt.KeyboardModifier.AltModifier)
    assert harness.document.balance.loads == (10, 5, 15)
    qtbot.keyClick(view, key.Key_Left, Qt.KeyboardModifier.AltModifier)
    assert harness.headline == "Proven best"


def test_moving_to_a_typed_station(harness, monkeypatch):
    harness.balance()
    monkeypatch.setattr(QInputDialog, "getInt", lambda *_: (3, Leg.EXIT))
    harness.document.select(["3", "4"])
    harness.pane.commands.move_to.trigger()
    assert harness.document.balance.loads == (10, 0, 20)


def test_pinning_keeps_the_balance_its_proof_and_its_editing(harness):
    harness.balance()
    harness.document.select(["3"])
    harness.pane.commands.pin_station.trigger()
    assert pins(harness) == {"3": 2, "4": 2}
    assert harness.headline == "Proven best"
    assert harness.pane.commands.pin.text() == "Un&pin task"
    harness.drag(harness.chart, "3", 1)
    assert pins(harness) == {"3": 1, "4": 2}
    assert harness.document.balance.loads == (15, 5, 10)
    assert not harness.document.is_stale and not harness.document.balance.violations
    for _ in range(2):
        harness.document.undo_stack.undo()
    assert not pins(harness)
    assert harness.headline == "Proven best"


def test_a_proof_that_rests_on_a_pin_goes_with_it(harness):
    harness.open(make_line([5, 5]), stations=2)
    harness.document.set_pins("", {"1": 1, "2": 1})
    balance = Balance(harness.document.line, (("1", "2"), ()))
    harness.document.set_balance("", balance, result_for(balance, 10))
    assert harness.headline == "Proven best, given the pins"
    harness.pane.commands.unpin_all.trigger()
    assert harness.headline == "Not compared with the best possible"


def test_a_proof_that_rests_on_a_move_limit_goes_when_today_changes(harness):
    harness.open(running_today(CHAIN, (1, 1, 1, 1, 1, 3)), stations=3, max_moves=1)
    balance = at(harness.document.line, (1, 1, 1, 1, 2, 3))
    harness.document.set_balance("", balance, result_for(balance, 20, stations=3, max_moves=1))
    assert harness.headline == "Proven best, given the move limit"
    harness.pane.commands.make_today.trigger()
    assert harness.headline == "Not compared with the best possible"


def test_todays_balance_shows_and_can_be_pinned_before_any_run(harness):
    harness.open(TODAY)
    assert harness.headline == "Today's balance"
    assert harness.chart.balance.loads == (15, 8, 7)
    harness.document.select(["3"])
    harness.pane.commands.pin.trigger()
    assert pins(harness) == {"3": 1}
    assert harness.headline == "Today's balance"


def test_pins_that_today_breaks_are_no_faults_until_a_task_is_moved(harness):
    harness.open(TODAY)
    harness.document.set_pins("", {"3": 2})
    assert "breaks" not in harness.details and not harness.chart.picture.blocks.broken
    harness.drag(harness.chart, "5", 3)
    assert (pins(harness), harness.headline) == ({"3": 2}, "Breaks 1 rule")
    harness.balance()
    harness.pane.tabs.setCurrentWidget(page := harness.pane.compare)
    assert not page.today_chart.picture.blocks.broken
    assert not any("breaks" in note for note in page.change.notes)


def test_a_new_task_of_today_waits_in_the_tray_to_be_placed(harness):
    harness.open(running_today(CHAIN, (1, 1, 2, 2, 3, None)))
    assert "New tasks, not in today's figures: 1" in harness.details
    harness.pane.tray.button.click()
    assert harness.document.balance.loads == (10, 10, 10)


def test_today_beside_proposed(harness, qtbot):
    page, tabs = harness.pane.compare, harness.pane.tabs
    assert not tabs.isTabVisible(tabs.indexOf(page))
    harness.open(changed(TODAY, name={"3": "Fit armrests"}))
    harness.balance()
    tabs.setCurrentWidget(page)
    assert page.today_chart.balance.loads == (15, 8, 7)
    assert page.today_chart.picture.ceiling == page.proposed_chart.picture.ceiling
    assert page.change.notes == (
        "Cycle time 15 s → 10 s (−5 s)",
        "Units per hour 240.0 → 360.0 (+50.0 %)",
        "A moved task has a •.",
    )
    assert page.moves.rows.rows == [
        ("3 Fit armrests", Rounded(5, 0), "1 → 2"),
        ("5", Rounded(3, 0), "2 → 3"),
    ]
    page.moves.selectRow(1)
    assert harness.document.selection == ("5",)
    harness.pane.commands.make_today.trigger()
    assert [row.current_station for row in harness.document.draft.rows] == list("112233")
    assert page.change.headline == "No task moves"
    assert harness.headline == "Proven best"
    harness.document.undo_stack.undo()
    assert page.change.headline == "2 tasks move"


def test_a_today_that_breaks_rules_on_other_stations_is_shown(harness):
    harness.open(running_today(CHAIN, (2, 1, 2, 3, 4, 4)))
    harness.balance()
    page = harness.pane.compare
    harness.pane.tabs.setCurrentWidget(page)
    assert "Stations 4 → 3 (−1)" in page.change.notes
    assert "Today breaks a rule: 2 (station 1)" in page.change.notes[-2]
    assert page.today_chart.picture.blocks.broken == {"1", "2"}


def test_unpinning_gives_back_the_stations_that_were_allowed(harness):
    harness.open(changed(CHAIN, allowed_stations={"3": (2, 3), "4": (2,)}))
    harness.balance()
    harness.document.select(["3", "4"])
    harness.pane.commands.pin.trigger()
    assert pins(harness) == {"3": 2, "4": 2}
    harness.pane.commands.unpin_all.trigger()
    assert not pins(harness)
    assert [row.allowed_stations for row in harness.document.draft.rows][2:4] == ["2-3", "2"]
