"""What the results show of a balance."""

from dataclasses import replace
from decimal import Decimal

import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtGui import QTextDocumentFragment
from PySide6.QtWidgets import QApplication, QLabel, QPushButton, QWidget

from core import Status
from core.basics import languages, message
from core.basics.task import Column
from gui.results.gestures import Gestures
from gui.results.pane import ResultsPane
from gui.results.tile import Tile
from gui.shell import language
from gui.solving import solver_thread
from gui.solving.runner import Runner
from gui.widgets import theme
from gui.widgets.focus_ring import FocusRing
from tests.gui.harness import CHAIN, LEFT, at, changed, point_at, result_for, running_today
from tests.lines import make_line
from tests.pseudo import PSEUDO

CONTROL = Qt.KeyboardModifier.ControlModifier


def show(harness, balance, bound=10):
    harness.open(balance.line, stations=len(balance.stations))
    harness.document.set_balance("", balance, result_for(balance, bound))


def as_seen(markup):
    return QTextDocumentFragment.fromHtml(markup).toPlainText()


def test_the_figures_and_the_table(harness):
    show(harness, at(CHAIN, (1, 1, 2, 2, 2, 3)))
    summary = harness.pane.summary
    tiles = (summary.cycle_time, summary.output, summary.efficiency, summary.smoothness)
    assert [tile.text for tile in tiles] == ["13 s", "276.9", "76.9 %", "6.71 s"]
    harness.qtbot.keyClick(harness.table, Qt.Key.Key_C, CONTROL)
    assert QApplication.clipboard().text().splitlines() == [
        "Station\tTasks, in order\tLoad (s)\tIdle (s)\tUtilisation (%)",
        "1\t1; 2\t10\t3\t76.92",
        "2\t3; 4; 5\t13\t0\t100",
        "3\t6\t7\t6\t53.85",
    ]


def test_numbers_take_the_users_decimal_mark(harness, monkeypatch):
    QLocale.setDefault(QLocale("de_DE"))
    monkeypatch.setattr(message, "_spoken", message.Language(decimal_mark=","))
    show(harness, at(make_line([1.25, 2.5]), (1, 2)), "2.4")
    assert harness.pane.summary.cycle_time.text == "2,5 s"
    assert harness.headline == "At most 4,2 % above the best possible"
    assert harness.table.rows.index(1, 2).data() == "2,50"


def test_a_best_balance_that_misses_the_takt_says_so(harness):
    harness.balance()
    for takt, headline, badge in (
        ("9.9", "Takt missed by 0.1 s", "alert"),
        ("10", "Proven best", "success"),
    ):
        harness.document.change("", takt=Decimal(takt))
        assert (harness.headline, harness.pane.summary.notice.badge) == (headline, badge)


def test_nearly_full_is_not_shown_as_full(harness):
    show(harness, at(make_line([10000, 9999]), (1, 2)))
    assert [harness.table.rows.index(row, 4).data() for row in (0, 1)] == ["100 %", "99.9 %"]


def test_a_long_line_shows_every_chip_within_its_row(harness):
    show(harness, at(make_line([1] * 400), [1] * 333 + [2] * 67))
    harness.task_point(harness.table, "1")
    for row in (0, 1):
        cell = harness.table.visualRect(harness.table.rows.index(row, 1))
        boxes = [box for _, box in harness.table.chips(row)]
        assert all(cell.contains(box) for box in boxes)
        assert cell.bottom() - boxes[-1].bottom() < boxes[-1].height()


def test_charts_copy_as_pictures(harness):
    harness.balance()
    for chart in (harness.chart, harness.pane.summary.chart):
        harness.pane.context_menu(chart).actions()[-1].trigger()
        assert QApplication.clipboard().image().size() == chart.grab().size()


def test_a_wrong_cell_makes_the_balance_out_of_date_until_it_is_undone(harness):
    harness.balance()
    harness.document.set_cells("Edit", {("1", Column.TIME): "8 kg"})
    assert harness.headline == "Out of date"
    assert "out of date" in harness.chart.title
    harness.drag(harness.chart, "2", 2)
    assert harness.document.balance.station_of["2"] == 1
    harness.document.undo_stack.undo()
    assert harness.headline == "Proven best"


def test_the_task_under_the_pointer_is_named_and_its_name_is_no_markup(harness):
    harness.open(changed(CHAIN, name={"6": "<b>Fit</b> & <img src=x>"}), stations=6)
    harness.balance()
    for view in (harness.chart, harness.table):
        tip = as_seen(view.findChild(Gestures).tip_at(harness.task_point(view, "6")))
        assert "6 <b>Fit</b> & <img src=x>" in tip and "7 s" in tip
    said = as_seen(harness.pane.summary.notice.label.text())
    assert "(<b>Fit</b> & <img src=x>) alone takes 7 s" in said
    assert "more stations won't help" in said


@pytest.mark.parametrize("name", ["chart", "table"])
def test_selection_goes_both_ways(harness, qtbot, name):
    harness.balance()
    view = getattr(harness, name)
    qtbot.mouseClick(view.viewport(), LEFT, pos=harness.task_point(view, "4"))
    qtbot.mouseClick(view.viewport(), LEFT, CONTROL, harness.task_point(view, "1"))
    assert harness.document.selection == ("4", "1")
    qtbot.mouseClick(view.viewport(), LEFT, pos=harness.station_point(view, 3))
    assert harness.document.selection == ("5", "6")
    harness.document.select(["2"])
    assert harness.chart.picture.highlights.selected == harness.table.highlights.selected == {"2"}


