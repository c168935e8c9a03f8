"""The transitive closure of the precedence graph, and task dominance (Jackson, 1956)."""

from typing import NamedTuple

from core.solver.kernels.jit import inner, kernel
from core.solver.kernels.machine import HALT, Ints, lowest_bit, peek


class ClosedGraph(NamedTuple):
    """Each array has one plane a side. Seen from side 1, every link points the other way."""

    # Task j is directly followed by `items[side, start[side, j] : start[side, j + 1]]`.
    start: Ints
    items: Ints
    # Bit sets, a row a task: everything that follows it ...
    followers: Ints
    # ... and the tasks that all of those follow too, which dominate it if they are no shorter.
    dominators: Ints
    # A task's time plus that of its followers.
    tails: Ints


@inner
def has(bits: Ints, task: int) -> bool:
    return (bits[task >> 6] >> (task & 63)) & 1 != 0


@inner
def flip(bits: Ints, task: int) -> None:
    bits[task >> 6] ^= 1 << (task & 63)


@kernel
def close_graph(graph: ClosedGraph, times: Ints, shared: Ints) -> bool:
    """Fill the bit sets and tails, and drop links that others imply. False if halted.

    Each list of direct followers must come nearest first, and `followers` all zero.
    """
    size, words = len(times), graph.followers.shape[2]
    for side in range(2):
        start, items, followers = graph.start[side], graph.items[side], graph.followers[side]
        for step in range(size):
            if peek(shared, HALT):
                return False
            task = step if side else size - 1 - step
            row, tail = followers[task], times[task]
            for link in range(start[task], start[task + 1]):
                other = items[link]
                if has(row, other):
                    items[link] = -1
                    continue
                flip(row, other)
                beyond = followers[other]
                for word in range(words):
                    row[word] |= beyond[word]
            for word in range(words):
                bits = row[word]
                while bits:
                    tail += times[64 * word + lowest_bit(bits)]
                    bits &= bits - 1
            graph.tails[side, task] = tail
        kept = 0
        for task in range(size):
            first, start[task] = start[task], kept
            for link in range(first, start[task + 1]):
                if items[link] >= 0:
                    items[kept] = items[link]
                    kept += 1
        start[size] = kept
    for side in range(2):
        for task in range(size):
            if peek(shared, HALT):
                return False
            row = graph.dominators[side, task]
            for word in range(words):
                row[word] = -1
            for link in range(graph.start[side, task], graph.start[side, task + 1]):
                leaders = graph.followers[1 - side, graph.items[side, link]]
                for word in range(words):
                    row[word] &= leaders[word]
    return True


@inner
def dominates(dominators: Ints, task: int, other: int, longer_by: int) -> bool:
    """Jackson's rule, for a `task` at least as long as `other`: it is no worse to do it first.

    Of two tasks that are alike, the one with the lower index dominates.
    """
    if not has(dominators[other], task):
        return False
    return longer_by > 0 or task < other or not has(dominators[task], other)
