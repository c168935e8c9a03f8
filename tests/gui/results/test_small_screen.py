"""A line of 70 tasks, three models and 16 stations can be read on a small screen."""

import random
from dataclasses import replace
from decimal import Decimal

import pytest
from PySide6.QtCore import Qt

from core import Balance, Goal, Line, Options, Task
from core.basics.task import Column
from core.model.draft import Draft
from core.model.scenario import Project, Scenario
from gui.charts.bars import Bars
from gui.charts.blocks import Blocks
from gui.solving import solver_thread
from gui.solving.offers import Offer
from gui.widgets import prompts
from tests.gui.harness import (
    CHAIN,
    LEFT,
    at,
    endless_solve,
    point_at,
    result_for,
    running_today,
    with_columns,
)


def long_line():
    rng, tasks = random.Random(3), []
    for n in range(70):
        times = [str(rng.randint(12, 18))] * 2 + [str(rng.randint(12, 22))]
        extra = (*times, rng.choice(["Left", "Right"]))
        tasks.append(Task(f"OP{n + 1:02}0", 0, name=f"Fit part number {n}", extra=extra))
    options = Options(mix={"Eco": 3, "Plus": 2, "Pro": 1}, peak=105, max_kinds={"Side": 2})
    return Line(tasks, "s", extra_columns=("Eco", "Plus", "Pro", "Side"), options=options)


