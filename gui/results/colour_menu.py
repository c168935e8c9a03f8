"""Lets the user choose the column that colours the tasks."""

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from gui.results.on_screen import BalanceOnScreen
from gui.widgets.actions import literal
from gui.widgets.icons import colours_icon


class ColourMenu(QMenu):
    def __init__(self, on_screen: BalanceOnScreen, parent: QWidget) -> None:
        super().__init__(parent)
        self._on_screen = on_screen
        self.setTitle(self.tr("&Colour by"))
        self.setIcon(colours_icon())
        tip = self.tr("Colour the tasks by one of your columns, and see each value's share")
        self.menuAction().setToolTip(tip)
        self.aboutToShow.connect(self._fill)
        self.triggered.connect(self._choose)

    def columns(self) -> list[str]:
        document = self._on_screen.document
        models = dict(document.options.mix)
        return [column for column in document.draft.extra_columns if column not in models]

    def _fill(self) -> None:
        self.clear()
        for column in (None, *self.columns()):
            entry = self.addAction(literal(column) if column else self.tr("Station"))
            entry.setData(column)
            entry.setCheckable(True)
            entry.setChecked(column == self._on_screen.colour_by)

    def _choose(self, entry: QAction) -> None:
        self._on_screen.set_colour_by(entry.data())
