import json
import random
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core import (
    Balance,
    Goal,
    Line,
    Method,
    Options,
    Parameters,
    ReadError,
    Result,
    Status,
    Task,
    read_line,
)
from core.basics.languages import language
from core.basics.station_names import StationNames
from core.formats.project import load_project, save_project
from core.model.carrying import worked_out
from core.model.draft import Draft, Row
from core.model.scenario import Project, Scenario
from core.model.source import Source
from core.model.verdict import judge
from core.rules import saved_options
from tests.core.formats.samples import balances, stool
from tests.ruled_lines import COLUMNS
from tests.updates import PLANTS

# Written by the releases with these numbers. Never regenerate them: later releases must read them.
VERSION_1 = Path(__file__).with_name("version-1.evenline")
VERSION_2 = VERSION_1.with_name("version-2.evenline")
VERSION_3 = VERSION_1.with_name("version-3.evenline")
RECIPE = "header-row=1 id=A time=B predecessors=C was=A1=Id was=B1=Time was=C1=Predecessors"
quick = settings(derandomize=True, deadline=None, max_examples=40, database=None)


def solved_stool():
    balance, goal = stool(), Goal(stations=3, cycle_time=Decimal("32.5"), max_moves=1)
    result = Result(
        goal=goal,
        status=Status.OPTIMAL,
        balance=balance,
        lower_bound=Decimal(30),
        cycle_time_bound=Decimal(30),
        seconds=0.25,
    )
    parameters = Parameters(method=Method.FILTER_AND_FAN, time_limit=2.5, seed=7, width=50)
    scenario = Scenario(goal=goal, takt=Decimal("32.5"), balance=balance, result=result)
    return Project(Draft.of(balance.line), scenario, parameters=parameters)


def having(project, **fields):
    return replace(project, scenario=replace(project.scenario, **fields))


def edited(tmp_path, change, source=VERSION_1):
    data = json.loads(source.read_bytes())
    change(data)
    (tmp_path / "a.evenline").write_text(json.dumps(data), "utf-8")
    return tmp_path / "a.evenline"


def reopened(folder, project):
    save_project(folder / "a.evenline", project)
    return load_project(folder / "a.evenline")


def test_version_1_still_opens():
    project = load_project(VERSION_1)
    assert project == solved_stool() and not project.notes
    assert project.scenario.result.balance is project.scenario.balance
    assert read_line(VERSION_1) == stool().line


@quick
@given(balances())
def test_any_line_and_balance_survive(tmp_path_factory, balance):
    project = Project(Draft.of(balance.line), Scenario(goal=Goal(stations=4), balance=balance))
    assert reopened(tmp_path_factory.getbasetemp(), project) == project


@quick
@given(st.lists(st.tuples(st.text(), st.text(), st.text(), st.text()), max_size=4))
def test_a_wrong_draft_survives_with_the_balance_of_its_earlier_line(tmp_path_factory, cells):
    rows = (*(Row(*row) for row in cells), Row(name="half a pair \ud83d"))
    project = replace(solved_stool(), draft=Draft(rows))
    assert reopened(tmp_path_factory.getbasetemp(), project) == project


def test_a_balance_changed_by_hand_and_a_proof_of_none_survive(tmp_path):
    project = solved_stool()
    dragged = having(project, balance=project.scenario.balance.with_task_at("C", 1))
    assert reopened(tmp_path, dragged) == dragged
    none = replace(
        project.scenario.result, status=Status.INFEASIBLE, balance=None, conflict=("No",)
    )
    impossible = having(project, balance=None, result=none)
    assert reopened(tmp_path, impossible) == impossible


def test_a_newer_version_is_refused_by_name(tmp_path):
    path = edited(tmp_path, lambda data: data.update(version=4, written_by="4.1.0", line=0))
    with pytest.raises(ReadError, match=r"newer version \(Evenline 4.1.0, file format 4\)"):
        load_project(path)


