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

    def person_at(self, point: QPoint) -> int | None: ...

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
        # This holds a task's id, or the station of a person, and where it was pressed.
        self._pressed: tuple[str | int, QPoint] | None = None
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
        station = self._station_at(point)
        if task_id := view.task_at(point):
            return task_tip(view.balance, task_id, self._on_screen.colour_by, station)
        return station_tip(view.balance, station, self._on_screen.takt) if station else ""

    def _station_at(self, point: QPoint) -> int:
        """A slanted name reaches under the station before its own."""
        view = self._balance_view
        position = view.position_at(point)
        return view.person_at(point) or (position.station if position else 0)

    def _show_tip(self, point: QPoint, where: QPoint) -> None:
        QToolTip.showText(where, self.tip_at(point), self._view)

    def _press(self, point: QPoint, event: QMouseEvent) -> bool:
        view, document = self._balance_view, self._on_screen.document
        if self._is_dragging or view.balance is None:
            self._end_drag()
            return False
        self._view.setFocus(Qt.FocusReason.MouseFocusReason)
        task_id, station = view.task_at(point), self._station_at(point)
        ids = (task_id,) if task_id else view.balance.stations[station - 1] if station else ()
        is_left = event.button() == Qt.MouseButton.LeftButton
        if event.modifiers() & _CONTROL:
            chosen = dict.fromkeys((*document.selection, *ids))
            both = set(document.selection) & set(ids)
            self._on_screen.select_at(station, (i for i in chosen if i not in both))
        else:
            is_kept = not is_left and task_id in document.selection
            self._on_screen.select_at(station, document.selection if is_kept else ids)
        if is_left and (held := self._held_at(point)):
            self._pressed = held, point
        elif is_left:
            self._on_screen.open_station(station)
        return self._pressed is not None

    def _held_at(self, point: QPoint) -> str | int | None:
        """Return what a drag from this point would take: a task, or a station's person."""
        view = self._balance_view
        station = view.person_at(point)
        is_staffed = station and view.balance and view.balance.persons[station - 1]
        return station if is_staffed else view.task_at(point)

    def _moved(self, point: QPoint, event: QMouseEvent) -> bool:
        on_screen, viewport = self._on_screen, self._view.viewport()
        can_move = self._edits is not None and on_screen.is_editable
        if self._pressed is None:
            if event.buttons() == Qt.MouseButton.NoButton:
                shape = Qt.CursorShape
                can_take = can_move and self._held_at(point)
                viewport.setCursor(shape.OpenHandCursor if can_take else shape.ArrowCursor)
                if self._keys is not IN_ROWS:
                    self._show_tip(point, event.globalPosition().toPoint())
            return False
        held, origin = self._pressed
        is_far = (point - origin).manhattanLength() >= QApplication.startDragDistance()
        if self._is_dragging and not (on_screen.dragged or on_screen.swapped):
            self._end_drag()
        elif can_move and (self._is_dragging or is_far):
            self._is_dragging = True
            QToolTip.hideText()
            viewport.setCursor(Qt.CursorShape.ClosedHandCursor)
            self._scroll_towards(point)
            if isinstance(held, str):
                on_screen.drag(held, self._balance_view.position_at(point))
            else:
                station = self._station_at(point)
                on_screen.swap(held, Position(station) if station else None)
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
        on_screen, (held, _) = self._on_screen, self._pressed
        task_id, swapped = on_screen.dragged, on_screen.swapped
        position, station = self._balance_view.position_at(point), self._station_at(point)
        is_click = not self._is_dragging
        self._end_drag()
        if self._edits and task_id and position:
            self._edits.move({task_id: position.station}, position.leg)
        elif self._edits and swapped and station:
            self._edits.swap(swapped, station)
        elif is_click and isinstance(held, int):
            on_screen.open_station(held)
        return True

    def _end_drag(self) -> None:
        self._pressed, self._is_dragging = None, False
        self._view.viewport().unsetCursor()
        self._on_screen.drag(None)
        self._on_screen.swap(0)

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
        on_screen = self._on_screen
        stations = map(on_screen.station_of, on_screen.document.selection)
        on_screen.open_station(0 if on_screen.opened_station else next(filter(None, stations), 0))

    def _step(self, balance: Balance, along: int, within: int) -> None:
        on_screen, selection = self._on_screen, self._on_screen.document.selection
        numbered = (*enumerate(balance.stations, 1), (0, unplaced(balance)))
        groups = [(number, ids) for number, ids in numbered if ids]
        here = selection[-1] if selection else ""
        group = position = 0
        for at, (number, ids) in enumerate(groups):
            if here in ids and (here not in balance.shared or number == on_screen.station_of(here)):
                group, position = at + along, ids.index(here) + within
        if groups:
            number, ids = groups[min(max(group, 0), len(groups) - 1)]
            on_screen.select_at(number, [ids[min(max(position, 0), len(ids) - 1)]])
