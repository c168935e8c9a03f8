"""The best assignment of one search, which its threads share."""

import math
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction

import numpy as np

from core.solver.assignment.instance import UNLIMITED, Instance, Ints
from core.solver.kernels.machine import VALUE
from core.solver.search_state import INFINITY, SearchState

__all__ = ["INFINITY", "Incumbent"]


class Incumbent(SearchState):
    """Give `workers` to minimise the cycle time, or `cycle_time` to minimise the workers.

    Of two assignments with the same value, the better has fewer moves, and then fewer extra
    workers: those beyond the first at a station.
    """

    def __init__(self, instance: Instance, *, workers: int = 0, cycle_time: int = 0) -> None:
        super().__init__()
        self.instance = instance
        self.workers = workers
        self.cycle_time = cycle_time
        self.best: Ints | None = None
        # An assignment to begin from, which may break rules.
        self.hint: Ints | None = None
        # When the time limit will halt the search, on the clock of `time.perf_counter`.
        self.deadline = math.inf
        # An exact check of assignments, for an instance whose times are rounded.
        self.accepts: Callable[[Ints], bool] | None = None
        self._tie_breaks = (0, 0)

    @classmethod
    def of(cls, instance: Instance, workers: int | None, takt: Decimal | None) -> "Incumbent":
        """For so many workers or, with None, for the takt. It has the bound of the total work."""
        if workers is not None:
            incumbent = Incumbent(instance, workers=workers)
            incumbent.raise_bound(instance.simple_bound(workers))
            return incumbent
        assert takt is not None
        incumbent = Incumbent(instance, cycle_time=instance.ticks_in(takt))
        too_slow = instance.least_cycle_time * instance.tick > Fraction(takt)
        fewest = max(-(-instance.total // incumbent.cycle_time), 1)
        incumbent.raise_bound(INFINITY if too_slow else fewest)
        return incumbent

    @property
    def best_workers(self) -> int:
        """The workers that are given, or else those of the best assignment."""
        return self.workers or self.value

    def rank(self, assignment: Ints) -> tuple[int, int, int]:
        """Its value, moves and extra workers. The value is INFINITY if it needs too many workers,
        or cannot meet the cycle time."""
        instance, stations = self.instance, int(assignment.max()) + 1
        if not self.workers:
            value = needed = instance.workers_needed(assignment, self.cycle_time)
        elif stations <= self.workers:
            value = instance.cycle_time(assignment, self.workers)
            needed = instance.workers_needed(assignment, value) if instance.has_crews else stations
        else:
            value = needed = UNLIMITED
        value = INFINITY if needed == UNLIMITED else value
        return value, instance.moves(assignment), needed - stations

    def offer(self, assignment: Ints) -> bool:
        """Keep a copy of `assignment`, which obeys every rule, if it is the best so far."""
        rank = self.rank(assignment)
        if rank[0] == INFINITY or rank[0] > self.value:
            return False
        if self.accepts and not self.accepts(assignment):
            return False
        with self._lock:
            if rank >= (self.value, *self._tie_breaks):
                return False
            self.best, self._tie_breaks = assignment.astype(np.int64), rank[1:]
            self.shared[VALUE] = rank[0]
        return True

    def next_value(self, least: int) -> int:
        """The first value from `least` on that an assignment could have."""
        return min(self.instance.next_cycle_time(least), INFINITY) if self.workers else least

    def raise_bound(self, bound: int) -> None:
        super().raise_bound(self.next_value(bound))
