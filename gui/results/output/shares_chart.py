"""Plots how much of its time each station is busy, blocked and starved."""

import pyqtgraph as pg
from PySide6.QtGui import QFontMetricsF, QResizeEvent

from core.basics.message import brief, translate
from core.forecast import tables
from core.forecast.value import Forecast
from gui.charts.caption import LegendEntry, smaller
from gui.charts.plot import Plot
from gui.widgets import theme
from gui.widgets.numbers import with_unit


class SharesChart(Plot):
    def __init__(self) -> None:
        super().__init__()
        self._names: list[str] = []
        self._bars = [
            pg.BarGraphItem(x=[0], height=[0], width=0.7, pen=pg.mkPen(None)) for _ in "123"
        ]
        for bars in self._bars:
            self.view_box.addItem(bars)

    def show_forecast(self, forecast: Forecast) -> None:
        assert forecast.estimate
        colours, shares = theme.colours(), forecast.estimate.stations
        inks = theme.station_colour(1), theme.station_colour(2), colours.grid
        places, below = list(range(len(shares))), [0.0] * len(shares)
        for bars, ink, part in zip(self._bars, inks, zip(*shares, strict=True), strict=True):
            tops = [low + 100 * share for low, share in zip(below, part, strict=True)]
            bars.setOpts(x=places, y0=below, y1=tops, height=None, brush=ink, brushes=None)
            below = tops
        keys = list(
            map(LegendEntry, map(translate, (tables.BUSY, tables.BLOCKED, tables.STARVED)), inks)
        )
        if (found := forecast.bottleneck) and found.is_alone:
            brushes = [colours.error if place == found.station else inks[0] for place in places]
            self._bars[0].setOpts(brushes=brushes)
            keys.append(LegendEntry(self.tr("Bottleneck"), colours.error))
        self._names = [brief(translate(each.name), 8) for each in forecast.setup.balance.view]
        self._label_stations()
        self.set_ranges((-0.6, len(shares) - 0.4), (0, 104))
        self.caption(with_unit(self.tr("Time"), "%"), keys)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if getattr(self, "_names", None):
            self._label_stations()

    def _label_stations(self) -> None:
        width = max(map(QFontMetricsF(smaller(self.font())).horizontalAdvance, self._names)) + 4
        step = int(width * len(self._names) / max(self.width() - 50, 1)) + 1
        self.x_axis.setTicks([list(enumerate(self._names))[::step]])
