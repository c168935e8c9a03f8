"""Lays out a tab that holds a table: a row of buttons, the table, and a strip under it."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QPalette, QResizeEvent
from PySide6.QtWidgets import QToolButton, QVBoxLayout, QWidget

from gui.widgets.tool_bar import ToolBar


class EditorToolBar(ToolBar):
    """Begins with Undo and Redo. Shows icons where the words do not fit, to keep all in sight."""

    def __init__(self, undo: QAction, redo: QAction) -> None:
        super().__init__()
        self._worded: list[QToolButton] = []
        self.add(undo, "undo")
        self.add(redo, "redo")
        self.addSeparator()

    def add_worded(self, entry: QAction, icon_name: str) -> None:
        self.add(entry, icon_name)
        self._worded.append(self.findChildren(QToolButton)[-1])

    def resizeEvent(self, event: QResizeEvent) -> None:
        styles = Qt.ToolButtonStyle
        for style in (styles.ToolButtonTextOnly, styles.ToolButtonIconOnly):
            for button in self._worded:
                button.setToolButtonStyle(style)
            if self.sizeHint().width() <= self.width():
                break
        super().resizeEvent(event)


def lay_out(page: QWidget, bar: EditorToolBar, table: QWidget, strip: QWidget) -> QWidget:
    page.setAutoFillBackground(True)
    page.setBackgroundRole(QPalette.ColorRole.Window)
    page.setFocusProxy(table)
    layout = QVBoxLayout(page)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(0)
    for widget in (bar, table, strip):
        layout.addWidget(widget)
    return page
