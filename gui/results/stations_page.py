"""The load chart over the station table; or why there is no balance."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QStackedLayout, QVBoxLayout, QWidget

from gui.results.editing import Editing
from gui.results.gestures import IN_ROWS, Gestures
from gui.results.notice import Notice
from gui.results.page import Page, split
from gui.results.shown import Shown
from gui.results.station_table import StationTable
from gui.results.wording import verdict_of


class StationsPage(Page):
    def __init__(self, shown: Shown, editing: Editing) -> None:
        super().__init__(shown, editing)
        self.chart, self.table = self.load_chart(), StationTable()
        Gestures(self.table, shown, editing, IN_ROWS)
        self.reason = Notice(as_list=True)
        self.select_button = QPushButton(self.tr("Select these tasks"))
        self.select_button.clicked.connect(self._select_conflict)
        self.unpin_button = QPushButton(self.tr("Unpin them"))
        self.unpin_button.clicked.connect(self._unpin_conflict)
        self.back_button = QPushButton(self.tr("Back to the earlier balance"))
        self.back_button.clicked.connect(shown.dismiss_unanswered)
        buttons = QHBoxLayout()
        buttons.addWidget(self.select_button)
        buttons.addWidget(self.unpin_button)
        buttons.addStretch()
        buttons.addWidget(self.back_button)
        explanation = QWidget()
        column = QVBoxLayout(explanation)
        column.setContentsMargins(16, 16, 16, 12)
        column.addWidget(self.reason, 1)
        column.addLayout(buttons)
        self._stack = QStackedLayout(self)
        self._stack.addWidget(split(Qt.Orientation.Vertical, (self.chart, 6), (self.table, 4)))
        self._stack.addWidget(explanation)

    def redraw(self) -> None:
        result, balance = self.shown.unanswered, self.shown.balance
        self._stack.setCurrentIndex(result is not None)
        if result is None:
            self.draw_loads(self.chart)
            self.table.setVisible(balance is not None)
            self.table.show_balance(balance, self.marks(balance))
            return
        verdict = verdict_of(None, result)
        if len(result.conflict) > 1:
            headline = self.tr("These cannot all hold. Change at least one:")
            details = tuple(f"• {detail}" for detail in verdict.details)
            verdict = replace(verdict, headline=headline, details=details)
        self.reason.show_verdict(verdict)
        self.back_button.setVisible(balance is not None)
        self.select_button.setVisible(bool(result.conflict_tasks))
        self.unpin_button.setVisible(bool(self.editing.pinned(result.conflict_tasks)))

    def _select_conflict(self) -> None:
        if result := self.shown.unanswered:
            self.document.select(result.conflict_tasks)

    def _unpin_conflict(self) -> None:
        if result := self.shown.unanswered:
            self.editing.unpin(result.conflict_tasks)
