"""Moves that change a station as a whole: its person, its position, its place or its crew."""

from core.solver.kernels.floor.model import (
    Floor,
    below,
    copy_placements,
    draft,
    live,
    near,
    some_station,
    wanted_place,
)
from core.solver.kernels.jit import inner

# A change of place may push so many other stations along.
_MOST_RENAMED = 8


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
def _change_place(floor: Floor, station: int) -> bool:
    """Give the station a place that one of its tasks wants, or else one near that of a neighbour.
    The stations that are then out of order move on by a place, or become new ones."""
    random, own, count = floor.random, live(floor, station), len(floor.stations)
    place, pushes = -1, below(random, 2)
    if own.size:
        chosen = floor.placements[floor.stations[station].live, below(random, own.size)]
        place = wanted_place(floor, floor.tasks[chosen.task])
    if place < 0:
        place = live(floor, near(random, station, 0, count - 1)).place + 2 * below(random, 2) - 1
        pushes = 1
    if place == own.place or not 0 <= place < len(floor.station_at):
        return False
    floor.contents[draft(floor, station)].place = place
    for step in range(-1, 2, 2):
        k, last = station + step, place
        while 0 <= k < count and (
            live(floor, k).place < 0 or (live(floor, k).place - last) * step <= 0
        ):
            if live(floor, k).place >= 0:
                if floor.search[0].drafts > _MOST_RENAMED:
                    return False
                is_pushed = pushes and 0 <= last + step < len(floor.station_at)
                last += step if is_pushed else 0
                floor.contents[draft(floor, k)].place = last if is_pushed else -1
            k += step
    return True


@inner
def propose_rearrangement(floor: Floor) -> bool:
    search, one, count = floor.search[0], some_station(floor), len(floor.stations)
    way = below(floor.random, 8)
    if search.has_places and way < 3:
        if not _change_place(floor, one):
            return False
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
