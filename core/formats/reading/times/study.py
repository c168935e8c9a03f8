"""Works out a stopwatch study: the times, their deviations, and the readings that lie far out."""

from collections.abc import Iterator
from decimal import Decimal
from statistics import mean, median, stdev

from core.basics.lists import is_none
from core.basics.message import Message, Plural, brief, listed
from core.basics.numbers import number_in
from core.basics.times import format_time, rounded
from core.formats.reading.cells.sheet import Cells, cell_at
from core.formats.reading.cells.values import amount_in, time_and_unit
from core.formats.reading.headers.headings import study_factor
from core.formats.reading.interface import Role
from core.formats.reading.log import ReadingLog
from core.formats.reading.table_map import TableMap

DEVIATION = "deviation"
# A reading is far out if it is this many median deviations from the median, and also this share.
_FAR, _FAR_SHARE = 5, Decimal("0.3")


def studied_times(table: TableMap, readings: list[Cells], log: ReadingLog) -> Cells:
    """Return mean × rating × (1 + allowance) for each task, or else the cell that is wrong."""
    log.note(Message("Each time is the mean of the readings × rating × (1 + allowance)."))
    factors = [_factors(table, role, log) for role in (Role.RATING, Role.ALLOWANCE)]
    times = []
    for *cells, rating, allowance in zip(*readings, *factors, strict=True):
        cells = [cell for cell in cells if not is_none(cell)]
        amounts = [amount[0] for amount in map(time_and_unit, cells) if amount]
        wrong = [cell for cell in cells if not time_and_unit(cell)]
        wrong += (each for each in (rating, allowance) if isinstance(each, str))
        if wrong or not amounts:
            times.append("".join(wrong[:1]))
        else:
            times.append(format_time(rounded(mean(amounts) * rating * allowance)))
    return times


def deviations(table: TableMap, times: Cells) -> Cells:
    """Return the standard deviation of each task's readings, scaled by its time over their mean."""
    return [
        format_time(rounded(time[0] * stdev(values) / mean(values)), time[1])
        if (time := time_and_unit(cell)) and len(values := list(readings.values())) > 1
        else ""
        for cell, readings in zip(times, _readings(table), strict=True)
    ]


def far_readings(table: TableMap, log: ReadingLog) -> list[tuple[int, int]]:
    """Return the row and the column of each reading that lies far out, and name them in a note."""
    sheet, far, names = table.body.sheet, [], []
    for (index, row), readings in zip(table.rows.tasks, _readings(table), strict=True):
        if len(readings) > 3:
            middle = median(readings.values())
            gaps = {column: abs(value - middle) for column, value in readings.items()}
            limit = max(_FAR * median(gaps.values()), _FAR_SHARE * middle)
            for column in (column for column, gap in gaps.items() if gap > limit):
                far.append(sheet.origin(index, column))
                names.append(f"{sheet.full_place(index, column)} ({brief(row[column])})")
    if far:
        log.note(
            Plural(
                "The reading {cells} lies far from the others of its task. It still counts.",
                "The readings {cells} lie far from the others of their tasks. They still count.",
                len(far),
                cells=listed(names, 20),
            )
        )
    return far


def _readings(table: TableMap) -> Iterator[dict[int, Decimal]]:
    columns = table.layout.all(Role.READING)
    for _, row in table.rows.tasks:
        yield {c: value for c in columns if (value := amount_in(cell_at(row, c)))}


def _factors(table: TableMap, role: Role, log: ReadingLog) -> list[Decimal | str]:
    """Return what multiplies each task's mean. A title such as "Allowance: 12 %" holds for all."""
    cells, column = table.cells(role), table.layout.one(role)
    label = "" if column is None else table.body.label(column)
    for word, figure in table.body.title_figures if column is None and not any(cells) else ():
        if study_factor(word) is role and _number(figure) is not None:
            cells, label = [figure] * len(cells), word
            log.note(Message("Took {name} from above the table.", name=f"{word} {figure}"))
    return [_factor(role, cell, "%" in label) for cell in cells]


def _factor(role: Role, cell: str, is_percent: bool) -> Decimal | str:
    """Read a rating as 1.1 or 110, and an allowance as 0.12, 12 or the factor 1.12."""
    if not cell.strip("-–—"):
        return Decimal(1)
    if (number := _number(cell)) is None or (role is Role.RATING and not number):
        return f"{cell} ({role})"
    if role is Role.RATING:
        return number / 100 if "%" in cell or number > 5 else number
    if "%" in cell or number >= 2 or (is_percent and number >= 1):
        return 1 + number / 100
    return number if number >= 1 else 1 + number


def _number(cell: str) -> Decimal | None:
    number = number_in(cell.rstrip("% "))
    return number if number is not None and 0 <= number <= 1000 else None
