"""The station-oriented search: bounded dynamic programming (Bautista and Pereira, 2009).

With a width it is a beam search. Without one it is exact, and breadth first.
"""

from core.solver.kernels.jit import inner, kernel
from core.solver.kernels.plain import layers as slots
from core.solver.kernels.plain.candidates import (
    DEAD,
    Candidates,
    list_candidates,
    look_ahead,
    screen_level,
)
from core.solver.kernels.plain.closure import ClosedGraph
from core.solver.kernels.plain.layers import Layers, close_level, keep_best, mark_cut, rebuild_table
from core.solver.kernels.plain.loads import COMPLETE, NO_ROOM, SPENT, IdleBand, enumerate_loads
from core.solver.kernels.plain.plan import RESERVE, SCORE_PER_TICK, SIDE, STATION, SearchPlan
from core.solver.kernels.plain.state_dominance import is_dominated
from core.solver.kernels.plain.windows import TrialArrays
from core.solver.kernels.stopping import is_obsolete

# What `advance` returns. EXHAUSTED proves the trial impossible only if no level was cut.
PAUSED, FOUND, EXHAUSTED, OUT_OF_MEMORY = range(4)
# In a beam: the steps that a band gets for each load and for each candidate ...
_STEPS_A_LOAD, _STEPS_A_CANDIDATE = 80, 4
# ... how many bands' worth of loads or steps a state gets ...
_BANDS = 5
# ... and the number of candidates past which Jackson's rule costs more than it saves.
_STRICT_CANDIDATES = 250


@kernel
def advance(
    graph: ClosedGraph,
    trial: TrialArrays,
    plan: SearchPlan,
    layers: Layers,
    whole: Layers,
    candidates: Candidates,
    work: int,
) -> int:
    """Go on until `state[WORK]` reaches `work`. After FOUND, the level's first row is done.

    `whole` is `layers`, or the search that has lent it a part of a level.
    """
    state = layers.state
    while state[slots.PARENTS]:
        level = state[slots.LEVEL]
        parents, children = layers.rows[level & 1], layers.rows[1 - (level & 1)]
        if level == plan.levels.shape[1]:
            return FOUND
        if not state[slots.CHILDREN]:
            rebuild_table(layers, children)
            side, station = plan.levels[SIDE, level], plan.levels[STATION, level]
            sets = parents[: state[slots.PARENTS], slots.SET :]
            screen_level(graph, trial, candidates, side, station, sets)
            state[slots.WORK] += len(plan.gain) // 8
        while state[slots.CURSOR] < state[slots.PARENTS]:
            if state[slots.WORK] >= work or is_obsolete(plan.shared, plan.value):
                return PAUSED
            steps = work - state[slots.WORK]
            ending = _expand(graph, trial, plan, layers, whole, candidates, steps)
            if ending != COMPLETE:
                return OUT_OF_MEMORY if ending == NO_ROOM else PAUSED
            state[slots.CURSOR] += 1
        if 0 < plan.width < state[slots.CHILDREN]:
            keep_best(layers, children, plan.width)
        if not close_level(layers, parents, children):
            return OUT_OF_MEMORY
    return EXHAUSTED


@inner
def _expand(
    graph: ClosedGraph,
    trial: TrialArrays,
    plan: SearchPlan,
    layers: Layers,
    whole: Layers,
    candidates: Candidates,
    steps: int,
) -> int:
    """Add the children of the state at the cursor.

    A beam takes them in ever wider bands of idle time, some from each. The fullest loads alone
    would not do: there are many, and they tend to use up the short tasks.
    """
    state = layers.state
    level = state[slots.LEVEL]
    parent, side = layers.rows[level & 1, state[slots.CURSOR]], plan.levels[SIDE, level]
    most_idle = min(parent[slots.SLACK] - plan.levels[RESERVE, level], trial.capacity[0])
    if most_idle < 0:
        return COMPLETE
    for word in range(len(candidates.left)):
        candidates.left[word] = parent[slots.SET + word]
    count, cut = list_candidates(graph, trial, candidates, side, plan.order[side])
    state[slots.WORK] += 10 + len(candidates.left)
    if count == DEAD:
        return COMPLETE
    if cut:
        mark_cut(state)
    if plan.state_dominance and whole.state[slots.PARENTS] > 1:
        times = trial.weights[0]
        dominated, work = is_dominated(
            graph, times, plan.keys, whole, candidates, count, side, parent
        )
        state[slots.WORK] += work
        if dominated:
            return COMPLETE
    forced_time, forced_gain = look_ahead(candidates, count, plan.gain)
    room, score = trial.capacity[0] - forced_time, parent[slots.SCORE] + forced_gain
    state[slots.WORK] += count * (3 + candidates.sums.shape[1] // 16)

    low, high, strict = 0, most_idle, True
    if plan.width:
        high, strict = (1 << candidates.grain) - 1, count < _STRICT_CANDIDATES
        steps = plan.loads * _STEPS_A_LOAD + count * _STEPS_A_CANDIDATE
    all_steps, all_loads, best_if_full, last_resort = 0, 0, slots.NO_CUTOFF, False
    while True:
        band = IdleBand(low, min(high, most_idle), strict, steps, count, room, score)
        ending, taken, loads, best = enumerate_loads(graph, trial, plan, layers, candidates, band)
        state[slots.WORK] += taken
        if not plan.width:
            return ending
        cut |= ending == SPENT
        all_steps, all_loads = all_steps + taken, all_loads + loads
        if loads:
            best_if_full = max(best_if_full, best + band.most_idle * SCORE_PER_TICK)
        low, high = high + 1, 2 * high + 1
        if all_loads and best_if_full - low * SCORE_PER_TICK < state[slots.CUTOFF]:
            break
        if low > most_idle or all_loads >= _BANDS * plan.loads or all_steps >= _BANDS * steps:
            cut |= low <= most_idle
            if all_loads or last_resort or not cut or state[slots.CUTOFF] != slots.NO_CUTOFF:
                break
            # On a wide graph the steps may run out among dominated loads, or in hopeless bands.
            low, high, strict, last_resort = 0, most_idle, False, True
    if cut:
        mark_cut(state)
    return COMPLETE
