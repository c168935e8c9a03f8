"""The rules' terms decide what a proof holds for, and what a conflict names."""

from dataclasses import replace
from decimal import Decimal

import pytest

from core import Balance, Goal, Line, Options, Result, Status, Task
from core.model.conflict import explain
from core.model.scenario import Scenario
from core.model.verdict import judge
from tests.ruled_lines import COLUMNS, valid_balances

GOAL = Goal(stations=3)


def solved(line):
    balance = Balance(line, (("1",), ("2",)))
    bounds = {"lower_bound": Decimal(5), "cycle_time_bound": Decimal(5)}
    result = Result(
        goal=Goal(stations=2), status=Status.OPTIMAL, balance=balance, seconds=0, **bounds
    )
    return Scenario(balance=balance, result=result)


PAIR = Line((Task("1", 5), Task("2", 5)))
PINNED = PAIR.with_options(Options(pins={"1": 1}))


def test_a_proof_outlives_a_pin_but_not_the_loss_of_a_pin_that_it_rests_on():
    there_and_back = solved(PAIR).on_line(PINNED).on_line(PAIR)
    for scenario in (solved(PAIR).on_line(PINNED), there_and_back):
        assert judge(scenario.balance, scenario.result).proven
    freed = solved(PINNED).on_line(PAIR)
    assert not freed.is_stale(PAIR) and not judge(freed.balance, freed.result).proven


@pytest.mark.parametrize("options", [{"max_workers": 2}, {"layout": "u"}])
def test_an_option_that_allows_more_ends_the_proof(options):
    line = PAIR.with_options(Options(**options))
    forced = solved(PAIR).on_line(line)
    assert not judge(forced.balance, forced.result).proven


class ExhaustiveJudge:
    def is_over(self):
        return False

    def is_impossible(self, line, goal):
        balances = valid_balances(line, goal.stations or 3)
        return not any(goal.stations or balance.meets(goal.cycle_time) for balance in balances)


TOOLS = (
    Task("1", 9, together_with=("2",), extra=("", "", "Press", "4")),
    Task("2", 9, extra=("", "", "Drill", "3")),
    Task("3", 9, ("2",), extra=("", "", "Drill", "1")),
)


@pytest.mark.parametrize(
    ("options", "goal", "clauses"),
    [
        (
            {"max_kinds": {"Machine": 1}},
            GOAL,
            [
                "1 has Machine Press",
                "2 has Machine Drill",
                "at most 1 kind of Machine at a station",
            ],
        ),
        (
            {"max_sum": {"Strain": 6}},
            GOAL,
            ["1 adds 4 to Strain", "2 adds 3 to Strain", "a limit of 6 on Strain at a station"],
        ),
        (
            {"max_workers": 2},
            Goal(cycle_time=8),
            [
                "1 and 2 take 18 s in all, and the cycle time is 8 s",
                "at most 2 people at a station",
            ],
        ),
    ],
)
def test_a_conflict_is_told_in_each_rules_words(options, goal, clauses):
    line = Line(TOOLS, "s", extra_columns=COLUMNS, options=Options(**options))
    assert explain(line, goal, ExhaustiveJudge()) == (
        ("1 and 2 must share a station", *clauses),
        ("1", "2"),
    )


def test_pins_against_the_order_are_named():
    line = Line(TOOLS, options=Options(pins={"2": 2, "3": 1}))
    clauses, _ = explain(line, GOAL, ExhaustiveJudge())
    assert set(clauses) == {"2 is pinned to station 2", "3 is pinned to station 1", "3 follows 2"}


def test_every_task_over_the_takt_is_named_with_the_remedy():
    line, goal = Line(TOOLS, "s"), Goal(cycle_time=4)
    clauses, ids = explain(line, goal, ExhaustiveJudge())
    assert ids == ("1", "2", "3") and clauses[2] == "3 alone takes 9 s, more than the cycle time"
    bounds = {"lower_bound": Decimal(0), "cycle_time_bound": Decimal(9)}
    result = Result(
        goal=goal, status=Status.INFEASIBLE, balance=None, seconds=0, conflict=clauses, **bounds
    )
    details = judge(None, result, line=line).details
    assert details[0] == "Task 1 alone takes 9 s, more than the cycle time."
    assert details[-1] == "Split the work, or let up to 3 people share a station."


def test_a_conflict_names_the_number_of_stations_if_it_takes_part():
    line = Line((Task("1", 9, apart_from=("2",)), Task("2", 9)))
    clauses, _ = explain(line, Goal(stations=1), ExhaustiveJudge())
    assert clauses == ("1 and 2 must not share a station", "the line has only 1 station")


@pytest.mark.parametrize(
    ("fields", "options", "headline"),
    [
        ({"allowed_stations": (2,)}, {}, "Proven best, given the restrictions"),
        ({"together_with": ("2",)}, {}, "Proven best, given the restrictions"),
        ({"apart_from": ("1",)}, {}, "Proven best, given the restrictions"),
        ({}, {"max_kinds": {"N": 1}}, "Proven best, given the restrictions"),
        ({}, {"max_sum": {"N": 1}}, "Proven best, given the restrictions"),
        ({}, {"pins": {"3": 2}}, "Proven best, given the pins"),
        ({"predecessors": ("1",), "current_station": 1}, {"mix": {"N": 1}}, "Proven best"),
        ({}, {"layout": "u", "max_workers": 2}, "Proven best"),
    ],
)
def test_a_proof_says_that_it_rests_on_each_restriction(fields, options, headline):
    tasks = Task("1", 5, extra=("",)), Task("2", 5, extra=("",)), Task("3", 0, **fields)
    if "mix" in options:
        tasks = [replace(task, extra=("x",)) for task in tasks]
    line = Line(tasks, extra_columns=("N",), options=Options(**options))
    balance = Balance(line, (("1",), ("2", "3")))
    result = replace(solved(PAIR).result, balance=balance)
    assert judge(balance, result).headline == headline
