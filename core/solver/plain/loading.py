"""Calls each kernel once, so that it is loaded or compiled before the time limit runs."""

from functools import cache

import numpy as np

from core.solver.assignment.incumbent import Incumbent
from core.solver.assignment.instance import Instance
from core.solver.assignment.smoothing import smooth_plain
from core.solver.plain.beams import BeamRunner
from core.solver.plain.column_generation import ColumnGeneration
from core.solver.plain.dual_feasible import gilmore_gomory
from core.solver.plain.local_search import GuidedLocalSearch
from core.solver.plain.partitioning import FEWEST_TASKS, problem_of
from core.solver.plain.primal import PrimalSearch
from core.solver.plain.ryan_foster import RyanFoster, untried_pseudo_costs
from core.solver.plain.station_search import PlainStationSearch
from core.solver.plain.trials import PlainTrials, Trial, graph_of


def load_kernels(tasks: int) -> None:
    """Load those that a line of so many tasks can need."""
    _warm_up_search()
    if tasks >= FEWEST_TASKS:
        _warm_up_partitioning()


def _tiny_trials() -> PlainTrials:
    times, none = np.array([2, 3, 4], np.int64), np.zeros(0, np.int64)
    incumbent = Incumbent(Instance.plain(times, none, none), workers=2)
    graph = graph_of(incumbent)
    assert graph is not None
    incumbent.offer(np.zeros(3, np.int64))
    return PlainTrials(incumbent, graph)


@cache
def _warm_up_search() -> None:
    trials, rng = _tiny_trials(), np.random.default_rng(0)
    incumbent = trials.incumbent
    smooth_plain(incumbent.instance, np.zeros(3, np.int64), np.ones(1, np.int64), 9, 1, 0.0)
    GuidedLocalSearch(incumbent, rng).run(1)
    PrimalSearch(BeamRunner(trials, rng, 1 << 20)).round()
    gilmore_gomory(incumbent.instance.times, 5, lambda work: False)
    exact = PlainStationSearch(
        trials, _at(trials, 5), np.zeros(2, np.int64), np.zeros((2, 3)), 1 << 16
    )
    exact.take_back(exact.lend(0, 1 << 16, None))


@cache
def _warm_up_partitioning() -> None:
    trials = _tiny_trials()
    relaxation = ColumnGeneration(problem_of(trials, _at(trials, 5)))
    relaxation.step()
    branching = RyanFoster(relaxation, untried_pseudo_costs(3))
    while not branching.is_over:
        branching.advance(1)


def _at(trials: PlainTrials, tried: int) -> Trial:
    trial = trials.get(tried)
    assert trial is not None
    return trial
