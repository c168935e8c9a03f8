"""The flags that describe a line, from the file to the answer."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from core import Goal, Options, read_line
from core.formats.project import load_project, save_project
from core.model.scenario import Scenario
from tests.lines import SHARED, needs_shared

CELL = """id,A,B,Machine,Strain,max_workers,predecessors
1,10,20,Press,4,,
2,60,60,Drill,4,2,1
3,10,,Press,1,,2
"""
MIX = "cell.csv --mix A=1,B=1"


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("cell.csv").write_text(CELL)


def test_all_rules_together(run):
    flags = f"{MIX} --stations 3 --peak 110 --max-kinds Machine=1 --max-sum Strain=5 --layout u"
    answer = json.loads(run(f"solve {flags} --json").out)
    assert (answer["cycle_time"], answer["optimal"], answer["people"]) == (30, True, 3)
    first, second = answer["stations"]
    assert (first["tasks"], first["exit_leg"], first["load"]) == (["1", "3"], ["3"], 20)
    assert (second["workers"], second["model_loads"]) == (2, {"A": 60, "B": 60})
    assert answer["options"]["max_sum"] == {"Strain": 5}
    text = run(f"solve {flags}").out
    assert (
        "1 | Tasks on the exit leg: 3" in text
        and "2 × Drill, 1 × Press" in text
        and "on 3 people" in text
    )


@pytest.mark.parametrize(
    ("flags", "named"),
    [
        (f"{MIX} --max-kinds Tool=1", '"Tool"'),
        (f"{MIX} --max-sum Machine=3", 'column Machine: "Press"'),
        ("cell.csv --mix A=1,C=1", '"C"'),
        ("cell.csv --mix A=1,B=-1", 'B: "-1"'),
        ("cell.csv --mix A=0,B=0", "0 for every model"),
        ("cell.csv --mix A", "is not like A=5,B=3"),
        (f"{MIX} --max-workers 13", "from 1 to 12"),
        (f"{MIX} --method filter-and-fan", "several models"),
        (f"{MIX} --scenario Summer", "no scenarios"),
    ],
)
def test_wrong_flags_are_named(run, flags, named):
    assert named in run(f"solve {flags} --stations 3", 2).err


def test_limits_that_cannot_hold_are_named(run):
    assert "at most 1 kind" in run(f"solve {MIX} --stations 2 --max-kinds Machine=1", 3).err.lower()


def test_a_scenario_brings_its_question_and_options(run):
    run(f"solve {MIX} --stations 1 --output a.evenline")
    project = load_project("a.evenline")
    summer = Scenario(name="Summer", goal=Goal(stations=4), options=Options(mix={"A": 1}))
    save_project(Path("a.evenline"), replace(project, kept=(summer,)))
    assert json.loads(run("solve a.evenline --json").out)["cycle_time"] == 80
    assert json.loads(run("solve a.evenline --scenario summer --json").out)["cycle_time"] == 30
    assert '"Summer"' in run("solve a.evenline --scenario Winter", 2).err
    assert read_line("a.evenline").models == ("A", "B")


def test_a_range_that_would_not_fit_into_memory_names_the_limit(run):
    assert "the limit is 2,500,000" in run(f"solve {MIX} --stations 1-5000", 2).err


@needs_shared
@pytest.mark.parametrize(
    ("flags", "cycle_time"),
    [
        ("bulletin.csv --in-order --stations 18 --max-workers 4 --max-kinds 'M/C Type=1'", 0.49),
        ("three-models.csv --stations 4", 68),
        ("three-models.csv --stations 4 --peak 120", 86.6667),
        ("a-row-for-each-model.csv --stations 4 --mix Basic=240,Comfort=120,Pro=60", 68),
    ],
)
def test_the_shared_real_lines(run, flags, cycle_time):
    answer = json.loads(run(f"solve {SHARED}/inputs/real-lines/{flags} --json").out)
    assert (answer["cycle_time"], answer["optimal"]) == (cycle_time, True)


def test_an_impossible_goal_is_first_told_what_would_help(run, tmp_path):
    (path := tmp_path / "sewing.csv").write_text("id,time,Machine\n1,4,A\n2,4,B\n3,4,C\n")
    said = run(f"solve {path} --in-order --stations 2 --max-kinds Machine=1 --json", 3)
    assert [line.strip() for line in said.err.splitlines() if "note:" not in line][:3] == [
        "No balance is possible.",
        "This needs 3 stations.",
        "With at most 2 kinds of Machine at a station, there is a balance with a cycle time of 8.",
    ]
    assert json.loads(said.out)["status"] == "infeasible"


def test_another_mix_is_told_that_it_keeps_the_projects_takt(run, tmp_path):
    (path := tmp_path / "mix.csv").write_text("id,time,A,B\n1,4,3,5\n")
    run(f"solve {path} --mix A=1,B=1 --cycle-time 9 --output {tmp_path}/mix.evenline")
    assert "takt is still the project's 9" in run(f"solve {tmp_path}/mix.evenline --mix A=7").err


def test_hand_work_is_proposed_as_no_machine_and_can_be_marked(run):
    Path("a.csv").write_text("id,time,Machine\nA,5,Press\nB,5,Manual\nC,5,Press\n")
    question = "solve a.csv --in-order --cycle-time 20 --max-kinds Machine=1"
    assert '--no-machine "Manual"' in run(f"{question} --output a.evenline").err
    assert not run("check a.evenline").err
    out, err = run(f"{question} --no-machine manual --json")
    assert len(json.loads(out)["stations"]) == 1 and "--no-machine" not in err


def test_a_flag_refuses_a_comma_that_may_group_thousands_and_tells_of_a_point(run):
    Path("a.csv").write_text("id,time\nA,1\n")
    assert "1,200 may be 1200 or 1.2" in run("solve a.csv --cycle-time 1,200", 2).err
    assert "1.200 is read as 1.2, not as 1200" in run("solve a.csv --cycle-time 1.200").err


def test_advice_is_searched_when_asked_for_or_when_nobody_can_do_a_task(run, tmp_path):
    (tmp_path / "a.csv").write_text("id,time,predecessors\na,4,\nb,4,a\nc,4,b\nd,4,c\n")
    (tmp_path / "team.csv").write_text("person,b,c,d\nAlpha,x,x,x\nBeta,,,\n")
    command = f"solve {tmp_path}/a.csv --team {tmp_path}/team.csv --threads 1"
    text = run(command).out
    assert "Only Alpha can do tasks b, c and d." in text and "trained" not in text
    remedies = json.loads(run(f"{command} --advice --json").out)["remedies"]
    text = "With Beta trained for b (at 100 %), the cycle time falls from 12 to 8."
    assert {"text": text, "cycle_time": 8, "people": 2} in remedies
    answer = run(f"{command} --absent Alpha --json", code=3)
    assert "nobody who is here can do" in answer.err.lower()
    assert json.loads(answer.out)["remedies"][0]["text"].startswith("With Alpha here")


def test_the_absent_may_be_nobody_or_have_a_comma(run):
    Path("a.csv").write_text("id,time\na,4\nb,4\n")
    Path("team.csv").write_text('person,a\n"Alpha, A",x\nBeta,x\n')
    answer = run('solve a.csv --team team.csv --absent "Alpha, A;" --output a.evenline --json')
    assert [each["person"] for each in json.loads(answer.out)["stations"]] == ["Beta"]
    assert len(json.loads(run('solve a.evenline --absent "" --json').out)["stations"]) == 2
