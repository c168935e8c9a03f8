"""Gives the tasks that have no station one, and moves no other task."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, partial
from operator import add

from core.basics.placement import Leg, Pieces, Placement, Position
from core.basics.task import Task
from core.model.balance import Balance
from core.model.editing import unplaced
from core.model.line import Line
from core.model.station import Work
from core.rules.precedence import PRECEDENCE


@dataclass
class _GrowingBalance:
    """Shows the rules a balance that gains a task at a time, without building each one anew."""

    line: Line
    stations: tuple[tuple[str, ...], ...]
    workers: tuple[int, ...]
    exit_leg: frozenset[str]
    persons: tuple[str | None, ...]
    places: tuple[int | None, ...]
    name_of: Callable[[int], str]
    station_of: dict[str, int]
    stations_of: dict[str, tuple[int, ...]]
    # The rules read these only to find violations, so they are those of the first balance.
    pieces: tuple[Pieces, ...]
    way: tuple[str, ...]
    placement_of: dict[str, Placement]

    def add(self, task_id: str, position: Position) -> None:
        stations = list(self.stations)
        stations[position.station - 1] += (task_id,)
        self.stations, self.station_of[task_id] = tuple(stations), position.station
        self.stations_of[task_id] = (position.station,)
        if position.leg is Leg.EXIT:
            self.exit_leg |= {task_id}


def with_all_placed(balance: Balance) -> Balance:
    """Place each new task where it breaks no rule and the cycle time grows least.

    Among such stations it takes the one where it is done today, or else the least loaded.
    If every station breaks a rule, the precedence relations come first.
    """
    if not (new := set(unplaced(balance))) or not balance.stations:
        return balance
    line, count = balance.line, len(balance.stations)
    growing = _GrowingBalance(
        *(line, balance.stations, balance.workers, balance.exit_leg),
        *(balance.persons, balance.places, balance.name_of),
        *(dict(balance.station_of), dict(balance.stations_of)),
        pieces=balance.pieces,
        way=balance.way,
        placement_of=balance.placement_of,
    )
    way = [Position(number, Leg.ENTRY) for number in range(1, count + 1)]
    way += [Position(number, Leg.EXIT) for number in range(count, 0, -1) if line.is_u]
    steps = {position: step for step, position in enumerate(way)}
    step_of = {i: steps.get(Position(p.station, p.leg), 0) for i, p in balance.placement_of.items()}
    latest = _latest_steps(line, step_of, len(way) - 1)
    step_of |= {i: max(own) - 1 for i, own in balance.shared.items()}
    needs = [line.mix.needs(station.work.mean, station.work.loads) for station in balance.view]
    cycle_time, links = balance.exact_cycle_time, line.binding_links

    @cache
    def task_needs(task_id: str, person: str | None) -> tuple[Fraction, ...]:
        work = Work.of(line, (task_id,), 1, person)
        return line.mix.needs(work.mean, work.loads)

    def needs_with(task: Task, at: int) -> tuple[Fraction, ...]:
        return tuple(map(add, needs[at], task_needs(task.id, balance.persons[at])))

    def rank(task: Task, position: Position) -> tuple[Fraction, bool, Fraction]:
        at = position.station - 1
        pace = max(needs_with(task, at)) / balance.workers[at]
        return max(pace, cycle_time), balance.places[at] != task.current_station, pace

    for task in (line.tasks[row] for row in line.working_order if line.tasks[row].id in new):
        before = (line.tasks[row].id for row in links[line.index[task.id]])
        first = max((step_of[other] for other in before), default=0)
        positions: Sequence[Position] = way[first : max(latest[task.id], first) + 1]
        for rule in balance.rules:
            if rule is not PRECEDENCE:
                positions = rule.open_positions(growing, task, positions) or positions
        best = min(positions, key=partial(rank, task))
        growing.add(task.id, best)
        step_of[task.id], at = steps[best], best.station - 1
        needs[at] = needs_with(task, at)
        cycle_time = max(cycle_time, max(needs[at]) / balance.workers[at])
    return balance.with_placements(growing.station_of, growing.exit_leg)


def _latest_steps(line: Line, step_of: dict[str, int], last: int) -> dict[str, int]:
    """Return the last step of the way at which each new task still precedes its successors."""
    latest, links = dict.fromkeys(line.index, last), line.binding_links
    ids = [task.id for task in line.tasks]
    for row in reversed(line.working_order):
        own = step_of.get(ids[row], latest[ids[row]])
        for other in map(ids.__getitem__, links[row]):
            latest[other] = min(latest[other], own)
    return latest
