import math
import threading
from decimal import Decimal

import pytest

from core import Goal, Parameters, Status, solve
from core.model.conflict import conflicting_terms, explain, reduced
from core.solver.conflicts import ConflictJudge
from tests.lines import make_line
from tests.restricted_lines import best_by_exhaustion, restricted_case, with_rules


def conflict(line, **goal):
    result = solve(line, Goal(**goal), Parameters(threads=1, time_limit=60))
    assert result.status is Status.INFEASIBLE and result.balance is None
    return result.conflict, result.conflict_tasks


@pytest.mark.parametrize("by_takt", [False, True])
def test_the_rules_conflict_and_none_can_be_left_out(by_takt):
    seen = 0
    for seed in range(1000, 1120):
        line, goal = restricted_case(seed, by_takt)
        if best_by_exhaustion(line, goal) is None:
            seen += 1
            rules = conflicting_terms(line, goal, ConflictJudge(threading.Event(), math.inf))
            assert best_by_exhaustion(*reduced(line, goal, rules)) is None, seed
            for rule in rules:
                others = [other for other in rules if other != rule]
                if any(other.tasks for other in others):
                    assert best_by_exhaustion(*reduced(line, goal, others)), seed
    assert seen > 20


def test_pins_against_the_order():
    pins = {"7": (2,), "5": (4,), "1": (1, 2)}
    line = with_rules(make_line([1] * 8, [(1, 5), (5, 7), (7, 8)]), allowed_stations=pins)
    sentence = "7 must be at station 2, but follows 5, which must be at station 4"
    assert conflict(line, stations=5) == ((sentence,), ("5", "7"))


def test_a_chain_of_links_is_one_sentence():
    pins = {"4": (1, 2), "1": (3,)}
    line = with_rules(make_line([1] * 4, [(1, 2), (2, 3), (3, 4)]), allowed_stations=pins)
    assert conflict(line, stations=5)[0] == (
        "4 must be at one of stations 1-2, but follows 1 (through 2 and 3), "
        "which must be at station 3",
    )


def test_a_task_trapped_between_two_that_share_a_station():
    line = make_line([1] * 3, [(1, 2), (2, 3)])
    line = with_rules(line, together_with={"3": ("1",)}, apart_from={"2": ("1",)})
    assert conflict(line, stations=3)[0] == (
        "1 and 3 must share a station",
        "1 and 2 must not share a station",
        "2 follows 1",
        "3 follows 2",
    )


def test_a_station_beyond_the_line():
    line = with_rules(make_line([1, 1]), allowed_stations={"2": (4,)})
    assert conflict(line, stations=3)[0] == (
        "2 must be at station 4",
        "the line has only 3 stations",
    )


def test_the_move_limit():
    line = with_rules(make_line([1] * 3), current_station={"1": 1, "2": 3, "3": 3})
    assert conflict(line, stations=2, max_moves=1)[0] == (
        "2 and 3 are at station 3 today",
        "at most 1 task may move",
        "the line has only 2 stations",
    )


def test_the_cycle_time():
    line = with_rules(make_line([4, 5, 1]), together_with={"1": ("2",)})
    assert conflict(line, cycle_time=Decimal(8))[0] == (
        "1 and 2 must share a station",
        "1 and 2 take 9 s in all, and the cycle time is 8 s",
    )
    assert conflict(line, cycle_time=Decimal("4.5")) == (
        ("2 alone takes 5 s, more than the cycle time",),
        ("2",),
    )


def test_a_stop_leaves_a_short_list_that_says_it_is_not_whole():
    line = make_line([1] * 100, [(i, j) for i in range(1, 99) for j in (i + 1, i + 2)])
    line, stop = with_rules(line, apart_from={"1": ("100",)}), threading.Event()
    stop.set()
    sentences, _ = explain(line, Goal(stations=1), ConflictJudge(stop, math.inf))
    assert len(sentences) < 25 and "more rules take part" in sentences[-1]


def test_pins_against_the_order_are_named_even_after_a_stop():
    line = make_line([1] * 100, [(i, j) for i in range(1, 99) for j in (i + 1, i + 2)])
    line, stop = with_rules(line, allowed_stations={"40": (2,), "42": (1,)}), threading.Event()
    stop.set()
    assert explain(line, Goal(stations=2), ConflictJudge(stop, math.inf)) == (
        ("42 must be at station 1, but follows 40, which must be at station 2",),
        ("40", "42"),
    )
