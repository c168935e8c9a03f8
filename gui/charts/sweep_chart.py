"""Plots the cycle time against a number of stations or of moves. A point can be clicked."""

from collections.abc import Sequence
from dataclasses import dataclass

import pyqtgraph as pg
from PySide6.QtCore import QPoint, QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPen
from PySide6.QtWidgets import QToolTip, QWidget

from gui.charts.caption import LegendEntry
from gui.charts.plot import Plot, plot_pen
from gui.widgets import theme

_REACH_PIXELS = 22


@dataclass(frozen=True)
class SweepPoint:
    count: int
    cycle_time: float
    # A proven point is drawn as a full disc, and any other as a ring.
    is_proven: bool
    meets_takt: bool
    tip: str


class SweepChart(Plot):
    # This carries the count of the point that was clicked.
    picked = Signal(int)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.spots: Sequence[SweepPoint] = ()
        self.x_axis.is_whole = True
        self._curve, self._dots = pg.PlotCurveItem(antialias=True), pg.ScatterPlotItem()
        self._level = pg.InfiniteLine(angle=0)
        for item in (self._level, self._curve, self._dots):
            self.view_box.addItem(item)

    def show_spots(
        self,
        title: str,
        spots: Sequence[SweepPoint],
        chosen: int | None,
        level: tuple[float, LegendEntry] | None,
    ) -> None:
        """Plot the points. `level` is a line to compare with, such as the takt time."""
        self.spots, colours = spots, theme.colours()
        xs, ys = [spot.count for spot in spots], [spot.cycle_time for spot in spots]
        self._curve.setData(
            xs, ys, pen=pg.mkPen(theme.blend(colours.accent, colours.base, 0.5), width=1.6)
        )
        inks = [colours.success if spot.meets_takt else colours.accent for spot in spots]
        size = 9 if len(spots) < 25 else 6
        self._dots.setData(
            xs,
            ys,
            size=[size + 6 * (spot.count == chosen) for spot in spots],
            brush=[
                ink if s.is_proven else colours.base for s, ink in zip(spots, inks, strict=True)
            ],
            pen=[
                pg.mkPen(colours.text if spot.count == chosen else ink, width=1.8)
                for spot, ink in zip(spots, inks, strict=True)
            ],
        )
        self._level.setVisible(level is not None)
        if level and isinstance(level[1].sample, QPen):
            self._level.setValue(level[0])
            self._level.setPen(plot_pen(level[1].sample))
            ys.append(min(level[0], 2 * max(ys)))
        margin = max((max(ys) - min(ys)) * 0.12, max(ys) * 0.005) or 1
        side = max(0.5, (max(xs) - min(xs)) * 0.04)
        self.set_ranges((min(xs) - side, max(xs) + side), (min(ys) - margin, max(ys) + margin))
        self.caption(title, [level[1]] if level else [])

    def show_nothing(self, title: str, placeholder: str) -> None:
        self.spots = ()
        self.caption(title, placeholder=placeholder)

    def point_of(self, spot: SweepPoint) -> QPoint:
        return self.mapFromScene(self.view_box.mapViewToScene(QPointF(spot.count, spot.cycle_time)))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        spot = self._spot_at(event.position().toPoint())
        if spot and event.button() == Qt.MouseButton.LeftButton:
            self.picked.emit(spot.count)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        spot, shape = self._spot_at(event.position().toPoint()), Qt.CursorShape
        self.viewport().setCursor(shape.PointingHandCursor if spot else shape.ArrowCursor)
        QToolTip.showText(event.globalPosition().toPoint(), spot.tip if spot else "", self)

    def _spot_at(self, point: QPoint) -> SweepPoint | None:
        def distance(spot: SweepPoint) -> int:
            return (self.point_of(spot) - point).manhattanLength()

        nearest = min(self.spots, key=distance, default=None)
        return nearest if nearest and distance(nearest) <= _REACH_PIXELS else None
