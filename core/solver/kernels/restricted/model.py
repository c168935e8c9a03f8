"""One question as the kernels see it: do these stations suffice, at this cycle time, with at most
this many moves?"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from core.solver.kernels.jit import inner
from core.solver.kernels.machine import BOUND, HALT, VALUE, Ints, peek

# An array of one of the record types, and one element of it. Kernels read fields as attributes.
Records = Any
Record = Any

# Numba compiles a callee once more for each literal that reaches it, unless it is wrapped in this.
whole: Callable[[int], Any] = np.int64

# How a search ended. Only one that left nothing out may say REFUTED.
FOUND, REFUTED, UNDECIDED = 0, 1, 2


def record(integer: str, real: str = "") -> np.dtype[np.void]:
    """A record type with these integer and floating-point fields."""
    fields = [(name, "i8") for name in integer.split()] + [(name, "f8") for name in real.split()]
    return np.dtype(fields, align=True)


TASK = record(
    # `at` is the task's station in the assignment that a kernel is working on, or -1.
    "time at "
    # The window that holds throughout a search, and the window at its present node.
    "floor ceiling first last "
    # The task makes at least `base` moves, and `fee` more unless it is at its `anchor` (-1 for
    # none). It has no current station to stay at outside `first_home` to `last_home`.
    "anchor base fee first_home last_home "
    # Ranges of `Model.links`.
    "before before_end after after_end apart apart_end "
    # Ranges of `Model.places`: current stations, and the two ends of each run of barred stations.
    "homes homes_end gaps gaps_end "
    # In row i, the i-th longest task.
    "longest "
    # The windows' and the repair search's own.
    "fill blame paired "
    # The beam's own.
    "waiting next_longest key halves sixths",
    # The earliest end, and 1 less the latest start, counted in stations; the beam's reward.
    "head tail reward",
)

STATION = record(
    # In row i, the work that i stations can hold, but no more than there is.
    "span "
    # The work of the tasks that can go nowhere else, and of all that are counted here.
    "fixed load "
    # The work and the number of the unplaced tasks whose window ends here.
    "due due_count "
    # Of the unplaced tasks anchored here: their fees, how many must leave, and the longest.
    "fees ejections longest "
    # Working space.
    "scratch"
)


class Model(NamedTuple):
    """Every predecessor has a lower index than its successor."""

    tasks: Records
    # One more than there are stations.
    stations: Records
    links: Ints
    places: Ints
    cycle_time: int
    max_moves: int
    # The board's `live`, and the value that an answer would give or rule out.
    live: Ints
    value: int


@inner
def is_moot(live: Ints, value: int) -> bool:
    """Whether the search is to halt, or another thread has answered the question."""
    return (peek(live, HALT) != 0) | (peek(live, VALUE) <= value) | (peek(live, BOUND) > value)


@inner
def is_barred(places: Ints, task: Record, station: int) -> bool:
    """Whether the station lies in a gap between the task's allowed stations."""
    i = task.gaps
    while i < task.gaps_end:
        if (station - places[i]) * (station - places[i + 1]) <= 0:
            return True
        i += 2
    return False


@inner
def moves_at(places: Ints, task: Record, station: int) -> int:
    moves, i = 0, task.homes
    while i < task.homes_end:
        moves += places[i] != station
        i += 1
    return moves


@inner
def partners_at(tasks: Records, links: Ints, task: Record, station: int) -> int:
    """How many of the tasks that this one must be apart from are at the station."""
    count, i = 0, task.apart
    while i < task.apart_end:
        count += tasks[links[i]].at == station
        i += 1
    return count
