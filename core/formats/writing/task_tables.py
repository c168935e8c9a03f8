"""The exports that have a row for each task. The first three read back as their line."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from decimal import Decimal

from core.basics.message import Joined, Message
from core.basics.options import Options
from core.basics.task import Column, Task
from core.formats.own_header import options_cell
from core.formats.writing.cells import Cell, Field, Rounded, Table, times_field
from core.formats.writing.station_tables import load_fields, rule_fields
from core.model.balance import Balance
from core.model.draft import Draft, Row, check
from core.model.precision import aligned_digits, exact_time
from core.rules import COLUMNS, SETTINGS
from core.rules.settings import Keys, places_of

# A text that comes back unchanged from a spreadsheet's number.
_NUMBER = re.compile(r"(0|[1-9][0-9]{0,7})(\.[0-9]{0,3}[1-9])?")


def line_table(draft: Draft, options: Options) -> Table:
    """Sound cells are written in one way, which no spreadsheet misreads; wrong ones as typed."""
    checked = check(draft, options=options)
    wrong = {(p.row, p.column) for p in checked.problems if not p.is_warning and p.extra is None}
    typed = [
        {
            column: text
            for column in COLUMNS
            if not (text := getattr(draft.rows[index], column)) or (index, column) in wrong
        }
        for index in checked.rows
    ]
    table = _line_fields(checked.tasks, draft.unit, typed)
    table += _extra_fields(checked.tasks, draft.extra_columns, _ruled(draft.extra_columns, options))
    return table + _options_field(options, len(checked.tasks))


def balance_table(balance: Balance) -> Table:
    """In working order, with all that its station has. Tasks that have no station come last."""
    line = balance.line
    tasks = [*map(line.task, balance.way)]
    tasks += (task for task in line.tasks if task.id not in balance.station_of)
    results = _at_stations(balance, tasks, load_fields(balance) + rule_fields(balance))
    results += _leg_field(balance, tasks, "entry", "exit")
    return _placed(balance, tasks, _ruled(line.extra_columns, line.options), results)


def own_table(balance: Balance) -> Table:
    """The user's table in its own order, with each task's station and its step there."""
    line, tasks = balance.line, balance.line.tasks
    step = {task: n for station in balance.view for n, task in enumerate(station.tasks, 1)}
    load, *_ = _at_stations(balance, tasks, load_fields(balance)[:1])
    results = [
        times_field(Message("Station load"), load.cells, "station_load", line.unit),
        Field(Message("Step"), [step.get(task.id) for task in tasks], "proposed_step"),
        *_leg_field(balance, tasks, Message("entry leg"), Message("exit leg")),
    ]
    return _placed(balance, tasks, range(len(line.extra_columns)), results)


def move_table(balance: Balance, *, with_new: bool = False) -> Table:
    line, at = balance.line, balance.station_of
    tasks = [move.task for move in balance.moves]
    sources: list[Cell] = [move.source for move in balance.moves]
    if with_new:
        tasks += (task for task in line.tasks if task.current_station is None and task.id in at)
        sources += [Message("new")] * (len(tasks) - len(sources))
    exact = [exact_time(line, task.id) for task in tasks]
    digits = aligned_digits(exact, line)
    times = [Rounded(time, digits) for time in exact]
    return [
        Field(COLUMNS[Column.ID].title, [task.id for task in tasks], "id"),
        Field(COLUMNS[Column.NAME].title, [task.name for task in tasks], "name"),
        times_field(COLUMNS[Column.TIME].title, times, "time", line.unit),
        Field(Message("From station"), sources, "from_station"),
        Field(Message("To station"), [at[task.id] for task in tasks], "to_station"),
    ]


def broken_rules(balance: Balance) -> dict[str, list[str]]:
    """By task id; only the tasks that break any."""
    messages = defaultdict(list)
    for violation in balance.violations:
        for task_id in violation.tasks:
            messages[task_id].append(violation.message)
    return dict(messages)


def _placed(
    balance: Balance, tasks: Sequence[Task], numeric: Collection[int], results: Table
) -> Table:
    line, stations = balance.line, [balance.station_of.get(task.id) for task in tasks]
    table = [
        Field(Message("Proposed station"), stations, "proposed_station"),
        *_line_fields(tasks, line.unit, [{}] * len(tasks)),
        *_extra_fields(tasks, line.extra_columns, numeric),
        *results,
    ]
    if broken := broken_rules(balance):
        cells = [Joined(broken.get(task.id, ()), ". ") for task in tasks]
        table.append(Field(Message("Broken rules"), cells, "broken_rules"))
    return table + _options_field(line.options, len(tasks))


def _line_fields(
    tasks: Sequence[Task], unit: str | None, typed: Sequence[dict[Column, str]]
) -> Table:
    table, rows = [], list(zip(tasks, map(Row.of, tasks), typed, strict=True))
    for column, kind in COLUMNS.items():
        cells = [own[column] if column in own else _cell(t, row, column) for t, row, own in rows]
        if not kind.is_optional or any(str(cell).strip() for cell in cells):
            table.append(
                times_field(kind.title, cells, column, unit if column is Column.TIME else None)
            )
    return table


def _cell(task: Task, row: Row, column: Column) -> Cell:
    value, text = getattr(task, column), getattr(row, column)
    if isinstance(value, int | Decimal):
        return value
    # A spreadsheet would turn the range 2-5 into a date.
    return text if isinstance(value, str) or COLUMNS[column].lists_ids else text.replace("-", "..")


def _extra_fields(tasks: Sequence[Task], names: Sequence[str], numeric: Collection[int]) -> Table:
    def cell(text: str, place: int) -> Cell:
        return Decimal(text) if place in numeric and _NUMBER.fullmatch(text) else text

    return [
        Field(name, [cell(task.cell(place), place) for task in tasks], name)
        for place, name in enumerate(names)
    ]


def _ruled(columns: Sequence[str], options: Options) -> set[int]:
    """The extra columns that rules read. In CSV, only their numbers take the decimal mark."""
    named = (getattr(options, each.name) for each in SETTINGS if each.keys is Keys.COLUMNS)
    return {place for pairs in named for place, _ in places_of(columns, pairs)}


def _options_field(options: Options, rows: int) -> Table:
    return [Field("", [None] * rows, key)] if (key := options_cell(options)) else []


def _at_stations(balance: Balance, tasks: Sequence[Task], table: Table) -> Table:
    """From a row for each station to a row for each task."""
    numbers = [balance.station_of.get(task.id) for task in tasks]
    return [replace(f, cells=[n and f.cells[n - 1] for n in numbers]) for f in table if f.key]


def _leg_field(balance: Balance, tasks: Sequence[Task], entry: str, back: str) -> Table:
    if not balance.line.is_u:
        return []
    legs = {task: back if task in balance.exit_leg else entry for task in balance.way}
    return [Field(Message("Leg"), [legs.get(task.id) for task in tasks], "proposed_leg")]
