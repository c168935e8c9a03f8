"""A column, such as strain points, adds up to only so much at a station."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import ROUND_CEILING, Decimal
from functools import lru_cache, partial

from core.basics.message import Message, message_of
from core.basics.problem import Problem
from core.basics.task import Task
from core.rules.column_limits import ColumnLimits
from core.rules.rule import Conflict, Figure, LineLike, Violation
from core.rules.settings import Keys, Setting, read_number

_HIGHEST_LIMIT = 10**9
_read = lru_cache(maxsize=1 << 12)(partial(read_number, least=0, most=_HIGHEST_LIMIT))


class Sums(ColumnLimits):
    title = Message("a limit on a sum")
    settings = (
        Setting(
            "max_sum",
            Message("Sum at a station"),
            Message("The most that a column, such as strain points, may add up to at a station."),
            "COLUMN=X",
            _read,
            Keys.COLUMNS,
        ),
    )

    def problems(self, line: LineLike) -> Iterator[Problem]:
        for place, _ in self.limits(line):
            for row, task in enumerate(line.tasks):
                try:
                    amount_of(task, place)
                except ValueError as error:
                    yield Problem(
                        message_of(error), row, line.extra_columns[place], task.id, extra=place
                    )

    def value_of(self, task: Task, place: int) -> Decimal:
        return amount_of(task, place)

    def at_most(self, column: str, most: Decimal) -> str:
        return Message("at most {most} of {column} at a station", most=most, column=column)

    def higher_limits(self, most: Decimal, values: set[Decimal]) -> Iterable[Decimal]:
        """Rise in thirty steps of about a tenth, with no more decimals than the column has."""
        finest = min([0, *(int(value.as_tuple().exponent) for value in values)])
        step = (max([most, *values]) * Decimal("0.1")).quantize(
            Decimal(1).scaleb(finest), ROUND_CEILING
        )
        return [most + k * step for k in range(1, 31) if most < most + k * step <= _HIGHEST_LIMIT]

    def faults(
        self, line: LineLike, tasks: Sequence[Task], number: int, workers: int
    ) -> Iterator[Violation]:
        for (place, most), figure in zip(self.limits(line), self.figures(line, tasks), strict=True):
            if figure.is_over:
                message = Message(
                    "station {station} has {sum} of {column}; the limit is {most}",
                    station=number,
                    sum=figure.value,
                    column=figure.title,
                    most=most,
                )
                yield Violation(tuple(task.id for task in tasks if amount_of(task, place)), message)

    def figures(self, line: LineLike, tasks: Sequence[Task]) -> Iterator[Figure]:
        for place, most in self.limits(line):
            total = sum((amount_of(task, place) for task in tasks), Decimal(0))
            text = Message("{sum} of {most}", sum=total, most=most)
            yield Figure(line.extra_columns[place], text, total, most)

    def conflict(self, line: LineLike, terms: Conflict) -> Iterator[str]:
        for term in terms[self]:
            column, value = line.extra_columns[self.place_of(line, term)], term.value[2]
            yield Message(
                "{task} has {sum} of {column}", task=term.tasks[0], sum=value, column=column
            )


def amount_of(task: Task, place: int) -> Decimal:
    """To four decimals; an empty cell or a dash is 0. Raises ValueError with the cause."""
    cell = task.cell(place)
    return _read(cell) if cell.strip(" -–—") else Decimal(0)


SUMS = Sums()
