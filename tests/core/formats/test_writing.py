import errno
import locale
import os
import sys
import zipfile
from decimal import Decimal
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

from core import Balance, Goal, Line, Result, Status, Task, read_line
from core.formats import writing
from core.formats.guard import guarded, unguarded
from core.formats.writing import CsvStyle, WriteError, csv_style, write_atomically
from core.model.draft import Draft, Row
from tests.core.formats.samples import balances, lines, stool
from tests.lines import make_line

STYLES = st.sampled_from([CsvStyle(*style) for style in (",.", ";,", ";.", "\t,", ",,")])
quick = settings(derandomize=True, deadline=None, max_examples=20, database=None)
CHART = "{http://schemas.openxmlformats.org/drawingml/2006/chart}"


def contents(line):
    return line.unit, line.extra_columns, {task.id: task for task in line.tasks}


def sheet(path, name):
    with CalamineWorkbook.from_path(path) as book:
        return book.get_sheet_by_name(name).to_python()


@quick
@given(st.text("'=+-@ \ta1", max_size=5))
def test_the_guard_hides_every_formula_and_reads_back(text):
    assert guarded(text).lstrip()[:1] not in ("=", "+", "-", "@")
    assert unguarded(guarded(text)) == text


@quick
@given(lines(), STYLES)
def test_a_line_reads_back(tmp_path_factory, line, style):
    path = tmp_path_factory.getbasetemp() / "line.csv"
    writing.write_line_csv(path, Draft.of(line), style)
    back = read_line(path)
    assert (back.tasks, back.unit, back.extra_columns) == (line.tasks, *contents(line)[:2])


@quick
@given(balances(), STYLES)
def test_a_balance_reads_back_as_its_line(tmp_path_factory, balance, style):
    path = tmp_path_factory.getbasetemp() / "balance.csv"
    writing.write_balance_csv(path, balance, style)
    assert contents(read_line(path)) == contents(balance.line)


@quick
@given(balances())
def test_a_workbook_reads_back_as_its_line(tmp_path_factory, balance):
    path = tmp_path_factory.getbasetemp() / "balance.xlsx"
    writing.write_balance_xlsx(path, balance)
    assert contents(read_line(path)) == contents(balance.line)


def test_csv_for_an_excel_with_decimal_commas(tmp_path):
    writing.write_balance_csv(tmp_path / "a.csv", stool(), CsvStyle(";", ","))
    assert (tmp_path / "a.csv").read_bytes().decode().split("\r\n") == [
        "\ufeffproposed_station;id;name;time (s);predecessors;current_station;allowed_stations;"
        "Tool;station_load (s)",
        '1;A;Pósition legs;"12,5";;1;;Jig;"12,5"',
        "2;B;'=1+2;30;A;1;;;30",
        '3;C;;"17,5";"A; B";;2..4;"a;b";"17,5"',
        "",
    ]


def test_broken_rules_and_moves_come_out(tmp_path):
    balance = stool().with_task_at("C", 1)
    writing.write_balance_csv(tmp_path / "a.csv", balance, CsvStyle())
    writing.write_moves_csv(tmp_path / "b.csv", balance, CsvStyle())
    writing.write_balance_xlsx(tmp_path / "c.xlsx", balance)
    header, first, second, *_ = (tmp_path / "a.csv").read_text("utf-8-sig").splitlines()
    assert header.endswith(",broken_rules") and first.endswith(",30,")
    assert "C is at station 1, but must be at 2-4" in second
    assert (tmp_path / "b.csv").read_text("utf-8-sig").splitlines()[1:] == ["B,'=1+2,30,1,2"]
    assert sheet(tmp_path / "c.xlsx", "Summary")[1][0] == "Breaks 2 rules"
    assert sheet(tmp_path / "c.xlsx", "Moves") == [
        ["Id", "Name", "Time (s)", "From station", "To station"],
        ["B", "=1+2", 30, 1, 2],
        ["C", "", 17.5, "new", 1],
    ]


def test_a_draft_keeps_its_wrong_cells_and_spells_out_the_sound_ones(tmp_path):
    rows = (Row("1", time="1:30"), Row("2", time="soon"), Row(), Row("3", "", "2,5", "1,2"))
    writing.write_line_csv(tmp_path / "a.csv", Draft(rows, "s"), CsvStyle())
    written = (tmp_path / "a.csv").read_text("utf-8-sig").splitlines()
    assert written[1:] == ["1,,90,", "2,,soon,", '3,,2.5,"1; 2"']


@pytest.mark.parametrize(
    ("system", "style"),
    [((",", "."), ",."), ((";", ","), ";,"), ((",", ","), ";,"), (("", ","), ";,"), (";.", ";.")],
)
def test_the_style_follows_the_system(monkeypatch, system, style):
    monkeypatch.setattr(csv_style, "_regional_settings", lambda: system)
    assert CsvStyle.system() == CsvStyle(*style)


