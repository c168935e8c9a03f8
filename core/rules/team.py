"""Staffs each station with one named person, who works at the speeds of a skill matrix."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from core.basics.goal import Goal
from core.basics.limits import (
    MAX_OWN_TIMES,
    MAX_PEOPLE,
    MAX_SPEED,
    MAX_STATIONS,
    MAX_TIME,
    MIN_SPEED,
    RESOLUTION,
)
from core.basics.message import Message, Plural, brief, listed
from core.basics.placement import Position
from core.basics.problem import Problem
from core.basics.tables import Labelled, ResultColumn
from core.basics.task import Task, task_label
from core.basics.team import Person, Team
from core.rules.protocols import BalanceLike, LineLike, StationLike
from core.rules.rule import (
    Relaxation,
    Rule,
    StationMark,
    Subproblem,
    Term,
    TermsByRule,
    Violation,
    ids_by_value,
    listed_ids,
)
from core.rules.settings import Setting, find_column
from core.rules.skill_matrix import name_key, skill_key, task_keys


def _read_name(text: str) -> str:
    if not text.strip():
        raise ValueError(Message("a name is missing"))
    return text.strip()


class NamedPeople(Rule):
    title = Message("named people")
    settings = (
        Setting(
            "absent",
            Message("Absent"),
            Message("The people of the team who are away."),
            "NAME,NAME",
            _read_name,
        ),
    )

    def is_used(self, line: LineLike) -> bool:
        return line.team is not None

    def shapes(self, balance: BalanceLike) -> bool:
        return any(balance.persons)

    def problems(self, line: LineLike) -> Iterator[Problem]:
        team, options = line.team, line.options
        names = {name_key(person.name) for person in team.people} if team else set()
        for name in options.absent:
            if name_key(name) not in names:
                yield Problem(Message("{name} is absent, but is not in the team", name=brief(name)))
        if team is None:
            return
        yield from map(Problem, _faults(team))
        yield from _unmatched_skills(line, team)
        if len(team.people) <= MAX_PEOPLE and len(team.people) * len(line.tasks) > MAX_OWN_TIMES:
            yield Problem(
                Message(
                    "the team has {count:,} people; with {tasks:,} tasks the limit is {most:,}",
                    count=len(team.people),
                    tasks=len(line.tasks),
                    most=MAX_OWN_TIMES // len(line.tasks),
                )
            )
        if names and names <= set(map(name_key, options.absent)):
            yield Problem(Message("everybody in the team is absent"))
        if team.are_times and options.mix:
            yield Problem(Message("a team with its own times cannot go with a model mix"))
        if options.max_workers > 1 and not options.bundle:
            yield Problem(
                Message(
                    "a team has one person at each station; "
                    "to share a long task, give the size of a bundle"
                )
            )

    def summary(self, line: LineLike) -> Iterator[str]:
        yield _present(line)
        if absent := line.options.absent:
            yield Plural(
                "{names} is absent", "{names} are absent", len(absent), names=listed_ids(absent)
            )

    def violations(self, balance: BalanceLike) -> Iterator[Violation]:
        line, matrix = balance.line, balance.line.skills
        present = {person.name for person in matrix.present} if matrix else set()
        counts = Counter(balance.persons)
        for number, name in enumerate(balance.persons, 1):
            ids, station = balance.stations[number - 1], balance.name_of(number)
            if name is None:
                if matrix:
                    yield Violation(ids, Message("nobody is at station {station}", station=station))
            elif not matrix or name not in matrix.people:
                yield Violation(ids, Message("{name} is not in the team", name=brief(name)))
            elif name not in present:
                message = Message(
                    "{name} is at station {station}, but is absent", name=name, station=station
                )
                yield Violation(ids, message)
            else:
                if counts[name] > 1:
                    yield Violation((), Message("{name} is at two stations", name=name))
                person, known = matrix.people[name], (i for i in ids if i in line.index)
                if beyond := tuple(i for i in known if not matrix.can_do(person, line.index[i])):
                    message = Message(
                        "{name} (station {station}) cannot do {tasks}",
                        name=name,
                        station=station,
                        tasks=listed_ids(beyond),
                    )
                    yield Violation(beyond, message)

    def open_positions(
        self, balance: BalanceLike, task: Task, positions: Sequence[Position]
    ) -> Sequence[Position]:
        if (matrix := balance.line.skills) is None:
            return positions
        able = {person.name for person in matrix.able(balance.line.index[task.id])}
        return [each for each in positions if balance.persons[each.station - 1] in able]

    def station_columns(self, line: LineLike) -> Iterator[ResultColumn[StationLike]]:
        yield ResultColumn(Message("Person"), _person_cell, "station_person", is_label=True)

    def station_mark(self, station: StationLike) -> StationMark | None:
        line, label = station.line, _person_cell(station)
        person = line.skills.people.get(station.person or "") if line.skills else None
        if person and person.current_station not in (None, station.place):
            source = line.naming.name(person.current_station or 0)
            text = Message("{name} comes from station {station}.", name=person.name, station=source)
        elif joins(station):
            text = Message("{name} joins the line.", name=station.person)
        else:
            return StationMark(label=label)
        return StationMark("", text, label, is_change=True)

    def task_note(self, balance: BalanceLike, task: Task) -> str:
        if (matrix := balance.line.skills) is None:
            return ""
        able = [person.name for person in matrix.able(balance.line.index[task.id])]
        if len(able) == len(matrix.present):
            return ""
        if not able:
            return Message("Nobody who is here can do it")
        return Message("Can be done by {names}", names=listed(able, 4))

    def terms(self, line: LineLike, tasks: Iterable[Task]) -> Iterator[Term]:
        if matrix := line.skills:
            people = sorted(matrix.present, key=lambda person: person.name)
            yield Term(self, (), (matrix.team.are_times, *((p.name, p.pace) for p in people)))
            for task in tasks:
                if (skill := matrix.skill_of[line.index[task.id]]) is not None:
                    yield Term(self, (task.id,), tuple([p.skills[skill] for p in people]))

    def relaxations(
        self, line: LineLike, goal: Goal, tasks: Sequence[Task]
    ) -> Iterator[Sequence[Relaxation]]:
        """Bring back one of the absent. Where all who are here work, that is one person more."""
        here = len(line.skills.present) if line.skills else 0
        more = {"stations": here + 1} if goal.stations == here else {}
        for name in (absent := line.options.absent):
            others = tuple(other for other in absent if other != name)
            yield [Relaxation(Message("with {name} here", name=name), {"absent": others}, more)]

    def copy_terms(self, line: LineLike, terms: Sequence[Term], subproblem: Subproblem) -> None:
        """Copy the speeds. A task that `SKILLS` has not copied a term for is open to all."""
        if (matrix := line.skills) is None:
            return
        skills = {i: matrix.skill_of[line.index[i]] for i in subproblem.fields}
        kept = {i: skill for i, skill in skills.items() if skill is not None}
        are_times = matrix.team.are_times

        def cell(person: Person, task_id: str) -> Decimal | None:
            own = person.skills[kept[task_id]]
            if own is None:
                anybody = Decimal(0) if are_times else Decimal(MAX_SPEED)
                return None if task_id in subproblem.skilled_tasks else anybody
            return Decimal(0) if are_times and "time" not in subproblem.fields[task_id] else own

        people = (replace(p, skills=tuple(cell(p, i) for i in kept)) for p in matrix.present)
        subproblem.team = Team(tuple(people), tuple(kept), are_times=are_times)


class Skills(Rule):
    """The part of a team that only forbids: who cannot do a task. It serves to name conflicts."""

    title = Message("skills")
    only_forbids = True

    @property
    def name(self) -> str:
        return "skills"

    def terms(self, line: LineLike, tasks: Iterable[Task]) -> Iterator[Term]:
        if matrix := line.skills:
            for task in tasks:
                if len(able := matrix.able(line.index[task.id])) < len(matrix.present):
                    yield Term(self, (task.id,), frozenset(person.name for person in able))

    def copy_terms(self, line: LineLike, terms: Sequence[Term], subproblem: Subproblem) -> None:
        subproblem.skilled_tasks = {term.tasks[0] for term in terms}

    def conflict(self, line: LineLike, terms: TermsByRule) -> Iterator[str]:
        for able, ids in ids_by_value(terms[self]).items():
            if able:
                names = listed(sorted(able), 6)
                yield Message("only {names} can do {tasks}", names=names, tasks=listed_ids(ids))
            else:
                labels = (brief(task_label(line.task(task_id))) for task_id in ids)
                yield Message("nobody who is here can do {tasks}", tasks=listed_ids(labels))

    def conflict_limits(self, line: LineLike, goal: Goal, terms: TermsByRule) -> Iterator[str]:
        if line.skills and (goal.stations or MAX_PEOPLE) >= len(line.skills.present):
            yield _present(line)


def joins(station: StationLike) -> bool:
    """Tell whether the station's person has no place today, on a line where others have one."""
    people = station.line.skills.people if station.line.skills else {}
    person = people.get(station.person or "")
    is_unplaced = person is not None and person.current_station is None
    return is_unplaced and any(each.current_station for each in people.values())


