"""Describes what is wrong with a line, and in which cell."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from core.basics.message import AmbiguousError, Message, Sentence, brief, message_of
from core.basics.task import Column


@dataclass(frozen=True)
class Problem:
    """Describes one fault. Rows count from 0, and a fault of the whole line has none."""

    cause: str
    row: int | None = None
    # This is a Column, or the name of an extra column.
    column: str | None = None
    task: str = ""
    other_row: int | None = None
    is_warning: bool = False
    # This is the place of an extra column among the line's.
    extra: int | None = None
    # A shared fault marks the cells of several tasks, as a loop does.
    is_shared: bool = False
    # If the cell has several readings, this holds an unambiguous text for each.
    readings: tuple[str, ...] = ()

    @classmethod
    def of_cell(
        cls, error: ValueError, row: int, column: str, task: str, extra: int | None = None
    ) -> "Problem":
        """Make the problem for an error that reading a cell raised."""
        readings = error.readings if isinstance(error, AmbiguousError) else ()
        return cls(message_of(error), row, column, task, extra=extra, readings=readings)

    @property
    def field(self) -> Column | int | None:
        """Return the column, or the place of the extra column."""
        return self.extra if self.extra is not None or not self.column else Column(self.column)

    def place(self) -> tuple[int, int]:
        """Return a key that puts the whole line's problems first, and the rest in cell order."""
        field = self.field or 0
        column = list(Column).index(field) if isinstance(field, Column) else len(Column) + field
        return -1 if self.row is None else self.row, column

    def clause(self, row_numbers: Sequence[int] | None = None) -> str:
        """Return the cause, with the other row that takes part."""
        if self.other_row is None:
            return self.cause
        other = _number(self.other_row, row_numbers)
        return Message("{cause} in row {row}", cause=self.cause, row=other)

    def describe(self, row_numbers: Sequence[int] | None = None) -> str:
        """Name the place and the cause in a sentence. `row_numbers` are those of a file."""
        if self.row is None:
            return Sentence(self.cause)
        row, column = _number(self.row, row_numbers), brief(str(self.column))
        place = {"row": row, "column": column, "cause": self.clause(row_numbers)}
        if not self.task:
            return Message("Row {row}, column {column}: {cause}.", **place)
        return Message(
            "Row {row}, task {id}, column {column}: {cause}.", id=brief(self.task), **place
        )


def _number(row: int, row_numbers: Sequence[int] | None) -> int:
    return row_numbers[row] if row_numbers else row + 1


def distinct(problems: Iterable[Problem]) -> list[Problem]:
    """Return each problem once, errors first."""
    once: dict[object, Problem] = {}
    for problem in problems:
        once.setdefault(problem.cause if problem.is_shared else problem, problem)
    return sorted(once.values(), key=lambda problem: problem.is_warning)


def errors(problems: Iterable[Problem]) -> list[Problem]:
    """Return the problems that keep the line from being balanced, each once."""
    return [problem for problem in distinct(problems) if not problem.is_warning]
