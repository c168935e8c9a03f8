"""Through `solve`, which raises an error for any balance that breaks a rule."""

import random
from dataclasses import replace
from decimal import Decimal

import numpy as np
import pytest

from core import Balance, Goal, Line, Method, Parameters, Status, Task, solve
from core.solver import filter_and_fan
from core.solver.assignment.incumbent import Incumbent
from core.solver.assignment.instance import Instance
from core.solver.kernels.filter_and_fan import hoffmann, model, tidy, tree
from tests.core.solver.filter_and_fan.cases import obeys, restricted_line
from tests.lines import fewest_stations, least_cycle_time, make_line, random_line

SMALL = Parameters(
    method=Method.FILTER_AND_FAN, threads=1, width=10, depth=6, starts=4, time_limit=600
)


def run(line, parameters=SMALL, **goal):
    result = solve(line, Goal(**goal), parameters)
    assert result.balance is None or not result.balance.violations
    return result


def with_columns(line, **columns):
    """Each keyword maps ids to their values in that column."""
    tasks = [
        replace(task, **{name: by[task.id] for name, by in columns.items() if task.id in by})
        for task in line.tasks
    ]
    return Line(tuple(tasks), line.unit)


@pytest.mark.parametrize(
    ("times", "links", "stations", "cycle_time"),
    [
        pytest.param([5], [], 1, 5, id="one task"),
        pytest.param([5, 3, 4], [(1, 3)], 1, 12, id="one station"),
        pytest.param([5, 3, 4], [(1, 3)], 9, 5, id="more stations than tasks"),
        pytest.param([3, 3, 2, 2, 2], [], 2, 6, id="no links"),
        pytest.param([3, 3, 3, 1, 2], [(1, 2), (2, 3), (3, 4), (4, 5)], 3, 6, id="chain"),
        pytest.param([0, 4, 0, 4, 0], [(1, 2), (2, 3), (3, 4)], 2, 4, id="some zero times"),
        pytest.param([0, 0, 0], [(3, 1)], 3, 0, id="only zero times"),
        pytest.param([10**7, 10**7, 10**7, "0.0001"], [], 2, 2 * 10**7, id="extreme times"),
    ],
)
def test_edge_cases(times, links, stations, cycle_time):
    line = make_line(times, links)
    balance = run(line, stations=stations).balance
    assert (balance.cycle_time, len(balance.stations)) == (cycle_time, stations)
    assert sum(map(bool, balance.stations)) == min(stations, len(times))
    takt = max(cycle_time, 1)
    assert run(line, cycle_time=takt).value == fewest_stations(line, takt)


def test_small_lines_nearly_always_get_their_optimum():
    misses = 0
    for seed in range(80):
        line, stations = random_line(seed, 9), 2 + seed % 4
        result, least = run(line, stations=stations), least_cycle_time(line, stations)
        assert result.lower_bound <= least <= result.value and all(result.balance.stations)
        result_for_takt = run(line, cycle_time=max(least, 1))
        fewest = fewest_stations(line, max(least, 1))
        assert result_for_takt.lower_bound <= fewest <= result_for_takt.value
        misses += (result.value > least) + (result_for_takt.value > fewest)
    assert misses <= 4


@pytest.mark.parametrize("max_moves", [None, 0, 3])
def test_a_valid_balance_of_today_is_never_made_worse(max_moves):
    gains = 0
    for seed in range(50):
        line = restricted_line(seed, 16, 5)
        today = Balance.today(line)
        balance = run(line, stations=5, max_moves=max_moves).balance
        assert balance.cycle_time < today.cycle_time or not balance.moves
        gains += balance.cycle_time < today.cycle_time
        takt = max(today.cycle_time, 1)
        assert run(line, cycle_time=takt, max_moves=max_moves).value <= len(today.stations)
    assert gains == 0 if max_moves == 0 else gains > 30


@pytest.mark.parametrize("new_tasks", [0.3, 1])
def test_restricted_lines_with_new_tasks_are_balanced(new_tasks):
    for seed in range(60):
        line = restricted_line(seed, 14, 4, new_tasks)
        assert len(run(line, stations=4, max_moves=seed % 3).balance.moves) <= seed % 3


def test_the_tasks_of_a_closed_station_are_the_only_ones_that_must_move():
    line = with_columns(make_line([4, 4, 2, 2]), current_station={"1": 1, "2": 2, "3": 3, "4": 3})
    balance = run(line, stations=2, max_moves=2).balance
    assert balance.cycle_time == 6 and {move.task.id for move in balance.moves} == {"3", "4"}


def test_a_station_that_must_stay_empty_keeps_its_number():
    line = with_columns(make_line([1, 1, 1]), allowed_stations=dict.fromkeys("123", (1, 3)))
    assert [len(tasks) for tasks in run(line, stations=3).balance.stations] in (
        [2, 0, 1],
        [1, 0, 2],
    )


def test_rules_that_defeat_the_construction_are_still_met():
    apart = {"1": ("3",), "2": ("4",), "3": ("4",)}
    line = with_columns(make_line([9, 9, 1, 1]), apart_from=apart)
    assert run(line, stations=2).balance.loads == (10, 10)


@pytest.mark.parametrize(
    "columns",
    [
        {"allowed_stations": {"1": (2,), "2": (1,)}},
        {"apart_from": {"1": ("2", "3"), "2": ("3",)}},
        {"apart_from": {"1": ("2",)}, "together_with": {"1": ("2",)}},
    ],
)
def test_contradictions_are_proven(columns):
    line = with_columns(make_line([1, 2, 3], [(1, 2)]), **columns)
    assert run(line, stations=2).status is Status.INFEASIBLE


def test_the_seed_alone_decides_the_balance():
    differing = 0
    for seed in range(24):
        line = restricted_line(seed, 40, 9) if seed % 2 else random_line(seed, 40)
        goal = {"stations": 9} if seed % 3 else {"cycle_time": line.longest_task.time * 2}
        one, two, other = (
            run(line, replace(SMALL, **change), **goal).balance
            for change in ({"threads": 1}, {"threads": 2}, {"seed": 1})
        )
        assert one == two
        differing += one != other
    assert differing


def test_the_unit_does_not_change_the_balance():
    line = random_line(5, 40)
    scaled = with_columns(line, time={t.id: t.time * Decimal("1.2345") for t in line.tasks})
    assert run(line, stations=9).balance.stations == run(scaled, stations=9).balance.stations


@pytest.mark.parametrize("goal", [{"workers": 2}, {"workers": 900}, {"cycle_time": 2000}])
@pytest.mark.parametrize("threads", [1, 2])
def test_a_halted_search_still_gets_an_assignment(goal, threads):
    rng = random.Random(0)
    tasks = [Task(str(i), rng.randint(1, 999), (str(i // 2),) if i else ()) for i in range(3000)]
    incumbent = Incumbent(Instance.of(Line(tuple(tasks))), **goal)
    incumbent.halt()
    filter_and_fan.search(incumbent, replace(SMALL, threads=threads, starts=10**6))
    assert obeys(incumbent.instance, incumbent.best)
    assert len(np.unique(incumbent.best)) == (incumbent.workers or incumbent.value)


def test_warming_up_compiles_all_that_a_search_needs():
    filter_and_fan.FilterAndFan.warm_up()
    run(restricted_line(3, 20, 6, 0.2), stations=6, max_moves=4)
    run(random_line(3, 20), cycle_time=1000)
    kernels = (hoffmann.build, model.narrow, tidy.tidy, tree.improve)
    assert [len(kernel.signatures) for kernel in kernels] == [1, 1, 1, 1]
