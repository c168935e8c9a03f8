"""Writes a balance, or a comparison of scenarios, as an xlsx workbook in the chosen language."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Any

from core.basics.message import Message
from core.basics.precision import time_cell
from core.basics.tables import DataTable, TableColumn, with_unit
from core.basics.task import task_label
from core.formats.writing import summary, task_tables
from core.formats.writing.load_chart import CHART_ROWS, LoadCharts
from core.formats.writing.sheets import ACCENT, ALARM, RULED, Book, writing_book
from core.model.balance import Balance
from core.model.comparison import Comparison
from core.model.result import Result
from core.model.station_table import name_column, station_columns, task_columns
from core.model.verdict import Tone, judge

_MOST_DETAILS = 5
# A sheet's text is this many digits wide, which is about the width of a chart.
_PAGE_WIDTH = 120
# The tallest row of a table can show this many characters.
_ROOM_FOR_TASKS = 700
_TITLE = {"bold": True, "font_size": 16, "font_color": ACCENT}


def write_balance_xlsx(
    path: Path, balance: Balance, result: Result | None = None, takt: Decimal | None = None
) -> None:
    with writing_book(path) as book:
        front = _FrontSheet(book, Message("Summary"), columns=2)
        _summarise(front, balance, result, takt)
        book.add_table(Message("Stations"), _station_table(balance))
        book.add_table(Message("Tasks"), task_tables.own_table(balance), with_keys=True)
        if balance.moves:
            book.add_table(Message("Moves"), task_tables.move_table(balance, with_new=True))
        front.chart(LoadCharts(book).add(balance, Message("Station loads"), takt))
        front.sheet.fit_to_pages(1, 1)


def write_comparison_xlsx(path: Path, comparison: Comparison) -> None:
    entries, table = comparison.entries, summary.comparison_table(comparison)
    with writing_book(path) as book:
        front = _FrontSheet(book, Message("Comparison"), columns=len(table))
        front.set_width(book.fit_columns(front.sheet, table))
        front.add_text(summary.title_of(entries[-1].balance.line), **_TITLE)
        front.row += 1
        book.put_table(front.sheet, front.row, table)
        front.row += len(comparison.rows) + 2
        for text, is_verdict in summary.comparison_notes(comparison):
            front.add_text(text, bold=is_verdict)
        charts = LoadCharts(book, comparison.ceiling)
        breaks = []
        for index, entry in enumerate(entries):
            breaks += [front.row] * (index % 2)
            front.chart(charts.add(entry.balance, entry.name, entry.takt))
        front.sheet.set_h_pagebreaks(breaks)


def _station_table(balance: Balance) -> DataTable:
    table = [name_column(balance)]
    for column in station_columns(balance):
        title, limit = column.title, column.declared.limit
        if limit is not None:
            title = Message("{title} (at most {limit})", title=title, limit=limit)
        table.append(replace(column.filled(balance.view), title=title))
    return table + task_columns(balance, task_label, _ROOM_FOR_TASKS)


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


def _summarise(
    front: _FrontSheet, balance: Balance, result: Result | None, takt: Decimal | None
) -> None:
    book, line, figures = front.book, balance.line, summary.figures(balance, takt)
    if today := Balance.today(line):
        figures.append(
            (
                with_unit(Message("Cycle time today"), line.unit),
                time_cell(today.exact_cycle_time, line),
            )
        )
        figures.append((Message("Tasks moved"), len(balance.moves)))
    front.set_width(
        book.fit_columns(front.sheet, [TableColumn("", c) for c in zip(*figures, strict=True)])
    )
    front.add_text(summary.title_of(line), **_TITLE)
    verdict = judge(balance, result, takt=takt)
    front.add_text(
        verdict.headline, bold=True, font_color=ALARM if verdict.tone is Tone.BAD else "black"
    )
    details = list(verdict.details)
    if len(balance.violations) > _MOST_DETAILS:
        rest = Message("The sheet {name} lists them all.", name=Message("Tasks"))
        details[_MOST_DETAILS:] = [rest]
    for text in (*details, *summary.conditions(balance)):
        front.add_text(text)
    for label, value in figures:
        front.row += 1
        book.put(front.sheet, front.row, 0, label, **RULED)
        book.put(front.sheet, front.row, 1, value, bold=True, **RULED)
    front.row += 1
