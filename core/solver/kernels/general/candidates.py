"""Lists the tasks that the next station could hold, and the sums that they can make.

They form a forest in preorder: each is a child of its last predecessor to be listed.
"""

from core.solver.kernels.general.model import GeneralModel, Record, is_forbidden, whole
from core.solver.kernels.general.nodes import BeamArrays
from core.solver.kernels.jit import inner
from core.solver.kernels.machine import bit_count, lowest_bit, shift_right


@inner
def waits(model: GeneralModel, beam: BeamArrays, item: Record) -> bool:
    """Whether a task that comes directly before the item on its leg is unplaced."""
    link = item.before
    while link < item.before_end and model.tasks[beam.items[beam.links[link]].task].at >= 0:
        link += 1
    return link < item.before_end


@inner
def list_candidates(model: GeneralModel, beam: BeamArrays) -> None:
    """List the items that fit in the station with their longest chain of unplaced predecessors.

    If there are very many, a beam lists the first ones and a sample of the rest.
    """
    counters, items, roots, stack = beam.counters[0], beam.items, beam.roots, beam.stack
    k, enough = counters.station, beam.settings[0].enough
    counters.listing += 1
    count = top = word = work = unseen = stride = 0
    for i in range(len(roots)):
        roots[i] = beam.ready[i]
        unseen += bit_count(roots[i])
    while top or word < len(roots):
        if top:
            top -= 2
            number, depth = stack[top], stack[top + 1]
        elif roots[word]:
            number, depth = 64 * word + lowest_bit(roots[word]), 0
            roots[word] &= roots[word] - 1
            unseen -= 1
        else:
            word += 1
            continue
        item = items[number]
        task = model.tasks[item.task]
        counters.steps += 1
        head = task.time + (item.head if item.waiting else 0)
        if (task.first > k) | (head > model.most_work) or is_forbidden(model.places, task, k):
            continue
        # A task that is ready on the other leg frees nothing on this one.
        if item.twin >= 0 and items[item.twin].waiting == 0:  # noqa: SIM102
            if (item.waiting > 0) | (item.twin < number):
                continue
        urgent = (task.last == k) | ((task.anchor >= 0) & (task.anchor <= k))
        if (2 * count >= enough) & (work >= 2 * model.most_work) & (not urgent):
            stride = stride or 1 + 2 * unseen // enough
            if count >= enough or (stride > 1 and (depth or (unseen + counters.listing) % stride)):
                counters.cut = 1
                continue
        entry = beam.entries[count]
        entry.item, entry.task, entry.time, entry.depth = number, item.task, task.time, depth
        entry.joins, entry.second = item.waiting > (depth > 0), task.listing == counters.listing
        task.listing, task.position = counters.listing, count
        count += 1
        work += task.time
        link = item.after
        while link < item.after_end:
            number = beam.links[link]
            other = items[number]
            link += 1
            if other.listing != counters.listing:
                other.listing, other.missing, other.head = counters.listing, other.waiting, 0
            other.missing -= 1
            other.head = max(other.head, head)
            if other.missing or model.tasks[other.task].at >= 0:
                continue
            # The tasks of later stations come last, so that moves are counted early.
            if model.tasks[other.task].anchor > k:
                roots[number >> 6] |= 1 << (number & 63)
                word, unseen = min(word, number >> 6), unseen + 1
            else:
                stack[top], stack[top + 1] = number, depth + 1
                top += 2
    counters.listed = count


@inner
def look_ahead(model: GeneralModel, beam: BeamArrays) -> None:
    """Fill each entry's sums over the entries from it on, and their subset sums."""
    counters, entries, sums, grain = (
        beam.counters[0],
        beam.entries,
        beam.sums,
        beam.settings[0].grain,
    )
    count, k, words = counters.listed, counters.station, sums.shape[1]
    end = entries[count]
    end.extra_moves = end.dues = end.max_workers = 0
    end.time_per_gain, end.depth = 1e30, -1
    for word in range(words):
        sums[count, word] = word == 0
    for position in range(count - 1, -1, -1):
        entry, after, skip = entries[position], entries[position + 1], position + 1
        task = model.tasks[entry.task]
        while entries[skip].depth > entry.depth:
            skip = entries[skip].skip
        entry.skip = skip
        entry.extra_moves = after.extra_moves + task.extra_moves * (task.anchor == k)
        entry.dues = after.dues + (task.last == k)
        entry.max_workers = max(after.max_workers, task.max_workers)
        reward = beam.items[entry.item].reward
        entry.time_per_gain = (
            min(after.time_per_gain, entry.time / reward) if reward > 0 else after.time_per_gain
        )
        row, taken, without = sums[position], sums[position + 1], sums[skip]
        for word in range(words):
            row[word] = without[word]
        # A time between two steps may carry a sum to either.
        for places in range(entry.time >> grain, ((entry.time + (1 << grain) - 1) >> grain) + 1):
            into, bits, carry = row[places >> 6 :], places & 63, whole(0)
            for word in range(len(into)):
                into[word] |= taken[word] << bits | carry
                carry = shift_right(shift_right(taken[word], 1), 63 - bits)
    counters.steps += count * (2 + words // 8)


@inner
def can_add(beam: BeamArrays, position: int, least: int, most: int) -> bool:
    """Whether the entries from `position` on may add up to between `least` and `most` >= 0."""
    if least <= 0:
        return True
    if least > most:
        return False
    first, last = least >> beam.settings[0].grain, most >> beam.settings[0].grain
    word = first >> 6
    bits = shift_right(beam.sums[position, word], first & 63)
    while not bits and word < last >> 6:
        word += 1
        first, bits = 64 * word, beam.sums[position, word]
    return bits != 0 and first + lowest_bit(bits) <= last
