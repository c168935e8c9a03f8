"""Workload smoothing: the same cycle time, with even loads and no needless empty station."""

import heapq
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from core.solver.assignment.instance import Instance, Ints
from core.solver.kernels.linked import LinkedAssignment, PrecedenceGraph
from core.solver.kernels.smoothing import smooth_loads

# A fixed amount of work: some hundredths of a second, and less after Stop.
_TRIES_A_TASK = 2_000
_MOST_STEPS, _HURRIED_STEPS = 3_000_000, 300_000

# One pass of shifts and swaps. It is given an assignment, its crews, the cycle time, the number of
# tries, and a starting temperature in squares of the mean time.
SmoothingPass = Callable[[Instance, Ints, Ints, int, int, float], Ints]


def smoothed(
    instance: Instance, assignment: Ints, workers: int, pass_over: SmoothingPass, hurried: bool
) -> Ints:
    """An assignment that obeys the same rules, with no higher cycle time and no more moves."""
    cycle, size = instance.cycle_time(assignment, workers), instance.size
    if not instance.has_allowed and not len(instance.current_stations.items):
        assignment = _split(instance, assignment, workers, cycle)
    crews = instance.crews(assignment, cycle)
    crews = np.append(crews, np.ones(workers - crews.sum(), np.int64))
    cost = (
        3
        + instance.work.shape[1]
        + (2 * len(instance.successors.items) + len(instance.apart.items)) // size
    )
    tries = min(_TRIES_A_TASK * size, (_HURRIED_STEPS if hurried else _MOST_STEPS) // cost)

    def unevenness(candidate: Ints) -> tuple[int, float]:
        loads = instance.loads(candidate, len(crews)).astype(np.float64)
        return -len(np.unique(candidate)), float(loads @ (loads / crews))

    # Worse changes help out of a local optimum, if there are tries enough to settle again.
    for temperature, share in ((0.0, 3), (0.05 * (tries > 300 * size), 2)):
        other = pass_over(instance, assignment, crews, cycle, tries // share, temperature)
        assignment = min(assignment, other, key=unevenness)
    return assignment


def smooth_plain(
    instance: Instance, assignment: Ints, crews: Ints, cycle: int, tries: int, temperature: float
) -> Ints:
    """A `SmoothingPass` that keeps precedence, and no other rule."""
    links = PrecedenceGraph(instance.times, instance.predecessors, instance.successors)
    linked = LinkedAssignment.of(assignment, len(crews))
    threshold = temperature * float(np.mean(instance.times)) ** 2
    smooth_loads(links, linked, cycle, tries, threshold, np.array([0x2545F4914F6CDD1D], np.int64))
    return linked.at


def _split(instance: Instance, assignment: Ints, workers: int, cycle: int) -> Ints:
    """Close up the empty stations. Then give each spare worker half of the heaviest lone load."""
    packed = np.unique(assignment, return_inverse=True)[1]
    crews = instance.crews(packed, cycle)
    if (spare := workers - int(crews.sum())) == 0:
        return packed
    # Within a station, tasks of an exit leg are cut off last first. `together` is never cut.
    leaving, tasks = instance.exit_leg(packed), np.arange(instance.size)
    order = np.lexsort((np.where(leaving, -tasks, tasks), leaving, packed))
    place, reach = np.argsort(order), tasks.copy()
    np.maximum.at(reach, place[instance.together.owners()], place[instance.together.items])
    may_cut = np.flatnonzero(np.maximum.accumulate(reach) == tasks) + 1
    before = np.concatenate(([0], np.cumsum(instance.times[order])))
    cuts = np.searchsorted(packed[order], np.arange(len(crews) + 1)).tolist()
    ends = zip(pairwise(cuts), crews, strict=True)
    parts = [(before[a] - before[b], a, b) for (a, b), crew in ends if crew == 1]
    heapq.heapify(parts)
    while parts and len(cuts) <= len(crews) + spare:
        _, first, end = heapq.heappop(parts)
        inside = may_cut[slice(*np.searchsorted(may_cut, (first + 1, end)))]
        if len(inside):
            cut = int(inside[np.argmin(np.abs(2 * before[inside] - before[first] - before[end]))])
            cuts.append(cut)
            heapq.heappush(parts, (before[first] - before[cut], first, cut))
            heapq.heappush(parts, (before[cut] - before[end], cut, end))
    return np.searchsorted(sorted(cuts), place, side="right") - 1
