"""Finds the rows whose time is the sum of other rows, whatever they are called."""

from collections import Counter
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import NamedTuple

from core.formats.reading.cells import vocabulary as words
from core.formats.reading.cells.sheet import Cells, cell_at
from core.formats.reading.cells.values import shape
from core.formats.reading.headers.body import SheetRow
from core.formats.reading.headers.headings import is_total
from core.formats.reading.interface import Role
from core.formats.reading.rows.classifier import RowClassifier

_NO_RUN = (Decimal(0), 0)


class TimedRow(NamedTuple):
    """Describes a row that looks like a task."""

    row: int
    time: Decimal
    is_linked: bool
    # Its id or its name is not like the others.
    is_odd: bool
    # It has a word such as Total, or no label at all.
    is_labelled: bool
    # So many skipped rows with a time stand above it. Each of them ends a section.
    section: int


class TotalRow(NamedTuple):
    row: int
    # It adds up so many rows.
    parts: int
    is_sure: bool
    # It was known by its label as well as by its sum.
    is_labelled: bool = False


def find_totals(classifier: RowClassifier, tasks: list[SheetRow]) -> list[TotalRow]:
    """Return those of `tasks` that are totals, or may be."""
    rows, is_export = dict(tasks), classifier.body.is_export
    sure = {} if is_export else {t.row: t for t in _group_totals(classifier, rows)}
    timed = _timed_rows(classifier, {i: row for i, row in tasks if i not in sure})
    # A label and a sum together leave no doubt. The other rows are judged without these.
    if any(each.is_labelled for each in timed):
        sure |= {t.row: TotalRow(t.row, n, True, True) for t, n in _running_sums(timed, True)}
    timed = [each for each in timed if each.row not in sure]
    first = [row for index, row in tasks if index not in sure][:20]
    has_links = sum(map(classifier.is_linked, first)) * 2 > len(first)
    has_names = classifier.name is not None or not classifier.has_codes
    totals = _sums_among(timed, has_links, 4 if has_names else 5)
    if not totals and classifier.layout.all(Role.MODEL) and len(timed) > 3:
        # Demands, under whatever word, stand first and are far above the times.
        top, longest = timed[0], max(each.time for each in timed[1:])
        if top.time > 3 * longest and not top.is_linked:
            totals = [TotalRow(top.row, 0, False)]
    if is_export:
        # Any line must come back from its export, so there a total has to look like one.
        odd = {each.row for each in timed if each.is_odd}
        totals = [
            total
            for total in totals
            if total.is_sure and total.row in odd
            if total.parts == len(timed) - 1 or not cell_at(rows[total.row], classifier.id)
        ]
    return [*sure.values(), *totals]


def _group_totals(classifier: RowClassifier, rows: dict[int, Cells]) -> Iterator[TotalRow]:
    """Yield each row such as 2 that adds up 2.1 and 2.2."""
    is_nested = any("." in cell_at(row, classifier.id) for _, row in classifier.body.rows)
    for place in classifier.timed if is_nested else ():
        (index, row), time = classifier.body.rows[place], classifier.times[place] or Decimal(0)
        if index in rows and len(parts := classifier.group_parts(place)) > 1:
            total = sum((classifier.layout.work_in(part) or 0 for part in parts), Decimal(0))
            if abs(time - total) * 200 <= time and not classifier.is_linked(row):
                yield TotalRow(index, 0, True, True)


def _timed_rows(classifier: RowClassifier, rows: dict[int, Cells]) -> list[TimedRow]:
    traits = {index: _traits(classifier, row) for index, row in rows.items()}
    usual = [Counter(values).most_common(1)[0][0] for values in zip(*traits.values(), strict=True)]
    timed, section = [], 0
    for (index, row), time in zip(classifier.body.rows, classifier.times, strict=True):
        if time and index in rows:
            is_odd = any(t not in (None, u) for u, t in zip(usual, traits[index], strict=True))
            is_linked = classifier.is_linked(row)
            # A row with links is no total, whatever its label.
            is_labelled = not is_linked and _is_labelled(classifier, row)
            timed.append(TimedRow(index, time, is_linked, is_odd, is_labelled, section))
        elif time:
            section += 1
    return timed


def _traits(classifier: RowClassifier, row: Cells) -> tuple[object, ...]:
    """Return the traits in which a total may differ from the tasks. None is never odd."""
    task_id, name = cell_at(row, classifier.id), cell_at(row, classifier.name)
    label = name if classifier.has_codes else name or task_id
    return (
        shape(task_id) if classifier.has_codes else bool(task_id),
        bool(name) and None,
        label.isupper() or None,
        words.TOTAL.found_in(label[:120].lower()) or None,
    )


