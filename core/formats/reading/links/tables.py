"""Reads links that stand apart from the tasks: pairs or a matrix, on any sheet."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count, islice, pairwise, takewhile

from core.basics.lists import IdReader, clean_id, is_none
from core.basics.message import Message, Plural, listed
from core.formats.reading.cells.sheet import Cells, Sheet, cell_at
from core.formats.reading.cells.values import is_time, mark_in
from core.formats.reading.headers.header import LINK_TOPICS
from core.formats.reading.headers.headings import OF_A_TASK, UNKNOWN, Topic, heading
from core.formats.reading.headers.link_headers import is_footer, pair_columns
from core.formats.reading.interface import ReadError
from core.formats.reading.links.link_set import LinkSet, MatrixMark
from core.formats.reading.links.references import matrix_ids
from core.formats.reading.log import quoted

_HEADER_ROWS = 30
ARROW = re.compile(r"[-=–—]{0,3}>|[→⇒➔⟶➡]")


@dataclass(frozen=True)
class PairList:
    """Reads links from two columns. One side may hold lists, or take several columns."""

    sheet: Sheet
    start: int
    first: int
    second: int
    # A header says which side is done first.
    has_header: bool = True
    # The side in this column runs on through the next columns, although no header says so.
    running: int | None = None

    def cells(self) -> Iterator[tuple[int, int, int, str, str]]:
        """Yield the row, the two columns and the two cells of each pair."""
        sides = [(self.first, self.second)]
        sides += [(column, self.second) for column in self._more(self.first)]
        sides += [(self.first, column) for column in self._more(self.second)]
        for index, row in islice(enumerate(self.sheet.source()), self.start, None):
            row = self.sheet.unmerged(index, row, self.start) if any(row) else row
            for a, b in sides:
                first, second = cell_at(row, a), cell_at(row, b)
                if first or second:
                    yield index, a, b, first, second

    def _more(self, column: int) -> list[int]:
        """Return the columns in which a list runs on: "Pred 2", or those without a header."""
        top = self.sheet.top
        labels = top[self.start - 1] if self.has_header and self.start <= len(top) else []
        topic = heading(cell_at(labels, column)).topic
        if topic not in LINK_TOPICS and column != self.running:
            return []

        def runs_on(other: int) -> bool:
            if label := cell_at(labels, other):
                return heading(label).topic is topic
            return any(cell_at(row, other) for row in top[self.start :])

        return list(takewhile(runs_on, count(column + 1)))

    def ids(self, links: LinkSet) -> list[tuple[str, str]]:
        split = links.reader.split
        return [
            (a, b) for *_, left, right in self.cells() for a in split(left) for b in split(right)
        ]

    def adds_to(self, links: LinkSet) -> bool:
        return not all(links.has(before, after) for before, after in self.ids(links))

    def read(self, links: LinkSet) -> None:
        name = quoted(self.sheet.name)
        what = Message("the pairs of the sheet {name}", name=name)
        is_forward = self.has_header or links.runs_forward(self.ids(links), what, "pairs")
        pairs = self if is_forward else replace(self, first=self.second, second=self.first)
        reader, skipped = links.reader, []
        for index, a, b, first, second in pairs.cells():
            before, after = reader.find(clean_id(first)), reader.find(clean_id(second))
            if after and "." in second and not is_none(first):
                after = _later_task(second, before, self.sheet.full_place(index, b), links)
            if before and after and "." not in first + second:
                links.add(links.rows[after], (before,))
            elif after:
                links.add_cell(links.rows[after], first, self.sheet.full_place(index, a))
            elif before:
                links.add_cell(links.rows[before], second, self.sheet.full_place(index, b), True)
            elif afters := [other for other in reader.split(second) if other in reader]:
                for other in afters:
                    links.add_cell(links.rows[other], first, self.sheet.full_place(index, a))
                unknown = tuple(other for other in reader.split(second) if other not in reader)
                links.add(links.rows[afters[0]], unknown, True)
            elif is_none(first) or is_none(second) or is_footer(first):
                skipped.append(self.sheet.row_number(index))
            elif pair_columns([first, second]) is None:
                raise ReadError(
                    Message(
                        "{row} links {first} to {second}, but neither is a task.",
                        row=_row(self.sheet, index),
                        first=quoted(first),
                        second=quoted(second),
                    )
                )
        if rows := dict.fromkeys(skipped):
            links.log.note(
                Plural(
                    "Skipped row {rows} of the list of links, where there is no link.",
                    "Skipped rows {rows} of the list of links, where there is no link.",
                    len(rows),
                    rows=listed(rows),
                )
            )


@dataclass(frozen=True)
class ArrowChains(PairList):
    """Reads links from cells such as "A → B → C", wherever they stand."""

    start: int = 0
    first: int = 0
    second: int = 0

    def cells(self) -> Iterator[tuple[int, int, int, str, str]]:
        for index, row in enumerate(self.sheet.source()):
            # An arrow may have a cell of its own.
            cells = [" ".join(row)] if any(map(ARROW.fullmatch, row)) else row
            for column, cell in enumerate(cells):
                for first, second in pairwise(map(str.strip, ARROW.split(cell))):
                    yield index, column, column, first, second

    def fits(self, links: LinkSet) -> bool:
        reader = links.reader
        known = [a in reader and b in reader for a, b in self.ids(links)]
        return sum(known) * 2 > len(known)


@dataclass(frozen=True)
class MatrixTable:
    sheet: Sheet
    header_row: int
    key: int
    has_header: bool = True

    def marks(self, links: LinkSet) -> list[MatrixMark]:
        find = links.reader.find
        (_, header), *rows = islice(enumerate(self.sheet.source()), self.header_row, None)
        columns = [c for c, label in enumerate(header) if c > self.key and find(clean_id(label))]
        span = range(columns[0], columns[-1] + 1)
        labels = self._ids({(self.header_row, c): header[c] for c in span}, links)
        others = dict(zip(span, labels, strict=True))
        names = self._ids({(index, self.key): cell_at(row, self.key) for index, row in rows}, links)
        marks: list[MatrixMark] = []
        for (index, row), name in zip(rows, names, strict=True):
            marked = marks_of(row, others)
            if task := find(name):
                marks += ((links.rows[task], *mark) for mark in marked)
            elif marked and all(mark_in(cell) for _, cell in marked):
                parts = {"row": _row(self.sheet, index), "id": quoted(name)}
                raise ReadError(Message("{row}: there is no task {id}.", **parts))
        return marks

    def _ids(self, cells: dict[tuple[int, int], str], links: LinkSet) -> Cells:
        places = [self.sheet.full_place(*position) for position in cells]
        return matrix_ids(list(cells.values()), places, links.reader, links.log)

    def adds_to(self, links: LinkSet) -> bool:
        pairs = [(links.ids[row], links.reader.find(to) or "") for row, to, _ in self.marks(links)]
        return any(a != b and not links.has(a, b) and not links.has(b, a) for a, b in pairs)

    def read(self, links: LinkSet) -> None:
        links.add_matrix(self.marks(links), self.sheet.is_turned)


def marks_of(row: Cells, others: dict[int, str]) -> list[tuple[str, str]]:
    """Return the cells of a matrix's row that are not blank, each after the task of its column."""
    cells = ((c, cell) for c, cell in enumerate(row) if cell and cell != "0" and c in others)
    return [(others[column], cell) for column, cell in cells if mark_in(cell) is not False]


