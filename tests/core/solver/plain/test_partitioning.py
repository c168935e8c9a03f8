"""Convex loads, their bound and Ryan–Foster branching, each alone against exhaustion."""

import itertools
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from core import Goal, Parameters, Status, solve
from core.solver.assignment.incumbent import Incumbent
from core.solver.assignment.instance import Instance
from core.solver.plain import partitioning, ryan_foster
from core.solver.plain.column_generation import ColumnGeneration, PartitionProblem, no_loads
from core.solver.plain.dual_feasible import DualFeasibleFunction, gilmore_gomory
from core.solver.plain.ryan_foster import RyanFoster, untried_pseudo_costs
from core.solver.plain.trials import graph_of
from tests.lines import fewest_stations, least_cycle_time, random_line


def bare_problem(line, stations, cycle):
    """With no window."""
    incumbent = Incumbent(Instance.of(line), workers=stations)
    times = incumbent.instance.times
    windows = np.repeat([[0], [stations - 1]], len(times), axis=1)
    return PartitionProblem(
        times, cycle, stations, graph_of(incumbent).followers, windows, incumbent.shared, cycle
    )


@cache
def case(seed):
    """A line, its stations, and its least cycle time in ticks."""
    line, stations = random_line(seed, 10), 2 + seed % 5
    return line, stations, int(least_cycle_time(line, stations) / Instance.of(line).tick)


def problems(count):
    """Each with its instance, and whether it has a balance."""
    for line, stations, best in map(case, range(count)):
        instance = Instance.of(line)
        for cycle in (best - 1, best):
            if cycle >= max(instance.simple_bound(stations), 1):
                yield bare_problem(line, stations, cycle), instance, cycle == best


def convex_loads(problem):
    """One row a load that fits and is not too idle."""
    size = problem.size
    sets = np.array(list(itertools.product((0, 1), repeat=size)))[1:]
    follows = problem.followers[0] >> np.arange(size) & 1
    sets = sets[~((sets @ follows > 0) & (sets @ follows.T > 0) & (sets == 0)).any(axis=1)]
    idle = problem.cycle - sets @ problem.times
    return sets[(idle >= 0) & (idle <= problem.slack)]


def solved(problem):
    relaxation = ColumnGeneration(problem)
    while not relaxation.is_solved:
        relaxation.step()
    return relaxation


@pytest.mark.parametrize("scale", [1, 100_003], ids=["exact table", "coarse table"])
def test_the_listed_loads_are_the_heavy_convex_ones(scale):
    rng, listed = np.random.default_rng(0), 0
    for problem, _, _ in problems(12):
        first = rng.integers(2, size=problem.size)
        windows = np.stack((first, first + rng.integers(2, size=problem.size)))
        times, cycle = problem.times * scale, problem.cycle * scale
        problem = replace(problem, times=times, cycle=cycle, windows=windows)
        weights, loads = rng.integers(-5, 10, problem.size), no_loads(3000)
        assert problem.list_into(loads, weights, 6, 10**6)[0]
        found = np.split(loads.tasks, loads.start[1 : loads.state[0] + 1])[:-1]
        wanted = [np.flatnonzero(row) for row in convex_loads(problem) if row @ weights >= 6]
        wanted = [load for load in wanted if windows[0, load].max() <= windows[1, load].min()]
        assert sorted(map(tuple, found)) == sorted(map(tuple, wanted))
        if len(wanted) > 1:
            assert not problem.list_into(no_loads(len(wanted) - 1), weights, 6, 10**6)[0]
            assert not problem.list_into(no_loads(3000), weights, 6, 1)[0]
        listed += len(wanted)
    assert listed


def test_no_load_outweighs_the_column_generation_bound_at_any_step():
    beats_packing = 0
    for problem, _, has_balance in problems(40):
        relaxation, loads = ColumnGeneration(problem), convex_loads(problem)
        while not relaxation.is_solved:
            relaxation.step()
            assert (loads @ relaxation.function.weights <= relaxation.function.capacity).all()
        assert relaxation.spare >= 0 or not has_balance
        packing = gilmore_gomory(problem.times, problem.cycle, lambda work: True)
        beats_packing += relaxation.spare < 0 and packing.stations <= problem.stations
    assert beats_packing


