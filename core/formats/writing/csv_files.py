"""Writes CSV files that open correctly by double-click, and that Evenline reads back."""

import re
from collections.abc import Iterable
from decimal import Decimal
from pathlib import Path

from core.basics.message import Joined
from core.basics.options import Options
from core.basics.rounding import half_up, percent
from core.basics.tables import Cell, DataTable, cell_value, rows_of, with_unit
from core.basics.times import format_time
from core.formats.guard import guarded
from core.formats.writing import task_tables
from core.formats.writing.atomic import write_atomically
from core.formats.writing.csv_style import CsvStyle
from core.model.balance import Balance
from core.model.draft import Draft
from core.model.result import Result
from core.model.verdict import judge

_PLAIN = Options()
# The csv module quotes a cell only for the file's own separator, but LibreOffice splits at
# commas, semicolons and tabs alike.
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]|^\s|\s$')


def write_line_csv(path: Path, draft: Draft, style: CsvStyle, *, options: Options = _PLAIN) -> None:
    write_table_csv(path, task_tables.line_table(draft, options), style)


def write_balance_csv(path: Path, balance: Balance, style: CsvStyle) -> None:
    write_table_csv(path, task_tables.balance_table(balance), style)


def write_moves_csv(path: Path, balance: Balance, style: CsvStyle) -> None:
    write_table_csv(path, task_tables.move_table(balance), style)


def write_what_if_csv(
    path: Path, results: Iterable[Result], unit: str | None, style: CsvStyle
) -> None:
    times = (str(with_unit(key, unit)) for key in ("cycle_time", "lower_bound"))
    head = ["stations", *times, "units_per_hour", "efficiency (%)", "proven_best", "remarks"]
    rows: list[list[Cell]] = []
    for result in results:
        row: list[Cell] = [None] * 5
        if balance := result.balance:
            output = half_up(rate, 2) if (rate := balance.units_per_hour) else None
            row = [balance.cycle_time, result.cycle_time_bound, output]
            row += [percent(balance.efficiency, 2), "yes" if result.optimal else "no"]
        rows.append([result.goal.stations, *row, Joined(judge(balance, result).caveats)])
    width = len(head) if any(row[-1] for row in rows) else len(head) - 1
    _write(path, [head[:width], *(row[:width] for row in rows)], style)


def write_table_csv(path: Path, table: DataTable, style: CsvStyle) -> None:
    _write(path, [[field.key for field in table], *rows_of(table)], style)


def _write(path: Path, rows: Iterable[Iterable[Cell]], style: CsvStyle) -> None:
    lines = (style.separator.join(_text(cell, style) for cell in row) + "\r\n" for row in rows)
    # Without the byte order mark, Excel takes UTF-8 for the local code page. The reader also needs
    # the mark, even on plain ASCII, to know an export and take its cells as they stand.
    write_atomically(path, "".join(lines).encode("utf-8-sig", "replace"))


def _text(cell: Cell, style: CsvStyle) -> str:
    if (value := cell_value(cell)) is None:
        return ""
    if isinstance(value, str):
        text = guarded(value)
    else:
        text = format_time(Decimal(value), decimal_mark=style.decimal_mark)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
