"""Lists convex loads: one that holds two tasks holds all that lies between them.

Every station of a balance is one, whatever the other stations hold.
"""

from typing import Any, NamedTuple

import numpy as np

from core.solver.kernels.jit import inner, kernel
from core.solver.kernels.machine import Ints, lowest_bit
from core.solver.kernels.plain.closure import has
from core.solver.kernels.stopping import is_obsolete

# The slots of `Loads.state`. HEAVIEST is at least the weight of every load that was met.
COUNT, HEAVIEST, STEPS = range(3)
# The columns of `LoadSpace.path`, which has a row for each task of the load being built.
_NEXT, _ROOM, _WEIGHT, _FIRST, _LAST = range(5)
PATH_COLUMNS = 5
# A code holds the first five tasks of a load, in so many bits each. It is negative if there are
# more; where there are fewer, the number of tasks in the line fills the place.
_BITS = 12
MOST_TASKS = (1 << _BITS) - 1


class LoadSpace(NamedTuple):
    """The tasks, in precedence order, that loads are made of."""

    times: Ints
    cycle: int
    # For each side, a bit set a task: all that follows it.
    followers: Ints
    # The first and the last station of each task.
    windows: Ints
    # Row j: the most weight that the tasks from j on bring in each room of 2**grain ticks.
    table: Ints
    grain: int
    path: Ints
    # For each row of the path: what follows the load, and what follows a follower left out.
    marks: Ints
    # The incumbent's array, and the value on trial.
    shared: Ints
    value: int


class Loads(NamedTuple):
    """Load k holds `tasks[start[k] : start[k + 1]]`."""

    state: Ints
    start: Ints
    tasks: Ints
    codes: Ints


@inner
def total_of(loads: Loads, load: int, values: Any) -> Any:
    """The sum over a load's tasks. `values` has a 0 after the last task's."""
    code = loads.codes[np.uint64(load)]
    total = values[code & MOST_TASKS] + values[code >> _BITS & MOST_TASKS]
    total += values[code >> 2 * _BITS & MOST_TASKS] + values[code >> 3 * _BITS & MOST_TASKS]
    total += values[code >> 4 * _BITS & MOST_TASKS]
    if code < 0:
        for index in range(loads.start[load] + 5, loads.start[load + 1]):
            total += values[loads.tasks[index]]
    return total


@kernel
def list_loads(
    space: LoadSpace, weights: Ints, least: int, most_idle: int, best: bool, steps: int, into: Loads
) -> bool:
    """Add the loads that weigh `least` or more; with `best`, only the heaviest that each task is
    the first of. False if the room, or the `steps` that each task gets, did not suffice."""
    _fill_table(space, weights)
    whole = True
    for task in range(len(weights)):
        if is_obsolete(space.shared, space.value) or (not whole and not best):
            return False
        whole &= _list_from(space, weights, task, least, most_idle, best, steps, into)
    return whole


@inner
def _fill_table(space: LoadSpace, weights: Ints) -> None:
    """The last row stays 0. Times are rounded down, so no entry is too low."""
    for task in range(len(weights) - 1, -1, -1):
        row, without, weight = space.table[task], space.table[task + 1], weights[task]
        for room in range(len(row)):
            row[room] = without[room]
        into = row[space.times[task] >> space.grain :]
        for room in range(len(into)):
            into[room] = max(into[room], without[room] + weight)


@inner
def _list_from(
    space: LoadSpace,
    weights: Ints,
    root: int,
    least: int,
    most_idle: int,
    best: bool,
    steps: int,
    into: Loads,
) -> bool:
    path, marks, table, state = space.path, space.marks, space.table, into.state
    size, words, slot = len(weights), marks.shape[2], state[COUNT]
    path[0, _NEXT], path[0, _ROOM], path[0, _WEIGHT] = root, space.cycle, 0
    path[0, _FIRST], path[0, _LAST] = space.windows[0, root], space.windows[1, root]
    depth, until = 0, state[STEPS] + steps
    while state[STEPS] < until:
        state[STEPS] += 1
        here, blocked = path[depth], marks[depth, 1]
        task = here[_NEXT]
        while task < size and has(blocked, task):
            free = ~blocked[task >> 6] >> (task & 63)
            task = task + lowest_bit(free) if free else (task | 63) + 1
        if not depth and task != root:
            return True
        if task >= size or here[_WEIGHT] + table[task, here[_ROOM] >> space.grain] < least:
            if not depth:
                return True
            depth -= 1
            continue
        here[_NEXT] = task + 1
        room, weight = here[_ROOM] - space.times[task], here[_WEIGHT] + weights[task]
        first = max(here[_FIRST], space.windows[0, task])
        last = min(here[_LAST], space.windows[1, task])
        after, reached = space.followers[0, task], marks[depth, 0]
        if room >= 0 and first <= last and weight + table[task + 1, room >> space.grain] >= least:
            for word in range(words):
                marks[depth + 1, 0, word] = reached[word] | after[word]
                marks[depth + 1, 1, word] = blocked[word]
            depth += 1
            state[STEPS] += words
            here = path[depth]
            here[_NEXT], here[_ROOM], here[_WEIGHT] = task + 1, room, weight
            here[_FIRST], here[_LAST] = first, last
            if weight >= least and room <= most_idle:
                begin = into.start[slot]
                if slot + 1 == len(into.start) or begin + depth > len(into.tasks):
                    return False
                for index in range(depth):
                    into.tasks[begin + index] = path[index, _NEXT] - 1
                into.codes[slot] = -(depth > 5) << 5 * _BITS
                for index in range(5):
                    member = into.tasks[begin + index] if index < depth else size
                    into.codes[slot] |= member << index * _BITS
                into.start[slot + 1], state[COUNT] = begin + depth, slot + 1
                state[HEAVIEST] = max(state[HEAVIEST], weight)
                least, slot = (weight + 1, slot) if best else (least, slot + 1)
        if has(reached, task):
            for word in range(words):
                blocked[word] |= after[word]
    return False
