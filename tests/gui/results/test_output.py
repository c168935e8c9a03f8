"""The page of the output to expect, in the real window."""

import random
from dataclasses import replace
from decimal import Decimal

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from python_calamine import CalamineWorkbook

from core import Balance, Goal, Options, Parameters
from core.basics import message
from core.basics.languages import language
from core.basics.task import Column
from core.compiling import prepare
from core.model.draft import Draft
from core.model.flow import Flow
from core.model.scenario import Project, Scenario
from core.solver import kernel_cache
from tests.forecast_lines import mixed, varying

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def page(user):
    prepare()
    user.window.runner.prepare()
    compiled = len(kernel_cache.history.compiled)
    yield user.window.results.output
    assert len(kernel_cache.history.compiled) == compiled, "the warm-up misses a kernel"


def show(user, balance, takt=None, seconds=0.1, **flow):
    line, goal = balance.line, Goal(stations=len(balance.stations))
    scenario = Scenario(
        goal=goal, options=line.options, takt=takt, flow=Flow(**flow), balance=balance
    )
    user.document.load(Project(Draft.of(line), scenario, parameters=Parameters(time_limit=seconds)))
    user.window.results.tabs.setCurrentWidget(user.window.results.output)


def wait(user):
    user.qtbot.waitUntil(lambda: user.window.runner.forecaster.is_done, timeout=60_000)


def enter(user, field, text):
    field.setFocus()
    field.selectAll()
    user.type(f"{text}\n")


def test_a_plain_line_asks_for_a_variation_and_then_takes_buffers(user, page):
    show(user, varying([60, 60, 60], ["", "", ""], title="remark"), Decimal(64))
    assert page.job is None and page.notice.headline == "How much do the times vary?"
    enter(user, page.fields.variation, "20")
    wait(user)
    assert page.notice.badge == "alert" and page.notice.headline.startswith("Expect 41")
    assert any("rests on a variation of 20 %" in note for note in page.notice.notes)

    page.views.setCurrentIndex(1)
    plans = page.job.forecast.plans
    page.curve.grab()
    QTest.mouseClick(page.curve.viewport(), LEFT, pos=page.curve.point_of(page.curve.spots[4]))
    assert user.document.scenario.flow == Flow(variation=Decimal(20), buffers=(2,))
    assert page.job.forecast.plans is plans and not page.job.forecast.estimate
    wait(user)
    assert page.notice.badge == "success"
    assert page.notice.headline.startswith(f"Expect {page.table.rows.rows[4][1]} units")
    user.document.undo()
    assert page.fields.buffers.text() == "0"


def test_an_edit_takes_the_old_answer_away_at_once(user, page):
    show(user, varying([60, 50], [0, 0]))
    wait(user)
    assert page.notice.headline == "Expect 480 units a shift"
    user.document.set_cells("", {("2", Column.TIME): "80"})
    assert page.notice.headline == "Simulating…" and not page.shares.isVisible()
    wait(user)
    assert page.notice.headline == "Expect 360 units a shift"
    user.document.set_cells("", {("2", Column.TIME): "soon"})
    assert page.job is None and not page.shares.isVisible()


def test_wrong_settings_are_explained_and_change_nothing(user, page):
    show(user, varying([60, 50, 40], [5, 5, 5]))
    enter(user, page.fields.variation, "-3")
    assert user.document.scenario.flow == Flow() and not page.fields.variation.text()
    enter(user, page.fields.buffers, "1 2 3")
    wait(user)
    assert "has 3 numbers" in page.notice.notes[0] and not page.shares.isVisible()
    line = user.document.line.with_options(Options(layout="u"))
    show(user, Balance(line, (("1", "3"), ("2",)), exit_leg={"3"}))
    wait(user)
    assert "not modelled" in page.notice.notes[0] and page.sheet is None


def test_a_line_that_is_not_modelled_is_not_asked_for_its_variation(user, page):
    plain = varying([60, 50], ["", ""], title="remark")
    show(user, Balance(plain.line.with_options(Options(bundle=10)), plain.stations))
    assert page.notice.notes == ("Bundles and shared tasks are not modelled.",)


