"""Defines the tables and cells that the window, the text, the workbook, CSV and the PDF share."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Generic, TypeVar

from core.basics.message import Message, translate
from core.basics.rounding import Real, half_up, percent, significant_digits
from core.basics.times import amount, format_time, unit_symbol

T = TypeVar("T", contravariant=True)
PlainCell = str | int | Decimal | None


@dataclass(frozen=True)
class Rounded:
    """Holds an exact number and the decimals to show. A share is shown as a percentage."""

    value: Real
    digits: int
    is_share: bool = False


@dataclass(frozen=True)
class Labelled:
    """Holds a value for files and the clipboard, and the text that people see: "9 of 25"."""

    value: PlainCell
    text: str
    # This says whether the value is within its limit. None gives it no special colour.
    is_good: bool | None = None


Cell = PlainCell | Rounded | Labelled


@dataclass(frozen=True)
class TableColumn:
    """Holds a column with its cells. People read the `title`, and a CSV file has the `key`."""

    title: str
    cells: Sequence[Cell]
    key: str = ""

    @property
    def is_numeric(self) -> bool:
        values = (cell.value if isinstance(cell, Labelled) else cell for cell in self.cells)
        filled = [value for value in values if value not in (None, "")]
        return 2 * sum(isinstance(value, str) for value in filled) <= len(filled) > 0


DataTable = list[TableColumn]


@dataclass(frozen=True)
class ResultColumn(Generic[T]):
    """Declares a column that has a row for each station, or for each placement."""

    title: str
    cell: Callable[[T], Cell | Fraction]
    # The key heads the column in a CSV file, and never changes. Without one it is left out.
    key: str = ""
    # The title and the key get the line's unit, and numbers are rounded as the line's times are.
    is_time: bool = False
    # The column comes last, where it may need scrolling.
    is_detail: bool = False
    # The column stands beside the station's name, before its tasks.
    is_label: bool = False
    # A cell may hold this much. A workbook shows bare numbers, so it puts this in the title.
    limit: Decimal | int | None = None


def rows_of(table: DataTable) -> Iterator[tuple[Cell, ...]]:
    return zip(*(column.cells for column in table), strict=True)


def share_cell(share: float) -> Rounded:
    return Rounded(share, 1, is_share=True)


def rate_cell(rate: float | None) -> Rounded | None:
    return None if rate is None else Rounded(rate, significant_digits(rate))


def with_unit(title: str, unit: str | None) -> str:
    return Message("{title} ({unit})", title=title, unit=unit_symbol(unit)) if unit else title


def time_column(title: str, cells: Iterable[Cell], key: str, unit: str | None) -> TableColumn:
    return TableColumn(with_unit(title, unit), list(cells), key and str(with_unit(key, unit)))


def percent_text(share: Real, decimal_mark: str) -> str:
    number = "100" if share == 1 else f"{percent(share):f}".replace(".", decimal_mark)
    return translate(amount(number, "%"))


def cell_text(cell: Cell, decimal_mark: str) -> str:
    """Format the cell for people, in the chosen language."""
    if isinstance(cell, Rounded):
        if cell.is_share:
            return percent_text(cell.value, decimal_mark)
        return f"{half_up(cell.value, cell.digits):f}".replace(".", decimal_mark)
    if isinstance(cell, Labelled):
        return translate(cell.text)
    if isinstance(cell, Decimal):
        return format_time(cell, None, decimal_mark)
    return "–" if cell is None else translate(cell) if isinstance(cell, str) else str(cell)


def cell_value(cell: Cell) -> PlainCell:
    """Convert the cell for CSV or the clipboard. A time keeps four decimals, and a share two."""
    if isinstance(cell, Rounded):
        return percent(cell.value, 2) if cell.is_share else half_up(cell.value, 4)
    value = cell.value if isinstance(cell, Labelled) else cell
    return translate(value) if isinstance(value, str) else value
