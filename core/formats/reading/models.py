"""Models as plants write them: side by side over a row of demands, or with a row for each."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from core.basics.limits import MAX_MODELS
from core.basics.lists import clean_id, is_none
from core.basics.message import Joined, Message, listed
from core.basics.numbers import number_in
from core.basics.text import fold
from core.basics.times import rounded
from core.formats.reading import vocabulary as words
from core.formats.reading.body import Body, Placed
from core.formats.reading.cells import are_times, filled_down
from core.formats.reading.decimal_mark import NamedCell, in_draft_notation
from core.formats.reading.findings import Findings, quoted
from core.formats.reading.headings import Kind, normalised
from core.formats.reading.layout import LINK_ROLES, Layout
from core.formats.reading.model import ImportOptions, ReadError, Role
from core.formats.reading.rows import TaskRows
from core.formats.reading.sheet import TOP_ROWS, Cells, cell_at, cell_name

_FIGURE = re.compile(r"([-−]?[0-9][0-9.,' ]{0,15}?) ?%?")
_EVERY = frozenset("|*|all|alle|todos|todas|tous|tutti|hepsi|common|全部|共通|通用|공통".split("|"))
# Alone, these also name tasks.
_VERBS = ("mix", "plan", "output", "share")


def without_demands(body: Body, findings: Findings) -> tuple[Body, dict[int, NamedCell]]:
    """The body less its row of demands, and the cell with each column's demand."""
    for index, row in [] if body.is_export else body.titles + body.rows[:3] + body.rows[-8:]:
        columns = _demand_columns(body, row)
        if len(columns) > 1 and index + 1 not in findings.options.keep_rows:
            rest = replace(body, rows=[placed for placed in body.rows if placed[0] != index])
            findings.note(Message("Row {row} holds the demands of models.", row=index + 1))
            return rest, {c: (cell_name(index, c), row[c]) for c in columns}
    return body, {}


def model_columns(
    body: Body, demanded: Sequence[int], options: ImportOptions
) -> tuple[dict[int, Role], dict[int, str]]:
    """The roles of the columns that hold or name models, and the names that the options give."""
    found = {body.column_named(name): name for name in options.models}
    names = {column: name for column, name in found.items() if column is not None}
    if {Role.MODEL, Role.MODEL_NAME} & set(options.columns or ()):
        return {}, names
    if len(names) < len(options.models) or any(body.heading(c).kind is Kind.MODEL for c in names):
        wanted = {fold(name) for name in options.models}
        for column in sorted(
            body.filled_columns, key=lambda c: body.heading(c).kind is not Kind.MODEL
        ):
            values = {fold(m) for cell in set(body.cells(column)) for m in (cell, *_listed(cell))}
            if wanted <= values or (wanted & values and body.heading(column).kind is Kind.MODEL):
                return {column: Role.MODEL_NAME}, {}
        raise body.no_column(next(name for name in options.models if name not in names.values()))
    if options.models or options.columns is not None:
        return dict.fromkeys(names, Role.MODEL), names
    if demanded or body.is_export:
        return dict.fromkeys(demanded, Role.MODEL), {}
    columns = [c for c in sorted(body.filled_columns) if body.heading(c).kind is Kind.MODEL]
    return {column: Role.MODEL_NAME for column in columns[:1] if _repeats(body, column)}, {}


def one_model(body: Body, roles: dict[int, Role]) -> Body:
    """Where each model has rows of its own, those of one show best what the columns hold."""
    for column, role in roles.items():
        if role is Role.MODEL_NAME and _repeats(body, column):
            models = _models(body.rows, column)
            [(longest, _)] = Counter(models).most_common(1)
            rows = [row for row, model in zip(body.rows, models, strict=True) if model == longest]
            return replace(body, rows=rows)
    return body


def merge_models(
    body: Body, layout: Layout, rows: TaskRows, findings: Findings
) -> dict[str, dict[int, Placed]]:
    """Makes one task of the rows that models have for it. Returns each model's, by task."""
    if (column := layout.one(Role.MODEL_NAME)) is None:
        return {}
    cells, given = _models(rows.tasks, column), findings.options.models
    spelling = {fold(name): name for name in given}
    lists = [
        [
            spelling.setdefault(fold(m), m)
            for m in ([cell] if fold(cell) in spelling else _listed(cell))
        ]
        for cell in cells
    ]
    models: dict[str, dict[int, Placed]] = {name: {} for names in lists for name in names}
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
    _merge_cells(body, layout, tasks, models, findings)
    rows.tasks, above = [], None
    while (above := after[above]) is not None:
        rows.tasks.append((above, tasks[above]))
    rows.continued = {
        index: rows.continued.get(task, task) for index, task in rows.continued.items()
    }
    return models


