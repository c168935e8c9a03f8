"""Builds the exports with a row for each task. The first three read back as their line."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import starmap

from core.basics.lists import is_none
from core.basics.message import Joined, Message
from core.basics.options import Options
from core.basics.precision import aligned_digits
from core.basics.skills import LOWEST_BARE_SPEED
from core.basics.tables import Cell, DataTable, Rounded, TableColumn, time_column, with_unit
from core.basics.task import Column, Task
from core.basics.team import Team
from core.formats.own_header import PRESENT, options_cell, team_cell
from core.model.balance import Balance
from core.model.draft import Draft, Row, check
from core.model.line import Line
from core.model.station_table import csv_columns, name_column, station_cell, station_name
from core.model.team_draft import OWN_HEADERS
from core.rules import COLUMNS, SETTINGS
from core.rules.models import is_mark
from core.rules.settings import KeyKind, column_indexes

# A text of this form comes back unchanged if a spreadsheet stores it as a number.
_NUMBER = re.compile(r"(0|[1-9][0-9]{0,7})(\.[0-9]{0,3}[1-9])?")
_PROPOSED = TableColumn(Message("Proposed station"), (), "proposed_station")


def line_table(draft: Draft, options: Options) -> DataTable:
    """List a draft's tasks. Sound cells are written so that no spreadsheet misreads them."""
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
    key = options_cell(options, draft.station_names, has_team=bool(draft.team.rows))
    return table + _header_only(key, len(checked.tasks))


def balance_table(balance: Balance) -> DataTable:
    """List the tasks in working order, with their stations' figures. Unplaced tasks come last."""
    line = balance.line
    tasks = [*map(line.task, dict.fromkeys(balance.way))]
    tasks += (task for task in line.tasks if task.id not in balance.station_of)
    has_names = line.station_names or line.options.open_or_close
    names = [replace(name_column(balance), key="station_name")] if has_names else []
    return [
        replace(_PROPOSED, cells=[balance.station_of.get(task.id) for task in tasks]),
        *_line_fields(tasks, line.unit, [{}] * len(tasks)),
        *_extra_fields(tasks, line.extra_columns, _ruled(line.extra_columns, line.options)),
        *_at_stations(balance, tasks, [*csv_columns(balance), *names]),
        *_last_fields(balance, tasks, by_name=False),
    ]


def own_table(balance: Balance) -> DataTable:
    """List the tasks in the user's order, with each task's station and its step there."""
    line, tasks = balance.line, balance.line.tasks
    step = {task: n for station in balance.view for n, task in enumerate(station.tasks, 1)}
    [load] = _at_stations(balance, tasks, csv_columns(balance)[:1])

    def unless_shared(cells: Iterable[Cell]) -> list[Cell]:
        return [None if t.id in balance.shared else c for t, c in zip(tasks, cells, strict=True)]

    steps = unless_shared(step.get(task.id) for task in tasks)
    results = [
        time_column(Message("Station load"), unless_shared(load.cells), "station_load", line.unit),
        TableColumn(Message("Step"), steps, "proposed_step"),
    ]
    stations = replace(_PROPOSED, cells=[_stations_cell(balance, task.id) for task in tasks])
    own = _line_fields(tasks, line.unit, [_workbook_cells(line, task) for task in tasks])
    extra = _extra_fields(tasks, line.extra_columns, range(len(line.extra_columns)))
    if line.models:
        title = with_unit(Message("Mean time"), line.unit)
        results.append(TableColumn(title, _exact_times(line, tasks), "proposed_mean_time"))
        time = list(COLUMNS).index(Column.TIME)
        own[time] = replace(own[time], cells=[Rounded(t.time, line.time_digits) for t in tasks])
    for model, index in enumerate(line.mix.places):
        rows = zip(tasks, line.model_times, strict=True)
        cells = [_model_cell(task.cell(index), times[model]) for task, times in rows]
        extra[index] = replace(extra[index], cells=cells)
    return [stations, *own, *extra, *results, *_last_fields(balance, tasks, by_name=True)]


