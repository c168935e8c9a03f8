"""Collects the rows below a header, and names their columns."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, pairwise

from core.basics.limits import MAX_TASKS
from core.basics.lists import clean_id
from core.basics.message import Joined, Message, Sentence, listed, message_of
from core.basics.options import Options
from core.basics.text import fold
from core.basics.times import unit_named
from core.formats.own_header import options_in
from core.formats.reading.cells.sheet import TOP_ROWS, Cells, Sheet, cell_at, column_name, too_large
from core.formats.reading.cells.values import date_in, is_time
from core.formats.reading.cells.vocabulary import Words
from core.formats.reading.headers.header import BALANCE_KEY, Header, is_keys
from core.formats.reading.headers.headings import Heading, Topic, heading, normalised, unit_in
from core.formats.reading.headers.link_headers import pair_columns
from core.formats.reading.interface import MAX_ROWS, CellRange, ReadError, Role
from core.formats.reading.log import column_title, quoted

# This is a row that is not blank, and its place in the sheet, from 0.
SheetRow = tuple[int, Cells]

# Subtotals and headings come on top of the tasks.
_MOST_ROWS = MAX_TASKS * 3 // 2


@dataclass(frozen=True)
class Body:
    sheet: Sheet
    header: Header
    rows: list[SheetRow]
    # These cells below the tasks hold a list or a matrix of links.
    links: CellRange | None = None
    # This row heads a table of something else.
    other_row: int | None = None

    @classmethod
    def below(cls, header: Header, sheet: Sheet) -> "Body":
        rows: list[SheetRow] = []
        for index, row in islice(enumerate(sheet.source()), header.end, None):
            if not (filled := sum(map(bool, row))):
                continue
            is_pairs = rows and filled == 2 and _heads_links(row, header)
            if is_pairs or (len(rows) > 2 and index > rows[-2][0] + 2 and _heads_matrix(row, rows)):
                return cls(sheet, header, rows, CellRange(Role.LINKS, index, 0, MAX_ROWS, MAX_ROWS))
            if rows and index > rows[-1][0] + 1 and _heads_another_table(row, header):
                return cls(sheet, header, rows, other_row=index)
            # A heading, or one more link of the task above, takes no part in merged cells.
            is_merged = filled > 1 and index in sheet.merged_into
            rows.append((index, sheet.unmerged(index, row, header.end) if is_merged else row))
            if len(rows) > _MOST_ROWS:
                raise too_large(
                    Message("The table is too large: it has over {count:,} rows.", count=_MOST_ROWS)
                )
        return cls(sheet, header, rows)

    @cached_property
    def width(self) -> int:
        return max(map(len, [self.header.labels, *(row for _, row in self.rows)]))

    @cached_property
    def likely_tasks(self) -> list[Cells]:
        """Return the rows with a number, which leaves out most titles and remarks."""
        rows = [row for _, row in self.rows]
        return [row for row in rows if any(is_time(c) or date_in(c) for c in row)] or rows

    @cached_property
    def filled_columns(self) -> set[int]:
        return {column for _, row in self.rows for column, cell in enumerate(row) if cell}

    @cached_property
    def is_export(self) -> bool:
        is_balance = self.label(0) == BALANCE_KEY
        return is_keys(self.header.labels) and (self.sheet.is_like_export or is_balance)

    @cached_property
    def exported_options(self) -> dict[str, Options]:
        """Return the label in which an export carries its line's options, if it has one."""
        try:
            return {label: found for label in self.header.labels if (found := options_in(label))}
        except ValueError as error:
            raise ReadError(Sentence(message_of(error))) from None

    @cached_property
    def titles(self) -> list[SheetRow]:
        """Return the rows above the header."""
        rows = enumerate(self.sheet.top[: self.header.row or 0])
        return [(index, row) for index, row in rows if any(row)]

    @cached_property
    def title_figures(self) -> list[tuple[str, str]]:
        """Pair each text above the header with the next: "Total: 7.83", in one cell or two."""
        rows = (
            (p.strip() for cell in row[:40] for p in cell.split(":", 1)) for _, row in self.titles
        )
        return [pair for pieces in rows for pair in pairwise(filter(None, pieces))]

    @cached_property
    def names(self) -> Cells:
        """Return a short name for each column that no other has, such as a model's."""
        columns = range(self.width)
        above = self.titles[-1][1] if self.titles else []
        names = [self.header.names.get(c) or _without_unit(self.label(c)) for c in columns]
        for others in (self.header.labels, above, []):
            counts = Counter(names)
            names = [
                name if name and counts[name] == 1 else cell_at(others, c)
                for c, name in enumerate(names)
            ]
        return [clean_id(name) or f"Column {column_name(c)}" for c, name in enumerate(names)]

    def column_named(self, name: str) -> int | None:
        """Find a column by its whole header, its short name, or words that no other header has."""
        wanted, words = clean_id(name), normalised(name)
        for fits in (
            lambda c: wanted == clean_id(self.label(c)),
            lambda c: fold(wanted) in (fold(self.names[c]), fold(self.label(c))),
            lambda c: words and f" {words} " in f" {self.words(c)} ",
        ):
            if len(found := list(filter(fits, range(self.width)))) == 1:
                return found[0]
        return None

    def title(self, column: int) -> str:
        return column_title(column, self.label(column))

    def no_column(self, name: str) -> ReadError:
        columns = listed(map(quoted, filter(None, self.header.labels)), 20)
        cause = Message("The table has no column {name}.", name=quoted(name))
        known = [Message("Its columns are {columns}.", columns=columns)] if columns else []
        return ReadError(Joined((cause, *known)))

    def label(self, column: int) -> str:
        return cell_at(self.header.labels, column)

    def words(self, column: int) -> str:
        return normalised(self.label(column))

    def says(self, column: int, *known: Words) -> bool:
        """Tell whether the column's header has any of these words."""
        return any(each.found_in(self.words(column)) for each in known)

    def heading(self, column: int) -> Heading:
        return heading(self.label(column))

    def is_minimum(self, column: int) -> bool:
        """Tell whether "Min" in this header is the least reading, as "Max" in another shows."""
        before, word, after = f" {self.words(column)} ".partition(" min ")
        other = re.compile(f"{re.escape(before)} ma(?:x|ks|ssim)[a-z]* {re.escape(after)}")
        return bool(word) and any(other.fullmatch(f" {self.words(c)} ") for c in range(self.width))

    def has_minutes_before(self, column: int) -> bool:
        """Tell whether a stopwatch reading takes two cells, with its seconds in this column."""
        if column < 1 or self.is_export or self.heading(column - 1).topic is not Topic.TIME:
            return False
        labels = [self.words(column - 1), self.words(column)]
        rests = [[word for word in label.split() if not unit_named(word)] for label in labels]
        if list(map(unit_in, labels)) != ["min", "s"] or rests[0] != rests[1]:
            return False
        pairs = list(zip(self.sample(column - 1), self.sample(column), strict=True))
        fit = [
            bool(re.fullmatch(r"[0-9]{0,3} (?:[0-5]?[0-9](?:[.,][0-9]+)?)?", f"{minutes} {rest}"))
            for minutes, rest in pairs
        ]
        # The last row may hold the totals.
        return len(fit) > 1 and all(fit[:-1]) and any(minutes for minutes, _ in pairs)

    def cells(self, column: int) -> Cells:
        return [cell_at(row, column) for row in self.likely_tasks]

    def sample(self, column: int) -> Cells:
        return [cell_at(row, column) for row in self.likely_tasks[:TOP_ROWS]]


def _without_unit(label: str) -> str:
    start, _, end = label.rpartition(" (")
    return start if unit_in(end) and start else label


def _heads_another_table(row: Cells, header: Header) -> bool:
    """Tell whether the row heads a table of something else, as "Station, Tasks, Load" does."""
    if header.row is None or any(map(is_time, row)):
        return False
    topics = Header(0, row, 1).topics
    return len(topics) > 1 and Topic.STATION in topics - header.topics


def _heads_matrix(row: Cells, above: list[SheetRow]) -> bool:
    """Tell whether the row repeats the ids above it, after a label or an empty corner."""
    cells = [cell for cell in row if cell]
    if len(cells) < max(3, 0.7 * len(above)):
        return False
    for column in range(4):
        ids = [cell for _, other in above if (cell := cell_at(other, column))]
        labels = cells if cells[0] in ids or is_time(cells[0]) else cells[1:]
        has_corner = labels is not cells or not cell_at(row, column)
        if has_corner and len(labels) > 2 and labels[:8] == ids[: min(8, len(labels))]:
            return True
    return False


def _heads_links(row: Cells, header: Header) -> bool:
    are_words = not any(is_time(cell) or len(cell) == 1 for cell in row)
    return are_words and row != header.labels and pair_columns(row) is not None
