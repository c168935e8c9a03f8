"""Selects and drags tasks by mouse and by keyboard, in the charts and in the table alike."""

from typing import Protocol, cast

from PySide6.QtCore import QEvent, QObject, QPoint, Qt
from PySide6.QtGui import QHelpEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QAbstractScrollArea, QApplication, QToolTip

from core import Balance
from core.basics.placement import Leg, Position
from core.model.editing import unplaced
from gui.charts.load_chart import LoadChart
from gui.results.hand_edits import HandEdits
from gui.results.on_screen import BalanceOnScreen
from gui.results.tips import station_tip, task_tip
from gui.widgets import theme

_Key, _CONTROL = Qt.Key, Qt.KeyboardModifier.ControlModifier
# Each arrow key has a step along the stations, and a step among a station's tasks.
ArrowKeys = dict[Qt.Key, tuple[int, int]]
UPRIGHT = {
    _Key.Key_Left: (-1, 0),
    _Key.Key_Right: (1, 0),
    _Key.Key_Down: (0, -1),
    _Key.Key_Up: (0, 1),
}
DOWNWARD = UPRIGHT | {_Key.Key_Down: (0, 1), _Key.Key_Up: (0, -1)}
IN_ROWS = {
    _Key.Key_Up: (-1, 0),
    _Key.Key_Down: (1, 0),
    _Key.Key_Left: (0, -1),
    _Key.Key_Right: (0, 1),
}


class BalanceView(Protocol):
    """A view of a balance. Points are in its viewport."""

    @property
    def balance(self) -> Balance | None: ...

    def task_at(self, point: QPoint) -> str | None: ...

    def position_at(self, point: QPoint) -> Position | None: ...