def row_demands(body: Body, models: dict[str, dict[int, Placed]]) -> dict[str, NamedCell]:
    """From a column that says the same in each row of a model."""
    for column in range(body.width) if models else ():
        if _is_demand(body.words(column)) and not words.QUANTITY.found_in(body.words(column)):
            cells = {
                name: {row[column]: index for index, row in rows.values() if cell_at(row, column)}
                for name, rows in models.items()
            }
            if all(len(c) == 1 and _FIGURE.fullmatch(min(c)) for c in cells.values()):
                return {
                    name: (cell_name(index, column), cell)
                    for name, stated in cells.items()
                    for cell, index in stated.items()
                }
    return {}


def mix_of(
    names: Cells, cells: dict[str, NamedCell], decimal_mark: str | None, findings: Findings
) -> tuple[tuple[str, Decimal], ...]:
    options = findings.options
    demands = {name: _demand(*cell, decimal_mark, findings) for name, cell in cells.items()}
    names = [name for name in names if name in options.models] or names
    if not set(names) <= set(demands):
        demands = dict.fromkeys(names, Decimal(1))
        cause = Message(
            "The file states no demands for the models {names}.", names=listed(map(quoted, names))
        )
        label = Message("Start with equal shares")
        if options.columns is None and not options.models:
            findings.ask(cause, findings.choice(label, models=tuple(names)))
        elif not options.models:
            findings.note(Joined((cause, Message("Each was given the same."))))
    return tuple((name, demands[name]) for name in names)


def _merge_cells(
    body: Body,
    layout: Layout,
    tasks: dict[int, Cells],
    models: dict[str, dict[int, Placed]],
    findings: Findings,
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
        findings.note(
            Message(
                "The rows of a task differ in column {title}; the first was kept.",
                title=body.title(column),
            )
        )


def _models(rows: list[Placed], column: int) -> Cells:
    """Each row's model. One that is named only once holds for the rows below it."""
    cells = [clean_id(cell_at(row, column)) for _, row in rows]
    named = list(filter(None, cells))
    if any(cells[:1]) and 1 < len(set(named)) == len(named):
        return filled_down(cells)
    return cells


def _listed(cell: str) -> Cells:
    """The models in a cell; none for all."""
    names = [name.strip() for name in re.split("[,;+、]", cell) if name.strip()]
    return [] if fold(cell) in _EVERY or is_none(cell) else list(dict.fromkeys(names))


def _repeats(body: Body, column: int) -> bool:
    """Whether several models have rows for the same task."""
    kinds = {body.heading(c).kind: c for c in sorted(body.filled_columns, reverse=True)}
    keys = [kinds[kind] for kind in (Kind.ID, Kind.TASK, Kind.NAME) if kind in kinds]
    rows = zip(body.rows, _models(body.rows, column), strict=True)
    pairs = {
        (tuple(cell_at(row, c) for c in keys[-1:]), model) for (_, row), model in rows if model
    }
    tasks = [task for task, _ in pairs if any(task)]
    return len(set(tasks)) <= 0.8 * len(tasks) and bool(tasks)


def _demand_columns(body: Body, row: Cells) -> list[int]:
    """Those with figures, if the row is a word for "demand" and then figures over times."""
    cells = [(c, cell) for c, cell in enumerate(row[:TOP_ROWS]) if cell and cell not in "-–—"]
    start = next((place for place, (_, cell) in enumerate(cells) if _FIGURE.fullmatch(cell)), 0)
    label = normalised(" ".join(cell for _, cell in cells[:start]))
    if not _is_demand(label) or (
        label in _VERBS and cells[0][0] == min(body.filled_columns, default=0)
    ):
        return []
    columns = [
        c for c, cell in cells[start:] if _FIGURE.fullmatch(cell) or are_times(body.sample(c))
    ]
    columns = [c for c in columns if not words.TOTAL.found_in(body.words(c))]
    kinds = (None, Kind.TIME, Kind.FROM, Kind.TO)
    are_models = all(body.label(c) and body.heading(c).kind in kinds for c in columns)
    figures = sum(_FIGURE.fullmatch(row[c]) is not None for c in columns)
    return columns if are_models and figures > 1 else []


def _is_demand(label: str) -> bool:
    rest = label
    for known in (words.DEMAND, words.PERIOD, words.MODEL, words.FILLER):
        rest = known.removed_from(rest)
    return not rest and (
        words.DEMAND.found_in(label) or bool(re.search(r"\b(?:per|pro|por|par|al) ", label))
    )


def _demand(place: str, cell: str, decimal_mark: str | None, findings: Findings) -> Decimal:
    figure = _FIGURE.fullmatch(in_draft_notation(cell, decimal_mark))
    if figure and (number := number_in(figure[1])) is not None:
        return rounded(number)
    if findings.options.models:
        # The caller has demands of its own.
        return Decimal(0)
    raise ReadError(
        Message(
            "Cell {cell} holds {text}, but a demand is a number of 0 or more.",
            cell=place,
            text=quoted(cell),
        )
    )
