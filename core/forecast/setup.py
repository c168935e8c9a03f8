"""Gathers all that a forecast rests on into one value."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from core.basics.deviation import is_deviation
from core.basics.goal import Parameters
from core.basics.message import Message
from core.basics.times import convert
from core.forecast.workload import ForecastError, Workload, stated_variations
from core.model.balance import Balance
from core.model.flow import Flow
from core.model.output import Output, ShiftPlan
from core.model.scenario import Scenario

# A shift is taken to have this much working time if there is no plan.
USUAL_SHIFT_MINUTES = Decimal(480)


class Demand(NamedTuple):
    units: Decimal
    # The working time for them, and whether that is a day's or one shift's.
    time: Decimal
    is_daily: bool


@dataclass(frozen=True)
class Setup:
    """Equal setups have equal forecasts. A property raises ForecastError for what it can't use."""

    balance: Balance
    flow: Flow = Flow()
    takt: Decimal | None = None
    plan: ShiftPlan | None = None
    seed: int = 0
    # The time limit of the launch order's search.
    seconds: float = 10
    # The rows of the file that the line was read from, for messages.
    row_numbers: Sequence[int] = field(default=(), compare=False)

    @classmethod
    def of(cls, scenario: Scenario, parameters: Parameters, balance: Balance) -> "Setup":
        flow, takt, plan = scenario.flow, scenario.takt_time, scenario.plan
        return cls(balance, flow, takt, plan, parameters.seed, parameters.time_limit)

    @property
    def has_variety(self) -> bool:
        """Whether a forecast can say more than the balance does."""
        line = self.balance.line
        is_asked = self.flow.variation is not None or self.flow.window is not None
        has_deviations = any(map(is_deviation, line.extra_columns))
        return is_asked or has_deviations or bool(line.models) or line.has_take_rates

    @cached_property
    def workload(self) -> Workload:
        return Workload(self.balance)

    @cached_property
    def stated(self) -> dict[str, float]:
        """The deviation over the time, for each task that has a deviation of its own."""
        return stated_variations(self.balance.line, self.row_numbers)

    def variation_of(self, task_id: str) -> float:
        return self.stated.get(task_id, float(self.flow.variation or 0) / 100)

    @property
    def cycle(self) -> Decimal:
        """The time between two units on a conveyor."""
        return self.takt or self.balance.cycle_time

    @property
    def buffers(self) -> tuple[int, ...]:
        """The places in each gap between two stations."""
        given, gaps = self.flow.buffers, len(self.balance.stations) - 1
        if len(given) not in (1, gaps):
            raise ForecastError(
                Message(
                    "The list of buffers has {count} numbers. Give one number, or one for each gap "
                    "between the stations, which is {gaps}.",
                    count=len(given),
                    gaps=gaps,
                )
            )
        return given if len(given) == gaps else given * gaps

    @property
    def shift(self) -> Decimal | None:
        """The time in which a shift makes good units. A line with no unit has none."""
        plan, unit = self.plan, self.balance.line.unit
        minutes = plan.shift_minutes * plan.useful if plan else USUAL_SHIFT_MINUTES
        return convert(minutes, "min", unit) if unit else None

    @property
    def demand(self) -> Demand | None:
        """The plan's demand for a day, or else what the takt asks of a shift."""
        if not (self.takt and (shift := self.shift)):
            return None
        if self.plan and (daily := Output(self.balance, self.takt, self.plan).daily_demand):
            return Demand(daily, shift * self.plan.shifts, True)
        return Demand(Decimal(math.floor(shift / self.takt)), shift, False)

    def per_hour(self, cycle_time: float) -> float | None:
        unit = self.balance.line.unit
        return float(convert(Decimal(1), "h", unit)) / cycle_time if unit else None

    def per_shift(self, cycle_time: float) -> float | None:
        return float(self.shift) / cycle_time if self.shift else None
