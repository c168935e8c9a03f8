"""Smooths the loads by simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983).

Shifts and swaps of tasks lower the squares of the loads. Every rule holds throughout, no move is
added, and no station is emptied.
"""

import math
from typing import NamedTuple

from core.solver.kernels.general.model import (
    GeneralModel,
    Record,
    count_kinds,
    exceeds_kinds,
    is_forbidden,
    moves_at,
    partners_at,
)
from core.solver.kernels.jit import inner, kernel
from core.solver.kernels.machine import Floats, Ints, random_below

# The temperature falls after each batch of so many steps.
BATCH = 512
_ODDS = 1 << 30


class AnnealingState(NamedTuple):
    # The tasks by station, each task's position there, and where each station begins.
    by_station: Ints
    position: Ints
    begins: Ints
    # Each station's workers, who stay where they are, and its loads, which come all zero.
    crews: Ints
    loads: Ints
    # What a unit of each need counts for in the energy.
    scales: Floats
    random: Ints


@inner
def _window(model: GeneralModel, task: Record) -> tuple[int, int]:
    """The stations between the task's predecessors and its successors."""
    low, high, i = task.earliest, task.latest, task.before
    while i < task.before_end:
        low = max(low, model.tasks[model.links[i]].at)
        i += 1
    i = task.after
    while i < task.after_end:
        high = min(high, model.tasks[model.links[i]].at)
        i += 1
    return low, high


@inner
def _carry(state: AnnealingState, j: int, source: int, target: int) -> None:
    """Move task j from one station's part of `by_station` to another's."""
    while source != target:
        up = target > source
        border = state.begins[source + up] - up
        other = state.by_station[border]
        state.by_station[state.position[j]], state.position[other] = other, state.position[j]
        state.by_station[border], state.position[j] = j, border
        state.begins[source + up] += 1 - 2 * up
        source += 2 * up - 1


@inner
def _may_hold(model: GeneralModel, state: AnnealingState, station: int, newcomer: int) -> bool:
    """Whether the station keeps its limits on kinds and on its crew, with the tasks that are now
    `at` it. Those are among its part of `by_station`, and `newcomer`."""
    fine, limit, end = True, 0, state.begins[station + 1]
    if (len(model.kinds) == 0) & (state.crews[station] == 1):
        return True
    for sign in range(1, -2, -2):
        for place in range(state.begins[station], end + 1):
            task = model.tasks[state.by_station[place] if place < end else newcomer]
            if task.at == station:
                fine &= sign < 0 or not exceeds_kinds(model, task)
                count_kinds(model, task, sign)
                if task.max_workers:
                    limit = min(limit or task.max_workers, task.max_workers)
    return fine & (state.crews[station] <= (limit or model.default_max_workers))


@inner
def _step(model: GeneralModel, state: AnnealingState, temperature: float) -> None:
    """Try one shift or swap."""
    tasks, places, loads = model.tasks, model.places, state.loads
    draw = random_below(state.random, 1 << 62)
    j = (draw & 0xFFFFFF) * len(tasks) >> 24
    task = tasks[j]
    low, high = _window(model, task)
    if low == high:
        return
    source = task.at
    target = low + ((draw >> 24 & 0xFFFF) * (high - low) >> 16)
    target += target >= source
    # One draw more than the station has tasks stands for a shift.
    size = state.begins[target + 1] - state.begins[target]
    pick = (draw >> 40) * (size + 1 + size // 3) >> 22
    i = state.by_station[state.begins[target] + pick] if pick < size else j
    other = tasks[i]
    moves = moves_at(places, task, target) - moves_at(places, task, source)
    if i != j:
        moves += moves_at(places, other, source) - moves_at(places, other, target)
    alone = state.begins[source + 1] - state.begins[source] == 1
    if (moves > 0) | (alone & (i == j)):
        return
    givers, takers, energy = state.crews[source], state.crews[target], 0.0
    for need in range(loads.shape[1]):
        work, scale = model.needs[j, need] - model.needs[i, need] * (i != j), state.scales[need]
        here, there = loads[source, need] - work, loads[target, need] + work
        if (here > model.capacity[givers, need]) | (there > model.capacity[takers, need]):
            return
        if need < model.timed:
            more = (there - work / 2) / takers - (here + work / 2) / givers
            energy += scale * scale * work * more
    rise = energy / temperature * (size > 0)
    if rise > 0 and (rise > 16 or random_below(state.random, _ODDS) > math.exp(-rise) * _ODDS):
        return
    other.at = source
    task.at = target
    valid = True
    for turn in range(2):
        mover, station = (i, source) if turn else (j, target)
        moved = tasks[mover]
        if valid & (moved.at == station):
            low, high = _window(model, moved)
            valid = (low <= station) & (station <= high) & (moved.together == moved.together_end)
            valid &= not is_forbidden(places, moved, station)
            valid &= partners_at(tasks, model.links, moved, station) == 0
        valid = valid and _may_hold(model, state, station, mover)
    if not valid:
        other.at = target
        task.at = source
        return
    for need in range(loads.shape[1]):
        work = model.needs[j, need] - model.needs[i, need] * (i != j)
        loads[source, need] -= work
        loads[target, need] += work
    _carry(state, j, source, target)
    if i != j:
        _carry(state, i, target, source)


@kernel
def anneal(
    model: GeneralModel, state: AnnealingState, batches: int, temperature: float, cooling: float
) -> None:
    """Smooth the valid assignment in `at`. The temperature is in squares of the mean time."""
    for j in range(len(model.tasks)):
        for need in range(state.loads.shape[1]):
            state.loads[model.tasks[j].at, need] += model.needs[j, need]
    for _ in range(batches):
        for _ in range(BATCH):
            _step(model, state, temperature)
        temperature *= cooling
