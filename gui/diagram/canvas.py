"""Selecting and linking on the diagram, by mouse and by keyboard."""

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QFocusEvent, QHelpEvent, QKeyEvent, QMouseEvent, QShowEvent
from PySide6.QtWidgets import QApplication, QToolTip, QWidget

from core.basics.task import Column, task_label
from gui.diagram.drawing import NAMES_ZOOM
from gui.diagram.picture import Picture
from gui.diagram.surface import Marks, Surface
from gui.state.document import Document
from gui.widgets import theme

_ARROWS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
}
_ADDING = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier
# A link dragged this close to the edge scrolls the picture.
_EDGE = 20
# Hovering picks out links only where finding them takes no time.
_MOST_HOVERED_PIECES = 20_000


class Canvas(Surface):
    """Follows the document while it is visible, and catches up when it is shown."""

    # What has just happened, and whether it is a refusal. An empty text takes it back.
    said = Signal(str, bool)
    # The marks changed, and with them what can be done.
    state_changed = Signal()

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self._is_behind, self._is_new = True, True
        # Where the button went down or the last pan ended, and on which task.
        self._pressed: tuple[QPointF, int | None] | None = None
        self._is_dragging = False
        self._scroller = QTimer(self, interval=30)
        self._scroller.timeout.connect(self._scroll_at_edge)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.viewport().setMouseTracking(True)
        self.setAccessibleName(self.tr("Precedence diagram"))
        document.replaced.connect(self._on_replaced)
        document.line_changed.connect(self._on_changed)
        document.balance_changed.connect(self._on_balance)
        document.selection_changed.connect(self._on_selection)

    def mark(self, **changes: object) -> None:
        marks = self.marks
        super().mark(**changes)
        if self.marks is not marks:
            self.state_changed.emit()

    def start_link(self) -> None:
        """From the task that the keys are on; arrows and Enter, or a click, say to which."""
        if self.marks.source is not None:
            self.cancel()
        elif self.marks.cursor is not None:
            self.cancel()
            self.mark(source=self.marks.cursor)
        self.setFocus()

    def select_next_link(self, step: int = 1) -> None:
        """Go round the links of the task that the keys are on."""
        if self.marks.cursor is None:
            return
        if links := self.picture.layout.links_of(self.marks.cursor):
            at = links.index(self.marks.link) + step if self.marks.link in links else min(step, 0)
            self.select_link(links[at % len(links)])

    def select_link(self, link: int) -> None:
        self.cancel()
        self.mark(link=link)

    def delete_link(self) -> None:
        if self.marks.link is None:
            return
        before, after = self.picture.ends(self.marks.link)
        if self._are_named(int(self.picture.layout.after[self.marks.link])):
            self._document.unlink(before, after)
            self.said.emit(self.tr("Removed the link {0} → {1}.").format(before, after), False)

    def cancel(self) -> None:
        self._pressed, self._is_dragging = None, False
        self._scroller.stop()
        self.viewport().unsetCursor()
        self.said.emit("", False)
        self.mark(link=None, source=None, target=None, pointer=None, loop=())

    def showEvent(self, event: QShowEvent) -> None:
        if self._is_behind:
            self._catch_up()
        self._on_selection()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        if self._is_dragging:
            self.cancel()
        super().focusOutEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point, is_left = event.position(), event.button() == Qt.MouseButton.LeftButton
        task, source = self.task_at(point), self.marks.source
        self.cancel()
        if event.button() == Qt.MouseButton.MiddleButton:
            self._pressed = point, None
        elif task is None:
            self._pressed = (point, None) if is_left else None
            self.mark(link=self.link_at(point))
        elif source is not None and is_left:
            self._link(source, task)
        else:
            self._pressed = (point, task) if is_left else None
            self._go_to(task, toggle=bool(event.modifiers() & _ADDING))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position()
        if self._pressed is None:
            self._hover(point)
            return
        start, task = self._pressed
        self._is_dragging |= (point - start).manhattanLength() >= QApplication.startDragDistance()
        if self._is_dragging and task is None:
            self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
            self.pan_by(point - start)
            self._pressed = point, None
        elif self._is_dragging:
            self.mark(source=task, pointer=point)
            self._aim(self.task_at(point))
            if not self._scroller.isActive():
                self._scroller.start()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed is None:
            return
        source, was_dragging, link = self._pressed[1], self._is_dragging, self.marks.link
        self.cancel()
        if source is not None:
            if was_dragging and (target := self.task_at(event.position())) is not None:
                self._link(source, target)
        elif link is not None:
            self.mark(link=link)
        elif not was_dragging and event.button() == Qt.MouseButton.LeftButton:
            self._document.select(())
            self.mark(cursor=None)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.is_overview:
            self.zoom_by(NAMES_ZOOM / self.camera.zoom, event.position())
        elif (task := self.task_at(event.position())) is not None:
            self.edit_task(task)
        else:
            self.mousePressEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, marks = event.key(), self.marks
        if key in _ARROWS and self.picture.tasks:
            self._step(*_ARROWS[Qt.Key(key)], event.modifiers())
        elif key in (Qt.Key.Key_Home, Qt.Key.Key_End) and self.picture.tasks:
            x = self.picture.layout.x
            self._move_to(int(x.argmin() if key == Qt.Key.Key_Home else x.argmax()))
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and marks.cursor is not None:
            if marks.source is None:
                self.edit_task(marks.cursor)
            elif marks.target is not None:
                self._link(marks.source, marks.target)
        elif key == Qt.Key.Key_Escape and self._is_busy():
            self.cancel()
        else:
            super().keyPressEvent(event)

    def event(self, event: QEvent) -> bool:
        is_override = event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent)
        if is_override and event.key() == Qt.Key.Key_Escape and self._is_busy():  # type: ignore[attr-defined]
            event.accept()
            return True
        return super().event(event)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            QToolTip.showText(event.globalPos(), self.tip_at(QPointF(event.pos())), self)
            return True
        if event.type() == QEvent.Type.Leave:
            self.mark(hovered_link=None)
        return super().viewportEvent(event)

    def tip_at(self, point: QPointF) -> str:
        if (task := self.task_at(point)) is not None:
            lines = [self.describe(task), *self.picture.complaints(task)[:5]]
            return "<br>".join(map(theme.plain, lines))
        if (link := self.link_at(point)) is not None:
            return theme.plain("{} → {}".format(*self.picture.ends(link)))
        return ""

    def describe(self, place: int) -> str:
        task = self.picture.tasks[place]
        parts = [task_label(task), self.picture.time_text(place)]
        if station := self.picture.station_of.get(task.id):
            parts.append(self.tr("station {0}").format(station))
        return " · ".join(parts)

    def edit_task(self, task: int) -> None:
        self.cancel()
        self._document.cell_requested.emit(self._document.checked.rows[task], Column.NAME)

    def _is_busy(self) -> bool:
        marks = self.marks
        return marks.source is not None or marks.link is not None or bool(marks.loop)

    def _on_replaced(self) -> None:
        self._is_new = True

    def _on_changed(self) -> None:
        self._is_behind = True
        if self.isVisible():
            self._catch_up()

    def _on_balance(self) -> None:
        if self.isVisible():
            self._show_balanced(self.picture)
            self.said.emit("", False)
        else:
            self._is_behind = True

    def _show_balanced(self, picture: Picture) -> None:
        balance = None if self._document.is_stale else self._document.balance
        self.show_picture(picture.with_balance(balance))

    def _catch_up(self) -> None:
        document, old = self._document, None if self._is_new else self.picture
        cursor = self.marks.cursor
        cursor_id = old.tasks[cursor].id if old and cursor is not None else None
        self.cancel()
        picture = Picture.of(document.checked, document.draft.unit, old)
        self.marks = Marks(cursor=None if cursor_id is None else picture.index.get(cursor_id))
        self._show_balanced(picture)
        if self._is_new:
            self.fit()
        self._is_behind = self._is_new = False
        self._on_selection()
        self.state_changed.emit()

    def _on_selection(self) -> None:
        if not self.isVisible():
            return
        index, cursor = self.picture.index, self.marks.cursor
        selected = tuple(index[each] for each in self._document.selection if each in index)
        if selected == self.marks.selected:
            return
        if selected and cursor not in selected:
            cursor = selected[-1]
            self.cancel()
            self.reveal(cursor)
        self.mark(selected=selected, cursor=cursor, link=None)

    def _go_to(self, task: int, toggle: bool = False, extend: bool = False) -> None:
        task_id, selection = self.picture.tasks[task].id, self._document.selection
        ids = [task_id] if self.picture.is_named(task) else []
        if toggle or extend:
            ids = [*selection, *ids]
        if toggle and task_id in selection:
            ids = [each for each in selection if each != task_id]
        self.mark(cursor=task)
        self._document.select(ids)

    def _step(self, right: int, down: int, modifiers: Qt.KeyboardModifier) -> None:
        if modifiers & Qt.KeyboardModifier.ControlModifier:
            self.pan_by(QPointF(right, down) * -80)
            return
        marks, layout = self.marks, self.picture.layout
        start = marks.cursor if marks.target is None else marks.target
        task = int(layout.x.argmin()) if start is None else layout.neighbour(start, right, down)
        self._move_to(task, extend=bool(modifiers & Qt.KeyboardModifier.ShiftModifier))

    def _move_to(self, task: int, extend: bool = False) -> None:
        if self.marks.source is None:
            self.cancel()
            self._go_to(task, extend=extend)
        else:
            self.mark(pointer=None)
            self._aim(task)
        self.reveal(task)

    def _hover(self, point: QPointF) -> None:
        task = self.task_at(point)
        if self.marks.source is not None:
            self.mark(pointer=point)
            self._aim(task)
        elif len(self.picture.layout.pieces) <= _MOST_HOVERED_PIECES:
            self.mark(hovered_link=self.link_at(point) if task is None else None)

    def _aim(self, target: int | None) -> None:
        source = self.marks.source
        target = None if target == source else target
        if source is not None and target != self.marks.target:
            loop = None if target is None else self.picture.loop_closed_by(source, target)
            self.mark(target=target, loop=tuple(loop or ()))

    def _scroll_at_edge(self) -> None:
        if (point := self.marks.pointer) is None:
            return
        calm = QRectF(self.viewport().rect()).adjusted(_EDGE, _EDGE, -_EDGE, -_EDGE)
        across = min(max(point.x(), calm.left()), calm.right()) - point.x()
        down = min(max(point.y(), calm.top()), calm.bottom()) - point.y()
        if across or down:
            self.pan_by(QPointF(across, down) / 2)
            self._aim(self.task_at(point))

    def _are_named(self, *tasks: int) -> bool:
        if all(map(self.picture.is_named, tasks)):
            return True
        self.said.emit(self.tr("First give this task an id of its own, in the table."), True)
        return False

    def _link(self, source: int, target: int) -> None:
        self.cancel()
        if source == target or not self._are_named(source, target):
            return
        before, after = self.picture.tasks[source].id, self.picture.tasks[target].id
        if source in self.picture.predecessors[target]:
            self.said.emit(self.tr("{0} is already linked to {1}.").format(before, after), False)
        elif loop := self.picture.loop_closed_by(source, target):
            ids = [self.picture.tasks[task].id for task in (*loop, target)]
            path = " → ".join(ids if len(ids) <= 12 else [*ids[:5], "…", *ids[-5:]])
            self.mark(loop=tuple(loop))
            self.reveal(*loop)
            self.said.emit(self.tr("Not linked: it would close the loop {0}.").format(path), True)
        else:
            self._document.link(before, after)
            self._go_to(target)
            self.reveal(target)
            self.said.emit(self.tr("Linked: {0} comes before {1}.").format(before, after), False)
