"""A branch and bound that starts from today's stations, and branches on the rules they break.

Each node narrows the windows, leaves every task at its anchor, and fits the others in. If that
breaks a rule, one of the tasks involved is kept where it is, sent later, or sent earlier. Tasks
whose branches have failed are chosen first, so a restart finds a small conflict wherever it lies.
"""

from core.solver.kernels.general.model import (
    FOUND,
    REFUTED,
    UNDECIDED,
    GeneralModel,
    Record,
    Records,
    is_forbidden,
    moves_at,
    partners_at,
    record,
    whole,
)
from core.solver.kernels.general.windows import narrow, runs_have_room, set_anchors
from core.solver.kernels.jit import inner, kernel
from core.solver.kernels.machine import Ints
from core.solver.kernels.stopping import is_obsolete

DECISION = record("task station branch")
_STAY, _LATER, _EARLIER = 0, 1, 2
_VALID, _DEAD_END = -1, -2
# The first stations are no longer tried once each has turned away this many tasks.
_REFUSALS = 40


@inner
def _to_branch_on(tasks: Records, conflicting: int, j: int) -> int:
    """Which of two conflicting tasks to branch on."""
    task = tasks[j]
    if task.first == task.last:
        return conflicting
    if conflicting < 0:
        return j
    other = tasks[conflicting]
    if task.failures != other.failures:
        return j if task.failures > other.failures else conflicting
    return j if task.time > other.time else conflicting


@inner
def _pair_up(stations: Records, task: Record, other: Record) -> int:
    """One of two clashing tasks must move: 1 if no other count can include that move."""
    if task.paired | other.paired | stations[task.at].ejections | stations[other.at].ejections:
        return 0
    task.paired = other.paired = 1
    return 1


@inner
def _survey_anchored(model: GeneralModel) -> tuple[int, int]:
    """Put tasks at their anchors. Returns a conflicting task, and the fewest that must leave."""
    tasks, stations = model.tasks, model.stations
    for station in stations:
        station.load = station.ejections = station.scratch = 0
    for task in tasks:
        task.at, task.paired = task.anchor, 0
        if task.at >= 0:
            stations[task.at].load += task.time
    conflicting, leaving = whole(_VALID), 0
    for row in tasks:
        task = tasks[row.longest]
        if (task.at >= 0) & (task.first < task.last):
            station = stations[task.at]
            if station.load > model.most_work:
                conflicting = _to_branch_on(tasks, conflicting, row.longest)
            if station.load - station.scratch > model.most_work:
                station.scratch += task.time
                station.ejections += 1
                leaving += 1
    for j in range(len(tasks)):
        task = tasks[j]
        predecessors = task.before_end - task.before
        for step in range((predecessors + task.apart_end - task.apart) * (task.at >= 0)):
            linked = step < predecessors
            i = model.links[task.before + step if linked else task.apart + step - predecessors]
            if tasks[i].at > task.at if linked else tasks[i].at == task.at:
                conflicting = _to_branch_on(tasks, _to_branch_on(tasks, conflicting, i), j)
                leaving += _pair_up(stations, task, tasks[i])
    return conflicting, leaving


@inner
def _fit_in_others(model: GeneralModel) -> int:
    """Put each task without an anchor at the first station that takes it. Returns a conflicting
    task."""
    tasks, stations, links = model.tasks, model.stations, model.links
    for station in stations:
        station.scratch = 0
    conflicting, moved, moves, front = whole(_VALID), _VALID, 0, 0
    for j in range(len(tasks)):
        task = tasks[j]
        if task.anchor < 0:
            low, high = task.first, task.last
            for i in range(task.before, task.before_end):
                low = max(low, tasks[links[i]].at)
            for i in range(task.after, task.after_end):
                if tasks[links[i]].anchor >= 0:
                    high = min(high, tasks[links[i]].anchor)
            while stations[front].scratch > _REFUSALS:
                front += 1
            at = max(low, min(front, high))
            while at <= high and (
                (stations[at].load + task.time > model.most_work)
                | is_forbidden(model.places, task, at)
                | (partners_at(tasks, links, task, at) > 0)
            ):
                stations[at].scratch += 1
                at += 1
            if at > high:
                at = min(low, task.last)
                conflicting = _to_branch_on(tasks, conflicting, j)
            task.at = at
            stations[at].load += task.time
        made = moves_at(model.places, task, task.at)
        moves += made
        if made > task.forced_moves:
            moved = j
    return moved if (conflicting < 0) & (moves > model.max_moves) else conflicting


@kernel
def repair(model: GeneralModel, related: Ints, path: Records, nodes: int) -> int:
    """Search at most `nodes` nodes. On FOUND, each task's `at` holds the assignment.

    After one node, the tasks hold windows and anchors that are true of every assignment. With no
    nodes, a window is only what the task's allowed stations make it.
    """
    tasks, depth = model.tasks, 0
    for task in tasks:
        task.first, task.last = task.earliest, task.latest
        if task.first > task.last:
            return REFUTED
    if not nodes:
        set_anchors(model)
    for _ in range(nodes):
        for task in tasks:
            task.first, task.last = task.earliest, task.latest
        for level in range(depth):
            choice = path[level]
            task = tasks[choice.task]
            if choice.branch != _EARLIER:
                task.first = max(task.first, choice.station + (choice.branch == _LATER))
            if choice.branch != _LATER:
                task.last = min(task.last, choice.station - (choice.branch == _EARLIER))
        possible = narrow(model, related, (depth == 0) & (len(related) > 0))
        if is_obsolete(model.shared, model.value):
            break
        if possible & (depth == 0):
            possible = runs_have_room(model)
            for task in tasks:
                task.earliest, task.latest = task.first, task.last
        conflicting = _DEAD_END
        if possible:
            forced = set_anchors(model)
            anchored, leaving = _survey_anchored(model)
            if forced + leaving <= model.max_moves:
                conflicting = _fit_in_others(model)
                if anchored >= 0 and (
                    conflicting < 0 or tasks[anchored].failures > tasks[conflicting].failures
                ):
                    conflicting = anchored
        if conflicting == _VALID:
            return FOUND
        if conflicting >= 0:
            if depth == len(path):
                break
            choice = path[depth]
            choice.task, choice.station, choice.branch = conflicting, tasks[conflicting].at, _STAY
            depth += 1
            continue
        while depth and path[depth - 1].branch == _EARLIER:
            depth -= 1
            tasks[path[depth].task].failures += 1
        if depth == 0:
            return REFUTED
        path[depth - 1].branch += 1
    return UNDECIDED
