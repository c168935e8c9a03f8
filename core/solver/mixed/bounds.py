"""Bounds that come at once, whatever the order of the tasks: the work must fit the people, and the
work of each kind must fit as many people as there are machines."""

from collections.abc import Callable, Iterator

import numpy as np

from core.solver.chain.prices import PriceBound
from core.solver.floor.problem import UNLIMITED, FloorProblem
from core.solver.kernels.chain.model import UNABLE
from core.solver.kernels.machine import Ints
from core.solver.pruning import Pruning
from core.solver.search_state import INFINITY


def least_cycle_time(
    problem: FloorProblem,
    people: int,
    pruning: frozenset[Pruning],
    is_over: Callable[[], bool] = lambda: False,
) -> int:
    """In ticks. INFINITY says that no balance exists."""
    if _fewest_stations(problem, pruning) > people:
        return INFINITY
    bounds = [0]
    for tasks, most in _groups(problem, pruning):
        if not most:
            return INFINITY
        count = min(people, most)
        bounds.append(priced(problem, tasks, count, is_over).least_capacity(count))
    return max(bounds)


def fewest_people(
    problem: FloorProblem,
    takt: int,
    pruning: frozenset[Pruning],
    is_over: Callable[[], bool] = lambda: False,
) -> int:
    """Prices suit one number of people, so they are found anew until the bound stays."""
    bounds = [_fewest_stations(problem, pruning)]
    for tasks, most in _groups(problem, pruning):
        work = _times(problem, tasks).min(axis=0).sum() * problem.bundle
        count, tried = max(-(-int(work) // max(takt, 1)), 1), 0
        while problem.has_team and tried < count <= most and not is_over():
            needed = priced(problem, tasks, count, is_over).fewest_people(takt)
            count, tried = max(needed, count), count
        bounds.append(count if count <= most else INFINITY)
    return max(bounds)


def _fewest_stations(problem: FloorProblem, pruning: frozenset[Pruning]) -> int:
    if Pruning.STATION_LIMITS not in pruning:
        return 1
    totals, limits = problem.amounts.sum(axis=0).tolist(), problem.sum_limits.tolist()
    pairs = [*zip(totals, limits, strict=True), (problem.size, problem.reach + 1)]
    return max(-(-total // limit) if limit else INFINITY for total, limit in pairs)


def priced(
    problem: FloorProblem, tasks: Ints, people: int, is_over: Callable[[], bool] = lambda: False
) -> PriceBound:
    counts = np.ones(len(problem.able), np.int64) if problem.has_team else np.array([people])
    return PriceBound.of(_times(problem, tasks), counts, problem.bundle, people, is_over)


def _times(problem: FloorProblem, tasks: Ints) -> Ints:
    return np.where(problem.able[:, tasks], problem.work[:, tasks, 0], UNABLE)


def _groups(problem: FloorProblem, pruning: frozenset[Pruning]) -> Iterator[tuple[Ints, int]]:
    """Sets of tasks, each with the most people who can work on it."""
    present = len(problem.able) if problem.has_team else UNLIMITED
    if Pruning.PRICED_WORK in pruning:
        yield np.arange(problem.size), present
    if Pruning.STOCKED_WORK in pruning:
        for kind in np.flatnonzero(problem.stock < present):
            yield problem.kinds.owners()[problem.kinds.items == kind], int(problem.stock[kind])
