"""The default method, and each of its bounds and rules alone, against exhaustion."""

import itertools
import random
from decimal import Decimal

import numpy as np
import pytest

from core import Goal, Parameters, Status, solve
from core.solver.assignment.incumbent import INFINITY, Incumbent
from core.solver.assignment.instance import Instance
from core.solver.kernels.plain.layers import TRAIL_END
from core.solver.kernels.plain.search import EXHAUSTED, FOUND, OUT_OF_MEMORY
from core.solver.kernels.plain.windows import (
    DUAL_FUNCTIONS,
    TrialArrays,
    narrow_windows,
)
from core.solver.plain import primal, station_search
from core.solver.plain.beams import BeamRunner, PlainBeamWeights
from core.solver.plain.dual_feasible import fekete_schepers, gilmore_gomory, martello_toth
from core.solver.plain.exact import BidirectionalSearch
from core.solver.plain.station_search import BeamLimits, PlainStationSearch
from core.solver.plain.trials import PlainTrials, Trial, graph_of
from tests.lines import fewest_stations, least_cycle_time, make_line, random_line

ONE_THREAD = Parameters(threads=1, time_limit=60)


def trials_of(line, stations):
    incumbent = Incumbent(Instance.of(line), workers=stations)
    return PlainTrials(incumbent, graph_of(incumbent))


def bare_arrays(times, cycle, stations):
    """With no window, and no dual feasible function but the time."""
    return TrialArrays(
        stations,
        np.stack([times] * DUAL_FUNCTIONS),
        np.full(DUAL_FUNCTIONS, cycle),
        np.full((2, len(times)), stations - 1),
    )


def every_balance(instance, cycle, stations):
    """One row an assignment."""
    rows = np.array(list(itertools.product(range(stations), repeat=instance.size)))
    before = instance.predecessors
    rows = rows[(rows[:, before.items] <= rows[:, before.owners()]).all(axis=1)]
    return rows[station_sums(rows, instance.times, stations).max(axis=1) <= cycle]


def station_sums(rows, weights, stations):
    return np.stack([(rows == station) @ weights for station in range(stations)], axis=1)


