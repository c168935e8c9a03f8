"""Finds tables that stand side by side under like headers."""

from itertools import pairwise

from core.formats.reading.cells.sheet import Cells, Sheet, cell_at, cell_position
from core.formats.reading.cells.values import are_times, are_wordy
from core.formats.reading.headers.header import Header, find_header
from core.formats.reading.headers.headings import Topic, heading, names_stations
from core.formats.reading.interface import MAX_ROWS, CellRange, ImportOptions, Role

_WIDEST = 30


def as_one_table(sheet: Sheet, options: ImportOptions) -> Sheet | None:
    """Stack tables with the same headers, if the options count rows and columns in that stack.

    They do unless a recipe says otherwise, or one of their cells lies outside the stack.
    """
    cells = options.cells_of("")
    rows = options.skip_rows or options.keep_rows or options.header_row == 0
    counts = cells or rows or options.columns or options.add_times
    if options.tasks != "stacked" and (options.tasks or options.ranges or not counts):
        return None
    header = find_header(sheet.top)
    labels = list(filter(None, header.labels))
    lefts = [column for column, label in enumerate(header.labels) if label in labels[:1]]
    size = len(labels) // max(len(lefts), 1)
    is_table = size > 1 and Topic.TIME in header.topics and len(header.topics) > 1
    if len(lefts) < 2 or not is_table or labels != labels[:size] * len(lefts):
        return None
    is_inside = all(cell_position(name)[1] < lefts[1] - lefts[0] for name, _ in cells)
    return sheet.stacked(header.end, lefts) if is_inside else None


def repeated_tables(sheet: Sheet, header: Header) -> tuple[CellRange, ...]:
    """Return each table, and its heading. That stands above it, or heads its names."""
    labels, rows = header.labels, sheet.top[header.end :]
    columns = [column for column, label in enumerate(labels) if label]

    def cells(column: int) -> Cells:
        return [cell_at(row, column) for row in rows]

    def heads_names(column: int) -> bool:
        return heading(labels[column]).topic in (None, Topic.STATION) and are_wordy(cells(column))

    for size in range(2, min(len(columns) // 2, _WIDEST) + 1):
        groups = [columns[n : n + size] for n in range(0, len(columns) - size + 1, size)]
        places = list(zip(*groups, strict=True))
        differing = [place for place in places if len({labels[c] for c in place}) > 1]
        is_table = any(are_times(cells(c)) for c in groups[0]) and (
            any(are_wordy(cells(c)) for c in groups[0])
            or (Topic.TIME in header.topics and len(header.topics) > 1)
        )
        is_alike = len({tuple(c - group[0] for c in group) for group in groups}) == 1
        if (
            is_table
            and is_alike
            and len(differing) < 2
            and all(map(heads_names, sum(differing, ())))
        ):
            break
    else:
        return ()
    # A column without a header may lead each table.
    lead = int(groups[0][0] > 0 and any(cells(groups[0][0] - 1)))
    lead *= groups[1][0] - 1 > groups[0][-1]
    width = min(b[0] - a[0] for a, b in pairwise(groups))
    spans = [range(group[0] - lead, group[0] - lead + width) for group in groups]
    ranges = [CellRange(Role.TABLE, 0, span[0], MAX_ROWS, span[-1]) for span in spans]
    row, heads = header.row or 0, list(sum(differing, ()))
    if heads:
        ranges.append(CellRange.column(Role.NAME, heads[0]))
    else:
        row, heads = _headings_above(sheet.top[:row], spans)
    texts = [cell_at(sheet.top[row], column) for column in heads]
    role = Role.CURRENT_STATION if names_stations(texts) else Role.SECTION
    return (*ranges, *(CellRange(role, row, column, row, column) for column in heads))


def _headings_above(rows: list[Cells], spans: list[range]) -> tuple[int, list[int]]:
    """Find a row with one cell over each table: one that names stations, or else the nearest."""
    found: list[tuple[bool, bool, int, list[int]]] = [(False, False, 0, [])]
    for index, row in enumerate(rows):
        filled = [[c for c in span if cell_at(row, c)] for span in spans]
        heads = [columns[0] for columns in filled] if {*map(len, filled)} == {1} else []
        are_stations = bool(heads) and names_stations([row[c] for c in heads])
        found.append((are_stations, any(row), index, heads))
    return max(found)[2:]
