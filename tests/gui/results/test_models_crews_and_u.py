"""Models, crews, limits at a station and the U, as they are seen and changed by hand."""

from dataclasses import replace
from decimal import Decimal

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QTextDocumentFragment
from PySide6.QtWidgets import QToolButton

from core import Balance, Goal, Options
from core.basics.placement import Leg, Position
from gui.results.gestures import Gestures
from tests.gui.harness import CHAIN, LEFT, at, changed, result_for

ALT, CONTROL = Qt.KeyboardModifier.AltModifier, Qt.KeyboardModifier.ControlModifier


def having(options, **columns):
    """CHAIN with these extra columns."""
    cells = dict(
        zip("123456", zip(*(c.split() for c in columns.values()), strict=True), strict=False)
    )
    line = replace(changed(CHAIN, extra=cells), extra_columns=tuple(columns))
    return line.with_options(options)


def show(harness, line, stations, takt=None, **placing):
    balance = Balance.of(line, dict(zip("123456", stations, strict=True)), **placing)
    harness.open(line, takt, stations=balance.people)
    harness.document.change("", options=line.options, balance=balance)
    harness.grab()


def column(table, title):
    place = table.rows.headers.index(title)
    return [table.rows.index(row, place).data() for row in range(table.rows.rowCount())]


def test_a_plain_line_shows_none_of_it(harness):
    show(harness, CHAIN, (1, 1, 2, 2, 3, 3))
    pane, commands = harness.pane, harness.pane.commands
    parts = (
        pane.summary.people,
        pane.summary.at_takt,
        pane.stations.machines,
        pane.stations.detail,
        pane.tray,
        *pane.tabs.cornerWidget().findChildren(QToolButton),
    )
    entries = commands.add_person, commands.remove_person, commands.other_leg
    assert not any(each.isVisible() for each in (*parts, *entries))
    assert not pane.tabs.isTabVisible(pane.tabs.indexOf(pane.u_plan))


def test_who_exceeds_the_cycle_and_by_how_much(harness):
    line = having(Options(mix={"A": 3, "B": 1}), A="6 4 4 4 3 7", B="6 4 8 8 3 0")
    show(harness, line, (1, 1, 2, 2, 3, 3))
    assert column(harness.table, "Mean load (s)") == ["10.00", "10.00", "8.25"]
    assert column(harness.table, "B (s)") == ["10.00", "16.00", "3.00"]
    assert column(harness.table, "Over the cycle (s)") == ["–", "B +6", "–"]
    tip = harness.chart.findChild(Gestures).tip_at(harness.station_point(harness.chart, 2))
    assert "A (s): 8 · B (s): 16" in QTextDocumentFragment.fromHtml(tip).toPlainText()


def test_people_are_counted_and_changed_by_hand(harness, qtbot):
    show(harness, CHAIN.with_options(Options(max_workers=2)), (1, 1, 2, 2, 2, 2))
    summary = harness.pane.summary
    harness.document.select(["3"])
    qtbot.keyClick(harness.chart, Qt.Key.Key_PageUp, ALT)
    tiles = summary.people, summary.stations, summary.cycle_time, summary.efficiency
    assert [tile.text for tile in tiles] == ["3", "2", "10 s", "100 %"]
    assert column(harness.table, "People") == ["1", "2"]
    assert column(harness.table, "Per person (s)") == ["10", "10"]
    assert harness.chart.task_at(harness.task_point(harness.chart, "6")) == "6"
    harness.drag(harness.chart, "2", 2)
    assert harness.document.balance.workers == (1, 2)
    harness.pane.commands.add_person.trigger()
    assert "has 3 people, but may have at most 2" in harness.details
    harness.document.undo_stack.undo()
    assert harness.document.balance.workers == (1, 2)


def test_a_crew_becomes_todays_too(harness):
    line = CHAIN.with_options(Options(max_workers=2))
    show(harness, line, (1, 1, 2, 2, 2, 2), workers=(1, 2))
    harness.pane.commands.make_today.trigger()
    assert harness.pane.on_screen.today == harness.document.balance
    assert not harness.pane.commands.make_today.isEnabled()
    harness.document.select(["3"])
    harness.pane.commands.remove_person.trigger()
    assert harness.pane.commands.make_today.isEnabled()


def test_an_empty_station_can_lose_its_second_person(harness, qtbot):
    line = CHAIN.with_options(Options(max_workers=2))
    show(harness, line, (1, 1, 1, 3, 3, 3), workers=(1, 2, 1))
    qtbot.mouseClick(harness.chart.viewport(), LEFT, pos=harness.station_point(harness.chart, 2))
    harness.pane.commands.remove_person.trigger()
    assert harness.document.balance.people == 3
    assert not harness.pane.commands.remove_person.isEnabled()


