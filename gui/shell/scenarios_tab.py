"""Adds the scenarios' page to the results, and connects it to Export and Print."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QTabWidget

from core.model.comparison import Comparison
from gui.files.exports import Exports
from gui.scenarios.page import ScenariosPage
from gui.solving.runner import Runner
from gui.state.document import Document
from gui.widgets import prompts
from gui.widgets.actions import action


class ScenariosTab(QObject):
    """Owns the tab and its actions, which stay hidden until a scenario is kept."""

    def __init__(
        self, document: Document, runner: Runner, tabs: QTabWidget, exports: Exports
    ) -> None:
        super().__init__(tabs)
        self._document, self._runner, self._tabs, self._exports = document, runner, tabs, exports
        self.page = ScenariosPage(document, runner)
        tabs.addTab(self.page, self.tr("Scenarios"))
        add, tip = partial(action, self), self.tr("Keep this balance, to compare it with others")
        self.keep = add(self.tr("&Keep as scenario"), self._keep, "F8", tip=tip)
        self.balance_again = add(self.tr("Balance all again"), self._balance_again)
        self.print = add(self.tr("&Print…"), self._print, "Ctrl+P")
        self._export_entries = [
            add(self.tr("&Comparison as an Excel workbook…"), self._workbook),
            add(self.tr("C&omparison as PDF…"), self._pdf),
        ]
        separator = exports.menu.insertSeparator(exports.menu.actions()[0])
        exports.menu.insertActions(separator, self._export_entries)
        self.page.opened.connect(self._show_first_tab)
        for signal in (document.changed, runner.state_changed, tabs.currentChanged):
            signal.connect(self._refresh)
        self._refresh()

    @property
    def _is_in_front(self) -> bool:
        return self._tabs.currentWidget() is self.page

    def _refresh(self) -> None:
        document, is_idle = self._document, not self._runner.is_running
        has_any = bool(document.kept)
        if self._is_in_front and not has_any:
            self._show_first_tab()
        if self._tabs.isTabVisible(index := self._tabs.indexOf(self.page)) != has_any:
            self._tabs.setTabVisible(index, has_any)
        for entry in (*self._export_entries, self.balance_again):
            entry.setVisible(has_any)
        can_search = has_any and is_idle and self.page.commands.to_balance_again()
        self.balance_again.setEnabled(bool(can_search))
        self.keep.setEnabled(is_idle and document.balance is not None)
        self.keep.setVisible(document.balance is not None)
        self.print.setEnabled(self._is_in_front or document.balance is not None)
        # The button prints whichever page is in front.
        self.print.setIconText(
            self.tr("Print comparison") if self._is_in_front else self.tr("Print")
        )

    def _show_first_tab(self) -> None:
        self._tabs.setCurrentIndex(0)

    def _keep(self) -> None:
        self._document.keep()
        self._tabs.setCurrentWidget(self.page)
        self.page.select(len(self._document.kept) - 1)

    def _balance_again(self) -> None:
        self._tabs.setCurrentWidget(self.page)
        self.page.commands.balance_again()

    def _print(self) -> None:
        if self._is_in_front:
            self._export(self._exports.print_comparison)
        else:
            self._exports.print.trigger()

    def _workbook(self) -> None:
        self._export(self._exports.comparison_xlsx)

    def _pdf(self) -> None:
        self._export(self._exports.comparison_pdf)

    def _export(self, write: Callable[[Comparison], object]) -> None:
        self._document.commit_edits()
        if (comparison := self.page.comparison()).entries:
            write(comparison)
        else:
            prompts.inform(self.page, self.tr("Tick the scenarios that you want to compare."))
