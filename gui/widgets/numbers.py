"""Formats numbers in the user's locale."""

from core.basics import tables
from core.basics.message import translate
from core.basics.rounding import Real
from core.basics.tables import Cell, Rounded, rate_cell, share_cell
from core.basics.times import unit_symbol
from gui.widgets.theme import decimal_mark, grouped


def cell_text(cell: Cell) -> str:
    text = tables.cell_text(cell, decimal_mark())
    return grouped(text) if isinstance(cell, Rounded) else text


def number_text(value: Real, digits: int = 1) -> str:
    return cell_text(Rounded(value, digits))


def percent_text(share: float) -> str:
    return cell_text(share_cell(share))


def rate_text(rate: float | None) -> str:
    return cell_text(rate_cell(rate))


def signed(change: Real, size: str) -> str:
    """Put the sign of `change` before `size`, which is its text without a sign."""
    return ("+" if change > 0 else "−" if change < 0 else "±") + size


def unit_text(unit: str | None) -> str:
    return translate(unit_symbol(unit)) if unit else ""


def with_unit(title: str, unit: str | None) -> str:
    return translate(tables.with_unit(title, unit))
