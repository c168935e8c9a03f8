"""Draws the time that each unit takes at each station."""

import zlib
from collections.abc import Iterator

import numpy as np

from core.forecast.launch.conveyor import apportion, even_order
from core.forecast.setup import Setup
from core.model.flow import MAX_LAUNCHED
from core.solver.kernels.machine import Floats, Ints

# Units are drawn a chunk at a time, so memory does not grow with their number.
_MOST_UNITS, _MOST_CELLS = 8_000, 1_000_000


class StoppedError(Exception):
    """The forecast is no longer wanted."""


class TimeDraws:
    """Each task has random numbers of its own, from the seed and its id.

    So a unit gets the same draws in any balance of the line (common random numbers).
    """

    def __init__(self, setup: Setup, order: Ints | None = None) -> None:
        """`order` has the line's models to launch, over and over. Without it they are spread."""
        weights = setup.balance.line.weights
        counts = apportion(weights, min(sum(weights), MAX_LAUNCHED))
        self._order, self._launched = even_order(counts) if order is None else order, 0
        self._fixed = np.zeros((len(setup.balance.stations), len(weights)))
        self._random = []
        for task in setup.workload.tasks:
            times, variation = np.array(task.times, float), setup.variation_of(task.id)
            if not variation and task.take_rate == 1:
                self._fixed[task.station] += times
                continue
            key = zlib.crc32(task.id.encode("utf-8", "replace"))
            for_time = np.random.Generator(np.random.SFC64([setup.seed, key]))
            for_option = for_time.spawn(1)[0] if task.take_rate < 1 else None
            shape = variation**-2 if variation else 0
            scales = times / (shape or 1)
            scales = scales[:1] if len(set(task.times)) == 1 else scales
            rate = float(task.take_rate)
            self._random.append((task.station, shape, scales, rate, for_time, for_option))
        self.chunk = max(min(_MOST_UNITS, _MOST_CELLS // len(self._fixed)), 1)

    def chunks(self, units: int) -> Iterator[Floats]:
        for first in range(0, units, self.chunk):
            yield self.take(min(self.chunk, units - first))

    def take(self, units: int) -> Floats:
        """Return the times of the next units, with a row for each station."""
        models = self._order[(self._launched + np.arange(units)) % len(self._order)]
        self._launched += units
        times, drawn = self._fixed.take(models, axis=1), np.empty(units)
        for station, shape, scales, rate, for_time, for_option in self._random:
            if shape:
                for_time.standard_gamma(shape, out=drawn)
            else:
                drawn.fill(1)
            drawn *= scales[models] if len(scales) > 1 else scales[0]
            if for_option:
                drawn *= for_option.random(units) < rate
            times[station] += drawn
        return times
