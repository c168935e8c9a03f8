"""Works out who can do each task of a line, and in what time."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import Any

from core.basics.limits import (
    RESOLUTION,
    STEPS,
)
from core.basics.task import Task
from core.basics.team import FULL_SPEED, Person, Team
from core.basics.text import fold
from core.rules.settings import find_column

Times = tuple[Decimal, ...]


@dataclass(frozen=True, eq=False)
class SkillMatrix:
    """Applies a team's skills to the tasks of a line."""

    team: Team
    # For each task, its index among the team's skills, or None if it is open to all.
    skill_of: tuple[int | None, ...]
    present: tuple[Person, ...]

    @classmethod
    def of(
        cls, team: Team, tasks: Sequence[Task], columns: Sequence[str], away: Iterable[str]
    ) -> "SkillMatrix":
        numbers = {skill_key(team, skill): number for number, skill in enumerate(team.skills)}
        absent = set(map(name_key, away))
        return cls(
            team,
            tuple(numbers.get(key) for key in task_keys(team, tasks, columns)),
            tuple(person for person in team.people if name_key(person.name) not in absent),
        )

    @cached_property
    def people(self) -> dict[str, Person]:
        return {person.name: person for person in self.team.people}

    def can_do(self, person: Person, row: int) -> bool:
        return (skill := self.skill_of[row]) is None or person.skills[skill] is not None

    def able(self, row: int) -> tuple[Person, ...]:
        """Return those who are present and can do the task at this index, the fastest first."""
        return self._able[self.skill_of[row]]

    def times(self, person: Person, row: int, standard: Times) -> Times | None:
        """Return the person's time for the task in each model, or None if it is beyond them."""
        skill = self.skill_of[row]
        if (cell := FULL_SPEED if skill is None else person.skills[skill]) is None:
            return None
        if self.team.are_times and skill is not None:
            return (cell,)
        return tuple([_at_speed(time, person.pace, cell) for time in standard])

    @cached_property
    def _able(self) -> dict[int | None, tuple[Person, ...]]:
        def fastest_first(skill: int | None) -> tuple[Person, ...]:
            cells = ((p, FULL_SPEED if skill is None else p.skills[skill]) for p in self.present)
            is_time = self.team.are_times and skill is not None
            slowness = {
                person.name: cell if is_time else -cell * person.pace
                for person, cell in cells
                if cell is not None
            }
            return tuple(self.people[name] for name in sorted(slowness, key=slowness.__getitem__))

        return {skill: fastest_first(skill) for skill in set(self.skill_of)}


@lru_cache(maxsize=1 << 16)
def _at_speed(time: Decimal, pace: Decimal, speed: Decimal) -> Decimal:
    return steps_at_speed(int(time * STEPS), int(pace * STEPS), int(speed * STEPS)) * RESOLUTION


def steps_at_speed(time: Any, pace: Any, speed: Any) -> Any:
    """Return time × 100 / pace × 100 / speed, rounded half up. All count in steps of the
    resolution, and may be arrays."""
    bottom = pace * speed
    return (time * (2 * (100 * STEPS) ** 2) + bottom) // (2 * bottom)


def name_key(name: str) -> str:
    """Names, and the values of a column, match in any letter case and with any spaces."""
    return " ".join(fold(name).split())


def skill_key(team: Team, text: str) -> str:
    return name_key(text) if team.by else text


def task_keys(team: Team, tasks: Sequence[Task], columns: Sequence[str]) -> list[str]:
    index = find_column(columns, team.by) if team.by else None
    return [task.id if index is None else name_key(task.cell(index)) for task in tasks]