@pytest.mark.parametrize(
    "change",
    [
        lambda data: data["line"]["tasks"][1].update(time="5"),
        lambda data: data["result"].update(cycle_time_bound="29"),
    ],
)
def test_an_edited_file_loses_its_proof_and_nothing_else(tmp_path, change):
    project = load_project(edited(tmp_path, change))
    assert project.scenario.result is None and "changed outside Evenline" in project.notes[0]
    assert project.scenario.balance.loads[1] == Decimal(project.draft.rows[1].time)


def test_a_note_names_the_lost_part_in_the_users_language(tmp_path):
    path = edited(tmp_path, lambda data: data["result"].update(cycle_time_bound="29"))
    assert "„Ergebnis“" in load_project(path).notes[0].render(language("de"))


@pytest.mark.parametrize("key", ["earlier_lines", "sheet_columns", "named_after", "source", "flow"])
def test_a_note_has_a_name_for_each_part(tmp_path, key):
    [note] = load_project(edited(tmp_path, lambda data: data.update({key: 5}))).notes
    assert note.startswith("The saved ") and f"„{key}“ war" not in note.render(language("de"))


def test_a_loaded_balance_is_rechecked(tmp_path):
    path = edited(tmp_path, lambda data: data["balance"]["stations"].reverse())
    assert (
        "comes before its predecessor" in load_project(path).scenario.balance.violations[0].message
    )
    path = edited(tmp_path, lambda data: data["balance"]["stations"][0].append("Z"))
    project = load_project(path)
    assert project.scenario.balance is None and "not those of the line" in project.notes[0]
    assert project.draft == solved_stool().draft


@pytest.mark.parametrize("data", [b"", b"\xff\xfe\x00", b"[1, 2]", b"[" * 10**5, b"{}"], ids=len)
def test_other_files_are_refused(tmp_path, data):
    (tmp_path / "a.evenline").write_bytes(data)
    with pytest.raises(ReadError, match="not an Evenline project"):
        load_project(tmp_path / "a.evenline")


def places(value, path=()):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield (*path, key)
            yield from places(value[key], (*path, key))


@pytest.mark.parametrize(
    "junk",
    [None, True, -1, 10**400, "NaN", "1e999999", [[]], {"a": 1}],
    ids=lambda junk: repr(junk)[:9],
)
def test_junk_in_any_place_gives_a_message_or_a_project_that_saves(tmp_path, junk):
    refused = 0
    samples = VERSION_1, VERSION_2, VERSION_3
    every = [(f, p) for f in samples for p in places(json.loads(f.read_bytes()))]
    for source, (*parents, key) in random.Random(repr(junk)).sample(every, 70):

        def damage(data, parents=parents, key=key):
            for parent in parents:
                data = data[parent]
            data[key] = junk

        try:
            project = load_project(edited(tmp_path, damage, source))
        except ReadError:
            refused += 1
            assert [*parents, key][0] in ("format", "version", "line")
        else:
            assert reopened(tmp_path, project) == project
    assert refused


def with_scenarios():
    """Every field of version 2, with one scenario that is out of date."""
    options = Options(
        mix={"A": 2, "B": 1},
        peak=110,
        max_workers=3,
        max_kinds={"Machine": 2},
        max_sum={"Strain": 7.5},
        layout="u",
        pins={"1": 1},
    )
    tasks = (
        Task("1", 10, extra=("x", "5", "Press", "1")),
        Task("2", 50, ("1",), max_workers=3, extra=("50", "50", "Drill", "2")),
        Task("3", 5, ("2",), extra=("5", "", "", "")),
    )
    line = Line(tasks, "s", name="Lamp", extra_columns=COLUMNS, options=options)
    balance = Balance.of(line, {"1": 1, "2": 2, "3": 1}, workers=(1, 3))
    bound = {"lower_bound": balance.cycle_time, "cycle_time_bound": balance.cycle_time}
    goal, exact = Goal(stations=4), balance.exact_cycle_time
    result = Result(
        goal=goal, status=Status.OPTIMAL, balance=balance, seconds=1, exact_bound=exact, **bound
    )
    now = Scenario(goal=goal, options=options, balance=balance, result=result)
    old = replace(balance, line=replace(line, tasks=(replace(tasks[0], time=9), *tasks[1:])))
    earlier = replace(now, name="Winter", balance=old, result=replace(result, balance=old))
    return Project(Draft.of(line), now, kept=(earlier,), hourly_rate=Decimal("31.5"))


