"""A spreadsheet program works the workbook's formulas out, before and after a time is changed."""

import re
import shutil
import subprocess
import zipfile
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import pytest
from python_calamine import CalamineWorkbook

from core import Balance, Line, Options, Person, Task, Team, read_line
from core.formats import writing
from core.model.output import ShiftPlan
from tests.core.formats.samples import kettles, stool
from tests.mornings import morning

PLAN = ShiftPlan(*map(Decimal, (500, 2, 8, 30, 85, 2)))


def mixed(time="41"):
    """Three models and a peak, with a crew, marks, a clock time, odd names and a new task."""
    rows = (
        ("1.1", 7, ("0:20", "x", "X")),
        ("1.10", 9, ("12,5", "-", time)),
        ("*", 0, ("30", "31", "")),
        ("d", 3, ("", "*", "5")),
        ("new", 0, ("1", "2", "3")),
    )
    line = Line(
        tuple(Task(task, own, extra=cells) for task, own, cells in rows),
        "min",
        extra_columns=("A", "B's", "C"),
        options=Options(mix={"A": 5, "B's": 1, "C": 1}, peak=Decimal(110), max_workers=3),
        station_names=("1.10", "1.1", "S*"),
    )
    return Balance.of(line, {"1.1": 1, "1.10": 1, "*": 2, "d": 2}, 3, workers=(1, 3))


def with_time(balance, task_id, time):
    tasks = [replace(t, time=Decimal(time)) if t.id == task_id else t for t in balance.line.tasks]
    return replace(balance, line=replace(balance.line, tasks=tasks))


def with_options(time=7, *, has_mix=True):
    """Take rates under a peak, and a slow person who shares a task."""
    line = mixed().line
    rates = Fraction(1, 3), None, Fraction(1, 4), 0, None
    tasks = [replace(t, take_rate=rate) for t, rate in zip(line.tasks, rates, strict=True)]
    tasks[0] = replace(tasks[0], time=time)
    options = Options(mix=line.options.mix if has_mix else (), peak=110, bundle=7)
    team = Team((Person("P", (Decimal("72.5"),), pace=90), Person("Q", (110,))), ("1.1",))
    line = replace(line, tasks=tasks, options=options, team=team)
    loads = [{"1.1": 5, "*": 7}, {"1.1": 2, "1.10": 7, "d": 7}]
    return Balance.of_pieces(line, loads, persons=("P", "Q"))


# Each case is a balance, a cell of the sheet Tasks with its new number, and the balance after that.
CASES = {
    "plain": (stool(), "D3", 44, with_time(stool(), "A", 44)),
    "model": (mixed(), "H4", 77, mixed("77")),
    "mark": (mixed(), "D3", 90, with_time(mixed(), "1.1", 90)),
    "u": (kettles(), "D3", 55, with_time(kettles(), "C", 55)),
    "team": (morning(), "D5", 70, morning(c=70)),
    "rates": (with_options(), "D3", 90, with_options(90)),
    "rates alone": (with_options(has_mix=False), "D3", 90, with_options(90, has_mix=False)),
}


def write(path, balance):
    writing.write_balance_xlsx(path, balance, takt=Decimal(50), plan=PLAN)
    return path


def numbers(path):
    with CalamineWorkbook.from_path(path) as book:
        sheets = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
    # The summary's sentences are those of the export, and so is today's cycle time.
    rows = (row for row in sheets.pop("Summary") if row[1] != "" and "today" not in row[0])
    found = {row[0]: row[1] for row in rows if "against the takt" not in row[0]}
    for name, rows in sheets.items():
        cells = ((r, c, cell) for r, row in enumerate(rows) for c, cell in enumerate(row))
        found |= {(name, r, c): cell for r, c, cell in cells if not isinstance(cell, str)}
    return found


def without_values(source, target, cell="", number=0):
    """Copy the workbook without its formulas' values, and type the number into a task's cell."""
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w") as new:
        for name in old.namelist():
            xml = re.sub(r"</f><v>[^<]*</v>", "</f>", old.read(name).decode())
            if cell and name.endswith("sheet3.xml"):
                xml, count = re.subn(rf'(<c r="{cell}"[^>]*><v>)[^<]*', rf"\g<1>{number}", xml)
                assert count == 1
            new.writestr(name, xml)
    return str(target)


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_libreoffice_gets_the_stored_values_and_follows_a_changed_time(tmp_path):
    files, out = [], tmp_path / "out"
    for name, (balance, cell, number, _) in CASES.items():
        path = write(tmp_path / f"{name}.xlsx", balance)
        files.append(without_values(path, tmp_path / f"{name}-same.xlsx"))
        files.append(without_values(path, tmp_path / f"{name}-changed.xlsx", cell, number))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", str(out)]
    subprocess.run([*command, *files], check=True, capture_output=True, timeout=120)
    for name, (_, _, _, changed) in CASES.items():
        before, after = numbers(tmp_path / f"{name}.xlsx"), numbers(write(out / "b.xlsx", changed))
        assert before["Efficiency"] != after["Efficiency"]
        for kind, expected in ("same", before), ("changed", after):
            path = out / f"{name}-{kind}.xlsx"
            assert numbers(path) == pytest.approx(expected, abs=1e-8), path.name
            with CalamineWorkbook.from_path(path) as book:
                summary = str(book.get_sheet_by_name("Summary").to_python())
            assert ("were changed in this workbook" in summary) == (kind == "changed")


def test_a_workbook_with_formulas_reads_back_with_its_models_times(tmp_path):
    line = mixed().line
    back = read_line(write(tmp_path / "a.xlsx", mixed()))
    assert (back.options, back.model_times) == (line.options, line.model_times)
    assert [task.time for task in back.tasks] == [task.time for task in line.tasks]


def test_users_texts_are_never_formulas(tmp_path):
    with zipfile.ZipFile(write(tmp_path / "a.xlsx", stool())) as book:
        sheets = "".join(book.read(n).decode() for n in book.namelist() if "worksheets/sheet" in n)
        assert "=1+2" in book.read("xl/sharedStrings.xml").decode()
    formulas = re.findall("<f>(.*?)</f>", sheets)
    assert len(formulas) > 20 and not any("1+2" in formula for formula in formulas)


@pytest.mark.parametrize("balance", [morning(), with_options()])
@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
def test_an_export_with_people_and_pieces_reads_back_as_its_tasks(tmp_path, balance, suffix):
    path, line = tmp_path / f"a{suffix}", balance.line
    if suffix == ".csv":
        writing.write_balance_csv(path, balance, writing.CsvStyle())
    back = read_line(path if suffix == ".csv" else write(path, balance))
    assert back.options == (replace(line.options, absent=()) if suffix == ".csv" else line.options)
    assert back.extra_columns == line.extra_columns and len(back.tasks) == len(line.tasks)
    for task in line.tasks:
        assert replace(back.task(task.id), extra=()) == replace(task, extra=())
