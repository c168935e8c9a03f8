"""Makes one plain table of the ranges that a recipe points at.

Each range of times, or each range that is a table, is a block of tasks. The first block keeps its
columns, and the others are put below it. `Sheet.origin` leads back to the file's cells.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from core.basics.message import Message
from core.formats.reading.cells.sheet import (
    Block,
    Cells,
    Pointed,
    Sheet,
    cell_at,
    cell_name,
    check_size,
)
from core.formats.reading.cells.values import is_void
from core.formats.reading.headers.header import Header
from core.formats.reading.interface import MAX_ROWS, TIMED_ROLES, CellRange, ReadError, Role
from core.formats.reading.recipe import range_name


@dataclass
class TaskBlock:
    top: int
    bottom: int
    # This maps a column of the table to this block's own column. Other columns are shared.
    columns: dict[int, int]


def arranged(sheet: Sheet, header: Header, ranges: Sequence[CellRange]) -> tuple[Sheet, Header]:
    if not (ranges := [each for each in ranges if not each.sheet]):
        return sheet, header
    rows = list(sheet.source())
    width, start = max(map(len, rows), default=0), header.end
    for each in ranges:
        is_empty = each.role is Role.TABLE and not any(map(any, sheet.part(each).source()))
        if is_empty or each.left >= width or each.top >= len(rows):
            raise ReadError(Message("The cells {cells} are empty.", cells=range_name(each)))
    strips = [s for each in ranges if each.role is not Role.TABLE for s in each.strips(width)]
    headings = {s: _text(sheet, rows, s) for s in strips if s.is_heading}
    demands = [s for s in strips if s.role is Role.DEMAND]
    if any(s.top != s.bottom for s in demands) or len(demands) > len({s.left for s in demands}):
        raise ReadError(Message("Point at one demand in the column of each model."))
    cells = {s.left: (cell_name(s.top, s.left), _text(sheet, rows, s)) for s in demands}
    unread = [
        s for s in strips if s.role is Role.LINKS or (s.role is Role.IGNORE and not s.is_column)
    ]
    unread += (*headings, *(s._replace(left=0, right=width) for s in demands))
    rows = _without(rows, unread, start)
    blanked = set(unread)
    strips = [s for s in strips if s not in blanked and s.role is not Role.DEMAND]
    latest = {s.left: s.role for s in strips}
    strips = [s for s in strips if s.role is latest[s.left]]
    blocks = _blocks([each for each in ranges if each.role is Role.TABLE], strips, rows[start:])
    moved = {own: column for block in blocks[::-1] for column, own in block.columns.items()}
    gone = moved.keys() - moved.values()
    height = max(len(rows) - start, 1)
    check_size(sheet.name, height * len(blocks), width - len(gone))

    def taken(row: Cells, block: TaskBlock) -> Cells:
        columns = range(width if moved else len(row))
        return ["" if c in gone else cell_at(row, block.columns.get(c, c)) for c in columns]

    def origin(index: int, column: int) -> tuple[int, int]:
        number, row = divmod(index - start, height) if index >= start else (0, index - start)
        return start + row, blocks[number].columns.get(column, column)

    table = [taken(row, blocks[0]) for row in rows[:start]]
    titles: dict[Role, dict[int, str]] = {}
    merged: list[Block] = []
    for block in blocks:
        shift, own = len(table) - start, _rows_of(block, blocks, rows, start)
        table += (taken(rows[i], block) if i in own else [] for i in range(start, len(rows)))
        for role, index, text in _headings_of(block, blocks, headings, own):
            titles.setdefault(role, {})[index + shift] = text
        merged += (
            (top + shift, column, min(bottom, block.bottom) + shift, column + right - left)
            for top, left, bottom, right in sheet.merged()
            if top in own and block.columns.get(column := moved.get(left, left), left) == left
        )
    roles = {moved.get(s.left, s.left): s.role for s in strips} | dict.fromkeys(gone, Role.IGNORE)
    pointed = Pointed(roles, titles, cells, len(blocks) > 1)
    sheet = replace(sheet, source=table.copy, merged=merged.copy, origin=origin, pointed=pointed)
    links = (s for s in unread if s.role is Role.LINKS and s.top < start)
    gone |= {column for s in links for column in range(s.left, min(s.right + 1, width))}
    labels = ["" if column in gone else label for column, label in enumerate(header.labels)]
    return sheet, replace(header, labels=labels)


def _text(sheet: Sheet, rows: list[Cells], cell: CellRange) -> str:
    merged = sheet.merged_into.get(cell.top, {}).get(cell.left)
    return merged.text if merged else cell_at(rows[cell.top], cell.left)


def _without(rows: list[Cells], ranges: Iterable[CellRange], start: int) -> list[Cells]:
    rows = rows.copy()
    for each in ranges:
        for index in range(max(each.top, start), min(each.bottom + 1, len(rows))):
            cells = enumerate(rows[index])
            rows[index] = ["" if each.left <= c <= each.right else cell for c, cell in cells]
    return rows


def _blocks(tables: list[CellRange], strips: list[CellRange], rows: list[Cells]) -> list[TaskBlock]:
    timed = [s for s in strips if s.role in TIMED_ROLES]
    if tables:
        first, blocks = tables[0], []
        for table in tables:
            columns = range(table.left, min(table.right + 1, max(map(len, rows), default=0)))
            top, bottom = _span(s for s in timed if s.meets(table))
            own = {first.left + c - table.left: c for c in columns}
            blocks.append(TaskBlock(max(top, table.top), min(bottom, table.bottom), own))
        return blocks
    times: list[CellRange] = []
    for strip in sorted((s for s in strips if s.role is Role.TIME), key=lambda s: (s.left, s.top)):
        if times and times[-1].meets(strip):
            strip = strip._replace(top=times[-1].top, bottom=max(times.pop().bottom, strip.bottom))
        times.append(strip)
    if len(times) < 2:
        return [TaskBlock(*_span(times or timed), {})]
    # The columns around the times repeat with them, and those further left are shared.
    lefts = sorted({s.left for s in times})
    size = min((b - a for a, b in pairwise(lefts)), default=0)
    edge = min((c for row in rows for c, cell in enumerate(row) if cell), default=0)
    edge = max(edge, lefts[0] - size + 1)
    # Bands of blocks that stand side by side are read from left to right, and then downwards.
    bands = {s: min(o.top for o in times if o.top <= s.bottom and s.top <= o.bottom) for s in times}
    times.sort(key=bands.__getitem__)
    blocks = [
        TaskBlock(s.top, s.bottom, {c: c + s.left - lefts[0] for c in range(edge, edge + size)})
        for s in times
    ]
    for role in Role:
        others = sorted({s.left for s in strips if s.role is role})
        is_for_each = len(others) == len(lefts) > 1 and role not in (Role.IGNORE, Role.EXTRA)
        if is_for_each and others[1] > lefts[0] and others[0] < lefts[1]:
            for block, time in zip(blocks, times, strict=True):
                mine = others[lefts.index(time.left)]
                usual = block.columns.get(others[0], others[0])
                block.columns = {c: usual if o == mine else o for c, o in block.columns.items()}
                block.columns[others[0]] = mine
    return blocks


def _span(ranges: Iterable[CellRange]) -> tuple[int, int]:
    rows = [row for each in ranges for row in (each.top, each.bottom)]
    return min(rows, default=0), max(rows, default=MAX_ROWS)


def _rows_of(block: TaskBlock, blocks: list[TaskBlock], rows: list[Cells], start: int) -> set[int]:
    """Return the block's rows. One that fills only shared columns goes to the first block."""

    def is_used(index: int, block: TaskBlock) -> bool:
        cells = [cell_at(rows[index], column) for column in sorted(block.columns.values())]
        filled = [cell for cell in cells if not is_void(cell)]
        # A form's unused rows hold only their printed number.
        is_number = (
            len(cells) > 1 and filled == [next(filter(None, cells), "")] and filled[0].isdecimal()
        )
        return block.top <= index <= block.bottom and bool(filled) and not is_number

    indices = range(max(block.top, start), min(block.bottom + 1, len(rows)))
    takes_rest = not block.columns or (block is blocks[0] and len(block.columns) == 1)
    return {
        index
        for index in indices
        if is_used(index, block) or (takes_rest and not any(is_used(index, b) for b in blocks))
    }


def _headings_of(
    block: TaskBlock, blocks: list[TaskBlock], headings: dict[CellRange, str], own: set[int]
) -> Iterator[tuple[Role, int, str]]:
    """Yield for each of the block's rows the nearest heading above it, of each role."""
    columns = {column for each in blocks for column in each.columns.values()}
    for role in dict.fromkeys(cell.role for cell in headings):
        cells = sorted(
            cell
            for cell in headings
            if cell.role is role
            and (cell.left in block.columns.values() or cell.left not in columns)
        )
        for index in own if cells else ():
            above = [cell for cell in cells if cell.top <= index]
            yield role, index, headings[above[-1]] if above else ""
