"""Gives each task its time: its own, or one for each model of the mix."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from core.basics.goal import Goal
from core.basics.limits import MAX_TIME, RESOLUTION
from core.basics.message import Message
from core.basics.problem import Problem
from core.basics.task import Column, Task
from core.basics.times import amount, format_time
from core.rules.models import Mix
from core.rules.protocols import LineLike
from core.rules.rule import ColumnKind, Rule, Subproblem, Term, TermsByRule, listed_ids


class TaskTimeRule(Rule):
    title = Message("task times")
    # The draft reads these cells itself, since they depend on the unit and on the models.
    column = ColumnKind(
        Column.TIME,
        Message("Time"),
        Message("How long the task takes: 12.5, 12,5, 1:30 or 90 s."),
        write=format_time,
        is_optional=False,
    )

    def is_used(self, line: LineLike) -> bool:
        return True

    def problems(self, line: LineLike) -> Iterator[Problem]:
        for row, task in enumerate(line.tasks):
            if not task.time.is_finite() or not 0 <= task.time <= MAX_TIME:
                cause = Message(
                    "the time {time} is not between 0 and {most:,}",
                    time=str(task.time),
                    most=MAX_TIME,
                )
            elif task.time % RESOLUTION:
                cause = Message(
                    "the time {time} is finer than {step}", time=str(task.time), step=RESOLUTION
                )
            else:
                continue
            yield Problem(cause, row, Column.TIME, task.id)

    def terms(self, line: LineLike, tasks: Iterable[Task]) -> Iterator[Term]:
        mix = Mix.of(line.options, line.extra_columns, line.unit)
        for task in tasks:
            if any(times := mix.times(task)):
                yield Term(self, (task.id,), times)

    def binds(self, goal: Goal) -> bool:
        return goal.stations is None

    def copy_terms(self, line: LineLike, terms: Sequence[Term], subproblem: Subproblem) -> None:
        super().copy_terms(line, terms, subproblem)
        indexes = Mix.of(line.options, line.extra_columns, line.unit).places
        for task in (line.task(term.tasks[0]) for term in terms):
            subproblem.cells[task.id] |= {index: task.cell(index) for index in indexes}

    def conflict_limits(self, line: LineLike, goal: Goal, terms: TermsByRule) -> Iterator[str]:
        if (ids := [term.tasks[0] for term in terms[self]]) and goal.cycle_time:
            yield Message(
                "{tasks} take {work} in all, and the cycle time is {takt}",
                tasks=listed_ids(ids),
                work=amount(sum(map(line.time_of, ids), Decimal(0)), line.unit),
                takt=amount(goal.cycle_time, line.unit),
            )


TASK_TIMES = TaskTimeRule()
