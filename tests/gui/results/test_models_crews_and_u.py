"""Models, crews, limits at a station and the U, as they are seen and changed by hand."""

from dataclasses import replace
from decimal import Decimal

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QTextDocumentFragment

from core import Balance, Goal, Options
from core.basics.placement import Leg, Position
from gui.results.gestures import Gestures
from tests.gui.desk import CHAIN, LEFT, at, changed, result_for

ALT, CONTROL = Qt.KeyboardModifier.AltModifier, Qt.KeyboardModifier.ControlModifier


def having(options, **columns):
    """CHAIN with these extra columns."""
    cells = dict(
        zip("123456", zip(*(c.split() for c in columns.values()), strict=True), strict=False)
    )
    line = replace(changed(CHAIN, extra=cells), extra_columns=tuple(columns))
    return line.with_options(options)


def show(desk, line, stations, takt=None, **placing):
    balance = Balance.of(line, dict(zip("123456", stations, strict=True)), **placing)
    desk.open(line, takt, stations=balance.people)
    desk.document.change("", options=line.options, balance=balance)
    desk.grab()


def column(table, title):
    place = table.rows.headers.index(title)
    return [table.rows.index(row, place).data() for row in range(table.rows.rowCount())]


def test_a_plain_line_shows_none_of_it(desk):
    show(desk, CHAIN, (1, 1, 2, 2, 3, 3))
    pane, commands = desk.pane, desk.pane.commands
    parts = (
        pane.summary.people,
        pane.summary.at_takt,
        pane.stations.totals,
        pane.tabs.cornerWidget(),
    )
    entries = commands.add_person, commands.remove_person, commands.other_leg
    assert not any(each.isVisible() for each in (*parts, *entries))
    assert not pane.tabs.isTabVisible(pane.tabs.indexOf(pane.u_plan))


def test_who_exceeds_the_cycle_and_by_how_much(desk):
    line = having(Options(mix={"A": 3, "B": 1}), A="6 4 4 4 3 7", B="6 4 8 8 3 0")
    show(desk, line, (1, 1, 2, 2, 3, 3))
    assert column(desk.table, "Mean load (s)") == ["10.00", "10.00", "8.25"]
    assert column(desk.table, "B (s)") == ["10.00", "16.00", "3.00"]
    assert column(desk.table, "Over the cycle (s)") == ["–", "B +6", "–"]
    tip = desk.chart.findChild(Gestures).tip_at(desk.station_point(desk.chart, 2))
    assert "A (s): 8 · B (s): 16" in QTextDocumentFragment.fromHtml(tip).toPlainText()
    assert desk.chart.picture.ceiling == 16


def test_people_are_counted_and_changed_by_hand(desk, qtbot):
    show(desk, CHAIN.with_options(Options(max_workers=2)), (1, 1, 2, 2, 2, 2))
    summary = desk.pane.summary
    desk.document.select(["3"])
    qtbot.keyClick(desk.chart, Qt.Key.Key_PageUp, ALT)
    tiles = summary.people, summary.stations, summary.cycle_time, summary.efficiency
    assert [tile.text for tile in tiles] == ["3", "2", "10 s", "100 %"]
    assert column(desk.table, "People") == ["1", "2"]
    assert column(desk.table, "Per person (s)") == ["10", "10"]
    assert desk.chart.task_at(desk.task_point(desk.chart, "6")) == "6"
    desk.drag(desk.chart, "2", 2)
    assert desk.document.balance.workers == (1, 2)
    desk.pane.commands.add_person.trigger()
    assert "has 3 people, but may have at most 2" in desk.details
    desk.document.undo_stack.undo()
    assert desk.document.balance.workers == (1, 2)


def test_a_crew_becomes_todays_too(desk):
    line = CHAIN.with_options(Options(max_workers=2))
    show(desk, line, (1, 1, 2, 2, 2, 2), workers=(1, 2))
    desk.pane.commands.make_today.trigger()
    assert desk.pane.on_screen.today == desk.document.balance
    assert not desk.pane.commands.make_today.isEnabled()
    desk.document.select(["3"])
    desk.pane.commands.remove_person.trigger()
    assert desk.pane.commands.make_today.isEnabled()


