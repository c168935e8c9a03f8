"""Provides the program's icon, and draws small icons in the theme's colours."""

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QIcon, QImage, QPainter, QPen, QPixmap
from PySide6.QtSvg import QSvgRenderer

import resources
from gui.widgets import theme

SIZES = (16, 24, 32, 48, 64, 256)
# Each stroke is a list of x, y pairs on a grid of 16 by 16.
_STROKES = {
    "up": ((8, 13, 8, 3), (4, 7, 8, 3, 12, 7)),
    "down": ((8, 3, 8, 13), (4, 9, 8, 13, 12, 9)),
    "insert": ((8, 3, 8, 13), (3, 8, 13, 8)),
    "delete": ((3, 8, 13, 8),),
    "chain": ((3, 3, 3, 8, 13, 8, 13, 13), (10.5, 10.5, 13, 13, 15, 10.5)),
    "close": ((4, 4, 12, 12), (12, 4, 4, 12)),
    "undo": (
        (6, 2.5, 2.5, 6, 6, 9.5),
        (2.5, 6, 10, 6, 12.3, 7, 13.3, 9.3, 12.3, 12, 10, 13, 7, 13),
    ),
    "redo": ((10, 2.5, 13.5, 6, 10, 9.5), (13.5, 6, 6, 6, 3.7, 7, 2.7, 9.3, 3.7, 12, 6, 13, 9, 13)),
    "divide": ((3, 8, 13, 8), (8, 4, 8, 4.3), (8, 11.7, 8, 12)),
    "sliders": ((2, 5, 14, 5), (6, 2.5, 6, 7), (2, 11, 14, 11), (11, 9, 11, 13.5)),
    "bars": ((3.5, 13, 3.5, 7), (8, 13, 8, 3), (12.5, 13, 12.5, 9)),
    "rows": ((2.5, 4, 13.5, 4), (2.5, 8, 13.5, 8), (2.5, 12, 13.5, 12)),
    "hourglass": ((4, 2.5, 12, 2.5, 4, 13.5, 12, 13.5, 4, 2.5),),
    "error": ((5.5, 5.5, 10.5, 10.5), (10.5, 5.5, 5.5, 10.5)),
    "warning": ((8, 6, 8, 9.5), (8, 12.2, 8, 12.3)),
    "success": ((4.6, 8.2, 7, 10.6, 11.4, 5.6),),
    "info": ((8, 7.4, 8, 11.6), (8, 4.5, 8, 4.6)),
    "alert": ((8, 4.2, 8, 8.6), (8, 11.5, 8, 11.6)),
}


def icon_image(size: int) -> QImage:
    image = QImage(size, size, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(str(resources.path("icon.svg"))).render(painter)
    return image


def application_icon() -> QIcon:
    made = QIcon()
    for size in SIZES:
        made.addPixmap(QPixmap.fromImage(icon_image(size)))
    return made


def icon(name: str) -> QIcon:
    colours = theme.colours()
    made = QIcon(_drawn(name, colours.text.name(), ""))
    faint = theme.blend(colours.text, colours.window, 0.3)
    made.addPixmap(_drawn(name, faint.name(), ""), QIcon.Mode.Disabled)
    return made


def problem_icon(is_warning: bool) -> QIcon:
    """Draw a cross in a disc for an error, or a triangle for a warning."""
    colours = theme.colours()
    colour = colours.warning if is_warning else colours.error
    return badge_icon("warning" if is_warning else "error", colour)


def badge_icon(name: str, colour: QColor) -> QIcon:
    return QIcon(_drawn(name, colour.name(), theme.colours().base.name()))


def colours_icon() -> QIcon:
    pixmap = QPixmap(32, 32)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        for place in range(3):
            painter.fillRect(4, 2 + 10 * place, 24, 8, theme.station_colour(place + 1))
    return QIcon(pixmap)


def _drawn(name: str, colour: str, inner: str) -> QPixmap:
    pixmap = QPixmap(64, 64)
    pixmap.fill(Qt.GlobalColor.transparent)
    painter = QPainter(pixmap)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.scale(4, 4)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(colour))
    if name == "warning":
        painter.drawPolygon(_points((8, 1, 15.5, 14.5, 0.5, 14.5)))
    elif inner:
        painter.drawEllipse(QPointF(8, 8), 7.3, 7.3)
    pen = QPen(QColor(inner or colour), 1.6)
    pen.setCapStyle(Qt.PenCapStyle.RoundCap)
    pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    painter.setPen(pen)
    for stroke in _STROKES[name]:
        painter.drawPolyline(_points(stroke))
    painter.end()
    return pixmap


def _points(stroke: tuple[float, ...]) -> list[QPointF]:
    return [QPointF(x, y) for x, y in zip(stroke[::2], stroke[1::2], strict=True)]