def _workbook_cells(line: Line, task: Task) -> dict[Column, Cell]:
    """Return the cells that differ from CSV: stations by name, and the take rate as a number."""
    cells: dict[Column, Cell] = {}
    if task.take_rate is not None:
        cells[Column.TAKE_RATE] = Rounded(task.take_rate, 1, is_share=True)
    if line.station_names:
        cells[Column.ALLOWED_STATIONS] = line.naming.listed(task.allowed_stations)
        if task.current_station:
            cells[Column.CURRENT_STATION] = station_cell(line, task.current_station)
    return cells


def _model_cell(text: str, time: Decimal) -> Cell:
    """Keep a mark or a dash. A time such as 0:30 becomes a number, since formulas add it up."""
    text = text.strip()
    return text if is_mark(text) or (is_none(text) and text != "0") else time


def move_table(balance: Balance, *, with_new: bool = False) -> DataTable:
    """List the moves. The list `with_new` tasks is for people, and has the stations' names."""
    line, at = balance.line, balance.station_of
    tasks = [move.task for move in balance.moves]
    sources: list[Cell] = [
        station_cell(line, move.source) if with_new else move.source for move in balance.moves
    ]
    if with_new:
        tasks += (task for task in line.tasks if task.current_station is None and task.id in at)
        sources += [Message("new")] * (len(tasks) - len(sources))
    targets: list[Cell] = [
        _stations_cell(balance, task.id) if with_new else balance.place_of(at[task.id]) or "new"
        for task in tasks
    ]
    return [
        TableColumn(COLUMNS[Column.ID].title, [task.id for task in tasks], "id"),
        TableColumn(COLUMNS[Column.NAME].title, [task.name for task in tasks], "name"),
        time_column(COLUMNS[Column.TIME].title, _exact_times(line, tasks), "time", line.unit),
        TableColumn(Message("From station"), sources, "from_station"),
        TableColumn(Message("To station"), targets, "to_station"),
    ]


def person_move_table(balance: Balance) -> DataTable:
    """List the people who change place."""
    line, moves = balance.line, balance.person_moves
    return [
        TableColumn(Message("Person"), [move.person.name for move in moves]),
        TableColumn(Message("From station"), [station_cell(line, move.source) for move in moves]),
        TableColumn(
            Message("To station"), [station_name(balance.view[m.target - 1]) for m in moves]
        ),
    ]


def team_table(line: Line, team: Team) -> DataTable:
    """List the line's team, with the absent. It reads back as that team."""

    def speed(value: Decimal | None) -> Cell:
        return f"{value}%" if value and value < LOWEST_BARE_SPEED else value

    people, here = team.people, {person.name for person in line.present}
    name, pace, station = OWN_HEADERS
    places = [p.current_station and station_cell(line, p.current_station) for p in people]
    skills = zip(
        *(p.skills if team.are_times else map(speed, p.skills) for p in people), strict=True
    )
    return [
        TableColumn(Message("Person"), [p.name for p in people], name),
        TableColumn(Message("Here"), ["x" if p.name in here else None for p in people], PRESENT),
        TableColumn(Message("Pace %"), [speed(p.pace) for p in people], pace),
        TableColumn(Message("Current station"), places, station),
        *starmap(TableColumn, zip(team.skills, skills, strict=True)),
        *_header_only(team_cell(team), len(people)),
    ]


def _stations_cell(balance: Balance, task_id: str) -> Cell:
    """Name the task's station, or all that share it: "3 + 4"."""
    names = [station_name(balance.view[n - 1]) for n in balance.stations_of.get(task_id, ())]
    return Joined(names, " + ") if len(names) > 1 else next(iter(names), None)


def broken_rules(balance: Balance) -> dict[str, list[str]]:
    """Return the messages of the broken rules, by the id of each task that breaks one."""
    messages = defaultdict(list)
    for violation in balance.violations:
        for task_id in violation.tasks:
            messages[task_id].append(violation.message)
    return dict(messages)


def _exact_times(line: Line, tasks: Sequence[Task]) -> list[Rounded]:
    exact = [line.exact_time_of(task.id) for task in tasks]
    digits = aligned_digits(exact, line)
    return [Rounded(time, digits) for time in exact]


