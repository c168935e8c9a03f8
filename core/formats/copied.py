"""Restores the values of cells that were copied from a spreadsheet.

The clipboard's text says which cells were copied. A richer form, Excel's "XML Spreadsheet" or
LibreOffice's HTML, gives back what a cell's format hides: rounded digits, or the minutes of a
duration. So 1.10, 007 and 5-Feb stay as they are, while 0 becomes 0.04.
"""

import html
import re
from bisect import bisect_left
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple, TypeVar
from xml.etree import ElementTree

from core.basics.numbers import ambiguous_mark
from core.basics.times import format_time, split_time
from core.formats.guard import unguarded
from core.formats.reading.sources.delimited import split_records

Place = tuple[int, int]
_A = TypeVar("_A")
_B = TypeVar("_B")

_SS = "{urn:schemas-microsoft-com:office:spreadsheet}"
_ATTRIBUTE = re.compile(r' (sdval|rowspan|colspan)="?([-+.0-9Ee]{1,40})')
_FORMAT_ATTRIBUTE = re.compile(r' sdnum="[0-9]*;[0-9]*;([^"]{1,200})"')
# This matches a number format's literal texts, colours and locales.
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^]]*\]|AM/PM', re.IGNORECASE)
_DURATION_FORMAT = re.compile(r"(?=.*(?:[hs]|\[m))[hms0\W]+", re.IGNORECASE)
_MARKUP = re.compile(r"<comment>[^<]*(?:<br>[^<]*)*</comment>|<[^<>]*>")
_NUMBER = re.compile(
    r"(\D*?)([.,]?[0-9](?:[0-9.,'’\s]*[0-9])?(?:E[-+][0-9]{1,2})?)(\D*)", re.DOTALL
)
_DIGITS = re.compile(r" ?[0-9.,]{1,40} ?")
_CLOCK = re.compile(r"[0-9]+(?::[0-9]{2}){1,2}(?:[.,][0-9]+)?(?:\s?[AP]M)?")
_DAY = 86_400
# In a cell that shows a clock, more days than this are a date and no duration.
_MOST_DAYS = 59


class HeldCell(NamedTuple):
    """Describes a filled cell in Excel's XML or LibreOffice's HTML. Excel gives numbers no text."""

    text: str | None
    # A date or a clock time counts in days.
    value: Decimal | None = None
    # A merged cell covers so many further rows and columns.
    down: int = 0
    across: int = 0
    # The cell's type or its format says that the value is a duration.
    is_duration: bool = False
    # Only Excel gives the row and column in the sheet. Hidden ones are counted.
    position: Place | None = None


