"""Enforces the precedence relations: a unit reaches a task only after its predecessors."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from core.basics import graph
from core.basics.lists import format_ids
from core.basics.message import Message, brief
from core.basics.placement import Leg, Position
from core.basics.problem import Problem
from core.basics.task import Column, Task
from core.rules.layout import FREE
from core.rules.protocols import BalanceLike, LineLike
from core.rules.rule import ColumnKind, Rule, TermsByRule, Violation, listed_ids, station_name


class Precedence(Rule):
    title = Message("predecessors")
    only_forbids = True
    column = ColumnKind(
        Column.PREDECESSORS,
        Message("Predecessors"),
        Message("The ids of the tasks that must be done first: 3; 5."),
        lambda text, ids: ids.split(text),
        format_ids,
        lists_ids=True,
        is_optional=False,
    )

    def problems(self, line: LineLike) -> Iterator[Problem]:
        yield from super().problems(line)
        if len(line.working_order) < len(line.tasks):
            for loop in graph.loops(line.predecessor_rows):
                ids = [brief(line.tasks[row].id) for row in loop]
                path = " → ".join(ids if len(ids) <= 60 else [*ids[:30], "…", *ids[-30:]])
                cause = Message("the links form a loop: {path}", path=path)
                for row in loop[:-1]:
                    yield Problem(
                        cause, row, Column.PREDECESSORS, line.tasks[row].id, is_shared=True
                    )

    def violations(self, balance: BalanceLike) -> Iterator[Violation]:
        if balance.line.options.layout == FREE:
            return
        last = {task_id: index for index, task_id in enumerate(balance.way)}
        first = {task_id: index for index, task_id in reversed(list(enumerate(balance.way)))}
        for task in balance.line.tasks:
            if (own := first.get(task.id)) is not None:
                for other in task.predecessors:
                    if last.get(other, -1) > own:
                        message = Message(
                            "{task} ({place}) comes before its predecessor {other} ({other_place})",
                            task=task.id,
                            place=_place_text(balance, task.id),
                            other=other,
                            other_place=_place_text(balance, other),
                        )
                        yield Violation((task.id, other), message)

    def open_positions(
        self, balance: BalanceLike, task: Task, positions: Sequence[Position]
    ) -> Sequence[Position]:
        if balance.line.options.layout == FREE:
            return positions
        at, end = balance.stations_of, 2 * len(balance.stations) + 1

        def step(station: int, is_exit: bool) -> int:
            """Number the stations and legs in the order in which a unit passes them."""
            return end - station if is_exit else station

        def steps(ids: Iterable[str]) -> Iterator[int]:
            return (step(number, i in balance.exit_leg) for i in ids for number in at.get(i, ()))

        successors = (other.id for other in balance.line.tasks if task.id in other.predecessors)
        first, last = max(steps(task.predecessors), default=1), min(steps(successors), default=end)
        return [p for p in positions if first <= step(p.station, p.leg is Leg.EXIT) <= last]

    def conflict(self, line: LineLike, terms: TermsByRule) -> Iterator[str]:
        follows = defaultdict(list)
        for chain in chains(terms):
            follows[chain[0]].append(origin(chain))
        for task_id, before in follows.items():
            yield Message("{task} follows {others}", task=task_id, others=listed_ids(before))


def _place_text(balance: BalanceLike, task_id: str) -> str:
    station = station_name(balance, task_id)
    if task_id in balance.exit_leg:
        return Message("station {station}, exit leg", station=station)
    return Message("station {station}", station=station)


def chains(terms: TermsByRule) -> list[list[str]]:
    """Join the links into chains, across tasks that no other term names. The last task is first."""
    links = [term.tasks for term in terms[PRECEDENCE]]
    mentions = Counter(task for each in terms.values() for term in each for task in term.tasks)
    followed = {earlier for _, earlier in links}
    onward = {
        later: earlier for later, earlier in links if mentions[later] == 2 and later in followed
    }
    found = [list(link) for link in links if link[0] not in onward]
    for chain in found:
        while chain[-1] in onward:
            chain.append(onward[chain[-1]])
    return found


def origin(chain: Sequence[str]) -> str:
    """Name the earliest task of a chain, and those that lead from it to the latest."""
    if len(chain) == 2:
        return chain[-1]
    return Message("{id} (through {others})", id=chain[-1], others=listed_ids(chain[-2:0:-1]))


PRECEDENCE = Precedence()
