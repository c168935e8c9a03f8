"""Defines how units move along a line, on which the output to expect rests."""

import re
from dataclasses import dataclass
from decimal import Decimal

from core.basics.text import narrow
from core.rules.settings import read_number, read_whole

MAX_VARIATION = 300
# The most places in one buffer, and the most that are shared out along a line.
MAX_PLACES = 1_000
MAX_LAUNCHED = 5_000
MIN_SIMULATED, MAX_SIMULATED = 100, 100_000_000


@dataclass(frozen=True, kw_only=True)
class Flow:
    """The settings of a scenario for its launch order and its simulation.

    variation: the deviation of the tasks that state none, as a percentage of their time.
    buffers: the places between neighbouring stations: one number for all, or one for each gap.
    window: how long a unit stays at a station of a conveyor. None: there is no conveyor.
    units: the length of the launch list. None: the demands are the counts.
    prefers_pattern: launch a short repeated pattern, if one is nearly as good as the best order.
    """

    variation: Decimal | None = None
    buffers: tuple[int, ...] = (0,)
    window: Decimal | None = None
    units: int | None = None
    prefers_pattern: bool = False


def read_variation(text: str) -> Decimal:
    return read_number(text, 0, MAX_VARIATION)


def read_buffers(text: str) -> tuple[int, ...]:
    """Read one number, or a list. Raises ValueError with the cause."""
    pieces = re.split(r"\s*[,;]\s*|\s+", narrow(text).strip())
    return tuple(read_whole(piece, 0, MAX_PLACES) for piece in pieces)
