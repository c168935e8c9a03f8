"""Bounds that come at once, whatever the order of the tasks."""

from collections.abc import Iterator

import numpy as np

from core.solver.floor.problem import UNLIMITED, FloorProblem
from core.solver.kernels.machine import Ints
from core.solver.pruning import Pruning
from core.solver.search_state import INFINITY


def least_cycle_time(problem: FloorProblem, people: int, pruning: frozenset[Pruning]) -> int:
    """In ticks. INFINITY says that no balance exists."""
    bounds = [0]
    for work, most in _groups(problem, pruning):
        bounds.append(-(-int(work.max()) // min(people, most)) if most else INFINITY)
    return max(bounds)


def fewest_people(problem: FloorProblem, takt: int, pruning: frozenset[Pruning]) -> int:
    bounds = [1]
    for work, most in _groups(problem, pruning):
        needed = max(-(-int(work.max()) // max(takt, 1)), 1)
        bounds.append(needed if needed <= most else INFINITY)
    return max(bounds)


def _groups(problem: FloorProblem, pruning: frozenset[Pruning]) -> Iterator[tuple[Ints, int]]:
    present = len(problem.able) if problem.has_team else UNLIMITED
    least = np.where(problem.able[:, :, None], problem.work, problem.most_ticks).min(axis=0)
    least = least * problem.bundle
    if Pruning.PRICED_WORK in pruning:
        yield least.sum(axis=0), present
    for kind in (
        np.flatnonzero(problem.stock < UNLIMITED) if Pruning.STOCKED_WORK in pruning else ()
    ):
        tasks = problem.kinds.owners()[problem.kinds.items == kind]
        yield least[tasks].sum(axis=0), min(int(problem.stock[kind]), present)
