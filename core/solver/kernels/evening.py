"""Evens the loads by shifts and swaps of tasks, with a falling threshold for worse ones."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.solver.instance import Lists
from core.solver.kernels.jit import inner, kernel
from core.solver.kernels.machine import Ints, random_below

# Most changes go to a station at most this far away.
_NEAR = 3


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


@kernel
def even_loads(
    rules: Rules, floor: Floor, cycle: int, tries: int, threshold: float, rng: Ints
) -> None:
    """No load rises above `cycle`, no rule breaks, no move is added and no station is emptied.

    `floor.assignment` comes filled, and the loads and counts zero.
    """
    times, at, loads, counts = rules.times, floor.assignment, floor.loads, floor.counts
    for task in range(len(times)):
        _join(floor, task, at[task], times[task])
    for attempt in range(tries):
        task = random_below(rng, len(times))
        source = at[task]
        first, last = _window(rules, floor, task)
        if attempt & 3:
            first, last = max(first, source - _NEAR), min(last, source + _NEAR)
        if first == last:
            continue
        target = first + random_below(rng, last - first)
        target += target >= source
        other, passed = -1, times[task]
        if counts[target] and (counts[source] == 1 or random_below(rng, 3)):
            other = floor.member[target] = floor.following[floor.member[target]]
            passed -= times[other]
        elif counts[source] == 1:
            continue
        # Half the change in the sum of the squared loads.
        worse_by = float(passed) * float(loads[target] - loads[source] + passed)
        cooled = max(1 - 1.25 * attempt / tries, 0.0)
        if counts[target] and worse_by > threshold * cooled * cooled:
            continue
        if loads[target] + passed > cycle or loads[source] - passed > cycle:
            continue
        if _may_exchange(rules, floor, task, other, target):
            _leave(floor, task, times[task])
            _join(floor, task, target, times[task])
            if other >= 0:
                _leave(floor, other, times[other])
                _join(floor, other, source, times[other])


@inner
def _window(rules: Rules, floor: Floor, task: int) -> tuple[int, int]:
    first, last = 0, len(floor.loads) - 1
    before, after = rules.predecessors, rules.successors
    for link in range(before.start[task], before.start[task + 1]):
        first = max(first, floor.assignment[before.items[link]])
    for link in range(after.start[task], after.start[task + 1]):
        last = min(last, floor.assignment[after.items[link]])
    return first, last


@inner
def _may_exchange(rules: Rules, floor: Floor, task: int, other: int, target: int) -> bool:
    at = floor.assignment
    source = at[task]
    at[task] = target
    if other >= 0:
        at[other] = source
    fine, added = True, 0
    for mover, old, new in ((task, source, target), (other, target, source)):
        if mover < 0:
            continue
        first, last = _window(rules, floor, mover)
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
