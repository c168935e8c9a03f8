"""What the threads of one search share: the best assignment, the bound, and the order to halt."""

import math
import threading
from collections.abc import Callable, Sequence

import numpy as np

from core.solver.instance import Instance, Ints
from core.solver.kernels.machine import BOUND, HALT, VALUE

# The value while there is no assignment. A bound this high says that none exists.
NONE = 2**62


class Board:
    """Give `stations` to minimise the cycle time, or `cycle_time` to minimise the stations.

    Of two assignments with the same value, the one with fewer moves is better.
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
        self._moves = 0
        self._lock = threading.Lock()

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

    def offer(self, assignment: Ints) -> bool:
        """Keep a copy of `assignment`, which obeys every rule, if it is the best so far."""
        loads = self.instance.loads(assignment)
        value = int(loads.max()) if self.stations else len(loads)
        moves = self.instance.moves(assignment)
        with self._lock:
            if (value, moves) >= (self.value, self._moves):
                return False
            self.best, self._moves = assignment.astype(np.int64), moves
            self.live[VALUE] = value
            self.revision += 1
        return True

    def raise_bound(self, bound: int) -> None:
        """Record a proof that no assignment has a value below `bound`."""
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
