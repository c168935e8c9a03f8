"""The arrays of the Ryan–Foster branch and bound."""

from typing import NamedTuple

from core.solver.kernels.jit import inner
from core.solver.kernels.machine import Floats, Ints, lowest_bit
from core.solver.kernels.plain.simplex import Picks

# The slots of `BranchTree.state`. A top node that is FRESH has not been solved yet.
DEPTH, FRESH, WORK = range(3)
# The columns of `BranchTree.nodes`: its number of loads, its number of groups, and the two tasks
# that it branches on. ONE is CLOSED where no second branch is left to search.
SIZE, GROUPS, ONE, OTHER = range(4)
CLOSED = -1
DUAL_SCALE = 1 << 24


class BranchTree(NamedTuple):
    """The path of a depth-first search. Most arrays have a plane for each node on it."""

    stations: int
    state: Ints
    nodes: Ints
    # The loads that a node allows. The last plane has those of the top node that waste least.
    picks: Picks
    tableaus: Floats
    bases: Ints
    # For each side, a bit set a task: its group, and all that follows that.
    reach: Ints
    # For each branch and pair of tasks: by how much it has raised the bound; below 0 if untried.
    pseudo_costs: Floats
    # Scratch: a row for each pair to branch on, a weight a task, a mark a load, and a histogram.
    pairs: Floats
    weights: Ints
    marks: Ints
    grades: Ints


@inner
def first_of_group(reach: Ints, task: int) -> int:
    word = 0
    while not reach[0, task, word] & reach[1, task, word]:
        word += 1
    return 64 * word + lowest_bit(reach[0, task, word] & reach[1, task, word])
