"""Defines a line: its tasks, their times, the precedence graph and the other rules."""

from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from core.basics import graph
from core.basics.limits import MAX_LINKS, MAX_TASKS
from core.basics.message import Joined, Message, brief
from core.basics.options import Options
from core.basics.precision import digits_for
from core.basics.problem import Problem
from core.basics.station_names import StationNames
from core.basics.task import Column, Task
from core.basics.times import UNITS, rounded
from core.rules import RULES, SETTINGS
from core.rules.models import Mix
from core.rules.rule import Rule
from core.rules.u_shape import U
from core.rules.workers import largest_crew


class LineError(ValueError):
    """The tasks do not form a line. `problems` holds every reason."""

    def __init__(self, problems: Sequence[Problem]) -> None:
        errors = [problem for problem in problems if not problem.is_warning]
        super().__init__(Joined((problem.describe() for problem in errors[:20]), "\n"))
        self.problems = tuple(problems)


@dataclass(frozen=True)
class Line:
    """A frozen, valid line. Making it raises LineError unless tasks and options are sound.

    tasks: at least one, in any order.
    unit: of all times: "s", "min", "h", "ms", "cmin", "TMU", or None.
    name: for titles.
    extra_columns: the names of the texts in each task's `extra`.
    options: models, crews, limits at a station, the shape, and pins.
    station_names: what the stations are called, from station 1 on. None need a name.
    """

    tasks: tuple[Task, ...]
    unit: str | None = None
    _: KW_ONLY
    name: str = ""
    extra_columns: tuple[str, ...] = ()
    options: Options = Options()
    station_names: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "tasks", tuple(self.tasks))
        object.__setattr__(self, "station_names", tuple(self.station_names))
        if not all(problem.is_warning for problem in self.problems):
            raise LineError(self.problems)

    def with_options(self, options: Options) -> "Line":
        return self if options == self.options else replace(self, options=options)

    @cached_property
    def index(self) -> dict[str, int]:
        """The index in `tasks` of each id."""
        return {task.id: row for row, task in reversed(list(enumerate(self.tasks)))}

    @cached_property
    def naming(self) -> StationNames:
        """Gives the name of any station: `line.naming.name(3)`."""
        return StationNames(self.station_names)

    def task(self, task_id: str) -> Task:
        return self.tasks[self.index[task_id]]

    @cached_property
    def predecessor_rows(self) -> list[list[int]]:
        """The precedence graph: for each task, the indexes of its direct predecessors."""
        index = self.index
        return [
            [index[other] for other in dict.fromkeys(task.predecessors) if other in index]
            for task in self.tasks
        ]

    @cached_property
    def working_order(self) -> list[int]:
        """The indexes of the tasks in topological order, and otherwise in the listed order."""
        return graph.topological_order(self.predecessor_rows)

    @cached_property
    def link_count(self) -> int:
        return sum(map(len, self.predecessor_rows))

    @cached_property
    def rules(self) -> tuple[Rule, ...]:
        """The rules that the line uses."""
        return tuple(rule for rule in RULES if rule.is_used(self))

    @cached_property
    def summary(self) -> tuple[str, ...]:
        """A clause for each option in force."""
        return tuple(clause for rule in reversed(self.rules) for clause in rule.summary(self))

    @property
    def has_restrictions(self) -> bool:
        return any(rule.is_restriction for rule in self.rules)

    @cached_property
    def has_current_stations(self) -> bool:
        return any(task.current_station is not None for task in self.tasks)

    @cached_property
    def largest_crew(self) -> int:
        return largest_crew(self)

    @property
    def has_crews(self) -> bool:
        """Whether a station may have two workers, so that stations and people may differ."""
        return self.largest_crew > 1

    @property
    def is_u(self) -> bool:
        return self.options.layout == U

    @cached_property
    def mix(self) -> Mix:
        return Mix.of(self.options, self.extra_columns, self.unit)

    @property
    def models(self) -> tuple[str, ...]:
        """The names of the models. There are none without a mix."""
        return tuple(self.extra_columns[index] for index in self.mix.places)

    @property
    def weights(self) -> tuple[int, ...]:
        """The models' demands as the least whole numbers. Without a mix this is (1,)."""
        return self.mix.weights

    @cached_property
    def model_times(self) -> tuple[tuple[Decimal, ...], ...]:
        """For each task, its time in each model."""
        return tuple(map(self.mix.times, self.tasks))

    @cached_property
    def times(self) -> tuple[Decimal, ...]:
        """The time of each task. With a mix, it is the rounded mean over the models."""
        if not self.models:
            return tuple([task.time for task in self.tasks])
        return tuple(rounded(self.mix.mean(times)) for times in self.model_times)

    @cached_property
    def time_digits(self) -> int:
        """The decimals with which the line's times are shown."""
        return digits_for(time for times in self.model_times for time in times)

    def time_of(self, task_id: str) -> Decimal:
        return self.times[self.index[task_id]]

    def exact_time_of(self, task_id: str) -> Fraction:
        """Return `time_of` before it is rounded."""
        return self.mix.mean(self.model_times[self.index[task_id]])

    def loads_of(self, rows: Sequence[int]) -> tuple[Decimal, ...]:
        """Add up the times of the tasks at these indexes, for each model."""
        if not self.mix.places:
            return (sum(map(self.times.__getitem__, rows), Decimal(0)),)
        nothing = (Decimal(0),) * len(self.weights)
        each = zip(nothing, *map(self.model_times.__getitem__, rows), strict=True)
        return tuple(sum(times, Decimal(0)) for times in each)

    @cached_property
    def total_time(self) -> Decimal:
        """The work content of one unit. With a mix, it is the mean over the models."""
        loads = self.loads_of(range(len(self.tasks)))
        return rounded(self.mix.mean(loads)) if self.models else loads[0]

    @property
    def exact_total_time(self) -> Fraction:
        return self.mix.mean(self.loads_of(range(len(self.tasks))))

    @cached_property
    def longest_task(self) -> Task:
        return self.tasks[self.times.index(max(self.times))]

    def need_of(self, task: Task) -> Fraction:
        """Return the least cycle time in which one worker does this task."""
        return self.mix.need(self.model_times[self.index[task.id]])

    def least_cycle_time_of(self, task: Task) -> Fraction:
        """Return `need_of` for the largest crew that the task can have at any station."""
        return self.need_of(task) / (task.max_workers or self.largest_crew)

    @cached_property
    def slowest_task(self) -> Task:
        """The task that sets `least_cycle_time`."""
        if self.models or self.has_crews:
            return max(self.tasks, key=self.least_cycle_time_of)
        return self.longest_task

    @property
    def least_cycle_time(self) -> Fraction:
        """The cycle time below which no number of stations can go."""
        return self.least_cycle_time_of(self.slowest_task)

    def tasks_over(self, takt: Decimal) -> list[Task]:
        """Return the tasks that no station can do within the takt."""
        if self.least_cycle_time <= takt:
            return []
        return [task for task in self.tasks if self.least_cycle_time_of(task) > takt]

    @cached_property
    def problems(self) -> tuple[Problem, ...]:
        """The faults of the tasks and options. In a line that exists, all are warnings."""
        unsound = [
            Problem(Message("{name}: {cause}", name=setting.title, cause=cause))
            for setting in SETTINGS
            if setting.is_set(self.options)
            for cause in setting.faults(self.options, self.extra_columns)
        ]
        rules = (rule for rule in RULES if not (unsound and rule.settings))
        found = [*self._own_problems(), *unsound, *(p for r in rules for p in r.problems(self))]
        return tuple(sorted(found, key=Problem.place))

    def _own_problems(self) -> Iterator[Problem]:
        if not self.tasks:
            yield Problem(Message("there are no tasks"))
        if (count := len(self.tasks)) > MAX_TASKS:
            yield Problem(
                Message(
                    "there are {count:,} tasks; the limit is {most:,}", count=count, most=MAX_TASKS
                )
            )
        if (count := self.link_count) > MAX_LINKS:
            yield Problem(
                Message(
                    "there are {count:,} links; the limit is {most:,}", count=count, most=MAX_LINKS
                )
            )
        if self.unit is not None and self.unit not in UNITS:
            yield Problem(
                Message(
                    'the unit "{unit}" is none of {units}', unit=self.unit, units=", ".join(UNITS)
                )
            )
        if not self.naming.are_distinct:
            yield Problem(Message("a station's name is empty, or is used twice"))
        for row, task in enumerate(self.tasks):
            if task.id and (first := self.index[task.id]) != row:
                cause = Message("the id {id} is also used", id=brief(task.id))
                yield Problem(cause, row, Column.ID, task.id, first)
                yield Problem(cause, first, Column.ID, task.id, row)
            if not task.id.strip():
                yield Problem(Message("the id is missing"), row, Column.ID, task.id)
            elif ";" in task.id or task.id != " ".join(task.id.split()):
                cause = Message("an id cannot hold a semicolon, a line break or spare spaces")
                yield Problem(cause, row, Column.ID, task.id)
