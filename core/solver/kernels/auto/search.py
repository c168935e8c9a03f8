"""The station-by-station search. With a width it is a beam; without one it is exact."""

from typing import NamedTuple

from core.solver.kernels.auto.candidates import (
    DEAD,
    FORCED,
    JOINS,
    SKIP,
    TASK,
    TIME,
    Candidates,
    can_add,
    fill_sums,
    list_candidates,
    screen_level,
    waits,
)
from core.solver.kernels.auto.closure import Graph, dominates, flip
from core.solver.kernels.auto.layers import (
    CHILDREN,
    CURSOR,
    CUTOFF,
    KEY,
    LEVEL,
    LINK,
    NO_CUTOFF,
    PARENTS,
    SCORE,
    SET,
    SLACK,
    TABLE_SIZE,
    WORK,
    Layers,
    close_level,
    keep_best,
    keep_if_new,
    mark_cut,
    rebuild_table,
)
from core.solver.kernels.auto.windows import WEIGHTINGS, Trial
from core.solver.kernels.jit import inner, kernel
from core.solver.kernels.machine import BOUND, HALT, VALUE, Floats, Ints, peek

# What `advance` returns. EXHAUSTED proves the trial impossible only if no level was cut.
PAUSED, FOUND, EXHAUSTED, OUT_OF_MEMORY = range(4)
# The rows of `Plan.levels`: the side whose next station the level fills, that station's number
# from that side, and the idle time that the stations still open after it cannot avoid.
SIDE, STATION, RESERVE = range(3)
# How an enumeration of loads ends.
_COMPLETE, _SPENT, _NO_ROOM = range(3)
# The slots of `Plan.node`, which describe the state being expanded.
_COUNT, _STEPS, _LOADS, _BEST = range(4)
NODE_SLOTS = 4
# A score counts in parts of a tick.
SCORE_PER_TICK = 16


class Plan(NamedTuple):
    levels: Ints
    # For each side: the tasks by rising priority, and each task's place in that order.
    order: Ints
    # For each task: what placing it adds to the score, and to the hash.
    gain: Ints
    keys: Ints
    # 0 for the exact search.
    width: int
    # In a beam, the loads and the enumeration steps that one state gets.
    loads: int
    steps: int
    node: Ints
    # For each position among the candidates: the most gain a tick that tasks from there on bring.
    rates: Floats
    mode: int
    # The board's array, and the value on trial: once that is settled, the search pauses.
    live: Ints
    probe: int


@kernel
def advance(
    graph: Graph, trial: Trial, plan: Plan, layers: Layers, candidates: Candidates, work: int
) -> int:
    """Go on until `state[WORK]` reaches `work`. After FOUND, the level's first row is done."""
    state = layers.state
    while state[PARENTS]:
        level = state[LEVEL]
        parents, children = layers.rows[level & 1], layers.rows[1 - (level & 1)]
        if level == plan.levels.shape[1]:
            return FOUND
        if not state[CHILDREN]:
            rebuild_table(layers, children)
            side, station = plan.levels[SIDE, level], plan.levels[STATION, level]
            screen_level(graph, trial, candidates, side, station, parents[: state[PARENTS], SET:])
            state[WORK] += len(plan.gain) // 8
        while state[CURSOR] < state[PARENTS]:
            if state[WORK] >= work or _is_moot(plan):
                return PAUSED
            ending = _expand(graph, trial, plan, layers, candidates, work - state[WORK])
            if ending == _NO_ROOM:
                return OUT_OF_MEMORY
            if ending == _SPENT:
                return PAUSED
            state[CURSOR] += 1
        if 0 < plan.width < state[CHILDREN]:
            keep_best(layers, children, plan.width)
        if not close_level(layers, parents, children):
            return OUT_OF_MEMORY
    return EXHAUSTED


@inner
def _is_moot(plan: Plan) -> bool:
    live = plan.live
    return peek(live, HALT) != 0 or not peek(live, BOUND) <= plan.probe < peek(live, VALUE)


