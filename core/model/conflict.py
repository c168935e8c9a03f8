"""Finds a small set of the user's rules that cannot all hold, and puts it into words."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise
from typing import Protocol

from core.basics.goal import Goal
from core.basics.message import Message
from core.basics.options import Options
from core.basics.stations import format_stations, runs_of
from core.basics.task import Task
from core.basics.times import amount, rounded
from core.model.line import Line
from core.rules import RULES, allowed_stations, precedence
from core.rules.allowed_stations import ALLOWED_STATIONS
from core.rules.current_station import CURRENT_STATION
from core.rules.pins import PINS, pins_of
from core.rules.precedence import PRECEDENCE
from core.rules.rule import Subproblem, Term, TermsByRule
from core.rules.station_count import STATION_COUNT
from core.rules.task_times import TASK_TIMES
from core.rules.team import SKILLS

_MOST_SENTENCES = 20


class FeasibilityTest(Protocol):
    def is_over(self) -> bool:
        """Tell whether the time for tests has run out."""

    def is_impossible(self, line: Line, goal: Goal) -> bool:
        """Tell whether a short search proves that no balance meets the goal."""


def explain(
    line: Line, goal: Goal, test: FeasibilityTest
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Return the clauses of a conflict, and the ids that they name, for an impossible goal."""
    if beyond := line.undoable_tasks:
        clauses = SKILLS.conflict(line, {SKILLS: list(SKILLS.terms(line, beyond))})
        return tuple(clauses), tuple(task.id for task in beyond)
    if over := _too_long(line, goal):
        return _cut([_alone(line, task) for task in over], ()), tuple(task.id for task in over)
    if crowded := _too_few_moves(line, goal):
        return crowded, ()
    terms = conflicting_terms(line, goal, test)
    named = {task for term in terms for task in term.tasks}
    return _describe(line, goal, terms), tuple(sorted(named, key=line.index.__getitem__))


def conflicting_terms(line: Line, goal: Goal, test: FeasibilityTest) -> list[Term]:
    """Shrink the conflict by a deletion filter: drop whole rules, then ever fewer terms at once."""

    def conflict(terms: list[Term]) -> bool:
        is_worth = any(term.tasks for term in terms) and not test.is_over()
        return is_worth and test.is_impossible(*reduced(line, goal, terms))

    rules = [rule for rule in reversed(RULES) if rule.binds(goal)]
    terms = _blocked_chain(line) or [t for rule in rules for t in rule.terms(line, line.tasks)]
    terms = sorted(dict.fromkeys(terms), key=lambda term: rules.index(term.rule))
    for rule in rules:
        others = [term for term in terms if term.rule is not rule]
        if len(others) < len(terms) and conflict(others):
            terms = others
    run = len(terms)
    while run > 1 and not test.is_over():
        run, start = (run + 1) // 2, 0
        while start < len(terms) and not test.is_over():
            if conflict(others := terms[:start] + terms[start + run :]):
                terms = others
            else:
                start += run
    return terms


def reduced(line: Line, goal: Goal, terms: Sequence[Term]) -> tuple[Line, Goal]:
    """Build the subproblem with only these terms and their tasks. One term must name a task."""
    subproblem, by_rule = Subproblem(), _by_rule(terms)
    subproblem.fields.update({task: {} for term in terms for task in term.tasks})
    for rule in RULES:
        rule.copy_terms(line, by_rule[rule], subproblem)
    tasks = []
    for task_id in sorted(subproblem.fields, key=line.index.__getitem__):
        extra = tuple(subproblem.cells[task_id].get(i, "") for i in range(len(line.extra_columns)))
        tasks.append(
            Task(task_id, **{"time": Decimal(0), **subproblem.fields[task_id]}, extra=extra)
        )
    if goal.stations is not None and not by_rule[STATION_COUNT]:
        goal = replace(goal, stations=None, cycle_time=Decimal(1))
    options = Options(**subproblem.options)
    columns, team = line.extra_columns, subproblem.team
    return Line(tuple(tasks), line.unit, extra_columns=columns, options=options, team=team), goal


