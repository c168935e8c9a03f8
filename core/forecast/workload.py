"""Reads from a balance what each station has to do, and refuses a line that is not modelled."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from core.basics.deviation import is_deviation, stated_unit
from core.basics.lists import is_none
from core.basics.message import Joined, Message, Plural, brief, message_of
from core.basics.problem import Problem
from core.basics.task import Task
from core.basics.text import narrow
from core.basics.times import amount, convert, parse_time, rounded, unit_named
from core.model.balance import Balance
from core.model.editing import unplaced
from core.model.flow import MAX_VARIATION, read_variation
from core.model.line import Line
from core.rules.layout import FREE

_MOST_FAULTS = 10


class ForecastError(ValueError):
    """The line or a setting allows no forecast. The message is in whole sentences."""


class TaskWork(NamedTuple):
    id: str
    # Its station's index, and its time in each model for whoever works there.
    station: int
    times: tuple[Decimal, ...]
    take_rate: Fraction


@dataclass(frozen=True)
class Workload:
    """The work of a straight line on which units pass one by one. Raises ForecastError."""

    balance: Balance

    def __post_init__(self) -> None:
        if cause := obstacle(self.balance):
            raise ForecastError(cause)

    @property
    def line(self) -> Line:
        return self.balance.line

    @cached_property
    def tasks(self) -> tuple[TaskWork, ...]:
        return tuple(
            TaskWork(task, index, times, self.line.task(task).rate)
            for index, station in enumerate(self.balance.view)
            for task, times in zip(station.tasks, station.own_times, strict=True)
        )

    @cached_property
    def loads(self) -> list[list[Decimal]]:
        """For each station and model, the sum of time × take rate."""
        loads = [[Fraction(0)] * len(self.line.weights) for _ in self.balance.stations]
        for task in self.tasks:
            for model, time in enumerate(task.times):
                loads[task.station][model] += Fraction(time) * task.take_rate
        return [list(map(rounded, row)) for row in loads]


def obstacle(balance: Balance) -> str:
    """Say why no setting gives this balance a forecast, or return ""."""
    options = balance.line.options
    if balance.exit_leg:
        return Message("A U, in which people work on both legs, is not modelled.")
    if options.layout == FREE:
        return Message("Bundles that move freely between stations are not modelled.")
    if (options.bundle or 1) > 1:
        return Message("Bundles and shared tasks are not modelled.")
    if count := len(unplaced(balance)):
        return Plural("{count} task has no station.", "{count} tasks have no station.", count)
    return "" if balance.exact_cycle_time else Message("The line has no work.")


def stated_variations(line: Line, row_numbers: Sequence[int] | None = None) -> dict[str, float]:
    """Return the deviation over the time, for each task that states one. Raises ForecastError."""
    titled = (i for i, title in enumerate(line.extra_columns) if is_deviation(title))
    if (column := next((i for i in titled if i not in line.mix.places), None)) is None:
        return {}
    title, variations, faults = line.extra_columns[column], {}, []
    for row, task in enumerate(line.tasks):
        try:
            if (cell := task.cell(column).strip()) == "0" or not is_none(cell):
                variations[task.id] = _variation(line, task, cell, stated_unit(title))
        except ValueError as error:
            faults.append(Problem(message_of(error), row, title, task.id).describe(row_numbers))
    if faults:
        raise ForecastError(Joined(faults[:_MOST_FAULTS], "\n"))
    return variations


def _variation(line: Line, task: Task, cell: str, title_unit: str) -> float:
    if re.match(r"[-−]\s*[.,]?\d", cell):
        raise ValueError(Message("the deviation {text} is negative", text=brief(cell)))
    if "%" in narrow(cell) or title_unit == "%":
        return float(read_variation(cell.strip("%")) / 100)
    unit = (line.unit and unit_named(title_unit)) or line.unit
    deviation = parse_time(cell, unit)
    if unit and line.unit:
        deviation = convert(deviation, unit, line.unit)
    time = _standard_time(line, task)
    if time and deviation * 100 > time * MAX_VARIATION:
        raise ValueError(
            Message(
                "the deviation {text} is above {most} of the time",
                text=brief(cell),
                most=amount(Decimal(MAX_VARIATION), "%"),
            )
        )
    return float(deviation / time) if time else 0


def _standard_time(line: Line, task: Task) -> Decimal:
    """The time that a deviation belongs to: the task's, or else the mean of its models' times."""
    times = [time for time in line.model_times[line.index[task.id]] if time]
    return task.time or sum(times, Decimal(0)) / max(len(times), 1)
