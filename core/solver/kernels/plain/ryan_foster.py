"""Branch and bound over a list of loads, on whether two tasks share a station (Ryan and Foster,
1981).

Tasks that do become a group, which counts as one task in the precedence graph. A load stays only
while it is convex in that graph, so the groups can always be put in a line.
"""

from core.solver.kernels.jit import inner, kernel
from core.solver.kernels.machine import Floats
from core.solver.kernels.plain.branching import choose_pair, list_pairs
from core.solver.kernels.plain.closure import has
from core.solver.kernels.plain.convex import Loads, total_of
from core.solver.kernels.plain.simplex import (
    DUALS,
    GONE,
    JITTER,
    MasterProblem,
    Picks,
    improve_dual,
    reduced_cost,
)
from core.solver.kernels.plain.tree import (
    CLOSED,
    DEPTH,
    DUAL_SCALE,
    FRESH,
    GROUPS,
    ONE,
    OTHER,
    SIZE,
    WORK,
    BranchTree,
    first_of_group,
)
from core.solver.kernels.stopping import is_obsolete

# What `explore` returns.
PAUSED, FOUND, EXHAUSTED = range(3)
_APART, _TOGETHER, _SAME = range(3)
# What a task is to the pair or group of a branch, in fields that a load's tasks add up in.
_BEHIND, _BEFORE, _INSIDE = 1, 1 << 16, 1 << 32
# A branch is rated by so many pivots over about so many loads.
_RATING_PIVOTS, _RATING_LOADS = 20, 1000
# A branch's gain is the share of the gap that it closes, and a little for the loads that it drops.
_DROPPED_GAIN = 0.05


@kernel
def explore(tree: BranchTree, program: MasterProblem, work: int) -> int:
    """Go on until `state[WORK]` reaches `work`. After FOUND, the top node's groups are stations."""
    state, nodes, size = tree.state, tree.nodes, tree.bases.shape[1]
    enough = tree.stations * (1 + 2 * JITTER) + 1e-4
    # While `trying` is not below 0, both branches of so many pairs are solved only to rate them.
    trying, count, value = -1, 0, 0.0
    while True:
        depth = target = state[DEPTH]
        branch, one, other = _SAME, nodes[depth, ONE], nodes[depth, OTHER]
        if trying >= 0:
            branch, target = trying & 1, depth + 1
            one, other = int(tree.pairs[trying >> 1, 0]), int(tree.pairs[trying >> 1, 1])
        elif depth < 0:
            return EXHAUSTED
        elif state[WORK] >= work or is_obsolete(program.shared, program.value):
            return PAUSED
        elif state[FRESH]:
            state[FRESH] = 0
        elif one == CLOSED:
            state[DEPTH] -= 1
            continue
        elif other < 0:
            # A negative partner says that the two have been together.
            branch, other = _APART, ~other
        else:
            branch, target, nodes[depth, OTHER] = _TOGETHER, depth + 1, ~other
        before, rating = _sum(tree.tableaus[depth, DUALS]), trying >= 0
        offered = tree.picks[-1 if rating else depth, : nodes[-1 if rating else depth, SIZE]]
        _derive(tree, depth, target, branch, one, other)
        kept = _filter(tree, program, offered, target, branch)
        value, done = improve_dual(
            program,
            tree.picks[target, :kept],
            tree.tableaus[target],
            tree.bases[target],
            enough,
            _RATING_PIVOTS if rating else 20 * size,
        )
        state[WORK] += done + len(offered) + size * size // 8
        if branch != _SAME:
            gain = max(min((value - before) / max(enough - before, 1e-9), 1.0), 0.0)
            gain += _DROPPED_GAIN * (1 - kept / max(len(offered), 1))
            old = tree.pseudo_costs[branch, one, other]
            tree.pseudo_costs[branch, one, other] = gain if old < 0 or rating else (old + gain) / 2
        if trying >= 0:
            trying += 1
            if value >= enough:
                nodes[depth, ONE], nodes[depth, OTHER], trying = one, other, -1
            elif trying == 2 * count:
                choose_pair(tree, depth, count)
                trying = -1
            continue
        state[DEPTH], nodes[target, ONE] = target, CLOSED
        if nodes[target, GROUPS] <= tree.stations:
            return FOUND
        if _fix_by_reduced_cost(tree, program.loads, target):
            count = list_pairs(tree, program.loads, target)
            if count > 1:
                trying = 0
            elif count:
                choose_pair(tree, target, 1)


