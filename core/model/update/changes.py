"""Defines the differences that an update finds, and records what is decided about each."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import Enum, StrEnum, auto


class Subject(StrEnum):
    """What a change is about. The values are those of the JSON field `kind`."""

    # Whether two rows are one task, two columns are one, or the times have another unit.
    MATCH = "match"
    TIME = "time"
    LINKS = "links"
    ADDED = "added"
    REMOVED = "removed"
    ID = "id"
    CELL = "cell"
    # Columns, demands, options, the names of the stations and the order of the rows.
    LINE = "line"
    TEAM = "team"


class Cause(Enum):
    """Which side made a difference. That decides what happens unless the user says otherwise."""

    # The workbook's value is taken.
    WORKBOOK = auto()
    # The project's value stays.
    PROJECT = auto()
    # The user must choose between the two values.
    BOTH = auto()
    # The user must confirm or reject a guess.
    UNSURE = auto()

    @classmethod
    def of(cls, base: object, ours: object, theirs: object) -> "Cause":
        """Apply the rule of a three-way merge to values of which the last two differ."""
        return cls.WORKBOOK if ours == base else cls.PROJECT if theirs == base else cls.BOTH


@dataclass(frozen=True, slots=True)
class Change:
    """One difference between the project and the workbook. To accept it is to take `after`."""

    # Names it in an answer. It is empty for a change that follows from others and has no choice.
    key: str
    subject: Subject
    cause: Cause
    # The title of a column, or a text that says what differs.
    what: str = ""
    before: str = ""
    after: str = ""
    # The id and the name of the task, if it concerns one.
    task: str = ""
    name: str = ""
    is_accepted: bool = False
    # A question that has no answer yet. Meanwhile `is_accepted` holds the guess.
    is_open: bool = False

    @property
    def is_question(self) -> bool:
        return self.cause in (Cause.BOTH, Cause.UNSURE)


# Returns whether the user accepts a change, or None if they have not said.
Answers = Callable[[Change], bool | None]


@dataclass
class Decisions:
    """Collects the changes of one merge, and sentences about what follows from them."""

    answers: Answers
    changes: list[Change] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def accepts(self, change: Change, guess: bool = False) -> bool:
        """Record a change, and return whether it is made. `guess` stands in for an open answer."""
        answer = self.answers(change) if change.key else True
        usual = change.cause is Cause.WORKBOOK or guess
        is_open = answer is None and change.is_question
        change = replace(change, is_accepted=usual if answer is None else answer, is_open=is_open)
        self.changes.append(change)
        return change.is_accepted
