"""Defines a conveyor, an order of units on it, and the overload of that order."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

import numpy as np

from core.basics.limits import STEPS
from core.basics.message import Message
from core.basics.times import amount, rounded
from core.forecast.workload import ForecastError, Workload
from core.model.flow import MAX_LAUNCHED
from core.model.line import Line
from core.solver.kernels.forecast.flow import run_paced
from core.solver.kernels.forecast.lanes import VECTOR, Lanes
from core.solver.kernels.machine import Ints


@dataclass(frozen=True, eq=False)
class Conveyor:
    """Times are whole steps of 0.0001. Only the models that have units are counted."""

    # For each model, its index among the line's, and its units.
    models: tuple[int, ...]
    counts: Ints
    # By station and model.
    loads: Ints
    workers: Ints
    cycle: int
    # The window less the cycle: how far a worker may fall behind.
    slack: int

    @classmethod
    def of(
        cls, workload: Workload, cycle: Decimal, window: Decimal, units: int | None = None
    ) -> "Conveyor":
        """Raises ForecastError for a window below the cycle, or for too many units."""
        line, cycle, window = workload.line, rounded(cycle), rounded(window)
        if window < cycle:
            raise ForecastError(
                Message(
                    "The window of {window} is below the cycle time of {cycle}.",
                    window=amount(window, line.unit),
                    cycle=amount(cycle, line.unit),
                )
            )
        counts = _counts(line, units)
        models = tuple(model for model, count in enumerate(counts) if count)
        loads = [[int(row[model] * STEPS) for model in models] for row in workload.loads]
        arrays = [counts[model] for model in models], loads, workload.balance.workers
        counted, loaded, workers = (np.array(each, np.int64) for each in arrays)
        steps = int(cycle * STEPS)
        return cls(models, counted, loaded, workers, steps, int(window * STEPS) - steps)

    @property
    def size(self) -> int:
        return int(self.counts.sum())

    @cached_property
    def excess(self) -> Ints:
        """By station and model: the load less the cycles that a worker has for it."""
        return self.loads - self.workers[:, None] * self.cycle

    @cached_property
    def even(self) -> "Launch":
        return Launch(self, even_order(self.counts))

    def lanes(self) -> tuple[Lanes, int]:
        """Return the lanes of the workers who can fall behind, and the steps in their tick.

        Where 32 bits cannot hold the times, they are rounded in the workers' favour. So a bound
        in ticks is true.
        """
        can_lag = self.excess.max(axis=1) > 0
        excess, workers = self.excess[can_lag], self.workers[can_lag].tolist()
        width = max(-(-sum(workers) // VECTOR), 1) * VECTOR
        slack = min(self.slack, int(excess.max(initial=0)) * self.size)
        tick = math.gcd(slack, *excess.ravel().tolist()) or 1
        tick *= (int(abs(excess).max(initial=0)) + 2 * slack) // tick * width // 2**30 + 1
        turns = min(math.lcm(*workers), self.size)
        table, turn = np.zeros((turns, len(self.models), width), np.int32), np.arange(turns)
        first = 0
        for row, crew in zip(excess // tick, workers, strict=True):
            table[turn, :, first + turn % crew] = row
            first += crew
        whose = np.arange(self.size + 1, dtype=np.int64) % turns
        return Lanes(table, whose, -(-slack // tick)), tick


@dataclass(frozen=True, eq=False)
class Launch:
    """An order, as an index into the conveyor's models for each unit."""

    conveyor: Conveyor
    order: Ints
    # If the order begins with a repeated pattern: its length, and how often it is there.
    period: int = 0
    repeats: int = 0

    @cached_property
    def late(self) -> Ints:
        """By station and unit: how long after the worker's cycles it would be done, if at all."""
        conveyor = self.conveyor
        # Floats hold these whole numbers exactly.
        times = np.ascontiguousarray(conveyor.loads[:, self.order], float)
        lags = np.zeros((len(times), conveyor.workers.max()))
        run_paced(times, conveyor.workers, float(conveyor.cycle), float(conveyor.slack), lags)
        return times.clip(0).astype(np.int64)

    @cached_property
    def overloads(self) -> Ints:
        """By station and unit: what a helper must finish."""
        return (self.late - self.conveyor.slack).clip(0)

    @cached_property
    def overload(self) -> int:
        return int(self.overloads.sum())

    @cached_property
    def unevenness(self) -> int:
        """The squared gaps between each model's count so far and its due, times the size²."""
        size, total = len(self.order), 0
        for model, count in enumerate(self.conveyor.counts):
            gaps = np.cumsum((self.order == model) * size - count)
            total += int(gaps @ gaps)
        return total

    @property
    def rank(self) -> tuple[int, int]:
        return self.overload, self.unevenness


def even_order(counts: Sequence[int] | Ints) -> Ints:
    """Launch at each place the model that is furthest behind its share."""
    demands = np.array(counts, np.int64)
    behind, order = np.zeros_like(demands), np.zeros(demands.sum(), np.int64)
    for position in range(len(order)):
        behind += demands
        order[position] = model = behind.argmax()
        behind[model] -= len(order)
    return order


def apportion(weights: Sequence[int], total: int) -> list[int]:
    """Share out so many units by largest remainders."""
    dues = [Fraction(weight * total, sum(weights)) for weight in weights]
    counts = list(map(math.floor, dues))
    by_remainder = sorted(range(len(dues)), key=lambda model: counts[model] - dues[model])
    for model in by_remainder[: total - sum(counts)]:
        counts[model] += 1
    return counts


def _counts(line: Line, units: int | None) -> list[int]:
    demands = [demand for _, demand in line.options.mix] or [Decimal(1)]
    is_whole = all(demand == int(demand) for demand in demands)
    units = units or (int(sum(demands)) if is_whole else sum(line.weights))
    if units > MAX_LAUNCHED:
        raise ForecastError(
            Message(
                "The launch list would have {count:,} units; the limit is {most:,}. Give the list "
                "fewer units, such as those of one shift.",
                count=units,
                most=MAX_LAUNCHED,
            )
        )
    return apportion(line.weights, units)