def tight_cases(count, size=7):
    """Small lines at cycle times around their best, with all their balances."""
    for seed in range(count):
        line, stations = random_line(seed, size), 2 + seed % 3
        trials = trials_of(line, stations)
        instance = trials.incumbent.instance
        best = int(least_cycle_time(line, stations) / instance.tick)
        for cycle in (best - 1, best, best + 1 + best // 10):
            if cycle >= max(instance.times.max(), 1):
                yield trials, cycle, stations, every_balance(instance, cycle, stations)


@pytest.mark.parametrize("block", range(4))
def test_least_cycle_time_is_found_and_proven(block):
    for seed in range(100 * block, 100 * block + 100):
        line, stations = random_line(seed, 4 + seed % 8), 1 + seed % 6
        result = solve(line, Goal(stations=stations), Parameters(threads=1 + seed % 2, seed=seed))
        assert result.status is Status.OPTIMAL, seed
        assert result.lower_bound == result.value == least_cycle_time(line, stations), seed


def test_fewest_stations_and_then_least_cycle_time():
    for seed in range(150):
        line = random_line(seed, 4 + seed % 8)
        takt = max(line.longest_task.time, 1) * Decimal(random.Random(seed).randint(10, 25)) / 10
        result = solve(line, Goal(cycle_time=takt), ONE_THREAD)
        stations = fewest_stations(line, takt)
        assert result.lower_bound == len(result.balance.stations) == stations, seed
        assert result.balance.cycle_time == least_cycle_time(line, stations), seed


@pytest.mark.parametrize("coarse", [False, True], ids=["exact sums", "coarse sums"])
@pytest.mark.parametrize("jackson", [False, True], ids=["full loads alone", "with Jackson's rule"])
def test_dominance_rules_lose_no_optimum(jackson, coarse, monkeypatch):
    """The exact search with no bound to hide behind, filling stations from either side."""
    if coarse:
        monkeypatch.setattr(station_search, "_SUM_BITS", 4)
        monkeypatch.setattr(station_search, "_SUM_BITS_A_LINE", 0)
    verdicts = set()
    for seed in range(150):
        rng = np.random.default_rng(seed)
        line, stations = random_line(seed, 6 + seed % 5), 2 + seed % 4
        best = int(least_cycle_time(line, stations) / Instance.of(line).tick)
        for cycle in (best - 1, best):
            trials = trials_of(line, stations)
            times = trials.incumbent.instance.times
            if cycle < max(times.max(), 1) or times.sum() > cycle * stations:
                continue
            if not jackson:
                trials.graph.dominators[:] = 0
            idle = np.zeros((2, stations + 1), np.int64)
            trial = Trial(cycle, bare_arrays(times, cycle, stations), idle)
            sides, priority = rng.integers(2, size=stations), rng.random((2, len(times)))
            search = PlainStationSearch(trials, trial, sides, priority, 1 << 22)
            search.advance()
            assert search.outcome == (FOUND if cycle == best else EXHAUSTED), seed
            assert search.is_whole
            verdicts.add(search.outcome)
    assert verdicts == {FOUND, EXHAUSTED}


def test_state_dominance_loses_no_balance():
    """A beam that cuts nothing is the same search, but keeps dominated states."""
    fewer = 0
    for seed in range(400):
        rng = np.random.default_rng(seed)
        size, stations = 12 + seed % 5, 4 + seed % 3
        trials = trials_of(random_line(seed, size), stations)
        times = trials.incumbent.instance.times
        sides = rng.integers(2, size=stations) if seed % 2 else np.full(stations, seed // 2 % 2)
        beam = BeamLimits(20_000, 10**6, np.zeros(size, np.int64), np.ones(size, bool))
        for cycle in itertools.count(max(trials.incumbent.instance.simple_bound(stations), 1)):
            searches = []
            for cut in (None, beam):
                trials.incumbent.shared[:] = 0, INFINITY, 0
                idle = np.zeros((2, stations + 1), np.int64)
                trial = Trial(cycle, bare_arrays(times, cycle, stations), idle)
                searches.append(
                    PlainStationSearch(trials, trial, sides, np.zeros((2, size)), 1 << 24, cut)
                )
                searches[-1].advance()
            exact, uncut = searches
            assert exact.is_whole and exact.outcome == uncut.outcome, seed
            fewer += exact._layers.state[TRAIL_END] < uncut._layers.state[TRAIL_END]
            if exact.outcome == FOUND:
                break
    assert fewer > 50


def test_the_heuristics_reach_the_optimum(monkeypatch):
    monkeypatch.setattr(primal, "_CHEAP_BEAM", 0)
    for seed in range(10):
        trials = trials_of(random_line(seed, 11), 4)
        incumbent, links = trials.incumbent, trials.incumbent.instance.predecessors
        incumbent.offer(incumbent.instance.cut_into(4))
        search = primal.PrimalSearch(BeamRunner(trials, np.random.default_rng(seed), 1 << 24))
        for _ in range(6):
            search.round()
            assert (incumbent.best[links.items] <= incumbent.best[links.owners()]).all(), seed
        assert incumbent.value * incumbent.instance.tick == least_cycle_time(
            random_line(seed, 11), 4
        )


def test_windows_hold_every_balance():
    refuted = narrowed = 0
    for trials, cycle, stations, balances in tight_cases(80):
        arrays = bare_arrays(trials.incumbent.instance.times, cycle, stations)
        if not narrow_windows(trials.graph, arrays, np.zeros((2, 8), np.int64)):
            assert not len(balances)
            refuted += 1
            continue
        assert (balances <= arrays.latest[0]).all()
        assert (stations - 1 - balances <= arrays.latest[1]).all()
        narrowed += (arrays.latest < stations - 1).any()
    assert refuted and narrowed


def test_no_balance_wastes_less_than_the_searches_claim():
    claimed = 0
    for trials, cycle, stations, balances in tight_cases(80):
        trial = trials.get(cycle)
        if trial is None:
            assert not len(balances)
            continue
        for side in (0, 1):
            sides, priority = np.full(stations, side), np.zeros((2, 7))
            search = PlainStationSearch(trials, trial, sides, priority, 1 << 20)
            while (
                0 <= search.level < stations - 1 and search.open_states and trials.incumbent.is_open
            ):
                search.advance(200 + search.work)
                if trials.incumbent.bound > cycle or trials.incumbent.value <= cycle:
                    break
        idle = cycle - station_sums(balances, trial.times, stations)
        assert (idle.cumsum(axis=1) >= trial.least_idle[0, 1:]).all()
        assert (idle[:, ::-1].cumsum(axis=1) >= trial.least_idle[1, 1:]).all()
        claimed += len(balances) and trial.least_idle[:, :-1].any()
    assert claimed


FUNCTIONS_UNDER_TEST = {
    **{f"{k} parts": lambda t, c, k=k: fekete_schepers(t, c, k) for k in range(2, 8)},
    "threshold": martello_toth,
    "linear program": lambda t, c: gilmore_gomory(t, c, lambda work: True),
    "linear program, cut short": lambda t, c: gilmore_gomory(t, c, lambda work: False),
}


@pytest.mark.parametrize("name", FUNCTIONS_UNDER_TEST)
def test_no_station_outweighs_the_capacity(name):
    subsets = np.array(list(itertools.product((0, 1), repeat=9)))
    beats_total_work = 0
    for seed in range(200):
        rng = np.random.default_rng(seed)
        cycle = int(rng.choice([6, 12, 30, 61, 420, 100_003]))
        times = rng.integers(rng.integers(cycle // 3 + 1), cycle + 1, 9) // (1 + seed % 2)
        function = FUNCTIONS_UNDER_TEST[name](times, cycle)
        fitting = subsets[subsets @ times <= cycle]
        assert (fitting @ function.weights).max() <= function.capacity, seed
        beats_total_work += function.stations > times.sum() / cycle
    assert beats_total_work


def test_the_linear_program_reaches_its_optimum():
    # 4 + 4 and 4 + 3 + 3 are the full stations: 3 of the first kind and 2 of the second.
    function = gilmore_gomory(np.array([4] * 8 + [3] * 4), 10, lambda work: True)
    assert function.stations == pytest.approx(5, abs=1e-4)


def test_a_cut_beam_proves_nothing():
    failed = 0
    for seed in range(150):
        line, stations = random_line(seed, 11), 4
        trials = trials_of(line, stations)
        best = int(least_cycle_time(line, stations) / trials.incumbent.instance.tick)
        rng = np.random.default_rng(seed)
        run = BeamRunner(trials, rng, 1 << 22).run(trials.get(best), PlainBeamWeights.drawn(rng), 1)
        failed += run.outcome != FOUND
        assert trials.incumbent.bound <= best
    assert failed


def test_equal_hashes_do_not_merge_states_in_a_proof(monkeypatch):
    monkeypatch.setattr(station_search, "_KEYS", np.zeros(100, np.int64))
    for seed in range(60):
        line = random_line(seed, 10)
        assert solve(line, Goal(stations=4), ONE_THREAD).value == least_cycle_time(line, 4)


def test_the_memory_cap_costs_only_the_proof():
    trials = trials_of(make_line(range(20, 60)), 10)
    trial = trials.get(160)
    search = PlainStationSearch(trials, trial, np.zeros(10, np.int64), np.zeros((2, 40)), 4000)
    search.advance()
    assert search.outcome == OUT_OF_MEMORY
    BidirectionalSearch(trials, trial, 4000).advance(10**7)
    assert trials.incumbent.bound == 0
