"""Guided local search (Voudouris and Tsang, 1999): shifts and swaps against weighted overload."""

import math
from typing import NamedTuple

from core.solver.kernels.jit import inner, kernel
from core.solver.kernels.linked import (
    LinkedAssignment,
    PrecedenceGraph,
    exchange,
    lay_out,
    next_at,
    window,
)
from core.solver.kernels.machine import Floats, Ints, random_below

_STATIONS_A_TRY = 8
# So many tries in a hundred take a task within so many stations of an overloaded one.
_FOCUS, _REACH = 35, 10


class Penalties(NamedTuple):
    cycle: int
    # A change that adds this much overload is taken one time in e.
    temperature: float
    # What a tick of overload costs at each station. It rises for as long as there is any.
    weights: Floats
    overloaded: Ints
    rng: Ints


@kernel
def guided_search(
    links: PrecedenceGraph, linked: LinkedAssignment, penalties: Penalties, work: int
) -> int:
    """Go on for so much work, or until no load is above the cycle time. Returns the work left."""
    times, loads, weights, rng = links.times, linked.loads, penalties.weights, penalties.rng
    lay_out(linked, times)
    overload = 0
    for load in loads:
        overload += max(load - penalties.cycle, 0)
    tries, hot = 0, 0
    while overload and work > 0:
        if tries % len(times) == 0:
            hot = _update_penalties(penalties, loads)
        tries += 1
        work -= 2
        task = random_below(rng, len(times))
        if random_below(rng, 100) < _FOCUS:
            near = penalties.overloaded[random_below(rng, hot)]
            near += random_below(rng, 2 * _REACH + 1) - _REACH
            if 0 <= near < len(loads) and linked.counts[near]:
                task = next_at(linked, times, near)
        source = linked.at[task]
        first, last = window(links, linked, task)
        allowance = -penalties.temperature * math.log((random_below(rng, 1 << 20) + 1) / (1 << 20))
        target = first + random_below(rng, last - first + 1)
        here = loads[source] - penalties.cycle
        for _ in range(min(_STATIONS_A_TRY, last - first + 1)):
            target = target + 1 if target < last else first
            if target == source:
                continue
            there, other = loads[target] - penalties.cycle, len(times) + target
            work -= 1 + linked.counts[target] // 2
            for remaining in range(linked.counts[target], -1, -1):
                other = linked.after[other] if remaining else -1
                passed = times[task] - (times[other] if remaining else 0)
                at_source = max(here - passed, 0) - max(here, 0)
                at_target = max(there + passed, 0) - max(there, 0)
                cost = at_source * weights[source] + at_target * weights[target]
                if cost <= allowance and exchange(links, linked, task, other, target):
                    overload += at_source + at_target
                    break
            if linked.at[task] != source:
                break
    return work


@inner
def _update_penalties(penalties: Penalties, loads: Ints) -> int:
    count = 0
    for station in range(len(loads)):
        if loads[station] > penalties.cycle:
            penalties.weights[station] += 0.3
            penalties.overloaded[count] = station
            count += 1
        else:
            penalties.weights[station] = 1 + (penalties.weights[station] - 1) * 0.995
    return count
