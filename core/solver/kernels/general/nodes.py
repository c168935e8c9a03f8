"""The nodes of a beam. Each level that is still being filled is a heap; all share a hash table."""

from typing import NamedTuple

from core.solver.kernels.general.model import Records, record, whole
from core.solver.kernels.jit import inner
from core.solver.kernels.machine import Ints

# A set of placed tasks that takes `level` workers and `station` stations. `moves` counts those
# made and those that unplaced tasks can no longer avoid. `place` is the node's position in its
# heap, and `chain` the next node in its bucket, or 0.
NODE = record("key", "score gain", "parent level station moves place chain")
# The nodes that are in no heap and no bucket: nothing placed, and the best with all placed.
ROOT, ANSWER = 0, 1
# The station of a node that a later one dominates.
SUPERSEDED = -1

# Of its nodes so far: the best score with the moves left aside, and with the gain left aside too.
LEVEL = record("count", "least lightest")

# A task on one leg of the line. Items are numbered in the order in which they are tried.
ITEM = record(
    # `twin` is the same task on the other leg of a U, or -1.
    "task twin "
    # Ranges of `BeamArrays.links`, and how many of those before it the parent has not placed.
    "before before_end after after_end waiting "
    # In the listing of this number: how many of those are not listed, and their longest chain.
    "listing missing head",
    "reward",
)

# Something that the tasks use up: a need, or a dual feasible function of one.
RESOURCE = record(
    # What the unplaced tasks have of it, and the least that the station being filled can leave.
    "rest least "
    # `per` workers hold at most `share`, and `enough` hold all. Or stations, if `by_station`.
    "share per enough by_station",
    # The workers that one unit takes; the weights of those workers and of the spare ones' log.
    "scale weight slack_weight",
)

# A candidate for the station being filled. A load that leaves it out goes on at `skip`.
ENTRY = record(
    # `joins`: it may have other unplaced predecessors than its parent in the forest. `second`: its
    # twin is listed before it.
    "item task time depth skip joins second "
    # From this entry on: the extra moves of the tasks anchored here, how many tasks are at their
    # latest station, and the most workers that one allows.
    "extra_moves dues max_workers",
    # From this entry on, the least time for a unit of gain.
    "time_per_gain",
)

# What the load enumeration goes back to when it takes a task out again.
FRAME = record("position most moves passes enabled", "gain")

COUNTERS = record(
    # Sums over the unplaced tasks, and the hash of the placed ones.
    "unplaced extra_workers ejections move_bound key "
    # The level being expanded, its number of nodes, how many are done, and the present one.
    "level parents cursor parent "
    # The station being filled, the number of its listing, and that listing's length.
    "station listing listed "
    # The nodes in use, and the number of buckets that they are chained into.
    "used buckets "
    # Whether anything was left out, whether there is an answer, and the steps taken.
    "cut found steps"
)

SETTINGS = record(
    # Whether to leave nothing out; whether stations' numbers, and extra workers, tell nodes apart.
    "exact numbered counts_extra_workers "
    # The steps for one enumeration of loads, and about how many candidates it gets.
    "step_limit enough "
    # Subset sums count in steps of 2**grain. Work that falls due is checked so far ahead.
    "grain horizon "
    # Whether each of these entries of the pruning list holds.
    "maximum_load smallest_crew workers_by_kind",
    # Weights in a node's score, which counts in workers.
    "move_weight move_bound_weight extra_worker_weight fullest_weight kinds_weight",
)


class BeamArrays(NamedTuple):
    nodes: Records
    # A bit set of placed tasks for each node.
    sets: Ints
    # A level and a heap for each size of crew, used in turn. A heap's length is the beam's width.
    levels: Records
    heaps: Ints
    parents: Ints
    # A power of two of them, all 0.
    buckets: Ints
    items: Records
    links: Ints
    resources: Records
    # A row a task: its needs, and then its weights.
    amounts: Ints
    # Bit sets: the tasks now placed, the items that the parent leaves ready, and working space.
    done: Ints
    ready: Ints
    roots: Ints
    entries: Records
    # Row p is a bit set: the sums that the entries from p on can make, or more.
    sums: Ints
    frames: Records
    # The listing's stack, and then the entries that were ready and are not in the load.
    stack: Ints
    counters: Records
    settings: Records
    # `LagrangianBound.ahead`, or no rows.
    move_bounds: Ints


