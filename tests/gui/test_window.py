"""The whole way through the real window, with the real solver."""

import csv
from collections import Counter
from dataclasses import replace
from decimal import Decimal

import pytest
from PySide6.QtCore import QEvent, QPoint, QRect, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QLineEdit, QMenu, QWidget

import resources
from core import Balance, Goal, Method, Parameters, Status
from core.basics.message import ENGLISH
from core.basics.task import Column
from core.model.draft import Draft
from gui.files.files import FIRST_EXAMPLE, REBALANCING_EXAMPLE
from gui.shell import language
from gui.widgets import theme
from tests.gui.harness import point_at
from tests.gui.user import SOLVE_MS
from tests.lines import make_line
from tests.pseudo import PSEUDO

LEFT = Qt.MouseButton.LeftButton
# 1366 × 768 at 150 %, less the task bar and the title bar.
SMALLEST_SCREEN = (910, 441)


def export(user, entry, path):
    user.choose("File", "Export", "CSV format", "Commas")
    user.will_choose(path)
    user.choose("File", "Export", entry)
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def start_endless_run(user):
    """Even times cannot fill 40 stations to an odd cycle time, and this method proves nothing."""
    times = [2 * (i * i * 7919 % 4999 + 3000) for i in range(150)]
    document = user.document
    document.edit("Paste", Draft.of(make_line([*times, 1])))
    document.set_goal(Goal(stations=40))
    endless = {"method": Method.FILTER_AND_FAN, "starts": 1_000_000, "time_limit": 600}
    document.set_parameters(replace(document.parameters, threads=1, **endless))
    with user.qtbot.waitSignal(user.window.runner.progressed, timeout=SOLVE_MS):
        user.press("F5")


def test_edit_balance_export_and_close(user, tmp_path):
    user.type("Cut\t30\t\tDrill\t20,5\t1\tWeld\t25\t1\tPack\t99\t2 3\n")
    user.window.goal_bar.stations.setValue(2)
    user.click_cell(3, Column.TIME)
    user.type("24")
    assert user.balance().cycle_time == Decimal("50.5")
    assert user.document.result.optimal
    rows = export(user, "Balance as CSV", tmp_path / "balance.csv")
    stations = {row["name"]: row["proposed_station"] for row in rows}
    assert stations == {"Cut": "1", "Drill": "1", "Weld": "2", "Pack": "2"}
    user.will_answer("Don't save")
    user.press("Ctrl+Q")
    assert not user.window.isVisible()


def test_stop_keeps_the_best_balance_and_it_exports(user, tmp_path):
    start_endless_run(user)
    user.qtbot.waitUntil(lambda: user.window.results.on_screen.balance is not None)
    user.press("Esc")
    user.wait_for_solver()
    assert user.document.result.status is Status.STOPPED
    assert not user.document.balance.violations
    assert len(export(user, "Balance as CSV", tmp_path / "balance.csv")) == 151


def test_closing_in_mid_run_can_be_called_off_and_otherwise_ends_the_run(user):
    start_endless_run(user)
    user.will_answer("Cancel", "Don't save")
    assert not user.window.close()
    assert user.window.runner.is_running
    assert user.window.close()
    assert not user.window.runner.is_running


def test_balance_leads_to_the_cell_that_is_wrong(user):
    user.load("1||5", "2||five|1")
    user.press("Ctrl+2", "F5")
    assert not user.window.runner.is_running
    assert user.table.hasFocus()
    assert (user.table.currentIndex().row(), user.table.currentIndex().column()) == (1, 2)


