"""What a station may hold beside its time: limited sums, limited kinds, and its crew."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from core.basics.limits import MAX_WORKERS, STEPS
from core.model.line import Line
from core.rules import kinds, sums
from core.solver.assignment.ticks import in_steps, summed
from core.solver.kernels.lists import Lists
from core.solver.kernels.machine import Ints


@dataclass(frozen=True, eq=False)
class StationCapacity:
    """A limit is left out if all the tasks together would keep it."""

    # A row a task, and a column for each limit.
    sums: Ints
    sum_limits: Ints
    # Each task's kinds, in rising order. A column's kinds are numbered one after the other.
    kinds: Lists
    # For each kind: the first kind of its column, and that column's limit.
    kind_columns: Ints
    kind_limits: Ints
    # The most workers that each task states, or 0; and the most where no task states any.
    max_workers: Ints
    default_max_workers: int

    @classmethod
    def anything(cls, size: int) -> "StationCapacity":
        """The capacity of a plain line: one worker a station, and no limit."""
        none, table = np.zeros(0, np.int64), np.zeros((size, 0), np.int64)
        return cls(table, none, Lists.empty(size), none, none, np.zeros(size, np.int64), 1)

    @classmethod
    def of(cls, line: Line) -> "StationCapacity":
        limited = sums.SUMS.limits(line)
        cells = [[sums.amount_of(task, place) for place, _ in limited] for task in line.tasks]
        table = in_steps(cells)
        limits = np.array([int(most * STEPS) for _, most in limited], np.int64)
        binding = table.sum(axis=0) > limits

        own: list[list[int]] = [[] for _ in line.tasks]
        columns: list[tuple[int, int]] = []
        for place, most in kinds.KINDS.limits(line):
            names = [kinds.KINDS.value_of(line, task, place) for task in line.tasks]
            different = dict.fromkeys(filter(None, names))
            if len(different) > most:
                numbers = {name: number for number, name in enumerate(different, len(columns))}
                columns += [(len(columns), most)] * len(numbers)
                for row, name in enumerate(names):
                    if name:
                        own[row].append(numbers[name])
        firsts, kind_limits = np.array(columns, np.int64).reshape(-1, 2).T

        max_workers = np.array([task.max_workers or 0 for task in line.tasks], np.int64)
        return cls(
            table[:, binding],
            limits[binding],
            Lists.of(own),
            firsts,
            kind_limits,
            max_workers * line.has_crews,
            line.options.max_workers,
        )

    @cached_property
    def largest_crew(self) -> int:
        return max(self.default_max_workers, int(self.max_workers.max()))

    @property
    def has_limits(self) -> bool:
        return bool(len(self.sum_limits) or len(self.kind_limits))

    def grouped(self, group_of: Ints, groups: int) -> "StationCapacity":
        """The capacity after each group of tasks is merged into one. Group -1 is dropped."""
        every = self.kinds.grouped(group_of, groups)
        return replace(
            self,
            sums=summed(self.sums, group_of, groups),
            kinds=Lists.of_pairs(every.owners(), every.items, groups),
            max_workers=_least_max_workers(self.max_workers, group_of, groups),
        )

    def crew_limits(self, assignment: Ints) -> Ints:
        """The most workers at each station."""
        max_workers = _least_max_workers(self.max_workers, assignment, int(assignment.max()) + 1)
        return np.where(max_workers, max_workers, self.default_max_workers)

    def admits(self, assignment: Ints) -> bool:
        """Whether every station keeps the limits on sums and kinds."""
        if not self.has_limits:
            return True
        totals = summed(self.sums, assignment, int(assignment.max()) + 1)
        count = max(len(self.kind_limits), 1)
        present = np.unique(assignment[self.kinds.owners()] * count + self.kinds.items)
        kind = present % count
        columns, used = np.unique(present - kind + self.kind_columns[kind], return_counts=True)
        within = (used <= self.kind_limits[columns % count]).all()
        return bool(within and (totals <= self.sum_limits).all())


def _least_max_workers(max_workers: Ints, group_of: Ints, groups: int) -> Ints:
    """For each group, the least that one of its members states, or 0. Group -1 is dropped."""
    least = np.full(groups + 1, MAX_WORKERS + 1, np.int64)
    np.minimum.at(least, group_of[max_workers > 0], max_workers[max_workers > 0])
    return least[:-1] % (MAX_WORKERS + 1)
