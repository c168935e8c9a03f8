"""Shows the output to expect of the balance on screen, its launch order, and what buffers give."""

from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QTabBar, QToolButton, QVBoxLayout, QWidget

from core import Line
from core.basics.message import Message, translate
from core.basics.tables import DataTable, rows_of
from core.forecast import tables, wording
from core.forecast.setup import Setup
from core.forecast.value import Forecast
from core.forecast.workload import obstacle
from core.model.verdict import Tone, Verdict
from gui.charts.caption import LegendEntry, takt_pen
from gui.charts.sweep_chart import SweepChart, SweepPoint
from gui.results.hand_edits import HandEdits
from gui.results.on_screen import BalanceOnScreen, BalanceOrigin
from gui.results.output.drift_chart import DriftChart
from gui.results.output.fields import FlowFields, change_flow
from gui.results.output.shares_chart import SharesChart
from gui.results.pages.base import Page, Parts, show_verdict, split
from gui.results.table import ResultTable
from gui.solving.forecaster import ForecastJob
from gui.widgets import theme
from gui.widgets.notice import Notice
from gui.widgets.numbers import cell_text


class OutputView(Enum):
    ORDER = Message("Launch order")
    STATIONS = Message("Stations")
    PLACES = Message("Buffer places")


class OutputSheet(NamedTuple):
    """The view's table with the verdict, for the exports and for paper."""

    line: Line
    heading: str
    table: DataTable
    notes: Sequence[str]
    is_launch_list: bool


