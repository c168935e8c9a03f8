"""Proposes trainings and further machines for `remedies` to try, the most promising first."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import product
from statistics import median_low

from core.basics.message import Message, Plural
from core.basics.team import FULL_SPEED, Person
from core.basics.times import amount
from core.model.balance import Balance
from core.model.line import Line
from core.model.verdict import named
from core.rules.rule import Relaxation, listed_ids
from core.rules.skill_matrix import SkillMatrix
from core.rules.stock import more_of, needed, stock_limits

_MOST_MACHINES, _MOST_TRAINEES = 3, 3
# A station that is this busy holds the line back.
_BUSY = 0.97


def sole_skills(line: Line) -> list[str]:
    """Name the tasks that only one of those who are here can do, in a sentence for each person."""
    tasks = defaultdict(list)
    for row, task in enumerate(line.tasks if len(line.present) > 1 else ()):
        if line.skills and len(able := line.skills.able(row)) == 1:
            tasks[able[0].name].append(named(task))
    return [
        Plural(
            "Only {name} can do task {ids}.",
            "Only {name} can do tasks {ids}.",
            len(own),
            name=name,
            ids=listed_ids(own),
        )
        for name, own in tasks.items()
    ]


def further_machines(line: Line, balance: Balance) -> list[Relaxation]:
    """Add one machine of each kind whose stock is used up. The busiest kinds come first."""
    used = [each for each in stock_limits(line) if 0 < each.most <= needed(balance, each)]
    used.sort(key=lambda each: -sum(line.times[row] for row in each.rows) / each.most)
    return [more_of(line, each.kind, 1) for each in used[:_MOST_MACHINES]]


def trainings(line: Line, balance: Balance | None) -> Iterator[Relaxation]:
    """Teach one person one skill. Scarce skills come first, and people who can be spared."""
    if (matrix := line.skills) is None:
        return
    scarcity = _scarcity(line, matrix, balance)
    lacking = {matrix.skill_of[line.index[task.id]] for task in line.undoable_tasks}
    skills = [s for s in sorted(scarcity, key=lambda s: -scarcity[s]) if s in (lacking or scarcity)]
    busy = {station.person: station.utilisation for station in balance.view} if balance else {}

    def worth(person: Person) -> float:
        own = (scarcity[skill] for skill in scarcity if person.skills[skill] is not None)
        return float(person.pace) / (1 + busy.get(person.name, 0)) / (1 + max(own, default=0))

    people = sorted(matrix.present, key=worth, reverse=True)
    ranks = product(range(len(skills)), range(_MOST_TRAINEES))
    for first, second in sorted(ranks, key=lambda pair: pair[0] + 2 * pair[1]):
        trainees = [person for person in people if person.skills[skills[first]] is None]
        if second < len(trainees):
            yield _trained(line, matrix, trainees[second], skills[first])


def _scarcity(line: Line, matrix: SkillMatrix, balance: Balance | None) -> dict[int, float]:
    """Return each skill's work for each person who has it, as a share of one person's work.

    Work at the busiest stations counts twice.
    """
    stations = balance.view if balance else ()
    pressing = {
        task for station in stations if station.utilisation >= _BUSY for task in station.tasks
    }
    usual, found = float(line.total_time or 1) / len(matrix.present), defaultdict[int, float](float)
    for row, (task, skill) in enumerate(zip(line.tasks, matrix.skill_of, strict=True)):
        if skill is not None:
            work = float(line.times[row]) * float(task.rate) * (1 + (task.id in pressing))
            found[skill] += work / usual / max(len(matrix.able(row)), 1)
    return dict(found)


def _trained(line: Line, matrix: SkillMatrix, person: Person, skill: int) -> Relaxation:
    """The trainee gets the median speed, or time, of those in the team who have the skill."""
    team = matrix.team
    known = [own for each in team.people if (own := each.skills[skill]) is not None]
    usual = (
        line.time_of(line.tasks[matrix.skill_of.index(skill)].id) if team.are_times else FULL_SPEED
    )
    cell: Decimal = median_low(known or [usual])
    skills = (*person.skills[:skill], cell, *person.skills[skill + 1 :])
    people = tuple(replace(each, skills=skills) if each is person else each for each in team.people)
    condition = Message(
        "with {name} trained for {skill} (at {speed})",
        name=person.name,
        skill=team.skills[skill] if team.by else named(line.task(team.skills[skill])),
        speed=amount(cell, line.unit if team.are_times else "%"),
    )
    return Relaxation(condition, team=replace(team, people=people))
