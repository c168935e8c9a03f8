"""Allows parallel workers at a station. Each of k takes every k-th unit, and has k cycles."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from operator import attrgetter

from core.basics.goal import Goal
from core.basics.limits import MAX_WORKERS
from core.basics.lists import is_none
from core.basics.message import Message, Plural, message_of
from core.basics.problem import Problem
from core.basics.tables import ResultColumn
from core.basics.task import Column, Task
from core.rules.protocols import BalanceLike, LineLike, StationLike
from core.rules.rule import (
    ColumnKind,
    Relaxation,
    StationMark,
    StationRule,
    Subproblem,
    Term,
    TermsByRule,
    Violation,
    with_limit,
)
from core.rules.settings import Setting, read_whole

_read = partial(read_whole, least=1, most=MAX_WORKERS)


def _read_cell(text: str, _: object) -> int | None:
    return None if text.strip() != "0" and is_none(text) else _read(text)


# This column describes today's balance, and restricts no other.
CURRENT_WORKERS = ColumnKind(
    Column.CURRENT_WORKERS,
    Message("People today"),
    Message("How many people share its station today. Empty for one."),
    _read_cell,
)


class Workers(StationRule):
    title = Message("several people at a station")
    column = ColumnKind(
        Column.MAX_WORKERS,
        Message("Most people"),
        Message("How many people may share its station. Empty for the line's usual limit."),
        _read_cell,
    )
    settings = (
        Setting(
            "max_workers",
            Message("People at a station"),
            Message("The most people who may share a station, unless its tasks say otherwise."),
            "K",
            _read,
        ),
    )

    def is_used(self, line: LineLike) -> bool:
        return has_crews(line)

    def shapes(self, balance: BalanceLike) -> bool:
        return max(balance.workers, default=1) > 1

    def problems(self, line: LineLike) -> Iterator[Problem]:
        for column in (Column.MAX_WORKERS, Column.CURRENT_WORKERS):
            for row, count in enumerate(map(attrgetter(column), line.tasks)):
                try:
                    if count is not None:
                        _read(repr(count))
                except ValueError as error:
                    yield Problem(message_of(error), row, column, line.tasks[row].id)

    def summary(self, line: LineLike) -> Iterator[str]:
        yield _at_most(largest_crew(line))

    def station_violations(
        self, balance: BalanceLike, number: int, tasks: Sequence[Task]
    ) -> Iterator[Violation]:
        line = balance.line
        workers = balance.workers[number - 1]
        if not 1 <= workers <= (most := most_workers(line, tasks)):
            ids = [task.id for task in tasks if task.max_workers == most]
            message = Message(
                "station {station} has {workers} people, but may have at most {most}",
                station=balance.name_of(number),
                workers=workers,
                most=most,
            )
            yield Violation(tuple(ids or (task.id for task in tasks)), message)

    def station_columns(self, line: LineLike) -> Iterator[ResultColumn[StationLike]]:
        yield ResultColumn(Message("People"), lambda station: station.workers, "station_workers")
        title, key = Message("Per person"), "station_time_per_worker"
        yield ResultColumn(title, lambda station: station.exact_time, key, is_time=True)

    def station_mark(self, station: StationLike) -> StationMark | None:
        if station.workers == 1:
            return None
        sentence = Plural(
            "× {count}: {count} person does all the steps.",
            "× {count}: {count} people take the units in turn, and each does all the steps.",
            station.workers,
        )
        return StationMark(f"× {station.workers}", sentence)

    def terms(self, line: LineLike, tasks: Iterable[Task]) -> Iterator[Term]:
        yield Term(self, (), line.options.max_workers)
        yield from super().terms(line, tasks)

    def relaxations(
        self, line: LineLike, goal: Goal, tasks: Sequence[Task]
    ) -> Iterator[Sequence[Relaxation]]:
        """Raise the limit of the whole line, if it has one. The tasks' own limits stay."""
        if (usual := line.options.max_workers) > 1 and has_crews(line):
            higher = range(usual + 1, min(usual + 3, MAX_WORKERS) + 1)
            yield [with_limit(_at_most(most), max_workers=most) for most in higher]

    def copy_terms(self, line: LineLike, terms: Sequence[Term], subproblem: Subproblem) -> None:
        """Also copy the tasks that allow a larger crew, since they may join any station."""
        usual = line.options.max_workers
        kept = (t for t in line.tasks if t.id in subproblem.fields or (t.max_workers or 0) > usual)
        super().copy_terms(line, list(super().terms(line, kept)), subproblem)

    def conflict_limits(self, line: LineLike, goal: Goal, terms: TermsByRule) -> Iterator[str]:
        if has_crews(line):
            named = dict.fromkeys(i for each in terms.values() for term in each for i in term.tasks)
            for task in map(line.task, list(named)[:10]):
                if task.max_workers:
                    yield Plural(
                        "{task} allows {count} person at its station",
                        "{task} allows {count} people at its station",
                        task.max_workers,
                        task=task.id,
                    )
            yield _at_most(largest_crew(line))


def _at_most(count: int) -> str:
    return Plural(
        "at most {count} person at a station", "at most {count} people at a station", count
    )


def most_workers(line: LineLike, tasks: Iterable[Task]) -> int:
    """Return the largest crew for these tasks: their lowest own limit, or else the line's."""
    if _works_alone(line):
        return 1
    return min((t.max_workers for t in tasks if t.max_workers), default=line.options.max_workers)


def _works_alone(line: LineLike) -> bool:
    """With named people or bundles, a long task is shared in pieces and not by a crew."""
    return line.team is not None or line.options.bundle is not None


def largest_crew(line: LineLike) -> int:
    if _works_alone(line):
        return 1
    return max(line.options.max_workers, *[task.max_workers or 1 for task in line.tasks], 1)


def crews_today(line: LineLike) -> list[int]:
    """Return each station's crew today: the highest number that one of its tasks states."""
    crews = [1] * max(task.current_station or 0 for task in line.tasks)
    for task in line.tasks:
        if task.current_workers and (number := task.current_station):
            crews[number - 1] = max(crews[number - 1], task.current_workers)
    return crews


def has_crews(line: LineLike) -> bool:
    return largest_crew(line) > 1


WORKERS = Workers()
