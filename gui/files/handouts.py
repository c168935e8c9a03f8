"""Turns what a result tab shows into its pages and its workbook."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from core.basics.message import Message, Sentence, translate
from core.basics.tables import DataTable, TableColumn
from core.basics.times import amount
from core.formats import writing
from core.formats.writing import summary
from core.model.comparison import Comparison
from core.model.line import Line
from core.model.verdict import sweep_remarks
from core.rules.station_count import counted
from gui.report.choices import Choices, PrintoutKind
from gui.report.comparison import ComparisonReport, TableReport
from gui.report.contents import Report, ReportPart
from gui.report.launch_list import LaunchList
from gui.report.printing import Printout
from gui.results.on_screen import BalanceOnScreen, BalanceOrigin
from gui.results.pages.sweep import SweepPage
from gui.results.pane import ResultsPane
from gui.solving.solver_thread import Job
from gui.widgets.texts import tr


@dataclass(frozen=True)
class Handout:
    # This ends the name that is proposed for a file.
    name: str
    write_workbook: Callable[[Path], None]
    # This makes the pages, or the panel on which the user chooses them.
    pages: Callable[[], Printout | Choices]


def of_balance(results: ResultsPane) -> Handout:
    on_screen, tab = results.on_screen, results.tabs.currentWidget()
    document, balance, source = on_screen.document, on_screen.settled, on_screen.source
    assert balance is not None
    result = document.result if source is BalanceOrigin.DOCUMENT else None
    takt, plan, is_today = on_screen.takt, document.scenario.plan, source is BalanceOrigin.TODAY
    is_answer = result and not on_screen.unanswered
    advice = on_screen.runner.alternatives.advice(balance.line) if is_answer else ()

    def write(path: Path) -> None:
        writing.write_balance_xlsx(
            path, balance, result, takt=takt, plan=plan, is_today=is_today, advice=advice
        )

    def pages() -> Choices:
        report = Report(
            balance,
            result,
            takt,
            on_screen.colour_by,
            plan=plan,
            is_today=is_today,
            bars=on_screen.bars,
            advice=advice,
        )
        in_view = {ReportPart.CHANGE, ReportPart.MOVES} if tab is results.compare else set()
        kind = PrintoutKind.MORNING if balance.line.team else PrintoutKind.REPORT
        kind = PrintoutKind.PLAN if tab is results.u_plan else kind
        return Choices(report, document, kind, in_view)

    return Handout(tr("balance"), write, pages)


def of_comparison(comparison: Comparison, on_screen: BalanceOnScreen) -> Handout:
    write = partial(writing.write_comparison_xlsx, comparison=comparison)
    return Handout(
        tr("comparison"), write, partial(ComparisonReport, comparison, on_screen.colour_by)
    )


def of_sweep(page: SweepPage, heading: str) -> Handout:
    """Take the table as it is shown, with what all its rows assume."""
    line, shown = page.line, page.table.rows
    assert line is not None
    columns = zip(shown.headers, zip(*shown.rows, strict=True), strict=True)
    table = [TableColumn(title, cells) for title, cells in columns]
    notes: list[str] = list(map(Sentence, line.summary))
    if takt := page.takt():
        notes.insert(0, Message("The takt is {takt}.", takt=amount(takt, line.unit)))
    results = [page.results[count] for count in sorted(page.results)]
    if page.job is Job.STATION_SWEEP:
        notes += sweep_remarks(results, line)
    elif size := results[0].goal.stations:
        notes.insert(0, Message("The line has {stations}.", stations=counted(line, size)))
    return of_table(line, heading, table, notes)


def of_table(
    line: Line, heading: str, table: DataTable, notes: Sequence[str], is_launch_list: bool = False
) -> Handout:
    title, heading = summary.title_of(line), translate(heading)
    write = partial(writing.write_table_xlsx, name=heading, title=title, table=table, notes=notes)
    report = LaunchList if is_launch_list else TableReport
    return Handout(heading.rstrip("?？ "), write, partial(report, title, heading, table, notes))
