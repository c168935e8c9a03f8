"""Builds the main window."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QMimeData, QSettings, QSize, Qt, QTimer
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent, QResizeEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QSplitter, QVBoxLayout, QWidget

from gui.editor.pane import EditorPane
from gui.editor.totals import Totals
from gui.files.exports import Exports
from gui.files.files import Files
from gui.files.recovery import Recovery
from gui.results.pane import ResultsPane
from gui.shell.help import Guide
from gui.shell.menus import MenuBar
from gui.shell.scenarios_tab import ScenariosTab
from gui.shell.shortcuts import ShortcutFilter
from gui.solving.goal_bar import GoalBar
from gui.solving.offer_bar import OfferBar
from gui.solving.runner import Runner
from gui.state.document import Document
from gui.widgets.actions import action
from gui.widgets.notice import Notice

_FIRST_SIZE = QSize(1320, 800)
_LOWEST_PANES = 260
_STATUS_MS = 8000


class MainWindow(QMainWindow):
    """Lays out the panes. They share their state through the document."""

    def __init__(self) -> None:
        super().__init__()
        self.document = Document(parent=self)
        self.runner = Runner(self.document, self)
        self.goal_bar = GoalBar(self.document, self.runner)
        self.notice = Notice(self, is_strip=True)
        self.editor = EditorPane(self.document, self.notice, self)
        self.results = ResultsPane(self.document, self.runner)
        self.totals = Totals(self.document)
        self.files = Files(self.document, self.notice, self)
        self.exports = Exports(self.document, self.files, self.results, self)
        self.scenarios = ScenariosTab(self.document, self.runner, self.results.tabs, self.exports)
        self.offers = OfferBar(self.document, self.runner, self)
        self.recovery = Recovery(self.files, self.editor.table, self)
        self.guide: Guide | None = None
        self._is_discarding = False
        self.only_results = self._whole_window_action(self.tr("Only the &balance"), "F11")
        self.only_editor = self._whole_window_action(self.tr("Only the t&asks"), "F12")
        self._lay_out()
        self._add_menus()
        ShortcutFilter(self)
        self.setAcceptDrops(True)
        self._restore_layout()
        self._show_title()
        self.editor.table.setFocus()
        self.files.changed.connect(self._show_title)
        self.runner.status.connect(self.statusBar().showMessage)
        self.offers.options_proposed.connect(self.goal_bar.open_options)
        self.offers.calculator_requested.connect(self.goal_bar.calculate_takt)
        self.goal_bar.team_wanted.connect(self.editor.show_team)
        self.editor.team.file_wanted.connect(self.files.read_team)
        self.editor.wanted.connect(partial(self.only_results.setChecked, False))
        for signal in (self.runner.started, self.runner.failed, self.results.tabs.currentChanged):
            signal.connect(self._reveal_results)
        for pane, entry in (self.results, self.only_results), (self.editor, self.only_editor):
            pane.tabs.tabBarDoubleClicked.connect(entry.toggle)
        page = self.scenarios.page
        on_screen = self.results.on_screen
        on_screen.changed.connect(lambda: page.colour_by(on_screen.colour_by))
        for part in (self.files, self.exports, self.recovery, self.editor.commands, page):
            part.remarked.connect(self._show_status)

    def show_guide(self) -> None:
        self.guide = self.guide or Guide(self)
        self.guide.show()
        self.guide.activateWindow()

    def focus_next_pane(self) -> None:
        """Move the focus to the next pane. Tab cannot do this, as it stays within a table."""
        self.document.commit_edits()
        focus = QApplication.focusWidget()
        parts = (
            self.goal_bar,
            self.editor.tabs.currentWidget(),
            self.editor.problems,
            self.results,
            self.offers,
        )
        panes = [part for part in parts if part.isVisible()]
        at = next((i for i, pane in enumerate(panes) if focus and pane.isAncestorOf(focus)), -1)
        pane = panes[(at + 1) % len(panes)]
        stops = (
            widget
            for widget in pane.findChildren(QWidget)
            if widget.isVisible()
            and widget.isEnabled()
            and widget.focusPolicy().value & Qt.FocusPolicy.TabFocus.value
        )
        (pane.focusProxy() or next(stops, pane)).setFocus(Qt.FocusReason.TabFocusReason)

    def discard_and_close(self) -> None:
        """Close without asking about unsaved work."""
        self._is_discarding = True
        self.close()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        # A low window shows fewer offers.
        self.offers.refresh()

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._is_discarding and not self.files.may_discard():
            event.ignore()
            return
        self._is_discarding = True
        self.runner.shutdown()
        self.recovery.close()
        if self.guide:
            self.guide.close()
        settings = QSettings()
        settings.setValue("window/geometry", self.saveGeometry())
        settings.setValue("window/splitter", self.splitter.saveState())
        event.accept()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _dropped_file(event.mimeData()):
            self._accept_as_copy(event)

    def dropEvent(self, event: QDropEvent) -> None:
        if path := _dropped_file(event.mimeData()):
            self._accept_as_copy(event)
            # Opening is deferred, since the source of the drag is blocked until this returns.
            QTimer.singleShot(0, self, lambda: self.files.open(path))

    def _accept_as_copy(self, event: QDropEvent) -> None:
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()

    def _whole_window_action(self, text: str, key: str) -> QAction:
        entry = QAction(text, self, checkable=True)
        entry.setShortcut(key)
        entry.toggled.connect(partial(self._give_whole_window, entry))
        return entry

    def _give_whole_window(self, entry: QAction, is_whole: bool) -> None:
        own, other, rival = (
            (self.results, self.editor, self.only_editor)
            if entry is self.only_results
            else (self.editor, self.results, self.only_results)
        )
        if is_whole:
            self.document.commit_edits()
            rival.setChecked(False)
            own.tabs.currentWidget().setFocus()
            text = self.tr("Press {0} again to see both the tasks and the balance.")
            self._show_status(text.format(entry.shortcut().toString()))
        else:
            self.statusBar().clearMessage()
        other.setVisible(not is_whole)

    def _reveal_results(self) -> None:
        self.only_editor.setChecked(False)

    def _lay_out(self) -> None:
        self.splitter = QSplitter(childrenCollapsible=False, handleWidth=6)
        self.splitter.addWidget(self.editor)
        self.splitter.addWidget(self.results)
        # The panes may shrink, so that a new notice cannot push the window off a small screen.
        self.splitter.setMinimumHeight(_LOWEST_PANES)
        centre = QWidget()
        layout = QVBoxLayout(centre)
        layout.setContentsMargins(6, 0, 6, 0)
        layout.setSpacing(3)
        layout.addWidget(self.goal_bar)
        layout.addWidget(self.notice)
        layout.addWidget(self.splitter, 1)
        layout.addWidget(self.offers)
        self.setCentralWidget(centre)
        self.statusBar().setSizeGripEnabled(False)
        self.statusBar().addPermanentWidget(self.totals)

    def _add_menus(self) -> None:
        menus = MenuBar(
            self,
            self.files,
            self.exports,
            self.editor,
            self.scenarios,
            balance=[*self.results.menu_actions(), None, self.goal_bar.line_options],
            view=[
                self.only_results,
                self.only_editor,
                action(self, self.tr("&Next part of the window"), self.focus_next_pane, "F6"),
            ],
            guide=action(self, self.tr("&User guide"), self.show_guide, "F1"),
        )
        self.setMenuBar(menus)

    def _restore_layout(self) -> None:
        geometry, split = (QSettings().value(f"window/{key}") for key in ("geometry", "splitter"))
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            room = self.screen().availableGeometry().size() - QSize(20, 50)
            self.resize(_FIRST_SIZE.boundedTo(room))
            if self.size() != _FIRST_SIZE:
                self.setWindowState(Qt.WindowState.WindowMaximized)
        if not (isinstance(split, QByteArray) and self.splitter.restoreState(split)):
            self.splitter.setSizes([4300, 5700])

    def _show_title(self) -> None:
        # Qt puts its mark of unsaved work at [*], and reads a doubled one as plain text.
        self.setWindowTitle(f"{self.files.origin.title.replace('[*]', '[*][*]')}[*] – Evenline")
        self.setWindowModified(self.files.is_modified)

    def _show_status(self, text: str) -> None:
        self.statusBar().showMessage(text, _STATUS_MS)


def _dropped_file(data: QMimeData) -> Path | None:
    return next((Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()), None)
