"""Prices for what is left of a line.

Give each task a price, and let a group's top be the price of its dearest convex load. The slack is
the sum of the highest tops of as many people as there are stations, less all prices. Below 0 no
balance exists, and otherwise it is all by which the loads of one can fall short of their tops.

Any prices are sound. Good ones are the dual values of "each task in one load, each person at most
one load, fewest loads". Iterative scaling over a pool of loads comes near them: a load's amount is
exponential in its price, and each task's price in turn is moved until its loads add up to 1.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.solver.kernels.jit import inner, kernel
from core.solver.kernels.machine import Floats, Ints, lowest_bit
from core.solver.kernels.stopping import is_obsolete
from core.solver.kernels.team.loads import ANYWHERE, DEAREST_KEPT, UNIT, put, search_loads
from core.solver.kernels.team.model import (
    CYCLE,
    POOLED,
    VALUE,
    WORK,
    GroupLoads,
    LoadRules,
    Space,
    length_of,
    total_over,
)

# The columns of `Remainder.staff`.
FREE, TOP = 0, 1
# The rows of `Scaling.rows`, which has a column for each task and then for each group.
_START, _FILLED = 0, 1
# A load's amount is e times as large if its price is higher by 1/_SHARPNESS of a usual load's. A
# sweep leaves out the loads that are more than _NEAR such powers below their top.
_SHARPNESS, _NEAR = 80, 7
# The pool may lack the loads that would hold a price back. So the prices of a usual load move by
# at most so many powers in a sweep, and in a batch of sweeps.
_STEP, _REACH = 1.6, 20.0
_SWEEPS, _BATCHES = 15, 3
# The scaling has settled once a task's amounts miss 1 by less than this on average.
_SETTLED = 0.015
# The rounds after which prices are taken as they are, and those while the pool seems to refute.
_FEW_ROUNDS, _MOST_ROUNDS = 4, 12
# The work for the dearest load of one group.
_TOP_WORK = 30_000
_HIGHEST_PRICE = 64 * UNIT


class Remainder(NamedTuple):
    """The tasks and the people that a partial balance has left, with the best prices so far."""

    left: Ints
    # For each group, how many of it are free, and its top.
    staff: Ints
    # In `UNIT`s; 0 for a task that is not left.
    prices: Ints


class Scaling(NamedTuple):
    """One thread's pool, in which a load's number is its length, and its scratch."""

    pool: GroupLoads
    found: GroupLoads
    # The loads of the pool that are in use, and the price or the amount of each.
    picks: Ints
    amounts: Floats
    # For each task and group, the places in `picks` of its loads.
    rows: Ints
    entries: NDArray[np.uint32]
    factors: Floats
    # Prices on trial, and their tops.
    prices: Ints
    staff: Ints


@inner
def slack_of(left: Ints, prices: Ints, staff: Ints, stations: int) -> tuple[int, int]:
    """The slack, and the least top that it counts."""
    total, spare, least = -total_over(left, prices), -stations, -1
    for group in range(len(staff)):
        total += staff[group, FREE] * staff[group, TOP]
        spare += staff[group, FREE]
    while spare >= 0:
        # Of those with the next lowest top, leave out as many as are spare.
        above, least, count = least, 2**62, 0
        for group in range(len(staff)):
            if staff[group, FREE] and above < staff[group, TOP] <= least:
                count = staff[group, FREE] + count * (staff[group, TOP] == least)
                least = staff[group, TOP]
        total, spare = total - min(count, spare) * least, spare - count
    return total, least


@kernel
def reprice(
    space: Space, rules: LoadRules, scaling: Scaling, rest: Remainder, stations: int, moves: bool
) -> int:
    """Seek prices with less slack, until it is negative or seems not to get so. Returns it.

    Each round scales over the pool, and then finds the true tops. Without `moves` the prices stay.
    """
    slack = last = slack_of(rest.left, rest.prices, rest.staff, stations)[0]
    count, reach = _pick(space, scaling, rest), _REACH
    for task in range(len(rest.prices)):
        scaling.prices[task] = rest.prices[task]
    for done in range(1, _MOST_ROUNDS + 1):
        is_settled = not moves
        for batch in range(_BATCHES + 1):
            pooled = _weigh(space, scaling, rest, stations, count)
            if is_settled or batch == _BATCHES or (batch and pooled < 0):
                break
            if is_obsolete(space.shared, space.state[VALUE]):
                return slack
            is_settled = _scale(space, scaling, rest, stations, count, reach)
        for group in range(len(rest.staff)):
            if is_obsolete(space.shared, space.state[VALUE]):
                return slack
            if rest.staff[group, FREE]:
                count = _find_top(space, rules, scaling, rest, group, count)
        new = slack_of(rest.left, scaling.prices, scaling.staff, stations)[0]
        reach, last = reach / 2 if new > last else reach, new
        if new < slack:
            slack = new
            _adopt(scaling, rest)
        if slack < 0 or not moves or (pooled > 0 and (is_settled or done >= _FEW_ROUNDS)):
            break
    return slack


@inner
def _adopt(scaling: Scaling, rest: Remainder) -> None:
    for task in range(len(rest.prices)):
        rest.prices[task] = scaling.prices[task]
    for group in range(len(rest.staff)):
        rest.staff[group, TOP] = scaling.staff[group, TOP]


@inner
def _pick(space: Space, scaling: Scaling, rest: Remainder) -> int:
    """List the pool's loads that the remainder allows, and return their count."""
    pool, count, size = scaling.pool, 0, min(space.state[POOLED], len(scaling.pool.groups))
    space.state[WORK] += size * len(rest.left) // 4
    for load in range(size):
        outside = 0
        for word in range(len(rest.left)):
            outside |= pool.tasks[load, word] & ~rest.left[word]
        scaling.picks[np.uint64(count)] = load
        is_free = rest.staff[np.uint64(pool.groups[load]), FREE] > 0
        count += (outside == 0) & is_free & (pool.numbers[load] <= space.state[CYCLE])
    return count


