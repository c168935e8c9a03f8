"""State dominance: a state needs no children if another of its level has less left to do."""

from core.solver.kernels.jit import inner
from core.solver.kernels.machine import Ints
from core.solver.kernels.plain import layers as slots
from core.solver.kernels.plain.candidates import DEPTH, PASSED, TAKEN, TASK, Candidates, waits
from core.solver.kernels.plain.closure import ClosedGraph, dominates, flip, has
from core.solver.kernels.plain.layers import Layers

# So many of the tasks that one task dominates are tried in pairs.
_PAIRED = 16


@inner
def is_dominated(
    graph: ClosedGraph,
    times: Ints,
    keys: Ints,
    whole: Layers,
    candidates: Candidates,
    count: int,
    side: int,
    row: Ints,
) -> tuple[bool, int]:
    """Whether the level of `whole` has a state that is `row` with one more task placed, and with up
    to two taken back that fit in that task's place. Also returns the work done.

    That state has placed more time, or the same in fewer tasks that take any, or wins the tie in
    `dominates`. So no states can rule each other out in a circle.
    """
    left, dominators = candidates.left, graph.dominators[side]
    lasts, lesser = candidates.scratch[PASSED], candidates.scratch[TAKEN]
    last_count = _list_lasts(graph, times, left, side, lasts)
    # No state of the level has placed more time than this beyond the row's.
    lead = whole.most_slack[whole.state[slots.LEVEL]] - row[slots.SLACK]
    found, work = False, len(times) // 16
    for position in range(count):
        task = candidates.listed[position, TASK]
        if found or candidates.listed[position, DEPTH]:
            continue
        flip(left, task)
        key, size = row[slots.KEY] ^ keys[task], 0
        found = times[task] <= lead and _is_parent(whole, key, left)
        for one in lasts[:last_count]:
            longer = times[task] - times[one]
            if found or longer < 0 or not dominates(dominators, task, one, longer):
                continue
            flip(left, one)
            found = longer <= lead and _is_parent(whole, key ^ keys[one], left)
            for other in lesser[: min(size, _PAIRED)]:
                if not found and 0 <= longer - times[other] <= lead:
                    flip(left, other)
                    found = _is_parent(whole, key ^ keys[one] ^ keys[other], left)
                    flip(left, other)
            flip(left, one)
            lesser[size] = one
            size += 1
        flip(left, task)
        work += 2 + last_count // 8 + size
    return found, work


@inner
def _list_lasts(graph: ClosedGraph, times: Ints, left: Ints, side: int, lasts: Ints) -> int:
    """The placed tasks that take time, and have only placed ones before and none behind them."""
    start, items, count = graph.start[side], graph.items[side], 0
    for task in range(len(times)):
        if has(left, task) or not times[task]:
            continue
        link, end = start[task], start[task + 1]
        while link < end and has(left, items[link]):
            link += 1
        if link == end and not waits(graph.start[1 - side], graph.items[1 - side], left, task):
            lasts[count] = task
            count += 1
    return count


@inner
def _is_parent(whole: Layers, key: int, left: Ints) -> bool:
    plane, mask = whole.state[slots.LEVEL] & 1, whole.state[slots.PARENTS_TABLE_SIZE] - 1
    table, slot = whole.table[plane], key & mask
    while table[slot] >= 0:
        other = whole.rows[plane, table[slot]]
        difference = other[slots.KEY] ^ key
        for word in range(0 if difference else len(left)):
            difference |= other[slots.SET + word] ^ left[word]
        if not difference:
            return True
        slot = (slot + 1) & mask
    return False
