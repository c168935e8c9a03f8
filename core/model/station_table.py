"""Declares the station table once, for the window, the text, the workbook, CSV and the PDF.

Every line has the columns that are declared here. Each rule adds its own columns, lists and marks.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from core.basics.message import Joined, Message
from core.basics.precision import aligned_digits
from core.basics.tables import (
    Cell,
    DataTable,
    Labelled,
    ResultColumn,
    Rounded,
    TableColumn,
    share_cell,
    with_unit,
)
from core.basics.task import Task
from core.basics.text import fold
from core.model.balance import Balance
from core.model.line import Line
from core.model.station import Station
from core.rules.rule import StationMark, TaskList
from core.rules.sharing import pieces_sign

STATION = Message("Station")
ALL_TASKS = TaskList(Message("Tasks, in order"), lambda _: True)


class StationColumn(NamedTuple):
    """A column that is ready to show: its title has the unit, and its times are rounded."""

    declared: ResultColumn[Station]
    title: str
    cell: Callable[[Station], Cell]

    def filled(self, stations: Iterable[Station]) -> TableColumn:
        return TableColumn(self.title, list(map(self.cell, stations)))


def station_columns(
    balance: Balance, only: Station | None = None, takt: Decimal | None = None
) -> list[StationColumn]:
    """Return the columns that follow a station's labels and tasks, with the details last.

    Times have the decimals that the whole table needs, or that `only` this station needs.
    """
    stations = [only] if only else balance.view
    columns = _ready(balance, stations, [c for c in _declared(balance) if not c.is_label], takt)
    return sorted(columns, key=lambda column: column.declared.is_detail)


def csv_columns(balance: Balance) -> DataTable:
    """Return the columns that have a key, in their released order. The load is the first."""
    table, unit = [], balance.line.unit
    for column in _ready(balance, balance.view, [c for c in _declared(balance) if c.key]):
        key = with_unit(column.declared.key, unit if column.declared.is_time else None)
        table.append(replace(column.filled(balance.view), key=str(key)))
    return table


def station_cell(line: Line, place: int) -> Cell:
    """Return the name of a place on the floor, as a number if it is one."""
    return _name_cell(line.naming.name(place))


def _name_cell(name: str) -> Cell:
    return int(name) if name.isdecimal() and name == str(int(name)) else name


def station_name(station: Station) -> Cell:
    return _name_cell(station.name)


def name_column(balance: Balance) -> TableColumn:
    return TableColumn(STATION, list(map(station_name, balance.view)))


def label_columns(balance: Balance) -> list[StationColumn]:
    """Return the columns that stand before a station's tasks: its name, and perhaps a person's."""
    own = (c for rule in balance.rules for c in rule.station_columns(balance.line) if c.is_label)
    return _ready(balance, (), [ResultColumn(STATION, station_name), *own])


def label_table(balance: Balance) -> DataTable:
    return [column.filled(balance.view) for column in label_columns(balance)]


def task_lists(balance: Balance) -> list[TaskList]:
    """Return the lists in which a station's tasks are shown. Most lines have just one."""
    return [each for rule in balance.rules for each in rule.task_lists()] or [ALL_TASKS]


def tasks_in(station: Station, task_list: TaskList) -> list[Task]:
    return [station.line.task(each.task) for each in station.placements if task_list.contains(each)]


def with_pieces(station: Station, task_id: str, label: str) -> str:
    """Add to a task's label the station's pieces, if it shares the task: "12 Hem (4/10)"."""
    return f"{label} {pieces_sign(station, task_id)}".rstrip()


def task_columns(balance: Balance, label: Callable[[Task], str], room: int = 10**9) -> DataTable:
    """Return a column for each task list. A cell is cut after about `room` characters."""

    def cell(station: Station, tasks: list[Task]) -> str:
        labels, used = [with_pieces(station, task.id, label(task)) for task in tasks], 0
        for count, text in enumerate(labels):
            if (used := used + len(text) + 2) > room and count:
                labels[count:] = [Message("{count:,} more", count=len(labels) - count)]
                break
        return Joined(labels, "; ")

    return [
        TableColumn(each.title, [cell(s, tasks_in(s, each)) for s in balance.view])
        for each in task_lists(balance)
    ]


