"""An instance in the form that the kernels take."""

import numpy as np

from core.solver.assignment.instance import Instance, Ints
from core.solver.kernels.filter_and_fan.model import FanModel, StopFlags, narrow
from core.solver.kernels.filter_and_fan.tidy import tidy
from core.solver.kernels.linked import LinkedAssignment
from core.solver.kernels.machine import HALT


def model_of(instance: Instance, stations: int) -> FanModel | None:
    """None if the allowed stations and the links leave some task no station."""
    earliest = np.zeros(instance.size, np.int64)
    latest = np.full(instance.size, stations - 1, np.int64)
    for task, runs in enumerate(instance.allowed):
        if runs is not None:
            if not runs:
                return None
            earliest[task], latest[task] = runs[0][0], min(runs[-1][1], stations - 1)
    if np.any(instance.apart.owners() == instance.apart.items):
        return None
    model = FanModel(
        instance.times,
        instance.predecessors,
        instance.successors,
        instance.apart,
        instance.current_stations,
        earliest,
        latest,
        instance.forbidden,
        stations,
        len(instance.current_stations.items) if instance.max_moves is None else instance.max_moves,
    )
    return _narrowed(model)


def pinned(model: FanModel, tasks: Ints, stations: Ints) -> FanModel | None:
    """The same rules, with each of `tasks` held at its one of `stations`."""
    earliest, latest = model.earliest.copy(), model.latest.copy()
    np.maximum.at(earliest, tasks, stations)
    np.minimum.at(latest, tasks, stations)
    return _narrowed(model._replace(earliest=earliest, latest=latest))


def tidied(model: FanModel, assignment: Ints, cycle: int, *, fill: bool) -> Ints:
    linked = LinkedAssignment.of(assignment, model.stations)
    tidy(model, linked, cycle, fill)
    return linked.at


def should_stop(stop: StopFlags) -> bool:
    return bool(stop.shared[HALT] or stop.over[0])


def _narrowed(model: FanModel) -> FanModel | None:
    narrow(model.predecessors, model.earliest, model.latest)
    return model if np.all(model.earliest <= model.latest) else None
