"""Lets a recipe outlive changes to its sheet.

A saved recipe keeps landmarks: the headers, and a text from each row that it names. They show
where its rows and columns have gone.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import takewhile

from core.basics.message import Message, listed
from core.formats.reading.cells.sheet import (
    Cells,
    Sheet,
    cell_at,
    cell_name,
    cell_position,
)
from core.formats.reading.cells.values import are_times, is_time
from core.formats.reading.headers.header import Header, header_at
from core.formats.reading.headers.headings import heading
from core.formats.reading.interface import (
    MAX_ROWS,
    TIMED_ROLES,
    CellRange,
    ImportOptions,
    ReadError,
    Role,
)
from core.formats.reading.log import ReadingLog, column_title, quoted
from core.formats.reading.recipe import range_name

# A column with one of these roles may go without a question.
_OPTIONAL = (Role.EXTRA, Role.IGNORE, Role.MATRIX, Role.READING, Role.TABLE)


def with_landmarks(
    options: ImportOptions, sheet: Sheet, header: Header, others: list[Sheet]
) -> ImportOptions:
    """Add the landmarks. That of a changed cell on one of the `others` is its whole row."""
    cells = [cell_position(name) for name, _ in options.cells_of("")]
    bounded = [each for each in options.ranges if not (each.is_column or each.sheet)]
    numbers = (*options.skip_rows, *options.keep_rows, *(row + 1 for row, _ in cells))
    rows = list(sheet.source()) if numbers or bounded else []
    counts = Counter(cell for row in rows for cell in row)
    marks = {(header.row or 0, c): label for c, label in enumerate(header.labels) if label}
    # The landmark of a range stands in its own column, with the nearest text that is telling.
    named: list[tuple[int, int | None]] = [(number - 1, None) for number in numbers]
    named += ((row, each.left) for each in bounded for row in _edges(each, rows))
    for index, near in named:
        if header.end <= index < len(rows) or 0 <= index < (header.row or 0):
            texts = [
                (is_time(cell), counts[cell] > 1, abs(column - (near or 0)), column, cell)
                for column, cell in enumerate(rows[index])
                if cell
            ]
            for *_, column, cell in sorted(texts)[:1]:
                marks[index, column if near is None else near] = cell
    marks |= {(r, c): cell_at(rows[r], c) for r, c in cells if header.end <= r < len(rows)}
    landmarks = [(cell_name(*place), str(text)) for place, text in marks.items()]
    for other, name, _, lines in _changed_cells(options, others):
        landmarks.append((f"{other}!{name}", lines[cell_position(name)[0]]))
    return replace(options, landmarks=tuple(landmarks))


def _changed_cells(
    options: ImportOptions, sheets: list[Sheet]
) -> Iterator[tuple[str, str, str, Cells]]:
    """Yield the sheet, name and new text of each changed cell, and that sheet's rows as texts."""
    for sheet in sheets:
        cells = options.cells_of(sheet.name)
        texts = ["|".join(row).rstrip("|") for row in sheet.source()] if cells else []
        yield from ((sheet.name, name, text, texts) for name, text in cells)


def _edges(cells: CellRange, rows: list[Cells]) -> tuple[int, int]:
    """Return the rows that mark a range. One of tasks is marked by the filled rows around it."""
    if not _holds_tasks(cells):
        return cells.top, cells.bottom
    filled = [i for i, row in enumerate(rows) if any(row[cells.left : cells.right + 1])]
    above = max((index for index in filled if index < cells.top), default=-1)
    # Tasks may be added right above a table of links.
    above = cells.top if cells.role is Role.LINKS else above
    return above, min((index for index in filled if index > cells.bottom), default=MAX_ROWS)


def _holds_tasks(cells: CellRange) -> bool:
    return not cells.is_heading and cells.role not in (Role.IGNORE, Role.DEMAND)


def relocated(sheet: Sheet, others: list[Sheet], log: ReadingLog) -> ImportOptions:
    """Return the log's options as they apply to this sheet, and ask about what is not found."""
    return _Relocation(sheet, log).options(others) if log.options.landmarks else log.options


