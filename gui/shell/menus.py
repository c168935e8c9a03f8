"""Builds the menu bar."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QEvent, QSettings
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QMenu, QMenuBar, QWidget

from gui.editor.pane import EditorPane
from gui.files.exports import Exports
from gui.files.files import FIRST_EXAMPLE, REBALANCING_EXAMPLE, Files
from gui.files.recent import RecentMenu
from gui.shell.help import QuickStart
from gui.shell.language import LanguageMenu
from gui.shell.scenarios_tab import ScenariosTab
from gui.widgets import theme
from gui.widgets.actions import action, fill
from gui.widgets.tool_bar import ToolBar

Entries = Sequence[QAction | QMenu | None]

_THEME_KEY = "window/theme"


def chosen_theme() -> theme.ThemeChoice:
    stored = QSettings().value(_THEME_KEY)
    return next(
        (choice for choice in theme.ThemeChoice if choice == stored), theme.ThemeChoice.SYSTEM
    )


class MenuBar(QMenuBar):
    """Arranges the actions of all parts in menus, with a few buttons in its corner."""

    def __init__(
        self,
        window: QWidget,
        files: Files,
        exports: Exports,
        editor: EditorPane,
        scenarios: ScenariosTab,
        *,
        balance: Entries,
        view: Entries,
        guide: QAction,
    ) -> None:
        super().__init__(window)
        self._files, self._exports, self._editor = files, exports, editor
        self._print = exports.print
        quick_start = action(self, self.tr("&Quick start"), lambda: QuickStart(window).show())
        for title, entries in (
            (self.tr("&File"), self._file_entries()),
            (self.tr("&Edit"), editor.edit_entries()),
            (self.tr("&Balance"), [*balance, scenarios.keep, scenarios.balance_again]),
            (
                self.tr("&View"),
                [*editor.view_entries(), None, *view, self._themes(), LanguageMenu(self)],
            ),
            (
                self.tr("&Help"),
                [quick_start, guide, action(self, self.tr("&About Evenline"), self._about)],
            ),
        ):
            self.addMenu(fill(QMenu(title, self), entries))
        # These buttons use the menu bar's spare room, which saves a row on a small screen.
        self.buttons = ToolBar(self)
        self.buttons.add(scenarios.keep)
        self.buttons.add_menu(exports.menu, self.tr("Write an Excel workbook, a PDF or CSV"))
        self.buttons.add(self._print)
        self.setCornerWidget(self.buttons)

    def event(self, event: QEvent) -> bool:
        """Lay out the corner again when a button's text changes, which Qt does not do."""
        if event.type() == QEvent.Type.LayoutRequest:
            self.setCornerWidget(self.cornerWidget())
        return super().event(event)

    def _file_entries(self) -> list[QAction | QMenu | None]:
        tr, files, exports = self.tr, self._files, self._exports
        recent = RecentMenu(self)
        recent.chosen.connect(files.open)
        examples = {
            FIRST_EXAMPLE: tr("&Cargo bike: a new line"),
            REBALANCING_EXAMPLE: tr("&Heat pump: a running line, with restrictions"),
            "work-shorts": tr("&Work shorts: a sewing line, with a team and a stock of machines"),
            "lawn-mowers": tr("&Lawn mowers: three models on one line"),
        }
        example_menu = fill(
            QMenu(tr("Open e&xample"), self),
            (action(self, text, partial(files.open_example, k)) for k, text in examples.items()),
        )
        self._reread = action(self, tr("Read this file &differently…"), files.reread)
        self._update = action(self, tr("&Update from workbook…"), files.update)
        files.changed.connect(self._enable)
        self._enable()
        return [
            action(self, tr("&New"), self._new, "Ctrl+N"),
            action(self, tr("&Open…"), files.choose, "Ctrl+O"),
            *(recent, example_menu, self._update, self._reread, None),
            action(self, tr("&Save"), files.save, "Ctrl+S"),
            action(self, tr("Save &as…"), files.save_as, "Ctrl+Shift+S"),
            *(None, exports.menu, self._print, None),
            action(self, tr("&Quit"), self.window().close, "Ctrl+Q"),
        ]

    def _themes(self) -> QMenu:
        menu = QMenu(self.tr("T&heme"), self)
        group = QActionGroup(menu)
        for choice, text in (
            (theme.ThemeChoice.SYSTEM, self.tr("As the &system")),
            (theme.ThemeChoice.LIGHT, self.tr("&Light")),
            (theme.ThemeChoice.DARK, self.tr("&Dark")),
        ):
            entry = action(group, text, partial(self._choose_theme, choice))
            entry.setCheckable(True)
            entry.setChecked(choice is chosen_theme())
            menu.addAction(entry)
        return menu

    def _choose_theme(self, choice: theme.ThemeChoice) -> None:
        QSettings().setValue(_THEME_KEY, choice.value)
        theme.apply(choice)

    def _enable(self) -> None:
        self._reread.setEnabled(self._files.can_reread)
        self._update.setEnabled(bool(self._files.project.draft.rows))

    def _new(self) -> None:
        self._files.new()
        self._editor.show_tasks()

    def _about(self) -> None:
        from gui.shell.about import show_about

        show_about(self.window())
