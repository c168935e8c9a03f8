"""Shared tasks: value, proof and "impossible" against exhaustion, and each bound alone.

EVENLINE_SEEDS=FIRST:LAST runs other seeds, for a longer run outside the suite.
"""

import math
import os
import random
import threading
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest

from core import Balance, Goal, Line, Method, Options, Parameters, Person, Status, Task, Team, solve
from core.basics.limits import MAX_BUNDLE, MAX_PEOPLE, STEPS
from core.solver import chain
from core.solver.chain import ChainSearcher, engines, prices, rounds
from core.solver.chain.engines import ChainEngines
from core.solver.chain.pieces import Pieces
from core.solver.chain.prices import PriceBound
from core.solver.chain.rounds import ChainIncumbent
from core.solver.floor.problem import FloorProblem
from core.solver.kernels.general.model import FOUND, REFUTED
from core.solver.methods import searcher_for
from core.solver.monitor import INFEASIBLE, Monitor
from tests.exhaustion import best_balances
from tests.planted_lines import planted_line

SEEDS = range(*map(int, os.environ.get("EVENLINE_SEEDS", "0:90").split(":")))
ONE_THREAD = Parameters(threads=1, time_limit=60)


@pytest.fixture(autouse=True)
def _quickly(monkeypatch):
    """Finishing and fine prices would take most of the time, and change no value."""
    monkeypatch.setattr(chain, "finish", lambda state: None)
    monkeypatch.setattr(prices, "_MOST_ROUNDS", 40)


def chain_of(times, bundle, people=None, limits=None):
    """people: each one's own times, with None where they cannot."""
    ids, limits = [f"T{j}" for j in range(len(times))], limits or [None] * len(times)
    tasks = [
        Task(ids[j], Decimal(time), predecessors=tuple(ids[:j][-1:]), max_workers=limits[j])
        for j, time in enumerate(times)
    ]
    team = people and Team([Person(f"P{k}", p) for k, p in enumerate(people)], ids, are_times=True)
    return Line(tuple(tasks), options=Options(bundle=bundle), team=team)


def random_chain(seed, size, people, bundle, nameless=0.2):
    rng = random.Random(seed)
    unable, limited = rng.choice([0, 0.2, 0.4]), rng.choice([0, 0.5, 1])
    team = []
    for _ in range(people):
        own = [None if rng.random() < unable else rng.choice([0, *range(12)]) for _ in range(size)]
        team.append(rng.choice([own] * 3 + team[-1:]))
    limits = [rng.randint(1, 3) if rng.random() < limited else None for _ in range(size)]
    times = [rng.randint(1, 12) for _ in range(size)]
    line = chain_of(times, bundle, None if rng.random() < nameless else team, limits)
    return replace(line, tasks=tuple(rng.sample(line.tasks, size)))


def takt_near(rng, cycle_time):
    return Decimal(max(math.ceil(cycle_time * STEPS) - rng.choice([0, 0, 1]), 1)) / STEPS


def least_cycle_times(line, most_people):
    """For each number of people who all work, by every cut of the chain and every order of them."""
    bundle, tasks = line.options.bundle, line.working_order
    pieces = [row for row in tasks for _ in range(bundle)]
    names = [person.name for person in line.present] or [None] * most_people
    needs = [line.needs(name) for name in names]
    states, best = {(frozenset(), 0, 0): Fraction(0)}, {}
    for count in range(1, most_people + 1):
        following = {}
        for (used, start, sharers), cycle_time in states.items():
            free = sorted(set(range(len(names))) - used)
            for person in free if line.team else free[:1]:
                load = 0
                for end, row in enumerate(pieces[start:], start + 1):
                    sharing = 1 + sharers * (row == pieces[start])
                    if needs[person][row] is None or sharing > line.most_sharers(line.tasks[row]):
                        break
                    load += needs[person][row][0] / bundle
                    key = used | {person}, end, sharing * (end % bundle > 0)
                    following[key] = min(following.get(key, math.inf), max(cycle_time, load))
        states = following
        if done := [value for key, value in states.items() if key[1] == len(pieces)]:
            best[count] = min(done)
    return best


