"""Gives the tasks that have no station one, and moves no other task."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from core.basics.placement import Leg, Placement, Position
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
    station_of: dict[str, int]
    # The rules read these only to find violations, so they are those of the first balance.
    way: tuple[str, ...]
    placement_of: dict[str, Placement]

    def add(self, task_id: str, position: Position) -> None:
        stations = list(self.stations)
        stations[position.station - 1] += (task_id,)
        self.stations, self.station_of[task_id] = tuple(stations), position.station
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
        *(dict(balance.station_of), balance.way, balance.placement_of),
    )
    way = [Position(number, Leg.ENTRY) for number in range(1, count + 1)]
    way += [Position(number, Leg.EXIT) for number in range(count, 0, -1) if line.is_u]
    steps = {position: step for step, position in enumerate(way)}
    step_of = {i: steps.get(Position(p.station, p.leg), 0) for i, p in balance.placement_of.items()}
    latest = _latest_steps(line, step_of, len(way) - 1)
    works = [station.work for station in balance.view]
    cycle_time = balance.exact_cycle_time

    def rank(task: Task, position: Position) -> tuple[Fraction, bool, Fraction]:
        number, times = position.station, line.model_times[line.index[task.id]]
        loads = [a + b for a, b in zip(works[number - 1].loads, times, strict=True)]
        pace = line.mix.need(loads) / balance.workers[number - 1]
        return max(pace, cycle_time), number != task.current_station, pace

    for task in (line.tasks[row] for row in line.working_order if line.tasks[row].id in new):
        first = max((step_of[other] for other in task.predecessors), default=0)
        positions: Sequence[Position] = way[first : max(latest[task.id], first) + 1]
        for rule in balance.rules:
            if rule is not PRECEDENCE:
                positions = rule.open_positions(growing, task, positions) or positions
        best = min(positions, key=partial(rank, task))
        growing.add(task.id, best)
        step_of[task.id], at = steps[best], best.station - 1
        works[at] = Work.of(line, growing.stations[at], balance.workers[at])
        cycle_time = max(cycle_time, works[at].pace)
    return balance.with_placements(growing.station_of, growing.exit_leg)


def _latest_steps(line: Line, step_of: dict[str, int], last: int) -> dict[str, int]:
    """Return the last step of the way at which each new task still precedes its successors."""
    latest = dict.fromkeys(line.index, last)
    for task in (line.tasks[row] for row in reversed(line.working_order)):
        own = step_of.get(task.id, latest[task.id])
        for other in task.predecessors:
            latest[other] = min(latest[other], own)
    return latest
