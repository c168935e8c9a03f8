"""A Lagrangian bound on the moves.

Two sets of constraints are relaxed: that each task is at exactly one station, and that no link
crosses a border between stations backwards. Every station is then a knapsack problem of its own.
Any multipliers give a bound, which is exact since they are whole numbers. Subgradient steps raise
it.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.solver.kernels.general.model import MOVE, GeneralModel, is_forbidden, moves_at
from core.solver.kernels.jit import inner, kernel
from core.solver.kernels.machine import Floats, Ints
from core.solver.kernels.stopping import is_obsolete

# The share of a step's direction that the step before it gives.
_MOMENTUM = 0.9


class Multipliers(NamedTuple):
    """The Lagrange multipliers and their working arrays, in units of 1 / MOVE moves."""

    # One for each task; and a row for each link, in which k is the border after station k.
    task_multipliers: Ints
    link_multipliers: Ints
    task_directions: Floats
    link_directions: Floats
    # A task's value at each station or, in the last column, past them all.
    task_values: Ints
    # Each station's greatest profit, and how often each task is placed up to each station.
    profits: Ints
    placed: Ints
    # The knapsack's items, and in row i the greatest profit of the first i in each capacity.
    chosen: Ints
    best: NDArray[np.int32]


@inner
def _pack(model: GeneralModel, multipliers: Multipliers, k: int, grain: int) -> int:
    """Solve the station's knapsack, with times rounded down. Returns the steps taken."""
    best, room, count, all_profits = multipliers.best, model.most_work >> grain, 0, 0
    for j in range(len(model.tasks)):
        task = model.tasks[j]
        multipliers.placed[j, k] = 0
        if (multipliers.task_values[j, k] <= 0) | (task.first > k) | (task.last < k):
            continue
        profit = multipliers.task_values[j, k] - MOVE * moves_at(model.places, task, k)
        if profit <= 0 or is_forbidden(model.places, task, k):
            continue
        size, before, after = min(task.time >> grain, room + 1), best[count], best[count + 1]
        for i in range(size):
            after[i] = before[i]
        into, without = after[size : room + 1], before[size:]
        for i in range(len(into)):
            into[i] = max(without[i], np.int32(before[i] + profit))
        multipliers.chosen[count] = j
        count, all_profits = count + 1, all_profits + profit
    # The table has 32 bits. Where they might not do, taking every task is a bound as well.
    multipliers.profits[k] = best[count, room] if all_profits < 1 << 31 else all_profits
    for item in range(count - 1, -1, -1):
        if best[item + 1, room] > best[item, room]:
            multipliers.placed[multipliers.chosen[item], k] = 1
            room -= model.tasks[multipliers.chosen[item]].time >> grain
    return count * (model.most_work >> grain) // 40


@inner
def _adjust(
    model: GeneralModel, multipliers: Multipliers, task_step: float, link_step: float
) -> None:
    """Take one subgradient step, with momentum."""
    placed, count = multipliers.placed, len(multipliers.profits)
    for j in range(len(model.tasks)):
        for k in range(1, count):
            placed[j, k] += placed[j, k - 1]
        trend = _MOMENTUM * multipliers.task_directions[j] + (1 - _MOMENTUM) * (
            1 - placed[j, count - 1]
        )
        multipliers.task_directions[j] = trend
        multipliers.task_multipliers[j] += int(task_step * trend)
        for link in range(model.tasks[j].before, model.tasks[j].before_end):
            link_multipliers, trends = (
                multipliers.link_multipliers[link],
                multipliers.link_directions[link],
            )
            later, earlier = placed[j], placed[model.links[link]]
            # What a link's multipliers gain is taken off the earlier task's multiplier, so that
            # both tasks are penalised alike. That steadies the steps.
            added, excess = 0, earlier[count - 1] - 1
            for k in range(count - 1):
                broken = later[k] - earlier[k] + excess
                trends[k] = _MOMENTUM * trends[k] + (1 - _MOMENTUM) * broken + 1e-12
                change = max(int(link_step * trends[k]), -link_multipliers[k])
                link_multipliers[k] += change
                added += change
            multipliers.task_multipliers[model.links[link]] -= added


@kernel
def subgradient_steps(
    model: GeneralModel,
    multipliers: Multipliers,
    grain: int,
    rounds: int,
    task_step: float,
    link_step: float,
) -> tuple[int, int]:
    """Return the best bound of so many rounds, and the steps taken.

    The model's windows must be set. `task_values` and `profits` are left true of the last
    multipliers.
    """
    task_values, count, highest, steps = (
        multipliers.task_values,
        len(multipliers.profits),
        -(1 << 62),
        0,
    )
    for turn in range(rounds):
        if turn:
            _adjust(model, multipliers, task_step, link_step)
        bound = 0
        for j in range(len(model.tasks)):
            bound += multipliers.task_multipliers[j]
            for k in range(count + 1):
                task_values[j, k] = multipliers.task_multipliers[j]
            for link in range(model.tasks[j].before, model.tasks[j].before_end):
                total, i = 0, model.links[link]
                for k in range(count - 2, -1, -1):
                    total += multipliers.link_multipliers[link, k]
                    task_values[j, k] -= total
                    task_values[i, k] += total
        for k in range(count):
            steps += _pack(model, multipliers, k, grain)
            bound -= multipliers.profits[k]
        steps += (task_values.size + multipliers.link_multipliers.size) // 5
        highest = max(highest, bound)
        if is_obsolete(model.shared, model.value):
            break
    return highest, steps
