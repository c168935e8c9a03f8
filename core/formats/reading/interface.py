"""What goes into reading a file, and what comes out."""

from dataclasses import KW_ONLY, dataclass, field
from decimal import Decimal
from enum import StrEnum
from functools import cached_property

from core.basics.message import Joined, Message, Plural, brief
from core.basics.options import Options
from core.basics.times import amount
from core.model.draft import Checked, Draft, check


class ReadError(Exception):
    """The file cannot be read. The text is a message for the user."""


class Role(StrEnum):
    """What a column of a table holds. Those of `Column` have the same values."""

    ID = "id"
    NAME = "name"
    TIME = "time"
    PREDECESSORS = "predecessors"
    SUCCESSORS = "successors"
    # One column of a precedence matrix; its header names a task.
    MATRIX = "matrix"
    CURRENT_STATION = "current_station"
    ALLOWED_STATIONS = "allowed_stations"
    TOGETHER_WITH = "together_with"
    APART_FROM = "apart_from"
    MAX_WORKERS = "max_workers"
    CURRENT_WORKERS = "current_workers"
    # One model's times or marks. It becomes an extra column that the mix names.
    MODEL = "model"
    # Names the model of each row, where a task has a row for each model.
    MODEL_NAME = "model_name"
    EXTRA = "extra"
    IGNORE = "ignore"


@dataclass(frozen=True)
class ImportOptions:
    """How to read a table. Whatever is None is detected."""

    # A name, or a number from 1.
    sheet: str | None = None
    # Counts from 1; 0 says that there is no header.
    header_row: int | None = None
    # From the sheet's first column on. Columns past the last role are ignored.
    columns: tuple[Role, ...] | None = None
    # The line's unit, and that of the times that state none.
    unit: str | None = None
    encoding: str | None = None
    # A space stands for any run of blanks.
    separator: str | None = None
    decimal_mark: str | None = None
    # What a time such as 1:30 means: "m:s" or "h:m".
    clock: str | None = None
    # Which task of a marked matrix cell is done first: "row-first" or "column-first".
    matrix: str | None = None
    # The same for pairs whose header does not say it: "left-first" or "right-first".
    pairs: str | None = None
    # The sheet that holds the links; "" for none.
    links_sheet: str | None = None
    # Texts to read in place of cells, such as ("C14", "3;10") or ("Links!B2", "7").
    cells: tuple[tuple[str, str], ...] = ()
    _: KW_ONLY
    # The path of a second file, which holds the links.
    links_file: str | None = None
    # The columns whose sum is the time, each by its header or its letter.
    add_times: tuple[str, ...] = ()
    # The headers of the models' columns, or the values of a column that names each row's model.
    models: tuple[str, ...] = ()
    # The headers of columns to keep as extra columns, under these names, whatever they look like.
    extras: tuple[str, ...] = ()
    # Those of them whose cells are added up, and so are read with the table's decimal mark.
    summed: tuple[str, ...] = ()
    # Rows, counted from 1, that hold no task, and rows that do although they look like sums.
    skip_rows: tuple[int, ...] = ()
    keep_rows: tuple[int, ...] = ()


@dataclass(frozen=True)
class ImportChoice:
    label: str
    options: ImportOptions


@dataclass(frozen=True)
class ImportQuestion:
    """A second way to read the file. Until it is settled, the draft follows the first choice."""

    cause: str
    # As typed on the command line, such as `--sheet "Line 1" or --sheet "Line 2"`.
    flag: str
    # May be empty, where only the user can say what the columns hold.
    choices: tuple[ImportChoice, ...] = ()


@dataclass(frozen=True)
class Imported:
    """A file as it was read. `core.model.draft.check` finds the bad cells of the draft."""

    draft: Draft
    # The file's row for each row of the draft.
    row_numbers: tuple[int, ...] = ()
    # What was skipped or assumed.
    notes: tuple[str, ...] = ()
    questions: tuple[ImportQuestion, ...] = ()
    # As resolved. Reading again with them gives the same draft.
    options: ImportOptions = ImportOptions()
    sheets: tuple[str, ...] = ()
    # The sheet's first rows, from its cell A1 on, all of one length.
    preview: tuple[tuple[str, ...], ...] = ()
    _: KW_ONLY
    # The mix of its models, and whatever else one of Evenline's exports says of the whole line.
    line_options: Options = field(default_factory=Options)
    # The total work that the file itself states, in the draft's unit, and whether ours is another.
    stated_total: Decimal | None = None
    total_differs: bool = False

    @property
    def mix(self) -> tuple[tuple[str, Decimal], ...]:
        """Each model's extra column and its demand. Where the file states no demands, each is 1."""
        return self.line_options.mix

    @cached_property
    def checked(self) -> Checked:
        return check(self.draft, options=self.line_options)

    @cached_property
    def summary(self) -> str:
        """One line to check against the file: tasks, links, total work and unit."""
        tasks, unit = self.checked.tasks, self.draft.unit
        links = sum(len(task.predecessors) for task in tasks)
        line = self.checked.line
        work = line.total_time if line else sum((task.time for task in tasks), Decimal(0))
        parts = [
            Message(
                "Read {tasks}, {links} and {work} of work.",
                tasks=Plural("{count} task", "{count:,} tasks", len(tasks)),
                links=Plural("{count} link", "{count:,} links", links),
                work=amount(work, unit),
            )
        ]
        if unit is None:
            parts.append(Message("The file names no unit."))
        if self.mix:
            mix = Joined((Joined((brief(name), demand)) for name, demand in self.mix), "; ")
            parts.append(Message("Models and their demands: {mix}.", mix=mix))
        if self.total_differs and self.stated_total is not None:
            total = amount(self.stated_total, unit)
            parts.append(Message("The file's own total is {total}.", total=total))
        return Joined(parts)
