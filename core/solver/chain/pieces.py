"""A line with shared tasks in arrays, and a balance of it as one stretch for each person."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from core.solver.floor.problem import Allocation, FloorProblem
from core.solver.kernels.chain.model import UNABLE, ChainModel, highest_load, tighten
from core.solver.kernels.lists import Lists
from core.solver.kernels.machine import Ints
from core.solver.search_state import SearchState


class Stretches(NamedTuple):
    """The tasks in order. Each person, named by their group, works up to a position in it."""

    order: Ints
    groups: Ints
    ends: Ints

    @classmethod
    def of(cls, order: Ints, groups: Ints, ends: Ints) -> "Stretches":
        """A copy, without those who do nothing."""
        works = np.diff(ends, prepend=0) > 0
        return cls(order.copy(), groups[works], ends[works])

    def mirrored(self) -> "Stretches":
        """The same balance, read from the end of the line."""
        ends = self.ends[-1] - np.append(self.ends[-2::-1], 0)
        return Stretches.of(self.order[::-1], self.groups[::-1], ends)


@dataclass(frozen=True, eq=False)
class Pieces:
    """People with the same times are one group. For the arrays, see `ChainModel`."""

    times: Ints
    counts: Ints
    most_sharers: Ints
    bundle: int
    predecessors: Lists
    successors: Lists
    # An order of the tasks that the links allow.
    order: Ints
    # The persons of each group. Without a team, all people are person 0.
    members: Lists

    @classmethod
    def of(cls, problem: FloorProblem, people: int) -> "Pieces":
        """The problem's heaviest need and its links. `people` is for a line without a team."""
        times = np.where(problem.able, problem.work[:, :, 0], UNABLE)
        alike: dict[bytes, list[int]] = {}
        for person, own in enumerate(times):
            alike.setdefault(own.tobytes(), []).append(person)
        members = Lists.of(list(alike.values()) if problem.has_team else [[0] * people])
        return cls(
            times[members.items[members.start[:-1]]],
            members.lengths(),
            problem.most_sharers,
            problem.bundle,
            problem.predecessors,
            problem.successors,
            problem.order,
            members,
        )

    @cached_property
    def is_chain(self) -> bool:
        """Whether the links allow no other order."""
        places, links = np.argsort(self.order), self.predecessors
        gaps = places[links.owners()] - places[links.items]
        return len(np.unique(links.owners()[gaps == 1])) == len(places) - 1

    @cached_property
    def most_work(self) -> int:
        """No load is higher."""
        return int(np.where(self.times < UNABLE, self.times, 0).max(axis=0).sum()) * self.bundle

    def longest_share(self, people: int) -> int:
        """No capacity is lower: one who shares a task has at least the mean number of pieces."""
        most_pieces = -(-self.bundle // np.minimum(self.most_sharers, people))
        return int((self.times.min(axis=0) * most_pieces).max())

    def in_order_of(self, allocation: Allocation) -> "Pieces":
        """The same, with the tasks in the order of a valid allocation's stations."""
        stations = np.bincount(allocation.task, allocation.station) / np.bincount(allocation.task)
        return replace(self, order=self.order[np.argsort(stations[self.order], kind="stable")])

    def model(self, order: Ints, people: int, capacity: int) -> ChainModel:
        """A model that no halt ends."""
        limits = self.most_sharers * (self.most_sharers < min(people, self.bundle))
        line = np.ascontiguousarray(order), self.times, limits, self.counts, self.bundle
        return ChainModel(*line, people, capacity, SearchState().shared, 0)

    def tightened(self, stretches: Stretches) -> tuple[Stretches, int]:
        """The same people in the same order with a lower cycle time if they can, and that time."""
        order, groups, ends = stretches.order, stretches.groups, stretches.ends.copy()
        model = self.model(order, len(groups), 0)
        model = model._replace(capacity=highest_load(model, groups, ends))
        tighten(model, groups, ends, np.empty_like(ends))
        return Stretches(order, groups, ends), highest_load(model, groups, ends)

    def allocation_of(self, stretches: Stretches) -> Allocation:
        order, groups, ends = stretches
        cuts = np.union1d(ends, np.arange(len(order) + 1) * self.bundle)
        waiting = [iter(self.members.at(group).tolist()) for group in range(len(self.counts))]
        return Allocation(
            task=order[cuts[:-1] // self.bundle],
            station=np.searchsorted(ends, cuts[1:]),
            pieces=np.diff(cuts),
            persons=np.array([next(waiting[group]) for group in groups.tolist()]),
            places=np.arange(len(ends)),
            workers=np.ones_like(ends),
            exit_leg=np.zeros(len(order), np.bool_),
        )
