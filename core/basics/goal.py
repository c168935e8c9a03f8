"""Defines the goal of a solve and the parameters of its search. Bad values raise ValueError."""

import math
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from core.basics.limits import MAX_STATIONS
from core.basics.message import Message


@dataclass(frozen=True, kw_only=True)
class Goal:
    """Says what to find. With both `stations` and `cycle_time`, it asks whether they can be met.

    stations: find the least cycle time with this many. Where a station may have several workers,
        it counts the workers.
    cycle_time: a takt, in the line's unit. Find the fewest stations, or workers, that meet it,
        and then the least cycle time for that many.
    max_moves: at most this many tasks may leave their current station.
    """

    stations: int | None = None
    cycle_time: Decimal | None = None
    max_moves: int | None = None

    def __post_init__(self) -> None:
        if self.stations is None and self.cycle_time is None:
            raise ValueError(Message("give the number of stations, the cycle time, or both"))
        if self.stations is not None:
            _require_whole(Message("the number of stations"), self.stations, 1, MAX_STATIONS)
        if self.max_moves is not None:
            _require_whole(Message("the number of moves"), self.max_moves, 0, 1_000_000)
        if self.cycle_time is not None:
            cycle_time = Decimal(str(self.cycle_time))
            if not cycle_time.is_finite() or cycle_time <= 0:
                raise ValueError(Message("the cycle time must be above 0"))
            object.__setattr__(self, "cycle_time", cycle_time)


class Method(StrEnum):
    """Names the search. `AUTO` picks the fastest that takes the line's rules."""

    AUTO = "auto"
    FILTER_AND_FAN = "filter-and-fan"


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """Says how to search.

    method: the default solver, or the paper's Filter and Fan.
    time_limit: in seconds.
    threads: None takes all cores. With one, a run that ends before its limit is repeatable.
    seed: of the random numbers.
    width, depth, starts: for Filter and Fan alone, the paper's η max, x max and starts.
    """

    method: Method = Method.AUTO
    time_limit: float = 10.0
    threads: int | None = None
    seed: int = 0
    width: int = 100
    depth: int = 20
    starts: int = 10

    def __post_init__(self) -> None:
        object.__setattr__(self, "method", Method(self.method))
        if not (math.isfinite(self.time_limit) and self.time_limit > 0):
            raise ValueError(Message("the time limit must be a number of seconds above 0"))
        if self.threads is not None:
            _require_whole(Message("the number of threads"), self.threads, 1, 256)
        _require_whole(Message("the seed"), self.seed, 0, 2**63 - 1)
        _require_whole(Message("the width"), self.width, 1, 10_000)
        _require_whole(Message("the depth"), self.depth, 1, 1_000)
        _require_whole(Message("the number of starts"), self.starts, 1, 1_000_000)


def _require_whole(what: str, value: int, least: int, most: int) -> None:
    if not isinstance(value, int) or isinstance(value, bool) or not least <= value <= most:
        raise ValueError(
            Message(
                "{what} must be a whole number from {least} to {most:,}",
                what=what,
                least=least,
                most=most,
            )
        )
