"""Divides the work by the values of an extra column, as a yamazumi board does."""

from dataclasses import dataclass
from decimal import Decimal

from core.basics.times import rounded
from core.model.line import Line
from core.rules.kinds import kind_of


@dataclass(frozen=True)
class Category:
    # The value as it is first written. It is empty for the tasks that have none.
    value: str
    tasks: tuple[str, ...]
    time: Decimal
    # Its part of all the work, from 0 to 1.
    share: float


def categories(line: Line, extra: int) -> tuple[Category, ...]:
    """Group the tasks by this extra column. The largest group is first, and the empty one last."""
    rows: dict[str, list[int]] = {}
    for row, task in enumerate(line.tasks):
        rows.setdefault(kind_of(task, extra), []).append(row)
    times = (
        [rounded(line.exact_time_of(task.id) * task.rate) for task in line.tasks]
        if line.has_take_rates
        else line.times
    )
    found, total = [], sum(times)
    for kind, group in rows.items():
        time = sum((times[row] for row in group), Decimal(0))
        ids, value = tuple(line.tasks[row].id for row in group), line.tasks[group[0]].cell(extra)
        found.append(
            Category(kind and value.strip(), ids, time, float(time / total) if total else 0.0)
        )
    return tuple(sorted(found, key=lambda each: (not each.value, -each.time)))
