"""Small restricted lines, and the rules stated with no cleverness."""

import random
from dataclasses import replace

import numpy as np

from core import Line
from core.solver.kernels.filter_and_fan.model import StopFlags
from tests.lines import random_line


def never_stopped():
    return StopFlags(np.zeros(3, np.int64), np.zeros(1, np.int64))


def restricted_line(seed, size, stations, new_tasks=0.0):
    """A line whose current stations obey all its restrictions, so that it can be balanced."""
    rng, line = random.Random(seed), random_line(seed, size)
    numbers = sorted(rng.randint(1, stations) for _ in range(size))
    current = {line.tasks[row].id: n for row, n in zip(line.working_order, numbers, strict=True)}
    tasks = []
    for task in line.tasks:
        here, other = current[task.id], rng.choice(line.tasks).id
        allowed = {here, *rng.choices(range(1, stations + 2), k=rng.randint(0, 3))}
        is_tied = other != task.id and rng.random() < 0.25
        tasks.append(
            replace(
                task,
                current_station=None if rng.random() < new_tasks else here,
                allowed_stations=tuple(sorted(allowed)) if rng.random() < 0.2 else (),
                apart_from=(other,) if is_tied and current[other] != here else (),
                together_with=(other,) if is_tied and current[other] == here else (),
            )
        )
    return Line(tuple(tasks), line.unit)


def current(instance):
    return instance.current_stations.items[instance.current_stations.start[:-1]].copy()


def obeys(instance, at):
    return all(
        all(at[other] <= at[task] for other in instance.predecessors.at(task))
        and all(at[other] != at[task] for other in instance.apart.at(task))
        and (
            instance.allowed[task] is None
            or any(a <= at[task] <= b for a, b in instance.allowed[task])
        )
        for task in range(instance.size)
    ) and (instance.max_moves is None or instance.moves(np.array(at)) <= instance.max_moves)