def _is_labelled(classifier: RowClassifier, row: Cells) -> bool:
    task_id, name = cell_at(row, classifier.id), cell_at(row, classifier.name)
    if not task_id and not name:
        return bool(classifier.layout.all(Role.ID, Role.NAME))
    if classifier.body.is_export:
        return not name and is_total(task_id, False)
    if classifier.is_code(task_id):
        return bool(name) and is_total(name, False)
    return is_total(f"{task_id} {name}", True)


def _sums_among(timed: list[TimedRow], has_links: bool, least: int) -> list[TotalRow]:
    """Find the sums. A row that looks like a task needs `least` parts, to rule out chance."""
    found: dict[int, TotalRow] = {}
    for ordered in (timed, timed[::-1]):
        sums = dict(_running_sums(ordered, False))
        if not sums:
            continue
        rest = [each for each in timed if each not in sums]
        sections = [parts for parts in sums.values() if 1 < parts < len(rest)]
        are_sections = len(sections) > 1 and sum(sections) >= len(rest)
        longest = max((each.time for each in rest), default=0)
        is_varied = len({each.time for each in rest}) > 1
        for each, parts in sums.items():
            if each.is_odd:
                is_possible = parts > 1 or bool(sections)
                is_sure = parts > 2 or len(sums) > 1
            else:
                is_long = each.time > longest and parts >= least - 2 * has_links and is_varied
                is_possible = is_long or (are_sections and len(timed) > least + 1)
                is_sure = has_links and (
                    are_sections or (parts >= max(len(rest), least) and len(rest) > 1)
                )
            if is_possible and not (each.row in found and found[each.row].is_sure):
                found[each.row] = TotalRow(each.row, parts, is_sure)
    rest = [each for each in timed if each.row not in found]
    if len(rest) > 4 and all(total.parts < len(rest) for total in found.values()):
        top = max(rest, key=lambda each: each.time)
        if _is_like_a_total(top, rest, least):
            found[top.row] = TotalRow(top.row, len(rest) - 1, False)
    return list(found.values())


def _is_like_a_total(top: TimedRow, timed: list[TimedRow], least: int) -> bool:
    """Tell whether the longest row may be a total that is out of date, or a target."""
    others = [each.time for each in timed if each is not top]
    total = sum(others)
    if top.is_linked:
        return top.time == total and len(set(others)) > 4
    if top.is_odd:
        return top.time * 4 > total * 3
    is_far = top.time > 10 * total and top in (timed[0], timed[-1])
    is_near = abs(top.time - total) * 100 < top.time
    return len(others) >= least and len(set(others)) > 2 and (is_near or is_far)


def _running_sums(timed: list[TimedRow], by_label: bool) -> Iterator[tuple[TimedRow, int]]:
    """Yield each row without links that adds up those before it, and how many they are.

    With `by_label`, try only the labelled rows, and only against the whole line or their section.
    """
    # Keep a sum and a count for all rows, the section, the usual rows, and those since a gap.
    runs = dict.fromkeys(("all", "section", "plain", "gap"), _NO_RUN)
    for before, each in zip(timed[:1] + timed, timed, strict=False):
        if abs(each.row - before.row) > 1 or before.is_odd:
            runs["gap"] = _NO_RUN
        if each.section != before.section:
            runs["section"] = _NO_RUN
        may_be_sum = each.is_labelled and runs["all"][1] > 1 if by_label else not each.is_linked
        parts = _parts(each, list(runs.values())[: 2 if by_label else 4]) if may_be_sum else 0
        if is_sum := parts > (not (each.is_odd or by_label)):
            yield each, parts
        for name, (time, count) in runs.items():
            if not (each.is_odd if name == "plain" else is_sum):
                runs[name] = (time + each.time, count + 1)
            elif name in ("section", "gap"):
                runs[name] = _NO_RUN


def _parts(total: TimedRow, runs: Iterable[tuple[Decimal, int]]) -> int:
    """Return the most rows in a run whose sum is this row's time, which is shown rounded."""
    digit = Decimal(1).scaleb(min(0, int(total.time.normalize().as_tuple().exponent)))
    slack = max(
        total.time / 200 * (total.is_odd or total.is_labelled), min(digit / 2, total.time / 500)
    )
    gaps = ((abs(time - total.time), count) for time, count in runs)
    return max(
        (n for gap, n in gaps if gap < slack or (gap == slack and total.is_labelled)), default=0
    )
