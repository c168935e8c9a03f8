"""Simulated annealing by shifts and swaps of tasks (Kirkpatrick, Gelatt and Vecchi, 1983).

Overload is the energy, and every other rule holds throughout. When it smooths the loads, their
squares are the energy, and neither overload nor moves may rise.

When it repairs, each fault against the rules has a penalty, and so have moves, which keeps them
near their limit. An overload or a fault weighs more the longer it stays at a station, and half of
the steps are taken near such a station.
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
    is_forbidden,
    moves_at,
    partners_at,
    record,
    whole,
)
from core.solver.kernels.jit import inner, kernel
from core.solver.kernels.machine import Floats, Ints, random_below
from core.solver.kernels.stopping import is_obsolete

# The temperature, in tasks of mean time, is multiplied by `cooling` after every batch of steps. The
# penalty on a move is in temperatures.
COOLING_SCHEDULE = record("batches smoothing repairing", "temperature cooling move_penalty")
BATCH = 512
_ODDS = 1 << 30
# In temperatures: a fault, the most for a move, and a rise that is never accepted.
_FAULT_PENALTY, _MOST_MOVE_PENALTY, _NEVER = 10.0, 20.0, 21.0
# The share by which a weight rises in as many steps as there are tasks; it falls half as fast.
_WEIGHT_RISE, _MOST_WEIGHT = 0.012, 1000.0
# So many stations on each side of a wrong one count as near it.
_NEAR = 2


class AnnealingState(NamedTuple):
    # The tasks by station, each task's position there, and where each station begins.
    by_station: Ints
    position: Ints
    begins: Ints
    # Each station's workers, who stay where they are, and its loads, which come all zero.
    crews: Ints
    loads: Ints
    # Each station's faults against its limits on kinds and on its crew; and its weights, which are
    # one for each need and a last one for faults.
    faults: Ints
    weights: Floats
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
def _misplacement(model: GeneralModel, task: Record) -> int:
    """About how far the task is from its allowed stations."""
    outside = max(task.earliest - task.at, task.at - task.latest, 0)
    return outside + is_forbidden(model.places, task, task.at)


@inner
def _task_faults(model: GeneralModel, task: Record) -> int:
    """How far the task is from keeping its links and restrictions."""
    tasks, links, at = model.tasks, model.links, task.at
    faults = partners_at(tasks, links, task, at) + _misplacement(model, task)
    for i in range(task.before, task.before_end):
        faults += max(tasks[links[i]].at - at, 0)
    for i in range(task.after, task.after_end):
        faults += max(at - tasks[links[i]].at, 0)
    for i in range(task.together, task.together_end):
        faults += abs(at - tasks[links[i]].at)
    return faults


@inner
def _station_faults(model: GeneralModel, state: AnnealingState, station: int, newcomer: int) -> int:
    """About how many tasks must leave for the station to keep its limits on kinds and on its crew.
    Its tasks are those `at` it among its part of `by_station` and `newcomer`, if that is not -1."""
    fewest, limit, end = 0, 0, state.begins[station + 1]
    if (len(model.kinds) == 0) & (state.crews[station] == 1):
        return 0
    for sign in range(1, -2, -1):
        for place in range(state.begins[station], end + (newcomer >= 0)):
            task = model.tasks[state.by_station[place] if place < end else newcomer]
            if task.at != station:
                continue
            if sign:
                count_kinds(model, task, sign)
                continue
            for i in range(task.kinds, task.kinds_end):
                kind = model.kinds[model.labels[i]]
                excess = model.kinds[kind.column].used - kind.limit
                if (excess > 0) & ((fewest == 0) | (kind.here + excess - 1 < fewest)):
                    fewest = kind.here + excess - 1
            if task.max_workers:
                limit = min(limit or task.max_workers, task.max_workers)
    return fewest + (state.crews[station] > (limit or model.default_max_workers))


@inner
def _destination(model: GeneralModel, state: AnnealingState, task: Record, draw: int) -> int:
    """Another station that the task's links allow or ask for, or its current one; else -1."""
    low, high = _window(model, task)
    last = len(state.crews) - 1
    if (task.current_stations < task.current_stations_end) & (draw & 3 == 0):
        current = model.places[task.current_stations]
        if (current != task.at) & (current <= last):
            return current
    low, high = min(low, high, task.at), min(max(low, high, task.at), last)
    station = low + ((draw >> 24 & 0xFFFF) * (high - low) >> 16)
    return station + (station >= task.at) if low < high else -1


