"""Dual feasible functions: weights for the tasks, of which no station holds more than a
capacity."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from core.solver.assignment.instance import Ints
from core.solver.kernels.plain.packing import BinPackingProgram, improve_packing

# The linear program sees times rounded down to at most this many steps a station.
_PACKING_STEPS = 2500
_DUAL_SCALE = 1 << 24


class DualFeasibleFunction(NamedTuple):
    weights: Ints
    capacity: int

    @property
    def stations(self) -> float:
        """How many stations the tasks fill. It only ranks functions; proofs compare whole
        numbers."""
        return int(self.weights.sum()) / self.capacity


def fekete_schepers(times: Ints, cycle: int, parts: int) -> DualFeasibleFunction:
    """Fekete and Schepers' function (2001): with 2 parts it counts halves, with 3 thirds."""
    whole, rest = np.divmod(times * parts, cycle)
    return DualFeasibleFunction(whole * np.where(rest == 0, parts - 1, parts), parts * (parts - 1))


def martello_toth(times: Ints, cycle: int) -> DualFeasibleFunction:
    """Martello and Toth's bound (1990): short tasks count as nothing, and so a task that leaves
    room for short ones alone counts as a whole station. The best threshold is taken."""
    ordered = np.sort(times)
    below = np.concatenate(([0], np.cumsum(ordered)))
    thresholds = np.append(ordered[2 * ordered <= cycle], (cycle + 1) // 2)
    short = np.searchsorted(ordered, thresholds)
    not_long = np.searchsorted(ordered, cycle - thresholds, side="right")
    totals = below[not_long] - below[short] + (len(times) - not_long) * cycle
    threshold = thresholds[np.argmax(totals)]
    return DualFeasibleFunction(
        np.where(times > cycle - threshold, cycle, times * (times >= threshold)), cycle
    )


def quick_functions(times: Ints, cycle: int) -> Iterator[DualFeasibleFunction]:
    for parts in range(2, 8):
        yield fekete_schepers(times, cycle, parts)
    yield martello_toth(times, cycle)


def gilmore_gomory(
    times: Ints, cycle: int, go_on: Callable[[int], bool]
) -> DualFeasibleFunction | None:
    """The dual values of Gilmore and Gomory's program (1961). `go_on` is told the work done.

    The capacity comes from an exact knapsack over the rounded weights, so the function is sound
    however far from its optimum, or however inexactly, the program ends.
    """
    step = -(-cycle // _PACKING_STEPS)
    capacity, scaled = cycle // step, times // step
    sizes, counts = np.unique(scaled[scaled > 0], return_counts=True)
    kinds = len(sizes)
    if not kinds:
        return None
    fit = np.minimum(capacity // sizes, counts).astype(np.float64)
    # Counts that differ a little keep the simplex method from stalling.
    demand = counts + np.linspace(1e-6, 1e-4, kinds)
    packing = BinPackingProgram(
        sizes,
        counts.astype(np.int64),
        np.diag(1 / fit),
        demand / fit,
        1 / fit,
        np.zeros(kinds),
        np.zeros(kinds),
        np.zeros((kinds + 1, capacity + 1)),
    )
    pivot_work = kinds * (capacity + kinds) // 50 + 1
    pivots = max(min(1_000_000 // pivot_work, 2 * kinds), 1)
    duals, best = packing.duals.copy(), 0.0
    for _ in range(40 * kinds // pivots + 1):
        fullest = improve_packing(packing, pivots)
        if fullest > 0 and (bound := float(packing.duals @ counts) / fullest) > best:
            duals, best = packing.duals / fullest, bound
        if not go_on(pivots * pivot_work) or fullest < 1 + 1e-6:
            break
    packing.duals[:] = np.rint(np.clip(duals, 0, 1) * _DUAL_SCALE)
    fullest = improve_packing(packing, 0)
    weights = np.where(scaled > 0, packing.duals[np.searchsorted(sizes, scaled)], 0)
    return DualFeasibleFunction(weights.astype(np.int64), max(int(fullest), 1))
