import re
from decimal import Decimal

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QToolBar
from python_calamine import CalamineWorkbook

from core import Balance, Options, read_line
from core.basics.task import Column
from core.formats import writing
from core.model.team_draft import TeamDraft
from gui.report import printing
from gui.report.choices import PrintoutKind
from gui.report.contents import ReportPart
from tests.gui.report.test_report import flat, texts_of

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
    monkeypatch.setattr(
        writing, "write_balance_xlsx", lambda *_, **more: takts.append(more["takt"])
    )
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


def printed(user, choose=lambda choices: None):
    """Press Print, and return the texts of the pages that the preview then shows."""
    pages = []

    def look(preview):
        choose(preview.choices)
        pages.extend(texts_of(preview.printout))
        preview.reject()

    user.will_answer(look)
    user.press("Ctrl+P")
    return flat(pages)


def open_without_team(user, example):
    """Open an example. The sewing line gets nameless crews in place of its team."""
    user.choose("File", "Open example", example)
    if user.document.line.team:
        user.document.set_options("", Options(max_workers=3, max_kinds={"Machine": 1}))
        user.document.set_team("", TeamDraft())


def test_the_user_chooses_what_is_printed_and_the_choice_is_remembered(user, tmp_path):
    open_without_team(user, "Work shorts")
    user.document.set_balance(
        "", Balance.of(line := user.document.line, dict.fromkeys(line.index, 1)), None
    )

    def save_the_plan(preview):
        for box in preview.choices.parts.values():
            box.setChecked(False)
        assert not preview.pdf_button.isEnabled()
        preview.choices.parts[ReportPart.STATIONS].click()
        preview.choices.kinds[PrintoutKind.PLAN].click()
        preview.choices.columns["Machine"].click()
        preview.pdf_button.click()

    user.will_answer(save_the_plan)
    user.will_choose(tmp_path / "plan.pdf")
    user.choose("File", "Export", "Balance as PDF")
    width, height = re.search(
        rb"MediaBox \[0 0 (\d+)\S* (\d+)", (tmp_path / "plan.pdf").read_bytes()
    ).groups()
    assert int(width) > int(height)
    assert user.document.project.sheet_columns == ("Machine",)
    report = printed(user)
    assert "Tasks, in order" in report and "Efficiency" not in report
    sheets = printed(user, lambda choices: choices.kinds[PrintoutKind.SHEETS].click())
    assert "Machine: Lockstitch" in sheets


def test_print_and_the_workbook_take_what_is_in_view(user, tmp_path):
    def exported():
        user.will_choose(tmp_path / "a.xlsx")
        user.press("Ctrl+E")
        with CalamineWorkbook.from_path(tmp_path / "a.xlsx") as book:
            return [cell for row in book.get_sheet_by_index(0).to_python() for cell in row]

    user.load("A||60||1", "B||30|A|1", "C||30|B|2")
    assert "Today's balance" in printed(user) and "Today's balance" in exported()
    user.balance()
    assert "Tasks to move: 1" not in printed(user)
    results = user.window.results
    results.tabs.setCurrentWidget(results.compare)
    assert any(text.startswith("Tasks to move") for text in printed(user))
    user.press("F7")
    user.wait_for_solver()
    for texts in printed(user), exported():
        assert {*results.what_if.table.rows.headers[-2:]} <= set(texts)
        assert any("more stations won't help" in str(text) for text in texts)
    assert "What if?" in printed(user)
    user.press("F8")
    assert "Comparison" in printed(user) and "Labour minutes a unit" in exported()


def test_four_and_five_people_are_compared_in_a_pdf_in_eight_clicks(user, tmp_path, monkeypatch):
    """The file dialogs take one click each: a double click on the file, and Save."""
    (path := tmp_path / "models.csv").write_text(
        "No.;Task;Time (s);;Predecessors\n;;Basic;Pro;\n;Units a day;240;60;\n"
        + "".join(f"{n};Fit part {n};{10 + n};{20 + n};{n - 1 or ''}\n" for n in range(1, 12))
    )
    window, pages, write = user.window, [], printing.write_pdf

    def click(bar, entry):
        button = bar.widgetForAction(entry)
        assert button.isVisible()
        QTest.mouseClick(button, Qt.MouseButton.LeftButton)

    def noting(path, printout):
        pages.extend(texts_of(printout))
        write(path, printout)

    monkeypatch.setattr(printing, "write_pdf", noting)
    user.will_choose(path)
    user.choose("File", "Open…")  # Clicks 1 to 3.
    QTest.mouseClick(window.goal_bar.button, Qt.MouseButton.LeftButton)
    user.wait_for_solver()
    user.qtbot.wait(1)
    click(window.menuBar().buttons, window.scenarios.keep)
    user.qtbot.wait(1)
    page = window.scenarios.page
    click(page.findChild(QToolBar), page.one_more)
    user.wait_for_solver()
    user.will_choose(tmp_path / "comparison.pdf")
    click(page.findChild(QToolBar), page.pdf)  # Clicks 7 and 8.
    assert (tmp_path / "comparison.pdf").read_bytes().startswith(b"%PDF")
    assert "4 stations|5 stations|People|4|5" in "|".join(flat(pages))
    assert " ".join(flat(pages)).count("11 Fit part 11") >= 2


@pytest.mark.parametrize(("example", "people"), [("Work shorts", 16), ("Lawn mowers", 6)])
def test_an_example_with_options_is_compared_and_its_exports_open_again(
    user, tmp_path, example, people
):
    open_without_team(user, example)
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
        if entry.startswith("Balance"):
            user.window.results.tabs.setCurrentIndex(0)
        user.will_choose(tmp_path / name)
        user.choose("File", "Export", entry)
    assert [(tmp_path / name).read_bytes()[:2] for name in ("c.xlsx", "c.pdf")] == [b"PK", b"%P"]
    for name in ("b.xlsx", "l.csv"):
        back = read_line(tmp_path / name)
        assert (back.options, back.model_times) == (line.options, line.model_times)
