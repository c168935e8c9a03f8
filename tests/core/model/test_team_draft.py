"""A team follows the edits of its line, outlasts saving, and merges with its workbook."""

from dataclasses import replace
from pathlib import Path

import pytest

from core import Balance, Goal, Options
from core.formats.loading import load
from core.formats.project import load_project, save_project
from core.formats.reading import ImportOptions
from core.model.carrying import with_draft, worked_out
from core.model.draft import Draft, check
from core.model.scenario import Project, Scenario
from core.model.source import Source
from core.model.team_draft import TeamDraft
from core.model.units import convert_unit
from tests.updates import asked, edited, project_of, table, update

TASKS = table("A|Base|10/Saw", "B|Stem|20|A/Drill", "C|Cable|30|A/Saw", columns=["Tool"])


def team(*rows, skills="Saw Drill", by="Tool", **more):
    """Each row has a name, a pace, a station and the skills, with "|" between them."""
    return TeamDraft(tuple(tuple(r.split("|")) for r in rows), tuple(skills.split()), by, **more)


TEAM = team("Alpha||1|x|80", "Beta|90|2|x|", "Chi||3||x")
LINE = replace(TASKS, team=TEAM)


def staffed(draft=LINE):
    options = Options(absent=["Chi"], bundle=10, open_or_close=True)
    loads = [{"A": 10, "B": 10, "C": 4}, {"C": 6}]
    line = check(draft, options=options).line
    balance = Balance.of_pieces(line, loads, persons=["Alpha", "Beta"], places=[2, None])
    assert not balance.violations
    return Project(draft, Scenario(goal=Goal(stations=2), options=options, balance=balance))


def saved(project, folder):
    save_project(folder / "line.evenline", project)
    loaded = load_project(folder / "line.evenline")
    assert not loaded.notes
    return loaded


def test_a_project_keeps_team_attendance_and_balance(tmp_path):
    project = staffed(edited(LINE, "B", take_rate="1/3"))
    assert saved(project, tmp_path) == project


def test_the_frozen_sample_with_a_team_opens_whole():
    assert load_project(Path(__file__).parents[1] / "formats/version-3-team.evenline") == staffed()


def test_a_wrong_team_is_saved_with_the_balance_of_the_earlier_one(tmp_path):
    wrong = replace(TEAM.with_cells({(1, 3): "-5"}), levels=(("U", 90),))
    project = worked_out(with_draft(staffed(), replace(LINE, team=wrong)))
    checked = check(project.draft, options=project.scenario.options)
    assert [p.describe() for p in checked.problems] == [
        "Team, row 2, Beta, column Saw: -5 is negative."
    ]
    assert saved(project, tmp_path) == project


def test_a_line_gives_its_draft_back():
    line = check(replace(TASKS, team=team("Alpha|5%||2%|12.5"))).line
    assert check(Draft.of(line)).line == line


def test_skills_follow_tasks_and_columns():
    by_id = Project(replace(TASKS, team=team("Alpha|||70|80|90", skills="A B C", by="")))
    renamed = with_draft(by_id, edited(by_id.draft, "C", id="D"))
    assert renamed.draft.team == team("Alpha|||70|80|90", skills="A B D", by="")
    shorter = with_draft(by_id, replace(by_id.draft, rows=TASKS.rows[::2]))
    assert shorter.draft.team == team("Alpha|||70|90", skills="A C", by="")
    assert with_draft(staffed(), replace(LINE, extra_columns=("Kit",))).draft.team.by == "Kit"
    lost = with_draft(staffed(), replace(LINE, extra_columns=())).draft
    assert lost.team == TEAM and "which the tasks lack" in check(lost).problems[0].cause


@pytest.mark.parametrize(
    ("row", "persons", "absent"), [(0, ("Delta", "Beta"), "Chi"), (2, ("Alpha", "Beta"), "Delta")]
)
def test_a_renamed_person_keeps_station_and_tick(row, persons, absent):
    draft = replace(LINE, team=TEAM.with_cells({(row, 0): "Delta"}))
    scenario = worked_out(with_draft(staffed(), draft)).scenario
    assert (scenario.balance.persons, scenario.options.absent) == (persons, (absent,))
    assert not scenario.balance.violations


