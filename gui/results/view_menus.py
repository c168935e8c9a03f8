"""Lets the user choose what the bars show, and the column that colours the tasks."""

from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from gui.charts.bars import BarChoice, Bars, bars_title
from gui.results.on_screen import BalanceOnScreen
from gui.widgets import theme
from gui.widgets.actions import action, literal
from gui.widgets.icons import colours_icon, icon


class BarsMenu(QMenu):
    """Is in use only on a line with several models."""

    def __init__(self, on_screen: BalanceOnScreen, parent: QWidget) -> None:
        super().__init__(parent)
        self._on_screen = on_screen
        self.setTitle(self.tr("Bars s&how"))
        self.menuAction().setToolTip(self.tr("Show the mean, the worst model, or one model"))
        self.aboutToShow.connect(self._fill)
        theme.changed.connect(self._restyle)
        self._restyle()

    def _fill(self) -> None:
        self.clear()
        choices: list[BarChoice] = [*Bars, *dict(self._on_screen.document.options.mix)]
        for bars in choices:
            entry = action(self, literal(bars_title(bars)), partial(self._on_screen.set_bars, bars))
            entry.setCheckable(True)
            entry.setChecked(bars == self._on_screen.bars)
            self.addAction(entry)

    def _restyle(self) -> None:
        self.setIcon(icon("bars"))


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
