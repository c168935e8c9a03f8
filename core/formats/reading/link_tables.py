"""Links that stand apart from the tasks: pairs or a matrix, on any sheet."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, islice, takewhile

from core.formats.reading.cells import mark_in
from core.formats.reading.findings import listed, quoted
from core.formats.reading.header import LINK_KINDS
from core.formats.reading.headings import Kind, heading, kinds_in, normalised
from core.formats.reading.links import Links, Mark
from core.formats.reading.model import ReadError
from core.formats.reading.pairs import pair_columns
from core.formats.reading.sheet import Sheet, cell_at, cell_name
from core.formats.reading.vocabulary import TOTAL
from core.lists import clean_id, is_none

_HEADER_ROWS = 30


@dataclass(frozen=True)
class Pairs:
    """Two sides, of which one may hold lists or take several columns."""

    sheet: Sheet
    start: int
    first: int
    second: int
    has_header: bool = True

    def cells(self) -> Iterator[tuple[int, int, int, str, str]]:
        """The row, the two columns and the two cells of each pair."""
        sides = [(self.first, self.second)]
        sides += [(column, self.second) for column in self._more(self.first)]
        sides += [(self.first, column) for column in self._more(self.second)]
        for index, row in islice(enumerate(self.sheet.source()), self.start, None):
            for a, b in sides:
                first, second = cell_at(row, a), cell_at(row, b)
                if first or second:
                    yield index, a, b, first, second

    def _more(self, column: int) -> list[int]:
        """The columns in which a list runs on: "Pred 2", or those without a header."""
        top = self.sheet.top
        labels = top[self.start - 1] if self.has_header and self.start <= len(top) else []
        kind = heading(cell_at(labels, column)).kind
        if kind not in LINK_KINDS:
            return []

        def runs_on(other: int) -> bool:
            if label := cell_at(labels, other):
                return heading(label).kind is kind
            return any(cell_at(row, other) for row in top[self.start :])

        return list(takewhile(runs_on, count(column + 1)))

    def adds_to(self, links: Links) -> bool:
        split = links.references.reader.split
        return any(
            not links.has(before, after)
            for *_, first, second in self.cells()
            for before in split(first)
            for after in split(second)
        )

    def read(self, links: Links) -> None:
        reader, skipped = links.references.reader, []
        for index, a, b, first, second in self.cells():
            before, after = reader.find(clean_id(first)), reader.find(clean_id(second))
            if before and after and "." not in first + second:
                links.add(links.rows[after], (before,))
            elif after:
                links.add_cell(links.rows[after], first, self._place(index, a))
            elif before:
                links.add_cell(links.rows[before], second, self._place(index, b), True)
            elif afters := [other for other in reader.split(second) if other in reader]:
                for other in afters:
                    links.add_cell(links.rows[other], first, self._place(index, a))
                unknown = tuple(other for other in reader.split(second) if other not in reader)
                links.add(links.rows[afters[0]], unknown, True)
            elif is_none(first) or is_none(second) or _is_footer(first):
                skipped.append(index + 1)
            elif pair_columns([first, second]) is None:
                raise ReadError(
                    f"Row {index + 1}{_of(self.sheet)} links {quoted(first)} to {quoted(second)}, "
                    "but neither is a task."
                )
        if skipped:
            rows = listed(dict.fromkeys(skipped))
            links.findings.note(f"Skipped what is no link, in row {rows}{_of(self.sheet)}.")

    def _place(self, row: int, column: int) -> str:
        return (f"{self.sheet.name}!" if self.sheet.name else "") + cell_name(row, column)


@dataclass(frozen=True)
class Matrix:
    sheet: Sheet
    header_row: int
    key: int
    has_header: bool = True

    def marks(self, links: Links) -> list[Mark]:
        find, labels = links.references.reader.find, self.sheet.top[self.header_row]
        columns = [c for c, label in enumerate(labels) if c > self.key and find(clean_id(label))]
        marks = []
        for index, row in islice(enumerate(self.sheet.source()), self.header_row + 1, None):
            name = clean_id(cell_at(row, self.key))
            marked = [
                column
                for column in range(columns[0], min(columns[-1] + 1, len(row)))
                if row[column] and mark_in(row[column]) is not False
            ]
            if task := find(name):
                marks += [Mark(links.rows[task], clean_id(labels[c]), row[c]) for c in marked]
            elif marked and all(mark_in(row[column]) for column in marked):
                raise ReadError(
                    f"Row {index + 1}{_of(self.sheet)}: there is no task {quoted(name)}."
                )
        return marks

    def adds_to(self, links: Links) -> bool:
        find = links.references.reader.find
        pairs = [(links.ids[mark.row], find(mark.other) or "") for mark in self.marks(links)]
        return any(a != b and not links.has(a, b) and not links.has(b, a) for a, b in pairs)

    def read(self, links: Links) -> None:
        links.add_matrix(self.marks(links))


def find_link_table(sheet: Sheet, links: Links) -> Pairs | Matrix | None:
    """The links on a sheet that does not hold the tasks."""
    reader, top = links.references.reader, sheet.top

    def share_known(column: int, start: int) -> float:
        ids = [other for row in top[start:] for other in reader.split(cell_at(row, column))]
        return sum(other in reader for other in ids) / len(ids) if ids else 0

    for index, row in enumerate(top[:_HEADER_ROWS]):
        named = [column for column, cell in enumerate(row) if reader.find(clean_id(cell))]
        if len(named) >= max(3, len(links.ids) / 2) and named[0]:
            keys = [key for key in range(named[0]) if share_known(key, index + 1) > 0.5]
            if keys:
                return Matrix(sheet, index, keys[0])
        columns = pair_columns(row) if len(named) < 2 else None
        if columns and any(share_known(column, index + 1) > 0.5 for column in columns):
            # With times, it is another table of tasks.
            return None if Kind.TIME in kinds_in(row) else Pairs(sheet, index + 1, *columns)
    return _bare_pairs(sheet, links)


def is_headed_as_links(sheet: Sheet) -> bool:
    """Whether the sheet says that it lists links, whatever tasks they name."""
    rows = [row for row in sheet.top if any(row)]
    return any(
        pair_columns(row) and sum(map(bool, row)) == 2 and not _is_footer(row[0])
        for row in rows[: min(5, len(rows) - 1)]
    )


def _is_footer(cell: str) -> bool:
    return cell == "-1" or cell.endswith(":") or TOTAL.found_in(normalised(cell))


def _bare_pairs(sheet: Sheet, links: Links) -> Pairs | None:
    """Two columns of ids, with no header that says which is which."""
    find = links.references.reader.find
    rows = [
        (index, [c for c, cell in enumerate(row) if cell]) for index, row in enumerate(sheet.top)
    ]
    rows = [(index, filled) for index, filled in rows if filled]
    pairs = [
        (index, filled)
        for index, filled in rows
        if len(filled) == 2 and all(find(clean_id(sheet.top[index][c])) for c in filled)
    ]
    if len(pairs) < 2 or len(pairs) < 0.7 * len(rows):
        return None
    start, (first, second) = pairs[0]
    kinds = kinds_in(cell for row in sheet.top[:start] for cell in row if len(cell) > 1)
    return None if kinds else Pairs(sheet, start, first, second, has_header=False)


def _of(sheet: Sheet) -> str:
    return f" of the sheet {quoted(sheet.name)}" if sheet.name else ""
