"""Decides how a line's times are rounded on the screen, on paper and in text."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Protocol

from core.basics.message import Message
from core.basics.rounding import decimals, half_up
from core.basics.tables import Rounded
from core.basics.times import amount, rounded

Time = Decimal | Fraction


class TimeScale(Protocol):
    """Lists what this module needs of a line."""

    @property
    def unit(self) -> str | None: ...
    @property
    def time_digits(self) -> int: ...


def shown_time(time: Time, line: TimeScale) -> Decimal:
    """Round an exact time for display. One that would become 0 keeps four decimals."""
    return half_up(time, line.time_digits) or rounded(time)


def shown_amount(time: Time, line: TimeScale) -> Message:
    """Return `shown_time` with the line's unit, for a message."""
    return amount(shown_time(time, line), line.unit)


def time_cell(time: Time, line: TimeScale) -> Rounded:
    """Return a cell that shows as `shown_time`, and keeps the exact value."""
    return Rounded(time, decimals(shown_time(time, line)))


def aligned_digits(times: Iterable[Time], line: TimeScale) -> int:
    """Return the decimals for a table of these times, in which the decimal marks line up."""
    denominators = {time.as_integer_ratio()[1] for time in times}
    enough = (n for n in range(line.time_digits) if not any(10**n % d for d in denominators))
    return next(enough, line.time_digits)
