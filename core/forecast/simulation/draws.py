"""Draws the time that each unit takes at each station."""

import hashlib
from collections.abc import Iterator

import numpy as np

from core.forecast.launch.conveyor import apportion, even_order
from core.forecast.setup import Setup
from core.model.flow import MAX_LAUNCHED
from core.solver.kernels.forecast.sampling import RandomTasks, add_times
from core.solver.kernels.machine import Floats, Ints

# Units are drawn a chunk at a time, so memory does not grow with their number.
_MOST_UNITS, _MOST_DRAWS = 8_000, 1_000_000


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
        tasks, self._stations = setup.workload.tasks, len(setup.balance.stations)
        keys = (f"{setup.seed} {task.id}".encode("utf-8", "replace") for task in tasks)
        seeds = bytearray().join(hashlib.blake2b(key, digest_size=16).digest() for key in keys)
        self._tasks = RandomTasks(
            station=np.array([task.station for task in tasks], np.int64),
            means=np.array([task.times for task in tasks], float),
            variation=np.array([setup.variation_of(task.id) for task in tasks], float),
            rate=np.array([task.take_rate for task in tasks], float),
            streams=np.frombuffer(seeds, np.uint64).reshape(-1, 2).copy(),
        )
        self._chunk = max(min(_MOST_UNITS, _MOST_DRAWS // max(len(tasks), self._stations)), 1)

    def chunks(self, units: int) -> Iterator[Floats]:
        for first in range(0, units, self._chunk):
            yield self.take(min(self._chunk, units - first))

    def take(self, units: int) -> Floats:
        """Return the times of the next units, with a row for each station."""
        models = self._order[(self._launched + np.arange(units)) % len(self._order)]
        self._launched += units
        times = np.zeros((self._stations, units))
        add_times(self._tasks, models, times)
        return times
