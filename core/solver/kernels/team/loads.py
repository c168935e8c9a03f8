"""Searches the loads of one group, by branch and bound over the tasks' prices.

The task with the best price for its time is taken or left out first. Taking one also takes all
that lies between it and the load, so every load is convex. For a station at an end of the line,
that is all that lies between the task and that end.
"""

import numpy as np

from core.solver.kernels.jit import inner, kernel
from core.solver.kernels.machine import Ints, lowest_bit
from core.solver.kernels.plain.closure import flip, has
from core.solver.kernels.stopping import is_obsolete
from core.solver.kernels.team.model import (
    AFTER,
    BEFORE,
    CYCLE,
    END,
    HAS_RULES,
    LOAD,
    NEVER,
    NEXT,
    OPEN,
    PRICE,
    ROOM,
    VALUE,
    WORK,
    GroupLoads,
    LoadRules,
    Space,
    admits,
)

# As a side: a station anywhere in the line.
ANYWHERE = -1
# The price of a usual load. The search for the dearest may fall short of it by the tolerance.
UNIT = 1 << 20
_TOLERANCE = UNIT >> 11
# So many of the dearest loads are kept of one search.
DEAREST_KEPT = 3
_WORK_BETWEEN_PEEKS = 50_000


@kernel
def search_loads(
    space: Space,
    rules: LoadRules,
    group: int,
    left: Ints,
    prices: Ints,
    side: int,
    floor: int,
    work: int,
    into: GroupLoads,
) -> tuple[int, int]:
    """List the loads of the tasks `left` whose price is above `floor`, with that as their number.

    ANYWHERE, each load raises the floor, and the last ones found stay in `into`. At a side, only
    loads to which no ready task can be added count, and the floor rises whenever `into` is full.
    Returns how many were found, and a price that no load exceeds which is not among them. That is
    the floor, unless the work ran out.
    """
    path, sets, stack, state = space.path, space.sets, space.stack, space.state
    times = space.times[group, 0]
    _begin(space, rules, group, left, prices, side)
    depth, found, ceiling, until = 0, 0, floor, state[WORK] + work
    tolerance, next_peek = _TOLERANCE if side == ANYWHERE else 0, 0
    while depth >= 0:
        here = path[depth]
        if here[NEXT] == here[END]:
            depth -= 1
            continue
        if state[WORK] > next_peek:
            next_peek = state[WORK] + _WORK_BETWEEN_PEEKS
            until = 0 if is_obsolete(space.shared, state[VALUE]) else until
        most = here[PRICE] + _most_to_gain(space, times, prices, here)
        is_spent = state[WORK] > until or 2 * here[END] - here[NEXT] > len(stack)
        if most <= floor + tolerance or is_spent:
            ceiling, depth = max(ceiling, most), depth - 1
            continue
        task = stack[here[NEXT]]
        is_last = side != ANYWHERE and _all_fit(space, rules, group, depth)
        is_taken = _take(space, times, prices, depth, task)
        flip(sets[depth, OPEN], task)
        here[NEXT] += 1
        if not is_taken:
            continue
        path[depth + 1, NEXT] = here[END]
        depth += 1
        _list_candidates(space, rules, group, depth, here[NEXT], here[END])
        if is_last:
            here[NEXT] = here[END]
        if path[depth, PRICE] <= floor:
            continue
        if side == ANYWHERE:
            floor = path[depth, PRICE]
            put(into, found % DEAREST_KEPT, sets[depth, LOAD], group, floor)
            found += 1
        elif _is_maximal(space, rules, group, left, side, depth):
            put(into, found, sets[depth, LOAD], group, path[depth, PRICE])
            found += 1
            if found == len(into.groups):
                found, floor = _drop_cheaper(into)
    return found, max(ceiling, floor)


@inner
def put(into: GroupLoads, slot: int, tasks: Ints, group: int, number: int) -> None:
    for word in range(len(tasks)):
        into.tasks[slot, word] = tasks[word]
    into.groups[slot], into.numbers[slot] = group, number


@inner
def _begin(space: Space, rules: LoadRules, group: int, left: Ints, prices: Ints, side: int) -> None:
    """The empty load, and its candidates by falling ratio."""
    root, stack, ratios = space.sets[0], space.stack, space.ratios
    times, cycle, count = space.times[group, 0], space.state[CYCLE], 0
    for word in range(len(left)):
        bits = root[OPEN, word] = left[word]
        root[LOAD, word] = 0
        root[AFTER, word], root[BEFORE, word] = bits * (side == 0), bits * (side == 1)
        while bits:
            task = 64 * word + lowest_bit(bits)
            bits &= bits - 1
            if times[task] > cycle:
                flip(root[OPEN], task)
            elif prices[task] > 0 or side != ANYWHERE:
                stack[count], ratios[task] = task, prices[task] / max(times[task], 1e-12)
                count += 1
    here = space.path[0]
    here[NEXT], here[ROOM], here[PRICE] = 0, cycle, 0
    _list_candidates(space, rules, group, 0, 0, count)
    count, gap = here[END], 1
    while 9 * gap < count:
        gap = 3 * gap + 1
    # Shell's sort.
    while gap:
        for index in range(gap, count):
            task, place = stack[index], index
            while place >= gap and ratios[stack[place - gap]] < ratios[task]:
                stack[place] = stack[place - gap]
                place -= gap
            stack[place] = task
        space.state[WORK] += count
        gap //= 3
    space.state[WORK] += len(times) // 4


