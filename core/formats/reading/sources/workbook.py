"""Reads workbooks (xlsx, xls and ods) through calamine."""

import datetime
import io
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import repeat
from typing import Any

from core.basics.message import Message
from core.formats.reading.cells.sheet import Block, Cells, NoValue, NumberCell, Sheet, check_size
from core.formats.reading.interface import ReadError
from core.formats.reading.sources.archive import SheetScan, inspect_archive

DAMAGED = Message(
    "The workbook is damaged and cannot be read. Open it in a spreadsheet and save it again."
)
PROTECTED = Message("The workbook is protected by a password. Save a copy without one.")
_FIRST_ROWS = 32_000


def zipped_sheets(data: bytes) -> list[Sheet]:
    """Return the sheets of an xlsx or ods file. Each is parsed when it is first used."""
    with translated_errors():
        parts = inspect_archive(data)
        book = open_workbook(data)
        sheets = []
        for name, is_hidden in worksheets(book):
            part = parts.get(name, SheetScan())
            values = _Values(book, name, part)
            sheet = Sheet(as_source(values), name, is_hidden, merged=values.merged)
            sheets.append(sheet.with_cells((cell, NoValue(text)) for cell, text in part.errors))
    return sheets


def open_workbook(data: bytes) -> Any:
    from python_calamine import CalamineWorkbook

    return CalamineWorkbook.from_filelike(io.BytesIO(data))


def worksheets(book: Any) -> list[tuple[str, bool]]:
    """Return the name of each sheet of cells, and whether it is hidden."""
    from python_calamine import SheetTypeEnum, SheetVisibleEnum

    return [
        (sheet.name, sheet.visible != SheetVisibleEnum.Visible)
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
    ]


def parse_sheet(book: Any, name: str) -> Any:
    sheet = book.get_sheet_by_name(name)
    if sheet.end is not None:
        check_size(name, sheet.end[0] + 1, sheet.end[1] + 1)
    return sheet


def values_of(sheet: Any, rows: int | None = None) -> list[list[Any]]:
    """Return the sheet's values from cell A1 on."""
    return [] if sheet.end is None else sheet.to_python(skip_empty_area=False, nrows=rows)


def merged_in(sheet: Any) -> list[Block]:
    return [(*first, *last) for first, last in sheet.merged_cell_ranges or ()]


def as_source(values: Iterable[list[Any]]) -> Callable[[], Iterator[Cells]]:
    return lambda: ([_text(value) for value in row] for row in values)


@contextmanager
def translated_errors() -> Iterator[None]:
    """Turn whatever a damaged workbook raises into a message."""
    try:
        yield
    except (ReadError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in calamine is no Exception.
        is_locked = type(error).__name__ == "PasswordError"
        raise ReadError(PROTECTED if is_locked else DAMAGED) from error


@dataclass
class _Values:
    """Yields a sheet's rows. It makes the later ones only if needed, so that a refusal is quick."""

    book: Any
    name: str
    part: SheetScan

    @cached_property
    def _sheet(self) -> Any:
        check_size(self.name, self.part.rows, self.part.columns)
        return parse_sheet(self.book, self.name)

    @cached_property
    def _first(self) -> list[list[Any]]:
        with translated_errors():
            return values_of(self._sheet, _FIRST_ROWS)

    def merged(self) -> list[Block]:
        with translated_errors():
            return [*self.part.merged, *merged_in(self._sheet)]

    def __iter__(self) -> Iterator[list[Any]]:
        rows = self._first
        yield from rows
        if len(rows) >= _FIRST_ROWS:
            with translated_errors():
                rows = values_of(self._sheet)
            yield from rows[len(self._first) :]
        # Leave room for error cells below the last value.
        yield from repeat([], self.part.rows - len(rows))


def _text(value: Any) -> str:
    if isinstance(value, NoValue):
        return value
    if isinstance(value, str):
        return value.replace("\r\n", "\n").strip()
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int):
        return NumberCell(value)
    if isinstance(value, float):
        # Thirteen digits drop the noise of binary fractions, as in 0.5700000000000001.
        text = f"{value:.13g}"
        return NumberCell(f"{Decimal(text):f}" if "e" in text else text)
    if isinstance(value, datetime.datetime):
        # Early in 1900, a date is a duration of a day or more that is formatted as a time of day.
        if value.year > 1900 or value.month > 1:
            return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
        value -= datetime.datetime(1899, 12, 31)
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        seconds, milliseconds = divmod(round(abs(value.total_seconds()) * 1000), 1000)
        sign = "-" if value.days < 0 else ""
        fraction = f".{milliseconds:03}".rstrip("0.")
        return f"{sign}{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}{fraction}"
    return str(value)
