"""Defines sets of stations, and reads and writes the cells that name them."""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, lru_cache
from itertools import chain
from typing import Any

from core.basics.limits import MAX_STATIONS
from core.basics.lists import is_none
from core.basics.message import Message, brief
from core.basics.numbers import parse_whole
from core.basics.text import fold, folded_set, narrow

Runs = tuple[tuple[int, int], ...]

OUTSIDE = Message("stations are numbered from 1 to {most:,}", most=MAX_STATIONS)
_ANY_WORDS = folded_set(
    "* any all todas todos cualquiera alle beliebig toutes tous qualquer tutte tutti qualsiasi "
    "hepsi tümü"
)
# A set of more stations keeps only its runs.
_MOST_STORED = 256
_RANGE = re.compile(r"([0-9]{1,9})(?:-([0-9]{1,9}))?")


class Stations(tuple[int, ...]):
    """Is a tuple of stations that knows its runs, so that looking in a wide one is quick."""

    @classmethod
    def of(cls, stations: Iterable[int]) -> "Stations":
        if isinstance(stations, Stations):
            return stations
        made = cls(stations) if stations else _ANYWHERE
        if len(made) > _MOST_STORED and type(first := made[0]) is int:
            run = range(first, first + len(made))
            return _of_runs(((first, run[-1]),)) if made == tuple(run) else made
        return made

    @cached_property
    def runs(self) -> Runs:
        """Return the first and the last station of each unbroken run, in rising order."""
        return _merged((station, station) for station in self)

    def __contains__(self, station: object) -> bool:
        if not isinstance(station, int):
            return super().__contains__(station)
        place = bisect_right(self.runs, (station, float("inf")))
        return place > 0 and station <= self.runs[place - 1][1]


class _WideStations(Stations):
    """Acts as the tuple of its stations, but stores only their runs. `_of_runs` makes one.

    Ten thousand tuples of ten thousand stations would take 800 MB.
    """

    def __new__(cls, stations: Iterable[int]) -> Any:
        """Make an ordinary set, since `dataclasses.asdict` rebuilds a tuple through its type."""
        return Stations.of(stations)

    def __reduce__(self) -> tuple[Any, ...]:
        return _of_runs, (self.runs,)

    def __iter__(self) -> Iterator[int]:
        return _each_of(self.runs)

    def __reversed__(self) -> Iterator[int]:
        return reversed(tuple(self))

    def __len__(self) -> int:
        return sum(last + 1 - first for first, last in self.runs)

    def __getitem__(self, index: Any) -> Any:
        if len(self.runs) == 1 and isinstance(index, int):
            return range(self.runs[0][0], self.runs[0][1] + 1)[index]
        return tuple(self)[index]

    def __contains__(self, station: object) -> bool:
        return super().__contains__(station) if isinstance(station, int) else station in tuple(self)

    def __eq__(self, other: object) -> bool:
        return self.runs == other.runs if isinstance(other, _WideStations) else tuple(self) == other

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return self._hash

    def __radd__(self, other: Any) -> Any:
        return other + tuple(self)

    @cached_property
    def _hash(self) -> int:
        return hash(tuple(self))


def _as_for_a_tuple(name: str) -> Callable[..., Any]:
    def method(*arguments: Any) -> Any:
        whole = (tuple(each) if isinstance(each, _WideStations) else each for each in arguments)
        return getattr(tuple, name)(*whole)

    return method


# The methods of `tuple` itself would find the storage empty.
for _name in "__lt__ __le__ __gt__ __ge__ __add__ __mul__ __rmul__ __repr__ count index".split():
    setattr(_WideStations, _name, _as_for_a_tuple(_name))

_ANYWHERE = Stations()


def runs_of(stations: Iterable[int]) -> Runs:
    return Stations.of(stations).runs


def _merged(runs: Iterable[tuple[int, int]]) -> Runs:
    merged: list[tuple[int, int]] = []
    for first, last in sorted(runs):
        if merged and first <= merged[-1][1] + 1:
            merged[-1] = merged[-1][0], max(last, merged[-1][1])
        else:
            merged.append((first, last))
    return tuple(merged)


def _each_of(runs: Runs) -> Iterator[int]:
    return chain.from_iterable(range(first, last + 1) for first, last in runs)


@lru_cache(maxsize=1 << 11)
def _of_runs(runs: Runs) -> Stations:
    is_wide = sum(last + 1 - first for first, last in runs) > _MOST_STORED
    made = tuple.__new__(_WideStations) if is_wide else Stations(_each_of(runs))
    made.runs = runs
    return made


def parse_runs(text: str) -> Runs:
    """Return the runs of stations in `4`, `2-5` or `1;3`, and none for "any"."""
    if not text:
        return ()
    text = " ".join(narrow(text).split())
    if is_none(text) or fold(text) in _ANY_WORDS:
        return ()
    runs = []
    for piece in re.findall(r"[^;, ]+", re.sub(r" ?(?:[-–—]|\.\.) ?", "-", text)):
        match = _RANGE.fullmatch(piece)
        if not match:
            raise ValueError(Message('"{text}" is not like 4, 2-5 or 1;3', text=brief(text)))
        first, last = int(match[1]), int(match[2] or match[1])
        if first > last:
            raise ValueError(Message("the range {text} runs backwards", text=piece))
        if first < 1 or last > MAX_STATIONS:
            raise ValueError(OUTSIDE)
        runs.append((first, last))
    return _merged(runs)


def parse_stations(text: str) -> Stations:
    """Return the stations in such a cell, in rising order."""
    return _of_runs(parse_runs(text))


def parse_station(text: str) -> int | None:
    """Return the one station in `text`, or None for an empty cell."""
    if not text or is_none(text):
        return None
    if (station := parse_whole(text, 0, 10**9)) is None:
        raise ValueError(Message('"{text}" is not a station number', text=brief(text)))
    return station


def format_runs(runs: Runs) -> str:
    return ";".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)


def format_stations(stations: Iterable[int]) -> str:
    """Return the shortest cell for these stations, such as `1;3-5`."""
    return format_runs(runs_of(stations))
