"""Defines the grid of text cells that every table format is turned into."""

import re
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count, islice, zip_longest
from typing import NamedTuple

from core.basics.limits import MAX_LINKS, MAX_TASKS
from core.basics.message import Joined, Message, brief
from core.formats.reading.interface import MAX_ROWS, CellRange, ReadError, Role

MAX_CELLS = 5_000_000
# This limits a text file, and the cell data of an unpacked workbook.
MAX_BYTES = 64 * 2**20
# The header is looked for in this many rows, and columns are judged by as many.
TOP_ROWS = 200

Cells = list[str]
# A block of merged cells is its top row, left column, bottom row and right column, from 0.
Block = tuple[int, int, int, int]

# This is the name of a cell, such as C14, and its text.
NamedCell = tuple[str, str]


class NumberCell(str):
    """Marks a workbook's number. Its point is a decimal mark, and its trailing zeros are lost."""


class NoValue(str):
    """Marks a workbook's error value, or the formula of a cell that was never calculated."""


class MergedCell(NamedTuple):
    """Holds the text and the place of the first cell of a merged block."""

    text: str
    row: int
    column: int


class Pointed(NamedTuple):
    """Holds what the ranges of a recipe say about the table that was made of them."""

    roles: Mapping[int, Role] = {}
    # This is the heading above each row, such as its station.
    headings: Mapping[Role, Mapping[int, str]] = {}
    demands: Mapping[int, NamedCell] = {}
    has_blocks: bool = False


@dataclass
class Sheet:
    """Holds a sheet. `source` yields its rows as trimmed cells, and they may differ in length."""

    source: Callable[[], Iterable[Cells]]
    name: str = ""
    is_hidden: bool = False
    # A workbook has no separator.
    separator: str | None = None
    # True means that the text is encoded as Evenline's exports are.
    is_like_export: bool = False
    merged: Callable[[], Sequence[Block]] = tuple
    # True means that the rows here are columns in the file.
    is_turned: bool = False
    # This gives the row and the column in which the preview shows a cell.
    origin: Callable[[int, int], tuple[int, int]] = field(default=lambda row, column: (row, column))
    pointed: Pointed = field(default_factory=Pointed)

    def place(self, index: int, column: int) -> str:
        return cell_name(*self.origin(index, column))

    def full_place(self, index: int, column: int) -> str:
        return f"{self.name}!" * bool(self.name) + self.place(index, column)

    def row_number(self, index: int) -> int:
        return self.origin(index, 0)[0] + 1

    def block_of(self, index: int) -> int:
        """Return a number that only the rows of one block share. It is 0 for the first."""
        return index - self.origin(index, 0)[0]

    @cached_property
    def top(self) -> list[Cells]:
        return list(islice(self.source(), TOP_ROWS))

    @cached_property
    def merged_into(self) -> dict[int, dict[int, MergedCell]]:
        """Map the row and column of each covered cell to the cell that it is merged into."""
        starts: dict[int, list[Block]] = {}
        for block in self.merged():
            starts.setdefault(block[0], []).append(block)
        merged_into: dict[int, dict[int, MergedCell]] = {}
        # For each column, keep the merged cell and the last row under it.
        running: dict[int, tuple[MergedCell, int]] = {}
        for index, row in enumerate(self.source() if starts else ()):
            running = {column: run for column, run in running.items() if run[1] >= index}
            for _, left, bottom, right in starts.get(index, ()):
                if cell_at(row, left) and left not in running:
                    columns = range(left, min(right + 1, max(len(row), left + TOP_ROWS)))
                    running |= dict.fromkeys(columns, (MergedCell(row[left], index, left), bottom))
            if running:
                merged_into[index] = {
                    c: run[0] for c, run in running.items() if not cell_at(row, c)
                }
        return merged_into

    def unmerged(self, index: int, row: Cells, start: int, across: Container[int] = ()) -> Cells:
        """Fill the row with the texts of the blocks that reach down into it from row `start` on.

        A block spreads sideways only within the columns `across`.
        """
        texts = {
            column: merged.text
            for column, merged in self.merged_into.get(index, {}).items()
            if merged.row >= start
            and (merged.column == column or (merged.column in across and column in across))
        }
        return _changed(row, texts)

    def turned(self) -> "Sheet":
        """Return the sheet with its columns as rows, less the titles that fill one cell."""
        ids = next((row for row in self.top if sum(map(bool, row)) > 1), [])
        kept = [
            index
            for index, row in enumerate(self.top)
            if sum(map(bool, row)) > 1 or any(cell and cell in ids for cell in row)
        ]
        rows = [self.top[index] for index in kept]
        blocks = [
            (left, kept.index(top), right, kept.index(top))
            for top, left, _, right in self.merged()
            if top in kept
        ]
        return replace(
            self,
            source=lambda: map(list, zip_longest(*rows, fillvalue="")),
            merged=lambda: blocks,
            is_turned=True,
        )

    def part(self, cells: CellRange) -> "Sheet":
        """Return some cells as a sheet of their own, whose places are still those of this one."""
        _, top, left, bottom, right, _ = cells
        blocks = [(a - top, b - left, c - top, d - left) for a, b, c, d in self.merged()]
        return replace(
            self,
            source=lambda: (
                row[left : right + 1] for row in islice(self.source(), top, bottom + 1)
            ),
            merged=[block for block in blocks if min(block) >= 0].copy,
            origin=lambda row, column: self.origin(row + top, column + left),
        )

    def stacked(self, start: int, lefts: Sequence[int]) -> "Sheet":
        """Return the sheet with the tables that begin in these columns one below the other."""
        rows, width = list(self.source()), lefts[1] - lefts[0]
        stack = [row[lefts[0] : lefts[1]] for row in rows[:start]]
        stack += (row[left : left + width] for left in lefts for row in rows[start:])
        blocks = [
            (top + shift, first - left, bottom + shift, last - left)
            for shift, left in zip(count(0, len(rows) - start), lefts)
            for top, first, bottom, last in self.merged()
            if top >= start and left <= first < left + width
        ]
        return replace(self, source=stack.copy, merged=blocks.copy)

    def with_cells(self, cells: Iterable[tuple[str, str]]) -> "Sheet":
        """Return the sheet with other texts in the named cells."""
        changes: dict[int, dict[int, str]] = {}
        for name, text in cells:
            row, column = cell_position(name)
            changes.setdefault(row, {})[column] = (
                text if isinstance(text, NoValue) else text.strip()
            )

        def source() -> Iterable[Cells]:
            return (_changed(row, changes.get(i)) for i, row in enumerate(self.source()))

        last = max(changes, default=-1)
        if changes and next(islice(self.source(), last, None), None) is None:
            raise ReadError(
                Message("There is no row {row} in which to change a cell.", row=last + 1)
            )
        return replace(self, source=source) if changes else self


