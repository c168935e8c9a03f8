"""The exact search, with its levels shared out among threads."""

import numpy as np
import pytest

from core.solver import hardware
from core.solver.assignment.incumbent import Incumbent
from core.solver.assignment.instance import Instance
from core.solver.kernels.plain.layers import CUT_LEVEL
from core.solver.kernels.plain.search import OUT_OF_MEMORY
from core.solver.plain import exact
from core.solver.plain.exact import BidirectionalSearch, OneSidedSearch
from core.solver.plain.station_search import PlainStationSearch
from core.solver.plain.trials import PlainTrials, graph_of
from tests.lines import make_line, random_line


def trials_of(line, stations):
    incumbent = Incumbent(Instance.of(line), workers=stations)
    return PlainTrials(incumbent, graph_of(incumbent))


@pytest.fixture(autouse=True)
def _share_everything(monkeypatch):
    monkeypatch.setattr(exact, "_SHARED_STATES", 1)
    monkeypatch.setattr(exact, "_PART_WORK", 150)


def decided(line, stations, cycle, threads):
    trials = trials_of(line, stations)
    incumbent = trials.incumbent
    if trial := trials.get(cycle):
        proof = BidirectionalSearch(trials, trial, 1 << 25, threads)
        for side in proof._sides:
            side._turn = 50

        def work():
            while incumbent.bound <= cycle < incumbent.value and not incumbent.halted:
                proof.advance(1)

        incumbent.run_threads([work] * threads)
    return incumbent


def test_many_threads_decide_as_one_does(monkeypatch):
    lent, lend = [], PlainStationSearch.lend
    monkeypatch.setattr(PlainStationSearch, "lend", lambda *given: lent.append(1) or lend(*given))
    for seed in range(25):
        line, stations = random_line(seed, 18), 5 + seed % 3
        cycle = max(Instance.of(line).simple_bound(stations), 1)
        while decided(line, stations, cycle, 1).bound > cycle:
            cycle += 1
        assert decided(line, stations, cycle - 1, 8).bound == cycle, seed
        incumbent = decided(line, stations, cycle, 8)
        at, before = incumbent.best, incumbent.instance.predecessors
        assert incumbent.value <= cycle and at.max() < stations, seed
        assert (at[before.items] <= at[before.owners()]).all()
    assert len(lent) > 100


@pytest.mark.parametrize(("whole", "part"), [(1 << 17, 1 << 26), (1 << 26, 1 << 15)])
def test_a_level_or_a_part_without_room_proves_nothing(whole, part):
    trials = trials_of(make_line(range(20, 60)), 10)
    search = PlainStationSearch(
        trials, trials.get(160), np.zeros(10, int), np.zeros((2, 40)), whole
    )
    side = OneSidedSearch(search, part, 2)
    while side.step():
        pass
    assert search.outcome == OUT_OF_MEMORY and trials.incumbent.bound == 0


def test_free_memory_is_the_tightest_limit(monkeypatch):
    assert hardware._limits()
    monkeypatch.setattr(hardware, "_limits", lambda: [5 << 30, 3 << 30])
    assert hardware.free_memory() == 2 << 30


def test_a_part_that_left_a_state_out_proves_nothing():
    trials = trials_of(make_line(range(20, 60)), 10)
    sides, priority = np.zeros(10, int), np.zeros((2, 40))
    search = PlainStationSearch(trials, trials.get(160), sides, priority, 1 << 26)
    part = search.lend(1, 1 << 26, None)
    part.advance()
    part._layers.state[CUT_LEVEL] = 1
    search.take_back(part)
    assert search.outcome == OUT_OF_MEMORY