@pytest.mark.parametrize(("goal", "after"), [(3, [4, 2]), (2, [2, 2]), (1, [1, 1])])
def test_the_goal_follows_the_head_count_if_it_took_all(goal, after):
    project = Project(LINE, Scenario(goal=Goal(stations=goal)))
    teams = TEAM.with_cells({(3, 0): "Delta"}), replace(TEAM, rows=TEAM.rows[:2])
    assert [
        with_draft(project, replace(LINE, team=t)).scenario.goal.stations for t in teams
    ] == after


def test_the_flag_for_the_absent_changes_a_saved_goal_too(tmp_path):
    saved(staffed(), tmp_path)
    loaded = load(tmp_path / "line.evenline", ImportOptions(), {"absent": ()})
    assert loaded.project.scenario.goal.stations == 3


def test_own_times_change_their_unit():
    own = replace(TASKS, team=team("Alpha|90||30|", are_times=True))
    assert convert_unit(own, "min")[0].team.rows == (("Alpha", "90", "", "0.5", ""),)
    assert convert_unit(LINE, "min")[0].team == TEAM


def test_an_update_keeps_what_was_typed_and_takes_what_the_workbook_changed():
    ours = team("Alpha||2|x|95", "Beta|90|1|x|", "Chi||3||x", "Delta|||x|")
    theirs = team("Eta||||x", "Beta|100|2|60|100", "alpha||1|80|x", skills="Drill Saw")
    project = project_of(replace(TASKS, team=ours), LINE, absent=["Chi", "Delta"])
    outcome = update(project, replace(TASKS, team=theirs))
    assert outcome.project.draft.team == team(
        "Alpha||2|x|95", "Beta|100|1|x|60", "Delta|||x|", "Eta|||x|"
    )
    assert outcome.project.scenario.options.absent == ("Delta",)
    assert outcome.summary == "4 changes in the team."


def test_an_update_asks_where_both_changed_a_skill():
    project = project_of(replace(LINE, team=TEAM.with_cells({(0, 4): "95"})), LINE)
    theirs = replace(LINE, team=TEAM.with_cells({(0, 4): "70"}))
    assert asked(update(project, theirs)) == ["team:Alpha:Drill"]
    assert update(project, theirs, {"team:Alpha:Drill": True}).project.draft == theirs


def test_an_update_follows_new_ids_and_headers():
    old = replace(TASKS, team=team("Alpha|||70|80", skills="A C", by=""))
    new = replace(edited(TASKS, "C", id="D"), team=team("Alpha|||70|80", skills="A D", by=""))
    assert update(project_of(old), new).project.draft == new
    renamed = replace(LINE, extra_columns=("Kit",), team=replace(TEAM, by="Kit"))
    assert update(project_of(LINE), renamed).project.draft == renamed


def test_a_team_neither_goes_nor_comes_unasked():
    assert update(project_of(LINE), TASKS).project.draft == LINE
    assert update(project_of(TASKS), LINE).project.draft == LINE
    for project in (project_of(TASKS, False), project_of(TASKS, LINE)):
        assert update(project, LINE).project.draft == TASKS
        assert update(project, LINE, {"team": True}).project.draft == LINE


def test_an_update_shows_a_new_stock_and_take_rate():
    old, new = ({"Tool": {"Saw": count}} for count in (1, 2))
    project = replace(project_of(TASKS, stock=old), source=Source(TASKS, Options(stock=old)))
    outcome = update(project, edited(TASKS, "B", take_rate="0.3"), stock=new)
    assert [(c.before, c.after) for c in outcome.changes] == [
        ("", "0.3"),
        ("Tool Saw=1", "Tool Saw=2"),
    ]
    assert outcome.project.scenario.options == Options(stock=new)
