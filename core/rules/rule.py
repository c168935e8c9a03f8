"""Provides the base class of the rules, and the values that a rule declares."""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

from core.basics.goal import Goal
from core.basics.lists import IdReader
from core.basics.message import Joined, Message, brief, listed
from core.basics.placement import Placement, Position
from core.basics.problem import Problem
from core.basics.tables import Labelled, ResultColumn
from core.basics.task import Column, Task
from core.basics.team import Team
from core.rules.protocols import BalanceLike, LineLike, StationLike
from core.rules.settings import Setting


@dataclass(frozen=True)
class Violation:
    """A broken rule, and the tasks that break it."""

    tasks: tuple[str, ...]
    message: str


@dataclass(frozen=True)
class Figure:
    """A figure of a station or of the whole line, such as "Strain: 21 of 25"."""

    title: str
    text: str
    value: Decimal | int
    limit: Decimal | int | None = None

    @property
    def is_over(self) -> bool:
        return self.limit is not None and self.value > self.limit


class StationMark(NamedTuple):
    """A rule's mark on a station: a short sign or a label for the charts, and a sentence."""

    sign: str = ""
    sentence: str = ""
    # A name that stands under the station's bar.
    label: Labelled | None = None
    # Whether the label differs from today's.
    is_change: bool = False


class MachineNeed(NamedTuple):
    kind: str
    needed: int
    # None if the kind has no limit.
    in_stock: int | None = None


class TaskList(NamedTuple):
    """A part of each station's tasks that is listed under its own title."""

    title: str
    contains: Callable[[Placement], bool]


@dataclass(frozen=True)
class ColumnKind:
    """A column of the task table. `read` raises ValueError with the cause."""

    column: Column
    title: str
    meaning: str
    read: Callable[[str, IdReader], Any] = lambda text, _: text
    write: Callable[[Any], str] = str
    # Its cells are lists of task ids.
    lists_ids: bool = False
    # An optional column is hidden, also in exports, until a task uses it.
    is_optional: bool = True


class Term(NamedTuple):
    """The smallest part of a rule, such as one link. Proofs and conflicts rest on terms."""

    rule: "Rule"
    tasks: tuple[str, ...]
    # The value must be hashable.
    value: Any = None


@dataclass(frozen=True)
class Relaxation:
    """A change that loosens one rule, so that more balances are allowed."""

    # A clause for the user, such as "with at most 2 kinds of Machine at a station".
    condition: str
    # These are new values for fields of Options, and of Goal.
    options: Mapping[str, Any] = field(default_factory=dict)
    goal: Mapping[str, Any] = field(default_factory=dict)
    # These cells of a restriction's column become empty. Each is a task id and a column.
    emptied_cells: tuple[tuple[str, Column], ...] = ()
    # This replaces the line's team.
    team: Team | None = None


@dataclass
class Subproblem:
    """Collects the parts of a line that has only some of another line's terms."""

    # These hold, by task id, fields of Task and the texts of extra columns by their index.
    fields: dict[str, dict[str, Any]] = field(default_factory=lambda: defaultdict(dict))
    cells: dict[str, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))
    # This holds fields of Options.
    options: dict[str, Any] = field(default_factory=dict)
    team: Team | None = None
    # The ids of the tasks that stay beyond those who cannot do them.
    skilled_tasks: set[str] = field(default_factory=set)