def find_link_table(
    sheet: Sheet, links: LinkSet, is_named: bool = False
) -> PairList | MatrixTable | None:
    """Find the links on a sheet without the tasks. `is_named` says that the user chose it."""
    reader, top = links.reader, sheet.top
    for index, row in enumerate(top[:_HEADER_ROWS]):
        named = [column for column, cell in enumerate(row) if reader.find(clean_id(cell))]
        for key in range(named[0]) if len(named) >= max(3, len(links.ids) / 2) else ():
            if _share_known(top[index + 1 :], key, reader) > 0.5:
                return MatrixTable(sheet, index, key)
        # The header "i, j" is no pair of the tasks I and J.
        columns = pair_columns(row) if sum(cell in reader for cell in row) < 2 else None
        if columns and any(_share_known(top[index + 1 :], c, reader) > 0.5 for c in columns):
            # With times, it is another table of tasks.
            is_links = is_named or not _has_task_times(row)
            return PairList(sheet, index + 1, *columns) if is_links else None
    if ArrowChains(replace(sheet, source=top.copy)).fits(links):
        return ArrowChains(sheet)
    return _unlabelled_pairs(sheet, links) or _pairs_in_one_cell(sheet, links)


def named_tasks(sheet: Sheet, is_named: bool) -> Cells:
    """Return the names in the first rows of a list of links, before the tasks are known."""
    top = sheet.top
    for index, row in enumerate(top[:_HEADER_ROWS]):
        if (columns := pair_columns(row)) and not _has_task_times(row):
            cells = [cell_at(below, column) for below in top[index + 1 :] for column in columns]
            break
    else:
        cells = [cell for row in top if is_named and any(map(is_time, row)) for cell in row]
    pieces = (piece.strip() for cell in cells for piece in re.split("[,;]", cell))
    return [piece for piece in pieces if piece == "0" or not (is_none(piece) or is_footer(piece))]


