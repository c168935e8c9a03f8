"""Shows one of the main figures of a balance."""

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QFont, QFontMetrics, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from gui.charts.caption import smaller
from gui.widgets import theme


class Tile(QWidget):
    """Shows a figure under its name. It asks for the width that the figure needs."""

    def __init__(self, name: str, tip: str, digits: int = 4) -> None:
        """Create the tile with room for a figure of so many `digits`."""
        super().__init__()
        self._digits = digits
        self.name, self.text, self._is_faded = name, "–", False
        self.setToolTip(theme.plain(tip))
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self._scale, self._width = 1.0, 0

    def set_scale(self, scale: float, largest: float) -> None:
        """Set the size of the figure, and of the row's largest, as multiples of ordinary text."""
        self.setFixedHeight(round(self.fontMetrics().height() * (0.95 + largest)))
        if scale != self._scale:
            self._scale = scale
            self._measure()

    def sizeHint(self) -> QSize:
        return QSize(self._width, self.height())

    def show_text(self, text: str, is_faded: bool) -> None:
        if (text, is_faded) != (self.text, self._is_faded):
            self.text, self._is_faded = text, is_faded
            self._measure()

    def _measure(self) -> None:
        name = QFontMetrics(smaller(self.font())).horizontalAdvance(self.name)
        # The blank keeps a long figure apart from the next.
        texts = "0" * self._digits, f"{self.text} "
        width = max(name, *map(QFontMetrics(self._large_font()).horizontalAdvance, texts)) + 12
        if width != self._width:
            self._width = width
            self.updateGeometry()
        self.setAccessibleName(f"{self.name}: {self.text}")
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme.colours()
        with QPainter(self) as painter:
            painter.setFont(smaller(self.font()))
            painter.setPen(colours.muted)
            line = painter.fontMetrics()
            name = line.elidedText(self.name, Qt.TextElideMode.ElideRight, self.width())
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignTop, name)
            painter.setFont(self._large_font())
            painter.setPen(colours.muted if self._is_faded else colours.text)
            below = QRect(0, line.height(), self.width(), self.height() - line.height())
            painter.drawText(below, Qt.AlignmentFlag.AlignVCenter, self.text)

    def _large_font(self) -> QFont:
        """A hint that stands in for a figure is in ordinary type."""
        font = QFont(self.font())
        if not self.text[:1].isalpha():
            font.setWeight(QFont.Weight.DemiBold)
            font.setPointSizeF(font.pointSizeF() * self._scale)
        return font
