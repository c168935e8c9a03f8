"""Compares scenarios side by side, in one table that the window and the exports show."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from core.basics.message import Joined, Message, listed
from core.basics.options import Counts
from core.basics.precision import Time, time_cell
from core.basics.rounding import Real, decimals, percent, significant_digits
from core.basics.tables import Cell, Labelled, Rounded, with_unit
from core.basics.times import SECONDS_PER_UNIT, rounded
from core.model.balance import Balance
from core.model.line import Line
from core.model.output import Output, ShiftPlan
from core.model.scenario import Scenario
from core.model.verdict import Tone, Verdict, judge
from core.rules import SETTINGS
from core.rules.settings import KeyKind

_TODAY = Message("Today")
# A takt above so many times the longest load would flatten a chart's bars, and is left off.
_HIGHEST_TAKT = 3
_MOST_PINS = 12
# The comparison's titles for the settings, where their own would say too little.
_SETTING_TITLES = {"mix": Message("Demand"), "peak": Message("Peak (%)")}
_SHAPES: dict[object, str] = {
    "straight": Message("Straight"),
    "u": "U",
    "free": Message("Bundles are carried"),
}


@dataclass(frozen=True)
class ComparedScenario:
    name: str
    balance: Balance
    takt: Decimal | None
    verdict: Verdict
    plan: ShiftPlan | None = None
    max_moves: int | None = None

    @property
    def output(self) -> Output:
        return Output(self.balance, self.takt, self.plan)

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
    cells: tuple[Cell, ...]


@dataclass(frozen=True)
class Comparison:
    entries: tuple[ComparedScenario, ...]
    # The unit in which the times are compared.
    unit: str | None
    rows: tuple[ComparisonRow, ...]
    # A row for each thing that was not asked alike of all: demand, attendance, limits and so on.
    differences: tuple[ComparisonRow, ...]
    # These sentences state the time and the rate on which labour and cost a unit rest.
    cost_basis: tuple[str, ...]

    @property
    def ceiling(self) -> Decimal:
        """The top of the one scale on which all mean loads are drawn, in the common unit."""
        return self.top_of_scale(with_models=False)

    def top_of_scale(self, *, with_models: bool) -> Decimal:
        tops = (
            self.in_common_unit(e, top_of_scale([e.balance], e.takt, with_models=with_models))
            for e in self.entries
        )
        return _as_decimal(max(tops, default=Fraction(0)))

    def in_common_unit(self, entry: ComparedScenario, time: Time) -> Fraction:
        return _converted(time, entry.balance.line.unit, self.unit)

    def in_unit_of(self, entry: ComparedScenario, time: Decimal) -> Decimal:
        """Convert a time from the common unit to that of the entry's chart."""
        return _as_decimal(_converted(time, self.unit, entry.balance.line.unit))


def _seconds(unit: str) -> Fraction:
    return Fraction(SECONDS_PER_UNIT[unit])


def _converted(time: Time, source: str | None, target: str | None) -> Fraction:
    return Fraction(time) * (_seconds(source) / _seconds(target) if source and target else 1)


def _as_decimal(time: Fraction) -> Decimal:
    return Decimal(time.numerator) / time.denominator


def top_of_scale(
    balances: Iterable[Balance], takt: Decimal | None = None, *, with_models: bool = True
) -> Decimal:
    """Return the longest time that load charts of these balances show."""
    top = Decimal(0)
    for balance in balances:
        stations = balance.view if balance.line.models and with_models else ()
        top = max(top, balance.cycle_time, *(max(station.model_times) for station in stations))
    return max(top, takt) if takt and takt <= top * _HIGHEST_TAKT else top


def today_scenario(
    line: Line | None, takt: Decimal | None, plan: ShiftPlan | None = None
) -> Scenario | None:
    """Return today's balance for a comparison, if the line has current stations."""
    today = line and Balance.today(line)
    return Scenario(name=_TODAY, takt=takt, plan=plan, balance=today) if today else None


