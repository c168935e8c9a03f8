"""Finds the rows whose time is the sum of other rows, whatever they are called."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from core.basics.times import unit_named
from core.formats.reading.cells import vocabulary as words
from core.formats.reading.headers.headings import normalised


class TimedRow(NamedTuple):
    """A row that was taken for a task."""

    row: int
    time: Decimal
    # Its id or its name is not like the others.
    is_odd: bool


class TotalRow(NamedTuple):
    row: int
    # How many rows it adds up.
    parts: int
    is_sure: bool


def find_sums(
    entries: Sequence[TimedRow], is_linked: Callable[[int], bool], has_links: bool, least: int
) -> list[TotalRow]:
    """Small times often add up by chance, so a row like the others needs `least` parts."""
    found: dict[int, TotalRow] = {}
    for listed in (entries, entries[::-1]):
        hits = dict(_hits(listed, is_linked))
        rest = [entry for entry in entries if entry not in hits]
        sections = [parts for parts in hits.values() if 1 < parts < len(rest)]
        are_sections = len(sections) > 1 and sum(sections) >= len(rest)
        longest = max((entry.time for entry in rest), default=0)
        is_varied = len({entry.time for entry in rest}) > 1
        for entry, parts in hits.items():
            is_total = parts >= len(rest) > 1
            if entry.is_odd:
                is_suspect = parts > 1 or bool(sections)
                is_sure = parts > 2 or len(hits) > 1
            else:
                is_long = entry.time > longest and parts >= least - 2 * has_links and is_varied
                is_suspect = is_long or (are_sections and len(entries) > least + 1)
                is_sure = has_links and (are_sections or (is_total and parts >= least))
            if is_suspect and not (entry.row in found and found[entry.row].is_sure):
                found[entry.row] = TotalRow(entry.row, parts, is_sure)
    rest = [entry for entry in entries if entry.row not in found]
    if len(rest) > 4 and all(suspect.parts < len(rest) for suspect in found.values()):
        top = max(rest, key=lambda entry: entry.time)
        if _is_like_a_total(top, rest, is_linked(top.row), least):
            found[top.row] = TotalRow(top.row, len(rest) - 1, False)
    return sorted(found.values())


def _is_like_a_total(top: TimedRow, entries: list[TimedRow], is_linked: bool, least: int) -> bool:
    """Whether the longest row may be a total that is out of date, or a figure such as a target."""
    others = [entry.time for entry in entries if entry is not top]
    total = sum(others)
    if is_linked:
        return top.time == total and len(set(others)) > 4
    if top.is_odd:
        return top.time * 4 > total * 3
    is_far = top.time > 10 * total and top in (entries[0], entries[-1])
    is_near = abs(top.time - total) * 100 < top.time
    return len(others) >= least and len(set(others)) > 2 and (is_near or is_far)


def _hits(
    entries: Sequence[TimedRow], is_linked: Callable[[int], bool]
) -> Iterator[tuple[TimedRow, int]]:
    """Each row without links that adds up those before it, and how many they are."""
    # The sum and the count of rows: all, those that are not odd, and since a sum or a break.
    runs = dict.fromkeys(("all", "plain", "sum", "break"), (Decimal(0), 0))
    above = None
    for entry in entries:
        if above and (abs(entry.row - above.row) > 1 or above.is_odd):
            runs["break"] = (Decimal(0), 0)
        parts = 0 if is_linked(entry.row) else _parts(entry, runs.values())
        is_hit = parts > (not entry.is_odd)
        if is_hit:
            yield entry, parts
        for name, (time, count) in runs.items():
            if not (entry.is_odd if name == "plain" else is_hit):
                runs[name] = (time + entry.time, count + 1)
            elif name in ("sum", "break"):
                runs[name] = (Decimal(0), 0)
        above = entry


def _parts(entry: TimedRow, runs: Iterable[tuple[Decimal, int]]) -> int:
    """The most rows in a run whose sum is this row's time, which is shown rounded."""
    digit = Decimal(1).scaleb(min(0, int(entry.time.normalize().as_tuple().exponent)))
    slack = max(entry.time / 200 * entry.is_odd, min(digit / 2, entry.time / 500))
    return max((count for time, count in runs if abs(time - entry.time) < slack), default=0)


def is_total(label: str, is_likely: bool) -> bool:
    """Whether the label is "Total time" or the like; if that is likely, also "Total for frame"."""
    text = normalised(label)
    if not (words.TOTAL.found_in(text) or re.search("[Σ∑]", label)):
        return False
    return is_likely or not without_time_words(words.TOTAL.removed_from(text.replace("σ", "")))


def without_time_words(text: str) -> str:
    """`text` without the words that any total may have."""
    for known in (words.TIME, words.TASK, words.STANDARD, words.FILLER):
        text = known.removed_from(text)
    usual = ("all", "content", "line", "number", "genel", "general", "geral")
    return " ".join(word for word in text.split() if word not in usual and not unit_named(word))
