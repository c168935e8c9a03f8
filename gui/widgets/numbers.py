"""Numbers as the user's locale writes them."""

from decimal import Decimal

from PySide6.QtCore import QLocale

from core.basics.message import translate
from core.basics.rounding import Number, half_up, percent, significant
from core.basics.times import amount, unit_symbol


def fixed_text(number: Decimal) -> str:
    """A number that is already rounded, with all its decimals."""
    return f"{number:f}".replace(".", QLocale().decimalPoint())


def number_text(value: Number, digits: int = 1) -> str:
    return fixed_text(half_up(value, digits))


def percent_text(share: Number) -> str:
    return translate(amount("100" if share == 1 else fixed_text(percent(share)), "%"))


def rate_text(rate: float | None) -> str:
    return "–" if rate is None else fixed_text(significant(rate))


def signed(change: Number, size: str) -> str:
    """`size` is the text of the change without its sign."""
    return ("+" if change > 0 else "−" if change < 0 else "±") + size


def unit_text(unit: str | None) -> str:
    return translate(unit_symbol(unit)) if unit else ""


def with_unit(title: str, unit: str | None) -> str:
    return f"{title} ({unit_text(unit)})" if unit else title
