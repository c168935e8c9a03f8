"""Keeps a plan practical: a station has only so many tasks, and they lie near one another."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from core.basics.goal import Goal
from core.basics.limits import MAX_TASKS
from core.basics.message import Message, Plural
from core.basics.task import Task
from core.rules.protocols import BalanceLike, LineLike
from core.rules.rule import (
    Relaxation,
    StationRule,
    Subproblem,
    Term,
    TermsByRule,
    Violation,
    with_limit,
)
from core.rules.settings import Setting, read_whole


class _Spread(StationRule):
    """Its one setting is a limit on a station's tasks, or None."""

    only_forbids = is_restriction = True

    @property
    def name(self) -> str:
        return self.settings[0].name

    def limit(self, line: LineLike) -> int | None:
        return getattr(line.options, self.name)

    def at_most(self, most: int) -> str:
        """Word the limit as a clause."""
        raise NotImplementedError

    def summary(self, line: LineLike) -> Iterator[str]:
        if (most := self.limit(line)) is not None:
            yield self.at_most(most)

    def terms(self, line: LineLike, tasks: Iterable[Task]) -> Iterator[Term]:
        if (most := self.limit(line)) is not None:
            yield from (Term(self, (task.id,), most) for task in tasks)

    def relaxations(
        self, line: LineLike, goal: Goal, tasks: Sequence[Task]
    ) -> Iterator[Sequence[Relaxation]]:
        steps, most = [], self.limit(line)
        while most is not None and most < len(line.tasks):
            most = min(most + max(most // 4, 1), len(line.tasks))
            steps.append(with_limit(self.at_most(most), **{self.name: most}))
        yield steps

    def copy_terms(self, line: LineLike, terms: Sequence[Term], subproblem: Subproblem) -> None:
        if terms:
            super().copy_terms(line, terms, subproblem)

    def conflict_limits(self, line: LineLike, goal: Goal, terms: TermsByRule) -> Iterator[str]:
        if terms[self]:
            yield from self.summary(line)


class TaskCount(_Spread):
    title = Message("a limit on a person's tasks")
    settings = (
        Setting(
            "max_tasks",
            Message("Tasks for a person"),
            Message("The most tasks that one person has, whole or shared."),
            "N",
            partial(read_whole, least=1, most=MAX_TASKS),
        ),
    )

    def at_most(self, most: int) -> str:
        return Plural("at most {count} task a person", "at most {count} tasks a person", most)

    def station_violations(
        self, balance: BalanceLike, number: int, tasks: Sequence[Task]
    ) -> Iterator[Violation]:
        if len(tasks) > (most := self.limit(balance.line) or MAX_TASKS):
            message = Message(
                "station {station} has {count} tasks; the limit is {most}",
                station=balance.name_of(number),
                count=len(tasks),
                most=most,
            )
            yield Violation(tuple(task.id for task in tasks), message)


class Reach(_Spread):
    title = Message("a limit on reach")
    settings = (
        Setting(
            "reach",
            Message("Reach"),
            Message("A person's tasks lie within so many rows of one another in the task table."),
            "R",
            partial(read_whole, least=0, most=MAX_TASKS),
        ),
    )

    def at_most(self, most: int) -> str:
        return Plural(
            "a person's tasks within {count} row", "a person's tasks within {count} rows", most
        )

    def station_violations(
        self, balance: BalanceLike, number: int, tasks: Sequence[Task]
    ) -> Iterator[Violation]:
        line, most = balance.line, self.limit(balance.line)
        rows = sorted(line.index[task.id] for task in tasks)
        if rows and most is not None and rows[-1] - rows[0] > most:
            first, last = line.tasks[rows[0]].id, line.tasks[rows[-1]].id
            message = Message(
                "{first} and {last} (station {station}) lie {count} rows apart; "
                "the limit is {most}",
                first=first,
                last=last,
                station=balance.name_of(number),
                count=rows[-1] - rows[0],
                most=most,
            )
            yield Violation((first, last), message)

    def terms(self, line: LineLike, tasks: Iterable[Task]) -> Iterator[Term]:
        """This is the only rule for which the order of the rows counts."""
        if self.limit(line) is not None:
            yield Term(self, (), tuple(line.index))
        yield from super().terms(line, tasks)


TASK_COUNT, REACH = TaskCount(), Reach()
