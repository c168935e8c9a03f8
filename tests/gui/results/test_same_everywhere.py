"""The window, the text, the PDF and the exports give the same figures and the same caveats."""

import json
from dataclasses import replace
from decimal import Decimal

import pytest
from python_calamine import CalamineWorkbook

from core import Balance, Line, Options, Task
from core.basics.tables import ResultColumn
from core.cli import as_json, as_text
from core.formats import writing
from core.model.comparison import compare
from core.model.scenario import Scenario
from core.rules import RULES
from core.rules.rule import Rule, StationMark, TaskList
from gui.report.comparison import ComparisonReport
from gui.report.contents import Report, ReportPart
from gui.report.station_sheets import StationSheets
from gui.results.tips import station_tip, task_tip
from tests.gui.harness import result_for
from tests.gui.report.test_report import texts_of


def mixed(demands, *times, **options):
    tasks = [Task(str(n), 0, extra=pair) for n, pair in enumerate(times, 1)]
    mix = dict(zip("AB", demands, strict=True))
    return Line(tasks, "s", extra_columns=("A", "B"), options=Options(mix=mix, **options))


def cells_of(path):
    with CalamineWorkbook.from_path(path) as book:
        rows = (
            row for name in book.sheet_names for row in book.get_sheet_by_name(name).to_python()
        )
        return [cell for row in rows for cell in row]


def on_screen(harness, balance, result):
    harness.open(balance.line, stations=balance.people)
    harness.document.set_balance("", balance, result)
    harness.grab()
    rows = harness.table.rows
    return {
        title: [rows.index(row, column).data() for row in range(rows.rowCount())]
        for column, title in enumerate(rows.headers)
    }


def on_paper(printout):
    return [text for page in texts_of(printout) for text in page]


@pytest.mark.parametrize(
    ("demands", "times", "shown"),
    [
        ((1, 3), ("62.63", "62.69"), "62.68"),
        ((3, 1), ("62.61", "62.67"), "62.63"),
        # 62.674994, which is 62.675 at four decimals and must not be rounded twice.
        ((2501, 7499), ("62.63", "62.69"), "62.67"),
    ],
)
def test_a_load_is_rounded_alike(harness, demands, times, shown):
    balance = Balance(mixed(demands, times), (("1",),))
    result = result_for(balance, 1)
    assert on_screen(harness, balance, result)["Mean load (s)"] == [shown]
    assert harness.pane.summary.cycle_time.text == f"{shown} s"
    for texts in on_paper(Report(balance, result)), as_text.of_result(result, balance).split():
        assert {text.split()[0] for text in texts if text[:4] == "62.6"} - {*times} == {shown}


def test_a_models_column_is_its_load_also_at_a_shared_station(harness, tmp_path):
    balance = Balance(mixed((1, 1), ("74", "38"), max_workers=2), (("1",),), workers=(2,))
    result = result_for(balance, 28, stations=2)
    writing.write_balance_xlsx(tmp_path / "a.xlsx", balance)
    assert on_screen(harness, balance, result)["A (s)"] == ["74"]
    assert as_json.of_result(result, balance.line)["stations"][0]["model_loads"]["A"] == 74
    report = Report(balance)
    report.parts = {ReportPart.STATIONS}
    for texts in on_paper(report), as_text.of_result(result, balance).split():
        assert {"74", "38"} <= set(texts) and "37" not in texts
    assert {"A (s)", "A, per person"} <= set(cells_of(tmp_path / "a.xlsx"))


def test_what_limits_a_proof_and_its_notes_go_wherever_the_verdict_does(harness, tmp_path):
    line = Line([Task("1", 5), Task("2", 5)], "s", options=Options(pins={"1": 1, "2": 1}))
    balance = Balance(line, (("1", "2"), ()))
    result = replace(result_for(balance, 10), notes=("A bound was dropped.",))
    comparison = compare([Scenario(name="Pinned", balance=balance, result=result)], Decimal(1))
    on_screen(harness, balance, result)
    writing.write_balance_xlsx(tmp_path / "a.xlsx", balance, result)
    writing.write_comparison_xlsx(tmp_path / "b.xlsx", comparison)
    writing.write_what_if_csv(tmp_path / "c.csv", [result], "s", writing.CsvStyle())
    for text in (
        harness.details,
        as_text.of_result(result, balance),
        as_text.of_what_if_remarks([result], line),
        " ".join(on_paper(Report(balance, result))),
        " ".join(on_paper(ComparisonReport(comparison))),
        str(cells_of(tmp_path / "a.xlsx")),
        str(cells_of(tmp_path / "b.xlsx")),
        (tmp_path / "c.csv").read_text("utf-8"),
    ):
        assert "The proof assumes 2 pins (1 and 2)." in text and "A bound was dropped." in text
    answer = json.loads(as_json.dumps(as_json.of_result(result, line)))
    assert answer["proof_assumes"] == ["2 pins (1 and 2)"]
    assert answer["notes"] == ["A bound was dropped."]


class Trainees(Rule):
    """A rule that no output knows of."""

    def shapes(self, balance):
        return True

    def station_columns(self, line):
        yield ResultColumn("Learning", lambda s: s.exact_time / 3, "station_learning", is_time=True)

    def placement_columns(self):
        yield ResultColumn("Share", lambda placement: placement.share, "proposed_share")

    def task_lists(self):
        yield TaskList("Known", lambda placement: placement.task == "1")
        yield TaskList("To learn", lambda placement: placement.task != "1")

    def station_mark(self, station):
        return StationMark("T", "A trainee works here.")

    def task_sign(self, station, placement):
        return "*"

    def task_note(self, balance, task):
        return "Is being taught"


def test_a_rule_brings_its_columns_and_marks_to_every_output(harness, tmp_path, monkeypatch):
    monkeypatch.setattr("core.model.balance.RULES", (*RULES, Trainees()))
    balance = Balance(Line([Task("1", 4), Task("2", 6)], "s"), (("1", "2"),))
    result = result_for(balance, 10)
    assert on_screen(harness, balance, result)["Learning (s)"] == ["3.33"]
    assert harness.table.chip_text("2") == "* 2"
    assert "Is being taught" in task_tip(balance, "2")
    assert "A trainee works here." in station_tip(balance, 1)
    text = as_text.of_result(result, balance)
    assert all(part in text for part in ("Learning (s)", "3.33", "1 | To learn: 2"))
    report = Report(balance)
    report.parts = {ReportPart.STATIONS}
    assert {"3.33", "To learn: 2"} <= set(on_paper(report))
    sheets = StationSheets(report.output)
    assert {"3.33", "To learn", "A trainee works here."} <= set(on_paper(sheets))
    report.parts = {ReportPart.LOAD_CHART}
    assert {"T", "* 2"} <= set(on_paper(report))
    writing.write_balance_xlsx(tmp_path / "a.xlsx", balance)
    assert {"Learning (s)", "To learn", "Share", "1 (T)"} <= set(cells_of(tmp_path / "a.xlsx"))
    writing.write_balance_csv(tmp_path / "a.csv", balance, writing.CsvStyle())
    head, first, _ = (tmp_path / "a.csv").read_text("utf-8-sig").splitlines()
    assert head.endswith("station_learning (s),proposed_share") and first.endswith("3.3333,1")