class _Relocation:
    def __init__(self, sheet: Sheet, log: ReadingLog) -> None:
        self.sheet, self.log, self.old = sheet, log, log.options
        self.marks = {
            cell_position(name): text for name, text in self.old.landmarks if "!" not in name
        }
        self.header_row = (self.old.header_row or 0) - 1
        self.labels = {c: text for (r, c), text in self.marks.items() if r == self.header_row}
        self.header = self._header()
        wanted = set(self.labels.values())
        if len(wanted.intersection(self.header.labels)) * 3 < len(wanted):
            raise ReadError(Message("The table does not have the headers that the recipe names."))
        self.columns = self._columns()
        self.cells = list(sheet.source()) if len(self.marks) > len(self.labels) else []
        self.rows = self._rows()

    def options(self, others: list[Sheet]) -> ImportOptions:
        old = self.old
        ranges: list[CellRange] = []
        lost: list[CellRange] = []
        is_same = self.labels == {c: text for c, text in enumerate(self.header.labels) if text}
        for each in old.ranges:
            # The columns of a matrix come and go with the tasks, so they are detected again.
            if each.role is not Role.MATRIX or is_same:
                ranges += self._moved(each, lost)
        cells = [
            (cell_name(row, column), text)
            for place, text in ((cell_position(name), text) for name, text in old.cells_of(""))
            if (row := self._row(place[0])) is not None
            and (column := self._column(place[1])) is not None
            and (row < self.header.end or cell_at(self.cells[row], column) == self.marks.get(place))
        ]
        marks = dict(old.landmarks)
        for other, name, text, rows in _changed_cells(old, others):
            row, column = cell_position(name)
            same = [i for i, each in enumerate(rows) if each == marks.get(f"{other}!{name}")]
            for index in [row] if row in same else same[:1]:
                cells.append((f"{other}!{cell_name(index, column)}", text))
        skip, keep = (
            tuple(row + 1 for number in numbers if (row := self._row(number - 1)) is not None)
            for numbers in (old.skip_rows, old.keep_rows)
        )
        new = replace(
            old,
            header_row=0 if self.header.row is None else self.header.row + 1,
            ranges=tuple(ranges),
            cells=tuple(cells),
            skip_rows=skip,
            keep_rows=keep,
            landmarks=(),
        )
        self._ask(new, lost)
        return new

    def _header(self) -> Header:
        top, wanted = self.sheet.top, set(self.labels.values())
        if not wanted or not top:
            return Header(None, [], 0)
        rows = sorted(range(len(top)), key=lambda index: abs(index - self.header_row))
        headers = (header_at(top, index) for index in rows)
        return max(headers, key=lambda each: len(wanted.intersection(each.labels)))

    def _columns(self) -> dict[int, int]:
        """Match the headers. One in the place of another is taken for it, if it says the same."""
        free = {c: text for c, text in enumerate(self.header.labels) if text}
        found: dict[int, int] = {}
        for column, label in self.labels.items():
            if (same := next((c for c in free if free[c] == label), None)) is not None:
                found[column] = same
                del free[same]
        for column, label in self.labels.items():
            place = self._beside(column, found)
            is_free = column not in found and place in free
            if is_free and heading(free[place]).topic is heading(label).topic:
                found[column] = place
                parts = {"old": quoted(label), "new": quoted(free.pop(place))}
                self.log.note(Message("Took the column {new} for the former {old}.", **parts))
        return found

    @staticmethod
    def _beside(place: int, found: dict[int, int]) -> int:
        """Move a row or a column as the nearest one before it has moved."""
        before = max((each for each in found if each < place), default=None)
        return place if before is None else found[before] + place - before

    def _column(self, column: int) -> int | None:
        is_labelled = column in self.labels
        return self.columns.get(column) if is_labelled else self._beside(column, self.columns)

    def _rows(self) -> dict[int, int]:
        found = {} if self.header.row is None else {self.header_row: self.header.row}
        places: dict[str, set[int]] = {text: set() for text in self.marks.values() if text}
        for index, cells in enumerate(self.cells):
            for cell in places.keys() & cells:
                places[cell].add(index)
        for row in sorted({row for row, _ in self.marks} - {self.header_row}):
            texts = [text for (r, _), text in self.marks.items() if r == row and text]
            if texts and (fits := set.intersection(*(places[text] for text in texts))):
                likely = self._beside(row, found)
                found[row] = min(sorted(fits), key=lambda index: abs(index - likely))
        return found

    def _row(self, row: int) -> int | None:
        start, below = self.header.row, row - self.header_row
        if start is not None and 0 < below < self.header.end - start:
            return start + below
        return self.rows.get(row)

    def _moved(self, cells: CellRange, lost: list[CellRange]) -> Iterator[CellRange]:
        if cells.sheet:
            yield cells
            return
        top, bottom = (cells.top, cells.bottom) if cells.is_column else self._span(cells)
        if top is None or bottom is None or top > bottom:
            if cells.role is Role.IGNORE:
                return
            lost.append(cells)
            top = self._beside(cells.top, self.rows)
            bottom = min(top + cells.bottom - cells.top, MAX_ROWS)
        for each in cells.strips():
            left, right = self._column(each.left), self._column(each.right)
            if left is not None and right is not None:
                # A matrix grows to the right as well.
                heads = (
                    self.cells[top]
                    if cells.role is Role.LINKS and right - left > 2 and top < len(self.cells)
                    else []
                )
                right += len(list(takewhile(bool, heads[right + 1 :])))
                yield CellRange(cells.role, top, left, bottom, right)
            elif cells.role in (Role.TABLE, Role.LINKS):
                lost.append(cells)

    def _span(self, cells: CellRange) -> tuple[int | None, int | None]:
        if not _holds_tasks(cells):
            return self._row(cells.top), self._row(cells.bottom)
        marked = {r for r, c in self.marks if c == cells.left or r == self.header_row}
        above = max((row for row in marked if row < cells.top), default=None)
        below = min((row for row in marked if row > cells.bottom), default=None)
        top = -1 if above is None else self._row(above)
        bottom = MAX_ROWS + 1 if below is None or cells.bottom >= MAX_ROWS else self._row(below)
        first = (
            self._row(cells.top) if cells.role is Role.LINKS else None if top is None else top + 1
        )
        return first, None if bottom is None else bottom - 1

    def _ask(self, new: ImportOptions, lost: list[CellRange]) -> None:
        log, labels = self.log, self.header.labels
        added = [c for c, text in enumerate(labels) if text and c not in self.columns.values()]
        strips = [s for each in self.old.ranges for s in each.strips() if not s.sheet]
        roles = {s.left: s.role for s in strips if s.role is not Role.LINKS}
        for column, label in self.labels.items():
            if column not in self.columns and roles.get(column, Role.EXTRA) not in _OPTIONAL:
                place = self._beside(column, self.columns)
                # An answer renames the landmark, so that the next reading finds the column.
                name = cell_name(self.header_row, column)
                choices = [
                    log.choice(
                        Message("It is now column {title}", title=column_title(c, labels[c])),
                        landmarks=(*self.old.landmarks, (name, labels[c])),
                    )
                    for c in sorted(added, key=lambda c: abs(c - place))[:12]
                ]
                rest = [s for s in strips if s.left != column or s.role in (Role.TABLE, Role.LINKS)]
                rest += (each for each in self.old.ranges if each.sheet)
                log.ask(
                    Message("The table no longer has the column {name}.", name=quoted(label)),
                    *choices,
                    log.choice(Message("Read the table without it"), ranges=tuple(rest)),
                )
                return
        # Where the times come from several columns, a new one may belong with them.
        body = self.sheet.top[self.header.end :]
        added = [c for c in added if are_times([cell_at(row, c) for row in body])]
        is_spread = sum(role in TIMED_ROLES for role in roles.values()) > 1
        if lost:
            names = listed(map(range_name, lost))
            cause = Message("The cells {cells} were not found again.", cells=names)
        elif added and is_spread:
            titles = listed(column_title(c, labels[c]) for c in added)
            cause = Message("The table has new columns of numbers: {titles}.", titles=titles)
        else:
            return
        way = "across" if self.sheet.is_turned else "down"
        afresh = ImportOptions(sheet=self.sheet.name or None, links_file=new.links_file, tasks=way)
        log.ask(
            cause,
            log.choice(Message("Read the table as before"), **vars(new)),
            log.choice(Message("Read the table afresh"), **vars(afresh)),
        )
