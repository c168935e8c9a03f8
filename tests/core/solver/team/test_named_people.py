"""The search for whole tasks with named people, against exhaustion and planted balances.

EVENLINE_SEEDS=FIRST:LAST runs other seeds, for a longer run outside the suite.
"""

import math
import os
import random
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import cache

import numpy as np
import pytest

from core import Goal, Line, Method, Parameters, Person, Status, Task, Team, solve
from core.basics.limits import STEPS
from core.solver.floor.problem import FloorProblem
from core.solver.floor.state import FloorState
from core.solver.kernels.team.loads import UNIT
from core.solver.methods import searcher_for
from core.solver.monitor import INFEASIBLE, Monitor
from core.solver.pruning import Pruning
from core.solver.search_state import SearchState
from core.solver.team import TeamSearcher, pricing, tree
from core.solver.team.pricing import Pricing
from core.solver.team.problem import TeamProblem
from core.solver.team.tree import TeamTree, TreeStyle
from core.solver.team.trials import Aim, TeamTrials
from tests.exhaustion import best_balances
from tests.planted_lines import planted_line

SEEDS = range(*map(int, os.environ.get("EVENLINE_SEEDS", "0:60").split(":")))
RULES = ("together", "apart", "kinds", "sums", "models", "rates", "max_tasks")
OPTIONAL = (Pruning.PRICED_WORK, Pruning.PRICED_LOADS, Pruning.FEWER_TASKS_LEFT)


def skilled_line(seed, size, people):
    """Speeds in percent, so that times have four decimals. Some people are equal."""
    rng = random.Random(f"skilled {seed}")
    density, longest = rng.choice([0, 0.15, 0.3, 0.6]), rng.choice([3, 20])
    ids = [str(row) for row in range(size)]
    tasks = [
        Task(i, Decimal(rng.randint(0, longest)), [j for j in ids[:row] if rng.random() < density])
        for row, i in enumerate(ids)
    ]
    speeds = rng.choice([[100], [None, 100], [None, None, 70, 130], [None, 30, 70, 100, 130, 300]])
    rows = [rng.choices(speeds, k=size) for _ in range(people)]
    rows[0] = rng.choice(rows)
    team = Team([Person(f"P{k}", row) for k, row in enumerate(rows)], ids)
    return Line(tuple(rng.sample(tasks, size)), team=team)


def least_cycle_times(line):
    """For 0, 1, 2, ... people at most, by trying every load of every person at each station."""
    before = [sum(1 << row for row in rows) for rows in line.predecessor_rows]
    rows, needs = range(len(before)), [line.needs(person.name) for person in line.present]
    closed = [
        s for s in range(1 << len(rows)) if not any(s >> r & 1 and before[r] & ~s for r in rows)
    ]
    times = [[math.inf if need is None else int(need[0] * STEPS) for need in own] for own in needs]
    loads = np.zeros((len(times), 1))
    for column in np.array(times, float).T:
        loads = np.hstack((loads, loads + column[:, None]))
    sets = np.array(closed)
    steps = np.where(sets[:, None] & ~sets, math.inf, loads[:, sets[:, None] ^ sets])

    @cache
    def reached(used):
        if not used:
            return np.where(sets, math.inf, 0)
        last = (person for person in range(len(times)) if used >> person & 1)
        return np.min([np.maximum(reached(used ^ 1 << p)[:, None], steps[p]) for p in last], (0, 1))

    best = [math.inf] * (len(times) + 1)
    for used in range(1 << len(times)):
        best[used.bit_count()] = min(best[used.bit_count()], reached(used)[-1])
    return [time if time == math.inf else Fraction(int(time), STEPS) for time in best]


def questions(seed, line, times):
    """Goals with their least values, of which INFEASIBLE is one."""
    rng = random.Random(seed)
    people = rng.choice([len(times) - 1, rng.randint(1, len(times) - 1)])
    yield Goal(stations=people), times[people]
    exact = rng.choice([time for time in times if time < math.inf] or [30])
    takt = Decimal(max(math.ceil(exact * STEPS) - rng.choice([0, 1]), 1)) / STEPS
    fewest = next((count for count, time in enumerate(times) if time <= takt), INFEASIBLE)
    yield Goal(cycle_time=takt), fewest


def by_trees_alone(line, goal, memory=1 << 20, pruning=None):
    """The value and the bound. No finder hides a balance that the trees miss."""
    problem, monitor = TeamProblem(FloorProblem.of(line)), Monitor(line, goal, goal.stations)
    problem.pruning = problem.pruning if pruning is None else pruning
    state = FloorState(problem.floor, monitor, None)
    trials, prices = TeamTrials(problem, state, memory), Pricing(problem, state.shared)
    for turn in range(100_000):
        if not state.is_open:
            break
        trials.advance(prices, list(Aim)[turn % 3])
    monitor.collect()
    return monitor.value, monitor.bound


@pytest.mark.parametrize("seed", SEEDS)
def test_the_trees_agree_with_exhaustion(seed):
    line = skilled_line(seed, 9, 2 + seed % 4)
    for goal, least in questions(seed, line, least_cycle_times(line)):
        assert by_trees_alone(line, goal) == (least, least)


