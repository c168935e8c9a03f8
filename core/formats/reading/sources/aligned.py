"""Splits tables whose cells are parted by blanks: typed, printed, or copied from a PDF."""

import re
from bisect import bisect_right
from collections.abc import Iterator

from core.basics.times import unit_named
from core.formats.reading.cells.sheet import TOP_ROWS, Cells
from core.formats.reading.cells.values import is_time
from core.formats.reading.headers.headings import Topic, heading, topics_in

_FIELD = re.compile(r"\S+(?: \S+)*")
_WORD = re.compile(r'"([^"]*)"|((?:[^\s,;]*+[,;] ?)++[^\s,;]*+|[^\s,;]++)')
_LONGEST_ALIGNED = 400


def split_at_blanks(lines: list[str]) -> Iterator[Cells]:
    starts = _column_starts(lines[:TOP_ROWS])
    for line in lines:
        yield _by_position(line, starts) if starts else _by_words(line)


def _column_starts(lines: list[str]) -> list[int]:
    """Return where the columns begin, if the rows are padded so that they line up."""
    rows = [line.expandtabs() for line in lines if any(map(is_time, line.split()[:40]))]
    padded = [line for line in rows if "  " in line.strip()]
    if len(padded) <= len(rows) * 0.8 or max(map(len, padded)) > _LONGEST_ALIGNED:
        return []
    headers = [line for line in lines[:20] if len(topics_in(_FIELD.findall(line)[:30])) > 1]
    used = {
        place
        for line in padded + headers[-1:]
        for field in _FIELD.finditer(line[:_LONGEST_ALIGNED])
        for place in range(*field.span())
    }
    starts = sorted(place for place in used if place - 1 not in used)
    for line in padded:
        columns = [bisect_right(starts, field.start()) for field in _FIELD.finditer(line)]
        if len(set(columns)) < len(columns):
            return []
    # "12.6 4" in one field means that single blanks part cells too.
    crowded = any(re.search(r"(?:^|  )\s*[0-9]+\.[0-9]+ [0-9-]", line) for line in padded)
    return [] if crowded else starts


def _by_position(line: str, starts: list[int]) -> Cells:
    cells = [""] * len(starts)
    for field in _FIELD.finditer(line.expandtabs()):
        column = max(0, bisect_right(starts, field.start()) - 1)
        cells[column] = f"{cells[column]} {field[0]}".strip()
    return cells


def _by_words(line: str) -> Cells:
    fields = _FIELD.findall(line)
    words = [quoted or bare.strip() for quoted, bare in _WORD.findall(line)]
    numbers = [index for index, word in enumerate(words) if index and is_time(word)]
    if len(topics_in(words[:30])) > 1 and not numbers:
        return fields if len(topics_in(fields)) == len(topics_in(words)) else _headers(words)
    if not numbers or '"' in line:
        return words
    if len(fields) > 2 and any(map(is_time, fields[1:])):
        return fields
    # A name stands between the id and the time. A number that a word follows is part of it.
    time = numbers[0]
    if time > 1:
        last_word = max((i for i, word in enumerate(words) if _is_word(word)), default=0)
        time = next((i for i in numbers if i >= last_word), time)
    if time + 1 < len(words) and len(words[time + 1]) > 1 and unit_named(words[time + 1]):
        words[time : time + 2] = [" ".join(words[time : time + 2])]
    if time > 2:
        words[1:time] = [" ".join(words[1:time])]
    return words


def _is_word(text: str) -> bool:
    known = text.lower() in ("none", "and") or unit_named(text)
    return len(text) > 2 and text.isalpha() and text.islower() and not known


def _headers(words: Cells) -> Cells:
    """Join words such as `Task Time (s)` into headers."""
    headers: Cells = []
    waiting: Cells = []
    for word in words:
        topic = heading(word).topic
        last = heading(headers[-1]).topic if headers else None
        names_task = last is Topic.TASK and topic is Topic.ID
        if headers and not waiting and (word.startswith(("(", "[")) or names_task or topic is last):
            headers[-1] += f" {word}"
        elif topic is None or (topic is Topic.TASK and headers and last is not Topic.ID):
            waiting.append(word)
        else:
            headers.append(" ".join([*waiting, word]))
            waiting = []
    return headers + waiting