class Rule:
    """One rule of a line. The defaults suit a rule that is given by a column of the task table."""

    title: str
    column: ColumnKind | None = None
    settings: tuple[Setting, ...] = ()
    # True if more terms never allow more balances. A bound then still holds after terms are added,
    # and a conflict may leave some out. If false, any change of a term ends a proof.
    only_forbids = False
    # True for an assignment restriction. A verdict says that its proof assumes it.
    is_restriction = False

    @property
    def name(self) -> str:
        return type(self).__module__.rpartition(".")[2]

    def __repr__(self) -> str:
        return self.name

    def is_used(self, line: LineLike) -> bool:
        if any(setting.is_set(line.options) for setting in self.settings):
            return True
        column = self.column.column if self.column else None
        return column is not None and any(getattr(task, column) for task in line.tasks)

    def shapes(self, balance: BalanceLike) -> bool:
        """Tell whether the balance has what only this rule allows, such as a crew.

        The rule then checks and shows the balance even if the line does not use the rule.
        """
        return False

    def problems(self, line: LineLike) -> Iterator[Problem]:
        """Yield the faults in the rule's cells. Its settings are known to be sound."""
        if self.column and self.column.lists_ids:
            for row, task in enumerate(line.tasks):
                for other in getattr(task, self.column.column):
                    if other not in line.index:
                        yield Problem(unknown_task(other), row, self.column.column, task.id)

    def summary(self, line: LineLike) -> Iterator[str]:
        """Word the rule's settings, a clause each."""
        yield from ()

    def assumptions(self, line: LineLike) -> Iterable[str]:
        """Word what a proof assumes because of this restriction, a clause each."""
        return list(self.summary(line)) or [self.title]

    def violations(self, balance: BalanceLike) -> Iterator[Violation]:
        """Yield each breach of the rule. The balance may lack tasks, or have unknown ones."""
        yield from ()

    def open_positions(
        self, balance: BalanceLike, task: Task, positions: Sequence[Position]
    ) -> Sequence[Position]:
        """Return the positions at which the task keeps this rule, if all other tasks stay."""
        return positions

    def figures(self, line: LineLike, tasks: Sequence[Task]) -> Iterator[Figure]:
        """Yield the figures of a station with these tasks. Every station has the same titles."""
        yield from ()

    def totals(self, balance: BalanceLike) -> Iterator[Figure]:
        yield from ()

    def machines(self, balance: BalanceLike) -> Iterator[MachineNeed]:
        """Yield each kind of machine that the balance needs."""
        yield from ()

    def station_columns(self, line: LineLike) -> Iterator[ResultColumn[StationLike]]:
        """Yield the columns that the rule adds to the station table, in every output."""
        yield from ()

    def placement_columns(self) -> Iterator[ResultColumn[Placement]]:
        """Yield the columns that the rule adds to the exports with a row for each task."""
        yield from ()

    def task_lists(self) -> Iterator[TaskList]:
        """Yield the lists into which the rule divides a station's tasks, in working order."""
        yield from ()

    def station_mark(self, station: StationLike) -> StationMark | None:
        return None

    def task_sign(self, station: StationLike, placement: Placement) -> str:
        """Return a short sign that stands before the task's label in charts and tables."""
        return ""

    def task_note(self, balance: BalanceLike, task: Task) -> str:
        """Return a line for the task's tooltip. The task may have no station yet."""
        return ""

    def terms(self, line: LineLike, tasks: Iterable[Task]) -> Iterator[Term]:
        """Yield all that a proof depends on, for these tasks and for the line as a whole."""
        if not self.column:
            raise NotImplementedError
        for task in tasks:
            if (value := getattr(task, self.column.column)) and self.column.lists_ids:
                yield from (Term(self, (task.id, other)) for other in value)
            elif value:
                yield Term(self, (task.id,), self.column.write(value))

    def binds(self, goal: Goal) -> bool:
        """Tell whether the rule's terms can make this goal impossible."""
        return self.only_forbids

    def relaxations(
        self, line: LineLike, goal: Goal, tasks: Sequence[Task]
    ) -> Iterator[Sequence[Relaxation]]:
        """Yield each way to loosen the rule, as steps that are each looser than the one before.

        A restriction that is set task by task is lifted only for these tasks.
        """
        if self.is_restriction and (kind := self.column):
            ids = [task.id for task in tasks if getattr(task, kind.column)]
            if ids:
                condition = Message(
                    'with "{column}" cleared for {ids}', column=kind.title, ids=listed(ids, 4)
                )
                yield [Relaxation(condition, emptied_cells=tuple((i, kind.column) for i in ids))]

    def copy_terms(self, line: LineLike, terms: Sequence[Term], subproblem: Subproblem) -> None:
        """Copy these terms of the line into the subproblem."""
        subproblem.options |= {
            each.name: getattr(line.options, each.name) for each in self.settings
        }
        if kind := self.column:
            for term in terms:
                fields = subproblem.fields[term.tasks[0]]
                if kind.lists_ids:
                    fields[kind.column] = (*fields.get(kind.column, ()), term.tasks[1])
                else:
                    fields[kind.column] = getattr(line.task(term.tasks[0]), kind.column)

    def conflict(self, line: LineLike, terms: "TermsByRule") -> Iterator[str]:
        """Word the rule's terms in the conflict: a clause for each, or for a group of like ones."""
        yield from ()

    def conflict_limits(self, line: LineLike, goal: Goal, terms: "TermsByRule") -> Iterator[str]:
        """Word the limits that end a conflict's list. These are never cut from a long list."""
        yield from ()


