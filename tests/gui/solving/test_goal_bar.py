from decimal import Decimal

import pytest
from PySide6.QtCore import QLocale, Qt

from core import Goal, Method, Parameters
from core.model.output import ShiftPlan
from gui.solving import goal_bar
from gui.solving.goal_bar import GoalKind
from gui.solving.search_dialog import SearchDialog
from tests.gui.harness import CHAIN, LEFT, running_today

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
def test_each_kind_of_goal_gets_its_headline(harness, question, takt, headline):
    harness.bar.question.setCurrentIndex(question)
    harness.type(harness.bar.takt, takt)
    harness.balance()
    assert harness.headline.partition(";")[0] == headline
    assert harness.bar.stations.isVisible() == (question is not GoalKind.STATIONS)


@pytest.mark.parametrize(("takt", "cause"), [("", "needs a takt"), ("0", "above 0"), ("x", '"x"')])
def test_a_bad_takt_is_explained_and_nothing_runs(harness, takt, cause):
    harness.open(CHAIN, Decimal(12), cycle_time=Decimal(12))
    harness.type(harness.bar.takt, takt)
    harness.balance()
    assert harness.document.balance is None
    assert cause in harness.details
    assert harness.bar.question.currentIndex() == GoalKind.STATIONS


def test_choosing_a_takt_question_without_a_takt_does_not_answer_another(harness):
    harness.bar.question.setCurrentIndex(GoalKind.STATIONS)
    harness.balance()
    assert harness.document.balance is None
    assert "needs a takt" in harness.details


def test_half_typed_fields_count(harness):
    harness.type(harness.bar.stations, "2")
    harness.runner.start()
    harness.wait()
    assert harness.document.balance.loads == (15, 15)


def test_enter_in_a_field_balances(harness, qtbot):
    harness.type(harness.bar.stations, "1")
    qtbot.keyClick(harness.bar.stations, Qt.Key.Key_Return)
    harness.wait()
    assert harness.document.balance.loads == (30,)


@pytest.mark.parametrize("locale", ["en_US", "de_DE"])
@pytest.mark.parametrize("text", ["2.5", "2,5"])
def test_the_time_limit_takes_either_decimal_mark(harness, locale, text):
    harness.bar.search_button.click()
    dialog = harness.bar.findChild(SearchDialog)
    dialog.time_limit.setLocale(QLocale(locale))
    harness.type(dialog.time_limit, text)
    dialog.accept()
    assert harness.bar.search_button.text() == "Search: 2.5 s…"
    assert harness.document.parameters.time_limit == 2.5


def test_committing_untouched_fields_changes_nothing(harness):
    parameters = Parameters(time_limit=0.015)
    harness.document.change("Set", goal=Goal(cycle_time=Decimal("12.34567")), parameters=parameters)
    harness.document.commit_edits()
    assert harness.document.parameters == parameters
    assert harness.document.goal == Goal(cycle_time=Decimal("12.34567"))


def test_the_move_limit_shows_only_with_current_stations(harness):
    assert not harness.bar.max_moves.isVisible()
    harness.open(TODAY)
    assert harness.bar.max_moves.isVisible()
    for text, limit in (("3", 3), ("", None), ("0", 0), ("any", None)):
        harness.type(harness.bar.max_moves, text)
        harness.document.commit_edits()
        assert harness.document.goal.max_moves == limit
    harness.bar.max_moves.lineEdit().setCursorPosition(1)
    harness.qtbot.keyClicks(harness.bar.max_moves, "12")
    harness.document.commit_edits()
    assert harness.document.goal.max_moves == 12


def test_a_hidden_move_limit_does_not_count(harness):
    harness.open(CHAIN, stations=3, max_moves=0)
    harness.balance()
    assert harness.document.result.goal.max_moves is None


def test_the_calculator_gives_the_takt_that_the_chart_draws(harness, qtbot, monkeypatch):
    plan = ShiftPlan(*map(Decimal, (1080, 1, 8, 30, 50, 0)))
    monkeypatch.setattr(goal_bar, "ask_plan", lambda *_: plan)
    harness.balance()
    qtbot.mouseClick(harness.bar.calculator, LEFT)
    assert harness.bar.takt.text() == "12.5"
    assert harness.chart.picture.takt == Decimal("12.5")
    assert harness.document.scenario.plan == plan
    summary = harness.pane.summary
    assert [summary.expected.text, summary.per_shift.text] == ["180.0", "1350 of 2700"]
    assert summary.expected.isVisible()
    harness.document.undo()
    assert not summary.expected.isVisible()


def test_search_settings_reach_the_document_only_on_ok(harness, qtbot):
    for answer, width in (("reject", 100), ("accept", 7)):
        qtbot.mouseClick(harness.bar.search_button, LEFT)
        dialog = harness.bar.findChildren(SearchDialog)[-1]
        assert not dialog.tree_width.isEnabled()
        dialog.method.setCurrentIndex(1)
        harness.type(dialog.tree_width, "7")
        getattr(dialog, answer)()
        assert harness.document.parameters.width == width
    assert harness.document.parameters.method is Method.FILTER_AND_FAN


def test_a_method_that_is_not_the_default_is_named_even_in_a_narrow_window(harness, qtbot):
    harness.document.set_parameters(Parameters(method=Method.FILTER_AND_FAN))
    harness.bar.resize(500, harness.bar.height())
    assert harness.bar.options.toolButtonStyle() == Qt.ToolButtonStyle.ToolButtonIconOnly
    assert harness.bar.search_button.toolButtonStyle() == Qt.ToolButtonStyle.ToolButtonTextOnly
    assert harness.bar.search_button.text() == "Filter and Fan: 10 s…"


def test_the_hidden_number_of_stations_is_not_that_of_the_last_file(harness):
    harness.open(CHAIN, stations=26)
    harness.open(CHAIN, cycle_time=Decimal(12))
    harness.bar.question.setCurrentIndex(GoalKind.CYCLE_TIME)
    assert harness.document.goal == Goal(stations=4)
