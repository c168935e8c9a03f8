"""What each rule means: its figures, its faults, and its messages."""

import random
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import pytest

from core import Balance, Line, LineError, Options, Task
from core.model.draft import Draft, Row, chained, check
from core.rules import SETTINGS, restored_options, saved_options
from tests.ruled_lines import COLUMNS, ruled_line, valid_balances

TASKS = (
    Task("1", 10, extra=("x", "40", "Press", "3")),
    Task("2", 20, ("1",), extra=("20", "-", " press ", "4,5")),
    Task("3", 30, ("2",), max_workers=3, extra=("30", "10", "Drill", "")),
)


def line_with(**options):
    return Line(TASKS, "s", extra_columns=COLUMNS, options=Options(**options))


def faults(balance):
    return [violation.message for violation in balance.violations]


def test_the_mean_sets_the_cycle_unless_a_model_passes_the_peak():
    stations, mix = (("1",), ("2", "3")), {"A": 240, "b": 120}
    balance = Balance(line_with(mix=mix), stations)
    assert (balance.line.models, balance.line.weights) == (("A", "B"), (2, 1))
    assert balance.exact_cycle_time == Fraction(110, 3)
    assert (balance.cycle_time, balance.loads[0]) == (Decimal("36.6667"), 20)
    assert balance.view[1].model_loads == (50, 10)
    assert balance.view[1].model_excess == (Decimal("13.3333"), 0)
    assert not balance.meets(Decimal("36.6666")) and balance.meets(Decimal("36.6667"))
    assert Balance(line_with(mix=mix, peak=120), stations).exact_cycle_time == Fraction(125, 3)


def test_a_crew_shares_its_load():
    balance = Balance(line_with(), (("1",), ("2", "3")), workers=(1, 3))
    assert (balance.people, balance.cycle_time, faults(balance)) == (4, Decimal("16.6667"), [])
    assert (balance.loads, balance.idle_times) == ((10, 50), (Decimal("6.6667"), 0))
    assert balance.efficiency == pytest.approx(0.9)
    assert balance.line.least_cycle_time == 10
    assert faults(balance.with_workers(1, 2)) == ["station 1 has 2 people, but may have at most 1"]
    assert faults(Balance(Line(TASKS[:2]), (("1", "2"),), workers=(2,)))


def test_today_has_its_crews():
    today = [
        replace(t, current_station=k, current_workers=k)
        for t, k in zip(TASKS, (1, 2, 2), strict=True)
    ]
    assert Balance.today(Line(today)).cycle_time == 25


def test_kinds_and_sums_are_shown_and_checked():
    line = line_with(max_kinds={"Machine": 1}, max_sum={"Strain": 7})
    balance = Balance(line, (("1", "2"), ("3",)), workers=(1, 2))
    assert [(f.title, f.text) for f in balance.view[0].figures] == [
        ("Machine", "Press"),
        ("Strain", "7.5 of 7"),
    ]
    assert [total.text for total in balance.totals] == ["2 × Drill, 1 × Press"]
    assert faults(balance) == ["the sum of Strain at station 1 is 7.5; the limit is 7"]
    assert faults(balance.with_task_at("2", 2)) == [
        "station 2 has 2 kinds of Machine (press and Drill); the limit is 1"
    ]


def test_a_u_takes_the_last_task_back_to_the_first_station():
    at = {"1": 1, "2": 2, "3": 1}
    balance = Balance.of(line_with(layout="u"), at)
    assert (balance.view[0].entry, balance.view[0].exit) == (("1",), ("3",))
    assert (balance.way, faults(balance)) == (("1", "2", "3"), [])
    assert faults(balance.with_task_at("3", 1, on_exit_leg=False))
    assert faults(Balance.of(line_with(), at))
    assert faults(replace(balance, line=line_with())) == ["3 is on the exit leg of a straight line"]


def test_a_pin_binds_without_touching_the_task():
    line = line_with(pins={"2": 2, "gone": 1})
    assert faults(Balance(line, (("1", "2"), ("3",)))) == ["2 is at station 1, but is pinned to 2"]
    assert line.tasks == TASKS


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ({"mix": {"C": 1}}, 'no column "C"'),
        ({"mix": {"A": -1}}, 'A: "-1" is not a number'),
        ({"mix": {"A": 0, "B": 0}}, "demand is 0 for every model: A, B"),
        ({"mix": (("A", 1), ("a", 1))}, "named twice"),
        ({"mix": {"Machine": 1}}, 'Row 1, task 1, column Machine: "Press" is not a time'),
        ({"mix": {str(i): 1 for i in range(51)}}, "the limit is 50"),
        ({"max_sum": {"Machine": 1}}, 'Row 3, task 3, column Machine: "Drill" is not a number'),
        ({"max_sum": {"Strain": "7"}}, "is not a value"),
        ({"max_kinds": {"Machine": 0}}, "from 1 to"),
        ({"max_workers": 13}, "from 1 to 12"),
        ({"peak": 1.1}, "from 100 to"),
        ({"layout": "o"}, "not straight, u or free"),
    ],
)
def test_wrong_options_are_named(options, named):
    with pytest.raises(LineError, match=named):
        line_with(**options)


def test_with_models_an_empty_time_is_their_mean_unless_a_mark_needs_it():
    rows = (Row("1", extra=("10", "40")), Row("2", extra=("x", "")))
    checked = check(Draft(rows, extra_columns=("A", "B")), options=Options(mix={"A": 2, "B": 1}))
    assert checked.tasks[0].time == 20
    assert [(p.row, p.column) for p in checked.problems] == [(1, "time")]


def test_a_chain_keeps_the_links_that_there_are():
    draft = chained(Draft((Row("a", time="1"), Row(), Row("b", time="1"), Row("c", "", "1", "a"))))
    assert [task.predecessors for task in check(draft).tasks] == [(), ("a",), ("a", "b")]


@pytest.mark.parametrize(
    ("text", "pairs"),
    [
        ("A=5,B=3", {"A": 5, "B": 3}),
        ("Red, large=2,5, Blue=40%", {"Red, large": Decimal("2.5"), "Blue": 40}),
        ("100=1,200=2", {"100": 1, "200": 2}),
    ],
)
def test_pairs_are_read_as_people_type_them(text, pairs):
    assert dict(next(s for s in SETTINGS if s.name == "mix").read(text)) == pairs


def test_every_option_belongs_to_a_rule_and_is_saved():
    assert {setting.name for setting in SETTINGS} == set(vars(Options()))
    for options in (ruled_line(seed).options for seed in range(20)):
        assert restored_options(saved_options(options)) == (options, [])


def test_the_drag_check_agrees_with_the_violations():
    used = set()
    for seed in range(40):
        line = ruled_line(seed, 4)
        if not (balances := list(valid_balances(line))):
            continue
        balance = random.Random(seed).choice(balances)
        used.update(line.rules)
        for task, leg in ((task, leg) for task in line.index for leg in {False, line.is_u}):
            moved = {k: balance.with_task_at(task, k, on_exit_leg=leg) for k in (1, 2, 3)}
            fine = tuple(k for k in moved if not moved[k].violations)
            assert balance.open_stations(task, on_exit_leg=leg) == fine, seed
    assert len(used) == 11
