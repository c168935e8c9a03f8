"""Hoffmann's construction (IV.A): each station in turn gets the fullest load that it can."""

from typing import NamedTuple

from core.solver.kernels.filter_and_fan.model import (
    NOTHING,
    ZERO,
    FanModel,
    StopFlags,
    count_at,
    is_allowed,
    is_stopped,
)
from core.solver.kernels.jit import inner, kernel
from core.solver.kernels.lists import Lists
from core.solver.kernels.machine import Ints

# Steps before the stop flags are first read, so that a short line is built even after a halt.
_GRACE = 1_000_000


class StationRun(NamedTuple):
    """A run of stations to fill, forward if `step` is 1 and backward if it is -1."""

    first: int
    stations: int
    step: int
    # The links, and each task's last possible station, as seen in that direction.
    before: Lists
    after: Lists
    due: Ints
    # Steps after which a station takes the fullest load met so far.
    effort: int


class HoffmannScratch(NamedTuple):
    """Arrays with a slot for each task."""

    # The tasks with no station yet, in the order in which they are tried.
    left: Ints
    # How many of the tasks before each have no station yet.
    waiting: Ints
    # The tasks that may join the station. Those that a choice frees are appended.
    ready: Ints
    # For each choice: its place in `ready`, and the length that `ready` had.
    places: Ints
    lengths: Ints
    fullest: Ints


@kernel
def build(
    model: FanModel,
    run: StationRun,
    scratch: HoffmannScratch,
    order: Ints,
    at: Ints,
    cycle: int,
    stop: StopFlags,
) -> int:
    """Write the stations of the tasks in `order` to `at`, and return their largest load.

    Other tasks must be outside the run. NOTHING means that the stations did not suffice.
    """
    left, count, work = scratch.left, len(order), 0
    for place in range(count):
        left[place] = order[place]
        at[order[place]] = NOTHING
        work += model.times[order[place]]
    for place in range(count):
        scratch.waiting[left[place]] = count_at(run.before, at, left[place], NOTHING)
    largest, steps = 0, 0
    for done in range(run.stations):
        station, to_come = run.first + done * run.step, run.stations - done
        steps += count + run.effort
        if (work + to_come - 1) // to_come > cycle or (steps > _GRACE and is_stopped(stop)):
            return NOTHING
        load = 0
        for place in range(count):
            task = left[place]
            if at[task] == NOTHING and (to_come == 1 or run.due[task] == station):
                if not is_allowed(model, task, station) or count_at(model.apart, at, task, station):
                    return NOTHING
                _place(run.after, scratch.waiting, at, task, station)
                load += model.times[task]
        if load > cycle:
            return NOTHING
        kept = ready = ZERO
        for place in range(count):
            task = left[place]
            if at[task] == NOTHING:
                left[kept] = task
                kept += 1
                if scratch.waiting[task] == 0 and is_allowed(model, task, station):
                    scratch.ready[ready] = task
                    ready += 1
        count = kept
        for place in range(_fullest(model, run, scratch, at, station, ready, cycle - load)):
            _place(run.after, scratch.waiting, at, scratch.fullest[place], station)
            load += model.times[scratch.fullest[place]]
        largest = max(largest, load)
        work -= load
        if count == 0:
            break
    return largest


@inner
def _place(after: Lists, waiting: Ints, at: Ints, task: int, station: int) -> None:
    at[task] = station
    for link in range(after.start[task], after.start[task + 1]):
        waiting[after.items[link]] -= 1


@inner
def _fullest(
    model: FanModel,
    run: StationRun,
    scratch: HoffmannScratch,
    at: Ints,
    station: int,
    length: int,
    room: int,
) -> int:
    """Meet each load once, put the first of the fullest in `scratch.fullest`, and count it."""
    ready, waiting = scratch.ready, scratch.waiting
    start, items = run.after
    depth, place, steps = 0, 0, 0
    least_room, chosen = room + 1, 0
    while True:
        while place < length:
            task = ready[place]
            steps += 1
            if model.times[task] <= room and count_at(model.apart, at, task, station) == 0:
                scratch.places[depth], scratch.lengths[depth] = place, length
                depth += 1
                room -= model.times[task]
                at[task] = station
                steps += start[task + 1] - start[task]
                steps += model.apart.start[task + 1] - model.apart.start[task]
                for link in range(start[task], start[task + 1]):
                    freed = items[link]
                    waiting[freed] -= 1
                    is_free = waiting[freed] == 0 and at[freed] == NOTHING
                    if is_free and is_allowed(model, freed, station):
                        ready[length] = freed
                        length += 1
            place += 1
        if room < least_room:
            least_room, chosen = room, depth
            steps += depth
            for choice in range(depth):
                scratch.fullest[choice] = ready[scratch.places[choice]]
        if depth == 0:
            return chosen
        depth -= 1
        place, length = scratch.places[depth], scratch.lengths[depth]
        task = ready[place]
        room += model.times[task]
        at[task] = NOTHING
        for link in range(start[task], start[task + 1]):
            waiting[items[link]] += 1
        place = length if least_room == 0 or steps > run.effort else place + 1
