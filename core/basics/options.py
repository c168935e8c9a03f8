"""Defines the options of a whole line. `core.rules` gives each field its meaning."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any


class Counts(tuple[tuple[str, int], ...]):
    """Kinds of machine, each with its count."""

    def __str__(self) -> str:
        return ", ".join(f"{kind}={count}" for kind, count in self)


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
    layout: "straight"; "u" for a line whose workers may have tasks on both legs; or "free" where
        bundles are carried between people, so that links bind nothing.
    pins: task ids, each with the station at which it is held. Unknown ids are passed over.
    absent: the names of those in the line's team who are away.
    bundle: the units in a bundle. People may then share a task's pieces.
    max_sharers: the most people who share a task that states no `max_workers`. With None a
        `max_workers` above 1 counts, or else there is no limit.
    max_tasks: the most tasks at a station.
    reach: a station's tasks lie within so many rows of one another.
    stock: extra columns, each with kinds of machine and how many the whole line may use.
    open_or_close: whether any of today's stations may close, and a new one open anywhere.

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
    absent: tuple[str, ...] = ()
    bundle: int | None = None
    max_sharers: int | None = None
    max_tasks: int | None = None
    reach: int | None = None
    stock: tuple[tuple[str, Counts], ...] = ()
    open_or_close: bool = False

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if name in ("no_machine", "absent"):
                value = (value,) if isinstance(value, str) else tuple(value)
            elif name == "stock":
                value = _by_column(value)
            elif isinstance(getattr(Options, name), tuple):
                value = _pairs(value)
            object.__setattr__(self, name, _exact(value))


def _pairs(value: Any) -> tuple[tuple[str, Any], ...]:
    pairs = value.items() if isinstance(value, Mapping) else value
    return tuple((key, _exact(each)) for key, each in pairs)


def _by_column(stock: Any) -> tuple[tuple[str, Counts], ...]:
    """Join the counts of a column that is given several times."""
    columns: dict[str, Counts] = {}
    for column, counts in _pairs(stock):
        columns[column] = Counts((*columns.get(column, ()), *_pairs(counts)))
    return tuple(pair for pair in columns.items() if pair[1])


def _exact(value: Any) -> Any:
    """Turn a float into the decimal that it is written as."""
    return Decimal(str(value)) if isinstance(value, float) else value