def test_a_conveyor_shows_its_order_and_hands_out_the_list(user, page, tmp_path):
    show(user, mixed([[14, 6], [10, 10]], [20, 20]), Decimal(10))
    page.fields.kind.setFocus()
    user.press("Down")
    assert user.document.scenario.flow.window == 11
    enter(user, page.fields.window_time, "13")
    wait(user)
    assert page.drift.isVisible() and page.pattern.isVisible()
    page.drift.grab()
    tips = {page.drift.tip_at(QPoint(x, 60)) for x in range(0, 100, 4)}
    assert "Unit 1: A\nStation 1 ends it 3 s behind.\nA helper does the last 1 s." in tips
    assert "A repeated pattern of 2 units is just as good." in page.notice.notes
    QTest.mouseClick(page.pattern, LEFT, pos=QPoint(8, page.pattern.height() // 2))
    wait(user)
    user.will_choose(path := tmp_path / "list.xlsx")
    user.press("Ctrl+E")
    rows = CalamineWorkbook.from_path(path).get_sheet_by_name("Launch list").to_python()
    assert [row[1] for row in rows[3:43]] == ["A", "B"] * 20
    assert any(row[0] == "Launch this pattern 20 times: A – B." for row in rows[43:])
    user.will_choose(path := tmp_path / "list.pdf")
    user.window.exports.pdf.trigger()
    assert path.read_bytes().startswith(b"%PDF")


def test_the_charts_name_a_new_station_in_the_users_language(user, page, monkeypatch):
    monkeypatch.setattr(message, "_spoken", language("de"))
    balance = replace(mixed([[14, 6], [10, 10]], [20, 20]), places=(None, 1))
    show(user, balance, Decimal(10))
    wait(user)
    assert page.shares._names == ["Neu", "1"]
    show(user, balance, Decimal(10), window=Decimal(13))
    wait(user)
    page.drift.grab()
    tips = (page.drift.tip_at(QPoint(x, 60)) for x in range(0, 100, 4))
    assert any("Station Neu " in tip for tip in tips)


def test_stop_keeps_the_best_order_so_far(user, page):
    draw = random.Random(1)
    loads = [[draw.randint(48, 70) for _ in range(9)] for _ in range(10)]
    show(user, mixed(loads, [30] * 9), Decimal(60), seconds=3, window=Decimal(68))
    user.qtbot.waitUntil(page.stop.isVisible, timeout=60_000)
    seen = page.job.forecast.sequencing
    page.stop.click()
    wait(user)
    found = page.job.forecast.sequencing
    assert found.best.overload <= seen.best.overload and found.seconds < seen.seconds + 2
    assert not page.stop.isVisible() and page.notice.headline.startswith("Expect")


def test_scenarios_are_compared_on_the_same_draws(user, page):
    balance = varying([60, 60, 60], [12, 12, ""])
    show(user, balance, Decimal(64))
    user.document.keep()
    user.document.change("", flow=Flow(variation=Decimal(20)))
    user.document.keep()
    user.document.change("", flow=replace(user.document.scenario.flow, buffers=(2,)))
    scenarios = user.window.scenarios.page
    user.window.results.tabs.setCurrentWidget(scenarios)
    wait(user)
    rows = {row.title: row.cells for row in scenarios.comparison().rows}
    first, second, buffered = (cell.value for cell in rows["Simulated per shift"])
    assert first == second < 450 < buffered
    assert rows["Buffer places"] == (0, 0, 4)
    assert rows["Chance to meet demand"][0] == "under 1 %"


def test_an_exported_comparison_waits_for_its_simulations(user, page, tmp_path):
    show(user, varying([60, 50], [0, 0]))
    wait(user)
    user.document.keep()
    user.window.results.tabs.setCurrentWidget(user.window.scenarios.page)
    user.document.set_cells("", {("2", Column.TIME): "80"})
    user.will_choose(path := tmp_path / "comparison.xlsx")
    user.press("Ctrl+E")
    rows = CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()
    assert ["Simulated per shift", 360] in [row[:2] for row in rows]
