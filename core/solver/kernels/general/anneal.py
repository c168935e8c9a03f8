"""Simulated annealing by shifts and swaps of tasks (Kirkpatrick, Gelatt and Vecchi, 1983).

Every rule holds throughout, but for the capacities and the move limit. Overload is the energy, and
a penalty on moves keeps them near their limit. When it smooths the loads, their squares are the
energy, and neither overload nor moves may rise.
"""

import math
from typing import NamedTuple

from core.solver.kernels.general.model import (
    FOUND,
    UNDECIDED,
    GeneralModel,
    Record,
    Records,
    count_kinds,
    exceeds_kinds,
    is_forbidden,
    moves_at,
    partners_at,
    record,
)
from core.solver.kernels.jit import inner, kernel
from core.solver.kernels.machine import Floats, Ints, random_below
from core.solver.kernels.stopping import is_obsolete

# The temperature, in tasks of mean time, is multiplied by `cooling` after every batch of steps. The
# penalty on a move is in temperatures.
COOLING_SCHEDULE = record("batches smoothing", "temperature cooling move_penalty")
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
    schedule: Records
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
def _step(model: GeneralModel, state: AnnealingState) -> tuple[int, int]:
    """Try one shift or swap. Returns the changes in the number of overloads and in moves."""
    tasks, places, loads, schedule = model.tasks, model.places, state.loads, state.schedule[0]
    draw = random_below(state.random, 1 << 62)
    j = (draw & 0xFFFFFF) * len(tasks) >> 24
    task = tasks[j]
    low, high = _window(model, task)
    if low == high:
        return 0, 0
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
    givers, takers, energy, overloads, need = state.crews[source], state.crews[target], 0.0, 0, 0
    while need < loads.shape[1]:
        work, scale = model.needs[j, need] - model.needs[i, need] * (i != j), state.scales[need]
        here = loads[source, need] - model.capacity[givers, need]
        there = loads[target, need] - model.capacity[takers, need]
        overloads += (here > work) - (here > 0) + (there + work > 0) - (there > 0)
        if not schedule.smoothing:
            more = max(here - work, 0) - max(here, 0) + max(there + work, 0) - max(there, 0)
            energy += scale * more
        elif need < model.timed:
            more = (loads[target, need] + work / 2) / takers
            energy += scale * scale * work * (more - (loads[source, need] - work / 2) / givers)
        need += 1
    rise = energy / schedule.temperature + moves * schedule.move_penalty
    if schedule.smoothing:
        alone = state.begins[source + 1] - state.begins[source] == 1
        if (overloads > 0) | (moves > 0) | (alone & (i == j)):
            return 0, 0
        rise *= size > 0
    if rise > 0 and (rise > 16 or random_below(state.random, _ODDS) > math.exp(-rise) * _ODDS):
        return 0, 0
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
        return 0, 0
    for need in range(loads.shape[1]):
        work = model.needs[j, need] - model.needs[i, need] * (i != j)
        loads[source, need] -= work
        loads[target, need] += work
    _carry(state, j, source, target)
    if i != j:
        _carry(state, i, target, source)
    return overloads, moves


@kernel
def anneal(model: GeneralModel, state: AnnealingState) -> int:
    """Anneal the assignment in `at`, until it meets the target or the schedule ends."""
    schedule, overloads, moves = state.schedule[0], 0, 0
    for j in range(len(model.tasks)):
        task = model.tasks[j]
        moves += moves_at(model.places, task, task.at)
        for need in range(state.loads.shape[1]):
            room = model.capacity[state.crews[task.at], need] - state.loads[task.at, need]
            overloads += (room >= 0) & (room < model.needs[j, need])
            state.loads[task.at, need] += model.needs[j, need]
    while schedule.batches and not is_obsolete(model.shared, model.value):
        schedule.batches -= 1
        for _ in range(BATCH):
            if (overloads == 0) & (moves <= model.max_moves) & (schedule.smoothing == 0):
                return FOUND
            more_overloads, more_moves = _step(model, state)
            overloads += more_overloads
            moves += more_moves
        schedule.temperature *= schedule.cooling
        change = 1.01 if moves > model.max_moves else 0.99
        schedule.move_penalty = min(max(schedule.move_penalty * change, 0.01), 1000.0)
    return UNDECIDED