@inner
def _sum(values: Floats) -> float:
    total = 0.0
    for value in values:
        total += value
    return total


@inner
def _derive(tree: BranchTree, source: int, target: int, branch: int, one: int, other: int) -> None:
    """Make `target` the node on that branch of `source`. The two may be the same."""
    reach, tableau, basis = tree.reach[target], tree.tableaus[target], tree.bases[target]
    size, words = reach.shape[1], reach.shape[2]
    if source != target:
        for row in range(len(tableau)):
            old, new = tree.tableaus[source, row], tableau[row]
            for task in range(size + 1):
                new[task] = old[task]
        for task in range(size):
            basis[task] = tree.bases[source, task]
        for side in range(2):
            old = tree.reach[source, side]
            for task in range(size):
                behind = has(old[task], one) or has(old[task], other)
                joined = -1 if behind and branch == _TOGETHER else 0
                for word in range(words):
                    more = (old[one, word] | old[other, word]) & joined
                    reach[side, task, word] = old[task, word] | more
    roles, groups = tree.weights, 0
    for task in range(size):
        roles[task] = 0
        if branch == _TOGETHER:
            behind, before = has(reach[0, one], task), has(reach[1, one], task)
            roles[task] = _INSIDE if behind and before else behind * _BEHIND + before * _BEFORE
        groups += first_of_group(reach, task) == task
    if branch == _APART:
        roles[one] = roles[other] = _INSIDE
    tree.nodes[target, GROUPS] = groups


@inner
def _filter(
    tree: BranchTree, program: MasterProblem, offered: Picks, target: int, branch: int
) -> int:
    """Give `target` the loads that the roles from `_derive` allow, and return their number."""
    loads, roles, basis = program.loads, tree.weights, tree.bases[target]
    members, kept, duals = 0, 0, tree.tableaus[target, DUALS]
    for role in roles:
        members += role == _INSIDE
    for load in basis:
        if load != GONE:
            tree.marks[load] = 0
    for load in offered:
        role = total_of(loads, load, roles)
        inside = role // _INSIDE
        around = role & (_BEFORE - 1) != 0 and role & (_INSIDE - _BEFORE) != 0
        convex = inside == members or not (inside or around)
        if convex if branch == _TOGETHER else inside < 2:
            tree.picks[target, kept], tree.marks[load] = load, 1
            program.reduced[kept] = reduced_cost(loads, load, duals)
            kept += 1
    for row in range(len(basis)):
        if basis[row] != GONE and not tree.marks[basis[row]]:
            basis[row] = GONE
    tree.nodes[target, SIZE] = kept
    return kept


@inner
def _fix_by_reduced_cost(tree: BranchTree, loads: Loads, depth: int) -> bool:
    """Round the dual values, and drop the loads that waste more than all stations can spare.
    False if they can spare less than nothing. This alone closes nodes, in whole numbers."""
    weights, picks = tree.weights, tree.picks[depth, : tree.nodes[depth, SIZE]]
    total, capacity = 0, 0
    for task in range(len(weights) - 1):
        dual = tree.tableaus[depth, DUALS, task]
        weights[task] = int(dual * DUAL_SCALE) if abs(dual) < 1e6 else 0
        total += weights[task]
    for load in picks:
        weight = total_of(loads, load, weights)
        tree.marks[load], capacity = weight, max(capacity, weight)
    spare, kept = tree.stations * capacity - total, 0
    for load in picks:
        if capacity - tree.marks[load] <= spare:
            picks[kept] = load
            kept += 1
    tree.nodes[depth, SIZE] = kept
    if kept:
        _shorten(tree, picks[:kept], capacity, spare)
    return kept > 0


@inner
def _shorten(tree: BranchTree, picks: Picks, capacity: int, spare: int) -> None:
    """Branches are rated on the loads that waste least, which is far quicker."""
    counts, scale = tree.grades, (len(tree.grades) - 1) / (spare + 1)
    for grade in range(len(counts)):
        counts[grade] = 0
    for load in picks:
        counts[int((capacity - tree.marks[load]) * scale)] += 1
    grades, kept = 0, 0
    while grades < len(counts) and kept < _RATING_LOADS:
        grades, kept = grades + 1, kept + counts[grades]
    kept = 0
    for load in picks:
        if (capacity - tree.marks[load]) * scale < grades:
            tree.picks[-1, kept] = load
            kept += 1
    tree.nodes[-1, SIZE] = kept
