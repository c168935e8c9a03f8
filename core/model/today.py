"""Makes a balance today's line, by writing it into the draft's cells."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import count, zip_longest
from string import ascii_lowercase
from typing import Any

from core.basics.lists import clean_id
from core.basics.station_names import StationNames
from core.basics.task import Column, Task
from core.model.balance import Balance
from core.model.draft import Row
from core.model.scenario import Project, Scenario
from core.rules import COLUMNS
from core.rules.allowed_stations import ALLOWED_STATIONS
from core.rules.pins import PINS

# This gives the new number of each of today's places.
_Renumbering = Callable[[int], int]


def is_today(balance: Balance, today: Balance) -> bool:
    """Tell whether `made_today` would change nothing. Cells hold no legs or empty stations."""

    def plan(each: Balance) -> Iterator[tuple[Any, ...]]:
        parts = each.stations, each.pieces, each.places, each.workers, each.persons
        return ((set(ids), *rest) for ids, *rest in zip(*parts, strict=True) if ids)

    return all(one == other for one, other in zip_longest(plan(balance), plan(today)))


def made_today(project: Project, balance: Balance) -> Project:
    """Write the balance, which must be of the project's line, into the current stations.

    A station that closes keeps its number, and has no work. One that opens between two others
    takes a number, so the later ones move up in every cell and scenario, and keep their names.
    """
    draft, line = project.draft, balance.line
    places, inserted = _numbered(balance.places)

    def renumbered(place: int) -> int:
        return place + sum(place > after for after in inserted)

    def written(row: Row) -> Row:
        if (task_id := clean_id(row.id)) not in line.index:
            return row
        task = line.task(task_id)
        values = _cells(balance, task, places)
        if inserted and task.allowed_stations:
            values[Column.ALLOWED_STATIONS] = tuple(map(renumbered, task.allowed_stations))
        cells: dict[str, Any] = {
            column.value: COLUMNS[column].write(value) if value else ""
            for column, value in values.items()
            if value != getattr(task, column)
        }
        return replace(row, **cells) if cells else row

    at = dict(zip(balance.persons, places, strict=True))
    team = draft.team.with_stations({name: at.get(name) for name in draft.team.names if name})
    draft = replace(draft, rows=tuple(map(written, draft.rows)), team=team)
    if inserted:
        draft = replace(draft, station_names=_names(balance, inserted))
    shown, *kept = (_renumbered(each, renumbered) for each in (project.scenario, *project.kept))
    if project.scenario.balance == balance:
        shown = replace(shown, balance=replace(balance, places=tuple(places)))
    if line.team and not line.has_current_stations:
        # From now on the line is balanced for those who are here, so any station may close.
        shown = _with_closing_stations(shown)
    return replace(project, draft=draft, scenario=shown, kept=tuple(kept))


def _with_closing_stations(scenario: Scenario) -> Scenario:
    """Keep the proof of a line on which nothing names a place, since places then bind nothing."""
    result = scenario.result
    if result and (solved := result.balance):
        line = solved.line
        if not (line.has_current_stations or {PINS, ALLOWED_STATIONS}.intersection(line.rules)):
            line = line.with_options(replace(line.options, open_or_close=True))
            result = replace(result, balance=replace(solved, line=line))
    return replace(scenario, options=replace(scenario.options, open_or_close=True), result=result)


def _numbered(places: Sequence[int | None]) -> tuple[list[int], list[int]]:
    """Give every station a number. Also return the places after which one had to be inserted."""
    numbers, inserted, last = list[int](), list[int](), 0
    for index, place in enumerate(places):
        if place is None and last + 1 in places[index:]:
            inserted.append(last)
        else:
            last = place or last + 1
        numbers.append(last + len(inserted))
    return numbers, inserted


def _cells(balance: Balance, task: Task, places: Sequence[int]) -> dict[Column, Any]:
    """A shared task's current station is the one with the most pieces."""
    own = balance.shared.get(task.id, {})
    station = max(own, key=own.__getitem__, default=balance.station_of.get(task.id))
    crew = balance.workers[station - 1] if station else 1
    return {
        Column.CURRENT_STATION: station and places[station - 1],
        Column.CURRENT_WORKERS: crew if crew > 1 else None,
        Column.CURRENT_PIECES: tuple((places[number - 1], n) for number, n in own.items()),
    }


def _names(balance: Balance, inserted: Sequence[int]) -> StationNames:
    """Name a station that is inserted after station 3 as 3a, or as 3b if that is taken."""
    line = balance.line
    last = max(len(line.naming), line.current_station_count, *filter(None, balance.places))
    names = [line.naming.name(place) for place in range(1, last + 1)]
    for done, after in enumerate(inserted):
        stem = line.naming.name(after) if after else "0"
        letters = (letter * length for length in count(1) for letter in ascii_lowercase)
        free = (stem + each for each in letters if StationNames([*names, stem + each]).are_distinct)
        names.insert(after + done, next(free))
    return StationNames(names)


def _renumbered(scenario: Scenario, renumbered: _Renumbering) -> Scenario:
    options, balance = scenario.options, scenario.balance
    options = replace(options, pins=tuple((task, renumbered(pin)) for task, pin in options.pins))
    if balance and options.open_or_close:
        places = tuple(place and renumbered(place) for place in balance.places)
        balance = balance if places == balance.places else replace(balance, places=places)
    return replace(scenario, options=options, balance=balance)
