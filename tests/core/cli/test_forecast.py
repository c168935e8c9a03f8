"""The commands `sequence` and `simulate`."""

import json
import re
from decimal import Decimal
from pathlib import Path

import pytest

from core.formats.project import load_project
from core.model.flow import Flow

MIXED = "id,A,B,deviation,current_station\n1,14,6,2,1\n2,7,13,,2\n3,10,10,1,3\n"
MIX = "mixed.csv --mix A=3,B=3 --unit s"


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mixed.csv").write_text(MIXED)


def test_sequence_gives_the_order_its_bound_and_its_list(run):
    flags = "--today --cycle-time 10 --window 13 --output list.csv --output-separator comma"
    answer = json.loads(run(f"sequence {MIX} {flags} --json").out)
    assert answer["sequence"] in (list("ABABAB"), list("BABABA"))
    assert (answer["overload"], answer["lower_bound"], answer["optimal"]) == (3, 3, True)
    assert [station["overload"] for station in answer["stations"]] == [3, 0, 0]
    head, *rows = Path("list.csv").read_text("utf-8-sig").splitlines()
    assert head == "position,model,overload (s),overload_at"
    assert {row.partition(",")[2] for row in rows} == {"A,1,1", "B,,"}
    assert "No order needs less." in run(f"sequence {MIX} {flags} --units 20").out


def test_simulate_is_repeatable_and_names_its_bottleneck(run):
    command = f"simulate {MIX} --today --buffer 1,2 --units 5000 --places 3 --json"
    answer = json.loads(run(f"{command} --seed 1").out)
    assert answer == json.loads(run(f"{command} --seed 1").out) != json.loads(run(command).out)
    low, high = answer["interval"]
    assert 10 < low < answer["cycle_time"] < high < 11
    assert answer["units_per_hour"] == pytest.approx(3600 / answer["cycle_time"])
    assert answer["buffers"] == [1, 2] and answer["places"][-1]["places"] == 3
    assert answer["bottleneck"] == 1
    for station in answer["stations"]:
        assert sum(station[key] for key in ("busy", "blocked", "starved")) == pytest.approx(1, 1e-5)


def test_a_project_keeps_the_settings_and_its_balance(run):
    run(f"simulate {MIX} --stations 2 --variation 15 --buffer 2 --units 100 --output p.evenline")
    scenario = load_project(Path("p.evenline")).scenario
    assert scenario.flow == Flow(variation=Decimal(15), buffers=(2,))
    answer = json.loads(run("simulate p.evenline --units 100 --json").out)
    assert [tuple(each["tasks"]) for each in answer["stations"]] == list(scenario.balance.stations)
    assert (answer["variation"], answer["buffers"]) == (15, [2])
    paced = json.loads(run("simulate p.evenline --cycle-time 30 --window 40 --json").out)
    assert (paced["cycle_time"], paced["overload"], len(paced["stations"])) == (
        30,
        pytest.approx(0, abs=0.01),
        2,
    )
    faster = run("simulate p.evenline --cycle-time 10 --units 100 --json")
    assert len(json.loads(faster.out)["stations"]) == 3 and "another balance" in faster.err


def test_damage_to_one_setting_costs_only_that(run):
    run(f"sequence {MIX} --stations 3 --window 12.5 --units 4 --pattern --output p.evenline")
    data = json.loads(Path("p.evenline").read_text())
    data["flow"] |= {"buffers": [-1], "variation": "x"}
    Path("p.evenline").write_text(json.dumps(data))
    project = load_project(Path("p.evenline"))
    assert project.scenario.flow == Flow(window=Decimal("12.5"), units=4, prefers_pattern=True)
    assert len(project.notes) == 2


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("sequence --today", "give --window"),
        ("sequence --today --cycle-time 10 --window 9", "window of 9 s is below the cycle time"),
        ("sequence --today --window 12 --units 5001", "from 1 to 5,000"),
        ("sequence --today --window soon", '--window: "soon" is not a time'),
        ("sequence --today --window 12 --cycle-time 0", "cycle time"),
        ("sequence --stations 2-3 --window 12", "not a range"),
        ("simulate --today --buffer 1,2,3", "has 3 numbers.*which is 2"),
        ("simulate --today --buffer=-1", "from 0 to 1,000"),
        ("simulate --today --variation=-5", "from 0 to 300"),
        ("simulate --today --units 1000000000", "100,000,000"),
        ("simulate --today --window 12 --buffer 1", "a conveyor has no buffers"),
        ("simulate --today --layout free", "not modelled"),
        ("simulate", "give --stations"),
    ],
)
def test_bad_flags_are_named(run, command, cause):
    name, _, flags = command.partition(" ")
    printed = run(f"{name} {MIX} {flags}", code=2)
    assert not printed.out and re.search(cause, printed.err)


def test_a_negative_deviation_is_named_by_its_row(run):
    Path("mixed.csv").write_text(MIXED.replace("10,1,3", "10,-1,3"))
    error = run(f"simulate {MIX} --today", code=2).err
    assert "Row 4, task 3, column deviation: the deviation -1 is negative." in error


@pytest.mark.parametrize("title", ["deviation", "Std. dev. (s)", "Standardabweichung"])
def test_deviations_are_read_neither_as_links_nor_as_times(run, title):
    Path("plain.csv").write_text(f"id,{title},time\n1,,10\n2,1,10\n3,2,10\n")
    tasks = json.loads(run("check plain.csv --json").out)["tasks"]
    assert [(task["time"], task["predecessors"]) for task in tasks] == [(10, [])] * 3
    assert json.loads(run("simulate plain.csv --stations 3 --json").out)["cycle_time"] > 10.5