def test_asking_the_system_leaves_the_locale_alone(monkeypatch):
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    before = locale.setlocale(locale.LC_NUMERIC)
    assert CsvStyle.system().separator in csv_style.SEPARATORS
    assert locale.setlocale(locale.LC_NUMERIC) == before


def test_the_workbook_stores_its_figures_as_numbers(tmp_path):
    balance, path = stool(), tmp_path / "a.xlsx"
    result = Result(
        goal=Goal(stations=3),
        status=Status.OPTIMAL,
        balance=balance,
        lower_bound=Decimal(30),
        cycle_time_bound=Decimal(30),
        seconds=0,
    )
    writing.write_balance_xlsx(path, balance, result, Decimal(33))
    summary = {row[0]: row[1] for row in sheet(path, "Summary")}
    assert "Proven best, given the restrictions" in summary
    figures = [summary[key] for key in ("Cycle time (s)", "Takt time (s)", "Units per hour")]
    assert figures == [30, 33, 120]
    assert summary["Efficiency against the takt"] == pytest.approx(60 / 99)
    assert sheet(path, "Stations")[1] == [
        1,
        "A Pósition legs",
        12.5,
        17.5,
        pytest.approx(12.5 / 30),
    ]
    writing.write_balance_xlsx(path, balance.with_task_at("A", 2), result)
    assert "Proven best" not in str(sheet(path, "Summary"))


@pytest.mark.parametrize("stations", [1, 3, 40])
def test_the_chart_stacks_all_work_within_excels_255_series(tmp_path, stations):
    line = make_line([1 + task % 7 for task in range(297)])
    balance = Balance.of(line, {task.id: int(task.id) % stations + 1 for task in line.tasks})
    writing.write_balance_xlsx(tmp_path / "a.xlsx", balance)
    with zipfile.ZipFile(tmp_path / "a.xlsx") as book:
        bars = ElementTree.fromstring(book.read("xl/charts/chart1.xml")).find(f".//{CHART}barChart")
    assert bars.find(f"{CHART}grouping").get("val") == "stacked"
    assert len(bars.findall(f"{CHART}ser")) < 254
    loads = [0] * stations
    for point in bars.iterfind(f"{CHART}ser/{CHART}val//{CHART}pt"):
        loads[int(point.get("idx"))] += float(point[0].text or 0)
    assert tuple(loads) == balance.loads


def test_a_cell_too_long_for_a_workbook_is_refused_rather_than_cut(tmp_path):
    line = Line((Task("1", Decimal(0), name="x" * 40_000),))
    with pytest.raises(WriteError, match=r"row 2 of the sheet Stations.*Export CSV"):
        writing.write_balance_xlsx(tmp_path / "a.xlsx", Balance.of(line, {"1": 1}))


@pytest.fixture
def target(tmp_path):
    """An old file, which the test must leave whole and alone in its folder."""
    path = tmp_path / "old.csv"
    path.write_bytes(b"old")
    yield path
    assert path.read_bytes() == b"old"
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("step", "code", "message"),
    [
        ("fsync", errno.ENOSPC, "the disk is full"),
        ("fsync", errno.EROFS, "you may not write to the folder"),
        ("replace", errno.EACCES, "it is open in another program"),
    ],
)
def test_a_failed_write_says_why(target, monkeypatch, step, code, message):
    def fail(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(os, step, fail)
    monkeypatch.setattr("time.sleep", lambda _: None)
    with pytest.raises(WriteError, match=f'"old.csv" was not saved: {message}'):
        write_atomically(target, b"new")


def test_a_read_only_file_is_not_replaced(target):
    target.chmod(0o444)
    with pytest.raises(WriteError, match="read-only"):
        write_atomically(target, b"new")
    target.chmod(0o644)


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows locks open files")
def test_a_file_that_is_open_elsewhere_is_not_replaced(target):
    with target.open("rb"), pytest.raises(WriteError, match="open in another program"):
        write_atomically(target, b"new")


def test_a_folder_or_a_missing_one_is_named(target):
    with pytest.raises(WriteError, match="a folder has that name"):
        write_atomically(target.parent, b"new")
    with pytest.raises(WriteError, match=r"there is no folder .*gone"):
        write_atomically(target.parent / "gone" / "a.csv", b"new")


@pytest.mark.skipif(sys.platform == "win32", reason="links and modes are POSIX's")
def test_a_link_and_a_mode_survive(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.touch(0o600)
    link.symlink_to(real)
    write_atomically(link, b"new")
    assert (link.is_symlink(), real.read_bytes(), real.stat().st_mode & 0o777) == (1, b"new", 0o600)
