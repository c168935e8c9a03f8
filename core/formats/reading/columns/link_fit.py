"""Measures how well the cells of a column fit as links between tasks."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from core.basics.lists import IdReader, clean_id, natural_key
from core.formats.reading.cells.values import are_times, whole_numbers


class IdColumn:
    """Holds the ids that one column would give."""

    def __init__(self, cells: Sequence[str]) -> None:
        self.ids = whole_numbers([clean_id(cell) for cell in cells])
        self.reader = IdReader(self.ids)

    @cached_property
    def order(self) -> dict[str, int]:
        """Return the likely order of work: by number or letter, and for names as listed."""
        ids = self.ids
        if sum(len(text) <= 2 or bool(re.search("[0-9]", text)) for text in ids) > 0.8 * len(ids):
            ids = sorted(ids, key=natural_key)
        return {task_id: place for place, task_id in enumerate(ids)}

    def backward_share(self, links: Sequence[tuple[str, str]]) -> float:
        """Return the share of the pairs (task, other) in which the other comes earlier."""
        known = [(a, b) for a, b in links if a in self.reader and b in self.reader]
        return sum(self.order[b] < self.order[a] for a, b in known) / len(known) if known else 0.0

    def links(self, cells: Sequence[str]) -> list[tuple[str, str]]:
        """Pair each task with each other task that its cell names."""
        pairs = zip(self.ids, cells, strict=False)
        return [(task, other) for task, cell in pairs for other in self.reader.split(cell)]

    def found(self, names: Sequence[str]) -> int:
        return sum(self.reader.find(name) is not None for name in names)

    def fit(self, cells: Sequence[str]) -> "LinkFit":
        links = self.links(cells)
        linked = {task for task, _ in links}
        has_lists = len(links) > len(linked)
        # A word for "none" that is not known, or a loop, is a fault to show.
        first = cells[0] if cells else ""
        is_word = first[:1].isalpha() and not any(
            i in self.reader for i in self.reader.split(first)
        )
        is_faulty = is_word or (has_lists and not are_times(cells))
        return LinkFit(
            links=len(links),
            known=sum(b in self.reader for _, b in links),
            targets=len({other for _, other in links}),
            has_start=is_faulty or not linked.issuperset(self.ids[: len(cells)]),
            has_lists=has_lists,
            names_itself=any(a == b for a, b in links),
        )


@dataclass(frozen=True)
class LinkFit:
    links: int
    known: int
    # So many different tasks are named.
    targets: int
    # Links without a loop leave at least one cell empty.
    has_start: bool
    has_lists: bool
    names_itself: bool

    @property
    def is_likely(self) -> bool:
        return self.known * 2 > self.links and self.has_start


def numbering(rows: Sequence[int], named: Sequence[str]) -> list[str]:
    """Number rows that have no ids: from 1, unless links count from 0 or as the sheet does."""
    ways = (range(1, len(rows) + 1), range(len(rows)), [index + 1 for index in rows])
    numberings = [list(map(str, numbers)) for numbers in ways]
    return next((ids for ids in numberings if set(named) <= set(ids)), numberings[0])


def counts_rows(cells: Sequence[str]) -> bool:
    return len(cells) > 1 and list(cells) == [str(number + 1) for number in range(len(cells))]


def bare_numbers(ids: Sequence[str]) -> list[tuple[str, str]]:
    """Return pairs such as 10 and "Op 10", if all ids are one prefix and a number."""
    matches = [match for text in ids if (match := re.fullmatch(r"(\D+)([0-9]+)", text))]
    if len(matches) < 0.8 * len(ids) or len({match[1] for match in matches}) != 1:
        return []
    return [(match[2], match[0]) for match in matches if match[2].strip("0")]
