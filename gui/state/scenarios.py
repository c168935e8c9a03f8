"""Names scenarios when they are kept, and updates them when their line is edited."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import count

from core import Result
from core.basics.lists import clean_id
from core.basics.message import Message, translate
from core.basics.text import fold
from core.basics.times import amount
from core.model.draft import Draft
from core.model.scenario import Project, Scenario
from core.rules import renamed
from core.rules.settings import KeyKind
from core.rules.station_count import counted


def with_result(scenario: Scenario, result: Result) -> Scenario:
    """Give the scenario the result's goal and balance. The takt stays in view."""
    takt = scenario.takt_time
    return replace(scenario, goal=result.goal, takt=takt, balance=result.balance, result=result)


def snapshot(project: Project, result: Result | None, others: Iterable[Scenario]) -> Scenario:
    """Return the scenario on screen with a name, and with the goal that its balance answers."""
    scenario = project.scenario
    if result and result.balance:
        scenario = replace(with_result(scenario, result), options=result.balance.line.options)
    elif scenario.result and scenario.result.goal != scenario.goal:
        scenario = replace(scenario, goal=scenario.result.goal, takt=scenario.takt_time)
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


def edited(
    project: Project,
    draft: Draft,
    times: Callable[[Decimal], Decimal] | None,
    tasks: Mapping[str, str | None] | None = None,
) -> Project:
    """Give the project another draft. All scenarios follow its new ids, columns and unit."""
    old = project.draft
    columns = _renames(old.extra_columns, draft.extra_columns)
    if tasks is None and any(each.options.pins for each in (project.scenario, *project.kept)):
        tasks = _renames(*([clean_id(row.id) for row in each.rows] for each in (old, draft)))
    if not (columns or tasks or times):
        return replace(project, draft=draft)

    def after_edit(scenario: Scenario) -> Scenario:
        options = renamed(
            renamed(scenario.options, KeyKind.COLUMNS, columns), KeyKind.TASKS, tasks or {}
        )
        goal, takt = scenario.goal, scenario.takt
        if times and goal and goal.cycle_time:
            goal = replace(goal, cycle_time=times(goal.cycle_time))
        takt = times(takt) if times and takt else takt
        return replace(scenario, options=options, goal=goal, takt=takt)

    kept = tuple(map(after_edit, project.kept))
    return replace(project, draft=draft, scenario=after_edit(project.scenario), kept=kept)


def _renames(old: Sequence[str], new: Sequence[str]) -> dict[str, str | None]:
    """Map each name that is gone to the new name in its place, or to None."""
    gone, added = set(old) - set(new), set(new) - set(old)
    names: dict[str, str | None] = dict.fromkeys(gone)
    if len(old) == len(new):
        names |= {a: b for a, b in zip(old, new, strict=True) if a in gone and b in added}
    return names
