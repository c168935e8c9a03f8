"""A bound above a valid balance is dropped, and the balance stays."""

from dataclasses import replace
from decimal import Decimal

import pytest

from core import Balance, Goal, Options, Parameters, Status, read_line, solve
from core.model import proof
from core.solver.assignment.incumbent import INFINITY, Incumbent
from tests.lines import SHARED, make_line, needs_shared

ONE_THREAD = Parameters(threads=1, time_limit=60)
LINE = make_line([2, 3, 2], [(1, 2), (2, 3)])
BEST = Balance(LINE, (("1", "2"), ("3",)))


@pytest.mark.parametrize("claim", [6, INFINITY])
@pytest.mark.parametrize("goal", [Goal(stations=2), Goal(cycle_time=5)], ids=["stations", "takt"])
def test_a_false_bound_of_the_search(goal, claim, monkeypatch, caplog):
    offer, seen = Incumbent.offer, []

    def offer_and_claim(incumbent, assignment):
        incumbent.raise_bound(claim)
        return offer(incumbent, assignment)

    monkeypatch.setattr(Incumbent, "offer", offer_and_claim)
    result = solve(LINE, goal, ONE_THREAD, seen.append, start=BEST)
    assert result.balance.cycle_time == 5 and result.balance.people == 2
    assert (result.status, result.cycle_time_bound) == (Status.FINISHED, Decimal("3.5"))
    assert result.lower_bound == (Decimal("3.5") if goal.stations else 2)
    assert result.notes == (proof.FALSE_BOUND,) and "False bound" in caplog.text
    assert seen and all(progress.lower_bound <= 5 for progress in seen)


def test_a_false_bound_of_an_earlier_result_is_not_taken_over(caplog):
    worse = Balance(LINE, (("1", "2", "3"), ()))
    proven = solve(LINE, Goal(stations=2), ONE_THREAD)
    false = replace(proven, balance=worse, lower_bound=Decimal(7), cycle_time_bound=Decimal(7))
    result = solve(LINE, Goal(stations=2), ONE_THREAD, start=BEST, proof=false)
    assert (result.value, result.optimal) == (5, True) and "False bound" in caplog.text


def test_only_a_valid_balance_of_the_same_problem_contradicts_a_bound():
    proven = solve(LINE, Goal(stations=2), ONE_THREAD)
    out_of_order = (("1", "3"), ("2",))
    assert not proof.contradicts(BEST, proven)
    assert not proof.contradicts(Balance(LINE, out_of_order), proven)
    assert not proof.contradicts(Balance(make_line([2, 3, 2]), out_of_order), proven)
    assert not proof.contradicts(Balance(LINE, (("1",), ("2",), ("3",))), proven)
    fewest = solve(LINE, Goal(cycle_time=5), ONE_THREAD)
    assert not proof.contradicts(BEST, fewest)
    assert proof.contradicts(BEST, replace(fewest, lower_bound=Decimal(3)))


@needs_shared
@pytest.mark.parametrize(
    ("name", "peak", "goal", "best"),
    [
        ("cycle", 100, Goal(stations=4), 45),
        ("people", 110, Goal(cycle_time=35), 4),
        ("crash", 100, Goal(cycle_time=38), 4),
    ],
)
def test_the_reported_lines(name, peak, goal, best):
    options = Options(mix={"A": 1, "B": 1}, peak=peak, max_workers=3)
    line = read_line(SHARED / "inputs" / "wrong" / f"crews-{name}.csv", options=options)
    result = solve(line, goal, ONE_THREAD)
    assert (result.value, result.optimal, result.notes) == (best, True, ())
