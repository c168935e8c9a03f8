"""Works out what a balance makes in an hour and in a shift, and whether that meets the demand."""

import math
from dataclasses import astuple, dataclass
from decimal import ROUND_FLOOR, Decimal

from core.basics.limits import RESOLUTION
from core.basics.message import Message, Plural
from core.basics.rounding import significant
from core.basics.times import amount, convert
from core.model.balance import Balance
from core.model.editing import unplaced
from core.model.verdict import Tone, Verdict

# A takt that was rounded, and then converted to another unit, is still this close to its plan's.
_SAME_TAKT = 0.001


def takt_time(working_minutes: Decimal, demand: Decimal, unit: str) -> Decimal:
    """Divide the time by the demand, rounded down, so that a line which keeps the takt meets it.

    A takt that can't be written exactly keeps four digits, and at least its whole part.
    """
    exact = convert(working_minutes, "min", unit) / demand
    step = min(max(Decimal(1).scaleb(exact.adjusted() - 3), RESOLUTION), Decimal(1))
    return exact.quantize(step if exact % RESOLUTION else RESOLUTION, ROUND_FLOOR)


@dataclass(frozen=True)
class ShiftPlan:
    """The figures from which a takt is worked out. Impossible ones raise ValueError."""

    # Units and shifts a day.
    demand: Decimal
    shifts: Decimal
    # A shift's length is in hours, and its breaks are in minutes.
    length: Decimal
    breaks: Decimal
    # The planned efficiency or OEE, and the scrap, are percentages.
    availability: Decimal
    scrap: Decimal

    def __post_init__(self) -> None:
        if not (self.demand and self.shifts and self.length) or min(astuple(self)) < 0:
            raise ValueError(Message("Demand, shifts and shift length must be above 0."))
        if self.shifts * self.length > 24:
            raise ValueError(Message("These shifts add up to more than 24 hours a day."))
        if self.shift_minutes <= 0:
            raise ValueError(Message("The breaks take up the whole shift."))
        if not 0 < self.availability <= 100 or self.scrap >= 100:
            raise ValueError(Message("Availability must be above 0, and scrap below 100 %."))

    @property
    def shift_minutes(self) -> Decimal:
        """The working time of one shift."""
        return self.length * 60 - self.breaks

    @property
    def useful(self) -> Decimal:
        """The share of the ideal output that is to be expected as good units."""
        return self.availability * (100 - self.scrap) / 10_000

    def takt(self, unit: str) -> Decimal:
        return takt_time(self.shifts * self.shift_minutes * self.useful, self.demand, unit)


@dataclass(frozen=True)
class Output:
    """The output of a balance. A figure is None if it needs a unit or a plan that is missing.

    Hours are working hours. The figures for a shift and a day count whole units.
    """

    balance: Balance
    takt: Decimal | None = None
    plan: ShiftPlan | None = None

    @property
    def has_losses(self) -> bool:
        """Whether the output to expect is below the ideal one."""
        return bool(self.plan and self.plan.useful < 1 and self.balance.units_per_hour)

    @property
    def expected_per_hour(self) -> float | None:
        ideal = self.balance.units_per_hour
        return ideal and ideal * float(self.plan.useful if self.plan else 1)

    @property
    def per_shift(self) -> int | None:
        return self._in_shifts(self.balance.units_per_hour, Decimal(1))

    @property
    def expected_per_shift(self) -> int | None:
        return self._in_shifts(self.expected_per_hour, Decimal(1))

    @property
    def hourly_target(self) -> float | None:
        """What a station is asked for: the demand, or all that is expected if that is less."""
        expected = self.expected_per_hour
        return expected and min(expected, self._demand_per_hour or expected)

    @property
    def daily_demand(self) -> Decimal | None:
        """The plan's demand, unless the takt has since been set to another."""
        plan, unit = self.plan, self.balance.line.unit or "s"
        if not (plan and self.takt):
            return None
        is_same = math.isclose(plan.takt(unit), self.takt, rel_tol=_SAME_TAKT, abs_tol=RESOLUTION)
        return plan.demand if is_same else None

    @property
    def basis(self) -> str:
        """A sentence that says on what the figures for a shift and the expected ones rest."""
        if not (plan := self.plan) or self.per_shift is None:
            return ""
        minutes = amount(plan.shift_minutes, "min")
        if not self.has_losses:
            return Message("A shift has {minutes} of working time.", minutes=minutes)
        return Message(
            "A shift has {minutes} of working time. The expected output is {share} of the ideal "
            "one, by the planned efficiency (OEE) and scrap.",
            minutes=minutes,
            share=amount(plan.useful * 100, "%"),
        )

    def demand_verdict(self) -> Verdict | None:
        """Say whether the demand is met. There is no verdict without a takt."""
        if not (takt := self.takt):
            return None
        if not self.balance.meets(takt):
            return Verdict(Tone.BAD, Message("Demand is not met"), self._against_demand())
        if count := len(unplaced(self.balance)):
            headline: str = Plural(
                "Demand is open: {count} task has no station",
                "Demand is open: {count} tasks have no station",
                count,
            )
            return Verdict(Tone.OPEN, headline)
        if self.balance.violations:
            headline = Message("Demand is met only by breaking rules")
            return Verdict(Tone.BAD, headline, self._against_demand())
        return Verdict(Tone.GOOD, Message("Demand is met"), self._against_demand())

    @property
    def _demand_per_hour(self) -> float | None:
        plan, unit = self.plan, self.balance.line.unit
        if plan and (demand := self.daily_demand):
            return float(demand * 60 / (plan.shifts * plan.shift_minutes))
        if not (self.takt and unit):
            return None
        return float(3600 * (plan.useful if plan else 1) / convert(self.takt, unit, "s"))

    def _in_shifts(self, per_hour: float | None, shifts: Decimal) -> int | None:
        if not (per_hour and self.plan):
            return None
        # The small term keeps a whole number whole, which a float may miss.
        return math.floor(per_hour * float(self.plan.shift_minutes * shifts) / 60 + 1e-6)

    def _against_demand(self) -> tuple[str, ...]:
        needed, expected = self._demand_per_hour, self.expected_per_hour
        if not (needed and expected):
            return ()
        if self.plan and (demand := self.daily_demand):
            text = Message(
                "The demand is {demand:,} a day, and the line can be expected to make {output:,}.",
                demand=demand,
                output=self._in_shifts(expected, self.plan.shifts),
            )
        else:
            text = Message(
                "The takt asks for {demand} units an hour, and the line can make {output}.",
                demand=significant(needed),
                output=significant(expected),
            )
        return (text,)
