"""The nodes of a beam: those of the station being filled are a heap and a hash table at once."""

from typing import NamedTuple

from core.solver.kernels.jit import inner
from core.solver.kernels.machine import Floats, Ints
from core.solver.kernels.restricted.model import Records, record, whole

# `moves` counts those made and those that unplaced tasks can no longer avoid. `place` is the
# node's position in the heap, and `chain` the next node in its bucket.
NODE = record("parent moves key place chain", "score")

# What the load enumeration goes back to when it takes a task out again.
FRAME = record("task room below moves fees passed declined")

TALLY = record(
    # Sums over the unplaced tasks, and the hash of the placed ones.
    "rest halves sixths ejections key "
    # The station being filled, its first node, its number of nodes, and the node being expanded.
    "station start count parent "
    # Whether anything was left out, and the steps taken.
    "cut steps",
    # The placed tasks' rewards; the station's best score with the moves left aside.
    "reward least",
)


class Beam(NamedTuple):
    nodes: Records
    # A bit set of placed tasks for each node.
    sets: Ints
    # Its length is the beam's width.
    heap: Ints
    parents: Ints
    # A power of two of buckets, all -1.
    buckets: Ints
    frames: Records
    # The tasks now placed, and those whose predecessors all are.
    done: Ints
    ready: Ints
    tally: Records
    # For each station, the moves to expect later, by the share of the line's idle time left.
    outlook: Floats
    move_weight: float
    # The weight of the idle time left to each later station, which is dearer the less there is.
    thrift: float
    # The steps that one enumeration of loads may take.
    patience: int


@inner
def settle(nodes: Records, heap: Ints, count: int, place: int, node: int) -> None:
    """Put the node into the heap, starting at a free place. The worst score is on top."""
    score = nodes[node].score
    while place and nodes[heap[(place - 1) >> 1]].score < score:
        heap[place] = heap[(place - 1) >> 1]
        nodes[heap[place]].place = place
        place = (place - 1) >> 1
    while 2 * place + 1 < count:
        child = 2 * place + 1
        if child + 1 < count:
            child += nodes[heap[child + 1]].score > nodes[heap[child]].score
        if nodes[heap[child]].score <= score:
            break
        heap[place] = heap[child]
        nodes[heap[place]].place = place
        place = child
    heap[place] = node
    nodes[node].place = place


@inner
def keep(beam: Beam, moves: int, score: float) -> None:
    """Make the placed tasks a node. If the beam is full, its worst node makes way."""
    nodes, tally, mask = beam.nodes, beam.tally[0], len(beam.buckets) - 1
    node = beam.buckets[tally.key & mask]
    while node >= 0:
        if nodes[node].key == tally.key:
            differences = 0
            for word in range(len(beam.done)):
                differences |= beam.sets[node, word] ^ beam.done[word]
            if differences == 0:
                break
        node = nodes[node].chain
    if node >= 0:
        if nodes[node].moves <= moves:
            return
    else:
        if tally.count < len(beam.heap):
            node = tally.start + tally.count
            nodes[node].place = tally.count
            tally.count += 1
        else:
            node, tally.cut = beam.heap[0], 1
            other = beam.buckets[nodes[node].key & mask]
            if other == node:
                beam.buckets[nodes[node].key & mask] = nodes[node].chain
            else:
                while nodes[other].chain != node:
                    other = nodes[other].chain
                nodes[other].chain = nodes[node].chain
        nodes[node].key, nodes[node].chain = tally.key, beam.buckets[tally.key & mask]
        beam.buckets[tally.key & mask] = node
        for word in range(len(beam.done)):
            beam.sets[node, word] = beam.done[word]
    kept = nodes[node]
    kept.parent, kept.moves, kept.score = tally.parent, moves, score
    settle(nodes, beam.heap, tally.count, kept.place, node)


@inner
def promote(beam: Beam) -> int:
    """Turn the nodes into the next station's parents, the best first. Returns their number."""
    tally = beam.tally[0]
    count = tally.count
    while tally.count:
        tally.count -= 1
        worst = beam.parents[tally.count] = beam.heap[0]
        beam.buckets[beam.nodes[worst].key & (len(beam.buckets) - 1)] = -1
        settle(beam.nodes, beam.heap, tally.count, whole(0), beam.heap[tally.count])
    tally.start += count
    return count
