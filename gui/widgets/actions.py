"""Makes actions and menus with little code."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu


def action(
    parent: QObject, text: str, slot: Callable[[], object], *keys: str, tip: str = ""
) -> QAction:
    made = QAction(text, parent)
    made.setShortcuts([QKeySequence(key) for key in keys])
    made.triggered.connect(lambda: slot())
    shortcut = made.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
    made.setToolTip(f"{tip or made.toolTip()} ({shortcut})" if shortcut else tip)
    return made


def fill(menu: QMenu, entries: Iterable[QAction | QMenu | None]) -> QMenu:
    """Add the entries to the menu, and return it. None stands for a separator."""
    for entry in entries:
        if entry is None:
            menu.addSeparator()
        elif isinstance(entry, QMenu):
            menu.addMenu(entry)
        else:
            menu.addAction(entry)
    return menu


def literal(text: str) -> str:
    """Escape a user's text for a menu, where an ampersand would mark a shortcut."""
    return " ".join(text.split()).replace("&", "&&")
