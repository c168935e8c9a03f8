"""A workbook's other sheets give the line its team, its stock and its take rates."""

import json
from fractions import Fraction

import pytest

from core import Options, ReadError, cli, read_line
from core.formats.loading import load
from core.formats.reading import ImportOptions
from tests.reading import workbook_bytes
from tests.updates import PLANTS

TASKS = [
    ["No.", "Operation", "Time (s)", "Machine", "Option"],
    [1, "Join shoulder", 50, "Overlock", ""],
    [2, "Attach pocket", 80, "Lockstitch", "Pocket"],
    [3, "Press pocket", 20, "Lockstitch", "Pocket"],
    [4, "Side seam", 110, "Overlock", ""],
    [5, "Sew badge", 30, "Lockstitch", "Badge"],
]
SKILLS = [["Operator", "Overlock", "Lockstitch"], ["Alpha", 0.8, ""], ["Beta", 1, 0.6]]


@pytest.fixture
def book(tmp_path):
    def book(**sheets):
        (path := tmp_path / "book.xlsx").write_bytes(workbook_bytes({"Tasks": TASKS, **sheets}))
        return path

    return book


def whole_line(path, **arguments):
    return read_line(path, team=path, **arguments)


def rates(line):
    return [task.take_rate and task.take_rate * 100 for task in line.tasks]


@pytest.mark.parametrize(
    "rows",
    [
        [["Machine", "Stock"], ["overlock", 2], ["Lockstitch", 3], ["Bartack", 1]],
        [["Machine", "Needed", "Available"], ["Overlock", 9, 2], ["Lockstitch", 9, 3]],
        [["Type", "Qty"], ["Overlock", 1], ["Lockstitch", 3], ["Overlock", 1]],
        [["Machine", "Overlock", "Lockstitch"], ["In stock", 2, 3]],
    ],
)
def test_a_stock_is_read(book, rows):
    expected = Options(stock={"Machine": {"Overlock": 2, "Lockstitch": 3}})
    assert whole_line(book(Stock=rows, Skills=SKILLS)).options == expected
    assert read_line(book(Stock=rows)).options == Options()


@pytest.mark.parametrize("figures", [(0.3, 0.05), (30, 5), ("30 %", "1/20")])
def test_options_give_take_rates(book, figures):
    rows = [["Option", "Price", "Take rate"], ["Pocket", 2, figures[0]], ["Badge", 7, figures[1]]]
    assert rates(read_line(book(Options=rows))) == [None, 30, 30, None, 5]


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("Team", [["Name", 1, 2], ["Alpha", 80, ""], ["Beta", "x", 60]]),
        ("Sheet2", [["Operator", "Join shoulder", "Attach pocket"], *SKILLS[1:]]),
        (
            "Operators",
            [["Machine", "Alpha", "Beta"], ["Overlock", 80, 100], ["Lockstitch", "", 60]],
        ),
        (
            "Skills",
            [[*TASKS[0][:3], "Alpha", "Beta"], [*TASKS[1][:3], 80, 100], [*TASKS[2][:3], 0, 60]],
        ),
    ],
)
def test_the_sheet_of_the_team_is_found(book, name, rows):
    line = whole_line(book(**{name: rows}), sheet="Tasks")
    assert [(p.name, p.skills) for p in line.present] == [
        ("Alpha", (80, None)),
        ("Beta", (100, 60)),
    ]
    assert not line.link_count


def test_figures_of_another_meaning_are_left_alone(book):
    path = book(
        Options=[["Option", "Price"], ["Pocket", 25], ["Badge", 60]],
        Machines=[["Machine", "Stitches a cm"], ["Overlock", 4], ["Lockstitch", 5]],
        Skills=[["Operator", "Welding", "Forklift"], ["Alpha", "x", ""], ["Beta", "x", "x"]],
    )
    loaded = load(path, ImportOptions(), team=path)
    line = loaded.sound_line()
    assert (line.options, line.team, line.has_take_rates) == (Options(), None, False)
    assert sum("not read" in note or "No team" in note for note in loaded.notes) == 3


def test_a_wrong_figure_is_named_and_can_be_replaced(book):
    path = book(Stock=[["Machine", "Stock"], ["Overlock", -2], ["Lockstitch", 3]])
    with pytest.raises(ReadError, match='Cell Stock!B2: "-2" is not a whole number'):
        whole_line(path)
    line = load(path, ImportOptions(cells=(("Stock!B2", "4"),)), team=path).sound_line()
    assert dict(line.options.stock[0][1]) == {"Overlock": 4, "Lockstitch": 3}


@pytest.mark.parametrize(
    ("header", "cells"),
    [("take_rate", "30%,0.01,1/10"), ("Take rate (%)", "30,1,10"), ("Einbaurate", "0.3,1 %,.1")],
)
def test_a_column_gives_take_rates(tmp_path, header, cells):
    rows = (f"{n},10,{cell}" for n, cell in enumerate([*cells.split(","), ""], 1))
    (path := tmp_path / "line.csv").write_text("\n".join([f"id,time,{header}", *rows]))
    assert rates(read_line(path)) == [30, 1, 10, None]


def test_the_flags_choose_the_team(book, capsys):
    def checked(*flags):
        assert cli.main(["check", str(book(Skills=SKILLS)), "--json", *flags]) == 0
        return json.loads(capsys.readouterr().out)

    for flags in (["--team", str(book())], ["--absent", "Beta"], ["--skills-by", "Machine"]):
        skills = checked(*flags)["team"]["people"][0]["skills"]
        assert skills == {"Overlock": 80, "Lockstitch": None}
    assert "team" not in checked() and '--team "book.xlsx"' in checked()["notes"][-1]
    assert checked("--bundle", "10", "--max-workers", "1")["options"] == {
        "bundle": 10,
        "max_sharers": 1,
    }


def test_an_unknown_absentee_is_named(book):
    with pytest.raises(ReadError, match="Chi is absent, but is not in the team"):
        read_line(book(Skills=SKILLS), options=Options(absent=["Chi"]))


@pytest.mark.skipif(not PLANTS.exists(), reason="the plants' workbooks are not here")
def test_the_plants_open_whole_without_a_question():
    washer, polo = (whole_line(PLANTS / f"{name}.xlsx") for name in ("washer", "polo"))
    trainee = washer.team.people[6]
    assert (len(washer.present), washer.team.by) == (16, "Tool")
    assert (trainee.pace, trainee.current_station) == (70, 7)
    assert washer.task("WM510").take_rate == Fraction(3, 5)
    assert (len(polo.present), polo.team.people[3].skills[0]) == (28, 110)
    assert [count for _, count in polo.options.stock[0][1]] == [12, 6, 3, 1, 1, 1, 2]
