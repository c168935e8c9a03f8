"""Holds a team as text cells, as files and the editor do. The cells may be wrong."""

from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property, lru_cache, partial
from typing import Any

from core.basics.limits import MAX_PEOPLE, MAX_STATIONS
from core.basics.lists import clean_id
from core.basics.message import Joined, Message, Sentence, brief, listed, message_of
from core.basics.problem import Problem
from core.basics.skills import Levels, parse_own_time, parse_pace, parse_skill
from core.basics.stations import OUTSIDE, parse_station
from core.basics.task import Task
from core.basics.team import FULL_SPEED, Person, Team
from core.basics.times import format_time
from core.rules.kinds import kinds_in, usual_no_machine
from core.rules.settings import find_column
from core.rules.skill_matrix import name_key

# A row has these cells first, and then one for each skill.
NAME, PACE, STATION, FIRST_SKILL = range(4)
OWN_HEADERS = ("person", "pace", "current_station")


@dataclass(frozen=True)
class TeamDraft:
    """A skill matrix as it was typed. `skills`, `by` and `are_times` are as in `Team`."""

    rows: tuple[tuple[str, ...], ...] = ()
    skills: tuple[str, ...] = ()
    by: str = ""
    are_times: bool = False
    levels: Levels = ()

    def __post_init__(self) -> None:
        width = len(self.headers)
        rows = [(*row[:width], *[""] * (width - len(row))) for row in self.rows]
        while rows and not any(rows[-1]):
            rows.pop()
        object.__setattr__(self, "rows", tuple(rows))

    @classmethod
    def of(cls, team: Team) -> "TeamDraft":
        def text(value: Decimal | None, sign: str = "" if team.are_times else "%") -> str:
            return "" if value is None else format_time(value) + sign

        rows = (
            (p.name, text(p.pace, "%"), str(p.current_station or ""), *map(text, p.skills))
            for p in team.people
        )
        return cls(tuple(rows), team.skills, team.by, team.are_times)

    @property
    def headers(self) -> tuple[str, ...]:
        return (*OWN_HEADERS, *self.skills)

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The name in each row, which may be empty."""
        return tuple(clean_id(row[NAME]) for row in self.rows)

    def head_count(self, absent: Iterable[str]) -> int:
        """Count those who are here."""
        return len(set(map(name_key, self.names)) - {"", *map(name_key, absent)})

    def open_to_all(self, known: Mapping[str, str]) -> list[str]:
        """Return those of the `skill_headers` that have no column."""
        keys = {skill_key(self.by, skill) for skill in self.skills}
        return [skill for key, skill in known.items() if key not in keys]

    def unused(self, known: Mapping[str, str]) -> list[str]:
        """Return the columns that are none of the `skill_headers`."""
        return [skill for skill in self.skills if skill_key(self.by, skill) not in known]

    def with_cells(self, cells: Mapping[tuple[int, int], str]) -> "TeamDraft":
        """Write cells, even below the last row."""
        height = max((row + 1 for row, _ in cells), default=0)
        rows = list(map(list, self.rows))
        rows += ([""] * len(self.headers) for _ in range(height - len(rows)))
        for (row, column), text in cells.items():
            rows[row][column] = text
        return replace(self, rows=tuple(map(tuple, rows)))

    def with_each_skill(self, change: Callable[[str], str]) -> "TeamDraft":
        """Rewrite every cell of a skill."""
        rows = ((*row[:FIRST_SKILL], *map(change, row[FIRST_SKILL:])) for row in self.rows)
        return replace(self, rows=tuple(rows))

    def with_skills(self, names: Mapping[str, str | None]) -> "TeamDraft":
        """Give skills new headers. One with None is removed, with its cells."""
        new = [names.get(skill, skill) for skill in self.skills]
        gone = {position for position, skill in enumerate(new, FIRST_SKILL) if skill is None}
        return replace(self, skills=tuple(skill or "" for skill in new)).without_columns(gone)

    def without_columns(self, positions: Container[int]) -> "TeamDraft":
        kept = [position for position in range(len(self.headers)) if position not in positions]
        headers, *rows = (tuple(row[p] for p in kept) for row in (self.headers, *self.rows))
        return replace(self, rows=tuple(rows), skills=headers[FIRST_SKILL:])

    def with_stations(self, stations: Mapping[str, int | None]) -> "TeamDraft":
        """Write today's station of each of these people."""
        named = ((row, name) for row, name in enumerate(self.names) if name in stations)
        return self.with_cells({(row, STATION): str(stations[name] or "") for row, name in named})

    def following(
        self, ids: Mapping[str, str | None], columns: Mapping[str, str | None]
    ) -> "TeamDraft":
        """Follow tasks and columns that have new names, or None if they are removed.

        Skills outlast their column, and are a problem until they have another.
        """
        if self.by:
            return replace(self, by=new) if (new := columns.get(self.by)) else self
        return self if ids.keys().isdisjoint(self.skills) else self.with_skills(ids)


