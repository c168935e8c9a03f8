"""Provides the base class of the plots of curves, with axes, theme, caption and copying."""

import math
from collections.abc import Sequence

import pyqtgraph as pg
from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QFontMetricsF, QKeyEvent, QKeySequence, QPainter, QPen
from PySide6.QtWidgets import QWidget

from gui.charts.caption import Caption, LegendEntry, round_step, smaller, tick_text
from gui.widgets import clipboard, theme
from gui.widgets.focus_ring import FocusRing
from gui.widgets.numbers import number_text


def plot_pen(line: QPen) -> QPen:
    """Return the pen with its width in pixels, and not in the plot's units."""
    made = QPen(line)
    made.setCosmetic(True)
    return made


class Axis(pg.AxisItem):
    """An axis with one level of round ticks, in the user's decimal mark."""

    def __init__(self, side: str) -> None:
        super().__init__(side, maxTickLength=0)
        # If this is set, ticks stand on whole numbers only, as for stations.
        self.is_whole = False

    def tickSpacing(self, low: float, high: float, pixels: float) -> list[tuple[float, float]]:
        if high <= low or pixels <= 0:
            return []
        room = max(22, pixels / 8) if self.orientation == "left" else 10 + 8 * len(str(int(high)))
        return [(round_step(max((high - low) * room / pixels, 1 if self.is_whole else 1e-4)), 0)]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        return [tick_text(value, spacing) for value in values]


class Plot(pg.GraphicsView):
    """A view box with two axes. A PlotWidget would also build menus, which slows every start."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.x_axis, self.y_axis = Axis("bottom"), Axis("left")
        self.view_box = pg.ViewBox(enableMouse=False, enableMenu=False)
        self._plot = pg.GraphicsLayout()
        self._plot.setSpacing(0)
        self._plot.addItem(self.y_axis, 0, 0)
        self._plot.addItem(self.view_box, 0, 1)
        self._plot.addItem(self.x_axis, 1, 1)
        self.setCentralItem(self._plot)
        self.title = ""
        self.keys: list[LegendEntry] = []
        # This text is shown in place of the axes while there is nothing to draw.
        self.placeholder = ""
        self._x_title = ""
        self.view_box.disableAutoRange()
        self.setAntialiasing(True)
        self.setViewportUpdateMode(self.ViewportUpdateMode.FullViewportUpdate)
        self.setMinimumSize(120, 70)
        self._small = smaller(self.font())
        self._line_height = QFontMetricsF(self._small).height()
        for axis in (self.x_axis, self.y_axis):
            axis.linkToView(self.view_box)
            axis.setStyle(tickFont=self._small, maxTextLevel=0, hideOverlappingLabels=False)
        self.x_axis.setHeight(self._line_height + 4)
        self.y_axis.setGrid(255)
        self.y_axis.setZValue(-1000)
        self.set_x_title("")
        FocusRing(self)
        theme.changed.connect(self.restyle)
        Plot.restyle(self)

    def sizeHint(self) -> QSize:
        return QSize(300, 200)

    def restyle(self) -> None:
        colours = theme.colours()
        self.setBackground(colours.base)
        self.x_axis.setPen(colours.grid)
        self.y_axis.setPen(pg.mkPen(None))
        self.y_axis.setTickPen(theme.blend(colours.grid, colours.base, 0.6))
        for axis in (self.x_axis, self.y_axis):
            axis.setTextPen(colours.muted)

    def set_x_title(self, title: str) -> None:
        self._x_title = title
        below = self._line_height + 1 if title else 2
        self._plot.setContentsMargins(2, self._line_height + 12, 16, below)

    def caption(self, title: str, keys: Sequence[LegendEntry] = (), placeholder: str = "") -> None:
        self.title, self.keys, self.placeholder = title, list(keys), placeholder
        self._plot.setVisible(not placeholder)
        self.setAccessibleName(title)
        self.setAccessibleDescription(placeholder or ", ".join(key.text for key in keys))
        self.viewport().update()

    def set_ranges(
        self, x: tuple[float, float] | None, y: tuple[float, float], labels: Sequence[str] = ()
    ) -> None:
        """Set both ranges. `labels` are those of the y axis, if they are not round numbers."""
        digits = min(max(0, 1 - math.floor(math.log10(y[1] - y[0]))), 4)
        widths = map(
            QFontMetricsF(self._small).horizontalAdvance, labels or [number_text(y[1], digits)]
        )
        self.y_axis.setWidth(max(widths) + 12)
        self.view_box.setRange(xRange=x, yRange=y, padding=0)

    def copy(self) -> None:
        clipboard.copy_image(self.grab())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            event.ignore()

    def drawForeground(self, painter: QPainter, _: QRectF) -> None:
        colours, area = theme.colours(), QRectF(self.viewport().rect())
        flag = Qt.AlignmentFlag
        painter.setFont(self._small)
        painter.setPen(colours.muted)
        if self.placeholder:
            inner = area.adjusted(12, self._line_height + 4, -12, 0)
            painter.drawText(inner, flag.AlignCenter | Qt.TextFlag.TextWordWrap, self.placeholder)
        elif self._x_title:
            painter.drawText(
                area.adjusted(0, 0, 0, -2), flag.AlignHCenter | flag.AlignBottom, self._x_title
            )
        self._laid_out(self.title, self.keys).paint(painter, colours)

    def _laid_out(self, title: str, keys: Sequence[LegendEntry]) -> Caption:
        return Caption(title, keys, QRectF(6, 4, self.width() - 12, self._line_height), self._small)
