"""Lets the user type in a cell, and lists the tasks that fit under it."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QObject, QPoint, Qt, Signal
from PySide6.QtGui import QHideEvent, QKeyEvent, QPainter, QPen
from PySide6.QtWidgets import (
    QLineEdit,
    QListWidget,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from core import Task
from core.basics.lists import clean_id
from core.rules import ID_LIST_COLUMNS
from gui.charts.caption import smaller
from gui.editor.model import ID, Index, TaskModel
from gui.editor.suggestions import is_certain, suggest
from gui.state.document import Document
from gui.widgets import theme
from gui.widgets.icons import problem_icon
from gui.widgets.texts import tr

_LEAVING = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Tab, Qt.Key.Key_Backtab)
_MARKED = QStyle.StateFlag.State_Selected | QStyle.StateFlag.State_HasFocus
_ELIDE = Qt.TextElideMode.ElideRight
_VISIBLE_SUGGESTIONS = 6


def id_hint() -> str:
    """Return what the Id of an empty row says."""
    return tr("optional")


class CellEditor(QLineEdit):
    # The user has finished the cell. The key says where to go next.
    left = Signal(QKeyEvent)

    def __init__(self, parent: QWidget, tasks: Sequence[Task], own_id: str) -> None:
        super().__init__(parent)
        self.setMaxLength(1 << 24)
        self.is_loaded = False
        self._tasks, self._own_id = tasks, own_id
        self._start = 0
        self._found: list[Task] = []
        # The list is no pop-up, since that would swallow shortcuts and the next click.
        self.suggestions = QListWidget(parent.window())
        self.suggestions.hide()
        self.suggestions.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.suggestions.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.suggestions.clicked.connect(self._complete)
        self.destroyed.connect(self.suggestions.deleteLater)
        if tasks:
            self.textEdited.connect(self._suggest)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent):
            key, is_listing = event.key(), not self.suggestions.isHidden()
            if is_listing and key in (Qt.Key.Key_Up, Qt.Key.Key_Down):
                row = self.suggestions.currentRow() + (1 if key == Qt.Key.Key_Down else -1)
                self.suggestions.setCurrentRow(max(-1, min(row, len(self._found) - 1)))
                return True
            if is_listing and event.text() in (";", ","):
                self._complete()
            at_end = self.cursorPosition() == len(self.text()) and not self.hasSelectedText()
            goes_on = key == Qt.Key.Key_Right and at_end and not event.modifiers()
            if key in _LEAVING or goes_on:
                self._complete()
                self.left.emit(event)
                return True
        return super().event(event)

    def hideEvent(self, event: QHideEvent) -> None:
        self.suggestions.hide()
        super().hideEvent(event)

    def _suggest(self) -> None:
        typed, box = self.text(), self.suggestions
        self._start, self._found = suggest(typed, self._tasks, self._own_id)
        box.clear()
        if not self._found or self.cursorPosition() < len(typed):
            box.hide()
            return
        box.addItems(
            [
                " ".join(f"{task.id} · {task.name}".split()).removesuffix(" ·")
                for task in self._found
            ]
        )
        box.setCurrentRow(0 if is_certain(typed[self._start :], self._found) else -1)
        height = box.sizeHintForRow(0) * min(box.count(), _VISIBLE_SUGGESTIONS) + 4
        box.resize(max(self.width(), min(box.sizeHintForColumn(0) + 24, 320)), height)
        corner = self.mapTo(self.window(), QPoint(0, self.height()))
        if corner.y() + height > self.window().height():
            corner.setY(corner.y() - self.height() - height)
        box.move(corner)
        box.show()
        box.raise_()

    def _complete(self) -> None:
        row = self.suggestions.currentRow()
        if not self.suggestions.isHidden() and row >= 0:
            self.setText(self.text()[: self._start] + self._found[row].id)
            self.setModified(True)
        self.suggestions.hide()


class CellDelegate(QStyledItemDelegate):
    """Draws the selection as a tint and the cursor as a frame, so that marks stay visible."""

    left = Signal(QKeyEvent)
    typed = Signal()

    def __init__(self, document: Document, tasks: TaskModel, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._tasks = document, tasks

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        rows, is_list = (
            self._document.draft.rows,
            self._tasks.field_at(index.column()) in ID_LIST_COLUMNS,
        )
        own_id = clean_id(rows[index.row()].id) if index.row() < len(rows) else ""
        editor = CellEditor(parent, self._document.checked.tasks if is_list else (), own_id)
        editor.left.connect(self.left)
        editor.textChanged.connect(self.typed)
        return editor

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        # A change elsewhere in the line must not wipe out what is being typed.
        if isinstance(editor, CellEditor) and not editor.is_loaded:
            editor.is_loaded = True
            editor.setText(index.data(Qt.ItemDataRole.EditRole))

    def updateEditorGeometry(
        self, editor: QWidget, option: QStyleOptionViewItem, index: Index
    ) -> None:
        editor.setGeometry(option.rect)

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        is_key = event.type() == QEvent.Type.KeyPress
        if is_key and isinstance(event, QKeyEvent) and event.key() in _LEAVING:
            return False
        return super().eventFilter(editor, event)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        # Draw the cell here, since the style would query the model seven times for it.
        row, column, state, room = index.row(), index.column(), option.state, option.rect
        colours, is_warning = theme.colours(), self._tasks.mark(row, column)
        ground = colours.base
        if is_warning is not None:
            ground = theme.blend(colours.warning if is_warning else colours.error, ground, 0.16)
        painter.fillRect(room, ground)
        room = room.adjusted(5, 0, -4, 0)
        if is_warning is not None:
            problem_icon(is_warning).paint(painter, room.left(), room.top(), 12, room.height())
            room.setLeft(room.left() + 16)
        if text := self._tasks.text(row, column)[:300].replace("\n", " "):
            is_overruled = self._tasks.is_overruled(row, column)
            is_faint = is_overruled or self._tasks.is_faint(row, column)
            painter.setPen(colours.muted if is_faint else colours.text)
            text = option.fontMetrics.elidedText(text, _ELIDE, room.width())
            box = painter.drawText(room, self._tasks.alignment(column), text)
            if is_overruled:
                painter.drawLine(box.left(), box.center().y(), box.right(), box.center().y())
        elif column == ID and self._tasks.row(row).is_blank:
            painter.save()
            painter.setFont(smaller(option.font))
            painter.setPen(colours.muted)
            painter.drawText(room, self._tasks.alignment(column), id_hint())
            painter.restore()
        if not state & _MARKED:
            return
        accent = colours.accent
        painter.save()
        if state & QStyle.StateFlag.State_Selected:
            painter.setOpacity(0.18)
            painter.fillRect(option.rect, accent)
            painter.setOpacity(1)
        if state & QStyle.StateFlag.State_HasFocus:
            pen = QPen(accent, 2)
            pen.setJoinStyle(Qt.PenJoinStyle.MiterJoin)
            painter.setPen(pen)
            painter.drawRect(option.rect.adjusted(1, 1, -1, -1))
        painter.restore()
