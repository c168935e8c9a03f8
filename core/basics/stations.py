"""Sets of stations, and the cells that name them."""

import re
from bisect import bisect_right
from collections.abc import Iterable
from functools import cache, cached_property, lru_cache
from itertools import chain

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
_RANGE = re.compile(r"([0-9]{1,9})(?:-([0-9]{1,9}))?")


class Stations(tuple[int, ...]):
    """A tuple of stations that knows its runs, so that a wide one costs no more than a narrow."""

    @classmethod
    def of(cls, stations: Iterable[int]) -> "Stations":
        if isinstance(stations, Stations):
            return stations
        return cls(stations) if stations else _ANYWHERE

    @cached_property
    def runs(self) -> Runs:
        """The first and the last station of each unbroken run, in rising order."""
        return _merged((station, station) for station in self)

    def __contains__(self, station: object) -> bool:
        if not isinstance(station, int):
            return super().__contains__(station)
        place = bisect_right(self.runs, (station, float("inf")))
        return place > 0 and station <= self.runs[place - 1][1]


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


@cache
def _numbers() -> tuple[int, ...]:
    """All sets share these objects, which would take four times the room of the tuples."""
    return tuple(range(MAX_STATIONS + 1))


@lru_cache(maxsize=1 << 11)
def _filled(runs: Runs) -> Stations:
    made = Stations(chain.from_iterable(_numbers()[first : last + 1] for first, last in runs))
    made.runs = runs
    return made


def parse_runs(text: str) -> Runs:
    """The runs of stations in `4`, `2-5` or `1;3`; none for "any"."""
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
    """The same, one by one and in rising order."""
    return _filled(parse_runs(text))


def parse_station(text: str) -> int | None:
    """The one station in `text`, or None for an empty cell."""
    if not text or is_none(text):
        return None
    if (station := parse_whole(text, 0, 10**9)) is None:
        raise ValueError(Message('"{text}" is not a station number', text=brief(text)))
    return station


def format_runs(runs: Runs) -> str:
    return ";".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)


def format_stations(stations: Iterable[int]) -> str:
    """The shortest cell for these stations, such as `1;3-5`."""
    return format_runs(runs_of(stations))
