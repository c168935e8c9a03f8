"""Moves that carry tasks, or pieces of them, to other stations: shifts, swaps and short chains."""

from core.solver.kernels.floor.model import (
    Floor,
    below,
    draft,
    live,
    near,
    some_station,
    spot_of,
    station_of,
    window,
)
from core.solver.kernels.general.model import Record
from core.solver.kernels.jit import inner

# The most tasks in a chain, each of which makes room for the one before.
LONGEST_CHAIN = 3
# In the free layout, pieces mostly go to someone who has a task at most so many rows away.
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
    task, way = floor.tasks[j], below(floor.random, 8)
    if way == 0 and task.current >= 0 and floor.station_at[task.current] != spot:
        home = floor.station_at[task.current]
        return spot_of(floor, home, floor.search[0].is_u and home < low)
    if not floor.search[0].is_free:
        return near(floor.random, spot, low, high)
    if way == 1:
        return below(floor.random, len(floor.stations))
    if way > 4 or task.sharers == 1:
        rows = min(_NEAR_ROWS << below(floor.random, 3), floor.search[0].reach)
        first, last = max(j - rows, 0), min(j + rows, len(floor.tasks) - 1)
        task = floor.tasks[first + below(floor.random, last - first + 1)]
    return floor.spots[task.spots + below(floor.random, task.sharers)]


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
def propose_chain(floor: Floor) -> bool:
    """Pass a task on, and perhaps one from where it arrives, which mostly goes to the origin."""
    search, draw = floor.search[0], below(floor.random, 16)
    origin = source = some_station(floor)
    length = 1 if draw < 5 else 2 if draw < 14 else LONGEST_CHAIN
    for hop in range(length):
        row = floor.stations[source].live
        size = floor.contents[row].size
        if size == 0:
            return hop > 0
        chosen = floor.placements[row, below(floor.random, size)]
        task, here = floor.tasks[chosen.task], spot_of(floor, source, chosen.leaving)
        pieces = _some_pieces(floor, chosen, floor.contents[draft(floor, source)], hop == 0)
        is_all = pieces == chosen.pieces
        low, high = _open_spots(floor, task, here, is_all)
        if hop and hop == length - 1 and below(floor.random, 4):
            spot = spot_of(
                floor, origin, search.is_u and (origin < low or below(floor.random, 4) == 0)
            )
        else:
            spot = _some_spot(floor, chosen.task, here, low, high)
        if spot == here or not low <= spot <= high:
            return False
        has_mates = task.mates < task.mates_end
        for i in range(size if has_mates else 1):
            other = floor.placements[row, i] if has_mates else chosen
            goes = other.task == chosen.task
            for mate in range(task.mates, task.mates_end):
                goes |= floor.lists[mate] == other.task
            if goes:
                count = other.pieces if is_all else min(pieces, max(other.pieces - 1, 1))
                # A mate on the other leg of a U stays on that leg.
                there = spot_of(floor, spot, other.leaving != chosen.leaving)
                _note(floor, other, source, there, count)
        target = station_of(floor, spot)
        if search.has_crews and live(floor, source).workers and below(floor.random, 4) == 0:
            floor.contents[draft(floor, source)].workers -= 1
            floor.contents[draft(floor, target)].workers += 1
        source = target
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
