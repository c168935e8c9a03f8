"""Holds what a plant calls its stations. Cells, pins and balances count stations from 1."""

import re
from collections.abc import Iterable, Mapping
from functools import cached_property

from core.basics.stations import format_runs, parse_runs, runs_of
from core.basics.text import fold

_NUMBERED = re.compile(r"(.*?)([0-9]{1,9})")


class StationNames(tuple[str, ...]):
    """The names from station 1 on. Further stations carry the count on: ST16, ST17."""

    @classmethod
    def of(cls, known: Mapping[int, str]) -> "StationNames":
        """Build the names from those of some stations. There are none if all are plain numbers."""
        names: list[str] = []
        if any(name != str(number) for number, name in known.items()):
            first = min(known)
            prefix, count, width = _parts(known[first]) or ("", 0, 1)
            if count != first:
                prefix, width = "", 1
            for number in range(1, max(known) + 1):
                name = " ".join(known.get(number, "").split())
                names.append(name or f"{prefix}{number:0{width}}")
        return cls(names) if cls(names).are_distinct else cls()

    @property
    def are_distinct(self) -> bool:
        return len(self._numbers) == len(self) and "" not in self._numbers

    def name(self, number: int) -> str:
        if 1 <= number <= len(self):
            return self[number - 1]
        name = str(number)
        if self._series and number > 0:
            prefix, last, width, step = self._series
            name = f"{prefix}{last + step * (number - len(self)):0{width}}"
        return f"#{number}" if fold(name) in self._numbers else name

    def number(self, name: str) -> int | None:
        """Return the station that has this name, in any letter case."""
        name = fold(name.strip())
        if name in self._numbers:
            return self._numbers[name]
        if not (parts := _parts(name)):
            return None
        candidates = [parts[1]]
        if self._series:
            _, last, _, step = self._series
            candidates.append(len(self) + (parts[1] - last) // step)
        return next((n for n in candidates if n > 0 and fold(self.name(n)) == name), None)

    def listed(self, stations: Iterable[int]) -> str:
        """Word a set of stations, such as `ST01; ST03–ST05`, or `1;3-5` without names."""
        if not self:
            return format_runs(runs_of(stations))
        return self._named_runs(runs_of(stations))

    def named(self, cell: str) -> str:
        """Put names in place of the numbers in a cell of stations. A wrong cell stays as it is."""
        try:
            return (self and self._named_runs(parse_runs(cell))) or cell
        except ValueError:
            return cell

    def numbered(self, cell: str) -> str:
        """Put numbers in place of the names in a typed cell. It undoes `named`."""
        if not self:
            return cell
        return self._any_name.sub(lambda name: str(self.number(name[0]) or name[0]), cell)

    def _named_runs(self, runs: Iterable[tuple[int, int]]) -> str:
        return "; ".join("–".join(map(self.name, dict.fromkeys(run))) for run in runs)

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {fold(name.strip()): number for number, name in enumerate(self, 1)}

    @cached_property
    def _series(self) -> tuple[str, int, int, int] | None:
        """The prefix, number and digits of the last name, and the step from the one before it."""
        if not self or not (last := _parts(self[-1])):
            return None
        before = _parts(self[-2]) if len(self) > 1 else None
        return *last, max(last[1] - before[1], 1) if before and before[0] == last[0] else 1

    @cached_property
    def _any_name(self) -> re.Pattern[str]:
        prefix = re.escape(self._series[0]) if self._series else ""
        names = [*map(re.escape, sorted(self, key=len, reverse=True)), f"(?:{prefix}|#)[0-9]+"]
        return re.compile(rf"(?<!\w)(?:{'|'.join(names)})(?!\w)", re.IGNORECASE)


def _parts(name: str) -> tuple[str, int, int] | None:
    """Split a name that ends in a number into its prefix, that number and its count of digits."""
    match = _NUMBERED.fullmatch(name)
    return match and (match[1], int(match[2]), len(match[2]) if match[2][0] == "0" else 1)
