"""An instance and a target, in the arrays that the kernels read."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from core.basics.limits import MAX_TASKS
from core.solver.assignment.incumbent import INFINITY
from core.solver.assignment.instance import UNLIMITED, Instance, Ints, Lists
from core.solver.general.closure import TransitiveClosure
from core.solver.kernels.general.model import KIND, STATION, TASK, GeneralModel
from core.solver.kernels.machine import BOUND, HALT, VALUE
from core.solver.pruning import Pruning

_KEYS = np.random.default_rng(0).integers(2**62, size=MAX_TASKS)
_UNWATCHED = np.zeros(3, np.int64)
_UNWATCHED[VALUE] = INFINITY


class Target(NamedTuple):
    """Four limits. An engine finds an assignment within them, or proves that there is none."""

    workers: int
    cycle_time: int
    max_moves: int = UNLIMITED
    # Workers beyond the first of each station.
    max_extra_workers: int = UNLIMITED
    # The incumbent's array. A search ends once that has halted, or has decided `value`.
    shared: Ints = _UNWATCHED
    value: int = 0

    @property
    def is_obsolete(self) -> bool:
        return bool(self.shared[HALT] or not self.shared[BOUND] <= self.value < self.shared[VALUE])

    def unwatched(self) -> "Target":
        return self._replace(shared=_UNWATCHED)


class Encoding:
    """The arrays that do not depend on a target. They are only read, so threads share them."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.closure = instance, TransitiveClosure(instance)
        capacity = instance.capacity
        # Each need counts in the largest unit that it can.
        units = np.maximum(np.gcd.reduce(capacity.sums), 1)
        self.needs = np.column_stack((instance.work // instance.grains, capacity.sums // units))
        self._totals, self._sum_limits = self.needs.sum(axis=0), capacity.sum_limits // units

        self.tasks = tasks = np.zeros(instance.size, TASK)
        tasks["time"], tasks["max_workers"] = self.needs[:, 0], capacity.max_workers
        tasks["longest"] = np.argsort(-instance.times, kind="stable")
        tasks["key"] = _KEYS[: instance.size]
        forbidden, current_stations = instance.forbidden, instance.current_stations
        tied = forbidden.lengths() > 0
        firsts, lasts = forbidden.start[:-1][tied], forbidden.start[1:][tied] - 1
        tasks["latest"] = UNLIMITED
        tasks["earliest"][tied] = forbidden.items[firsts + 1] + 1
        tasks["latest"][tied] = forbidden.items[lasts - 1] - 1
        self._places = self._pack(current_stations=current_stations, gaps=forbidden)
        tasks["gaps"] += 2 * tied
        tasks["gaps_end"] -= 2 * tied
        self._labels = self._pack(kinds=capacity.kinds)
        self._links = self._pack(
            before=instance.predecessors,
            after=instance.successors,
            apart=instance.apart,
            together=instance.together,
        )
        self._kinds = np.zeros(len(capacity.kind_limits), KIND)
        self._kinds["column"], self._kinds["limit"] = capacity.kind_columns, capacity.kind_limits
        # After the last station that the line names, a station for each task is always enough.
        named = max(tasks["latest"][tied].max(initial=0), current_stations.items.max(initial=0))
        self.most_workers = int(named) + 1 + instance.size * capacity.largest_crew

    def model(self, target: Target) -> GeneralModel:
        """The kernels' arrays for one search, which may change them."""
        instance, tasks, timed = self.instance, self.tasks.copy(), len(self.instance.grains)
        cycle_time = max(min(target.cycle_time, instance.total), 1)
        capacity = np.empty((instance.capacity.largest_crew + 1, len(self._totals)), np.int64)
        capacity[:, :timed] = np.arange(len(capacity))[:, None] * cycle_time // instance.grains
        capacity[:, timed:] = self._sum_limits
        np.minimum(capacity, self._totals, out=capacity)
        count = target.workers
        if instance.has_crews and Pruning.EXTRA_WORKERS in instance.pruning:
            # They add up only within one column: tasks that are slow in different models can
            # share their extra workers.
            extra = (np.maximum(instance.work - 1, 0) // cycle_time).clip(max=count)
            tasks["extra_workers"] = extra[:, extra.sum(axis=0).argmax()]
            count = max(count - int(tasks["extra_workers"].sum()), 1)
        if not self.is_numbered(target):
            count = min(count, instance.size)
        np.minimum(tasks["latest"], count - 1, out=tasks["latest"])
        if not self.counts_moves(target):
            tasks["current_stations_end"] = tasks["current_stations"]
        if instance.is_u:
            # Links say nothing of stations here. The beam takes them from `self.tasks`.
            tasks["before_end"], tasks["after_end"] = tasks["before"], tasks["after"]
        total, most_work = int(self._totals[0]), max(int(capacity[-1, 0]), 1)
        stations = np.zeros(count + 1, STATION)
        full = np.minimum(np.arange(count + 1), total // most_work + 1)
        stations["span"] = np.minimum(full * most_work, total)
        return GeneralModel(
            tasks=tasks,
            stations=stations,
            links=self._links,
            places=self._places,
            needs=self.needs,
            capacity=capacity,
            timed=timed,
            most_work=most_work,
            kinds=self._kinds.copy(),
            labels=self._labels,
            default_max_workers=instance.capacity.default_max_workers,
            workers=target.workers,
            max_moves=target.max_moves,
            max_extra_workers=min(
                target.max_extra_workers, target.workers - 1 - int(tasks["earliest"].max())
            ),
            shared=target.shared,
            value=target.value,
        )

    def counts_moves(self, target: Target) -> bool:
        return target.max_moves < len(self.instance.current_stations.items)

    def is_numbered(self, target: Target) -> bool:
        """Whether it matters which number a station has."""
        return self.instance.has_allowed or self.counts_moves(target)

    def is_reversible(self, target: Target) -> bool:
        """Whether the line can be filled from its end. Crews leave that end's number open."""
        instance = self.instance
        has_last = not (instance.has_crews and self.is_numbered(target))
        return has_last and Pruning.REVERSAL in instance.pruning

    def meets(self, target: Target, assignment: Ints) -> bool:
        instance = self.instance
        workers = instance.workers_needed(assignment, target.cycle_time)
        return (
            workers <= min(target.workers, int(assignment.max()) + 1 + target.max_extra_workers)
            and instance.moves(assignment) <= target.max_moves
            and instance.obeys_rules(assignment)
        )

    @cached_property
    def today(self) -> Ints | None:
        """Each task at a current station of its own, or else at its last predecessor's. None if no
        task has one."""
        current, before = self.instance.current_stations, self.instance.predecessors
        if not len(current.items):
            return None
        at = current.items[current.start[:-1].clip(max=len(current.items) - 1)]
        for task in np.flatnonzero(current.lengths() == 0).tolist():
            at[task] = at[before.at(task)].max(initial=0)
        return at

    def _pack(self, **named: Lists) -> Ints:
        """Join the lists in one array, and give each task its range of each."""
        offset = 0
        for name, lists in named.items():
            self.tasks[name] = lists.start[:-1] + offset
            self.tasks[f"{name}_end"] = lists.start[1:] + offset
            offset += len(lists.items)
        return np.concatenate([lists.items for lists in named.values()])


def mirrored(model: GeneralModel) -> GeneralModel:
    """The reversed line, for a beam that fills the last station first."""
    old, last = model.tasks, len(model.stations) - 2
    tasks = old.copy()
    for one, other in (("before", "after"), ("before_end", "after_end")):
        tasks[one], tasks[other] = old[other], old[one]
    for one, other in (("first", "last"), ("first_current", "last_current")):
        tasks[one], tasks[other] = last - old[other], last - old[one]
    tasks["head"], tasks["tail"] = old["tail"] + last, old["head"] - last
    tasks["anchor"] = np.where(old["anchor"] < 0, -1, last - old["anchor"])
    return model._replace(tasks=tasks, places=last - model.places)
