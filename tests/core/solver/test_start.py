"""A solve that begins from a balance, and from what is proven."""

import threading
from dataclasses import replace
from decimal import Decimal

import pytest

from core import Balance, Goal, Method, Options, Parameters, Status, solve
from tests.lines import make_line, random_line
from tests.restricted_lines import with_rules

LINE = random_line(3, 40)
ONE_THREAD = Parameters(threads=1, time_limit=60)


def stopped():
    stop = threading.Event()
    stop.set()
    return stop


def rank(balance):
    return balance.people, balance.exact_cycle_time


@pytest.mark.parametrize("method", Method)
@pytest.mark.parametrize("goal", [Goal(stations=9), Goal(cycle_time=LINE.total_time // 8)])
def test_the_answer_is_never_worse_than_the_start(method, goal):
    best = solve(LINE, goal, ONE_THREAD).balance
    parameters = replace(ONE_THREAD, method=method)
    assert rank(solve(LINE, goal, parameters, stop=stopped(), start=best).balance) == rank(best)


@pytest.mark.parametrize(
    "stations", [("2", "134"), ("1", "2"), ("1", "2", "3", "4"), ("19", "234")], ids=str
)
def test_a_start_that_does_not_fit_does_no_harm(stations):
    line = make_line([6, 4, 5, 5], [(1, 2)])
    start = Balance(line, tuple(map(tuple, stations)))
    result = solve(line, Goal(stations=2), ONE_THREAD, start=start)
    assert (result.value, result.optimal) == (10, True)


def test_a_start_that_moves_too_many_tasks_is_ignored():
    line = with_rules(make_line([3, 3, 3, 3]), current_station=dict.fromkeys("1234", 1))
    start = Balance(line, (("1", "2"), ("3", "4")))
    result = solve(line, Goal(stations=2, max_moves=1), ONE_THREAD, start=start)
    assert (result.value, len(result.balance.moves), result.optimal) == (9, 1, True)


def test_a_bound_is_taken_over_only_where_it_holds():
    line, goal = make_line([2, 3, 2], [(1, 2), (2, 3)]), Goal(stations=2)
    proven = solve(line, goal, ONE_THREAD)
    # Filter and Fan proves nothing above the work bound of 4 by itself.
    fan = replace(ONE_THREAD, method=Method.FILTER_AND_FAN, starts=1)
    again = solve(line, goal, fan, stop=stopped(), start=proven.balance, proof=proven)
    assert (again.status, again.lower_bound) == (Status.OPTIMAL, 5)
    assert solve(line, Goal(stations=3), ONE_THREAD, proof=proven).value == 3
    assert solve(make_line([2, 3, 2]), goal, ONE_THREAD, proof=proven).value == 4
    fewest = solve(line, Goal(cycle_time=Decimal(4)), ONE_THREAD)
    assert solve(line, Goal(cycle_time=Decimal(5)), ONE_THREAD, proof=fewest).value == 2


def test_a_method_names_the_rule_that_it_cannot_take():
    line = LINE.with_options(Options(layout="u", max_workers=2))
    with pytest.raises(ValueError, match=r"filter-and-fan .* several people at a station and a U"):
        solve(line, Goal(stations=3), Parameters(method=Method.FILTER_AND_FAN))
