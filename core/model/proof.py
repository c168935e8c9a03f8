"""Whether what was proven of one line holds for another. The rules' terms are its fingerprint."""

import logging
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from core.basics.goal import Goal
from core.basics.limits import STEPS
from core.basics.message import Message
from core.basics.task import Task
from core.basics.times import rounded
from core.model.balance import Balance
from core.model.line import Line
from core.model.result import Objective, Result, Status
from core.rules import RULES
from core.rules.pins import PINS
from core.rules.rule import Rule, Term

FALSE_BOUND = Message(
    "A lower bound was above this valid balance, so Evenline dropped the bound. "
    "The balance is sound. Please report this fault."
)

_log = logging.getLogger(__name__)


def new_ids(old: Line, new: Line) -> dict[str, str] | None:
    """The change of id, if any, that gives `old` the tasks of `new`; None if one is not enough."""
    if old.tasks is new.tasks:
        return {}
    if len(old.tasks) != len(new.tasks) or old.total_time != new.total_time:
        return None
    gone, added = old.index.keys() - new.index.keys(), new.index.keys() - old.index.keys()
    return dict(zip(gone, added, strict=True)) if len(gone) <= 1 else None


def is_same_problem(old: Line, new: Line, *, but_for: Rule | None = None) -> bool:
    """Names, notes, the order of the rows, the name of the unit and one id may differ."""
    return _agree(old, new, lambda rule, before, after: rule is but_for or before == after)


def allows_no_more(old: Line, new: Line, goal: Goal) -> bool:
    """Whether every balance that meets the goal on `new` does so on `old` too."""

    def agree(rule: Rule, before: set[Term], after: set[Term]) -> bool:
        return (before <= after or not rule.binds(goal)) if rule.only_forbids else before == after

    return _agree(old, new, agree)


def holds(result: Result, line: Line, max_moves: int | None) -> bool:
    """Whether the result's bounds hold for the line's balances that move at most so many tasks."""
    limit = result.goal.max_moves
    if result.balance is None or (limit is not None and (max_moves is None or max_moves > limit)):
        return False
    return allows_no_more(result.balance.line, line, result.goal)


def is_outdated(result: Result, line: Line) -> bool:
    """Whether more than the line's pins have changed, so that the result says nothing of it."""
    old = result.balance.line if result.balance else line
    return not (is_same_problem(old, line, but_for=PINS) or allows_no_more(old, line, result.goal))


def cycle_time_bound(result: Result, people: int) -> Fraction:
    """What a result that `holds` proves of the cycle time with so many people; 0 if nothing."""
    solved_for = result.goal.stations or (result.balance.people if result.balance else 0)
    return result.least_cycle_time if people <= solved_for else Fraction(0)


def people_bound(result: Result, takt: Fraction) -> int:
    """What a result that `holds` proves of the people that this takt needs; 0 if nothing."""
    asked = result.goal.cycle_time
    is_tighter = result.objective is Objective.STATIONS and asked and takt <= Fraction(asked)
    return int(result.lower_bound) if is_tighter else 0


def contradicts(balance: Balance, result: Result) -> bool:
    """Whether the balance is valid, and better than the result says that any can be."""
    people, cycle_time = balance.people, balance.exact_cycle_time
    is_below = cycle_time < cycle_time_bound(result, people)
    is_below = is_below or people < people_bound(result, cycle_time)
    return is_below and not balance.violations and holds(result, balance.line, len(balance.moves))


def checked(result: Result, balance: Balance | None) -> Result:
    """The result, but without its bounds if the balance shows one of them to be false."""
    if balance is None or not contradicts(balance, result):
        return result
    _log.error(
        "False bound: %s claims %s and a cycle time of %s, but %s people reach %s",
        *(result.goal, result.lower_bound, result.least_cycle_time),
        *(balance.people, balance.exact_cycle_time),
    )
    return without_proof(result, FALSE_BOUND)


def without_proof(result: Result, note: str) -> Result:
    """The result's balance, with only the bounds that the total work and the slowest task give."""
    balance, goal = result.balance, result.goal
    assert balance is not None
    line = balance.line
    work = line.least_total_time
    exact = max(work / (goal.stations or balance.people), line.least_cycle_time)
    shown = shown_bound(exact, balance)
    by_takt = goal.cycle_time and Decimal(max(math.ceil(work / Fraction(goal.cycle_time)), 1))
    return replace(
        result,
        status=Status.FINISHED if result.status is Status.OPTIMAL else result.status,
        lower_bound=by_takt if by_takt and goal.stations is None else shown,
        cycle_time_bound=shown,
        exact_bound=exact,
        notes=(*result.notes, note),
    )


def shown_bound(bound: Fraction, best: Balance | None) -> Decimal:
    """A bound on the cycle time, rounded down. If the best balance reaches it, they round alike."""
    if best is not None and best.exact_cycle_time == bound:
        return best.cycle_time
    return rounded(Fraction(math.floor(bound * STEPS), STEPS))


def _agree(old: Line, new: Line, agree: Callable[[Rule, set[Term], set[Term]], bool]) -> bool:
    if old is new:
        return True
    ids = new_ids(old, new)
    return ids is not None and all(agree(*each) for each in _fingerprints(old, new, ids))


def _fingerprints(
    old: Line, new: Line, ids: dict[str, str]
) -> Iterator[tuple[Rule, set[Term], set[Term]]]:
    """Each rule's terms on both lines, but for those of tasks that cannot differ in them."""

    def is_set_alike(rule: Rule) -> bool:
        return all(
            getattr(old.options, s.name) == getattr(new.options, s.name) for s in rule.settings
        )

    # A rule's terms may depend on the settings of a rule that does more than forbid.
    read_alike = (old.unit, old.extra_columns, old.team) == (
        new.unit,
        new.extra_columns,
        new.team,
    ) and all(is_set_alike(rule) for rule in RULES if not rule.only_forbids)
    pairs = ((task, new.task(ids.get(task.id, task.id))) for task in old.tasks)
    changed = [(one, other) for one, other in pairs if one is not other and one != other]
    for rule in RULES:
        before: Sequence[Task] = old.tasks
        after: Sequence[Task] = new.tasks
        if read_alike and is_set_alike(rule):
            before, after = [pair[0] for pair in changed], [pair[1] for pair in changed]
        terms = rule.terms(old, before)
        if ids:
            terms = (t._replace(tasks=tuple(ids.get(i, i) for i in t.tasks)) for t in terms)
        yield rule, set(terms), set(rule.terms(new, after))
