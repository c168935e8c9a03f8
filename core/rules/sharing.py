"""Lets people share a task: work comes in bundles, and each does some of the task's pieces."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import partial

from core.basics.goal import Goal
from core.basics.limits import MAX_BUNDLE
from core.basics.message import Message, Plural, listed
from core.basics.problem import Problem
from core.basics.task import Task
from core.rules.layout import FREE, U
from core.rules.protocols import BalanceLike, LineLike
from core.rules.rule import Rule, Term, TermsByRule, Violation
from core.rules.settings import Setting, read_whole

_read = partial(read_whole, least=1, most=MAX_BUNDLE)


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

    def summary(self, line: LineLike) -> Iterator[str]:
        yield Plural(
            "a bundle has {count} unit", "a bundle has {count} units", line.options.bundle or 1
        )
        if most := _usual_sharers(line):
            yield Plural(
                "at most {count} person does a task", "at most {count} people share a task", most
            )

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

    def terms(self, line: LineLike, tasks: Iterable[Task]) -> Iterator[Term]:
        """The tasks' own limits are terms of the rule for crews, whose column holds them."""
        if line.options.bundle:
            yield Term(self, (), (line.options.bundle, _usual_sharers(line)))

    def conflict_limits(self, line: LineLike, goal: Goal, terms: TermsByRule) -> Iterator[str]:
        if line.options.bundle:
            yield from self.summary(line)


def most_sharers(line: LineLike, task: Task) -> int:
    """Return the most people who may share the task. Each has at least one piece."""
    bundle = line.options.bundle or 1
    return min(task.max_workers or _usual_sharers(line) or bundle, bundle)


def _usual_sharers(line: LineLike) -> int | None:
    options = line.options
    return options.max_sharers or (options.max_workers if options.max_workers > 1 else None)


SHARING = Sharing()
