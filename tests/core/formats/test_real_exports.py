"""Exports of a line with every rule, in every language, and of a comparison."""

import csv
import re
import zipfile
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

from core import Balance, Line, Options, Task, read_line
from core.basics.languages import LANGUAGES, language
from core.basics.message import ENGLISH, speak
from core.basics.tables import Rounded
from core.formats import writing
from core.formats.own_header import options_cell, options_in
from core.formats.writing import CsvStyle
from core.formats.writing.summary import figures
from core.model.comparison import compare
from core.model.draft import Draft
from core.model.scenario import Scenario
from tests.core.formats.samples import kettles, stool
from tests.pseudo import PSEUDO

KETTLES = kettles()


@pytest.fixture(autouse=True)
def english_afterwards():
    yield
    speak(ENGLISH)


def sheets(path):
    with CalamineWorkbook.from_path(path) as book:
        return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def part(path, name):
    with zipfile.ZipFile(path) as book:
        return book.read(f"xl/{name}.xml").decode()


def test_the_csv_follows_the_way_of_a_unit_and_has_each_stations_figures(tmp_path):
    writing.write_balance_csv(tmp_path / "a.csv", KETTLES, CsvStyle())
    rows = list(csv.DictReader((tmp_path / "a.csv").read_text("utf-8-sig").splitlines()))
    expected = {
        "id": ["A", "B", "C"],
        "proposed_station": ["1", "2", "1"],
        "proposed_leg": ["entry", "entry", "exit"],
        "station_load (s)": ["30", "60", "30"],
        "station_workers": ["1", "2", "1"],
        "station_time_per_worker (s)": ["30", "30", "30"],
        "station_model: Large, steel (s)": ["60", "60", "60"],
        "station_has: Machine": ["Press", "Welder", "Press"],
        "station_has: Strain": ["3", "8.5", "3"],
    }
    assert {key: [row[key] for row in rows] for key in expected} == expected


def test_the_workbook_shows_every_rule(tmp_path):
    writing.write_balance_xlsx(tmp_path / "a.xlsx", KETTLES, takt=Decimal(40))
    book = sheets(tmp_path / "a.xlsx")
    summary = {row[0]: row[1] for row in book["Summary"]}
    assert (summary["People"], summary["Efficiency against the takt"]) == (3, 0.75)
    assert {
        "The line is a U.",
        "Machines needed: 2\xa0×\xa0Welder, 1\xa0×\xa0press",
    } <= summary.keys()
    stations = {title: cells for title, *cells in zip(*book["Stations"], strict=True)}
    assert stations["People"] == [1, 2]
    assert stations["Per person (s)"] == [30, 30]
    assert stations["Small (s)"] == [20, 60]
    assert stations["Strain (at most 10)"] == [3, 8.5]
    assert stations["Over the cycle (s)"] == [30, 0]
    assert stations["Tasks on the exit leg"] == ["C Fit lid", ""]
    assert book["Chart data"][2] == ["2 (× 2)", 30, "", 30, 40, 30, 30]


def test_a_time_that_never_ends_is_shown_short_and_kept_whole():
    line = replace(stool().line, options=Options(max_workers=3))
    shown = dict(figures(Balance(line, (("A",), ("B", "C")), workers=(1, 3)), None))
    assert shown["Cycle time (s)"] == Rounded(Fraction(95, 6), 1)
    assert shown["Total work (s)"] == Rounded(60, 0)


def test_one_sheet_is_the_users_table_with_the_proposed_station(tmp_path):
    writing.write_balance_xlsx(tmp_path / "a.xlsx", KETTLES)
    keys, titles, *rows = sheets(tmp_path / "a.xlsx")["Tasks"]
    assert keys[:2] == ["proposed_station", "id"]
    assert re.search(r'<row r="1"[^>]* hidden="1"', part(tmp_path / "a.xlsx", "worksheets/sheet3"))
    assert titles[:6] == ["Proposed station", "Id", "Name", "Time (s)", "Predecessors", "Small"]
    assert [row[:2] for row in rows] == [[1, "C"], [2, "B"], [1, "A"]]
    assert rows[1][5:13] == [60, 60, "Welder", 8.5, 60, 1, 60, "entry leg"]


