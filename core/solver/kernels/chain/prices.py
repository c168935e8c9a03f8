"""A Lagrangian bound: anybody may work any number of stretches, and pays a price for each.

The cheapest way to the end of the line is then a shortest path. If it costs more than the dearest
people together, they do not suffice. Any prices are sound, and the check is in whole numbers.

Positions are rounded up to a cell of `stride` pieces, which only makes paths cheaper.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.solver.kernels.chain.model import ChainModel, reach
from core.solver.kernels.jit import inner, kernel
from core.solver.kernels.machine import Floats, Ints
from core.solver.kernels.stopping import is_obsolete

HIGHEST_PRICE = 1 << 24
# The cost of a path that cannot reach the end.
_NO_PATH = 1 << 50
# The share of a step's direction that the step before it gives, and what is left of the first
# step's length at the last.
_MOMENTUM, _LAST_STEP = 0.8, 0.1


class PathTables(NamedTuple):
    stride: int
    # For each cell: the cell that each group reaches, and the cost of the cheapest path to the end.
    reached: NDArray[np.int32]
    rest: Ints
    # For each cell and group: the most that a stretch from there on takes off that cost, beyond
    # the price of the dearest person who is left out.
    gains: NDArray[np.int32]
    # For each group: its price, and the logarithm of it, at present and at best.
    prices: Ints
    logs: Floats
    best_logs: Floats
    # The groups by falling price; the subgradient; and its running mean.
    by_price: Ints
    excess: Floats
    trend: Floats


@kernel
def tabulate(model: ChainModel, tables: PathTables) -> bool:
    """Fill `reached`. False if the search has become obsolete."""
    pieces = len(model.order) * model.bundle
    for cell in range(len(tables.rest)):
        start = min(cell * tables.stride, pieces)
        for group in range(len(model.counts)):
            end = reach(model, group, start, model.capacity)
            tables.reached[cell, group] = -(-end // tables.stride)
        if is_obsolete(model.shared, model.value):
            return False
    return True


@inner
def _price(model: ChainModel, tables: PathTables, logs: Floats) -> tuple[int, int]:
    """Set the prices and the paths' costs. Returns what the dearest people cost together, and the
    price of the next. `excess` is left as the negated number of each group among them."""
    prices, order, rest, top = tables.prices, tables.by_price, tables.rest, logs[0]
    for log in logs:
        top = max(top, log)
    for group in range(len(prices)):
        prices[group] = 1 + int(HIGHEST_PRICE * math.exp(logs[group] - top))
    for i in range(1, len(order)):
        while i and prices[order[i]] > prices[order[i - 1]]:
            order[i], order[i - 1] = order[i - 1], order[i]
            i -= 1
    budget, left, threshold = 0, model.people, 0
    for group in order:
        taken = min(left, model.counts[group])
        budget, left = budget + taken * prices[group], left - taken
        threshold = max(threshold, prices[group] * (taken < model.counts[group]))
        tables.excess[group] = -taken
    rest[-1] = 0
    for cell in range(len(rest) - 2, -1, -1):
        rest[cell] = least = _NO_PATH
        reached = tables.reached[cell]
        for group in range(len(prices)):
            least = min(least, prices[group] + rest[np.uint32(reached[group])])
        rest[cell] = least
    return budget, threshold


@kernel
def ascend(model: ChainModel, tables: PathTables, rounds: int, step: float) -> int:
    """Take subgradient steps from `best_logs`, and fill `rest` and `gains` for the best prices.

    Returns the price of the dearest person who is left out, or -1 if the people do not suffice.
    """
    rest, logs, groups, best = tables.rest, tables.logs, len(model.counts), 0.0
    for group in range(groups):
        logs[group], tables.trend[group] = tables.best_logs[group], 0
    for _ in range(rounds):
        budget = _price(model, tables, logs)[0]
        ratio = rest[0] / budget
        if ratio > best:
            best = ratio
            for group in range(groups):
                tables.best_logs[group] = logs[group]
        if rest[0] > budget or is_obsolete(model.shared, model.value):
            break
        for group in range(groups):
            tables.excess[group] *= ratio
        cell = group = 0
        while cell < len(rest) - 1:
            reached = tables.reached[cell, group]
            if tables.prices[group] + rest[reached] == rest[cell]:
                tables.excess[group] += 1
                cell = reached
            group = (group + 1) % groups
        for group in range(groups):
            excess = tables.excess[group] / model.counts[group]
            tables.trend[group] = _MOMENTUM * tables.trend[group] + (1 - _MOMENTUM) * excess
            logs[group] += step * min(tables.trend[group], 2.0)
        step *= _LAST_STEP ** (1 / rounds)
    budget, threshold = _price(model, tables, tables.best_logs)
    if rest[0] > budget:
        return -1
    for group in range(groups):
        tables.gains[-1, group] = 0
    for cell in range(len(rest) - 2, -1, -1):
        for group in range(groups):
            gain = rest[cell] - rest[tables.reached[cell, group]] - threshold
            tables.gains[cell, group] = max(gain, tables.gains[cell + 1, group])
    return threshold
