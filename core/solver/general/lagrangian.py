"""Keeps the multipliers of the Lagrangian bound on the moves, from one target to the next."""

import numpy as np

from core.solver.assignment.instance import Instance, Ints
from core.solver.kernels.general.lagrangian import Multipliers, subgradient_steps
from core.solver.kernels.general.model import MOVE, GeneralModel
from core.solver.pruning import Pruning

# The most tasks and links, times stations, that the bound is used for; and the knapsacks'
# resolution.
_MOST_CELLS, _MOST_TASKS, _CAPACITY_BITS = 150_000, 1000, 11
# Steps are in moves. They shrink after every batch of rounds that brings no better bound.
_FIRST_STEP, _LAST_STEP, _SHRINKING, _LINK_SHARE = 0.6, 0.004, 0.85, 0.1
# The first multiplier of a task of mean time, in moves.
_FIRST_MULTIPLIER = 3


class LagrangianBound:
    """The bound for one number of stations."""

    def __init__(self, instance: Instance, stations: int) -> None:
        size, links = instance.size, len(instance.predecessors.items) * (not instance.is_u)
        self.stations, self._step = stations, _FIRST_STEP
        self._highest = -np.inf
        self._multipliers = Multipliers(
            task_multipliers=(
                instance.times * (_FIRST_MULTIPLIER * MOVE * size / max(instance.total, 1))
            ).astype(np.int64),
            link_multipliers=np.zeros((links, stations), np.int64),
            task_directions=np.zeros(size),
            link_directions=np.zeros((links, stations)),
            task_values=np.zeros((size, stations + 1), np.int64),
            profits=np.zeros(stations, np.int64),
            placed=np.zeros((size, stations), np.int64),
            chosen=np.zeros(size, np.int64),
            best=np.zeros((size + 1, 1 << _CAPACITY_BITS), np.int32),
        )

    @staticmethod
    def suits(instance: Instance, stations: int) -> bool:
        sound = Pruning.LAGRANGIAN_MOVES in instance.pruning
        cells = (instance.size + len(instance.predecessors.items)) * stations
        return cells <= _MOST_CELLS and instance.size <= _MOST_TASKS and sound

    @property
    def has_converged(self) -> bool:
        return self._step < _LAST_STEP

    @property
    def can_guide(self) -> bool:
        """Whether the multipliers are near enough to their best to guide a beam."""
        return self._step < _FIRST_STEP / 5

    def refutes(self, model: GeneralModel, rounds: int = 1) -> tuple[bool, int]:
        """Whether the move limit cannot be kept, and the steps taken. With more rounds than one, it
        improves the multipliers."""
        grain, step = max(model.most_work.bit_length() - _CAPACITY_BITS, 0), MOVE * self._step
        bound, steps = subgradient_steps(
            model, self._multipliers, grain, rounds, step, step * _LINK_SHARE
        )
        refuted = bound > MOVE * model.max_moves
        if rounds > 1:
            if bound < self._highest + step:
                self._step *= _SHRINKING
            self._highest = -np.inf if refuted else max(self._highest, bound)
        return refuted, steps

    def ahead(self, model: GeneralModel, backwards: bool) -> Ints:
        """After `refutes`, the table by which a beam on this model bounds the moves that a node has
        not counted yet. In the row of the last station filled, add the last column to those of the
        unplaced tasks."""
        tasks, task_values, profits = (
            model.tasks,
            self._multipliers.task_values.T,
            self._multipliers.profits,
        )
        task_values, profits = (
            (task_values[-2::-1], profits[::-1]) if backwards else (task_values[1:], profits)
        )
        passed = (tasks["anchor"] >= 0) & (tasks["anchor"] <= np.arange(self.stations)[:, None])
        counted = MOVE * (tasks["forced_moves"] + tasks["extra_moves"] * passed)
        return np.ascontiguousarray(
            np.column_stack((task_values - counted, profits.cumsum() - profits.sum()))
        )
