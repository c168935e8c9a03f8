"""Shows one station in detail: its figures, and each task's time in each model."""

from fractions import Fraction

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QSizePolicy, QToolButton, QVBoxLayout, QWidget

from core import Balance
from core.basics.message import translate
from core.basics.precision import Time, aligned_digits
from core.basics.tables import Cell, Labelled, Rounded, cell_value
from core.basics.task import Task, task_label
from core.model.station import Station
from core.model.station_table import station_columns, station_sentences, task_signs
from core.rules.rule import staffed
from core.rules.take_rates import TAKE_RATES
from gui.charts.bars import block_times
from gui.charts.caption import bold, smaller
from gui.results.on_screen import BalanceOnScreen
from gui.results.pages.base import remark_label
from gui.results.table import ResultTable
from gui.widgets import theme
from gui.widgets.icons import icon
from gui.widgets.numbers import cell_text, with_unit

_NARROWEST_NAME = 130


class StationDetail(QWidget):
    def __init__(self, on_screen: BalanceOnScreen) -> None:
        super().__init__()
        self._on_screen = on_screen
        self._station: Station | None = None
        self.title, self.figures = QLabel(), remark_label()
        self.title.setTextFormat(self.figures.textFormat())
        self.title.setFont(bold(self.font()))
        self.title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.figures.setFont(smaller(self.font()))
        self.close_button = QToolButton(autoRaise=True)
        self.close_button.setToolTip(self.tr("Close"))
        self.close_button.setAccessibleName(self.tr("Close"))
        self.close_button.clicked.connect(self._close)
        self.table = ResultTable(self.tr("Tasks"), 0)
        self.table.clicked.connect(lambda index: self._select(index.row()))
        head = QHBoxLayout()
        head.setContentsMargins(6, 0, 0, 0)
        head.addWidget(self.title, 1)
        head.addWidget(self.close_button)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(head)
        layout.addWidget(self.figures)
        layout.addWidget(self.table, 1)
        theme.changed.connect(self._restyle)
        self._restyle()

    def show_station(self, balance: Balance, number: int) -> None:
        station, takt = balance.view[number - 1], self._on_screen.takt
        self._station, line = station, balance.line
        self.title.setText(self.tr("Station {0}").format(translate(staffed(balance, number))))
        # The table's last row has the loads.
        loads: tuple[Time, ...] = station.exact_load, *station.exact_model_loads
        figures = [
            f"{translate(column.title)}: {cell_text(cell)}"
            for column in station_columns(balance, station, takt)[1:]
            if (cell := column.cell(station)) and column.declared.title not in line.models
        ]
        marks = map(translate, station_sentences(balance, station))
        self.figures.setText(" · ".join((*figures, *marks)))
        columns = (block_times(station, bars) for bars in line.models)
        each = zip(station.exact_task_times, *columns, strict=True)
        times = [[time * station.workers for time in row] for row in each]
        digits = aligned_digits((time for row in (*times, loads) for time in row), line, takt)
        rows: list[tuple[Cell, ...]] = [
            (
                " ".join((*task_signs(balance, i, number), _label(balance, line.task(i)))),
                *(Rounded(time, digits) if time else None for time in row),
            )
            for i, row in zip(station.tasks, times, strict=True)
        ]

        def load_cell(load: Time) -> Cell:
            cell = Rounded(load, digits)
            is_over = Fraction(load) / station.workers > station.cycle_time
            return Labelled(cell_value(cell), cell_text(cell), False) if is_over else cell

        rows.append((self.tr("Load"), *map(load_cell, loads)))
        time = with_unit(self.tr("Mean") if line.models else self.tr("Time"), line.unit)
        self.table.fill((self.tr("Task"), time, *line.models), rows, _NARROWEST_NAME)
        chosen = set(self._on_screen.document.selection)
        is_part = not chosen.issuperset(station.tasks)
        self.table.select_rows([n for n, i in enumerate(station.tasks) if is_part and i in chosen])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Escape):
            self._close()
        else:
            super().keyPressEvent(event)

    def _select(self, row: int) -> None:
        if self._station:
            self._on_screen.select_at(self._station.number, self._station.tasks[row : row + 1])

    def _close(self) -> None:
        self._on_screen.open_station(0)

    def _restyle(self) -> None:
        self.close_button.setIcon(icon("close"))


def _label(balance: Balance, task: Task) -> str:
    """A take rate explains why the mean is below every model's time."""
    rate = translate(TAKE_RATES.task_note(balance, task))
    return f"{task_label(task)} · {rate}" if rate else task_label(task)
