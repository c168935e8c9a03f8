"""Lets the window's shortcuts work while a text field has the focus."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractSpinBox, QApplication, QLineEdit, QWidget

# With Ctrl, these select, copy, paste, cut, undo and redo in a field.
_FIELD_LETTERS = "ACVXYZ"


class ShortcutFilter(QObject):
    """Stops a field from claiming Ctrl with any other letter.

    On X11, Qt's fields take Ctrl+E for "end of line" and Ctrl+U for "clear the line". A field
    still gets such a key if the window has no shortcut for it.
    """

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._watch)

    def eventFilter(self, field: QObject, event: QEvent) -> bool:
        return (
            event.type() == QEvent.Type.ShortcutOverride
            and isinstance(event, QKeyEvent)
            and event.modifiers() == Qt.KeyboardModifier.ControlModifier
            and Qt.Key.Key_A <= event.key() <= Qt.Key.Key_Z
            and chr(event.key()) not in _FIELD_LETTERS
        )

    def _watch(self, previous: QWidget | None, focused: QWidget | None) -> None:
        if isinstance(focused, QLineEdit | QAbstractSpinBox):
            focused.installEventFilter(self)
