"""Checks by exhaustion what `core.model.proof` concludes from a true result."""

import random
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import product

import pytest

from core import Balance, Goal, Line, Options, Result, Status, Task
from core.model import proof
from tests.lines import random_line
from tests.ruled_lines import valid_balances

MOVE_LIMITS = (None, 0, 1, 2)


@cache
def balances_of(seed):
    """List every balance of a small running line, with no empty station at its end."""
    rng, line = random.Random(seed), random_line(seed, 3)
    tasks = [
        replace(t, time=(t.time + 1) / 10 ** (seed % 2 * 3), current_station=rng.randint(1, 2))
        for t in line.tasks
    ]
    line = replace(line, tasks=tasks)
    return [b for count in (1, 2, 3) for b in valid_balances(line, count) if b.stations[-1]]


def allowed(balances, moves):
    return [b for b in balances if moves is None or len(b.moves) <= moves]


def true_results(balances):
    """Yield the optimal result of each goal that can be met."""
    takts = sorted({b.cycle_time for b in balances})[:3]
    sizes = [{"stations": count} for count in (1, 2, 3)] + [{"cycle_time": t} for t in takts]
    sizes.append({"stations": 3, "cycle_time": takts[-1]})
    for size, moves in product(sizes, MOVE_LIMITS):
        goal = Goal(**size, max_moves=moves)
        if goal.stations:
            fit = [b for b in allowed(balances, moves) if b.people <= goal.stations]
            best = min(fit, key=lambda b: (b.cycle_time, b.people), default=None)
        else:
            fit = [b for b in allowed(balances, moves) if b.meets(goal.cycle_time)]
            best = min(fit, key=lambda b: (b.people, b.cycle_time), default=None)
        if best:
            yield Result(
                goal=goal,
                status=Status.OPTIMAL,
                balance=best,
                lower_bound=best.cycle_time if goal.stations else Decimal(best.people),
                cycle_time_bound=best.cycle_time,
                seconds=0,
            )


@pytest.mark.parametrize("seed", range(4))
def test_no_balance_beats_a_bound_that_is_said_to_hold_for_it(seed):
    balances = balances_of(seed)
    for result, moves in product(true_results(balances), MOVE_LIMITS):
        limit = result.goal.max_moves
        holds = proof.holds(result, balances[0].line, moves)
        assert holds == (limit is None or (moves is not None and moves <= limit))
        for balance in allowed(balances, moves) if holds else ():
            assert proof.cycle_time_bound(result, balance.people) <= balance.exact_cycle_time
            assert proof.people_bound(result, balance.exact_cycle_time) <= balance.people


@pytest.mark.parametrize("seed", range(4))
def test_a_bound_is_dropped_exactly_when_it_is_false(seed):
    balances = balances_of(seed)
    for result in true_results(balances):
        best = result.balance
        assert all(proof.checked(result, balance) is result for balance in balances)
        false_results = [replace(result, cycle_time_bound=best.cycle_time + Decimal("0.0001"))]
        if result.goal.stations is None:
            false_results.append(replace(result, lower_bound=result.lower_bound + 1))
        for false_result in false_results:
            mended = proof.checked(false_result, best)
            assert (mended.balance, mended.status) == (best, Status.FINISHED)
            assert mended.notes == (proof.FALSE_BOUND,)
            assert 0 < mended.least_cycle_time <= result.least_cycle_time
            assert 0 < mended.lower_bound <= result.lower_bound
            assert Fraction(mended.cycle_time_bound) <= mended.least_cycle_time


@pytest.mark.parametrize("seed", range(4))
def test_the_bounds_that_replace_a_proof_are_true_whatever_the_balance(seed):
    balances = balances_of(seed)
    for result, balance in product(true_results(balances), balances):
        goal = result.goal
        if balance.people <= goal.stations if goal.stations else balance.meets(goal.cycle_time):
            weaker = proof.without_proof(replace(result, balance=balance), "A note.")
            assert weaker.lower_bound <= result.lower_bound
            assert not any(proof.contradicts(each, weaker) for each in balances)


def test_a_result_holds_only_with_a_balance_and_on_a_line_that_allows_no_more():
    line = Line((Task("a", 5), Task("b", 5)), options=Options(pins={"a": 1, "b": 1}))
    together, apart = Balance(line, (("a", "b"),)), (("a",), ("b",))
    bounds = {"lower_bound": Decimal(10), "cycle_time_bound": Decimal(10)}
    result = Result(
        goal=Goal(stations=2), status=Status.OPTIMAL, balance=together, seconds=0, **bounds
    )
    unpinned = line.with_options(Options())
    assert proof.holds(result, line, None) and not proof.holds(result, unpinned, None)
    assert not proof.holds(replace(result, balance=None), line, None)
    assert not any(proof.contradicts(Balance(each, apart), result) for each in (line, unpinned))


def test_a_bound_is_shown_rounded_down_unless_the_balance_reaches_it():
    line = Line((Task("a", 2),), options=Options(max_workers=3))
    reaching, slower = (Balance(line, (("a",),), workers=(crew,)) for crew in (3, 2))
    shown = [proof.shown_bound(Fraction(2, 3), best) for best in (reaching, slower, None)]
    assert shown == [Decimal("0.6667"), Decimal("0.6666"), Decimal("0.6666")]
