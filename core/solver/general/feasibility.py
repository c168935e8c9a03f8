"""Finds any assignment that obeys the rules, or proves that there is none."""

import math
from dataclasses import replace

import numpy as np

from core.solver.assignment.incumbent import INFINITY, Incumbent
from core.solver.assignment.instance import Instance, Ints
from core.solver.general.encoding import Encoding, Target
from core.solver.general.engines import PROOF_BYTES, Decision, Engines
from core.solver.general.station_search import between
from core.solver.general.subproblems import halting, target_for
from core.solver.kernels.lists import Flags
from core.solver.pruning import Pruning

# Cycle times to try quickly before the loosest one, as multiples of the bound.
_QUICK_TRIES = (1.1, 1.5)
# The steps for each task that annealing first gets to repair an assignment.
_REPAIR_STEPS = 1_000


def first_assignment(
    incumbent: Incumbent, encoding: Encoding | None = None, steps: float = math.inf
) -> None:
    """Offer a valid assignment or raise the bound to INFINITY, unless the search halts or the steps
    run out first. It uses one thread and is repeatable."""
    instance = incumbent.instance
    if incumbent.best is not None or incumbent.bound >= INFINITY:
        return
    if instance.has_impossible_task:
        incumbent.raise_bound(INFINITY)
        return
    encoding = encoding or Encoding(instance)
    today = encoding.today
    is_placed = instance.current_stations.lengths().all()
    if today is not None and is_placed and instance.admits(today) and incumbent.offer(today):
        return
    loosest = max(instance.total, incumbent.bound) if incumbent.workers else encoding.most_workers
    engines, target = Engines(encoding, seed=0), target_for(incumbent, loosest)
    if incumbent.hint is not None:
        _repair_hint(incumbent, engines, incumbent.hint)
    tight = [int(incumbent.bound * share) for share in _QUICK_TRIES] if incumbent.workers else []
    for value in [*(v for v in tight if instance.least_cycle_time <= v < loosest), loosest]:
        decision = _quick_try(engines, target_for(incumbent, value))
        if decision.assignment is not None:
            break

    width = 1
    starts = [today if encoding.counts_moves(target) else None, incumbent.hint]
    while decision.is_open:
        if incumbent.halted or incumbent.best is not None or engines.steps > steps:
            return
        decision = engines.repair(target, 30_000 * width)
        for start in starts:
            if decision.is_open and start is not None:
                near = target_for(incumbent, _value_near(incumbent, start, width, loosest))
                decision = engines.anneal_from(near, start, _REPAIR_STEPS * instance.size * width)
        if decision.is_open and instance.is_u:
            decision = engines.beam_on_legs(_guessed_exit_leg(engines), target, width, False)
        if decision.is_open:
            decision = _by_beam(engines, target, width, can_grow=not incumbent.workers)
        width += 1 + width // 2
    if decision.assignment is None:
        incumbent.raise_bound(INFINITY)
    elif not incumbent.offer(decision.assignment) and incumbent.accepts and incumbent.cycle_time:
        # It missed the takt by less than rounded ticks can tell, so leave room for all rounding.
        rounding = len(instance.task_of) * math.lcm(*range(1, instance.capacity.largest_crew + 1))
        safe = Incumbent(instance, cycle_time=max(incumbent.cycle_time - rounding, 1))
        with halting(safe, lambda: incumbent.halted):
            first_assignment(safe, encoding, steps)
        if safe.best is not None:
            incumbent.offer(safe.best)


def _repair_hint(incumbent: Incumbent, engines: Engines, hint: Ints) -> None:
    """Offer an assignment near the hint that is as good, or nearly, if one is quick to find."""
    instance, value = incumbent.instance, incumbent.rank(hint)[0]
    value = max(value * (value < INFINITY), incumbent.bound)
    for worse in (0, 1 + value // 50, 2 + value // 10):
        if incumbent.best is None and not incumbent.halted:
            target = target_for(incumbent, value + worse)
            found = engines.anneal_from(target, hint, _REPAIR_STEPS * instance.size).assignment
            if found is not None:
                incumbent.offer(found)


def _value_near(incumbent: Incumbent, start: Ints, spare: int, loosest: int) -> int:
    """Any cycle time, or else a few more workers than the assignment has or the work needs."""
    if incumbent.workers:
        return loosest
    workers = int(incumbent.instance.crews(start, incumbent.cycle_time).sum())
    return min(max(workers, incumbent.bound) + spare, loosest)


def _by_beam(engines: Engines, target: Target, width: int, can_grow: bool) -> Decision:
    """Run a beam, and then an exact search for as many steps.

    With no limit on stations, tasks that precede no restricted task can wait for the end of the
    line. The searches take them as needing no time, which spares them their combinations.
    """
    instance, began = engines.encoding.instance, engines.steps
    can_wait, inner = np.zeros(instance.size, np.bool_), engines
    if can_grow and instance.is_simple and Pruning.FREE_TASKS_LAST in instance.pruning:
        can_wait = _can_wait(instance, engines.encoding.counts_moves(target))
        inner = engines.for_instance(replace(instance, times=instance.times * ~can_wait))
        inner.steps = began
    backwards = not can_grow and bool(engines.random.integers(2))
    decision = inner.beam(target, width, backwards)
    if decision.is_open:
        exact = inner.search(target, 0, backwards, PROOF_BYTES)
        decision = (
            exact if isinstance(exact, Decision) else inner.advance(exact, inner.steps - began)
        )
    engines.steps = inner.steps
    if decision.assignment is not None:
        end = decision.assignment[~can_wait].max(initial=-1)
        decision.assignment[can_wait] = end + 1 + np.arange(np.count_nonzero(can_wait))
    return decision


def _can_wait(instance: Instance, counting_moves: bool) -> Flags:
    tied = instance.forbidden.lengths() + instance.current_stations.lengths() * counting_moves
    return ~instance.predecessors.reached_from(np.flatnonzero(tied))


def _quick_try(engines: Engines, target: Target) -> Decision:
    """One greedy construction. It is so quick that it need not watch for a halt."""
    instance, target = engines.encoding.instance, target.unwatched()
    if instance.is_simple:
        return engines.repair(target)
    if instance.is_u and engines.encoding.is_numbered(target):
        return engines.beam_on_legs(np.zeros(instance.size, np.bool_), target, 1, False)
    return engines.beam(target, 1, backwards=False)


def _guessed_exit_leg(engines: Engines) -> Flags:
    """The tasks with much more work before them than after; it may be none."""
    after, before = engines.encoding.closure.tails
    late = before > after * between(engines.random, 0.1, 10)
    late &= engines.random.random() < 0.7
    return engines.encoding.instance.successors.reached_from(np.flatnonzero(late))
