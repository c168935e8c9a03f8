"""Scenarios side by side: the one table that the window and the exports show."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

from core.basics.message import Message, listed
from core.basics.rounding import Number, decimals, percent, significant_digits
from core.basics.times import SECONDS_PER_UNIT, rounded, unit_symbol
from core.model.balance import Balance
from core.model.scenario import Scenario
from core.model.verdict import Verdict, judge

Value = Number | None


@dataclass(frozen=True)
class Entry:
    name: str
    balance: Balance
    takt: Decimal | None
    verdict: Verdict

    @property
    def runs_at_takt(self) -> bool:
        return self.takt is not None and self.balance.meets(self.takt)

    @property
    def labour_minutes(self) -> Fraction | None:
        """The paid time for a unit. A line that is paced at its takt pays for the takt."""
        balance = self.balance
        pace = max(balance.exact_cycle_time, Fraction(self.takt or 0))
        if balance.line.unit is None or not pace:
            return None
        return balance.people * pace * _seconds(balance.line.unit) / 60


@dataclass(frozen=True)
class Measure:
    """A row of the table, with a value for each entry."""

    title: str
    values: tuple[Value, ...]
    # The decimals to show; None for a time, which is shown as its line's times are.
    digits: int | None = None


@dataclass(frozen=True)
class Comparison:
    entries: tuple[Entry, ...]
    measures: tuple[Measure, ...]
    # What labour and cost a unit rest on, a sentence each.
    cost_basis: tuple[str, ...]

    @property
    def ceiling(self) -> Decimal:
        """The top of the one scale on which all load charts are drawn."""
        return max((time for entry in self.entries for time in _heights(entry)), default=Decimal(0))


def _seconds(unit: str) -> Fraction:
    return Fraction(SECONDS_PER_UNIT[unit])


def _heights(entry: Entry) -> list[Decimal]:
    models = (time for station in entry.balance.view for time in station.model_times)
    return [entry.balance.cycle_time, entry.takt or Decimal(0), *models]


def compare(scenarios: Sequence[Scenario], hourly_rate: Decimal | None = None) -> Comparison:
    """Scenarios with no balance, and rows with no value, are left out."""
    entries = tuple(
        Entry(each.name, balance, each.takt_time, judge(balance, each.result, takt=each.takt_time))
        for each in scenarios
        if (balance := each.balance)
    )
    units = {entry.balance.line.unit for entry in entries}
    unit = units.pop() if len(units) == 1 else None if None in units else "s"

    def row(title: str, value: Callable[[Entry], Value], digits: int | None = None) -> Measure:
        return Measure(title, tuple(map(value, entries)), digits)

    def timed(title: str, time: Callable[[Entry], Decimal | Fraction | None]) -> Measure:
        def value(entry: Entry) -> Value:
            own, stated = entry.balance.line.unit, time(entry)
            if not (stated and own and unit) or own == unit:
                return stated
            return Fraction(stated) * _seconds(own) / _seconds(unit)

        return row(
            Message("{title} ({unit})", title=title, unit=unit_symbol(unit)) if unit else title,
            value,
        )

    def cost(entry: Entry) -> Fraction | None:
        minutes = entry.labour_minutes
        return minutes * Fraction(hourly_rate) / 60 if minutes and hourly_rate else None

    lowest = min(filter(None, (entry.balance.units_per_hour for entry in entries)), default=0)
    takt_digits = max((decimals(rounded(entry.takt)) for entry in entries if entry.takt), default=0)
    has_crews = any(entry.balance.people > len(entry.balance.stations) for entry in entries)
    measures = (
        row(Message("People"), lambda e: e.balance.people, 0),
        row(Message("Stations"), lambda e: len(e.balance.stations) if has_crews else None, 0),
        timed(Message("Cycle time"), lambda e: e.balance.exact_cycle_time),
        replace(timed(Message("Takt time"), lambda e: e.takt), digits=takt_digits),
        row(
            Message("Units per hour"),
            lambda e: e.balance.units_per_hour,
            significant_digits(lowest),
        ),
        row(Message("Efficiency (%)"), lambda e: percent(e.balance.efficiency), 1),
        row(Message("Labour minutes a unit"), lambda e: e.labour_minutes, 2),
        row(Message("Cost a unit"), cost, 2),
        row(
            Message("Tasks moved"),
            lambda e: len(e.balance.moves) if e.balance.line.has_current_stations else None,
            0,
        ),
    )
    used = tuple(m for m in measures if any(v is not None for v in m.values))
    return Comparison(entries, used, _cost_basis(entries, hourly_rate))


def _cost_basis(entries: Sequence[Entry], hourly_rate: Decimal | None) -> tuple[str, ...]:
    costed = [entry for entry in entries if entry.labour_minutes]
    unpaced = [entry.name for entry in costed if not entry.runs_at_takt]
    if not costed or not (hourly_rate or any(entry.takt for entry in costed)):
        return ()
    if not unpaced:
        basis = Message("Labour is paid for the takt time.")
    elif len(unpaced) == len(costed):
        basis = Message("Labour is paid for the cycle time.")
    else:
        basis = Message(
            "Labour is paid for the takt time, or for the cycle time where no takt is met "
            "({names}).",
            names=listed(unpaced),
        )
    if not hourly_rate:
        return (basis,)
    return basis, Message("An hour of one person costs {rate}.", rate=hourly_rate)
