"""Writes tables to worksheets in the chosen language. Numbers stay numbers, and texts texts."""

import io
import math
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from core.basics.message import Message, translate
from core.basics.rounding import half_up
from core.basics.tables import Cell, DataTable, Labelled, PlainCell, Rounded, cell_text
from core.basics.text import text_width
from core.formats.writing.atomic import WriteError, write_atomically

ACCENT, ALARM = "#1F5C99", "#C0392B"
RULED: dict[str, Any] = {"bottom": 1, "bottom_color": "#E3E3E3"}
# A workbook writes a control character as _x000D_, and so has to escape a text of that form.
_TWO_ESCAPES = re.compile(r"_x[0-9A-Fa-f]{4}_x[0-9A-Fa-f]{4}_")
_HEAD = {"bold": True, "font_color": "white", "bg_color": ACCENT}
# Excel's limits: the characters of a cell and of a sheet's name, and a row's height in points.
_MOST_CHARACTERS, _LONGEST_NAME, _TALLEST_ROW = 32_767, 31, 409
# Column widths are measured in digits.
_WIDEST, _NARROWEST, _PADDING = 56, 5, 2
# So many digits fill a page across at three quarters of their size, which is still easy to read.
_PRINTED_WIDTH = 200
# To fit a page, a column of texts may be made this narrow.
_NARROWEST_TEXT = 20
# Letters are wider than digits.
_SLACK = 1.1
# In a formula, this stands for the number of its own row. No text of a formula can hold it.
ROW = "\0"

# For some columns of a table, by their index: one formula for all rows, or one for each row.
Formulas = Mapping[int, str | list[str]]


@dataclass(frozen=True)
class SheetArea:
    """A table on a sheet, whose first row of cells has this index. It gives their addresses."""

    sheet: Any
    first_row: int
    table: DataTable

    @cached_property
    def keys(self) -> list[str]:
        return [column.key for column in self.table]

    @cached_property
    def prefix(self) -> str:
        return f"'{self.sheet.name}'!"

    def index(self, key: str) -> int:
        """Find the last column with this key, since a column of the user's may have it too."""
        return len(self.keys) - 1 - self.keys[::-1].index(key)

    def at(self, column: int, row: int) -> str:
        return f"{self.prefix}${_letters(column)}${self.first_row + row + 1}"

    def column(self, column: int) -> str:
        last = self.first_row + len(self.table[0].cells)
        return f"{self.at(column, 0)}:${_letters(column)}${last}"


@contextmanager
def writing_book(path: Path) -> Iterator["Book"]:
    """Yield an empty workbook, and write it to the file once it is filled."""
    import xlsxwriter

    data = io.BytesIO()
    book = Book(xlsxwriter.Workbook(data, {"in_memory": True}), Path(path))
    yield book
    book.workbook.close()
    write_atomically(path, data.getvalue())


