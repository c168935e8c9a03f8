from decimal import Decimal

import pytest
from PySide6.QtCore import QLocale, Qt

from core import Goal, Method, Parameters
from gui.solving import goal_bar
from gui.solving.goal_bar import GoalKind
from gui.solving.search_dialog import SearchDialog
from tests.gui.desk import CHAIN, LEFT, running_today

TODAY = running_today(CHAIN, (1, 1, 1, 2, 2, 3))


@pytest.mark.parametrize(
    ("question", "takt", "headline"),
    [
        (GoalKind.CYCLE_TIME, "15", "Proven best"),
        (GoalKind.STATIONS, "15", "Proven best: a takt of 15 s needs 2 stations"),
        (GoalKind.STATIONS, "0,25 min", "Proven best: a takt of 15 s needs 2 stations"),
        (GoalKind.BOTH, "0:10", "Yes: 3 stations can meet the takt of 10 s"),
        (GoalKind.BOTH, "9.5", "Takt missed by 0.5 s"),
        (GoalKind.STATIONS, "6", "No balance is possible"),
    ],
)
def test_each_kind_of_goal_gets_its_headline(desk, question, takt, headline):
    desk.bar.question.setCurrentIndex(question)
    desk.type(desk.bar.takt, takt)
    desk.balance()
    assert desk.headline.partition(";")[0] == headline
    assert desk.bar.stations.isVisible() == (question is not GoalKind.STATIONS)


@pytest.mark.parametrize(("takt", "cause"), [("", "needs a takt"), ("0", "above 0"), ("x", '"x"')])
def test_a_bad_takt_is_explained_and_nothing_runs(desk, takt, cause):
    desk.open(CHAIN, Decimal(12), cycle_time=Decimal(12))
    desk.type(desk.bar.takt, takt)
    desk.balance()
    assert desk.document.balance is None
    assert cause in desk.details
    assert desk.bar.question.currentIndex() == GoalKind.STATIONS


def test_choosing_a_takt_question_without_a_takt_does_not_answer_another(desk):
    desk.bar.question.setCurrentIndex(GoalKind.STATIONS)
    desk.balance()
    assert desk.document.balance is None
    assert "needs a takt" in desk.details


def test_half_typed_fields_count(desk):
    desk.type(desk.bar.stations, "2")
    desk.runner.start()
    desk.wait()
    assert desk.document.balance.loads == (15, 15)


def test_enter_in_a_field_balances(desk, qtbot):
    desk.type(desk.bar.stations, "1")
    qtbot.keyClick(desk.bar.stations, Qt.Key.Key_Return)
    desk.wait()
    assert desk.document.balance.loads == (30,)


@pytest.mark.parametrize("locale", ["en_US", "de_DE"])
@pytest.mark.parametrize("text", ["2.5", "2,5"])
def test_the_time_limit_takes_either_decimal_mark(desk, locale, text):
    desk.bar.search_button.click()
    dialog = desk.bar.findChild(SearchDialog)
    dialog.time_limit.setLocale(QLocale(locale))
    desk.type(dialog.time_limit, text)
    dialog.accept()
    assert desk.bar.search_button.text() == "Search: 2.5 s…"
    assert desk.document.parameters.time_limit == 2.5


def test_committing_untouched_fields_changes_nothing(desk):
    parameters = Parameters(time_limit=0.015)
    desk.document.change("Set", goal=Goal(cycle_time=Decimal("12.34567")), parameters=parameters)
    desk.document.commit_edits()
    assert desk.document.parameters == parameters
    assert desk.document.goal == Goal(cycle_time=Decimal("12.34567"))


def test_the_move_limit_shows_only_with_current_stations(desk):
    assert not desk.bar.max_moves.isVisible()
    desk.open(TODAY)
    assert desk.bar.max_moves.isVisible()
    for text, limit in (("3", 3), ("", None), ("0", 0), ("any", None)):
        desk.type(desk.bar.max_moves, text)
        desk.document.commit_edits()
        assert desk.document.goal.max_moves == limit
    desk.bar.max_moves.lineEdit().setCursorPosition(1)
    desk.qtbot.keyClicks(desk.bar.max_moves, "12")
    desk.document.commit_edits()
    assert desk.document.goal.max_moves == 12


def test_a_hidden_move_limit_does_not_count(desk):
    desk.open(CHAIN, stations=3, max_moves=0)
    desk.balance()
    assert desk.document.result.goal.max_moves is None


def test_the_calculator_gives_the_takt_that_the_chart_draws(desk, qtbot, monkeypatch):
    monkeypatch.setattr(goal_bar, "ask_takt", lambda *_: Decimal("12.5"))
    desk.balance()
    qtbot.mouseClick(desk.bar.calculator, LEFT)
    assert desk.bar.takt.text() == "12.5"
    assert desk.chart.picture.takt == Decimal("12.5")


def test_search_settings_reach_the_document_only_on_ok(desk, qtbot):
    for answer, width in (("reject", 100), ("accept", 7)):
        qtbot.mouseClick(desk.bar.search_button, LEFT)
        dialog = desk.bar.findChildren(SearchDialog)[-1]
        assert not dialog.tree_width.isEnabled()
        dialog.method.setCurrentIndex(1)
        desk.type(dialog.tree_width, "7")
        getattr(dialog, answer)()
        assert desk.document.parameters.width == width
    assert desk.document.parameters.method is Method.FILTER_AND_FAN


def test_a_method_that_is_not_the_default_is_named_even_in_a_narrow_window(desk, qtbot):
    desk.document.set_parameters(Parameters(method=Method.FILTER_AND_FAN))
    desk.bar.resize(500, desk.bar.height())
    assert desk.bar.options.toolButtonStyle() == Qt.ToolButtonStyle.ToolButtonIconOnly
    assert desk.bar.search_button.toolButtonStyle() == Qt.ToolButtonStyle.ToolButtonTextOnly
    assert desk.bar.search_button.text() == "Filter and Fan: 10 s…"


def test_the_hidden_number_of_stations_is_not_that_of_the_last_file(desk):
    desk.open(CHAIN, stations=26)
    desk.open(CHAIN, cycle_time=Decimal(12))
    desk.bar.question.setCurrentIndex(GoalKind.CYCLE_TIME)
    assert desk.document.goal == Goal(stations=4)
