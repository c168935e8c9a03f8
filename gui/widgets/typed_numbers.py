"""Converts between the user's decimal mark and the point that the number parser expects."""

from core.basics.numbers import refuse_ambiguous, swap_marks, with_decimal_point
from gui.widgets.theme import decimal_mark


def from_field(text: str) -> str:
    """Prepare a field's text for parsing. Raises ValueError if a mark may stand for thousands."""
    refuse_ambiguous(text, decimal_mark())
    return with_decimal_point(text, decimal_mark())


def exchange_marks(cell: str) -> str:
    """Swap point and comma between a typed and a stored number, if the locale has a comma."""
    return swap_marks(cell) if decimal_mark() == "," else cell
