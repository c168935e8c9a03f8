"""A lower bound on the overload of a launch order, and the exact search that uses it.

A unit has at least the overload that it would have if the line had been empty a few units before.
So an order costs at least its walk through the graph whose nodes are the last few models. The
demands are relaxed, with a Lagrange multiplier for each model.
"""

from typing import NamedTuple

from core.solver.kernels.forecast.lanes import Lags, Lanes, advance
from core.solver.kernels.jit import kernel
from core.solver.kernels.machine import Ints

# Costs and multipliers are whole numbers, in this many parts of a tick.
PARTS = 64
DEPTH, OVERLOAD, UNEVENNESS = 0, 1, 2


class Walks(NamedTuple):
    """A node's digits are the last models, each plus 1. Node 0 is the empty line."""

    # By node and model: the cost of launching it. By node: where model 0 leads; the others follow.
    cost: Ints
    successor: Ints
    multipliers: Ints
    # By units left and node: the cost of the cheapest walk, less its multipliers.
    to_go: Ints


class Tree(NamedTuple):
    """A depth-first search that can be resumed. All but the last three have a row a depth."""

    order: Ints
    lags: Lags
    overload: Ints
    unevenness: Ints
    node: Ints
    # The units of each model that are not yet launched.
    left: Ints
    best: Ints
    # The depth, and the figures to beat. With an unevenness of -1, only less overload will do.
    slots: Ints


@kernel
def fill_costs(lanes: Lanes, walks: Walks, memory: int, lags: Lags) -> None:
    nodes, models = walks.cost.shape
    for node in range(nodes):
        lags[:] = 0
        for position in range(memory):
            place = (models + 1) ** (memory - 1 - position)
            digit = node // place % (models + 1)
            if digit:
                excess = lanes.excess[lanes.turn[position], digit - 1]
                advance(lags[0], lags[0], excess, lanes.slack)
        for model in range(models):
            excess = lanes.excess[lanes.turn[memory], model]
            walks.cost[node, model] = PARTS * advance(lags[1], lags[0], excess, lanes.slack)[0]


@kernel
def cheapest_walk(walks: Walks, length: int, used: Ints) -> int:
    """Fill `to_go`. Return the cost from the empty line, and count that walk's models in `used`."""
    nodes, models = walks.cost.shape
    for left in range(1, length + 1):
        for node in range(nodes):
            least, later = 1 << 62, walks.to_go[left - 1, walks.successor[node] :]
            for model in range(models):
                least = min(
                    least, walks.cost[node, model] - walks.multipliers[model] + later[model]
                )
            walks.to_go[left, node] = least
    used[:] = 0
    node = 0
    for left in range(length, 0, -1):
        for model in range(models):
            after = walks.successor[node] + model
            step = walks.cost[node, model] - walks.multipliers[model]
            if step + walks.to_go[left - 1, after] == walks.to_go[left, node]:
                used[model] += 1
                node = after
                break
    return walks.to_go[length, 0]


@kernel
def branch(lanes: Lanes, walks: Walks, tree: Tree, counts: Ints, steps: int) -> bool:
    """Go on for so many steps, and tell whether all orders are done. `order` begins as -1."""
    order, left, slots = tree.order, tree.left, tree.slots
    size, depth = len(order), slots[DEPTH]
    for _ in range(steps):
        model = order[depth]
        if model >= 0:
            left[model] += 1
        model += 1
        while model < len(left) and not left[model]:
            model += 1
        if model == len(left):
            order[depth] = -1
            depth -= 1
            if depth < 0:
                return True
            continue
        order[depth], after = model, depth + 1
        left[model] -= 1
        excess = lanes.excess[lanes.turn[depth], model]
        overload = advance(tree.lags[after], tree.lags[depth], excess, lanes.slack)[0]
        overload += tree.overload[depth]
        node = walks.successor[tree.node[depth]] + model
        to_come, unevenness = walks.to_go[size - after, node], tree.unevenness[depth]
        for each in range(len(left)):
            to_come += walks.multipliers[each] * left[each]
            ahead = (counts[each] - left[each]) * size - counts[each] * after
            unevenness += ahead * ahead
        least = overload + max(0, -(-to_come // PARTS))
        if least > slots[OVERLOAD] or (
            least == slots[OVERLOAD] and unevenness >= slots[UNEVENNESS]
        ):
            continue
        if after == size:
            slots[OVERLOAD] = overload
            slots[UNEVENNESS] = unevenness if slots[UNEVENNESS] >= 0 else -1
            for position in range(size):
                tree.best[position] = order[position]
        else:
            tree.overload[after], tree.unevenness[after] = overload, unevenness
            tree.node[after], depth = node, after
    slots[DEPTH] = depth
    return False
