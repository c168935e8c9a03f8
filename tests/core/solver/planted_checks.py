"""Asks each bound and each engine alone about a line that was built around a valid balance.

No heuristic runs first, since one that finds the optimum would hide a false bound.
"""

import math
from decimal import Decimal
from unittest import mock

from core import Method, Parameters
from core.basics.limits import STEPS
from core.solver import plain, pruning
from core.solver.assignment.incumbent import Incumbent
from core.solver.assignment.instance import UNLIMITED, Instance
from core.solver.general.encoding import Encoding, Target
from core.solver.general.engines import Decision, Engines
from core.solver.general.feasibility import first_assignment
from core.solver.general.lagrangian import LagrangianBound
from core.solver.general.subproblems import PlainRelaxation
from core.solver.methods import searcher_for
from core.solver.plain.column_generation import ColumnGeneration
from core.solver.plain.dual_feasible import gilmore_gomory
from core.solver.plain.exact import BidirectionalSearch
from core.solver.plain.partitioning import problem_of
from core.solver.plain.ryan_foster import RyanFoster, untried_pseudo_costs
from core.solver.plain.trials import PlainTrials, graph_of
from core.solver.pruning import Pruning

_STEPS = 2_000_000


def check(planted, seed, chosen=None):
    """Fail if anything rules the balance out. `chosen` is the pruning; None for all that holds.

    Returns whether an exact search found a balance that is as good.
    """
    balance, max_moves = planted
    line, sound = balance.line, pruning.sound_under(balance.line.rules)
    with mock.patch.object(pruning, "sound_under", lambda _: sound if chosen is None else chosen):
        instance = Instance.of(line, max_moves)
    workers, cycle = balance.people, math.ceil(balance.exact_cycle_time / instance.tick)
    takt = Decimal(max(math.ceil(balance.exact_cycle_time * STEPS), 1)) / STEPS
    assert line.least_cycle_time <= balance.exact_cycle_time

    for given, value in (((workers, None), cycle), ((None, takt), workers)):
        incumbent = Incumbent.of(instance, *given)
        first_assignment(incumbent, steps=_STEPS / 10)
        assert incumbent.bound <= value, "a first bound"
        if Pruning.PLAIN_RELAXATION in instance.pruning:
            incumbent = Incumbent.of(instance, *given)
            plain.search(PlainRelaxation(incumbent), Parameters(threads=1), _STEPS)
            assert incumbent.bound <= value, "the plain relaxation"
    if searcher_for(line, Method.AUTO) is plain.PlainSearcher and instance.is_plain:
        _check_plain(instance, workers, max(cycle, 1))
    extra = workers - len(balance.stations) if seed % 2 else UNLIMITED
    target = Target(workers, max(cycle, 1), UNLIMITED if max_moves is None else max_moves, extra)
    return _check_general(Engines(Encoding(instance), seed), target)


def _check_general(engines, target):
    encoding, is_found = engines.encoding, True
    assert not engines.repair(target, _STEPS // 20).refuted, "the repair search"
    if encoding.counts_moves(target) and LagrangianBound.suits(encoding.instance, target.workers):
        for _ in range(12):
            assert not engines.lagrangian_bound(target, 25).refuted, "the Lagrangian bound"
    for backwards in (False, True):
        assert not engines.beam(target, 1, backwards).refuted, "a beam"
        search = engines.search(target, 0, backwards, 10**7)
        decision = search if isinstance(search, Decision) else engines.advance(search, _STEPS)
        assert not decision.refuted, "the exact search"
        assert decision.is_open or encoding.meets(target, decision.assignment)
        is_found &= not decision.is_open
    return is_found


def _check_plain(instance, stations, cycle):
    incumbent = Incumbent(instance, workers=stations)
    trials = PlainTrials(incumbent, graph_of(incumbent))
    trial = trials.get(cycle)
    assert trial, "the bounds of a trial"
    if Pruning.PACKING_PROGRAM in instance.pruning:
        duals = gilmore_gomory(trial.times, cycle, lambda work: True)
        trial = trials.strengthen(trial, duals) if duals else trial
        assert trial, "bin packing"
    if Pruning.CONVEX_LOADS in instance.pruning:
        program = ColumnGeneration(problem_of(trials, trial))
        while not program.is_solved:
            program.step()
        assert program.spare >= 0, "column generation"
        branching = RyanFoster(program, untried_pseudo_costs(instance.size))
        while not branching.is_over:
            branching.advance(_STEPS)
        assert not branching.is_refuted, "Ryan–Foster branching"
        trial = trials.add_convex_function(trial, program.function)
    BidirectionalSearch(trials, trial, 1 << 22).advance(_STEPS)
    assert incumbent.bound <= cycle, "the exact search of plain lines"
