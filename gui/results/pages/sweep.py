"""Shows a series of balances as they are found: a chart, a table, and the one that is open."""

from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from core import Balance, Line, Result, Status
from core.basics.message import translate
from core.basics.precision import aligned_digits
from core.basics.tables import Cell, Labelled, Rounded, rate_cell, share_cell
from core.model.verdict import judge, sweep_remark
from gui.charts.caption import LegendEntry
from gui.charts.sweep_chart import SweepChart, SweepPoint
from gui.results.hand_edits import HandEdits
from gui.results.on_screen import BalanceOnScreen, is_same_search
from gui.results.pages.base import Page, Parts, split
from gui.results.table import ResultTable
from gui.solving.fields import seconds_each_box
from gui.solving.solver_thread import Job, Request
from gui.state.wording import cycle_time_text, time_with_unit
from gui.widgets import theme
from gui.widgets.actions import action
from gui.widgets.fitting import show_what_fits, width_of
from gui.widgets.numbers import with_unit

# These are in pixels.
_GAP, _NARROWEST_REMARK, _READABLE_REMARK = 6, 110, 230


class _SweepTable(ResultTable):
    """Wraps its remarks. The last two figures give way to them, as the summary has those too."""

    def __init__(self) -> None:
        super().__init__("", 4)
        self.setSelectionMode(ResultTable.SelectionMode.SingleSelection)
        self.setWordWrap(True)

    def fit(self) -> None:
        super().fit()
        self.resizeRowsToContents()

    def _giving_way(self) -> Iterable[tuple[int, float]]:
        last = self.rows.text_column - 1
        return [(last, _READABLE_REMARK), (last - 1, _READABLE_REMARK)]


