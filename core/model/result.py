"""Defines what the solver reports while it runs, and when it ends."""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction

from core.basics.goal import Goal
from core.basics.task import Task
from core.model.balance import Balance


class Objective(StrEnum):
    """What is minimised. Where a station may have several workers, `STATIONS` counts those."""

    CYCLE_TIME = "cycle_time"
    STATIONS = "stations"


class Status(StrEnum):
    """Why the solver stopped."""

    # Nothing was left to improve.
    OPTIMAL = "optimal"
    # It is proven that no balance obeys the restrictions, or fits the cycle time at all.
    INFEASIBLE = "infeasible"
    # The method ran to its end without a proof.
    FINISHED = "finished"
    TIME_LIMIT = "time_limit"
    STOPPED = "stopped"


@dataclass(frozen=True, kw_only=True)
class Progress:
    """A better balance or a better bound.

    seconds: since the solve began.
    balance: the best so far, or None.
    objective: what is being minimised now. The search for the fewest stations is followed by one
        for the cycle time.
    lower_bound: no balance is below this on that objective.
    """

    seconds: float
    balance: Balance | None
    objective: Objective
    lower_bound: Decimal


@dataclass(frozen=True, kw_only=True)
class Result:
    """What a solve found and proved.

    goal: as it was asked.
    status: why the search ended.
    balance: None if there is none, or none was found in the time.
    lower_bound: no balance is below this on the objective: a time, or a number of stations.
    cycle_time_bound: none is below this with as many stations, whatever the objective.
    seconds: spent on solving.
    conflict: with Status.INFEASIBLE, a small set of rules that cannot all hold, a clause each.
    conflict_tasks: the ids of the tasks that they name.
    exact_bound: `cycle_time_bound` before it was rounded to 0.0001; None if nothing was lost.
    notes: sentences that qualify the answer, such as that a bound was found false and dropped.
    """

    goal: Goal
    status: Status
    balance: Balance | None
    lower_bound: Decimal
    cycle_time_bound: Decimal
    seconds: float
    conflict: tuple[str, ...] = ()
    conflict_tasks: tuple[str, ...] = ()
    exact_bound: Fraction | None = None
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.exact_bound == Fraction(self.cycle_time_bound):
            object.__setattr__(self, "exact_bound", None)

    @property
    def least_cycle_time(self) -> Fraction:
        """The value of `cycle_time_bound` before it is rounded."""
        return Fraction(self.cycle_time_bound) if self.exact_bound is None else self.exact_bound

    @property
    def objective(self) -> Objective:
        return Objective.STATIONS if self.goal.stations is None else Objective.CYCLE_TIME

    @property
    def value(self) -> Decimal | None:
        """The balance's cycle time or number of stations, whichever was minimised."""
        if self.balance is None:
            return None
        if self.objective is Objective.STATIONS:
            return Decimal(self.balance.people)
        return self.balance.cycle_time

    @property
    def optimal(self) -> bool:
        """Whether the balance is proven best on the objective."""
        balance = self.balance
        if balance is None or self.value != self.lower_bound or balance.violations:
            return False
        return (
            self.objective is Objective.STATIONS
            or balance.exact_cycle_time == self.least_cycle_time
        )

    @property
    def gap(self) -> float | None:
        """The most that the value can be above the best possible, as a share of that."""
        if self.value is None:
            return None
        return float(self.value / self.lower_bound - 1) if self.lower_bound else 0.0

    @property
    def feasible(self) -> bool | None:
        """Whether the goal can be met; None while that is undecided.

        With both stations and a cycle time given, `balance` is the best found on those stations
        even where it misses the cycle time.
        """
        if self.balance is None:
            return False if self.status is Status.INFEASIBLE else None
        takt = self.goal.cycle_time
        if takt is None or self.balance.meets(takt):
            return True
        return False if self.least_cycle_time > Fraction(takt) else None

    @property
    def bottleneck(self) -> Task | None:
        """The task that alone sets the cycle time, so that more stations will not help."""
        return self.balance.bottleneck if self.balance else None
