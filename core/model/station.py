"""Defines one station of a balance, with the figures that every output reads."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from core.basics.placement import Leg, Placement
from core.basics.times import rounded
from core.model.line import Line
from core.rules.models import models_over_cycle
from core.rules.rule import Figure


@dataclass(frozen=True)
class Work:
    """The exact station time of some tasks, for the workers who share them."""

    # The sum of the task times for each model.
    loads: tuple[Decimal, ...]
    mean: Fraction
    # The mean divided by the workers.
    each: Fraction
    # The least cycle time that this work allows, given the peak.
    pace: Fraction

    @classmethod
    def of(cls, line: Line, ids: tuple[str, ...], workers: int) -> "Work":
        loads = line.loads_of([line.index[task_id] for task_id in ids])
        mean = line.mix.mean(loads)
        each = mean / workers if workers > 1 else mean
        return cls(loads, mean, each, line.mix.need(loads) / workers if line.mix.peak else each)


@dataclass(frozen=True)
class Station:
    """A station with its placements and its people.

    Times are rounded to 0.0001, except those named exact. Without a mix, the figures of the models
    are empty.
    """

    line: Line
    # Its place on the floor, counted from 1.
    number: int
    # Its placements, in working order.
    placements: tuple[Placement, ...]
    workers: int
    work: Work
    # The exact cycle time of the whole line.
    cycle_time: Fraction

    @property
    def name(self) -> str:
        """What every table, chart and sheet calls the station."""
        return self.line.naming.name(self.number)

    @cached_property
    def tasks(self) -> tuple[str, ...]:
        return tuple([each.task for each in self.placements])

    @property
    def entry(self) -> tuple[str, ...]:
        """The ids on the entry leg. On a straight line these are all its tasks."""
        return tuple(each.task for each in self.placements if each.leg is Leg.ENTRY)

    @property
    def exit(self) -> tuple[str, ...]:
        return tuple(each.task for each in self.placements if each.leg is Leg.EXIT)

    @property
    def exact_load(self) -> Fraction:
        return self.work.mean

    @property
    def exact_time(self) -> Fraction:
        return self.work.each

    @property
    def exact_idle(self) -> Fraction:
        return self.cycle_time - self.work.each

    @property
    def load(self) -> Decimal:
        """The station time: the work on one unit. With a mix, it is the mean over the models."""
        return rounded(self.work.mean) if self.line.mix.places else self.work.loads[0]

    @property
    def time(self) -> Decimal:
        """The load divided by the workers. This is what must fit into the cycle time."""
        return self.load if self.workers == 1 else rounded(self.work.each)

    @cached_property
    def idle(self) -> Decimal:
        """The idle time of each worker in a cycle."""
        return rounded(self.exact_idle)

    @property
    def utilisation(self) -> float:
        return float(self.work.each / self.cycle_time) if self.cycle_time else 1

    @cached_property
    def task_times(self) -> tuple[Decimal, ...]:
        """The part of `time` that each task takes."""
        line = self.line
        return tuple(
            line.time_of(task) if share == 1 else rounded(line.exact_time_of(task) * share)
            for task, _, _, share in self.placements
        )

    @property
    def model_loads(self) -> tuple[Decimal, ...]:
        return self.work.loads if self.line.mix.places else ()

    @property
    def model_times(self) -> tuple[Decimal, ...]:
        """Each model's load divided by the workers."""
        return tuple(rounded(load / self.workers) for load in self.model_loads)

    @property
    def model_excess(self) -> tuple[Decimal, ...]:
        """By how much each model's time is above the cycle time, or 0 if it is not."""
        over = dict(models_over_cycle(self))
        return tuple(rounded(over.get(name, Fraction(0))) for name in self.line.models)

    @cached_property
    def figures(self) -> tuple[Figure, ...]:
        """The figures that the rules give for the station, such as its kinds and its sums."""
        line, tasks = self.line, list(map(self.line.task, self.tasks))
        return tuple(figure for rule in line.rules for figure in rule.figures(line, tasks))
