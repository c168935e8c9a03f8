"""Runs units through the stations. `times` has a row for each station, and a column a unit."""

from typing import NamedTuple

from core.solver.kernels.jit import kernel
from core.solver.kernels.machine import Floats, Ints

BUSY, BLOCKED, STARVED = 0, 1, 2


class Queues(NamedTuple):
    """The state of a line with buffers. Each station has a range of workers, and one of exits."""

    first_worker: Ints
    # For each worker: when the unit in hand is done, and its column in `times`.
    done: Floats
    unit: Ints
    # For each station: the worker whose unit left last, and when.
    free_worker: Ints
    free_since: Floats
    # When a station's last units left it: one more than there are places before it, in a ring.
    first_exit: Ints
    exits: Floats
    oldest_exit: Ints
    # For each station: the time spent busy, blocked and starved.
    spent: Floats


@kernel
def run_buffered(queues: Queues, times: Floats, finished: Floats) -> None:
    """Launch a unit for each slot of `finished`, which gets the times at which units leave.

    This is the recursion for blocking after service, so no list of events is needed. At each step
    a station's free worker takes the next unit, and whichever unit is done first leaves. So in a
    crew a quick unit overtakes a slow one.
    """
    stations = len(queues.free_since)
    for launched in range(len(finished)):
        unit, arrival = launched, 0.0
        for station in range(stations):
            work, start = times[station, unit], max(arrival, queues.free_since[station])
            done = start + work
            first, end = queues.first_worker[station], queues.first_worker[station + 1]
            if end - first > 1:
                worker = queues.free_worker[station]
                queues.done[worker], queues.unit[worker] = done, unit
                for other in range(first, end):
                    if queues.done[other] < queues.done[worker]:
                        worker = other
                queues.free_worker[station] = worker
                done, unit = queues.done[worker], queues.unit[worker]
            arrival = done
            if station + 1 < stations:
                arrival = max(done, queues.exits[queues.oldest_exit[station + 1]])
            queues.spent[station, BUSY] += work
            queues.spent[station, BLOCKED] += arrival - done
            queues.spent[station, STARVED] += start - queues.free_since[station]
            slot = queues.oldest_exit[station]
            queues.free_since[station] = queues.exits[slot] = arrival
            is_last = slot + 1 == queues.first_exit[station + 1]
            queues.oldest_exit[station] = queues.first_exit[station] if is_last else slot + 1
        finished[launched] = arrival


@kernel
def run_paced(times: Floats, workers: Ints, cycle: float, slack: float, lags: Floats) -> None:
    """Replace each time by how long after the worker's cycles the unit would be done.

    `lags` has a row for each station, with the worker who is next in front. It is carried on.
    """
    for station in range(len(workers)):
        crew, own = workers[station], lags[station]
        for unit in range(times.shape[1]):
            late = own[0] + times[station, unit] - crew * cycle
            times[station, unit] = late
            for worker in range(1, crew):
                own[worker - 1] = own[worker]
            own[crew - 1] = min(max(late, 0.0), slack)