class OutputPage(Page):
    def __init__(self, on_screen: BalanceOnScreen, edits: HandEdits) -> None:
        super().__init__(on_screen, edits)
        self._forecaster = on_screen.runner.forecaster
        self.job: ForecastJob | None = None
        self._views: list[OutputView] = []
        # What the charts and the table show now.
        self._drawn: tuple[Forecast, OutputView, theme.Colours] | None = None
        self.fields, self.notice = FlowFields(on_screen), Notice()
        self.views = QTabBar(drawBase=False, expanding=False)
        self.pattern = QCheckBox(self.tr("Pattern"))
        self.pattern.setToolTip(self.tr("Launch the short pattern, which a crew can follow"))
        self.stop = QToolButton()
        self.stop.setText(self.tr("Stop"))
        self.stop.setToolTip(self.tr("Keep the best order so far"))
        self.drift, self.shares, self.curve = DriftChart(), SharesChart(), SweepChart()
        self.table = ResultTable(self.tr("Output"), 0)
        self._lay_out()
        self.views.currentChanged.connect(self.refresh)
        self.pattern.clicked.connect(self._choose_pattern)
        self.stop.clicked.connect(self._forecaster.end_search)
        self.curve.picked.connect(self._take_places)
        self.table.activated.connect(self._take_row)
        self.document.changed.connect(self.refresh)
        self._forecaster.changed.connect(self.refresh)

    @property
    def view(self) -> OutputView | None:
        return self._views[self.views.currentIndex()] if self._views else None

    @property
    def sheet(self) -> OutputSheet | None:
        job, view = self.job, self.view
        if not (job and view and job.forecast.estimate):
            return None
        forecast, heading = job.forecast, Message("Output to expect")
        verdict = wording.output_verdict(forecast)
        if view is OutputView.ORDER:
            heading, verdict = Message("Launch list"), wording.launch_verdict(forecast)
        line, notes = forecast.setup.balance.line, wording.as_notes(verdict)
        return OutputSheet(
            line, heading, _table_of(forecast, view), notes, view is OutputView.ORDER
        )

    def refresh(self) -> None:
        if not self.isVisible():
            self._ask()
        super().refresh()

    def redraw(self) -> None:
        self._ask()
        self.fields.show_values()
        job = self.job
        forecast = job.forecast if job and not job.refusal else None
        self._offer_views(forecast)
        found = forecast and forecast.sequencing
        self.pattern.setChecked(self.document.scenario.flow.prefers_pattern)
        self.pattern.setVisible(bool(found and found.pattern))
        self.stop.setVisible(bool(job and job.is_searching))
        show_verdict(self.notice, self._verdict())
        self._show_view(forecast)

    def resizeEvent(self, event: QResizeEvent) -> None:
        lines = min(max(self.height() // self.fontMetrics().lineSpacing() // 5, 2), 6)
        self.notice.setFixedHeight(lines * self.fontMetrics().lineSpacing() + 6)
        self.refresh()

    def _lay_out(self) -> None:
        row, self._charts = QHBoxLayout(), QWidget()
        row.addWidget(self.views)
        row.addStretch(1)
        for part in (self.stop, self.pattern, self.fields.list_length):
            row.addWidget(part)
        row.setContentsMargins(4, 0, 4, 0)
        row.setSpacing(8)
        charts = QVBoxLayout(self._charts)
        charts.setContentsMargins(0, 0, 0, 0)
        for chart in (self.drift, self.shares, self.curve):
            charts.addWidget(chart)
        # The layout's own minimum would count parts that are never shown together.
        self.setMinimumSize(240, 150)
        self.notice.setContentsMargins(6, 0, 4, 0)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(1)
        layout.addWidget(self.fields)
        layout.addWidget(self.notice)
        layout.addLayout(row)
        layout.addWidget(split(Qt.Orientation.Vertical, (self._charts, 3), (self.table, 2)), 1)

    def _ask(self) -> None:
        on_screen, document = self.on_screen, self.document
        balance, setups = on_screen.settled, []
        if balance and not on_screen.is_stale and on_screen.source is not BalanceOrigin.LIVE:
            setup = Setup.of(document.scenario, document.parameters, balance)
            setups = [setup] if setup.has_variety else []
        self.job = next(iter(self._forecaster.ask("page", setups, self.isVisible())), None)

    def _verdict(self) -> Verdict:
        on_screen, job = self.on_screen, self.job
        if on_screen.runner.is_running and not (job and job.is_done):
            return Verdict(Tone.OPEN, self.tr("The output follows when the search has ended"))
        if on_screen.settled is None:
            return Verdict(Tone.OPEN, self.tr("Press Balance to see the output to expect"))
        if on_screen.is_stale:
            return Verdict(Tone.OPEN, self.tr("The output follows when the tasks are mended"))
        if refusal := job.refusal if job else obstacle(on_screen.settled):
            return Verdict(Tone.OPEN, self.tr("The output can't be worked out"), (refusal,))
        if job is None:
            hint = self.tr(
                "Give one percentage as the variation, to see what the line will really make. "
                "The answer rests on it, so take it from a stopwatch study if you can."
            )
            return Verdict(Tone.OPEN, self.tr("How much do the times vary?"), (hint,))
        if job.forecast.estimate or job.forecast.sequencing:
            return wording.output_verdict(job.forecast)
        return Verdict(Tone.OPEN, self.tr("Simulating…"))

    def _offer_views(self, forecast: Forecast | None) -> None:
        views = self._views
        if forecast and forecast.setup.flow.window is None:
            views = [OutputView.STATIONS, OutputView.PLACES]
        elif forecast:
            views = [*[OutputView.ORDER] * bool(self.document.options.mix), OutputView.STATIONS]
        if views != self._views:
            self._views = views
            self.views.blockSignals(True)
            while self.views.count():
                self.views.removeTab(0)
            for view in views:
                self.views.addTab(translate(view.value))
            self.views.blockSignals(False)
        self.views.setVisible(forecast is not None)

    def _show_view(self, forecast: Forecast | None) -> None:
        view = self.view
        chart: QWidget | None = None
        is_ready = bool(forecast and (forecast.estimate or forecast.sequencing or forecast.plans))
        if is_ready and forecast and view:
            if view is not OutputView.STATIONS:
                chart = self.drift if view is OutputView.ORDER else self.curve
            elif forecast.estimate and not forecast.sequencing:
                chart = self.shares
            drawn = forecast, view, theme.colours()
            if not self._drawn or any(a is not b for a, b in zip(drawn, self._drawn, strict=True)):
                self._drawn = drawn
                self._fill(forecast, view, chart)
        for each in (self.drift, self.shares, self.curve):
            each.setVisible(each is chart)
        has_table = is_ready and (Parts.TABLE in self.parts or chart is None)
        self._charts.setVisible(not has_table or bool(chart and Parts.CHART in self.parts))
        self.table.setVisible(has_table)

    def _fill(self, forecast: Forecast, view: OutputView, chart: QWidget | None) -> None:
        table = _table_of(forecast, view)
        self.table.rows.text_column = 0 if view is OutputView.STATIONS else len(table) - 1
        self.table.fill([translate(column.title) for column in table], list(rows_of(table)), 60)
        if isinstance(chart, DriftChart | SharesChart):
            chart.show_forecast(forecast)
        elif chart:
            self._plot_places(forecast, table)

    def _plot_places(self, forecast: Forecast, table: DataTable) -> None:
        setup, (_, output, where) = forecast.setup, table
        title = translate(output.title)
        if not forecast.plans:
            self.curve.show_nothing(title, self.tr("Simulating…"))
            return
        demand, level, spots = setup.demand, None, []
        if demand and setup.shift:
            needed = float(demand.units * setup.shift / demand.time)
            level = needed, LegendEntry(self.tr("Demand"), takt_pen(theme.colours()))
        for plan, value, after in zip(forecast.plans, output.cells, where.cells, strict=True):
            height = setup.per_shift(plan.cycle_time) or plan.cycle_time
            tip = (
                f"{title}: {cell_text(value)}\n{translate(where.title)}: {cell_text(after or None)}"
            )
            is_enough = bool(level and height >= level[0])
            spots.append(SweepPoint(plan.places, height, True, is_enough, theme.plain(tip)))
        chosen = next(
            (plan.places for plan in forecast.plans if plan.buffers == setup.buffers), None
        )
        self.curve.set_x_title(self.tr("Buffer places in all. Click a point to use them."))
        self.curve.show_spots(title, spots, chosen, level)

    def _take_places(self, places: int) -> None:
        plans = self.job.forecast.plans if self.job else ()
        for buffers in (plan.buffers for plan in plans if plan.places == places):
            change_flow(
                self.document, buffers=buffers if len(set(buffers)) > 1 else buffers[:1] or (0,)
            )

    def _take_row(self, index: QModelIndex) -> None:
        if self.job and self.view is OutputView.PLACES:
            self._take_places(self.job.forecast.plans[index.row()].places)

    def _choose_pattern(self, is_chosen: bool) -> None:
        change_flow(self.document, prefers_pattern=is_chosen)


def _table_of(forecast: Forecast, view: OutputView) -> DataTable:
    make = {
        OutputView.ORDER: tables.launch_list,
        OutputView.STATIONS: tables.station_table,
        OutputView.PLACES: tables.buffer_table,
    }
    return make[view](forecast)
