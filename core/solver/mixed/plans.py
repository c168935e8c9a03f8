"""Translates between the finder's arrays and what the child process reads and writes."""

import numpy as np

from core.solver.cp_sat.trial import PlainProblem, Plan, PlannedStation
from core.solver.floor.problem import UNLIMITED, Allocation, FloorProblem
from core.solver.kernels.lists import Lists


def plain_problem(problem: FloorProblem) -> PlainProblem:
    columns = [np.flatnonzero(problem.kind_column == c) for c in range(len(problem.kind_limits))]
    limits = zip(columns, problem.kind_limits.tolist(), strict=True)
    return PlainProblem(
        work=problem.work,
        able=problem.able,
        bundle=problem.bundle,
        has_team=problem.has_team,
        has_places=problem.has_places,
        is_u=problem.is_u,
        is_free=problem.is_free,
        links=_pairs(problem.successors),
        together=[(one, other) for one, other in _pairs(problem.together) if one < other],
        apart=[(one, other) for one, other in _pairs(problem.apart) if one < other],
        most_sharers=problem.most_sharers.tolist(),
        max_workers=problem.max_workers.tolist(),
        default_max_workers=problem.default_max_workers,
        largest_crew=problem.largest_crew,
        sums=list(zip(problem.amounts.T.tolist(), problem.sum_limits.tolist(), strict=True)),
        kinds=[problem.kinds.at(task).tolist() for task in range(problem.size)],
        kind_limits=[(kinds.tolist(), most) for kinds, most in limits if most < len(kinds)],
        stock={kind: most for kind, most in enumerate(problem.stock.tolist()) if most < UNLIMITED},
        reach=problem.reach if problem.reach < problem.size - 1 else None,
        allowed={t: list(runs) for t, runs in enumerate(problem.allowed) if runs is not None},
        current={task: place for task, place in enumerate(problem.current.tolist()) if place >= 0},
        max_moves=problem.max_moves,
    )


def _pairs(lists: Lists) -> list[tuple[int, int]]:
    return list(zip(lists.owners().tolist(), lists.items.tolist(), strict=True))


def plan_of(problem: FloorProblem, allocation: Allocation, people: int = 0) -> Plan:
    """Those of `people` whom the allocation does not need get empty stations at the end."""
    loads: list[dict[int, int]] = [{} for _ in allocation.workers]
    for task, station, pieces in np.column_stack(allocation[:3]).tolist():
        loads[station][task] = pieces
    leaving = frozenset(np.flatnonzero(allocation.exit_leg).tolist())
    persons, places, workers = (each.tolist() for each in allocation[3:6])
    plan = [
        PlannedStation(load, person, place, crew, leaving.intersection(load))
        for load, person, place, crew in zip(loads, persons, places, workers, strict=True)
    ]
    idle = sorted(set(range(len(problem.able))).difference(persons), reverse=True)
    for _ in range(people - allocation.people):
        place = -1 if problem.has_places else len(plan)
        plan.append(PlannedStation({}, idle.pop() if idle else 0, place, 1, frozenset()))
    return plan


def allocation_of(problem: FloorProblem, plan: Plan, is_numbered: bool) -> Allocation:
    """Empty stations are left out, unless they give the later ones their numbers."""
    last = max(position for position, station in enumerate(plan) if station.pieces)
    keeps_empty = is_numbered and not problem.has_places
    plan = [station for station in plan[: last + 1] if station.pieces or keeps_empty]
    rows = [(t, s, count) for s, each in enumerate(plan) for t, count in each.pieces.items()]
    task, station, pieces = np.array(rows, np.int64).T
    persons, places, workers = np.array([each[1:4] for each in plan], np.int64).T
    exit_leg = np.zeros(problem.size, np.bool_)
    exit_leg[[task for each in plan for task in each.exit_leg]] = True
    places = places if is_numbered else np.arange(len(plan))
    return Allocation(task, station, pieces, persons, places, workers, exit_leg)
