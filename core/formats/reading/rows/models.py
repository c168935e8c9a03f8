"""Merges the rows that several models have for one task."""

from core.basics.limits import MAX_MODELS
from core.basics.lists import clean_id
from core.basics.message import Message
from core.basics.text import fold
from core.formats.reading.cells.sheet import Cells, cell_at
from core.formats.reading.columns.layout import LINK_ROLES, ColumnLayout
from core.formats.reading.columns.models import model_of_each, models_in
from core.formats.reading.headers.body import Body, SheetRow
from core.formats.reading.interface import ReadError, Role
from core.formats.reading.log import ReadingLog, quoted
from core.formats.reading.rows.task_rows import TaskRows


def merge_models(
    body: Body, layout: ColumnLayout, rows: TaskRows, log: ReadingLog
) -> dict[str, dict[int, SheetRow]]:
    """Make one task of the rows that models have for it. Return each model's rows, by task."""
    if (column := layout.one(Role.MODEL_NAME)) is None:
        return {}
    cells, given = model_of_each(rows.tasks, column), log.options.models
    spelling = {fold(name): name for name in given}
    lists = [
        [
            spelling.setdefault(fold(m), m)
            for m in ([cell] if fold(cell) in spelling else models_in(cell))
        ]
        for cell in cells
    ]
    models: dict[str, dict[int, SheetRow]] = {name: {} for names in lists for name in names}
    if missing := [name for name in given if name not in models]:
        cause = Message(
            "Column {title} names no model {name}.",
            title=body.title(column),
            name=quoted(missing[0]),
        )
        raise ReadError(cause)
    if len(models) > MAX_MODELS:
        cause = Message(
            "Column {title} names over {most} models.", title=body.title(column), most=MAX_MODELS
        )
        raise ReadError(cause)
    tasks: dict[int, Cells] = {}
    first: dict[tuple[str, ...], int] = {}
    # A task that only a later model has goes after the one above it.
    after: dict[int | None, int | None] = {None: None}
    above = None
    for (index, row), names in zip(rows.tasks, lists, strict=True):
        key = tuple(fold(clean_id(cell_at(row, c))) for c in layout.all(Role.ID, Role.NAME))
        task = first.setdefault(key, index)
        if task == index or not any(key) or any(task in models[name] for name in names or models):
            task, tasks[index] = index, [cell_at(row, c) for c in range(body.width)]
            after[index], after[above] = after[above], index
        else:
            rows.continued[index] = task
        for name in names or models:
            models[name][task] = (index, row)
        above = task
    _merge_cells(body, layout, tasks, models, log)
    rows.tasks, above = [], None
    while (above := after[above]) is not None:
        rows.tasks.append((above, tasks[above]))
    rows.continued = {
        index: rows.continued.get(task, task) for index, task in rows.continued.items()
    }
    return models


def _merge_cells(
    body: Body,
    layout: ColumnLayout,
    tasks: dict[int, Cells],
    models: dict[str, dict[int, SheetRow]],
    log: ReadingLog,
) -> None:
    own = {
        *layout.timed,
        *layout.all(Role.ID, Role.NAME, Role.MODEL_NAME, Role.IGNORE, *LINK_ROLES),
    }
    columns, differing = [c for c in range(body.width) if c not in own], set()
    for task, (_, row) in (item for rows in models.values() for item in rows.items()):
        for column in columns:
            tasks[task][column] = tasks[task][column] or cell_at(row, column)
            if cell_at(row, column) not in ("", tasks[task][column]):
                differing.add(column)
    for column in sorted(differing):
        log.note(
            Message(
                "The rows of a task differ in column {title}; the first was kept.",
                title=body.title(column),
            )
        )