@inner
def _weigh(space: Space, scaling: Scaling, rest: Remainder, stations: int, count: int) -> int:
    """Price the picks. Returns the slack as if there were no other loads."""
    pool, picks, amounts, staff = scaling.pool, scaling.picks, scaling.amounts, scaling.staff
    for group in range(len(staff)):
        staff[group, FREE], staff[group, TOP] = rest.staff[group, FREE], 0
    for place in range(count):
        load = np.uint64(picks[place])
        own = np.uint64(pool.groups[load])
        amounts[place] = price = total_over(pool.tasks[load], scaling.prices)
        staff[own, TOP] = max(staff[own, TOP], price)
    space.state[WORK] += count * (3 + len(rest.left)) + len(rest.prices)
    return slack_of(rest.left, scaling.prices, staff, stations)[0]


@inner
def _index(space: Space, scaling: Scaling, count: int) -> int:
    """Turn the picks' prices into amounts, and list those that count in their rows."""
    pool, amounts, size = scaling.pool, scaling.amounts, len(scaling.prices)
    start, filled, entries = scaling.rows[_START], scaling.rows[_FILLED], 0
    for row in range(len(filled)):
        filled[row] = 0
    for is_filling in (False, True):
        for place in range(count):
            load = scaling.picks[place]
            group = pool.groups[load]
            if not is_filling:
                top = scaling.staff[group, TOP]
                is_near = (top - amounts[place]) * _SHARPNESS < _NEAR * UNIT
                exponent = (amounts[place] - max(top, UNIT)) * (_SHARPNESS / UNIT)
                has_room = entries + size < len(scaling.entries)
                amounts[place] = math.exp(max(exponent, -60.0)) if is_near and has_room else 0
            if not amounts[place]:
                continue
            entries += _enter(scaling, size + group, place, is_filling)
            for word in range(pool.tasks.shape[1]):
                bits = pool.tasks[load, word]
                while bits:
                    entries += _enter(scaling, 64 * word + lowest_bit(bits), place, is_filling)
                    bits &= bits - 1
        for row in range(0 if is_filling else len(filled) - 1):
            start[row + 1] = start[row] + filled[row]
            filled[row] = start[row]
    return entries // 2