@pytest.mark.parametrize(("first_loads", "parts"), [(4000, 1), (2, 1), (4000, 8)])
def test_ryan_foster_branching_decides_every_trial(first_loads, parts, monkeypatch):
    """From the times as weights, so that column generation settles nothing beforehand."""
    monkeypatch.setattr(ryan_foster, "_FIRST_LOADS", first_loads)
    verdicts = set()
    for problem, instance, has_balance in problems(40):
        relaxation = ColumnGeneration(problem)
        relaxation.function = DualFeasibleFunction(problem.times, problem.cycle)
        search = RyanFoster(relaxation, untried_pseudo_costs(problem.size), parts)
        while not search.is_over:
            search.advance(1)
        assert search.is_refuted != has_balance
        verdicts.add(has_balance)
        if has_balance:
            at, before = search.balance, instance.predecessors
            assert at.max() < problem.stations and instance.loads(at).max() <= problem.cycle
            assert (at[before.items] <= at[before.owners()]).all()
    assert verdicts == {True, False}


def test_a_halted_or_short_list_refutes_nothing(monkeypatch):
    monkeypatch.setattr(ryan_foster, "_MOST_LOADS", 3)
    for index, (problem, _, has_balance) in enumerate(problems(30)):
        search = RyanFoster(solved(problem), untried_pseudo_costs(problem.size))
        problem.shared[0] = index % 2
        for _ in range(50):
            search.advance(10**6)
        assert not (has_balance and search.is_refuted)


def test_partitioning_alone_closes_the_gap_on_many_threads():
    for seed in range(40):
        line, stations, best = case(seed)
        incumbent = Incumbent(Instance.of(line), workers=stations)
        incumbent.raise_bound(max(incumbent.instance.simple_bound(stations), 1))
        incumbent.offer(np.zeros(incumbent.instance.size, np.int64))
        bounding = partitioning.Partitioning(
            partitioning.PlainTrials(incumbent, graph_of(incumbent)), 1 << 26, 6
        )

        def work(incumbent=incumbent, bounding=bounding):
            while incumbent.is_open:
                bounding.round()

        incumbent.run_threads([work] * (1 + 5 * (seed % 2)))
        assert incumbent.value == best and incumbent.bound == max(best, 1), seed


def test_column_generation_alone_never_passes_the_optimum(monkeypatch):
    monkeypatch.setattr(partitioning, "_MOST_PAIRED_TASKS", 0)
    raised = 0
    for seed in range(40):
        line, stations, best = case(seed)
        incumbent = Incumbent(Instance.of(line), workers=stations)
        incumbent.raise_bound(least := max(incumbent.instance.simple_bound(stations), 1))
        incumbent.offer(np.zeros(incumbent.instance.size, np.int64))
        bounding = partitioning.Partitioning(
            partitioning.PlainTrials(incumbent, graph_of(incumbent)), 1 << 26, 1
        )
        for _ in range(200):
            bounding.round()
        assert incumbent.bound <= max(best, 1), seed
        raised += incumbent.bound > least
    assert raised > 5


def test_partitioning_in_a_whole_solve_loses_no_optimum(monkeypatch):
    monkeypatch.setattr(partitioning, "FEWEST_TASKS", 0)
    for seed in range(20):
        line, parameters = random_line(seed, 9), Parameters(threads=1 + seed % 3, time_limit=600)
        takt = max(line.longest_task.time, 1)
        result = solve(line, Goal(cycle_time=takt), parameters)
        stations = fewest_stations(line, takt)
        assert result.status is Status.OPTIMAL and result.lower_bound == stations, seed
        assert result.balance.cycle_time == least_cycle_time(line, stations), seed