def _by_rule(terms: Iterable[Term]) -> TermsByRule:
    groups: dict = {rule: [] for rule in RULES}
    for term in terms:
        groups[term.rule].append(term)
    return groups


def _too_long(line: Line, goal: Goal) -> list[Task]:
    return line.tasks_over(goal.cycle_time) if goal.cycle_time and goal.stations is None else []


def _too_few_moves(line: Line, goal: Goal) -> tuple[str, ...]:
    """Find the morning's commonest conflict: stations must close, and their tasks may not move."""
    people = goal.stations or len(line.present)
    if goal.max_moves is None or not (people and line.options.open_or_close):
        return ()
    sizes = sorted(Counter(t.current_station for t in line.tasks if t.current_station).values())
    if sum(sizes[:-people]) <= goal.max_moves:
        return ()
    terms = _by_rule([*CURRENT_STATION.terms(line, line.tasks), Term(STATION_COUNT, ())])
    return (
        Message("the tasks are at {count} stations today", count=len(sizes)),
        *CURRENT_STATION.conflict_limits(line, goal, terms),
        *STATION_COUNT.conflict_limits(line, replace(goal, stations=people), terms),
    )


def _alone(line: Line, task: Task) -> str:
    time = amount(line.time_of(task.id), line.unit)
    least = line.least_cycle_time_of(task)
    if least == line.time_of(task.id):
        return Message(
            "{task} alone takes {time}, more than the cycle time", task=task.id, time=time
        )
    return Message(
        "{task} alone needs a cycle time of {time}",
        task=task.id,
        time=amount(rounded(least), line.unit),
    )


def _blocked_chain(line: Line) -> list[Term]:
    """Find the commonest conflict in one pass: links that push a task past its allowed stations."""
    earliest, pins = [1] * len(line.tasks), pins_of(line)
    pushed_by, links = dict[int, int](), line.binding_links
    for row in () if line.is_u else line.working_order:
        task = line.tasks[row]
        for before in links[row]:
            if earliest[before] > earliest[row]:
                earliest[row], pushed_by[row] = earliest[before], before
        for allowed in filter(
            None, (task.allowed_stations, (pins[task.id],) if task.id in pins else ())
        ):
            later = (max(a, earliest[row]) for a, b in runs_of(allowed) if 0 < earliest[row] <= b)
            earliest[row] = next(later, 0)
        if not earliest[row]:
            chain = [task]
            while (row := pushed_by.get(row, -1)) >= 0:
                chain.append(line.tasks[row])
            terms = [Term(PRECEDENCE, (one.id, other.id)) for one, other in pairwise(chain)]
            return [*terms, *ALLOWED_STATIONS.terms(line, chain), *PINS.terms(line, chain)]
    return []


def _describe(line: Line, goal: Goal, terms: Sequence[Term]) -> tuple[str, ...]:
    by_rule = _by_rule(terms)
    chains, links = precedence.chains(by_rule), by_rule[PRECEDENCE]
    if len(chains) == 1 and len(by_rule[ALLOWED_STATIONS]) == len(terms) - len(links) == 2:
        first, last = (line.task(chains[0][end]).allowed_stations for end in (0, -1))
        clause = Message(
            "{task} must be at {place}, but follows {other}, which must be at {other_place}",
            task=chains[0][0],
            place=allowed_stations.place_text(format_stations(first), line),
            other=precedence.origin(chains[0]),
            other_place=allowed_stations.place_text(format_stations(last), line),
        )
        return (clause,)
    details = [clause for rule in RULES for clause in rule.conflict(line, by_rule)]
    rules = (rule for rule in RULES if rule.only_forbids or by_rule[TASK_TIMES])
    return _cut(details, [c for rule in rules for c in rule.conflict_limits(line, goal, by_rule)])


def _cut(details: Sequence[str], limits: Sequence[str]) -> tuple[str, ...]:
    if len(details) <= _MOST_SENTENCES:
        return (*details, *limits)
    more = len(details) - _MOST_SENTENCES + 1
    rest = Message("at least {count:,} more rules take part", count=more)
    return (*limits, *details[: _MOST_SENTENCES - 1], rest)
