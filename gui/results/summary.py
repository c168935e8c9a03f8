"""Shows the head of the results: the main figures, the verdict, and the search's progress."""

from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import QTimer
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QSizePolicy, QVBoxLayout, QWidget

from core import Balance, Result
from core.model.output import Output
from core.model.verdict import Tone, Verdict
from gui.charts.progress_chart import ProgressChart
from gui.results.on_screen import BalanceOnScreen, is_same_search
from gui.results.pages.base import show_verdict
from gui.results.summary_verdict import SummaryVerdict
from gui.results.tile import Tile
from gui.solving.solver_thread import Job, Request
from gui.state.wording import cycle_time_text, smoothness_text
from gui.widgets import theme
from gui.widgets.fitting import show_what_fits, width_of
from gui.widgets.notice import Notice
from gui.widgets.numbers import percent_text, rate_text

_BAR_STEPS = 1000
# The chart of the search grows after so many seconds, so that a quick search moves nothing.
_GROWS_AFTER = 0.4
# In pixels, the small chart's width is between these.
_NARROWEST_CHART, _WIDEST_CHART = 110, 280


@contextmanager
def _without_layout(widget: QWidget) -> Iterator[None]:
    layout = widget.layout()
    assert layout is not None
    layout.setEnabled(False)
    yield
    layout.setEnabled(True)
    layout.invalidate()