@inner
def _expand(
    graph: Graph, trial: Trial, plan: Plan, layers: Layers, candidates: Candidates, steps: int
) -> int:
    """Add the children of the state at the cursor; in a beam, those with least idle time first."""
    state, node = layers.state, plan.node
    level = state[LEVEL]
    parent, side = layers.rows[level & 1, state[CURSOR]], plan.levels[SIDE, level]
    most_idle = min(parent[SLACK] - plan.levels[RESERVE, level], trial.capacity[0])
    if most_idle < 0:
        return _COMPLETE
    for word in range(len(candidates.left)):
        candidates.left[word] = parent[SET + word]
    station = plan.levels[STATION, level]
    count = list_candidates(graph, trial, candidates, side, station, plan.order[side])
    state[WORK] += 10 + len(candidates.left)
    if count == DEAD:
        return _COMPLETE
    if count == len(candidates.listed):
        mark_cut(state)
    fill_sums(candidates, count)
    state[WORK] += count * (3 + candidates.sums.shape[1] // 16)

    plan.rates[count] = 0
    for position in range(count - 1, -1, -1):
        task, time = candidates.listed[position, TASK], candidates.listed[position, TIME]
        plan.rates[position] = max(plan.rates[position + 1], plan.gain[task] / max(time, 1))

    if plan.width:
        steps = plan.steps
    node[_COUNT], node[_BEST] = count, NO_CUTOFF
    ending = _COMPLETE
    low, high = 0, (1 << candidates.grain) - 1 if plan.width else most_idle
    strict, spent, loads = True, 0, 0
    while low <= most_idle:
        node[_STEPS], node[_LOADS] = steps, 0
        band = (low, min(high, most_idle))
        ending = _enumerate(graph, trial, plan, layers, candidates, band, strict)
        spent += steps - node[_STEPS]
        loads += node[_LOADS]
        if not plan.width:
            break
        if ending == _SPENT:
            mark_cut(state)
        low, high = high + 1, 2 * high + 1
        if loads and node[_BEST] - low * SCORE_PER_TICK // (plan.mode & 255) < state[CUTOFF]:
            break
        if loads >= (plan.mode >> 8) * plan.loads or spent >= (plan.mode >> 8) * steps:
            if loads or not strict:
                mark_cut(state)
                break
            # On a wide graph the steps may run out among dominated loads, or in hopeless bands.
            strict, low, high = False, 0, most_idle
    state[WORK] += spent
    return _COMPLETE if plan.width else ending


@inner
def _enumerate(
    graph: Graph,
    trial: Trial,
    plan: Plan,
    layers: Layers,
    candidates: Candidates,
    band: tuple[int, int],
    strict: bool,
) -> int:
    """Offer each load whose idle time is within the band, and that no task can be added to.

    If `strict`, loads that Jackson's rule improves on are passed over. Both rules work by
    lowering `most`, the idle time that the load may end with.
    """
    side = plan.levels[SIDE, layers.state[LEVEL]]
    start, items, covers = graph.start[1 - side], graph.items[1 - side], graph.covers[side]
    listed, left, node = candidates.listed, candidates.left, plan.node
    taken, passed = candidates.scratch[1], candidates.scratch[2]
    saved_most, saved_passes = candidates.scratch[4], candidates.scratch[5]
    least, most = band
    count, steps, room = node[_COUNT], node[_STEPS], trial.capacity[0]
    position, depth, passes, ending = 0, 0, 0, _COMPLETE
    state = layers.state
    score = layers.rows[state[LEVEL] & 1, state[CURSOR], SCORE]
    while True:
        steps -= 1
        if steps < 0 or (steps & 4095 == 0 and _is_moot(plan)):
            ending = _SPENT
            break
        alive = (
            least <= min(most, room)
            and (room - least) * plan.rates[position] > state[CUTOFF] - score
            and can_add(candidates, position, room - most, room - least)
        )
        if alive and position == count:
            if room <= most:
                steps -= 4
                ending = _offer(trial, plan, layers, candidates, depth, room)
                if ending != _COMPLETE:
                    break
            alive = False
        if alive:
            task, time = listed[position, TASK], listed[position, TIME]
            if listed[position, JOINS] and waits(start, items, left, task):
                position = listed[position, SKIP]
                continue
            if time <= room:
                taken[depth], saved_most[depth], saved_passes[depth] = position, most, passes
                depth += 1
                room -= time
                score += plan.gain[task]
                flip(left, task)
                for index in range(passes if strict else 0):
                    longer = listed[passed[index], TIME] - time
                    if 0 <= longer <= most and dominates(
                        covers, listed[passed[index], TASK], task, longer
                    ):
                        most = longer - 1
                position += 1
                continue
        elif depth:
            depth -= 1
            position, most, passes = taken[depth], saved_most[depth], saved_passes[depth]
            task, time = listed[position, TASK], listed[position, TIME]
            room += time
            score -= plan.gain[task]
            flip(left, task)
        else:
            break
        most = -1 if listed[position, FORCED] else min(most, time - 1)
        for index in range(depth if strict else 0):
            longer = time - listed[taken[index], TIME]
            if 0 <= longer <= most and dominates(covers, task, listed[taken[index], TASK], longer):
                most = longer - 1
        passed[passes] = position
        passes += 1
        position = listed[position, SKIP]
    for index in range(depth):
        flip(left, listed[taken[index], TASK])
    node[_STEPS] = steps
    return ending


@inner
def _offer(
    trial: Trial, plan: Plan, layers: Layers, candidates: Candidates, size: int, idle: int
) -> int:
    """Make a child of the load that has just been built, unless a bound or its rank is too bad."""
    state, node, taken = layers.state, plan.node, candidates.scratch[1]
    plane = state[LEVEL] & 1
    parent, children = layers.rows[plane, state[CURSOR]], layers.rows[1 - plane]
    child = children[state[CHILDREN]]
    key, score = parent[KEY], parent[SCORE]
    for index in range(size):
        task = candidates.listed[taken[index], TASK]
        key ^= plan.keys[task]
        score += plan.gain[task]
    for k in range(WEIGHTINGS):
        slack = parent[SLACK + k] - trial.capacity[k]
        for index in range(size):
            slack += trial.weights[k, candidates.listed[taken[index], TASK]]
        if slack < 0:
            return _COMPLETE
        child[SLACK + k] = slack
    node[_LOADS] += 1
    node[_BEST] = max(node[_BEST], score + idle * SCORE_PER_TICK)
    if score > state[CUTOFF]:
        child[KEY], child[SCORE], child[LINK] = key, score, state[CURSOR]
        for word in range(len(candidates.left)):
            child[SET + word] = candidates.left[word]
        keep_if_new(layers, children, plan.width > 0)
        full = state[CHILDREN] == len(children)
        if full and not plan.width:
            return _NO_ROOM
        if full:
            keep_best(layers, children, plan.width)
        grow = 2 * state[CHILDREN] > state[TABLE_SIZE]
        if grow:
            state[TABLE_SIZE] *= 2
        if full or grow:
            rebuild_table(layers, children)
    return _SPENT if plan.width and node[_LOADS] >= plan.loads else _COMPLETE
