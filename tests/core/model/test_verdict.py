from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import pytest

from core import Balance, Goal, Options, Result, Status
from core.model.verdict import Tone, judge
from core.model.verdict.proofs import gap_percent
from tests.lines import make_line

LINE = make_line([6, 4, 5, 5], [(1, 2)])
EVEN, UNEVEN, BROKEN = (
    Balance.of(LINE, dict(zip("1234", stations, strict=True)))
    for stations in ((1, 1, 2, 2), (1, 2, 2, 2), (2, 1, 1, 2))
)


def solved(balance, bound=10, lower_bound=None, **goal):
    return Result(
        goal=Goal(**(goal or {"stations": 2})),
        status=Status.FINISHED,
        balance=balance,
        lower_bound=Decimal(lower_bound or bound),
        cycle_time_bound=Decimal(bound),
        seconds=1,
    )


@pytest.mark.parametrize(
    ("value", "bound", "gap"), [(1000001, 1000000, "0.01"), (1011, 1000, "1.1"), (4, 3, "33.4")]
)
def test_the_gap_is_rounded_up(value, bound, gap):
    assert gap_percent(Decimal(value), Decimal(bound)) == Decimal(gap)


@pytest.mark.parametrize(
    ("balance", "result", "headline", "proven"),
    [
        (EVEN, solved(EVEN), "Proven best", True),
        (EVEN, solved(UNEVEN), "Proven best", True),
        (UNEVEN, solved(EVEN), "At most 40 % above", False),
        (BROKEN, solved(EVEN, 11), "Breaks 1 rule", False),
        (EVEN, None, "Not compared", False),
        (replace(EVEN, stations=(*EVEN.stations, ())), solved(EVEN), "Not compared", False),
        (replace(EVEN, line=make_line([6, 4, 5, 5])), solved(EVEN), "Not compared", False),
        (EVEN, solved(EVEN, lower_bound=2, cycle_time=12), "Proven best: a takt of 12 s", True),
        (EVEN, solved(EVEN, lower_bound=1, cycle_time=12), "2 stations: at most 100 %", False),
        (UNEVEN, solved(EVEN, lower_bound=2, cycle_time=12), "This balance misses", False),
        (UNEVEN, solved(EVEN, stations=2, cycle_time=12), "This balance misses", False),
        (UNEVEN, solved(UNEVEN, stations=2, cycle_time=12), "Undecided", False),
        (UNEVEN, solved(UNEVEN, stations=2, cycle_time=14), "Yes", False),
        (EVEN, solved(EVEN, stations=2, cycle_time=9), "No", True),
    ],
)
def test_only_what_holds_of_this_balance_is_claimed(balance, result, headline, proven):
    verdict = judge(balance, result)
    assert verdict.headline.startswith(headline)
    assert verdict.proven is proven


def test_a_bound_under_a_move_limit_says_nothing_past_it():
    line = replace(LINE, tasks=[replace(task, current_station=1) for task in LINE.tasks])
    within, past = (Balance(line, stations) for stations in (EVEN.stations, EVEN.stations[::-1]))
    past = past.with_task_at("3", 2)
    result = solved(within, 15, stations=2, max_moves=2)
    assert past.cycle_time == 15
    verdict = judge(past, result)
    assert (verdict.tone, verdict.proven) == (Tone.OPEN, False)
    assert "Tasks moved: 3, over the limit of 2." in verdict.details


def test_a_rule_about_two_tasks_is_a_proper_sentence():
    line = replace(LINE, tasks=(replace(LINE.tasks[0], apart_from=("2",)), *LINE.tasks[1:]))
    verdict = judge(replace(EVEN, line=line), None)
    assert verdict.details == ("Tasks 1 and 2 must be apart, but share station 1.",)


def test_a_missed_takt_takes_the_headline():
    three = solved(Balance(LINE, (("1",), ("2", "3"), ("4",))), 9, 3, cycle_time=9)
    verdict = judge(EVEN, solved(EVEN), takt=Decimal(9), enough=three)
    assert (verdict.tone, verdict.headline) == (
        Tone.BAD,
        "Takt missed by 1 s; 3 stations would meet it",
    )
    details = judge(EVEN, solved(EVEN), takt=Decimal("4.5")).details
    assert details[0] == "Tasks 1, 3 and 4 take longer than the takt."


def test_a_bound_that_only_rounds_to_the_cycle_time_proves_nothing():
    result = replace(solved(EVEN), exact_bound=Fraction(999_999, 100_000))
    assert not result.optimal and not judge(EVEN, result).proven


HELD = replace(
    LINE,
    tasks=[
        replace(task, current_station=n, allowed_stations=(1, 2) if task.id == "4" else ())
        for task, n in zip(LINE.tasks, (1, 1, 2, 2), strict=True)
    ],
    options=Options(pins={"1": 1, "3": 2}),
)
GIVEN = ", given the pins, the restrictions and the move limit"
ASSUMES = "The proof assumes 2 pins (1 and 3), allowed stations and at most 1 move."


@pytest.mark.parametrize(
    ("numbers", "goal", "takt", "is_in_headline"),
    [
        ((10,), {"stations": 2}, None, True),
        ((9,), {"stations": 2}, None, True),
        ((10, 2), {"cycle_time": 12}, None, True),
        ((10, 1), {"cycle_time": 12}, None, True),
        ((10,), {"stations": 2, "cycle_time": 9}, None, True),
        ((10,), {"stations": 2, "cycle_time": 12}, None, False),
        ((10,), {"stations": 2}, Decimal(9), False),
    ],
)
def test_every_claim_names_all_that_limits_its_proof(numbers, goal, takt, is_in_headline):
    balance = replace(EVEN, line=HELD)
    verdict = judge(balance, solved(balance, *numbers, **goal, max_moves=1), takt=takt)
    assert verdict.headline.endswith(GIVEN) is is_in_headline
    assert verdict.caveats == (ASSUMES,) and ASSUMES in verdict.details


def test_a_pin_that_was_set_after_the_proof_does_not_limit_it():
    pinned = replace(EVEN, line=LINE.with_options(Options(pins={"1": 1})))
    verdict = judge(pinned, solved(EVEN, stations=2, max_moves=0))
    assert (verdict.headline, verdict.caveats) == ("Proven best", ())
    assert judge(pinned, solved(pinned)).headline == "Proven best, given the pins"


def test_pins_on_the_proposal_are_no_faults_of_today():
    line = HELD.with_options(Options(pins={"1": 1, "3": 1}))
    today = Balance.today(line)
    assert (today.violations, today.line.options.pins) == ((), (("1", 1),))
    assert replace(today, line=line).violations


@pytest.mark.parametrize("balance", [EVEN, BROKEN, None])
def test_the_notes_of_a_result_go_with_every_verdict(balance):
    verdict = judge(balance, replace(solved(balance), notes=("a bound was dropped",)))
    assert verdict.details[:1] == verdict.caveats == ("A bound was dropped.",)


def test_a_lower_bound_is_rounded_down():
    result = replace(solved(EVEN, "9.6667"), exact_bound=Fraction(29, 3))
    assert judge(EVEN, result).details == ("No cycle time is below 9.66 s.",)
