"""Moves that change a station as a whole: its person, its position, its place or its crew."""

from core.solver.kernels.floor.model import (
    Floor,
    below,
    copy_placements,
    draft,
    live,
    near,
    some_station,
)
from core.solver.kernels.jit import inner


@inner
def change_people(floor: Floor, one: int, other: int) -> None:
    """Swap the people of two drafts, or bring one in from the bench, or pass on a worker."""
    first, second = floor.contents[draft(floor, one)], floor.contents[draft(floor, other)]
    if floor.search[0].has_crews:
        first.workers += 1
        second.workers -= 1
    elif len(floor.bench) and below(floor.random, 3) == 0:
        first.person = floor.bench[below(floor.random, len(floor.bench))]
    else:
        first.person, second.person = second.person, first.person


@inner
def _change_place(floor: Floor, station: int) -> None:
    """Make the station a new one, or give it a place between those of its neighbours. It may also
    take the place of either, which then is new or gets the next place."""
    count, ends = len(floor.stations), len(floor.station_at)
    before, after = station - 1, station + 1
    while before >= 0 and live(floor, before).place < 0:
        before -= 1
    while after < count and live(floor, after).place < 0:
        after += 1
    low = live(floor, before).place if before >= 0 else -1
    high = live(floor, after).place if after < count else ends
    place = low + below(floor.random, high - low + 1)
    if place == ends or below(floor.random, 8) == 0:
        place = -1
    floor.contents[draft(floor, station)].place = place
    if place >= 0 and place in (low, high):
        floor.contents[draft(floor, before if place == low else after)].place = -1


@inner
def propose_rearrangement(floor: Floor) -> bool:
    search, one, count = floor.search[0], some_station(floor), len(floor.stations)
    way = below(floor.random, 8)
    if search.has_places and way < 3:
        _change_place(floor, one)
    elif way < 6 and search.has_team | search.has_crews:
        change_people(floor, one, below(floor.random, count))
    else:
        # Two stations swap their tasks, and mostly their people with them.
        other = near(floor.random, one, 0, count - 1)
        if other == one:
            return False
        goes_along = below(floor.random, 4)
        for giver, taker in ((one, other), (other, one)):
            source, target = floor.stations[giver].live, draft(floor, taker)
            copy_placements(floor, source, target)
            if goes_along:
                floor.contents[target].person = floor.contents[source].person
                floor.contents[target].workers = floor.contents[source].workers
    for i in range(search.drafts):
        # These figures pass the first test of a move, and measuring then gives the true ones.
        changed = floor.contents[draft(floor, floor.drafts[i])]
        changed.load, changed.stays = 0, len(floor.tasks)
    return True
