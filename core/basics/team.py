"""Defines a team: named people, and a skill matrix that says what each can do."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from decimal import Decimal, InvalidOperation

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
        if isinstance(self.skills, Mapping | str):
            raise TypeError("skills is a sequence of numbers, in the order of the team's skills")
        skills = tuple(None if each is None else self._number(each) for each in self.skills)
        object.__setattr__(self, "skills", skills)
        object.__setattr__(self, "pace", self._number(self.pace))

    def _number(self, value: object) -> Decimal:
        try:
            return Decimal(str(value))
        except InvalidOperation:
            raise ValueError(f"{self.name}: {value!r} is not a number") from None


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
