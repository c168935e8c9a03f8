"""Small lines with restrictions, and their best balances by trying every assignment."""

import random
from dataclasses import replace
from decimal import Decimal

import numpy as np

from core import Goal, Line
from tests.lines import random_line


def with_rules(line, **columns):
    """Each keyword is a field of Task, and maps ids to its value."""
    tasks = [
        replace(
            task, **{name: cells[task.id] for name, cells in columns.items() if task.id in cells}
        )
        for task in line.tasks
    ]
    return Line(tuple(tasks), line.unit)


def restricted_line(seed, size, stations):
    """The seed's low four bits choose the columns. Today's balance may break any rule."""
    rng, line = random.Random(seed), random_line(seed, size)
    ids = [line.tasks[row].id for row in line.working_order]
    numbers = range(1, stations + 1 + (rng.random() < 0.2))

    def pairs(count):
        cells = {}
        for _ in range(count):
            one, other = rng.sample(ids, 2)
            cells[one] = (*cells.get(one, ()), other)
        return cells

    columns = {}
    if seed & 1:
        today = [rng.choice(numbers) for _ in ids]
        if rng.random() < 0.7:
            today.sort()
        new = rng.choice([0, 0, 0.2])
        columns["current_station"] = {
            i: s for i, s in zip(ids, today, strict=True) if rng.random() >= new
        }
    if seed & 2:
        columns["allowed_stations"] = {
            i: tuple(sorted({rng.choice(numbers) for _ in range(rng.randint(1, 3))}))
            for i in rng.sample(ids, rng.randint(1, min(4, size)))
        }
    if seed & 4:
        columns["together_with"] = pairs(rng.randint(1, 2))
    if seed & 8:
        columns["apart_from"] = pairs(rng.randint(1, 5))
    return with_rules(line, **columns)


def restricted_case(seed, by_takt):
    rng = random.Random(-seed - 1)
    size, stations = rng.randint(2, 6 if by_takt else 9), rng.randint(1, 3 if by_takt else 4)
    line = restricted_line(seed, size, stations)
    limit = rng.choice([None, 0, 1, 2, 3, 4]) if line.has_current_stations else None
    if not by_takt:
        return line, Goal(stations=stations, max_moves=limit)
    takt = max(line.longest_task.time, 1) + rng.randint(0, int(line.total_time) // 2)
    return line, Goal(cycle_time=Decimal(takt), max_moves=limit)


def valid_assignments(line, stations, max_moves=None, takt=None):
    """For each, the highest station used, the cycle time and the moves. Times are whole."""
    at = np.zeros((1, 0), np.int8)
    loads, moves, column = np.zeros((1, stations + 1), np.int32), np.zeros(1, np.int32), {}
    for row in line.working_order:
        task = line.tasks[row]
        column[task.id] = len(column)
        here = np.tile(np.arange(1, stations + 1, dtype=np.int8), len(at))
        at = np.column_stack([at.repeat(stations, 0), here])
        loads, moves = loads.repeat(stations, 0), moves.repeat(stations)
        loads[np.arange(len(at)), here] += int(task.time)
        moves += here != (task.current_station or here)
        ok = np.isin(here, task.allowed_stations or range(stations + 1))
        for other in map(line.task, column):
            there = at[:, column[other.id]]
            if other.id in task.predecessors:
                ok &= there <= here
            if other.id in task.together_with or task.id in other.together_with:
                ok &= there == here
            if other.id in task.apart_from or task.id in other.apart_from:
                ok &= there != here
        if max_moves is not None:
            ok &= moves <= max_moves
        if takt is not None:
            ok &= loads.max(1) <= float(takt)
        at, loads, moves = at[ok], loads[ok], moves[ok]
    return np.column_stack([at.max(1), loads.max(1), moves])


def best_by_exhaustion(line, goal):
    """(stations, cycle time, moves) of the best balance, or None if there is none."""
    named = [s for task in line.tasks for s in (*task.allowed_stations, task.current_station or 0)]
    counts = [goal.stations] if goal.stations else range(1, max(named) + len(line.tasks) + 1)
    for count in counts:
        found = valid_assignments(
            line, count, goal.max_moves, None if goal.stations else goal.cycle_time
        )
        if len(found):
            return count, *min(map(tuple, found[:, 1:].tolist()))
    return None
