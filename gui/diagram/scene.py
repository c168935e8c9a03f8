"""Collects what the diagram shows of a line, even an invalid one."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property

from core import Line
from core.basics.graph import Graph, shortest_path
from core.basics.message import Sentence, translate
from core.basics.precision import DraftScale, TimeScale, digits_for
from core.basics.task import Task
from core.model.balance import Balance
from core.model.draft import Checked
from gui.diagram.layout import GraphLayout, lay_out
from gui.state.wording import short_time, time_with_unit

Link = tuple[str, str]


@dataclass(frozen=True, eq=False)
class Scene:
    """Holds the tasks and their layout. Tasks go by index; a repeated id means its first task."""

    tasks: tuple[Task, ...]
    # With a mix, these are the mean times.
    times: tuple[Decimal, ...]
    unit: str | None
    index: Mapping[str, int]
    predecessors: Graph
    layout: GraphLayout
    # These sentences say what is wrong with a task's cells.
    faults: Mapping[int, list[str]]
    # This is None while the draft is wrong.
    line: Line | None
    balance: Balance | None = None
    # These sentences name the rules that a task breaks at its station.
    broken: Mapping[int, list[str]] = field(default_factory=dict)

    @classmethod
    def of(cls, checked: Checked, unit: str | None, previous: "Scene | None" = None) -> "Scene":
        """Make the scene of a checked draft, reusing what is unchanged since `previous`."""
        tasks = checked.tasks
        if previous and [task.id for task in previous.tasks] == [task.id for task in tasks]:
            index = previous.index
            predecessors = [
                known if old.predecessors == task.predecessors else _known(task, index)
                for task, old, known in zip(
                    tasks, previous.tasks, previous.predecessors, strict=True
                )
            ]
        else:
            index = {task.id: place for place, task in reversed(list(enumerate(tasks)))}
            predecessors = [_known(task, index) for task in tasks]
        if previous and predecessors == previous.predecessors:
            layout = previous.layout
        else:
            layout = lay_out(predecessors, previous.layout if previous else None)
        place_of_row = {row: place for place, row in enumerate(checked.rows)}
        faults: dict[int, list[str]] = {}
        for problem in checked.problems:
            if problem.row is not None and not problem.is_warning:
                faults.setdefault(place_of_row[problem.row], []).append(
                    translate(problem.describe())
                )
        return cls(tasks, checked.times, unit, index, predecessors, layout, faults, checked.line)

    def with_balance(self, balance: Balance | None) -> "Scene":
        """Add the stations and violations of a balance, which must be of this line."""
        if balance is None:
            return replace(self, balance=None, broken={})
        broken: dict[int, list[str]] = {}
        for violation in balance.violations:
            for place in (self.index[each] for each in violation.tasks if each in self.index):
                broken.setdefault(place, []).append(translate(Sentence(violation.message)))
        return replace(self, balance=balance, broken=broken)

    def problems_of(self, place: int) -> list[str]:
        return self.faults.get(place) or self.broken.get(place, [])

    def time_texts(self, place: int) -> tuple[str, ...]:
        """Return the task's time with its unit, and without it for a narrow box."""
        time = self.times[place]
        # A time that could not be read counts as 0.
        if not time and place in self.faults:
            return ("?",)
        return time_with_unit(time, self._scale), short_time(time, self._scale)

    @cached_property
    def _scale(self) -> TimeScale:
        return self.line or DraftScale(self.unit, digits_for(self.times))

    @cached_property
    def station_of(self) -> Mapping[str, int]:
        """The number that gives each task its colour: its station's place, or else its position."""
        if (balance := self.balance) is None:
            return {}
        return {task: balance.places[n - 1] or n for task, n in balance.station_of.items()}

    def station_text(self, task_id: str) -> str:
        """Name the task's station, or all that share it. The text is empty if it has none."""
        if (balance := self.balance) is None:
            return ""
        return "+".join(translate(balance.name_of(n)) for n in balance.stations_of.get(task_id, ()))

    def ends(self, link: int) -> Link:
        return self.tasks[self.layout.before[link]].id, self.tasks[self.layout.after[link]].id

    def link(self, before: str, after: str) -> int | None:
        if before not in self.index or after not in self.index:
            return None
        return self.layout.link(self.index[before], self.index[after])

    def has_own_id(self, task: int) -> bool:
        """Tell whether the task has a valid id of its own, which selecting and linking need."""
        task_id = self.tasks[task].id
        return bool(task_id) and ";" not in task_id and self.index[task_id] == task

    def loop_closed_by(self, before: int, after: int) -> list[int] | None:
        """Return the path from `after` to `before` that a new link would make a loop, if any."""
        path = shortest_path(self.predecessors, before, after)
        return path[::-1] if path else None


def _known(task: Task, index: Mapping[str, int]) -> list[int]:
    return [index[other] for other in task.predecessors if other in index]
