"""What the threads of one search share: the best assignment, the bound, and the order to halt."""

import math
import threading
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction

import numpy as np

from core.solver.assignment.instance import UNLIMITED, Instance, Ints
from core.solver.kernels.machine import BOUND, HALT, VALUE

# The value while there is no assignment. A bound this high says that none exists.
INFINITY = 2**62


class Incumbent:
    """Give `workers` to minimise the cycle time, or `cycle_time` to minimise the workers.

    Of two assignments with the same value, the better has fewer moves, and then fewer extra
    workers: those beyond the first at a station.
    """

    def __init__(self, instance: Instance, *, workers: int = 0, cycle_time: int = 0) -> None:
        self.instance = instance
        self.workers = workers
        self.cycle_time = cycle_time
        self.best: Ints | None = None
        # The halt flag, the value and the bound, in an array that running kernels can read.
        self.shared = np.zeros(3, np.int64)
        self.shared[VALUE] = INFINITY
        # When the time limit will halt the search, on the clock of `time.perf_counter`.
        self.deadline = math.inf
        # An exact check of assignments, for an instance whose times are rounded.
        self.accepts: Callable[[Ints], bool] | None = None
        self._tie_breaks = (0, 0)
        self._lock = threading.Lock()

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
    def value(self) -> int:
        return int(self.shared[VALUE])

    @property
    def bound(self) -> int:
        return int(self.shared[BOUND])

    @property
    def best_workers(self) -> int:
        """The workers that are given, or else those of the best assignment."""
        return self.workers or self.value

    @property
    def halted(self) -> bool:
        """Whether time is up, or the user has stopped the search."""
        return bool(self.shared[HALT])

    @property
    def is_open(self) -> bool:
        """Whether a better value is still worth looking for."""
        return not self.halted and self.bound < self.value

    def is_undecided(self, value: int) -> bool:
        """Whether the search goes on, and has neither reached the value nor ruled it out."""
        return not self.halted and self.bound <= value < self.value

    def halt(self) -> None:
        self.shared[HALT] = 1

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
        """Record a proof that no assignment has a value below `bound`."""
        bound = self.next_value(bound)
        with self._lock:
            self.shared[BOUND] = max(bound, self.bound)

    def run_threads(self, jobs: Sequence[Callable[[], None]]) -> None:
        """Run the jobs side by side. One that fails halts the others, and its error is raised."""
        errors: list[BaseException] = []

        def guarded(job: Callable[[], None]) -> None:
            try:
                job()
            except BaseException as error:
                errors.append(error)
                self.halt()

        threads = [threading.Thread(target=guarded, args=(job,)) for job in jobs[1:]]
        for thread in threads:
            thread.start()
        guarded(jobs[0])
        for thread in threads:
            thread.join()
        if errors:
            raise errors[0]