class Book:
    """An XlsxWriter workbook, and its cell formats."""

    def __init__(self, workbook: Any, path: Path) -> None:
        self.workbook, self._path = workbook, path
        self._formats: dict[tuple[tuple[str, Any], ...], Any] = {}

    def add_sheet(self, name: str) -> Any:
        name = re.sub(r"[][:*?/\\']", " ", translate(name))[:_LONGEST_NAME].strip()
        is_taken = name.lower() in (sheet.name.lower() for sheet in self.workbook.worksheets())
        sheet = self.workbook.add_worksheet(None if is_taken else name)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_margins(0.4, 0.4, 0.5, 0.6)
        sheet.set_footer("&L&A&R&P / &N")
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        return sheet

    def fill_sheet(
        self, area: SheetArea, formulas: Formulas | None = None, fixed_columns: int = 1
    ) -> None:
        """Give the table a sheet of its own. With two rows above it, the first is the CSV's header.

        The `fixed_columns` stay in view, and are on every page of a table that is too wide for one.
        """
        sheet, top, table = area.sheet, area.first_row - 1, area.table
        if top:
            for column, field in enumerate(table):
                self.put(sheet, 0, column, field.key)
            sheet.set_row(0, None, None, {"hidden": True})
            table = [field for field in table if field.title or not field.key]
            sheet.autofilter(top, 0, top + len(table[0].cells), len(table) - 1)
            sheet.print_area(top, 0, top + len(table[0].cells), len(table) - 1)
        widths = self.put_table(sheet, top, table, formulas)
        if sum(widths) <= _PRINTED_WIDTH / 2:
            sheet.set_portrait()
        if sum(widths) > _PRINTED_WIDTH:
            fixed = min(sum(widths[:fixed_columns]), _PRINTED_WIDTH / 2)
            sheet.fit_to_pages(math.ceil((sum(widths) - fixed) / (_PRINTED_WIDTH - fixed)), 0)
            sheet.repeat_columns(0, fixed_columns - 1)
        sheet.freeze_panes(top + 1, fixed_columns)
        sheet.repeat_rows(top)

    def fit_columns(self, sheet: Any, table: DataTable, room: int = _PRINTED_WIDTH) -> list[int]:
        """Set the columns' widths, and return them. Titles wrap, and so do texts that lack room."""
        widths = []
        for field in table:
            title = translate(field.title)
            words = [*title.split(), *(cell_text(_bare(cell), ".") for cell in set(field.cells))]
            width = max(_NARROWEST, min(text_width(title), 6), *map(text_width, words))
            widths.append(min(math.ceil(width * _SLACK) + 1, _WIDEST) + _PADDING)
        can_fit = sum(min(width, _NARROWEST_TEXT) for width in widths) <= room
        while can_fit and sum(widths) > room:
            widths[widths.index(max(widths))] -= 1
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        return widths

    def put_table(
        self,
        sheet: Any,
        top: int,
        table: DataTable,
        formulas: Formulas | None = None,
        room: int = _PRINTED_WIDTH,
    ) -> list[int]:
        """Write the table, and return its widths. LibreOffice needs the rows' heights to be set."""
        lines, widths = [1] * (len(table[0].cells) + 1), self.fit_columns(sheet, table, room)
        for column, (field, width) in enumerate(zip(table, widths, strict=True)):
            own = (formulas or {}).get(column, "")
            texts = ["", *([own] * len(field.cells) if isinstance(own, str) else own)]
            style = {"align": "right" if field.is_numeric else "left", "indent": 1, "valign": "top"}
            for row, cell in enumerate((field.title, *map(_bare, field.cells))):
                look = style | (RULED if row else _HEAD) | {"text_wrap": isinstance(cell, str)}
                self.put(sheet, top + row, column, cell, texts[row], **look)
                if isinstance(cell, str):
                    lines[row] = max(
                        lines[row], _lines(translate(cell), (width - _PADDING) / _SLACK)
                    )
        # A filter's buttons get a line of their own.
        lines[0] += bool(sheet.autofilter_area)
        for row, count in enumerate(lines, top):
            if count > 1:
                sheet.set_row(row, min(16 * count + 2, _TALLEST_ROW))
        return widths

    def put_paragraph(
        self,
        sheet: Any,
        row: int,
        text: str,
        columns: int,
        width: float,
        formula: str = "",
        **style: Any,
    ) -> None:
        """Write a text across merged columns of this total width, and fit the row's height."""
        size = style.get("font_size", 11)
        style |= {"text_wrap": True, "valign": "top"}
        sheet.merge_range(row, 0, row, columns - 1, "", self.format(style))
        self.put(sheet, row, 0, text, formula, **style)
        lines = _lines(translate(text), width * 11 / size / _SLACK)
        sheet.set_row(row, min(lines * size * 1.4 + 2, _TALLEST_ROW))

    def put(
        self, sheet: Any, row: int, column: int, cell: Cell, formula: str = "", **style: Any
    ) -> None:
        """Write the cell. With a formula, the cell is stored as its value."""
        cell = _bare(cell)
        if cell is None or cell == "":
            sheet.write_blank(row, column, None, self.format(style))
            return
        if isinstance(cell, Rounded):
            style["num_format"] = f"{half_up(0, cell.digits):f}" + "%" * cell.is_share
        number = cell.value if isinstance(cell, Rounded) else cell
        value = translate(number) if isinstance(number, str) else float(number)
        if formula:
            formula = formula.replace(ROW, str(row + 1))
            sheet.write_formula(row, column, formula, self.format(style), value)
            return
        if not isinstance(value, str):
            sheet.write_number(row, column, value, self.format(style))
            return
        text = value.encode("utf-8", "replace").decode()
        if len(text) > _MOST_CHARACTERS:
            cause = Message(
                "row {row} of the sheet {sheet} has a cell of over {most:,} characters. "
                "Export CSV instead.",
                row=row + 1,
                sheet=sheet.name,
                most=_MOST_CHARACTERS,
            )
            raise WriteError(self._path, cause)
        # The quote prefix keeps the cell a text even after it is edited.
        cell_format = self.format(style | {"quote_prefix": text[0] in "=+-@"})
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would copy such a text into the file as XML.
            sheet.write_rich_string(row, column, text[0], text[1], text[2:], cell_format)
        elif _TWO_ESCAPES.search(text):
            # XlsxWriter would escape only the first sequence. No piece of the cut text holds one.
            sheet.write_rich_string(row, column, *re.split("(?<=_)(?=x)", text), cell_format)
        else:
            sheet.write_string(row, column, text, cell_format)

    def format(self, style: dict[str, Any]) -> Any:
        key = tuple(style.items())
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format(style)
        return self._formats[key]


def own_cell(column: int) -> str:
    """Address a cell from a formula in the same row."""
    return f"{_letters(column)}{ROW}"


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def _bare(cell: Cell) -> PlainCell | Rounded:
    """A workbook holds a labelled number as a number, and any other labelled value as its text."""
    if isinstance(cell, Labelled):
        return cell.text if isinstance(cell.value, str) else cell.value
    return cell


def _lines(text: str, width: float) -> int:
    """Count the lines that `text` takes when it is wrapped between words."""
    lines = 0
    for paragraph in text.split("\n"):
        lines, used = lines + 1, 0.0
        for size in map(text_width, paragraph.split()):
            if used and used + size > width:
                lines, used = lines + 1, 0
            more = math.ceil(size / width) - 1
            lines, used = lines + more, used + size - more * width + 1
    return lines
