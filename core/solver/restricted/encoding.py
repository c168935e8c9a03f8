"""An instance, and a question about it, in the arrays that the kernels read."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from core.basics.limits import MAX_TASKS
from core.solver.board import NONE
from core.solver.instance import FAR, Instance, Ints, Lists
from core.solver.kernels.machine import BOUND, HALT, VALUE
from core.solver.kernels.restricted.model import KIND, STATION, TASK, Model
from core.solver.restricted.kinship import Kinship

_KEYS = np.random.default_rng(0).integers(2**62, size=MAX_TASKS)
_UNWATCHED = np.zeros(3, np.int64)
_UNWATCHED[VALUE] = NONE


class Question(NamedTuple):
    """Is there an assignment within all four?"""

    people: int
    cycle_time: int
    max_moves: int = FAR
    # Workers beyond the first of each station.
    max_helpers: int = FAR
    # A search ends once the board that has this `live` has halted, or has settled `value`.
    live: Ints = _UNWATCHED
    value: int = 0

    @property
    def is_moot(self) -> bool:
        return bool(self.live[HALT] or not self.live[BOUND] <= self.value < self.live[VALUE])

    def unwatched(self) -> "Question":
        return self._replace(live=_UNWATCHED)


class Encoding:
    """Read-only, so threads share it."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.kinship, holding = instance, Kinship(instance), instance.holding
        # Each need counts in the largest unit that it can.
        units = np.maximum(np.gcd.reduce(holding.sums), 1)
        self.needs = np.column_stack((instance.work // instance.grains, holding.sums // units))
        self._totals, self._sum_limits = self.needs.sum(axis=0), holding.sum_limits // units

        self.tasks = tasks = np.zeros(instance.size, TASK)
        tasks["time"], tasks["stated"] = self.needs[:, 0], holding.stated
        tasks["longest"] = np.argsort(-instance.times, kind="stable")
        tasks["key"] = _KEYS[: instance.size]
        barred, homes = instance.barred, instance.homes
        tied = barred.lengths() > 0
        firsts, lasts = barred.start[:-1][tied], barred.start[1:][tied] - 1
        tasks["latest"] = FAR
        tasks["earliest"][tied] = barred.items[firsts + 1] + 1
        tasks["latest"][tied] = barred.items[lasts - 1] - 1
        self._places = self._pack(homes=homes, gaps=barred)
        tasks["gaps"] += 2 * tied
        tasks["gaps_end"] -= 2 * tied
        self._labels = self._pack(kinds=holding.kinds)
        self._links = self._pack(
            before=instance.predecessors,
            after=instance.successors,
            apart=instance.apart,
            mates=instance.mates,
        )
        self._kinds = np.zeros(len(holding.kind_limits), KIND)
        self._kinds["column"], self._kinds["limit"] = holding.kind_columns, holding.kind_limits
        # After the last station that the line names, a station for each task is always enough.
        named = max(tasks["latest"][tied].max(initial=0), homes.items.max(initial=0))
        self.most_people = int(named) + 1 + instance.size * holding.largest_crew

    def model(self, question: Question) -> Model:
        """One of its own for a search."""
        instance, tasks, timed = self.instance, self.tasks.copy(), len(self.instance.grains)
        cycle_time = max(min(question.cycle_time, instance.total), 1)
        capacity = np.empty((instance.holding.largest_crew + 1, len(self._totals)), np.int64)
        capacity[:, :timed] = np.arange(len(capacity))[:, None] * cycle_time // instance.grains
        capacity[:, timed:] = self._sum_limits
        np.minimum(capacity, self._totals, out=capacity)
        count = question.people
        if instance.has_crews:
            # Helpers add up only within one column: tasks that are slow in different models can
            # share theirs.
            each = np.maximum(instance.work - 1, 0) // cycle_time
            tasks["helpers"] = helpers = each[:, each.clip(max=count).sum(axis=0).argmax()]
            count = max(count - int(helpers.clip(max=count).sum()), 1)
        if not self.is_numbered(question):
            count = min(count, instance.size)
        np.minimum(tasks["latest"], count - 1, out=tasks["latest"])
        if not self.counts_moves(question):
            tasks["homes_end"] = tasks["homes"]
        if instance.is_u:
            # Links say nothing of stations here. The beam takes them from `self.tasks`.
            tasks["before_end"], tasks["after_end"] = tasks["before"], tasks["after"]
        total, most_work = int(self._totals[0]), max(int(capacity[-1, 0]), 1)
        stations = np.zeros(count + 1, STATION)
        full = np.minimum(np.arange(count + 1), total // most_work + 1)
        stations["span"] = np.minimum(full * most_work, total)
        return Model(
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
            usual_crew=instance.holding.usual_crew,
            people=question.people,
            max_moves=question.max_moves,
            max_helpers=min(
                question.max_helpers, question.people - 1 - int(tasks["earliest"].max())
            ),
            live=question.live,
            value=question.value,
        )

    def counts_moves(self, question: Question) -> bool:
        return question.max_moves < len(self.instance.homes.items)

    def is_numbered(self, question: Question) -> bool:
        """Whether it matters which number a station has."""
        return self.instance.has_allowed or self.counts_moves(question)

    def is_reversible(self, question: Question) -> bool:
        """Whether the line can be filled from its end. Crews leave that end's number open."""
        instance = self.instance
        return not instance.is_u and not (instance.has_crews and self.is_numbered(question))

    def answers(self, question: Question, assignment: Ints) -> bool:
        instance = self.instance
        people = instance.people(assignment, question.cycle_time)
        return (
            people <= min(question.people, int(assignment.max()) + 1 + question.max_helpers)
            and instance.moves(assignment) <= question.max_moves
            and instance.obeys_rules(assignment)
        )

    @cached_property
    def today(self) -> Ints | None:
        """Each task at a current station of its own, if all have one."""
        homes = self.instance.homes
        return homes.items[homes.start[:-1]] if homes.lengths().all() else None

    def _pack(self, **named: Lists) -> Ints:
        """Join the lists in one array, and give each task its range of each."""
        offset = 0
        for name, lists in named.items():
            self.tasks[name] = lists.start[:-1] + offset
            self.tasks[f"{name}_end"] = lists.start[1:] + offset
            offset += len(lists.items)
        return np.concatenate([lists.items for lists in named.values()])


def mirrored(model: Model) -> Model:
    """The same question for a beam that fills the last station first."""
    old, last = model.tasks, len(model.stations) - 2
    tasks = old.copy()
    for one, other in (("before", "after"), ("before_end", "after_end")):
        tasks[one], tasks[other] = old[other], old[one]
    for one, other in (("first", "last"), ("first_home", "last_home")):
        tasks[one], tasks[other] = last - old[other], last - old[one]
    tasks["head"], tasks["tail"] = old["tail"] + last, old["head"] - last
    tasks["anchor"] = np.where(old["anchor"] < 0, -1, last - old["anchor"])
    return model._replace(tasks=tasks, places=last - model.places)