@inner
def _most_to_gain(space: Space, times: Ints, prices: Ints, here: Ints) -> int:
    """The knapsack of the candidates, of which one may be taken in part (Dantzig, 1957)."""
    room, gain = here[ROOM], 0
    for index in range(here[NEXT], here[END]):
        task = np.uint64(space.stack[np.uint64(index)])
        if prices[task] <= 0:
            break
        if times[task] > room:
            # The margin is far above what floating point loses, here and in the sorting.
            return gain + int(room * space.ratios[task] + 0.01)
        room, gain = room - times[task], gain + prices[task]
    return gain


@inner
def _take(space: Space, times: Ints, prices: Ints, depth: int, task: int) -> bool:
    """Make the next row of the path, unless the task would bring in one that is left out."""
    old, new = space.sets[depth], space.sets[depth + 1]
    room, price = space.path[depth, ROOM], space.path[depth, PRICE]
    space.state[WORK] += 4 + old.shape[1]
    for word in range(old.shape[1]):
        after = new[AFTER, word] = old[AFTER, word] | space.followers[0, task, word]
        before = new[BEFORE, word] = old[BEFORE, word] | space.followers[1, task, word]
        added = after & before & ~old[LOAD, word] | (word == task >> 6) << (task & 63)
        if added & ~old[OPEN, word]:
            return False
        new[LOAD, word], new[OPEN, word] = old[LOAD, word] | added, old[OPEN, word] & ~added
        while added:
            other = 64 * word + lowest_bit(added)
            room, price, added = room - times[other], price + prices[other], added & (added - 1)
    space.path[depth + 1, ROOM], space.path[depth + 1, PRICE] = room, price
    return True


@inner
def _list_candidates(
    space: Space, rules: LoadRules, group: int, depth: int, first: int, end: int
) -> None:
    """Those of `stack[first:end]` that fit the load, with all that they would bring in."""
    here, sets, stack = space.path[depth], space.sets[depth], space.stack
    times, followers, trial = space.times[group, 0], space.followers, space.sets[-1, LOAD]
    room, count, words = here[ROOM], here[NEXT], np.uint64(sets.shape[1])
    space.state[WORK] += (end - first) * (1 + sets.shape[1] // 4)
    for index in range(first, end):
        task = stack[np.uint64(index)]
        row = np.uint64(task)
        time = times[row]
        if time > room or not has(sets[OPEN], task):
            continue
        for word in range(words):
            added = followers[0, row, word] & sets[BEFORE, word]
            added = (added | followers[1, row, word] & sets[AFTER, word]) & ~sets[LOAD, word]
            trial[word] = sets[LOAD, word] | added
            time = NEVER if added & ~sets[OPEN, word] else time
            while added and time <= room:
                time += times[np.uint64(64 * np.int64(word) + lowest_bit(added))]
                added &= added - 1
            if time > room:
                break
        if time <= room and space.state[HAS_RULES]:
            flip(trial, task)
            time = time if admits(space, rules, group, trial) else NEVER
        stack[np.uint64(count)] = task
        count += time <= room
    here[END] = count


@inner
def _all_fit(space: Space, rules: LoadRules, group: int, depth: int) -> bool:
    """Whether the load can take all its candidates, so that leaving the first out is no use."""
    here, trial = space.path[depth], space.sets[-1, LOAD]
    room = here[ROOM]
    for word in range(len(trial)):
        trial[word] = space.sets[depth, LOAD, word]
    for index in range(here[NEXT], here[END]):
        room -= space.times[group, 0, space.stack[index]]
        flip(trial, space.stack[index])
        if room < 0:
            return False
    return not space.state[HAS_RULES] or admits(space, rules, group, trial)


@inner
def _is_maximal(
    space: Space, rules: LoadRules, group: int, left: Ints, side: int, depth: int
) -> bool:
    here, load, trial = space.path[depth], space.sets[depth, LOAD], space.sets[-1, LOAD]
    if here[END] > here[NEXT]:
        return False
    space.state[WORK] += space.path[0, END] // 2
    for index in range(space.path[0, END]):
        task = space.stack[index]
        if space.times[group, 0, task] > here[ROOM] or has(load, task):
            continue
        waits = 0
        for word in range(len(load)):
            waits |= space.followers[1 - side, task, word] & left[word] & ~load[word]
            trial[word] = load[word]
        flip(trial, task)
        if not waits and (not space.state[HAS_RULES] or admits(space, rules, group, trial)):
            return False
    return True


@inner
def _drop_cheaper(loads: GroupLoads) -> tuple[int, int]:
    """Keep the dearer loads of a full list, and one at least. Returns their count and a floor."""
    count, total, kept = len(loads.groups), 0, 0
    for slot in range(count):
        total += loads.numbers[slot]
    floor = total // count
    for slot in range(count):
        if loads.numbers[slot] > floor:
            put(loads, kept, loads.tasks[slot], loads.groups[slot], loads.numbers[slot])
            kept += 1
    return kept or count // 2, floor
