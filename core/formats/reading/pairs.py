"""The header of a list of links."""

from core.formats.reading.headings import Kind, heading
from core.formats.reading.sheet import Cells

_TASK = (Kind.ID, Kind.TASK, Kind.NAME)
_FIRST = (Kind.FROM, Kind.PREDECESSORS)
_SECOND = (Kind.TO, Kind.SUCCESSORS)


def pair_columns(labels: Cells) -> tuple[int, int] | None:
    """The column of the task that is done first, and that of the task done after it."""
    kinds = [heading(label).kind for label in labels[:40]]

    def find(wanted: tuple[Kind, ...]) -> int | None:
        return next((kinds.index(kind) for kind in wanted if kind in kinds), None)

    task, first, second = find(_TASK), find(_FIRST), find(_SECOND)
    if task is not None and (first is None) != (second is None):
        # "Task, After": the task comes after the other. "Task, Before": it comes before it.
        side = second if first is None else first
        assert side is not None
        leads = kinds[side] is Kind.PREDECESSORS or heading(labels[side]).lists_earlier
        return (side, task) if leads else (task, side)
    if first is None or second is None:
        return None
    if task is not None and kinds[first] is Kind.PREDECESSORS and kinds[task] is not Kind.ID:
        return first, task
    return first, second