@dataclass(frozen=True)
class TeamCellProblem(Problem):
    """A fault of the team. It has no `row`, since that counts tasks."""

    # The team's row and column. A fault of a header has no row.
    person: int | None = None
    position: int = NAME
    name: str = ""
    header: str = ""

    def clause(self, row_numbers: Sequence[int] | None = None) -> str:
        parts = {"column": brief(self.header), "cause": self.cause}
        if self.person is None:
            return Message("team, column {column}: {cause}", **parts)
        row = row_numbers[self.person] if row_numbers else self.person + 1
        if self.name and self.position != NAME:
            parts |= {"name": brief(self.name)}
            return Message("team, row {row}, {name}, column {column}: {cause}", row=row, **parts)
        return Message("team, row {row}, column {column}: {cause}", row=row, **parts)

    def describe(self, row_numbers: Sequence[int] | None = None) -> str:
        return Sentence(self.clause(row_numbers))


def described(problem: Problem, task_rows: Sequence[int], person_rows: Sequence[int]) -> str:
    """Describe a problem with the file's row, be it a task's or a person's."""
    return problem.describe(person_rows if isinstance(problem, TeamCellProblem) else task_rows)


def check_team(
    draft: TeamDraft, tasks: Sequence[Task], columns: Sequence[str], unit: str | None
) -> tuple[Team | None, list[Problem]]:
    """Read every cell, and find every problem. Blank rows and unused columns are passed over.

    There is no team if it has nobody, or a problem that is more than a warning.
    """
    if not draft.rows:
        return None, []
    if (count := sum(map(any, draft.rows))) > MAX_PEOPLE:
        return None, [Problem(too_many(count))]
    if draft.by and draft.skills and find_column(columns, draft.by) is None:
        cause = Message(
            'the team\'s skills go by the column "{name}", which the tasks lack',
            name=brief(draft.by),
        )
        return None, [Problem(cause)]
    known = skill_headers(draft.by, tasks, columns)
    unused = dict.fromkeys(draft.unused(known))
    people, faults = _people(draft, unit)
    problems: list[Problem] = [*_header_problems(draft, known), *faults]
    if not all(problem.is_warning for problem in problems):
        return None, problems
    if unused:
        draft = draft.with_skills(unused)
        people, _ = _people(draft, unit)
    by = draft.by if draft.skills else ""
    return Team(people, draft.skills, by=by, are_times=draft.are_times), problems


def too_many(count: int) -> str:
    return Message(
        "the team has {count:,} people; the limit is {most:,}", count=count, most=MAX_PEOPLE
    )


def skill_headers(by: str, tasks: Iterable[Task], columns: Sequence[str]) -> dict[str, str]:
    """Return each header that a team's skill may have, under its `skill_key`."""
    if not by:
        return {task.id: task.id for task in tasks if task.id}
    place = find_column(columns, by)
    kinds = {} if place is None else kinds_in(task.cell(place) for task in tasks)
    return {name_key(kind): kind for kind in kinds.values()}


def skill_key(by: str, header: str) -> str:
    return name_key(header) if by else header


def _header_problems(draft: TeamDraft, known: Mapping[str, str]) -> Iterator[TeamCellProblem]:
    """A matrix may cover more machines than a line uses. Beside a missing one, it is a slip."""
    keys = [skill_key(draft.by, skill) for skill in draft.skills]
    first = {key: place for place, key in reversed(list(enumerate(keys)))}
    missing = [name for name in draft.open_to_all(known) if not usual_no_machine([name])]
    for place, (key, skill) in enumerate(zip(keys, draft.skills, strict=True)):
        problem = partial(TeamCellProblem, position=FIRST_SKILL + place, header=skill)
        if first[key] != place:
            yield problem(Message("it stands twice"))
        elif key in known:
            continue
        elif not draft.by:
            yield problem(Message("no task has this id"))
        else:
            cause = Message("no task has this {column}", column=brief(draft.by))
            lacking = Message("the team has no column for {kinds}", kinds=listed(missing, 4))
            yield problem(Joined([cause, *[lacking] * bool(missing)], "; "), is_warning=not missing)


@lru_cache(maxsize=4)
def _people(
    draft: TeamDraft, unit: str | None
) -> tuple[tuple[Person, ...], tuple[TeamCellProblem, ...]]:
    """Read the rows. The cache spares this while tasks are edited."""
    skill = (
        partial(parse_own_time, unit=unit)
        if draft.are_times
        else partial(parse_skill, levels=draft.levels)
    )
    readers: list[Callable[[str], Any]] = [_name, parse_pace, _station]
    readers += [lru_cache(maxsize=None)(skill)] * len(draft.skills)
    people, problems, seen, headers = [], [], set(), draft.headers
    for index, (name, row) in enumerate(zip(draft.names, draft.rows, strict=True)):
        if not any(row):
            continue
        problem, values = partial(TeamCellProblem, person=index, name=name), []
        for position, (read, text) in enumerate(zip(readers, row, strict=True)):
            try:
                values.append(read(text))
            except ValueError as error:
                values.append(None)
                problems.append(
                    problem(message_of(error), position=position, header=headers[position])
                )
        if name and name_key(name) in seen:
            cause = Message("the name {name} stands twice", name=brief(name))
            problems.append(problem(cause, header=headers[NAME]))
        seen.add(name_key(name))
        pace, skills = values[PACE] or FULL_SPEED, tuple(values[FIRST_SKILL:])
        people.append(Person(name, skills, pace=pace, current_station=values[STATION]))
    return tuple(people), tuple(problems)


def _name(text: str) -> str:
    if not (name := clean_id(text)):
        raise ValueError(Message("the name is missing"))
    return name


def _station(text: str) -> int | None:
    if (station := parse_station(text)) is not None and not 1 <= station <= MAX_STATIONS:
        raise ValueError(OUTSIDE)
    return station
