"""A balance that is made today's line is found there again, with its names, people and pieces."""

import random
from dataclasses import replace

import pytest

from core import Balance, Goal, Options, solve
from core.model.carrying import worked_out
from core.model.draft import Draft, check
from core.model.editing import is_placed_alike
from core.model.scenario import Project, Scenario
from core.model.today import is_today, made_today
from core.model.verdict import crew_changes, person_changes, station_changes
from tests.mornings import TODAY, A, B, C, D, morning
from tests.staffed_lines import random_balance, staffed_line


def made(balance, kept=()):
    scenario = Scenario(options=balance.line.options, balance=balance)
    project = worked_out(made_today(Project(Draft.of(balance.line), scenario, kept=kept), balance))
    return project, check(project.draft, options=project.scenario.options).line


def test_a_closed_station_keeps_its_number_and_shared_pieces_stay():
    balance = morning()
    assert station_changes(balance) == ["Station 2 closes."]
    assert person_changes(balance)[0] == f"{A} goes from station 1 to 3."
    assert not is_today(balance, Balance.today(balance.line))
    project, line = made(balance)
    today = Balance.today(line)
    assert [(s.name, s.person, s.load) for s in today.view] == [
        ("1", C, 20),
        ("3", A, 8),
        ("4", D, 12),
    ]
    assert project.draft.rows[2].current_pieces == "3=8; 4=2"
    assert [person.current_station for person in line.team.people] == [3, None, 1, 4]
    shown = project.scenario.balance
    assert is_today(shown, today) and not (shown.moves or shown.person_moves or shown.closed_places)


def test_a_new_station_gets_a_name_and_restrictions_and_pins_follow_their_stations():
    tasks = [
        replace(t, current_station=at) for t, at in zip(TODAY.tasks, (1, 1, 2, 3), strict=True)
    ]
    tasks[3] = replace(tasks[3], allowed_stations=(1, 2, 3))
    options = Options(open_or_close=True, pins={"c": 2})
    line = replace(TODAY, tasks=tasks, team=None, options=options)
    balance = Balance(line, (("a",), ("b",), ("c",), ("d",)), places=(1, None, 2, 3))
    assert station_changes(balance) == ["A new station opens after 1."]
    kept = Scenario(name="Before", options=options, balance=Balance.today(line))
    project, line = made(balance, (kept,))
    assert [station.name for station in Balance.today(line).view] == ["1", "1a", "2", "3"]
    assert line.naming.listed(line.task("d").allowed_stations) == "1; 2–3"
    assert is_placed_alike(project.scenario.balance, balance)
    before = project.kept[0].balance
    assert [station.name for station in before.view] == ["1", "2", "3"]
    assert not before.violations and not project.scenario.balance.violations


def test_the_first_line_of_a_team_lets_stations_close_from_then_on():
    tasks = [replace(task, current_station=None) for task in TODAY.tasks]
    line = replace(TODAY, tasks=tasks, options=Options())
    balance = Balance(line, (("a",), ("b",), ("c",), ("d",)), persons=(A, B, C, D))
    assert made(balance)[1].options.open_or_close


@pytest.mark.parametrize("pins", [{}, {"d": 4}])
def test_that_keeps_the_proof_unless_a_rule_names_a_place(pins):
    tasks = [replace(task, current_station=None) for task in TODAY.tasks]
    line = replace(TODAY, tasks=tasks, options=Options(pins=pins))
    result = solve(line, Goal(stations=4))
    scenario = Scenario(options=line.options, balance=result.balance, result=result)
    project = worked_out(made_today(Project(Draft.of(line), scenario), result.balance))
    assert (project.scenario.current_result is None) == bool(pins)


def test_a_crew_that_changes_is_named_by_its_place():
    line = replace(TODAY, team=None, options=Options(max_workers=2, open_or_close=True))
    balance = Balance(line, (("a", "b"), ("c",), ("d",)), workers=(1, 2, 1), places=(1, 3, 4))
    assert crew_changes(balance) == ["Station 3 has 2 people instead of 1."]


@pytest.mark.parametrize("seed", range(150))
def test_any_balance_is_found_again(seed):
    balance = random_balance(random.Random(seed), staffed_line(seed))
    names = [name for name in balance.persons if name]
    if len(set(names)) < len(names):
        balance = replace(balance, persons=())
    if balance.shared:
        balance = replace(balance, workers=())
    project, line = made(balance)
    today, shown = Balance.today(line), project.scenario.balance
    assert is_today(shown, today) and not (shown.moves or shown.person_moves)
    assert today.exact_cycle_time == balance.exact_cycle_time
    assert len(shown.violations) <= len(balance.violations)


def test_many_new_stations_are_counted():
    tasks = [replace(task, current_station=1) for task in TODAY.tasks]
    line = replace(TODAY, tasks=tasks, team=None, options=Options(open_or_close=True))
    balance = Balance(line, (("a",), ("b",), ("c",), ("d",)), places=(None, 1, None, None))
    assert station_changes(balance) == ["3 new stations open."]
