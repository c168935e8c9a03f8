"""Raises the bound, by bin packing's linear program and by exact searches from both ends."""

import threading
from collections.abc import Callable

import numpy as np

from core.solver.plain.dual_feasible import gilmore_gomory
from core.solver.plain.exact import BidirectionalSearch
from core.solver.plain.trials import PlainTrials
from core.solver.pruning import Pruning

# With more tasks a station than this, bin packing says no more than the total work does.
_TASKS_A_STATION_FOR_PACKING = 4.5
# The work that proving gets before it is judged by its progress.
_TRIAL_WORK = 20_000_000
# Rounds grow no longer than this, so that the heuristics on the same thread get their turns.
_LONGEST_ROUND = 15_000_000
_BELOW_BEST, _AT_BOUND = range(2)


class PlainBounding:
    """All threads share it, and each round gets more work than the last."""

    def __init__(self, trials: PlainTrials, memory: int, threads: int) -> None:
        self._trials, self._incumbent, self._memory = trials, trials.incumbent, memory
        self._threads = threads
        # All threads work on the long proofs, but only one at a time on the short ones.
        self._lock, self._lower_values = threading.Lock(), threading.Lock()
        self._proofs: dict[int, BidirectionalSearch] = {}
        self._budget = 50_000
        # The best value when the linear program last ran; 0 until it has.
        self._packed = 0
        self._work_at_last_try = 0
        self._below_best_work = self._lower_work = 0

    @property
    def work(self) -> int:
        return self._below_best_work + self._lower_work

    @property
    def priority(self) -> float:
        """From nearly 0 to 1: how far more work on the proof is likely to pay."""
        if not (proofs := list(self._proofs.values())) or self.work < _TRIAL_WORK:
            return 1.0
        return min(max(3 * max(proof.progress for proof in proofs), 0.05), 1.0)

    def round(self) -> int:
        """Work on the bound for one round, and return the work done."""
        budget = self._budget
        self._budget = min(budget + budget // 2, _LONGEST_ROUND)
        packed = self._alone(self._pack)
        done = budget // 8 + self._refute_below_best(budget)
        with self._lock:
            self._below_best_work += done
        return packed + done + self._alone(self._refute_lower_values)

    def _alone(self, job: Callable[[], None]) -> int:
        if not self._lower_values.acquire(blocking=False):
            return 0
        try:
            before = self._lower_work
            job()
            return self._lower_work - before
        finally:
            self._lower_values.release()

    def _refute_below_best(self, budget: int) -> int:
        """Go on with the proof that one less than the best value is impossible. Where that takes
        long, also with the trial of the bound: it has the least idle time, and so fewest states."""
        incumbent = self._incumbent
        done = self._go_on(_BELOW_BEST, incumbent.value - 1, budget)
        if self.work > _TRIAL_WORK and incumbent.bound < incumbent.value - 1:
            done += self._go_on(_AT_BOUND, incumbent.bound, budget)
        return done

    def _go_on(self, place: int, tried: int, budget: int) -> int:
        with self._lock:
            trial = self._trials.get(tried) if self._incumbent.is_open else None
            if trial is None:
                return 0
            proof = next((p for p in self._proofs.values() if p.trial is trial), None)
            proof = proof or BidirectionalSearch(self._trials, trial, self._memory, self._threads)
            self._proofs[place] = proof
        return proof.advance(budget)

    def _refute_lower_values(self) -> None:
        """Raise the bound by short proofs of lower values, which are easier."""
        # They begin anew each time, so they are tried again only with more work.
        if self.work <= 2 * self._work_at_last_try:
            return
        incumbent, budget = self._incumbent, self.work // 4
        high, until = incumbent.value - 1, self._lower_work + budget
        while (
            incumbent.is_open
            and self._lower_work < until
            and incumbent.bound < min(high, incumbent.value - 1)
        ):
            tried = incumbent.bound + (min(high, incumbent.value - 1) - incumbent.bound) // 3
            if trial := self._trials.get(tried):
                search = BidirectionalSearch(self._trials, trial, self._memory // 4)
                self._lower_work += search.advance(budget // 4)
            self._lower_work += 5 * incumbent.instance.size
            if incumbent.bound <= tried:
                high = tried
        self._work_at_last_try = self.work

    def _pack(self) -> None:
        """Raise the bound by the linear program, in growing strides, for as long as that works."""
        incumbent, instance = self._incumbent, self._incumbent.instance
        is_fine = instance.size > _TASKS_A_STATION_FOR_PACKING * incumbent.best_workers
        if is_fine or Pruning.PACKING_PROGRAM not in instance.pruning:
            return
        # The program costs about the cube of the number of different times.
        if self.work < min(len(np.unique(instance.times)), 1500) ** 3 // 20:
            return
        stride, high = 0, incumbent.value
        while incumbent.is_open and not self._packed and incumbent.bound < high:
            tried = min(
                incumbent.bound + stride, (incumbent.bound + min(high, incumbent.value)) // 2
            )
            if self._survives_packing(tried):
                high, stride = tried, (tried - incumbent.bound) // 2
            else:
                stride = 2 * stride + 1
        # The proof below the best value gains from dual values of its own, where they come cheap.
        if incumbent.is_open and self._packed != incumbent.value and instance.size <= 300:
            self._survives_packing(incumbent.value - 1)
        self._packed = incumbent.value

    def _survives_packing(self, tried: int) -> bool:
        trial = self._trials.get(tried)
        if trial is None:
            return False

        def go_on(work: int) -> bool:
            self._lower_work += work
            return self._incumbent.is_undecided(tried)

        duals = gilmore_gomory(trial.times, trial.cycle, go_on)
        return duals is None or self._trials.strengthen(trial, duals) is not None
