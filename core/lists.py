"""Cells that hold several things: lists of task ids, and sets of stations."""

import re
from collections.abc import Iterable
from functools import lru_cache

from core.limits import MAX_STATIONS

# Ways to write "nothing here". An id that is spelt the same wins.
NONE_WORDS = frozenset(
    "|-|--|---|–|—|−|/|.|0|∅|n/a|#n/a|n.a.|na|nan|nil|null|no|none|nothing|start|end|ninguna|"
    "ninguno|nada|keine|kein|keiner|ohne|aucun|aucune|néant|neant|rien|nenhum|nenhuma|nessuno|"
    "nessuna|yok|hiçbiri".split("|")
)
_ANY_WORDS = NONE_WORDS | {"any", "all", "*"}
# From the strongest separator to the weakest; a piece that is a known id is not split further.
_SEPARATORS = (re.compile(r","), re.compile(r"[|/+&]"))
_CONJUNCTIONS = frozenset({"and", "y", "und", "et", "e", "ve"})
_STATIONS = re.compile(r"([0-9]{1,9})(?:-([0-9]{1,9}))?")


def clean_id(text: str) -> str:
    return " ".join(text.split())


def format_ids(ids: Iterable[str]) -> str:
    """The list as a cell that `IdReader` reads back exactly."""
    return "; ".join(ids)


class IdReader:
    """Splits cells into ids. It needs the line's ids, as these may hold spaces and commas."""

    def __init__(self, ids: Iterable[str]) -> None:
        self._ids = set(ids) - {""}
        self._loose: dict[str, str | None] = {}
        for task_id in self._ids:
            key = task_id.casefold()
            self._loose[key] = None if key in self._loose else task_id
        self._most_words = max((task_id.count(" ") + 1 for task_id in self._ids), default=1)

    def find(self, text: str) -> str | None:
        """The id that `text` names: exactly, or else the only one that differs just in case."""
        return text if text in self._ids else self._loose.get(text.casefold())

    def split(self, text: str) -> tuple[str, ...]:
        """Each id in `text`, once. Unknown ids come back as written."""
        ids: list[str] = []
        for piece in text.replace("\n", ";").split(";"):
            if (piece := piece.strip()) in self._ids:
                ids.append(piece)
            else:
                ids += self._split(piece, 0)
        return tuple(dict.fromkeys(ids))

    def _split(self, text: str, level: int) -> list[str]:
        text = clean_id(text)
        if found := self.find(text):
            return [found]
        if text.casefold() in NONE_WORDS:
            return []
        if level == len(_SEPARATORS):
            return self._split_words(text)
        pieces = _SEPARATORS[level].split(text)
        return [found for piece in pieces for found in self._split(piece, level + 1)]

    def _split_words(self, text: str) -> list[str]:
        words, ids, start, known = text.split(), [], 0, False
        while start < len(words):
            between = 0 < start < len(words) - 1
            for end in range(min(start + self._most_words, len(words)), start, -1):
                piece = " ".join(words[start:end])
                if between and piece in _CONJUNCTIONS and piece not in self._ids:
                    break
                if found := self.find(piece):
                    ids.append(found)
                    known = True
                    break
            else:
                ids.append(words[start])
            start = end
        return ids if known else [text]


@lru_cache(maxsize=1 << 10)
def parse_stations(text: str) -> tuple[int, ...]:
    """The stations in `4`, `2-5` or `1;3`, in rising order; none for "any"."""
    if text.strip().casefold() in _ANY_WORDS:
        return ()
    stations: set[int] = set()
    for piece in re.findall(r"[^;,\s]+", re.sub(r"\s*(?:[-–—]|\.\.)\s*", "-", text)):
        match = _STATIONS.fullmatch(piece)
        if not match:
            raise ValueError(f'"{text.strip()[:60]}" is not like 4, 2-5 or 1;3')
        first, last = int(match[1]), int(match[2] or match[1])
        if first > last:
            raise ValueError(f"the range {piece} runs backwards")
        if first < 1 or last > MAX_STATIONS:
            raise ValueError(f"stations are numbered from 1 to {MAX_STATIONS:,}")
        stations.update(range(first, last + 1))
    return tuple(sorted(stations))


def parse_station(text: str) -> int | None:
    """The one station in `text`, or None for an empty cell."""
    if text.strip().casefold() in NONE_WORDS:
        return None
    match = re.fullmatch(r"([0-9]{1,9})(?:[.,]0+)?", text.strip())
    if not match:
        raise ValueError(f'"{text.strip()[:60]}" is not a station number')
    return int(match[1])


def format_stations(stations: Iterable[int]) -> str:
    """The shortest cell for these stations, such as `1;3-5`."""
    runs: list[list[int]] = []
    for station in sorted(set(stations)):
        if runs and runs[-1][1] == station - 1:
            runs[-1][1] = station
        else:
            runs.append([station, station])
    return ";".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)
