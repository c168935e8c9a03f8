"""Formats times and figures alike for every view."""

from decimal import Decimal
from typing import NamedTuple

from core.basics.message import Message, translate
from core.basics.precision import Time, TimeScale, shown_time
from core.basics.rounding import significant
from core.basics.times import amount
from core.model.balance import Balance
from core.rules.station_count import counts_people
from gui.widgets import theme
from gui.widgets.numbers import percent_text, rate_text, signed


def smoothness_text(balance: Balance) -> str:
    return theme.time_text(significant(balance.smoothness), balance.line.unit)


def short_time(time: Time, line: TimeScale, takt: Decimal | None = None) -> str:
    """Format an exact time, without its unit."""
    return theme.grouped(theme.time_text(shown_time(time, line, takt)))


def time_with_unit(time: Time, line: TimeScale, takt: Decimal | None = None) -> str:
    return translate(amount(short_time(time, line, takt), line.unit))


def cycle_time_text(balance: Balance, takt: Decimal | None = None) -> str:
    return time_with_unit(balance.exact_cycle_time, balance.line, takt)


class Difference(NamedTuple):
    """One figure of today's balance and of a proposal, as texts."""

    title: str
    today: str
    proposed: str
    change: str


def differences(today: Balance, new: Balance, takt: Decimal | None = None) -> list[Difference]:
    """Compare the cycle time and the output, and the stations and the people where they differ."""
    longer = new.exact_cycle_time - today.exact_cycle_time
    change = signed(longer, time_with_unit(abs(longer), new.line))
    found = [
        (Message("Cycle time"), cycle_time_text(today, takt), cycle_time_text(new, takt), change)
    ]
    if (before := today.units_per_hour) and (after := new.units_per_hour):
        change = signed(-longer, percent_text(float(abs(longer) / new.exact_cycle_time)))
        found.append((Message("Units per hour"), rate_text(before), rate_text(after), change))
    counts = [(Message("Stations"), len(today.stations), len(new.stations))]
    if counts_people(new) or counts_people(today):
        counts.append((Message("People"), today.people, new.people))
    found += (
        (title, str(a), str(b), signed(b - a, str(abs(b - a)))) for title, a, b in counts if a != b
    )
    return [Difference(translate(title), *texts) for title, *texts in found]
