"""A table of an export, whatever the file format: columns of texts and numbers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from core.basics.message import Message
from core.basics.rounding import Number, half_up, percent
from core.basics.times import unit_symbol


@dataclass(frozen=True)
class Rounded:
    """An exact number that is shown with so many decimals. A share is shown as a percentage."""

    value: Number
    digits: int
    is_share: bool = False

    @property
    def shown(self) -> Decimal:
        return (percent if self.is_share else half_up)(self.value, self.digits)


Cell = str | int | float | Decimal | Rounded | None


@dataclass(frozen=True)
class Field:
    """A column. People read its `title`; a CSV file has its `key`, which never changes."""

    title: str
    cells: Sequence[Cell]
    key: str = ""

    @property
    def is_numeric(self) -> bool:
        filled = [cell for cell in self.cells if cell not in (None, "")]
        return 2 * sum(isinstance(cell, str) for cell in filled) <= len(filled) > 0


Table = list[Field]


def rows_of(table: Table) -> Iterator[tuple[Cell, ...]]:
    return zip(*(field.cells for field in table), strict=True)


def share(value: float) -> Rounded:
    return Rounded(value, 1, is_share=True)


def with_unit(title: str, unit: str | None) -> str:
    return Message("{title} ({unit})", title=title, unit=unit_symbol(unit)) if unit else title


def times_field(title: str, cells: Sequence[Cell], key: str, unit: str | None) -> Field:
    return Field(with_unit(title, unit), cells, str(with_unit(key, unit)))
