"""A skill matrix gives the same team however a plant lays it out, or else a question."""

from decimal import Decimal

import pytest

from core import Options, ReadError, read_line
from core.formats.loading import load
from core.formats.reading import ImportOptions
from tests.reading import workbook_bytes

LINE = """id,name,time,predecessors,machine,Operator,current_station
10,Join shoulder,50,,Overlock,Alpha,ST1
20,Attach collar,80,10,Lockstitch,Beta,ST2
30,Hem sleeve,20,20,Coverstitch,Beta,ST2
40,Side seam,110,30,Overlock,Chi,ST3
"""
# Each person's speed at the four tasks.
SPEEDS = {
    "Alpha": [80, 100, None, 80],
    "Beta": [None, 50, 125, None],
    "Chi": [100, None, None, 100],
}
NAMES = "Join shoulder,Attach collar,Hem sleeve,Side seam"
KINDS = "Overlock,Lockstitch,Coverstitch"
BY_KIND = "Alpha,80,100,\nBeta,,50,125\nChi,x,-,0\n"
BY_TASK = "Alpha,80,100,,80\nBeta,,50,125,\nChi,x,-,0,100\n"


@pytest.fixture
def opened(tmp_path):
    def opened(team, line=LINE, **reading):
        (tmp_path / "line.csv").write_text(line, "utf-8")
        (tmp_path / "team.csv").write_bytes(team.encode() if isinstance(team, str) else team)
        return load(tmp_path / "line.csv", ImportOptions(**reading), team=tmp_path / "team.csv")

    return opened


def speeds(line):
    return {
        person.name: [
            own and round(100 * task.time / own[0])
            for task, own in zip(line.tasks, line.own_times(person.name), strict=True)
        ]
        for person in line.present
    }


def turned(text):
    rows = [row.split(",") for row in text.splitlines()]
    return "\n".join(map(",".join, zip(*rows, strict=True)))


