"""Limits the sum of a column, such as strain points, at each station."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import ROUND_CEILING, Decimal
from functools import lru_cache, partial

from core.basics.lists import is_blank
from core.basics.message import Message
from core.basics.numbers import ambiguous_mark, decimal_marks_shown, number_in, readings
from core.basics.problem import Problem
from core.basics.task import Task
from core.rules.column_limits import ColumnLimits
from core.rules.protocols import BalanceLike, LineLike
from core.rules.rule import Figure, TermsByRule, Violation
from core.rules.settings import KeyKind, Setting, read_number

_HIGHEST_LIMIT = 10**9
_read = partial(read_number, least=0, most=_HIGHEST_LIMIT)


class Sums(ColumnLimits):
    title = Message("a limit on a sum")
    settings = (
        Setting(
            "max_sum",
            Message("Sum at a station"),
            Message("The most that a column, such as strain points, may add up to at a station."),
            "COLUMN=X",
            _read,
            KeyKind.COLUMNS,
        ),
    )

    def problems(self, line: LineLike) -> Iterator[Problem]:
        for index, _ in self.limits(line):
            column = line.extra_columns[index]
            for row, task in enumerate(line.tasks):
                try:
                    amount_of(task, index)
                except ValueError as error:
                    yield Problem.of_cell(error, row, column, task.id, index)
            yield from _possible_thousands(line, index)

    def value_of(self, line: LineLike, task: Task, index: int) -> Decimal:
        return amount_of(task, index)

    def at_most(self, column: str, most: Decimal) -> str:
        return Message("a limit of {most} on {column} at a station", most=most, column=column)

    def higher_limits(self, most: Decimal, values: set[Decimal]) -> Iterable[Decimal]:
        """Rise in thirty steps of about a tenth, with no more decimals than the column has."""
        finest = min([0, *(int(value.as_tuple().exponent) for value in values)])
        step = (max([most, *values]) * Decimal("0.1")).quantize(
            Decimal(1).scaleb(finest), ROUND_CEILING
        )
        return [most + k * step for k in range(1, 31) if most < most + k * step <= _HIGHEST_LIMIT]

    def station_violations(
        self, balance: BalanceLike, number: int, tasks: Sequence[Task]
    ) -> Iterator[Violation]:
        line = balance.line
        for (index, most), figure in zip(self.limits(line), self.figures(line, tasks), strict=True):
            if figure.is_over:
                message = Message(
                    "the sum of {column} at station {station} is {sum}; the limit is {most}",
                    station=balance.name_of(number),
                    sum=figure.value,
                    column=figure.title,
                    most=most,
                )
                yield Violation(tuple(task.id for task in tasks if amount_of(task, index)), message)

    def figures(self, line: LineLike, tasks: Sequence[Task]) -> Iterator[Figure]:
        for index, most in self.limits(line):
            total = sum((amount_of(task, index) for task in tasks), Decimal(0))
            text = Message("{sum} of {most}", sum=total, most=most)
            yield Figure(line.extra_columns[index], text, total, most)

    def conflict(self, line: LineLike, terms: TermsByRule) -> Iterator[str]:
        for term in terms[self]:
            column, value = line.extra_columns[self.index_of(line, term)], term.value[2]
            yield Message(
                "{task} adds {sum} to {column}", task=term.tasks[0], sum=value, column=column
            )


def amount_of(task: Task, index: int) -> Decimal:
    """Read the task's amount. An empty cell, a dash or N/A is 0. Raises ValueError."""
    return _read_cell(task.cell(index))


@lru_cache(maxsize=1 << 12)
def _read_cell(cell: str) -> Decimal:
    return Decimal(0) if is_blank(cell) else _read(cell)


def _possible_thousands(line: LineLike, index: int) -> Iterator[Problem]:
    """Warn of each cell such as 1.200, if the column looks as if its points may group thousands."""
    cells = {task.cell(index) for task in line.tasks}
    pointed = {cell for cell in cells if ambiguous_mark(cell) == "." and number_in(cell)}
    if not pointed or "." in (marks := decimal_marks_shown(cells)):
        return
    has_hundreds = any((number_in(cell) or 0) >= 100 for cell in cells - pointed)
    if marks or has_hundreds or any(cell.endswith("0") for cell in pointed):
        for row, task in enumerate(line.tasks):
            if (cell := task.cell(index)) in pointed:
                texts = readings(cell)
                cause = Message(
                    "this is read as {small}, not as {large}", small=_read(cell), large=texts[0]
                )
                column = line.extra_columns[index]
                yield Problem(
                    cause, row, column, task.id, is_warning=True, extra=index, readings=texts
                )


SUMS = Sums()
