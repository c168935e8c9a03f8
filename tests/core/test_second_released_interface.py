"""A program written against release 2.0.0. It is never adapted: every later release must run it."""

import dataclasses
import json
import pickle
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest

from core import Balance, Goal, Line, LineError, Options, Parameters, Status, Task, read_line, solve

MAIN = Path(__file__).parents[2] / "main.py"
COLUMNS = ("Eco", "Lux", "Machine", "Strain")
TASKS = (
    Task("A", 10, current_station=1, extra=("x", "20", "Press", "1")),
    Task("B", 60, ("A",), current_station=2, current_workers=2, extra=("x", "x", "Drill", "2.500")),
    Task("C", 10, ("B",), current_station=3, max_workers=1, extra=("x", "", " press", "")),
)
OPTIONS = Options(
    mix={"Eco": 2, "Lux": 1},
    peak=150,
    max_workers=3,
    max_kinds=[("Machine", 1)],
    max_sum={"Strain": 2.5},
    layout="u",
    pins={"A": 1},
)
LINE = Line(TASKS, "s", extra_columns=COLUMNS, options=OPTIONS)
TABLE = """id,time (s),predecessors,Eco,Lux,Machine,Strain,max_workers
A,10,,x,20,Press,1,
B,60,A,x,x,Drill,2.5,
C,10,B,x,,press,,1
"""
QUICK = Parameters(threads=1, time_limit=60)


def test_the_options():
    assert (OPTIONS.mix, OPTIONS.peak) == ((("Eco", 2), ("Lux", 1)), 150)
    assert (OPTIONS.max_kinds, OPTIONS.pins) == ((("Machine", 1),), (("A", 1),))
    assert (OPTIONS.max_workers, OPTIONS.layout) == (3, "u")
    assert OPTIONS.max_sum == (("Strain", Decimal("2.5")),)
    plain = {"mix": (), "peak": None, "max_workers": 1, "max_kinds": (), "max_sum": ()}
    plain |= {"layout": "straight", "pins": ()}
    assert dataclasses.replace(OPTIONS, **plain) == Options() == Line(TASKS[:1]).options
    assert {pickle.loads(pickle.dumps(OPTIONS)), Options(**dataclasses.asdict(OPTIONS))} == {
        OPTIONS
    }
    with pytest.raises(LineError, match='no column "Tool"'):
        LINE.with_options(Options(max_kinds={"Tool": 1}))


def test_the_line():
    assert (LINE.models, LINE.weights, LINE.model_times[0]) == (("Eco", "Lux"), (2, 1), (10, 20))
    assert LINE.times == (Decimal("13.3333"), 60, Decimal("6.6667")) and LINE.time_of("B") == 60
    assert LINE.is_u and LINE.has_crews and (LINE.largest_crew, LINE.total_time) == (3, 80)
    assert (LINE.least_cycle_time, LINE.slowest_task.id) == (20, "B")
    assert [task.id for task in LINE.tasks_over(Decimal(15))] == ["B"]
    assert LINE.task("A").cell(2) == "Press" and "the line is a U" in LINE.summary
    assert Task("W", 1, allowed_stations=range(2, 900)).allowed_stations == tuple(range(2, 900))


def test_a_balance():
    balance = Balance(LINE, (("A", "C"), ("B",)), workers=(1, 3), exit_leg=frozenset("C"))
    assert balance == Balance.of(LINE, {"A": 1, "B": 2, "C": 1}, workers=(1, 3))
    assert (balance.people, balance.way, balance.violations) == (4, ("A", "B", "C"), ())
    assert (balance.exact_cycle_time, balance.loads) == (Fraction(20), (20, 60))
    assert balance.meets(Decimal(20)) and balance.efficiency_at(Decimal(40)) == 0.5
    assert balance.with_workers(2, 2).cycle_time == 30
    first, second = balance.view
    assert (first.number, first.entry, first.exit, first.tasks) == (1, ("A",), ("C",), ("A", "C"))
    assert (second.workers, second.load, second.time, second.model_loads) == (3, 60, 20, (60, 60))
    assert [(each.title, each.value, each.limit) for each in first.figures] == [
        ("Machine", 1, 1),
        ("Strain", 1, 2.5),
    ]
    assert [(each.title, each.value) for each in balance.totals] == [("Machine needed", 4)]
    assert balance.open_stations("C", on_exit_leg=True) == (1,)
    assert balance.with_task_at("C", 2, on_exit_leg=False).violations
    assert Balance.today(LINE).workers == (1, 2, 1)


