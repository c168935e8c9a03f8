"""The default method for lines with any rule beside precedence, or with current stations."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np

from core import rules
from core.basics.goal import Parameters
from core.basics.limits import MAX_TASKS
from core.solver import plain
from core.solver.assignment import smoothing
from core.solver.assignment.incumbent import INFINITY, Incumbent
from core.solver.assignment.instance import Instance, Ints
from core.solver.assignment.searcher import AssignmentSearcher
from core.solver.general.encoding import Encoding, Target
from core.solver.general.engines import BEAM_BYTES, Engines, smooth_by_annealing
from core.solver.general.feasibility import first_assignment
from core.solver.general.rounds import Rounds
from core.solver.general.subproblems import (
    EXTRA_WORKERS,
    MOVES,
    PlainRelaxation,
    TieBreak,
    TimeSlice,
    halting,
    target_for,
)
from core.solver.hardware import thread_count
from core.solver.pruning import Pruning

# The last share of the time goes to the first tie-break, if the cycle time is still open by then.
_TIE_BREAK_SHARES = {MOVES: 0.15, EXTRA_WORKERS: 0.05}
# The steps that each thread gives a tie-break after the proof, unless a move limit asks for more.
_TIE_BREAK_STEPS = {MOVES: 70_000_000, EXTRA_WORKERS: 15_000_000}
# The steps after which the plain relaxation gets its first turn.
_FIRST_PLAIN_TURN = 2_000_000
# The steps for one part of a conflict. A rule stays in unless the others are proven to conflict.
_CONFLICT_STEPS = 3_000_000


class GeneralSearcher(AssignmentSearcher):
    SUPPORTS = frozenset(
        {
            *(rules.TASK_TIMES, rules.PRECEDENCE, rules.TOGETHER, rules.APART),
            *(rules.ALLOWED_STATIONS, rules.PINS, rules.CURRENT_STATION),
            *(rules.MODELS, rules.WORKERS, rules.KINDS, rules.SUMS, rules.U_SHAPE),
            rules.TAKE_RATES,
        }
    )
    RELIES_ON = frozenset({Pruning.CAPACITY, Pruning.EQUAL_STATES, Pruning.FORCED_MOVES})

    @staticmethod
    def warm_up(tasks: int = MAX_TASKS) -> None:
        plain.PlainSearcher.warm_up(tasks)
        _warm_up()

    def improve(self, incumbent: Incumbent) -> None:
        search(incumbent, self.parameters)

    def finish(self, assignment: Ints, workers: int, hurried: bool) -> Ints:
        pass_over = smoothing.smooth_plain if self.instance.is_plain else smooth_by_annealing
        return smoothing.smoothed(self.instance, assignment, workers, pass_over, hurried)

    def is_impossible(self, is_over: Callable[[], bool]) -> bool:
        incumbent = Incumbent.of(self.instance, self.goal.stations, self.goal.cycle_time)
        with halting(incumbent, is_over):
            first_assignment(incumbent, steps=_CONFLICT_STEPS)
        return incumbent.bound >= INFINITY


@cache
def _warm_up() -> None:
    times, none = np.array([2, 3, 2, 3, 2], np.int64), np.zeros(0, np.int64)
    engines = Engines(Encoding(Instance.plain(times, none, none)), seed=0)
    # No first fit meets this target, so the beam has to run.
    engines.beam(Target(2, 6), 1, backwards=False)
    engines.lagrangian_bound(Target(2, 6))
    engines.anneal(Target(2, 6), times * 0, np.ones(2, np.int64), engines.schedule(0))


def search(incumbent: Incumbent, parameters: Parameters) -> None:
    """Lower the value, and then the moves and the extra workers that it takes."""
    instance, encoding = incumbent.instance, Encoding(incumbent.instance)
    first_assignment(incumbent, encoding)
    if incumbent.best is None:
        return
    costs = [MOVES] * bool(len(instance.current_stations.items))
    costs += [EXTRA_WORKERS] * instance.has_crews
    # A search for the fewest workers is followed by one for the cycle time, which breaks the ties.
    if not incumbent.workers or not costs:
        _lower_value(incumbent, encoding, parameters)
        return
    first, now = TimeSlice(incumbent), time.perf_counter()
    turn = now + (incumbent.deadline - now) * (1 - _TIE_BREAK_SHARES[costs[0]])
    with halting(first, lambda: incumbent.halted or time.perf_counter() > turn):
        _lower_value(first, encoding, parameters)
    limited = encoding.counts_moves(target_for(incumbent, 0))
    while not incumbent.halted:
        value = incumbent.value
        for cost in costs:
            endless = (limited and cost == MOVES) or (incumbent.is_open and cost == costs[0])
            tie_break, steps = TieBreak(incumbent, cost), _TIE_BREAK_STEPS[cost]
            with halting(tie_break, lambda: incumbent.halted):
                _run_rounds(tie_break, encoding, parameters, math.inf if endless else steps)
        _lower_value(incumbent, encoding, parameters)
        if incumbent.value == value:
            return


def _lower_value(incumbent: Incumbent, encoding: Encoding, parameters: Parameters) -> None:
    instance = incumbent.instance
    if not incumbent.is_open:
        return
    if Pruning.PLAIN_RELAXATION not in instance.pruning:
        _run_rounds(incumbent, encoding, parameters)
        return
    relaxation = PlainRelaxation(incumbent)
    with halting(relaxation, lambda: not incumbent.is_open):
        is_zoned = encoding.is_numbered(target_for(incumbent, 0)) or len(instance.apart.items)
        if is_zoned or not instance.is_simple:
            _run_rounds(incumbent, encoding, parameters, relaxation=relaxation)
        else:
            plain.search(relaxation, parameters)


def _search_relaxation(relaxation: PlainRelaxation, parameters: Parameters, spent: int) -> None:
    """Give the plain search a turn: a long one until it beats the line with all its rules."""
    relaxation.catch_up()
    for share in (0.03, 0.3, 1.5):
        if relaxation.is_open:
            plain.search(relaxation, replace(parameters, threads=1), spent * share)
        if relaxation.value * relaxation.unit < relaxation.parent.value:
            return


def _run_rounds(
    incumbent: Incumbent,
    encoding: Encoding,
    parameters: Parameters,
    steps: float = math.inf,
    relaxation: PlainRelaxation | None = None,
) -> None:
    threads = thread_count(parameters)

    def work(thread: int) -> None:
        engines = Engines(encoding, [parameters.seed, thread], BEAM_BYTES // threads)
        rounds = Rounds(incumbent, engines, steps, thread, threads)
        plain_turn = _FIRST_PLAIN_TURN if thread == threads - 1 else math.inf
        while rounds.is_open:
            if relaxation is not None and engines.steps > plain_turn:
                _search_relaxation(relaxation, parameters, engines.steps)
                plain_turn = 3 * engines.steps
            rounds.run_round()

    incumbent.run_threads([partial(work, thread) for thread in range(threads)])
