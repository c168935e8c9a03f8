"""How the work divides over the values of an extra column, as on a yamazumi board."""

from dataclasses import dataclass
from decimal import Decimal

from core.model.line import Line
from core.rules.kinds import kind_of


@dataclass(frozen=True)
class Category:
    # As it is first written; empty for the tasks that have none.
    value: str
    tasks: tuple[str, ...]
    time: Decimal
    # Of all the work, from 0 to 1.
    share: float


def categories(line: Line, extra: int) -> tuple[Category, ...]:
    """For the extra column at this place: the largest first, and tasks without a value last."""
    rows: dict[str, list[int]] = {}
    for row, task in enumerate(line.tasks):
        rows.setdefault(kind_of(task, extra), []).append(row)
    found, total = [], sum(line.times)
    for kind, group in rows.items():
        time = sum((line.times[row] for row in group), Decimal(0))
        ids, value = tuple(line.tasks[row].id for row in group), line.tasks[group[0]].cell(extra)
        found.append(
            Category(kind and value.strip(), ids, time, float(time / total) if total else 0.0)
        )
    return tuple(sorted(found, key=lambda each: (not each.value, -each.time)))
