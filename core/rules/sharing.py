"""Lets people share a task: work comes in bundles, and each does some of the task's pieces."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial

from core.basics.goal import Goal
from core.basics.limits import MAX_BUNDLE, MAX_STATIONS
from core.basics.lists import is_blank
from core.basics.message import Message, Plural, listed
from core.basics.placement import Placement
from core.basics.problem import Problem
from core.basics.task import Column, Task
from core.rules.layout import FREE, U
from core.rules.protocols import BalanceLike, LineLike, StationLike
from core.rules.rule import (
    ColumnKind,
    Relaxation,
    Rule,
    Term,
    TermsByRule,
    Violation,
    staffed,
    with_limit,
)
from core.rules.settings import Setting, read_pairs, read_whole

_read = partial(read_whole, least=1, most=MAX_BUNDLE)


def _read_pieces(text: str, _: object) -> tuple[tuple[int, int], ...]:
    pairs = () if is_blank(text) else read_pairs(text.replace(";", ","), "3=4; 4=6", _read)
    return tuple(sorted({read_whole(at, 1, MAX_STATIONS): count for at, count in pairs}.items()))


# This column describes today's balance, and restricts no other.
CURRENT_PIECES = ColumnKind(
    Column.CURRENT_PIECES,
    Message("Pieces today"),
    Message("For a task that is shared today, each station's number and its pieces: 3=4; 4=6."),
    _read_pieces,
    lambda pieces: "; ".join(f"{station}={count}" for station, count in pieces),
)


class Sharing(Rule):
    title = Message("shared tasks")
    settings = (
        Setting(
            "bundle",
            Message("Units in a bundle"),
            Message(
                "Work comes in bundles of so many units, and people may share a task's pieces."
            ),
            "B",
            _read,
        ),
        Setting(
            "max_sharers",
            Message("People who share a task"),
            Message("The most people who may share a task, unless the task says otherwise."),
            "",
            _read,
        ),
    )

    def is_used(self, line: LineLike) -> bool:
        return line.options.bundle is not None

    def shapes(self, balance: BalanceLike) -> bool:
        return any(balance.pieces)

    def problems(self, line: LineLike) -> Iterator[Problem]:
        if line.options.bundle and line.options.layout == U:
            yield Problem(Message("tasks cannot be shared in bundles on a U"))
        for row, task in enumerate(line.tasks):
            if any(not (1 <= at <= MAX_STATIONS and n >= 1) for at, n in task.current_pieces):
                cause = Message("stations and pieces count from 1")
                yield Problem(cause, row, Column.CURRENT_PIECES, task.id)

    def summary(self, line: LineLike) -> Iterator[str]:
        yield Plural(
            "a bundle has {count} unit", "a bundle has {count} units", line.options.bundle or 1
        )
        if most := _usual_sharers(line):
            yield _at_most(most)

    def violations(self, balance: BalanceLike) -> Iterator[Violation]:
        line, bundle, done = balance.line, balance.line.options.bundle or 1, Counter[str]()
        for ids, pieces in zip(balance.stations, map(dict, balance.pieces), strict=True):
            done.update({task_id: pieces.get(task_id, bundle) for task_id in ids})
        for task in line.tasks:
            own = balance.stations_of.get(task.id, ())
            if own and done[task.id] != bundle:
                message = Message(
                    "{done} pieces of {task} are done, but a bundle has {bundle}",
                    task=task.id,
                    done=done[task.id],
                    bundle=bundle,
                )
                yield Violation((task.id,), message)
            if len(own) > (most := most_sharers(line, task)):
                message = Message(
                    "{count} people share {task}; the limit is {most}",
                    task=task.id,
                    count=len(own),
                    most=most,
                )
                yield Violation((task.id,), message)
            if own and own[-1] - own[0] >= len(own) and line.options.layout != FREE:
                message = Message(
                    "stations {stations} share {task}, but are not neighbours",
                    task=task.id,
                    stations=listed(map(balance.name_of, own)),
                )
                yield Violation((task.id,), message)

    def task_sign(self, station: StationLike, placement: Placement) -> str:
        return pieces_sign(station, placement.task)

    def task_note(self, balance: BalanceLike, task: Task) -> str:
        if len(own := balance.stations_of.get(task.id, ())) < 2:
            return ""

        def part(number: int) -> str:
            count = dict(balance.pieces[number - 1]).get(task.id, balance.line.options.bundle)
            return Message("{count} at {station}", count=count, station=staffed(balance, number))

        return Message("Pieces of a bundle: {parts}", parts=listed(map(part, own)))

    def relaxations(
        self, line: LineLike, goal: Goal, tasks: Sequence[Task]
    ) -> Iterator[Sequence[Relaxation]]:
        if usual := _usual_sharers(line):
            higher = range(usual + 1, min(usual + 3, line.options.bundle or 1) + 1)
            yield [with_limit(_at_most(most), max_sharers=most) for most in higher]

    def terms(self, line: LineLike, tasks: Iterable[Task]) -> Iterator[Term]:
        """The tasks' own limits are terms of the rule for crews, whose column holds them."""
        if line.options.bundle:
            yield Term(self, (), (line.options.bundle, _usual_sharers(line)))

    def conflict_limits(self, line: LineLike, goal: Goal, terms: TermsByRule) -> Iterator[str]:
        if line.options.bundle:
            yield from self.summary(line)


def _at_most(most: int) -> str:
    return Plural("at most {count} person does a task", "at most {count} people share a task", most)


def pieces_sign(station: StationLike, task_id: str) -> str:
    """Return "(4/10)" if the station does 4 pieces of a bundle of 10, and "" for a whole task."""
    count = station.pieces.get(task_id)
    return f"({count}/{station.line.options.bundle})" if count else ""


def apportioned(pieces: Mapping[int, int], bundle: int) -> dict[int, int]:
    """Divide another bundle in about the same parts, by the largest remainders."""
    total = sum(pieces.values())
    counts = {number: count * bundle // total for number, count in pieces.items()}
    by_remainder = sorted(pieces, key=lambda number: -(pieces[number] * bundle % total))
    for number in by_remainder[: bundle - sum(counts.values())]:
        counts[number] += 1
    return {number: count for number, count in counts.items() if count}


def pieces_today(line: LineLike, task: Task) -> dict[int, int]:
    """Return the task's pieces at each of today's places. A new task has none.

    Its `current_pieces` count only with a bundle, and while they include its current station.
    """
    bundle, pieces = line.options.bundle, dict(task.current_pieces)
    if bundle and task.current_station in pieces:
        return apportioned(pieces, bundle)
    return {task.current_station: bundle or 1} if task.current_station else {}


def most_sharers(line: LineLike, task: Task) -> int:
    """Return the most people who may share the task. Each has at least one piece."""
    bundle = line.options.bundle or 1
    return min(task.max_workers or _usual_sharers(line) or bundle, bundle)


def _usual_sharers(line: LineLike) -> int | None:
    options = line.options
    return options.max_sharers or (options.max_workers if options.max_workers > 1 else None)


SHARING = Sharing()
