"""Limits the machines of the whole line. Each worker needs one of each of the station's kinds."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from core.basics.goal import Goal
from core.basics.limits import MAX_STATIONS
from core.basics.message import Joined, Message, Plural, brief
from core.basics.options import Counts
from core.basics.placement import Position
from core.basics.problem import Problem
from core.basics.task import Task
from core.basics.text import fold
from core.rules.kinds import KINDS, kind_of
from core.rules.protocols import BalanceLike, LineLike
from core.rules.rule import (
    Figure,
    MachineNeed,
    Relaxation,
    Rule,
    Subproblem,
    Term,
    TermsByRule,
    Violation,
    ids_by_value,
    listed_ids,
)
from core.rules.settings import KeyKind, Setting, column_indexes, read_pairs, read_whole

_FORM = "COLUMN:KIND=N,KIND=N"


class StockLimit(NamedTuple):
    kind: str
    most: int
    # The indexes of the tasks of this kind.
    rows: frozenset[int]


def _read_counts(text: str) -> Counts:
    counts = Counts(
        read_pairs(text, "KIND=N,KIND=N", partial(read_whole, least=0, most=MAX_STATIONS))
    )
    kinds = [fold(kind) for kind, _ in counts]
    for number, (kind, _) in enumerate(counts):
        if not kind:
            raise ValueError(Message("a kind is missing"))
        if kinds[number] in kinds[:number]:
            raise ValueError(Message('"{name}" is named twice', name=brief(kind)))
    return counts


@dataclass(frozen=True)
class _StockSetting(Setting):
    def read(self, text: str) -> Any:
        column, colon, counts = text.partition(":")
        if not colon:
            raise ValueError(Message('"{text}" is not like {form}', text=brief(text), form=_FORM))
        return (self.read_pair(column.strip(), counts),)


class Stock(Rule):
    title = Message("a stock of machines")
    only_forbids = is_restriction = True
    settings = (
        _StockSetting(
            "stock",
            Message("Machines in stock"),
            Message("How many machines of each kind the whole line may use."),
            _FORM,
            _read_counts,
            KeyKind.COLUMNS,
        ),
    )

    def problems(self, line: LineLike) -> Iterator[Problem]:
        for limit in stock_limits(line):
            if not limit.rows:
                cause = Message("{kind} is in stock, but no task needs it", kind=brief(limit.kind))
                yield Problem(cause, is_warning=True)

    def summary(self, line: LineLike) -> Iterator[str]:
        yield _in_stock((limit.kind, limit.most) for limit in stock_limits(line))

    def assumptions(self, line: LineLike) -> Iterator[str]:
        yield Message("the stock of machines")

    def violations(self, balance: BalanceLike) -> Iterator[Violation]:
        for limit in stock_limits(balance.line):
            if (count := needed(balance, limit)) > limit.most:
                message = Message(
                    "{count} × {kind} are needed, but the stock is {most}",
                    count=count,
                    kind=limit.kind,
                    most=limit.most,
                )
                yield Violation(
                    tuple(balance.line.tasks[r].id for r in sorted(limit.rows)), message
                )

    def open_positions(
        self, balance: BalanceLike, task: Task, positions: Sequence[Position]
    ) -> Sequence[Position]:
        row, workers = balance.line.index[task.id], balance.workers
        for limit in stock_limits(balance.line):
            if row in limit.rows:
                have = _stations(balance, limit.rows - {row})
                spare = limit.most - sum(workers[number - 1] for number in have)
                positions = [
                    each
                    for each in positions
                    if (0 if each.station in have else workers[each.station - 1]) <= spare
                ]
        return positions

    def figures(self, line: LineLike, tasks: Sequence[Task]) -> Iterator[Figure]:
        """Name a station's machines, unless a limit on kinds already does."""
        limited = dict(KINDS.limits(line))
        for index, _ in column_indexes(line.extra_columns, line.options.stock):
            if index not in limited:
                yield KINDS.figure(line, tasks, index)

    def machines(self, balance: BalanceLike) -> Iterator[MachineNeed]:
        line = balance.line
        for index, _ in column_indexes(line.extra_columns, line.options.stock):
            yield from KINDS.machines_in(balance, index)
        for limit in stock_limits(line):
            yield MachineNeed(limit.kind, needed(balance, limit), limit.most)

    def terms(self, line: LineLike, tasks: Iterable[Task]) -> Iterator[Term]:
        """A term's value is the number of the setting's pair, the kind and its count."""
        columns = column_indexes(line.extra_columns, line.options.stock)
        owned = [(index, {fold(k): most for k, most in counts}) for index, counts in columns]
        for task in tasks if owned else ():
            for number, (index, counts) in enumerate(owned):
                if (kind := kind_of(task, index)) in counts:
                    yield Term(self, (task.id,), (number, kind, counts[kind]))

    def relaxations(
        self, line: LineLike, goal: Goal, tasks: Sequence[Task]
    ) -> Iterator[Sequence[Relaxation]]:
        for limit in stock_limits(line):
            counts = range(1, min(6, MAX_STATIONS - limit.most) + 1)
            yield [more_of(line, limit.kind, count) for count in counts]

    def copy_terms(self, line: LineLike, terms: Sequence[Term], subproblem: Subproblem) -> None:
        super().copy_terms(line, terms, subproblem)
        for term in terms:
            index = _index_of(line, term.value[0])
            subproblem.cells[term.tasks[0]][index] = line.task(term.tasks[0]).cell(index)

    def conflict(self, line: LineLike, terms: TermsByRule) -> Iterator[str]:
        for (number, _, most), ids in ids_by_value(terms[self]).items():
            yield Plural(
                "{task} needs {kind}, of which the stock is {most}",
                "{tasks} need {kind}, of which the stock is {most}",
                len(ids),
                task=ids[0],
                tasks=listed_ids(ids),
                kind=brief(line.task(ids[0]).cell(_index_of(line, number))),
                most=most,
            )


def stock_limits(line: LineLike) -> list[StockLimit]:
    limits = []
    for index, counts in column_indexes(line.extra_columns, line.options.stock):
        kinds = [kind_of(task, index) for task in line.tasks]
        for kind, most in counts:
            folded = fold(kind)
            rows = frozenset(row for row, own in enumerate(kinds) if own == folded)
            limits.append(StockLimit(kind, most, rows))
    return limits


def more_of(line: LineLike, kind: str, count: int) -> Relaxation:
    stock = {
        column: [(own, most + count * (own == kind)) for own, most in counts]
        for column, counts in line.options.stock
    }
    condition = Plural("with {count} more {kind}", "with {count} more of {kind}", count, kind=kind)
    return Relaxation(condition, {"stock": stock})


def needed(balance: BalanceLike, limit: StockLimit) -> int:
    """Count the machines of this kind that the balance needs."""
    return sum(balance.workers[number - 1] for number in _stations(balance, limit.rows))


def _stations(balance: BalanceLike, rows: Iterable[int]) -> set[int]:
    tasks, at = balance.line.tasks, balance.stations_of
    return {number for row in rows for number in at.get(tasks[row].id, ())}


def _index_of(line: LineLike, number: int) -> int:
    return column_indexes(line.extra_columns, line.options.stock)[number][0]


def _in_stock(counts: Iterable[tuple[str, int]]) -> str:
    machines = Joined((f"{count} × {kind}" for kind, count in counts), ", ")
    return Message("in stock: {machines}", machines=machines)


STOCK = Stock()
