"""Valid assignments to begin with: today's, and any that can be had at once."""

import numpy as np

from core.solver.assignment.instance import Instance, Ints
from core.solver.filter_and_fan.construction import BACKWARD, FORWARD, HoffmannConstruction
from core.solver.filter_and_fan.encoding import pinned
from core.solver.kernels.filter_and_fan.model import FanModel, StopFlags


def is_restricted(instance: Instance) -> bool:
    """Whether an assignment can obey precedence and still be invalid."""
    return bool(
        instance.has_allowed
        or len(instance.apart.items)
        or (
            instance.max_moves is not None
            and instance.max_moves < len(instance.current_stations.items)
        )
    )


def today(instance: Instance, model: FanModel, stop: StopFlags, cycle: int = 0) -> Ints | None:
    """Today's balance, if it is valid. New tasks, and those whose station is gone or closed to
    them, are placed by the construction: within `cycle`, if that is given."""
    tasks, current_stations = instance.current_stations.owners(), instance.current_stations.items
    stay = (model.earliest[tasks] <= current_stations) & (current_stations <= model.latest[tasks])
    if not stay.any() or (held := pinned(model, tasks[stay], current_stations[stay])) is None:
        return None
    built: Ints | None
    if np.array_equal(held.earliest, held.latest):
        built = held.earliest if instance.obeys_rules(held.earliest) else None
    elif cycle:
        built = _built(held, FORWARD, stop, cycle)
    else:
        construction = HoffmannConstruction(held, range(model.stations), FORWARD, stop)
        fixed = held.earliest == held.latest
        least = int(np.bincount(held.earliest[fixed], instance.times[fixed]).max())
        built = construction.tightest(construction.first_order(), held.earliest, least)
    return built if built is not None and instance.moves(built) <= model.max_moves else None


def any_valid(instance: Instance, model: FanModel, stop: StopFlags, cycle: int = 0) -> Ints | None:
    """Any valid assignment that a construction gives; within `cycle`, if that is given."""
    if not is_restricted(instance):
        return instance.cut_at(cycle) if cycle else instance.cut_into(model.stations)
    for step in (FORWARD, BACKWARD)[: 1 if cycle else 2]:
        built = _built(model, step, stop, cycle or instance.total)
        if built is not None and instance.moves(built) <= model.max_moves:
            return built
    return None


def _built(model: FanModel, step: int, stop: StopFlags, cycle: int) -> Ints | None:
    construction = HoffmannConstruction(model, range(model.stations), step, stop)
    found = construction.at_cycle_time(construction.first_order(), model.earliest, cycle)
    return found[1] if found else None
