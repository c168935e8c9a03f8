"""Dynamic programming over the people who are used, with one more at each level.

A state keeps only the furthest position that its people reach. The search is a beam while it has
to leave states out, and exact if it has not. States are pruned and ranked by their slack: what the
people who are left can take off the cheapest path, less that path's cost.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.solver.kernels.chain.model import ChainModel, reach, sharers_at
from core.solver.kernels.chain.prices import PathTables
from core.solver.kernels.general.model import FOUND, REFUTED, UNDECIDED, Records, record, whole
from core.solver.kernels.jit import inner, kernel
from core.solver.kernels.machine import Floats, Ints
from core.solver.kernels.selection import ranked
from core.solver.kernels.stopping import is_obsolete

# A stretch: who works it, where it ends, and the stretch before it in the trail.
STRETCH = record("", small="group end parent")
# A state and its last stretch. `sharers` have worked on the unfinished task, if that is limited.
STATE = record("key", "rank", "group end parent sharers")
# Where a group's count lies in a state's words, and what each person adds to the state's key.
FIELD = record("word shift mask key")
# `count` states fill the present level, which keeps `width`, has `buckets`, and has dropped those
# up to the rank `worst`. `lost` is 1 once any level has.
TALLY = record("count width buckets lost expanded", "worst")
_SHARER_KEY = 0x2545F4914F6CDD1D


class ChainBeam(NamedTuple):
    # Two levels in turn, each twice as long as the beam is wide; and who is left in each state.
    states: Records
    words: Ints
    fields: Records
    buckets: NDArray[np.int32]
    ranks: Floats
    trail: Records
    # The people of each group who are left in the state that is being expanded.
    left: NDArray[np.int32]
    tally: Records
    # The stretches that were found, from the first row on.
    groups: Ints
    ends: Ints


@inner
def _gains(tables: PathTables, beam: ChainBeam, cell: int) -> int:
    total, gains = 0, tables.gains[cell]
    for group in range(len(gains)):
        total += beam.left[group] * gains[group]
    return total


@inner
def _trim(beam: ChainBeam, side: int) -> None:
    """Keep the level's best states, and list them in the buckets."""
    states, words, tally = beam.states[side], beam.words[side], beam.tally[0]
    for i in range(tally.count):
        beam.ranks[i] = states[i].rank
    tally.worst, tally.lost = ranked(beam.ranks[: tally.count], tally.width - 1), 1
    ties, kept = 0, 0
    for i in range(tally.width):
        ties += beam.ranks[i] == tally.worst
    for bucket in range(tally.buckets):
        beam.buckets[bucket] = -1
    for i in range(tally.count):
        is_tie = states[i].rank == tally.worst
        if (states[i].rank > tally.worst) | (is_tie & (ties > 0)):
            ties -= is_tie
            states[kept] = states[i]
            for word in range(words.shape[1]):
                words[kept, word] = words[i, word]
            bucket = states[kept].key >> 32 & tally.buckets - 1
            while beam.buckets[bucket] >= 0:
                bucket = bucket + 1 & tally.buckets - 1
            beam.buckets[bucket] = kept
            kept += 1
    tally.count = kept


@inner
def _slot(beam: ChainBeam, side: int, parent: int, group: int, sharers: int) -> int:
    """The level's state with the parent's people and one more; a new one ends at 0."""
    states, words, tally = beam.states[side], beam.words[side], beam.tally[0]
    old, field, new = beam.states[1 - side, parent], beam.fields[group], tally.count
    key = old.key + field.key + (sharers - old.sharers) * _SHARER_KEY
    for word in range(words.shape[1]):
        words[new, word] = beam.words[1 - side, parent, word]
    words[new, field.word] -= 1 << field.shift
    bucket = key >> 32 & tally.buckets - 1
    while beam.buckets[bucket] >= 0:
        i = whole(beam.buckets[bucket])
        is_same = (states[i].key == key) & (states[i].sharers == sharers)
        for word in range(words.shape[1] * is_same):
            is_same &= words[i, word] == words[new, word]
        if is_same:
            return i
        bucket = bucket + 1 & tally.buckets - 1
    beam.buckets[bucket], tally.count = new, new + 1
    states[new].key, states[new].sharers, states[new].end = key, sharers, 0
    return new


