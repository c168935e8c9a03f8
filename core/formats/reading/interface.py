"""Defines what goes into reading a file, and what comes out."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from decimal import Decimal
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from core.basics.message import Joined, Message, Plural, brief
from core.basics.options import Options
from core.basics.precision import shown_amount
from core.basics.times import amount
from core.model.draft import Checked, Draft, check

MAX_ROWS = 500_000


class ReadError(Exception):
    """Says that the file cannot be read. The text is a message for the user."""


class Role(StrEnum):
    """Says what a column or a range holds. Those of `Column` have the same values."""

    ID = "id"
    NAME = "name"
    TIME = "time"
    PREDECESSORS = "predecessors"
    SUCCESSORS = "successors"
    # This is one column of a precedence matrix, whose header names a task.
    MATRIX = "matrix"
    CURRENT_STATION = "current_station"
    ALLOWED_STATIONS = "allowed_stations"
    TOGETHER_WITH = "together_with"
    APART_FROM = "apart_from"
    MAX_WORKERS = "max_workers"
    TAKE_RATE = "take_rate"
    CURRENT_WORKERS = "current_workers"
    CURRENT_PIECES = "current_pieces"
    # This holds one model's times or marks. It becomes an extra column that the mix names.
    MODEL = "model"
    # This names the model of each row, where a task has a row for each model.
    MODEL_NAME = "model_name"
    # The time is the sum of these.
    PART = "part"
    # These three make a stopwatch study.
    READING = "reading"
    RATING = "rating"
    ALLOWANCE = "allowance"
    SECTION = "section"
    EXTRA = "extra"
    IGNORE = "ignore"
    # Only a range can be one of several tables of tasks, a table of links, or the models' demands.
    TABLE = "table"
    LINKS = "links"
    DEMAND = "demand"

    @classmethod
    def of_columns(cls) -> list["Role"]:
        return [role for role in cls if role not in (cls.TABLE, cls.LINKS, cls.DEMAND)]


# The first of these that a table has shows whether a row takes time.
TIMED_ROLES = (Role.PART, Role.TIME, Role.MODEL, Role.READING)
HEADING_ROLES = (Role.CURRENT_STATION, Role.SECTION, Role.RATING, Role.ALLOWANCE)


class SheetRole(StrEnum):
    """Says what a sheet holds, besides those of the tasks and the links."""

    DEMANDS = "demands"
    STUDY = "study"
    SKILLS = "skills"
    MACHINES = "machines"
    OPTIONS = "options"


class CellRange(NamedTuple):
    """Says what some cells hold. They count from 0, and a range with no end reaches MAX_ROWS."""

    role: Role
    top: int
    left: int
    bottom: int
    right: int
    # This is empty for the sheet of the tasks.
    sheet: str = ""

    @classmethod
    def column(cls, role: Role, column: int) -> "CellRange":
        return cls(role, 0, column, MAX_ROWS, column)

    @property
    def is_column(self) -> bool:
        return self.top == 0 and self.bottom >= MAX_ROWS

    @property
    def is_heading(self) -> bool:
        """Tell whether each cell holds for the tasks below it."""
        return self.top == self.bottom and self.role in HEADING_ROLES

    def strips(self, width: int = MAX_ROWS) -> list["CellRange"]:
        """Return the range column by column, within the sheet's width. A table stays whole."""
        if self.role in (Role.TABLE, Role.LINKS):
            return [self]
        columns = range(self.left, min(self.right + 1, width))
        return [self._replace(left=column, right=column) for column in columns]

    def meets(self, other: "CellRange") -> bool:
        rows = max(self.top, other.top) <= min(self.bottom, other.bottom)
        return rows and max(self.left, other.left) <= min(self.right, other.right)


@dataclass(frozen=True)
class ImportOptions:
    """Is the recipe of an import, which has a text form. What it leaves open is detected."""

    # The sheet is given by its name, or by its number from 1.
    sheet: str | None = None
    # The row counts from 1, and 0 says that there is no header.
    header_row: int | None = None
    # The roles begin at the sheet's first column. Columns past the last role are ignored.
    columns: tuple[Role, ...] | None = None
    # This is the line's unit, and that of the times that state none.
    unit: str | None = None
    encoding: str | None = None
    # A space stands for any run of blanks.
    separator: str | None = None
    decimal_mark: str | None = None
    # A time such as 1:30 means "m:s" or "h:m".
    clock: str | None = None
    # "row-first" or "column-first" says which task of a marked matrix cell is done first.
    matrix: str | None = None
    # "left-first" or "right-first" says the same for pairs whose header does not.
    pairs: str | None = None
    # This names the sheet that holds the links, or is "" for none.
    links_sheet: str | None = None
    # These texts replace cells, as in ("C14", "3;10") or ("Links!B2", "7").
    cells: tuple[tuple[str, str], ...] = ()
    _: KW_ONLY
    # This is the path of a second file, which holds the links.
    links_file: str | None = None
    # These columns, each given by its header or its letter, add up to the time.
    add_times: tuple[str, ...] = ()
    # These are the headers of the models' columns, or the values of a column of model names.
    models: tuple[str, ...] = ()
    # The columns with these headers are kept as extra columns, whatever they look like.
    extras: tuple[str, ...] = ()
    # These extra columns are added up, and so are read with the table's decimal mark.
    summed: tuple[str, ...] = ()
    # These rows, counted from 1, hold no task, or hold one although they look like totals.
    skip_rows: tuple[int, ...] = ()
    keep_rows: tuple[int, ...] = ()
    # The tasks run "down" or "across" the sheet, or tables side by side are "stacked" first.
    tasks: str | None = None
    # These go before `columns`, and a later range before an earlier one.
    ranges: tuple[CellRange, ...] = ()
    # These cells held these texts when the recipe was saved.
    landmarks: tuple[tuple[str, str], ...] = ()
    # A team's skills go by this column. Their cells are "percent", "times", or like "I=50,L=75".
    skills_by: str | None = None
    levels: str | None = None

    def cells_of(self, sheet: str) -> list[tuple[str, str]]:
        """Return the cells to replace on a sheet. Those of the tasks' sheet need no name."""
        cells = ((name.rpartition("!"), text) for name, text in self.cells)
        return [(cell, text) for (name, _, cell), text in cells if name == sheet]


