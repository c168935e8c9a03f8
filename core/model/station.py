"""Defines one station of a balance, with the figures that every output reads."""

from collections.abc import Mapping
from dataclasses import dataclass, field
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

    # The sum of the task times for each model. As for the peak, take rates do not lessen it.
    loads: tuple[Decimal | Fraction, ...]
    mean: Fraction
    # The mean divided by the workers.
    each: Fraction
    # The least cycle time that this work allows, given the peak.
    pace: Fraction

    @classmethod
    def of(
        cls,
        line: Line,
        ids: tuple[str, ...],
        workers: int,
        person: str | None = None,
        pieces: Mapping[str, int] | None = None,
    ) -> "Work":
        mix = line.mix
        if person is None and not pieces and not line.has_take_rates:
            whole = line.loads_of([line.index[task_id] for task_id in ids])
            return cls._with(line, whole, mix.mean(whole), workers)
        # Fractions are slow, so tasks with the same pieces and take rate are added up first.
        alike: dict[tuple[int | None, Fraction | None], list[str]] = {}
        for task_id in ids:
            key = pieces.get(task_id) if pieces else None, line.task(task_id).take_rate
            alike.setdefault(key, []).append(task_id)
        loads, mean = [Fraction(0)] * len(mix.weights), Fraction(0)
        for group in alike.values():
            each = zip(*(worked_times(line, task_id, person) for task_id in group), strict=True)
            times, share = [sum(own, Decimal(0)) for own in each], share_of(line, group[0], pieces)
            loads = [load + Fraction(t) * share for load, t in zip(loads, times, strict=True)]
            mean += mix.mean(times) * share * line.task(group[0]).rate
        return cls._with(line, tuple(loads), mean, workers)

    @classmethod
    def _with(
        cls, line: Line, loads: tuple[Decimal | Fraction, ...], mean: Fraction, workers: int
    ) -> "Work":
        each = mean / workers if workers > 1 else mean
        pace = max(line.mix.needs(mean, loads)) / workers if line.mix.peak else each
        return cls(loads, mean, each, pace)


def worked_times(line: Line, task_id: str, person: str | None) -> tuple[Decimal, ...]:
    """Return the person's time in each model. A task that is beyond them counts as standard."""
    row = line.index[task_id]
    return line.own_time(row, person) or line.model_times[row]


def share_of(line: Line, task_id: str, pieces: Mapping[str, int] | None) -> Fraction:
    """Return the part of a bundle that a station with these pieces does of the task."""
    bundle = line.options.bundle or 1
    return Fraction(pieces.get(task_id, bundle) if pieces else bundle, bundle)


@dataclass(frozen=True)
class Station:
    """A station with its placements and its people.

    Times are rounded to 0.0001, except those named exact. Without a mix, the figures of the models
    are empty.
    """

    line: Line
    # Its position in the line, counted from 1.
    number: int
    # Its number on the floor, or None if it is new.
    place: int | None
    # What every table, chart and sheet calls it.
    name: str
    person: str | None
    # Its count of pieces in a bundle, for each task that it does not do whole.
    pieces: dict[str, int] = field(hash=False)
    # The ids of its tasks, in working order.
    tasks: tuple[str, ...]
    # The ids on the exit leg of the whole line.
    exit_leg: frozenset[str]
    workers: int
    work: Work
    # The exact cycle time of the whole line.
    cycle_time: Fraction

    @cached_property
    def placements(self) -> tuple[Placement, ...]:
        """One for each of `tasks`."""
        line, pieces, whole = self.line, self.pieces, Fraction(1, self.workers)
        return tuple(
            Placement(
                task,
                self.number,
                Leg.EXIT if task in self.exit_leg else Leg.ENTRY,
                whole * share_of(line, task, pieces) if task in pieces else whole,
            )
            for task in self.tasks
        )

    @property
    def entry(self) -> tuple[str, ...]:
        """The ids on the entry leg. On a straight line these are all its tasks."""
        return tuple(task for task in self.tasks if task not in self.exit_leg)

    @property
    def exit(self) -> tuple[str, ...]:
        return tuple(task for task in self.tasks if task in self.exit_leg)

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
        load = self.work.loads[0]
        if isinstance(load, Decimal) and not self.line.mix.places:
            return load
        return rounded(self.work.mean)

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
    def own_times(self) -> tuple[tuple[Decimal, ...], ...]:
        """Each task's whole time in each model, at the speed of the station's person."""
        return tuple([worked_times(self.line, task, self.person) for task in self.tasks])

    @cached_property
    def exact_task_times(self) -> tuple[Fraction, ...]:
        """The part of `exact_time` that each task takes."""
        line, each = self.line, zip(self.placements, self.own_times, strict=True)
        return tuple(line.mix.mean(t) * p.share * line.task(p.task).rate for p, t in each)

    @cached_property
    def task_times(self) -> tuple[Decimal, ...]:
        line = self.line
        if self.workers == 1 and isinstance(self.work.loads[0], Decimal):
            return tuple(map(line.time_of, self.tasks))
        return tuple(map(rounded, self.exact_task_times))

    @property
    def exact_model_loads(self) -> tuple[Fraction, ...]:
        return tuple(Fraction(load) for load in self.work.loads) if self.line.mix.places else ()

    @property
    def model_loads(self) -> tuple[Decimal, ...]:
        loads = self.work.loads if self.line.mix.places else ()
        return tuple([load if isinstance(load, Decimal) else rounded(load) for load in loads])

    @property
    def model_times(self) -> tuple[Decimal, ...]:
        """Each model's load divided by the workers."""
        return tuple(rounded(load / self.workers) for load in self.exact_model_loads)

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
