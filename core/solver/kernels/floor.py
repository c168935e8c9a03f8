"""An assignment that changes by shifts and swaps of tasks, within the rules."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.solver.instance import Lists
from core.solver.kernels.jit import inner
from core.solver.kernels.machine import Ints


class Rules(NamedTuple):
    times: Ints
    predecessors: Lists
    successors: Lists
    apart: Lists
    homes: Lists
    # Task j may be at station k if `allowed[allowed_row[j], k]`.
    allowed_row: Ints
    allowed: NDArray[np.bool_]


class Floor(NamedTuple):
    assignment: Ints
    loads: Ints
    counts: Ints
    # Each station's tasks form a ring; `member[k]` is any one of them.
    member: Ints
    following: Ints
    preceding: Ints


@inner
def lay_out(rules: Rules, floor: Floor) -> None:
    """Fill the floor from its assignment."""
    for station in range(len(floor.loads)):
        floor.loads[station] = floor.counts[station] = 0
    for task in range(len(rules.times)):
        _join(floor, task, floor.assignment[task], rules.times[task])


@inner
def exchange(rules: Rules, floor: Floor, task: int, other: int, target: int) -> None:
    """Move the task to the target, and `other`, unless it is -1, the opposite way."""
    for mover, station in ((other, floor.assignment[task]), (task, target)):
        if mover >= 0:
            _leave(floor, mover, rules.times[mover])
            _join(floor, mover, station, rules.times[mover])


@inner
def window(rules: Rules, floor: Floor, task: int) -> tuple[int, int]:
    first, last = 0, len(floor.loads) - 1
    before, after = rules.predecessors, rules.successors
    for link in range(before.start[task], before.start[task + 1]):
        first = max(first, floor.assignment[before.items[link]])
    for link in range(after.start[task], after.start[task + 1]):
        last = min(last, floor.assignment[after.items[link]])
    return first, last


@inner
def may_exchange(rules: Rules, floor: Floor, task: int, other: int, target: int) -> bool:
    at = floor.assignment
    source = at[task]
    at[task] = target
    if other >= 0:
        at[other] = source
    fine, added = True, 0
    for mover, old, new in ((task, source, target), (other, target, source)):
        if mover < 0:
            continue
        first, last = window(rules, floor, mover)
        fine &= first <= new <= last and rules.allowed[rules.allowed_row[mover], new]
        for link in range(rules.apart.start[mover], rules.apart.start[mover + 1]):
            fine &= at[rules.apart.items[link]] != new
        for link in range(rules.homes.start[mover], rules.homes.start[mover + 1]):
            added += int(rules.homes.items[link] == old) - int(rules.homes.items[link] == new)
    at[task] = source
    if other >= 0:
        at[other] = target
    return fine and added <= 0


@inner
def _join(floor: Floor, task: int, station: int, time: int) -> None:
    following, preceding = floor.following, floor.preceding
    if floor.counts[station]:
        before = floor.member[station]
        following[task], preceding[task] = following[before], before
        preceding[following[task]] = following[before] = task
    else:
        following[task] = preceding[task] = task
    floor.member[station], floor.assignment[task] = task, station
    floor.counts[station] += 1
    floor.loads[station] += time


@inner
def _leave(floor: Floor, task: int, time: int) -> None:
    station, before, after = floor.assignment[task], floor.preceding[task], floor.following[task]
    floor.following[before], floor.preceding[after] = after, before
    floor.member[station] = after
    floor.counts[station] -= 1
    floor.loads[station] -= time
