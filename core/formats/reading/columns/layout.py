"""Holds the roles of the columns, while they are being guessed and afterwards."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import groupby

from core.basics.message import Message
from core.formats.reading.cells.sheet import Cells, cell_at
from core.formats.reading.cells.values import amount_in, are_times
from core.formats.reading.headers.body import Body
from core.formats.reading.headers.headings import MAY_BE_TIMES, Topic
from core.formats.reading.interface import HEADING_ROLES, TIMED_ROLES, ImportChoice, ReadError, Role
from core.formats.reading.log import ReadingLog
from core.rules import COLUMNS, ID_LIST_COLUMNS

LINK_ROLES = (Role.PREDECESSORS, Role.SUCCESSORS)
LIST_ROLES = (*map(Role, ID_LIST_COLUMNS), Role.SUCCESSORS)
SINGLE_ROLES = {Role.MODEL_NAME, *HEADING_ROLES} | {
    Role(c) for c in COLUMNS if c not in ID_LIST_COLUMNS
}
# The draft keeps these columns as text.
KEPT_ROLES = (Role.EXTRA, Role.PART, Role.READING, Role.RATING, Role.ALLOWANCE)

# An answer is a label with the roles that it changes, or a choice that sets another option.
Answer = tuple[str, dict[int, Role]] | ImportChoice


class ColumnLayout:
    """Looks columns up by role. `names` are those that the options give to columns."""

    def __init__(self, roles: Iterable[Role], names: Mapping[int, str]) -> None:
        self.roles, self.names = tuple(map(Role, roles)), names
        self._columns: dict[Role, list[int]] = {role: [] for role in Role}
        for column, role in enumerate(self.roles):
            self._columns[role].append(column)
        for role, columns in self._columns.items():
            if role in SINGLE_ROLES and len(columns) > 1:
                name = role.replace("_", " ")
                raise ReadError(Message("Only one column can hold the {role}.", role=name))
        # These columns show whether a row takes time.
        self.timed = next(filter(None, map(self.all, TIMED_ROLES)), [])

    def all(self, *roles: Role) -> list[int]:
        return [column for role in roles for column in self._columns[role]]

    def one(self, role: Role) -> int | None:
        return next(iter(self._columns[role]), None)

    def work_in(self, row: Cells) -> Decimal | None:
        """Return the sum of a row's times, which is None if it has none."""
        times = [t for c in self.timed if (t := amount_in(cell_at(row, c))) is not None]
        return sum(times, Decimal(0)) if times else None


@dataclass
class RoleGuess:
    body: Body
    log: ReadingLog
    taken: dict[int, Role]
    questions: list[tuple[str, list[Answer]]] = field(default_factory=list)
    has_study_times: bool = False

    def free(self, *topics: Topic | None) -> list[int]:
        """Return the columns that have no role yet, and only those with these topics if given."""
        return [
            column
            for column in range(self.body.width)
            if column not in self.taken
            and (not topics or self.body.heading(column).topic in topics)
        ]

    def filled(self, *topics: Topic | None) -> list[int]:
        return [column for column in self.free(*topics) if column in self.body.filled_columns]

    def numbers(self) -> list[int]:
        """Return the columns without a role that could hold times."""
        return [c for c in self.filled(*MAY_BE_TIMES) if are_times(self.body.sample(c))]

    def having(self, *roles: Role) -> list[int]:
        return sorted(column for column, role in self.taken.items() if role in roles)

    def ask(self, cause: str, *answers: Answer) -> None:
        self.questions.append((cause, list(answers)))

    def ask_about_links(self, column: int, readings: Sequence[Role], *more: Answer) -> None:
        labels = {
            Role.PREDECESSORS: Message("It holds predecessors"),
            Role.SUCCESSORS: Message("It holds successors"),
            Role.EXTRA: Message("It holds no links"),
        }
        title = self.body.title(column)
        cause = Message("Column {title} may hold predecessors or successors.", title=title)
        self.ask(cause, *((labels[role], {column: role}) for role in readings), *more)

    def finish(self) -> tuple[Role, ...]:
        """Return the role of every column, and pass the open questions to the log."""
        for cause, answers in self.questions:
            choices = (
                a if isinstance(a, ImportChoice) else self.log.choice(a[0], columns=self._all(a[1]))
                for a in answers
            )
            self.log.ask(cause, *choices)
        return self._all({})

    def _all(self, changes: dict[int, Role]) -> tuple[Role, ...]:
        body, roles = self.body, self.taken | changes
        return tuple(
            roles.get(c, Role.EXTRA if body.label(c) or c in body.filled_columns else Role.IGNORE)
            for c in range(body.width)
        )


def with_pointed(roles: Iterable[Role], pointed: Mapping[int, Role]) -> tuple[Role, ...]:
    """Give the columns that were pointed at their roles, and take those roles from others."""
    given = set(pointed.values())
    taken = given & SINGLE_ROLES
    if given & {Role.TIME, Role.PART, Role.READING}:
        taken |= {Role.TIME, Role.PART}
    return tuple(pointed.get(c, Role.EXTRA if r in taken else r) for c, r in enumerate(roles))


def neighbours(columns: list[int]) -> list[list[int]]:
    """Group the columns that stand side by side."""
    return [[c for _, c in run] for _, run in groupby(enumerate(columns), lambda p: p[1] - p[0])]
