"""A line with any mix of rules, and its balances, in arrays of whole numbers."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from core.basics.limits import STEPS
from core.basics.stations import Runs
from core.model.balance import Balance
from core.model.line import Line
from core.model.places import with_best_places
from core.rules import KINDS, SUMS
from core.rules.layout import FREE
from core.rules.stock import stock_limits
from core.rules.sums import amount_of
from core.solver.assignment.instance import allowed_runs, partners
from core.solver.assignment.ticks import in_steps, own_ticks, summed
from core.solver.kernels.lists import Flags, Lists
from core.solver.kernels.machine import Ints

# More than any limit, and than any cycle time in ticks.
UNLIMITED = 2**62


class Allocation(NamedTuple):
    """A balance in numbers. It may break rules."""

    # An entry for each placement.
    task: Ints
    station: Ints
    pieces: Ints
    # An entry for each station. A person or a place of -1 is nobody, or a new station.
    persons: Ints
    places: Ints
    workers: Ints
    # An entry for each task.
    exit_leg: Flags

    @property
    def people(self) -> int:
        return int(self.workers.sum())


@dataclass(frozen=True, eq=False)
class FloorProblem:
    """Tasks are the line's rows, and persons index `line.present`. Stations and places count from
    0. Without a team there is one person, who stands at every station."""

    line: Line
    max_moves: int | None
    # The ticks of one piece by person, task and need; 0 where the person is not `able`. The
    # heaviest need comes first. For `tick` and `is_rounded`, see `Ticks`.
    work: Ints
    able: Flags
    tick: Fraction
    is_rounded: bool
    predecessors: Lists
    successors: Lists
    # Both are symmetric.
    together: Lists
    apart: Lists
    most_sharers: Ints
    # The largest crew that each task allows, or 0.
    max_workers: Ints
    # A row a task, and a column for each limited sum, of which the number of tasks may be one.
    amounts: Ints
    sum_limits: Ints
    # Each task's kinds; each kind's column and stock; and each column's most kinds at a station.
    kinds: Lists
    kind_column: Ints
    stock: Ints
    kind_limits: Ints
    # None for any place. Pins are part of it.
    allowed: tuple[Runs | None, ...]
    # Today's place of each task and of each person, or -1.
    current: Ints
    homes: Ints

    @classmethod
    def of(cls, line: Line, max_moves: int | None = None) -> "FloorProblem":
        tasks, links = line.tasks, Lists.of(line.binding_links)
        (work, tick, is_rounded), able = own_ticks(line)
        amounts, sum_limits = _sums(line)
        return cls(
            line,
            max_moves,
            work,
            able,
            tick,
            is_rounded,
            links,
            Lists.of_links(links.items, links.owners(), len(tasks)),
            partners(line, (task.together_with for task in tasks)),
            partners(line, (task.apart_from for task in tasks)),
            _ints(map(line.most_sharers, tasks)),
            _ints(task.max_workers or 0 for task in tasks) * line.has_crews,
            amounts,
            sum_limits,
            *_kinds(line),
            allowed_runs(line),
            _from_zero(task.current_station for task in tasks),
            _from_zero([person.current_station for person in line.present] or [None]),
        )

    @property
    def size(self) -> int:
        return len(self.line.tasks)

    @cached_property
    def order(self) -> Ints:
        """The tasks in topological order."""
        return _ints(self.line.working_order)

    @property
    def bundle(self) -> int:
        return self.line.options.bundle or 1

    @property
    def reach(self) -> int:
        return UNLIMITED if self.line.options.reach is None else self.line.options.reach

    @property
    def default_max_workers(self) -> int:
        return self.line.options.max_workers if self.line.has_crews else 1

    @property
    def largest_crew(self) -> int:
        return self.line.largest_crew

    @property
    def is_u(self) -> bool:
        return self.line.is_u

    @property
    def is_free(self) -> bool:
        return self.line.options.layout == FREE

    @property
    def has_team(self) -> bool:
        return self.line.team is not None

    @property
    def has_places(self) -> bool:
        """Whether stations may close and open."""
        return self.line.options.open_or_close

    @cached_property
    def has_allowed(self) -> bool:
        return any(runs is not None for runs in self.allowed)

    @cached_property
    def most_ticks(self) -> int:
        """No station's load is above this."""
        return int(self.work.max(axis=(0, 2), initial=0).sum()) * self.bundle

    def ticks_in(self, takt: Decimal) -> int:
        """The longest cycle time that meets the takt, up to all the work."""
        return min(Fraction(takt) // self.tick, self.most_ticks)

    def loads(self, allocation: Allocation) -> Ints:
        """For each station, the heaviest of its needs."""
        persons = allocation.persons[allocation.station]
        each = self.work[persons, allocation.task] * allocation.pieces[:, None]
        return summed(each, allocation.station, len(allocation.workers)).max(axis=1)

    def cycle_time(self, allocation: Allocation) -> int:
        return int((self.loads(allocation) // np.maximum(allocation.workers, 1)).max())

    def allocation_of(self, balance: Balance) -> Allocation:
        """The balance may be of another line with the same ids. Unknown tasks are left out."""
        index, rows = self.line.index, []
        whole = balance.line.options.bundle or 1
        for station, ids in enumerate(balance.stations):
            pieces = dict(balance.pieces[station])
            counts = ((index[i], pieces.get(i, whole)) for i in ids if i in index)
            rows += [(row, station, -(-count * self.bundle // whole)) for row, count in counts]
        names = {person.name: number for number, person in enumerate(self.line.present)}
        task, station_of, pieces_of = np.array(rows, np.int64).reshape(-1, 3).T
        return Allocation(
            task,
            station_of,
            pieces_of,
            _ints(names.get(name or "", -1) if names else 0 for name in balance.persons),
            _from_zero(balance.places) if self.has_places else np.arange(len(balance.stations)),
            _ints(balance.workers),
            np.array([each.id in balance.exit_leg for each in self.line.tasks]) & self.is_u,
        )

    def balance_of(self, allocation: Allocation, people: int = 0) -> Balance:
        """Those of `people` whom the allocation does not need get empty stations at the end."""
        line, spare = self.line, max(people - allocation.people, 0)
        ids = [task.id for task in line.tasks]
        loads: list[dict[str, int]] = [{} for _ in range(len(allocation.workers) + spare)]
        for task, station, pieces in np.column_stack(allocation[:3]).tolist():
            loads[station][ids[task]] = pieces
        persons = dict.fromkeys([*allocation.persons.tolist(), *range(len(line.present))])
        places = [place + 1 or None for place in allocation.places.tolist()] + [None] * spare
        balance = Balance.of_pieces(
            line,
            loads,
            workers=allocation.workers.tolist(),
            exit_leg=[ids[task] for task in np.flatnonzero(allocation.exit_leg)],
            persons=[line.present[person].name for person in persons] if line.present else (),
            places=places if self.has_places else (),
        )
        return with_best_places(balance)


def _ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, np.int64)


def _from_zero(numbers: Iterable[int | None]) -> Ints:
    return _ints(number or 0 for number in numbers) - 1


def _sums(line: Line) -> tuple[Ints, Ints]:
    """A limit is left out if all the tasks together would keep it."""
    limited = SUMS.limits(line)
    cells = [[*(amount_of(task, index) for index, _ in limited), Decimal(1)] for task in line.tasks]
    most_tasks = line.options.max_tasks or len(line.tasks)
    table = in_steps(cells)
    limits = _ints(int(most * STEPS) for most in (*(most for _, most in limited), most_tasks))
    binding = table.sum(axis=0) > limits
    table, limits = table[:, binding], limits[binding]
    grains = np.gcd.reduce(table)
    return np.ascontiguousarray(table // grains), limits // grains


def _kinds(line: Line) -> tuple[Lists, Ints, Ints, Ints]:
    """The kinds of the limited columns. Those in stock come again in a last column with no limit,
    unless a limited kind has the same tasks."""
    members: list[Sequence[int]] = []
    columns, limits = [], [most for _, most in KINDS.limits(line)]
    for column, (index, _) in enumerate(KINDS.limits(line)):
        rows: dict[str, list[int]] = {}
        for row, task in enumerate(line.tasks):
            if kind := KINDS.value_of(line, task, index):
                rows.setdefault(kind, []).append(row)
        members += rows.values()
        columns += [column] * len(rows)
    stock = [UNLIMITED] * len(members)
    numbers = {frozenset(own): number for number, own in enumerate(members)}
    for limit in stock_limits(line):
        if (number := numbers.pop(limit.rows, None)) is not None:
            stock[number] = limit.most
        elif limit.rows:
            members.append(sorted(limit.rows))
            columns.append(len(limits))
            stock.append(limit.most)
    limits += [UNLIMITED] * (len(limits) in columns)
    by_kind = Lists.of(members)
    kinds = Lists.of_pairs(by_kind.items, by_kind.owners(), len(line.tasks))
    return kinds, _ints(columns), _ints(stock), _ints(limits)