def assert_agrees(line, best, most_people, seed):
    """`best` has the least cycle time of some numbers of people; fewer may do as well."""
    rng, parameters = random.Random(seed), replace(ONE_THREAD, threads=1 + seed % 2, seed=seed)
    assert searcher_for(line, Method.AUTO) is ChainSearcher
    people = rng.randint(1 + most_people // 2, most_people)
    takt = takt_near(rng, rng.choice([*best.values()] or [9]))
    fewest = min((count for count in best if best[count] <= takt), default=0)
    for goal, count in ((Goal(stations=people), people), (Goal(cycle_time=takt), fewest)):
        result = solve(line, goal, parameters)
        least = min((best[each] for each in best if each <= count), default=None)
        if least is not None:
            assert result.status is Status.OPTIMAL, seed
            assert (result.balance.people, result.balance.exact_cycle_time) == (count, least), seed
        elif result.balance:
            assert not line.team and result.balance.people > most_people, seed
        else:
            assert result.status is Status.INFEASIBLE and result.conflict, seed
        is_impossible = ChainSearcher(line, goal, parameters).is_impossible(lambda: False)
        assert is_impossible == (result.balance is None), seed


def test_a_solve_agrees_with_every_balance_of_a_tiny_line():
    for seed in SEEDS[::3]:
        line = random_chain(seed, 3, 3, 2 + seed % 2)
        best = {
            count: each.exact_cycle_time for count, each in best_balances(line, None, 3).items()
        }
        assert_agrees(line, best, 3, seed)


def test_a_solve_agrees_with_every_cut_of_a_small_line():
    for seed in SEEDS:
        line = random_chain(seed, 2 + seed % 4, 5, 1 + seed % 5)
        assert_agrees(line, least_cycle_times(line, 5), 5, seed)


@pytest.mark.parametrize("entries", [1, 60, 10**6], ids=["coarse", "medium", "each piece"])
def test_no_prices_and_no_narrow_beam_refute_what_is_possible(entries, monkeypatch):
    """With coarse cells and random prices, the dominance of states stands nearly alone."""
    monkeypatch.setattr(engines, "_FEWEST_ENTRIES", entries)
    monkeypatch.setattr(engines, "_MOST_ENTRIES", entries)
    for seed in SEEDS[::2]:
        line, people = random_chain(seed, 4, 5, 4, nameless=0), 3 + seed % 3
        if not (best := least_cycle_times(line, people)):
            continue
        problem = FloorProblem.of(line)
        pieces, least = Pieces.of(problem, people), int(min(best.values()) / problem.tick)
        bound = PriceBound.of(pieces.times, pieces.counts, pieces.bundle, people)
        assert max(bound.least_capacity(people), pieces.longest_share(people)) <= least
        drawn = np.random.default_rng(seed).integers(1, 9, len(pieces.counts))
        for order in (pieces.order, pieces.order[::-1]):
            own = ChainEngines(pieces, bound._replace(prices=drawn), [seed], 10**6)
            own._fields["key"] = 0
            assert own.search(pieces.model(order, people, least), 1)[0] != REFUTED, seed
            assert own.search(pieces.model(order, people, least), 200)[0] == FOUND, seed
            if least:
                assert own.search(pieces.model(order, people, least - 1), 200)[0] == REFUTED, seed


def planted_chain(seed, size, people, bundle):
    """Stretches come first. Each one's times then fill it, and are seldom lower elsewhere."""
    rng, team = random.Random(seed), []
    cuts = [0, *sorted(rng.sample(range(1, size * bundle), people - 1)), size * bundle]
    loads = [
        {
            j: n
            for j in range(size)
            if (n := min(end, (j + 1) * bundle) - max(start, j * bundle)) > 0
        }
        for start, end in pairwise(cuts)
    ]
    for load in loads:
        own = Decimal(1000 * bundle // sum(load.values()))
        others = [None, own, own + 1, 2 * own, 5 * own]
        team.append([own if j in load else rng.choice(others) for j in range(size)])
    limits = [rng.choice([None, sum(j in load for load in loads)]) for j in range(size)]
    line = chain_of([1] * size, bundle, team, [n if n and n <= 12 else None for n in limits])
    by_id = [{f"T{j}": count for j, count in load.items()} for load in loads]
    balance = Balance.of_pieces(line, by_id, persons=[person.name for person in line.present])
    assert not balance.violations
    return balance


def test_no_bound_rules_out_a_planted_chain():
    for seed in SEEDS[::3]:
        balance = planted_chain(seed, 20, 12, 2 + seed % 30)
        problem = FloorProblem.of(balance.line)
        pieces, load = Pieces.of(problem, 12), int(balance.exact_cycle_time / problem.tick)
        bound = PriceBound.of(pieces.times, pieces.counts, pieces.bundle, 12)
        assert max(bound.least_capacity(12), pieces.longest_share(12)) <= load
        own = ChainEngines(pieces, bound, [seed], 10**7)
        assert own.search(pieces.model(pieces.order, 12, load), 3000)[0] == FOUND, seed


@pytest.mark.parametrize("names", [(), ("team",), ("team", "models", "rates")], ids="+".join)
def test_balances_and_bounds_hold_for_any_links(names):
    reached = 0
    for seed in SEEDS[::3]:
        balance = planted_line(seed, (*names, "bundle")).balance
        line, people, cycle_time = balance.line, balance.people, balance.exact_cycle_time
        takt = Decimal(max(math.ceil(cycle_time * STEPS), 1)) / STEPS
        for goal, value in ((Goal(stations=people), cycle_time), (Goal(cycle_time=takt), people)):
            monitor = Monitor(line, goal, goal.stations)
            ChainSearcher(line, goal, ONE_THREAD).search(monitor, steps=1_500_000)
            monitor.collect()
            assert monitor.bound <= value, seed
            reached += monitor.value <= value
    assert reached > len(SEEDS[::3])


def test_an_order_that_fails_proves_nothing():
    """Both people must share both tasks, which no order of them gives."""
    line = chain_of([1, 1], 2, [[2, 6], [2, 6]])
    line = replace(line, tasks=tuple(replace(task, predecessors=()) for task in line.tasks))
    assert not ChainSearcher.suits(line)
    goal = Goal(cycle_time=Decimal(4))
    ChainSearcher(line, goal, ONE_THREAD).search(monitor := Monitor(line, goal, None), steps=1e6)
    assert monitor.best is None and monitor.bound != INFEASIBLE
    assert solve(line, goal, ONE_THREAD).value == 2


def test_annealing_finds_the_order_in_which_each_is_fast():
    """Each of six people is fast at every sixth task, and there are no links."""
    team = [[1 if j % 6 == k else 9 for j in range(24)] for k in range(6)]
    line = chain_of([1] * 24, 5, team)
    line = replace(line, tasks=tuple(replace(task, predecessors=()) for task in line.tasks))
    goal = Goal(stations=6)
    ChainSearcher(line, goal, ONE_THREAD).search(monitor := Monitor(line, goal, 6), steps=5e7)
    monitor.collect()
    assert monitor.value == monitor.bound == 4


def test_one_thread_repeats_itself(monkeypatch):
    monkeypatch.undo()
    line = planted_chain(0, 40, 16, 20).line
    first, second = (solve(line, Goal(stations=14), ONE_THREAD) for _ in range(2))
    assert first.optimal and first.balance == second.balance


def test_a_start_is_kept_and_a_stop_still_gives_a_balance():
    (stop := threading.Event()).set()
    line, goal = random_chain(3, 30, 12, 20, nameless=0), Goal(stations=12)
    best = solve(line, goal, ONE_THREAD).balance
    (monitor := Monitor(line, goal, 12)).halt(is_stopped=True)
    ChainSearcher(line, goal, ONE_THREAD).search(monitor)
    monitor.collect()
    assert best.exact_cycle_time < monitor.value < math.inf
    again = solve(line, goal, ONE_THREAD, stop=stop, start=best).balance
    assert again.exact_cycle_time == best.exact_cycle_time


def test_the_most_people_and_pieces():
    rng = np.random.default_rng(0)
    line = chain_of([1] * 60, MAX_BUNDLE, rng.integers(50, 100, (MAX_PEOPLE, 60)).tolist())
    pieces = Pieces.of(FloorProblem.of(line), MAX_PEOPLE)
    rounds.search(incumbent := ChainIncumbent(pieces, MAX_PEOPLE), steps=0)
    assert incumbent.bound <= incumbent.value < 1.3 * incumbent.bound


def test_too_many_nameless_people_are_not_called_impossible():
    line = chain_of([1] * 30, MAX_BUNDLE)
    result = solve(line, Goal(cycle_time=Decimal("0.001")), ONE_THREAD)
    assert (result.status, result.balance) == (Status.FINISHED, None)
    assert solve(line, Goal(cycle_time=Decimal("0.0009")), ONE_THREAD).status is Status.INFEASIBLE