def _changed(row: Cells, texts: dict[int, str] | None) -> Cells:
    if not texts:
        return row
    width = max(len(row), max(texts) + 1)
    return [texts.get(column, cell_at(row, column)) for column in range(width)]


def cell_at(row: Cells, column: int | None) -> str:
    return row[column] if column is not None and column < len(row) else ""


def column_name(column: int) -> str:
    """Return A, B, ... Z, AA, for columns that count from 0."""
    return (column_name(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def cell_name(row: int, column: int) -> str:
    return f"{column_name(column)}{row + 1}"


def cell_position(name: str) -> tuple[int, int]:
    """Return the row and column, from 0, of a cell such as C14."""
    if not (match := re.fullmatch(r"([A-Z]{1,4})([0-9]{1,10})", name.upper())):
        raise ReadError(Message('"{text}" is not a cell such as C14.', text=brief(name, 20)))
    column = 0
    for letter in match[1]:
        column = column * 26 + ord(letter) - 64
    return int(match[2]) - 1, column - 1


def too_large(what: str) -> ReadError:
    limits = Message(
        "The limits are {tasks:,} tasks and {links:,} links.", tasks=MAX_TASKS, links=MAX_LINKS
    )
    return ReadError(Joined((what, limits)))


def check_size(name: str, rows: int, columns: int) -> None:
    """Refuse a sheet whose filled cells reach this far, before memory is taken for it."""
    if rows > MAX_ROWS or rows * columns > MAX_CELLS:
        raise too_large(
            Message(
                'The sheet "{name}" is too large: it spans {rows:,} rows and {columns:,} columns, '
                "and at most {most_rows:,} rows or {most_cells:,} cells are read. "
                "Copy the tasks to a new workbook.",
                name=brief(name),
                rows=rows,
                columns=columns,
                most_rows=MAX_ROWS,
                most_cells=MAX_CELLS,
            )
        )
