"""What a solve may take over from earlier ones: a balance to beat, and bounds."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction

from core.basics.goal import Goal
from core.model import editing, proof
from core.model.balance import Balance
from core.model.line import Line
from core.model.places import with_best_places
from core.model.placing import with_all_placed
from core.model.result import Result
from core.rules.u_shape import forced_exit_leg


@dataclass(frozen=True)
class Start:
    """Both hold for the line and the goal of this solve."""

    # It obeys every rule and the move limit, and does not end in an empty station.
    balance: Balance | None = None
    result: Result | None = None
    # The given balance on this line, if it breaks a rule or the move limit.
    broken: Balance | None = None

    @classmethod
    def of(cls, line: Line, goal: Goal, balance: Balance | None, result: Result | None) -> "Start":
        fitted, broken = balance and _fitted(balance, line), None
        most = math.inf if goal.max_moves is None else goal.max_moves
        if fitted and (len(fitted.moves) > most or fitted.violations):
            fitted, broken = None, fitted
        if result is None or not proof.holds(result, line, goal.max_moves):
            return cls(fitted, None, broken)
        return cls(fitted, proof.checked(proof.checked(result, result.balance), fitted), broken)

    def balance_for(self, people: int) -> Balance | None:
        """The balance, with an empty station for each person whom it does not need."""
        if not self.balance or (spare := people - self.balance.people) < 0:
            return None
        balance = self.balance
        idle = (
            person.name for person in balance.line.present if person.name not in balance.persons
        )
        stations, persons = balance.stations + ((),) * spare, (*balance.persons, *idle)
        return with_best_places(replace(balance, stations=stations, persons=persons))

    def balance_within(self, takt: Fraction) -> Balance | None:
        return self.balance if self.balance and self.balance.exact_cycle_time <= takt else None

    def cycle_time_bound(self, people: int) -> Fraction:
        return proof.cycle_time_bound(self.result, people) if self.result else Fraction(0)

    def people_bound(self, takt: Fraction) -> int:
        return proof.people_bound(self.result, takt) if self.result else 0


def _fitted(balance: Balance, line: Line) -> Balance | None:
    """The same stations on this line, whose tasks, times and rules may be others."""
    carried = editing.on_line(balance, line)
    if not carried.station_of:
        return None
    carried = with_all_placed(carried)
    stations = carried.stations[: max(own[-1] for own in carried.stations_of.values())]
    crews = (crew if ids else 1 for ids, crew in zip(stations, carried.workers, strict=False))
    workers = tuple(crews) if line.has_crews else ()
    trimmed = replace(carried, stations=stations, workers=workers)
    at = trimmed.station_of
    return with_best_places(trimmed.with_placements(at, forced_exit_leg(line, at)))
