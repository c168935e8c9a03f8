"""Adds the scenarios' page to the results, and connects it to Export and Print."""

from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QTabWidget

from gui.files.exports import Exports
from gui.scenarios.page import ScenariosPage
from gui.solving.runner import Runner
from gui.state.document import Document
from gui.widgets.actions import action


class ScenariosTab(QObject):
    """Owns the tab and its actions, which stay hidden until a scenario is kept."""

    def __init__(
        self, document: Document, runner: Runner, tabs: QTabWidget, exports: Exports
    ) -> None:
        super().__init__(tabs)
        self._document, self._runner, self._tabs = document, runner, tabs
        self.page = ScenariosPage(document, runner)
        tabs.addTab(self.page, self.tr("Scenarios"))
        add, tip = partial(action, self), self.tr("Keep this balance, to compare it with others")
        self.keep = add(self.tr("&Keep as scenario"), self._keep, "F8", tip=tip)
        self.balance_again = add(self.tr("Balance all again"), self._balance_again)
        exports.comparisons[self.page] = self.page.whole_comparison
        self.page.pdf_requested.connect(exports.pdf.trigger)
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
        can_search = has_any and is_idle and self.page.commands.to_balance_again()
        self.balance_again.setEnabled(bool(can_search))
        self.balance_again.setVisible(has_any)
        self.keep.setEnabled(is_idle and document.balance is not None)
        self.keep.setVisible(document.balance is not None)

    def _show_first_tab(self) -> None:
        self._tabs.setCurrentIndex(0)

    def _keep(self) -> None:
        self._document.keep()
        self._tabs.setCurrentWidget(self.page)
        self.page.select(len(self._document.kept) - 1)

    def _balance_again(self) -> None:
        self._tabs.setCurrentWidget(self.page)
        self.page.commands.balance_again()
