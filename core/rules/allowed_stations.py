"""Restricts a task to certain stations, as a fixture that cannot be moved does."""

from collections.abc import Iterator, Sequence

from core.basics.limits import MAX_STATIONS
from core.basics.message import Message
from core.basics.placement import Position
from core.basics.problem import Problem
from core.basics.stations import OUTSIDE, format_stations, parse_stations, runs_of
from core.basics.task import Column, Task
from core.rules.protocols import BalanceLike, LineLike
from core.rules.rule import (
    ColumnKind,
    Rule,
    TermsByRule,
    Violation,
    ids_by_value,
    listed_ids,
    positions_within,
    stations_outside,
)


class AllowedStations(Rule):
    title = Message("allowed stations")
    only_forbids = is_restriction = True
    column = ColumnKind(
        Column.ALLOWED_STATIONS,
        Message("Allowed stations"),
        Message("Where it may be done: 4, 2-5 or 1;3. Empty for any."),
        lambda text, _: parse_stations(text),
        format_stations,
    )

    def problems(self, line: LineLike) -> Iterator[Problem]:
        for row, task in enumerate(line.tasks):
            runs = task.allowed_stations and runs_of(task.allowed_stations)
            if runs and (runs[0][0] < 1 or runs[-1][1] > MAX_STATIONS):
                yield Problem(OUTSIDE, row, Column.ALLOWED_STATIONS, task.id)

    def violations(self, balance: BalanceLike) -> Iterator[Violation]:
        for task in balance.line.tasks:
            allowed = task.allowed_stations
            for here in stations_outside(balance, task.id, allowed) if allowed else ():
                message = Message(
                    "{task} is at station {station}, but must be at {allowed}",
                    task=task.id,
                    station=balance.name_of(here),
                    allowed=balance.line.naming.listed(task.allowed_stations),
                )
                yield Violation((task.id,), message)

    def open_positions(
        self, balance: BalanceLike, task: Task, positions: Sequence[Position]
    ) -> Sequence[Position]:
        allowed = task.allowed_stations
        return positions_within(balance, positions, allowed) if allowed else positions

    def task_note(self, balance: BalanceLike, task: Task) -> str:
        allowed = balance.line.naming.listed(task.allowed_stations)
        return allowed and Message("Allowed at {stations}", stations=allowed)

    def conflict(self, line: LineLike, terms: TermsByRule) -> Iterator[str]:
        for cell, ids in ids_by_value(terms[self]).items():
            place = place_text(cell, line)
            if len(ids) == 1:
                yield Message("{task} must be at {place}", task=ids[0], place=place)
            else:
                yield Message("{tasks} must be at {place}", tasks=listed_ids(ids), place=place)


def place_text(cell: str, line: LineLike) -> str:
    names = line.naming.named(cell)
    if cell.isdigit():
        return Message("station {station}", station=names)
    return Message(
        "one of stations {stations}", stations=names.replace("; ", ";").replace(";", ", ")
    )


ALLOWED_STATIONS = AllowedStations()