def test_rebalancing_with_a_pin_and_three_moves(user, tmp_path):
    user.choose("File", "Open example", "Heat pump")
    document, today = user.document, Balance.today(user.document.line)
    user.click_cell(document.line.index["150"], Column.NAME)
    user.press("Ctrl+K")
    assert document.options.pins == (("150", 4),)
    user.window.goal_bar.max_moves.setFocus()
    user.press("Ctrl+A")
    user.type("3")
    found = user.balance()
    assert document.goal.max_moves == 3
    assert (found.station_of["150"], found.violations) == (4, ())
    assert 0 < len(found.moves) <= 3
    assert found.cycle_time < today.cycle_time

    results = user.window.results
    results.tabs.setCurrentWidget(results.stations)
    QApplication.processEvents()
    chart = results.stations.chart
    start, end = point_at(chart, 1, 14), point_at(chart, 3, 14)
    QTest.mousePress(chart.viewport(), LEFT, pos=start)
    QTest.mouseMove(chart.viewport(), end)
    QTest.mouseRelease(chart.viewport(), LEFT, pos=end)
    assert document.balance.station_of["10"] == 3
    assert document.balance.violations
    user.press("Ctrl+Z")
    assert document.balance is found

    rows = export(user, "Moves as CSV", tmp_path / "moves.csv")
    assert {move.task.id for move in found.moves} <= {row["id"] for row in rows}


def test_the_examples_are_sound_and_show_what_they_are_for(user):
    user.window.files.open_example(FIRST_EXAMPLE)
    assert user.balance().efficiency > 0.95
    assert not user.window.isWindowModified()
    user.window.files.open_example(REBALANCING_EXAMPLE)
    assert user.table.used_columns >= {
        Column.CURRENT_STATION,
        Column.TOGETHER_WITH,
        Column.APART_FROM,
    }
    today = Balance.today(user.document.line)
    assert user.balance().cycle_time <= user.document.takt < today.cycle_time


@pytest.fixture(params=[ENGLISH, PSEUDO], ids=["English", "a third longer"])
def speaking(request):
    language.apply(request.param)
    yield
    language.apply(ENGLISH)


def test_everything_fits_the_smallest_screen(speaking, user):
    window = user.window
    window.resize(*SMALLEST_SCREEN)
    window.files.open_example(REBALANCING_EXAMPLE)
    user.balance()
    user.press("F8")
    user.document.set_cells("Spoil", {(i, Column.TIME): "x" * 300 for i in user.cells("id")})
    window.notice.tell("Read.", ["A long note. " * 50], "Read it differently…", print)
    user.press("Ctrl+F")
    for tabs in (window.editor.tabs, window.results.tabs):
        for tab in filter(tabs.isTabVisible, range(tabs.count())):
            tabs.setCurrentIndex(tab)
            # Layouts settle one level at a time.
            for _ in range(4):
                QApplication.processEvents()
            assert window.size().toTuple() == SMALLEST_SCREEN
            for control in (*window.findChildren(QAbstractButton), *window.findChildren(QComboBox)):
                place = QRect(control.mapTo(window, QPoint()), control.size())
                assert not control.isVisible() or window.rect().contains(place)
            for whole in (window.goal_bar, window.goal_bar.question, window.menuBar().buttons):
                assert whole.width() >= whole.sizeHint().width()


def test_no_two_menu_entries_share_a_shortcut_or_a_letter(user):
    menus = user.window.findChildren(QMenu)
    actions = {action for menu in menus for action in menu.actions()}
    actions = {a for a in actions if a.shortcutContext() != Qt.ShortcutContext.WidgetShortcut}
    keys = Counter(key.toString() for action in actions for key in action.shortcuts())
    assert keys["Ctrl+S"] == 1
    assert [key for key, count in keys.items() if count > 1] == []
    for menu in (user.window.menuBar(), *menus):
        texts = [action.text().lower() for action in menu.actions()]
        letters = [text[text.index("&") + 1] for text in texts if "&" in text]
        assert len(letters) == len(set(letters)), texts


def test_f6_goes_round_the_parts_of_the_window(user):
    window = user.window
    window.files.open_example()
    for part in (window.results, window.goal_bar, window.editor):
        user.press("F6")
        assert part.isAncestorOf(QApplication.focusWidget())


