"""Builds the right side of the window: the summary, and the result tabs under it."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QContextMenuEvent, QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QMenu, QTabWidget, QToolButton, QVBoxLayout, QWidget

from gui.charts.load_chart import LoadChart
from gui.charts.plot import Plot
from gui.results.actions import BalanceActions
from gui.results.hand_edits import HandEdits
from gui.results.on_screen import BalanceOnScreen
from gui.results.output.page import OutputPage
from gui.results.pages.base import Parts
from gui.results.pages.gain import GainPage
from gui.results.pages.stations import StationsPage
from gui.results.pages.sweep import SweepPage
from gui.results.pages.today import ComparePage
from gui.results.pages.u_plan import UPage
from gui.results.pages.what_if import WhatIfPage
from gui.results.summary import Summary
from gui.results.table import ResultTable
from gui.results.tray import Tray
from gui.results.view_menus import BarsMenu, ColourMenu
from gui.solving.runner import Runner
from gui.solving.solver_thread import Job, Request
from gui.state.document import Document
from gui.widgets import theme
from gui.widgets.fitting import width_of
from gui.widgets.icons import icon

# A page lower than so many times the font's size has room for the chart or the table, not both.
_ROOM_FOR_BOTH = 24


class ResultsPane(QWidget):
    def __init__(self, document: Document, runner: Runner, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self.on_screen = on_screen = BalanceOnScreen(document, runner, self)
        edits = HandEdits(on_screen)
        self.commands = BalanceActions(
            on_screen, edits, (self._sweep_stations, self._sweep_moves), self
        )
        self.summary = Summary(on_screen)
        self.tray = Tray(on_screen, edits, self.commands.place_new)
        self.stations = StationsPage(on_screen, edits)
        self.u_plan = UPage(on_screen, edits)
        self.compare = ComparePage(on_screen, edits, self.commands.make_today)
        self.gain = GainPage(on_screen, edits)
        self.what_if = WhatIfPage(on_screen, edits)
        self.output = OutputPage(on_screen, edits)
        self.tabs = QTabWidget()
        # Each tab has a title, and a short one for a narrow pane.
        self._titles = {
            self.stations: (self.tr("Stations"), self.tr("Stations")),
            self.u_plan: (self.tr("Plan of the U"), "U"),
            self.compare: (self.tr("Today and proposed"), self.tr("Today")),
            self.gain: (self.tr("Gain per move"), self.tr("Gain")),
            self.what_if: (self.tr("What if?"), self.tr("What if?")),
            self.output: (self.tr("Output to expect"), self.tr("Output")),
        }
        for page, (title, _) in self._titles.items():
            self.tabs.setTabToolTip(self.tabs.addTab(page, title), title)
        self.bars, self.colours = BarsMenu(on_screen, self), ColourMenu(on_screen, self)
        self.as_table = QAction(self.tr("Table"), self, checkable=True, visible=False)
        self.as_table.setToolTip(self.tr("Show the table in place of the chart"))
        self.as_table.toggled.connect(self._turn_over)
        self._buttons = self._add_corner(self.as_table, *self._view_actions())
        self.tabs.currentChanged.connect(self._choose_parts)
        theme.changed.connect(self._restyle)
        self._restyle()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(self.summary)
        layout.addWidget(self.tray)
        layout.addWidget(self.tabs, 1)
        document.line_changed.connect(self._offer_tabs)
        # The connection is queued, since the shell may first add a tab of its own.
        document.scenarios_changed.connect(self._fit_tabs, Qt.ConnectionType.QueuedConnection)
        document.replaced.connect(self._show_stations)
        runner.started.connect(self._started)
        runner.finished.connect(self._finished)
        self._offer_tabs()
        self.setFocusProxy(self.tabs)

    def menu_actions(self) -> list[QAction]:
        commands = self.commands
        runs = [commands.balance, commands.stop, commands.separator()]
        sweeps = [commands.what_if, commands.gain, commands.separator()]
        return [*runs, *sweeps, *commands.on_tasks(), *self._view_actions()]

    def context_menu(self, view: LoadChart | Plot | ResultTable) -> QMenu:
        menu = QMenu(self)
        if isinstance(view, LoadChart) or view in (self.stations.table, self.compare.moves):
            menu.addActions(self.commands.on_tasks())
            menu.addSeparator()
            menu.addActions(self._view_actions())
        for page in (self.what_if, self.gain):
            if view in (page.table, page.chart):
                menu.addAction(page.keep)
        text = self.tr("&Copy table") if isinstance(view, ResultTable) else self.tr("&Copy chart")
        menu.addAction(text).triggered.connect(view.copy)
        return menu

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.summary.fit(self.height())
        page = self.height() - self.summary.height() - self.tabs.tabBar().height()
        self.as_table.setVisible(page < _ROOM_FOR_BOTH * self.fontInfo().pixelSize())
        self._choose_parts()
        self._fit_tabs()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        by_keyboard = event.reason() == QContextMenuEvent.Reason.Keyboard
        view = self.focusWidget() if by_keyboard else self.childAt(event.pos())
        while view is not None and not isinstance(view, LoadChart | Plot | ResultTable):
            view = view.parentWidget()
        if view is not None:
            menu = self.context_menu(view)
            menu.aboutToHide.connect(menu.deleteLater)
            menu.popup(event.globalPos())

    def _restyle(self) -> None:
        self.as_table.setIcon(icon("rows"))
        self._fit_tabs()

    def _turn_over(self) -> None:
        self.on_screen.open_station(0)
        self._choose_parts()

    def _choose_parts(self) -> None:
        part = Parts.TABLE if self.as_table.isChecked() else Parts.CHART
        pages = [page for page in self._titles if page is not self.u_plan]
        for page in pages:
            page.show_parts(part if self.as_table.isVisible() else Parts.BOTH)
        self.as_table.setEnabled(self.tabs.currentWidget() in pages)

    def _view_actions(self) -> list[QAction]:
        return [self.bars.menuAction(), self.colours.menuAction()]

    def _add_corner(self, *entries: QAction) -> list[QToolButton]:
        corner, buttons = QWidget(), [QToolButton(autoRaise=True) for _ in entries]
        row = QHBoxLayout(corner)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(0)
        for button, entry in zip(buttons, entries, strict=True):
            button.setDefaultAction(entry)
            button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
            row.addWidget(button)
        self.tabs.setCornerWidget(corner)
        return buttons

    def _offer_tabs(self) -> None:
        """Hide the tabs and the buttons for which the line has no use."""
        document = self._document
        has_today = any(task.current_station is not None for task in document.checked.tasks)
        is_u = document.options.layout == "u"
        for page, is_used in (self.compare, has_today), (self.gain, has_today), (self.u_plan, is_u):
            if not is_used and self.tabs.currentWidget() is page:
                self._show_stations()
            self.tabs.setTabVisible(self.tabs.indexOf(page), is_used)
        self.bars.menuAction().setVisible(bool(document.options.mix))
        self.colours.menuAction().setVisible(bool(self.colours.columns()))
        self._fit_tabs()

    def _fit_tabs(self) -> None:
        """Shorten the titles, drop the buttons' texts, narrow the tabs, and last hide the menus.

        The Balance menu and the context menus still offer those.
        """
        for button in self._buttons:
            button.setVisible(button.defaultAction().isVisible())
        buttons, style = [each for each in self._buttons if not each.isHidden()], Qt.ToolButtonStyle
        bar, last = self.tabs.tabBar(), len(buttons) + 2
        for step in range(last + 1):
            for number, button in enumerate(reversed(buttons), 2):
                is_icon = step >= number
                button.setToolButtonStyle(
                    style.ToolButtonIconOnly if is_icon else style.ToolButtonTextOnly
                )
            for index, titles in enumerate(self._titles.values()):
                if self.tabs.tabText(index) != titles[step > 0]:
                    self.tabs.setTabText(index, titles[step > 0])
            if bar.styleSheet() != (sheet := _narrow_tabs() if step == last else ""):
                bar.setStyleSheet(sheet)
            if width_of([bar, *buttons]) <= self.width():
                return
        for button in buttons:
            button.setVisible(button.defaultAction() is self.as_table)

    def _show_stations(self) -> None:
        self.tabs.setCurrentWidget(self.stations)

    def _started(self, request: Request) -> None:
        if request.job is Job.BALANCE and isinstance(self.tabs.currentWidget(), SweepPage):
            self._show_stations()

    def _finished(self, request: Request) -> None:
        if request.job is Job.BALANCE and self.on_screen.unanswered:
            self._show_stations()

    def _sweep_stations(self) -> None:
        self.tabs.setCurrentWidget(self.what_if)
        self.what_if.start()

    def _sweep_moves(self) -> None:
        self.tabs.setCurrentWidget(self.gain)
        self.gain.start()


def _narrow_tabs() -> str:
    """Return a style sheet for tabs with little room around their titles."""
    colours = theme.colours()
    edge = theme.blend(colours.muted, colours.window, 0.45).name()
    return (
        f"QTabBar::tab {{ padding: 4px 2px; border: 1px solid {edge}; margin-right: -1px }}"
        "QTabBar::tab:last { margin-right: 0 }"
        "QTabBar::tab:!selected { margin-top: 2px }"
        f"QTabBar::tab:selected {{ background: {colours.base.name()}; border-bottom: none }}"
    )
