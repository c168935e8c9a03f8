"""Writes cells of a draft, without Qt."""

import re
from collections import Counter
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from core.basics.lists import IdReader, clean_id, format_ids
from core.basics.task import Column
from core.model.draft import Draft, Row
from core.rules import ID_LIST_COLUMNS

# A field is one of the line's own columns, or the position of an extra one.
Field = Column | int
Cells = Mapping[tuple[int, Field], str]

_NUMBERED = re.compile(r"(.*?)([0-9]{1,9})")


def cell(row: Row, field: Field) -> str:
    if isinstance(field, Column):
        return getattr(row, field)
    return row.extra[field] if field < len(row.extra) else ""


def with_cell(row: Row, field: Field, text: str) -> Row:
    if cell(row, field) == text:
        return row
    if isinstance(field, Column):
        change: dict[str, Any] = {field.value: text}
        return replace(row, **change)
    extra = [*row.extra, *[""] * (field + 1 - len(row.extra))]
    extra[field] = text
    return replace(row, extra=tuple(extra))


def with_rows(draft: Draft, rows: Iterable[Row]) -> Draft:
    """Replace the rows. Drop blank ones at the end, since the table always shows one."""
    kept = list(rows)
    while kept and kept[-1].is_blank:
        kept.pop()
    return replace(draft, rows=tuple(kept))


def write(draft: Draft, cells: Cells) -> Draft:
    return written(draft, cells, {})[0]


def written(
    draft: Draft, cells: Cells, former_ids: Mapping[Row, str]
) -> tuple[Draft, dict[str, str | None]]:
    """Write cells, even below the last row. Return the draft, and a map of old ids to new or None.

    A new task with no id is given one. A task of which only the id is written is renamed
    everywhere, unless the new id is unusable; `former_ids` says what the other cells still call a
    row that was left with such an id.
    """
    rows = list(draft.rows)
    rows += [Row()] * (max((index for index, _ in cells), default=-1) + 1 - len(rows))
    before = rows.copy()
    for (index, field), text in cells.items():
        rows[index] = with_cell(rows[index], field, text)
    counts = Counter(index for index, _ in cells)
    changes: dict[str, str | None] = {}
    if with_id := [index for index, field in cells if field is Column.ID]:
        old = [clean_id(row.id) for row in before]
        new = [clean_id(row.id) if i in counts else old[i] for i, row in enumerate(rows)]
        gone = {old[i] for i in with_id if counts[i] > 1 or rows[i].is_blank}.difference(new)
        renamed = {i: former_ids.get(before[i], "") for i in with_id if counts[i] == 1}
        if names := _new_names(old, new, renamed):
            rows = _follow_renaming(rows, old, new, names)
        changes = {**dict.fromkeys(gone), **names}
    added = [i for i in sorted(counts) if before[i].is_blank and not rows[i].is_blank]
    if unnamed := [index for index in added if not rows[index].id.strip()]:
        _number(rows, unnamed)
    return with_rows(draft, rows), changes


def fill_down(draft: Draft, rows: Sequence[int], fields: Sequence[Field]) -> Draft:
    """Copy the first row's cells to the others, or to a lone row from the one above it.

    Ids are not copied but counted on.
    """
    source, targets = (rows[0], rows[1:]) if len(rows) > 1 else (rows[0] - 1, rows)
    if not 0 <= source < len(draft.rows):
        return draft
    copied = [field for field in fields if field is not Column.ID]
    if Column.ID in fields:
        refilled = set(targets)
        taken = {clean_id(row.id) for i, row in enumerate(draft.rows) if i not in refilled}
        ids = [clean_id(row.id) for row in draft.rows[max(source - 1, 0) : source + 1]]
        for _ in targets:
            ids.append(next_id(ids[-2:], taken))
            taken.add(ids[-1])
        counted = zip(targets, ids[-len(targets) :], strict=True)
        draft = write(draft, {(index, Column.ID): task_id for index, task_id in counted})
    if source >= len(draft.rows):
        return draft
    return write(draft, {(i, f): cell(draft.rows[source], f) for i in targets for f in copied})


def next_id(previous: Sequence[str], taken: Container[str]) -> str:
    """Return a free id that continues the last one or two: 7, 8, 9; OP10, OP20; A, B, C."""
    last = previous[-1] if previous else ""
    if len(last) == 1 and last.isascii() and last.isalpha():
        letters = map(chr, range(ord(last) + 1, ord("Z" if last.isupper() else "z") + 1))
        if free := next((letter for letter in letters if letter not in taken), None):
            return free
    prefix, number, width, step = "", 0, 1, 1
    if match := _NUMBERED.fullmatch(last):
        prefix, number, width = match[1], int(match[2]), len(match[2])
        earlier = _NUMBERED.fullmatch(previous[-2]) if len(previous) > 1 else None
        if earlier and earlier[1] == prefix and number - int(earlier[2]) in (5, 10, 100):
            step = number - int(earlier[2])
    while (candidate := f"{prefix}{number + step:0{width}}") in taken:
        number += step
    return candidate


def ids_in(reader: IdReader, row: Row, column: Column) -> tuple[str, ...]:
    """Return the ids in a list. A piece with two readings, such as 7-9, stays as written."""
    try:
        return reader.resolve(cell(row, column), clean_id(row.id))
    except ValueError:
        return reader.split(cell(row, column))


def rewrite_lists(
    rows: Iterable[Row],
    old: IdReader,
    new: IdReader,
    untouched: set[str],
    change: Callable[[Column, tuple[str, ...]], Iterable[str]],
) -> list[Row]:
    """Rewrite each list of ids, so that with the `new` ids it means `change` of the `old` ones.

    A cell that already says so stays as it was typed. `untouched` ids mean the same in both.
    """
    result = []
    for row in rows:
        for column in ID_LIST_COLUMNS:
            if (text := cell(row, column)) and not untouched.issuperset(text.split("; ")):
                wanted = tuple(dict.fromkeys(change(column, ids_in(old, row, column))))
                if ids_in(new, row, column) != wanted:
                    row = with_cell(row, column, format_ids(wanted))
        result.append(row)
    return result


def _new_names(before: list[str], after: list[str], renamed: Mapping[int, str]) -> dict[str, str]:
    """Map old ids to new ones. `renamed` has the rows, each with its former id if any."""
    old_ids, new_ids, names = Counter(before), Counter(after), {}
    for index, former in renamed.items():
        old, new = former if former and former not in old_ids else before[index], after[index]
        if old and new and old != new and old_ids[old] <= 1 and new_ids[new] == 1:
            names[old] = new
    return {old: new for old, new in names.items() if ";" not in new}


def _follow_renaming(
    rows: list[Row], old: list[str], new: list[str], names: dict[str, str]
) -> list[Row]:
    old_reader, new_reader = IdReader([*old, *names]), IdReader(new)
    untouched = set(old).intersection(new) - names.keys()
    return rewrite_lists(
        rows,
        old_reader,
        new_reader,
        untouched,
        lambda _, ids: (names.get(each, each) for each in ids),
    )


def _number(rows: list[Row], unnamed: list[int]) -> None:
    taken, wanted = {clean_id(row.id) for row in rows}, set(unnamed)
    previous: list[str] = []
    for index in range(unnamed[-1] + 1):
        if index in wanted:
            rows[index] = replace(rows[index], id=next_id(previous[-2:], taken))
            taken.add(rows[index].id)
        if task_id := clean_id(rows[index].id):
            previous.append(task_id)
