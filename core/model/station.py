"""One station of a balance, with all its figures. Whatever shows a balance reads these."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from core.basics.times import rounded
from core.model.line import Line
from core.rules.rule import Figure


@dataclass(frozen=True)
class Work:
    """What some tasks amount to, exactly, for the workers who share them."""

    # One for each of the line's weights.
    loads: tuple[Decimal, ...]
    mean: Fraction
    # The mean for each worker.
    each: Fraction
    # The least cycle time that it allows.
    pace: Fraction

    @classmethod
    def of(cls, line: Line, ids: tuple[str, ...], workers: int) -> "Work":
        loads = line.loads_of([line.index[task_id] for task_id in ids])
        mean = line.mix.mean(loads)
        each = mean / workers if workers > 1 else mean
        return cls(loads, mean, each, line.mix.need(loads) / workers if line.mix.peak else each)


@dataclass(frozen=True)
class Station:
    """Times are rounded to 0.0001. Without a mix, the figures of the models are empty."""

    line: Line
    # Counts from 1.
    number: int
    # The ids on each leg, in working order. A straight line has the entry leg alone.
    entry: tuple[str, ...]
    exit: tuple[str, ...]
    workers: int
    work: Work
    # That of the whole line, exactly.
    cycle_time: Fraction

    @property
    def tasks(self) -> tuple[str, ...]:
        return self.entry + self.exit

    @property
    def load(self) -> Decimal:
        """The work on one unit; with a mix, its mean."""
        return rounded(self.work.mean) if self.line.mix.places else self.work.loads[0]

    @property
    def time(self) -> Decimal:
        """The load for each worker: what stands against the cycle time."""
        return self.load if self.workers == 1 else rounded(self.work.each)

    @cached_property
    def idle(self) -> Decimal:
        """What each worker has to spare in a cycle."""
        return rounded(self.cycle_time - self.work.each)

    @property
    def utilisation(self) -> float:
        return float(self.work.each / self.cycle_time) if self.cycle_time else 1

    @property
    def task_times(self) -> tuple[Decimal, ...]:
        """Each task's share of `time`."""
        times = tuple(map(self.line.time_of, self.tasks))
        return times if self.workers == 1 else tuple(rounded(t / self.workers) for t in times)

    @property
    def model_loads(self) -> tuple[Decimal, ...]:
        return self.work.loads if self.line.mix.places else ()

    @property
    def model_times(self) -> tuple[Decimal, ...]:
        """Each model's load for each worker."""
        return tuple(rounded(load / self.workers) for load in self.model_loads)

    @property
    def model_excess(self) -> tuple[Decimal, ...]:
        """By how much each model's time is above the cycle time; 0 where it is not."""
        times = (Fraction(load) / self.workers for load in self.model_loads)
        return tuple(rounded(max(time - self.cycle_time, Fraction(0))) for time in times)

    @cached_property
    def figures(self) -> tuple[Figure, ...]:
        """What the rules show of it, such as its kinds and its sums."""
        line, tasks = self.line, list(map(self.line.task, self.tasks))
        return tuple(figure for rule in line.rules for figure in rule.figures(line, tasks))