def test_a_solve_and_another_from_it():
    first = solve(LINE, Goal(stations=4), QUICK)
    assert (first.status, first.least_cycle_time, first.balance.workers) == (
        Status.OPTIMAL,
        20,
        (1, 3),
    )
    again = solve(LINE, Goal(stations=4), QUICK, start=first.balance, proof=first)
    assert again.optimal and again.balance.exit_leg == {"C"}
    assert solve(LINE, Goal(cycle_time=30), QUICK).value == 3


def test_the_command_line_and_its_project(tmp_path):
    def run(words):
        done = subprocess.run(
            [sys.executable, MAIN, *words.split()], capture_output=True, cwd=tmp_path, check=True
        )
        return json.loads(done.stdout)

    (tmp_path / "a.csv").write_text(TABLE + "Z,1,,x,x,,,\n")
    flags = (
        "--json --language en --mix Eco=2.000,Lux=1 --peak 150 --max-workers 3 --layout u "
        "--max-kinds Machine=1 --max-sum Strain=2,5 --in-order --skip-rows 5 --keep-rows 4"
    )
    checked = run(f"check a.csv {flags}")
    assert checked["options"] == {
        **{"mix": {"Eco": 2, "Lux": 1}, "peak": 150, "max_workers": 3, "layout": "u"},
        **{"max_kinds": {"Machine": 1}, "max_sum": {"Strain": 2.5}},
    }
    assert [task.get("max_workers") for task in checked["tasks"]] == [None, None, 1]
    answer = run(f"solve a.csv {flags} --stations 4 --output a.evenline")
    assert (answer["cycle_time"], answer["people"], answer["optimal"]) == (20, 4, True)
    first = answer["stations"][0]
    assert (first["workers"], first["exit_leg"], first["load"]) == (1, ["C"], 20)
    assert first["model_loads"] == {"Eco": 20, "Lux": 20} and answer["totals"][0]["value"] == 4
    assert first["figures"][0] == {"title": "Machine", "text": "Press", "value": 1, "limit": 1}
    ranged = run("solve a.evenline --json --stations 3-4")["results"]
    assert [each["cycle_time"] for each in ranged] == [30, 20]
    saved = read_line(tmp_path / "a.evenline", options=Options(max_workers=2), scenario=None)
    assert saved.options == dataclasses.replace(OPTIONS, max_workers=2, pins=())


def test_more_ways_to_read(tmp_path):
    (tmp_path / "a.csv").write_text("id,Machine time,Manual time\nA,1,2\nB,3,4\nC,5,6\n")
    (tmp_path / "b.csv").write_text("from,to\nA,C\n")
    words = ["check", "a.csv", "--json", "--add-times", "B,C", "--links-file", "b.csv"]
    printed = subprocess.check_output([sys.executable, MAIN, *words], cwd=tmp_path)
    tasks = json.loads(printed)["tasks"]
    assert [(task["time"], task["predecessors"]) for task in tasks] == [
        (3, []),
        (7, []),
        (11, ["A"]),
    ]
    (tmp_path / "c.csv").write_text("id,time\nA,1\nB,2\n")
    assert read_line(tmp_path / "c.csv", in_order=True).task("B").predecessors == ("A",)


def test_what_a_line_and_a_balance_lead_to():
    balance = Balance(LINE, (("A", "C"), ("B",)), exit_leg=frozenset("C"))
    numbers = {station: station.number for station in balance.view}
    assert numbers[dataclasses.replace(balance).view[1]] == 2
    assert LINE.mix.need((Decimal(0), Decimal(90))) == 60
