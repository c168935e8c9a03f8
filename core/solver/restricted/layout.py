"""An instance in the arrays that the kernels read."""

from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from core.solver.instance import Instance, Ints, Lists
from core.solver.kernels.restricted.model import STATION, TASK, Model

# The move limit of a question that has none.
ANY_MOVES = 2**40
# Beyond this many tasks, windows come from chains of tasks and not from all work before each.
_MOST_KIN = 1500


class Question(NamedTuple):
    """Is there an assignment within all three?"""

    stations: int
    cycle_time: int
    max_moves: int = ANY_MOVES


class Layout:
    """Read-only, so threads share it."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self._tasks = tasks = np.zeros(instance.size, TASK)
        tasks["time"] = instance.times
        tasks["longest"] = np.argsort(-instance.times, kind="stable")
        tasks["key"] = np.random.default_rng(0).integers(2**62, size=instance.size)
        shapes = {stations: _shape(stations) for stations in set(instance.allowed)}
        tasks["floor"], tasks["ceiling"], gaps = zip(
            *map(shapes.__getitem__, instance.allowed), strict=True
        )
        homes = instance.homes
        homes = Lists(homes.start, homes.items[np.lexsort((homes.items, homes.owners()))])
        self._places = self._pack(homes=homes, gaps=Lists.of(gaps))
        self._links = self._pack(
            before=instance.predecessors, after=instance.successors, apart=instance.apart
        )
        self.is_restricted = len(instance.apart.items) > 0 or set(shapes) != {None}
        last_allowed = max((max(stations) for stations in shapes if stations), default=0)
        # After the last station that the line names, a station for each task is always enough.
        self.most_stations = max(last_allowed, int(homes.items.max(initial=0))) + 1 + instance.size

    def model(self, question: Question, live: Ints, value: int) -> Model:
        """A model of its own for one search, which ends once `value` is settled on `live`."""
        total, count = self.instance.total, question.stations
        cycle_time = max(min(question.cycle_time, total), 1)
        tasks = self._tasks.copy()
        np.minimum(tasks["ceiling"], count - 1, out=tasks["ceiling"])
        if not self.counts_moves(question):
            tasks["homes_end"] = tasks["homes"]
        stations = np.zeros(count + 1, STATION)
        full = np.minimum(np.arange(count + 1), total // cycle_time + 1)
        stations["span"] = np.minimum(full * cycle_time, total)
        return Model(
            tasks, stations, self._links, self._places, cycle_time, question.max_moves, live, value
        )

    def counts_moves(self, question: Question) -> bool:
        return question.max_moves < len(self.instance.homes.items)

    @cached_property
    def today(self) -> Ints | None:
        """Each task at a current station of its own, if all have one."""
        homes = self.instance.homes
        return homes.items[homes.start[:-1]] if np.diff(homes.start).all() else None

    def admits(self, assignment: Ints) -> bool:
        """Whether every rule holds, and the move limit."""
        limit = self.instance.max_moves
        within = limit is None or self.instance.moves(assignment) <= limit
        return within and self.obeys_rules(assignment)

    def obeys_rules(self, assignment: Ints) -> bool:
        """Whether precedence, allowed stations and `apart` all hold."""
        instance = self.instance
        before, apart = instance.predecessors, instance.apart
        return bool(
            (assignment[before.items] <= assignment[before.owners()]).all()
            and (assignment[apart.items] != assignment[apart.owners()]).all()
            and all(
                stations is None or station in stations
                for stations, station in zip(instance.allowed, assignment.tolist(), strict=True)
            )
        )

    @cached_property
    def kin(self) -> Ints:
        """For each task, a bit for every task before or after it. Empty for a long line."""
        instance, size = self.instance, self.instance.size
        if size > _MOST_KIN:
            return np.zeros((0, 1), np.int64)
        kin = np.zeros((size, size // 64 + 1), np.int64)
        for lists, order in (
            (instance.predecessors, range(size)),
            (instance.successors, range(size - 1, -1, -1)),
        ):
            reached, start, items = [0] * size, lists.start.tolist(), lists.items.tolist()
            for task in order:
                for other in items[start[task] : start[task + 1]]:
                    reached[task] |= reached[other] | 1 << other
            packed = b"".join(bits.to_bytes(8 * kin.shape[1], "little") for bits in reached)
            kin |= np.frombuffer(packed, "<i8").reshape(kin.shape)
        return kin

    def _pack(self, **named: Lists) -> Ints:
        """Join the lists in one array, and give each task its range of each."""
        offset = 0
        for name, lists in named.items():
            self._tasks[name] = lists.start[:-1] + offset
            self._tasks[f"{name}_end"] = lists.start[1:] + offset
            offset += len(lists.items)
        return np.concatenate([lists.items for lists in named.values()])


def _shape(allowed: frozenset[int] | None) -> tuple[int, int, list[int]]:
    """The first and last of the stations, and both ends of each gap between them."""
    if allowed is None:
        return 0, 2**40, []
    if not allowed:
        return 1, 0, []
    stations = sorted(allowed)
    gaps = [end for a, b in pairwise(stations) if b > a + 1 for end in (a + 1, b - 1)]
    return stations[0], stations[-1], gaps


def mirrored(model: Model) -> Model:
    """The same question with the line run backwards. Windows and prices carry over."""
    old, last = model.tasks[::-1], len(model.stations) - 2
    tasks = old.copy()
    for one, other in (("before", "after"), ("before_end", "after_end")):
        tasks[one], tasks[other] = old[other], old[one]
    for one, other in (("first", "last"), ("first_home", "last_home")):
        tasks[one], tasks[other] = last - old[other], last - old[one]
    tasks["head"], tasks["tail"] = old["tail"] + last, old["head"] - last
    tasks["anchor"] = np.where(old["anchor"] < 0, -1, last - old["anchor"])
    tasks["longest"] = len(tasks) - 1 - model.tasks["longest"]
    return model._replace(
        tasks=tasks, links=len(tasks) - 1 - model.links, places=last - model.places
    )


def renumbered(model: Model, order: Ints) -> Model:
    """The same question with task `order[i]` as task i."""
    number = np.empty_like(order)
    number[order] = np.arange(len(order))
    tasks = model.tasks.take(order)
    tasks["longest"] = number[model.tasks["longest"]]
    return model._replace(tasks=tasks, links=number[model.links])
