"""Offers the menu of the files that were used last."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QSettings, Signal
from PySide6.QtWidgets import QMenu, QWidget

from gui.widgets.actions import action, literal
from gui.widgets.theme import plain

_KEY = "files/recent"
_MOST = 9


def paths() -> list[Path]:
    stored = QSettings().value(_KEY) or []
    # A settings file gives a list of one back as a text.
    return [Path(str(name)) for name in (stored if isinstance(stored, list) else [stored])]


def add(path: Path) -> None:
    _store([path, *(other for other in paths() if other != path)])


def forget(path: Path) -> None:
    _store([other for other in paths() if other != path])


def _store(recent: list[Path]) -> None:
    QSettings().setValue(_KEY, [str(path) for path in recent[:_MOST]])


class RecentMenu(QMenu):
    # This carries the chosen Path.
    chosen = Signal(object)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setTitle(self.tr("Open &recent"))
        self.setToolTipsVisible(True)
        self.aboutToShow.connect(self._refill)

    def _refill(self) -> None:
        self.clear()
        for number, path in enumerate(paths(), 1):
            text = f"&{number}  {literal(path.name)}  ({literal(path.parent.name)})"
            self.addAction(
                action(self, text, partial(self.chosen.emit, path), tip=plain(str(path)))
            )
        if self.isEmpty():
            self.addAction(self.tr("None yet")).setEnabled(False)