@inner
def sift(nodes: Records, heap: Ints, count: int, place: int, node: int) -> None:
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
def worst_score(beam: BeamArrays, slot: int) -> float:
    """What a node must beat to enter the level."""
    if beam.levels[slot].count < beam.heaps.shape[1]:
        return 1e300
    return beam.nodes[beam.heaps[slot, 0]].score


@inner
def chain(beam: BeamArrays, node: int) -> None:
    bucket = beam.nodes[node].key & (len(beam.buckets) - 1)
    beam.nodes[node].chain, beam.buckets[bucket] = beam.buckets[bucket], node


@inner
def _dominating_node(beam: BeamArrays, key: int, level: int, moves: int) -> int:
    """Look for a node of the same tasks. Returns -1 if one is no worse than this, and otherwise the
    one that this is to replace in its level, or 0."""
    settings, station = beam.settings[0], beam.counters[0].station + 1
    node, replaced = beam.buckets[key & (len(beam.buckets) - 1)], 0
    while node:
        other = beam.nodes[node]
        if (other.key == key) & ((other.station == station) | (settings.numbered == 0)):
            differences = 0
            for word in range(len(beam.done)):
                differences |= beam.sets[node, word] ^ beam.done[word]
            if differences == 0:
                extra = level - station - other.level + other.station
                more_extra_workers = settings.counts_extra_workers * extra
                if (other.level <= level) & (other.moves <= moves) & (more_extra_workers >= 0):
                    return -1
                if other.level == level:
                    replaced = node
                elif (other.level > level) & (other.moves >= moves) & (more_extra_workers <= 0):
                    other.station = SUPERSEDED
        node = whole(other.chain)
    return replaced


@inner
def keep(beam: BeamArrays, level: int, slot: int, moves: int, score: float, gain: float) -> None:
    """Make the placed tasks a node. If the level is full, it replaces the worst node."""
    nodes, counters, heap, row = beam.nodes, beam.counters[0], beam.heaps[slot], beam.levels[slot]
    key = counters.key + counters.station * beam.settings[0].numbered
    if counters.unplaced == 0:
        node = ANSWER if counters.found == 0 or score < nodes[ANSWER].score else -1
        counters.found = 1
    else:
        node = _dominating_node(beam, key, level, moves)
    if node == 0:
        if row.count == len(heap):
            node = heap[0]
            bucket = nodes[node].key & (len(beam.buckets) - 1)
            other = beam.buckets[bucket]
            if other == node:
                beam.buckets[bucket] = nodes[node].chain
            else:
                while nodes[other].chain != node:
                    other = whole(nodes[other].chain)
                nodes[other].chain = nodes[node].chain
        elif counters.used < len(nodes):
            node = counters.used
            nodes[node].place = row.count
            counters.used += 1
            row.count += 1
        counters.cut |= (row.count == len(heap)) | (node == 0)
        if node:
            nodes[node].key = key
            chain(beam, node)
    if node > 0:
        kept = nodes[node]
        kept.parent, kept.level, kept.station = counters.parent, level, counters.station + 1
        kept.moves, kept.score, kept.gain = moves, score, gain
        for word in range(len(beam.done)):
            beam.sets[node, word] = beam.done[word]
        if node != ANSWER:
            sift(nodes, heap, row.count, whole(kept.place), node)


@inner
def promote(beam: BeamArrays) -> None:
    """Go on to the next level, whose nodes become the parents, the best first."""
    counters = beam.counters[0]
    counters.level += 1
    slot = counters.level % len(beam.levels)
    heap, row = beam.heaps[slot], beam.levels[slot]
    counters.parents, counters.cursor = row.count, 0
    while row.count:
        row.count -= 1
        beam.parents[row.count] = heap[0]
        sift(beam.nodes, heap, row.count, whole(0), heap[row.count])
    row.least = row.lightest = 1e300