@dataclass
class CopiedCells:
    shown: list[list[str]]
    # These are texts for the cells that hold more than they show.
    exact: dict[Place, str] = field(default_factory=dict)
    # These are the first and the last cell of each merged block.
    merged: list[tuple[Place, Place]] = field(default_factory=list)
    # True means that the XML or HTML lacks some numbers, such as those that the sheet hides.
    is_unsure: bool = False
    # These are the seconds of each duration that shows another: 72 s shows 12.0 in ss.0.
    disagreeing: dict[Place, Decimal] = field(default_factory=dict)

    @classmethod
    def of(
        cls, shown: list[list[str]], held: list[list[HeldCell]], decimal_mark: str
    ) -> "CopiedCells":
        """Match shown with held cells. Write `decimal_mark`, unless the numbers show another."""
        copied = cls(shown)
        filled = [
            [(r, c) for c, text in enumerate(row) if text.strip()] for r, row in enumerate(shown)
        ]
        rows, held = list(filter(None, filled)), list(filter(None, held))

        def fits(place: Place, cell: HeldCell) -> bool:
            return _may_show(cell, shown[place[0]][place[1]])

        pairs = _paired(rows, held, lambda a, b: bool(_in_order(a, b, fits)))
        matched = dict(pair for places, cells in pairs for pair in _paired(places, cells, fits))
        values = {place: cell.value for place, cell in matched.items() if cell.value is not None}
        durations = {place for place in values if matched[place].is_duration}
        copied._restore_numbers(
            {p: v for p, v in values.items() if p not in durations}, decimal_mark
        )
        copied._restore_durations(values, durations, decimal_mark)
        copied._find_merged(matched)
        numbers = (p for row in rows for p in row if _DIGITS.fullmatch(shown[p[0]][p[1]]))
        copied.is_unsure = bool(held) and not all(place in matched for place in numbers)
        return copied

    def cells(self, labels: Container[int] = (), spread: Container[int] = ()) -> list[list[str]]:
        """Return the cells to paste.

        Columns in `labels` stay as shown. In those of `spread`, a merged cell counts for each row.
        """
        rows = [row.copy() for row in self.shown]
        for (row, column), text in self.exact.items():
            if column not in labels:
                rows[row][column] = text
        for (top, left), (bottom, _) in self.merged:
            for cells in rows[top + 1 : bottom + 1] if left in spread else ():
                cells += [""] * (left + 1 - len(cells))
                cells[left] = cells[left] or rows[top][left]
        return rows

    def keep_shown_durations(self) -> None:
        """Paste the disagreeing cells as they show."""
        for place in self.disagreeing:
            del self.exact[place]

    def _find_merged(self, matched: dict[Place, HeldCell]) -> None:
        """Find the merged blocks. Their sizes count hidden rows, which the text may lack."""
        known = [(place, cell.position) for place, cell in matched.items() if cell.position]
        rows, columns = (sorted({(p[axis], q[axis]) for p, q in known}) for axis in (0, 1))
        for (top, left), cell in matched.items():
            if cell.down or cell.across:
                bottom = _last_covered(top, cell.down, rows)
                right = _last_covered(left, cell.across, columns)
                # A merged block ends above the next filled cell.
                below = range(top + 1, min(bottom + 1, len(self.shown)))
                filled = (row for row in below if "".join(self.shown[row][left : left + 1]).strip())
                self.merged.append(((top, left), (next(filled, bottom + 1) - 1, right)))

    def _restore_numbers(self, values: dict[Place, Decimal], mark: str) -> None:
        rounded = []
        for (row, column), value in values.items():
            if parts := _number_in(self.shown[row][column]):
                before, digits, after = parts
                value = abs(value) * (100 if "%" in before + after else 1)
                if marks := _marks_that_fit(digits, value):
                    mark = marks[0] if len(marks) == 1 and marks[0] in digits else mark
                    # Grouping marks are removed too, since 1,235 alone would have two readings.
                    if _read(digits.replace(marks[0], ".")) != value:
                        rounded.append(((row, column), before, value, after))
        for place, before, value, after in rounded:
            self.exact[place] = f"{before}{format_time(value, decimal_mark=mark)}{after}".strip()

    def _restore_durations(
        self, values: dict[Place, Decimal], durations: set[Place], mark: str
    ) -> None:
        """Write out the durations that hold more than they show.

        A 1:30 that holds just that stays, since it was typed so. If one clock of a column hides
        something, all are written in full. A duration that shows no clock is written in seconds.
        """
        clocks, rounded = {}, set()
        for place, days in values.items():
            text, seconds = self.shown[place[0]][place[1]].strip(), round(days * _DAY, 3)
            if len(text) < 30 and _CLOCK.fullmatch(text):
                if not 0 <= days <= _MOST_DAYS:
                    continue
                clocks[place] = seconds
                with suppress(ValueError):
                    if (stated := split_time(text)[0]) == seconds or stated * 60 == seconds:
                        continue
                rounded.add(place[1])
            elif place in durations:
                # A fourth decimal keeps 1.234 from being taken for thousands.
                number = format_time(seconds, decimal_mark=mark)
                self.exact[place] = f"{number}{'0' * bool(ambiguous_mark(number))} s"
            else:
                continue
            if not _may_show_duration(text, seconds):
                self.disagreeing[place] = seconds
        for place, seconds in clocks.items():
            if place[1] in rounded:
                minutes, rest = divmod(seconds, 60)
                last = f"{rest:06.3f}".rstrip("0").rstrip(".")
                self.exact[place] = f"{minutes // 60}:{minutes % 60:02}:{last}"


