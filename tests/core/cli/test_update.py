import json
from dataclasses import replace

import pytest

from core.formats.project import load_project, save_project
from core.model.editing import unplaced
from tests.reading import workbook_bytes
from tests.updates import PLANTS, edited

OLD = "Task,Name,Time (s),Predecessors\nA,Base,10,\nB,Stem,20,A\nC,Cable,35,A\nD,Shade,40,B\n"
NEW = OLD.replace("Stem,20", "Stem,26").replace("C,Cable,35,A\n", "") + "E,Pack,5,D\n"


@pytest.fixture
def plant(tmp_path, monkeypatch, run):
    """Work in a folder with a balanced project, and a later version of its table."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "old.csv").write_text(OLD)
    (tmp_path / "new.csv").write_text(NEW)
    run("solve old.csv --stations 2 --threads 1 --output p.evenline")
    return tmp_path


def with_own_time(plant):
    project = load_project(plant / "p.evenline")
    save_project(
        plant / "p.evenline", replace(project, draft=edited(project.draft, "B", time="22"))
    )


def test_it_prints_the_changes_and_writes_nothing_unless_told(plant, run):
    before = {path: path.read_bytes() for path in plant.iterdir()}
    out = run("update p.evenline new.csv").out
    assert "B:time  Stem  Time  20 → 26" in out and "add:E" in out and "remove:C" in out
    assert "1 task with new times, 1 new task and 1 removed task." in out
    assert "cycle time 60 s → 66 s, without 1 new task" in out
    assert {path: path.read_bytes() for path in plant.iterdir()} == before


def test_the_written_project_remembers_the_new_table(plant, run):
    answer = json.loads(run("update p.evenline new.csv --output q.evenline --json").out)
    assert (answer["added"], answer["removed"], answer["new_times"]) == (["E"], ["C"], ["B"])
    assert answer["balances"][0]["unplaced"] == ["E"] and answer["output"] == "q.evenline"
    project = load_project(plant / "q.evenline")
    assert project.source.paths[0].name == "new.csv" and not project.notes
    assert project.scenario.balance.cycle_time == answer["balances"][0]["cycle_time_after"] == 66
    assert "Nothing changes." in run("update q.evenline new.csv").out


def test_an_open_question_writes_nothing(plant, run):
    with_own_time(plant)
    said = run("update p.evenline new.csv --output q.evenline --json", 2)
    assert json.loads(said.out)["questions"] == ["B:time"] and "--prefer workbook" in said.err
    assert not (plant / "q.evenline").exists()


@pytest.mark.parametrize(
    ("flags", "time"),
    [
        ("--prefer workbook", "26"),
        ("--prefer project", "22"),
        ("--accept B:time", "26"),
        ("--prefer workbook --reject *:time", "22"),
    ],
)
def test_flags_settle_what_the_window_asks(plant, run, flags, time):
    with_own_time(plant)
    run(f"update p.evenline new.csv --output p.evenline {flags}")
    assert load_project(plant / "p.evenline").draft.rows[1].time == time


@pytest.mark.parametrize(
    ("text", "flags", "said"),
    [
        ("Task,Name,Time (s)\nX,Door,1\nY,Hinge,2\n", "", "not an update"),
        (NEW.replace("26", "soon"), "", "Row 3, task B"),
        (NEW, "--reject B:tmie", 'no change has the key "B:tmie"'),
        (NEW, "--output q.csv", "must end in"),
    ],
)
def test_bad_input_is_named(plant, run, text, flags, said):
    (plant / "new.csv").write_text(text)
    assert said in run(f"update p.evenline new.csv --output q.evenline {flags}", 2).err
    assert not (plant / "q.evenline").exists()


def test_a_missing_project_is_named(plant, run):
    assert "gone.evenline: The file cannot be opened" in run("update gone.evenline new.csv", 2).err


@pytest.mark.skipif(not PLANTS.exists(), reason="the shared inputs are absent")
def test_a_project_of_version_2_is_updated_with_nothing_lost(tmp_path, run):
    path, new = PLANTS / "washer-tuned.evenline", tmp_path / "new.evenline"
    answer = json.loads(
        run(f"update {path} {PLANTS}/washer-revised.xlsx --output {new} --json").out
    )
    assert answer["new_times"] == ["WM140", "WM200", "WM400", "WM460", "WM590"]
    assert (answer["added"], answer["removed"]) == (["WM295", "WM645"], ["WM170"])
    before, after = load_project(path), load_project(new)
    assert after.scenario.balance.line.task("WM590").together_with == ("WM580",)
    assert after.hourly_rate == before.hourly_rate
    for old, now in zip(
        (before.scenario, *before.kept), (after.scenario, *after.kept), strict=True
    ):
        assert (old.name, old.goal, old.options, old.takt) == (
            now.name,
            now.goal,
            now.options,
            now.takt,
        )
        assert now.balance.station_of.items() ^ old.balance.station_of.items() == {
            ("WM170", old.balance.station_of["WM170"])
        }
        assert unplaced(now.balance) == ("WM295", "WM645")


def test_a_project_is_updated_from_its_own_export(tmp_path, run, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.csv").write_text("Op no.,Work element,Time (s)\n10,Hem,4\n20,Seam,6\n")
    (tmp_path / "team.csv").write_text("person,Hem,Seam\nAlpha,U,I\nBeta,L,U\n")
    run("solve a.csv --team team.csv --levels I=0,L=75,U=100 --output a.evenline")
    run("solve a.evenline --output a.xlsx")
    assert json.loads(run("update a.evenline a.xlsx --json").out)["changes"] == []
    run("update a.evenline a.xlsx --cell Team!E4=60 --output b.evenline")
    rows = load_project(tmp_path / "b.evenline").draft.team.rows
    assert [row[3:] for row in rows] == [("U", "I"), ("60", "U")]


def test_a_matrix_without_stations_leaves_people_where_they_are(tmp_path, run, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tasks = [["id", "time", "current_station"], ["a", 4, 1], ["b", 6, 2]]
    skills = [["person", "a", "b", "Station"], ["Alpha", "x", "x", 1], ["Beta", "x", "x", 2]]
    (tmp_path / "a.xlsx").write_bytes(workbook_bytes({"Tasks": tasks, "Skills": skills}))
    run("solve a.xlsx --team a.xlsx --output a.evenline")
    assert load_project(tmp_path / "a.evenline").draft.team.rows[1][2] == "2"
    skills = [row[:3] for row in skills]
    (tmp_path / "a.xlsx").write_bytes(workbook_bytes({"Tasks": tasks, "Skills": skills}))
    assert json.loads(run("update a.evenline a.xlsx --json").out)["changes"] == []
