"""Shows a picture of a balance on the screen. With many stations it zooms and scrolls."""

from collections.abc import Callable

from PySide6.QtCore import QPoint, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractScrollArea, QToolButton, QWidget

from core import Balance
from core.basics.placement import Position
from gui.charts.caption import Caption, smaller
from gui.charts.load_picture import LoadPicture
from gui.charts.picture import BalancePicture, Frame
from gui.widgets import clipboard, theme
from gui.widgets.focus_ring import FocusRing

# With fewer pixels for each station than the first, the chart can zoom, up to the second.
_CROWDED, _WIDEST = 24, 200
_ZOOM_KEYS = {"+": 2, "=": 2, "-": 0.5, "0": 0}


class LoadChart(QAbstractScrollArea):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.picture: BalancePicture | None = None
        self.title = ""
        # This text is shown while there is no picture.
        self.placeholder = ""
        self.zoom = 1.0
        self.setFrameShape(self.Shape.NoFrame)
        self.setMinimumSize(120, 70)
        self.zoom_in = self._zoom_button("+", self.tr("Zoom in (+, or the wheel)"), self._closer)
        self.zoom_out = self._zoom_button("−", self.tr("Zoom out (−, or the wheel)"), self._further)
        FocusRing(self)
        theme.changed.connect(self.viewport().update)

    @property
    def balance(self) -> Balance | None:
        return self.picture.balance if self.picture else None

    def show_nothing(self, title: str, placeholder: str) -> None:
        self.picture, self.zoom = None, 1
        self._describe(title, placeholder)

    def show_picture(self, picture: BalancePicture) -> None:
        old, balance = self.picture, picture.balance
        if old and old.balance is balance and old == picture:
            return
        if old and len(old.balance.stations) != len(balance.stations):
            self.zoom = 1
        self.picture = picture
        self._describe(picture.title, "")
        chosen = picture.highlights.selected - (old.highlights.selected if old else frozenset())
        if len(chosen) == 1 and (station := balance.station_of.get(min(chosen))):
            self._reveal(station)

    def frame(self) -> Frame:
        assert self.picture is not None
        box, offset = QRectF(self.viewport().rect()), self.horizontalScrollBar().value()
        return self.picture.frame(box, smaller(self.font()), self.zoom, offset)

    def position_at(self, point: QPoint) -> Position | None:
        if self.picture is None or not self.viewport().rect().contains(point):
            return None
        return self.picture.position_at(self.frame(), QPointF(point))

    def task_at(self, point: QPoint) -> str | None:
        return self.picture.task_at(self.frame(), QPointF(point)) if self.picture else None

    def person_at(self, point: QPoint) -> int | None:
        return self.picture.person_at(self.frame(), QPointF(point)) if self.picture else None

    def keys_at(self, point: QPoint) -> list[str]:
        """Return the whole legend if the point is on the caption, which may show only a part."""
        caption = self.frame().caption if self.picture else None
        return caption.texts if caption and point.y() < caption.bottom else []

    def zoom_by(self, factor: float, x: float | None = None) -> None:
        """Zoom so that what is at `x`, or else in the middle, stays in place."""
        if self.picture:
            frame = self.frame()
            x = frame.plot.width() / 2 if x is None else x - frame.plot.left()
            self.zoom *= factor
            self._fit()
            self.horizontalScrollBar().setValue(
                round((frame.offset + x) * self.zoom / frame.zoom - x)
            )

    def copy(self) -> None:
        clipboard.copy_image(self.viewport().grab())

    def sizeHint(self) -> QSize:
        return QSize(300, 200)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn, bar = event.angleDelta(), self.horizontalScrollBar()
        if not self._is_crowded():
            event.ignore()
        elif abs(turn.x()) > abs(turn.y()) or event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            bar.setValue(bar.value() - turn.x() - turn.y())
        else:
            self.zoom_by(1.4 ** (turn.y() / 120), event.position().x())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        elif event.text() in _ZOOM_KEYS:
            self.zoom_by(_ZOOM_KEYS[event.text()])
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, box = theme.colours(), QRectF(self.viewport().rect())
        with QPainter(self.viewport()) as painter:
            painter.fillRect(box, colours.base)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if self.picture:
                self.picture.paint(painter, self.frame())
                return
            caption = Caption(self.title, (), box.adjusted(6, 4, -6, 0), smaller(self.font()))
            caption.paint(painter, colours)
            painter.setPen(colours.muted)
            flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            painter.drawText(box.adjusted(12, caption.bottom, -12, 0), flags, self.placeholder)

    def _zoom_button(self, text: str, tip: str, slot: Callable[[], None]) -> QToolButton:
        button = QToolButton(autoRaise=True)
        button.setText(text)
        button.setToolTip(tip)
        button.setAccessibleName(tip)
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        button.clicked.connect(slot)
        self.addScrollBarWidget(button, Qt.AlignmentFlag.AlignLeft)
        return button

    def _closer(self) -> None:
        self.zoom_by(2)

    def _further(self) -> None:
        self.zoom_by(0.5)

    def _describe(self, title: str, placeholder: str) -> None:
        self.title, self.placeholder = title, placeholder
        self.setAccessibleName(title)
        self.setAccessibleDescription(placeholder)
        self._fit()

    def _is_crowded(self) -> bool:
        count = len(self.balance.stations) if self.balance else 0
        return self.zoom > 1 or count * _CROWDED > self.width()

    def _fit(self) -> None:
        count, bar = len(self.balance.stations) if self.balance else 0, self.horizontalScrollBar()
        self.zoom = max(min(self.zoom, count * _WIDEST / self.width()), 1)
        width = self.frame().plot.width() if self.zoom > 1 else 0
        bar.setRange(0, round(width * (self.zoom - 1)))
        bar.setPageStep(round(width) or 1)
        bar.setSingleStep(_CROWDED)
        # A scroll bar under only one of the charts that share a scale would misalign them.
        shares_scale = isinstance(self.picture, LoadPicture) and self.picture.top
        is_needed = self.zoom > 1 or (self._is_crowded() and not shares_scale)
        policy = Qt.ScrollBarPolicy
        self.setHorizontalScrollBarPolicy(
            policy.ScrollBarAlwaysOn if is_needed else policy.ScrollBarAlwaysOff
        )
        self.zoom_out.setEnabled(self.zoom > 1)
        self.viewport().update()

    def _reveal(self, station: int) -> None:
        frame, bar = self.frame(), self.horizontalScrollBar()
        column, plot = frame.column(station), frame.plot
        beyond = max(column.right() - plot.right(), 0) + min(column.left() - plot.left(), 0)
        bar.setValue(bar.value() + round(beyond))
