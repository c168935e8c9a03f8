import random
from dataclasses import replace

import pytest
from numpy.random import default_rng

from core import Goal
from core.solver.floor import starts
from core.solver.floor.finder import Finder
from core.solver.floor.problem import UNLIMITED, FloorProblem
from core.solver.monitor import Monitor
from tests.planted_floors import NEW, OLD, drawn_rules, planted_floor
from tests.staffed_lines import all_balances, random_balance, staffed_line

EVERY_RULE = {*OLD, *NEW} - {"crews", "u", "free"}


def search(finder, good_enough, slices=40):
    for _ in range(slices):
        if finder.value > good_enough:
            finder.run(100_000)
    return finder.best and finder.problem.balance_of(finder.best)


@pytest.mark.parametrize("first", range(0, 120, 30))
def test_it_matches_the_planted_cycle_time_under_any_rules(first):
    for seed in range(first, first + 30):
        planted, goal = planted_floor(seed, drawn_rules(seed))
        problem = FloorProblem.of(planted.line, goal.max_moves)
        finder = Finder(problem, people=goal.stations, seed=seed)
        found = search(finder, planted.exact_cycle_time / problem.tick)
        assert found and not Monitor(planted.line, goal, goal.stations).faults(found), seed
        assert finder.value * problem.tick == found.exact_cycle_time <= planted.exact_cycle_time


@pytest.mark.parametrize("first", range(200, 320, 30))
def test_it_nearly_always_matches_the_planted_number_of_people(first):
    misses = 0
    for seed in range(first, first + 30):
        planted, goal = planted_floor(seed, drawn_rules(seed))
        problem = FloorProblem.of(planted.line, goal.max_moves)
        takt = problem.cycle_time(problem.allocation_of(planted))
        finder = Finder(problem, cycle_time=takt, seed=seed)
        found = search(finder, planted.people)
        assert found and not Monitor(planted.line, goal, finder.value).faults(found), seed
        assert found.exact_cycle_time <= planted.exact_cycle_time
        misses += found.people > planted.people
    assert misses <= 1


@pytest.mark.parametrize("first", range(0, 90, 30))
def test_it_finds_the_optimum_of_a_tiny_line_from_any_start(first):
    for seed in range(first, first + 30):
        line, rng = staffed_line(seed), random.Random(seed)
        problem = FloorProblem.of(line, most := rng.choice([None, 0, 1]))
        goal = Goal(stations=2, max_moves=most)
        monitor = Monitor(line, goal, 2)
        valid = [b for count in (1, 2) for b in all_balances(line, count) if not monitor.faults(b)]
        least = min((balance.exact_cycle_time for balance in valid), default=0)
        finder = Finder(problem, people=2, seed=seed)
        finder.start_from(problem.allocation_of(random_balance(rng, line)))
        found = search(finder, least / problem.tick, slices=5 if valid else 1)
        assert not valid or found.exact_cycle_time <= least, seed
        assert found is None or not monitor.faults(found), seed


def test_a_long_line_with_every_rule_gets_a_balance():
    for names in (EVERY_RULE, EVERY_RULE - {"moves"}):
        planted, goal = planted_floor(1, names, size=300, stations=60)
        finder = Finder(FloorProblem.of(planted.line, goal.max_moves), people=60)
        found = search(finder, UNLIMITED - 1, slices=200)
        assert found and not Monitor(planted.line, goal, 60).faults(found)


def test_a_valid_start_becomes_the_best_at_once():
    for seed in range(60):
        planted, goal = planted_floor(seed, drawn_rules(seed), size=60, stations=15)
        problem = FloorProblem.of(planted.line, goal.max_moves)
        finder = Finder(problem, people=planted.people + seed % 2)
        finder.start_from(problem.allocation_of(planted))
        assert finder.run(1), seed
        assert finder.value * problem.tick <= planted.exact_cycle_time


def test_a_start_may_lack_tasks_and_people():
    planted, goal = planted_floor(3, EVERY_RULE - {"moves"})
    problem = FloorProblem.of(planted.line)
    finder = Finder(problem, people=goal.stations)
    part = replace(planted, stations=((), *planted.stations[1:3]), persons=(), pieces=())
    finder.start_from(problem.allocation_of(part))
    assert not search(finder, UNLIMITED - 1).violations


def test_a_seed_gives_the_same_balance_again():
    planted, goal = planted_floor(5, EVERY_RULE, size=40, stations=10)
    problem = FloorProblem.of(planted.line, goal.max_moves)
    one, other = (Finder(problem, people=10, seed=7) for _ in range(2))
    assert search(one, 0, slices=5) == search(other, 0, slices=5)


def test_after_a_halt_it_does_nothing():
    planted, _ = planted_floor(5, {"team"})
    finder = Finder(FloorProblem.of(planted.line), people=5)
    finder.halt()
    assert not finder.run(10**15)


@pytest.mark.parametrize("seed", range(4))
def test_a_start_is_mended_by_moving_no_more_tasks_than_are_astray(seed):
    planted, goal = planted_floor(seed, {"moves"}, 400, 4)
    problem = FloorProblem.of(planted.line, goal.max_moves)
    today = starts.today(problem)
    mended = problem.balance_of(starts.fitted(problem, today, today.people, default_rng(0)))
    assert not mended.violations and 0 < len(mended.moves) <= goal.max_moves
