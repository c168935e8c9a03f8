"""What is wrong with a line, and in which cell."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from core.basics.message import AmbiguousError, Message, Sentence, brief, message_of
from core.basics.task import Column


@dataclass(frozen=True)
class Problem:
    """One fault. Rows count from 0; a fault of the whole line has no row and no column."""

    cause: str
    row: int | None = None
    # A Column, or the name of an extra column.
    column: str | None = None
    task: str = ""
    other_row: int | None = None
    is_warning: bool = False
    # The place of an extra column among the line's.
    extra: int | None = None
    # One fault that marks the cells of several tasks, as a loop does.
    is_shared: bool = False
    # Where the cell has several readings: for each, a text that has only that one.
    readings: tuple[str, ...] = ()

    @classmethod
    def of_cell(
        cls, error: ValueError, row: int, column: str, task: str, extra: int | None = None
    ) -> "Problem":
        """From the error that reading a cell raised."""
        readings = error.readings if isinstance(error, AmbiguousError) else ()
        return cls(message_of(error), row, column, task, extra=extra, readings=readings)

    @property
    def field(self) -> Column | int | None:
        """The column, or the place of the extra column."""
        return self.extra if self.extra is not None or not self.column else Column(self.column)

    def place(self) -> tuple[int, int]:
        """For sorting as one reads: the whole line's first, and then by row and column."""
        field = self.field or 0
        column = list(Column).index(field) if isinstance(field, Column) else len(Column) + field
        return -1 if self.row is None else self.row, column

    def clause(self, row_numbers: Sequence[int] | None = None) -> str:
        """The cause, with the other row that takes part."""
        if self.other_row is None:
            return self.cause
        other = _number(self.other_row, row_numbers)
        return Message("{cause} in row {row}", cause=self.cause, row=other)

    def describe(self, row_numbers: Sequence[int] | None = None) -> str:
        """A sentence that names the place and the cause; `row_numbers` are those of a file."""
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
    """Each problem once, errors first."""
    once: dict[object, Problem] = {}
    for problem in problems:
        once.setdefault(problem.cause if problem.is_shared else problem, problem)
    return sorted(once.values(), key=lambda problem: problem.is_warning)


def errors(problems: Iterable[Problem]) -> list[Problem]:
    """Those that keep the line from being balanced, each once."""
    return [problem for problem in distinct(problems) if not problem.is_warning]
