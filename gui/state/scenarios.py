"""Gives a new scenario its defaults, names those that are kept, and keeps the names true."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import count

from core import Result
from core.basics.message import Message, translate
from core.basics.text import fold
from core.basics.times import amount
from core.model.scenario import Project, Scenario
from core.rules.station_count import counted


def with_closing_stations(project: Project, before: Project | None = None) -> Project:
    """Let stations close and open on a line that gets its first current stations.

    One that has a balance by then keeps its meaning.
    """
    scenario = project.scenario
    if before and (scenario.balance or project.draft.rows is before.draft.rows):
        return project
    if not _has_stations(project) or (before and _has_stations(before)):
        return project
    options = replace(scenario.options, open_or_close=True)
    return replace(project, scenario=replace(scenario, options=options))


def _has_stations(project: Project) -> bool:
    return any(row.current_station for row in project.draft.rows)


def with_result(scenario: Scenario, result: Result) -> Scenario:
    """Give the scenario the result's goal and balance. The takt stays in view."""
    takt = scenario.takt_time
    return replace(scenario, goal=result.goal, takt=takt, balance=result.balance, result=result)


def snapshot(project: Project, result: Result | None, others: Iterable[Scenario]) -> Scenario:
    """Return the scenario on screen with a name, and with the goal that its balance answers."""
    scenario = project.scenario
    if result and result.balance:
        scenario = replace(with_result(scenario, result), options=result.balance.line.options)
    elif (answer := scenario.current_result) and answer.goal != scenario.goal:
        scenario = replace(scenario, goal=answer.goal, takt=scenario.takt_time)
    return _named(scenario, _description(scenario, project.draft.unit), others)


def with_true_names(kept: tuple[Scenario, ...], unit: str | None) -> tuple[Scenario, ...]:
    """Rename each scenario whose name Evenline made, if it no longer describes the scenario."""
    scenarios = list(kept)
    for index, scenario in enumerate(kept):
        if scenario.named_after not in ("", description := _description(scenario, unit)):
            others = scenarios[:index] + scenarios[index + 1 :]
            scenarios[index] = _named(scenario, description, others)
    return tuple(scenarios)


def _description(scenario: Scenario, unit: str | None) -> str:
    """Describe the scenario: by its takt if that is its goal, and otherwise by its size."""
    goal, balance = scenario.goal, scenario.balance
    if goal and goal.cycle_time and goal.stations is None:
        return Message("Takt {time}", time=amount(goal.cycle_time, unit))
    return counted(balance.line, balance.people) if balance else ""


def _named(scenario: Scenario, description: str, others: Iterable[Scenario]) -> Scenario:
    if not description:
        return scenario
    name = free_name(translate(description), others)
    return replace(scenario, name=name, named_after=str(description))


def free_name(name: str, others: Iterable[Scenario]) -> str:
    """Return the name, with a number if it is taken: "4 stations (2)"."""
    taken = {fold(other.name) for other in others}
    names = (name if number == 1 else f"{name} ({number})" for number in count(1))
    return next(each for each in names if fold(each) not in taken)
