"""Pins tasks to stations for one scenario, without changing the line's own restrictions."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from core.basics.goal import Goal
from core.basics.limits import MAX_STATIONS
from core.basics.message import Message, Plural
from core.basics.placement import Position
from core.basics.task import Task
from core.rules.protocols import BalanceLike, LineLike
from core.rules.rule import (
    Relaxation,
    Rule,
    Subproblem,
    Term,
    TermsByRule,
    Violation,
    ids_by_value,
    listed_ids,
    positions_within,
    stations_outside,
)
from core.rules.settings import KeyKind, Setting, read_whole


class Pins(Rule):
    title = Message("pins")
    only_forbids = is_restriction = True
    settings = (
        Setting(
            "pins",
            Message("Pins"),
            Message("Balance leaves a pinned task at its station"),
            "",
            partial(read_whole, least=1, most=MAX_STATIONS),
            KeyKind.TASKS,
        ),
    )

    def assumptions(self, line: LineLike) -> Iterator[str]:
        if pins := pins_of(line):
            yield Plural(
                "{count} pin ({ids})", "{count} pins ({ids})", len(pins), ids=listed_ids(pins)
            )

    def violations(self, balance: BalanceLike) -> Iterator[Violation]:
        for task_id, pin in pins_of(balance.line).items():
            for here in stations_outside(balance, task_id, (pin,)):
                message = Message(
                    "{task} is at station {station}, but is pinned to {pin}",
                    task=task_id,
                    station=balance.name_of(here),
                    pin=balance.line.naming.name(pin),
                )
                yield Violation((task_id,), message)

    def open_positions(
        self, balance: BalanceLike, task: Task, positions: Sequence[Position]
    ) -> Sequence[Position]:
        pin = pins_of(balance.line).get(task.id)
        return positions_within(balance, positions, (pin,)) if pin else positions

    def task_note(self, balance: BalanceLike, task: Task) -> str:
        pin, name = pins_of(balance.line).get(task.id), balance.line.naming.name
        return Message("Pinned to station {station}", station=name(pin)) if pin else ""

    def terms(self, line: LineLike, tasks: Iterable[Task]) -> Iterator[Term]:
        if pins := pins_of(line):
            yield from (Term(self, (task.id,), pins[task.id]) for task in tasks if task.id in pins)

    def relaxations(
        self, line: LineLike, goal: Goal, tasks: Sequence[Task]
    ) -> Iterator[Sequence[Relaxation]]:
        kept = pins_of(line)
        if freed := [task.id for task in tasks if kept.pop(task.id, None)]:
            condition = Message("with {ids} unpinned", ids=listed_ids(freed))
            yield [Relaxation(condition, {"pins": kept})]

    def copy_terms(self, line: LineLike, terms: Sequence[Term], subproblem: Subproblem) -> None:
        subproblem.options["pins"] = [(term.tasks[0], term.value) for term in terms]

    def conflict(self, line: LineLike, terms: TermsByRule) -> Iterator[str]:
        for number, ids in ids_by_value(terms[self]).items():
            pin = line.naming.name(number)
            if len(ids) == 1:
                yield Message("{task} is pinned to station {station}", task=ids[0], station=pin)
            else:
                yield Message(
                    "{tasks} are pinned to station {station}", tasks=listed_ids(ids), station=pin
                )


def pins_of(line: LineLike) -> dict[str, int]:
    """Return the station of each pinned task of the line."""
    return {task_id: pin for task_id, pin in line.options.pins if task_id in line.index}


PINS = Pins()
