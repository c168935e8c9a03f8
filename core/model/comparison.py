"""Compares scenarios side by side, in one table that the window and the exports show."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from core.basics.message import Message, listed
from core.basics.precision import Time, time_cell
from core.basics.rounding import Real, decimals, percent, significant_digits
from core.basics.tables import Rounded, with_unit
from core.basics.times import SECONDS_PER_UNIT, rounded
from core.model.balance import Balance
from core.model.line import Line
from core.model.scenario import Scenario
from core.model.verdict import Verdict, judge

_TODAY = Message("Today")
# A takt above so many times the longest load would flatten a chart's bars, and is left off.
_HIGHEST_TAKT = 3


@dataclass(frozen=True)
class ComparedScenario:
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
class ComparisonRow:
    """A row of the table, with a cell for each entry."""

    title: str
    cells: tuple[Rounded | None, ...]


@dataclass(frozen=True)
class Comparison:
    entries: tuple[ComparedScenario, ...]
    rows: tuple[ComparisonRow, ...]
    # These sentences state the time and the rate on which labour and cost a unit rest.
    cost_basis: tuple[str, ...]

    @property
    def ceiling(self) -> Decimal:
        """The top of the one scale on which all load charts are drawn."""
        return max((top_of_scale([e.balance], e.takt) for e in self.entries), default=Decimal(0))


def _seconds(unit: str) -> Fraction:
    return Fraction(SECONDS_PER_UNIT[unit])


def top_of_scale(balances: Iterable[Balance], takt: Decimal | None = None) -> Decimal:
    """Return the longest time that load charts of these balances show."""
    top = Decimal(0)
    for balance in balances:
        stations = balance.view if balance.line.models else ()
        top = max(top, balance.cycle_time, *(max(station.model_times) for station in stations))
    return max(top, takt) if takt and takt <= top * _HIGHEST_TAKT else top


def today_scenario(line: Line | None, takt: Decimal | None) -> Scenario | None:
    """Return today's balance for a comparison, if the line has current stations."""
    today = line and Balance.today(line)
    return Scenario(name=_TODAY, takt=takt, balance=today) if today else None


def compare(scenarios: Sequence[Scenario], hourly_rate: Decimal | None = None) -> Comparison:
    """Build the table. Scenarios with no balance, and rows with no value, are left out."""
    entries = tuple(
        ComparedScenario(each.name, balance, each.takt_time, _verdict(each))
        for each in scenarios
        if (balance := each.balance)
    )
    units = {entry.balance.line.unit for entry in entries}
    unit = units.pop() if len(units) == 1 else None if None in units else "s"

    def row(
        title: str, value: Callable[[ComparedScenario], Real | None], digits: int
    ) -> ComparisonRow:
        values = map(value, entries)
        return ComparisonRow(
            title, tuple(None if v is None else Rounded(v, digits) for v in values)
        )

    def in_unit(time: Time, line: Line) -> Fraction:
        return Fraction(time) * (_seconds(line.unit) / _seconds(unit) if line.unit and unit else 1)

    def cycle_time(entry: ComparedScenario) -> Rounded:
        line = entry.balance.line
        return time_cell(in_unit(entry.balance.exact_cycle_time, line), line)

    def cost(entry: ComparedScenario) -> Fraction | None:
        minutes = entry.labour_minutes
        return minutes * Fraction(hourly_rate) / 60 if minutes and hourly_rate else None

    lowest = min(filter(None, (entry.balance.units_per_hour for entry in entries)), default=0)
    takt_digits = max((decimals(rounded(e.takt)) for e in entries if e.takt), default=0)
    differ = any(entry.balance.people != len(entry.balance.stations) for entry in entries)
    rows = (
        row(Message("People"), lambda e: e.balance.people, 0),
        row(Message("Stations"), lambda e: len(e.balance.stations) if differ else None, 0),
        ComparisonRow(with_unit(Message("Cycle time"), unit), tuple(map(cycle_time, entries))),
        row(
            with_unit(Message("Takt time"), unit),
            lambda e: e.takt and in_unit(e.takt, e.balance.line),
            takt_digits,
        ),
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
    used = tuple(m for m in rows if any(m.cells))
    return Comparison(entries, used, _cost_basis(entries, hourly_rate))


def _verdict(scenario: Scenario) -> Verdict:
    is_today = scenario.name is _TODAY
    return judge(scenario.balance, scenario.result, takt=scenario.takt_time, is_today=is_today)


def _cost_basis(
    entries: Sequence[ComparedScenario], hourly_rate: Decimal | None
) -> tuple[str, ...]:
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
