"""Measures a station against every rule, and prices what it breaks."""

import math

from core.solver.kernels.floor.model import Floor, new_mark
from core.solver.kernels.general.model import Record
from core.solver.kernels.jit import inner


@inner
def time_cost(floor: Floor, station: Record, load: int, workers: int) -> float:
    search = floor.search[0]
    overload = max(load - workers * search.target, 0)
    return station.time_weight * (overload + search.load_price * load)


@inner
def cost(floor: Floor, station: Record, contents: Record) -> float:
    """What these contents add to the energy, but for moves and the stock."""
    own = time_cost(floor, station, contents.peak, contents.workers) + contents.blemish
    return own + station.fault_weight * contents.faults


@inner
def _misplacement(floor: Floor, task: Record, place: int) -> float:
    """0 at a place that the task is allowed, and from 1 on the further it is from one."""
    distance = len(floor.station_at) + 1 if place >= 0 else 2
    for i in range(task.allowed, task.allowed_end if place >= 0 else 0, 2):
        distance = min(distance, max(floor.lists[i] - place, place - floor.lists[i + 1], 0))
    return math.sqrt(distance)


@inner
def _broken_pairs(floor: Floor, row: int, mark: int) -> int:
    """The partners that are here and must be apart, and those that must be here and are not."""
    broken = 0
    for i in range(floor.contents[row].size):
        task = floor.tasks[floor.placements[row, i].task]
        for other in range(task.apart, task.apart_end):
            broken += floor.marks[floor.lists[other]] == mark
        for other in range(task.together, task.together_end):
            broken += floor.marks[floor.lists[other]] != mark
    return broken


@inner
def _excess_kinds(floor: Floor, row: int, column: int) -> float:
    """The kinds too many, with more for each task that must go before there is one less."""
    fewest = floor.contents[row].size
    for i in range(floor.contents[row].size):
        task = floor.tasks[floor.placements[row, i].task]
        for own in range(task.kinds, task.kinds_end):
            if floor.kinds[floor.lists[own]].column == column:
                fewest = min(fewest, floor.kinds[floor.lists[own]].tasks)
    return floor.kinds_used[column] - floor.kind_limits[column] + 1 - 1 / fewest


@inner
def _out_of_reach(floor: Floor, row: int, lowest: int, highest: int) -> float:
    """The tasks that are too far from the first row, or those from the last if they are fewer,
    with more for a wider spread."""
    reach, above, beneath = floor.search[0].reach, 0, 0
    for i in range(floor.contents[row].size):
        above += floor.placements[row, i].task - lowest > reach
        beneath += highest - floor.placements[row, i].task > reach
    return min(above, beneath) + math.sqrt((highest - lowest) / (reach + 1)) - 1


@inner
def measure(floor: Floor, row: int) -> None:
    """Work out the figures of a row from its placements, person, place and workers."""
    search, own, totals = floor.search[0], floor.contents[row], floor.totals
    needs, sums, mark = floor.work.shape[2], len(floor.sum_limits), new_mark(floor)
    for i in range(needs + sums):
        totals[i] = 0
    for i in range(len(floor.kinds_used)):
        floor.kinds_used[i] = 0
    for i in range(len(floor.stocks)):
        floor.machines[row, i] = 0
    broken, stays, shared, machines, crew, lowest, highest = 0, 0, 0, 0, 0, len(floor.tasks), 0
    faults = 0.0
    for i in range(own.size):
        j, pieces = floor.placements[row, i].task, floor.placements[row, i].pieces
        task, floor.marks[j] = floor.tasks[j], mark
        for need in range(needs):
            totals[need] += pieces * floor.work[own.person, j, need]
        for column in range(sums):
            totals[needs + column] += floor.amounts[j, column]
        for k in range(task.kinds, task.kinds_end):
            kind = floor.kinds[floor.lists[k]]
            is_new = kind.seen != mark
            kind.seen, kind.tasks = mark, 1 if is_new else kind.tasks + 1
            floor.kinds_used[kind.column] += is_new
            machines += is_new & kind.is_machine
            if kind.stock >= 0:
                floor.machines[row, kind.stock] = own.workers
        broken += not floor.able[own.person, j]
        if task.restricted:
            faults += _misplacement(floor, task, own.place)
        stays += (task.current == own.place) & (own.place >= 0)
        shared += pieces * (pieces < search.bundle)
        if task.max_workers:
            crew = min(crew or task.max_workers, task.max_workers)
        lowest, highest = min(lowest, j), max(highest, j)
    own.load, own.peak, own.stays = totals[0], totals[0], stays
    for need in range(1, needs):
        own.peak = max(own.peak, totals[need])
    broken += max(own.workers - (crew or search.default_max_workers), 0)
    broken += own.size * (own.workers == 0)
    faults += broken + (_broken_pairs(floor, row, mark) if search.has_pairs else 0)
    for column in range(sums):
        excess = totals[needs + column] - floor.sum_limits[column]
        if excess > 0:
            faults += 0.5 + excess / floor.sum_scales[column]
    for column in range(len(floor.kinds_used)):
        if floor.kinds_used[column] > floor.kind_limits[column]:
            faults += _excess_kinds(floor, row, column)
    if highest - lowest > search.reach:
        faults += _out_of_reach(floor, row, lowest, highest)
    own.faults, own.blemish = faults, 0.0
    if search.is_finishing:
        home = floor.homes[own.person]
        own.blemish = (
            search.sharing_price * (shared / search.bundle + max(own.workers - 1, 0))
            + search.machine_price * machines * own.workers
            + search.person_price * ((home >= 0) & (home != own.place))
            + search.square_price * own.load * (own.load / max(own.workers, 1))
        )
    search.effort += own.size + 1