def test_the_guide_opens_with_its_pictures(user):
    user.press("F1")
    guide = user.window.guide
    assert guide.isVisible()
    assert guide.sections.count() > 4
    markdown = resources.path("guide/guide.md").read_text("utf-8")
    pictures = [line.partition("](")[2][:-1] for line in markdown.split("\n") if line[:2] == "!["]
    assert sorted(pictures) == sorted(p.name for p in resources.path("guide").glob("*.png"))
    guide.sections.setCurrentRow(3)
    assert guide.browser.verticalScrollBar().value() > 0


@pytest.mark.parametrize("colours", [theme.LIGHT, theme.DARK])
def test_text_colours_are_readable(colours):
    def luminance(colour):
        parts = (((c + 0.055) / 1.055) ** 2.4 for c in colour.getRgbF()[:3])
        return sum(c * w for c, w in zip(parts, (0.2126, 0.7152, 0.0722), strict=True)) + 0.05

    def contrast(a, b):
        return max(luminance(a) / luminance(b), luminance(b) / luminance(a))

    for name in ("text", "muted", "accent", "error", "warning", "success"):
        for ground in (colours.base, colours.window):
            assert contrast(getattr(colours, name), ground) >= 4.5
    for fill in map(theme.station_colour, range(1, 13)):
        assert contrast(theme.text_on(fill), fill) >= 4.4


def test_a_change_of_theme_reaches_every_widget(user):
    user.window.notice.tell("Read.")
    user.choose("View", "Theme", "Dark")
    QApplication.processEvents()
    for widget in user.window.findChildren(QWidget):
        if widget.isVisible() and widget.isEnabled():
            assert widget.palette().windowText().color() != theme.LIGHT.text, widget


def test_the_status_bar_forgets_the_search_of_another_line(user):
    user.load("A||5")
    user.balance()
    assert "The search took" in user.window.statusBar().currentMessage()
    user.load("B||6")
    assert user.window.statusBar().currentMessage() == ""


def test_the_steps_of_a_spin_box_are_one_undo_step_also_from_within_it(user):
    user.load("A||5")
    user.window.goal_bar.stations.setFocus()
    user.press("Up", "Up", "Up")
    assert user.document.goal == Goal(stations=7)
    user.press("Ctrl+Z")
    assert user.window.goal_bar.stations.value() == user.document.goal.stations == 4
    user.press("Ctrl+Y")
    assert user.document.goal == Goal(stations=7)


@pytest.mark.parametrize("command", ["New", "Open"])
def test_the_next_line_inherits_only_the_time_limit(user, tmp_path, command):
    parameters = Parameters(method=Method.FILTER_AND_FAN, time_limit=3, seed=5, width=7)
    user.document.change("Ask", goal=Goal(stations=26), parameters=parameters)
    (path := tmp_path / "next.csv").write_text("id,time,predecessors\n1,5,\n2,6,1\n")
    user.will_choose(path)
    user.choose("File", command)
    assert len(user.cells("id")) == (2 if command == "Open" else 0)
    assert user.document.parameters == Parameters(time_limit=3)
    assert user.document.goal == Goal(stations=4)


def test_a_field_leaves_the_windows_shortcuts_alone(user):
    class Field(QLineEdit):
        def event(self, event):
            """Claim every key, as a field on X11 claims some."""
            if event.type() == QEvent.Type.ShortcutOverride:
                event.accept()
                return True
            return super().event(event)

    pressed = []
    for entry in user.window.findChildren(QAction):
        if entry.shortcut() in (QKeySequence("Ctrl+E"), QKeySequence("Ctrl+Z")):
            entry.triggered.disconnect()
            entry.triggered.connect(
                lambda _=False, e=entry: pressed.append(e.shortcut().toString())
            )
            entry.setEnabled(True)
    (field := Field(user.window)).show()
    field.setFocus()
    user.press("Ctrl+Z", "Ctrl+E")
    assert pressed == ["Ctrl+E"]
