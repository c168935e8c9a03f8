from decimal import Decimal

from PySide6.QtCore import Qt

from core.basics.task import Column
from core.solver import sweeps
from gui.solving import solver_thread
from gui.widgets.numbers import cell_text
from tests.gui.harness import CHAIN, LEFT, at, result_for, running_today


def cycle_times(page):
    return [(spot.count, spot.cycle_time) for spot in page.chart.spots]


def test_what_if_fills_chart_and_table_and_a_click_opens_a_balance(harness, qtbot):
    page = harness.pane.what_if
    qtbot.keyClick(harness, Qt.Key.Key_F7)
    harness.wait()
    assert cycle_times(page) == [(1, 30), (2, 15), (3, 10), (4, 9), (5, 8), (6, 7), (7, 7)]
    assert list(map(cell_text, page.table.rows.rows[1][2:4])) == ["240.0", "100 %"]
    assert page.table.rows.rows[5][4] == "Set by 6; more stations won't help"
    assert harness.document.balance is None
    qtbot.mouseClick(page.chart.viewport(), LEFT, pos=page.chart.point_of(page.chart.spots[1]))
    assert page.loads.balance.loads == harness.document.balance.loads == (15, 15)
    assert harness.bar.stations.value() == 2
    assert page.table.selected_rows() == [1]
    qtbot.keyClick(page.table, Qt.Key.Key_Down)
    assert harness.document.balance.loads == (10, 10, 10)
    harness.document.set_cells("Edit", {("1", Column.TIME): "8"})
    assert "out of date" in page.chart.title
    harness.open(CHAIN)
    assert not page.results


def test_a_sweep_shows_as_it_goes_and_stop_keeps_what_it_has(harness, qtbot, monkeypatch):
    def slow(line, counts, parameters, stop, max_moves, **_):
        assert counts == range(2, 6)
        yield result_for(at(line, (1, 1, 1, 2, 2, 2)), 14)
        assert stop.wait(30)

    monkeypatch.setattr(solver_thread, "sweep_stations", slow)
    page = harness.pane.what_if
    harness.pane.tabs.setCurrentWidget(page)
    harness.type(page.first, "5")
    harness.type(page.last, "2")
    qtbot.mouseClick(page.button, LEFT)
    qtbot.waitUntil(lambda: cycle_times(page) == [(2, 15)])
    assert harness.runner.is_running
    qtbot.mouseClick(page.button, LEFT)
    harness.wait()
    assert page.table.rows.rows[0][4] == "At most 7.2 % above the best possible"


def test_the_gain_from_each_move(harness, qtbot):
    harness.open(running_today(CHAIN, (1, 1, 1, 1, 1, 3)))
    page = harness.pane.gain
    harness.pane.commands.gain.trigger()
    harness.wait()
    assert cycle_times(page) == [(0, 23), (1, 20), (2, 15), (3, 10)]
    qtbot.mouseClick(page.chart.viewport(), LEFT, pos=page.chart.point_of(page.chart.spots[2]))
    assert len(harness.document.balance.moves) == 2
    assert harness.bar.max_moves.limit() == 2
    assert harness.headline == "Proven best, given the move limit"
    assert [row[4] for row in page.table.rows.rows[2:]] == [
        "Proven best, given the move limit",
        "Proven best; more moves won't help",
    ]


def test_a_second_search_with_no_limit_replaces_the_first(harness, monkeypatch):
    def sweep(line, goal, parameters, stop, **_):
        yield result_for(at(line, (1, 2, 2, 3, 3, 3)), 10)
        yield result_for(at(line, (1, 1, 1, 1, 1, 3)), 23, stations=3, max_moves=0)
        yield result_for(at(line, (1, 1, 1, 2, 2, 3)), 10, stations=3, max_moves=2)
        yield result_for(at(line, (1, 1, 2, 2, 3, 3)), 10)

    monkeypatch.setattr(solver_thread, "sweep_moves", sweep)
    harness.open(running_today(CHAIN, (1, 1, 1, 1, 1, 3)))
    harness.pane.commands.gain.trigger()
    harness.wait()
    assert cycle_times(harness.pane.gain) == [(0, 23), (2, 15), (3, 10)]


def test_rows_are_marked_against_the_takt_open_in_one_step_and_can_be_kept(harness):
    page, document = harness.pane.what_if, harness.document
    harness.open(CHAIN, Decimal("9.5"))
    harness.pane.commands.what_if.trigger()
    harness.wait()
    assert [spot.count for spot in page.chart.spots if spot.meets_takt] == [4, 5, 6, 7]
    assert [row[2].text for row in page.table.rows.rows[2:4]] == ["+0.5 s", "met"]
    page.table.selectRow(3)
    document.undo_stack.undo()
    assert (document.goal.stations, document.balance) == (3, None)
    assert not page.keep.isEnabled()
    page.table.selectRow(3)
    page.keep.trigger()
    assert [scenario.balance.cycle_time for scenario in document.kept] == [9]


def test_no_row_is_worse_than_the_balance_on_screen(harness, monkeypatch):
    def idle(line, goal, parameters, stop, start, proof):
        """Find nothing better than the start, or else a poor balance."""
        poor = at(line, [min(n, goal.stations) for n in range(1, 7)])
        return result_for(start or poor, 1, stations=goal.stations, max_moves=goal.max_moves)

    harness.open(running_today(CHAIN, (1, 2, 3, 3, 3, 3)))
    harness.balance()
    monkeypatch.setattr(sweeps, "solve", idle)
    harness.pane.tabs.setCurrentWidget(harness.pane.what_if)
    harness.runner.sweep_stations(range(2, 5), 1)
    harness.wait()
    assert cycle_times(harness.pane.what_if) == [(2, 24), (3, 10), (4, 10)]
    rows = []
    harness.runner.solved.connect(lambda _, result: rows.append(result.balance.cycle_time))
    harness.runner.sweep_moves(3, 1)
    harness.wait()
    assert rows[:2] == [10, 20]
