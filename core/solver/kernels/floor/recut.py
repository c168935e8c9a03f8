"""A move that deals out the work of several neighbouring stations afresh.

Their tasks form one sequence. After a change of that sequence or of the people, the stations are
filled to the target from both ends, and one in between takes what is left. So idle time anywhere
in the stretch comes to the help of an overloaded station in a single move.
"""

from core.solver.kernels.floor.model import Floor, below, draft, near, new_mark, some_station
from core.solver.kernels.floor.rearranging import change_people
from core.solver.kernels.general.model import Record
from core.solver.kernels.jit import inner

# A stretch ends at most so many stations from where it was begun.
_FURTHEST = 24


@inner
def _gather(floor: Floor, low: int, high: int, one: int, other: int) -> tuple[int, int, int]:
    """Put the stations' tasks in `sequence`. Returns its length, and an index at each of two
    stations."""
    mark, length, origin, goal = new_mark(floor), 0, 0, 0
    for station in range(low, high + 1):
        row, start = floor.stations[station].live, length
        floor.contents[draft(floor, station)].size = 0
        for i in range(floor.contents[row].size):
            j = floor.placements[row, i].task
            task = floor.tasks[j]
            if floor.marks[j] != mark:
                floor.marks[j], floor.sequence[length] = mark, j
                task.pool, task.spare = 0, task.most_sharers - task.sharers
                length += 1
            task.pool += floor.placements[row, i].pieces
            task.spare += 1
        if station in (one, other):
            index = max(start - 1 + below(floor.random, length - start + 1), 0)
            origin, goal = index if station == one else origin, index if station == other else goal
    return length, origin, goal


@inner
def _relocate(floor: Floor, origin: int, goal: int) -> None:
    """Carry a task of the sequence past the one at `goal`, with all that its links take along."""
    sequence, size = floor.sequence, len(floor.tasks)
    step, mark, carried, written = 1 if goal > origin else -1, new_mark(floor), 0, origin
    for i in range(origin, goal + step, step):
        j = sequence[i]
        task, goes = floor.tasks[j], i == origin
        first, end = (task.before, task.before_end) if step > 0 else (task.after, task.after_end)
        for link in range(first, end):
            goes |= floor.marks[floor.lists[link]] == mark
        if goes:
            floor.marks[j], sequence[size + carried] = mark, j
            carried += 1
        else:
            sequence[written] = j
            written += step
    for i in range(carried):
        sequence[written + i * step] = sequence[size + i]


@inner
def _room_for(floor: Floor, own: Record, j: int, mark: int, first: int) -> int:
    """How many pieces of the task fit the station being filled, whose first task was `first`.
    They are counted as taken."""
    search, task, totals = floor.search[0], floor.tasks[j], floor.totals
    needs, pieces = floor.work.shape[2], task.pool
    if not floor.able[own.person, j] or abs(j - first) > search.reach:
        return 0
    for need in range(needs):
        room, each = own.workers * search.target - totals[need], floor.work[own.person, j, need]
        if pieces * each > room:
            # Division of reals is quicker, and a last piece too many is only an overload.
            pieces = int(room / each) if task.spare > 1 else 0
        totals[need] += task.pool * each
    for column in range(len(floor.sum_limits)):
        totals[needs + column] += floor.amounts[j, column]
        pieces *= totals[needs + column] <= floor.sum_limits[column]
    for k in range(task.kinds, task.kinds_end):
        kind = floor.kinds[floor.lists[k]]
        floor.kinds_used[kind.column] += kind.seen != mark
        kind.seen = mark
        pieces *= floor.kinds_used[kind.column] <= floor.kind_limits[kind.column]
    return pieces


@inner
def _append(floor: Floor, row: int, j: int, pieces: int) -> None:
    own, task = floor.contents[row], floor.tasks[j]
    placement = floor.placements[row, own.size]
    placement.task, placement.pieces, placement.leaving = j, pieces, 0
    own.size += 1
    own.load += pieces * floor.work[own.person, j, 0]
    own.stays += (task.current == own.place) & (own.place >= 0)
    task.pool -= pieces
    task.spare -= 1


@inner
def _fill(floor: Floor, row: int, at: int, end: int, step: int, least: int) -> int:
    """Fill a draft from the sequence, going from `at` towards `end`. No task is split for fewer
    than `least` pieces. Returns where the next station goes on."""
    own, mark, first = floor.contents[row], new_mark(floor), floor.sequence[max(at, 0)]
    for i in range(len(floor.totals)):
        floor.totals[i] = 0
    for i in range(len(floor.kinds_used)):
        floor.kinds_used[i] = 0
    while at != end and own.size < floor.placements.shape[1]:
        j = floor.sequence[at]
        pieces = _room_for(floor, own, j, mark, first)
        if pieces < min(floor.tasks[j].pool, least if own.size else 1):
            break
        _append(floor, row, j, pieces)
        if floor.tasks[j].pool:
            break
        at += step
    for i in range(own.size // 2 if step < 0 else 0):
        one, other = floor.placements[row, i], floor.placements[row, own.size - 1 - i]
        one.task, other.task = other.task, one.task
        one.pieces, other.pieces = other.pieces, one.pieces
    return at


@inner
def propose_recut(floor: Floor) -> bool:
    search, pivot = floor.search[0], some_station(floor)
    first, last = max(pivot - _FURTHEST, 0), min(pivot + _FURTHEST, len(floor.stations) - 1)
    one = near(floor.random, pivot, first, last) if below(floor.random, 4) else pivot
    other = near(floor.random, one, first, last)
    low = max(min(pivot, one, other) - below(floor.random, 2), first)
    high = min(max(pivot, one, other) + below(floor.random, 2), last)
    length, origin, goal = _gather(floor, low, high, one, other)
    search.effort += length + high - low
    way, has_people = below(floor.random, 16), search.has_team | search.has_crews
    if length == 0:
        return False
    if way >= (10 if has_people else 2):
        _relocate(floor, origin, goal)
    if has_people and 1 <= way < 6:
        change_people(floor, one, other)
    elif has_people and 6 <= way < 13:
        # One station's people go to the other, and those between move up.
        step = 1 if other > one else -1
        for station in range(one, other, step):
            here = floor.contents[draft(floor, station)]
            there = floor.contents[draft(floor, station + step)]
            here.person, there.person = there.person, here.person
            here.workers, there.workers = there.workers, here.workers
    if below(floor.random, 2):
        pivot = low + below(floor.random, high - low + 1)
    least = 1 if below(floor.random, 4) else 1 + below(floor.random, search.bundle)
    left, right = 0, length - 1
    for turn in range(high - low + 1):
        step = 1 if low + turn < pivot else -1
        station = low + turn if step > 0 else high - (low + turn - pivot)
        row = draft(floor, station)
        floor.contents[row].load = floor.contents[row].stays = 0
        if station != pivot:
            at, end = (left, right + 1) if step > 0 else (right, left - 1)
            at = _fill(floor, row, at, end, step, least)
            left, right = (at, right) if step > 0 else (left, at)
        elif right - left >= floor.placements.shape[1]:
            return False
        else:
            for i in range(left, right + 1):
                _append(floor, row, floor.sequence[i], floor.tasks[floor.sequence[i]].pool)
    return True
