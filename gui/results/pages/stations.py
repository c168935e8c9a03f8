"""Shows the load chart over the station table, or why there is no balance."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import (
    QHBoxLayout,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QStackedLayout,
    QVBoxLayout,
    QWidget,
)

from core import Balance
from core.basics.message import translate
from core.basics.tables import rows_of
from core.model.station_table import machine_table
from core.model.verdict import Tone, Verdict, conflict_verdict
from gui.results.gestures import IN_ROWS, Gestures
from gui.results.hand_edits import HandEdits
from gui.results.on_screen import BalanceOnScreen
from gui.results.pages.base import Page, show_verdict, split
from gui.results.pages.station_detail import StationDetail
from gui.results.station_table import StationTable
from gui.results.table import ResultTable
from gui.widgets import theme
from gui.widgets.icons import icon
from gui.widgets.notice import Notice

# These are in pixels.
_ROOM_FOR_TABLE_AND_DETAIL, _WIDEST_MACHINES = 1000, 300
# A page lower than so many times the font's size has room for the chart or the table, not both.
_ROOM_FOR_BOTH = 24


class StationsPage(Page):
    def __init__(self, on_screen: BalanceOnScreen, edits: HandEdits) -> None:
        super().__init__(on_screen, edits)
        self.chart, self.table = self.load_chart(), StationTable()
        Gestures(self.table, on_screen, edits, IN_ROWS)
        self.detail, self.machines = StationDetail(on_screen), ResultTable(self.tr("Machines"), 0)
        self._counted: Balance | None = None
        self.as_table = QAction(self.tr("Table"), self, checkable=True, visible=False)
        self.as_table.setToolTip(self.tr("Show the station table in place of the chart"))
        self.as_table.toggled.connect(self._turn_over)
        theme.changed.connect(self._restyle)
        self._restyle()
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
        self._below = QWidget()
        row = QHBoxLayout(self._below)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(12)
        row.addWidget(self.table, 5)
        row.addWidget(self.detail, 4)
        row.addWidget(self.machines)
        for part in (self._below, self.table, self.detail):
            part.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.machines.hide()
        self._both = both = split(Qt.Orientation.Vertical, (self.chart, 53), (self._below, 47))
        # On a very low screen the page scrolls, so that the bars keep their height.
        size = self.fontInfo().pixelSize()
        self.chart.setMinimumHeight(11 * size)
        self._below.setMinimumHeight(5 * size)
        both.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        area = QScrollArea(widgetResizable=True)
        area.setFrameShape(QScrollArea.Shape.NoFrame)
        area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        area.setBackgroundRole(self.backgroundRole())
        area.setWidget(both)
        self._stack = QStackedLayout(self)
        self._stack.addWidget(area)
        self._stack.addWidget(explanation)

    def redraw(self) -> None:
        result, balance = self.on_screen.unanswered, self.on_screen.balance
        self._stack.setCurrentIndex(result is not None)
        if result is None:
            self.draw(self.chart, self.tr("Station loads"))
            self._show_side(balance)
            picture = self.chart.picture
            self.table.show_blocks(picture.blocks if picture else None, self.on_screen.takt)
            return
        verdict = conflict_verdict(result, self.document.line)
        found = self.on_screen.runner.alternatives
        if remedies := [remedy.text for remedy in (*found.remedies, *found.improvements[:1])]:
            details = (*remedies[1:], "", verdict.headline, *verdict.details)
            verdict = Verdict(Tone.OPEN, remedies[0], details)
        show_verdict(self.reason, verdict)
        self.back_button.setVisible(balance is not None)
        self.select_button.setVisible(bool(result.conflict_tasks))
        self.unpin_button.setVisible(bool(self.edits.pinned(result.conflict_tasks)))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._show_side(self.on_screen.balance)

    def fit(self, height: int) -> None:
        """Offer the table in place of the chart if a page of this height has no room for both."""
        self.as_table.setVisible(height < _ROOM_FOR_BOTH * self.fontInfo().pixelSize())
        self._show_side(self.on_screen.balance)

    def _restyle(self) -> None:
        self.as_table.setIcon(icon("rows"))

    def _turn_over(self) -> None:
        self.on_screen.open_station(0)

    def _show_side(self, balance: Balance | None) -> None:
        """Show the open station beside the table, or else the machines that the line needs."""
        opened = self.on_screen.opened_station
        if balance and opened:
            self.detail.show_station(balance, opened)
        elif balance is not self._counted:
            self._counted, table = balance, machine_table(balance) if balance else []
            if table or self.machines.rows.rowCount():
                # The column of shortages is shown only while there is one.
                table = [column for column in table if any(c is not None for c in column.cells)]
                self.machines.fill([translate(c.title) for c in table], list(rows_of(table)))
                self.machines.setFixedWidth(min(self.machines.wanted_width(), _WIDEST_MACHINES))
        is_low, as_table = self.as_table.isVisible(), self.as_table.isChecked()
        self.chart.setVisible(not (is_low and as_table and balance))
        self._below.setVisible(balance is not None and (not is_low or as_table or opened > 0))
        parts = (part for part in (self.chart, self._below) if not part.isHidden())
        self._both.setMinimumHeight(sum(part.minimumHeight() for part in parts))
        self.setFocusProxy(self.table if self.chart.isHidden() else self.chart)
        self.detail.setVisible(bool(opened))
        self.machines.setVisible(not opened and bool(self.machines.rows.rowCount()))
        self.table.setVisible(not opened or self.width() >= _ROOM_FOR_TABLE_AND_DETAIL)

    def _select_conflict(self) -> None:
        if result := self.on_screen.unanswered:
            self.document.select(result.conflict_tasks)

    def _unpin_conflict(self) -> None:
        if result := self.on_screen.unanswered:
            self.edits.unpin(result.conflict_tasks)