def with_source(folder):
    """What version 3 adds, in a project that lies in this folder."""
    project = with_scenarios()
    draft = replace(project.draft, station_names=StationNames(("ST01", "ST02")))
    read = replace(draft, rows=draft.rows[:2], unit=None)
    paths = folder / "studies" / "lamp.xlsx", Path(folder.anchor, "plant", "lamp.xlsx")
    source = Source(read, Options(mix={"A": 2, "B": 1}), paths, RECIPE)
    project = replace(project, draft=draft, source=source)
    return replace(project, scenario=worked_out(project).scenario)


def test_version_3_still_opens(tmp_path):
    project = load_project(VERSION_3)
    assert project == with_source(VERSION_3.parent) == reopened(tmp_path, project)
    assert project.scenario.result.optimal and not project.notes
    assert project.scenario.balance.view[1].name == "ST02"


@pytest.mark.parametrize("old", [VERSION_1, VERSION_2])
def test_an_earlier_version_is_saved_as_version_3_with_nothing_lost(tmp_path, old):
    project = load_project(old)
    assert project.source is None and reopened(tmp_path, project) == project
    assert json.loads((tmp_path / "a.evenline").read_bytes())["version"] == 3


def test_the_source_is_found_beside_a_project_that_has_moved(tmp_path):
    old, new = tmp_path / "old", tmp_path / "new"
    old.mkdir()
    project = solved_stool()
    reopened(old, replace(project, source=Source(project.draft, paths=(old / "in" / "a.xlsx",))))
    paths = load_project(old.rename(new) / "a.evenline").source.paths
    assert paths == (new / "in" / "a.xlsx", old / "in" / "a.xlsx")


def test_a_damaged_source_loses_only_itself(tmp_path):
    path = edited(tmp_path, lambda data: data["source"]["line"].update(tasks=7), VERSION_3)
    project = load_project(path)
    assert project == replace(with_source(tmp_path), source=None) and "source" in project.notes[0]


@pytest.mark.parametrize("name", ["washer-tuned", "washer-one-absent", "polo-two-absent"])
def test_the_plants_projects_open_whole(tmp_path, name):
    if not (path := PLANTS / f"{name}.evenline").exists():
        pytest.skip("the shared inputs are absent")
    project, saved = load_project(path), json.loads(path.read_bytes())
    assert len(project.draft.rows) == len(saved["line"]["tasks"])
    pairs = zip((project.scenario, *project.kept), (saved, *saved["scenarios"]), strict=True)
    for scenario, data in pairs:
        assert list(map(list, scenario.balance.stations)) == data["balance"]["stations"]
        assert saved_options(scenario.options) == data["options"] and scenario.goal
    assert reopened(tmp_path, project) == project


def test_version_2_still_opens(tmp_path):
    project = load_project(VERSION_2)
    assert project == with_scenarios() == reopened(tmp_path, project) and not project.notes
    assert project.scenario.result.optimal
    assert read_line(VERSION_2, scenario="winter").is_u


@pytest.mark.parametrize(
    "change",
    [
        lambda data: data["earlier_lines"][0]["tasks"][0].update(time="8"),
        lambda data: data["scenarios"][0]["result"]["balance"]["options"].update(max_workers="4"),
    ],
)
def test_a_scenarios_proof_is_tied_to_its_own_line_and_options(tmp_path, change):
    project = load_project(edited(tmp_path, change, VERSION_2))
    assert project.kept[0].result is None and project.scenario == with_scenarios().scenario


