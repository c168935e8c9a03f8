"""The states of one level of the search: sets of tasks that still have no station."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.solver.kernels.jit import inner
from core.solver.kernels.machine import Ints, lowest_bit
from core.solver.kernels.plain.windows import DUAL_FUNCTIONS
from core.solver.kernels.selection import ranked

# A state is a row: a hash, a rank (higher is better), a link, the weight of each kind that may
# still be wasted, and the bit set. The link is the parent's row while the level is being built,
# and then the state's own place in the trail.
KEY, SCORE, LINK, SLACK = 0, 1, 2, 3
SET = SLACK + DUAL_FUNCTIONS

# The slots of `Layers.state`.
LEVEL, PARENTS, CURSOR, CHILDREN, TABLE_SIZE, TRAIL_END, CUTOFF, CUT_LEVEL, WORK = range(9)
PARENTS_TABLE_SIZE = 9
STATE_SLOTS = 10
NO_CUTOFF = -(2**62)
NEVER_CUT = 2**62


class Layers(NamedTuple):
    state: Ints
    # Two planes of rows: level k is in plane k & 1.
    rows: Ints
    # For each plane, open addressing over its rows; -1 is free.
    table: NDArray[np.int32]
    # For each state kept: its parent's place here, its number of tasks, and those tasks.
    trail: NDArray[np.int32]
    scores: Ints
    # The most time that any state of each level still has to waste.
    most_slack: Ints


@inner
def mark_cut(state: Ints) -> None:
    """The level being built lacks states, so it proves nothing, and neither do later ones."""
    state[CUT_LEVEL] = min(state[CUT_LEVEL], state[LEVEL] + 1)


@inner
def rebuild_table(layers: Layers, children: Ints) -> None:
    table, mask = layers.table[1 - (layers.state[LEVEL] & 1)], layers.state[TABLE_SIZE] - 1
    for slot in range(mask + 1):
        table[slot] = -1
    for row in range(layers.state[CHILDREN]):
        slot = children[row, KEY] & mask
        while table[slot] >= 0:
            slot = (slot + 1) & mask
        table[slot] = row


@inner
def add_child(layers: Layers, width: int) -> bool:
    """Take in the row just past the children. False if an exact search has no room left."""
    state = layers.state
    children = layers.rows[1 - (state[LEVEL] & 1)]
    _keep_if_new(layers, children, width > 0)
    full = state[CHILDREN] == len(children)
    if full and not width:
        return False
    if full:
        keep_best(layers, children, width)
    grow = 2 * state[CHILDREN] > state[TABLE_SIZE]
    if grow:
        state[TABLE_SIZE] *= 2
    if full or grow:
        rebuild_table(layers, children)
    return True


@inner
def _keep_if_new(layers: Layers, children: Ints, merge: bool) -> None:
    """Keep the row just past the children, unless one of them has the very same set.

    With `merge`, of two sets with one hash only the better stays, and the level counts as cut.
    """
    state, table = layers.state, layers.table[1 - (layers.state[LEVEL] & 1)]
    mask, child = state[TABLE_SIZE] - 1, children[state[CHILDREN]]
    slot = child[KEY] & mask
    while table[slot] >= 0:
        other = children[table[slot]]
        if other[KEY] == child[KEY]:
            difference = 0
            for word in range(SET, len(child)):
                difference |= other[word] ^ child[word]
            if not difference:
                return
            if merge:
                for word in range(len(child) if child[SCORE] > other[SCORE] else 0):
                    other[word] = child[word]
                mark_cut(state)
                return
        slot = (slot + 1) & mask
    table[slot] = state[CHILDREN]
    state[CHILDREN] += 1


@inner
def keep_best(layers: Layers, children: Ints, width: int) -> None:
    """Drop all but `width` children, and set the cutoff that later ones must pass."""
    state, scores = layers.state, layers.scores
    count = state[CHILDREN]
    for row in range(count):
        scores[row] = children[row, SCORE]
    cutoff = ranked(scores[:count], width - 1)
    ties = width
    for row in range(width):
        ties -= scores[row] > cutoff
    kept = 0
    for row in range(count):
        score = children[row, SCORE]
        if score > cutoff or (score == cutoff and ties > 0):
            ties -= score == cutoff
            for word in range(children.shape[1]):
                children[kept, word] = children[row, word]
            kept += 1
    state[CHILDREN], state[CUTOFF] = kept, cutoff
    mark_cut(state)


@inner
def close_level(layers: Layers, parents: Ints, children: Ints) -> bool:
    """Write the children's loads to the trail and make them the parents. False if it is full."""
    state, trail = layers.state, layers.trail
    end, most = state[TRAIL_END], -1
    for row in range(state[CHILDREN]):
        child = children[row]
        parent = parents[child[LINK]]
        if end + 64 * len(child) > len(trail):
            return False
        most = max(most, child[SLACK])
        child[LINK], trail[end] = end, parent[LINK]
        end += 2
        for word in range(SET, len(child)):
            bits = parent[word] ^ child[word]
            while bits:
                trail[end] = 64 * (word - SET) + lowest_bit(bits)
                end += 1
                bits &= bits - 1
        trail[child[LINK] + 1] = end - child[LINK] - 2
    state[LEVEL] += 1
    layers.most_slack[state[LEVEL]] = most
    state[PARENTS], state[CURSOR], state[CHILDREN] = state[CHILDREN], 0, 0
    state[TRAIL_END], state[CUTOFF], state[PARENTS_TABLE_SIZE] = end, NO_CUTOFF, state[TABLE_SIZE]
    return True
