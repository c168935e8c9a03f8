"""Keeps the sums of the unplaced tasks, and bounds and estimates the workers that they need."""

import math

from core.solver.kernels.general.model import MOVE, GeneralModel, Record, Records
from core.solver.kernels.general.nodes import BeamArrays
from core.solver.kernels.jit import inner

# With more kinds than this, their bound costs more than it gives.
_MOST_KINDS = 100
# What `estimate` returns if the rest cannot follow.
PRUNED = 1e300


@inner
def ejections(tasks: Records, station: Record, most_work: int) -> int:
    """The fewest of the unplaced tasks anchored at the station that must leave it."""
    excess, count, j = station.load - most_work, 0, station.longest
    while (excess > 0) & (j >= 0):
        if tasks[j].at < 0:
            excess -= tasks[j].time
            count += 1
        j = tasks[j].next_longest
    return count


@inner
def toggle(model: GeneralModel, beam: BeamArrays, j: int, at: int) -> int:
    """Place task j at a station and return 1, or take it back if it is placed and return -1."""
    task, counters = model.tasks[j], beam.counters[0]
    sign = 1 if task.at < 0 else -1
    task.at = at if sign > 0 else -1
    beam.done[j >> 6] ^= 1 << (j & 63)
    i = 0
    while i < len(beam.resources):
        beam.resources[i].rest -= sign * beam.amounts[j, i]
        i += 1
    i = task.kinds
    while i < task.kinds_end:
        kind = model.kinds[model.labels[i]]
        kind.rest -= sign * task.time
        kind.count -= sign
        i += 1
    counters.unplaced -= sign
    counters.extra_workers -= sign * task.extra_workers
    counters.key ^= task.key
    if len(beam.move_bounds):
        counters.move_bound -= sign * beam.move_bounds[max(counters.station, 0), j]
    model.stations[task.last].due -= sign * task.time
    model.stations[task.last].due_count -= sign
    if task.anchor >= 0:
        current = model.stations[task.anchor]
        current.load -= sign * task.time
        current.extra_moves -= sign * task.extra_moves
        if task.anchor > counters.station:
            counters.ejections -= current.ejections
            current.ejections = ejections(model.tasks, current, model.most_work)
            counters.ejections += current.ejections
    return sign


@inner
def held(resource: Record, workers: int) -> int:
    """`per` times the most of the resource that so many workers can take."""
    return min(workers, resource.enough) * resource.share


@inner
def estimate(model: GeneralModel, beam: BeamArrays, left: int, moves: int) -> float:
    """PRUNED if a bound shows that `left` workers cannot do the unplaced tasks. Otherwise a score
    of how hard that looks, beyond their time."""
    counters, settings = beam.counters[0], beam.settings[0]
    stations, time = model.stations, beam.resources[0]
    if (left <= counters.extra_workers) | (counters.move_bound > MOVE * (model.max_moves - moves)):
        return PRUNED
    for resource in beam.resources:
        if resource.rest * resource.per > held(
            resource, left - resource.by_station * counters.extra_workers
        ):
            return PRUNED
    due, k = 0, counters.station
    for ahead in range(1, min(len(stations) - 2 - k, settings.horizon + 1)):
        due += stations[k + ahead].due
        if due > stations[ahead].span:
            return PRUNED
    # Each kind takes whole workers, and a worker serves only so many kinds.
    score, needed = 0.0, 0
    for i in range(len(model.kinds) if len(model.kinds) <= _MOST_KINDS else 0):
        kind = model.kinds[i]
        if kind.count:
            own = max((kind.rest * time.per + time.share - 1) // time.share, 1)
            needed = own + needed
            score += settings.kinds_weight * (own - kind.rest * time.scale) / kind.limit
        if i + 1 == len(model.kinds) or model.kinds[i + 1].column != kind.column:
            if settings.workers_by_kind & (needed > kind.limit * left):
                return PRUNED
            needed = 0
    if settings.exact:
        return 0.0
    fullest = 0.0
    for resource in beam.resources:
        need = resource.rest * resource.scale + resource.by_station * counters.extra_workers
        fullest = max(fullest, need)
        score += resource.weight * need
        if resource.slack_weight:
            score -= (
                resource.slack_weight * left * math.log(max(left - need, 0) + left / 5000 + 1e-3)
            )
    score += settings.move_bound_weight * (counters.move_bound / MOVE - counters.ejections)
    return score + settings.fullest_weight * (fullest - time.rest * time.scale)
