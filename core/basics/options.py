"""Defines the options of a whole line. `core.rules` gives each field its meaning."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any


@dataclass(frozen=True, kw_only=True)
class Options:
    """Holds a line's options. The defaults give a plain line, and a mapping will do for pairs.

    mix: for each model, the extra column that holds its times, and its demand.
    peak: no model's load may be above this percentage of a station's time. None: only the mean
        counts.
    max_workers: the most workers at a station whose tasks state no limit of their own.
    max_kinds: extra columns, each with the most different values that a station may hold.
    no_machine: values of those columns, such as "Manual", that do not count as a kind.
    max_sum: extra columns, each with the most that it may add up to at a station.
    layout: "straight", or "u" for a line whose workers may have tasks on both legs.
    pins: task ids, each with the station at which it is held. Unknown ids are passed over.

    `Line` raises LineError for options that are out of range or do not fit its columns.
    """

    mix: tuple[tuple[str, Decimal], ...] = ()
    peak: Decimal | None = None
    max_workers: int = 1
    max_kinds: tuple[tuple[str, int], ...] = ()
    no_machine: tuple[str, ...] = ()
    max_sum: tuple[tuple[str, Decimal], ...] = ()
    layout: str = "straight"
    pins: tuple[tuple[str, int], ...] = ()

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if name == "no_machine":
                value = (value,) if isinstance(value, str) else tuple(value)
            elif isinstance(getattr(Options, name), tuple):
                pairs = value.items() if isinstance(value, Mapping) else value
                value = tuple((key, _exact(number)) for key, number in pairs)
            object.__setattr__(self, name, _exact(value))


def _exact(value: Any) -> Any:
    """Turn a float into the decimal that it is written as."""
    return Decimal(str(value)) if isinstance(value, float) else value
