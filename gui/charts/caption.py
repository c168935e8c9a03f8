"""Draws a chart's title and legend, and provides the pens, fonts and ticks that charts share."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen

from gui.widgets import theme
from gui.widgets.numbers import number_text

_SAMPLE_WIDTH = 23


@dataclass(frozen=True)
class LegendEntry:
    """An entry of a legend. Its sample is a line, a colour, or a function that paints it."""

    text: str
    sample: QPen | QColor | Callable[[QPainter, QPointF], None]
    # A temporary entry never starts a new line, so that the chart keeps its size.
    is_passing: bool = False


def pen(colour: QColor, width: float = 1, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
    return QPen(colour, width, style, Qt.PenCapStyle.FlatCap)


def takt_pen(colours: theme.Colours) -> QPen:
    return pen(colours.warning, 1.6, Qt.PenStyle.DashLine)


def smaller(font: QFont) -> QFont:
    small = QFont(font)
    small.setPointSizeF(max(font.pointSizeF() * 0.9, 7.5))
    return small


def bold(font: QFont) -> QFont:
    heavy = QFont(font)
    heavy.setBold(True)
    return heavy


def round_step(least: float) -> float:
    """Return the least number of the form 1, 2 or 5 times a power of ten that reaches `least`."""
    power = 10 ** math.floor(math.log10(least))
    return next(power * step for step in (1, 2, 5, 10) if power * step >= least)


def tick_text(value: float, step: float) -> str:
    digits = max(0, -math.floor(math.log10(step)))
    return number_text(value, digits)


class Caption:
    """Lays out the title at the left and the legend at the right, on as many lines as fit."""

    def __init__(self, title: str, keys: Sequence[LegendEntry], room: QRectF, font: QFont) -> None:
        metrics, heavy = QFontMetricsF(font), QFontMetricsF(bold(font))
        self._font, line = font, metrics.height()
        self._title = heavy.elidedText(title, Qt.TextElideMode.ElideRight, room.width())
        self._is_title_cut = self._title != title
        self._corner = room.topLeft() + QPointF(0, metrics.ascent())
        self._keys: list[tuple[LegendEntry, QRectF]] = []
        x, y = room.left() + heavy.horizontalAdvance(self._title), room.top()
        for key in keys:
            width = metrics.horizontalAdvance(key.text) + _SAMPLE_WIDTH
            if x + width > room.right():
                if key.is_passing or y + 2 * line > room.bottom():
                    break
                x, y = room.left() - 7, y + line
            self._keys.append((key, QRectF(x, y, width, line)))
            x += width
        first = [box for _, box in self._keys if box.top() == room.top()]
        self.bottom, self.texts = y + line, [key.text for key in keys if not key.is_passing]
        # An ellipsis at the end stands for the entries that have no room.
        end = room.right() - 6 * (len(self._keys) < len(self.texts))
        for box in first:
            box.moveLeft(box.left() + end - first[-1].right())
        self._more = QPointF(room.right() - 4, y + metrics.ascent())

    @property
    def is_whole(self) -> bool:
        return not self._is_title_cut and len(self._keys) >= len(self.texts)

    def paint(self, painter: QPainter, colours: theme.Colours) -> None:
        painter.setFont(bold(self._font))
        painter.setPen(colours.text)
        painter.drawText(self._corner, self._title)
        painter.setFont(self._font)
        if 0 < len(self._keys) < len(self.texts):
            painter.drawText(self._more, "…")
        for key, box in self._keys:
            middle = QPointF(box.left() + 14, box.center().y())
            if isinstance(key.sample, QPen):
                painter.setPen(key.sample)
                painter.drawLine(middle - QPointF(7, 0), middle + QPointF(6, 0))
            elif isinstance(key.sample, QColor):
                painter.fillRect(QRectF(middle.x() - 4, middle.y() - 5, 10, 10), key.sample)
            else:
                key.sample(painter, middle)
            painter.setPen(colours.muted)
            flags = Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip
            painter.drawText(box.adjusted(_SAMPLE_WIDTH, 0, 0, 0), flags, key.text)