def _last_fields(balance: Balance, tasks: Sequence[Task], by_name: bool) -> DataTable:
    """Return the columns that end a balance's table: the rules' own, broken rules and options."""
    table = _placement_columns(balance, tasks) + _sharers(balance, tasks, by_name)
    if broken := broken_rules(balance):
        cells = [Joined(broken.get(task.id, ()), ". ") for task in tasks]
        table.append(TableColumn(Message("Broken rules"), cells, "broken_rules"))
    line = balance.line
    key = options_cell(line.options, line.naming, by_name=by_name, has_team=bool(line.team))
    return table + _header_only(key, len(tasks))


def _line_fields(
    tasks: Sequence[Task], unit: str | None, typed: Sequence[Mapping[Column, Cell]]
) -> DataTable:
    table, rows = [], list(zip(tasks, map(Row.of, tasks), typed, strict=True))
    for column, kind in COLUMNS.items():
        cells = [own[column] if column in own else _cell(t, row, column) for t, row, own in rows]
        if not kind.is_optional or any(str(cell).strip() for cell in cells):
            table.append(
                time_column(kind.title, cells, column, unit if column is Column.TIME else None)
            )
    return table


def _cell(task: Task, row: Row, column: Column) -> Cell:
    value, text = getattr(task, column), getattr(row, column)
    if isinstance(value, int | Decimal):
        return value
    # A spreadsheet would turn the range 2-5 into a date.
    return text if isinstance(value, str) or COLUMNS[column].lists_ids else text.replace("-", "..")


def _extra_fields(
    tasks: Sequence[Task], names: Sequence[str], numeric: Collection[int]
) -> DataTable:
    def cell(text: str, index: int) -> Cell:
        return Decimal(text) if index in numeric and _NUMBER.fullmatch(text) else text

    return [
        TableColumn(name, [cell(task.cell(index), index) for task in tasks], name)
        for index, name in enumerate(names)
    ]


def _ruled(columns: Sequence[str], options: Options) -> set[int]:
    """Find the extra columns that rules read. In CSV, only their numbers take the decimal mark."""
    named = (getattr(options, each.name) for each in SETTINGS if each.keys is KeyKind.COLUMNS)
    return {index for pairs in named for index, _ in column_indexes(columns, pairs)}


def _header_only(key: str, rows: int) -> DataTable:
    return [TableColumn("", [None] * rows, key)] if key else []


def _at_stations(balance: Balance, tasks: Sequence[Task], table: DataTable) -> DataTable:
    """Turn a table with a row for each station into one with a row for each task."""
    numbers = [balance.station_of.get(task.id) for task in tasks]
    return [replace(f, cells=[n and f.cells[n - 1] for n in numbers]) for f in table]


def _sharers(balance: Balance, tasks: Sequence[Task], by_name: bool) -> DataTable:
    """Return the pieces of each shared task, as "3=4; 4=6", and those who do them."""

    def column(title: str, key: str, word: Callable[[int, int], str]) -> TableColumn:
        parts = (balance.shared.get(task.id, {}).items() for task in tasks)
        return TableColumn(title, [Joined(starmap(word, own), "; ") for own in parts], key)

    def pieces(number: int, count: int) -> str:
        return Joined((balance.name_of(number) if by_name else number, count), "=")

    table = [column(Message("Pieces"), "proposed_pieces", pieces)] if balance.shared else []
    if table and any(persons := balance.persons):
        table.append(
            column(Message("Shared by"), "proposed_persons", lambda n, _: persons[n - 1] or "")
        )
    return table


def _placement_columns(balance: Balance, tasks: Sequence[Task]) -> DataTable:
    placements = [balance.placement_of.get(task.id) for task in tasks]
    return [
        TableColumn(column.title, [_exact(p and column.cell(p)) for p in placements], column.key)
        for rule in balance.rules
        for column in rule.placement_columns()
    ]


def _exact(cell: Cell | Fraction) -> Cell:
    return Rounded(cell, 2) if isinstance(cell, Fraction) else cell
