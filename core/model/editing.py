"""Changes a balance by hand or after an edit, and compares the placements of two balances."""

from collections.abc import Mapping
from dataclasses import replace

from core.basics.placement import Leg, Position
from core.basics.task import Column
from core.model.balance import Balance
from core.model.line import Line


def moved(balance: Balance, stations: Mapping[str, int], leg: Leg | None) -> Balance:
    """Move tasks by hand. Pins bind only the solver, so a moved task takes its pin along."""
    pins = {i: stations.get(i, station) for i, station in balance.line.options.pins}
    on_exit_leg = None if leg is None else leg is Leg.EXIT
    return _with_pins(balance, pins).with_tasks_at(stations, on_exit_leg=on_exit_leg)


def open_positions(balance: Balance, task_id: str) -> frozenset[Position]:
    """Return the positions to which `moved` can take the task without breaking a rule."""
    pins = {i: station for i, station in balance.line.options.pins if i != task_id}
    return frozenset(_with_pins(balance, pins).open_positions(task_id))


def is_at(balance: Balance, task_id: str, position: Position) -> bool:
    own = balance.placement_of.get(task_id)
    return own is not None and own.station == position.station and position.leg in (None, own.leg)


def unplaced(balance: Balance) -> tuple[str, ...]:
    """Return the ids of the tasks that have no station, such as new tasks in today's balance."""
    return tuple(task.id for task in balance.line.tasks if task.id not in balance.station_of)


def is_placed_alike(one: Balance, other: Balance) -> bool:
    return one is other or (one.people, one.placement_of) == (other.people, other.placement_of)


def relabelled(balance: Balance, line: Line, ids: Mapping[str, str]) -> Balance:
    """Carry the placements over to another line, in which these tasks have new ids."""
    if not ids:
        return replace(balance, line=line)
    stations = tuple(tuple(ids.get(i, i) for i in tasks) for tasks in balance.stations)
    exit_leg = frozenset(ids.get(i, i) for i in balance.exit_leg)
    return replace(balance, line=line, stations=stations, exit_leg=exit_leg)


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
