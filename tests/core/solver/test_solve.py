"""What every method promises."""

import itertools
import random
import subprocess
import sys
import threading
from dataclasses import replace
from decimal import Decimal

import numpy as np
import pytest

from core import Goal, Line, Method, Objective, Parameters, Status, Task, read_line, solve
from core.solver import plain
from tests.lines import SHARED, least_cycle_time, make_line, needs_shared, random_line


@pytest.fixture(params=list(Method))
def parameters(request):
    return Parameters(method=request.param, threads=1, time_limit=60, width=10, starts=2)


def hard_line():
    """No method ends on it for a long time."""
    rng = random.Random(1)
    return make_line([Decimal(rng.randint(200_000, 600_000)) / 1000 for _ in range(400)])


@pytest.mark.parametrize(
    ("line", "stations", "cycle_time"),
    [
        (make_line([7]), 1, 7),
        (make_line([7]), 3, 7),
        (make_line([3, 4, 5], [(1, 2)]), 1, 12),
        (make_line([3, 4, 5]), 8, 5),
        (make_line([5, 5, 4, 4, 3, 3]), 3, 8),
        (make_line([4, 4, 1, 1], [(1, 2), (2, 3), (3, 4)]), 2, 6),
        (make_line([0, 0, 0], [(3, 1)]), 2, 0),
        (make_line([0, 6, 0, 6, 0], [(1, 2), (2, 3), (3, 4), (4, 5)]), 2, 6),
        (make_line(["0.1", "0.2", "0.3"]), 2, Decimal("0.3")),
        (make_line([10_000_000, "9999999.9999", "0.0001"]), 2, 10_000_000),
    ],
)
def test_edge_cases(parameters, line, stations, cycle_time):
    balance = solve(line, Goal(stations=stations), parameters).balance
    assert (balance.cycle_time, len(balance.stations)) == (cycle_time, stations)


def test_every_balance_is_valid_and_every_bound_is_true(parameters):
    for seed in range(60):
        line, stations, seen = random_line(seed, 9), 1 + seed % 5, []
        result = solve(line, Goal(stations=stations), parameters, seen.append)
        best = least_cycle_time(line, stations)
        assert result.lower_bound <= best <= result.value
        assert seen[-1].balance == result.balance
        for progress in seen:
            assert progress.lower_bound <= best
            assert progress.balance is None or not progress.balance.violations


def test_the_same_seed_gives_the_same_balance(parameters):
    line, goal = random_line(5, 60), Goal(stations=9)
    first, second = (solve(line, goal, replace(parameters, seed=3)) for _ in range(2))
    assert first.status is not Status.TIME_LIMIT
    assert first.balance == second.balance


def test_stop_keeps_the_best_balance(parameters):
    stop, seen = threading.Event(), []

    def on_progress(progress):
        if progress.balance:
            seen.append(progress.balance.cycle_time)
            stop.set()

    endless = replace(parameters, starts=10**6)
    result = solve(hard_line(), Goal(stations=170), endless, on_progress, stop)
    assert result.status is Status.STOPPED
    assert result.value == min(seen)
    assert seen == sorted(seen, reverse=True)
    assert not result.optimal


def test_even_the_shortest_time_limit_gives_a_balance(parameters):
    hurried = replace(parameters, time_limit=1e-6, starts=10**6)
    result = solve(hard_line(), Goal(stations=170), hurried)
    assert result.status is Status.TIME_LIMIT
    assert not result.balance.violations


def test_a_task_longer_than_the_takt_is_named(parameters):
    result = solve(make_line([3, 9, 4]), Goal(cycle_time=Decimal("8.9")), parameters)
    assert (result.status, result.balance, result.conflict_tasks) == (
        Status.INFEASIBLE,
        None,
        ("2",),
    )


@pytest.mark.parametrize(("takt", "feasible"), [("6", True), ("5.99", False), ("1e30", True)])
def test_stations_and_takt_together(takt, feasible):
    line = make_line([4, 4, 1, 1], [(1, 2), (2, 3), (3, 4)])
    result = solve(line, Goal(stations=2, cycle_time=Decimal(takt)))
    assert (result.feasible, result.objective) == (feasible, Objective.CYCLE_TIME)


def test_the_task_that_sets_the_cycle_time_is_named():
    line = make_line([2, 9, 3])
    assert solve(line, Goal(stations=2)).bottleneck.id == "2"
    assert solve(line, Goal(stations=1)).bottleneck is None


@pytest.mark.parametrize("stations", [2, 3, 7])
def test_stations_of_hundreds_of_tasks(stations):
    rng = random.Random(stations)
    tasks = [
        Task(str(i), Decimal(rng.randint(0, 400)), (str(rng.randrange(max(i - 30, 0), i)),))
        if i
        else Task("0", Decimal(1))
        for i in range(1200)
    ]
    assert solve(Line(tuple(tasks)), Goal(stations=stations), Parameters(time_limit=60)).optimal


def test_an_invalid_balance_never_gets_out(monkeypatch):
    monkeypatch.setattr(plain, "search", lambda incumbent, _: incumbent.offer(np.array([1, 0])))
    monkeypatch.setattr(plain.PlainSearcher, "finish", lambda self, best, *_: best)
    with pytest.raises(RuntimeError, match="invalid balance"):
        solve(make_line([1, 1], [(1, 2)]), Goal(stations=2))


def test_a_failure_on_any_thread_reaches_the_caller(monkeypatch):
    calls, real_round = itertools.count(), plain.PrimalSearch.round

    def fail_once(self):
        if next(calls) == 1:
            raise MemoryError
        real_round(self)

    plain.PlainSearcher.warm_up()
    monkeypatch.setattr(plain.PrimalSearch, "round", fail_once)
    with pytest.raises(MemoryError):
        solve(hard_line(), Goal(stations=170), Parameters(threads=3, time_limit=60))


def test_importing_core_loads_no_heavy_library():
    code = "import sys, core; sys.exit(any(m in sys.modules for m in ('numba', 'PySide6')))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@needs_shared
@pytest.mark.parametrize(
    ("name", "stations", "best"),
    [("SCHOLL", 40, 1742), ("WEE-MAG", 18, 87), ("MUKHERJE", 25, 172), ("ARC83", 12, 6412)],
)
def test_published_optima_are_proven(name, stations, best):
    line = read_line(SHARED / "benchmarks" / "scholl" / f"{name}.IN2")
    result = solve(line, Goal(stations=stations), Parameters(time_limit=60))
    assert (result.value, result.lower_bound) == (best, best)
