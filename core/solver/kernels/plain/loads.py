"""Enumerates the maximal loads of one station, and makes a child state of each."""

from typing import NamedTuple

from core.solver.kernels.jit import inner
from core.solver.kernels.plain import layers as slots
from core.solver.kernels.plain.candidates import (
    GAIN,
    JOINS,
    PASSED,
    SAVED_MOST,
    SAVED_PASSES,
    SKIP,
    TAKEN,
    TASK,
    TIME,
    Candidates,
    can_add,
    waits,
)
from core.solver.kernels.plain.closure import ClosedGraph, dominates, flip
from core.solver.kernels.plain.layers import Layers, add_child
from core.solver.kernels.plain.plan import SIDE, SearchPlan
from core.solver.kernels.plain.windows import DUAL_FUNCTIONS, TrialArrays
from core.solver.kernels.stopping import is_obsolete

# How an enumeration ends.
COMPLETE, SPENT, NO_ROOM = range(3)
_STEPS_A_POLL = 1 << 14


class IdleBand(NamedTuple):
    """The loads that are asked for."""

    least_idle: int
    most_idle: int
    # Whether to pass over loads that Jackson's rule improves on.
    strict: bool
    steps: int
    # The number of candidates, and the room and the score once the forced ones are in.
    size: int
    room: int
    score: int


@inner
def enumerate_loads(
    graph: ClosedGraph,
    trial: TrialArrays,
    plan: SearchPlan,
    layers: Layers,
    candidates: Candidates,
    band: IdleBand,
) -> tuple[int, int, int, int]:
    """Offer each load in the band that no task can be added to.

    That rule and Jackson's both work by lowering `most`, the idle time that the load may end
    with. Returns the ending, the steps taken, the loads offered, and the best score among them.
    """
    state, listed, left = layers.state, candidates.listed, candidates.left
    side = plan.levels[SIDE, state[slots.LEVEL]]
    start, items, dominators = graph.start[1 - side], graph.items[1 - side], graph.dominators[side]
    taken, passed = candidates.scratch[TAKEN], candidates.scratch[PASSED]
    saved_most, saved_passes = candidates.scratch[SAVED_MOST], candidates.scratch[SAVED_PASSES]
    least, most, room, score = band.least_idle, band.most_idle, band.room, band.score
    position, depth, passes = 0, 0, 0
    ending, steps, loads, best = COMPLETE, 0, 0, slots.NO_CUTOFF
    poll = min(band.steps, _STEPS_A_POLL)
    while True:
        steps += 1 + ((depth + passes) >> 6 if band.strict else 0)
        if steps > poll:
            if steps > band.steps or is_obsolete(plan.shared, plan.value):
                ending = SPENT
                break
            poll = min(band.steps, steps + _STEPS_A_POLL)
        alive = (
            least <= min(most, room)
            and (room - least) * candidates.rates[position] > state[slots.CUTOFF] - score
            and can_add(candidates, position, room - most, room - least)
        )
        if alive and position == band.size:
            alive = False
            steps += depth
            if room <= most and _fill_child(trial, plan, layers, candidates, depth, score):
                loads, best = loads + 1, max(best, score)
                if not add_child(layers, plan.width):
                    ending = NO_ROOM
                    break
                if loads == plan.loads:
                    ending = SPENT
                    break
        if alive:
            task, time = listed[position, TASK], listed[position, TIME]
            if listed[position, JOINS] and waits(start, items, left, task):
                position = listed[position, SKIP]
                continue
            if time <= room:
                taken[depth], saved_most[depth], saved_passes[depth] = position, most, passes
                depth += 1
                room -= time
                score += listed[position, GAIN]
                flip(left, task)
                for index in range(passes if band.strict else 0):
                    other = listed[passed[index]]
                    longer = other[TIME] - time
                    if 0 <= longer <= most and dominates(dominators, other[TASK], task, longer):
                        most = longer - 1
                position += 1
                continue
        elif depth:
            depth -= 1
            position, most, passes = taken[depth], saved_most[depth], saved_passes[depth]
            task, time = listed[position, TASK], listed[position, TIME]
            room += time
            score -= listed[position, GAIN]
            flip(left, task)
        else:
            break
        # The task is left out. A forced one has time 0 in the list, which ends the branch.
        most = min(most, time - 1)
        for index in range(depth if band.strict else 0):
            other = listed[taken[index]]
            longer = time - other[TIME]
            if 0 <= longer <= most and dominates(dominators, task, other[TASK], longer):
                most = longer - 1
        passed[passes] = position
        passes += 1
        position = listed[position, SKIP]
    for index in range(depth):
        flip(left, listed[taken[index], TASK])
    return ending, steps, loads, best


@inner
def _fill_child(
    trial: TrialArrays,
    plan: SearchPlan,
    layers: Layers,
    candidates: Candidates,
    size: int,
    score: int,
) -> bool:
    """Write the state after this load just past the children. False if a bound rules it out."""
    state, taken = layers.state, candidates.scratch[TAKEN]
    plane = state[slots.LEVEL] & 1
    parent = layers.rows[plane, state[slots.CURSOR]]
    child = layers.rows[1 - plane, state[slots.CHILDREN]]
    for k in range(DUAL_FUNCTIONS):
        slack = parent[slots.SLACK + k] - trial.capacity[k]
        for index in range(size):
            slack += trial.weights[k, candidates.listed[taken[index], TASK]]
        if slack < 0:
            return False
        child[slots.SLACK + k] = slack
    key = parent[slots.KEY]
    for index in range(size):
        key ^= plan.keys[candidates.listed[taken[index], TASK]]
    child[slots.KEY], child[slots.SCORE], child[slots.LINK] = key, score, state[slots.CURSOR]
    for word in range(len(candidates.left)):
        child[slots.SET + word] = candidates.left[word]
    return True
