"""The rules of a line with a given number of stations, and what each allows one task."""

from typing import Any, NamedTuple

import numpy as np

from core.solver.kernels.jit import inner, kernel
from core.solver.kernels.lists import Lists
from core.solver.kernels.machine import HALT, Ints, peek

# In place of a task, a station or a node. For a plain integer, Numba would compile each function
# that it is passed to once more.
NOTHING: Any = np.int64(-1)
ZERO: Any = np.int64(0)


class FanModel(NamedTuple):
    times: Ints
    predecessors: Lists
    successors: Lists
    apart: Lists
    current_stations: Lists
    # A task may be at any station from its earliest to its latest ...
    earliest: Ints
    latest: Ints
    # ... but for those in a run that its list here has both ends of, in rising order.
    forbidden: Lists
    stations: int
    max_moves: int


class StopFlags(NamedTuple):
    """Either flag ends a kernel."""

    # `Incumbent.shared`.
    shared: Ints
    # One slot, set when the search needs no more from its other thread.
    over: Ints


@inner
def is_stopped(stop: StopFlags) -> bool:
    return peek(stop.shared, HALT) | peek(stop.over, 0) != 0


@kernel
def narrow(predecessors: Lists, earliest: Ints, latest: Ints) -> None:
    """Carry the limits along the links. Crossed limits mean that there is no assignment."""
    start, items = predecessors
    for task in range(len(earliest)):
        for link in range(start[task], start[task + 1]):
            earliest[task] = max(earliest[task], earliest[items[link]])
    for task in range(len(latest) - 1, -1, -1):
        for link in range(start[task], start[task + 1]):
            latest[items[link]] = min(latest[items[link]], latest[task])


@inner
def is_allowed(model: FanModel, task: int, station: int) -> bool:
    if station < model.earliest[task] or station > model.latest[task]:
        return False
    low, high = model.forbidden.start[task] >> 1, model.forbidden.start[task + 1] >> 1
    if low == high:
        return True
    # The last run has no end, so there is a first one that does not end before the station.
    while low < high:
        middle = (low + high) >> 1
        if model.forbidden.items[2 * middle + 1] < station:
            low = middle + 1
        else:
            high = middle
    return station < model.forbidden.items[2 * low]


@inner
def count_at(lists: Lists, at: Ints, task: int, station: int) -> int:
    """How many of the tasks in the list of `task` are at `station`."""
    count = 0
    for link in range(lists.start[task], lists.start[task + 1]):
        count += at[lists.items[link]] == station
    return count


@inner
def reach(model: FanModel, at: Ints, task: int) -> tuple[int, int]:
    """The first and last station open to a task while all others stay: ES and LP in IV.B."""
    first, last = model.earliest[task], model.latest[task]
    for link in range(model.predecessors.start[task], model.predecessors.start[task + 1]):
        first = max(first, at[model.predecessors.items[link]])
    for link in range(model.successors.start[task], model.successors.start[task + 1]):
        last = min(last, at[model.successors.items[link]])
    return first, last


@inner
def may_go(model: FanModel, at: Ints, task: int, station: int) -> bool:
    """Whether a task breaks no rule at `station`, the move limit aside."""
    first, last = reach(model, at, task)
    if station < first or station > last:
        return False
    return is_allowed(model, task, station) and count_at(model.apart, at, task, station) == 0


@inner
def added_moves(current_stations: Lists, task: int, source: int, target: int) -> int:
    added = 0
    for member in range(current_stations.start[task], current_stations.start[task + 1]):
        added += (current_stations.items[member] == source) - (
            current_stations.items[member] == target
        )
    return added
