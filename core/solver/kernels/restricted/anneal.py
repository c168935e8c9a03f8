"""Simulated annealing by shifts and swaps. Every rule holds throughout, but for the cycle time
and the move limit: overload is the energy, and a price on moves keeps them near their limit."""

import math
from typing import NamedTuple

from core.solver.kernels.jit import inner, kernel
from core.solver.kernels.machine import Ints, random_below
from core.solver.kernels.restricted.model import (
    FOUND,
    UNDECIDED,
    Model,
    Record,
    Records,
    is_barred,
    is_moot,
    moves_at,
    partners_at,
    record,
)

# The temperature, in ticks of overload, is multiplied by `cooling` after every batch of steps.
# The price of a move is in temperatures.
CLIMATE = record("batches", "temperature cooling price")
BATCH = 512
_ODDS = 1 << 30


class Walk(NamedTuple):
    # The tasks by station, each task's position there, and where each station begins.
    lineup: Ints
    position: Ints
    begins: Ints
    climate: Records
    random: Ints


@inner
def _window(model: Model, task: Record) -> tuple[int, int]:
    """The stations between the task's predecessors and its successors."""
    low, high, i = task.floor, task.ceiling, task.before
    while i < task.before_end:
        low = max(low, model.tasks[model.links[i]].at)
        i += 1
    i = task.after
    while i < task.after_end:
        high = min(high, model.tasks[model.links[i]].at)
        i += 1
    return low, high


@inner
def _carry(walk: Walk, j: int, source: int, target: int) -> None:
    """Move task j through the lineup, from one station to another."""
    while source != target:
        up = target > source
        border = walk.begins[source + up] - up
        other = walk.lineup[border]
        walk.lineup[walk.position[j]], walk.position[other] = other, walk.position[j]
        walk.lineup[border], walk.position[j] = j, border
        walk.begins[source + up] += 1 - 2 * up
        source += 2 * up - 1


@inner
def _step(model: Model, walk: Walk) -> tuple[int, int]:
    """Try one shift or swap. Returns the changes in overload and in moves."""
    tasks, places, cycle_time = model.tasks, model.places, model.cycle_time
    draw = random_below(walk.random, 1 << 62)
    j = (draw & 0xFFFFFF) * len(tasks) >> 24
    task = tasks[j]
    low, high = _window(model, task)
    if low == high:
        return 0, 0
    source = task.at
    target = low + ((draw >> 24 & 0xFFFF) * (high - low) >> 16)
    target += target >= source
    # One draw more than the station has tasks stands for a shift.
    size = walk.begins[target + 1] - walk.begins[target]
    pick = (draw >> 40) * (size + 1 + size // 3) >> 22
    i = walk.lineup[walk.begins[target] + pick] if pick < size else j
    other, work = tasks[i], task.time
    moves = moves_at(places, task, target) - moves_at(places, task, source)
    if i != j:
        work -= other.time
        moves += moves_at(places, other, source) - moves_at(places, other, target)
    giver, taker = model.stations[source], model.stations[target]
    overload = max(giver.load - work, cycle_time) - max(giver.load, cycle_time)
    overload += max(taker.load + work, cycle_time) - max(taker.load, cycle_time)
    rise = overload / walk.climate[0].temperature + moves * walk.climate[0].price
    if rise > 0 and (rise > 16 or random_below(walk.random, _ODDS) > math.exp(-rise) * _ODDS):
        return 0, 0
    other.at = source
    task.at = target
    valid = not is_barred(places, task, target) and not partners_at(
        tasks, model.links, task, target
    )
    if valid & (i != j):
        low, high = _window(model, other)
        valid = (low <= source) & (source <= high) & (not is_barred(places, other, source))
        valid &= partners_at(tasks, model.links, other, source) == 0
    if not valid:
        other.at = target
        task.at = source
        return 0, 0
    giver.load -= work
    taker.load += work
    _carry(walk, j, source, target)
    if i != j:
        _carry(walk, i, target, source)
    return overload, moves


@kernel
def anneal(model: Model, walk: Walk) -> int:
    """Walk on from the assignment in `at`, until it answers the question or the batches end."""
    climate, overload, moves = walk.climate[0], 0, 0
    for station in model.stations:
        station.load = 0
    for task in model.tasks:
        model.stations[task.at].load += task.time
        moves += moves_at(model.places, task, task.at)
    for station in model.stations:
        overload += max(0, station.load - model.cycle_time)
    while climate.batches and not is_moot(model.live, model.value):
        climate.batches -= 1
        for _ in range(BATCH):
            if (overload == 0) & (moves <= model.max_moves):
                return FOUND
            more_overload, more_moves = _step(model, walk)
            overload += more_overload
            moves += more_moves
        climate.temperature *= climate.cooling
        change = 1.01 if moves > model.max_moves else 0.99
        climate.price = min(max(climate.price * change, 0.01), 1000.0)
    return UNDECIDED