def table_in(text: str) -> list[list[str]]:
    """Split copied text at tabs. A cell with line breaks stands in quotes."""
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\0", "")
    rows = split_records(text, "\t") if text else []
    return [[unguarded(cell) for cell in row] or [""] for row in rows]


def held_in_xml(data: bytes) -> list[list[HeldCell]]:
    """Return the rows of Excel's "XML Spreadsheet", or none if it is damaged."""
    try:
        book = ElementTree.fromstring(data)
        durations = {
            style.get(f"{_SS}ID")
            for style in book.iter(f"{_SS}Style")
            for form in style.iter(f"{_SS}NumberFormat")
            if _is_duration_format(form.get(f"{_SS}Format", ""))
        }
        rows = _numbered(book.iter(f"{_SS}Row"), "Span")
        return [list(_xml_cells(row, number, durations)) for number, row in rows]
    except (ElementTree.ParseError, ValueError, LookupError):
        return []


def held_in_html(text: str) -> list[list[HeldCell]]:
    """Return the rows of LibreOffice's HTML, or none for any other HTML."""
    try:
        rows = text.split("<tr")[1:] if " sdval=" in text or "LibreOffice" in text[:1000] else []
        return [list(_html_cells(row)) for row in rows]
    except ValueError:
        return []


def _numbered(
    elements: Iterable[ElementTree.Element], span: str
) -> Iterator[tuple[int, ElementTree.Element]]:
    """Yield each row or cell with its number in the sheet. `span` names the count of repeats."""
    number = 0
    for element in elements:
        number = int(element.get(f"{_SS}Index", number + 1))
        yield number, element
        number += int(element.get(f"{_SS}{span}", 0))


def _xml_cells(
    row: ElementTree.Element, number: int, duration_styles: Container[str | None]
) -> Iterator[HeldCell]:
    for column, cell in _numbered(row, "MergeAcross"):
        data = cell.find(f"{_SS}Data")
        if data is not None and (text := "".join(data.itertext())).strip():
            down, across = (int(cell.get(f"{_SS}Merge{way}", 0)) for way in ("Down", "Across"))
            kind, value = data.get(f"{_SS}Type"), None
            is_duration = cell.get(f"{_SS}StyleID") in duration_styles
            if kind == "DateTime":
                days = (datetime.fromisoformat(text[:23]) - datetime(1899, 12, 31)) / timedelta(1)
                value, is_duration = _value(repr(days)), is_duration or days < 1
            elif kind == "Number":
                value = _value(text)
            shown = text if kind == "String" else None
            yield HeldCell(shown, value, down, across, is_duration, (number, column))


def _html_cells(row: str) -> Iterator[HeldCell]:
    for cell in row.split("<td")[1:]:
        tag, _, body = cell.partition("</td>")[0].partition(">")
        if (text := html.unescape(_MARKUP.sub("", body))).strip():
            found = dict(_ATTRIBUTE.findall(tag))
            value = _value(found["sdval"]) if "sdval" in found else None
            down, across = (int(found.get(way, 1)) - 1 for way in ("rowspan", "colspan"))
            forms = map(html.unescape, _FORMAT_ATTRIBUTE.findall(tag))
            yield HeldCell(text, value, down, across, any(map(_is_duration_format, forms)))


def _is_duration_format(code: str) -> bool:
    """Tell whether a number format is like ss.0, mm"."ss or [ss]."""
    return _DURATION_FORMAT.fullmatch(_LITERALS.sub("", code[:200]).split(";")[0]) is not None


