"""Finds the columns that hold the models' times, or that name each row's model."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from core.basics.lists import clean_id, is_none
from core.basics.text import fold
from core.formats.reading.cells.sheet import Cells, cell_at
from core.formats.reading.cells.values import filled_down
from core.formats.reading.headers.body import Body, SheetRow
from core.formats.reading.headers.headings import OF_A_TASK, Topic
from core.formats.reading.interface import ImportOptions, Role

_EVERY = frozenset("|*|all|alle|todos|todas|tous|tutti|hepsi|common|全部|共通|通用|공통".split("|"))


def model_columns(
    body: Body, demanded: Sequence[int], options: ImportOptions
) -> tuple[dict[int, Role], dict[int, str]]:
    """Return the roles of the columns that hold or name models, and the names given to them."""
    found = {body.column_named(name): name for name in options.models}
    names = {column: name for column, name in found.items() if column is not None}
    given = {*(options.columns or ()), *body.sheet.pointed.roles.values()}
    if given & {Role.MODEL, Role.MODEL_NAME}:
        return {}, names
    if len(names) < len(options.models) or any(body.heading(c).topic is Topic.MODEL for c in names):
        wanted = {fold(name) for name in options.models}
        for column in sorted(
            body.filled_columns, key=lambda c: body.heading(c).topic is not Topic.MODEL
        ):
            values = {fold(m) for cell in set(body.cells(column)) for m in (cell, *models_in(cell))}
            if wanted <= values or (wanted & values and body.heading(column).topic is Topic.MODEL):
                return {column: Role.MODEL_NAME}, {}
        raise body.no_column(next(name for name in options.models if name not in names.values()))
    if options.models or options.columns is not None:
        return dict.fromkeys(names, Role.MODEL), names
    if demanded or body.is_export:
        return dict.fromkeys(demanded, Role.MODEL), {}
    columns = [c for c in sorted(body.filled_columns) if body.heading(c).topic is Topic.MODEL]
    return {column: Role.MODEL_NAME for column in columns[:1] if _repeats(body, column)}, {}


def one_model(body: Body, roles: dict[int, Role]) -> Body:
    """Keep the rows of one model, where each has its own. They show best what columns hold."""
    for column, role in roles.items():
        if role is Role.MODEL_NAME and _repeats(body, column):
            models = model_of_each(body.rows, column)
            [(longest, _)] = Counter(models).most_common(1)
            rows = [row for row, model in zip(body.rows, models, strict=True) if model == longest]
            return replace(body, rows=rows)
    return body


def model_of_each(rows: list[SheetRow], column: int) -> Cells:
    """Return each row's model. One that is named only once holds for the rows below it."""
    cells = [clean_id(cell_at(row, column)) for _, row in rows]
    named = list(filter(None, cells))
    if any(cells[:1]) and 1 < len(set(named)) == len(named):
        return filled_down(cells)
    return cells


def models_in(cell: str) -> Cells:
    """Return the models that a cell lists, or none if it means all."""
    names = [name.strip() for name in re.split("[,;+、]", cell) if name.strip()]
    return [] if fold(cell) in _EVERY or is_none(cell) else list(dict.fromkeys(names))


def _repeats(body: Body, column: int) -> bool:
    """Tell whether several models have rows for the same task."""
    topics = {body.heading(c).topic: c for c in sorted(body.filled_columns, reverse=True)}
    keys = [topics[topic] for topic in OF_A_TASK if topic in topics]
    rows = zip(body.rows, model_of_each(body.rows, column), strict=True)
    pairs = {
        (tuple(cell_at(row, c) for c in keys[-1:]), model) for (_, row), model in rows if model
    }
    tasks = [task for task, _ in pairs if any(task)]
    return len(set(tasks)) <= 0.8 * len(tasks) and bool(tasks)
