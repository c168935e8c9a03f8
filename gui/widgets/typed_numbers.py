"""Between the user's decimal mark and the point that the reader of numbers expects."""

from core.basics.numbers import refuse_ambiguous, swap_marks, with_decimal_point
from gui.widgets.theme import decimal_mark


def from_field(text: str) -> str:
    """A field's text, ready to be parsed. Raises ValueError if it may hold thousands."""
    refuse_ambiguous(text, decimal_mark())
    return with_decimal_point(text, decimal_mark())


def exchange_marks(cell: str) -> str:
    """A typed number as a draft holds it, or the reverse. One with two readings keeps both."""
    return swap_marks(cell) if decimal_mark() == "," else cell
