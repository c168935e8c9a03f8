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
from core.basics.team import Person, Team
from core.basics.times import UNITS, rounded
from core.rules import RULES, SETTINGS
from core.rules.layout import FREE, U
from core.rules.models import Mix
from core.rules.rule import Rule
from core.rules.sharing import most_sharers, pieces_today
from core.rules.skill_matrix import SkillMatrix, Times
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
    team: named people with their skills. Without one, people are nameless and equal.
    """

    tasks: tuple[Task, ...]
    unit: str | None = None
    _: KW_ONLY
    name: str = ""
    extra_columns: tuple[str, ...] = ()
    options: Options = Options()
    station_names: tuple[str, ...] = ()
    team: Team | None = None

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

    @property
    def binding_links(self) -> list[list[int]]:
        """The `predecessor_rows` that a balance must keep. In the free layout there are none."""
        return [[] for _ in self.tasks] if self.options.layout == FREE else self.predecessor_rows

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

    @property
    def has_current_stations(self) -> bool:
        return self.current_station_count > 0

    @cached_property
    def current_station_count(self) -> int:
        """The number of today's last station, or 0."""
        return max(self.current_places, default=0)

    @cached_property
    def current_places(self) -> frozenset[int]:
        """The stations at which a task, or a piece of one, is done today."""
        shared = (at for t in self.tasks if t.current_pieces for at in pieces_today(self, t))
        return frozenset(filter(None, {task.current_station for task in self.tasks})).union(shared)

    @cached_property
    def has_take_rates(self) -> bool:
        return any(task.take_rate is not None for task in self.tasks)

    @cached_property
    def skills(self) -> SkillMatrix | None:
        team, absent = self.team, self.options.absent
        return SkillMatrix.of(team, self.tasks, self.extra_columns, absent) if team else None

    @property
    def present(self) -> tuple[Person, ...]:
        """Those of the team who are here."""
        return self.skills.present if self.skills else ()

    @cached_property
    def undoable_tasks(self) -> tuple[Task, ...]:
        """The tasks that nobody who is here can do."""
        skills = self.skills
        return tuple(t for row, t in enumerate(self.tasks) if skills and not skills.able(row))

    def most_sharers(self, task: Task) -> int:
        """Return the most people who may share the task's pieces. Without a bundle that is 1."""
        return most_sharers(self, task)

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
        mix = Mix.of(self.options, self.extra_columns, self.unit)
        return replace(mix, peak=self.options.peak) if self.has_take_rates else mix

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

    def own_time(self, row: int, name: str | None) -> Times | None:
        """Return a person's time for a task in each model, or None if it is beyond them.

        Anybody who is not in the team has the standard times.
        """
        skills, standard = self.skills, self.model_times[row]
        person = skills.people.get(name or "") if skills else None
        return skills.times(person, row, standard) if skills and person else standard

    def own_times(self, name: str | None) -> list[Times | None]:
        return [self.own_time(row, name) for row in range(len(self.tasks))]

    def needs(self, name: str | None) -> list[tuple[Fraction, ...] | None]:
        """Return for each task what `Mix.needs` gives at this person's speed and the take rate.

        Summed over a station's tasks, the largest of these is the cycle time for one worker.
        """
        pairs = zip(self.tasks, self.own_times(name), strict=True)
        return [self._needs(task, times) if times else None for task, times in pairs]

    def _needs(self, task: Task, times: Times) -> tuple[Fraction, ...]:
        mean = self.mix.mean(times)
        return self.mix.needs(mean if task.take_rate is None else mean * task.take_rate, times)

    def _least_needs(self, task: Task) -> tuple[Fraction, ...]:
        """Return the task's `needs` for the fastest who is here, or the standard if none can."""
        row = self.index[task.id]
        able = self.skills.able(row) if self.skills else ()
        times = self.own_time(row, able[0].name if able else None)
        return self._needs(task, times or self.model_times[row])

    @cached_property
    def times(self) -> tuple[Decimal, ...]:
        """The standard time of each task. With a mix, it is the rounded mean over the models."""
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
        """The work content of one unit. It is the mean over the models and the take rates."""
        if self.models or self.has_take_rates:
            return rounded(self.exact_total_time)
        return sum(self.times, Decimal(0))

    @cached_property
    def exact_total_time(self) -> Fraction:
        if self.has_take_rates:
            return sum((self.exact_time_of(t.id) * t.rate for t in self.tasks), Fraction(0))
        return self.mix.mean(self.loads_of(range(len(self.tasks))))

    @cached_property
    def least_total_time(self) -> Fraction:
        """The work content if the fastest person did each task."""
        if self.team is None:
            return self.exact_total_time
        return sum((self._least_needs(task)[0] for task in self.tasks), Fraction(0))

    @cached_property
    def longest_task(self) -> Task:
        return self.tasks[self.times.index(max(self.times))]

    def need_of(self, task: Task) -> Fraction:
        """Return the least cycle time in which one worker does this task."""
        return max(self._least_needs(task))

    def least_cycle_time_of(self, task: Task) -> Fraction:
        """Return `need_of` for the largest crew, or the most sharers, that the task can have."""
        if bundle := self.options.bundle:
            able = self.skills.able(self.index[task.id]) if self.skills else ()
            sharers = min(self.most_sharers(task), len(able) or bundle)
            return self.need_of(task) * -(-bundle // sharers) / bundle
        crew = (task.max_workers or self.largest_crew) if self.has_crews else 1
        return self.need_of(task) / crew

    @cached_property
    def slowest_task(self) -> Task:
        """The task that sets `least_cycle_time`."""
        if self.models or self.has_crews or self.team or self.options.bundle or self.has_take_rates:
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
