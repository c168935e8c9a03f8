"""The arrays for the kernels that shift and swap tasks."""

import numpy as np

from core.solver.instance import Instance, Ints
from core.solver.kernels.floor import Floor, Rules


def floor_of(assignment: Ints, stations: int) -> Floor:
    """A floor with its own copy of the assignment."""
    by_station, by_task = (
        np.zeros((3, stations), np.int64),
        np.zeros((2, len(assignment)), np.int64),
    )
    return Floor(assignment.copy(), *by_station, *by_task)


def rules_of(instance: Instance, stations: int) -> Rules:
    rows = {allowed: row for row, allowed in enumerate(set(instance.allowed))}
    table = np.zeros((len(rows), stations), np.bool_)
    for allowed, row in rows.items():
        table[row, slice(None) if allowed is None else [k for k in allowed if k < stations]] = True
    return Rules(
        instance.times,
        instance.predecessors,
        instance.successors,
        instance.apart,
        instance.homes,
        np.array([rows[allowed] for allowed in instance.allowed], np.int64),
        table,
    )