TermsByRule = Mapping[Rule, Sequence[Term]]


class StationRule(Rule):
    """A rule that each station keeps or breaks on its own."""

    def station_violations(
        self, balance: BalanceLike, number: int, tasks: Sequence[Task]
    ) -> Iterator[Violation]:
        """Yield what the station with this number would break if it had these tasks."""
        raise NotImplementedError

    def violations(self, balance: BalanceLike) -> Iterator[Violation]:
        for number in range(1, len(balance.stations) + 1):
            yield from self.station_violations(balance, number, tasks_at(balance, number))

    def open_positions(
        self, balance: BalanceLike, task: Task, positions: Sequence[Position]
    ) -> Sequence[Position]:
        def is_broken(number: int, with_task: bool) -> bool:
            tasks = [other for other in tasks_at(balance, number) if other is not task]
            return any(self.station_violations(balance, number, tasks + [task] * with_task))

        for own in balance.stations_of.get(task.id, ()):
            if is_broken(own, False) and not is_broken(own, True):
                positions = [each for each in positions if each.station == own]
        return [each for each in positions if not is_broken(each.station, True)]


def tasks_at(balance: BalanceLike, station: int) -> list[Task]:
    line = balance.line
    return [line.task(i) for i in balance.stations[station - 1] if i in line.index]


def stations_outside(balance: BalanceLike, task_id: str, places: Container[int]) -> list[int]:
    """Return the stations that have a piece of the task, but are at none of these places."""
    own = ((number, balance.places[number - 1]) for number in balance.stations_of.get(task_id, ()))
    return [number for number, place in own if place is None or place not in places]


def positions_within(
    balance: BalanceLike, positions: Sequence[Position], places: Container[int]
) -> list[Position]:
    at = ((each, balance.places[each.station - 1]) for each in positions)
    return [each for each, place in at if place is not None and place in places]


def station_name(balance: BalanceLike, task_id: str) -> str:
    return Joined(map(balance.name_of, balance.stations_of[task_id]), ", ")


def staffed(balance: BalanceLike, number: int) -> str:
    """Name a station with its person, if it has one: "3 (Operator 07)"."""
    name, person = balance.name_of(number), balance.persons[number - 1]
    return Message("{station} ({person})", station=name, person=person) if person else name


def with_limit(limit: str, **options: Any) -> Relaxation:
    """Relax a setting to a new limit, which is worded as a clause: "at most 3 ..."."""
    return Relaxation(Message("with {limit}", limit=limit), options)


def unknown_task(task_id: str) -> str:
    return Message("there is no task {id}", id=brief(task_id))


def listed_ids(ids: Iterable[str]) -> str:
    """List at most twelve ids for a message."""
    ids = list(ids)
    return listed(ids, 12 if len(ids) <= 12 else 10)


def ids_by_value(terms: Iterable[Term]) -> dict[Any, list[str]]:
    groups = defaultdict(list)
    for term in terms:
        groups[term.value].append(term.tasks[0])
    return groups
