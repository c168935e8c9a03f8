from decimal import Decimal

import pytest

from core import Balance, read_line
from core.basics.task import Column
from core.formats import writing
from gui.report.contents import ReportPart

ROWS = ("A||60", "B||30|A", "C||30|B")


def test_the_what_if_table_exports(user, tmp_path):
    user.load(*ROWS)
    entry, path = ("File", "Export", "What if"), tmp_path / "what if.csv"
    assert not user.entry(*entry).isEnabled()
    user.choose("File", "Export", "CSV format", "Commas")
    user.press("F7")
    user.wait_for_solver()
    user.will_choose(path)
    user.choose(*entry)
    assert path.read_text("utf-8-sig").splitlines()[1] == "2,60,60,60,100,yes"
    user.document.set_cells("Edit", {("A", Column.TIME): "9"})
    user.will_answer("Cancel")
    user.choose(*entry)
    assert "The line has changed" in user.asked[-1]


def test_a_balance_in_seconds_is_not_exported_with_a_takt_in_minutes(user, tmp_path, monkeypatch):
    takts = []
    monkeypatch.setattr(writing, "write_balance_xlsx", lambda _, **more: takts.append(more["takt"]))
    user.load(*ROWS)
    user.document.change("Takt", takt=Decimal(90))
    user.balance()
    user.will_choose(tmp_path / "b.xlsx")
    user.press("Ctrl+E")
    user.document.set_cells("Edit", {("A", Column.PREDECESSORS): "none such"})
    user.will_answer("Convert", "Use it anyway")
    user.window.editor.unit.activated.emit(user.window.editor.unit.findData("min"))
    user.will_choose(tmp_path / "b.xlsx")
    user.press("Ctrl+E")
    assert takts == [90, None]


def test_the_user_chooses_what_the_pdf_holds_and_print_remembers_it(user, tmp_path):
    user.load(*ROWS)
    user.document.set_balance("", Balance.of(user.document.line, {"A": 1, "B": 2, "C": 2}), None)
    path, seen = tmp_path / "sheets.pdf", []

    def save_the_sheets(preview):
        for part in (ReportPart.SUMMARY, ReportPart.LOAD_CHART, ReportPart.STATION_SHEETS):
            preview.boxes[part].click()
        seen.append(preview.pdf_button.isEnabled())
        preview.boxes[ReportPart.STATION_SHEETS].click()
        preview.pdf_button.click()

    def look(preview):
        seen.append([part for part, box in preview.boxes.items() if box.isChecked()])
        preview.reject()

    user.will_answer(save_the_sheets, look)
    user.will_choose(path)
    user.choose("File", "Export", "Balance as PDF")
    user.choose("File", "Print")
    assert path.read_bytes().count(b"/Type /Page\n") == 2
    assert seen == [False, [ReportPart.STATION_SHEETS]]


@pytest.mark.parametrize(("example", "people"), [("Work shorts", 16), ("Lawn mowers", 6)])
def test_an_example_with_options_is_compared_and_its_exports_open_again(
    user, tmp_path, example, people
):
    user.choose("File", "Open example", example)
    line, balance = user.document.line, user.balance()
    assert balance.people == people
    assert len(balance.stations) < people or any(any(s.model_excess) for s in balance.view)
    user.press("F8")
    for entry, name in (
        ("Comparison as an Excel", "c.xlsx"),
        ("Comparison as PDF", "c.pdf"),
        ("Balance as an Excel", "b.xlsx"),
        ("Line as CSV", "l.csv"),
    ):
        user.will_choose(tmp_path / name)
        user.choose("File", "Export", entry)
    assert [(tmp_path / name).read_bytes()[:2] for name in ("c.xlsx", "c.pdf")] == [b"PK", b"%P"]
    for name in ("b.xlsx", "l.csv"):
        back = read_line(tmp_path / name)
        assert (back.options, back.model_times) == (line.options, line.model_times)
