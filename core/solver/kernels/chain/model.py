"""Tasks in one order, cut into a stretch of pieces for each person.

A position counts the pieces that are done: the j-th task of the order holds those from j * bundle
on. People with the same times are one group.
"""

from typing import NamedTuple

from core.solver.kernels.jit import inner, kernel
from core.solver.kernels.machine import Ints

# The time of a piece for those who cannot do it. It is above every capacity.
UNABLE = 1 << 61


class ChainModel(NamedTuple):
    order: Ints
    # The ticks of one piece: a row for each group, and a column for each task.
    times: Ints
    # The most who may share each task, or 0 for any number.
    most_sharers: Ints
    # The people in each group.
    counts: Ints
    bundle: int
    # So many people are to do all the pieces, each within so many ticks.
    people: int
    capacity: int
    # The incumbent's array, and the value that a balance would reach or a refutation rule out.
    shared: Ints
    value: int


@inner
def reach(model: ChainModel, group: int, start: int, room: int) -> int:
    """The furthest position that one of the group gets to in so many ticks."""
    j = start // model.bundle
    left = (j + 1) * model.bundle - start
    while j < len(model.order):
        time = model.times[group, model.order[j]]
        if time > room or time * left > room:
            may_share = model.most_sharers[model.order[j]] != 1
            return (j + 1) * model.bundle - left + room // time * may_share
        room -= time * left
        j, left = j + 1, model.bundle
    return j * model.bundle


@inner
def sharers_at(model: ChainModel, start: int, sharers: int, end: int) -> int:
    """How many have worked on the task that a stretch leaves unfinished, if that is limited, or -1
    if nobody may finish it. `sharers` is the same count at the stretch's start."""
    j = end // model.bundle
    if end == j * model.bundle or model.most_sharers[model.order[j]] == 0:
        return 0
    sharers = 1 + sharers * (start > j * model.bundle)
    return sharers if sharers < model.most_sharers[model.order[j]] else -1


@kernel
def highest_load(model: ChainModel, groups: Ints, ends: Ints) -> int:
    highest, start = 0, 0
    for k in range(len(ends)):
        load = 0
        while start < ends[k]:
            j = start // model.bundle
            end = min((j + 1) * model.bundle, ends[k])
            load += model.times[groups[k], model.order[j]] * (end - start)
            start = end
        highest = max(highest, load)
    return highest


@kernel
def tighten(model: ChainModel, groups: Ints, ends: Ints, trial: Ints) -> None:
    """Move the ends back as far as the same people, in the same order, can then finish with a
    lower capacity."""
    low, high = 0, model.capacity
    while low < high:
        room, start, sharers = (low + high) // 2, 0, 0
        for k in range(len(ends)):
            trial[k] = min(reach(model, groups[k], start, room), ends[k])
            sharers = sharers_at(model, start, sharers, trial[k])
            if (trial[k] == start) | (sharers < 0):
                start = -1
                break
            start = trial[k]
        if start == ends[-1]:
            high = room
            for k in range(len(ends)):
                ends[k] = trial[k]
        else:
            low = room + 1
