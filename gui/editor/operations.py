"""Changes whole rows and columns of a draft, without Qt."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from core.basics import graph
from core.basics.lists import IdReader, clean_id
from core.basics.task import Column
from core.basics.text import fold
from core.model.cells import Field, ids_in, rewrite_lists, with_cell, with_rows
from core.model.draft import Draft, Row


def insert_rows(draft: Draft, at: int, count: int) -> Draft:
    return with_rows(draft, (*draft.rows[:at], *[Row()] * count, *draft.rows[at:]))


def delete_rows(draft: Draft, rows: Collection[int], keep_order: bool) -> Draft:
    """Delete tasks and every mention of them.

    With `keep_order`, what followed a deleted task follows its predecessors instead.
    """
    deleted = set(rows)
    kept = [row for index, row in enumerate(draft.rows) if index not in deleted]
    reader, staying = _reader(draft.rows), {clean_id(row.id) for row in kept}
    gone = {
        task_id: ids_in(reader, row, Column.PREDECESSORS)
        for index, row in enumerate(draft.rows)
        if index in deleted and (task_id := clean_id(row.id)) not in staying
    }

    def without_gone(column: Column, ids: tuple[str, ...]) -> Iterator[str]:
        waiting, seen = list(reversed(ids)), set()
        while waiting:
            task_id = waiting.pop()
            if task_id not in gone:
                yield task_id
            elif keep_order and column is Column.PREDECESSORS and task_id not in seen:
                seen.add(task_id)
                waiting += reversed(gone[task_id])

    return with_rows(draft, rewrite_lists(kept, reader, _reader(kept), staying, without_gone))


def move_rows(draft: Draft, rows: Collection[int], step: int) -> Draft:
    """Move rows one place up (-1) or down (1). Nothing moves if one of them is at that end."""
    if not rows or min(min(rows), min(rows) + step) < 0:
        return draft
    if max(max(rows), max(rows) + step) >= len(draft.rows):
        return draft
    moved = list(draft.rows)
    for index in sorted(rows, reverse=step > 0):
        moved[index], moved[index + step] = moved[index + step], moved[index]
    return replace(draft, rows=tuple(moved))


def sort_rows(draft: Draft, values: Sequence[str | Decimal], descending: bool) -> Draft:
    """Sort by a value for each row, with 2 before 10 and empty values last."""

    def key(pair: tuple[str | Decimal, Row]) -> tuple[Decimal, list[str | int]]:
        if isinstance(value := pair[0], Decimal):
            return value, []
        pieces = enumerate(re.split(r"([0-9]{1,18})", fold(value.strip())))
        return Decimal(-1), [int(piece) if i % 2 else piece for i, piece in pieces]

    pairs = [pair for pair in zip(values, draft.rows, strict=True) if not pair[1].is_blank]
    filled = sorted((pair for pair in pairs if str(pair[0]).strip()), key=key, reverse=descending)
    empty = [pair for pair in pairs if not str(pair[0]).strip()]
    return with_rows(draft, (row for _, row in filled + empty))


def sort_by_precedence(draft: Draft) -> Draft:
    """Put each task below its predecessors. Tasks in or behind a loop come last."""
    rows = [row for row in draft.rows if not row.is_blank]
    reader, index = _reader(rows), {clean_id(row.id): i for i, row in enumerate(rows)}
    links = [
        [index[i] for i in ids_in(reader, row, Column.PREDECESSORS) if i in index] for row in rows
    ]
    order = dict.fromkeys([*graph.topological_order(links), *range(len(rows))])
    return with_rows(draft, (rows[i] for i in order))


def add_column(draft: Draft, name: str) -> Draft:
    return replace(draft, extra_columns=(*draft.extra_columns, name))


def rename_column(draft: Draft, position: int, name: str) -> Draft:
    names = draft.extra_columns
    return replace(draft, extra_columns=(*names[:position], name, *names[position + 1 :]))


def remove_column(draft: Draft, field: Field) -> Draft:
    """Drop an extra column, or empty one of the line's own."""
    if isinstance(field, Column):
        return with_rows(draft, (with_cell(row, field, "") for row in draft.rows))
    names = draft.extra_columns
    rows = (replace(row, extra=row.extra[:field] + row.extra[field + 1 :]) for row in draft.rows)
    return with_rows(replace(draft, extra_columns=names[:field] + names[field + 1 :]), rows)


def _reader(rows: Sequence[Row]) -> IdReader:
    return IdReader(clean_id(row.id) for row in rows)
