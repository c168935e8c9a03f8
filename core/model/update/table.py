"""Prepares one of the three tables of a merge, so that its cells compare by what they mean."""

import re
from collections.abc import Hashable
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from operator import attrgetter

from core.basics.lists import IdReader, clean_id, is_none
from core.basics.options import Options
from core.basics.stations import parse_runs
from core.basics.task import STATION_COLUMNS, Column
from core.basics.text import fold
from core.basics.times import parse_time, rounded
from core.model.cells import Field, cell, ids_in
from core.model.draft import Draft, Row
from core.rules.models import is_mark
from core.rules.settings import column_indexes

_TRAILING_ZEROS = re.compile(r"^([0-9]+)\.0{1,2}$")
# A task in a list of ids: its key, or the text of an id that no task has.
Reference = int | str


@dataclass
class Table:
    """A draft whose rows and columns are matched with those of the other two tables."""

    draft: Draft
    # The options that it states, or those of all the project's scenarios.
    options: tuple[Options, ...]
    # A task has one key in all three tables. This has the key of each row.
    keys: list[int] = field(default_factory=list)
    # The index of each extra column, by its index in the merged draft.
    columns: dict[int, int] = field(default_factory=dict)

    @cached_property
    def ids(self) -> list[str]:
        return [clean_id(row.id) for row in self.draft.rows]

    @cached_property
    def task_rows(self) -> list[int]:
        """The indexes of the rows that are not blank."""
        return [index for index, row in enumerate(self.draft.rows) if row.id or not row.is_blank]

    @cached_property
    def names(self) -> list[str]:
        """The folded name of each row. It is empty where the name only repeats the id."""
        names = (clean_id(row.name) for row in self.draft.rows)
        return ["" if name == i else fold(name) for name, i in zip(names, self.ids, strict=True)]

    @cached_property
    def models(self) -> list[int]:
        """The indexes of the extra columns that hold times."""
        pairs = [pair for options in self.options for pair in options.mix]
        return list(dict(column_indexes(self.draft.extra_columns, pairs)))

    @cached_property
    def index(self) -> dict[int, int]:
        """The index of each key's row."""
        return {key: index for index, key in enumerate(self.keys)}

    @cached_property
    def has_row_numbers(self) -> bool:
        """Whether the ids only count the rows, so that they shift when a row is inserted."""
        return all(i == str(number) for number, i in enumerate(filter(None, self.ids), 1))

    def row(self, key: int) -> Row:
        return self.draft.rows[self.index[key]]

    def id(self, key: int) -> str:
        return self.ids[self.index[key]]

    def longest_time(self, index: int) -> Decimal:
        """Return the row's time in its slowest model, or 0 if it has none that can be read."""
        row, unit = self.draft.rows[index], self.draft.unit
        for fields in (self.models, (Column.TIME,)):
            times = (time_value(cell(row, each), unit) for each in fields)
            if longest := max((t for t in times if isinstance(t, Decimal)), default=None):
                return longest
        return Decimal(0)

    def holds(self, column: Field) -> bool:
        """Tell whether the table has this column of the merged draft."""
        return column in (self._filled_columns if isinstance(column, Column) else self.columns)

    def text(self, key: int, column: Field) -> str:
        """Return a task's cell in a column of the merged draft."""
        return cell(self.row(key), column if isinstance(column, Column) else self.columns[column])

    def references(self, key: int, column: Column) -> list[Reference]:
        """Return the tasks that a cell lists."""
        if not getattr(row := self.row(key), column):
            return []
        return [self._key_of.get(i, i) for i in ids_in(self._reader, row, column)]

    @cached_property
    def _filled_columns(self) -> set[Column]:
        return {c for c in Column if any(map(attrgetter(c), self.draft.rows))}

    @cached_property
    def _reader(self) -> IdReader:
        return IdReader(self.ids)

    @cached_property
    def _key_of(self) -> dict[str, int]:
        return dict(zip(reversed(self.ids), reversed(self.keys), strict=True))


def time_value(text: str, unit: str | None) -> Decimal | str:
    """Return the time in a cell. Every mark gives "x", and a wrong cell gives its text."""
    try:
        return rounded(parse_time(text, unit))
    except ValueError:
        return "x" if is_mark(text) else Decimal(0) if is_none(text) else text


def cell_value(text: str, column: Field) -> Hashable:
    """Return the same value for cells that differ only in how they are written: 6 and 6.0."""
    if column in STATION_COLUMNS:
        try:
            return parse_runs(text)
        except ValueError:
            return text
    text = clean_id(text)
    return text if column is Column.NAME else _TRAILING_ZEROS.sub(r"\1", text)