def _person_cell(station: StationLike) -> Labelled | None:
    if not (name := station.person):
        return None
    matrix = station.line.skills
    is_here = matrix and any(person.name == name for person in matrix.present)
    return Labelled(name, name, None if is_here else False)


def _present(line: LineLike) -> str:
    count = len(line.skills.present) if line.skills else 0
    return Plural("{count} person is here", "{count} people are here", count)


def _faults(team: Team) -> Iterator[str]:
    if not team.people:
        yield Message("the team has nobody in it")
    if (count := len(team.people)) > MAX_PEOPLE:
        yield Message(
            "the team has {count:,} people; the limit is {most:,}", count=count, most=MAX_PEOPLE
        )
        return
    for skill in _repeated(team.skills, [skill_key(team, skill) for skill in team.skills]):
        yield Message('the team has the column "{name}" twice', name=brief(skill))
    names = [person.name for person in team.people]
    for name in _repeated(names, list(map(name_key, names))):
        yield Message("{name} stands twice in the team", name=brief(name))
    for person in team.people:
        if not person.name.strip():
            yield Message("a person of the team has no name")
        for cause in _person_faults(person, team):
            yield Message("{name}: {cause}", name=brief(person.name), cause=cause)


def _repeated(texts: Sequence[str], keys: Sequence[str]) -> list[str]:
    text_of = dict(zip(keys, texts, strict=True))
    return [text_of[key] for key, count in Counter(keys).items() if count > 1]


