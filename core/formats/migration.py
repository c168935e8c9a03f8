"""Keeps the meaning of the cells in projects that earlier releases saved."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from core.basics.numbers import ambiguous_mark, swap_marks
from core.formats.json_values import Json
from core.model.draft import Draft
from core.rules import restored_options
from core.rules.settings import places_of


def with_commas_as_decimals(draft: Draft, project: Json) -> Draft:
    """Up to release 2.0.0 a cell 1,200 was 1.2. Write it as 1.200, which still reads so."""

    def pointed(cell: str) -> str:
        return swap_marks(cell) if ambiguous_mark(cell) == "," else cell

    used = (restored_options(saved)[0] for saved in _saved_options(project))
    pairs = [pair for options in used for pair in options.mix + options.max_sum]
    numeric = dict(places_of(draft.extra_columns, pairs))
    rows = (
        replace(
            row,
            time=pointed(row.time),
            current_station=pointed(row.current_station),
            extra=tuple(pointed(c) if place in numeric else c for place, c in enumerate(row.extra)),
        )
        for row in draft.rows
    )
    return replace(draft, rows=tuple(rows))


def _saved_options(project: Json) -> Iterator[Json]:
    """The options of every scenario and balance in the file, which may be damaged."""
    kept = project.get("scenarios")
    parts: list[Any] = [project, *(kept if isinstance(kept, list) else ())]
    for part in parts:
        if isinstance(part, dict):
            parts += (part.get("balance"), part.get("result"))
            if isinstance(options := part.get("options"), dict):
                yield options
