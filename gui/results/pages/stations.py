"""Shows the load chart over the station table, or why there is no balance."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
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
from gui.results.pages.base import Page, Parts, show_verdict, split
from gui.results.pages.station_detail import StationDetail
from gui.results.station_table import StationTable
from gui.results.table import ResultTable
from gui.widgets.notice import Notice

# These are in pixels.
_ROOM_FOR_TABLE_AND_DETAIL, _WIDEST_MACHINES, _GAP = 1000, 300, 12
# The table takes the height of so many rows, as far as that is between these shares of the page.
_ROWS, _SHARES = 10, (0.47, 0.55)


class StationsPage(Page):
    def __init__(self, on_screen: BalanceOnScreen, edits: HandEdits) -> None:
        super().__init__(on_screen, edits)
        self.chart, self.table = self.load_chart(), StationTable()
        Gestures(self.table, on_screen, edits, IN_ROWS)
        self.detail, self.machines = StationDetail(on_screen), ResultTable(self.tr("Machines"), 0)
        self._counted: Balance | None = None
        self._is_split_by_user = False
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
        row.setSpacing(_GAP)
        row.addWidget(self.table, 5)
        row.addWidget(self.detail, 4)
        row.addWidget(self.machines)
        for part in (self._below, self.table, self.detail):
            part.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.machines.hide()
        self._both = both = split(Qt.Orientation.Vertical, (self.chart, 53), (self._below, 47))
        both.splitterMoved.connect(self._keep_split)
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
            picture = self.chart.picture
            self.table.show_blocks(picture.blocks if picture else None, self.on_screen.takt)
            self._show_side(balance)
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
        if not self._is_split_by_user:
            height = self.height() - self._both.handleWidth()
            least, most = (round(share * height) for share in _SHARES)
            below = min(max(self.table.height_for(_ROWS), least), most)
            self._both.setSizes([height - below, below])
        self._show_side(self.on_screen.balance)

    def _keep_split(self) -> None:
        self._is_split_by_user = True

    def _show_side(self, balance: Balance | None) -> None:
        """Show the open station beside the table, or else the machines that the line needs."""
        opened, focus = self.on_screen.opened_station, self.window().focusWidget()
        had_focus = focus if focus and self._both.isAncestorOf(focus) else None
        if balance and opened:
            self.detail.show_station(balance, opened)
        elif balance is not self._counted:
            self._counted, table = balance, machine_table(balance) if balance else []
            if table or self.machines.rows.rowCount():
                # The column of shortages is shown only while there is one.
                table = [column for column in table if any(c is not None for c in column.cells)]
                self.machines.fill([translate(c.title) for c in table], list(rows_of(table)))
                self.machines.setFixedWidth(min(self.machines.wanted_width(), _WIDEST_MACHINES))
        shown = Parts.TABLE if opened and self.parts is not Parts.BOTH else self.parts
        shown = shown if balance else Parts.CHART
        self.chart.setVisible(Parts.CHART in shown)
        self._below.setVisible(Parts.TABLE in shown)
        parts = (part for part in (self.chart, self._below) if not part.isHidden())
        self._both.setMinimumHeight(sum(part.minimumHeight() for part in parts))
        self.detail.setVisible(bool(opened))
        room = self.width() - self.table.least_width() - _GAP
        has_machines = self.machines.rows.rowCount() > 0 and self.machines.maximumWidth() <= room
        self.machines.setVisible(has_machines and not opened)
        self.table.setVisible(not opened or self.width() >= _ROOM_FOR_TABLE_AND_DETAIL)
        views = (view for view in (self.chart, self.table) if view.isVisibleTo(self._both))
        self.setFocusProxy(view := next(views, self.detail.close_button))
        if had_focus and not had_focus.isVisibleTo(self._both):
            view.setFocus()

    def _select_conflict(self) -> None:
        if result := self.on_screen.unanswered:
            self.document.select(result.conflict_tasks)

    def _unpin_conflict(self) -> None:
        if result := self.on_screen.unanswered:
            self.edits.unpin(result.conflict_tasks)
