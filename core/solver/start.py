"""What a solve may take over from earlier ones: a balance to beat, and bounds."""

from dataclasses import dataclass, replace
from fractions import Fraction

from core.basics.goal import Goal
from core.model import proof
from core.model.balance import Balance
from core.model.line import Line
from core.model.result import Result


@dataclass(frozen=True)
class Start:
    """Both hold for the line and the goal of this solve."""

    # It obeys every rule and the move limit, and does not end in an empty station.
    balance: Balance | None = None
    result: Result | None = None

    @classmethod
    def of(cls, line: Line, goal: Goal, balance: Balance | None, result: Result | None) -> "Start":
        fitted = balance and _fitted(balance, line, goal)
        if result is None or not proof.holds(result, line, goal.max_moves):
            return cls(fitted)
        return cls(fitted, proof.checked(proof.checked(result, result.balance), fitted))

    def balance_for(self, people: int) -> Balance | None:
        """The balance, with an empty station for each person whom it does not need."""
        if not self.balance or (spare := people - self.balance.people) < 0:
            return None
        return replace(self.balance, stations=self.balance.stations + ((),) * spare)

    def balance_within(self, takt: Fraction) -> Balance | None:
        return self.balance if self.balance and self.balance.exact_cycle_time <= takt else None

    def cycle_time_bound(self, people: int) -> Fraction:
        return proof.cycle_time_bound(self.result, people) if self.result else Fraction(0)

    def people_bound(self, takt: Fraction) -> int:
        return proof.people_bound(self.result, takt) if self.result else 0


def _fitted(balance: Balance, line: Line, goal: Goal) -> Balance | None:
    """The same stations on this line, whose times and rules may be others."""
    at = {task_id: k for task_id, k in balance.station_of.items() if task_id in line.index}
    if len(at) < len(line.tasks):
        return None
    used = set(at.values())
    workers = [crew if k in used else 1 for k, crew in enumerate(balance.workers, 1)]
    fitted = Balance.of(line, at, workers=workers if line.has_crews else ())
    moves_too_many = goal.max_moves is not None and len(fitted.moves) > goal.max_moves
    return None if moves_too_many or fitted.violations else fitted
