"""An instance and a target, as the general kernels see them."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from core.solver.kernels.jit import inner
from core.solver.kernels.machine import Ints

# An array of one of the record types, and one element of it. Kernels read fields as attributes.
Records = Any
Record = Any

# Numba compiles a callee once more for each literal that reaches it, unless it is wrapped in this.
whole: Callable[[int], Any] = np.int64

# How a search ended. Only one that left nothing out may say REFUTED.
FOUND, REFUTED, UNDECIDED = 0, 1, 2
# Lagrange multipliers count in so many parts of a move.
MOVE = 1 << 14


def record(integer: str, real: str = "", small: str = "") -> np.dtype[np.void]:
    """A record type with these integer, floating-point and 32-bit integer fields."""
    kinds = ((integer, "i8"), (real, "f8"), (small, "i4"))
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


TASK = record(
    # `time` is its first need. `at` is its station in the assignment being worked on, or -1.
    "time at "
    # The window that holds throughout a search, and the window at its present node.
    "earliest latest first last "
    # Its `anchor` is the station where it makes the fewest moves, or -1. It makes `forced_moves`
    # there, and at least `extra_moves` more anywhere else. It has no current station to stay at
    # outside `first_current` to `last_current`.
    "anchor forced_moves extra_moves first_current last_current "
    # Ranges of `GeneralModel.links`. `together` are tasks that must share its station.
    "before before_end after after_end apart apart_end together together_end "
    # Ranges of `GeneralModel.places`: current stations, and both ends of each run of forbidden
    # stations.
    "current_stations current_stations_end gaps gaps_end "
    # Its range of `GeneralModel.labels`; the most workers that it allows, or 0; and the workers
    # beyond the first that it alone needs.
    "kinds kinds_end max_workers extra_workers "
    # In row i, the i-th longest task.
    "longest "
    # Working fields of the windows and of the repair search.
    "fill failures paired "
    # Working fields of the beam.
    "item listing position next_longest key",
    # The earliest end, and 1 less the latest start, counted in stations.
    "head tail",
)

STATION = record(
    # In row i, the work that i stations can hold, but no more than there is.
    "span "
    # The work of the tasks that can go nowhere else, and of all that are counted here.
    "fixed load "
    # The work and the number of the unplaced tasks whose window ends here.
    "due due_count "
    # Of the unplaced tasks anchored here: the moves that they make if all leave, how many must
    # leave, and the longest.
    "extra_moves ejections longest "
    # Working space.
    "scratch"
)

KIND = record(
    # The first kind of its column, and how many kinds of that column a station may hold.
    "column limit "
    # Its tasks at the station being filled and, in a column's first kind, the column's kinds there.
    "here used "
    # The work and the number of its unplaced tasks.
    "rest count"
)


class GeneralModel(NamedTuple):
    """A line and a target. Every predecessor has a lower index than its successor.

    A station's load is a vector of needs: first the `timed` ones, for which each worker brings a
    cycle, and then the limited sums. The windows and the repair search see the first need alone.
    """

    tasks: Records
    # One more than there can be stations.
    stations: Records
    links: Ints
    places: Ints
    # A row for each task, and in `capacity` one for each size of crew from 0 on.
    needs: Ints
    capacity: Ints
    timed: int
    # The first need's capacity with the largest crew.
    most_work: int
    kinds: Records
    labels: Ints
    # The most workers at a station where no task states any.
    default_max_workers: int
    workers: int
    max_moves: int
    # The most workers beyond the first of each station.
    max_extra_workers: int
    # The incumbent's array, and the value that an assignment would reach or a refutation rule out.
    shared: Ints
    value: int


@inner
def is_forbidden(places: Ints, task: Record, station: int) -> bool:
    """Whether the station lies in a gap between the task's allowed stations."""
    i = task.gaps
    while i < task.gaps_end:
        if (station - places[i]) * (station - places[i + 1]) <= 0:
            return True
        i += 2
    return False


@inner
def moves_at(places: Ints, task: Record, station: int) -> int:
    moves, i = 0, task.current_stations
    while i < task.current_stations_end:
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


@inner
def exceeds_kinds(model: GeneralModel, task: Record) -> bool:
    """Whether the task would bring the station being filled a kind too many."""
    column, count, i = -1, 0, task.kinds
    while i < task.kinds_end:
        kind = model.kinds[model.labels[i]]
        if kind.column != column:
            column, count = kind.column, model.kinds[kind.column].used
        count += kind.here == 0
        if count > kind.limit:
            return True
        i += 1
    return False


@inner
def count_kinds(model: GeneralModel, task: Record, sign: int) -> None:
    """Add the task's kinds to the station being filled, or with -1 take them away."""
    i = task.kinds
    while i < task.kinds_end:
        kind = model.kinds[model.labels[i]]
        model.kinds[kind.column].used += (kind.here == 0) - (kind.here + sign == 0)
        kind.here += sign
        i += 1
