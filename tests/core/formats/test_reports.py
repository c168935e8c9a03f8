"""An export that holds results is not taken for a line, and a line's export reads as it was."""

from decimal import Decimal
from pathlib import Path

import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook

from core import Balance, Line, ReadError, Task, cli, read_line
from core.basics.languages import LANGUAGES, language
from core.basics.message import ENGLISH, speak
from core.formats import writing
from core.formats.loading import load
from core.formats.reading import ImportOptions
from core.model.comparison import compare
from core.model.scenario import Scenario
from tests.core.formats.samples import kettles

MIXED = "id,A,B,current_station\n1,14,6,1\n2,7,13,2\n3,10,10,3\n"
CONVEYOR = "--today --cycle-time 10 --window 13"
TODAY = Line((Task("A", 10, current_station=1), Task("B", 20, ("A",), current_station=2)), "s")


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mixed.csv").write_text(MIXED)
    yield
    speak(ENGLISH)


def assert_refused(path):
    with pytest.raises(ReadError, match="holds results, and not a line"):
        read_line(path)


def write_comparison():
    scenarios = [Scenario(name=name, balance=kettles()) for name in "AB"]
    writing.write_comparison_xlsx(Path("a.xlsx"), compare(scenarios, Decimal(36)))


@pytest.mark.parametrize(
    ("command", "name"),
    [
        ("solve --stations 2-3", "a.csv"),
        *(
            (command, name)
            for command in (f"sequence {CONVEYOR}", f"simulate {CONVEYOR}", "simulate --today")
            for name in ("a.csv", "a.xlsx")
        ),
    ],
)
def test_an_answer_of_the_command_line_is_refused(command, name):
    flags = f"mixed.csv --mix A=3,B=3 --unit s --time-limit 1 --language de --output {name}"
    assert cli.main(f"{command} {flags}".split()) == 0
    assert_refused(name)


def test_a_list_of_moves_is_refused():
    writing.write_moves_csv(Path("a.csv"), Balance(TODAY, (("A", "B"),)), writing.CsvStyle())
    assert_refused("a.csv")


@pytest.mark.parametrize("code", LANGUAGES)
def test_a_comparison_is_refused(code):
    speak(language(code))
    write_comparison()
    speak(ENGLISH)
    assert_refused("a.xlsx")


def test_a_comparison_of_release_2_is_refused():
    assert_refused(Path(__file__).with_name("version-2-comparison.xlsx"))


def test_tasks_beside_a_comparison_are_read():
    write_comparison()
    with CalamineWorkbook.from_path("a.xlsx") as old, xlsxwriter.Workbook("b.xlsx") as new:
        tables = {name: old.get_sheet_by_name(name).to_python() for name in old.sheet_names}
        tables["Mine"] = [["id", "time", "predecessors"], ["A", 5, ""], ["B", 7, "A"]]
        for name, rows in tables.items():
            sheet = new.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    assert read_line("b.xlsx").times == (5, 7)


@pytest.mark.parametrize("name", ["a.csv", "a.xlsx"])
def test_an_extra_column_that_looks_like_take_rates_stays_one(name):
    line = Line((Task("A", 10, extra=("0.3",)),), "s", extra_columns=("Take rate",))
    writing.write_balance_csv(Path("a.csv"), Balance(line, (("A",),)), writing.CsvStyle(",", "."))
    writing.write_balance_xlsx(Path("a.xlsx"), Balance(line, (("A",),)))
    loaded = load(Path(name), ImportOptions())
    assert loaded.sound_line().tasks == line.tasks
    assert any("name it take_rate" in note for note in loaded.notes)


def test_a_note_names_the_column_of_take_rates_in_any_other_file():
    Path("a.csv").write_text("id,time,predecessors,Take rate\nA,10,,0.3\nB,20,A,\n")
    assert load(Path("a.csv"), ImportOptions()).notes == [
        'Took column D ("Take rate") for the take rates.'
    ]
