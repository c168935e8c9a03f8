"""Recognises the header of a list of links."""

from core.basics.lists import is_none
from core.formats.reading.cells.sheet import Cells, Sheet, cell_at
from core.formats.reading.cells.vocabulary import TOTAL
from core.formats.reading.headers.header import Header
from core.formats.reading.headers.headings import OF_A_TASK, Topic, heading, normalised
from core.formats.reading.interface import MAX_ROWS, CellRange, Role

_FIRST = (Topic.FROM, Topic.PREDECESSORS)
_SECOND = (Topic.TO, Topic.SUCCESSORS)


def pair_columns(labels: Cells) -> tuple[int, int] | None:
    """Return the column of the task that is done first, and that of the task done after it."""
    topics = [heading(label).topic for label in labels[:40]]

    def find(wanted: tuple[Topic, ...]) -> int | None:
        return next((topics.index(topic) for topic in wanted if topic in topics), None)

    task, first, second = find(OF_A_TASK), find(_FIRST), find(_SECOND)
    if task is not None and (first is None) != (second is None):
        # Under "Task, After" the task comes after the other, and under "Task, Before" before it.
        side = second if first is None else first
        assert side is not None
        leads = topics[side] is Topic.PREDECESSORS or heading(labels[side]).lists_earlier
        return (side, task) if leads else (task, side)
    if first is None or second is None:
        return None
    if task is not None and topics[first] is Topic.PREDECESSORS and topics[task] is not Topic.ID:
        return first, task
    return first, second


def pairs_beside(sheet: Sheet, header: Header) -> CellRange | None:
    """Find a list of links in the last two columns, whose rows are not those of the tasks."""
    labels = header.labels
    filled = [column for column, label in enumerate(labels) if label]
    if len(filled) < 4 or not (columns := pair_columns(labels[filled[-2] :])):
        return None
    start, rows = filled[-2], sheet.top[header.end :]
    first, second = start + columns[0], start + columns[1]
    pairs = [pair for row in rows if any(pair := (cell_at(row, first), cell_at(row, second)))]
    left = {cell for row in rows for cell in row[:start]}
    are_tasks = sum(a in left or b in left for a, b in pairs) * 2 > len(pairs)
    is_apart = filled[-3] < start - 1
    # A task's own predecessors and successors leave a cell empty at each end of the line.
    are_whole = not any(is_none(cell) for pair in pairs for cell in pair)
    is_list = is_apart or (are_whole and heading(labels[first]).topic is Topic.FROM)
    cells = CellRange(Role.LINKS, header.row or 0, start, MAX_ROWS, max(map(len, sheet.top)) - 1)
    return cells if are_tasks and is_list else None


def is_headed_as_links(sheet: Sheet) -> bool:
    """Tell whether the sheet says that it lists links, whatever tasks they name."""
    rows = [row for row in sheet.top if any(row)]
    return any(
        pair_columns(row) and sum(map(bool, row)) == 2 and not is_footer(row[0])
        for row in rows[: min(5, len(rows) - 1)]
    )


def is_footer(cell: str) -> bool:
    return cell == "-1" or cell.endswith(":") or TOTAL.found_in(normalised(cell))
