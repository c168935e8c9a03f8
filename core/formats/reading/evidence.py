"""How well the cells of a column fit as links between tasks."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from core.lists import IdReader, clean_id


class Tasks:
    """The ids that one column would give."""

    def __init__(self, cells: Sequence[str]) -> None:
        self.ids = [clean_id(cell) for cell in cells]
        self.reader = IdReader(self.ids)

    @cached_property
    def order(self) -> dict[str, int]:
        """The likely order of work: by number or letter, and for names as listed."""
        ids = self.ids
        if sum(len(text) <= 2 or bool(re.search("[0-9]", text)) for text in ids) > 0.8 * len(ids):
            ids = sorted(ids, key=natural_key)
        return {task_id: place for place, task_id in enumerate(ids)}

    def backward_share(self, links: Sequence[tuple[str, str]]) -> float:
        """Of pairs of a task and another, the share in which the other comes earlier."""
        order = self.order
        known = [(a, b) for a, b in links if a in order and b in order]
        return sum(order[b] < order[a] for a, b in known) / len(known) if known else 0.0

    def fit(self, cells: Sequence[str]) -> "Fit":
        lists = [self.reader.split(cell) for cell in cells]
        links = [(a, b) for a, others in zip(self.ids, lists, strict=False) for b in others]
        return Fit(
            links=len(links),
            known=sum(b in self.reader for _, b in links),
            backward=self.backward_share(links),
            has_start=not all(lists),
            has_lists=any(len(others) > 1 for others in lists),
            names_itself=any(a == b for a, b in links),
        )


@dataclass(frozen=True)
class Fit:
    links: int
    known: int
    backward: float
    # Links without a loop leave at least one cell empty.
    has_start: bool
    has_lists: bool
    names_itself: bool

    @property
    def is_likely(self) -> bool:
        return self.known * 2 > self.links and self.has_start


def natural_key(text: str) -> list[tuple[int, str]]:
    """Sorts 2 before 10, and Z before AA."""
    return [
        (len(part), part)
        for part in re.split("([0-9]+)", re.sub(r"(?<![0-9])0+(?=[0-9])", "", text))
    ]
