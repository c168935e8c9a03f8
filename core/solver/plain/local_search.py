"""A local search that tries to take one tick off the best assignment's cycle time."""

import numpy as np

from core.solver.assignment.incumbent import Incumbent
from core.solver.kernels.linked import LinkedAssignment, PrecedenceGraph
from core.solver.kernels.plain.guided_search import Penalties, guided_search

_SLICE = 300_000


class GuidedLocalSearch:
    """Shifts and swaps tasks. It does best on long lines with few tasks a station."""

    def __init__(self, incumbent: Incumbent, rng: np.random.Generator) -> None:
        self._incumbent, self._rng = incumbent, rng
        instance = incumbent.instance
        self._links = PrecedenceGraph(instance.times, instance.predecessors, instance.successors)
        self._weights = np.ones(incumbent.workers)
        self._cycle = incumbent.value
        self._linked = LinkedAssignment.of(np.zeros(0, np.int64), 0)

    def run(self, work: int) -> None:
        incumbent = self._incumbent
        temperature = 10 ** self._rng.uniform(-4.2, -3.4)
        while work > 0 and incumbent.is_open and incumbent.best is not None:
            if self._cycle >= incumbent.value:
                self._linked = LinkedAssignment.of(incumbent.best, incumbent.workers)
                self._cycle = incumbent.value - 1 - incumbent.value // 20_000
            penalties = Penalties(
                self._cycle,
                temperature * self._cycle,
                self._weights,
                np.empty(incumbent.workers, np.int64),
                self._rng.integers(1, 2**62, 1),
            )
            part = min(work, _SLICE)
            work -= part - guided_search(self._links, self._linked, penalties, part) + 5_000
            if self._linked.loads.max() < incumbent.value:
                incumbent.offer(self._linked.at)
                self._cycle = incumbent.value
