"""A line's times as whole numbers of one tick, in which every cycle time is whole too."""

import math
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from core.basics.limits import STEPS
from core.basics.team import FULL_SPEED
from core.model.line import Line
from core.rules.skill_matrix import steps_at_speed
from core.solver.kernels.lists import Flags
from core.solver.kernels.machine import Ints

# The most ticks in all the work, without and with the factor that crews bring. The products that
# the searches form of them then stay inside 64 bits.
_MOST_TICKS, _MOST_WITH_CREWS = 2**51, 2**59


class Ticks(NamedTuple):
    # A row a task. Each column must fit the cycle: the mean, and each model over the peak. The
    # heaviest comes first, and one that cannot decide anything is left out.
    work: Ints
    # The length of a tick in the line's unit.
    tick: Fraction
    # Whether times had to be rounded down, by less than 2**-40 of all the work. A bound is then
    # still true, but a balance that fits in ticks may miss a cycle time by that much.
    is_rounded: bool


def ticks_of(line: Line) -> Ticks:
    return _ticks(line, in_steps(line.model_times), _MOST_TICKS)


def own_ticks(line: Line) -> tuple[Ticks, Flags]:
    """The work of one piece by person, task and need, and whether the person can do the task.
    Without a team there is one person."""
    times, able = _own_steps(line)
    bundle = line.options.bundle or 1
    rows = (times * able[:, :, None]).reshape(-1, times.shape[2])
    work, tick, is_rounded = _ticks(line, rows, _MOST_TICKS // (2 * bundle))
    return Ticks(work.reshape(*able.shape, work.shape[1]), tick / bundle, is_rounded), able


def _own_steps(line: Line) -> tuple[Ints, Flags]:
    """`Line.own_times` of all who are present, in steps, and where there are any."""
    standard = in_steps(line.model_times).astype(object)
    if line.skills is None:
        return standard[None], np.ones((1, len(standard)), np.bool_)
    people, open_to_all = line.present, len(line.skills.team.skills)
    skill = np.array([open_to_all if own is None else own for own in line.skills.skill_of])
    rows = [(*person.skills, FULL_SPEED, person.pace) for person in people]
    shape = len(people), open_to_all + 2
    able = np.array([[cell is not None for cell in row] for row in rows], np.bool_).reshape(shape)
    cells = in_steps([[cell or Decimal(0) for cell in row] for row in rows]).reshape(shape)
    times = [np.zeros((0, *standard.shape), np.int64)]
    for row in cells:
        cell = row[skill, None].astype(object)
        own = steps_at_speed(standard, int(row[-1]), np.maximum(cell, 1))
        if line.skills.team.are_times:
            own = np.where((skill < open_to_all)[:, None], cell, own)
        times.append(own[None].astype(np.int64 if own.max() < 2**62 else object))
    return np.concatenate(times), np.ascontiguousarray(able[:, skill])


def _ticks(line: Line, times: Ints, most: int) -> Ticks:
    """`times` has a row for each task, or for each task of each person."""
    weights, peak = line.weights, line.mix.peak
    rates = [task.rate for task in line.tasks] if line.has_take_rates else [Fraction(1)]
    parts = math.lcm(*(rate.denominator for rate in rates))
    units = [] if peak is None else [100 / Fraction(peak)] * len(weights)
    # A mean is never above the heaviest model's load.
    units += [Fraction(1, sum(weights) * parts)] * (peak != 100)
    common = math.lcm(*(unit.denominator for unit in units))
    kind = np.int64 if int(times.max(initial=1)) * (len(times) + 1) * common < 2**62 else object
    times = times.astype(kind)
    columns = [] if peak is None else list(times.T)
    if peak != 100:
        taken = np.array([int(rate * parts) for rate in rates], kind)
        columns.append(times @ np.array(weights, kind) * np.resize(taken, len(times)))
    work = [column * int(unit * common) for column, unit in zip(columns, units, strict=True)]
    work.sort(key=lambda column: -column.sum())
    work = [work[0], *(column for column in work[1:] if (column > work[0]).any())]
    table, crews = np.column_stack(work), math.lcm(*range(1, line.largest_crew + 1))
    exact = int(np.gcd.reduce(table.ravel(), initial=0)) or 1
    coarse = -(-int(work[0].sum()) // min(most, _MOST_WITH_CREWS // crews))
    factor = max(exact, coarse)
    tick = Fraction(factor, common * crews * STEPS)
    return Ticks((table // factor).astype(np.int64) * crews, tick, factor != exact)


def in_steps(rows: Sequence[Sequence[Decimal]]) -> Ints:
    """A table of decimals, in steps of the resolution."""
    return (np.array(rows, object) * STEPS).astype(np.int64)


def summed(table: Ints, group_of: Ints, groups: int) -> Ints:
    """The sum of each group's rows. Group -1 is dropped."""
    sums = np.zeros((groups + 1, *table.shape[1:]), np.int64)
    if table.size:
        np.add.at(sums, group_of, table)
    return sums[:-1]
