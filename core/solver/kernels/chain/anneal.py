"""Simulated annealing over the order of the tasks and the order of the people.

Each person in turn takes the pieces that fit, and more where the next one could not go on. That
overload is the energy, less a share of the time that stays idle.
"""

import math
from typing import NamedTuple

from core.solver.kernels.chain.model import UNABLE, ChainModel
from core.solver.kernels.general.model import FOUND, UNDECIDED, Records, record, whole
from core.solver.kernels.jit import inner, kernel
from core.solver.kernels.lists import Lists
from core.solver.kernels.machine import Floats, Ints, random_below
from core.solver.kernels.stopping import is_obsolete

# After a person's stretch: the place of the next task in the order, its pieces that are left, and
# how many have worked on it. Then whether the stretch is overloaded, and its energy.
CUT = record("place left sharers overloaded", "energy")
# The temperature, in capacities, is multiplied by `cooling` after every batch of steps.
ORDER_SCHEDULE = record("batches", "temperature cooling idle_share")
BATCH = 256
_ODDS = 1 << 30
_LONGEST_BLOCK = 6


class Ordering(NamedTuple):
    """Its order of the tasks takes the place of the model's."""

    predecessors: Lists
    successors: Lists
    # Row 0 is the present state, and row 1 the one on trial: the tasks in order, and the groups of
    # all the people, of whom the first work.
    order: Ints
    staff: Ints
    cuts: Records
    # Each task's place in the present order.
    places: Ints
    # The energy of a tick of each group, and of a task that falls to one who cannot do it.
    weights: Floats
    penalties: Floats
    schedule: Records
    random: Ints


@inner
def _cut(model: ChainModel, state: Ordering, k: int, before: Records) -> None:
    """Work out person k's stretch on trial, which follows the cut `before`."""
    order, staff, cut = state.order[1], state.staff[1], state.cuts[1, k + 1]
    place, left, sharers = before.place, before.left, before.sharers
    group, room, penalty = staff[k], model.capacity, 0.0
    while place < len(order):
        task = order[place]
        time, limit = model.times[group, task], model.most_sharers[task]
        if time > room or time * left > room:
            is_last_sharer = sharers + 1 == limit
            if (
                k + 1 < model.people
                and model.times[staff[k + 1], task] < UNABLE
                and not is_last_sharer & (sharers > 0) & (time < UNABLE)
            ):
                taken = room // time if (room > 0) & (not is_last_sharer) else 0
                room, left, sharers = room - taken * time, left - taken, sharers + (taken > 0)
                break
        if time == UNABLE:
            penalty += state.penalties[task] * left
        else:
            room -= time * left
        place, left, sharers = place + 1, model.bundle, 0
    cut.place, cut.left, cut.sharers = place, left, sharers
    cut.overloaded = (room < 0) | (penalty > 0)
    idle = room * (state.schedule[0].idle_share if room > 0 else 1.0)
    cut.energy = penalty - idle * state.weights[group]


@inner
def _person_at(model: ChainModel, state: Ordering, place: int) -> int:
    """The first person whose stretch gets as far as this place in the order."""
    low, high = 0, model.people - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if state.cuts[0, middle + 1].place < place else (low, middle)
    return low


@inner
def _rotate(rows: Ints, first: int, middle: int, end: int) -> None:
    """On trial, let the part from `middle` to `end` come before that from `first`."""
    for i in range(first, end):
        rows[1, i + (end - middle if i < middle else first - middle)] = rows[0, i]


@inner
def _window(state: Ordering, first: int, end: int) -> tuple[int, int]:
    """From which place, and up to which, the links let this block of the order move."""
    low, high, before, after = 0, len(state.places), state.predecessors, state.successors
    for place in range(first, end):
        task = state.order[0, place]
        for link in range(before.start[task], before.start[task + 1]):
            other = state.places[before.items[link]]
            low = max(low, other + 1) if other < first else low
        for link in range(after.start[task], after.start[task + 1]):
            other = state.places[after.items[link]]
            high = min(high, other) if other >= end else high
    return low, high


