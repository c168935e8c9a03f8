"""The arrays of a team's search, and what a load may hold.

Tasks are in precedence order, and a set of tasks is a row of bits. People with the same times are
one group.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.solver.kernels.jit import inner
from core.solver.kernels.machine import Ints, lowest_bit
from core.solver.kernels.plain.closure import has

# The time of a task for one who cannot do it.
NEVER = 2**61
# The slots of `Space.state`: the trial's cycle time and value, the work done, the loads ever put
# in the pool, and whether a load must keep more than its first need.
CYCLE, VALUE, WORK, POOLED, HAS_RULES = range(5)
# The columns of `Space.path`, which has a row for each step by which the load has grown.
NEXT, END, ROOM, PRICE = range(4)
# The sets of each such row: the load, all that follows a task of it, all that precedes one, and
# the tasks that it may still take.
LOAD, AFTER, BEFORE, OPEN = range(4)


class LoadRules(NamedTuple):
    """What a load must keep beside its time. A part of a valid load is valid."""

    # A row for each limited sum, and a column for each task.
    amounts: Ints
    sum_limits: Ints
    # The tasks of each kind. Column k has the kinds from `columns[k, 0]` to before `columns[k, 1]`,
    # of which a load may hold `columns[k, 2]`.
    kinds: Ints
    columns: Ints
    # A row for each two tasks that must be apart.
    apart: Ints


class GroupLoads(NamedTuple):
    """Each is a set of tasks for a group, with a number whose meaning the list's owner gives."""

    tasks: Ints
    groups: Ints
    numbers: Ints


class Space(NamedTuple):
    """The line, and one thread's scratch."""

    # By group, need and task.
    times: Ints
    # For each side, a set for each task: all that follows it. Side 1 looks backwards.
    followers: Ints
    # The array of the `SearchState`.
    shared: Ints
    state: Ints
    path: Ints
    sets: Ints
    # The candidates of every row of the path, one list after the other.
    stack: Ints
    # Each task's price for a tick.
    ratios: NDArray[np.float64]


@inner
def total_over(tasks: Ints, values: Ints) -> int:
    total = 0
    for word in range(len(tasks)):
        bits = tasks[word]
        while bits:
            total += values[np.uint64(64 * word + lowest_bit(bits))]
            bits &= bits - 1
    return total


@inner
def length_of(space: Space, group: int, tasks: Ints) -> int:
    """The least cycle time in which the group can do these tasks, of which none is `NEVER`."""
    length = 0
    for need in range(space.times.shape[1]):
        length = max(length, total_over(tasks, space.times[group, need]))
    return length


@inner
def admits(space: Space, rules: LoadRules, group: int, tasks: Ints) -> bool:
    """Whether the tasks are a valid load for the group."""
    space.state[WORK] += 4 + (len(rules.kinds) * len(tasks) + len(rules.apart)) // 4
    for column in range(len(rules.columns)):
        spare = rules.columns[column, 2]
        for kind in range(rules.columns[column, 0], rules.columns[column, 1]):
            common = 0
            for word in range(len(tasks)):
                common |= rules.kinds[kind, word] & tasks[word]
            spare -= common != 0
        if spare < 0:
            return False
    for column in range(len(rules.sum_limits)):
        if total_over(tasks, rules.amounts[column]) > rules.sum_limits[column]:
            return False
    for pair in range(len(rules.apart)):
        if has(tasks, rules.apart[pair, 0]) and has(tasks, rules.apart[pair, 1]):
            return False
    return length_of(space, group, tasks) <= space.state[CYCLE]