def test_kinds_and_sums_stand_against_their_limits(harness):
    options = Options(max_kinds={"Tool": 1}, max_sum={"Strain": 9})
    show(
        harness,
        having(options, Tool="saw saw saw saw vice vice", Strain="1 4 3 3 2 2"),
        (1, 1, 2, 2, 3, 3),
    )
    assert column(harness.table, "Tool") == ["saw", "saw", "vice"]
    assert harness.pane.stations.machines.rows.rows == [("saw", 2), ("vice", 1)]
    harness.document.select(["2"])
    assert harness.table.highlights.open_positions == {Position(1, Leg.ENTRY)}
    harness.drag(harness.chart, "2", 2)
    assert column(harness.table, "Strain") == ["1 of 9", "! 10 of 9", "4 of 9"]
    assert harness.headline == "Breaks 1 rule"


@pytest.fixture
def plan(harness):
    """Tasks 5 and 6 are on the way out."""
    show(harness, CHAIN.with_options(Options(layout="u")), (1, 2, 3, 3, 2, 1))
    harness.pane.tabs.setCurrentWidget(harness.pane.u_plan)
    harness.grab()
    return harness.pane.u_plan.chart


def box_of(plan, task_id):
    station = plan.balance.view[plan.balance.station_of[task_id] - 1]
    return dict(plan.picture.boxes(plan.frame(), station))[task_id]


def test_a_task_is_dragged_to_the_other_leg(harness, qtbot, plan):
    assert box_of(plan, "1").bottom() < plan.frame().plot.center().y() < box_of(plan, "6").top()
    target = box_of(plan, "5").center().toPoint()
    qtbot.mousePress(plan.viewport(), LEFT, pos=box_of(plan, "4").center().toPoint())
    qtbot.mouseMove(plan.viewport(), target)
    assert plan.picture.highlights.open_positions == {(3, Leg.ENTRY), (3, Leg.EXIT), (2, Leg.EXIT)}
    qtbot.mouseRelease(plan.viewport(), LEFT, pos=target)
    assert harness.document.balance.view[1].exit == ("4", "5")
    assert not harness.document.balance.violations


def test_keys_change_the_leg(harness, qtbot, plan):
    harness.document.select(["3"])
    qtbot.keyClick(plan, Qt.Key.Key_U, CONTROL)
    assert "predecessor 3 (station 3, exit leg)" in harness.details
    qtbot.keyClick(plan, Qt.Key.Key_Up, CONTROL)
    assert harness.document.balance.exit_leg == {"5", "6"}


@pytest.mark.parametrize(
    ("stations", "bound", "goal", "said"),
    [
        (
            (1, 1, 1, 2, 2, 3),
            15,
            {"stations": 3},
            "gains 2 s: a straight line has a cycle time of 15 s.",
        ),
        ((1, 1, 1, 2, 2, 3), 14, {"stations": 3}, "of 15 s. A better straight line may exist."),
        (
            (1, 1, 2, 2, 3, 4),
            4,
            {"cycle_time": 13},
            "saves 1 station: a straight line has 4 stations.",
        ),
        ((1, 1, 2, 2, 3, 3), 10, {"stations": 3}, "a straight line does as well."),
    ],
)
def test_what_the_u_gains(harness, plan, monkeypatch, stations, bound, goal, said):
    straight = replace(result_for(at(CHAIN, stations), bound), goal=Goal(**goal))
    alternatives = replace(harness.runner.alternatives, straight=straight)
    monkeypatch.setattr(type(harness.runner), "alternatives", alternatives, raising=False)
    harness.runner.alternatives_changed.emit()
    assert harness.pane.u_plan.gain.text().endswith(said)
    assert said in harness.details


def test_colour_by_a_column_gives_the_shares(harness):
    show(harness, having(Options(), Value="VA va waste VA necessary VA"), (1, 1, 2, 2, 3, 3))
    menu = harness.pane.colours
    menu.aboutToShow.emit()
    menu.actions()[1].trigger()
    blocks = harness.chart.picture.blocks
    assert [key.text for key in blocks.keys()] == ["VA 73.3 %", "waste 16.7 %", "necessary 10.0 %"]  # noqa: SIM118
    assert blocks.fill("1") == blocks.fill("2") == blocks.fill("6")
    assert blocks.fill("1").green() > blocks.fill("1").red()
    assert blocks.fill("3").green() < blocks.fill("3").red()
    harness.document.edit("", replace(harness.document.draft, extra_columns=("Other",)))
    assert harness.chart.picture.colour_by is None


def test_efficiency_against_the_takt(harness):
    show(harness, CHAIN, (1, 1, 2, 2, 3, 3), Decimal("12.5"))
    summary = harness.pane.summary
    assert summary.at_takt.isVisible()
    assert (summary.efficiency.text, summary.at_takt.text) == ("100 %", "80.0 %")
