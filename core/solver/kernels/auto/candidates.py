"""The tasks that the next station could hold, and the sums that they can make."""

from typing import NamedTuple

from core.solver.kernels.auto.closure import Graph, flip, has
from core.solver.kernels.auto.windows import Trial, add_shifted
from core.solver.kernels.jit import inner
from core.solver.kernels.machine import Ints, bit_count, lowest_bit, shift_right

# The columns of `Candidates.listed`.
TASK, TIME, SKIP, JOINS, FORCED, DEPTH = range(6)
LISTED_COLUMNS = 6
# What `list_candidates` returns for a state whose urgent tasks cannot all be placed.
DEAD = -1
_NEAR, _URGENT = range(2)


class Candidates(NamedTuple):
    """A forest in preorder: each task hangs under the last of its predecessors to be listed.
    Whoever leaves a task out goes on at its SKIP, past all that hangs under it."""

    listed: Ints
    # Row p is a bit set: the sums that the tasks from position p on can make, in steps of
    # 2**grain ticks. It may hold too much, since it knows only the forest's links.
    sums: Ints
    grain: int
    # The tasks that have no station, less those in the load being built.
    left: Ints
    # Six rows of scratch, each as long as the line. Row 0 is all zero between calls.
    scratch: Ints
    # Two bit sets that `screen_level` makes for all states of a level.
    screen: Ints


@inner
def screen_level(
    graph: Graph, trial: Trial, into: Candidates, side: int, station: int, sets: Ints
) -> None:
    """Find the tasks that are ready in any of these states, and those that can wait no longer."""
    near, urgent, in_all = into.screen[_NEAR], into.screen[_URGENT], into.left
    for word in range(len(in_all)):
        near[word], urgent[word], in_all[word] = 0, 0, -1
    for row in range(len(sets)):
        for word in range(len(in_all)):
            near[word] |= sets[row, word]
            in_all[word] &= sets[row, word]
    for word in range(len(in_all)):
        bits = near[word]
        while bits:
            task = 64 * word + lowest_bit(bits)
            bits &= bits - 1
            if trial.latest[side, task] <= station:
                flip(urgent, task)
            if waits(graph.start[1 - side], graph.items[1 - side], in_all, task):
                flip(near, task)


@inner
def list_candidates(
    graph: Graph, trial: Trial, into: Candidates, side: int, station: int, order: Ints
) -> int:
    """List the tasks that fit in one station with all they wait for, and return their number.

    `order` holds the tasks by priority, and each task's place in that. If `listed` comes out
    full, there may be more.
    """
    times, latest, left, listed = trial.weights[0], trial.latest[side], into.left, into.listed
    ready, stack, depths, place = into.scratch[0], into.scratch[1], into.scratch[2], into.scratch[3]
    start, items = graph.start[1 - side], graph.items[1 - side]
    forced = 0
    for word in range(len(left)):
        forced += bit_count(left[word] & into.screen[_URGENT, word])
        bits = left[word] & into.screen[_NEAR, word]
        while bits:
            task = 64 * word + lowest_bit(bits)
            bits &= bits - 1
            if not waits(start, items, left, task):
                flip(ready, order[1, task])
    top = 0
    for word in range(len(left)):
        while ready[word]:
            stack[top], depths[top] = order[0, 64 * word + lowest_bit(ready[word])], 0
            top += 1
            ready[word] &= ready[word] - 1

    count = 0
    while top and count < len(listed):
        top -= 1
        task, depth = stack[top], depths[top]
        row = listed[count]
        row[TASK], row[TIME], row[DEPTH] = task, times[task], depth >> 1
        row[JOINS], row[FORCED] = depth & 1, latest[task] <= station
        forced -= row[FORCED]
        place[task] = count
        count += 1
        for link in range(graph.start[side, task], graph.start[side, task + 1]):
            other = graph.items[side, link]
            if not has(left, other):
                continue
            waiting = 0
            for back in range(start[other], start[other + 1]):
                before = items[back]
                if has(left, before):
                    if place[before] >= count or listed[place[before], TASK] != before:
                        waiting = 0
                        break
                    waiting += 1
            if waiting and _fits(trial, graph.followers[1 - side, other], left, other):
                stack[top], depths[top] = other, (depth | 1) + 1 + (waiting > 1)
                top += 1
    for position in range(count - 1, -1, -1):
        skip = position + 1
        while skip < count and listed[skip, DEPTH] > listed[position, DEPTH]:
            skip = listed[skip, SKIP]
        listed[position, SKIP] = skip
    return DEAD if forced and count < len(listed) else count


@inner
def waits(start: Ints, items: Ints, left: Ints, task: int) -> bool:
    """Whether a direct predecessor of the task is left."""
    link, end = start[task], start[task + 1]
    while link < end and not has(left, items[link]):
        link += 1
    return link < end


@inner
def _fits(trial: Trial, leaders: Ints, left: Ints, task: int) -> bool:
    room = trial.capacity[0] - trial.weights[0, task]
    for word in range(len(left)):
        bits = leaders[word] & left[word]
        while bits:
            room -= trial.weights[0, 64 * word + lowest_bit(bits)]
            bits &= bits - 1
    return room >= 0


@inner
def fill_sums(candidates: Candidates, count: int) -> None:
    listed, sums, grain = candidates.listed, candidates.sums, candidates.grain
    row = sums[count]
    for word in range(len(row)):
        row[word] = 0
    row[0] = 1
    for position in range(count - 1, -1, -1):
        row, without = sums[position], sums[listed[position, SKIP]]
        for word in range(len(row)):
            row[word] = without[word]
        time = listed[position, TIME]
        # A time between two steps may carry a sum to either.
        for places in range(time >> grain, ((time + (1 << grain) - 1) >> grain) + 1):
            add_shifted(row, sums[position + 1], places)


@inner
def can_add(candidates: Candidates, position: int, least: int, most: int) -> bool:
    """Whether the tasks from `position` on may add up to between `least` and `most` >= 0."""
    if least <= 0:
        return True
    row = candidates.sums[position]
    first, last = least >> candidates.grain, most >> candidates.grain
    word = first >> 6
    bits = shift_right(row[word], first & 63)
    while not bits and word < last >> 6:
        word += 1
        first, bits = 64 * word, row[word]
    return bits != 0 and first + lowest_bit(bits) <= last