def _may_show_duration(text: str, seconds: Decimal) -> bool:
    """Tell whether `text`, which ends in seconds or minutes, is this duration when rounded."""
    parts = re.findall("[0-9]+", re.sub(r"^12(?=:.*AM)", "0", text[:40]))
    for decimals in ("", *parts[1:][-1:]):
        stated = Decimal(0)
        for part in parts[: len(parts) - bool(decimals)]:
            stated = stated * 60 + int(part)
        step = Decimal(1).scaleb(-len(decimals))
        stated += int(decimals or 0) * step
        if any(abs(seconds - stated * scale) < step * scale for scale in (1, 60)):
            return True
    return False


def _last_covered(first: int, count: int, known: list[tuple[int, int]]) -> int:
    """Return the last row of the text under a cell in row `first` that covers `count` more.

    `known` pairs rows of the text with those of the sheet, in rising order. The same for columns.
    """
    if not known:
        return first + count
    start = bisect_left(known, (first, 0))
    last, end = first, known[start][1] + count
    for row, in_sheet in known[start : start + count + 2]:
        if in_sheet > end:
            # The rows between are taken to stand right above this one.
            return min(first + count, max(last, row - (in_sheet - end)))
        last = row
    return min(first + count, last + end - known[-1][1])


def _value(text: str) -> Decimal | None:
    """Read a number to thirteen digits, which drops the noise of binary fractions."""
    number = float(text)
    return Decimal(f"{number:.13g}") if number == 0 or 1e-12 < abs(number) < 1e13 else None


def _number_in(text: str) -> tuple[str, ...] | None:
    """Split a cell into its one number and what stands before and after it."""
    match = _NUMBER.fullmatch(text) if len(text) <= 40 else None
    return match.groups() if match else None


def _read(digits: str) -> Decimal | None:
    try:
        return Decimal(digits)
    except ArithmeticError:
        return None


def _marks_that_fit(digits: str, value: Decimal) -> list[str]:
    """Return the decimal marks with which `digits` are `value`, rounded."""
    marks = []
    for mark in ".,":
        number = _read(re.sub(f"[^-+0-9E{mark}]", "", digits).replace(mark, "."))
        if number is not None:
            step = Decimal(1).scaleb(int(number.as_tuple().exponent))
            marks += [mark] * (2 * abs(number - value) <= step)
    return marks


def _may_show(cell: HeldCell, shown: str) -> bool:
    if cell.text is not None:
        return "".join(cell.text.split()) == "".join(shown.split())
    if cell.value is None or cell.is_duration or not _DIGITS.fullmatch(shown):
        return True
    return bool(_marks_that_fit(shown.strip(), cell.value))


def _paired(
    ones: Sequence[_A], others: Sequence[_B], agree: Callable[[_A, _B], bool]
) -> Iterable[tuple[_A, _B]]:
    """Pair the items that surely belong together. Either form may leave out hidden cells."""
    if len(ones) == len(others):
        return zip(ones, others, strict=True)
    earliest, latest = _in_order(ones, others, agree), _in_order(ones[::-1], others[::-1], agree)
    sure = set(earliest) & {(len(ones) - 1 - i, len(others) - 1 - j) for i, j in latest}
    return [(ones[i], others[j]) for i, j in sorted(sure)]


def _in_order(
    ones: Sequence[_A], others: Sequence[_B], agree: Callable[[_A, _B], bool]
) -> list[tuple[int, int]]:
    """Match all of the shorter list at the earliest places in the longer, or return nothing."""
    pairs: list[tuple[int, int]] = []
    are_fewer, wanted = len(ones) <= len(others), min(len(ones), len(others))
    for place in range(max(len(ones), len(others))):
        i, j = (len(pairs), place) if are_fewer else (place, len(pairs))
        if len(pairs) < wanted and agree(ones[i], others[j]):
            pairs.append((i, j))
    return pairs if len(pairs) == wanted else []
