"""The default method for lines whose only rule is precedence: SALBP-2 and SALBP-1."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from core import rules
from core.basics.goal import Parameters
from core.basics.limits import MAX_TASKS
from core.solver.assignment import smoothing
from core.solver.assignment.incumbent import Incumbent
from core.solver.assignment.instance import Ints
from core.solver.assignment.searcher import AssignmentSearcher
from core.solver.hardware import free_memory, thread_count
from core.solver.plain.beams import BeamRunner
from core.solver.plain.bounding import PlainBounding
from core.solver.plain.loading import load_kernels
from core.solver.plain.partitioning import Partitioning
from core.solver.plain.primal import PrimalSearch
from core.solver.plain.trials import PlainTrials, graph_of
from core.solver.pruning import Pruning

# In bytes. Reaching a cap costs a proof or a wider beam, never the answer. A proof may grow with
# the time limit, and none takes more than a fifth of the free memory.
_PROOF_MEMORY, _PROOF_MEMORY_A_SECOND, _MOST_PROOF_MEMORY = 400 << 20, 40 << 20, 16 << 30
_BEAM_MEMORY = 300 << 20
# The most work on bounds for each unit of work on balances: on a lone thread, on the first of
# several, and on the others.
_ALONE, _FIRST, _OTHERS = 0.6, 3.0, 0.4
# Those shares grow from nothing over the first of these amounts of work on balances, since a value
# that will soon fall needs no proof. Past the second they grow on, since by then it seldom falls.
_OPENING_WORK, _LONG_WORK = 8_000_000, 400_000_000

Bounding = PlainBounding | Partitioning


class PlainSearcher(AssignmentSearcher):
    SUPPORTS = frozenset({rules.TASK_TIMES, rules.PRECEDENCE, rules.TOGETHER})
    RELIES_ON = frozenset(
        {
            *(Pruning.CAPACITY, Pruning.EQUAL_STATES, Pruning.MAXIMUM_LOAD),
            *(Pruning.MERGED_TASKS, Pruning.REVERSAL),
        }
    )

    @staticmethod
    def warm_up(tasks: int = MAX_TASKS) -> None:
        load_kernels(tasks)

    def improve(self, incumbent: Incumbent) -> None:
        search(incumbent, self.parameters)

    def finish(self, assignment: Ints, workers: int, hurried: bool) -> Ints:
        pass_over = smoothing.smooth_plain
        return smoothing.smoothed(self.instance, assignment, workers, pass_over, hurried)

    def is_impossible(self, is_over: object) -> bool:
        """Only a task that is longer than the takt leaves a plain line without a balance."""
        takt, instance = None if self.goal.stations else self.goal.cycle_time, self.instance
        return takt is not None and instance.least_cycle_time * instance.tick > takt


def search(incumbent: Incumbent, parameters: Parameters, work: float = math.inf) -> None:
    """Each thread ends after the round in which it reaches `work`."""
    instance, stations = incumbent.instance, incumbent.workers
    incumbent.raise_bound(instance.simple_bound(stations) if stations else 1)
    incumbent.offer(
        instance.cut_into(stations) if stations else instance.cut_at(incumbent.cycle_time)
    )
    if not incumbent.is_open or (graph := graph_of(incumbent)) is None:
        return
    trials, threads = PlainTrials(incumbent, graph), thread_count(parameters)
    spare = free_memory() // 5
    wanted = max(_PROOF_MEMORY, parameters.time_limit * _PROOF_MEMORY_A_SECOND)
    memory = int(min(wanted, _MOST_PROOF_MEMORY, spare))
    boundings = PlainBounding(trials, memory, threads), Partitioning(trials, memory, threads)
    ratios = [_FIRST] + [_OTHERS] * (threads - 1) if threads > 1 else [_ALONE]
    jobs = []
    for seed, ratio in zip(
        np.random.SeedSequence(parameters.seed).spawn(threads), ratios, strict=True
    ):
        beams = BeamRunner(trials, np.random.default_rng(seed), min(_BEAM_MEMORY, spare) // threads)
        jobs.append(partial(_take_turns, incumbent, PrimalSearch(beams), boundings, ratio, work))
    incumbent.run_threads(jobs)


def _take_turns(
    incumbent: Incumbent,
    primal: PrimalSearch,
    boundings: Sequence[Bounding],
    ratio: float,
    work: float,
) -> None:
    """Turns go by work done, not by the clock, so that a run on one thread is repeatable."""
    spent = dict.fromkeys(boundings, 0)
    # One that had no work for this thread is not asked again before the next primal round.
    idle: set[Bounding] = set()
    while incumbent.is_open and primal.work + sum(spent.values()) < work:
        priorities = {each: each.priority for each in boundings if each not in idle}
        share = ratio * max(min(primal.work / _OPENING_WORK, 1), primal.work / _LONG_WORK)
        allowed = share * primal.work / max(sum(priorities.values()), 1)
        due = {
            each: spent[each] / priority
            for each, priority in priorities.items()
            if spent[each] < priority * allowed
        }
        if not due:
            primal.round()
            idle.clear()
            continue
        bounding = min(due, key=due.__getitem__)
        spent[bounding] += (done := bounding.round())
        if not done:
            idle.add(bounding)
