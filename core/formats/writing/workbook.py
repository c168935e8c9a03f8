"""Writes a balance, a comparison or a table as an xlsx workbook in the chosen language."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import zip_longest
from pathlib import Path
from typing import Any

from core.basics.message import Message
from core.basics.precision import time_cell
from core.basics.tables import (
    Cell,
    DataTable,
    Rounded,
    TableColumn,
    rows_of,
    time_column,
    with_unit,
)
from core.basics.task import task_label
from core.formats.own_header import report_cell
from core.formats.writing import formulas, summary, task_tables
from core.formats.writing.formulas import BalanceFormulas, quoted
from core.formats.writing.load_chart import CHART_ROWS, LoadCharts, round_above
from core.formats.writing.sheets import ACCENT, ALARM, RULED, Book, SheetArea, writing_book
from core.formats.writing.work_sheet import WorkFormulas, needs_work_sheet, work_table
from core.model.balance import Balance
from core.model.comparison import Comparison
from core.model.output import Output, ShiftPlan
from core.model.result import Result
from core.model.station_table import label_table, machine_table, station_columns, task_columns
from core.model.verdict import Tone, Verdict

_MOST_DETAILS = 5
# A sheet's text is this many digits wide, which is about the width of a chart.
_PAGE_WIDTH = 120
# The tallest row of a table can show this many characters.
_ROOM_FOR_TASKS = 700
_TITLE = {"bold": True, "font_size": 16, "font_color": ACCENT}
_STATIONS, _TASKS = Message("Stations"), Message("Tasks")
_CYCLE_TIME_TODAY = Message("Cycle time today")


def write_balance_xlsx(
    path: Path,
    balance: Balance,
    result: Result | None = None,
    takt: Decimal | None = None,
    *,
    plan: ShiftPlan | None = None,
    is_today: bool = False,
    advice: Sequence[str] = (),
) -> None:
    output = Output(balance, takt, plan)
    with writing_book(path) as book:
        front = _FrontSheet(book, Message("Summary"), columns=2)
        figures = _figure_table(output, is_today)
        front.set_width(book.fit_columns(front.sheet, figures))
        front.add_text(summary.title_of(balance.line), **_TITLE)
        verdicts = summary.verdicts(output, result, is_today, advice)
        _add_verdicts(front, verdicts, len(balance.violations))
        verdict_rows = front.row - 1
        for text in summary.conditions(output) + summary.needs(balance):
            front.add_text(text)
        areas = (
            SheetArea(front.sheet, front.row + 1, figures),
            SheetArea(book.add_sheet(_STATIONS), 1, _station_table(balance, takt)),
            SheetArea(book.add_sheet(_TASKS), 2, task_tables.own_table(balance)),
        )
        live = BalanceFormulas(output, *areas)
        if needs_work_sheet(balance):
            work = SheetArea(book.add_sheet(Message("Who does what")), 1, work_table(balance))
            live = WorkFormulas(output, *areas, work)
            book.fill_sheet(work, live.of_work())
        _add_figures(front, live, verdict_rows)
        book.fill_sheet(live.stations, live.of_stations())
        book.fill_sheet(live.tasks, live.of_tasks(), fixed_columns=3)
        if balance.moves:
            moves = task_tables.move_table(balance, with_new=True)
            book.fill_sheet(SheetArea(book.add_sheet(Message("Moves")), 1, moves), live.of_moves())
        if balance.person_moves:
            people = task_tables.person_move_table(balance)
            book.fill_sheet(SheetArea(book.add_sheet(Message("People who move")), 1, people))
        if team := balance.line.team:
            skills = task_tables.team_table(balance.line, team)
            book.fill_sheet(SheetArea(book.add_sheet(Message("Team")), 2, skills))
        if balance.line.options.stock:
            machines = machine_table(balance)
            book.fill_sheet(SheetArea(book.add_sheet(Message("Machines")), 1, machines))
        front.chart(LoadCharts(book).add(balance, Message("Station loads"), takt, live=live))
        front.sheet.fit_to_pages(1, 1)


def write_comparison_xlsx(path: Path, comparison: Comparison) -> None:
    entries, table = comparison.entries, summary.comparison_table(comparison)
    with writing_book(path) as book:
        title = summary.title_of(entries[-1].balance.line)
        front = _table_sheet(book, Message("Comparison"), title, table)
        for text, is_verdict in summary.comparison_notes(comparison):
            front.add_text(text, bold=is_verdict)
        book.fill_sheet(SheetArea(book.add_sheet(_STATIONS), 1, _compared_stations(comparison)))
        top = round_above(comparison.top_of_scale(with_models=True))
        charts, breaks = LoadCharts(book), []
        for index, entry in enumerate(entries):
            breaks += [] if index % 2 else [front.row]
            own_top = comparison.in_unit_of(entry, top)
            front.chart(charts.add(entry.balance, entry.name, entry.takt, top=own_top))
        front.sheet.set_h_pagebreaks(breaks)
        front.mark_as_report()


def write_table_xlsx(
    path: Path, name: str, title: str, table: DataTable, notes: Sequence[str]
) -> None:
    """Write one sheet with this name: the table under its title, and the notes under the table."""
    with writing_book(path) as book:
        front = _table_sheet(book, name, title, table)
        for text in notes:
            front.add_text(text)
        front.mark_as_report()


def _station_table(balance: Balance, takt: Decimal | None) -> DataTable:
    """List the stations. Each column's key is that of the CSV, or else its English title."""
    view, line = balance.view, balance.line
    table = [*label_table(balance), *task_columns(balance, task_label, _ROOM_FOR_TASKS)]
    columns = station_columns(balance, takt=takt)
    load = columns[0].cell(view[0])
    assert isinstance(load, Rounded)
    for column in columns:
        title, declared = column.title, column.declared
        if declared.limit is not None:
            title = Message("{title} (at most {limit})", title=title, limit=declared.limit)
        key, cells = declared.key or declared.title, column.filled(view).cells
        if key == Message("Over the cycle"):
            # A formula can give the worst model's excess, but not the window's sentence.
            over = (max(s.exact_model_loads) / s.workers - s.cycle_time for s in view)
            cells = [Rounded(max(time, Fraction(0)), load.digits) for time in over]
        table.append(TableColumn(title, cells, key))
    if line.mix.peak:
        paces = [Rounded(station.work.pace, load.digits) for station in view]
        title = with_unit(Message("Cycle time with the peak"), line.unit)
        table.append(TableColumn(title, paces, formulas.PACE))
    return table