@dataclass(frozen=True)
class ImportChoice:
    label: str
    options: ImportOptions


@dataclass(frozen=True)
class ImportQuestion:
    """Offers other ways to read the file. Until it is answered, the draft follows the first."""

    cause: str
    # These flags answer it, as in `--sheet "Line 1" or --sheet "Line 2"`.
    flag: str
    # There are no choices where only the user can say what the columns hold.
    choices: tuple[ImportChoice, ...] = ()


@dataclass(frozen=True)
class Imported:
    """Holds a file as it was read. `core.model.draft.check` finds the bad cells of the draft."""

    draft: Draft
    # This is the file's row for each row of the draft.
    row_numbers: tuple[int, ...] = ()
    # The notes say what was skipped or assumed.
    notes: tuple[str, ...] = ()
    questions: tuple[ImportQuestion, ...] = ()
    # These include all that was detected. Reading again with them gives the same draft.
    options: ImportOptions = ImportOptions()
    sheets: tuple[str, ...] = ()
    # These are the sheet's first rows, from its cell A1 on, all of one length.
    preview: tuple[tuple[str, ...], ...] = ()
    _: KW_ONLY
    # These hold the mix, and whatever else one of Evenline's exports says of the whole line.
    line_options: Options = field(default_factory=Options)
    # True means that the file is an export of a line with a team.
    had_team: bool = False
    # The file itself states this total, in the draft's unit. The tasks may add up to another.
    stated_total: Decimal | None = None
    total_differs: bool = False
    # This text reads the file in the same way again, also after rows and columns have moved.
    recipe: str = ""
    # These are the options with nothing detected, as they apply to the file today.
    given: ImportOptions = ImportOptions()
    sheet_roles: Mapping[str, SheetRole] = field(default_factory=dict)
    # These give the role of each cell of the preview that is read, and the far-out readings.
    cell_roles: Mapping[tuple[int, int], Role] = field(default_factory=dict)
    far_readings: tuple[tuple[int, int], ...] = ()
    # These take the demands from each list that another sheet has. The one in use changes nothing.
    demand_choices: tuple[ImportChoice, ...] = ()
    # This is the file's row for each row of the draft's team.
    person_rows: tuple[int, ...] = ()
    # These people are away, if the team's table says who is.
    absent: tuple[str, ...] | None = None

    @property
    def mix(self) -> tuple[tuple[str, Decimal], ...]:
        """Return each model's extra column and its demand, which is 1 if the file states none."""
        return self.line_options.mix

    @cached_property
    def checked(self) -> Checked:
        return check(self.draft, options=self.line_options)

    @cached_property
    def summary(self) -> str:
        """Give one line to check against the file: tasks, links, total work and unit."""
        tasks, unit = self.checked.tasks, self.draft.unit
        links = sum(len(task.predecessors) for task in tasks)
        line = self.checked.line
        work = sum((task.time for task in tasks), Decimal(0))
        shown = shown_amount(line.exact_total_time, line) if line else amount(work, unit)
        parts = [
            Message(
                "Read {tasks}, {links} and {work} of work.",
                tasks=Plural("{count} task", "{count:,} tasks", len(tasks)),
                links=Plural("{count} link", "{count:,} links", links),
                work=shown,
            )
        ]
        if unit is None:
            parts.append(Message("The file names no unit."))
        if people := self.draft.team.head_count(()):
            parts.append(
                Plural("The team has {count} person.", "The team has {count:,} people.", people)
            )
        if self.mix:
            mix = Joined((Joined((brief(name), demand)) for name, demand in self.mix), "; ")
            parts.append(Message("Models and their demands: {mix}.", mix=mix))
        if self.total_differs and self.stated_total is not None:
            total = amount(self.stated_total, unit)
            parts.append(Message("The file's own total is {total}.", total=total))
        return Joined(parts)
