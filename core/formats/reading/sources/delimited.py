"""Reads CSV, TSV and other text tables."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from core.basics.message import Message, brief
from core.formats.guard import unguarded
from core.formats.reading.cells.sheet import MAX_CELLS, TOP_ROWS, Cells, Sheet, too_large
from core.formats.reading.cells.values import is_time
from core.formats.reading.headers.headings import topics_in
from core.formats.reading.interface import ReadError
from core.formats.reading.log import ReadingLog
from core.formats.reading.sources.aligned import split_at_blanks
from core.formats.reading.sources.decoding import split_lines
from core.formats.reading.sources.wrapped import unwrapped

_SEPARATORS = "\t;,| "
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*', re.IGNORECASE)
_TEXT_FORMULA = re.compile(r'="([^"]*)"')
_RULE = re.compile(r"[ |+:]*[-=_]{3}[-=_ |+:]*")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060"))
# A task may have 20,000 predecessors, which is past the csv module's default.
_LONGEST_CELL = 2**22
_LONG_RUN = 100


def text_sheet(text: str, log: ReadingLog) -> Sheet:
    lines = split_lines(text)
    separator = log.options.separator
    if declared := _DECLARED.fullmatch(lines[0].lstrip()):
        separator, lines[0] = separator or declared[1], ""
    if max(map(text.count, "\t;,|")) > MAX_CELLS:
        raise too_large(
            Message("The file is too large: it has over {count:,} cells.", count=MAX_CELLS)
        )
    if max(map(len, lines)) > _LONGEST_CELL:
        raise too_large(
            Message("The file has a row of over {count:,} characters.", count=_LONGEST_CELL)
        )
    if separator is None:
        start = [line[:5000] for line in islice(filter(str.strip, lines), TOP_ROWS)]
        separator = max(_SEPARATORS, key=lambda candidate: _fit(start, candidate))
    if len(separator) != 1 or separator in '"\r\n':
        raise ReadError(Message('"{text}" cannot be a separator.', text=brief(separator)))
    log.detected["separator"] = separator
    is_like_export = text.startswith("\ufeff") and text.endswith("\r\n")
    return Sheet(
        lambda: unwrapped(_rows(lines, separator, is_like_export), separator),
        separator=separator,
        is_like_export=is_like_export,
    )


def split_records(text: str, separator: str) -> list[Cells]:
    """Return the cells of copied text, as they stand."""
    return list(_records(text.replace("\r\n", "\n").removesuffix("\n").split("\n"), separator))


def _fit(lines: list[str], separator: str) -> tuple[bool, float]:
    """Rate how much the lines look like a table of tasks when split at `separator`."""
    if not any(separator in line for line in lines):
        return False, 0.0
    rows = [row[:30] for row in _rows(lines, separator) if len(row) > 1]
    timed = sum(any(map(is_time, row)) for row in rows)
    topics = max(
        (len(topics_in(row)) for row in rows[:40] if not any(map(is_time, row[:2]))), default=0
    )
    if separator == " ":
        # Blanks split any text into something, so they must do clearly better.
        return False, 0.7 * timed
    return topics >= 2 and (timed > 0 or len(rows) < 3), timed + topics


def _rows(lines: list[str], separator: str, is_quoted: bool = False) -> Iterator[Cells]:
    if separator in " |":
        lines = ["" if _RULE.fullmatch(line) else line for line in lines]
    records = split_at_blanks(lines) if separator == " " else _records(lines, separator, is_quoted)
    for record in records:
        yield [_cell(text) if text else "" for text in record]


def _records(lines: list[str], separator: str, is_quoted: bool = False) -> Iterator[Cells]:
    """Split the lines as the csv module does, but let no stray quote swallow other cells.

    `is_quoted` says that the writer has doubled each quote, which Excel's clipboard does not.
    """
    csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_CELL))
    widths = Counter(
        line.count(separator) + 1 for line in lines[:TOP_ROWS] if line and '"' not in line
    )
    width = max(widths, key=widths.__getitem__, default=0)
    start = 0
    while start < len(lines):
        first = start
        rest = (lines[index] + "\n" for index in range(first, len(lines)))
        reader = csv.reader(rest, delimiter=separator, skipinitialspace=True, strict=True)
        with suppress(csv.Error):
            for record in reader:
                end = first + reader.line_num
                if not is_quoted and _is_swallowed(record, lines[start:end], separator, width):
                    break
                start = end
                yield record
        # Trying a long run again from each of its rows would take for ever.
        end = first + reader.line_num
        end = end if end - start > _LONG_RUN else start + 1
        for line in lines[start:end]:
            cells = line.split(separator)
            if not (line.count('"') % 2 or '"' in cells or len(cells) == width > 1):
                cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
            yield cells
        start = end


def _is_swallowed(record: Cells, lines: list[str], separator: str, width: int) -> bool:
    """Tell whether two marks for "ditto" or for inches were taken for the ends of one cell."""
    if '"' not in lines[0] or (len(lines) == 1 and len(record) >= width):
        return False
    first, last = lines[0].split(separator), lines[-1].split(separator)
    if len(lines) == 1:
        return first.count('"') > 1
    return ('"' in first and '"' in last) or len(first) == len(last) == width > 1


def _cell(text: str) -> str:
    text = (text if text.isascii() else text.translate(_INVISIBLE)).strip()
    if (first := text[:1]) == "'":
        return unguarded(text).strip()
    return formula[1] if first == "=" and (formula := _TEXT_FORMULA.fullmatch(text)) else text
