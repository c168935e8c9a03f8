"""The simplex method for set partitioning: each task in exactly one of the fewest loads.

It only proposes dual values. What they prove is checked in whole numbers elsewhere.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from core.solver.kernels.jit import inner, kernel
from core.solver.kernels.machine import Floats, Ints
from core.solver.kernels.plain.convex import COUNT, Loads, total_of
from core.solver.kernels.stopping import is_obsolete

Picks = NDArray[np.int32]

# A tableau is the inverse of the basis, and then these rows: the basic solution, the dual values,
# the squared length of each row of the inverse, and scratch. Each row ends in an extra 0.
AMOUNTS, DUALS, NORMS, _DIRECTION, _ACROSS = range(-5, 0)
MORE_ROWS = 5
# In a basis: a load that is no longer allowed, and whose amount must become 0.
GONE = -1
# Loads cost up to this much more than 1, which keeps the method from stalling among ties.
JITTER = 1e-5
_TOLERANCE = 1e-7


class MasterProblem(NamedTuple):
    loads: Loads
    # For each load in use: its reduced cost, and its entry in the pivot row.
    reduced: Floats
    entries: Floats
    # The incumbent's array, and the value on trial.
    shared: Ints
    value: int


@intrinsic
def _add_in_any_order(typing_context: Any, total: Any, term: Any) -> Any:
    """Lets LLVM vectorise a loop that sums."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.fadd(*args, flags=["reassoc", "nsz"])

    return types.float64(types.float64, types.float64), generate


@inner
def reduced_cost(loads: Loads, load: int, duals: Floats) -> float:
    return 1 + ((load * 40503) & 65535) * (JITTER / 65536) - total_of(loads, load, duals)


@kernel
def improve_primal(loads: Loads, tableau: Floats, edges: Floats, work: int) -> int:
    """Pivot until no load lowers the cost, or for about so much work. Returns the work done.

    It goes along the steepest edge. `edges` has each load's squared length; 0 for a new load.
    """
    amounts, duals, direction = tableau[AMOUNTS], tableau[DUALS], tableau[_DIRECTION]
    size, count, across = len(duals) - 1, loads.state[COUNT], tableau[_ACROSS]
    known = count
    while known and not edges[known - 1]:
        known -= 1
    for row in range(size):
        for load in range(known, count):
            entry = total_of(loads, load, tableau[row])
            edges[load] += entry * entry + (row == 0)
    done = size * (count - known) // 6
    while done < work:
        entering, cost, steepest = -1, 0.0, 0.0
        for load in range(count):
            own = reduced_cost(loads, load, duals)
            if min(own, 0.0) * own > steepest * edges[load] and own < -_TOLERANCE:
                entering, cost, steepest = load, own, own * own / edges[load]
        if entering < 0:
            break
        _express_in_basis(loads, entering, tableau)
        leaving, step, length = -1, 1e300, 1.0
        for task in range(size):
            across[task] = 0
        for row in range(size):
            factor, source = direction[row], tableau[row]
            if factor > 1e-6 and (amounts[row] + 1e-9) / factor < step:
                leaving, step = row, (amounts[row] + 1e-9) / factor
            if abs(factor) > 1e-11:
                length += factor * factor
                for task in range(size):
                    across[task] += factor * source[task]
        if leaving < 0:
            break
        done += 2 * _pivot(tableau, leaving, cost) + count // 2 + size
        for load in range(count):
            entry = total_of(loads, load, tableau[leaving])
            if abs(entry) > 1e-9:
                change = entry * (entry * length - 2 * total_of(loads, load, across))
                edges[load] = max(edges[load] + change, 1 + entry * entry)
        edges[entering] = 2
    return done


@inner
def improve_dual(
    program: MasterProblem, picks: Picks, tableau: Floats, basis: Ints, enough: float, pivots: int
) -> tuple[float, int]:
    """Raise the sum of the dual values, up to the optimum over the loads in `picks` or just past
    `enough`. `program.reduced` must hold their reduced costs. Returns the sum and the work."""
    loads, reduced, entries = program.loads, program.reduced, program.entries
    amounts, duals, norms = tableau[AMOUNTS], tableau[DUALS], tableau[NORMS]
    value, done = 0.0, 0
    for dual in duals:
        value += dual
    for _ in range(pivots):
        leaving, steepest = -1, 0.0
        for row in range(len(duals) - 1):
            fault = abs(amounts[row]) if basis[row] == GONE else -amounts[row]
            if fault > 1e-6 and fault * fault > steepest * norms[row]:
                leaving, steepest = row, fault * fault / norms[row]
        if leaving < 0 or value >= enough or is_obsolete(program.shared, program.value):
            break
        done += len(picks) // 3 + len(duals)
        pivot, sign = tableau[leaving], 1.0 if amounts[leaving] > 0 else -1.0
        entering, step = -1, (enough + 0.01 - value) / abs(amounts[leaving])
        for place in range(len(picks)):
            entry = entries[place] = sign * total_of(loads, picks[place], pivot)
            if max(reduced[place], 0.0) + 1e-9 < step * entry and entry > 1e-6:
                entering, step = place, (max(reduced[place], 0.0) + 1e-9) / entry
        if entering < 0:
            for task in range(len(duals) - 1):
                duals[task] += step * sign * pivot[task]
            return enough + 0.01, done
        step = reduced[entering] / entries[entering]
        value += step * abs(amounts[leaving])
        _express_in_basis(loads, picks[entering], tableau)
        done += _pivot(tableau, leaving, reduced[entering])
        basis[leaving] = picks[entering]
        for place in range(len(picks)):
            reduced[place] -= step * entries[place]
    return value, done


@inner
def _express_in_basis(loads: Loads, load: int, tableau: Floats) -> None:
    """Express the load in terms of the basis."""
    for row in range(tableau.shape[1] - 1):
        tableau[_DIRECTION, row] = total_of(loads, load, tableau[row])


@inner
def _pivot(tableau: Floats, leaving: int, cost: float) -> int:
    """Bring the load that was last expressed, whose reduced cost is `cost`, into the basis in place
    of row `leaving`. Returns the work done."""
    amounts, duals, norms = tableau[AMOUNTS], tableau[DUALS], tableau[NORMS]
    pivot, scale = tableau[leaving], 1 / tableau[_DIRECTION, leaving]
    for task in range(len(pivot)):
        pivot[task] *= scale
        duals[task] += cost * pivot[task]
    amounts[leaving] *= scale
    norms[leaving] *= scale * scale
    rows = 0
    for row in range(len(pivot) - 1):
        factor, target = tableau[_DIRECTION, row], tableau[row]
        if row != leaving and abs(factor) > 1e-11:
            amounts[row] -= factor * amounts[leaving]
            norm = 1e-12
            for task in range(len(pivot)):
                target[task] -= factor * pivot[task]
                norm = _add_in_any_order(norm, target[task] * target[task])
            norms[row] = norm
            rows += 1
    return rows * (len(pivot) + 60) // 32
