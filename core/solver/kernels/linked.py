"""An assignment that is cheap to change: each station's load, and its tasks in a linked list."""

from typing import NamedTuple

import numpy as np

from core.solver.kernels.jit import inner
from core.solver.kernels.lists import Lists
from core.solver.kernels.machine import Ints


class LinkedAssignment(NamedTuple):
    # Each task's station.
    at: Ints
    loads: Ints
    counts: Ints
    # The lists are circular. With n tasks, that of station s begins and ends at the sentinel n + s.
    after: Ints
    before: Ints

    @classmethod
    def of(cls, assignment: Ints, stations: int) -> "LinkedAssignment":
        """A copy of the assignment, which `lay_out` has yet to link."""
        by_station = np.zeros((2, stations), np.int64)
        return cls(
            assignment.copy(), *by_station, *np.empty((2, len(assignment) + stations), np.int64)
        )


class PrecedenceGraph(NamedTuple):
    """A line whose only rule is precedence."""

    times: Ints
    predecessors: Lists
    successors: Lists


@inner
def _join(linked: LinkedAssignment, times: Ints, task: int, station: int) -> None:
    sentinel = len(linked.at) + station
    last = linked.before[sentinel]
    linked.before[task], linked.after[task] = last, sentinel
    linked.after[last] = linked.before[sentinel] = task
    linked.loads[station] += times[task]
    linked.counts[station] += 1
    linked.at[task] = station


@inner
def lay_out(linked: LinkedAssignment, times: Ints) -> None:
    """Make the loads and the lists from `linked.at`. Each list is then in precedence order."""
    for station in range(len(linked.loads)):
        sentinel = len(linked.at) + station
        linked.after[sentinel] = linked.before[sentinel] = sentinel
        linked.loads[station] = linked.counts[station] = 0
    for task in range(len(linked.at)):
        _join(linked, times, task, linked.at[task])


@inner
def shift(linked: LinkedAssignment, times: Ints, task: int, station: int) -> None:
    linked.after[linked.before[task]] = linked.after[task]
    linked.before[linked.after[task]] = linked.before[task]
    linked.loads[linked.at[task]] -= times[task]
    linked.counts[linked.at[task]] -= 1
    _join(linked, times, task, station)


@inner
def next_at(linked: LinkedAssignment, times: Ints, station: int) -> int:
    """Each task of a station that has any, in turn."""
    task = linked.after[len(linked.at) + station]
    shift(linked, times, task, station)
    return task


@inner
def window(links: PrecedenceGraph, linked: LinkedAssignment, task: int) -> tuple[int, int]:
    """The stations between the task's predecessors and its successors."""
    first, last = 0, len(linked.loads) - 1
    before, after = links.predecessors, links.successors
    for link in range(before.start[task], before.start[task + 1]):
        first = max(first, linked.at[before.items[link]])
    for link in range(after.start[task], after.start[task + 1]):
        last = min(last, linked.at[after.items[link]])
    return first, last


@inner
def exchange(
    links: PrecedenceGraph, linked: LinkedAssignment, task: int, other: int, target: int
) -> bool:
    """Move the task to a station of its window, and `other`, unless it is -1, the opposite way.
    False if precedence forbids that."""
    source = linked.at[task]
    if other >= 0:
        linked.at[task] = target
        first, last = window(links, linked, other)
        linked.at[task] = source
        if not first <= source <= last:
            return False
        shift(linked, links.times, other, source)
    shift(linked, links.times, task, target)
    return True
