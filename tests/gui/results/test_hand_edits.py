"""Moving and pinning tasks by hand, and today's balance beside the proposed one."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QInputDialog

from core import Balance
from core.basics.placement import Leg
from core.basics.tables import Rounded
from tests.gui.desk import CHAIN, LEFT, at, changed, result_for, running_today
from tests.lines import make_line

TODAY = running_today(CHAIN, (1, 1, 1, 2, 2, 3))


@pytest.fixture(params=["chart", "table"])
def view(desk, request):
    desk.balance()
    return getattr(desk, request.param)


def pins(desk):
    return dict(desk.document.options.pins)


def test_loads_follow_a_drag_and_the_drop_is_one_undo_step(desk, qtbot, view):
    target = desk.drag(view, "2", 2, drop=False)
    assert desk.chart.balance.loads == desk.table.balance.loads == (6, 14, 10)
    assert desk.pane.summary.cycle_time.text == "14 s"
    assert desk.chart.picture.highlights.open_positions == {(1, Leg.ENTRY), (2, Leg.ENTRY)}
    assert desk.document.balance.loads == (10, 10, 10)
    qtbot.mouseRelease(view.viewport(), LEFT, pos=target)
    assert desk.document.balance.loads == (6, 14, 10)
    assert desk.headline == "At most 40 % above the best possible"
    desk.document.undo_stack.undo()
    assert view.balance.loads == (10, 10, 10)
    assert desk.headline == "Proven best"


@pytest.mark.parametrize("how", ["escape", "outside"])
def test_a_drag_can_be_given_up(desk, qtbot, view, how):
    target = desk.drag(view, "2", 2, drop=False)
    if how == "escape":
        qtbot.keyClick(view, Qt.Key.Key_Escape)
    qtbot.mouseRelease(view.viewport(), LEFT, pos=target if how == "escape" else QPoint(-9, -9))
    assert view.balance.loads == (10, 10, 10)
    assert desk.document.undo_stack.count() == 1


def test_a_move_that_breaks_a_rule_is_allowed_and_marked(desk, view):
    desk.drag(view, "2", 3)
    assert desk.document.balance.station_of["2"] == 3
    assert desk.headline == "Breaks 1 rule"
    assert "3 (station 2) comes before its predecessor 2" in desk.details
    assert desk.chart.picture.blocks.broken == {"2", "3"}
    assert desk.table.chip_text("3") == "! 3"


def test_moving_by_keyboard(desk, qtbot, view):
    key = Qt.Key
    onward, within = (
        (key.Key_Right, key.Key_Up) if view is desk.chart else (key.Key_Down, key.Key_Right)
    )
    view.setFocus()
    for each in (onward, onward, within):
        qtbot.keyClick(view, each)
    assert desk.document.selection == ("4",)
    assert desk.table.highlights.open_positions == {(2, Leg.ENTRY), (3, Leg.ENTRY)}
    qtbot.keyClick(view, onward, Qt.KeyboardModifier.ControlModifier)
    assert desk.document.balance.loads == (10, 5, 15)
    qtbot.keyClick(view, key.Key_Right, Qt.KeyboardModifier.AltModifier)
    assert desk.document.balance.loads == (10, 5, 15)
    qtbot.keyClick(view, key.Key_Left, Qt.KeyboardModifier.AltModifier)
    assert desk.headline == "Proven best"


def test_moving_to_a_typed_station(desk, monkeypatch):
    desk.balance()
    monkeypatch.setattr(QInputDialog, "getInt", lambda *_: (3, Leg.EXIT))
    desk.document.select(["3", "4"])
    desk.pane.commands.move_to.trigger()
    assert desk.document.balance.loads == (10, 0, 20)


def test_pinning_keeps_the_balance_its_proof_and_its_editing(desk):
    desk.balance()
    desk.document.select(["3"])
    desk.pane.commands.pin_station.trigger()
    assert pins(desk) == {"3": 2, "4": 2}
    assert desk.headline == "Proven best"
    assert desk.pane.commands.pin.text() == "Un&pin task"
    desk.drag(desk.chart, "3", 1)
    assert pins(desk) == {"3": 1, "4": 2}
    assert desk.document.balance.loads == (15, 5, 10)
    assert not desk.document.is_stale and not desk.document.balance.violations
    for _ in range(2):
        desk.document.undo_stack.undo()
    assert not pins(desk)
    assert desk.headline == "Proven best"


def test_a_proof_that_rests_on_a_pin_goes_with_it(desk):
    desk.open(make_line([5, 5]), stations=2)
    desk.document.set_pins("", {"1": 1, "2": 1})
    balance = Balance(desk.document.line, (("1", "2"), ()))
    desk.document.set_balance("", balance, result_for(balance, 10))
    assert desk.headline == "Proven best, given the pins"
    desk.pane.commands.unpin_all.trigger()
    assert desk.headline == "Not compared with the best possible"


def test_a_proof_that_rests_on_a_move_limit_goes_when_today_changes(desk):
    desk.open(running_today(CHAIN, (1, 1, 1, 1, 1, 3)), stations=3, max_moves=1)
    balance = at(desk.document.line, (1, 1, 1, 1, 2, 3))
    desk.document.set_balance("", balance, result_for(balance, 20, stations=3, max_moves=1))
    assert desk.headline == "Proven best, given the move limit"
    desk.pane.commands.make_today.trigger()
    assert desk.headline == "Not compared with the best possible"


def test_todays_balance_shows_and_can_be_pinned_before_any_run(desk):
    desk.open(TODAY)
    assert desk.headline == "Today's balance"
    assert desk.chart.balance.loads == (15, 8, 7)
    desk.document.select(["3"])
    desk.pane.commands.pin.trigger()
    assert pins(desk) == {"3": 1}
    assert desk.headline == "Today's balance"


def test_pins_that_today_breaks_are_no_faults_until_a_task_is_moved(desk):
    desk.open(TODAY)
    desk.document.set_pins("", {"3": 2})
    assert "breaks" not in desk.details and not desk.chart.picture.blocks.broken
    desk.drag(desk.chart, "5", 3)
    assert (pins(desk), desk.headline) == ({"3": 2}, "Breaks 1 rule")
    desk.balance()
    desk.pane.tabs.setCurrentWidget(page := desk.pane.compare)
    assert not page.today_chart.picture.blocks.broken
    assert not any("breaks" in note for note in page.change.notes)


def test_a_new_task_waits_in_the_table_to_be_placed(desk):
    desk.open(running_today(CHAIN, (1, 1, 2, 2, 3, None)))
    assert "New tasks, not in today's figures: 1" in desk.details
    desk.drag(desk.table, "6", 3)
    assert desk.document.balance.loads == (10, 10, 10)
    assert desk.table.rows.rowCount() == 3


def test_today_beside_proposed(desk, qtbot):
    page, tabs = desk.pane.compare, desk.pane.tabs
    assert not tabs.isTabVisible(tabs.indexOf(page))
    desk.open(changed(TODAY, name={"3": "Fit armrests"}))
    desk.balance()
    tabs.setCurrentWidget(page)
    assert page.today_chart.balance.loads == (15, 8, 7)
    assert page.today_chart.picture.ceiling == page.proposed_chart.picture.ceiling
    assert page.change.notes == (
        "Cycle time 15 s → 10 s (−5 s)",
        "Units per hour 240.0 → 360.0 (+50.0 %)",
        "A moved task has a • and keeps today's colour.",
    )
    assert page.moves.rows.rows == [
        ("3 Fit armrests", Rounded(5, 0), "1 → 2"),
        ("5", Rounded(3, 0), "2 → 3"),
    ]
    page.moves.selectRow(1)
    assert desk.document.selection == ("5",)
    desk.pane.commands.make_today.trigger()
    assert [row.current_station for row in desk.document.draft.rows] == list("112233")
    assert page.change.headline == "No task moves"
    assert desk.headline == "Proven best"
    desk.document.undo_stack.undo()
    assert page.change.headline == "2 tasks move"


def test_a_today_that_breaks_rules_on_other_stations_is_shown(desk):
    desk.open(running_today(CHAIN, (2, 1, 2, 3, 4, 4)))
    desk.balance()
    page = desk.pane.compare
    desk.pane.tabs.setCurrentWidget(page)
    assert "Stations 4 → 3 (−1)" in page.change.notes
    assert "Today breaks a rule: 2 (station 1)" in page.change.notes[-2]
    assert page.today_chart.picture.blocks.broken == {"1", "2"}


def test_unpinning_gives_back_the_stations_that_were_allowed(desk):
    desk.open(changed(CHAIN, allowed_stations={"3": (2, 3), "4": (2,)}))
    desk.balance()
    desk.document.select(["3", "4"])
    desk.pane.commands.pin.trigger()
    assert pins(desk) == {"3": 2, "4": 2}
    desk.pane.commands.unpin_all.trigger()
    assert not pins(desk)
    assert [row.allowed_stations for row in desk.document.draft.rows][2:4] == ["2-3", "2"]
