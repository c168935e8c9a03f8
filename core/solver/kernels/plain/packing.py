"""The linear program of bin packing, whose dual values weigh the tasks."""

from typing import NamedTuple

from core.solver.kernels.jit import inner, kernel
from core.solver.kernels.machine import Floats, Ints

_TOLERANCE = 1e-7


class BinPackingProgram(NamedTuple):
    """Gilmore and Gomory's program: cover each size's count with the fewest full stations."""

    # Distinct and rising.
    sizes: Ints
    counts: Ints
    # The inverse of the basis, the basic solution, and the dual value of each size.
    inverse: Floats
    amounts: Floats
    duals: Floats
    # Scratch: a column, and that column in terms of the basis.
    column: Floats
    direction: Floats
    # Row i holds the most value that the first i sizes give in each capacity.
    best: Floats


@inner
def _knapsack(packing: BinPackingProgram) -> float:
    """The most dual value that one station can hold."""
    best = packing.best
    capacity = best.shape[1] - 1
    for item in range(len(packing.sizes)):
        size, value = packing.sizes[item], packing.duals[item]
        before, after = best[item], best[item + 1]
        for room in range(len(after)):
            after[room] = before[room]
        for copies in range(1, min(packing.counts[item], capacity // size) + 1):
            into, added = after[copies * size :], copies * value
            for room in range(len(into) if value > 0 else 0):
                with_item = before[room] + added
                into[room] = with_item if with_item > into[room] else into[room]
    return best[len(packing.sizes), capacity]


@kernel
def improve_packing(packing: BinPackingProgram, pivots: int) -> float:
    """Pivot so often, and return the most dual value that one station can hold.

    At the optimum that is 1. With no pivots it is exact for duals that are whole numbers.
    """
    sizes, duals, column, best = packing.sizes, packing.duals, packing.column, packing.best
    kinds = len(sizes)
    for _ in range(pivots):
        # Columns that cost nothing: put a smaller task in a larger one's place, or none at all.
        entering, saving = 0, -duals[0]
        for item in range(kinds):
            column[item] = 0
            if item and duals[item - 1] - duals[item] > saving:
                entering, saving = item, duals[item - 1] - duals[item]
        if saving > _TOLERANCE:
            column[entering] = -1
            if entering:
                column[entering - 1] = 1
        else:
            saving = _knapsack(packing) - 1
            if saving <= _TOLERANCE:
                break
            room = best.shape[1] - 1
            for item in range(kinds - 1, -1, -1):
                copies = 0
                while (
                    best[item, room - copies * sizes[item]] + copies * duals[item]
                    < best[item + 1, room] - 1e-12
                ):
                    copies += 1
                column[item] = copies
                room -= copies * sizes[item]
        _pivot(packing, saving)
    return _knapsack(packing)


@inner
def _pivot(packing: BinPackingProgram, saving: float) -> None:
    inverse, amounts, direction = packing.inverse, packing.amounts, packing.direction
    kinds = len(amounts)
    for row in range(kinds):
        direction[row] = 0
    for item in range(kinds):
        if packing.column[item]:
            for row in range(kinds):
                direction[row] += inverse[row, item] * packing.column[item]
    leaving, step = -1, 1e300
    for row in range(kinds):
        if direction[row] > _TOLERANCE and amounts[row] / direction[row] < step:
            leaving, step = row, amounts[row] / direction[row]
    if leaving < 0:
        return
    pivot, scale = inverse[leaving], 1 / direction[leaving]
    for item in range(kinds):
        pivot[item] *= scale
        packing.duals[item] -= saving * pivot[item]
    for row in range(kinds):
        factor, target = direction[row], inverse[row]
        if row != leaving and abs(factor) > 1e-11:
            amounts[row] -= step * factor
            for item in range(kinds):
                target[item] -= factor * pivot[item]
    amounts[leaving] = step
