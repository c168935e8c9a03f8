"""Measures how well the cells of a column fit as links between tasks."""

import re
from collections.abc import Sequence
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

    def found(self, names: Sequence[str]) -> int:
        return sum(self.reader.find(name) is not None for name in names)

    def fit(self, cells: Sequence[str]) -> "LinkFit":
        return LinkFit(self, cells)


class LinkFit:
    def __init__(self, tasks: IdColumn, cells: Sequence[str]) -> None:
        reader, rows = tasks.reader, zip(tasks.ids, cells, strict=False)
        # Each task is paired with each other task that its cell names.
        self.pairs = [(task, other) for task, cell in rows for other in reader.split(cell)]
        self.known = sum(other in reader for _, other in self.pairs)
        # So many different tasks are named.
        self.targets = len({other for _, other in self.pairs})
        self.names_itself = any(a == b for a, b in self.pairs)
        linked = {task for task, _ in self.pairs}
        self.has_lists = len(self.pairs) > len(linked)
        # A word for "none" that is not known, or a loop, is a fault to show.
        first = cells[0] if cells else ""
        is_word = first[:1].isalpha() and not any(i in reader for i in reader.split(first))
        is_faulty = is_word or (self.has_lists and not are_times(cells))
        # Links without a loop leave at least one cell empty.
        has_start = is_faulty or not linked.issuperset(tasks.ids[: len(cells)])
        self.is_likely = self.known * 2 > len(self.pairs) and has_start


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
