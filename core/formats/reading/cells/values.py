"""Tells what a single cell looks like: a time, a date, a code or a mark."""

import re
import unicodedata
from collections.abc import Container, Iterable, Sequence
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from core.basics.limits import MAX_TIME
from core.basics.lists import is_none
from core.basics.numbers import ambiguous_mark, number_in, with_decimal_point
from core.basics.text import fold, folded_set, text_width
from core.basics.times import convert, split_time
from core.formats.reading.cells.east_asian import in_english
from core.formats.reading.cells.sheet import NoValue, NumberCell

_MONTHS = (
    "jan ene gen oca",
    "feb fev sub",
    "mar mrz",
    "apr abr avr nis",
    "may mai mag",
    "jun juin giu haz",
    "jul juil lug tem",
    "aug ago aou agu",
    "sep set eyl",
    "oct okt out ott eki",
    "nov kas",
    "dec dic dez ara",
)
_MONTH_OF = {name: month for month, names in enumerate(_MONTHS, 1) for name in names.split()}
_ISO_DATE = re.compile(r"([12][0-9]{3})-([0-9]{2})-([0-9]{2})(?:[ T]00:00(?::00)?)?")
_LOCAL_DATE = re.compile(r"([0-9]{1,2})([./-])([0-9]{1,2})\2([12][0-9]{3})")
_NAMED_DATE = re.compile(r"(?:([0-9]{1,2})[-./ ]+)?([a-z]{3,9})\.?(?:[-./ ]+([0-9]{2}))?")
_EAST_ASIAN_DATE = re.compile(r"([0-9]{1,2})[月월] ?([0-9]{1,2})[日일]")
# A code is one or two words with a digit in the last, or a few joined capitals.
_CODE = re.compile(r"(?:\S*+ )?[^\s0-9]*+[0-9]\S*|[A-Z]{1,4}(?:[-_.][A-Z]{1,4})++")
_MARKS = frozenset(
    "1 1.0 1,0 x × * + ✓ ✔ √ ● ○ 〇 ◯ ◎ • o y yes true si sí ja wahr oui vrai sim evet".split()
)
_CIRCLES = frozenset("○〇◯◎oO")
_BLANKS = folded_set("-1 0,0 n false nein falsch non faux não falso hayır")


Amount = tuple[Decimal, str | None] | None


class Date(NamedTuple):
    """Holds a cell's date. A text file may have swapped day and month, and lost the year."""

    day: int
    month: int
    # Only the year's last two digits are kept.
    year: int | None