@pytest.mark.parametrize(
    ("name", "saved", "kept", "named"),
    [
        ("pins", [["1", 1], ["2", "2"]], {"2": 2}, 'Pins: ["1", 1] is not a value'),
        ("max_sum", [["Strain", "7.5"], ["A", "much"]], {"Strain": 7.5}, 'A: "much" is not'),
        ("max_kinds", 2, {}, "Kinds at a station: 2 is not a value"),
        ("layout", "round", "straight", '"round" is not'),
    ],
)
def test_a_damaged_option_loses_only_itself(tmp_path, name, saved, kept, named):
    def damage(data):
        data["options"][name] = data["balance"]["options"][name] = saved

    project, whole = load_project(edited(tmp_path, damage, VERSION_2)), with_scenarios()
    scenario, options = project.scenario, replace(whole.scenario.options, **{name: kept})
    assert scenario.options == scenario.balance.line.options == options
    assert scenario.balance.station_of == whole.scenario.balance.station_of
    assert project.kept == whole.kept and len(project.notes) == 1 and named in project.notes[0]


def test_a_damaged_parameter_or_move_limit_loses_only_itself(tmp_path):
    def damage(data):
        data["parameters"]["seed"], data["goal"]["max_moves"] = -1, "few"

    project, whole = load_project(edited(tmp_path, damage)), solved_stool()
    assert project.parameters == replace(whole.parameters, seed=0)
    assert project.scenario.goal == replace(whole.scenario.goal, max_moves=None)
    assert ["max_moves" in project.notes[0], "seed" in project.notes[1]] == [True, True]


def test_a_comma_that_an_earlier_release_saved_stays_a_decimal_mark(tmp_path):
    def with_commas(data):
        data["line"]["tasks"][1].update(time="50,000", extra=["50,000", "50", "1,200", "2,000"])

    project, whole = load_project(edited(tmp_path, with_commas, VERSION_2)), with_scenarios()
    row, balance = project.draft.rows[1], project.scenario.balance
    assert (row.time, row.extra) == ("50.000", ("50.000", "50", "1,200", "2.000"))
    assert balance.loads == whole.scenario.balance.loads and not balance.violations
    unsettled = Project(Draft((Row("A", time="1,200"),)))
    assert reopened(tmp_path, unsettled) == unsettled


def test_the_kinds_that_are_no_machine_are_saved(tmp_path):
    options = Options(max_kinds={"Machine": 1}, no_machine=("Press", "Hand, light"))
    project = having(with_scenarios(), options=options)
    assert reopened(tmp_path, project).scenario.options == options


def test_a_pin_that_version_1_saved_stays_a_restriction_with_its_bound(tmp_path):
    path = Path(__file__).parents[4] / "shared/inputs/projects/pinned-version-1.evenline"
    if not path.exists():
        pytest.skip("the shared inputs are absent")
    project = load_project(path)
    scenario = project.scenario
    assert not project.notes and scenario.result.cycle_time_bound == Decimal("80.4")
    assert scenario.balance.line.task("2").allowed_stations == (1,) and not scenario.options.pins
    assert judge(scenario.balance, scenario.result).headline.startswith("At most")
    assert reopened(tmp_path, project) == project


def test_a_drag_and_a_pin_keep_the_bound(tmp_path):
    project = solved_stool()
    dragged = having(project, balance=project.scenario.balance.with_task_at("C", 1)).scenario
    options = Options(pins={"C": 1})
    pinned = replace(dragged, options=options).on_line(dragged.balance.line.with_options(options))
    again = reopened(tmp_path, replace(project, scenario=pinned))
    assert not again.notes and again.scenario == pinned and pinned.result.cycle_time_bound == 30
