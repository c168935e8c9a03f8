"""Decides trials as set partitioning problems over convex loads, where stations have few tasks."""

import threading

import numpy as np

from core.solver.plain.column_generation import ColumnGeneration, PartitionProblem
from core.solver.plain.ryan_foster import RyanFoster, tree_bytes, untried_pseudo_costs
from core.solver.plain.trials import PlainTrials, Trial
from core.solver.pruning import Pruning

# With more tasks a station the loads are too many, and their program says little.
_TASKS_A_STATION, _MOSTLY_PAIRS = 3.6, 2.25
# The exact search settles shorter lines at once. On longer ones, a pivot costs too much.
FEWEST_TASKS, _MOST_TASKS, _MOST_PAIRED_TASKS = 45, 1500, 300
_STEP_WORK = 1_000_000
# Once both trials have had this much work, the heuristics get most of the time back.
_FULL_PRIORITY_WORK = 80_000_000


def problem_of(trials: PlainTrials, trial: Trial) -> PartitionProblem:
    arrays = trial.arrays
    return PartitionProblem(
        trial.times,
        trial.cycle,
        arrays.stations,
        trials.graph.followers,
        np.stack((arrays.stations - 1 - arrays.latest[1], arrays.latest[0])),
        trials.incumbent.shared,
        trial.value,
    )


class PartitionTrial:
    """One trial: first column generation, on one thread, and then branching, on any."""

    def __init__(self, relaxation: ColumnGeneration) -> None:
        self.relaxation, self.value = relaxation, relaxation.problem.value
        self.branching: RyanFoster | None = None
        self.is_over = False
        self.work = 0
        self.lock = threading.Lock()


class Partitioning:
    """Works on two trials: one just below the best value, and one a little above the bound."""

    def __init__(self, trials: PlainTrials, memory: int, threads: int) -> None:
        self._trials, self._incumbent = trials, trials.incumbent
        self._memory, self._threads = memory, threads
        size = self._incumbent.instance.size
        self._pseudo_costs = untried_pseudo_costs(size if size <= _MOST_PAIRED_TASKS else 0)
        self._below_best: PartitionTrial | None = None
        self._above_bound: PartitionTrial | None = None
        # The latest attempt to raise the bound, and how far above the bound the next one is.
        self._refuted: PartitionTrial | None = None
        self._stride = 0
        self._turns = 0
        self._lock = threading.Lock()

    @property
    def priority(self) -> float:
        """How far work here is likely to pay, beside that of the exact search."""
        size, stations = self._incumbent.instance.size, self._incumbent.best_workers
        suits = FEWEST_TASKS <= size <= min(_MOST_TASKS, _TASKS_A_STATION * stations)
        if not suits or Pruning.CONVEX_LOADS not in self._trials.pruning:
            return 0.0
        if self._trees:
            trials = (self._below_best, self._above_bound)
            return 2.0 if any(not one or one.work < _FULL_PRIORITY_WORK for one in trials) else 0.6
        # On a long line, the program is quick only while most loads are pairs.
        return 1.0 if size <= _MOSTLY_PAIRS * stations else 0.15

    @property
    def _trees(self) -> int:
        """How many subtrees of one branch and bound there is memory for."""
        if not len(self._pseudo_costs[0]):
            return 0
        each = tree_bytes(self._incumbent.instance.size, self._incumbent.best_workers)
        return min(self._memory // (2 * each), self._threads)

    def round(self) -> int:
        """Work on one trial, and return the work done: 0 if there is none for this thread."""
        with self._lock:
            attempts = self._attempts()
        for attempt in attempts:
            if done := self._search(attempt) if attempt.branching else self._generate(attempt):
                attempt.work += done
                return done
        return 0

    def _attempts(self) -> list[PartitionTrial]:
        """The open trials. The one whose turn it is comes first."""
        incumbent, above_bound = self._incumbent, self._above_bound
        bound, top = incumbent.bound, incumbent.value - 1
        if above_bound and above_bound.value < bound:
            self._stride, above_bound = 2 * self._stride + 1, None
        elif above_bound and above_bound.value > bound and self._is_too_hard(above_bound):
            self._stride, above_bound = (above_bound.value - bound) // 4, None
        if above_bound is None or above_bound.value > top:
            above_bound = self._attempt(min(bound + self._stride, (bound + top) // 2))
        self._above_bound = above_bound
        if self._trees and not (self._below_best and self._below_best.value == top):
            self._below_best = self._attempt(top)
        self._turns += 1
        both = (
            (self._below_best, above_bound) if self._turns % 3 else (above_bound, self._below_best)
        )
        return [one for one in both if one and bound <= one.value <= top and not one.is_over]

    def _is_too_hard(self, attempt: PartitionTrial) -> bool:
        allowed = 4 * self._refuted.work if self._refuted else 0
        return attempt.is_over or (attempt.branching is not None and attempt.work > allowed)

    def _attempt(self, tried: int) -> PartitionTrial | None:
        for attempt in (self._below_best, self._above_bound):
            if attempt and attempt.value == tried:
                return attempt
        trial = self._trials.get(tried) if self._incumbent.is_open else None
        start = self._refuted.relaxation if self._refuted else None
        return (
            PartitionTrial(ColumnGeneration(problem_of(self._trials, trial), start))
            if trial
            else None
        )

    def _generate(self, attempt: PartitionTrial) -> int:
        if not attempt.lock.acquire(blocking=False):
            return 0
        try:
            relaxation = attempt.relaxation
            if attempt.branching or attempt.is_over:
                return 0
            work = relaxation.step()
            if relaxation.is_solved:
                self._trials.duals["convex"] = relaxation.function
            if relaxation.spare < 0:
                self._refute(attempt)
            elif relaxation.is_solved and (trees := self._trees):
                attempt.branching = RyanFoster(relaxation, self._pseudo_costs, trees)
                if attempt is self._below_best and (trial := self._trials.get(attempt.value)):
                    self._trials.add_convex_function(trial, relaxation.function)
            elif not self._trees and not relaxation.may_refute:
                attempt.is_over = True
            return work
        finally:
            attempt.lock.release()

    def _search(self, attempt: PartitionTrial) -> int:
        branching = attempt.branching
        assert branching is not None
        work = branching.advance(_STEP_WORK)
        if branching.balance is not None:
            self._incumbent.offer(branching.balance)
        elif branching.is_refuted:
            self._refute(attempt)
        attempt.is_over = branching.is_over
        return work

    def _refute(self, attempt: PartitionTrial) -> None:
        attempt.is_over, self._refuted = True, attempt
        self._incumbent.raise_bound(attempt.value + 1)