def test_an_empty_station_can_lose_its_second_person(desk, qtbot):
    line = CHAIN.with_options(Options(max_workers=2))
    show(desk, line, (1, 1, 1, 3, 3, 3), workers=(1, 2, 1))
    qtbot.mouseClick(desk.chart.viewport(), LEFT, pos=desk.station_point(desk.chart, 2))
    desk.pane.commands.remove_person.trigger()
    assert desk.document.balance.people == 3
    assert not desk.pane.commands.remove_person.isEnabled()


def test_kinds_and_sums_stand_against_their_limits(desk):
    options = Options(max_kinds={"Tool": 1}, max_sum={"Strain": 9})
    show(
        desk,
        having(options, Tool="saw saw saw saw vice vice", Strain="1 4 3 3 2 2"),
        (1, 1, 2, 2, 3, 3),
    )
    assert column(desk.table, "Tool") == ["saw", "saw", "vice"]
    assert desk.pane.stations.totals.text() == "Tool needed: 2 × saw, 1 × vice"
    desk.document.select(["2"])
    assert desk.table.highlights.open_positions == {Position(1, Leg.ENTRY)}
    desk.drag(desk.chart, "2", 2)
    assert column(desk.table, "Strain") == ["1 of 9", "! 10 of 9", "4 of 9"]
    assert desk.headline == "Breaks 1 rule"


@pytest.fixture
def plan(desk):
    """Tasks 5 and 6 are on the way out."""
    show(desk, CHAIN.with_options(Options(layout="u")), (1, 2, 3, 3, 2, 1))
    desk.pane.tabs.setCurrentWidget(desk.pane.u_plan)
    desk.grab()
    return desk.pane.u_plan.chart


def box_of(plan, task_id):
    station = plan.balance.view[plan.balance.station_of[task_id] - 1]
    return dict(plan.picture.boxes(plan.frame(), station))[task_id]


def test_a_task_is_dragged_to_the_other_leg(desk, qtbot, plan):
    assert box_of(plan, "1").bottom() < plan.frame().plot.center().y() < box_of(plan, "6").top()
    target = box_of(plan, "5").center().toPoint()
    qtbot.mousePress(plan.viewport(), LEFT, pos=box_of(plan, "4").center().toPoint())
    qtbot.mouseMove(plan.viewport(), target)
    assert plan.picture.highlights.open_positions == {(3, Leg.ENTRY), (3, Leg.EXIT), (2, Leg.EXIT)}
    qtbot.mouseRelease(plan.viewport(), LEFT, pos=target)
    assert desk.document.balance.view[1].exit == ("4", "5")
    assert not desk.document.balance.violations


def test_keys_change_the_leg(desk, qtbot, plan):
    desk.document.select(["3"])
    qtbot.keyClick(plan, Qt.Key.Key_U, CONTROL)
    assert "predecessor 3 (station 3, exit leg)" in desk.details
    qtbot.keyClick(plan, Qt.Key.Key_Up, CONTROL)
    assert desk.document.balance.exit_leg == {"5", "6"}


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
def test_what_the_u_gains(desk, plan, monkeypatch, stations, bound, goal, said):
    straight = replace(result_for(at(CHAIN, stations), bound), goal=Goal(**goal))
    findings = replace(desk.runner.findings, straight=straight)
    monkeypatch.setattr(type(desk.runner), "findings", findings, raising=False)
    desk.runner.findings_changed.emit()
    assert desk.pane.u_plan.gain.text().endswith(said)
    assert said in desk.details


def test_colour_by_a_column_gives_the_shares(desk):
    show(desk, having(Options(), Value="VA va waste VA necessary VA"), (1, 1, 2, 2, 3, 3))
    menu = desk.pane.colours
    menu.aboutToShow.emit()
    menu.actions()[1].trigger()
    blocks = desk.chart.picture.blocks
    assert [key.text for key in blocks.keys()] == ["VA 73.3 %", "waste 16.7 %", "necessary 10.0 %"]  # noqa: SIM118
    assert blocks.fill("1") == blocks.fill("2") == blocks.fill("6")
    assert blocks.fill("1").green() > blocks.fill("1").red()
    assert blocks.fill("3").green() < blocks.fill("3").red()
    desk.document.edit("", replace(desk.document.draft, extra_columns=("Other",)))
    assert desk.chart.picture.colour_by is None


def test_efficiency_against_the_takt(desk):
    show(desk, CHAIN, (1, 1, 2, 2, 3, 3), Decimal("12.5"))
    summary = desk.pane.summary
    assert summary.at_takt.isVisible()
    assert (summary.efficiency.text, summary.at_takt.text) == ("100 %", "80.0 %")
