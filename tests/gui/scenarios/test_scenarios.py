from decimal import Decimal

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from core import Goal, read_line
from core.basics.options import Options
from core.basics.task import Column
from core.formats.project import load_project, save_project

# Today's stations have 15, 8 and 7 s.
ROWS = ("1||6||1", "2||4|1|1", "3||5|2|1", "4||5|3|2", "5||3|4|2", "6||7|5|3")


@pytest.fixture
def page(user):
    """Two and three stations are kept, and three are on screen."""
    user.load(*ROWS)
    for stations in (2, 3):
        user.window.goal_bar.stations.setValue(stations)
        user.balance()
        user.press("F8")
    return user.window.scenarios.page


def column(page, title):
    table = page.table
    titles = [table.horizontalHeaderItem(c).text() for c in range(table.columnCount())]
    place = [each.replace("\n", " ") for each in titles].index(title)
    return [table.item(row, place).text().strip() for row in range(table.rowCount())]


def test_scenarios_stand_beside_today_on_one_scale(user, page):
    page.rate.setFocus()
    user.type("36\n")
    assert column(page, "Scenario") == ["Today", "2 stations", "3 stations"]
    assert column(page, "Cycle time (s)") == ["15", "15", "10"]
    assert column(page, "Cost a unit") == ["0.45", "0.30", "0.30"]
    assert [chart.picture.ceiling for chart in page.charts] == [15, 15, 15]
    page.table.item(0, 0).setCheckState(Qt.CheckState.Unchecked)
    QApplication.processEvents()
    assert [chart.picture.title for chart in page.charts] == ["2 stations", "3 stations"]
    user.window.goal_bar.stations.setValue(1)
    user.balance()
    assert [each.name for each in page.comparison().entries][-1] == "1 station"


def test_each_command_is_saved_and_undone(user, page, tmp_path):
    document, before = user.document, user.document.project
    page.select(0)
    page.duplicate.trigger()
    page.table.setFocus()
    user.press("F2")
    user.type("3 Stations\n")
    user.qtbot.waitUntil(lambda: document.kept[0].name == "3 Stations (2)")
    page.select(2)
    user.press("Del")
    page.select(1)
    page.overwrite.trigger()
    page.select(0)
    page.open.trigger()
    kept = [(each.name, each.balance.people) for each in document.kept]
    assert kept == [("3 Stations (2)", 2), ("3 stations", 3)]
    assert (user.window.goal_bar.stations.value(), document.balance.loads) == (2, (15, 15))
    user.will_choose(tmp_path / "line.evenline")
    user.press("Ctrl+S")
    saved = load_project(tmp_path / "line.evenline").kept
    assert [(each.name, each.balance.people) for each in saved] == kept
    for _ in range(5):
        user.press("Ctrl+Z")
    assert document.project == before


def test_scenarios_follow_an_edit_and_one_action_balances_them_again(user, page):
    document = user.document
    document.set_cells("Name", {("1", Column.NAME): "Cut"})
    assert not page.notice.isVisible()
    document.set_cells("Time", {("6", Column.TIME): "9"})
    assert column(page, "Result")[1:] == ["Not compared with the best possible"] * 2
    assert column(page, "Cycle time (s)")[1:] == ["17", "12"]
    page.notice.button.click()
    user.wait_for_solver()
    assert column(page, "Result")[1:] == ["Proven best"] * 2
    assert not page.notice.isVisible() and not document.is_stale
    user.press("Ctrl+Z")
    assert page.notice.isVisible()
    document.set_cells("Time", {("6", Column.TIME): "soon"})
    assert column(page, "Result") == ["Out of date"] * 2
    assert page.comparison().entries[0].name == "2 stations (out of date)"


def test_each_scenario_is_balanced_with_its_own_question_and_pins(user, page):
    document = user.document
    document.change("Set", goal=Goal(cycle_time=Decimal(8)), options=Options(pins={"2": 2}))
    user.balance()
    user.press("F8")
    page.commands.open(0)
    assert document.options.pins == ()
    document.set_cells("Time", {("6", Column.TIME): "9"})
    user.choose("Balance", "Balance all again")
    user.wait_for_solver()
    assert column(page, "Result")[1:] == ["Proven best", "Proven best", "Takt missed by 1 s"]
    (trouble,) = page.notice.notes
    assert trouble.startswith(document.kept[2].name) and "9 s" in trouble


def names(user):
    return [(each.name, each.balance.people) for each in user.document.kept]


def test_a_name_that_evenline_made_stays_true(user, page, tmp_path):
    user.document.set_goal(Goal(cycle_time=Decimal(10)))
    user.balance()
    user.press("F8")
    page.commands.rename(0, "Night shift")
    assert names(user) == [("Night shift", 2), ("3 stations", 3), ("Takt 10 s", 3)]
    save_project(tmp_path / "a.evenline", user.document.project)
    user.document.load(load_project(tmp_path / "a.evenline"))
    cells = {("6", Column.TIME): "8", ("6", Column.MAX_WORKERS): "2"}
    user.document.set_cells("Edit", cells)
    page.commands.balance_again()
    user.wait_for_solver()
    assert names(user) == [("Night shift", 2), ("3 people", 3), ("Takt 10 s", 4)]


def test_a_name_from_an_earlier_release_stays(user, page, tmp_path):
    path = tmp_path / "a.evenline"
    save_project(path, user.document.project)
    path.write_text(path.read_text("utf-8").replace("named_after", "unknown"), "utf-8")
    user.document.load(load_project(path))
    page.commands.overwrite(0)
    assert names(user) == [("2 stations", 3), ("3 stations", 3)]
    save_project(path, user.document.project)
    assert read_line(path, scenario="2 stations").total_time == 30


def test_today_and_the_scenarios_are_costed_at_the_same_takt(user, page):
    user.document.change("Set", takt=Decimal(20), hourly_rate=Decimal(36))
    page.commands.overwrite(1)
    assert column(page, "Cost a unit") == ["0.60", "0.30", "0.60"]
    assert page.cost_basis.text().endswith("(2 stations). An hour of one person costs 36.")


def test_a_person_more_or_fewer_is_a_further_scenario(user, page):
    before = user.document.scenario
    page.one_more.trigger()
    user.wait_for_solver()
    page.select(0)
    page.one_fewer.trigger()
    user.wait_for_solver()
    assert names(user)[2:] == [("4 stations", 4), ("1 station", 1)]
    assert user.document.scenario == before and not page.one_fewer.isEnabled()
    user.press("Ctrl+Z")
    assert len(user.document.kept) == 3


def test_a_size_that_has_no_balance_is_explained(user, page):
    user.document.set_cells("Edit", {("1", Column.APART_FROM): "6"})
    page.select(0)
    user.will_answer("OK")
    page.one_fewer.trigger()
    user.qtbot.waitUntil(lambda: bool(user.asked))
    assert user.asked[0].startswith("1 station: No balance is possible")
    assert len(user.document.kept) == 2


def test_the_tab_goes_with_the_last_scenario(user, page):
    page.commands.delete(0)
    page.commands.delete(0)
    tabs = user.window.results.tabs
    assert not tabs.isTabVisible(tabs.indexOf(page)) and tabs.currentIndex() == 0
