"""Narrows each task's earliest and latest station, and counts its moves within that window."""

from core.solver.kernels.general.model import GeneralModel, Record, is_forbidden, moves_at, whole
from core.solver.kernels.jit import inner
from core.solver.kernels.machine import Ints, lowest_bit
from core.solver.kernels.stopping import is_obsolete

# The most steps that the check of every run of stations may take.
_RUN_CHECK_STEPS = 3_000_000


@inner
def may_stand(model: GeneralModel, task: Record, station: int) -> bool:
    """Whether the task may be at the station, given the tasks that can be nowhere else."""
    own = task.time if task.first < task.last else 0
    if model.stations[station].fixed + own > model.most_work:
        return False
    i = task.apart
    while i < task.apart_end:
        other = model.tasks[model.links[i]]
        if (other.first == station) & (other.last == station):
            return False
        i += 1
    return not is_forbidden(model.places, task, station)


@inner
def _edge(task: Record, sign: int) -> int:
    """The start of the window for sign 1; for -1 its end, negated so that it too only rises."""
    return task.first if sign > 0 else -task.last


@inner
def _behind_related(
    model: GeneralModel, related: Ints, j: int, sign: int, edge: int
) -> tuple[int, float]:
    """The edge that all the work before task j pushes it to, and the task's earliest end."""
    tasks, stations, task = model.tasks, model.stations, model.tasks[j]
    lowest = pushed = edge
    stations[sign * edge].scratch += task.time
    for word in range(related.shape[1]):
        bits = related[j, word]
        while bits:
            i = word * 64 + lowest_bit(bits)
            bits &= bits - 1
            if (j - i) * sign > 0:
                other = _edge(tasks[i], sign)
                stations[sign * other].scratch += tasks[i].time
                lowest = min(lowest, other)
    for link in range(task.apart, task.apart_end):
        i = model.links[link]
        if ((j - i) * sign > 0) & (related[j, i >> 6] >> (i & 63) & 1):
            pushed = max(pushed, _edge(tasks[i], sign) + 1)
    work, end = 0, float(edge)
    while edge >= lowest:
        work += stations[sign * edge].scratch
        stations[sign * edge].scratch = 0
        pushed = max(pushed, edge + (work - 1) // model.most_work)
        end = max(end, edge + work / model.most_work)
        edge -= 1
    return pushed, end


@inner
def _sweep(model: GeneralModel, related: Ints, sign: int, thorough: bool) -> int:
    """Push one edge of every window. The number of tasks that this fixes, or -1 on a failure."""
    tasks, newly_fixed = model.tasks, 0
    for step in range(len(tasks)):
        j = step if sign > 0 else len(tasks) - 1 - step
        task = tasks[j]
        edge, limit, fill, end = _edge(task, sign), -_edge(task, -sign), 0, -1e18
        i = task.before if sign > 0 else task.after
        stop = task.before_end if sign > 0 else task.after_end
        # `fill` is the longest chain that shares the station at the edge with the task.
        while i < stop:
            other = tasks[model.links[i]]
            reached = _edge(other, sign)
            if reached >= edge:
                fill = other.fill if reached > edge else max(fill, other.fill)
                edge = reached
            i += 1
        chained = edge
        if thorough & (edge <= limit):
            edge, end = _behind_related(model, related, j, sign, edge)
        edge = max(edge, chained + (fill + task.time > model.most_work))
        while edge <= limit and not may_stand(model, task, sign * edge):
            edge += 1
        if edge > limit:
            return -1
        if (edge == limit) & (task.first < task.last):
            model.stations[sign * edge].fixed += task.time
            newly_fixed += 1
        task.fill = task.time + fill * (edge == chained)
        end = max(end, edge + task.fill / model.most_work)
        if sign > 0:
            task.first, task.head = edge, end
        else:
            task.last, task.tail = -edge, end
    return newly_fixed


@inner
def narrow(model: GeneralModel, related: Ints, thorough: bool) -> bool:
    """Narrow the windows until nothing changes. False if some task has no station left.

    A thorough run reads `related`, where each task has a bit for all tasks before and after it.
    """
    for station in model.stations:
        station.fixed = station.scratch = 0
    for task in model.tasks:
        if task.first > task.last:
            return False
        if task.first == task.last:
            model.stations[task.first].fixed += task.time
    sign, sweeps_left = whole(1), 2
    while sweeps_left and not is_obsolete(model.shared, model.value):
        newly_fixed = _sweep(model, related, sign, thorough)
        if newly_fixed < 0:
            return False
        sweeps_left = 2 if newly_fixed else sweeps_left - 1
        sign = -sign
    return True


@inner
def runs_have_room(model: GeneralModel) -> bool:
    """Whether each run of stations can hold the tasks whose windows lie within it."""
    stations, count = model.stations, len(model.stations) - 1
    for start in range(min(count, 1 + _RUN_CHECK_STEPS // (len(model.tasks) + count))):
        for station in stations:
            station.due = station.due_count = 0
        for task in model.tasks:
            if task.first >= start:
                stations[task.last].due += task.time
                stations[task.last].due_count += 2 * task.time > model.most_work
        work = long_tasks = 0
        for length in range(1, count - start + 1):
            work += stations[start + length - 1].due
            long_tasks += stations[start + length - 1].due_count
            if (work > stations[length].span) | (long_tasks > length):
                return False
    return True


@inner
def set_anchors(model: GeneralModel) -> int:
    """Set each task's anchor and its moves. Returns the moves that the windows alone force."""
    forced = 0
    for task in model.tasks:
        best = second = run = 0
        task.first_current, task.last_current, task.anchor = len(model.stations) - 1, -1, -1
        # Equal current stations stand side by side.
        for i in range(task.current_stations, task.current_stations_end):
            current = model.places[i]
            run += 1
            if i + 1 < task.current_stations_end and model.places[i + 1] == current:
                continue
            if (task.first <= current) & (current <= task.last) and may_stand(model, task, current):
                task.first_current = min(task.first_current, current)
                task.last_current = max(task.last_current, current)
                second = max(second, min(best, run))
                if run > best:
                    best, task.anchor = run, current
            run = 0
        task.forced_moves, task.extra_moves = (
            task.current_stations_end - task.current_stations - best,
            best - second,
        )
        if task.first == task.last:
            task.anchor, task.extra_moves = task.first, 1
            task.forced_moves = moves_at(model.places, task, task.first)
        elif task.extra_moves == 0:
            task.anchor = -1
        forced += task.forced_moves
    return forced
