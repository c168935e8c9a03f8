"""Finds out what would help when a rule costs much, or makes the goal impossible.

Each rule lists its relaxations. They are solved briefly, and the least one that helps is reported.
A team or a stock is also tried with one training, or one machine, more. There any gain counts.
"""

import math
import time
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from itertools import chain, takewhile
from typing import Any

from core.basics.goal import Goal, Parameters
from core.basics.limits import MAX_STATIONS
from core.basics.message import Message, Sentence
from core.basics.precision import shown_amount
from core.basics.times import rounded
from core.model.balance import Balance
from core.model.editing import on_line
from core.model.improvements import further_machines, sole_skills, trainings
from core.model.line import Line
from core.model.result import Objective, Result, Status
from core.rules.current_station import CURRENT_STATION
from core.rules.rule import Relaxation
from core.rules.station_count import counted

# A rule costs much if relaxing it saves this share of the cycle time, or of the workers.
_LEAST_GAIN = Fraction(15, 100)
# A training or a machine is worth naming from this share on.
_LEAST_IMPROVEMENT = Fraction(1, 200)
_MOST_ADVICE = 5
_SECONDS_A_TRIAL = 1.0
_SECONDS_IN_ALL, _SECONDS_FOR_IMPROVEMENTS = 5.0, 12.0

# `core.solve` with its `stop` bound. It is called with a line, a goal, parameters and `start`.
Solve = Callable[..., Result]


@dataclass(frozen=True)
class Remedy:
    """A change that helps, and the balance that shows it."""

    # A sentence for the user.
    text: str
    # The answer for the changed goal. Its balance has the changed line.
    result: Result
    # None if the remedy is a larger number of stations.
    relaxation: Relaxation | None = None


def may_have_remedy(line: Line, result: Result) -> bool:
    """Tell, without solving, whether `find_remedies` has anything to try."""
    if result.status is Status.STOPPED:
        return False
    goal, balance = result.goal, result.balance
    if balance is None or not result.feasible:
        return True
    if goal.stations is None and goal.cycle_time:
        capacity = balance.people * goal.cycle_time
    else:
        capacity = (goal.stations or 0) * balance.cycle_time
    # No relaxation gains more than the idle time.
    is_idle = 0 < line.least_total_time <= Fraction(capacity) * (1 - _LEAST_GAIN)
    return is_idle and any(_relaxations(line, result))


def find_remedies(
    line: Line, result: Result, parameters: Parameters, solve: Solve
) -> tuple[Remedy, ...]:
    """Return the changes that would each help, the most helpful first.

    All trials together keep the time limit of `parameters`. They end once one has been stopped.
    """
    if not may_have_remedy(line, result):
        return ()
    search = _RemedySearch(line, result, parameters, solve)
    more_stations = search.more_stations()
    relaxed = [found for steps in _relaxations(line, result) if (found := search.least_of(steps))]
    relaxed.sort(key=lambda remedy: remedy.result.value or 0)
    return (*filter(None, [more_stations]), *relaxed)


def may_improve(line: Line, result: Result) -> bool:
    """Tell, without solving, whether `find_improvements` has anything to try."""
    is_open = result.balance is not None or result.status is Status.INFEASIBLE
    return is_open and bool(line.team or line.options.stock)


def find_improvements(
    line: Line, result: Result, parameters: Parameters, solve: Solve
) -> tuple[Remedy, ...]:
    """Try the likeliest machines and trainings, and return those that gain, the best first.

    The time is limited as for `find_remedies`.
    """
    if not may_improve(line, result):
        return ()
    if result.balance and result.goal.stations:
        # A gain counts even if it does not reach the takt.
        result = replace(result, goal=replace(result.goal, cycle_time=None))
    search = _RemedySearch(
        line, result, parameters, solve, _SECONDS_FOR_IMPROVEMENTS, _LEAST_IMPROVEMENT
    )
    machines = further_machines(line, result.balance) if result.balance else []
    changes = takewhile(lambda _: search.has_time, chain(machines, trainings(line, result.balance)))
    found = (remedy for change in changes if (remedy := search.least_of([change])))
    return tuple(sorted(found, key=lambda remedy: remedy.result.value or 0))


def advice(line: Line, remedies: Sequence[Remedy]) -> list[str]:
    """Return the sentences that say what would help, and where the line depends on one person."""
    return list(
        dict.fromkeys((*(each.text for each in remedies[:_MOST_ADVICE]), *sole_skills(line)))
    )


def _relaxations(line: Line, result: Result) -> Iterator[Sequence[Relaxation]]:
    """Where there is a conflict, only its tasks are freed from a restriction.

    More moves come first, since they cost least and the time may not suffice for every rule.
    """
    tasks = [line.task(task_id) for task_id in result.conflict_tasks] or line.tasks
    for rule in sorted(line.rules, key=lambda rule: rule is not CURRENT_STATION):
        yield from filter(None, rule.relaxations(line, result.goal, tasks))


def _relaxed(line: Line, relaxation: Relaxation) -> Line:
    tasks = list(line.tasks)
    for task_id, column in relaxation.emptied_cells:
        row = line.index[task_id]
        empty: dict[str, Any] = {column.value: ()}
        tasks[row] = replace(tasks[row], **empty)
    options, team = replace(line.options, **relaxation.options), relaxation.team or line.team
    return replace(line, tasks=tuple(tasks), options=options, team=team)