@pytest.mark.parametrize("seed", SEEDS[::3])
def test_they_agree_with_no_memory_and_little_room_for_loads(seed, monkeypatch):
    for name in ("_END_ROOM", "_END_WORK", "_POOL"):
        monkeypatch.setattr(pricing, name, 2)
    monkeypatch.setattr(tree, "_MOST_EFFORT", 4**9)
    line = skilled_line(seed, 8, 4)
    for goal, least in questions(seed, line, least_cycle_times(line)):
        assert by_trees_alone(line, goal, memory=0) == (least, least)


@pytest.mark.parametrize("seed", SEEDS[::3])
def test_they_agree_under_the_other_rules(seed):
    rng = random.Random(seed)
    line = planted_line(seed, ("team", *rng.sample(RULES, 3)), 4).balance.line
    best = best_balances(line, None, people := min(len(line.present), 3))
    times = [best[k].exact_cycle_time if k in best else math.inf for k in range(people + 1)]
    for goal, least in questions(seed, line, times):
        if goal.stations or least <= people:
            assert by_trees_alone(line, goal) == (least, least)


@pytest.mark.parametrize("seed", SEEDS[::3])
def test_a_solve_agrees_with_exhaustion(seed):
    line = skilled_line(seed, 9, 5)
    times = least_cycle_times(line)
    for goal, least in questions(seed, line, times):
        result = solve(line, goal, Parameters(threads=1 + seed % 2, time_limit=60))
        is_impossible = TeamSearcher(line, goal, Parameters()).is_impossible(lambda: False)
        assert is_impossible == (least == INFEASIBLE)
        if is_impossible:
            assert result.status is Status.INFEASIBLE and result.conflict
        else:
            people = goal.stations or least
            assert result.status is Status.OPTIMAL and result.balance.people == people
            assert result.balance.exact_cycle_time == times[people]


def planted_tree(seed, pruning):
    """A tree for a valid balance's own cycle time and people, with random prices to start from."""
    rng = random.Random(seed)
    names = ("team", *rng.sample(RULES, rng.randint(0, 3)))
    balance = planted_line(seed, names, 16 if Pruning.PRICED_LOADS in pruning else 9).balance
    problem = TeamProblem(FloorProblem.of(balance.line))
    problem.pruning = pruning
    cycle = problem.floor.cycle_time(problem.floor.allocation_of(balance))
    prices = np.array([rng.randint(-UNIT // 4, UNIT) for _ in range(problem.size)])
    style = TreeStyle(rng.choice([(0,), (1,), (0, 1)]), rng.choice([0, 2]))
    return balance, problem, TeamTree(cycle, balance.people, cycle, prices, 1 << 20, style)


@pytest.mark.parametrize("alone", [(), *((each,) for each in OPTIONAL), OPTIONAL])
def test_no_pruning_rules_out_a_valid_balance(alone):
    for seed in SEEDS:
        balance, problem, search = planted_tree(seed, frozenset(alone))
        goal, prices = Goal(stations=balance.people), Pricing(problem, SearchState().shared)
        monitor = Monitor(balance.line, goal, goal.stations)
        TeamTrials(problem, FloorState(problem.floor, monitor, None), 0)
        assert monitor.bound <= balance.exact_cycle_time, seed
        while not (loads := search.advance(prices)):
            assert not search.is_refuted, seed
        found = problem.floor.balance_of(problem.allocation_of(loads), balance.people)
        assert not monitor.faults(found) and found.exact_cycle_time <= balance.exact_cycle_time


def test_a_tree_that_could_not_list_all_loads_refutes_nothing(monkeypatch):
    monkeypatch.setattr(pricing, "_END_WORK", 0)
    _, problem, search = planted_tree(0, frozenset())
    prices = Pricing(problem, SearchState().shared)
    for _ in range(1000):
        search.advance(prices)
        assert not search.is_refuted


def test_a_skill_that_splits_a_long_line_is_named():
    """Only one person can do the first and the last of three linked tasks, but not the second."""
    tasks = [Task(str(row), Decimal(5 + row % 7)) for row in range(127)]
    tasks += [Task("a", Decimal(1)), Task("b", Decimal(1), ["a"]), Task("c", Decimal(1), ["b"])]
    others = [Person(f"P{k}", [None, 100, None], pace=80 + k) for k in range(25)]
    line = Line(tuple(tasks), team=Team([Person("Q", [100, None, 100]), *others], ["a", "b", "c"]))
    result = solve(line, Goal(stations=26), Parameters(threads=1, time_limit=60))
    assert result.status is Status.INFEASIBLE
    assert set(result.conflict_tasks) == {"a", "b", "c"}


def test_equal_people_are_as_good_as_nameless_ones():
    line = skilled_line(3, 30, 1)
    plain = solve(replace(line, team=None), Goal(stations=9), Parameters(threads=1))
    named = replace(line, team=Team([Person(f"P{k}") for k in range(40)]))
    assert searcher_for(named, Method.AUTO) is TeamSearcher
    result = solve(named, Goal(stations=9), Parameters(threads=1, time_limit=60))
    assert (plain.status, result.status) == (Status.OPTIMAL, Status.OPTIMAL)
    assert result.balance.exact_cycle_time == plain.balance.exact_cycle_time


def test_one_thread_is_repeatable():
    line, parameters = skilled_line(4, 24, 6), Parameters(threads=1, time_limit=60)
    first, second = (solve(line, Goal(stations=5), parameters) for _ in range(2))
    assert first.status is Status.OPTIMAL and first.balance == second.balance
