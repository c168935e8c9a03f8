"""Selects and links tasks on the diagram, by mouse and by keyboard."""

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QFocusEvent, QHelpEvent, QKeyEvent, QMouseEvent, QShowEvent
from PySide6.QtWidgets import QApplication, QToolTip, QWidget

from core.basics.task import Column, task_label
from gui.diagram.drawing import NAMES_ZOOM
from gui.diagram.scene import Scene
from gui.diagram.viewer import DiagramHighlights, SceneViewer
from gui.state.document import Document
from gui.widgets import theme

_ARROWS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
}
_ADDING = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier
# Dragging a link within this many pixels of the edge scrolls the diagram.
_EDGE = 20
# With more segments than this, finding the link under the pointer would be slow.
_MOST_HOVERED_SEGMENTS = 20_000


class Canvas(SceneViewer):
    """Shows and edits the document's links. While hidden, it defers its updates."""

    # This carries a message for the user, and whether it is an error. An empty one clears it.
    message_changed = Signal(str, bool)
    # This is emitted when the highlights change, and with them the possible actions.
    state_changed = Signal()

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self._is_outdated, self._is_new = True, True
        # This holds where the button went down or the last pan ended, and the task there.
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

    def highlight(self, **changes: object) -> None:
        highlights = self.highlights
        super().highlight(**changes)
        if self.highlights is not highlights:
            self.state_changed.emit()

    def start_link(self) -> None:
        """Start or cancel a link from the current task. A click or the keys choose its end."""
        if self.highlights.source is not None:
            self.cancel()
        elif self.highlights.cursor is not None:
            self.cancel()
            self.highlight(source=self.highlights.cursor)
        self.setFocus()

    def select_next_link(self, step: int = 1) -> None:
        """Select the next link of the current task, or the previous one with a negative step."""
        if self.highlights.cursor is None:
            return
        if links := self.scene.layout.links_of(self.highlights.cursor):
            at = (
                links.index(self.highlights.link) + step
                if self.highlights.link in links
                else min(step, 0)
            )
            self.select_link(links[at % len(links)])

    def select_link(self, link: int) -> None:
        self.cancel()
        self.highlight(link=link)

    def delete_link(self) -> None:
        if self.highlights.link is None:
            return
        before, after = self.scene.ends(self.highlights.link)
        if self._check_ids(int(self.scene.layout.after[self.highlights.link])):
            self._document.unlink(before, after)
            self.message_changed.emit(
                self.tr("Removed the link {0} → {1}.").format(before, after), False
            )

    def cancel(self) -> None:
        self._pressed, self._is_dragging = None, False
        self._scroller.stop()
        self.viewport().unsetCursor()
        self.message_changed.emit("", False)
        self.highlight(link=None, source=None, target=None, pointer=None, loop=())

    def showEvent(self, event: QShowEvent) -> None:
        if self._is_outdated:
            self._rebuild_scene()
        self._on_selection()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        if self._is_dragging:
            self.cancel()
        super().focusOutEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point, is_left = event.position(), event.button() == Qt.MouseButton.LeftButton
        task, source = self.task_at(point), self.highlights.source
        self.cancel()
        if event.button() == Qt.MouseButton.MiddleButton:
            self._pressed = point, None
        elif task is None:
            self._pressed = (point, None) if is_left else None
            self.highlight(link=self.link_at(point))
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
            self.highlight(source=task, pointer=point)
            self._set_target(self.task_at(point))
            if not self._scroller.isActive():
                self._scroller.start()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed is None:
            return
        source, was_dragging, link = self._pressed[1], self._is_dragging, self.highlights.link
        self.cancel()
        if source is not None:
            if was_dragging and (target := self.task_at(event.position())) is not None:
                self._link(source, target)
        elif link is not None:
            self.highlight(link=link)
        elif not was_dragging and event.button() == Qt.MouseButton.LeftButton:
            self._document.select(())
            self.highlight(cursor=None)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.is_overview:
            self.zoom_by(NAMES_ZOOM / self.camera.zoom, event.position())
        elif (task := self.task_at(event.position())) is not None:
            self.edit_task(task)
        else:
            self.mousePressEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, highlights = event.key(), self.highlights
        if key in _ARROWS and self.scene.tasks:
            self._step(*_ARROWS[Qt.Key(key)], event.modifiers())
        elif key in (Qt.Key.Key_Home, Qt.Key.Key_End) and self.scene.tasks:
            x = self.scene.layout.x
            self._move_to(int(x.argmin() if key == Qt.Key.Key_Home else x.argmax()))
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and highlights.cursor is not None:
            if highlights.source is None:
                self.edit_task(highlights.cursor)
            elif highlights.target is not None:
                self._link(highlights.source, highlights.target)
        elif key == Qt.Key.Key_Escape and self._can_cancel():
            self.cancel()
        else:
            super().keyPressEvent(event)

    def event(self, event: QEvent) -> bool:
        is_override = event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent)
        if is_override and event.key() == Qt.Key.Key_Escape and self._can_cancel():  # type: ignore[attr-defined]
            event.accept()
            return True
        return super().event(event)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            QToolTip.showText(event.globalPos(), self.tip_at(QPointF(event.pos())), self)
            return True
        if event.type() == QEvent.Type.Leave:
            self.highlight(hovered_link=None)
        return super().viewportEvent(event)

    def tip_at(self, point: QPointF) -> str:
        if (task := self.task_at(point)) is not None:
            lines = [self.describe(task), *self.scene.problems_of(task)[:5]]
            return "<br>".join(map(theme.plain, lines))
        if (link := self.link_at(point)) is not None:
            return theme.plain("{} → {}".format(*self.scene.ends(link)))
        return ""

    def describe(self, place: int) -> str:
        task = self.scene.tasks[place]
        parts = [task_label(task), self.scene.time_texts(place)[0]]
        if station := self.scene.station_text(task.id):
            parts.append(self.tr("station {0}").format(station))
        return " · ".join(parts)

    def edit_task(self, task: int) -> None:
        self.cancel()
        self._document.cell_requested.emit(self._document.checked.rows[task], Column.NAME)

    def _can_cancel(self) -> bool:
        highlights = self.highlights
        return highlights.source is not None or highlights.link is not None or bool(highlights.loop)

    def _on_replaced(self) -> None:
        self._is_new = True

    def _on_changed(self) -> None:
        self._is_outdated = True
        if self.isVisible():
            self._rebuild_scene()

    def _on_balance(self) -> None:
        if self.isVisible():
            self._show_balanced(self.scene)
            self.message_changed.emit("", False)
        else:
            self._is_outdated = True

    def _show_balanced(self, scene: Scene) -> None:
        balance = None if self._document.is_stale else self._document.balance
        self.show_scene(scene.with_balance(balance))

    def _rebuild_scene(self) -> None:
        document, old = self._document, None if self._is_new else self.scene
        cursor = self.highlights.cursor
        cursor_id = old.tasks[cursor].id if old and cursor is not None else None
        self.cancel()
        scene = Scene.of(document.checked, document.draft.unit, old)
        self.highlights = DiagramHighlights(
            cursor=None if cursor_id is None else scene.index.get(cursor_id)
        )
        self._show_balanced(scene)
        if self._is_new:
            self.fit()
        self._is_outdated = self._is_new = False
        self._on_selection()
        self.state_changed.emit()

    def _on_selection(self) -> None:
        if not self.isVisible():
            return
        index, cursor = self.scene.index, self.highlights.cursor
        selected = tuple(index[each] for each in self._document.selection if each in index)
        if selected == self.highlights.selected:
            return
        if selected and cursor not in selected:
            cursor = selected[-1]
            self.cancel()
            self.reveal(cursor)
        self.highlight(selected=selected, cursor=cursor, link=None)

    def _go_to(self, task: int, toggle: bool = False, extend: bool = False) -> None:
        task_id, selection = self.scene.tasks[task].id, self._document.selection
        ids = [task_id] if self.scene.has_own_id(task) else []
        if toggle or extend:
            ids = [*selection, *ids]
        if toggle and task_id in selection:
            ids = [each for each in selection if each != task_id]
        self.highlight(cursor=task)
        self._document.select(ids)

    def _step(self, right: int, down: int, modifiers: Qt.KeyboardModifier) -> None:
        if modifiers & Qt.KeyboardModifier.ControlModifier:
            self.pan_by(QPointF(right, down) * -80)
            return
        highlights, layout = self.highlights, self.scene.layout
        start = highlights.cursor if highlights.target is None else highlights.target
        task = int(layout.x.argmin()) if start is None else layout.neighbour(start, right, down)
        self._move_to(task, extend=bool(modifiers & Qt.KeyboardModifier.ShiftModifier))

    def _move_to(self, task: int, extend: bool = False) -> None:
        if self.highlights.source is None:
            self.cancel()
            self._go_to(task, extend=extend)
        else:
            self.highlight(pointer=None)
            self._set_target(task)
        self.reveal(task)

    def _hover(self, point: QPointF) -> None:
        task = self.task_at(point)
        if self.highlights.source is not None:
            self.highlight(pointer=point)
            self._set_target(task)
        elif len(self.scene.layout.segments) <= _MOST_HOVERED_SEGMENTS:
            self.highlight(hovered_link=self.link_at(point) if task is None else None)

    def _set_target(self, target: int | None) -> None:
        source = self.highlights.source
        target = None if target == source else target
        if source is not None and target != self.highlights.target:
            loop = None if target is None else self.scene.loop_closed_by(source, target)
            self.highlight(target=target, loop=tuple(loop or ()))

    def _scroll_at_edge(self) -> None:
        if (point := self.highlights.pointer) is None:
            return
        inner = QRectF(self.viewport().rect()).adjusted(_EDGE, _EDGE, -_EDGE, -_EDGE)
        across = min(max(point.x(), inner.left()), inner.right()) - point.x()
        down = min(max(point.y(), inner.top()), inner.bottom()) - point.y()
        if across or down:
            self.pan_by(QPointF(across, down) / 2)
            self._set_target(self.task_at(point))

    def _check_ids(self, *tasks: int) -> bool:
        if all(map(self.scene.has_own_id, tasks)):
            return True
        self.message_changed.emit(
            self.tr("First give this task an id of its own, in the table."), True
        )
        return False

    def _link(self, source: int, target: int) -> None:
        self.cancel()
        if source == target or not self._check_ids(source, target):
            return
        before, after = self.scene.tasks[source].id, self.scene.tasks[target].id
        if source in self.scene.predecessors[target]:
            self.message_changed.emit(
                self.tr("{0} is already linked to {1}.").format(before, after), False
            )
        elif loop := self.scene.loop_closed_by(source, target):
            ids = [self.scene.tasks[task].id for task in (*loop, target)]
            path = " → ".join(ids if len(ids) <= 12 else [*ids[:5], "…", *ids[-5:]])
            self.highlight(loop=tuple(loop))
            self.reveal(*loop)
            self.message_changed.emit(
                self.tr("Not linked: it would close the loop {0}.").format(path), True
            )
        else:
            self._document.link(before, after)
            self._go_to(target)
            self.reveal(target)
            self.message_changed.emit(
                self.tr("Linked: {0} comes before {1}.").format(before, after), False
            )
