"""Finds a table's header below whatever titles stand above it."""

import re
from dataclasses import dataclass, field
from itertools import groupby, pairwise, zip_longest

from core.basics.text import fold, text_width
from core.formats.reading.cells.sheet import TOP_ROWS, Cells, cell_at
from core.formats.reading.cells.values import are_times, is_time, shape, whole_numbers
from core.formats.reading.cells.vocabulary import READING, TIME
from core.formats.reading.headers.headings import (
    Topic,
    clock_in,
    heading,
    normalised,
    topics_in,
    unit_in,
)

LINK_TOPICS = frozenset({Topic.PREDECESSORS, Topic.SUCCESSORS})
# This is the first column of an exported balance.
BALANCE_KEY = "proposed_station"
_MOST_LABELS = 80


@dataclass(frozen=True)
class Header:
    # The row counts from 0, and is None if there is no header.
    row: int | None
    labels: Cells
    # This is the first row below the header, which may take two rows.
    end: int
    # This maps a column to its own word under a spanning header: "Pro" under "Time".
    names: dict[int, str] = field(default_factory=dict)

    @property
    def topics(self) -> set[Topic]:
        return topics_in(label for label in self.labels[:_MOST_LABELS] if len(label) > 1)

    def differences(self, row: Cells) -> list[int] | None:
        """Tell where a repeat of the header has other words, such as the next block's station.

        Return None if the row is no repeat.
        """
        pairs = list(zip_longest(self.labels, row, fillvalue=""))
        others = [c for c, (label, cell) in enumerate(pairs) if fold(label) != fold(cell)]
        same = [label for c, label in enumerate(self.labels) if label and c not in others]
        texts = (text for c in others for text in pairs[c])
        if len(same) < len(others) or Topic.TIME not in topics_in(same):
            return None
        return others if all(t and not is_time(t) and not heading(t).topic for t in texts) else None


NO_HEADER = Header(None, [], 0)


def header_at(rows: list[Cells], index: int) -> Header:
    """Read the header in this row, with the next row if that holds its units or second half."""
    upper, lower = rows[index], rows[index + 1] if index + 1 < len(rows) else []
    if is_keys(upper):
        # Evenline's workbook says the same in people's words below its keys.
        if upper[0] == BALANCE_KEY and any(lower[:1]) and not is_time(lower[0]):
            labels = [key or word for key, word in zip_longest(upper, lower, fillvalue="")]
            return Header(index, labels, index + 2)
        if unit_in(upper[2]) or any(lower[:2]):
            return Header(index, upper, index + 1)
    filled = [cell for cell in lower if cell]
    first = next((column for column, cell in enumerate(upper) if cell), 0)
    is_numbering = not cell_at(lower, first) and _counts_up(filled) and len(filled) > 1
    known = [cell for cell in filled[:_MOST_LABELS] if _is_label(cell)]
    is_half = len(known) * 2 > len(filled) and not any(map(is_time, filled))
    if not (is_numbering or is_half or _divides_a_column(upper, lower)):
        return Header(index, upper, index + 1)
    labels, names, group = [], {}, ""
    for column in range(max(len(upper), len(lower))):
        above, below = cell_at(upper, column), cell_at(lower, column)
        if above or not below:
            # A merged cell has its text in its first column only.
            spans = below and heading(above).topic in {Topic.TIME, Topic.MODEL, *LINK_TOPICS}
            group = above if spans else ""
        is_matrix = below and is_numbering and len(filled) > 4
        labels.append(below if is_matrix else f"{above or group} {below}".strip())
        if group and not (_is_label(below) and unit_in(below)):
            names[column] = below
    return Header(index, labels, index + 2, names)


def is_keys(row: Cells) -> bool:
    """Tell whether the row begins as the headers of Evenline's exports do."""
    keys = [label.partition(" (")[0] for label in row[:5] if label != BALANCE_KEY]
    return keys[:4] == ["id", "name", "time", "predecessors"]


def reading_columns(labels: Cells, is_named: bool) -> list[int]:
    """Return three or more columns whose headers count from 1, as "Obs 1, Obs 2, Obs 3" do.

    With `is_named`, the headers must also have a word for a stopwatch reading.
    """
    texts = [normalised(label) for label in labels[:_MOST_LABELS]]
    # A header that spans the readings stands over the first alone.
    texts = [re.sub(r"^.+ (?=1$)", "", a) if b == "2" else a for a, b in pairwise([*texts, ""])]
    for _, run in groupby(range(len(texts)), lambda c: re.sub("[0-9]+", "#", texts[c], count=1)):
        columns = list(run)
        counts = [re.findall("[0-9]+", texts[c])[:1] for c in columns]
        if len(columns) > 2 and counts == [[str(n + 1)] for n in range(len(columns))]:
            label = normalised(labels[columns[0]])
            if not is_named or READING.found_in(TIME.removed_from(label) or label):
                return columns
    return []


