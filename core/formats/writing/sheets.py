"""Tables as worksheets: numbers as numbers, and text that stays text."""

from typing import Any

from core.formats.writing.tables import Cell, Table

MOST_CHARACTERS = 32_767
ACCENT = "#1F5C99"


class CellTooLongError(ValueError):
    """A text is longer than a spreadsheet's cell can be."""


class Book:
    """An XlsxWriter workbook, and its cell formats."""

    def __init__(self, workbook: Any) -> None:
        self.workbook = workbook
        self._formats: dict[tuple[tuple[str, Any], ...], Any] = {}

    def add_sheet(self, name: str) -> Any:
        sheet = self.workbook.add_worksheet(name)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        return sheet

    def add_table(self, name: str, table: Table, percent_column: int | None = None) -> Any:
        sheet = self.add_sheet(name)
        for column, cells in enumerate(zip(*table, strict=True)):
            is_text = any(isinstance(cell, str) for cell in cells[1:])
            style: dict[str, Any] = {"align": "left" if is_text else "right", "indent": 1}
            header = {"bold": True, "font_color": "white", "bg_color": ACCENT}
            self.put(sheet, 0, column, cells[0], **style, **header)
            if column == percent_column:
                style["num_format"] = "0.0%"
            for row, cell in enumerate(cells[1:], 1):
                self.put(sheet, row, column, cell, **style)
            longest = max(len(cell) if isinstance(cell, str) else 8 for cell in cells)
            sheet.set_column(column, column, min(longest, 70) + 5)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        return sheet

    def put(self, sheet: Any, row: int, column: int, cell: Cell, **style: Any) -> None:
        if cell is None or cell == "":
            return
        if not isinstance(cell, str):
            sheet.write_number(row, column, float(cell), self._format(style))
            return
        if len(cell) > MOST_CHARACTERS:
            raise CellTooLongError(f"row {row + 1} of the sheet {sheet.name}")
        text = cell.encode("utf-8", "replace").decode()
        # The quote prefix keeps the cell a text even after it is edited.
        cell_format = self._format(style | {"quote_prefix": text[0] in "=+-@"})
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would copy such a text into the file as XML.
            sheet.write_rich_string(row, column, text[0], text[1], text[2:], cell_format)
        else:
            sheet.write_string(row, column, text, cell_format)

    def _format(self, style: dict[str, Any]) -> Any:
        key = tuple(style.items())
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format(style)
        return self._formats[key]