@inner
def _expand(
    model: ChainModel,
    tables: PathTables,
    beam: ChainBeam,
    side: int,
    parent: int,
    step: int,
    credit: int,
) -> int:
    """Give the level the parent's children. Returns a group that finishes the line, or -1.

    `step` is the parent's place in the trail, and `credit` the part of a child's slack that does
    not depend on who is left.
    """
    old, tally, rest = beam.states[1 - side, parent], beam.tally[0], tables.rest
    start, pieces = whole(old.end), len(model.order) * model.bundle
    for group in range(len(beam.fields)):
        field = beam.fields[group]
        beam.left[group] = beam.words[1 - side, parent, field.word] >> field.shift & field.mask
    here = -(-start // tables.stride)
    most = credit + _gains(tables, beam, here)
    for group in range(len(beam.fields)):
        slack = most - tables.gains[here, group] - rest[tables.reached[here, group]]
        if (beam.left[group] == 0) | (slack < 0) | (slack + 1 <= tally.worst):
            continue
        end = reach(model, group, start, model.capacity)
        if end == pieces:
            return group
        while end > start:
            sharers = sharers_at(model, start, whole(old.sharers), end)
            cell = -(-end // tables.stride)
            slack = credit + _gains(tables, beam, cell) - tables.gains[cell, group] - rest[cell]
            short = (cell - end / tables.stride) * (rest[cell - 1] - rest[cell])
            rank = slack - short + end / pieces
            if (sharers >= 0) & (slack >= 0) & (rank > tally.worst):
                new = beam.states[side, _slot(beam, side, parent, group, sharers)]
                if end > new.end:
                    new.end, new.group, new.parent, new.rank = end, group, step, rank
                if tally.count == 2 * tally.width:
                    _trim(beam, side)
            # To begin a task with a limit uses up a sharer, so it may be better left alone.
            end = end // model.bundle * model.bundle * (sharers != 0)
    return -1


@kernel
def fill_stretches(
    model: ChainModel, tables: PathTables, beam: ChainBeam, threshold: int
) -> tuple[int, int]:
    """Search from the state that is first in `states`. Returns the outcome and, if FOUND, the
    number of stretches. `threshold` is what `ascend` has returned."""
    tally, trail, parents, used = beam.tally[0], beam.trail, 1, 0
    for level in range(model.people):
        side, levels_left = 1 - level % 2, model.people - level
        tally.width = min(len(beam.ranks) // 2, (len(trail) - used - parents) // levels_left)
        tally.count, tally.worst, tally.buckets = 0, -1e300, 2
        while tally.buckets < 4 * min(tally.width, parents * len(beam.fields)):
            tally.buckets *= 2
        for bucket in range(tally.buckets):
            beam.buckets[bucket] = -1
        for parent in range(parents):
            if is_obsolete(model.shared, model.value):
                return UNDECIDED, 0
            old, step = beam.states[1 - side, parent], trail[used]
            step.group, step.end, step.parent = old.group, old.end, old.parent
            last = _expand(model, tables, beam, side, parent, used, (levels_left - 1) * threshold)
            if last >= 0:
                beam.groups[level], beam.ends[level] = last, len(model.order) * model.bundle
                for k in range(level - 1, -1, -1):
                    beam.groups[k], beam.ends[k] = step.group, step.end
                    step = trail[step.parent]
                return FOUND, level + 1
            used += 1
            tally.expanded += 1
        if tally.count > tally.width:
            _trim(beam, side)
        parents = tally.count
    return UNDECIDED if tally.lost else REFUTED, 0
