"""Defines what a simulation gives, and how long it runs."""

import math
import statistics
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from core.forecast.setup import Setup

BATCHES = 20
# Student's t for a 95 % interval from that many batches.
_T = 2.093
# The default lengths are multiples of this, in which any usual crew ends a round.
_ROUND = 2_520
FIRST_UNITS = 5 * _ROUND
_USUAL_UNITS, _MOST_DRAWS, _USUAL_DAYS = 100 * _ROUND, 100_000_000, 100
_FEWEST_PERIODS = 20


class Mean(NamedTuple):
    """A mean with its 95 % limits."""

    value: float
    low: float
    high: float

    @classmethod
    def of(cls, totals: Sequence[float], sizes: Sequence[int]) -> "Mean":
        """Use the method of batch means."""
        value = math.fsum(totals) / sum(sizes)
        means = [total / size for total, size in zip(totals, sizes, strict=True)]
        half = _T * statistics.stdev(means) / math.sqrt(BATCHES)
        return cls(value, max(value - half, 0), value + half)


class StationShares(NamedTuple):
    """How the workers of a station spend their time."""

    busy: float
    blocked: float
    starved: float


@dataclass(frozen=True)
class Estimate:
    setup: Setup
    # The units that were counted, after the warm-up.
    units: int
    cycle_time: Mean
    stations: tuple[StationShares, ...]
    # How many simulated shifts made each number of units, and likewise the demand's periods.
    shifts: Counter[int]
    periods: Counter[int]
    # On a conveyor: the overload of a unit, and each station's part of it.
    overload: Mean | None = None
    station_overloads: tuple[float, ...] = ()

    @property
    def per_shift(self) -> float | None:
        return self.setup.per_shift(self.cycle_time.value)

    @property
    def shift_range(self) -> tuple[int, int] | None:
        """The units that nine shifts in ten lie between."""
        if (total := self.shifts.total()) < _FEWEST_PERIODS:
            return None
        outputs = sorted(self.shifts)
        reached = list(zip(outputs, accumulate(map(self.shifts.__getitem__, outputs)), strict=True))
        low = next(output for output, count in reached if 20 * count > total)
        return low, next(output for output, count in reached if 20 * count >= 19 * total)

    @property
    def chance(self) -> float | None:
        """The share of the periods in which the demand was met."""
        demand, total = self.setup.demand, self.periods.total()
        if not demand or total < _FEWEST_PERIODS:
            return None
        return sum(count for made, count in self.periods.items() if made >= demand.units) / total


def usual_units(setup: Setup) -> int:
    """Enough for a tight interval and for a hundred days, but fewer on a very long line."""
    balance, period = (
        setup.workload.balance,
        setup.demand.time if setup.demand else setup.shift or 0,
    )
    for_days = _USUAL_DAYS * float(period) / float(balance.exact_cycle_time)
    most = _MOST_DRAWS / (len(balance.line.tasks) + len(balance.stations))
    return math.ceil(min(max(_USUAL_UNITS, for_days), most) / _ROUND) * _ROUND


def batch_sizes(units: int) -> list[int]:
    return [(units + batch) // BATCHES for batch in range(BATCHES)]


def warm_up_units(setup: Setup, units: int) -> int:
    return units // 10 + 10 * setup.balance.people
