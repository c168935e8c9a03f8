"""Tries changes to a line with buffers on one sample of units: a faster station, more places."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from core.forecast.launch.conveyor import apportion
from core.forecast.setup import Setup
from core.forecast.simulation.draws import StoppedError, TimeDraws
from core.forecast.simulation.estimate import Estimate
from core.forecast.simulation.running import BufferedLine, IsStopped, cycle_times
from core.model.flow import MAX_PLACES

Layout = tuple[int, ...]

_UNITS, _MOST_CELLS = 12_600, 1_000_000
# On a long line, only so many of the most likely stations or gaps are tried.
_CANDIDATES = 24
_FASTER_PERCENT = 5
# Up to here places are added one by one, and then in growing steps.
_SINGLE_PLACES = 24
_PLACES_A_GAP = 4


class Bottleneck(NamedTuple):
    """The station by its index, and the share of output gained if it were `percent` faster."""

    station: int
    gain: float
    percent: int = _FASTER_PERCENT

    @property
    def is_alone(self) -> bool:
        """Whether it holds the line back by itself, and not level with another."""
        return self.gain >= 0.0005


class BufferPlan(NamedTuple):
    buffers: Layout
    cycle_time: float

    @property
    def places(self) -> int:
        return sum(self.buffers)


class Experiments:
    """Its methods raise StoppedError once `is_stopped` says so."""

    def __init__(self, estimate: Estimate, is_stopped: IsStopped = bool) -> None:
        self._estimate, self._is_stopped = estimate, is_stopped
        self._setup: Setup = estimate.setup
        self._workers = self._setup.balance.workers
        draws, units = TimeDraws(self._setup), min(_UNITS, _MOST_CELLS // len(self._workers))
        self._warm_up, self._sample = draws.take(units // 10 + 1), draws.take(units)
        self._tried: dict[Layout, tuple[float, list[int]]] = {}

    def bottleneck(self) -> Bottleneck:
        """Find the station whose speed does most for the output. It need not be the busiest."""
        buffers, shares = self._setup.buffers, self._estimate.stations
        busiest = sorted(range(len(shares)), key=lambda station: -round(shares[station].busy, 9))
        usual, found = self._run(buffers)[0], []
        for station in busiest[:_CANDIDATES]:
            own = self._sample[station].copy()
            self._sample[station] /= 1 + _FASTER_PERCENT / 100
            found.append(Bottleneck(station, round(usual / (self._run(buffers)[0] or 1) - 1, 6)))
            self._sample[station] = own
        return max(found, key=lambda each: each.gain)

    def buffer_plans(self, places: int | None = None) -> list[BufferPlan]:
        """Share out more and more places, up to this number, or else while they still help.

        The cycle times come from the estimate's own draws, so they can stand beside it.
        """
        layouts = list(self._layouts(places))
        times = cycle_times(self._setup, layouts, self._estimate.units, self._is_stopped)
        return list(map(BufferPlan, layouts, times))

    def _layouts(self, places: int | None) -> Iterator[Layout]:
        gaps = len(self._workers) - 1
        layout = (0,) * gaps
        yield layout
        most = min(_PLACES_A_GAP * gaps + 8, MAX_PLACES) if places is None else places
        # No buffer can bring the line below its slowest station's mean.
        floor = max(self._sample.sum(axis=1) / self._workers)
        while gaps and (total := sum(layout)) < most:
            if places is None and self._duration(layout) < floor * 1.0005:
                return
            step = 1 if total < _SINGLE_PLACES else min(total // 8, most - total)
            layout = self._added(layout, step)
            layout = min(layout, tuple(apportion([1] * gaps, total + step)), key=self._duration)
            if step == 1 or total + step == most:
                layout = self._exchanged(layout)
            yield layout

    def _added(self, layout: Layout, count: int) -> Layout:
        """Give the places in turn to the gaps that gain at least half of what the best one does."""
        now, gaps = self._try(layout)
        gains = {gap: now - self._duration(_changed(layout, [gap], 1)) for gap in gaps}
        best, *others = sorted(gaps, key=lambda gap: -gains[gap])
        good = [best, *(gap for gap in others if gains[gap] >= gains[best] / 2)]
        return _changed(layout, (good * count)[:count], 1)

    def _exchanged(self, layout: Layout) -> Layout:
        """Move the least useful places to where they do most, for as long as that helps."""
        while True:
            used = [gap for gap, places in enumerate(layout) if places][:_CANDIDATES]
            fewer = sorted((_changed(layout, [gap], -1) for gap in used), key=self._duration)
            moved = min((self._added(each, 1) for each in fewer[:2]), key=self._duration)
            if self._duration(moved) >= self._duration(layout):
                return layout
            layout = moved

    def _duration(self, layout: Layout) -> float:
        return self._try(layout)[0]

    def _try(self, layout: Layout) -> tuple[float, list[int]]:
        if layout not in self._tried:
            self._tried[layout] = self._run(layout)
        return self._tried[layout]

    def _run(self, layout: Layout) -> tuple[float, list[int]]:
        """Return how long the sample takes, and the gaps with most blocking before starving."""
        if self._is_stopped():
            raise StoppedError
        line = BufferedLine(self._workers, layout)
        start = line.run(self._warm_up)[-1]
        duration = float(line.run(self._sample)[-1] - start)
        _, blocked, starved = line.shares.T
        gaps = np.argsort(-blocked[:-1] * starved[1:], kind="stable")
        return duration, gaps[:_CANDIDATES].tolist()


def _changed(layout: Layout, gaps: Sequence[int], change: int) -> Layout:
    places = list(layout)
    for gap in gaps:
        places[gap] += change
    return tuple(places)
