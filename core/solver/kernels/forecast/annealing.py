"""Simulated annealing of a launch order, and of a short pattern that is repeated.

An order has the same overload when it is read backwards. So each cut between two units has the
lags of the part before it, and those of the part after it read backwards. Joining two parts adds
what their lags together exceed the slack by. That prices a changed stretch exactly in its own
length, and estimates a far move in constant time.
"""

import math
from typing import NamedTuple

from core.solver.kernels.forecast.lanes import Lags, Lanes, advance
from core.solver.kernels.jit import inner, kernel
from core.solver.kernels.machine import Ints, random_below

_SWAP, _REVERSE, _ROTATE = 0, 1, 2
# In a stretch up to this long both ends affect each other, so an estimate would be of no use.
_SHORT = 4


class Chain(NamedTuple):
    """One order under change. `price` fills the other arrays from `order`."""

    order: Ints
    # For each cut: the lags before it, those after it, and the overload of joining the two.
    head: Lags
    tail: Lags
    joint: Ints
    # For each unit: its overload, and how many of its model come before it.
    overload: Ints
    rank: Ints
    # The changed stretch, a row of lags, and a count for each model.
    trial: Ints
    lags: Lags
    seen: Ints
    random: Ints


@kernel
def price(lanes: Lanes, chain: Chain) -> int:
    """Return the overload of the order."""
    _update(lanes, chain, 0, len(chain.order))
    chain.seen[:] = 0
    total = 0
    for position, model in enumerate(chain.order):
        chain.rank[position] = chain.seen[model]
        chain.seen[model] += 1
        total += chain.overload[position]
    return total


@kernel
def anneal(
    lanes: Lanes, chain: Chain, counts: Ints, moves: int, temperature: float, enough: int
) -> int:
    """Try so many moves, or until the overload has changed by `enough`, and return its change.

    At temperature 0, a move that keeps the overload is taken if it makes the spread more even.
    That needs the ranks, which only `price` and such moves keep.
    """
    order, size, change, allowed = chain.order, len(chain.order), 0, 0
    for move in range(moves):
        if not move & 7:
            allowed = int(
                -temperature * math.log((random_below(chain.random, 1 << 30) + 1) / 2**30)
            )
        bits = random_below(chain.random, 1 << 62)
        kind = min(bits & 3, _ROTATE)
        # A swap is as cheap at any distance. The other moves rewrite all that lies between.
        reach = min(size - 1, (8 << (bits >> 2 & 3)) * (8 if kind == _SWAP else 1))
        length = 2 + ((bits >> 8 & 0xFFFF) * reach >> 16)
        low = (bits >> 24 & 0xFFFFF) * (size - length + 1) >> 20
        high, middle = low + length, low + 1 + ((bits >> 44 & 0xFFFF) * (length - 1) >> 16)
        if bits & 3 == _ROTATE:
            middle = low + 1 if bits & 16 else high - 1
        if kind == _SWAP and order[low] == order[high - 1]:
            continue
        if length > _SHORT and _estimate(lanes, chain, kind, low, middle, high) > allowed:
            continue
        _rearrange(order, chain.trial, kind, low, middle, high)
        rise = _rise(lanes, chain, low, high)
        if rise > allowed:
            continue
        if temperature == 0:
            if rise == 0 and _unevenness_added(chain, counts, low, high) >= 0:
                continue
            _rank(chain, low, high)
        for position in range(low, high):
            order[position] = chain.trial[position]
        _update(lanes, chain, low, high)
        change += rise
        if temperature > 0 and change <= enough:
            break
    return change


@kernel
def improve_pattern(
    lanes: Lanes, chain: Chain, length: int, repeats: int, moves: int, temperature: float
) -> None:
    """Anneal the order's first `length` units, for the overload when they are repeated."""
    order, trial, current = chain.order, chain.trial, 1 << 62
    for move in range(moves):
        low = random_below(chain.random, length - 1)
        high = low + 2 + random_below(chain.random, length - low - 1)
        middle = low + 1 + random_below(chain.random, high - low - 1)
        for position in range(length):
            trial[position] = order[position]
        _rearrange(order, trial, move % 3, low, middle, high)
        chain.lags[:] = 0
        total = 0
        for repeat in range(repeats):
            for position in range(length):
                excess = lanes.excess[lanes.turn[repeat * length + position], trial[position]]
                overload = advance(chain.lags, chain.lags, excess, lanes.slack)[0]
                # The first time through starts without a lag, which the others do not.
                total += overload if repeat else 0
        chance = (random_below(chain.random, 1 << 30) + 1) / 2**30
        if total - current <= -temperature * (repeats - 1) * (1 - move / moves) * math.log(chance):
            current = total
            for position in range(low, high):
                order[position] = trial[position]


