"""Defines a team: named people, and a skill matrix that says what each can do."""

from dataclasses import KW_ONLY, dataclass
from decimal import Decimal

FULL_SPEED = Decimal(100)


@dataclass(frozen=True)
class Person:
    """One row of a skill matrix.

    name: a label that no other person of the team has.
    skills: for each of the team's skills, the speed in %, or None if the person cannot do it.
    pace: the speed at everything, in %.
    current_station: where the person works today, if that is known.
    """

    name: str
    skills: tuple[Decimal | None, ...] = ()
    _: KW_ONLY
    pace: Decimal = FULL_SPEED
    current_station: int | None = None

    def __post_init__(self) -> None:
        skills = tuple(None if each is None else Decimal(str(each)) for each in self.skills)
        object.__setattr__(self, "skills", skills)
        object.__setattr__(self, "pace", Decimal(str(self.pace)))


@dataclass(frozen=True)
class Team:
    """The people of a line. `Options.absent` says who is away.

    skills: the headers of the matrix: task ids, or values of the column `by`. A task that has none
        is open to all.
    by: an extra column of the line, such as the machine; "" for the id.
    are_times: whether the matrix holds each person's own times instead of speeds.
    """

    people: tuple[Person, ...]
    skills: tuple[str, ...] = ()
    _: KW_ONLY
    by: str = ""
    are_times: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "people", tuple(self.people))
        object.__setattr__(self, "skills", tuple(self.skills))
