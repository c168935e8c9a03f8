"""Recognises the header of a list of links."""

from core.formats.reading.cells.sheet import Cells, Sheet
from core.formats.reading.cells.vocabulary import TOTAL
from core.formats.reading.headers.headings import OF_A_TASK, Topic, heading, normalised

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


def is_headed_as_links(sheet: Sheet) -> bool:
    """Tell whether the sheet says that it lists links, whatever tasks they name."""
    rows = [row for row in sheet.top if any(row)]
    return any(
        pair_columns(row) and sum(map(bool, row)) == 2 and not is_footer(row[0])
        for row in rows[: min(5, len(rows) - 1)]
    )


def is_footer(cell: str) -> bool:
    return cell == "-1" or cell.endswith(":") or TOTAL.found_in(normalised(cell))
