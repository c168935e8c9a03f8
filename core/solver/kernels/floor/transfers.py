"""Moves that carry tasks, or pieces of them, to other stations: shifts, swaps and short chains."""

from core.solver.kernels.floor.model import (
    Floor,
    below,
    draft,
    fraction,
    near,
    some_station,
    spot_of,
    station_of,
    wanted_place,
    window,
)
from core.solver.kernels.general.model import Record
from core.solver.kernels.jit import inner

# The most tasks in a chain, each of which makes room for the one before.
LONGEST_CHAIN = 3
# A task moves together with at most so many others.
MOST_MATES = 64
# A row is nearby if it is at most one, two or four times so many away, and within reach.
_NEAR_ROWS = 6


@inner
def _open_spots(floor: Floor, task: Record, spot: int, is_all: bool) -> tuple[int, int]:
    """Where pieces at `spot` may go, so that links hold and sharers stay neighbours."""
    search = floor.search[0]
    if search.is_free or task.mates < task.mates_end:
        return 0, (len(floor.stations) << search.is_u) - 1
    low, high = window(floor, task)
    if task.sharers > 1 or not is_all:
        return max(low, task.first - 1), min(high, task.last + 1)
    return low, high


@inner
def _some_spot(floor: Floor, j: int, spot: int, low: int, high: int) -> int:
    """Where the task is wanted, or close by, or where a task of a nearby row is."""
    search, random, task = floor.search[0], floor.random, floor.tasks[j]
    way = below(random, 8)
    place = wanted_place(floor, task) if way == 0 else -1
    if place >= 0 and floor.station_at[place] != spot:
        home = floor.station_at[place]
        return spot_of(floor, home, search.is_u and home < low)
    if not search.is_free and (way < 6 or search.reach == len(floor.tasks)):
        return near(random, spot, low, high)
    if way == 1:
        return below(random, len(floor.stations))
    if way > 4 or task.sharers == 1:
        rows = min(_NEAR_ROWS << below(random, 3), search.reach)
        first, last = max(j - rows, 0), min(j + rows, len(floor.tasks) - 1)
        task = floor.tasks[first + below(random, last - first + 1)]
    return floor.spots[task.spots + below(random, task.sharers)]


@inner
def _some_pieces(floor: Floor, placement: Record, source: Record, is_first: bool) -> int:
    """All, a few, or as many as bring the source's load close to the target."""
    pieces, way = placement.pieces, below(floor.random, 8)
    if pieces == 1 or way < 2 or floor.tasks[placement.task].most_sharers == 1:
        return pieces
    if is_first and way < 7:
        return 1 + below(floor.random, pieces if way < 5 else min(pieces, 3))
    each = max(floor.work[source.person, placement.task, 0], 1)
    fitting = (source.load - floor.search[0].target + each - 1) // each - (way == 2)
    return min(max(fitting, 1), pieces)


@inner
def _note(floor: Floor, placement: Record, source: int, spot: int, pieces: int) -> None:
    """List a transfer, and give both drafts the load and the stays that it would leave."""
    search, j, target = floor.search[0], placement.task, station_of(floor, spot)
    transfer = floor.transfers[search.transfers]
    search.transfers += 1
    transfer.task, transfer.source, transfer.target = j, source, target
    transfer.pieces, transfer.leaving = pieces, spot != target
    giver, taker = floor.contents[draft(floor, source)], floor.contents[draft(floor, target)]
    giver.load -= pieces * floor.work[giver.person, j, 0]
    taker.load += pieces * floor.work[taker.person, j, 0]
    current = floor.tasks[j].current
    if current >= 0:
        giver.stays -= (current == giver.place) & (pieces == placement.pieces)
        taker.stays += current == taker.place


@inner
def _note_with_mates(
    floor: Floor, chosen: Record, source: int, spot: int, pieces: int, empties: bool
) -> None:
    """List the transfer of a task's pieces and of its mates', or of all that the station has."""
    row, task = floor.stations[source].live, floor.tasks[chosen.task]
    is_alone = task.mates == task.mates_end and not empties
    for i in range(1 if is_alone else floor.contents[row].size):
        other = chosen if is_alone else floor.placements[row, i]
        goes = empties or other.task == chosen.task
        for mate in range(task.mates, task.mates_end):
            goes |= floor.lists[mate] == other.task
        if goes:
            is_all = empties or pieces == chosen.pieces
            count = other.pieces if is_all else min(pieces, max(other.pieces - 1, 1))
            # A task on the other leg of a U stays on that leg.
            _note(
                floor, other, source, spot_of(floor, spot, other.leaving != chosen.leaving), count
            )


@inner
def propose_chain(floor: Floor) -> bool:
    """Pass a task on, and perhaps one from where it arrives, which mostly goes to the origin.
    Workers may go with a task, and a crew may join another with all its tasks."""
    search, random = floor.search[0], floor.random
    origin, draw = some_station(floor), below(random, 16)
    source, length = origin, 1 if draw < 5 else 2 if draw < 14 else LONGEST_CHAIN
    for hop in range(length):
        row = floor.stations[source].live
        size = floor.contents[row].size
        if size == 0:
            return hop > 0
        chosen = floor.placements[row, below(random, size)]
        giver, here = floor.contents[draft(floor, source)], spot_of(floor, source, chosen.leaving)
        pieces, load = _some_pieces(floor, chosen, giver, hop == 0), giver.load
        empties = search.has_crews and draw == 0 and size <= MOST_MATES
        low, high = _open_spots(floor, floor.tasks[chosen.task], here, pieces == chosen.pieces)
        if hop and hop == length - 1 and below(random, 4):
            spot = spot_of(floor, origin, search.is_u and (origin < low or below(random, 4) == 0))
        else:
            spot = _some_spot(floor, chosen.task, here, low, high)
        if spot == here or not low <= spot <= high:
            return False
        _note_with_mates(floor, chosen, source, spot, pieces, empties)
        source = station_of(floor, spot)
        if search.has_crews and (empties or below(random, 3) == 0):
            needed = int((load - giver.load) / (search.target + 1) + 2 * fraction(random))
            workers = giver.workers if empties else min(needed, giver.workers)
            giver.workers -= workers
            floor.contents[draft(floor, source)].workers += workers
    return True


@inner
def _index_of(floor: Floor, row: int, task: int) -> int:
    for i in range(floor.contents[row].size):
        if floor.placements[row, i].task == task:
            return i
    return -1


@inner
def carry_out(floor: Floor, transfer: Record) -> bool:
    """Make a listed transfer between the drafts. False if the pieces or the room are lacking."""
    source, target = draft(floor, transfer.source), draft(floor, transfer.target)
    giver, taker, placements = floor.contents[source], floor.contents[target], floor.placements
    at = _index_of(floor, source, transfer.task)
    if at < 0 or placements[source, at].pieces < transfer.pieces:
        return False
    placements[source, at].pieces -= transfer.pieces
    if placements[source, at].pieces == 0:
        giver.size -= 1
        for i in range(at, giver.size):
            placements[source, i] = placements[source, i + 1]
    at = _index_of(floor, target, transfer.task)
    if at < 0:
        if taker.size == placements.shape[1]:
            return False
        # What comes from an earlier station can be done first, and from a later one last.
        at = 0 if transfer.source < transfer.target else taker.size
        for i in range(taker.size, at, -1):
            placements[target, i] = placements[target, i - 1]
        taker.size += 1
        placements[target, at].task, placements[target, at].pieces = transfer.task, 0
    placements[target, at].pieces += transfer.pieces
    placements[target, at].leaving = transfer.leaving
    return True
