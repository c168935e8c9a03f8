"""An instance in the form that the kernels take."""

import numpy as np

from core.solver.instance import Instance, Ints, Lists
from core.solver.kernels.fan.floor import Floor
from core.solver.kernels.fan.model import Alarm, Model, Packed, narrow
from core.solver.kernels.fan.tidy import tidy
from core.solver.kernels.machine import HALT


def model_of(instance: Instance, stations: int) -> Model | None:
    """None if the allowed stations and the links leave some task no station."""
    earliest = np.zeros(instance.size, np.int64)
    latest = np.full(instance.size, stations - 1, np.int64)
    only: list[list[int]] = [[]] * instance.size
    for task, allowed in enumerate(instance.allowed):
        if allowed is not None:
            if not allowed:
                return None
            earliest[task], latest[task] = min(allowed), min(max(allowed), stations - 1)
            if len(allowed) <= max(allowed) - min(allowed):
                only[task] = sorted(allowed)
    if np.any(instance.apart.owners() == instance.apart.items):
        return None
    model = Model(
        instance.times,
        Packed(*instance.predecessors),
        Packed(*instance.successors),
        Packed(*instance.apart),
        Packed(*instance.homes),
        earliest,
        latest,
        Packed(*Lists.of(only)),
        stations,
        len(instance.homes.items) if instance.max_moves is None else instance.max_moves,
    )
    return _narrowed(model)


def pinned(model: Model, tasks: Ints, stations: Ints) -> Model | None:
    """The same rules, with each of `tasks` held at its one of `stations`."""
    earliest, latest = model.earliest.copy(), model.latest.copy()
    np.maximum.at(earliest, tasks, stations)
    np.minimum.at(latest, tasks, stations)
    return _narrowed(model._replace(earliest=earliest, latest=latest))


def floor_of(model: Model, assignment: Ints) -> Floor:
    """Kernels change its copy of the assignment."""
    after, before = np.empty((2, len(assignment) + model.stations), np.int64)
    return Floor(assignment.copy(), np.empty(model.stations, np.int64), after, before)


def tidied(model: Model, assignment: Ints, cycle: int, *, fill: bool) -> Ints:
    floor = floor_of(model, assignment)
    tidy(model, floor, cycle, fill)
    return floor.at


def has_rung(alarm: Alarm) -> bool:
    return bool(alarm.live[HALT] or alarm.over[0])


def _narrowed(model: Model) -> Model | None:
    narrow(model.predecessors, model.earliest, model.latest)
    return model if np.all(model.earliest <= model.latest) else None