def _compared_stations(comparison: Comparison) -> DataTable:
    rows: list[tuple[Cell, ...]] = []
    for entry in comparison.entries:
        view, line = entry.balance.view, entry.balance.line
        own = summary.station_list(entry.balance, task_label, _ROOM_FOR_TASKS)
        times = (time_cell(comparison.in_common_unit(entry, s.exact_load), line) for s in view)
        people = entry.balance.persons if line.team else entry.balance.workers
        cells = zip_longest(own[0].cells, own[-1].cells, people, times)
        rows += ((entry.name, *row) for row in cells)
    names, stations, tasks, people, loads = zip(*rows, strict=True)
    return [
        TableColumn(Message("Scenario"), names),
        TableColumn(Message("Station"), stations),
        TableColumn(Message("Tasks, in order"), tasks),
        TableColumn(Message("People"), people),
        time_column(Message("Load"), loads, "", comparison.unit),
    ]


class _FrontSheet:
    """Fills a workbook's first sheet from the top with texts, a table and charts."""

    def __init__(self, book: Book, name: str, columns: int) -> None:
        self.book, self.sheet, self.row = book, book.add_sheet(name), 0
        self._columns, self._width = columns, 0
        self.sheet.hide_gridlines(2)
        self.sheet.set_portrait()

    def set_width(self, widths: Sequence[int]) -> None:
        """Add a column after those with these widths, so that the texts have the page's width."""
        spare = max(_PAGE_WIDTH - sum(widths), 1)
        self.sheet.set_column(self._columns, self._columns, spare)
        self._width = sum(widths) + spare

    def add_text(self, text: str, **style: Any) -> None:
        self.book.put_paragraph(self.sheet, self.row, text, self._columns + 1, self._width, **style)
        self.row += 1

    def chart(self, chart: Any) -> None:
        self.sheet.insert_chart(self.row + 1, 0, chart, {"x_offset": 4})
        self.row += CHART_ROWS + 1

    def mark_as_report(self) -> None:
        """Tell the reader that the finished workbook holds no line. The format shows nothing."""
        further = [sheet.name for sheet in self.book.workbook.worksheets()[1:]]
        self.book.put(self.sheet, 1, 0, report_cell(further), num_format=";;;")


