"""CSV, TSV and other text tables."""

import csv
import re
from collections.abc import Iterator
from itertools import islice

from core.formats.guard import unguarded
from core.formats.reading.aligned import split_at_blanks
from core.formats.reading.cells import is_time
from core.formats.reading.decoding import split_lines
from core.formats.reading.findings import Findings
from core.formats.reading.headings import kinds_in
from core.formats.reading.model import ReadError
from core.formats.reading.sheet import MAX_CELLS, TOP_ROWS, Cells, Sheet, too_large

_SEPARATORS = "\t;,| "
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*', re.IGNORECASE)
_TEXT_FORMULA = re.compile(r'="([^"]*)"')
_RULE = re.compile(r"[ |+:]*[-=_]{3}[-=_ |+:]*")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060"))
# A task may have 20,000 predecessors, which is past the csv module's default.
_LONGEST_CELL = 2**22


def text_sheet(text: str, findings: Findings) -> Sheet:
    lines = split_lines(text)
    separator = findings.options.separator
    if declared := _DECLARED.fullmatch(lines[0].lstrip()):
        separator, lines[0] = separator or declared[1], ""
    if max(map(text.count, "\t;,|")) > MAX_CELLS:
        raise too_large(f"The file is too large: it has over {MAX_CELLS:,} cells.")
    if max(map(len, lines)) > _LONGEST_CELL:
        raise too_large(f"The file has a row of over {_LONGEST_CELL:,} characters.")
    csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_CELL))
    if separator is None:
        start = [line[:5000] for line in islice(filter(str.strip, lines), TOP_ROWS)]
        separator = max(_SEPARATORS, key=lambda candidate: _fit(start, candidate))
    if len(separator) != 1 or separator in '"\r\n':
        raise ReadError(f'"{separator}" cannot be a separator.')
    return Sheet(
        lambda: _rows(lines, separator),
        separator=separator,
        is_like_export=text.startswith("\ufeff") and text.endswith("\r\n"),
    )


def _fit(lines: list[str], separator: str) -> tuple[bool, float]:
    """How much the lines look like a table of tasks when they are split at `separator`."""
    if not any(separator in line for line in lines):
        return False, 0.0
    rows = [row[:30] for row in _rows(lines, separator) if len(row) > 1]
    timed = sum(any(map(is_time, row)) for row in rows)
    kinds = max(
        (len(kinds_in(row)) for row in rows[:40] if not any(map(is_time, row[:2]))), default=0
    )
    if separator == " ":
        # Blanks split any text into something, so they must do clearly better.
        return False, 0.7 * timed
    return kinds >= 2 and (timed > 0 or len(rows) < 3), timed + kinds


def _rows(lines: list[str], separator: str) -> Iterator[Cells]:
    if separator in " |":
        lines = ["" if _RULE.fullmatch(line) else line for line in lines]
    for record in split_at_blanks(lines) if separator == " " else _records(lines, separator):
        yield [_cell(text) if text else "" for text in record]


def _records(lines: list[str], separator: str) -> Iterator[Cells]:
    """As the csv module reads them, except that a stray quote never swallows later rows."""
    start = 0
    while start < len(lines):
        first = start
        rest = (lines[index] + "\n" for index in range(first, len(lines)))
        reader = csv.reader(rest, delimiter=separator, skipinitialspace=True, strict=True)
        try:
            for record in reader:
                start = first + reader.line_num
                yield record
        except csv.Error:
            line = lines[start]
            if line.count('"') % 2:
                yield line.split(separator)
            else:
                yield next(csv.reader([line], delimiter=separator, skipinitialspace=True))
            start += 1


def _cell(text: str) -> str:
    text = (text if text.isascii() else text.translate(_INVISIBLE)).strip()
    if text.startswith("'"):
        return unguarded(text).strip()
    formula = text.startswith("=") and _TEXT_FORMULA.fullmatch(text)
    return formula[1] if formula else text