def _keeps(balance: Balance, line: Line, goal: Goal) -> bool:
    """Tell whether a balance of a relaxed line is as good on the line itself."""
    own = on_line(balance, line)
    is_within = goal.max_moves is None or len(own.moves) <= goal.max_moves
    return is_within and not own.violations and own.exact_cycle_time <= balance.exact_cycle_time


class _RemedySearch:
    """Solves variants of one line and goal, within one time limit."""

    def __init__(
        self,
        line: Line,
        result: Result,
        parameters: Parameters,
        solve: Solve,
        seconds: float = _SECONDS_IN_ALL,
        least_gain: Fraction = _LEAST_GAIN,
    ) -> None:
        self._line, self._result, self._parameters, self._solve = line, result, parameters, solve
        self._deadline = time.monotonic() + min(parameters.time_limit, seconds)
        self._least_gain = least_gain

    @property
    def has_time(self) -> bool:
        return time.monotonic() < self._deadline

    def more_stations(self) -> Remedy | None:
        """Find the fewest stations with which a goal that is missed can be met."""
        line, goal = self._line, self._result.goal
        if goal.stations is None or self._result.feasible or 0 < len(line.present) <= goal.stations:
            return None
        # One station can do all the work in this time, so it stands for "no takt".
        takt = goal.cycle_time or Decimal(math.ceil(sum(map(line.need_of, line.tasks))) or 1)
        fewest = self._trial(line, replace(goal, stations=None, cycle_time=takt), None)
        if not (fewest and fewest.balance) or fewest.balance.people > MAX_STATIONS:
            return None
        people = fewest.balance.people
        stations = counted(line, people)
        if fewest.optimal:
            text = Message("This needs {stations}.", stations=stations)
        else:
            text = Message("This can be done with {stations}.", stations=stations)
        goal = replace(goal, stations=people)
        return Remedy(text, replace(fewest, goal=goal, lower_bound=fewest.cycle_time_bound))

    def least_of(self, steps: Sequence[Relaxation]) -> Remedy | None:
        """Find the first step that helps, by bisection. The last step decides whether any does."""
        if not (best := self._remedy(steps[-1])):
            return None
        low, middle, (high, best) = 0, 0, self._earliest(best, steps)
        while low < high:
            if found := self._remedy(steps[middle]):
                high, best = self._earliest(found, steps[: middle + 1])
            else:
                low = middle + 1
            middle = (low + high) // 2
        return best

    def _earliest(self, found: Remedy, steps: Sequence[Relaxation]) -> tuple[int, Remedy]:
        """Give a remedy for the last step the first one that its balance needs, with its index.

        This takes no search, so it also serves when the time is up. The looser bounds still hold.
        """
        balance, goal = found.result.balance, self._result.goal
        assert balance is not None

        def suffices(step: Relaxation) -> bool:
            return _keeps(balance, _relaxed(self._line, step), replace(goal, **step.goal))

        index = bisect_left(steps, True, hi=len(steps) - 1, key=suffices)
        if (step := steps[index]) is found.relaxation:
            return index, found
        own = on_line(balance, _relaxed(self._line, step))
        result = replace(found.result, goal=replace(goal, **step.goal), balance=own)
        return index, Remedy(Sentence(self._effect(step.condition, own) or ""), result, step)

    def _remedy(self, relaxation: Relaxation) -> Remedy | None:
        goal = replace(self._result.goal, **relaxation.goal)
        line = _relaxed(self._line, relaxation)
        found = self._trial(line, goal, self._result.balance or Balance.today(line))
        if not (found and found.balance and found.feasible):
            return None
        if self._result.balance and _keeps(found.balance, self._line, self._result.goal):
            # The longer search has gained this, and not the change.
            return None
        effect = self._effect(relaxation.condition, found.balance)
        return Remedy(Sentence(effect), found, relaxation) if effect else None

    def _effect(self, condition: str, new: Balance) -> str | None:
        """Say what the new balance gains, or return None if that is too little."""
        old, line = self._result.balance, new.line
        stations, cycle_time = counted(line, new.people), shown_amount(new.exact_cycle_time, line)
        if old is None or not self._result.feasible:
            if self._result.goal.cycle_time:
                return Message(
                    "{condition}, the takt is met by {stations}",
                    condition=condition,
                    stations=stations,
                )
            return Message(
                "{condition}, there is a balance with a cycle time of {time}",
                condition=condition,
                time=cycle_time,
            )
        if self._result.objective is Objective.STATIONS:
            if new.people > old.people * (1 - self._least_gain):
                return None
            return Message(
                "{condition}, the takt is met by {stations} instead of {count}",
                condition=condition,
                stations=stations,
                count=old.people,
            )
        if new.exact_cycle_time > old.exact_cycle_time * (1 - self._least_gain):
            return None
        # Against a takt between them, both have enough decimals to differ.
        between = rounded((old.exact_cycle_time + new.exact_cycle_time) / 2)
        return Message(
            "{condition}, the cycle time falls from {before} to {after}",
            condition=condition,
            before=shown_amount(old.exact_cycle_time, line, between),
            after=shown_amount(new.exact_cycle_time, line, between),
        )

    def _trial(self, line: Line, goal: Goal, start: Balance | None) -> Result | None:
        """Solve briefly. Return None once the time is up, or a trial has been stopped."""
        seconds = min(self._deadline - time.monotonic(), _SECONDS_A_TRIAL)
        if seconds <= 0:
            return None
        result = self._solve(line, goal, replace(self._parameters, time_limit=seconds), start=start)
        if result.status is Status.STOPPED:
            self._deadline = -math.inf
        return result