def machine_table(balance: Balance) -> DataTable:
    """Return the machines that the balance needs, a row for each kind. Most lines have none."""
    needs = {fold(need.kind): need for rule in balance.rules for need in rule.machines(balance)}
    if not needs:
        return []
    kinds, counts, stock = zip(*needs.values(), strict=True)
    table = [TableColumn(Message("Machine"), kinds), TableColumn(Message("Needed"), counts)]
    if balance.line.options.stock:
        short = (0 if most is None else n - most for n, most in zip(counts, stock, strict=True))
        cells = [Labelled(n, str(n), is_good=False) if n > 0 else None for n in short]
        table += TableColumn(Message("In stock"), stock), TableColumn(Message("Short"), cells)
    return table


def station_marks(balance: Balance, station: Station) -> list[StationMark]:
    return [mark for rule in balance.rules if (mark := rule.station_mark(station))]


def station_sign(balance: Balance, station: Station) -> str:
    return " ".join(mark.sign for mark in station_marks(balance, station) if mark.sign)


def station_sentences(balance: Balance, station: Station) -> list[str]:
    return [mark.sentence for mark in station_marks(balance, station) if mark.sentence]


def task_signs(balance: Balance, task_id: str, station: int = 0) -> list[str]:
    """Return the task's signs. Those of a shared task depend on the `station`."""
    if task_id not in balance.station_of:
        return []
    view = balance.view[(station or balance.station_of[task_id]) - 1]
    placement = view.placements[view.tasks.index(task_id)]
    return [sign for rule in balance.rules if (sign := rule.task_sign(view, placement))]


def task_notes(balance: Balance, task: Task) -> list[str]:
    return [note for rule in reversed(balance.rules) if (note := rule.task_note(balance, task))]


def _declared(balance: Balance) -> list[ResultColumn[Station]]:
    line = balance.line
    load = Message("Mean load") if line.models else Message("Load")
    columns: list[ResultColumn[Station]] = [
        ResultColumn(load, lambda station: station.exact_load, "station_load", is_time=True),
        *(column for rule in balance.rules for column in rule.station_columns(line)),
    ]
    for number, figure in enumerate(balance.view[0].figures):
        limit = figure.limit if isinstance(figure.value, Decimal) else None
        cell, key = partial(_figure_cell, number), f"station_has: {figure.title}"
        columns.append(ResultColumn(figure.title, cell, key, limit=limit))
    return [
        *columns,
        ResultColumn(Message("Idle"), lambda station: station.exact_idle, is_time=True),
        ResultColumn(Message("Utilisation"), lambda station: share_cell(station.utilisation)),
    ]


def _figure_cell(number: int, station: Station) -> Labelled:
    """Make a figure's cell. In files a sum is a number, and kinds are their names."""
    figure = station.figures[number]
    value = figure.value if isinstance(figure.value, Decimal) else figure.text
    if figure.is_over:
        return Labelled(value, Joined(("!", figure.text)), is_good=False)
    return Labelled(value, figure.text)


def _ready(
    balance: Balance,
    stations: Sequence[Station],
    columns: Sequence[ResultColumn[Station]],
    takt: Decimal | None = None,
) -> list[StationColumn]:
    # The times without a key are differences of these, and need no more decimals.
    cells = (c.cell(station) for c in columns if c.is_time and c.key for station in stations)
    times = [cell for cell in cells if isinstance(cell, Decimal | Fraction)]
    line = balance.line
    digits = aligned_digits([balance.exact_cycle_time, *times], line, takt)

    def cell(column: ResultColumn[Station], station: Station) -> Cell:
        value = column.cell(station)
        if isinstance(value, Fraction) or (column.is_time and isinstance(value, Decimal)):
            return Rounded(value, digits)
        return value

    return [
        StationColumn(c, with_unit(c.title, line.unit if c.is_time else None), partial(cell, c))
        for c in columns
    ]
