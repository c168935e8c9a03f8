"""Each task's earliest and latest station for one trial."""

from typing import NamedTuple

from core.solver.kernels.jit import inner, kernel
from core.solver.kernels.machine import Ints
from core.solver.kernels.plain.closure import ClosedGraph, has

# How many dual feasible functions a trial carries. The first is the time itself.
DUAL_FUNCTIONS = 4
# Above this many tasks, the steps that cost its square are left out.
SQUARE_LIMIT = 1500


class TrialArrays(NamedTuple):
    """One trial as the kernels see it: do so many stations suffice at this cycle time?"""

    stations: int
    # No station of a balance holds more than `capacity[k]` of `weights[k]`.
    weights: Ints
    capacity: Ints
    # The last station that a task can be at, counted from 0 at each side.
    latest: Ints


@kernel
def narrow_windows(graph: ClosedGraph, trial: TrialArrays, scratch: Ints) -> bool:
    """Fill `trial.latest`. False if the windows show that there is no balance.

    The stations are taken as one machine whose time ends with the line. `after[j]` is the least
    part of that time that lies behind task j (Johnson, 1988).
    """
    times, cycle = trial.weights[0], trial.capacity[0]
    size = len(times)
    after, by_after = scratch[0], scratch[1]
    for side in range(2):
        for step in range(size):
            task = step if side else size - 1 - step
            least = 0
            for link in range(graph.start[side, task], graph.start[side, task + 1]):
                other = graph.items[side, link]
                least = max(least, after[other] + times[other])
            if size > SQUARE_LIMIT:
                least = max(least, graph.tails[side, task] - times[task])
            else:
                followers = graph.followers[side, task]
                least = max(least, _behind(trial, followers, task, after, by_after[:step]))
            if least % cycle + times[task] > cycle:
                least += cycle - least % cycle
            after[task] = least
            needed = max((least + times[task] + cycle - 1) // cycle, 1)
            trial.latest[side, task] = trial.stations - needed
            place = step
            while size <= SQUARE_LIMIT and place and after[by_after[place - 1]] > least:
                by_after[place] = by_after[place - 1]
                place -= 1
            by_after[place] = task
    for task in range(size):
        if trial.latest[0, task] + trial.latest[1, task] < trial.stations - 1:
            return False
    return _intervals_hold(trial, scratch[0])


@inner
def _behind(trial: TrialArrays, followers: Ints, task: int, after: Ints, by_after: Ints) -> int:
    """The least time behind a task: its followers cannot overlap, and with the task they fill so
    many stations."""
    weights, capacity = trial.weights, trial.capacity
    least = 0
    first, second, third = weights[1, task], weights[2, task], weights[3, task]
    for other in by_after:
        if has(followers, other):
            least = max(least, after[other]) + weights[0, other]
            first += weights[1, other]
            second += weights[2, other]
            third += weights[3, other]
    full = max((first - 1) // capacity[1], (second - 1) // capacity[2], (third - 1) // capacity[3])
    return max(least, full * capacity[0])


@inner
def _intervals_hold(trial: TrialArrays, due: Ints) -> bool:
    """Whether each run of stations can hold the tasks whose windows lie inside it."""
    stations, size = trial.stations, trial.weights.shape[1]
    for first in range(0, stations, 1 + stations * size // 100_000):
        for k in range(DUAL_FUNCTIONS):
            for last in range(stations):
                due[last] = 0
            for task in range(size):
                if stations - 1 - trial.latest[1, task] >= first:
                    due[trial.latest[0, task]] += trial.weights[k, task]
            room = 0
            for last in range(first, stations):
                room += trial.capacity[k] - due[last]
                if room < 0:
                    return False
    return True