class SweepPage(Page):
    """A subclass says what is counted, starts its job, and may add fields of its own."""

    job: Job

    def __init__(self, on_screen: BalanceOnScreen, edits: HandEdits, invitation: str) -> None:
        super().__init__(on_screen, edits)
        self.runner = on_screen.runner
        # The results are keyed by their number of stations or of moves.
        self.results: dict[int, Result] = {}
        self.line: Line | None = None
        self._invitation = invitation
        self._is_filling = False
        self.chart, self.loads = SweepChart(), self.load_chart()
        self.table = _SweepTable()
        self.seconds, self.button = seconds_each_box(), QPushButton()
        labels = self.tr("Stop"), self.tr("Compare")
        self.button.setFixedWidth(max(map(self.fontMetrics().horizontalAdvance, labels)) + 28)
        self.keep = action(self, self.tr("&Keep as a scenario"), self._keep)
        keep_button = QToolButton()
        keep_button.setDefaultAction(self.keep)
        # These are hidden in a narrow pane, where the context menu and the tooltips replace them.
        self._dispensable: list[QWidget] = [keep_button]
        controls = QWidget()
        controls.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.controls = QHBoxLayout(controls)
        self.controls.setContentsMargins(6, 4, 4, 0)
        self.controls.setSpacing(_GAP)
        self.controls.addWidget(self.button)
        self.controls.addStretch()
        self.controls.addWidget(keep_button)
        self.add_field(self.tr("Time for each"), self.seconds)
        self._charts = split(Qt.Orientation.Horizontal, (self.chart, 1), (self.loads, 1))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addWidget(controls)
        layout.addWidget(split(Qt.Orientation.Vertical, (self._charts, 6), (self.table, 4)), 1)
        self.button.clicked.connect(self._start_or_stop)
        self.chart.picked.connect(self.open)
        self.table.selectionModel().selectionChanged.connect(self._row_picked)
        self.runner.started.connect(self._started)
        self.runner.solved.connect(self._solved)
        self.document.replaced.connect(self.forget)

    def add_field(self, text: str, field: QWidget | None = None) -> QLabel:
        """Add a label and its field in front of the other fields. The button keeps its place."""
        label = QLabel(text)
        self.controls.insertWidget(1, label)
        self._dispensable.insert(0, label)
        if field:
            self.controls.insertWidget(2, field)
            label.setBuddy(field)
            field.setAccessibleName(text)
        return label

    def counted(self) -> str:
        raise NotImplementedError

    def takt(self) -> Decimal | None:
        return self.document.takt_for(self.line) if self.line else None

    def stations_in_question(self) -> int:
        """Return the goal's number of stations, or else that of the balance on the screen."""
        balance = self.on_screen.settled
        return self.document.goal.stations or (balance.people if balance else 1)

    def start(self) -> None:
        raise NotImplementedError

    def add(self, result: Result) -> None:
        """Put the result in `results`."""
        raise NotImplementedError

    def level(self) -> tuple[float, LegendEntry] | None:
        """Return the horizontal line that the chart compares with, and its legend entry."""
        raise NotImplementedError

    def open(self, count: int) -> None:
        result = self.results[count]
        if result.balance and not self._is_open(result):
            text = self.tr("Open balance ({0}: {1})").format(self.counted(), count)
            self.document.open_result(text, result)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_controls()

    def redraw(self) -> None:
        request = self.runner.request
        is_mine = request is not None and request.job is self.job
        self.button.setText(self.tr("Stop") if is_mine else self.tr("Compare"))
        self.button.setEnabled(is_mine or request is None)
        hint = self.tr("Click a point or a row to open its balance.")
        self.draw(self.loads, self.tr("Station loads"), hint=hint)
        self.table.setAccessibleName(self.counted())
        self._fit_controls()
        self._charts.setVisible(Parts.CHART in self.parts)
        self.table.setVisible(Parts.TABLE in self.parts)
        counts = sorted(self.results)
        chosen = next((n for n in counts if self._is_open(self.results[n])), None)
        unit = self.line.unit if self.line else self.document.draft.unit
        self._fill_table(counts, chosen, unit)
        self.keep.setEnabled(chosen is not None)
        title = with_unit(self.tr("Cycle time"), unit)
        limit = self.results[counts[0]].goal.max_moves if counts else None
        is_limited = self.job is Job.STATION_SWEEP and limit is not None
        below = self.tr("{0}, max. moves {1}") if is_limited else "{0}"
        self.chart.set_x_title(below.format(self.counted(), limit))
        if self.line and self.line is not self.document.line and self.line != self.document.line:
            title = self.tr("{0}, out of date").format(title)
        spots = [self._spot(n, balance) for n in counts if (balance := self.results[n].balance)]
        if spots:
            self.chart.show_spots(title, spots, chosen, self.level())
        elif counts and not is_mine:
            self.chart.show_nothing(title, self.tr("None of these has a balance."))
        else:
            self.chart.show_nothing(title, self.tr("Balancing…") if is_mine else self._invitation)

    def _fit_controls(self) -> None:
        needed = width_of((self.button, *self.findChildren(QAbstractSpinBox)), _GAP)
        show_what_fits(self._dispensable, self.width() - 10 - needed, _GAP)

    def _keep(self) -> None:
        if result := self.document.result:
            self.document.keep(result)

    def _is_open(self, result: Result) -> bool:
        balance, source = self.document.balance, self.document.result
        is_unmoved = balance and source and source.balance == balance
        return bool(is_unmoved) and is_same_search(result, source)

    def _spot(self, count: int, balance: Balance) -> SweepPoint:
        result, time = self.results[count], cycle_time_text(balance, self.takt())
        lines = (
            f"{self.counted()}: {count}",
            self.tr("Cycle time {0}").format(time),
            self._remark(result),
            *map(translate, judge(balance, result).caveats),
        )
        tip = "<br>".join(map(theme.plain, lines))
        meets_takt = bool((takt := self.takt()) and balance.meets(takt))
        return SweepPoint(count, float(balance.cycle_time), result.optimal, meets_takt, tip)

    def _columns(self, unit: str | None) -> list[tuple[str, Callable[[Balance], Cell]]]:
        """Return the columns between a balance's count and its remark."""
        times = (each.balance.exact_cycle_time for each in self.results.values() if each.balance)
        digits = aligned_digits(times, self.line, self.takt()) if self.line else 0
        columns: list[tuple[object, str, Callable[[Balance], Cell]]] = [
            (self.line and self.line.has_crews, self.tr("Stations"), lambda b: len(b.stations)),
            (
                True,
                with_unit(self.tr("Cycle time"), unit),
                lambda b: Rounded(b.exact_cycle_time, digits),
            ),
            (self.takt(), self.tr("Takt"), self._against_takt),
            (True, self.tr("Units/hour"), lambda b: rate_cell(b.units_per_hour)),
            (True, self.tr("Efficiency"), lambda b: share_cell(b.efficiency)),
        ]
        return [(title, cell) for is_shown, title, cell in columns if is_shown]

    def _against_takt(self, balance: Balance) -> Labelled:
        takt = self.takt()
        assert takt is not None
        if balance.meets(takt):
            return Labelled(self.tr("met"), self.tr("met"), is_good=True)
        over = time_with_unit(balance.exact_cycle_time - Fraction(takt), balance.line)
        return Labelled(f"+{over}", f"+{over}", is_good=False)

    def _fill_table(self, counts: list[int], chosen: int | None, unit: str | None) -> None:
        columns = self._columns(unit)
        headers = (self.counted(), *(title for title, _ in columns), self.tr("Result"))
        rows = []
        for count in counts:
            result = self.results[count]
            cells = (cell(result.balance) if result.balance else None for _, cell in columns)
            rows.append((count, *cells, self._remark(result)))
        self.table.rows.text_column = len(headers) - 1
        self._is_filling = True
        self.table.fill(headers, rows, _NARROWEST_REMARK)
        self.table.select_rows([] if chosen is None else [counts.index(chosen)])
        self._is_filling = False

    def _remark(self, result: Result) -> str:
        over_moves = self.job is Job.MOVE_SWEEP
        return translate(sweep_remark(result, self.document.line, over_moves=over_moves))

    def _start_or_stop(self) -> None:
        if self.runner.is_running:
            self.runner.stop()
        else:
            self.seconds.interpretText()
            self.start()

    def _row_picked(self) -> None:
        if not self._is_filling and (rows := self.table.selected_rows()):
            self.open(sorted(self.results)[rows[0]])

    def _started(self, request: Request) -> None:
        if request.job is self.job:
            self.results, self.line = {}, request.line

    def _solved(self, request: Request, result: Result) -> None:
        if request.job is self.job and (result.balance or result.status is not Status.STOPPED):
            self.add(result)
            self.refresh()

    def forget(self) -> None:
        self.results, self.line = {}, None
