"""Plots the best value and the lower bound against the time of the search."""

import math
from dataclasses import dataclass
from decimal import Decimal

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QWidget

from core import Line, Objective, Progress, Result
from core.basics.message import translate
from core.rules.station_count import count_title
from gui.charts.caption import LegendEntry, pen
from gui.charts.plot import Plot, plot_pen
from gui.state.wording import short_time
from gui.widgets import theme
from gui.widgets.numbers import with_unit

# Most gains come in the first moments, so the time axis is logarithmic beyond this many seconds.
_LINEAR_SECONDS = 0.004
_PIXELS_A_TICK = 45
_TICKS = ("0", "0.01", "0.1", "1", "10", "100", "1000", "10000")


@dataclass(frozen=True)
class Point:
    seconds: float
    best: float | None
    bound: float


def _x(seconds: float) -> float:
    return math.log10(1 + seconds / _LINEAR_SECONDS)


class ProgressChart(Plot):
    clicked = Signal()

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.points: list[Point] = []
        self._objective = Objective.CYCLE_TIME
        self._line: Line | None = None
        self._seconds = 0.0
        # The layout and curves are worked out just before a paint, however often they changed.
        self._is_outdated = False
        self.setViewportUpdateMode(self.ViewportUpdateMode.NoViewportUpdate)
        self._best, self._bound = pg.PlotCurveItem(antialias=True), pg.PlotCurveItem(antialias=True)
        # The best value's curve ends in a dot at this point.
        self._tip: QPointF | None = None
        for item in (self._bound, self._best):
            self.view_box.addItem(item)
        tip = self.tr(
            "The best balance found, as the search goes on. No balance can be below the dashed "
            "bound: where the two lines meet, the balance is proven best."
        )
        click = self.tr("Click to make this chart larger or smaller.")
        self.setToolTip(theme.plain(f"{tip}\n{click}"))
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setMinimumSize(1, 1)
        self.reset(None)

    def reset(self, line: Line | None) -> None:
        self.points, self._line, self._objective = [], line, Objective.CYCLE_TIME
        self.draw_until(0)

    def add(self, progress: Progress) -> None:
        """Add a point. The chart starts anew when the search turns to the cycle time."""
        if progress.objective is not self._objective:
            self.points, self._objective = [], progress.objective
        best = None
        if balance := progress.balance:
            is_count = progress.objective is Objective.STATIONS
            best = balance.people if is_count else float(balance.exact_cycle_time)
        self.points.append(Point(progress.seconds, best, float(progress.lower_bound)))

    def end_with(self, result: Result) -> None:
        if result.balance:
            self.add(
                Progress(
                    seconds=result.seconds,
                    balance=result.balance,
                    objective=Objective.CYCLE_TIME,
                    lower_bound=result.cycle_time_bound,
                )
            )
        self.draw_until(result.seconds)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.clicked.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space:
            self.clicked.emit()
        else:
            super().keyPressEvent(event)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        # The base class calls this with no event while it is being built.
        if event is not None:
            self.draw_until(self._seconds)

    def restyle(self) -> None:
        super().restyle()
        self.draw_until(self._seconds)

    def draw_until(self, seconds: float) -> None:
        self._seconds, self._is_outdated = seconds, True
        if not self.points:
            self.caption(
                self.tr("Progress"), placeholder=self.tr("Watch the cycle time fall here.")
            )
            return
        name, unit = self.tr("Cycle time"), self._line.unit if self._line else None
        if self._objective is Objective.STATIONS:
            name, unit = translate(count_title(self._line)), None
        keys = list(map(LegendEntry, (self.tr("best"), self.tr("bound")), _pens()))
        forms = ((title, shown) for shown in (keys, []) for title in (with_unit(name, unit), name))
        self.caption(*next((form for form in forms if self._laid_out(*form).is_whole), (name, [])))

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._is_outdated:
            self._is_outdated = False
            super().resizeEvent(None)
            if self.points:
                self._set_curves()
            self._plot.layout.activate()
        super().paintEvent(event)

    def drawForeground(self, painter: QPainter, area: QRectF) -> None:
        super().drawForeground(painter, area)
        if self.points and self._tip is not None:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme.colours().accent)
            painter.drawEllipse(self.view_box.mapViewToScene(self._tip), 3.5, 3.5)

    def _set_curves(self) -> None:
        end = _x(max(self._seconds, self.points[-1].seconds))
        best_pen, bound_pen = _pens()
        bests = [(_x(p.seconds), p.best) for p in self.points if p.best is not None]
        bounds = [(_x(p.seconds), p.bound) for p in self.points]
        self._best.setData(*_steps(bests, end), pen=plot_pen(best_pen))
        self._bound.setData(*_steps([(0, bounds[0][1]), *bounds], end), pen=plot_pen(bound_pen))
        self._tip = QPointF(end, bests[-1][1]) if bests else None
        values = [y for _, y in bests + bounds]
        low, high = min(values), max(values)
        margin = (high - low) * 0.16 or 1
        # The chart is low, so it labels only the first value and the latest bound.
        ticks = [(y, self._tick_text(y)) for y in {high, bounds[-1][1]}]
        if 0 < high - bounds[-1][1] < (high - low) * 0.3:
            ticks = [(y, self._tick_text(y)) for y in (low, bounds[-1][1])]
        self.y_axis.setTicks([ticks])
        span = (0, max(end * 1.05, _x(0.015)))
        self._set_time_ticks(span[1])
        self.set_ranges(span, (low - margin, high + margin), [text for _, text in ticks])

    def _set_time_ticks(self, end: float) -> None:
        """Label the powers of ten, or only the last if the chart is too narrow for all."""
        times = [Decimal(t) for t in _TICKS if _x(float(t)) <= end]
        if self.width() < _PIXELS_A_TICK * (len(times) + 1):
            times = times[-1:]
        ticks = [(_x(float(t)), theme.time_text(t, "s" if t else None)) for t in times]
        self.x_axis.setTicks([ticks])

    def _tick_text(self, value: float) -> str:
        time = Decimal(str(value))
        return short_time(time, self._line) if self._line else theme.time_text(time)


def _pens() -> tuple[QPen, QPen]:
    """Return the pens of the best value and of the bound."""
    colours = theme.colours()
    return pen(colours.accent, 2), pen(colours.muted, 1.4, Qt.PenStyle.DashLine)


def _steps(points: list[tuple[float, float]], end: float) -> tuple[list[float], list[float]]:
    """Return a step curve on which each value holds until the next, and the last until `end`."""
    edges = [*(x for x, _ in points), end]
    return (
        [x for index in range(len(points)) for x in edges[index : index + 2]],
        [y for _, y in points for _ in range(2)],
    )
