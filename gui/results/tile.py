"""Shows one of the main figures of a balance."""

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QFont, QFontMetrics, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from gui.charts.caption import smaller
from gui.widgets import theme


class Tile(QWidget):
    """Shows a figure under its name. A long figure is set smaller, so that it is never cut."""

    def __init__(self, name: str, tip: str, digits: int = 4) -> None:
        """Create the tile with room for a figure of so many `digits`."""
        super().__init__()
        self._digits = digits
        self.name, self.text, self._is_faded = name, "–", False
        self.setToolTip(theme.plain(tip))
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self._scale = 1.0

    def set_scale(self, scale: float) -> None:
        """Set the size of the figure, as a multiple of ordinary text."""
        self._scale = scale
        self.setFixedHeight(round(self.fontMetrics().height() * (1.1 + scale)))

    def sizeHint(self) -> QSize:
        name = QFontMetrics(smaller(self.font())).horizontalAdvance(self.name)
        figure = self.fontMetrics().horizontalAdvance("0" * self._digits) * 1.5
        return QSize(round(max(name, figure)) + 10, self.height())

    def show_text(self, text: str, is_faded: bool) -> None:
        self.text, self._is_faded = text, is_faded
        self.setAccessibleName(f"{self.name}: {text}")
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, room = theme.colours(), self.width() - 12
        large = QFont(self.font())
        large.setWeight(QFont.Weight.DemiBold)
        large.setPointSizeF(large.pointSizeF() * self._scale)
        shrink = min(1, room / max(QFontMetrics(large).horizontalAdvance(self.text), 1))
        large.setPointSizeF(max(large.pointSizeF() * shrink, 5))
        with QPainter(self) as painter:
            painter.setFont(smaller(self.font()))
            painter.setPen(colours.muted)
            line = painter.fontMetrics()
            name = line.elidedText(self.name, Qt.TextElideMode.ElideRight, self.width())
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignTop, name)
            painter.setFont(large)
            painter.setPen(colours.muted if self._is_faded else colours.text)
            below = QRect(0, line.height(), self.width(), self.height() - line.height())
            painter.drawText(below, Qt.AlignmentFlag.AlignVCenter, self.text)
