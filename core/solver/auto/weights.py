"""Bounds from bin packing. Each weighs the tasks so that no station holds more than a capacity."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from core.solver.instance import Ints
from core.solver.kernels.auto.packing import Packing, improve_packing

# The linear program sees times rounded down to at most this many steps a station.
_PACKING_STEPS = 2500
_DUAL_SCALE = 1 << 24


class Weighting(NamedTuple):
    weights: Ints
    capacity: int

    @property
    def stations(self) -> float:
        """How many stations the tasks fill. For ranking; proofs compare whole numbers."""
        return int(self.weights.sum()) / self.capacity


def by_fractions(times: Ints, cycle: int, parts: int) -> Weighting:
    """Fekete and Schepers' function: with 2 parts it counts halves, with 3 thirds."""
    whole, rest = np.divmod(times * parts, cycle)
    return Weighting(whole * np.where(rest == 0, parts - 1, parts), parts * (parts - 1))


def by_threshold(times: Ints, cycle: int) -> Weighting:
    """Martello and Toth's bound: short tasks count as nothing, and so a task that leaves room
    for short ones alone counts as a whole station. The best threshold is taken."""
    ordered = np.sort(times)
    below = np.concatenate(([0], np.cumsum(ordered)))
    thresholds = np.append(ordered[2 * ordered <= cycle], (cycle + 1) // 2)
    short = np.searchsorted(ordered, thresholds)
    not_long = np.searchsorted(ordered, cycle - thresholds, side="right")
    totals = below[not_long] - below[short] + (len(times) - not_long) * cycle
    threshold = thresholds[np.argmax(totals)]
    return Weighting(
        np.where(times > cycle - threshold, cycle, times * (times >= threshold)), cycle
    )


def quick_weightings(times: Ints, cycle: int) -> Iterator[Weighting]:
    for parts in range(2, 8):
        yield by_fractions(times, cycle, parts)
    yield by_threshold(times, cycle)


def by_linear_program(times: Ints, cycle: int, go_on: Callable[[int], bool]) -> Weighting | None:
    """The dual values of the bin-packing program. `go_on` is told of each stretch of work.

    The capacity comes from an exact knapsack over the rounded weights, so the weighting is sound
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
    packing = Packing(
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
    return Weighting(weights.astype(np.int64), max(int(fullest), 1))
