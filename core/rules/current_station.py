"""Keeps tasks at their current stations, except for as many moves as the goal allows."""

from collections.abc import Iterator, Sequence

from core.basics.goal import Goal
from core.basics.limits import MAX_STATIONS
from core.basics.message import Message, Plural
from core.basics.problem import Problem
from core.basics.stations import OUTSIDE, parse_station
from core.basics.task import Column, Task
from core.rules.protocols import BalanceLike, LineLike
from core.rules.rule import ColumnKind, Relaxation, Rule, TermsByRule, ids_by_value, listed_ids


class CurrentStation(Rule):
    title = Message("current stations")
    only_forbids = True
    column = ColumnKind(
        Column.CURRENT_STATION,
        Message("Current station"),
        Message("Where the task is done today. Empty for a new task."),
        lambda text, _: parse_station(text),
    )

    def problems(self, line: LineLike) -> Iterator[Problem]:
        for row, task in enumerate(line.tasks):
            if task.current_station is not None and not 1 <= task.current_station <= MAX_STATIONS:
                yield Problem(OUTSIDE, row, Column.CURRENT_STATION, task.id)

    def task_note(self, balance: BalanceLike, task: Task) -> str:
        today, own = task.current_station, balance.stations_of.get(task.id, ())
        if today is None or any(balance.places[number - 1] == today for number in own):
            return ""
        return Message("Today at station {station}", station=balance.line.naming.name(today))

    def binds(self, goal: Goal) -> bool:
        return goal.max_moves is not None

    def relaxations(
        self, line: LineLike, goal: Goal, tasks: Sequence[Task]
    ) -> Iterator[Sequence[Relaxation]]:
        """Allow one more move at a time at first, and then a quarter more."""
        steps, most = [], goal.max_moves
        while most is not None and most < len(line.tasks):
            most = min(most + max(most // 4, 1), len(line.tasks))
            condition = Plural("with up to {count} move", "with up to {count} moves", most)
            steps.append(Relaxation(condition, goal={"max_moves": most}))
        yield steps

    def conflict(self, line: LineLike, terms: TermsByRule) -> Iterator[str]:
        for cell, ids in sorted(ids_by_value(terms[self]).items(), key=lambda at: int(at[0])):
            station = line.naming.named(cell)
            if len(ids) == 1:
                yield Message("{task} is at station {station} today", task=ids[0], station=station)
            else:
                yield Message(
                    "{tasks} are at station {station} today", tasks=listed_ids(ids), station=station
                )

    def conflict_limits(self, line: LineLike, goal: Goal, terms: TermsByRule) -> Iterator[str]:
        if terms[self] and goal.max_moves:
            yield Plural(
                "at most {count} task may move", "at most {count} tasks may move", goal.max_moves
            )
        elif terms[self]:
            yield Message("no task may move")


CURRENT_STATION = CurrentStation()
