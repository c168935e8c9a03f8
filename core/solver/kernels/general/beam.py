"""A station-oriented search over sets of placed tasks, whose levels count workers.

It is bounded dynamic programming (Bautista and Pereira, 2009): a beam search while it has to leave
nodes or loads out, and an exact search if it has not.
"""

from core.solver.kernels.general.candidates import list_candidates, look_ahead
from core.solver.kernels.general.loads import enumerate_loads
from core.solver.kernels.general.model import FOUND, REFUTED, UNDECIDED, GeneralModel, whole
from core.solver.kernels.general.nodes import (
    ANSWER,
    ROOT,
    SUPERSEDED,
    BeamArrays,
    chain,
    promote,
    worst_score,
)
from core.solver.kernels.general.remainder import ejections, toggle
from core.solver.kernels.jit import inner, kernel
from core.solver.kernels.machine import lowest_bit
from core.solver.kernels.stopping import is_obsolete

# The station of the tasks that a parent has placed. No station being filled has this number.
_EARLIER = 1 << 40


@inner
def _go_to_parent(model: GeneralModel, beam: BeamArrays) -> None:
    """Place the parent's tasks and no others, and make its next station the one being filled."""
    counters, items, stations = beam.counters[0], beam.items, model.stations
    for word in range(len(beam.done)):
        bits = beam.done[word] ^ beam.sets[counters.parent, word]
        while bits:
            j = word * 64 + lowest_bit(bits)
            bits &= bits - 1
            sign, number = toggle(model, beam, j, whole(_EARLIER)), model.tasks[j].item
            for _ in range(1 + (items[number].twin >= 0)):
                item = items[number]
                beam.ready[number >> 6] ^= (item.waiting == 0) << (number & 63)
                for link in range(item.after, item.after_end):
                    i = beam.links[link]
                    turns = (items[i].waiting == (sign > 0)) & (model.tasks[items[i].task].at < 0)
                    beam.ready[i >> 6] ^= turns << (i & 63)
                    items[i].waiting -= sign
                number = item.twin
            counters.steps += 2
    while counters.station < beam.nodes[counters.parent].station:
        counters.station += 1
        counters.ejections -= stations[counters.station].ejections
    while counters.station > beam.nodes[counters.parent].station:
        station = stations[counters.station]
        station.ejections = ejections(model.tasks, station, model.most_work)
        counters.ejections += station.ejections
        counters.station -= 1
    if len(beam.move_bounds):
        move_bounds = beam.move_bounds[counters.station]
        counters.move_bound = move_bounds[len(model.tasks)]
        for j in range(len(model.tasks)):
            counters.move_bound += move_bounds[j] * (~beam.done[j >> 6] >> (j & 63) & 1)
        counters.steps += len(move_bounds) >> 4


@inner
def _expand(model: GeneralModel, beam: BeamArrays) -> None:
    """Keep the loads that can follow the parent: for each crew, those of fewest moves first."""
    counters = beam.counters[0]
    _go_to_parent(model, beam)
    list_candidates(model, beam)
    look_ahead(model, beam)
    leaving = ejections(model.tasks, model.stations[counters.station], model.most_work)
    least = beam.nodes[counters.parent].moves + counters.ejections + leaving
    for crew in range(1, min(len(beam.levels), model.workers - counters.level) + 1):
        slot, above, most = (counters.level + crew) % len(beam.levels), whole(-1), least
        while above < model.max_moves:
            best_score = beam.levels[slot].least + beam.settings[0].move_weight * (above + 1)
            if (above >= 0) & (best_score > worst_score(beam, slot)):
                break
            if not enumerate_loads(model, beam, crew, leaving, above, min(most, model.max_moves)):
                break
            # An exact search keeps them all, so their order does not matter.
            above = most
            most = model.max_moves if beam.settings[0].exact else most + 1 + (most - least) // 3


@inner
def _set_up(model: GeneralModel, beam: BeamArrays) -> None:
    """Start with no task placed. The counters, the bit sets and the root come all zero."""
    tasks, stations, counters = model.tasks, model.stations, beam.counters[0]
    for station in stations:
        station.load = station.due = station.due_count = station.extra_moves = 0
        station.longest = -1
    for kind in model.kinds:
        kind.rest = kind.count = 0
    for row in range(len(tasks)):
        j = tasks[len(tasks) - 1 - row].longest
        task = tasks[j]
        task.at, task.listing = -1, 0
        counters.extra_workers += task.extra_workers
        beam.nodes[ROOT].moves += task.forced_moves
        stations[task.last].due += task.time
        stations[task.last].due_count += 1
        for i in range(task.kinds, task.kinds_end):
            model.kinds[model.labels[i]].rest += task.time
            model.kinds[model.labels[i]].count += 1
        if task.anchor >= 0:
            current = stations[task.anchor]
            current.load += task.time
            current.extra_moves += task.extra_moves
            if task.first < task.last:
                task.next_longest, current.longest = current.longest, j
    for number in range(len(beam.items)):
        item = beam.items[number]
        item.waiting = item.before_end - item.before
        beam.ready[number >> 6] |= (item.waiting == 0) << (number & 63)
    for station in stations:
        station.ejections = ejections(tasks, station, model.most_work)
        counters.ejections += station.ejections
    for level in beam.levels:
        level.count, level.least, level.lightest = 0, 1e300, 1e300
    counters.unplaced, counters.station, counters.used = len(tasks), -1, ANSWER + 1
    counters.parents, beam.parents[0] = 1, ROOT


@kernel
def fill_stations(model: GeneralModel, beam: BeamArrays, until: int) -> int:
    """Search a model whose windows and anchors are set. On FOUND, `at` holds the assignment.

    It pauses once it has taken `until` steps, and may be called again, also with more buckets. An
    exact search pauses rather than leave anything out.
    """
    counters, settings = beam.counters[0], beam.settings[0]
    if counters.used == 0:
        _set_up(model, beam)
    for node in range(ANSWER + 1, counters.used if counters.buckets != len(beam.buckets) else 0):
        chain(beam, node)
    counters.buckets = len(beam.buckets)
    # Where the score counts a cost, a later answer may be cheaper than the first.
    goes_on = (settings.move_weight > 0) | (settings.counts_extra_workers > 0)
    while counters.level < model.workers and (goes_on or not counters.found):
        if counters.cursor == counters.parents:
            promote(beam)
            continue
        if counters.steps > until or is_obsolete(model.shared, model.value):
            break
        counters.parent = beam.parents[counters.cursor]
        if beam.nodes[counters.parent].station != SUPERSEDED:
            _expand(model, beam)
        if settings.exact & counters.cut:
            counters.cut = 0
            break
        counters.cursor += 1
    if not counters.found:
        return UNDECIDED if counters.cut or counters.level < model.workers else REFUTED
    node = whole(ANSWER)
    while node != ROOT:
        parent = whole(beam.nodes[node].parent)
        for word in range(len(beam.done)):
            bits = beam.sets[node, word] ^ beam.sets[parent, word]
            while bits:
                model.tasks[word * 64 + lowest_bit(bits)].at = beam.nodes[parent].station
                bits &= bits - 1
        node = parent
    return FOUND
