"""What the threads of one search share: the best value, the bound, and the order to halt."""

import threading
from collections.abc import Callable, Sequence

import numpy as np

from core.solver.kernels.machine import BOUND, HALT, VALUE

# The value while there is no balance. A bound this high says that none exists.
INFINITY = 2**62


class SearchState:
    """Values are whole numbers. A method's incumbent adds the solution that has the best one."""

    def __init__(self) -> None:
        # The halt flag, the value and the bound, in an array that running kernels can read.
        self.shared = np.zeros(3, np.int64)
        self.shared[VALUE] = INFINITY
        self._lock = threading.Lock()

    @property
    def value(self) -> int:
        return int(self.shared[VALUE])

    @property
    def bound(self) -> int:
        return int(self.shared[BOUND])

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

    def raise_bound(self, bound: int) -> None:
        """Record a proof that no balance has a value below `bound`."""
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