@inner
def _step(model: GeneralModel, state: AnnealingState, first: int, end: int) -> tuple[int, int]:
    """Try to shift or swap a task from this part of `by_station`. Returns the changes in the
    overloads and faults together, and in the moves."""
    tasks, places, loads, schedule = model.tasks, model.places, state.loads, state.schedule[0]
    draw = random_below(state.random, 1 << 62)
    j = state.by_station[first + ((draw & 0xFFFFFF) * (end - first) >> 24)]
    task = tasks[j]
    source, target = task.at, _destination(model, state, task, draw)
    if target < 0:
        return 0, 0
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
            energy += scale * state.weights[source, need] * (max(here - work, 0) - max(here, 0))
            energy += scale * state.weights[target, need] * (max(there + work, 0) - max(there, 0))
        elif need < model.timed:
            more = (loads[target, need] + work / 2) / takers
            energy += scale * scale * work * (more - (loads[source, need] - work / 2) / givers)
        need += 1
    rise = energy / schedule.temperature + moves * schedule.move_penalty
    penalty = _FAULT_PENALTY * max(state.weights[source, -1], state.weights[target, -1])
    # At best, all faults of both stations and both tasks go.
    faults = -state.faults[source] - state.faults[target]
    if schedule.smoothing:
        alone = state.begins[source + 1] - state.begins[source] == 1
        if (overloads > 0) | (moves > 0) | (alone & (i == j)):
            return 0, 0
        rise *= size > 0
    if not schedule.repairing:
        penalty = 1e300
    elif rise > 0:
        faults -= _task_faults(model, task) + _task_faults(model, other) * (i != j)
    if rise + faults * penalty > _NEVER:
        return 0, 0
    is_doubtful = (rise > 0) | (schedule.repairing > 0)
    most = -math.log((1 + random_below(state.random, _ODDS)) / _ODDS) if is_doubtful else 0.0
    if rise + faults * penalty > most:
        return 0, 0
    # The faults change with each task in turn, so that a link between the two counts once.
    faults = -state.faults[source] - state.faults[target]
    for turn in range(1 + (i != j)):
        mover = other if turn else task
        faults -= _task_faults(model, mover)
        mover.at = source if turn else target
        faults += _task_faults(model, mover)
    here = there = 0
    if rise + faults * penalty <= most:
        here = _station_faults(model, state, source, i if i != j else -1)
        there = _station_faults(model, state, target, j)
    faults += here + there
    if rise + faults * penalty > most:
        other.at = target
        task.at = source
        return 0, 0
    state.faults[source], state.faults[target] = here, there
    for need in range(loads.shape[1]):
        work = model.needs[j, need] - model.needs[i, need] * (i != j)
        loads[source, need] -= work
        loads[target, need] += work
    _carry(state, j, source, target)
    if i != j:
        _carry(state, i, target, source)
    return overloads + faults, moves


@inner
def _reweigh(model: GeneralModel, state: AnnealingState) -> tuple[int, int]:
    """Raise the weights where something is wrong, and lower the others. Returns the part of
    `by_station` near one such station, or all of it."""
    begins, count, first, end = state.begins, 0, 0, len(model.tasks)
    change = min(_WEIGHT_RISE * BATCH / len(model.tasks), 0.05)
    # Faults take long to find, so they are looked at less often.
    every = 4 + len(model.tasks) // 2000
    with_faults = state.schedule[0].batches % every == 0
    for k in range(len(state.crews)):
        has_faults, is_wrong, weights = state.faults[k] > 0, False, state.weights[k]
        for place in range(begins[k], begins[k + 1] * with_faults):
            has_faults |= _task_faults(model, model.tasks[state.by_station[place]]) > 0
        for need in range(len(weights) - (not with_faults)):
            if need == len(weights) - 1:
                rises, share = has_faults, change * every
            else:
                rises, share = state.loads[k, need] > model.capacity[state.crews[k], need], change
            weights[need] += share * (weights[need] if rises else (1 - weights[need]) / 2)
            weights[need], is_wrong = min(weights[need], _MOST_WEIGHT), is_wrong | rises
        if (is_wrong | has_faults) & (begins[k] < begins[k + 1]):
            count += 1
            if random_below(state.random, count) == 0:
                first, end = begins[max(k - _NEAR, 0)], begins[min(k + _NEAR + 1, len(state.crews))]
    return first, end


@inner
def _set_up(model: GeneralModel, state: AnnealingState) -> tuple[int, int]:
    """Fill in the loads and the faults. Returns the overloads and faults, and the moves."""
    wrongs = halves = moves = 0
    for j in range(len(model.tasks)):
        task = model.tasks[j]
        moves += moves_at(model.places, task, task.at)
        wrongs += _misplacement(model, task)
        halves += _task_faults(model, task) - _misplacement(model, task)
        for need in range(state.loads.shape[1]):
            room = model.capacity[state.crews[task.at], need] - state.loads[task.at, need]
            wrongs += (room >= 0) & (room < model.needs[j, need])
            state.loads[task.at, need] += model.needs[j, need]
    for station in range(len(state.crews)):
        state.faults[station] = _station_faults(model, state, station, whole(-1))
        wrongs += state.faults[station]
    # A fault between two tasks was counted for both. One that is apart from itself has only a half.
    return wrongs + (halves + 1) // 2, moves


@kernel
def anneal(model: GeneralModel, state: AnnealingState) -> int:
    """Anneal the assignment in `at`, until it meets the target or the schedule ends."""
    schedule, size = state.schedule[0], len(model.tasks)
    wrongs, moves = _set_up(model, state)
    first, end = whole(0), size
    while schedule.batches and not is_obsolete(model.shared, model.value):
        schedule.batches -= 1
        for turn in range(BATCH):
            if (wrongs == 0) & (moves <= model.max_moves) & (schedule.smoothing == 0):
                return FOUND
            if turn == BATCH // 2:
                first, end = 0, size
            more_wrongs, more_moves = _step(model, state, first, end)
            wrongs += more_wrongs
            moves += more_moves
        schedule.temperature *= schedule.cooling
        if schedule.repairing:
            change = 1.001 if moves > model.max_moves else 0.999
            schedule.move_penalty = min(schedule.move_penalty * change, _MOST_MOVE_PENALTY)
            first, end = _reweigh(model, state)
    return UNDECIDED
