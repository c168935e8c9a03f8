"""Numbers as the user's locale writes them."""

from decimal import Decimal

from PySide6.QtCore import QLocale

from core.basics.rounding import Number, half_up, percent, significant


def fixed_text(number: Decimal) -> str:
    """A number that is already rounded, with all its decimals."""
    return f"{number:f}".replace(".", QLocale().decimalPoint())


def number_text(value: Number, digits: int = 1) -> str:
    return fixed_text(half_up(value, digits))


def percent_text(share: Number) -> str:
    return "100 %" if share == 1 else f"{fixed_text(percent(share))} %"


def rate_text(rate: float | None) -> str:
    return "–" if rate is None else fixed_text(significant(rate))


def signed(change: Number, size: str) -> str:
    """`size` is the text of the change without its sign."""
    return ("+" if change > 0 else "−" if change < 0 else "±") + size


def with_unit(title: str, unit: str | None) -> str:
    return f"{title} ({unit})" if unit else title
