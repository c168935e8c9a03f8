"""Carries a project over to an edited draft. Its balances keep their placements."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cache

from core.basics.lists import clean_id
from core.basics.options import Options
from core.model.draft import Draft, check
from core.model.line import Line
from core.model.scenario import Project, Scenario
from core.model.team_draft import TeamDraft
from core.rules import renamed
from core.rules.settings import KeyKind
from core.rules.skill_matrix import name_key


def with_draft(
    project: Project,
    draft: Draft,
    ids: Mapping[str, str | None] | None = None,
    times: Callable[[Decimal], Decimal] | None = None,
    *,
    people: Mapping[str, str | None] | None = None,
) -> Project:
    """Give the project another draft, which may be wrong. `worked_out` is the second step.

    ids: for each task whose id changes, the new id, or None if the task is removed. Without this
        map, the rows' places tell.
    times: converts every goal and takt, for a change of unit.
    people: the same as `ids`, for the names in the team.
    """
    old, scenarios = project.draft, (project.scenario, *project.kept)
    columns = _renames(old.extra_columns, draft.extra_columns)
    names_tasks = old.team.skills or any(each.balance or each.options.pins for each in scenarios)
    if ids is None and names_tasks:
        ids = _renames(*([clean_id(row.id) for row in each.rows] for each in (old, draft)))
    if not (columns or ids or times) and old.team.names == draft.team.names:
        return replace(project, draft=draft)
    people = _renamed_people(old.team, draft.team) if people is None else people
    draft = replace(draft, team=draft.team.following(ids or {}, columns))

    def after_edit(scenario: Scenario) -> Scenario:
        scenario = replace(scenario, options=renamed(scenario.options, KeyKind.COLUMNS, columns))
        scenario = scenario.with_ids(ids) if ids else scenario
        scenario = with_team(scenario, old.team, draft.team, people)
        return _converted(scenario, times) if times else scenario

    shown, *kept = map(after_edit, scenarios)
    ticked = tuple(filter(None, (columns.get(name, name) for name in project.sheet_columns)))
    return replace(project, draft=draft, scenario=shown, kept=tuple(kept), sheet_columns=ticked)


def with_absent(scenario: Scenario, team: TeamDraft, absent: Sequence[str]) -> Scenario:
    """Say who is away, and let the number of people follow."""
    before = team.head_count(scenario.options.absent)
    scenario = replace(scenario, options=replace(scenario.options, absent=tuple(absent)))
    return scenario.for_head_count(before, team.head_count(absent))


def with_team(
    scenario: Scenario, old: TeamDraft, new: TeamDraft, people: Mapping[str, str | None]
) -> Scenario:
    """Follow the team's names, and its size."""
    before = old.head_count(scenario.options.absent)
    scenario = scenario.with_people(people) if people else scenario
    return scenario.for_head_count(before, new.head_count(scenario.options.absent))


def worked_out(
    project: Project, line_with: Callable[[Options], Line | None] | None = None
) -> Project:
    """Put every balance on the line that the project's draft gives with its scenario's options.

    A caller that has checked the draft already passes `line_with`.
    """
    line_with = line_with or cache(lambda options: check(project.draft, options=options).line)
    shown, *kept = (
        each.on_line(line_with(each.options)) if each.balance else each
        for each in (project.scenario, *project.kept)
    )
    return replace(project, scenario=shown, kept=tuple(kept))


def _converted(scenario: Scenario, times: Callable[[Decimal], Decimal]) -> Scenario:
    """Convert the scenario's times. The result is dropped, since its bounds have the old unit."""
    goal, takt, flow = scenario.goal, scenario.takt, scenario.flow
    if goal and goal.cycle_time:
        goal = replace(goal, cycle_time=times(goal.cycle_time))
    flow = replace(flow, window=flow.window and times(flow.window))
    return replace(scenario, goal=goal, takt=takt and times(takt), flow=flow, result=None)


def _renamed_people(old: TeamDraft, new: TeamDraft) -> dict[str, str | None]:
    """While a name stands twice, its tick and its station stay with the one who had it first."""
    before, after = (set(map(name_key, team.names)) for team in (old, new))
    names: dict[str, str | None] = {}
    for name, now in _renames(old.names, new.names).items():
        if now and name_key(now) == name_key(name):
            names[name] = now
        elif name_key(name) not in after:
            names[name] = None if name_key(now or "") in before else now
    return names


def _renames(old: Sequence[str], new: Sequence[str]) -> dict[str, str | None]:
    """Map each name that is gone to the new name in its place, or to None."""
    gone, added = set(old) - set(new), set(new) - set(old)
    names: dict[str, str | None] = dict.fromkeys(gone)
    if len(old) == len(new):
        names |= {a: b for a, b in zip(old, new, strict=True) if a in gone and b in added}
    return names
