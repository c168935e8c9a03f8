"""Finds the demands of the models, in a row or a column, and makes the mix of them."""

import re
from dataclasses import replace
from decimal import Decimal

from core.basics.message import Joined, Message, listed
from core.basics.numbers import number_in
from core.basics.times import rounded
from core.formats.reading.cells import vocabulary as words
from core.formats.reading.cells.sheet import TOP_ROWS, Cells, NamedCell, cell_at, cell_name
from core.formats.reading.cells.values import are_times, in_draft_notation
from core.formats.reading.headers.body import Body, SheetRow
from core.formats.reading.headers.headings import MAY_BE_TIMES, normalised
from core.formats.reading.interface import ReadError
from core.formats.reading.log import ReadingLog, quoted

FIGURE = re.compile(r"([-−]?[0-9][0-9.,' ]{0,15}?) ?%?")
# Alone, these also name tasks.
_VERBS = ("mix", "plan", "output", "share")


def without_demands(body: Body, log: ReadingLog) -> tuple[Body, dict[int, NamedCell]]:
    """Take the row of demands out of the body. Return the rest, and each column's demand."""
    if body.sheet.pointed.demands:
        return body, dict(body.sheet.pointed.demands)
    for index, row in [] if body.is_export else body.titles + body.rows[:3] + body.rows[-8:]:
        columns = _demand_columns(body, row)
        if len(columns) > 1 and index + 1 not in log.options.keep_rows:
            rest = replace(body, rows=[placed for placed in body.rows if placed[0] != index])
            log.note(Message("Row {row} holds the demands of models.", row=index + 1))
            return rest, {c: (cell_name(index, c), row[c]) for c in columns}
    return body, {}


def row_demands(body: Body, models: dict[str, dict[int, SheetRow]]) -> dict[str, NamedCell]:
    """Find each model's demand in a column that says the same in all of the model's rows."""
    for column in range(body.width) if models else ():
        if is_demand(body.words(column)) and not body.says(column, words.QUANTITY):
            cells = {
                name: {row[column]: index for index, row in rows.values() if cell_at(row, column)}
                for name, rows in models.items()
            }
            if all(len(c) == 1 and FIGURE.fullmatch(min(c)) for c in cells.values()):
                return {
                    name: (cell_name(index, column), cell)
                    for name, stated in cells.items()
                    for cell, index in stated.items()
                }
    return {}


def mix_of(
    names: Cells, cells: dict[str, NamedCell], log: ReadingLog
) -> tuple[tuple[str, Decimal], ...]:
    options = log.options
    demands = {name: _demand(*cell, log) for name, cell in cells.items()}
    names = [name for name in names if name in options.models] or names
    if not set(names) <= set(demands):
        demands = dict.fromkeys(names, Decimal(1))
        cause = Message(
            "The file states no demands for the models {names}.", names=listed(map(quoted, names))
        )
        label = Message("Start with equal shares")
        if options.columns is None and not options.models and not options.ranges:
            log.ask(cause, log.choice(label, models=tuple(names)))
        elif not options.models:
            log.note(Joined((cause, Message("Each was given the same."))))
    return tuple((name, demands[name]) for name in names)


def _demand_columns(body: Body, row: Cells) -> list[int]:
    """Return the columns with figures, if the row is a word for "demand" and figures over times."""
    cells = [(c, cell) for c, cell in enumerate(row[:TOP_ROWS]) if cell and cell not in "-–—"]
    start = next((place for place, (_, cell) in enumerate(cells) if FIGURE.fullmatch(cell)), 0)
    label = normalised(" ".join(cell for _, cell in cells[:start]))
    if not is_demand(label) or (
        label in _VERBS and cells[0][0] == min(body.filled_columns, default=0)
    ):
        return []
    columns = [
        c for c, cell in cells[start:] if FIGURE.fullmatch(cell) or are_times(body.sample(c))
    ]
    columns = [c for c in columns if not body.says(c, words.TOTAL)]
    are_models = all(body.label(c) and body.heading(c).topic in MAY_BE_TIMES for c in columns)
    figures = sum(FIGURE.fullmatch(row[c]) is not None for c in columns)
    return columns if are_models and figures > 1 else []


def is_demand(label: str) -> bool:
    rest = words.without(label, words.DEMAND, words.PERIOD, words.MODEL, words.FILLER)
    is_rate = re.search(r"\b(?:per|pro|por|par|al) ", label)
    return not rest and bool(words.DEMAND.found_in(label) or is_rate)


def _demand(place: str, cell: str, log: ReadingLog) -> Decimal:
    figure = FIGURE.fullmatch(in_draft_notation(cell, log.settled.decimal_mark))
    if figure and (number := number_in(figure[1])) is not None:
        return rounded(number)
    if log.options.models:
        # The caller has demands of its own.
        return Decimal(0)
    raise ReadError(
        Message(
            "Cell {cell} holds {text}, but a demand is a number of 0 or more.",
            cell=place,
            text=quoted(cell),
        )
    )
