"""Limits a line to the number of stations, or of people, that the goal gives it."""

from collections.abc import Iterable, Iterator

from core.basics.goal import Goal
from core.basics.message import Message, Plural
from core.basics.task import Task
from core.rules.protocols import BalanceLike, LineLike
from core.rules.rule import Rule, Term, TermsByRule
from core.rules.workers import WORKERS, has_crews


class StationCount(Rule):
    title = Message("a number of stations")
    only_forbids = True

    def terms(self, line: LineLike, tasks: Iterable[Task]) -> Iterator[Term]:
        yield Term(self, ())

    def binds(self, goal: Goal) -> bool:
        return goal.stations is not None

    def conflict_limits(self, line: LineLike, goal: Goal, terms: TermsByRule) -> Iterator[str]:
        if terms[self] and goal.stations:
            yield Message("the line has only {stations}", stations=counted(line, goal.stations))


def counted(line: LineLike, count: int) -> str:
    """Word a count as "5 stations", or as "5 people" with crews or a team."""
    if has_crews(line) or line.team:
        return Plural("{count} person", "{count} people", count)
    return Plural("{count} station", "{count} stations", count)


def count_title(line: LineLike | None) -> str:
    """Return the title for what `counted` counts: "Stations" or "People"."""
    return Message("People") if line and (has_crews(line) or line.team) else Message("Stations")


def counts_people(balance: BalanceLike) -> bool:
    """Tell whether the people are shown beside the stations, since the two may differ."""
    return has_crews(balance.line) or WORKERS.shapes(balance)


STATION_COUNT = StationCount()