@inner
def _enter(scaling: Scaling, row: int, place: int, is_filling: bool) -> int:
    if is_filling:
        scaling.entries[np.uint64(scaling.rows[_FILLED, np.uint64(row)])] = place
    scaling.rows[_FILLED, np.uint64(row)] += 1
    return 1


@inner
def _scale(
    space: Space, scaling: Scaling, rest: Remainder, stations: int, count: int, reach: float
) -> bool:
    """Sweep over the groups and the tasks. Returns whether the amounts now nearly add up."""
    amounts, factors, start = scaling.amounts, scaling.factors, scaling.rows[_START]
    size, tasks, error = len(rest.prices), 0, 0.0
    entries = _index(space, scaling, count)
    for task in range(size):
        factors[task] = rest.left[task >> 6] >> (task & 63) & 1
        tasks += int(factors[task])
    for group in range(len(rest.staff)):
        excess = max(scaling.staff[group, TOP] / UNIT - 1, 0)
        factors[size + group] = math.exp(-min(excess * _SHARPNESS, 300)) * (
            rest.staff[group, FREE] > 0
        )
    share = min(stations / tasks, 0.25)
    step, box = math.exp(_STEP * share), math.exp(reach * share)
    for _ in range(_SWEEPS):
        error = 0.0
        for row in range(len(factors) - 1, -1, -1):
            if not factors[row]:
                continue
            places = scaling.entries[start[row] : start[row + 1]]
            total = _sum_at(amounts, places)
            if row < size:
                # The power of 1.5 overshoots, which converges sooner.
                factor = min(max(1 / (total * math.sqrt(total)), 1 / step), step)
                factor = min(max(factor * factors[row], 1 / box), box) / factors[row]
                error += abs(min(total, 3) - 1)
            else:
                factor = min(rest.staff[row - size, FREE] / total, 1 / factors[row])
            factors[row] *= factor
            for index in range(len(places)):
                amounts[places[index]] *= factor
        space.state[WORK] += entries // 4 + 4 * tasks
        if error < _SETTLED * tasks:
            break
    for task in range(size):
        if factors[task]:
            price = scaling.prices[task] + int(math.log(factors[task]) * (UNIT / _SHARPNESS))
            scaling.prices[task] = min(max(price, -_HIGHEST_PRICE), _HIGHEST_PRICE)
    space.state[WORK] += 2 * entries + 4 * tasks
    return error < _SETTLED * tasks


@inner
def _sum_at(amounts: Floats, places: NDArray[np.uint32]) -> float:
    """Never 0. Three sums, so that no addition waits for the last."""
    first, second, third, whole = 1e-30, 0.0, 0.0, len(places) // 3
    for index in range(whole):
        first += amounts[places[np.uint64(3 * index)]]
        second += amounts[places[np.uint64(3 * index + 1)]]
        third += amounts[places[np.uint64(3 * index + 2)]]
    for index in range(3 * whole, len(places)):
        first += amounts[places[np.uint64(index)]]
    return first + second + third


@inner
def _find_top(
    space: Space, rules: LoadRules, scaling: Scaling, rest: Remainder, group: int, count: int
) -> int:
    """Search beyond the pool, and add what is dearer to it and to the picks. Returns their count.

    A pick whose place in the pool is taken becomes the new load, which the remainder allows too.
    """
    pool, dearest, state = scaling.pool, scaling.found, space.state
    floor = scaling.staff[group, TOP]
    found, scaling.staff[group, TOP] = search_loads(
        space, rules, group, rest.left, scaling.prices, ANYWHERE, floor, _TOP_WORK, dearest
    )
    for index in range(min(found, DEAREST_KEPT, len(scaling.picks) - 1 - count)):
        slot, tasks = state[POOLED] % len(pool.groups), dearest.tasks[index]
        put(pool, slot, tasks, group, length_of(space, group, tasks))
        scaling.picks[count] = slot
        state[POOLED], count = state[POOLED] + 1, count + 1
    return count
