"""Changes a balance by hand or after an edit, and compares the placements of two balances."""

from collections.abc import Container, Iterable, Mapping
from dataclasses import replace
from itertools import count
from typing import Any

from core.basics.placement import Leg, Position
from core.basics.task import Column, Task
from core.model import proof
from core.model.balance import Balance
from core.model.line import Line
from core.rules import ID_LIST_COLUMNS, renamed
from core.rules.settings import KeyKind
from core.rules.skill_matrix import name_key
from core.rules.u_shape import forced_exit_leg


def moved(balance: Balance, stations: Mapping[str, int], leg: Leg | None) -> Balance:
    """Move tasks by hand. Pins bind only the solver, so a moved task takes its pin along."""
    places = {i: balance.place_of(number) for i, number in stations.items()}
    # A new station has no place yet, so nothing can be pinned to it.
    pins = {i: place for i, pin in balance.line.options.pins if (place := places.get(i, pin))}
    on_exit_leg = None if leg is None else leg is Leg.EXIT
    return _with_pins(balance, pins).with_tasks_at(stations, on_exit_leg=on_exit_leg)


def open_positions(balance: Balance, task_id: str) -> frozenset[Position]:
    """Return the positions to which `moved` can take the task without breaking a rule."""
    pins = {i: station for i, station in balance.line.options.pins if i != task_id}
    return frozenset(_with_pins(balance, pins).open_positions(task_id))


def is_at(balance: Balance, task_id: str, position: Position) -> bool:
    own = balance.placement_of.get(task_id)
    if own is None or task_id in balance.shared:
        return False
    return own.station == position.station and position.leg in (None, own.leg)


def unplaced(balance: Balance) -> tuple[str, ...]:
    """Return the ids of the tasks that have no station, such as those added after a search."""
    if balance.station_of.keys() >= balance.line.index.keys():
        return ()
    return tuple(task.id for task in balance.line.tasks if task.id not in balance.station_of)


def is_placed_alike(one: Balance, other: Balance) -> bool:
    def plan(balance: Balance) -> object:
        each = zip(balance.stations, balance.persons, balance.places, strict=True)
        staffed = [(person, place) for ids, person, place in each if ids]
        return balance.people, balance.placement_of, balance.shared, staffed

    return one is other or plan(one) == plan(other)


def on_line(balance: Balance, line: Line) -> Balance:
    """Keep the placements on another line. Its new tasks have no station.

    With another shape the tasks keep their stations, and take the legs that this shape gives them.
    With another bundle, those who share a task keep about their part of it.
    """
    ids = proof.new_ids(balance.line, line) or {}
    at = {new: n for i, n in balance.station_of.items() if (new := ids.get(i, i)) in line.index}
    shared = {ids.get(i, i): own for i, own in balance.shared.items() if ids.get(i, i) in at}
    if (bundle := line.options.bundle) != balance.line.options.bundle:
        shared = {i: _apportioned(own, bundle or 1) for i, own in shared.items()}
        at |= {i: min(own) for i, own in shared.items()}
    exit_leg = frozenset(ids.get(i, i) for i in balance.exit_leg).intersection(at)
    if line.is_u != balance.line.is_u:
        exit_leg = forced_exit_leg(line, at)
    carried = balance.with_placements(at, exit_leg, line, shared=shared)
    persons = carried.persons if line.team else ()
    places = carried.places if line.options.open_or_close else ()
    return replace(carried, persons=persons, places=places)


def _apportioned(pieces: Mapping[int, int], bundle: int) -> dict[int, int]:
    """Divide another bundle in about the same parts, by the largest remainders."""
    total = sum(pieces.values())
    counts = {number: count * bundle // total for number, count in pieces.items()}
    by_remainder = sorted(pieces, key=lambda number: -(pieces[number] * bundle % total))
    for number in by_remainder[: bundle - sum(counts.values())]:
        counts[number] += 1
    return {number: count for number, count in counts.items() if count}


def without(balance: Balance, ids: Container[str]) -> Balance:
    """Take these tasks from their stations."""
    at = {i: station for i, station in balance.station_of.items() if i not in ids}
    return balance.with_placements(at, balance.exit_leg.intersection(at))


def relabelled(balance: Balance, ids: Mapping[str, str]) -> Balance:
    """Give tasks new ids, in the balance and in its line. Raises LineError for an unusable id."""
    line = balance.line
    if not (ids := {old: new for old, new in ids.items() if old in line.index}):
        return balance
    # A task whose id goes to another one is no longer in the draft, and gets a spare id.
    for taken in (line.index.keys() & ids.values()) - ids.keys():
        ids[taken] = next(spare for n in count(1) if (spare := f"{taken} ({n})") not in line.index)

    def new(listed: Iterable[str]) -> tuple[str, ...]:
        return tuple([ids.get(i, i) for i in listed])

    def new_task(task: Task) -> Task:
        lists: dict[Any, Any] = {c: new(getattr(task, c)) for c in ID_LIST_COLUMNS}
        is_same = task.id not in ids and all(getattr(task, c) == lists[c] for c in lists)
        return task if is_same else replace(task, id=ids.get(task.id, task.id), **lists)

    options = renamed(line.options, KeyKind.TASKS, ids)
    team = line.team
    if team and not team.by:
        team = replace(team, skills=new(team.skills))
    return replace(
        balance,
        line=replace(line, tasks=tuple(map(new_task, line.tasks)), options=options, team=team),
        pieces=tuple(tuple((ids.get(i, i), n) for i, n in each) for each in balance.pieces),
        stations=tuple(map(new, balance.stations)),
        exit_leg=frozenset(new(balance.exit_leg)),
    )


def with_people_renamed(balance: Balance, names: Mapping[str, str | None]) -> Balance:
    """Give people the new names under their `name_key`. Raises LineError for an unusable name."""

    def new(name: str) -> str:
        return names.get(name_key(name)) or name

    if not (team := (line := balance.line).team):
        return balance
    team = replace(team, people=tuple(replace(each, name=new(each.name)) for each in team.people))
    options = replace(line.options, absent=tuple(map(new, line.options.absent)))
    persons = tuple(name and new(name) for name in balance.persons)
    return replace(balance, line=replace(line, team=team, options=options), persons=persons)


def current_cells(balance: Balance, task_id: str) -> dict[Column, int | None]:
    """Return what the task's cells must hold for `Balance.today` to give this balance."""
    station = balance.station_of.get(task_id)
    crew = balance.workers[station - 1] if station else 1
    return {Column.CURRENT_STATION: station, Column.CURRENT_WORKERS: crew if crew > 1 else None}


def has_same_cells(one: Balance, other: Balance) -> bool:
    """Tell whether both have the same `current_cells`. Those hold no legs or empty stations."""
    return one.station_of == other.station_of and all(
        current_cells(one, ids[0]) == current_cells(other, ids[0]) for ids in one.stations if ids
    )


def _with_pins(balance: Balance, pins: dict[str, int]) -> Balance:
    line = balance.line.with_options(replace(balance.line.options, pins=tuple(pins.items())))
    return balance if line is balance.line else replace(balance, line=line)
