"""Shows the tasks that have no station yet, to be dragged into any view of the balance."""

from PySide6.QtCore import QPoint, QRect, QRectF, Qt
from PySide6.QtGui import QAction, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractScrollArea, QHBoxLayout, QLabel, QToolButton, QWidget

from core import Balance
from core.basics.message import Message, translate
from core.basics.placement import Position
from core.basics.task import task_label
from gui.charts.blocks import Blocks
from gui.charts.caption import smaller
from gui.charts.load_chart import LoadChart
from gui.results.gestures import UPRIGHT, Gestures
from gui.results.hand_edits import HandEdits
from gui.results.on_screen import BalanceOnScreen
from gui.results.station_table import StationTable
from gui.widgets.focus_ring import FocusRing

# These are in pixels.
_GAP, _NARROWEST_CHIP = 4, 64


class Tray(QWidget):
    """Is hidden while every task has a station."""

    def __init__(self, on_screen: BalanceOnScreen, edits: HandEdits, place: QAction) -> None:
        super().__init__()
        self._on_screen = on_screen
        self.tasks = TrayTasks(on_screen)
        Gestures(self.tasks, on_screen, edits, UPRIGHT)
        self.button = QToolButton()
        self.button.setDefaultAction(place)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(4, 0, 0, 0)
        layout.addWidget(QLabel(self.tr("New")))
        layout.addWidget(self.tasks, 1)
        layout.addWidget(self.button)
        on_screen.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        self.setVisible(bool(self._on_screen.new_tasks))
        self.tasks.viewport().update()


class TrayTasks(QAbstractScrollArea):
    """Shows as many of the new tasks as fit on one line, from the selected one on if need be."""

    def __init__(self, on_screen: BalanceOnScreen) -> None:
        super().__init__()
        self._on_screen = on_screen
        self.setFont(smaller(self.font()))
        self.setFixedHeight(self.fontMetrics().height() + 3 * _GAP)
        self.setMinimumWidth(_NARROWEST_CHIP)
        self.setAccessibleName(self.tr("New tasks. Drag each to a station."))
        FocusRing(self)

    @property
    def balance(self) -> Balance | None:
        return self._on_screen.settled

    def chips(self) -> list[tuple[str, QRect]]:
        """Return the tasks in view, each with its box."""
        ids, balance, room = self._on_screen.new_tasks, self.balance, self.viewport().rect()
        if not ids or balance is None:
            return []
        room.adjust(_GAP, _GAP // 2, 0, -_GAP // 2)
        if len(ids) * _NARROWEST_CHIP > room.width():
            room.adjust(0, 0, -self.fontMetrics().horizontalAdvance(_more(len(ids))) - _GAP, 0)
        count, selection = (
            max(room.width() // _NARROWEST_CHIP, 1),
            self._on_screen.document.selection,
        )
        first = ids.index(selection[0]) // count * count if selection and selection[0] in ids else 0
        ids, chips, x = ids[first : first + count], [], room.left()
        for task_id in ids:
            width = self.fontMetrics().horizontalAdvance(task_label(balance.line.task(task_id)))
            width = min(width + 10, room.width() // len(ids) - _GAP)
            chips.append((task_id, QRect(x, room.top(), width, room.height())))
            x += width + _GAP
        return chips

    def task_at(self, point: QPoint) -> str | None:
        return next((task_id for task_id, box in self.chips() if box.contains(point)), None)

    def person_at(self, point: QPoint) -> None:
        return None

    def position_at(self, point: QPoint) -> Position | None:
        """Return the position in the chart or the table to which a drag has come."""
        window, on_screen = self.window(), self.viewport().mapToGlobal(point)
        under = window.childAt(window.mapFromGlobal(on_screen))
        if under and isinstance(view := under.parentWidget(), LoadChart | StationTable):
            return view.position_at(view.viewport().mapFromGlobal(on_screen))
        return None

    def paintEvent(self, event: QPaintEvent) -> None:
        if (balance := self.balance) is None:
            return
        blocks = Blocks(balance, self._on_screen.highlights(balance), self._on_screen.colour_by)
        chips = self.chips()
        with QPainter(self.viewport()) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for task_id, box in chips:
                blocks.paint_chip(
                    painter, QRectF(box), task_id, task_label(balance.line.task(task_id))
                )
            if more := len(self._on_screen.new_tasks) - len(chips):
                painter.setPen(blocks.colours.muted)
                flags = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
                painter.drawText(
                    self.viewport().rect().adjusted(0, 0, -_GAP, 0), flags, _more(more)
                )


def _more(count: int) -> str:
    return translate(Message("{count:,} more", count=count))
