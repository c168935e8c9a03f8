"""Saves moves and fills empty stations, without raising the cycle time."""

from core.solver.kernels.filter_and_fan.model import FanModel, added_moves, may_go
from core.solver.kernels.jit import inner, kernel
from core.solver.kernels.linked import LinkedAssignment, lay_out, shift

# The tasks that all empty stations together may try in vain, beyond a few each.
_ASKS = 200_000
# Of tasks merged into one, so many have their current stations tried.
_MEMBERS = 8


@kernel
def tidy(model: FanModel, linked: LinkedAssignment, cycle: int, fill: bool) -> None:
    """Send tasks back to their current stations and, with `fill`, give empty stations a task."""
    at, current_stations = linked.at, model.current_stations
    lay_out(linked, model.times)
    # A task may have to wait for its predecessors, or for its successors.
    for turn in range(2 * len(at)):
        task = turn if turn < len(at) else 2 * len(at) - 1 - turn
        first = current_stations.start[task]
        for member in range(first, min(first + _MEMBERS, current_stations.start[task + 1])):
            current = current_stations.items[member]
            if (
                added_moves(current_stations, task, at[task], current) < 0
                and may_go(model, at, task, current)
                and linked.loads[current] + model.times[task] <= cycle
            ):
                shift(linked, model.times, task, current)
    if fill:
        for step in range(-1, 2, 2):
            lay_out(linked, model.times)
            _fill(model, linked, step)


@inner
def _fill(model: FanModel, linked: LinkedAssignment, step: int) -> None:
    """Sweep the line. An empty station takes a task from those still ahead in the sweep; if
    that empties another, its turn is yet to come."""
    size, stations = len(linked.at), len(linked.loads)
    onward = linked.after if step > 0 else linked.before
    station = nearest = 0 if step > 0 else stations - 1
    while 0 <= station < stations:
        if onward[size + station] >= size:
            while 0 <= nearest < stations and (
                (nearest - station) * step <= 0 or onward[size + nearest] >= size
            ):
                nearest += step
            giver, task, asks = nearest, size + nearest, 4 + _ASKS // stations
            while 0 <= giver < stations and asks > 0:
                task = onward[task]
                asks -= 1
                if task >= size:
                    giver += step
                    task = size + giver
                elif added_moves(model.current_stations, task, giver, station) <= 0 and may_go(
                    model, linked.at, task, station
                ):
                    shift(linked, model.times, task, station)
                    break
        station += step
