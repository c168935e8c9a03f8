"""A search station by station over sets of placed tasks, which keeps the fewest moves for each.

It is a beam while it has to leave nodes or loads out, and an exact search once it has not.
"""

import math

from core.solver.kernels.jit import inner, kernel
from core.solver.kernels.machine import Floats, Ints, lowest_bit
from core.solver.kernels.restricted.frontier import Beam, keep, promote
from core.solver.kernels.restricted.model import (
    FOUND,
    REFUTED,
    UNDECIDED,
    Model,
    Record,
    Records,
    is_barred,
    is_moot,
    moves_at,
    partners_at,
    whole,
)

# How many stations ahead the work that falls due is checked.
_HORIZON = 40
# An enumeration that has met no load yet may go on this many times as long.
_GRACE = 8


@inner
def _ejections(tasks: Records, station: Record, cycle_time: int) -> int:
    """The fewest of the unplaced tasks anchored at the station that must leave it."""
    excess, count, j = station.load - cycle_time, 0, station.longest
    while (excess > 0) & (j >= 0):
        if tasks[j].at < 0:
            excess -= tasks[j].time
            count += 1
        j = tasks[j].next_longest
    return count


@inner
def _toggle(model: Model, beam: Beam, j: int, at: int) -> None:
    """Place task j at a station, or take it back if it is placed."""
    task, tally = model.tasks[j], beam.tally[0]
    placing = task.at < 0
    sign = 1 if placing else -1
    task.at = at if placing else -1
    beam.done[j >> 6] ^= 1 << (j & 63)
    link = task.after
    while link < task.after_end:
        i = model.links[link]
        waiting = model.tasks[i].waiting
        model.tasks[i].waiting = waiting - sign
        beam.ready[i >> 6] ^= (waiting == placing) << (i & 63)
        link += 1
    tally.rest -= sign * task.time
    tally.halves -= sign * task.halves
    tally.sixths -= sign * task.sixths
    tally.reward += sign * task.reward
    tally.key ^= task.key
    model.stations[task.last].due -= sign * task.time
    model.stations[task.last].due_count -= sign
    if task.anchor >= 0:
        home = model.stations[task.anchor]
        home.load -= sign * task.time
        home.fees -= sign * task.fee
        if task.anchor > tally.station:
            tally.ejections -= home.ejections
            home.ejections = _ejections(model.tasks, home, model.cycle_time)
            tally.ejections += home.ejections


@inner
def _next_available(done: Ints, ready: Ints, start: int) -> int:
    word = start >> 6
    bits = ready[word] & ~done[word] & (-1 << (start & 63))
    while bits == 0:
        word += 1
        if word == len(done):
            return -1
        bits = ready[word] & ~done[word]
    return word * 64 + lowest_bit(bits)


@inner
def _submit(model: Model, beam: Beam, moves: int) -> bool:
    """Close the station with its present load. False if the rest cannot follow."""
    tally, stations = beam.tally[0], model.stations
    k = tally.station
    left = len(stations) - 2 - k
    if (tally.halves > 2 * left) | (tally.sixths > 6 * left):
        return False
    due = 0
    for ahead in range(1, min(left, _HORIZON + 1)):
        due += stations[k + ahead].due
        if due > stations[ahead].span:
            return False
    cycle_time = float(model.cycle_time)
    spare = max(0.0, left * cycle_time - tally.rest)
    slack = (len(stations) - 1) * cycle_time - stations[len(stations) - 1].span
    columns = beam.outlook.shape[1]
    score = beam.outlook[k, max(0, min(int(spare / (slack + 1) * columns), columns - 1))]
    score -= tally.reward + beam.thrift * left * math.log(spare + 1 + left * cycle_time / 5000)
    tally.least = min(tally.least, score)
    score += beam.move_weight * (moves + tally.ejections)
    if tally.count == len(beam.heap) and score >= beam.nodes[beam.heap[0]].score:
        tally.cut = 1
    else:
        keep(beam, moves, score)
    return True