def _person_faults(person: Person, team: Team) -> Iterator[str]:
    if len(person.skills) != len(team.skills):
        yield Message("the number of skills differs from the team's")
        return
    if person.current_station is not None and not 1 <= person.current_station <= MAX_STATIONS:
        yield Message("there is no station {station}", station=person.current_station)
    speeds = MIN_SPEED, MAX_SPEED
    limits = (0, int(MAX_TIME)) if team.are_times else speeds
    cells = zip((Message("pace"), *team.skills), (person.pace, *person.skills), strict=True)
    for number, (column, value) in enumerate(cells):
        least, most = limits if number else speeds
        if _is_within(value, least, most):
            continue
        yield Message(
            '{value} under "{column}" is not a number from {least} to {most:,} '
            "with at most four decimals",
            value=str(value),
            column=brief(column),
            least=least,
            most=most,
        )


def _is_within(value: Decimal | None, least: int, most: int) -> bool:
    if value is None:
        return True
    return value.is_finite() and least <= value <= most and not value % RESOLUTION


def _unmatched_skills(line: LineLike, team: Team) -> Iterator[Problem]:
    """A matrix by machine serves many lines, so it may hold machines that this one doesn't use."""
    if team.by and find_column(line.extra_columns, team.by) is None:
        yield Problem(
            Message('the skills go by "{name}", but there is no such column', name=brief(team.by))
        )
        return
    keys = set(task_keys(team, line.tasks, line.extra_columns))
    if unknown := [skill for skill in team.skills if skill_key(team, skill) not in keys]:
        names = listed((f'"{brief(skill)}"' for skill in unknown), 6)
        if team.by:
            cause = Message(
                "the team has skills for {names}, but no task has that {column}",
                names=names,
                column=team.by,
            )
        else:
            cause = Message("the team has skills for {names}, but no task has that id", names=names)
        yield Problem(cause, is_warning=bool(team.by) and len(unknown) < len(team.skills))


TEAM, SKILLS = NamedPeople(), Skills()
