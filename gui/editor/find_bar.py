"""Finds text in the task table."""

from bisect import bisect_left, bisect_right

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLabel, QLineEdit, QWidget

from core.basics.text import fold
from gui.editor.table import TaskTable
from gui.widgets.actions import action
from gui.widgets.tool_bar import ToolBar


class FindBar(ToolBar):
    def __init__(self, table: TaskTable, parent: QWidget) -> None:
        super().__init__(parent)
        self._table = table
        self.field = QLineEdit(placeholderText=self.tr("Find in the tasks"))
        self.field.setAccessibleName(self.tr("Find in the tasks"))
        self.field.installEventFilter(self)
        self.field.textEdited.connect(lambda: self.step(0))
        self.count = QLabel(margin=4)
        self.addWidget(self.field)
        self.addWidget(self.count)
        self.add(action(self, self.tr("Previous"), lambda: self.step(-1), "Shift+F3"), "up")
        self.add(action(self, self.tr("Next"), lambda: self.step(1), "F3"), "down")
        self.add(action(self, self.tr("Close"), self.dismiss), "close")
        self.hide()

    def begin(self) -> None:
        self.show()
        self.field.setFocus()
        self.field.selectAll()

    def dismiss(self) -> None:
        self._table.setFocus()
        self.hide()

    def step(self, direction: int) -> None:
        """Go to the next match (1), the previous one (-1), or the first from the cursor on (0)."""
        wanted, model = fold(self.field.text().strip()), self._table.tasks
        if not wanted:
            self.count.clear()
            return
        columns = self._table.shown_columns()
        matches = [
            (row, column)
            for row in range(model.rowCount())
            for column in columns
            if wanted in fold(model.text(row, column))
        ]
        if not matches:
            self.count.setText(self.tr("Not found"))
            return
        here = (self._table.currentIndex().row(), self._table.currentIndex().column())
        place = bisect_right(matches, here) if direction > 0 else bisect_left(matches, here)
        place = (place + min(direction, 0)) % len(matches)
        self.count.setText(self.tr("{0} of {1}").format(place + 1, len(matches)))
        self._table.go_to(*matches[place])

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent) or event.type() == QEvent.Type.KeyRelease:
            return False
        if event.key() not in (Qt.Key.Key_Escape, Qt.Key.Key_Return, Qt.Key.Key_Enter):
            return False
        if event.type() == QEvent.Type.ShortcutOverride:
            event.accept()
        elif event.key() == Qt.Key.Key_Escape:
            self.dismiss()
        else:
            self.step(-1 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1)
        return True