def _table_sheet(book: Book, name: str, title: str, table: DataTable) -> _FrontSheet:
    front = _FrontSheet(book, name, columns=len(table))
    widths = book.put_table(front.sheet, 2, table, room=_PAGE_WIDTH)
    front.set_width(widths)
    front.add_text(title, **_TITLE)
    front.row += len(table[0].cells) + 3
    return front


def _figure_table(output: Output, is_today: bool) -> DataTable:
    balance, line = output.balance, output.balance.line
    figures = [figure for group in summary.figure_groups(output) for figure in group]
    if not is_today and (today := Balance.today(line)):
        title = with_unit(_CYCLE_TIME_TODAY, line.unit)
        figures.append((title, time_cell(today.exact_cycle_time, line, output.takt)))
        figures.append((Message("Tasks moved"), len(balance.moves)))
    return [
        TableColumn("", cells) for cells in zip(*figures, *formulas.inputs(output), strict=True)
    ]


def _add_verdicts(front: _FrontSheet, verdicts: Sequence[Verdict], broken: int) -> None:
    for verdict in verdicts:
        colour = ALARM if verdict.tone is Tone.BAD else "black"
        front.add_text(verdict.headline, bold=True, font_color=colour)
        details = list(verdict.details)
        if min(broken, len(details)) > _MOST_DETAILS:
            details[_MOST_DETAILS:] = [Message("The sheet {name} lists them all.", name=_TASKS)]
        for text in details:
            front.add_text(text)


def _add_figures(front: _FrontSheet, live: BalanceFormulas, verdict_rows: int) -> None:
    """Write the figures. Once they change, a note says so and the verdicts are struck out."""
    book, sheet, line = front.book, front.sheet, live.output.balance.line
    found, stale_ranges = live.of_summary(), [(1, 0, verdict_rows, 0)]
    for row, (title, value) in enumerate(rows_of(live.summary.table), live.summary.first_row):
        book.put(sheet, row, 0, title, **RULED)
        book.put(sheet, row, 1, value, found.get(str(title), ""), bold=True, align="right", **RULED)
        if title == with_unit(_CYCLE_TIME_TODAY, line.unit):
            stale_ranges.append((row, 1, row, 1))
    front.row += len(live.summary.table[0].cells) + 2
    hint = Message("Change a time in the sheet {name}, and the figures follow.", name=_TASKS)
    if line.models:
        hint = Message(
            "Change a model's time in the sheet {name}, and the figures follow.", name=_TASKS
        )
    changed = Message(
        "The figures were changed in this workbook. What is struck out is out of date."
    )
    formula = f"IF({live.is_changed()},{quoted(changed)},{quoted(hint)})"
    front.add_text(hint, formula=formula, italic=True, font_color="#555555")
    struck = book.format({"font_strikeout": True, "font_color": "#999999"})
    rule = {"type": "formula", "criteria": f"=$A${front.row}<>{quoted(hint)}", "format": struck}
    for cells in stale_ranges:
        sheet.conditional_format(*cells, rule)