@pytest.mark.parametrize("choice", [theme.ThemeChoice.LIGHT, theme.ThemeChoice.DARK])
def test_bars_are_painted_as_high_as_their_loads(harness, choice):
    show(harness, at(CHAIN, (1, 1, 2, 2, 2, 3)))
    theme.apply(choice)
    chart, picture = harness.chart, harness.chart.viewport().grab().toImage()

    def colour(x, y):
        return picture.pixelColor(point_at(chart, x, y) * picture.devicePixelRatio()).name()

    assert colour(3.1, 6.5) == chart.picture.blocks.fill("6", 3).name()
    assert colour(3.1, 7.5) == theme.colours().base.name()
    assert colour(2.1, 12.5) == chart.picture.blocks.fill("5", 2).name()


@pytest.mark.parametrize(
    ("times", "stations"), [([5], 1), ([0, 0], 2), ([3, 4], 5), ([0.0001], 1), ([9] * 700, 600)]
)
def test_odd_lines_are_drawn_on_every_page(harness, times, stations):
    harness.open(running_today(make_line(times), [1] * len(times)), stations=stations)
    harness.document.set_parameters(replace(harness.document.parameters, time_limit=0.1))
    harness.balance()
    harness.document.select(["1"])
    for index in range(harness.pane.tabs.count()):
        harness.pane.tabs.setCurrentIndex(index)
        harness.grab()
    assert (
        harness.table.rows.rowCount() == len(harness.pane.gain.loads.balance.stations) == stations
    )


def test_a_conflict_is_listed_and_its_pins_can_be_lifted(harness, qtbot):
    harness.open(changed(CHAIN, allowed_stations={"2": (1,)}))
    harness.document.set_pins("", {"1": 3, "6": 3})
    harness.balance()
    page, conflict = harness.pane.stations, harness.pane.on_screen.unanswered.conflict
    assert harness.headline == "No balance is possible"
    assert page.reason.isVisible() and conflict
    said = as_seen(page.reason.label.text())
    assert all(sentence[1:] in said for sentence in conflict)
    assert "Task 2 must be at station 1" in said
    qtbot.mouseClick(page.select_button, LEFT)
    assert set(harness.document.selection) == {"1", "2"}
    qtbot.mouseClick(page.unpin_button, LEFT)
    assert [row.allowed_stations for row in harness.document.draft.rows] == ["", "1"] + [""] * 4
    assert harness.document.options.pins == (("6", 3),)
    assert not page.reason.isVisible()


@pytest.mark.parametrize("how", ["button", "question"])
def test_none_found_is_not_called_impossible_and_keeps_the_earlier_balance(
    harness, monkeypatch, how
):
    harness.balance()
    nothing = replace(harness.document.result, status=Status.TIME_LIMIT, balance=None)
    monkeypatch.setattr(solver_thread, "solve", lambda *_, **__: nothing)
    harness.balance()
    assert harness.headline == "No balance was found in the time"
    assert harness.pane.summary.cycle_time.text == "–"
    assert "may still exist" in harness.pane.stations.reason.label.text()
    if how == "button":
        harness.pane.stations.back_button.click()
    else:
        harness.bar.stations.setValue(4)
        harness.bar.stations.setValue(3)
    assert harness.headline == "Proven best"
    assert harness.chart.isVisible()


@pytest.mark.parametrize("name", ["chart", "table"])
def test_the_keyboards_focus_shows(harness, qtbot, name):
    harness.balance()
    view = getattr(harness, name)
    ring = view.findChild(FocusRing)
    view.setFocus(Qt.FocusReason.TabFocusReason)
    assert ring.isVisible()
    harness.bar.takt.setFocus()
    qtbot.mouseClick(view.viewport(), LEFT, pos=harness.task_point(view, "4"))
    assert view.hasFocus() and not ring.isVisible()


@pytest.mark.parametrize("width", [480, 580, 770])
def test_no_text_is_cut_in_a_small_pane_with_long_words(qtbot, document_of, width):
    language.apply(PSEUDO)
    try:
        document = document_of(running_today(CHAIN, (1, 1, 1, 2, 2, 3)))
        document.change("", takt=Decimal(20))
        pane = ResultsPane(document, Runner(document, document))
        qtbot.addWidget(pane)
        pane.resize(width, 370)
        pane.show()
        for index in range(pane.tabs.count()):
            pane.tabs.setCurrentIndex(index)
            qtbot.wait(1)
            assert pane.size().toTuple() == (width, 370)
            for part in pane.findChildren(QWidget):
                is_line = isinstance(part, QLabel) and not part.wordWrap()
                if part.isVisible() and (is_line or isinstance(part, Tile | QPushButton)):
                    assert part.width() >= part.sizeHint().width(), part
        assert pane.tabs.tabBar().width() >= pane.tabs.tabBar().sizeHint().width()
        assert pane.summary.efficiency.isVisible()
    finally:
        language.apply(languages.language("en"))


def test_a_proof_is_not_offered_as_the_answer_to_another_question(harness):
    harness.balance()
    harness.bar.stations.setValue(4)
    assert harness.headline == "The question has changed"
    assert "No balance on 3 stations" in harness.details
    harness.bar.stations.setValue(3)
    assert harness.headline == "Proven best"


def test_rows_are_as_high_as_their_chips_at_every_width(harness, qtbot):
    show(harness, at(make_line([1] * 120), [1] * 100 + [2] * 20))
    for width in (700, 1300, 900):
        harness.resize(width, 600)
        qtbot.wait(20)
        lowest = harness.table.chips(0)[-1][1].bottom() - harness.table.rowViewportPosition(0)
        assert 0 < harness.table.rowHeight(0) - lowest < 8


def test_a_loop_is_one_problem(harness):
    harness.document.set_cells("", {("1", Column.PREDECESSORS): "3", ("6", Column.TIME): "x"})
    harness.balance()
    assert "There are 2 problems in all" in harness.details