@pytest.fixture
def page(user):
    line = long_line()
    balance = at(line, [1 + n * 16 // 70 for n in range(70)])
    scenario = Scenario(goal=Goal(stations=16), options=line.options, balance=balance)
    user.document.load(Project(Draft.of(line), scenario))
    user.window.resize(1366, 700)
    user.window.splitter.setSizes([4300, 5700])
    user.qtbot.wait(20)
    return user.window.results.stations


def test_every_block_has_a_label_and_the_table_shows_ten_rows_of_names(page, monkeypatch):
    labels, paint = [], Blocks.paint_labelled
    monkeypatch.setattr(Blocks, "paint_labelled", lambda *a: labels.append(paint(*a)))
    page.chart.grab()
    assert len(labels) == 70 and all(labels)
    table = page.table
    assert table.rowViewportPosition(9) + table.rowHeight(9) <= table.viewport().height()
    assert table.horizontalScrollBar().maximum() == 0
    assert table.chip_text("OP010") == "Fit part number 0"
    assert not page.machines.isVisible()


def test_one_key_gives_a_side_the_whole_window(user, page):
    window = user.window
    for key, shown in [("F11", (False, True)), ("F12", (True, False)), ("F12", (True, True))]:
        user.press(key)
        assert (window.editor.isVisible(), window.results.isVisible()) == shown
    user.press("F11", "Ctrl+1")
    assert window.editor.isVisible() and not window.only_results.isChecked()


MIXED = with_columns(CHAIN, {"A": "6 4 4 4 3 7".split(), "B": "6 4 8 8 3 0".split()})


@pytest.fixture
def peaked(harness):
    """Model B takes 16 s at station 2, which a peak of 125 turns into the cycle time."""
    line = MIXED.with_options(Options(mix={"A": 3, "B": 1}, peak=125))
    harness.open(line)
    harness.document.change("", balance=at(line, (1, 1, 2, 2, 3, 3)))
    harness.grab()
    return harness


@pytest.mark.parametrize(
    ("entry", "heights"),
    [(0, [10, 10, 8.25]), (1, [10, 16, 10]), (2, [10, 8, 10]), (3, [10, 16, 3])],
)
def test_the_bars_show_the_mean_the_worst_model_or_one(peaked, entry, heights):
    menu = peaked.pane.bars
    menu.aboutToShow.emit()
    menu.actions()[entry].trigger()
    picture, frame = peaked.chart.picture, peaked.chart.frame()
    for station, height in enumerate(heights, 1):
        inside, above = (point_at(peaked.chart, station, height + step) for step in (-0.3, 0.3))
        assert peaked.chart.task_at(inside) and not peaked.chart.task_at(above)
    assert "Set by the peak of B" in frame.caption.texts
    assert ("Peak 16 s" in frame.caption.texts) == (picture.bars is not Bars.MEAN)


def test_a_click_on_a_station_opens_its_detail_and_enter_closes_it(peaked, qtbot):
    detail = peaked.pane.stations.detail
    qtbot.mouseClick(peaked.chart.viewport(), LEFT, pos=peaked.station_point(peaked.chart, 2))
    rows = detail.table.rows
    texts = [[rows.index(r, c).data() for c in range(4)] for r in range(rows.rowCount())]
    assert detail.isVisible() and rows.headers == ("Task", "Mean (s)", "A", "B")
    assert texts == [["3", "5", "4", "8"], ["4", "5", "4", "8"], ["Load", "10", "8", "16"]]
    peaked.document.select(["6"])
    assert detail.title.text() == "Station 3"
    qtbot.keyClick(peaked.chart, Qt.Key.Key_Return)
    assert not detail.isVisible() and peaked.table.isVisible()


def test_the_detail_names_the_take_rate_that_lowers_a_mean(peaked):
    peaked.document.set_cells("", {("3", Column.TAKE_RATE): "20 %"})
    peaked.pane.on_screen.open_station(2)
    rows = peaked.pane.stations.detail.table.rows
    texts = [rows.index(0, column).data() for column in range(4)]
    assert texts == ["3 · Needed by 20 % of the units", "1", "4", "8"]


def test_the_chart_of_the_search_is_large_while_it_runs_or_after_a_click(
    harness, monkeypatch, qtbot
):
    harness.resize(560, 600)
    summary = harness.pane.summary
    harness.grab()
    small = summary.height()
    monkeypatch.setattr(solver_thread, "solve", endless_solve)
    harness.runner.start()
    qtbot.waitUntil(lambda: summary.height() > 2 * small)
    harness.runner.stop()
    harness.wait()
    assert summary.height() == small and summary.chart.isVisible()
    qtbot.mouseClick(summary.chart.viewport(), LEFT)
    assert summary.height() > 2 * small


def test_large_figures_are_grouped_and_a_missed_takt_does_not_look_met(harness):
    line = Line((Task("1", 1115), Task("2", Decimal("0.5"))), "s").with_options(
        Options(max_workers=3)
    )
    harness.open(line, takt=Decimal("371.83"))
    harness.document.change("", balance=Balance(line, (("1", "2"),)))
    assert harness.pane.summary.cycle_time.text == "1,115.5 s"
    harness.document.change("", balance=Balance(line, (("1", "2"),), workers=(3,)))
    assert harness.pane.summary.cycle_time.text == "371.833 s"
    assert harness.headline == "Takt missed by 0.003 s"


def test_gain_per_move_has_one_row_for_all_limits_that_are_too_low(harness):
    line = running_today(CHAIN, (3, 3, 2, 2, 1, 1))
    harness.open(line)
    harness.pane.commands.gain.trigger()
    harness.wait()
    results = harness.pane.gain.results
    assert [bool(results[moves].balance) for moves in sorted(results)][:2] == [False, True]
    assert min(results) == 3


def test_compare_keeps_its_place_from_tab_to_tab(harness):
    harness.open(running_today(CHAIN, (1, 1, 2, 2, 3, 3)))
    places = []
    for page in (harness.pane.gain, harness.pane.what_if):
        harness.pane.tabs.setCurrentWidget(page)
        harness.grab()
        places.append(page.button.geometry())
    assert places[0] == places[1]


def test_a_long_verdict_ends_in_a_whole_line_and_a_link_to_the_rest(user, page, monkeypatch):
    notice, shown = user.window.results.summary.notice, []
    monkeypatch.setattr(prompts, "inform", lambda _, *texts: shown.extend(texts))
    notice.tell("Proven best", ["A short note."])
    assert "href" not in notice.label.text()
    notice.tell("Proven best", ["So many words. " * 40, "The end."])
    label = notice.label
    assert "many words" in label.text() and "The end" not in label.text()
    assert label.heightForWidth(label.width()) <= label.parentWidget().height()
    label.linkActivated.emit("all")
    assert "The end." in shown[1]


def test_a_low_window_gives_the_page_to_the_chart_or_to_the_table(user, page):
    as_table = user.window.results.as_table
    assert not as_table.isVisible()
    user.window.resize(911, 450)
    user.qtbot.wait(20)
    assert page.chart.isVisible() and not page.table.isVisible()
    as_table.trigger()
    user.qtbot.wait(20)
    assert not page.chart.isVisible() and page.table.rowAt(page.table.viewport().height()) >= 6
    user.window.resize(1366, 700)
    user.qtbot.wait(20)
    assert page.chart.isVisible() and page.table.isVisible()


def resized(user, width, height):
    user.window.resize(width, height)
    user.qtbot.wait(20)
    return user.window.results


def test_two_notes_leave_the_table_its_ten_rows(user, page):
    for notice in user.window.notice, user.window.offers.notices[0]:
        notice.tell("A note")
    user.window.offers.show()
    resized(user, 1366, 700)
    table = page.table
    assert table.rowViewportPosition(9) + table.rowHeight(9) <= table.viewport().height()


def test_a_pin_leaves_a_narrow_block_its_label(user, page, monkeypatch):
    pins = {"OP010": 1, "OP020": 1}
    user.document.change("", options=replace(user.document.options, pins=pins))
    resized(user, 911, 450)
    labels, paint = {}, Blocks.paint_labelled
    monkeypatch.setattr(Blocks, "paint_labelled", lambda *a: labels.update({a[3]: paint(*a)}))
    page.chart.grab()
    assert page.chart.picture.blocks.pinned == pins.keys() and all(labels[i] for i in pins)


def test_a_low_page_gives_an_open_station_all_its_height(user, page):
    results = resized(user, 911, 450)
    page.chart.setFocus()
    results.on_screen.open_station(1)
    user.qtbot.wait(20)
    table = page.detail.table
    assert not page.chart.isVisible() and table.verticalScrollBar().maximum() == 0
    user.press("Return")
    assert page.chart.isVisible() and page.chart.hasFocus()


def test_a_column_that_the_header_widens_does_not_make_the_table_scroll(user, page):
    page.table.horizontalHeader().setMinimumSectionSize(90)
    user.document.change("", takt=Decimal(90))
    user.qtbot.wait(20)
    assert page.table.horizontalScrollBar().maximum() == 0


def test_a_window_that_is_made_low_drops_its_second_offer(user, page, monkeypatch):
    offers = user.window.offers
    monkeypatch.setattr(offers, "_offers", lambda: ((n, Offer("An offer", "")) for n in "ab"))
    offers.refresh()
    assert offers.notices[1].isVisible()
    resized(user, 911, 450)
    assert offers.notices[0].isVisible() and not offers.notices[1].isVisible()


def test_the_table_button_turns_over_the_tab_in_view(user, page):
    results = resized(user, 911, 450)
    results.tabs.setCurrentWidget(sweep := results.what_if)
    assert sweep.chart.isVisible() and not sweep.table.isVisible()
    results.as_table.trigger()
    assert sweep.table.isVisible() and not sweep.chart.isVisible()


def test_figures_give_way_to_the_remarks_of_a_sweep(user, page):
    results = resized(user, 1024, 700)
    results.tabs.setCurrentWidget(sweep := results.what_if)
    user.document.change("", takt=Decimal(70))
    sweep.line, sweep.results = user.document.line, {16: result_for(user.document.balance, 60)}
    sweep.refresh()
    user.window.splitter.setSizes([550, 450])
    user.qtbot.wait(20)
    table = sweep.table
    assert table.columnWidth(table.rows.text_column) >= 200
    assert table.horizontalScrollBar().maximum() == 0 and "Efficiency" in table.rows.headers


def test_the_machines_give_way_before_the_station_table_scrolls_sideways(user):
    user.window.files.open_example("work-shorts")
    line = user.document.line
    balance = at(line, [1 + n * 16 // len(line.tasks) for n in range(len(line.tasks))])
    user.document.change("", balance=replace(balance, persons=[p.name for p in line.present]))
    for width, has_machines in (1366, True), (911, False):
        page = resized(user, width, 700).stations
        assert page.machines.isVisible() == has_machines
        assert page.table.horizontalScrollBar().maximum() == 0


def test_rows_wrap_into_spare_height_before_names_are_cut_further(user):
    user.window.files.open_example()
    line = user.document.line
    user.document.change("", balance=at(line, [1 + n // 6 for n in range(30)]))
    table = resized(user, 1024, 700).stations.table
    used = sum(map(table.rowHeight, range(5)))
    assert table.viewport().height() - table.line_height < used
    assert table.verticalScrollBar().maximum() == 0


def test_a_new_balance_paints_the_table_once(user, page, monkeypatch):
    paints, paint = [], Blocks.paint_chip
    monkeypatch.setattr(Blocks, "paint_chip", lambda *a: paints.append(a[3]) or paint(*a))
    user.document.change("", balance=at(user.document.line, [1 + n // 8 for n in range(70)]))
    user.qtbot.wait(50)
    assert paints.count("OP010") == 1
