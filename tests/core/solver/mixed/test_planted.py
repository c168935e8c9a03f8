"""Each bound, each relaxation and CP-SAT's model alone, on lines built around a valid balance."""

import math
import os
from dataclasses import replace
from decimal import Decimal
from itertools import combinations

import pytest

from core import Balance, Goal, Line, Options, Parameters, Task
from core.basics.limits import STEPS
from core.solver.cp_sat import process
from core.solver.cp_sat.trial import CpTrial
from core.solver.floor.problem import FloorProblem
from core.solver.floor.state import FloorState
from core.solver.mixed import bounds, moves, relaxations
from core.solver.mixed.plans import allocation_of, plain_problem, plan_of
from core.solver.mixed.trials import Trials
from core.solver.monitor import Monitor
from core.solver.pruning import Pruning
from core.solver.search_state import SearchState
from tests.planted_lines import ADDED, DRAWN, EXCLUSIVE, any_rules, planted_line

SEEDS = range(*map(int, os.environ.get("EVENLINE_SEEDS", "0:30").split(":")))
PAIRS = [pair for pair in combinations((*DRAWN, *ADDED), 2) if pair[1] in ADDED]
PAIRS = [pair for pair in PAIRS if pair not in EXCLUSIVE]


def planted(seed, names=None):
    balance, max_moves = planted_line(seed, any_rules(seed) if names is None else names, 9)
    goal = Goal(stations=balance.people, max_moves=max_moves)
    return balance, goal, FloorProblem.of(balance.line, max_moves)


def takt_of(balance):
    return Decimal(max(math.ceil(balance.exact_cycle_time * STEPS), 1)) / STEPS


@pytest.mark.parametrize(
    "pruning", [Pruning.PRICED_WORK, Pruning.STOCKED_WORK, Pruning.STATION_LIMITS]
)
def test_no_bound_alone_rules_out_a_valid_balance(pruning):
    cases = [(seed, None) for seed in SEEDS] + [(SEEDS[0], pair) for pair in PAIRS]
    tight = 0
    for case in cases:
        balance, _, problem = planted(*case)
        least = bounds.least_cycle_time(problem, balance.people, frozenset({pruning}))
        assert least * problem.tick <= balance.exact_cycle_time, case
        takt = problem.ticks_in(takt_of(balance))
        fewest = bounds.fewest_people(problem, takt, frozenset({pruning}))
        assert fewest <= balance.people, case
        tight += 1 < fewest == balance.people
    assert tight > 5


def test_nor_does_a_line_with_fewer_rules_and_fixed_places_allow_no_more():
    for case in [(seed, None) for seed in SEEDS] + [(SEEDS[0], pair) for pair in PAIRS]:
        balance, goal, _ = planted(*case)
        line = balance.line
        fixed = relaxations.with_places(line, goal, balance.places)
        for asked in (goal, replace(goal, stations=None, cycle_time=takt_of(balance))):
            for variant in (
                relaxations.relaxation(line, asked),
                relaxations.with_places(line, asked),
            ):
                if variant:
                    monitor = Monitor(line, asked, asked.stations)
                    found = variant.search(monitor, None, Parameters(threads=1), 0.2)
                    value = balance.exact_cycle_time if asked.stations else balance.people
                    assert monitor.bound <= value, case
                    assert not (found and variant.is_restricted and monitor.faults(found)), case
        if fixed:
            monitor = Monitor(line, goal, goal.stations)
            found = fixed.search(monitor, None, Parameters(threads=1), 60)
            assert not monitor.faults(found) and found.exact_cycle_time <= balance.exact_cycle_time


def test_fixed_places_that_miss_the_takt_give_no_balance():
    """The second search of a takt goal, from a balance that has closed the first station."""
    tasks = [Task(str(k), 8 - 5 * (k // 2), current_station=2 + k // 2) for k in range(4)]
    line = Line(tasks, options=Options(open_or_close=True))
    best = Balance(line, (("0", "2"), ("1", "3")), places=(2, 3))
    monitor = Monitor(line, Goal(cycle_time=Decimal(11), max_moves=2), 2, best=best)
    fixed = relaxations.with_places(line, monitor.goal, (1, 2))
    slower = fixed.search(monitor, best, Parameters(), 60)
    monitor.collect()
    assert slower.cycle_time == 16 and monitor.best is best


def test_nor_does_the_search_under_a_move_limit():
    searched = 0
    for seed in range(SEEDS.start * 5, SEEDS.stop * 5):
        names = {"moves", *any_rules(seed)} - {"crews", "u", "bundle"}
        balance, goal, problem = planted(seed, tuple(sorted(names)))
        if moves.suits(problem, balance.people):
            ticks = problem.cycle_time(problem.allocation_of(balance))
            verdict = moves.decide(problem, balance.people, ticks, 10**8, SearchState(), ticks)
            found = problem.balance_of(verdict.found)
            assert found.exact_cycle_time <= balance.exact_cycle_time, seed
            faults = Monitor(balance.line, goal, goal.stations).faults(found)
            assert not faults or names & {"stock", "reach"}, seed
            searched += 1
    assert searched > 2 * len(SEEDS)


def test_the_model_allows_a_valid_balance_and_only_valid_ones():
    """On the whole line, and with any of its stations fixed."""
    with process.Session() as session:
        for case in [(seed, None) for seed in SEEDS] + [(SEEDS[0], pair) for pair in PAIRS]:
            balance, goal, problem = planted(*case)
            allocation, monitor = problem.allocation_of(balance), Monitor(balance.line, goal, None)
            value, start = problem.cycle_time(allocation), plan_of(problem, allocation)
            whole = CpTrial(
                problem=plain_problem(problem),
                people=balance.people,
                least=value,
                most=value,
                effort=60,
            )
            some = frozenset(k for k in range(len(start)) if k == 0 or (k + case[0]) % 3)
            for trial in (whole, replace(whole, start=start, free=some)):
                plans = []
                assert session.decide(trial, plans.append, lambda: False).is_decided and plans, case
                found = problem.balance_of(allocation_of(problem, plans[-1], trial.is_numbered))
                assert not monitor.faults(found) and found.people <= balance.people, case
                assert found.exact_cycle_time <= balance.exact_cycle_time, case


def test_neighbourhoods_improve_a_poor_balance_and_keep_it_valid():
    improved = 0
    with process.Session() as session:
        for seed in SEEDS:
            balance, goal, problem = planted(seed)
            loose, plans = {"least": problem.most_ticks, "most": problem.most_ticks}, []
            first = CpTrial(
                problem=plain_problem(problem), people=balance.people, effort=60, **loose
            )
            session.decide(first, plans.append, lambda: False)
            state = FloorState(problem, monitor := Monitor(balance.line, goal, goal.stations), None)
            state.offer(allocation_of(problem, plans[0], first.is_numbered))
            trials, poor = Trials(state, session, lambda: False, seed=seed), state.value
            for _ in range(2 * state.is_open):
                trials.neighbourhood()
                monitor.collect()
            assert state.value <= poor
            improved += state.value < poor
    assert improved > len(SEEDS) / 4
