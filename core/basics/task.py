"""Defines a task, and the names of its columns."""

from dataclasses import KW_ONLY, dataclass
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction

from core.basics.stations import Stations


class Column(StrEnum):
    """Names the columns of a line. Each value is the name of a field of `Task` and of `Row`."""

    ID = "id"
    NAME = "name"
    TIME = "time"
    PREDECESSORS = "predecessors"
    CURRENT_STATION = "current_station"
    CURRENT_WORKERS = "current_workers"
    CURRENT_PIECES = "current_pieces"
    ALLOWED_STATIONS = "allowed_stations"
    TOGETHER_WITH = "together_with"
    APART_FROM = "apart_from"
    MAX_WORKERS = "max_workers"
    TAKE_RATE = "take_rate"


# The cells of these columns hold the numbers of stations, and are shown with their names.
STATION_COLUMNS = (Column.CURRENT_STATION, Column.ALLOWED_STATIONS)
_ALL = Fraction(1)


@dataclass(frozen=True, slots=True)
class Task:
    """Describes one piece of work. Stations count from 1.

    id: a label that no other task of the line has.
    time: in the line's unit, a multiple of 0.0001. With a mix of models, their columns count.
    predecessors: the ids of the tasks that must be done before it.
    name: what is done.
    current_station: where it is done today; None for a new task.
    current_workers: how many work at that station today; None for one.
    current_pieces: if it is shared today, each station with its pieces of a bundle.
    allowed_stations: where it may be done; none for anywhere.
    together_with, apart_from: the ids of tasks that must, or must not, share its station.
    max_workers: the most workers at its station, in place of `Options.max_workers`.
    take_rate: the share of units that need it, from 0 to 1; None for all.
    extra: one text for each of the line's extra columns.
    """

    id: str
    time: Decimal
    predecessors: tuple[str, ...] = ()
    _: KW_ONLY
    name: str = ""
    current_station: int | None = None
    current_workers: int | None = None
    current_pieces: tuple[tuple[int, int], ...] = ()
    allowed_stations: tuple[int, ...] = ()
    together_with: tuple[str, ...] = ()
    apart_from: tuple[str, ...] = ()
    max_workers: int | None = None
    take_rate: Fraction | None = None
    extra: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not isinstance(self.time, Decimal):
            object.__setattr__(self, "time", Decimal(str(self.time)))
        if type(self.allowed_stations) is not Stations:
            object.__setattr__(self, "allowed_stations", Stations.of(self.allowed_stations))
        if self.take_rate is not None:
            object.__setattr__(self, "take_rate", Fraction(str(self.take_rate)))

    @property
    def rate(self) -> Fraction:
        """The take rate, which is 1 if none is given."""
        return _ALL if self.take_rate is None else self.take_rate

    def cell(self, extra: int) -> str:
        """Return the task's text in an extra column."""
        return self.extra[extra] if extra < len(self.extra) else ""


def task_label(task: Task) -> str:
    """Return the task's id and name, on one line."""
    name = " ".join(task.name.split())
    return task.id if name in ("", task.id) else f"{task.id} {name}"
