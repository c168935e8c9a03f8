"""Adds a sheet with a row for each task at each station, with its speed, pieces and take rate.

A line that has any of these works its station loads out from this sheet, which takes the standard
times from the sheet of tasks.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from core.basics.message import Message
from core.basics.tables import Cell, DataTable, Rounded, TableColumn, with_unit
from core.basics.task import Column
from core.basics.team import FULL_SPEED
from core.formats.writing.formulas import BalanceFormulas
from core.formats.writing.sheets import ROW, Formulas, SheetArea, own_cell
from core.model.balance import Balance
from core.model.station import Station
from core.model.station_table import label_columns
from core.rules import COLUMNS

_STEP, _PIECES, _SPEED, _LOAD = "step", "pieces", "speed", "load"
_OWN_TIME = "own time {}"


def needs_work_sheet(balance: Balance) -> bool:
    line = balance.line
    return bool(line.team or line.options.bundle or line.has_take_rates)


def work_table(balance: Balance) -> DataTable:
    line, digits = balance.line, balance.line.time_digits
    bundle, labels = line.options.bundle, label_columns(balance)
    own = [Message("Own time")] if not line.models else list(line.models)
    titles = {
        **{column.title: column.title for column in labels},
        _STEP: Message("Step"),
        Column.ID: COLUMNS[Column.ID].title,
        Column.NAME: COLUMNS[Column.NAME].title,
        _SPEED: Message("Speed (%)") if line.team else "",
        **{_OWN_TIME.format(n): with_unit(title, line.unit) for n, title in enumerate(own)},
        _PIECES: Message("Pieces of {bundle}", bundle=bundle) if bundle else "",
        Column.TAKE_RATE: COLUMNS[Column.TAKE_RATE].title if line.has_take_rates else "",
        _LOAD: with_unit(Message("Load"), line.unit),
    }
    rows: list[tuple[Cell, ...]] = [
        (
            *(column.cell(station) for column in labels),
            *(step + 1, task.id, task.name, _speed(station, task.id)),
            *(Rounded(time, digits) for time in station.own_times[step]),
            *(station.pieces.get(task.id, bundle), Rounded(task.rate, 1, is_share=True)),
            Rounded(station.exact_task_times[step] * station.workers, digits),
        )
        for station in balance.view
        for step, task in enumerate(map(line.task, station.tasks))
    ]
    columns = zip(titles.items(), zip(*rows, strict=True), strict=True)
    return [TableColumn(title, cells, key) for (key, title), cells in columns if title]


def _speed(station: Station, task_id: str) -> Decimal | None:
    """Return the pace times the skill, or None if the matrix holds the person's own time."""
    matrix, row = station.line.skills, station.line.index[task_id]
    person = matrix.people.get(station.person or "") if matrix else None
    if not (matrix and person and matrix.can_do(person, row)):
        return FULL_SPEED
    if (skill := matrix.skill_of[row]) is None:
        return person.pace
    return None if matrix.team.are_times else person.pace * (person.skills[skill] or 0) / 100


@dataclass(frozen=True)
class WorkFormulas(BalanceFormulas):
    work: SheetArea

    def of_work(self) -> Formulas:
        work, line = self.work, self.output.balance.line
        is_task, cell = self._is_task(work.index(Column.ID)), self._own_cell
        found: dict[int, str | list[str]] = {}
        for key, standard in zip(self._own_times, self._sums(is_task), strict=True):
            found[work.index(key)] = standard
            if line.team:
                timed = f"ROUND(({standard})*100/{cell(_SPEED)},4)"
                speeds = work.table[work.index(_SPEED)].cells
                found[work.index(key)] = [timed if speed else "" for speed in speeds]
        load = self._mean([cell(key) for key in self._own_times])
        if bundle := line.options.bundle:
            load += f"*{cell(_PIECES)}/{bundle}"
        if line.has_take_rates:
            load += f"*{cell(Column.TAKE_RATE)}"
            rate = f"SUMPRODUCT({is_task}*1,{self._rates})"
            is_given = f"SUMPRODUCT({is_task}*ISNUMBER({self._rates}))"
            found[work.index(Column.TAKE_RATE)] = f"IF({is_given},{rate},1)"
        return found | {work.index(_LOAD): load}

    def step_time(self, number: int, step: int) -> str:
        here = f"({self.work.column(0)}={self.stations.at(0, number - 1)})"
        steps, loads = self._column(_STEP), self._column(_LOAD)
        return self._per_person(f"SUMPRODUCT({here}*({steps}={step}),{loads})", number)

    def _station_sums(self) -> list[str]:
        bundle = self.output.balance.line.options.bundle
        end = f",{self._column(_PIECES)})/{bundle}" if bundle else ")"
        return [f"SUMPRODUCT({self._here},{self._column(key)}{end}" for key in self._own_times]

    def _station_load(self, sums: Sequence[str]) -> str:
        return f"SUMPRODUCT({self._here},{self._column(_LOAD)})"

    def _total_work(self) -> str:
        if not self.output.balance.line.has_take_rates:
            return super()._total_work()
        times, rates = self.tasks.column(self._time), self._rates
        return f"SUMPRODUCT(1-ISNUMBER({rates}),{times})+SUMPRODUCT({rates},{times})"

    @property
    def _here(self) -> str:
        return f"({self.work.column(0)}=$A{ROW})*1"

    @property
    def _own_times(self) -> list[str]:
        return [_OWN_TIME.format(n) for n in range(len(self.output.balance.line.weights))]

    @property
    def _rates(self) -> str:
        return self.tasks.column(self.tasks.keys.index(Column.TAKE_RATE))

    def _column(self, key: str) -> str:
        return self.work.column(self.work.index(key))

    def _own_cell(self, key: str) -> str:
        return own_cell(self.work.index(key))
