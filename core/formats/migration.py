"""Adapts the projects that earlier releases saved: what their cells mean, and what they prove."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from core.basics.message import Message
from core.basics.numbers import ambiguous_mark, swap_marks
from core.formats.json_values import Json
from core.model import proof
from core.model.draft import Draft
from core.model.line import Line
from core.model.result import Result
from core.rules import KINDS, restored_options
from core.rules.kinds import kind_of
from core.rules.settings import column_indexes

UNSAFE_PROOF = Message(
    "Evenline 2.0.0 could prove too much for a line with these rules, so its proof was dropped. "
    "Press Balance for a new one."
)


def with_commas_as_decimals(draft: Draft, project: Json) -> Draft:
    """Rewrite each number cell such as 1,200 as 1.200, since up to release 2.0.0 it meant 1.2."""

    def pointed(cell: str) -> str:
        return swap_marks(cell) if ambiguous_mark(cell) == "," else cell

    used = (restored_options(saved)[0] for saved in _saved_options(project))
    pairs = [pair for options in used for pair in options.mix + options.max_sum]
    numeric = dict(column_indexes(draft.extra_columns, pairs))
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


def is_unsafe_in_2_0_0(line: Line) -> bool:
    """Tell whether that release may have proven a false bound for the line.

    It added up the extra workers of different models, and told kinds apart that are now one.
    """
    if line.mix.peak and line.has_crews:
        return True
    for place, _ in KINDS.limits(line):
        kinds = {task.cell(place).strip().casefold(): kind_of(task, place) for task in line.tasks}
        if len({"", *kinds}) > len({"", *kinds.values()}):
            return True
    return False


def without_unsafe_proof(result: Result) -> Result | None:
    """Keep only the result's bounds that need no search. Return None if it has no balance."""
    if result.balance is None:
        return None
    safe = proof.without_proof(result, UNSAFE_PROOF)
    is_lost = (
        safe.least_cycle_time < result.least_cycle_time or safe.lower_bound < result.lower_bound
    )
    return safe if is_lost else result


def _saved_options(project: Json) -> Iterator[Json]:
    """Yield the options of every scenario and balance in the file, which may be damaged."""
    kept = project.get("scenarios")
    parts: list[Any] = [project, *(kept if isinstance(kept, list) else ())]
    for part in parts:
        if isinstance(part, dict):
            parts += (part.get("balance"), part.get("result"))
            if isinstance(options := part.get("options"), dict):
                yield options
