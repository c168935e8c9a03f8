"""How many decimals a line's times are shown with, on the screen, on paper and in text."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from core.basics.message import Message
from core.basics.rounding import decimals, half_up
from core.basics.times import amount, rounded
from core.model.balance import Balance
from core.model.line import Line
from core.model.station import Station

Time = Decimal | Fraction


def shown_time(time: Time, line: Line) -> Decimal:
    """Round an exact time for display. One that would become 0 keeps four decimals."""
    return half_up(time, line.time_digits) or rounded(time)


def shown_amount(time: Time, line: Line) -> Message:
    """`shown_time` with the line's unit, for a message."""
    return amount(shown_time(time, line), line.unit)


def aligned_digits(times: Iterable[Time], line: Line) -> int:
    """The decimals with which all these times are shown in a table, so that their marks line up."""
    digits = 0
    for time in times:
        digits = max(digits, decimals(half_up(time, line.time_digits)))
        if digits == line.time_digits:
            break
    return digits


def load_digits(balance: Balance) -> int:
    """`aligned_digits` for all the times of the station table."""
    times: set[Time] = {balance.exact_cycle_time}
    for station in balance.view:
        times.update((station.work.mean, station.work.each), station.model_loads)
    return aligned_digits(times, balance.line)


def exact_excess(station: Station) -> list[Fraction]:
    """`Station.model_excess` before it is rounded."""
    times = (Fraction(load) / station.workers for load in station.model_loads)
    return [max(time - station.cycle_time, Fraction(0)) for time in times]


def exact_time(line: Line, task_id: str) -> Fraction:
    """`Line.time_of` before it is rounded."""
    return line.mix.mean(line.model_times[line.index[task_id]])


def exact_total(line: Line) -> Fraction:
    """`Line.total_time` before it is rounded."""
    return line.mix.mean(line.loads_of(range(len(line.tasks))))
