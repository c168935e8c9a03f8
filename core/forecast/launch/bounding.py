"""Bounds the overload of every launch order, and searches short ones exhaustively."""

import numpy as np

from core.forecast.launch.conveyor import Conveyor, Launch
from core.solver.kernels.forecast.bounding import (
    OVERLOAD,
    PARTS,
    UNEVENNESS,
    Tree,
    Walks,
    branch,
    cheapest_walk,
    fill_costs,
)
from core.solver.kernels.forecast.lanes import Lanes

# These limit the graph's arcs, and its nodes times the units.
_MOST_ARCS, _MOST_CELLS = 30_000, 2_000_000
_LONGEST_MEMORY = 6
# The multipliers are sought on walks of at most this length.
_TRIAL_LENGTH = 48
_BRANCH_STEPS = 100_000


def capacity_bound(conveyor: Conveyor) -> int:
    """Sum over stations the work beyond all their time, or else beyond each unit's window."""
    excess, counts, slack = conveyor.excess, conveyor.counts, conveyor.slack
    in_all = excess @ counts - conveyor.workers * slack
    return int(np.maximum(in_all, (excess - slack).clip(0) @ counts).sum())


class WalkBound:
    """The Lagrangian bound of `kernels.forecast.bounding`, raised by subgradient steps."""

    def __init__(self, conveyor: Conveyor, lanes: Lanes) -> None:
        self._counts, self._size = conveyor.counts, conveyor.size
        models = len(self._counts)
        most_nodes = min(_MOST_ARCS // models, _MOST_CELLS // self._size)
        memories = range(1, min(_LONGEST_MEMORY, self._size - 1) + 1)
        memory = max(each for each in memories if (models + 1) ** each <= most_nodes)
        nodes = (models + 1) ** memory
        self.walks = Walks(
            cost=np.zeros((nodes, models), np.int64),
            successor=np.arange(nodes, dtype=np.int64) * (models + 1) % nodes + 1,
            multipliers=np.zeros(models, np.int64),
            to_go=np.zeros((self._size + 1, nodes), np.int64),
        )
        fill_costs(lanes, self.walks, memory, np.zeros((2, lanes.excess.shape[2]), np.int32))
        self._used = np.zeros_like(self._counts)
        # Each model begins at its mean cost, which takes out what it overloads in any order.
        self._multipliers = self.walks.cost.mean(axis=0)
        self._step = float(self.walks.cost.std(axis=0).mean())
        self._best = -np.inf, self._multipliers

    def improve(self) -> None:
        length = min(self._size, _TRIAL_LENGTH)
        due = self._counts * length / self._size
        self.walks.multipliers[:] = self._multipliers
        value = cheapest_walk(self.walks, length, self._used) + float(due @ self.walks.multipliers)
        if value > self._best[0]:
            self._best = value, self._multipliers
        lacking = due - self._used
        self._multipliers = self._multipliers + self._step * lacking / (
            np.hypot.reduce(lacking) or 1
        )
        self._step *= 0.95

    def finish(self) -> int:
        """Return the bound in ticks, and leave `walks` ready for the exact search."""
        self.walks.multipliers[:] = self._best[1]
        parts = cheapest_walk(self.walks, self._size, self._used)
        return -(-(parts + int(self._counts @ self.walks.multipliers)) // PARTS)


class OrderEnumeration:
    """Looks for an order with less overload in ticks, or with as much and less unevenness."""

    def __init__(
        self, start: Launch, lanes: Lanes, walks: Walks, overload: int, unevenness: int = -1
    ) -> None:
        self._conveyor, self._lanes, self._walks = start.conveyor, lanes, walks
        size = len(start.order)
        self._tree = Tree(
            order=np.full(size, -1, np.int64),
            lags=np.zeros((size + 1, lanes.excess.shape[2]), np.int32),
            overload=np.zeros(size, np.int64),
            unevenness=np.zeros(size, np.int64),
            node=np.zeros(size, np.int64),
            left=start.conveyor.counts.copy(),
            best=start.order.copy(),
            slots=np.zeros(3, np.int64),
        )
        self._tree.slots[[OVERLOAD, UNEVENNESS]] = overload, unevenness

    @property
    def overload(self) -> int:
        return int(self._tree.slots[OVERLOAD])

    @property
    def launch(self) -> Launch:
        return Launch(self._conveyor, self._tree.best.copy())

    def step(self) -> bool:
        """Search for a few milliseconds, and tell whether all orders are done."""
        return branch(self._lanes, self._walks, self._tree, self._conveyor.counts, _BRANCH_STEPS)
