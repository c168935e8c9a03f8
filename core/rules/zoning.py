"""Defines zoning: two tasks must share a station, or must not. Either may name the other."""

from collections.abc import Iterable, Iterator, Sequence

from core.basics.lists import format_ids
from core.basics.message import Message, listed
from core.basics.placement import Position
from core.basics.problem import Problem
from core.basics.task import Column, Task
from core.rules.protocols import BalanceLike, LineLike
from core.rules.rule import ColumnKind, Rule, TermsByRule, Violation, station_name


class _Zoning(Rule):
    only_forbids = is_restriction = True
    column: ColumnKind
    must_share: bool

    @property
    def name(self) -> str:
        return self.column.column.value

    def broken(self, pair: Sequence[str], balance: BalanceLike) -> str:
        raise NotImplementedError

    def violations(self, balance: BalanceLike) -> Iterator[Violation]:
        line, at = balance.line, balance.stations_of
        for term in self.terms(line, line.tasks):
            one, other = pair = _as_listed(line, term.tasks)
            if one in at and other in at and not self._is_kept(at[one], at[other]):
                yield Violation(pair, self.broken(pair, balance))

    def open_positions(
        self, balance: BalanceLike, task: Task, positions: Sequence[Position]
    ) -> Sequence[Position]:
        line, at = balance.line, balance.stations_of
        pairs = (term.tasks for term in self.terms(line, line.tasks) if task.id in term.tasks)
        taken = {n for pair in pairs for i in pair if i != task.id for n in at.get(i, ())}
        if self.must_share:
            return [each for each in positions if taken <= {each.station}]
        return [each for each in positions if each.station not in taken]

    def _is_kept(self, one: tuple[int, ...], other: tuple[int, ...]) -> bool:
        """A shared task counts at each station that has a piece."""
        return one == other if self.must_share else set(one).isdisjoint(other)


def _as_listed(line: LineLike, ids: Iterable[str]) -> tuple[str, ...]:
    return tuple(sorted(ids, key=line.index.__getitem__))


class Together(_Zoning):
    title = Message("tasks that must be together")
    must_share = True
    column = ColumnKind(
        Column.TOGETHER_WITH,
        Message("Together with"),
        Message("The ids of the tasks that must share its station."),
        lambda text, ids: ids.split(text),
        format_ids,
        lists_ids=True,
    )

    def broken(self, pair: Sequence[str], balance: BalanceLike) -> str:
        placed = (
            Message("{id} (station {station})", id=i, station=station_name(balance, i))
            for i in pair
        )
        return Message("{tasks} must share a station", tasks=listed(placed))

    def conflict(self, line: LineLike, terms: TermsByRule) -> Iterator[str]:
        for term in terms[self]:
            yield Message(
                "{tasks} must share a station", tasks=listed(_as_listed(line, term.tasks))
            )


class Apart(_Zoning):
    title = Message("tasks that must be apart")
    must_share = False
    column = ColumnKind(
        Column.APART_FROM,
        Message("Apart from"),
        Message("The ids of the tasks that must not share its station."),
        lambda text, ids: ids.split(text),
        format_ids,
        lists_ids=True,
    )

    def problems(self, line: LineLike) -> Iterator[Problem]:
        yield from super().problems(line)
        for row, task in enumerate(line.tasks):
            if task.id in task.apart_from:
                cause = Message("a task cannot be apart from itself")
                yield Problem(cause, row, Column.APART_FROM, task.id)

    def broken(self, pair: Sequence[str], balance: BalanceLike) -> str:
        one, other = (set(balance.stations_of[i]) for i in pair)
        return Message(
            "{tasks} must be apart, but share station {station}",
            tasks=listed(pair),
            station=balance.name_of(min(one & other)),
        )

    def conflict(self, line: LineLike, terms: TermsByRule) -> Iterator[str]:
        for term in terms[self]:
            yield Message(
                "{tasks} must not share a station", tasks=listed(_as_listed(line, term.tasks))
            )


TOGETHER, APART = Together(), Apart()
