"""Lowers the best value, by ever wider beams and by a local search around the best assignment."""

import math

from core.solver.kernels.plain.search import FOUND
from core.solver.plain.beams import BeamRunner, PlainBeamWeights
from core.solver.plain.local_search import GuidedLocalSearch
from core.solver.plain.station_search import PlainStationSearch

_WIDENING = 1.4
# While its width times the stations is below this, setting a beam up costs more than running it.
# So such beams widen faster, and the local search waits.
_CHEAP_BEAM, _CHEAP_WIDENING = 1200, 4
# Each round runs some beams at full width, and more at a fraction of it, to try more weights.
_WIDE_BEAMS, _NARROW_BEAMS, _NARROWER = 2, 6, 6
# The local search's work, as a share of the beams', rises while it succeeds and falls otherwise.
_LEAST_SHARE, _MOST_SHARE = 0.15, 3.0
# How often a beam varies weights that have done well, rather than drawing new ones.
_REUSE = 0.5


class PrimalSearch:
    """The heuristics of one thread."""

    def __init__(self, beams: BeamRunner) -> None:
        self._beams, self._incumbent = beams, beams.trials.incumbent
        self._width = 1.0
        # The weights of the latest beams to improve the balance, and of the one that came nearest.
        self._successful_weights: list[PlainBeamWeights] = []
        self._nearest: tuple[float, PlainBeamWeights] | None = None
        self._guided: GuidedLocalSearch | None = None
        self._guided_share, self._guided_work = 0.3, 0

    @property
    def work(self) -> int:
        return self._beams.work + self._guided_work

    def round(self) -> None:
        before, incumbent = self.work, self._incumbent
        if self._width == 1:
            self._bisect()
        for _ in range(_WIDE_BEAMS):
            self._descend(self._next_weights(), int(self._width))
        for _ in range(_NARROW_BEAMS if self._width > 2 else 0):
            self._descend(self._next_weights(), 1 + int(self._width / _NARROWER))
        work = self.work - before
        stations = incumbent.best_workers
        is_cheap = self._width < min(_CHEAP_BEAM / stations, self._beams.widest)
        if not is_cheap and incumbent.workers > 3 and incumbent.is_open:
            self._search_locally(int(work * self._guided_share))
        widening = _CHEAP_WIDENING if is_cheap else _WIDENING
        self._width = min(self._width * widening, self._beams.widest)

    def _next_weights(self) -> PlainBeamWeights:
        rng = self._beams.rng
        known = self._successful_weights[-3:] + ([self._nearest[1]] if self._nearest else [])
        if known and rng.random() < _REUSE:
            return known[rng.integers(len(known))].varied(rng)
        return PlainBeamWeights.drawn(rng)

    def _bisect(self) -> None:
        """Bisect the gap to the bound with the narrowest beam. The scale is logarithmic, since
        that beam usually ends much nearer to the bound than the first balance does."""
        incumbent, low = self._incumbent, 0
        weights = PlainBeamWeights.plain(int(self._beams.rng.integers(2)))
        while incumbent.is_open:
            bound, value = incumbent.bound, incumbent.value
            least, most = max(low - bound, bound // 5000) + 1, value - bound + 1
            if most < 1.2 * least:
                return
            tried = min(bound + math.isqrt(least * most) - 1, value - 1)
            run = self._run(tried, weights, 1)
            if not run or run.outcome != FOUND:
                low = tried + 1

    def _descend(self, weights: PlainBeamWeights, width: int) -> None:
        """Try just below the best value, in growing strides for as long as that succeeds."""
        incumbent = self._incumbent
        low, stride = incumbent.bound, 1
        # With fine times, single ticks are too small a step to take every time.
        grain = 1 + int(incumbent.value / 10_000 * self._beams.rng.random() ** 3)
        while incumbent.is_open and (low := max(low, incumbent.bound)) < (value := incumbent.value):
            tried = max((low + value - 1) // 2, value - stride * grain)
            run = self._run(tried, weights, width)
            if run and incumbent.value <= tried:
                if stride == 1:
                    self._successful_weights.append(weights)
                    self._nearest = None
                stride *= 3
                continue
            low = tried + grain
            if run and stride == 1 and (not self._nearest or run.level >= self._nearest[0]):
                self._nearest = run.level, weights

    def _run(self, tried: int, weights: PlainBeamWeights, width: int) -> PlainStationSearch | None:
        trial = self._beams.trials.get(tried)
        return self._beams.run(trial, weights, width) if trial else None

    def _search_locally(self, work: int) -> None:
        value = self._incumbent.value
        self._guided = self._guided or GuidedLocalSearch(self._incumbent, self._beams.rng)
        self._guided.run(work)
        self._guided_work += work
        share = self._guided_share * (2 if self._incumbent.value < value else 0.75)
        self._guided_share = min(max(share, _LEAST_SHARE), _MOST_SHARE)
