"""Changes a balance by hand or after an edit, and compares the placements of two balances."""

from collections import Counter
from collections.abc import Container, Iterable, Mapping
from dataclasses import replace
from itertools import count
from typing import Any

from core.basics.placement import Leg, Position
from core.basics.task import Task
from core.model import proof
from core.model.balance import Balance
from core.model.line import Line
from core.rules import ID_LIST_COLUMNS, renamed
from core.rules.settings import KeyKind
from core.rules.sharing import apportioned
from core.rules.skill_matrix import name_key
from core.rules.u_shape import forced_exit_leg


def moved(
    balance: Balance,
    stations: Mapping[str, int],
    leg: Leg | None,
    sources: Mapping[str, int] | None = None,
) -> Balance:
    """Move tasks by hand. Pins bind only the solver, so a moved task takes its pin along.

    Of a shared task that has a station in `sources`, only the pieces of that station move.
    """
    parts = {i: n for i, n in (sources or {}).items() if n in balance.shared.get(i, ())}
    for task_id, source in parts.items():
        pieces = Counter(balance.shared[task_id])
        pieces.update({stations[task_id]: pieces.pop(source)})
        balance = balance.with_pieces(task_id, pieces)
    stations = {i: number for i, number in stations.items() if i not in parts}
    places = {i: balance.place_of(number) for i, number in stations.items()}
    # A new station has no place yet, so nothing can be pinned to it.
    pins = {i: place for i, pin in balance.line.options.pins if (place := places.get(i, pin))}
    on_exit_leg = None if leg is None else leg is Leg.EXIT
    return _with_pins(balance, pins).with_tasks_at(stations, on_exit_leg=on_exit_leg)


def open_positions(balance: Balance, task_id: str, source: int = 0) -> frozenset[Position]:
    """Return the positions to which `moved` can take the task without breaking a rule."""
    if source in balance.shared.get(task_id, ()):
        numbers = range(1, len(balance.stations) + 1)
        tried = (
            (n, moved(balance, {task_id: n}, None, {task_id: source}).violations) for n in numbers
        )
        return frozenset(
            Position(n, Leg.ENTRY)
            for n, broken in tried
            if all(task_id not in v.tasks for v in broken)
        )
    pins = {i: station for i, station in balance.line.options.pins if i != task_id}
    return frozenset(_with_pins(balance, pins).open_positions(task_id))


def beyond(balance: Balance, name: str | None, station: int) -> list[str]:
    """Return the ids of the station's tasks that this person cannot do."""
    line = balance.line
    return [i for i in balance.stations[station - 1] if not line.own_time(line.index[i], name)]


def open_swaps(balance: Balance, station: int) -> frozenset[Position]:
    """Return the stations with which this one can swap people, as each can do the other's work."""
    own = balance.persons[station - 1]
    return frozenset(
        Position(number, leg)
        for number, other in enumerate(balance.persons, 1)
        if not (beyond(balance, own, number) or beyond(balance, other, station))
        for leg in (Leg if balance.line.is_u else [Leg.ENTRY])
    )


def is_at(balance: Balance, task_id: str, position: Position, source: int = 0) -> bool:
    """Tell whether `moved` would leave the task where it is."""
    if task_id in balance.shared:
        return position.station == source
    own = balance.placement_of.get(task_id)
    return own is not None and own.station == position.station and position.leg in (None, own.leg)


def unplaced(balance: Balance) -> tuple[str, ...]:
    """Return the ids of the tasks that have no station, such as those added after a search."""
    if balance.station_of.keys() >= balance.line.index.keys():
        return ()
    return tuple(task.id for task in balance.line.tasks if task.id not in balance.station_of)


def is_placed_alike(one: Balance, other: Balance) -> bool:
    """Places do not count. No change by hand alters them, but making a balance today's does."""

    def plan(balance: Balance) -> object:
        staffed = [name for ids, name in zip(balance.stations, balance.persons, strict=True) if ids]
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
        shared = {i: apportioned(own, bundle or 1) for i, own in shared.items()}
        at |= {i: min(own) for i, own in shared.items()}
    exit_leg = frozenset(ids.get(i, i) for i in balance.exit_leg).intersection(at)
    if line.is_u != balance.line.is_u:
        exit_leg = forced_exit_leg(line, at)
    carried = balance.with_placements(at, exit_leg, line, shared=shared)
    persons = carried.persons if line.team else ()
    places = carried.places if line.options.open_or_close else ()
    return replace(carried, persons=persons, places=places)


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


def _with_pins(balance: Balance, pins: dict[str, int]) -> Balance:
    line = balance.line.with_options(replace(balance.line.options, pins=tuple(pins.items())))
    return balance if line is balance.line else replace(balance, line=line)