class Summary(QWidget):
    """Has a height that ignores its texts, so that nothing below shifts under the pointer."""

    def __init__(self, on_screen: BalanceOnScreen, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._on_screen, self._runner = on_screen, on_screen.runner
        self._verdicts = SummaryVerdict(on_screen)
        self._failure: Verdict | None = None
        # The chart shows the search of this result.
        self._charted: Result | None = None
        # The chart is large during a search, or after a click on it.
        self._is_large = self._has_grown = False
        self._pane_height = 0
        self._create_widgets()
        self.chart.clicked.connect(self._toggle_chart)
        self._clock = QTimer(self, interval=100)
        self._clock.timeout.connect(self._tick)
        document = on_screen.document
        for signal in (document.line_changed, document.balance_changed, document.settings_changed):
            signal.connect(self._forget_failure)
        self._runner.started.connect(self._started)
        self._runner.progressed.connect(self.chart.add)
        self._runner.stopping.connect(self._clock.stop)
        self._runner.solved.connect(self._solved)
        self._runner.failed.connect(self._failed)
        self._runner.finished.connect(self._shrink_chart)
        on_screen.changed.connect(self._refresh)
        theme.changed.connect(self._restyle)
        self._restyle()
        self._refresh()

    def _create_widgets(self) -> None:
        tip = self.tr("One unit leaves the line in this time. The busiest station sets it.")
        self.cycle_time = Tile(self.tr("Cycle time"), tip, 5)
        self.people = Tile(self.tr("People"), self.tr("The workers at all stations together"), 2)
        self.stations = Tile(self.tr("Stations"), self.tr("The number of stations"), 2)
        tip = self.tr("What the line makes in an hour without stops. It needs the line's unit.")
        self.output = Tile(self.tr("Units/hour"), tip)
        tip = self.tr("What to expect in an hour, at the planned efficiency of the takt calculator")
        self.expected = Tile(self.tr("Expected/hour"), tip)
        tip = self.tr("What to expect in a shift at the planned efficiency, and the ideal output")
        self.per_shift = Tile(self.tr("Expected/shift"), tip, 7)
        tip = self.tr("Work as a share of the time that all workers have, at the cycle time")
        self.efficiency = Tile(self.tr("Efficiency"), tip, 5)
        tip = self.tr("Efficiency if the line runs at the takt. Grey while the takt is missed.")
        self.at_takt = Tile(self.tr("At takt"), tip, 5)
        tip = self.tr("The root of the summed squares of the idle times; 0 is perfectly even")
        self.smoothness = Tile(self.tr("Smoothness"), tip)
        self.notice, self.chart = Notice(), ProgressChart()
        self.chart.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Ignored)
        self.bar = QProgressBar(textVisible=False)
        self.bar.setFixedHeight(3)
        policy = self.bar.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.bar.setSizePolicy(policy)
        tiles = QHBoxLayout()
        tiles.setSpacing(0)
        # The most important tiles come first, and stay where there is no room for all.
        self._tiles = [
            *(self.cycle_time, self.people, self.stations, self.output),
            *(self.expected, self.per_shift, self.efficiency, self.at_takt, self.smoothness),
        ]
        self._wanted = self._tiles
        for tile in self._tiles:
            tiles.addWidget(tile)
        left = QVBoxLayout()
        left.setSpacing(2)
        left.addLayout(tiles)
        left.addWidget(self.bar)
        left.addWidget(self.notice, 1)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(4, 0, 0, 0)
        layout.addLayout(left, 1)
        layout.addWidget(self.chart)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        layout.setSizeConstraint(QHBoxLayout.SizeConstraint.SetNoConstraint)
        self.fit(0)

    def fit(self, room: int) -> None:
        """Take a share of the pane's height."""
        line, self._pane_height = self.fontMetrics().height(), room
        height = min(max(room * 0.172, line * 5.9 + 10), line * 8.5)
        self.setFixedHeight(round(max(height, room * 0.4 * self._is_large)))
        scale = 1.75 if height > line * 8 else 1.4
        for tile in self._tiles:
            tile.set_scale(scale * (1.15 if tile is self.cycle_time else 1), scale * 1.15)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._share_width()

    def _share_width(self) -> None:
        """Give the chart its share, and show the tiles that fit beside it."""
        room = self.width() - 12
        spare = min(room - width_of(self._wanted), room * 0.3, _WIDEST_CHART)
        width = round(room * 0.58 if self._is_large else max(spare, _NARROWEST_CHART))
        self.chart.setFixedWidth(width)
        for tile in set(self._tiles).difference(self._wanted):
            tile.hide()
        show_what_fits(self._wanted, max(room - width, width_of([self.cycle_time])))

    def _set_large(self, is_large: bool) -> None:
        self._is_large = is_large
        # Each tile that comes back would otherwise lay out the whole window.
        with _without_layout(self):
            self.fit(self._pane_height)
            self._share_width()

    def _toggle_chart(self) -> None:
        self._set_large(not self._is_large)

    def _shrink_chart(self) -> None:
        if self._is_large:
            self._set_large(False)

    def _restyle(self) -> None:
        colours = theme.colours()
        self.bar.setStyleSheet(
            f"QProgressBar {{ border: none; background: {colours.grid.name()} }}"
            f"QProgressBar::chunk {{ background: {colours.accent.name()} }}"
        )

    def _started(self, request: Request) -> None:
        self._failure = None
        if request.job is Job.BALANCE:
            self._charted, self._has_grown = None, False
            self.chart.reset(request.line)
            self._clock.start()

    def _solved(self, request: Request, result: Result) -> None:
        if request.job is Job.BALANCE:
            # Shrinking first saves laying out the new balance twice.
            self._shrink_chart()
            self._charted = result
            self.chart.end_with(result)

    def _failed(self, headline: str, cause: str) -> None:
        self._failure = Verdict(Tone.BAD, headline, (cause,))
        self._refresh()

    def _forget_failure(self) -> None:
        if self._failure:
            self._failure = None
            self._refresh()

    def _tick(self) -> None:
        if not (request := self._runner.balancing):
            self._clock.stop()
            return
        seconds = self._runner.seconds
        self.bar.setValue(round(min(seconds / request.parameters.time_limit, 1) * _BAR_STEPS))
        if seconds > _GROWS_AFTER and not self._has_grown:
            self._has_grown = True
            self._set_large(True)
        self.chart.draw_until(seconds)
        show_verdict(self.notice, self._failure or self._verdicts.verdict())

    def _refresh(self) -> None:
        on_screen = self._on_screen
        self._show_figures(None if on_screen.unanswered else on_screen.balance, on_screen.is_stale)
        show_verdict(self.notice, self._failure or self._verdicts.verdict())
        self.bar.setVisible(self._runner.is_running)
        is_timed = self._runner.balancing and not self._runner.is_waiting
        # A new range or a reset would repaint at once, while other widgets are half refreshed.
        self.bar.setUpdatesEnabled(False)
        self.bar.setRange(0, _BAR_STEPS if is_timed or not self._runner.is_running else 0)
        if not self._runner.is_running:
            self.bar.reset()
        self.bar.setUpdatesEnabled(True)
        if not self._runner.balancing:
            self._chart_result(on_screen.unanswered or on_screen.document.scenario.current_result)

    def _chart_result(self, result: Result | None) -> None:
        """Chart the result. After an undo, or in an opened file, only its last point is known."""
        if is_same_search(result, self._charted):
            return
        if result or self.chart.points:
            self._charted = result
            self.chart.reset(result.balance.line if result and result.balance else None)
            if result:
                self.chart.end_with(result)

    def _show_figures(self, balance: Balance | None, is_stale: bool) -> None:
        line, takt = (
            balance.line if balance else self._on_screen.document.line,
            self._on_screen.takt,
        )
        texts: dict[Tile, str] = {}
        if balance:
            texts = {
                self.cycle_time: cycle_time_text(balance, takt),
                self.people: str(balance.people),
                self.stations: str(len(balance.stations)),
                self.output: rate_text(balance.units_per_hour),
                self.efficiency: percent_text(balance.efficiency),
                self.smoothness: smoothness_text(balance),
            }
            if takt:
                texts[self.at_takt] = percent_text(balance.efficiency_at(takt))
            output = Output(balance, takt, self._on_screen.document.scenario.plan)
            if output.has_losses:
                texts[self.expected] = rate_text(output.expected_per_hour)
                counts = output.expected_per_shift, output.per_shift
                texts[self.per_shift] = self.tr("{0} of {1}").format(*counts)
        is_missed = bool(balance and takt and not balance.meets(takt))
        for tile in self._tiles:
            is_faded = is_stale or not balance or (tile is self.at_takt and is_missed)
            tile.show_text(texts.get(tile, "–"), is_faded)
        if balance and balance.line.unit is None:
            self.output.show_text(self.tr("set the unit"), is_faded=True)
        is_wanted = {self.people: bool(line and (line.has_crews or line.team))}
        is_wanted |= {self.stations: not (line and line.team), self.at_takt: bool(takt)}
        is_wanted |= {tile: tile in texts for tile in (self.expected, self.per_shift)}
        self._wanted = [tile for tile in self._tiles if is_wanted.get(tile, True)]
        self._share_width()
