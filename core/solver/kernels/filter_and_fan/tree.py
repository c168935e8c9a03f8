"""The local search (IV.B) and the tree that compounds its moves (V.D).

A node holds one shift or swap and its parent, not an assignment, so that memory does not grow with
the line. To fan a node out, its path is applied to the assignment and then taken back.
"""

from typing import NamedTuple

from core.solver.kernels.filter_and_fan.model import (
    NOTHING,
    ZERO,
    FanModel,
    StopFlags,
    added_moves,
    is_stopped,
    may_go,
    reach,
)
from core.solver.kernels.jit import inner, kernel
from core.solver.kernels.linked import LinkedAssignment, lay_out, shift
from core.solver.kernels.machine import Ints, random_below, shift_right

# The columns of a node. Nodes rank by the first four, in this order: the cycle time, the number of
# stations that have it, the moves, and a hash that breaks ties at random.
CYCLE, CRITICAL, MOVES, HASH = range(4)
# TASK goes from SOURCE to TARGET, and in a swap OTHER goes the opposite way.
PARENT, TASK, OTHER, SOURCE, TARGET = range(4, 9)
# The next node in its bucket.
CHAIN = 9
COLUMNS = 10
ROOT = ZERO
# The slots of `FanTree.counts`: the nodes in use, the length of the heap, the node in which
# the next child is written, and the children looked at in this call.
USED, KEPT, SPARE, WORK = range(4)


class FanTree(NamedTuple):
    # Rows for the root, a spare, and width × depth others.
    nodes: Ints
    # The first node with each hash, or NOTHING. Its length is a power of two.
    buckets: Ints
    # The level being fanned out, and the next as a heap with its worst node on top.
    level: Ints
    heap: Ints
    # As long as the tree may be deep.
    path: Ints
    counts: Ints
    # A random number for each task; the hash is the sum of weight × station.
    weights: Ints
    random: Ints


@kernel
def improve(
    model: FanModel, linked: LinkedAssignment, tree: FanTree, effort: int, stop: StopFlags
) -> bool:
    """Grow trees from `linked.at`, and move it to each better node. True once a tree has none.

    The first level is the plain local search, so the descent to a local optimum needs no code
    of its own. After `effort` steps the next better node ends the call.
    """
    nodes, counts = tree.nodes, tree.counts
    lay_out(linked, model.times)
    nodes[ROOT, MOVES] = counts[WORK] = 0
    for task in range(len(linked.at)):
        for member in range(
            model.current_stations.start[task], model.current_stations.start[task + 1]
        ):
            nodes[ROOT, MOVES] += model.current_stations.items[member] != linked.at[task]
    while counts[WORK] < effort:
        _reset(tree, linked.loads)
        best = NOTHING
        for _ in range(len(tree.path)):
            width, counts[KEPT] = counts[KEPT], 0
            for place in range(width):
                tree.level[place] = tree.heap[place]
            for place in range(width):
                node = tree.level[place]
                _play(linked, model.times, nodes, tree.path, node)
                _fan(model, linked, tree, node, stop)
                _take_back(linked, model.times, nodes, node)
                if is_stopped(stop):
                    return True
            best = _improvement(nodes, tree.heap, counts[KEPT])
            if best != NOTHING:
                break
        if best == NOTHING:
            return True
        _play(linked, model.times, nodes, tree.path, best)
        nodes[ROOT, MOVES] = nodes[best, MOVES]
    return False


@inner
def _reset(tree: FanTree, loads: Ints) -> None:
    """Forget the last tree, and make the root the only node of the current level."""
    nodes, counts = tree.nodes, tree.counts
    for node in range(counts[USED]):
        tree.buckets[_bucket(tree.buckets, nodes[node, HASH])] = NOTHING
    nodes[ROOT, CYCLE], nodes[ROOT, CRITICAL] = _peak(loads, NOTHING)
    nodes[ROOT, HASH], nodes[ROOT, CHAIN] = 0, NOTHING
    tree.buckets[0] = tree.heap[0] = ROOT
    counts[USED], counts[KEPT], counts[SPARE] = 2, 1, 1