def compare(scenarios: Sequence[Scenario], hourly_rate: Decimal | None = None) -> Comparison:
    """Build the table. Scenarios with no balance, and rows with no value, are left out."""
    entries = tuple(
        ComparedScenario(
            each.name, balance, each.takt_time, _verdict(each), each.plan, _move_limit(each)
        )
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

    def cycle_time(entry: ComparedScenario) -> Rounded:
        line = entry.balance.line
        limit = entry.takt and _as_decimal(_converted(entry.takt, line.unit, unit))
        return time_cell(_converted(entry.balance.exact_cycle_time, line.unit, unit), line, limit)

    def takt(entry: ComparedScenario) -> Rounded | None:
        time = _converted(entry.takt or Decimal(0), entry.balance.line.unit, unit)
        return Rounded(time, decimals(rounded(time))) if time else None

    def cost(entry: ComparedScenario) -> Fraction | None:
        minutes = entry.labour_minutes
        return minutes * Fraction(hourly_rate) / 60 if minutes and hourly_rate else None

    lowest = min(filter(None, (entry.balance.units_per_hour for entry in entries)), default=0)
    differ = any(entry.balance.people != len(entry.balance.stations) for entry in entries)
    has_losses = any(entry.output.has_losses for entry in entries)
    rows = (
        row(Message("People"), lambda e: e.balance.people, 0),
        row(Message("Stations"), lambda e: len(e.balance.stations) if differ else None, 0),
        ComparisonRow(with_unit(Message("Cycle time"), unit), tuple(map(cycle_time, entries))),
        ComparisonRow(with_unit(Message("Takt time"), unit), tuple(map(takt, entries))),
        row(
            Message("Units per hour"),
            lambda e: e.balance.units_per_hour,
            significant_digits(lowest),
        ),
        row(
            Message("Expected per hour"),
            lambda e: e.output.expected_per_hour if has_losses and e.plan else None,
            significant_digits(lowest),
        ),
        row(
            Message("Expected per shift") if has_losses else Message("Units per shift"),
            lambda e: e.output.expected_per_shift,
            0,
        ),
        ComparisonRow(Message("Demand met"), tuple(map(_demand_cell, entries))),
        row(Message("Efficiency (%)"), lambda e: percent(e.balance.efficiency), 1),
        row(Message("Labour minutes a unit"), lambda e: e.labour_minutes, 2),
        row(Message("Cost a unit"), cost, 2),
        row(
            Message("Tasks moved"),
            lambda e: len(e.balance.moves) if e.balance.line.has_current_stations else None,
            0,
        ),
        row(Message("People who move"), _people_moved, 0),
        row(
            Message("Shared tasks"),
            lambda e: len(e.balance.shared) if e.balance.line.options.bundle else None,
            0,
        ),
    )
    used = tuple(m for m in rows if any(m.cells))
    return Comparison(entries, unit, used, _differences(entries), _cost_basis(entries, hourly_rate))


def _people_moved(entry: ComparedScenario) -> int | None:
    has_places = any(person.current_station for person in entry.balance.line.present)
    return len(entry.balance.person_moves) if has_places else None


def _demand_cell(entry: ComparedScenario) -> Cell:
    if not (verdict := entry.output.demand_verdict()) or verdict.tone is Tone.OPEN:
        return None
    if verdict.tone is Tone.GOOD:
        return Message("yes")
    return Message("breaks rules") if entry.runs_at_takt else Message("no")


def _move_limit(scenario: Scenario) -> int | None:
    """Return the limit under which the balance was found. A line with no today has none."""
    goal = scenario.result.goal if scenario.result else scenario.goal
    has_today = scenario.balance and scenario.balance.line.has_current_stations
    return goal.max_moves if goal and has_today else None


def _differences(entries: Sequence[ComparedScenario]) -> tuple[ComparisonRow, ...]:
    asked = [dict(_asked(entry)) for entry in entries]
    titles = sorted(dict.fromkeys(key for each in asked for key in each), key=lambda key: key[0])
    rows = (ComparisonRow(key[1], tuple(each.get(key) for each in asked)) for key in titles)
    return tuple(row for row in rows if len(set(row.cells)) > 1)


def _asked(entry: ComparedScenario) -> Iterator[tuple[tuple[int, str], Cell]]:
    """Yield all that the scenario asks. Each row is known by its rank and its title."""
    line, plan = entry.balance.line, entry.plan
    yield (0, Message("Demand per day")), entry.output.daily_demand
    if plan:
        yield (0, Message("Shifts per day")), plan.shifts
        yield (0, with_unit(Message("Working time of a shift"), "min")), plan.shift_minutes
        yield (0, Message("Planned efficiency (%)")), plan.useful * 100
    for setting in SETTINGS:
        value, rank = (
            getattr(line.options, setting.name),
            1 if setting.name in _SETTING_TITLES else 2,
        )
        title = _SETTING_TITLES.get(setting.name, setting.title)
        if setting.keys is KeyKind.COLUMNS:
            for column, own in value:
                for key, number in own if isinstance(own, Counts) else [(column, own)]:
                    yield (rank, Message("{name}: {value}", name=title, value=key)), number
        elif setting.keys:
            pins = [f"{task}\u00a0→\u00a0{line.naming.name(at)}" for task, at in sorted(value)]
            # Today's line is not held by pins, which belong to a proposal.
            if pins and entry.name is not _TODAY:
                yield (3, title), Labelled(Joined(pins, "; "), _one_below_the_other(pins))
        elif setting.is_switch:
            yield (rank, title), Message("yes") if value else Message("no")
        elif value:
            yield (rank, title), listed(value) if setting.is_list else _SHAPES.get(value, value)
    yield (3, Message("Max. moves")), entry.max_moves


def _one_below_the_other(texts: Sequence[str]) -> str:
    rest = [Message("{count:,} more", count=len(texts) - _MOST_PINS)] * (len(texts) > _MOST_PINS)
    return Joined((*texts[:_MOST_PINS], *rest), "\n")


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
