import io
import json
import signal
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest

import core
from core import Result, Status, cli, solver
from core.cli import console
from core.formats.project import load_project
from core.version import VERSION
from tests.lines import SHARED, needs_shared

MAIN = Path(core.__file__).parents[1] / "main.py"
HEADER = "id,name,time (s),predecessors\n"
CHAIN = HEADER + "A,Frame,10.1,\nB,Motor,20.2,A\nC,Pack é,30,B\nD,Label,0.1,C\n"


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("line.csv").write_text(CHAIN, "utf-8")


def test_json_numbers_are_exact_and_whole_ones_are_integers(run):
    out = run("solve line.csv --stations 2 --json --threads 1").out
    assert out.startswith('{"cycle_time": 30.3, "lower_bound": 30.3, "optimal": true, "seconds"')
    assert json.loads(out)["stations"] == [
        {"tasks": ["A", "B"], "load": 30.3, "workers": 1, "exit_leg": []},
        {"tasks": ["C", "D"], "load": 30.1, "workers": 1, "exit_leg": []},
    ]
    out = run("solve line.csv --stations 4 --json").out
    assert '"cycle_time": 30,' in out and json.loads(out)["bottleneck"] == "C"


def test_flags_of_another_method_are_not_ignored_in_silence(run):
    assert "need --method filter-and-fan" in run("solve line.csv --stations 2 --width 5").err


def test_a_project_in_a_code_page_is_refused_with_the_cause(run):
    Path("line.evenline").write_bytes('{"format": "evenline", "name": "Tür"}'.encode("cp1252"))
    assert "not UTF-8" in run("check line.evenline", 2).err


def test_the_text_gives_stations_figures_and_the_bottleneck(run):
    out = run("solve line.csv --stations 4").out
    for text in ("Tasks, in order", "120.0", "Proven best", "C (Pack é)", "more stations won't"):
        assert text in out


@pytest.mark.parametrize("takt", ["31", "0:31", "0,52min"])
def test_a_takt_gives_the_fewest_stations(run, takt):
    answer = json.loads(run(f"solve line.csv --cycle-time {takt} --json").out)
    assert (answer["objective"], answer["lower_bound"], answer["optimal"]) == ("stations", 2, True)


def test_what_is_impossible_exits_with_3_and_still_prints_json(run):
    out, err = run("solve line.csv --cycle-time 29 --json --output a.csv", 3)
    answer = json.loads(out)
    assert (answer["stations"], answer["cycle_time"], answer["feasible"]) == ([], None, False)
    assert answer["conflict_tasks"] == ["C"] and "30 s" in err and not Path("a.csv").exists()
    out, err = run("solve line.csv --stations 2 --cycle-time 30.1 --json", 3)
    assert json.loads(out)["cycle_time"] == 30.3 and "cannot meet" in err
    assert "Yes" in run("solve line.csv --stations 2 --cycle-time 30.3").out


def test_none_found_in_the_time_exits_with_4(run, monkeypatch):
    def out_of_time(line, goal, *_, start):
        bounds = {"lower_bound": Decimal(30), "cycle_time_bound": Decimal(30)}
        return Result(goal=goal, status=Status.TIME_LIMIT, balance=None, seconds=1, **bounds)

    monkeypatch.setattr(solver, "solve", out_of_time)
    out, err = run("solve line.csv --stations 2 --json", 4)
    assert json.loads(out)["feasible"] is None and "found in the time" in err


def test_moves_are_limited_and_listed_and_conflicts_named(run):
    rows = "".join(f"{task},,10,,1,\n" for task in "ABCD")
    header = HEADER.replace("\n", ",current_station,allowed_stations\n")
    Path("today.csv").write_text(header + rows)
    answer = json.loads(run("solve today.csv --stations 2 --max-moves 1 --json").out)
    assert answer["cycle_time"] == 30
    assert [(move["from"], move["to"]) for move in answer["moves"]] == [(1, 2)]
    Path("today.csv").write_text(header + rows + "E,,1,,,2\nF,,1,E,,1\n")
    out, err = run("solve today.csv --stations 2 --json", 3)
    assert set(json.loads(out)["conflict_tasks"]) == {"E", "F"} and "station 2" in err


def test_a_range_of_stations(run):
    answer = json.loads(run("solve line.csv --stations 1-4 --json --output a.json").out)
    assert [result["cycle_time"] for result in answer["results"]] == [60.4, 30.3, 30.1, 30]
    assert json.loads(Path("a.json").read_bytes()) == answer
    out = run("solve line.csv --stations 3-5 --output a.csv --output-separator comma").out
    assert "from 4 stations on" in out
    assert Path("a.csv").read_text("utf-8-sig").splitlines()[2] == "4,30,30,120,50.33,yes"


@pytest.mark.parametrize("name", ["a.csv", "a.XLSX", "a.evenline"])
def test_every_output_reads_back(run, name):
    run(f"solve line.csv --stations 2 --output {name} --output-decimal-mark comma")
    assert core.read_line(name).tasks == core.read_line("line.csv").tasks