@inner
def _improvement(nodes: Ints, level: Ints, width: int) -> int:
    """The best node of a level if it beats the root by more than its hash, or NOTHING."""
    best = ROOT
    for place in range(width):
        if _is_better(nodes, level[place], best):
            best = level[place]
    for column in range(HASH):
        if nodes[best, column] != nodes[ROOT, column]:
            return best
    return NOTHING


@inner
def _fan(
    model: FanModel, linked: LinkedAssignment, tree: FanTree, parent: int, stop: StopFlags
) -> None:
    """Pass each shift and swap out of the critical station to the filter."""
    nodes, counts, times, at, loads = tree.nodes, tree.counts, model.times, linked.at, linked.loads
    cycle = nodes[parent, CYCLE]
    source = _critical_station(loads, cycle, tree.random)
    rest, rest_count = _peak(loads, source)
    counts[WORK] += len(loads)
    task = linked.after[len(at) + source]
    while task < len(at) and not is_stopped(stop):
        first, last = reach(model, at, task)
        for target in range(first, last + 1):
            if target == source:
                continue
            # If the target alone has the load `rest`, a new load is at least as high.
            unchanged = rest_count - (loads[target] == rest)
            sentinel = other = len(at) + target
            while True:
                # The sentinel stands for the shift.
                gain = times[task] - (0 if other == sentinel else times[other])
                low, high = cycle - gain, loads[target] + gain
                peak = max(rest, max(low, high))
                counts[WORK] += 1
                if counts[KEPT] < len(tree.heap) or peak <= nodes[tree.heap[0], CYCLE]:
                    child = counts[SPARE]
                    nodes[child, CYCLE] = peak
                    nodes[child, CRITICAL] = (
                        (peak == rest) * unchanged + (peak == low) + (peak == high)
                    )
                    nodes[child, PARENT], nodes[child, TASK] = parent, task
                    nodes[child, OTHER] = NOTHING if other == sentinel else other
                    nodes[child, SOURCE], nodes[child, TARGET] = source, target
                    _filter(model, at, tree, child)
                other = linked.after[other]
                if other == sentinel:
                    break
        task = linked.after[task]


@inner
def _filter(model: FanModel, at: Ints, tree: FanTree, child: int) -> None:
    """Keep the child if it is among the level's best, obeys the rules, and is new to the tree."""
    nodes, counts = tree.nodes, tree.counts
    parent, task, other = nodes[child, PARENT], nodes[child, TASK], nodes[child, OTHER]
    source, target = nodes[child, SOURCE], nodes[child, TARGET]
    moves = nodes[parent, MOVES] + added_moves(model.current_stations, task, source, target)
    weight = tree.weights[task]
    if other != NOTHING:
        moves += added_moves(model.current_stations, other, target, source)
        weight -= tree.weights[other]
    nodes[child, MOVES] = moves
    nodes[child, HASH] = nodes[parent, HASH] + weight * (target - source)
    is_full = counts[KEPT] == len(tree.heap)
    if moves > model.max_moves or (is_full and not _is_better(nodes, child, tree.heap[0])):
        return
    if not _is_valid(model, at, task, other, source, target):
        return
    bucket = _bucket(tree.buckets, nodes[child, HASH])
    node = tree.buckets[bucket]
    while node != NOTHING:
        if nodes[node, HASH] == nodes[child, HASH]:
            return
        node = nodes[node, CHAIN]
    nodes[child, CHAIN], tree.buckets[bucket] = tree.buckets[bucket], child
    if is_full:
        counts[SPARE] = tree.heap[0]
        _forget(nodes, tree.buckets, tree.heap[0])
        _replace_worst(nodes, tree.heap, child)
    else:
        counts[SPARE] = counts[USED]
        counts[USED] += 1
        _push(nodes, tree.heap, counts[KEPT], child)
        counts[KEPT] += 1


