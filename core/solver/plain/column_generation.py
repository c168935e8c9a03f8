"""The column generation bound: put each task in exactly one of the fewest convex loads."""

import copy
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.solver.assignment.instance import Ints
from core.solver.kernels.machine import Floats
from core.solver.kernels.plain import convex, simplex
from core.solver.kernels.plain.convex import COUNT, HEAVIEST, STEPS, Loads, LoadSpace, list_loads
from core.solver.kernels.plain.tree import DUAL_SCALE
from core.solver.plain.dual_feasible import DualFeasibleFunction

# The knapsack table has at most about so many entries.
_TABLE_SIZE = 1 << 21
# A load is new to the program only if it weighs this much; the program's own weigh less.
_HEAVY = round(DUAL_SCALE * (1 + 3 * simplex.JITTER))
# Each task's first allowance of steps in the search for a heavy load, and the program's room.
_FIRST_STEPS, _LOADS_A_TASK = 3000, 120


@dataclass(frozen=True, eq=False)
class PartitionProblem:
    """Tasks in precedence order, which are to fit in so many stations."""

    times: Ints
    cycle: int
    stations: int
    # For each side, a bit set a task: all that follows it.
    followers: Ints
    # The first and the last station of each task.
    windows: Ints
    # The incumbent's array, and the value on trial: the work ends once that is decided.
    shared: Ints
    value: int

    @property
    def size(self) -> int:
        return len(self.times)

    @cached_property
    def slack(self) -> int:
        return self.stations * self.cycle - int(self.times.sum())

    def list_into(
        self, loads: Loads, weights: Ints, least: int, steps: int, *, best: bool = False
    ) -> tuple[bool, int]:
        """`list_loads`, and the work that it took."""
        size, grain = self.size, (self.cycle * self.size // _TABLE_SIZE).bit_length()
        table = np.zeros((size + 1, (self.cycle >> grain) + 1), np.int64)
        if not grain:
            table[size, max(self.slack + 1, 0) :] = -(2**61)
        space = LoadSpace(
            self.times,
            self.cycle,
            self.followers,
            self.windows,
            table,
            grain,
            np.zeros((size + 1, convex.PATH_COLUMNS), np.int64),
            np.zeros((size + 1, 2, self.followers.shape[2]), np.int64),
            self.shared,
            self.value,
        )
        loads.state[HEAVIEST] = loads.state[STEPS] = 0
        whole = list_loads(space, weights, least, self.slack, best, steps, loads)
        return whole, int(loads.state[STEPS]) + space.table.size // 8 + 5000


def no_loads(room: int) -> Loads:
    start, tasks = np.zeros(room + 1, np.int64), np.zeros(6 * room, np.int64)
    return Loads(np.zeros(3, np.int64), start, tasks, np.zeros(room, np.int64))


def first_tableau(duals: Floats) -> Floats:
    """Each task alone in the basis, at the cost of its dual value."""
    size = len(duals)
    tableau = np.zeros((size + simplex.MORE_ROWS, size + 1))
    np.fill_diagonal(tableau[:size], 1)
    tableau[[simplex.AMOUNTS, simplex.NORMS], :size] = 1
    tableau[simplex.DUALS, :size] = duals
    return tableau


class ColumnGeneration:
    """Solves the program by adding loads as they are needed.

    `function` is the best so far. Its capacity comes from a search of all loads in whole
    numbers, so it is sound whatever the program did. Its weights may be negative, and it holds
    only for whole stations of a balance: not for a part of one.
    """

    def __init__(self, problem: PartitionProblem, start: "ColumnGeneration | None" = None) -> None:
        """`start` is the program of the same tasks at a tighter trial, whose loads still fit."""
        self.problem, size = problem, problem.size
        self.function = DualFeasibleFunction(problem.times, problem.cycle)
        self.is_solved = False
        self._steps = _FIRST_STEPS
        if start:
            self._loads: Loads = copy.deepcopy(start._loads)
            self._tableau: Floats = start._tableau.copy()
            self._edges: Floats = start._edges.copy()
        else:
            self._loads = no_loads(_LOADS_A_TASK * size)
            self._edges = np.zeros(_LOADS_A_TASK * size)
            # A load may be too idle to be listed, so a task alone costs more than a station.
            self._tableau = first_tableau(np.full(size, 1.5))
            # Amounts that differ a little keep the simplex method from stalling.
            self._tableau[simplex.AMOUNTS, :size] += np.random.default_rng(0).random(size) * 1e-4

    @property
    def spare(self) -> int:
        """The weight that the stations can leave unused. Below 0, there is no balance."""
        weights, capacity = self.function
        return self.problem.stations * capacity - int(weights.sum())

    @property
    def may_refute(self) -> bool:
        """Whether the program, whose cost only falls, still needs more than the stations."""
        return not self.is_solved and self._tableau[simplex.DUALS].sum() > self.problem.stations

    def step(self) -> int:
        """Go on for a few milliseconds, and return the work done."""
        limit = 2_000_000
        work = simplex.improve_primal(self._loads, self._tableau, self._edges, limit)
        return work if work >= limit else work + self._price(self._tableau[simplex.DUALS, :-1])

    def _price(self, duals: Floats) -> int:
        weights = np.rint(np.nan_to_num(duals).clip(-1e4, 1e4) * DUAL_SCALE).astype(np.int64)
        state = self._loads.state
        count = int(state[COUNT])
        whole, work = self.problem.list_into(self._loads, weights, _HEAVY, self._steps, best=True)
        found = DualFeasibleFunction(weights, max(int(state[HEAVIEST]), _HEAVY))
        if whole and found.stations > self.function.stations:
            self.function = found
        if state[COUNT] == count:
            self._steps *= 4
            self.is_solved = whole or self._steps > _FIRST_STEPS << 10
        self.is_solved |= self.spare < 0
        return work