LAYOUTS = {
    "by kind": f"person,{KINDS}\n{BY_KIND}",
    "by id": f"person,10,20,30,40\n{BY_TASK}",
    "by id with a word": f"Operator,Op 010,Op 020,Op 030,Op 040\n{BY_TASK}",
    "by name": f"Name,join shoulder,Attach collar,Hem  sleeve,Side seam\n{BY_TASK}",
    "by id and name": f",10 Join shoulder,20 Attach collar,30 Hem sleeve,40 Side seam\n{BY_TASK}",
    "ids over names": f",10,20,30,40\nWho,{NAMES}\n{BY_TASK}",
    "ids over times": f"person,10,20,30,40\nSMV,50,80,20,110\n{BY_TASK}",
    "people across": turned(f"Machine,{KINDS}\n{BY_KIND}"),
    "people across, beside the tasks": turned(f"No.,10,20,30,40\nName,{NAMES}\n{BY_TASK}"),
    "shares": f"person,{KINDS}\nAlpha,0.8,1,\nBeta,,0.5,1.25\nChi,1,,0\n",
    "signs": f"Operatör,{KINDS}\nAlpha,%80,100 %,\nBeta,n/a,50%,125%\nChi,✓,no,0%\n",
    "commas": "Werker;Overlock;Lockstitch;Coverstitch\nAlpha;0,8;1;\nBeta;;0,5;1,25\nChi;1;;\n",
    "pace": f"person,Efficiency,{KINDS}\nAlpha,1,80,x,\nBeta,0.5,,x,250\nChi,,x,,\n",
    "groups": f"person,{KINDS}\nEarly shift\n{BY_KIND}Line 2\n",
    "headings": f"No.,Name,{KINDS}\n,Cuffs\n1,Alpha,80,100,\n2,Beta,,50,125\n,Hems\n3,Chi,x\n",
    "all around": (
        f"Skills of line 2\n\nNo.,Badge,Name,Shift,{KINDS},Total\n10,4711,Alpha,A,80,100,,2\n\n"
        "20,4712,Beta,A,,50,125,2\n30,4713,Chi,B,x,,,1\n,,Trained,,2,2,1,\n\nChecked in May\n"
    ),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_each_layout_gives_the_same_team(opened, name):
    line = opened(LAYOUTS[name]).sound_line()
    assert speeds(line) == SPEEDS
    assert [person.current_station for person in line.present] == [1, 2, 3]


def test_a_workbook_gives_its_sheet_with_the_skills(opened):
    rows = [row.split(",") for row in LAYOUTS["shares"].splitlines()]
    data = workbook_bytes({"Notes": [["Name", "Phone"], ["Delta", "12"]], "Matrix": rows})
    assert speeds(opened(data).sound_line()) == SPEEDS


def test_a_station_stands_for_its_tasks(opened):
    line = opened("person,ST1,ST2,ST3\nAlpha,x,,50\nBeta,,80,\n").sound_line()
    assert speeds(line) == {"Alpha": [100, None, None, 50], "Beta": [None, 80, 80, None]}


@pytest.mark.parametrize(
    "names", [["Sam", "Max", "Min"], ["1", "2", "3"], ["Operator D", "N", "A"]]
)
def test_no_name_is_taken_for_a_header_or_a_total(opened, names):
    team = "person,10,20\n" + "".join(f"{name},x,90\n" for name in names)
    assert list(speeds(opened(team).sound_line())) == names


@pytest.mark.parametrize(("corner", "expected"), [("Task", [None, 100]), ("Worker", [100, None])])
def test_the_corner_tells_numbered_people_from_numbered_tasks(opened, corner, expected):
    line = opened(f"{corner},1,2\n1,x,x\n2,,x\n", "id,time\n1,5\n2,6\n").sound_line()
    assert [speeds(line)["1"][1], speeds(line)["2"][0]] == expected


def test_names_alone_make_a_team(opened):
    line = opened("First name,Surname\nAlpha,One\nAlpha,Two\n").sound_line()
    assert speeds(line) == {"Alpha One": [100] * 4, "Alpha Two": [100] * 4}


@pytest.mark.parametrize(
    ("cells", "flag", "expected"),
    [
        ("1 2 3 4", '"1=50,2=75,3=90,4=100"', [50, 75, 90, 100]),
        ("O u L I", '"I=50,L=75,u=90,O=100"', [100, 90, 75, 50]),
        ("A B C 0", '"C=50,B=75,A=100"', [100, 75, 50, None]),
        ("● ◑ ◔ -", '"◔=50,◑=75,●=100"', [100, 75, 50, None]),
        ("○ × ○ ×", '"×=0,○=100"', [100, None, 100, None]),
        ("L1 L2 L3 L1", '"L1=50,L2=75,L3=100"', [50, 75, 100, 50]),
        ("1 2 2 1", '"1=75,2=100"', [75, 100, 100, 75]),
    ],
)
def test_levels_raise_one_question(opened, cells, flag, expected):
    team = "person,10,20,30,40\nAlpha," + ",".join(cells.split())
    asked = opened(team)
    (question,) = asked.questions
    assert question.flag.startswith(f"--levels {flag} or ")
    with pytest.raises(ReadError, match="What share of the standard speed"):
        asked.sound_line()
    assert speeds(opened(team, levels=flag.strip('"')).sound_line()) == {"Alpha": expected}


@pytest.mark.parametrize(
    ("header", "cells", "absent"),
    [
        ("Present", "x,,x", ("Beta",)),
        ("Here today?", "no,yes,no", ("Alpha", "Chi")),
        ("Anwesend", "1,1,0", ("Chi",)),
        ("Absent", ",x,", ("Beta",)),
        ("Present", ",,", None),
        ("Present", "✓,x,✓", None),
        ("Present", "x,late,x", None),
    ],
)
def test_attendance_is_read_or_said_to_be_left_out(opened, header, cells, absent):
    rows = (f"{row},{cell}\n" for row, cell in zip(BY_KIND.split(), cells.split(","), strict=True))
    loaded = opened(f"person,{KINDS},{header}\n{''.join(rows)}")
    assert speeds(loaded.sound_line()) == {
        n: s for n, s in SPEEDS.items() if n not in (absent or ())
    }
    assert (f'The team was read without "{header}".' in loaded.notes) == (absent is None)


def test_ones_are_marks(opened):
    assert speeds(opened("person,10,20\nAlpha,1,0\n").sound_line()) == {
        "Alpha": [100, None, 100, 100]
    }


def test_own_times_are_never_taken_for_speeds(opened):
    team = "person,10,20,30,40\nAlpha,55,88,22,120\nBeta,60,,30,125\n"
    assert opened(team).questions[0].flag == "--levels times or --levels percent"
    line = opened(team, levels="times").sound_line()
    assert line.own_times("Beta") == [(60,), None, (30,), (125,)]
    assert speeds(opened(team, levels="percent").sound_line())["Alpha"] == [55, 88, 22, 120]


def test_two_columns_that_fit_raise_a_question(opened):
    line = "id,time,main,spare\n1,5,Saw,Drill\n2,6,Drill,Saw\n"
    team = "person,Saw,Drill\nAlpha,x,\n"
    assert opened(team, line).questions[0].flag == "--skills-by main or --skills-by spare"
    assert speeds(opened(team, line, skills_by="spare").sound_line()) == {"Alpha": [None, 100]}


@pytest.mark.parametrize(
    ("team", "fault"),
    [
        ("Team\nperson,10\nAlpha,80\nBeta,-80\n", "Team, row 4, Beta, column 10: -80 is negative."),
        ("person,10,20\nAlpha,80,8\nBeta,90,70\n", "Team, row 2, Alpha, column 20: 8 is too low"),
        (
            "person,10,20\nAlpha,80,0.8\nBeta,90,70\n",
            "Team, row 2, Alpha, column 20: 0.8 is too low",
        ),
        ("person,10\nAlpha,soon\n", 'row 2, Alpha, column 10: "soon" is not a percentage'),
        ("person,10\nAlpha,5000\n", "5000 is not from 1 to 1,000 %"),
        ("person,pace\nAlpha,0\n", "column pace: the pace must be above 0"),
        ("person,10\nAlpha,x\nalpha ,x\n", "row 3, column person: the name alpha stands twice"),
        ("person,10\nAlpha,x\n,x\n", "row 3, column person: the name is missing"),
        ("person,Shift,10\n,A,x\n,B,x\n", "row 2, column person: the name is missing"),
        ("person,10,,30\nAlpha,x,80,x\n", "Team, column (C): no task has this id."),
        ("person,10,99\nAlpha,x,x\n", "Team, column 99: no task has this id."),
        ("person,Glue,Saw\nAlpha,40,30\nBeta,20,90\n", "Team, column Glue: no task has this id."),
        ("person,10,10\nAlpha,x,\n", "Team, column 10: it stands twice."),
        ("person,Overlok,Lockstitch\nAlpha,x,x\n", "no task has this machine; the team has no col"),
        (f"pace,{KINDS}\n90,x,,x\n80,x,x,\n", "No team was found"),
        (f"person,{KINDS}\n", "No team was found"),
        ("person\n" + "\n".join(f"P{n}" for n in range(501)), "501 people; the limit is 500"),
    ],
)
def test_a_fault_is_named_with_its_place(opened, team, fault):
    with pytest.raises(ReadError) as raised:
        opened(team).sound_line()
    assert fault in str(raised.value)


def test_a_machine_of_another_line_is_only_noted(opened):
    loaded = opened(f"person,{KINDS},Bartack\nAlpha,x,x,,x\n")
    assert loaded.sound_line().team.skills == tuple(KINDS.split(","))
    assert "Team, column Bartack: no task has this machine." in loaded.notes


def test_python_reads_a_team(tmp_path):
    (tmp_path / "line.csv").write_text(LINE)
    (team := tmp_path / "team.csv").write_text("person,Overlock\nAlpha,I\nBeta,U\n")
    options = Options(absent=["Beta"])
    line = read_line(tmp_path / "line.csv", team=team, levels={"I": 40, "U": 90}, options=options)
    assert [(p.name, p.skills) for p in line.present] == [("Alpha", (Decimal(40),))]
    with pytest.raises(ReadError, match='no column "tool" for skills'):
        read_line(tmp_path / "line.csv", team=str(team), skills_by="tool")


@pytest.mark.parametrize("sign", ["%", " %", ""])
def test_a_pace_that_looks_like_an_id_is_no_header(opened, sign):
    line = opened(f"person,pace\nAlpha,40{sign}\nBeta,30{sign}\nChi,90{sign}\n").sound_line()
    assert [(p.name, p.pace) for p in line.present] == [("Alpha", 40), ("Beta", 30), ("Chi", 90)]


def test_a_file_that_is_asked_for_its_own_team_must_have_one(tmp_path):
    (path := tmp_path / "line.csv").write_text("id,time\na,4\nb,5\n")
    with pytest.raises(ReadError, match="No team was found"):
        read_line(path, team=path)


LISTED = """Alpha,Overlock,80
{},Lockstitch,100
Beta,Lockstitch,50
Chi,overlock,100
Beta,Coverstitch,125
"""


@pytest.mark.parametrize("again", ["Alpha", ""])
@pytest.mark.parametrize("header", ["Name,Skill,Level", "Operator,Machine,Efficiency"])
def test_a_list_with_a_row_for_each_skill(opened, header, again):
    assert speeds(opened(f"{header}\n{LISTED.format(again)}").sound_line()) == SPEEDS


def test_a_list_without_speeds_or_with_unclear_ones(opened):
    line = opened('Name,Machines\nAlpha,"Overlock, Lockstitch"\nBeta,Coverstitch\n').sound_line()
    assert speeds(line) == {"Alpha": [100, 100, None, 100], "Beta": [None, None, 100, None]}
    twice = opened(f"Name,Skill,Level\n{LISTED.format('Alpha')}Chi,Overlock,60\n")
    assert twice.faults[0].startswith('Team, row 5, Chi, column Overlock: "100 / 60" is not')
    with pytest.raises(ReadError, match="No team was found"):
        opened("Name,Skill,May,June\nAlpha,Overlock,70,80\nBeta,Lockstitch,50,60\n")


def test_a_column_of_kinds_under_another_header_is_no_skill_and_no_header(opened):
    loaded = opened("Name,Favourite,Pace\nAlpha,Overlock,80\nBeta,Lockstitch,90\n")
    assert [(p.name, p.pace) for p in loaded.sound_line().present] == [("Alpha", 80), ("Beta", 90)]
    assert 'The team was read without "Favourite".' in loaded.notes


def test_what_has_no_column_is_named(opened):
    assert "Anybody can do Coverstitch." in opened("Name,Skill\nA,Overlock\nB,Lockstitch\n").notes


def test_a_surname_may_come_first(opened):
    line = opened(
        "Last name,First name,Overlock\nOne,Alpha,x\nOne,Beta,x\nTwo,Beta,x\n"
    ).sound_line()
    assert [person.name for person in line.present] == ["One Alpha", "One Beta", "Two Beta"]


def test_another_lines_tasks_are_not_taken_for_its_team(opened):
    tasks = [["Task", "Operator", "Time"], *([f"T{n}", "Alpha", n] for n in range(5))]
    skills = [["Operator", "Saw"], ["Alpha", "x"], ["Beta", "x"]]
    loaded = opened(workbook_bytes({"Study": tasks, "Matrix": skills}))
    assert loaded.project.draft.team.names == ("Alpha", "Beta")


def test_a_matrix_goes_before_tasks_that_name_their_people(opened):
    who = [["Operator", "Operation", "Time"], *zip("ABCD", NAMES.split(","), "5678", strict=True)]
    skills = [row.split(",") for row in f"Operator,{KINDS}\n{BY_KIND}".splitlines()]
    assert speeds(opened(workbook_bytes({"Study": who, "Matrix": skills})).sound_line()) == SPEEDS


def test_speeds_that_fit_ids_make_no_list_of_a_turned_matrix(opened):
    line = opened("Name,Alpha,Beta\n10,40,30\n20,30,40\n30,40,20\n40,90,20\n").sound_line()
    assert speeds(line) == {"Alpha": [40, 30, 40, 90], "Beta": [30, 40, 20, 20]}