@inner
def _is_valid(model: FanModel, at: Ints, task: int, other: int, source: int, target: int) -> bool:
    """Each task of a swap is judged with the other already moved."""
    at[task] = target
    if other != NOTHING:
        at[other] = source
    valid = True
    for turn in range(1 if other == NOTHING else 2):
        # The other task of a swap is the likelier to break a rule.
        moved = task if turn or other == NOTHING else other
        valid = valid and may_go(model, at, moved, at[moved])
    at[task] = source
    if other != NOTHING:
        at[other] = target
    return valid


@inner
def _critical_station(loads: Ints, cycle: int, random: Ints) -> int:
    """The critical station nearest the one with most slack. Chance settles ties (IV.B)."""
    slackest, least, ties = 0, cycle + 1, 0
    for station in range(len(loads)):
        if loads[station] < least:
            slackest, least, ties = station, loads[station], 1
        elif loads[station] == least:
            ties += 1
            if random_below(random, ties) == 0:
                slackest = station
    left = right = slackest
    while True:
        on_left = left >= 0 and loads[left] == cycle
        on_right = right < len(loads) and loads[right] == cycle
        if on_left and not (on_right and random_below(random, 2) == 0):
            return left
        if on_right:
            return right
        left, right = left - 1, right + 1


@inner
def _peak(loads: Ints, without: int) -> tuple[int, int]:
    """The largest load of all stations but one, and how many of them have it."""
    peak, count = 0, 0
    for station in range(len(loads)):
        if station != without and loads[station] >= peak:
            count = count + 1 if loads[station] == peak else 1
            peak = loads[station]
    return peak, count


@inner
def _play(linked: LinkedAssignment, times: Ints, nodes: Ints, path: Ints, node: int) -> None:
    """Apply the moves from the root to `node`."""
    depth = 0
    while node != ROOT:
        path[depth] = node
        depth += 1
        node = nodes[node, PARENT]
    for place in range(depth - 1, -1, -1):
        node = path[place]
        shift(linked, times, nodes[node, TASK], nodes[node, TARGET])
        if nodes[node, OTHER] != NOTHING:
            shift(linked, times, nodes[node, OTHER], nodes[node, SOURCE])


@inner
def _take_back(linked: LinkedAssignment, times: Ints, nodes: Ints, node: int) -> None:
    while node != ROOT:
        shift(linked, times, nodes[node, TASK], nodes[node, SOURCE])
        if nodes[node, OTHER] != NOTHING:
            shift(linked, times, nodes[node, OTHER], nodes[node, TARGET])
        node = nodes[node, PARENT]


@inner
def _is_better(nodes: Ints, node: int, than: int) -> bool:
    for column in range(HASH):
        if nodes[node, column] != nodes[than, column]:
            return nodes[node, column] < nodes[than, column]
    return nodes[node, HASH] < nodes[than, HASH]


@inner
def _push(nodes: Ints, heap: Ints, place: int, node: int) -> None:
    while place > 0 and _is_better(nodes, heap[(place - 1) >> 1], node):
        heap[place] = heap[(place - 1) >> 1]
        place = (place - 1) >> 1
    heap[place] = node


@inner
def _replace_worst(nodes: Ints, heap: Ints, node: int) -> None:
    place, below = 0, 1
    while below < len(heap):
        if below + 1 < len(heap) and _is_better(nodes, heap[below], heap[below + 1]):
            below += 1
        if not _is_better(nodes, node, heap[below]):
            break
        heap[place] = heap[below]
        place, below = below, 2 * below + 1
    heap[place] = node


@inner
def _bucket(buckets: Ints, hashed: int) -> int:
    return shift_right(hashed, 32) & (len(buckets) - 1)


@inner
def _forget(nodes: Ints, buckets: Ints, node: int) -> None:
    bucket = _bucket(buckets, nodes[node, HASH])
    ahead = buckets[bucket]
    if ahead == node:
        buckets[bucket] = nodes[node, CHAIN]
        return
    while nodes[ahead, CHAIN] != node:
        ahead = nodes[ahead, CHAIN]
    nodes[ahead, CHAIN] = nodes[node, CHAIN]
