"""Shows the load chart over the station table, or why there is no balance."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QHBoxLayout,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QStackedLayout,
    QVBoxLayout,
    QWidget,
)

from core.model.verdict import Tone, Verdict, conflict_verdict
from gui.results.gestures import IN_ROWS, Gestures
from gui.results.hand_edits import HandEdits
from gui.results.on_screen import BalanceOnScreen
from gui.results.pages.base import Page, remark_label, show_verdict, split
from gui.results.station_table import StationTable
from gui.state.wording import figure_text
from gui.widgets.notice import Notice


class StationsPage(Page):
    def __init__(self, on_screen: BalanceOnScreen, edits: HandEdits) -> None:
        super().__init__(on_screen, edits)
        self.chart, self.table = self.load_chart(), StationTable()
        Gestures(self.table, on_screen, edits, IN_ROWS)
        self.totals = remark_label()
        self.reason = Notice(as_list=True)
        self.select_button = QPushButton(self.tr("Select these tasks"))
        self.select_button.clicked.connect(self._select_conflict)
        self.unpin_button = QPushButton(self.tr("Unpin them"))
        self.unpin_button.clicked.connect(self._unpin_conflict)
        self.back_button = QPushButton(self.tr("Earlier balance"))
        self.back_button.clicked.connect(on_screen.dismiss_unanswered)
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
        stations = QWidget()
        column = QVBoxLayout(stations)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        both = split(Qt.Orientation.Vertical, (self.chart, 6), (self.table, 4))
        column.addWidget(both, 1)
        column.addWidget(self.totals)
        # On a very low screen the page scrolls, so that the bars keep their height.
        self.chart.setMinimumHeight(7 * self.fontMetrics().height())
        both.setMinimumHeight(12 * self.fontMetrics().height())
        both.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        area = QScrollArea(widgetResizable=True)
        area.setFrameShape(QScrollArea.Shape.NoFrame)
        area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        area.setBackgroundRole(self.backgroundRole())
        area.setWidget(stations)
        self._stack = QStackedLayout(self)
        self._stack.addWidget(area)
        self._stack.addWidget(explanation)

    def redraw(self) -> None:
        result, balance = self.on_screen.unanswered, self.on_screen.balance
        self._stack.setCurrentIndex(result is not None)
        if result is None:
            self.draw(self.chart, self.tr("Station loads"))
            self.table.setVisible(balance is not None)
            self.table.show_blocks(self.chart.picture.blocks if self.chart.picture else None)
            self.totals.setText(" · ".join(map(figure_text, balance.totals if balance else ())))
            self.totals.setVisible(bool(self.totals.text()))
            return
        verdict = conflict_verdict(result, self.document.line)
        if remedies := [remedy.text for remedy in self.on_screen.runner.alternatives.remedies]:
            details = (*remedies[1:], "", verdict.headline, *verdict.details)
            verdict = Verdict(Tone.OPEN, remedies[0], details)
        show_verdict(self.reason, verdict)
        self.back_button.setVisible(balance is not None)
        self.select_button.setVisible(bool(result.conflict_tasks))
        self.unpin_button.setVisible(bool(self.edits.pinned(result.conflict_tasks)))

    def _select_conflict(self) -> None:
        if result := self.on_screen.unanswered:
            self.document.select(result.conflict_tasks)

    def _unpin_conflict(self) -> None:
        if result := self.on_screen.unanswered:
            self.edits.unpin(result.conflict_tasks)
