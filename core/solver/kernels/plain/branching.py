"""Chooses the two tasks of a Ryan–Foster branch, by strong branching and pseudo-costs."""

from core.solver.kernels.jit import inner
from core.solver.kernels.machine import lowest_bit
from core.solver.kernels.plain.convex import Loads
from core.solver.kernels.plain.simplex import AMOUNTS, GONE
from core.solver.kernels.plain.tree import (
    ONE,
    OTHER,
    SIZE,
    WORK,
    BranchTree,
    first_of_group,
)

# So many pairs are rated at each node, by trying both their branches.
_RATED_PAIRS = 6
_LEAST_GAIN, _UNTRIED_RATING = 0.003, 0.01


@inner
def list_pairs(tree: BranchTree, loads: Loads, depth: int) -> int:
    """Put the most promising pairs first in `tree.pairs`, and return how many to rate.
    None is listed only if no load joins two groups."""
    reach, basis, amounts = tree.reach[depth], tree.bases[depth], tree.tableaus[depth, AMOUNTS]
    pairs, count, size = tree.pairs, 0, len(basis)
    firsts = tree.weights
    for task in range(size):
        firsts[task] = first_of_group(reach, task)
    for row in range(size):
        load = basis[row]
        if load == GONE or amounts[row] < 1e-4:
            continue
        for index in range(loads.start[load], loads.start[load + 1]):
            for later in range(index + 1, loads.start[load + 1]):
                one, other = loads.tasks[index], loads.tasks[later]
                if firsts[one] == one and firsts[other] == other:
                    place = 0
                    while place < count and (pairs[place, 0] != one or pairs[place, 1] != other):
                        place += 1
                    if place == count and count < len(pairs):
                        pairs[place, 0], pairs[place, 1], pairs[place, 2] = one, other, 0
                        count += 1
                    if place < count:
                        pairs[place, 2] += amounts[row]
    if not count:
        return _any_pair(tree, loads, depth)
    _score_pairs(tree, loads, depth, count)
    tree.state[WORK] += size * size // 2
    wanted = min(count, _RATED_PAIRS)
    for place in range(wanted):
        best = place
        for later in range(place, count):
            best = later if pairs[later, 2] > pairs[best, 2] else best
        for column in range(3):
            pairs[place, column], pairs[best, column] = pairs[best, column], pairs[place, column]
    return wanted


@inner
def _score_pairs(tree: BranchTree, loads: Loads, depth: int, count: int) -> None:
    """Turn the amount that a pair shares into a score. It is high where both branches take much
    from the program's solution, and where the pair has done well before."""
    reach, basis, amounts = tree.reach[depth], tree.bases[depth], tree.tableaus[depth, AMOUNTS]
    # For each side, a bit set a task: the rows of the basis whose load it is in or behind.
    rows, pairs, size = tree.reach[depth + 1], tree.pairs, len(basis)
    for task in range(size):
        for word in range(reach.shape[2]):
            rows[0, task, word] = rows[1, task, word] = 0
    for row in range(size):
        load = basis[row]
        if load != GONE and amounts[row] >= 1e-4:
            for index in range(loads.start[load], loads.start[load + 1]):
                for side in range(2):
                    for word in range(reach.shape[2]):
                        bits = reach[side, loads.tasks[index], word]
                        while bits:
                            rows[side, 64 * word + lowest_bit(bits), row >> 6] |= 1 << (row & 63)
                            bits &= bits - 1
    for place in range(count):
        one, other, shared = int(pairs[place, 0]), int(pairs[place, 1]), pairs[place, 2]
        lost = -shared
        for word in range(reach.shape[2]):
            bits = (rows[0, one, word] | rows[0, other, word]) & (
                rows[1, one, word] | rows[1, other, word]
            )
            while bits:
                lost += amounts[64 * word + lowest_bit(bits)]
                bits &= bits - 1
        known = tree.pseudo_costs[0, one, other] >= 0 and tree.pseudo_costs[1, one, other] >= 0
        rating = _rating(tree, one, other) if known else _UNTRIED_RATING
        pairs[place, 2] = shared * (max(lost, 0.0) + 0.05) * rating**0.7


@inner
def _any_pair(tree: BranchTree, loads: Loads, depth: int) -> int:
    firsts = tree.weights
    for load in tree.picks[depth, : tree.nodes[depth, SIZE]]:
        one = loads.tasks[loads.start[load]]
        for other in loads.tasks[loads.start[load] : loads.start[load + 1]]:
            if firsts[other] != firsts[one]:
                tree.pairs[0, 0], tree.pairs[0, 1] = one, other
                return 1
    return 0


@inner
def choose_pair(tree: BranchTree, depth: int, count: int) -> None:
    best = -1.0
    for row in range(count):
        one, other = int(tree.pairs[row, 0]), int(tree.pairs[row, 1])
        score = _rating(tree, one, other)
        if score > best or not row:
            best, tree.nodes[depth, ONE], tree.nodes[depth, OTHER] = score, one, other


@inner
def _rating(tree: BranchTree, one: int, other: int) -> float:
    return (tree.pseudo_costs[0, one, other] + _LEAST_GAIN) * (
        tree.pseudo_costs[1, one, other] + _LEAST_GAIN
    )