class Gestures(QObject):
    def __init__(
        self,
        view: QAbstractScrollArea,
        on_screen: BalanceOnScreen,
        edits: HandEdits | None,
        keys: ArrowKeys,
    ) -> None:
        """Watch the view's events. Without `edits`, tasks can be selected but not moved."""
        super().__init__(view)
        self._on_screen, self._edits, self._keys = on_screen, edits, keys
        self._pressed: tuple[str, QPoint] | None = None
        self._is_dragging = False
        view.installEventFilter(self)
        view.viewport().installEventFilter(self)
        view.viewport().setMouseTracking(True)

    @property
    def _view(self) -> QAbstractScrollArea:
        return cast(QAbstractScrollArea, self.parent())

    @property
    def _balance_view(self) -> BalanceView:
        return cast(BalanceView, self.parent())

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if isinstance(event, QKeyEvent) and kind == QEvent.Type.KeyPress:
            return self._key(event)
        if isinstance(event, QMouseEvent) and watched is not self.parent():
            point = event.position().toPoint()
            if kind == QEvent.Type.MouseMove:
                return self._moved(point, event)
            if kind == QEvent.Type.MouseButtonRelease:
                return self._released(point)
            return self._press(point, event)
        if isinstance(event, QHelpEvent) and watched is not self.parent():
            self._show_tip(event.pos(), event.globalPos())
            return True
        return False

    def tip_at(self, point: QPoint) -> str:
        view = self._balance_view
        if view.balance is None:
            return ""
        if isinstance(view, LoadChart) and (keys := view.keys_at(point)):
            return theme.plain("\n".join(keys))
        if task_id := view.task_at(point):
            return task_tip(view.balance, task_id, self._on_screen.colour_by)
        position = view.position_at(point)
        return station_tip(view.balance, position.station, self._on_screen.takt) if position else ""

    def _show_tip(self, point: QPoint, where: QPoint) -> None:
        QToolTip.showText(where, self.tip_at(point), self._view)

    def _press(self, point: QPoint, event: QMouseEvent) -> bool:
        view, document = self._balance_view, self._on_screen.document
        if self._is_dragging or view.balance is None:
            self._end_drag()
            return False
        self._view.setFocus(Qt.FocusReason.MouseFocusReason)
        task_id, position = view.task_at(point), view.position_at(point)
        at_station = view.balance.stations[position.station - 1] if position else ()
        ids = (task_id,) if task_id else at_station
        is_left = event.button() == Qt.MouseButton.LeftButton
        if event.modifiers() & _CONTROL:
            chosen = dict.fromkeys((*document.selection, *ids))
            both = set(document.selection) & set(ids)
            document.select(i for i in chosen if i not in both)
        elif is_left or task_id not in document.selection:
            document.select(ids)
        if not task_id and is_left:
            self._on_screen.open_station(position.station if position else 0)
        if task_id and is_left:
            self._pressed = task_id, point
        return bool(task_id) and is_left

    def _moved(self, point: QPoint, event: QMouseEvent) -> bool:
        can_move = self._edits is not None and self._on_screen.is_editable
        viewport = self._view.viewport()
        if self._pressed is None:
            if event.buttons() == Qt.MouseButton.NoButton:
                task_id = self._balance_view.task_at(point)
                shape = Qt.CursorShape
                viewport.setCursor(
                    shape.OpenHandCursor if task_id and can_move else shape.ArrowCursor
                )
                if self._keys is not IN_ROWS:
                    self._show_tip(point, event.globalPosition().toPoint())
            return False
        task_id, origin = self._pressed
        is_far = (point - origin).manhattanLength() >= QApplication.startDragDistance()
        if self._is_dragging and self._on_screen.dragged is None:
            self._end_drag()
        elif can_move and (self._is_dragging or is_far):
            self._is_dragging = True
            QToolTip.hideText()
            viewport.setCursor(Qt.CursorShape.ClosedHandCursor)
            self._scroll_towards(point)
            self._on_screen.drag(task_id, self._balance_view.position_at(point))
        return True

    def _scroll_towards(self, point: QPoint) -> None:
        view, margin = self._view, 12
        bar, at, end = view.horizontalScrollBar(), point.x(), view.viewport().width()
        if self._keys is IN_ROWS:
            bar, at, end = view.verticalScrollBar(), point.y(), view.viewport().height()
        bar.setValue(bar.value() + max(at - end + margin, 0) + min(at - margin, 0))

    def _released(self, point: QPoint) -> bool:
        if self._pressed is None:
            return False
        task_id, position = self._on_screen.dragged, self._balance_view.position_at(point)
        self._end_drag()
        if self._edits and task_id and position:
            self._edits.move({task_id: position.station}, position.leg)
        return True

    def _end_drag(self) -> None:
        self._pressed, self._is_dragging = None, False
        self._view.viewport().unsetCursor()
        self._on_screen.drag(None)

    def _key(self, event: QKeyEvent) -> bool:
        if event.key() == _Key.Key_Escape and self._is_dragging:
            self._end_drag()
            return True
        if event.key() in (_Key.Key_Return, _Key.Key_Enter) and not event.modifiers() & _CONTROL:
            self._toggle_detail()
            return True
        steps = self._keys.get(cast(Qt.Key, event.key()))
        if steps is None or self._balance_view.balance is None:
            return False
        if not event.modifiers() & _CONTROL:
            self._step(self._balance_view.balance, *steps)
        elif self._edits and steps[0]:
            self._edits.shift(steps[0])
        elif self._edits and self._keys is not IN_ROWS:
            self._edits.change_leg(Leg.EXIT if event.key() == _Key.Key_Down else Leg.ENTRY)
        return True

    def _toggle_detail(self) -> None:
        on_screen, balance = self._on_screen, self._balance_view.balance
        at = balance.station_of if balance and not on_screen.opened_station else {}
        on_screen.open_station(next((at[i] for i in on_screen.document.selection if i in at), 0))

    def _step(self, balance: Balance, along: int, within: int) -> None:
        document = self._on_screen.document
        groups = [ids for ids in (*balance.stations, unplaced(balance)) if ids]
        here = document.selection[-1] if document.selection else None
        group = next((number for number, ids in enumerate(groups) if here in ids), None)
        if group is None or here is None:
            document.select(groups[0][:1] if groups else ())
            return
        position = groups[group].index(here) + within
        ids = groups[min(max(group + along, 0), len(groups) - 1)]
        document.select([ids[min(max(position, 0), len(ids) - 1)]])