@inner
def _propose(model: ChainModel, state: Ordering) -> tuple[int, int, int, int]:
    """Change the state on trial. Returns the ranges of places and of people that have changed."""
    order, staff, random, size = state.order, state.staff, state.random, len(state.places)
    kind = random_below(random, whole(10))
    if kind < 2:
        one, other = random_below(random, model.people), random_below(random, staff.shape[1])
        first, end = min(one, other), max(one, other) + 1
        if kind == 0:
            staff[1, one], staff[1, other] = staff[0, other], staff[0, one]
        else:
            _rotate(staff, first, one + (one < other), end)
        return size, 0, first, end
    first = random_below(random, size)
    end = min(first + 1 + (kind >= 6) * random_below(random, whole(_LONGEST_BLOCK)), size)
    low, high = _window(state, first, end)
    if high - low == end - first:
        return size, 0, model.people, 0
    to = low + random_below(random, high - low - (end - first))
    to += (end - first) * (to >= first)
    least, most = min(first, to), max(end, to + 1)
    if kind < 4:
        low, high = _window(state, to, to + 1)
        if (low <= first) & (first < high):
            order[1, first], order[1, to] = order[0, to], order[0, first]
            return least, most, model.people, 0
    _rotate(order, least, first if to < first else end, most)
    if kind < 8:
        return least, most, model.people, 0
    # The person goes along with the tasks.
    one, other = _person_at(model, state, (first + end + 1) // 2), _person_at(model, state, to + 1)
    _rotate(staff, min(one, other), one + (one < other), max(one, other) + 1)
    return least, most, min(one, other), max(one, other) + 1


@inner
def _step(model: ChainModel, state: Ordering) -> int:
    """Try one change. Returns the change in the number of overloads."""
    first, end, first_person, end_person = _propose(model, state)
    if (end == 0) & (end_person == 0):
        return 0
    cuts, rise, overloads = state.cuts, 0.0, 0
    k = begin = max(min(_person_at(model, state, first), first_person - 1), 0)
    while k < model.people:
        _cut(model, state, k, cuts[whole(k > begin), k])
        k += 1
        old, new = cuts[0, k], cuts[1, k]
        rise, overloads = (
            rise + new.energy - old.energy,
            overloads + new.overloaded - old.overloaded,
        )
        is_same = (new.place == old.place) & (new.left == old.left) & (new.sharers == old.sharers)
        if is_same & (k >= end_person) & (new.place >= end):
            break
    rise /= state.schedule[0].temperature
    kept = whole(rise <= 0 or random_below(state.random, whole(_ODDS)) < math.exp(-rise) * _ODDS)
    for place in range(first, end):
        task = state.order[1 - kept, place] = state.order[kept, place]
        state.places[task] = place
    for person in range(first_person, end_person):
        state.staff[1 - kept, person] = state.staff[kept, person]
    for person in range(begin + 1, (k + 1) * kept):
        cuts[0, person] = cuts[1, person]
    return overloads * kept


@kernel
def anneal_orders(model: ChainModel, state: Ordering) -> int:
    """Anneal until no stretch is overloaded, or the schedule ends. Both rows come the same."""
    schedule, overloads = state.schedule[0], 0
    state.cuts[0, 0].left = model.bundle
    for k in range(model.people):
        _cut(model, state, k, state.cuts[0, k])
        state.cuts[0, k + 1] = state.cuts[1, k + 1]
        overloads += state.cuts[0, k + 1].overloaded
    while schedule.batches and not is_obsolete(model.shared, model.value):
        schedule.batches -= 1
        schedule.temperature *= schedule.cooling
        for _ in range(BATCH):
            if overloads == 0:
                return FOUND
            overloads += _step(model, state)
    return UNDECIDED
