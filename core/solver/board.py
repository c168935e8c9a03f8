"""What the threads of one search share: the best assignment, the bound, and the order to halt."""

import math
import threading
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction

import numpy as np

from core.solver.instance import FAR, Instance, Ints
from core.solver.kernels.machine import BOUND, HALT, VALUE

# The value while there is no assignment. A bound this high says that none exists.
NONE = 2**62


class Board:
    """Give `stations` to minimise the cycle time, or `cycle_time` to minimise the stations.

    Where a station may have several workers, `stations` and the value count people. Of two
    assignments with the same value, the better has fewer moves, and then fewer helpers: workers
    beyond the first at a station.
    """

    def __init__(self, instance: Instance, *, stations: int = 0, cycle_time: int = 0) -> None:
        self.instance = instance
        self.stations = stations
        self.cycle_time = cycle_time
        self.best: Ints | None = None
        # Kernels watch this array through `peek`.
        self.live = np.zeros(3, np.int64)
        self.live[VALUE] = NONE
        # Rises with every better assignment or bound.
        self.revision = 0
        # When the time limit will halt the board, on the clock of `time.perf_counter`.
        self.deadline = math.inf
        # An exact check of assignments, for an instance whose times are rounded.
        self.accepts: Callable[[Ints], bool] | None = None
        self._costs = (0, 0)
        self._lock = threading.Lock()

    @classmethod
    def of(cls, instance: Instance, people: int | None, takt: Decimal | None) -> "Board":
        """For so many people or, with None, for the takt; with the bound that needs no search."""
        if people is not None:
            board = Board(instance, stations=people)
            board.raise_bound(instance.simple_bound(people))
            return board
        assert takt is not None
        ticks = min(Fraction(takt) // instance.tick, instance.total)
        board = Board(instance, cycle_time=max(ticks, 1))
        too_slow = instance.least_cycle_time > ticks
        board.raise_bound(NONE if too_slow else max(-(-instance.total // board.cycle_time), 1))
        return board

    @property
    def value(self) -> int:
        return int(self.live[VALUE])

    @property
    def bound(self) -> int:
        return int(self.live[BOUND])

    @property
    def halted(self) -> bool:
        """Time is up, or the user has stopped: a method returns within milliseconds."""
        return bool(self.live[HALT])

    @property
    def is_open(self) -> bool:
        """Whether a better value is still worth looking for."""
        return not self.halted and self.bound < self.value

    def halt(self) -> None:
        self.live[HALT] = 1

    def rank(self, assignment: Ints) -> tuple[int, int, int]:
        """Its value, moves and helpers. The value is NONE if it misses what the board gives."""
        instance, stations = self.instance, int(assignment.max()) + 1
        if not self.stations:
            value = people = instance.people(assignment, self.cycle_time)
        elif stations <= self.stations:
            value = instance.cycle_time(assignment, self.stations)
            people = instance.people(assignment, value) if instance.has_crews else stations
        else:
            value = people = FAR
        return NONE if people == FAR else value, instance.moves(assignment), people - stations

    def offer(self, assignment: Ints) -> bool:
        """Keep a copy of `assignment`, which obeys every rule, if it is the best so far."""
        rank = self.rank(assignment)
        if rank[0] == NONE or rank[0] > self.value:
            return False
        if self.accepts and not self.accepts(assignment):
            return False
        with self._lock:
            if rank >= (self.value, *self._costs):
                return False
            self.best, self._costs = assignment.astype(np.int64), rank[1:]
            self.live[VALUE] = rank[0]
            self.revision += 1
        return True

    def next_value(self, least: int) -> int:
        """The first from `least` on that an assignment could have."""
        return min(self.instance.next_cycle_time(least), NONE) if self.stations else least

    def raise_bound(self, bound: int) -> None:
        """Record a proof that no assignment has a value below `bound`."""
        bound = self.next_value(bound)
        with self._lock:
            if bound > self.bound:
                self.live[BOUND] = bound
                self.revision += 1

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
