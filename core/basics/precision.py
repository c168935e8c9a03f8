"""Holds the one rule by which a line's times are rounded on the screen, on paper and in text.

Times have the decimals of the line's own data. One gets more only where it would otherwise look
like 0, or lie on the wrong side of the takt.
"""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from itertools import count
from typing import NamedTuple, Protocol

from core.basics.message import Message
from core.basics.rounding import decimals, half_up
from core.basics.tables import Rounded
from core.basics.times import amount

Time = Decimal | Fraction


class TimeScale(Protocol):
    """Lists what this module needs of a line."""

    @property
    def unit(self) -> str | None: ...
    @property
    def time_digits(self) -> int: ...


class DraftScale(NamedTuple):
    """The scale of tasks that do not yet form a line."""

    unit: str | None
    time_digits: int


def digits_for(times: Iterable[Decimal]) -> int:
    """Return the decimals for a line with these task times.

    Means and shares need three digits of the longest task. Beyond four digits and two decimals,
    the data's decimals come from a calculation and not from a stopwatch.
    """
    distinct = set(times)
    whole = max(distinct, default=Decimal(0)).adjusted() + 1
    own = max(map(decimals, distinct), default=0)
    return min(max(own, 3 - whole, 1), max(4 - whole, 2), 4)


def shown_time(time: Time, line: TimeScale, takt: Decimal | None = None) -> Decimal:
    """Round an exact time for display. Give the `takt` wherever the two can be compared."""
    digits = _true_digits(time, line.time_digits, Decimal(0))
    return half_up(time, _true_digits(time, digits, takt) if takt else digits)


def shown_amount(time: Time, line: TimeScale, takt: Decimal | None = None) -> Message:
    """Return `shown_time` with the line's unit, for a message."""
    return amount(shown_time(time, line, takt), line.unit)


def time_cell(time: Time, line: TimeScale, takt: Decimal | None = None) -> Rounded:
    """Return a cell that shows as `shown_time`, and keeps the exact value."""
    return Rounded(time, decimals(shown_time(time, line, takt)))


def aligned_digits(times: Iterable[Time], line: TimeScale, takt: Decimal | None = None) -> int:
    """Return the decimals for a table of these times, in which the decimal marks line up."""
    times = list(times)
    denominators = {time.as_integer_ratio()[1] for time in times}
    enough = (n for n in range(line.time_digits) if not any(10**n % d for d in denominators))
    digits = next(enough, line.time_digits)
    if takt:
        # Rounding keeps the order, so the times next to the takt decide.
        below = max((time for time in times if time <= takt), default=Decimal(0))
        above = min((time for time in times if time > takt), default=Decimal(0))
        while (more := max(_true_digits(t, digits, takt) for t in (below, above))) > digits:
            digits = more
    return digits


def _true_digits(time: Time, least: int, limit: Decimal) -> int:
    """Return the fewest decimals from `least` on that keep the time on its side of a limit."""
    is_over = time > limit
    return next(n for n in count(least) if (half_up(time, n) > limit) == is_over)
