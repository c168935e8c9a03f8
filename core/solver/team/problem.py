"""A line with named people as the kernels take it."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from core.solver.assignment.instance import Instance
from core.solver.assignment.ticks import summed
from core.solver.floor.problem import Allocation, FloorProblem
from core.solver.kernels.lists import Flags, Lists
from core.solver.kernels.machine import Ints
from core.solver.kernels.team.model import NEVER, LoadRules


class GroupLoad(NamedTuple):
    """A station's tasks, as a row of bits, and the group that its person is of."""

    tasks: Ints
    group: int


class TeamProblem:
    """Tasks that must share a station are merged, and all are in precedence order.

    times: by group, need and task.
    members: for each group, its persons, whose times are the same.
    """

    def __init__(self, floor: FloorProblem) -> None:
        self.floor, self._merged = floor, Instance.of(floor.line)
        self.pruning, self.size = self._merged.pruning, self._merged.size
        self.words = (self.size + 63) // 64
        groups: dict[bytes, list[int]] = {}
        for person, (work, able) in enumerate(zip(floor.work, floor.able, strict=True)):
            groups.setdefault(work.tobytes() + able.tobytes(), []).append(person)
        self.members = list(groups.values())
        self.counts = np.array([len(persons) for persons in self.members], np.int64)
        self.times = np.stack([self._times_of(persons[0]) for persons in self.members])

    @cached_property
    def followers(self) -> Ints:
        """As in `Space`."""
        tasks, merged = range(self.size), self._merged
        after = _closure(merged.successors, reversed(tasks))
        return np.stack((self._rows(after), self._rows(_closure(merged.predecessors, tasks))))

    @cached_property
    def ordered_pairs(self) -> int:
        """How many pairs of tasks the links put in order."""
        return int.from_bytes(self.followers[0].tobytes(), "little").bit_count()

    @cached_property
    def rules(self) -> LoadRules:
        floor, apart = self.floor, self._merged.apart
        kinds = [0] * len(floor.kind_column)
        for task, kind in zip(self._task_of[floor.kinds.owners()], floor.kinds.items, strict=True):
            kinds[kind] |= 1 << int(task)
        starts = np.searchsorted(floor.kind_column, np.arange(len(floor.kind_limits) + 1))
        pairs = np.column_stack((apart.owners(), apart.items))
        return LoadRules(
            np.ascontiguousarray(summed(floor.amounts, self._task_of, self.size).T),
            floor.sum_limits,
            self._rows(kinds),
            np.column_stack((starts[:-1], starts[1:], floor.kind_limits)),
            pairs[pairs[:, 0] <= pairs[:, 1]],
        )

    @property
    def has_rules(self) -> bool:
        """Whether a load must keep more than its first need."""
        rules = self.rules
        return self.times.shape[1] + len(rules.sum_limits) + len(rules.kinds) + len(rules.apart) > 1

    @property
    def all_tasks(self) -> Ints:
        return self._rows([(1 << self.size) - 1])[0]

    def flags_of(self, tasks: Ints) -> Flags:
        return np.unpackbits(tasks.view(np.uint8), count=self.size, bitorder="little").view(bool)

    def allocation_of(self, loads: Sequence[GroupLoad]) -> Allocation:
        """The loads are in the order of the line."""
        stations, waiting = np.zeros(self.size, np.int64), [iter(each) for each in self.members]
        for station, load in enumerate(loads):
            stations[self.flags_of(load.tasks)] = station
        rows, count = self.floor.size, len(loads)
        return Allocation(
            np.arange(rows),
            stations[self._task_of],
            np.ones(rows, np.int64),
            np.array([next(waiting[load.group]) for load in loads], np.int64),
            np.arange(count),
            np.ones(count, np.int64),
            np.zeros(rows, bool),
        )

    @property
    def _task_of(self) -> Ints:
        return self._merged.task_of

    def _times_of(self, person: int) -> Ints:
        times = summed(self.floor.work[person], self._task_of, self.size)
        times[self._task_of[~self.floor.able[person]]] = NEVER
        return np.ascontiguousarray(times.T)

    def _rows(self, sets: Iterable[int]) -> Ints:
        data = bytearray().join(tasks.to_bytes(8 * self.words, "little") for tasks in sets)
        return np.frombuffer(data, np.int64).reshape(-1, self.words)


def _closure(links: Lists, order: Iterable[int]) -> list[int]:
    """For each task, all that its links lead to. The order has those before the task."""
    start, items = links.start.tolist(), links.items.tolist()
    reached = [0] * (len(start) - 1)
    for task in order:
        for other in items[start[task] : start[task + 1]]:
            reached[task] |= reached[other] | 1 << other
    return reached