@inner
def _enumerate(model: Model, beam: Beam, leaving: int, above: int, most: int) -> bool:
    """Submit the parent's loads whose bound on the moves is over `above` and at most `most`.

    At least `leaving` tasks must leave this station. Returns whether to go on to more moves.
    """
    tasks, tally, k = model.tasks, beam.tally[0], beam.tally[0].station
    here = model.stations[k]
    room, moves = model.cycle_time, beam.nodes[tally.parent].moves
    # The station's idle time must end up below this.
    below = room + 1 - max(0, tally.rest - model.stations[len(model.stations) - 2 - k].span)
    # The fees of the tasks that were passed over at their anchor, and all work passed over.
    fees = passed = 0
    # On a wide graph, a load ends after this many tasks of later stations were turned down.
    declined, most_declined = 0, beam.patience // 8
    depth = start = loads = whole(0)
    grace = _GRACE * beam.patience + len(tasks)
    began, dearer, alive, ending = tally.steps, False, True, False
    while alive or depth:
        tally.steps += 1
        if tally.steps - began > (beam.patience if loads else grace) or (
            tally.steps & 1023 == 0 and is_moot(model.live, model.value)
        ):
            tally.cut, ending = 1, True
        forward = alive & (not ending)
        if forward:
            j = _next_available(beam.done, beam.ready, start)
            if (j >= 0) & (declined > most_declined):
                j, tally.cut = -1, 1
            bound = moves + tally.ejections + max(leaving, here.fees if j < 0 else fees)
            if (bound > most) | (j < 0):
                alive = False
                if bound > most:
                    dearer |= bound <= model.max_moves
                elif (bound > above) & (room < below) & (here.due_count == 0):
                    loads += _submit(model, beam, moves + here.fees)
                continue
            task = tasks[j]
            toggling = (
                (task.time + here.due * (task.last > k) <= room) & (task.first <= k)
                and not is_barred(model.places, task, k)
                and partners_at(tasks, model.links, task, k) == 0
            )
        elif depth:
            depth -= 1
            frame = beam.frames[depth]
            j, room, below, moves = frame.task, frame.room, frame.below, frame.moves
            fees, passed, task, toggling = frame.fees, frame.passed, tasks[j], True
            declined = frame.declined
        else:
            break
        start = j + 1
        if toggling:
            _toggle(model, beam, j, k)
            if forward:
                frame = beam.frames[depth]
                frame.task, frame.room, frame.below, frame.moves = j, room, below, moves
                frame.fees, frame.passed, frame.declined = fees, passed, declined
                depth += 1
                room -= task.time
                moves += moves_at(model.places, task, k) - task.base
                moves -= task.fee * ((task.anchor >= 0) & (task.anchor < k))
                continue
            # A task that gains nothing by waiting, and is in nobody's way, is only left out of
            # a load that has no room for it. Unplaced tasks are at -1.
            if (task.anchor == k) | (task.last_home <= k) and (
                partners_at(tasks, model.links, task, task.at) == 0
            ):
                below = min(below, task.time)
        fees += task.fee * (task.anchor == k)
        passed += task.time
        declined += (task.anchor > k) & (task.first <= k)
        alive = (task.last > k) & (max(0, room - tally.rest + passed) < below)
    return dearer & (not ending or loads == 0)


@inner
def _expand(model: Model, beam: Beam) -> None:
    """Submit the loads that can follow the parent, those with the fewest moves first."""
    tally = beam.tally[0]
    for word in range(len(beam.done)):
        bits = beam.done[word] ^ beam.sets[tally.parent, word]
        while bits:
            _toggle(model, beam, word * 64 + lowest_bit(bits), tally.station - 1)
            bits &= bits - 1
            tally.steps += 1
    leaving = _ejections(model.tasks, model.stations[tally.station], model.cycle_time)
    least = most = beam.nodes[tally.parent].moves + tally.ejections + leaving
    above = whole(-1)
    while above < model.max_moves:
        hope = tally.least + beam.move_weight * (above + 1)
        if tally.count == len(beam.heap) and hope > beam.nodes[beam.heap[0]].score:
            tally.cut = 1
            break
        if not _enumerate(model, beam, leaving, above, min(most, model.max_moves)):
            break
        above, most = most, most + 1 + (most - least) // 3


@inner
def _set_up(model: Model, beam: Beam) -> None:
    """Start with no task placed. The beam's tally, bit sets and first node are all zero."""
    tasks, stations, tally = model.tasks, model.stations, beam.tally[0]
    for station in stations:
        station.load = station.due = station.due_count = station.fees = 0
        station.longest = -1
    for row in range(len(tasks)):
        j = tasks[len(tasks) - 1 - row].longest
        task = tasks[j]
        task.at, task.waiting = -1, task.before_end - task.before
        beam.ready[j >> 6] |= (task.waiting == 0) << (j & 63)
        tally.rest += task.time
        tally.halves += task.halves
        tally.sixths += task.sixths
        beam.nodes[0].moves += task.base
        stations[task.last].due += task.time
        stations[task.last].due_count += 1
        if task.anchor >= 0:
            home = stations[task.anchor]
            home.load += task.time
            home.fees += task.fee
            if task.first < task.last:
                task.next_longest, home.longest = home.longest, j
    for station in stations:
        station.ejections = _ejections(tasks, station, model.cycle_time)
        tally.ejections += station.ejections
    tally.start = 1


@kernel
def fill_stations(model: Model, beam: Beam) -> int:
    """Search a model whose windows and prices are set. On FOUND, `at` holds the answer."""
    _set_up(model, beam)
    tally, count, parents = beam.tally[0], len(model.stations) - 1, 1
    beam.parents[0] = 0
    for k in range(count):
        tally.station, tally.least = k, 1e300
        tally.ejections -= model.stations[k].ejections
        for i in range(parents):
            if is_moot(model.live, model.value):
                return UNDECIDED
            tally.parent = beam.parents[i]
            _expand(model, beam)
        parents = promote(beam)
        if parents == 0:
            return UNDECIDED if tally.cut else REFUTED
    node = beam.parents[0]
    while node:
        count -= 1
        parent = beam.nodes[node].parent
        for word in range(len(beam.done)):
            bits = beam.sets[node, word] ^ beam.sets[parent, word]
            while bits:
                model.tasks[word * 64 + lowest_bit(bits)].at = count
                bits &= bits - 1
        node = parent
    return FOUND


@kernel
def inherit(tasks: Records, links: Ints, keys: Floats) -> None:
    """Raise each task's key to its predecessors', so that a stable sort respects precedence."""
    for j in range(len(tasks)):
        for i in range(tasks[j].before, tasks[j].before_end):
            keys[j] = max(keys[j], keys[links[i]])
