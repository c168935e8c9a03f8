"""Improves a launch order by simulated annealing, and looks for short patterns to repeat."""

from collections.abc import Iterator

import numpy as np

from core.forecast.launch.conveyor import Conveyor, Launch, apportion, even_order
from core.solver.kernels.forecast.annealing import Chain, anneal, improve_pattern, price
from core.solver.kernels.forecast.lanes import Lanes
from core.solver.kernels.machine import Ints

# One call of the kernel takes a few milliseconds.
_MOVES = 50_000
# The first and the last temperature, as shares of `_scale`.
_HOT, _COLD = 0.25, 0.03
_LONGEST_PATTERN = 20
# A pattern must account for this share of the units.
_COVERED = 0.9


class Annealer:
    """One thread's order. Its `overload` is in the ticks of the lanes."""

    def __init__(self, conveyor: Conveyor, lanes: Lanes, order: Ints, seed: int) -> None:
        self._conveyor, self._lanes, self._scale = conveyor, lanes, _scale(conveyor, lanes)
        size, width = len(order), lanes.excess.shape[2]
        self._chain = Chain(
            order=order.copy(),
            head=np.zeros((size + 1, width), np.int32),
            tail=np.zeros((size + 1, width), np.int32),
            joint=np.zeros(size + 1, np.int64),
            overload=np.zeros(size, np.int64),
            rank=np.zeros(size, np.int64),
            trial=np.zeros(size, np.int64),
            lags=np.zeros(width, np.int32),
            seen=np.zeros_like(conveyor.counts),
            random=np.random.default_rng(seed).integers(1, 2**62, 1),
        )
        self.overload = price(lanes, self._chain)

    @property
    def launch(self) -> Launch:
        return Launch(self._conveyor, self._chain.order.copy())

    def cool(self, progress: float, bound: int) -> None:
        """Take one step of the cooling schedule, at a progress from 0 to 1."""
        self._anneal(self._scale * _HOT * (_COLD / _HOT) ** progress, bound - self.overload)

    def descend(self) -> bool:
        """Take moves that lower the overload or else the unevenness, and tell if there were any."""
        before = self._chain.order.copy()
        price(self._lanes, self._chain)
        self._anneal(0.0, 0)
        return not np.array_equal(before, self._chain.order)

    def patterns(self) -> Iterator[Launch]:
        """Yield orders that repeat a pattern, with the units that are left over at the end.

        Those come first that leave a crew the least to remember.
        """
        conveyor, counts, shapes = self._conveyor, self._conveyor.counts, []
        for period in range(2, min(_LONGEST_PATTERN, conveyor.size // 2) + 1):
            own = np.array(apportion(counts.tolist(), period))
            repeats = int((counts[own > 0] // own[own > 0]).min())
            if repeats > 1 and repeats * period >= _COVERED * conveyor.size:
                shapes.append((conveyor.size - (repeats - 1) * period, period, repeats, own))
        for _, period, repeats, own in sorted(shapes, key=lambda shape: shape[:2]):
            even, rest = even_order(own), even_order(counts - own * repeats)
            chain, temperature = self._chain._replace(order=even.copy()), self._scale * _HOT
            improve_pattern(self._lanes, chain, period, min(repeats, 5), _MOVES // 6, temperature)
            orders = (np.append(np.tile(each, repeats), rest) for each in (even, chain.order))
            launches = (Launch(conveyor, order, period, repeats) for order in orders)
            yield min(launches, key=lambda launch: launch.rank)

    def _anneal(self, temperature: float, enough: int) -> None:
        counts = self._conveyor.counts
        self.overload += anneal(self._lanes, self._chain, counts, _MOVES, temperature, enough)


def _scale(conveyor: Conveyor, lanes: Lanes) -> float:
    """The typical difference between the loads of two models at a station, in ticks."""
    excess = lanes.excess[0].clip(-lanes.slack)
    shares = conveyor.counts / conveyor.size
    spreads = np.sqrt(shares @ (excess - shares @ excess) ** 2)
    return float(spreads.sum() / max(np.count_nonzero(spreads), 1)) or 1.0
