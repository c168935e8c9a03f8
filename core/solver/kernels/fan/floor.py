"""An assignment that is cheap to change: each station's load, and its tasks in a ring."""

from typing import NamedTuple

from core.solver.kernels.jit import inner
from core.solver.kernels.machine import Ints


class Floor(NamedTuple):
    # Each task's station.
    at: Ints
    loads: Ints
    # The rings. With n tasks, that of station s begins and ends at n + s.
    after: Ints
    before: Ints


@inner
def _join(floor: Floor, times: Ints, task: int, station: int) -> None:
    ring = len(floor.at) + station
    last = floor.before[ring]
    floor.before[task], floor.after[task] = last, ring
    floor.after[last] = floor.before[ring] = task
    floor.loads[station] += times[task]
    floor.at[task] = station


@inner
def lay_out(floor: Floor, times: Ints) -> None:
    """Make loads and rings from `floor.at`. Each ring is then in precedence order."""
    for station in range(len(floor.loads)):
        ring = len(floor.at) + station
        floor.after[ring] = floor.before[ring] = ring
        floor.loads[station] = 0
    for task in range(len(floor.at)):
        _join(floor, times, task, floor.at[task])


@inner
def shift(floor: Floor, times: Ints, task: int, station: int) -> None:
    floor.after[floor.before[task]] = floor.after[task]
    floor.before[floor.after[task]] = floor.before[task]
    floor.loads[floor.at[task]] -= times[task]
    _join(floor, times, task, station)
