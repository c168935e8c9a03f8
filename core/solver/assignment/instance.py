"""A line in arrays: times in whole ticks, and tasks numbered in precedence order."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from functools import cache, cached_property

import numpy as np

from core.basics import graph
from core.basics.stations import Runs, runs_of
from core.model.line import Line
from core.rules import PRECEDENCE, TASK_TIMES
from core.rules.pins import pins_of
from core.solver import pruning as pruning_list
from core.solver.assignment.capacity import StationCapacity
from core.solver.assignment.ticks import summed, ticks_of
from core.solver.kernels.lists import Flags, Lists
from core.solver.kernels.machine import Ints
from core.solver.pruning import Pruning

__all__ = ["Instance", "Ints", "Lists"]

# More than any number of stations, workers or moves.
UNLIMITED = 2**40


@dataclass(frozen=True, eq=False)
class Instance:
    """Where that is sound, tasks that must share a station are merged into one task, with all that
    lies between them.

    Every predecessor has a lower index than its successor. Stations count from 0, and an
    assignment is an array that holds each task's station. Workers and legs follow from it.
    """

    # With a peak, this is the heaviest of the times that must fit the cycle ...
    times: Ints
    predecessors: Lists
    successors: Lists
    # ... and these are the others, a row a task.
    other_times: Ints
    capacity: StationCapacity
    # None for any station. No runs at all, like a task that is apart from itself, cannot be met.
    allowed: tuple[Runs | None, ...]
    # Both are symmetric. `together` is empty once its tasks are merged.
    apart: Lists
    together: Lists
    # The current station of each of its rows that has one, in rising order.
    current_stations: Lists
    # The bounds and dominance rules that hold for the line.
    pruning: frozenset[Pruning]
    max_moves: int | None = None
    is_u: bool = False
    # The task that each row of the line has become, or -1. For the last two, see `Ticks`.
    task_of: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    tick: Fraction = Fraction(1)
    is_rounded: bool = False

    @classmethod
    def plain(cls, times: Ints, earlier: Ints, later: Ints) -> "Instance":
        """An instance whose only rule is that each task of `earlier` precedes one of `later`."""
        size, none = len(times), Lists.empty(len(times))
        before, after = Lists.of_links(later, earlier, size), Lists.of_links(earlier, later, size)
        no_times, capacity = np.zeros((size, 0), np.int64), StationCapacity.anything(size)
        free, sound = (None,) * size, pruning_list.sound_under((TASK_TIMES, PRECEDENCE))
        return cls(times, before, after, no_times, capacity, free, none, none, none, sound)

    @classmethod
    def of(cls, line: Line, max_moves: int | None = None) -> "Instance":
        size, sound = len(line.tasks), pruning_list.sound_under(line.rules)
        links, (work, tick, is_rounded) = Lists.of(line.predecessor_rows), ticks_of(line)
        by_row = cls(
            work[:, 0],
            links,
            Lists.of_links(links.items, links.owners(), size),
            work[:, 1:],
            StationCapacity.of(line),
            allowed_runs(line),
            partners(line, (task.apart_from for task in line.tasks)),
            partners(line, (task.together_with for task in line.tasks)),
            Lists.of([[t.current_station - 1] if t.current_station else () for t in line.tasks]),
            sound,
            max_moves,
        )
        order, ends = np.array(line.working_order), (links.items, links.owners())
        instance = by_row._arranged(order, *ends, merging=Pruning.MERGED_TASKS in sound)
        return replace(instance, is_u=line.is_u, tick=tick, is_rounded=is_rounded)

    @property
    def size(self) -> int:
        return len(self.times)

    @cached_property
    def total(self) -> int:
        return int(self.times.sum())

    @cached_property
    def work(self) -> Ints:
        """All the times that must fit the cycle, a row a task."""
        return np.column_stack((self.times, self.other_times))

    @cached_property
    def grains(self) -> Ints:
        """For each column of `work`, what all its loads are multiples of."""
        return np.maximum(np.gcd.reduce(self.work), 1)

    @property
    def has_crews(self) -> bool:
        return self.capacity.largest_crew > 1

    @cached_property
    def has_allowed(self) -> bool:
        return any(runs is not None for runs in self.allowed)

    @cached_property
    def is_simple(self) -> bool:
        """Whether the line is straight, tasks are merged, and a station has one worker and load."""
        rules = self.is_u, self.has_crews, self.capacity.has_limits, self.other_times.size
        return not any(rules) and not len(self.together.items)

    @cached_property
    def is_plain(self) -> bool:
        """Whether precedence is the only rule, and there are no current stations to keep."""
        listed = len(self.apart.items) or len(self.current_stations.items)
        return self.is_simple and not self.has_allowed and not listed

    @cached_property
    def has_impossible_task(self) -> bool:
        """Whether a task breaks a rule even at a station of its own."""
        is_apart_from_itself = (self.apart.items == self.apart.owners()).any()
        return bool(is_apart_from_itself) or not self.capacity.admits(np.arange(self.size))

    @cached_property
    def least_cycle_time(self) -> int:
        """What the slowest task needs with the largest crew that it can have."""
        own = self.capacity.max_workers
        crews = np.where(own, own, self.capacity.largest_crew)
        return int((self.work.max(axis=1) // crews).max())

    def simple_bound(self, workers: int) -> int:
        """No cycle time is below the work per worker, or below what the slowest task needs."""
        return max(-(-self.total // workers), self.least_cycle_time)

    def next_cycle_time(self, least: int) -> int:
        """The first cycle time from `least` on that some load and crew could make."""
        if Pruning.CYCLE_TIME_STEPS not in self.pruning:
            return least
        crews = range(1, self.capacity.largest_crew + 1)
        steps = {max(grain // crew, 1) for grain in self.grains.tolist() for crew in crews}
        return min(-(-least // step) * step for step in steps)

    def ticks_in(self, takt: Decimal) -> int:
        """The longest cycle time that meets the takt, from 1 up to all the work."""
        return max(min(Fraction(takt) // self.tick, self.total), 1)

    def cut_at(self, cycle: int) -> Ints:
        """The tasks in index order, with a new station whenever one is full."""
        assignment, station, load = [], 0, 0
        for time in self.times.tolist():
            if load + time > cycle:
                station, load = station + 1, 0
            load += time
            assignment.append(station)
        return np.array(assignment, np.int64)

    def cut_into(self, stations: int) -> Ints:
        """The tasks in index order, cut into runs of about equal work."""
        middles = np.cumsum(self.times) - self.times / 2
        return (middles * (stations / max(self.total, 1))).astype(np.int64).clip(max=stations - 1)

    def loads(self, assignment: Ints, stations: int = 0) -> Ints:
        """For each station, the heaviest of its loads."""
        count = max(stations, int(assignment.max()) + 1)
        if not self.other_times.size:
            return summed(self.times, assignment, count)
        return summed(self.work, assignment, count).max(axis=1)

    def cycle_time(self, assignment: Ints, workers: int) -> int:
        """The least cycle time with so many workers, who are at least as many as the stations."""
        loads = self.loads(assignment)
        if not self.has_crews:
            return int(loads.max())
        limits, crews = self.capacity.crew_limits(assignment), np.arange(self.capacity.largest_crew)
        # Each of these cycle times is avoided by one more worker, so the longest ones are.
        avoidable = np.sort((loads[:, None] // (crews + 1))[crews + 1 < limits[:, None]])[::-1]
        return int(avoidable[workers - len(loads) :].max(initial=(loads // limits).max()))

    def crews(self, assignment: Ints, cycle: int) -> Ints:
        """The fewest workers that each station needs, whether or not it may have them."""
        return np.maximum(-(-self.loads(assignment) // max(cycle, 1)), 1)

    def workers_needed(self, assignment: Ints, cycle: int) -> int:
        """The fewest who meet the cycle time; UNLIMITED if a station may not have enough."""
        crews = self.crews(assignment, cycle)
        limits = self.capacity.crew_limits(assignment) if self.has_crews else 1
        return int(crews.sum()) if (crews <= limits).all() else UNLIMITED

    def moves(self, assignment: Ints) -> int:
        current = self.current_stations
        return int(np.count_nonzero(assignment[current.owners()] != current.items))

    def exit_leg(self, assignment: Ints, *, longest: bool = False) -> Flags:
        """The tasks of a U that must be on the way out; with `longest`, all that may be."""
        if not self.is_u:
            return np.zeros(self.size, np.bool_)
        links = self.predecessors if longest else self.successors
        forced = links.reached_from(
            links.items[assignment[links.items] < assignment[links.owners()]]
        )
        return forced ^ longest

    @cached_property
    def forbidden(self) -> Lists:
        """For each task, both ends of each run of stations where it may not be."""
        ends = {
            runs: [0, *(end for first, last in runs for end in (first - 1, last + 1)), UNLIMITED]
            for runs in set(self.allowed)
            if runs is not None
        }
        return Lists.of([() if runs is None else ends[runs] for runs in self.allowed])

    def obeys_rules(self, assignment: Ints) -> bool:
        """Whether the assignment keeps every rule but the cycle time and the move limit."""
        before, forbidden = self.predecessors, self.forbidden
        apart, together = self.apart, self.together
        way = np.where(self.exit_leg(assignment), UNLIMITED - assignment, assignment)
        there = assignment[forbidden.owners()[::2]]
        return bool(
            (way[before.items] <= way[before.owners()]).all()
            and (assignment[apart.items] != assignment[apart.owners()]).all()
            and (assignment[together.items] == assignment[together.owners()]).all()
            and ((there < forbidden.items[::2]) | (there > forbidden.items[1::2])).all()
            and self.capacity.admits(assignment)
        )

    def admits(self, assignment: Ints) -> bool:
        """Whether the assignment keeps the rules and the move limit."""
        within = self.max_moves is None or self.moves(assignment) <= self.max_moves
        return within and self.obeys_rules(assignment)

    def straightened(self, leaving: Flags, chosen: Flags | None = None) -> "Instance":
        """The chosen tasks as a straight line. Its `task_of` maps this instance's tasks.

        Seen station by station, the links of an exit leg run backwards, and those from one leg
        to the other always hold.
        """
        chosen = np.ones(self.size, np.bool_) if chosen is None else chosen
        order = np.append(np.flatnonzero(chosen & ~leaving), np.flatnonzero(chosen & leaving)[::-1])
        ends = np.stack((self.successors.owners(), self.successors.items))
        ends = ends[:, chosen[ends].all(axis=0) & (leaving[ends[0]] == leaving[ends[1]])]
        earlier, later = np.where(leaving[ends[0]], ends[::-1], ends)
        return self._arranged(order, earlier, later, merging=True)

    def assignment_of(self, stations: Ints) -> Ints:
        """The assignment that puts each row, or task, of `task_of` at the given station."""
        assignment = np.zeros(self.size + 1, np.int64)
        assignment[self.task_of] = stations
        return assignment[:-1]

    def _arranged(self, order: Ints, earlier: Ints, later: Ints, merging: bool) -> "Instance":
        """An instance of the tasks in `order`, under these links, which the order respects."""
        task_of = np.full(self.size, -1)
        task_of[order] = np.arange(len(order))

        def among(lists: Lists) -> Ints:
            ends = task_of[np.stack((lists.owners(), lists.items))]
            return ends[:, (ends >= 0).all(axis=0)]

        if merging and (together := among(self.together)).size:
            after: list[list[int]] = [[] for _ in order]
            for one, other in np.hstack((task_of[np.stack((earlier, later))], together)).T.tolist():
                after[one].append(other)
            # Kosaraju's method meets the components in topological order.
            blocks = Lists.of(graph.strong_components(after))
            task_of[order[blocks.items]] = blocks.owners()
        size, common = int(task_of.max()) + 1, cache(_common)
        allowed: list[Runs | None] = [None] * size
        for task in order.tolist() if self.has_allowed else ():
            allowed[task_of[task]] = common(allowed[task_of[task]], self.allowed[task])
        apart, together = among(self.apart), among(self.together)
        return Instance(
            summed(self.times, task_of, size),
            Lists.of_links(task_of[later], task_of[earlier], size),
            Lists.of_links(task_of[earlier], task_of[later], size),
            summed(self.other_times, task_of, size),
            self.capacity.grouped(task_of, size),
            tuple(allowed),
            Lists.of_pairs(apart[0], apart[1], size),
            Lists.of_links(together[0], together[1], size),
            self.current_stations.grouped(task_of, size),
            self.pruning,
            self.max_moves,
            task_of=task_of,
        )


def partners(line: Line, lists: Iterable[Sequence[str]]) -> Lists:
    """The rows that each row's list of ids names, or whose list names it."""
    named = Lists.of([[line.index[other] for other in ids] for ids in lists])
    ends = np.stack((named.owners(), named.items))
    return Lists.of_links(ends.ravel(), ends[::-1].ravel(), len(line.tasks))


def allowed_runs(line: Line) -> tuple[Runs | None, ...]:
    """For each row, the stations that it and its pin allow, counted from 0; None for any."""
    from_zero = cache(lambda runs: tuple((a - 1, b - 1) for a, b in runs) or None)
    allowed, common = [from_zero(runs_of(t.allowed_stations)) for t in line.tasks], cache(_common)
    for task_id, pin in pins_of(line).items():
        row = line.index[task_id]
        allowed[row] = common(allowed[row], ((pin - 1, pin - 1),))
    return tuple(allowed)


def _common(one: Runs | None, other: Runs | None) -> Runs | None:
    """The stations in both."""
    if one is None or other is None:
        return other if one is None else one
    both, i, j = [], 0, 0
    while i < len(one) and j < len(other):
        if (first := max(one[i][0], other[j][0])) <= (last := min(one[i][1], other[j][1])):
            both.append((first, last))
        i, j = (i + 1, j) if one[i][1] == last else (i, j + 1)
    return tuple(both)
