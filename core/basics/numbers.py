"""Reads the numbers in every cell, flag and field.

A point or a comma may be the decimal mark, and thousands may be grouped. That leaves one form in
doubt: a lone mark before three digits, as in 1,200. Drafts, flags and programs write decimals with
a point, so there 1.200 is 1.2 and 1,200 is refused. A file or a window with a decimal comma
translates its numbers first, with `with_decimal_point` or `swap_marks`.
"""

import re
from collections.abc import Iterable
from decimal import Decimal

from core.basics.message import AmbiguousError, Message
from core.basics.text import narrow

# No number is longer, and the patterns would be slow on a text that is.
LONGEST = 100

_PLAIN = re.compile(r"([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]{1,2})?")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,' ’])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]+)?")
# This matches 1,200, also before a unit, but not inside a longer number or a clock time.
_AMBIGUOUS = re.compile(
    r"(?<![0-9.,:])(?<![0-9]['’′\s])([1-9][0-9]{0,2})([.,])([0-9]{3})(?![0-9.,]|[eE][-+0-9])"
)
_LAST_MARK = re.compile(r"[0-9.,' ]*([.,])[0-9]+\s?(?:[^\W\d]+|%)?")


def number_in(text: str) -> Decimal | None:
    """Return the unsigned number in `text`, or None. A lone point or comma is a decimal mark."""
    if len(text) > LONGEST:
        return None
    if not _PLAIN.fullmatch(text):
        text = " ".join(narrow(text).split()).removeprefix("+")
        if not _PLAIN.fullmatch(text):
            if not (grouped := _GROUPED.fullmatch(text)):
                return None
            text = text.replace(grouped[1], "")
    return Decimal(text.replace(",", "."))


def parse_number(text: str) -> Decimal | None:
    """Return `number_in(text)`, but raise AmbiguousError for a number such as 1,200."""
    if (number := number_in(text)) is not None:
        refuse_ambiguous(text)
    return number


def parse_whole(text: str, least: int, most: int) -> int | None:
    """Return the whole number in `text` if it is in range. Raise AmbiguousError if two fit."""
    texts = readings(text) if ambiguous_mark(text) == "," else (text,)
    # An exponent is more likely part of a name, such as 2E1.
    numbers = (number_in(each) for each in texts if "e" not in each.lower())
    fitting = [int(n) for n in numbers if n is not None and least <= n <= most and n == int(n)]
    if len(fitting) > 1:
        refuse_ambiguous(text)
    return next(iter(fitting), None)


def refuse_ambiguous(text: str, decimal_mark: str = ".") -> None:
    """Raise AmbiguousError for a number such as 1,200, unless its mark is `decimal_mark`."""
    if ambiguous_mark(text) not in (None, decimal_mark):
        match = _AMBIGUOUS.search(narrow(text))
        assert match
        cause = Message(
            "{text} may be {large} or {small}; write the one that is meant",
            text=match[0],
            large=int(match[1] + match[3]),
            small=Decimal(f"{match[1]}.{match[3]}"),
        )
        raise AmbiguousError(cause, readings(text))


def ambiguous_mark(text: str) -> str | None:
    """Return the mark of the first number in `text` that is like 1,200 or 1.200."""
    match = _AMBIGUOUS.search(narrow(text)) if len(text) <= LONGEST else None
    return match[2] if match else None


def readings(text: str) -> tuple[str, str]:
    """Rewrite `text` unambiguously twice: with 1,200 as thousands, and with it as decimals."""
    text = narrow(text)
    return (
        _AMBIGUOUS.sub(r"\1\3", text),
        _AMBIGUOUS.sub(lambda m: _shortest(m) if m[3][-1] == "0" else f"{m[1]}.{m[3]}0", text),
    )


def with_decimal_point(text: str, decimal_mark: str) -> str:
    """Rewrite `text`, which is known to have this decimal mark, as a draft holds it."""
    if ambiguous_mark(text) is None:
        return text
    return _AMBIGUOUS.sub(
        lambda m: _shortest(m) if m[2] == decimal_mark else m[1] + m[3], narrow(text)
    )


def swap_marks(text: str) -> str:
    """Turn 1,200 into 1.200 and back, between a draft and a place with a decimal comma."""
    if ambiguous_mark(text) is None:
        return text
    return _AMBIGUOUS.sub(lambda m: m[1] + ("," if m[2] == "." else ".") + m[3], narrow(text))


def decimal_marks_shown(texts: Iterable[str]) -> set[str]:
    """Return the marks that some of these numbers can only have as a decimal mark, as 0,5 does."""
    matches = (_LAST_MARK.fullmatch(text[: LONGEST + 1]) for text in set(texts))
    return {m[1] for m in matches if m and m[0].count(m[1]) == 1 and not ambiguous_mark(m[0])}


def _shortest(match: re.Match[str]) -> str:
    return f"{match[1]}.{match[3]}".rstrip("0").rstrip(".")