def _divides_a_column(upper: Cells, lower: Cells) -> bool:
    """Tell whether the lower row is like "Basic, Comfort, Pro" under one spanning "Time"."""
    columns = [column for column, cell in enumerate(lower) if cell]
    heads = [c for c in columns if cell_at(upper, c)]
    starts = [
        c for c in heads if heading(upper[c]).topic in (Topic.TIME, Topic.MODEL, Topic.STATION)
    ]
    are_runs = all(c in heads or c - 1 in columns for c in columns[:_MOST_LABELS])
    is_spread = bool(starts) and len(heads) < len(columns) and are_runs
    return is_spread and columns[0] > 0 and not any(is_time(lower[c]) for c in columns)


def find_header(rows: list[Cells]) -> Header:
    best, best_score = NO_HEADER, 0.0
    for index, row in enumerate(rows):
        if row[:1] == [BALANCE_KEY] and is_keys(row):
            return header_at(rows, index)
        # Ids such as 12 are quickly ruled out.
        if any(row) and not is_time(next(filter(None, row))):
            header = header_at(rows, index)
            score = _score(header, rows)
            if (
                score > best_score
                and header.labels != best.labels
                and not best.differences(header.labels)
            ):
                best, best_score = header, score
    return best if best_score else _unknown_header(rows)


def lies_on_its_side(rows: list[Cells]) -> bool:
    """Tell whether each task is a column, as textbooks print small lines."""
    filled = [cells for row in rows if len(cells := [cell for cell in row if cell]) > 1]
    # The rows of a matrix begin with the ids that the first row lists.
    filled[1:] = [cells for cells in filled[1:] if cells[0] not in filled[0][1:]]
    if len(filled) > 8 or len(rows) == TOP_ROWS:
        return False
    topics = [heading(cells[0]).topic if len(cells[0]) > 1 else None for cells in filled]
    has_times = any(
        topic is Topic.TIME and len(cells) > 2 and are_times(cells[1:])
        for topic, cells in zip(topics, filled, strict=True)
    )
    has_header = any(
        heading(c).topic is Topic.TIME and text_width(c) > 3 for row in filled for c in row[1:9]
    )
    return has_times and not has_header and bool({Topic.ID, Topic.TASK, Topic.NAME} & set(topics))


def _score(header: Header, rows: list[Cells]) -> float:
    numbers = [label for label in header.labels if is_time(label)]
    topics = header.topics if numbers else topics_in(header.labels[:_MOST_LABELS])
    below = [row for row in rows[header.end : header.end + 20] if any(row)][:8]
    times = [
        sum(is_time(cell_at(row, column)) for row in below)
        for column, label in enumerate(header.labels[:_MOST_LABELS])
        if heading(label).topic is Topic.TIME
    ]
    timed = max(times, default=0)
    if numbers and not (len(numbers) > 2 and _counts_up(numbers)):
        if len(topics) < 2 or timed * 2 <= len(below):
            return 0
    elif len(topics) < (1 if numbers else 2) or not header.topics:
        return 0
    has_links = bool(topics & LINK_TOPICS)
    two_rows = header.end - (header.row or 0) - 1
    return min(len(topics), 4) + has_links + 3 * bool(timed) + timed / 8 - two_rows / 100


def _unknown_header(rows: list[Cells]) -> Header:
    """Find a row of words, in any language, right above the first rows of numbers."""
    filled = [(index, row) for index, row in enumerate(rows) if any(row)]
    timed = [row for _, row in filled if any(map(is_time, row))]
    usual = sorted(sum(map(bool, row)) for row in timed)[len(timed) // 2] if timed else 0
    like_tasks, is_apart = 0, True
    for (index, row), (_, below) in pairwise(filled):
        labels = [cell for cell in row if cell]
        if any(map(is_time, row)):
            like_tasks += len(labels) >= usual
            is_apart = not (like_tasks and any(rows[index + 1]))
        elif like_tasks > 2 or not is_apart:
            # Only a few figures, set off by an empty row, may stand above a header.
            break
        elif len(labels) + _has_corner(row, below) >= usual and any(map(is_time, below)):
            first = row.index(labels[0])
            is_task = "w" not in shape(row[first]) == shape(cell_at(below, first))
            if not is_task:
                return Header(index, row, index + 1)
    return NO_HEADER


def _has_corner(row: Cells, below: Cells) -> bool:
    """Tell whether a row of several labels leaves the cell above the tasks' names empty."""
    first = next(column for column, cell in enumerate(below) if cell)
    return not cell_at(row, first) and sum(map(bool, row)) > 1 and not is_time(below[first])


def _is_label(cell: str) -> bool:
    if text_width(cell) == 1:
        return cell == "s"
    return bool(heading(cell).topic or clock_in(cell) or (len(cell) < 14 and unit_in(cell)))


def _counts_up(cells: Cells) -> bool:
    """Tell whether the cells are like 1, 2, 3 or 10, 20, 30 or A, B, C."""
    if all(len(cell) == 1 and cell.isalpha() for cell in cells):
        return cells == sorted(set(cells))
    cells = whole_numbers(cells)
    if not all(cell.isdecimal() and len(cell) < 10 for cell in cells):
        return False
    return list(map(int, cells)) == sorted(set(map(int, cells)))