def test_a_project_brings_its_goal_and_parameters(run):
    run("solve line.csv --stations 2 --seed 5 --output a.evenline")
    assert json.loads(run("solve a.evenline --json").out)["cycle_time"] == 30.3
    run("solve a.evenline --stations 1 --output a.evenline")
    project = load_project(Path("a.evenline"))
    assert (project.parameters.seed, project.scenario.balance.cycle_time) == (5, Decimal("60.4"))


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("solve line.csv", "give --stations, --cycle-time, or both"),
        ("solve line.csv --stations 0", "from 1 to"),
        ("solve line.csv --stations 5-3", "a range such as"),
        ("solve line.csv --stations 2-3 --cycle-time 40", "cannot go with"),
        ("solve line.csv --cycle-time soon", "is not a time"),
        ("solve line.csv --cycle-time 0", "above 0"),
        ("solve line.csv --stations 2 --time-limit nan", "time limit"),
        ("solve line.csv --stations 2 --threads 0", "threads"),
        ("solve line.csv --stations 2 --max-moves -1", "moves"),
        ("solve line.csv --stations 2 --output a.doc", "must end in"),
        ("solve line.csv --stations 2 --output gone/a.csv", "no folder"),
        ("solve line.csv --stations 2 --output ./line.csv", "would overwrite"),
        ("solve gone.csv --stations 2", "gone.csv: "),
        ("check gone.evenline", "gone.evenline: "),
        ("balance line.csv", "invalid choice"),
    ],
)
def test_bad_input_exits_with_2(run, command, message):
    out, err = run(command, 2)
    assert message in err and not out
    assert Path("line.csv").read_text("utf-8") == CHAIN


def test_check_shows_what_was_read_and_what_is_wrong(run):
    assert "4 tasks, 3 links, 60.4 s of work" in run("check line.csv").out
    answer = json.loads(run("check line.csv --json").out)
    assert answer["unit"] == "s"
    assert answer["tasks"][2] == {"id": "C", "name": "Pack é", "time": 30, "predecessors": ["B"]}
    Path("line.csv").write_text(CHAIN + "E,,soon,Z\n", "utf-8")
    out, err = run("check line.csv --json", 2)
    assert json.loads(out)["tasks"][4]["time"] is None and len(json.loads(out)["problems"]) == 2
    assert "line.csv: Row 6, task E, column time" in err and "there is no task Z" in err


def test_a_loop_is_named_once(run):
    Path("line.csv").write_text(CHAIN.replace("10.1,", "10.1,C"), "utf-8")
    assert run("check line.csv", 2).err.count("A → B → C → A") == 1


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has /dev/full")
def test_a_full_disk_behind_standard_output_is_a_message(run, monkeypatch):
    with open("/dev/full", "w") as full:
        monkeypatch.setattr(sys, "stdout", full)
        assert "standard output" in run("check line.csv", 2).err


def test_a_narrow_console_gets_plain_signs_and_no_control_codes(monkeypatch):
    monkeypatch.setattr(sys, "stderr", io.TextIOWrapper(io.BytesIO(), "cp1252", newline=""))
    console.warn("é → ş\x1b[2J")
    assert sys.stderr.buffer.getvalue() == b"\xe9 -> \\u015f [2J\n"


def test_ctrl_c_keeps_the_best(run, monkeypatch):
    def interrupted(line, goal, parameters, on_progress, stop, start):
        signal.raise_signal(signal.SIGINT)
        assert stop.is_set()
        return core.solve(line, goal, parameters, on_progress, stop)

    monkeypatch.setattr(solver, "solve", interrupted)
    assert len(json.loads(run("solve line.csv --stations 2 --json").out)["stations"]) == 2
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_compiling_is_announced(run, monkeypatch):
    monkeypatch.setattr(solver, "before_compiling", lambda announce: announce())
    assert "Compiling" in run("solve line.csv --stations 2").err


@pytest.mark.parametrize("command", ["", "solve", "check", "sequence", "simulate", "update"])
def test_each_command_has_its_help(run, command):
    text = run(f"{command} --help").out
    assert text.startswith("usage: evenline") and "%%" not in text
    assert ("--levels" in text) == bool(command)


def test_the_version(run):
    assert run("--version").out.strip() == f"Evenline {VERSION}"


@pytest.mark.parametrize(
    ("command", "unwanted"),
    [("check line.csv", ("PySide6", "numpy")), ("solve line.csv --stations 2", ("PySide6",))],
)
def test_the_program_imports_only_what_it_needs(command, unwanted):
    started = [sys.executable, "-X", "importtime", MAIN, *command.split(), "--json"]
    done = subprocess.run(started, capture_output=True, check=True, stdin=subprocess.DEVNULL)
    assert json.loads(done.stdout)["unit"] == "s" and b"core.cli" in done.stderr
    assert not [name for name in unwanted if name.encode() in done.stderr]


@needs_shared
def test_the_chair_line(capsys):
    assert cli.main(["solve", str(SHARED / "inputs/clean.csv"), "--stations", "5", "--json"]) == 0
    assert capsys.readouterr().out.startswith('{"cycle_time": 80.4,')
    bad = sorted((SHARED / "inputs/bad").iterdir())
    assert [cli.main(["solve", str(path), "--stations", "5"]) for path in bad] == [2] * 7
