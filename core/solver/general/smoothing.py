"""Smooths the loads of a line with any rules."""

import numpy as np

from core.solver.assignment.instance import Instance, Ints
from core.solver.general.encoding import Encoding, Target
from core.solver.kernels.general.smoothing import BATCH, AnnealingState, anneal


def smooth_by_annealing(
    instance: Instance, assignment: Ints, crews: Ints, cycle: int, tries: int, temperature: float
) -> Ints:
    """A `SmoothingPass` that keeps every rule. The tasks of a U keep to a leg."""
    if instance.is_u:
        straight = instance.straightened(instance.exit_leg(assignment))
        start = straight.assignment_of(assignment)
        found = smooth_by_annealing(straight, start, crews, cycle, tries, temperature)
        return found[straight.task_of]
    encoding = Encoding(instance)
    # With no move allowed, the model keeps the current stations.
    model = encoding.model(Target(int(crews.sum()), cycle, max_moves=0))
    model.tasks["at"] = assignment
    model.tasks["latest"] = np.minimum(encoding.tasks["latest"], len(crews) - 1)
    by_station = np.argsort(assignment, kind="stable")
    room = model.capacity[1].clip(1)
    state = AnnealingState(
        by_station=by_station,
        position=np.argsort(by_station),
        begins=np.searchsorted(assignment[by_station], np.arange(len(crews) + 1)),
        crews=crews,
        loads=np.zeros((len(crews), model.needs.shape[1]), np.int64),
        scales=room[0] / room / max(float(model.needs[:, 0].mean()), 1.0),
        random=np.array([0x2545F4914F6CDD1D], np.int64),
    )
    batches = 1 + tries // BATCH
    anneal(model, state, batches, temperature / 3 + 1e-12, 1e-3 ** (1 / batches))
    return model.tasks["at"].copy()
