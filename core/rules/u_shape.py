"""Defines a U-line: a unit passes stations 1 to m on the entry leg, then m to 1 on the exit leg."""

from collections.abc import Iterable, Iterator, Mapping

from core.basics.message import Message
from core.basics.placement import Leg, Placement
from core.basics.tables import Labelled, ResultColumn
from core.basics.task import Task
from core.rules.layout import U
from core.rules.protocols import BalanceLike, LineLike, StationLike
from core.rules.rule import Rule, TaskList, Term, Violation


class UShape(Rule):
    title = Message("a U shape")

    def is_used(self, line: LineLike) -> bool:
        return line.options.layout == U

    def summary(self, line: LineLike) -> Iterator[str]:
        yield Message("the line is a U")

    def shapes(self, balance: BalanceLike) -> bool:
        return bool(balance.exit_leg)

    def violations(self, balance: BalanceLike) -> Iterator[Violation]:
        for task in () if balance.line.options.layout == U else balance.way:
            if task in balance.exit_leg:
                message = Message("{task} is on the exit leg of a straight line", task=task)
                yield Violation((task,), message)

    def placement_columns(self) -> Iterator[ResultColumn[Placement]]:
        yield ResultColumn(Message("Leg"), _leg_cell, "proposed_leg")

    def task_lists(self) -> Iterator[TaskList]:
        yield TaskList(Message("Tasks on the entry leg"), lambda each: each.leg is Leg.ENTRY)
        yield TaskList(Message("Tasks on the exit leg"), lambda each: each.leg is Leg.EXIT)

    def task_sign(self, station: StationLike, placement: Placement) -> str:
        return "←" if placement.leg is Leg.EXIT else ""

    def task_note(self, balance: BalanceLike, task: Task) -> str:
        if task.id in balance.exit_leg:
            return Message("On the exit leg (←)")
        return Message("On the entry leg") if task.id in balance.station_of else ""

    def terms(self, line: LineLike, tasks: Iterable[Task]) -> Iterator[Term]:
        yield Term(self, (), self.is_used(line))


def _leg_cell(placement: Placement) -> Labelled:
    text = Message("exit leg") if placement.leg is Leg.EXIT else Message("entry leg")
    return Labelled(placement.leg.value, text)


def forced_exit_leg(line: LineLike, station_of: Mapping[str, int]) -> frozenset[str]:
    """Find the tasks that cannot be on the entry leg. If any choice of legs is valid, this is."""
    leaving: set[str] = set()
    if line.options.layout == U:
        for task in (line.tasks[row] for row in line.working_order):
            here = station_of.get(task.id)
            if here and any(i in leaving or station_of.get(i, 0) > here for i in task.predecessors):
                leaving.add(task.id)
    return frozenset(leaving)


U_SHAPE = UShape()