def plain(text: str) -> str:
    """Put `text` in lower case, drop its accents, and translate East Asian words of headers."""
    if text.isascii():
        return text.lower()
    text = in_english(unicodedata.normalize("NFKC", text))
    letters = unicodedata.normalize("NFKD", fold(text).replace("œ", "oe"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@lru_cache(maxsize=1 << 15)
def amount_in(text: str) -> Decimal | None:
    """Return the size of a time, even a negative one, in seconds if it states a unit."""
    if not text or len(text) > 40 or text[0].isalpha():
        return None
    try:
        time, unit = split_time(text.lstrip("-−"))
    except ValueError:
        return None
    return convert(time, unit or "s", "s")


def is_time(text: str) -> bool:
    return amount_in(text) is not None


def date_in(text: str) -> Date | None:
    """Return the date that a spreadsheet made of something like `2-5`."""
    if not 4 <= len(text) <= 19:
        return None
    if match := _ISO_DATE.fullmatch(text):
        return Date(int(match[3]), int(match[2]), int(match[1]) % 100)
    if match := _EAST_ASIAN_DATE.fullmatch(text):
        return Date(int(match[2]), int(match[1]), None)
    if match := _LOCAL_DATE.fullmatch(text):
        return Date(int(match[1]), int(match[3]), int(match[4]) % 100)
    if (match := _NAMED_DATE.fullmatch(plain(text))) and (match[1] or match[3]):
        month = _MONTH_OF.get(match[2][:4]) or _MONTH_OF.get(match[2][:3])
        if month and len(match[2]) <= 5:
            year = int(match[3]) if match[1] and match[3] else None
            return Date(int(match[1] or match[3]), month, year)
    return None


def whole_numbers(cells: Sequence[str]) -> list[str]:
    """Return the cells as 10 and 20, if a program wrote them all as 10.0 or 2.0E+01."""
    if not all(re.fullmatch(r"[0-9]{1,9}\.0+|[0-9]\.[0-9]+[eE]\+0?[0-9]|", cell) for cell in cells):
        return list(cells)
    return [cell and f"{Decimal(cell).normalize():f}" for cell in cells]


def filled_down(cells: Sequence[str], gaps: Container[str] = ("",)) -> list[str]:
    """Return the cells, with the one above in place of each gap."""
    filled = list(cells)
    for row in range(1, len(filled)):
        if filled[row] in gaps and filled[row - 1]:
            filled[row] = filled[row - 1]
    return filled


def shape(text: str) -> str:
    """Return a key that is equal for ids of one form: `7` and `12`, or `Op 10` and `OP20`."""
    if text.isascii() and text.isdigit():
        return "9"
    text = re.sub(r"[^\W\d]+", lambda word: "a" if text_width(word[0]) <= 2 else "w", text[:60])
    return re.sub(r"[0-9][0-9.]*", "9", text).replace(" ", "")


def are_wordy(cells: Sequence[str]) -> bool:
    """Tell whether the cells read like names, and not like codes."""
    filled = [cell for cell in cells if cell]
    wordy = sum(text_width(cell[:4]) > 3 and not _CODE.fullmatch(cell) for cell in filled)
    return wordy * 2 > len(filled)


def are_times(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell not in "-–—"]
    return sum(is_time(cell) or bool(date_in(cell)) for cell in filled) * 2 > len(filled)


def are_marks(cells: Iterable[str]) -> bool:
    """Tell whether the cells could be those of a precedence matrix."""
    return all(mark_in(cell) is not None for cell in set(cells))


def marks_in(cells: Sequence[str]) -> list[bool | None]:
    """Apply `mark_in` to each cell. Beside circles a cross means "no", as in Japan and Korea."""
    crosses = () if _CIRCLES.isdisjoint(cells) else ("×", "x", "X")
    return [False if cell in crosses else mark_in(cell) for cell in cells]


def mark_in(cell: str) -> bool | None:
    """Tell whether a cell of a matrix marks a link. Return None if it is no mark and not blank."""
    text = fold(cell)
    return True if text in _MARKS else False if text in _BLANKS or is_none(text) else None


def in_draft_notation(cell: str, decimal_mark: str | None) -> str:
    """Rewrite a number such as 1,200 as a draft holds it, given the table's decimal mark."""
    if isinstance(cell, NumberCell) or not (mark := ambiguous_mark(cell)):
        return cell
    return with_decimal_point(cell, decimal_mark or mark)


def with_percent_signs(cells: Sequence[str]) -> list[str]:
    """Write 30 as 30%, unless the numbers are shares such as 0.3."""
    numbers = [number_in(cell) or 0 for cell in cells]
    are_whole = max(numbers, default=0) >= 2 and not any(0 < number < 1 for number in numbers)
    return [f"{c}%" if n and are_whole else str(c) for c, n in zip(cells, numbers, strict=True)]


def time_and_unit(cell: str) -> Amount:
    try:
        amount = split_time(cell)
    except ValueError:
        return None
    return amount if amount[0] <= MAX_TIME else None


def is_void(cell: str) -> bool:
    """Tell whether the cell is empty, or shows what a formula gives in an unused row."""
    return isinstance(cell, NoValue) or not cell.strip("0.,:-–% ") or cell in ("#DIV/0!", "#N/A")
