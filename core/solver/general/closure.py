"""The transitive closure of the links, for lines of up to 1,500 tasks."""

from functools import cached_property

import numpy as np

from core.solver.assignment.instance import Instance, Ints
from core.solver.kernels.lists import Flags
from core.solver.kernels.machine import Floats

_MOST_TASKS = 1500


class TransitiveClosure:
    """Side 0 is the line as it runs. Seen from side 1, every link points the other way."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._is_short = instance, instance.size <= _MOST_TASKS

    @cached_property
    def related(self) -> Ints:
        """For each task, a bit for every task whose station bounds its own. It may be empty."""
        if not self._is_short or self._instance.is_u:
            return np.zeros((0, 1), np.int64)
        return self._packed([a | b for a, b in zip(*self._followers, strict=True)]).copy()

    @cached_property
    def tails(self) -> Floats:
        """For each side, the share of the work that is a task's own or follows it."""
        times = self._instance.times / max(self._instance.total, 1)
        if not self._is_short:
            return np.stack((np.cumsum(times[::-1])[::-1], np.cumsum(times)))
        return np.stack([(self._table(side) * times).sum(1) + times for side in self._followers])

    @cached_property
    def _followers(self) -> list[list[int]]:
        """For each side and task, a bit for every task that follows it."""
        instance, size, sides = self._instance, self._instance.size, []
        for lists, order in (
            (instance.successors, range(size - 1, -1, -1)),
            (instance.predecessors, range(size)),
        ):
            reached, start, items = [0] * size, lists.start.tolist(), lists.items.tolist()
            for task in order:
                for other in items[start[task] : start[task + 1]]:
                    reached[task] |= reached[other] | 1 << other
            sides.append(reached)
        return sides

    def _packed(self, rows: list[int]) -> Ints:
        words = len(rows) // 64 + 1
        packed = b"".join(bits.to_bytes(8 * words, "little") for bits in rows)
        return np.frombuffer(packed, "<i8").reshape(len(rows), words)

    def _table(self, rows: list[int]) -> Flags:
        packed = self._packed(rows).view(np.uint8)
        return np.unpackbits(packed, axis=1, count=len(rows), bitorder="little").view(np.bool_)