@pytest.mark.parametrize("code", [*LANGUAGES, "pseudo"])
def test_a_workbook_reads_back_in_every_language(tmp_path, code):
    for balance in (KETTLES, KETTLES.with_task_at("B", 1), stool()):
        speak(PSEUDO if code == "pseudo" else language(code))
        writing.write_balance_xlsx(tmp_path / f"{balance.line.name}.xlsx", balance)
        speak(ENGLISH)
        assert read_line(tmp_path / f"{balance.line.name}.xlsx") == balance.line


def test_no_word_of_a_workbook_escapes_translation(tmp_path):
    speak(PSEUDO)
    writing.write_balance_xlsx(tmp_path / "a.xlsx", KETTLES.with_task_at("B", 1), takt=Decimal(9))
    book = sheets(tmp_path / "a.xlsx")
    del list(book.values())[2][0]
    cells = [*book, *(cell for rows in book.values() for row in rows for cell in row)]
    plain = {w for c in cells if isinstance(c, str) and "‹" not in c for w in re.findall(r"\w+", c)}
    assert plain <= set(re.findall(r"\w+", repr(KETTLES.line)))


@pytest.mark.parametrize("style", [",.", ";,", "\t,"])
def test_csv_reads_back_with_its_options(tmp_path, style):
    line, path = KETTLES.line, tmp_path / "Kettles.csv"
    writing.write_balance_csv(path, KETTLES, CsvStyle(*style))
    from_balance = read_line(path)
    writing.write_line_csv(path, Draft.of(line), CsvStyle(*style), options=line.options)
    for back in (from_balance, read_line(path)):
        assert (back.options, back.extra_columns) == (line.options, line.extra_columns)
        assert back.task("B").extra[3] == "8.5".replace(".", style[1])
        assert [back.task(i) for i in "AC"] == [line.task(i) for i in "AC"]


def test_an_empty_time_beside_the_models_stays_empty(tmp_path):
    draft, options = Draft.of(KETTLES.line), KETTLES.line.options
    draft = replace(draft, rows=(replace(draft.rows[2], time=""),))
    writing.write_line_csv(tmp_path / "a.csv", draft, CsvStyle(), options=options)
    assert (tmp_path / "a.csv").read_text("utf-8-sig").splitlines()[1].startswith("A,Fit base,,,20")


def test_pins_stay_out_and_a_damaged_cell_is_named():
    options = KETTLES.line.options
    assert options_in(options_cell(replace(options, pins={"A": 1}))) == options
    assert options_in("line_options") is None
    with pytest.raises(ValueError, match="line_options is damaged"):
        options_in(options_cell(options)[:-3])


def test_a_workbook_of_the_first_release_reads_back():
    back = read_line(Path(__file__).with_name("version-1.xlsx"))
    assert replace(back, name="Stool") == stool().line


def test_long_texts_get_the_room_that_they_need(tmp_path):
    line = Line((Task("1", Decimal(1), name="安装" * 70),), name="Ein langer Titel " * 12)
    writing.write_balance_xlsx(tmp_path / "a.xlsx", Balance.of(line, {"1": 1}))

    def height(sheet, row):
        xml = part(tmp_path / "a.xlsx", f"worksheets/sheet{sheet}")
        return float(re.search(rf'<row r="{row}"[^>]* ht="([\d.]+)"', xml)[1])

    assert height(1, 1) >= 3 * 21
    assert min(height(2, 2), height(3, 3)) >= 5 * 15


def test_a_comparison_has_its_figures_and_charts_on_one_scale(tmp_path):
    alone = Scenario(name="=Alone!A1", balance=KETTLES.with_workers(2, 1))
    comparison = compare([Scenario(name="Shared", balance=KETTLES), alone], Decimal(36))
    writing.write_comparison_xlsx(tmp_path / "a.xlsx", comparison)
    rows = {row[0]: row[1:3] for row in sheets(tmp_path / "a.xlsx")["Comparison"][::-1]}
    assert (rows["People"], rows["Cycle time (s)"]) == ([3, 2], [30, 60])
    assert rows["Cost a unit"] == pytest.approx([0.9, 1.2])
    assert sheets(tmp_path / "a.xlsx")["Stations"][4] == [
        *("=Alone!A1", 2, "Tasks on the entry leg: B Weld body", 1, 60)
    ]
    charts = [part(tmp_path / "a.xlsx", f"charts/chart{number}") for number in (1, 2)]
    assert [re.search('<c:max val="(.*?)"', chart)[1] for chart in charts] == ["65.0"] * 2
    assert "<c:f>Alone" not in charts[1]
