"""Lists the tasks that the next station could hold, and the sums that they can make."""

from typing import NamedTuple

from core.solver.kernels.jit import inner
from core.solver.kernels.machine import Floats, Ints, bit_count, lowest_bit, shift_right
from core.solver.kernels.plain.closure import ClosedGraph, flip, has
from core.solver.kernels.plain.windows import TrialArrays

# The columns of `Candidates.listed`. HEAD is a task's time with that of all it waits for.
TASK, TIME, GAIN, SKIP, JOINS, FORCED, DEPTH, HEAD = range(8)
LISTED_COLUMNS = 8
# The rows of `Candidates.scratch`. Listing and enumeration share the later ones.
_READY, _PLACE, _STACK, _DEPTHS, _HEADS = range(5)
TAKEN, PASSED, SAVED_MOST, SAVED_PASSES = range(2, 6)
SCRATCH_ROWS = 6
_NEAR, _URGENT = range(2)
# What `list_candidates` returns for a state whose urgent tasks cannot all be placed.
DEAD = -1
# In a list longer than this, a head counts only the longest way to its task.
_EXACT_HEADS = 300


class Candidates(NamedTuple):
    """A forest in preorder: each task is a child of the last of its predecessors to be listed. A
    load that leaves a task out goes on at its SKIP, past its subtree."""

    listed: Ints
    # About how many tasks to list, if they are three stations' worth of work. Half go by
    # priority, and half are spread over the other ready tasks, so that there are short ones too.
    enough: int
    # Row p is a bit set: the sums that the tasks from position p on can make, in steps of
    # 2**grain ticks. It may hold too much, since it knows only the forest's links.
    sums: Ints
    grain: int
    # For each position: the most gain a tick that any task from there on brings.
    rates: Floats
    # The tasks that have no station, less those in the load being built.
    left: Ints
    # Rows as long as the line. The first is all zero between calls.
    scratch: Ints
    # Two bit sets that `screen_level` makes for all states of a level.
    screen: Ints


@inner
def screen_level(
    graph: ClosedGraph, trial: TrialArrays, into: Candidates, side: int, station: int, sets: Ints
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
    graph: ClosedGraph, trial: TrialArrays, into: Candidates, side: int, order: Ints
) -> tuple[int, bool]:
    """List the tasks that fit in one station with all they wait for.

    `order` holds the tasks by rising priority, and each task's place in that. Returns the number
    listed, or DEAD, and whether any was left out.
    """
    times, cycle, left, listed = trial.weights[0], trial.capacity[0], into.left, into.listed
    ready, place, stack = into.scratch[_READY], into.scratch[_PLACE], into.scratch[_STACK]
    depths, heads, urgent = into.scratch[_DEPTHS], into.scratch[_HEADS], into.screen[_URGENT]
    start, items = graph.start[1 - side], graph.items[1 - side]
    forced = 0
    for word in range(len(left)):
        forced += bit_count(left[word] & urgent[word])
        bits = left[word] & into.screen[_NEAR, word]
        while bits:
            task = 64 * word + lowest_bit(bits)
            bits &= bits - 1
            if not waits(start, items, left, task):
                flip(ready, order[1, task])
    top = 0
    for word in range(len(left)):
        while ready[word]:
            task = order[0, 64 * word + lowest_bit(ready[word])]
            stack[top], depths[top], heads[top] = task, 0, times[task]
            top += 1
            ready[word] &= ready[word] - 1

    count, work, stride, cut = 0, 0, 0, False
    while top:
        top -= 1
        # The lowest bit of a depth on the stack says whether the task waits for several.
        task, depth, row = stack[top], depths[top], listed[count]
        row[FORCED] = has(urgent, task)
        if not row[FORCED] and work >= 3 * cycle and 2 * count >= into.enough:
            stride = stride or 1 + 2 * top // into.enough
            if (depth > 1 or top % stride) if stride > 1 else count >= into.enough:
                cut = True
                continue
        row[TASK], row[TIME], row[HEAD] = task, times[task], heads[top]
        row[DEPTH], row[JOINS] = depth >> 1, depth & 1
        forced -= row[FORCED]
        work += times[task]
        place[task] = count
        count += 1
        for link in range(graph.start[side, task], graph.start[side, task + 1]):
            other = graph.items[side, link]
            waiting, head = 0, 0
            for back in range(start[other], start[other + 1] if has(left, other) else 0):
                before = items[back]
                if has(left, before):
                    if place[before] >= count or listed[place[before], TASK] != before:
                        waiting = 0
                        break
                    waiting += 1
                    head = max(head, listed[place[before], HEAD])
            if waiting > 1 and count < _EXACT_HEADS:
                head = _work_in(graph.followers[1 - side, other], left, times)
            if waiting and head + times[other] <= cycle:
                stack[top], heads[top] = other, head + times[other]
                depths[top] = (depth | 1) + 1 + (waiting > 1)
                top += 1
    return DEAD if forced else count, cut


@inner
def waits(start: Ints, items: Ints, left: Ints, task: int) -> bool:
    """Whether a direct predecessor of the task is left."""
    link, end = start[task], start[task + 1]
    while link < end and not has(left, items[link]):
        link += 1
    return link < end


@inner
def _work_in(these: Ints, those: Ints, times: Ints) -> int:
    """The time of the tasks that are in both sets."""
    work = 0
    for word in range(len(those)):
        bits = these[word] & those[word]
        while bits:
            work += times[64 * word + lowest_bit(bits)]
            bits &= bits - 1
    return work


@inner
def look_ahead(candidates: Candidates, count: int, gain: Ints) -> tuple[int, int]:
    """Fill the skips, gains, sums and rates. Returns the time and the gain of the forced tasks,
    which are in every load and so count as nothing in the list."""
    listed, sums, grain = candidates.listed, candidates.sums, candidates.grain
    row = sums[count]
    for word in range(len(row)):
        row[word] = 0
    row[0] = 1
    candidates.rates[count] = 0
    forced_time, forced_gain = 0, 0
    for position in range(count - 1, -1, -1):
        entry, skip = listed[position], position + 1
        while skip < count and listed[skip, DEPTH] > entry[DEPTH]:
            skip = listed[skip, SKIP]
        entry[SKIP], entry[GAIN] = skip, gain[entry[TASK]]
        if entry[FORCED]:
            forced_time += entry[TIME]
            forced_gain += entry[GAIN]
            entry[TIME] = entry[GAIN] = 0
        time = entry[TIME]
        rate = entry[GAIN] / max(time, 1)
        candidates.rates[position] = max(candidates.rates[position + 1], rate)
        row, without = sums[position], sums[position + 1 if entry[FORCED] else skip]
        for word in range(len(row)):
            row[word] = without[word]
        # A time between two steps may carry a sum to either.
        for places in range(time >> grain, ((time + (1 << grain) - 1) >> grain) + 1):
            _add_shifted(row, sums[position + 1], places)
    return forced_time, forced_gain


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


@inner
def _add_shifted(target: Ints, source: Ints, places: int) -> None:
    """`target |= source << places`, for two bit sets of one length that are not the same."""
    whole, part = places >> 6, places & 63
    into = target[whole:]
    if len(into):
        into[0] |= source[0] << part
        into, high = into[1:], source[1:]
        for word in range(len(into)):
            into[word] |= high[word] << part | shift_right(shift_right(source[word], 1), 63 - part)