@inner
def _rearrange(order: Ints, trial: Ints, kind: int, low: int, middle: int, high: int) -> None:
    """Swap the stretch's ends, reverse it, or rotate it so that it begins with `middle`."""
    if kind == _SWAP:
        for position in range(low, high):
            trial[position] = order[position]
        trial[low], trial[high - 1] = order[high - 1], order[low]
    elif kind == _REVERSE:
        for position in range(low, high):
            trial[position] = order[low + high - 1 - position]
    else:
        for position in range(low, high):
            source = position + middle - low
            trial[position] = order[source if source < high else source - high + low]


@inner
def _estimate(lanes: Lanes, chain: Chain, kind: int, low: int, middle: int, high: int) -> int:
    """Price a move as if its cuts were too far apart to affect each other."""
    head, tail, joint, last = chain.head, chain.tail, chain.joint, high - 1
    if kind == _SWAP:
        new = _between(lanes, chain, low, chain.order[last], low + 1)
        new += _between(lanes, chain, last, chain.order[low], high)
        return new - chain.overload[low] - joint[low + 1] - chain.overload[last] - joint[high]
    if kind == _REVERSE:
        new = _join(lanes, chain, head[low], head[high]) + _join(
            lanes, chain, tail[low], tail[high]
        )
        return new - joint[low] - joint[high]
    if middle == low + 1 or middle == last:
        source, target = (low, high) if middle == low + 1 else (last, low)
        new = _join(lanes, chain, head[source], tail[source + 1])
        new += _between(lanes, chain, target, chain.order[source], target)
        return new - chain.overload[source] - joint[source + 1] - joint[target]
    new = _join(lanes, chain, head[low], tail[middle]) + _join(lanes, chain, head[high], tail[low])
    new += _join(lanes, chain, head[middle], tail[high])
    return new - joint[low] - joint[middle] - joint[high]


@inner
def _join(lanes: Lanes, chain: Chain, one: Lags, other: Lags) -> int:
    return advance(chain.lags, one, other, lanes.slack)[0]


@inner
def _between(lanes: Lanes, chain: Chain, before: int, model: int, after: int) -> int:
    """The overload of a unit between the part before one cut and the part after another."""
    own = _join(lanes, chain, chain.head[before], lanes.excess[lanes.turn[before], model])
    return own + _join(lanes, chain, chain.lags, chain.tail[after])


@inner
def _rise(lanes: Lanes, chain: Chain, low: int, high: int) -> int:
    """By exactly how much the trial stretch raises the overload."""
    lags, rise = chain.head[low], 0
    for position in range(low, high):
        excess = lanes.excess[lanes.turn[position], chain.trial[position]]
        rise += _join(lanes, chain, lags, excess) - chain.overload[position]
        lags = chain.lags
    return rise + _join(lanes, chain, lags, chain.tail[high]) - chain.joint[high]


@inner
def _update(lanes: Lanes, chain: Chain, low: int, high: int) -> None:
    """Work out the lags from a changed stretch outwards, until they are what they were."""
    head, tail, first, last = chain.head, chain.tail, low, high
    for position in range(low, len(chain.order)):
        excess, last = lanes.excess[lanes.turn[position], chain.order[position]], position + 1
        chain.overload[position], changed = advance(head[last], head[position], excess, lanes.slack)
        if last >= high and not changed:
            break
    for first in range(high - 1, -1, -1):
        excess = lanes.excess[lanes.turn[first], chain.order[first]]
        if not advance(tail[first], tail[first + 1], excess, lanes.slack)[1] and first <= low:
            break
    for cut in range(first, last + 1):
        chain.joint[cut] = _join(lanes, chain, head[cut], tail[cut])


@inner
def _first_ranks(chain: Chain, low: int, high: int) -> None:
    for position in range(high - 1, low - 1, -1):
        chain.seen[chain.order[position]] = chain.rank[position]


@inner
def _rank(chain: Chain, low: int, high: int) -> None:
    _first_ranks(chain, low, high)
    for position in range(low, high):
        chain.rank[position] = chain.seen[chain.trial[position]]
        chain.seen[chain.trial[position]] += 1


@inner
def _unevenness_added(chain: Chain, counts: Ints, low: int, high: int) -> int:
    """The change of `unevenness`, as a sum over units (Kubiak and Sethi, 1991), over the size."""
    _first_ranks(chain, low, high)
    added, size = 0, len(chain.order)
    for position in range(low, high):
        old, new = chain.order[position], chain.trial[position]
        later = chain.seen[new] - chain.rank[position]
        added += position * ((counts[new] - counts[old]) * (position + 1) - 2 * size * later)
        chain.seen[new] += 1
    return added