def _later_task(cell: str, before: str | None, place: str, links: LinkSet) -> str:
    """Return the later task of a pair. The number 1.1 may be the task 1.1 or 1.10."""
    ids = [reading[0] for reading in links.reader.readings(cell)[0]]
    if len(ids) > 1:
        ids = [task for task in ids if task != before]
        links.log.note_or_ask(place, cell, ids)
    return ids[0]


def _unlabelled_pairs(sheet: Sheet, links: LinkSet) -> PairList | None:
    """Find two columns of ids, with no header that says which is done first."""
    reader, top = links.reader, sheet.top
    rows = enumerate(top[:_HEADER_ROWS])
    start = next((i for i, row in rows if any(reader.find(clean_id(c)) for c in row[:10])), None)
    if start is None:
        return None
    labels = top[start - 1] if start else []
    columns = [
        column
        for column in range(10)
        if _share_known(top[start:], column, reader) > 0.8
        and heading(cell_at(labels, column)).topic in (*UNKNOWN, *OF_A_TASK)
    ]
    if len(columns) < 2 or _has_task_times(labels):
        return None
    pairs = PairList(sheet, start, columns[-2], columns[-1], has_header=False)
    counts = [sum(bool(cell_at(row, column)) for row in top[start:]) for column in columns]
    if len(columns) > 2 and counts[-1] < counts[1]:
        # Each row holds a task, followed by all the tasks that it is linked with.
        pairs = replace(pairs, first=columns[0], second=columns[1], running=columns[1])
    # A quantity for each task looks like a link from each task, which no line has.
    firsts = [first for *_, first, second in pairs.cells() if not is_none(second)]
    ids = pairs.ids(links)
    is_per_task = len(firsts) == len(set(firsts)) >= len(links.ids)
    is_count = len({second for _, second in ids}) < 2 or any(a == b for a, b in ids)
    return None if is_per_task or is_count else pairs


def _pairs_in_one_cell(sheet: Sheet, links: LinkSet) -> PairList | None:
    """Find a column of cells such as "1;2", or 1.2 where a spreadsheet made that of "1,2"."""

    def halves(row: Cells) -> Cells:
        if len(filled := [cell for cell in row if cell]) != 1:
            return row
        readings, _ = links.reader.readings(filled[0])
        if len(readings) == 1 and len(readings[0]) == 2:
            return list(readings[0])
        # A heading says nothing of the sides. Anything else is left to be refused.
        return filled * 2 if re.search("[0-9]", filled[0]) and not heading(filled[0]).topic else []

    parted = replace(sheet, source=lambda: map(halves, sheet.source()))
    return _unlabelled_pairs(parted, links)


def _share_known(rows: list[Cells], column: int, reader: IdReader) -> float:
    ids = [other for row in rows for other in reader.split(cell_at(row, column))]
    return sum(other in reader for other in ids) / len(ids) if ids else 0


def _has_task_times(labels: Cells) -> bool:
    return any(heading(label).topic is Topic.TIME and heading(label).rank > 1 for label in labels)


def _row(sheet: Sheet, index: int) -> Message:
    if not sheet.name:
        return Message("Row {row}", row=sheet.row_number(index))
    return Message(
        "Row {row} of the sheet {name}", row=sheet.row_number(index), name=quoted(sheet.name)
    )
