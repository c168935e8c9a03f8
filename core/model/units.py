"""Converts a draft's times to another unit, without Qt."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from core.basics.limits import RESOLUTION
from core.basics.task import Column
from core.basics.times import convert, format_time, parse_time, rounded, split_time
from core.model.cells import Field, cell, with_cell
from core.model.draft import Draft


def convert_unit(draft: Draft, unit: str, models: Iterable[int] = ()) -> tuple[Draft, int]:
    """Return the draft in `unit`, and how many of its times had to be rounded.

    `models` are the extra columns that hold times. Cells that state their own unit, and those
    that are no time, stay as they are.
    """
    rows, inexact, old = list(draft.rows), 0, draft.unit
    if old is None or old == unit:
        return replace(draft, unit=unit), 0

    def converted(text: str) -> str:
        nonlocal inexact
        with suppress(ValueError):
            if text and split_time(text)[1] is None:
                time = convert(parse_time(text, old), old, unit)
                inexact += rounded(time) != time
                return format_time(rounded(time))
        return text

    fields: list[Field] = [Column.TIME, *models]
    for field in fields:
        rows = [with_cell(row, field, converted(cell(row, field))) for row in rows]
    team = draft.team.with_each_skill(converted) if draft.team.are_times else draft.team
    return replace(draft, rows=tuple(rows), unit=unit, team=team), inexact


def converter(source: str | None, target: str | None) -> Callable[[Decimal], Decimal] | None:
    """Return a function that converts a takt, but never to 0, or None if the numbers stay."""
    if source is None or target is None or source == target:
        return None
    return lambda time: max(rounded(convert(time, source, target)), RESOLUTION)
