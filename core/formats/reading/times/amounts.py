"""Reads the time column as a whole, since its cells explain each other."""

import re
from dataclasses import dataclass
from decimal import Decimal

from core.basics.limits import MAX_TIME, RESOLUTION
from core.basics.message import Message, listed
from core.basics.times import amount as with_unit
from core.basics.times import convert, format_time, unit_symbol
from core.formats.reading.cells.sheet import Cells
from core.formats.reading.cells.values import (
    Amount,
    date_in,
    in_draft_notation,
    is_time,
    time_and_unit,
)
from core.formats.reading.headers.headings import clock_in, has_pointed_clock, unit_in
from core.formats.reading.log import ReadingLog

_SECONDS_A_DAY = 86_400


@dataclass(frozen=True)
class TimeColumn:
    cells: Cells
    # This is the name of each cell, such as C14.
    places: list[str]
    label: str
    # A title above the table states this unit.
    title_unit: str | None


def read_times(column: TimeColumn, mark: str | None, log: ReadingLog) -> Cells:
    """Return the cells in the line's unit, or as written where they cannot be read."""
    cells = _without_dates(column, log)
    if has_pointed_clock(column.label):
        log.note(Message("Read times such as 1.30 as minutes and seconds, as their header says."))
        cells = [_as_clock(cell) for cell in cells]
    cells = [in_draft_notation(cell, mark) for cell in cells]
    amounts = [time_and_unit(cell) for cell in cells]
    clock = _clock(column, amounts, log)
    for row, (cell, amount) in enumerate(zip(cells, amounts, strict=True)):
        if amount and clock == "h:m" and cell.count(":") == 1:
            amounts[row] = (amount[0] * 60, "s")
        elif amount and clock == "m:s" and cell.count(":") == 2 and amount[0] % 60 == 0:
            amounts[row] = (amount[0] / 60, "s")
    if _are_days(column, amounts):
        log.note(
            Message("Read the times as fractions of a day, which is how a spreadsheet holds them.")
        )
        amounts = [a and (round(a[0] * _SECONDS_A_DAY, 2), "s") for a in amounts]
    unit = log.options.unit or _unit(column, amounts, log)
    log.detected.update(unit=unit, decimal_mark=mark, clock=clock)
    return [_text(cell, amount, unit) for cell, amount in zip(cells, amounts, strict=True)]


def _text(cell: str, amount: Amount, unit: str | None) -> str:
    if amount is None:
        return str(cell)
    time, stated = amount
    if stated and unit and stated != unit:
        converted = convert(time, stated, unit)
        # Keep the stated unit, so that the draft's check can say what it rounds.
        if converted > MAX_TIME or converted % RESOLUTION:
            return format_time(time, stated)
        time = converted
    return format_time(time)


def _without_dates(column: TimeColumn, log: ReadingLog) -> Cells:
    """Ask about dates, since a spreadsheet with decimal commas takes 12.6 for 12 June."""
    cells = list(column.cells)
    dates = {
        row: date for row, cell in enumerate(cells) if not is_time(cell) and (date := date_in(cell))
    }
    if dates:
        typed = {column.places[row]: f"{date.day}.{date.month}" for row, date in dates.items()}
        shown = listed((f"{column.places[row]} ({cells[row]})" for row in dates), 4)
        label = Message("Read them as {times}", times=listed(typed.values(), 4))
        log.ask(
            Message(
                "Dates stand in the time column, in {cells}. A spreadsheet may have made them of "
                "numbers such as 12.6 or 12.06.",
                cells=shown,
            ),
            log.cells_choice(label, typed.items()),
        )
        for row in dates:
            cells[row] = typed[column.places[row]]
    return cells


def _as_clock(cell: str) -> str:
    match = re.fullmatch(r"([0-9]*)(?:[.,]([0-9]{1,2}))?", cell)
    return f"{match[1] or 0}:{match[2] or '':0<2}" if cell and match else cell


def _clock(column: TimeColumn, amounts: list[Amount], log: ReadingLog) -> str | None:
    """Decide what 1:30 means. A spreadsheet takes it for 90 minutes, and shows 1:30:00."""
    if log.options.clock:
        return log.options.clock
    stated = clock_in(column.label)
    clocks = [
        (c, a[0], row)
        for row, (c, a) in enumerate(zip(column.cells, amounts, strict=True))
        if a and ":" in c
    ]
    whole = [clock for clock in clocks if clock[0].count(":") == 2 and clock[1] % 60 == 0]
    others = [amount[0] for amount in amounts if amount and amount[0] % 60]
    if not clocks:
        return None
    is_hours = unit_in(column.label) == "h"
    if stated == "m:s" and not any(cell.count(":") == 2 and time % 60 for cell, time, _ in clocks):
        return stated
    if not whole:
        return "h:m" if is_hours or stated == "h:m" else None
    cell, time, row = max(whole, key=lambda clock: clock[1])
    if time < max(600, 5 * max(others, default=0)) or is_hours or stated == "h:m":
        return None
    short, long = with_unit(time / 60, "s"), with_unit(time / 60, "min")
    log.ask(
        Message(
            "Cell {cell} holds {text}, which is {long}. It may have been typed as minutes and "
            "seconds, for {short}.",
            cell=column.places[row],
            text=cell,
            long=long,
            short=short,
        ),
        log.choice(Message("Minutes and seconds: {time}", time=short), clock="m:s"),
        log.choice(Message("Hours and minutes: {time}", time=long), clock="h:m"),
    )
    return "m:s"


def _are_days(column: TimeColumn, amounts: list[Amount]) -> bool:
    times = [amount for amount in amounts if amount and amount[0]]
    if not times or unit_in(column.label) == "h" or not any(t % RESOLUTION for t, _ in times):
        return False
    seconds = [time * _SECONDS_A_DAY for time, _ in times]
    is_small = all(unit is None and time < Decimal("0.02") for time, unit in times)
    has_digits = any(len(time.as_tuple().digits) > 5 for time, _ in times)
    return is_small and has_digits and all(abs(s - round(s, 2)) < Decimal("0.001") for s in seconds)


def _unit(column: TimeColumn, amounts: list[Amount], log: ReadingLog) -> str | None:
    stated = {amount[1] for amount in amounts if amount and (amount[0] or amount[1])}
    named = unit_in(column.label)
    units = sorted(filter(None, stated))
    if stated and None not in stated:
        is_clock = any(":" in cell for cell in column.cells)
        return named if named and not is_clock else units[0] if len(units) == 1 else "s"
    if named:
        return named
    if column.title_unit:
        log.note(
            Message(
                "Took the unit, {unit}, from the text above the table.",
                unit=unit_symbol(column.title_unit),
            )
        )
        return column.title_unit
    if units == ["s"]:
        log.note(Message("Read the times that state no unit as seconds, like the others."))
    elif units:
        row = next(
            row for row, amount in enumerate(amounts) if amount and amount[0] and not amount[1]
        )
        log.ask(
            Message(
                "Cell {cell} holds {text} with no unit, unlike others.",
                cell=column.places[row],
                text=column.cells[row],
            ),
            *(
                log.choice(
                    Message("Times without a unit are in {unit}", unit=unit_symbol(unit)), unit=unit
                )
                for unit in dict.fromkeys(["s", *units])
            ),
        )
    return "s" if units else None
