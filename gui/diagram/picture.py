"""What the diagram shows of a line, right or wrong, and the part of it that is in view. No Qt."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from core.draft import Checked
from core.graph import Graph, shortest_path
from core.line import Task
from gui.diagram.layout import Layout, lay_out

Box = tuple[float, float, float, float]
Link = tuple[str, str]

MOST_ZOOM = 2.5
_MOST_FITTED_ZOOM = 1.1
_MARGIN = 14


@dataclass(frozen=True, eq=False)
class Picture:
    """Tasks are named by their place in `tasks`. An id that is used twice means its first task."""

    tasks: tuple[Task, ...]
    unit: str | None
    index: Mapping[str, int]
    predecessors: Graph
    layout: Layout
    # The sentences that say what is wrong with a task.
    faults: Mapping[int, list[str]]
    station_of: Mapping[str, int] = field(default_factory=dict)

    @classmethod
    def of(cls, checked: Checked, unit: str | None, previous: "Picture | None" = None) -> "Picture":
        """Takes over from `previous` whatever an edit has left alone."""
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
                faults.setdefault(place_of_row[problem.row], []).append(problem.describe())
        return cls(tasks, unit, index, predecessors, layout, faults)

    def ends(self, link: int) -> Link:
        return self.tasks[self.layout.before[link]].id, self.tasks[self.layout.after[link]].id

    def link(self, before: str, after: str) -> int | None:
        if before not in self.index or after not in self.index:
            return None
        return self.layout.link(self.index[before], self.index[after])

    def is_named(self, task: int) -> bool:
        """Whether the task's id leads to it, so that it can be selected and linked."""
        task_id = self.tasks[task].id
        return bool(task_id) and ";" not in task_id and self.index[task_id] == task

    def loop_closed_by(self, before: int, after: int) -> list[int] | None:
        """The tasks from `after` to `before` along the links, if there is such a way."""
        path = shortest_path(self.predecessors, before, after)
        return path[::-1] if path else None


def _known(task: Task, index: Mapping[str, int]) -> list[int]:
    return [index[other] for other in task.predecessors if other in index]


@dataclass(frozen=True)
class Camera:
    """A window of `width` by `height` pixels, whose middle is on the layout's point (x, y)."""

    width: float
    height: float
    x: float = 0
    y: float = 0
    zoom: float = 1

    @classmethod
    def fitting(cls, box: Box, width: float, height: float) -> "Camera":
        left, top, right, bottom = box
        zoom = min(
            max(width - 2 * _MARGIN, 1) / max(right - left, 1),
            max(height - 2 * _MARGIN, 1) / max(bottom - top, 1),
            _MOST_FITTED_ZOOM,
        )
        return cls(width, height, (left + right) / 2, (top + bottom) / 2, zoom)

    @property
    def box(self) -> Box:
        return *self.to_layout(0, 0), *self.to_layout(self.width, self.height)

    def to_layout(self, x: float, y: float) -> tuple[float, float]:
        return self.x + (x - self.width / 2) / self.zoom, self.y + (y - self.height / 2) / self.zoom

    def to_window(self, x: float, y: float) -> tuple[float, float]:
        return (x - self.x) * self.zoom + self.width / 2, (y - self.y) * self.zoom + self.height / 2

    def zoomed(self, zoom: float, x: float, y: float) -> "Camera":
        """What is under the window's point (x, y) stays there."""
        change = 1 / self.zoom - 1 / zoom
        across, down = (x - self.width / 2) * change, (y - self.height / 2) * change
        return Camera(self.width, self.height, self.x + across, self.y + down, zoom)

    def reach(self, box: Box) -> Box:
        """Where the middle can go without leaving `box` behind."""
        across = (self.width / 2 - _MARGIN) / self.zoom
        down = (self.height / 2 - _MARGIN) / self.zoom
        x, y = (box[0] + box[2]) / 2, (box[1] + box[3]) / 2
        return (
            min(box[0] + across, x),
            min(box[1] + down, y),
            max(box[2] - across, x),
            max(box[3] - down, y),
        )

    def showing(self, box: Box) -> "Camera":
        """Moved no more than it takes to have `box` in view."""
        across = max(self.width / 2 - _MARGIN, 0) / self.zoom
        down = max(self.height / 2 - _MARGIN, 0) / self.zoom
        x = min(max(self.x, box[2] - across), box[0] + across)
        y = min(max(self.y, box[3] - down), box[1] + down)
        return Camera(self.width, self.height, x, y, self.zoom)
