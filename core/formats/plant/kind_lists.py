"""Reads the sheets with a figure for each kind: machines in stock, and options' take rates."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from core.basics.limits import MAX_STATIONS
from core.basics.lists import is_blank
from core.basics.message import Message, listed, message_of
from core.basics.numbers import number_in
from core.basics.options import Counts
from core.basics.text import fold
from core.formats.plant import words
from core.formats.reading.cells import vocabulary
from core.formats.reading.cells.sheet import Sheet, cell_at, cell_name
from core.formats.reading.cells.values import with_percent_signs
from core.formats.reading.headers.headings import normalised
from core.formats.reading.interface import Imported, ReadError
from core.formats.reading.log import ReadingLog, quoted
from core.model.cells import cell
from core.model.draft import Draft
from core.rules.kinds import kinds_in, usual_no_machine
from core.rules.settings import read_whole

_MOST_ROWS, _MOST_COLUMNS = 2000, 40


class KindFigure(NamedTuple):
    kind: str
    text: str
    # The sheet and the cell, as in Stock!B4.
    place: str


class KindList(NamedTuple):
    """A sheet's figures for the values of one extra column, and the label above them."""

    column: int
    label: str
    figures: list[KindFigure]


def with_stock(imported: Imported, sheet: Sheet, log: ReadingLog) -> Imported:
    """Add the stock. A kind in several rows, as in a list of assets, has their sum."""
    draft, counts = imported.draft, dict[str, int]()
    if not (found := _kind_list(draft, sheet, _stock_fit, log)):
        return imported
    for kind, text, place in found.figures:
        try:
            counts[kind] = counts.get(kind, 0) + read_whole(text, 0, MAX_STATIONS)
        except ValueError as error:
            raise _wrong_cell(place, message_of(error)) from None
    column = draft.extra_columns[found.column]
    log.note(
        Message(
            "Took the stock of each {column} from {title}.",
            column=quoted(column),
            title=quoted(found.label),
        )
    )
    stock = tuple((dict(imported.line_options.stock) | {column: Counts(counts.items())}).items())
    return replace(imported, line_options=replace(imported.line_options, stock=stock))


def with_take_rates(imported: Imported, sheet: Sheet, log: ReadingLog) -> Imported:
    """Give each task the take rate of its option, unless it has one of its own."""
    draft, rates = imported.draft, dict[str, str]()
    if not (found := _kind_list(draft, sheet, _rates_fit, log)):
        return imported
    texts = with_percent_signs([figure.text for figure in found.figures])
    for (kind, _, place), text in zip(found.figures, texts, strict=True):
        if rates.setdefault(fold(kind), text) != text:
            raise _wrong_cell(place, Message("{name} has two take rates", name=quoted(kind)))
    rows = (
        replace(
            row, take_rate=row.take_rate or rates.get(fold(cell(row, found.column).strip()), "")
        )
        for row in draft.rows
    )
    column = quoted(draft.extra_columns[found.column])
    log.note(
        Message(
            "Took the take rate of each {column} from {title}.",
            column=column,
            title=quoted(found.label),
        )
    )
    return replace(imported, draft=replace(draft, rows=tuple(rows)))


def _stock_fit(found: KindList) -> int:
    label = normalised(found.label)
    return 2 * vocabulary.STOCK.found_in(label) + words.COUNTS.found_in(label)


def _rates_fit(found: KindList) -> int:
    label, texts = normalised(found.label), [figure.text for figure in found.figures]
    are_shares = all("%" in text or 0 < (number_in(text) or 0) <= 1 for text in texts)
    is_rate = words.RATES.found_in(label) or "%" in found.label
    return 4 * vocabulary.TAKE_RATE.found_in(label) + 2 * is_rate + are_shares


def _wrong_cell(place: str, cause: str) -> ReadError:
    return ReadError(Message("Cell {cell}: {cause}.", cell=place, cause=cause))


def _kind_list(
    draft: Draft, sheet: Sheet, fit: Callable[[KindList], int], log: ReadingLog
) -> KindList | None:
    """Find the one list that fits best. One that does not `fit` at all may be of prices."""

    def merit(found: KindList) -> tuple[int, int]:
        return fit(found), len({figure.kind for figure in found.figures})

    lists = sorted(filter(fit, _lists(draft, sheet)), key=merit, reverse=True)
    best = lists[0] if lists else None
    if not best or any(o.column == best.column and merit(o) == merit(best) for o in lists[1:]):
        log.note(
            Message(
                "The sheet {name} was not read, since it is not clear which figures are meant.",
                name=quoted(sheet.name),
            )
        )
        return None
    kinds = kinds_in(cell(row, best.column) for row in draft.rows).values()
    known = {figure.kind for figure in best.figures}.union(usual_no_machine(kinds))
    if missing := [quoted(kind) for kind in kinds if kind not in known]:
        log.note(
            Message(
                "The sheet {name} has no figure for {kinds}.",
                name=quoted(sheet.name),
                kinds=listed(missing),
            )
        )
    return best


def _lists(draft: Draft, sheet: Sheet) -> Iterator[KindList]:
    """Yield each column or row of figures that lies beside the values of an extra column."""
    rows = [
        [(cell_at(row, c), f"{sheet.name}!{cell_name(r, c)}") for c in range(_MOST_COLUMNS)]
        for r, row in enumerate(islice(sheet.source(), _MOST_ROWS))
    ]
    for column in range(len(draft.extra_columns)):
        kinds = kinds_in(cell(row, column) for row in draft.rows)
        kinds = {key: kind for key, kind in kinds.items() if not _is_figure(kind)}
        for lines in (list(zip(*rows, strict=True)), rows[:_MOST_COLUMNS]):
            for key, names in enumerate(lines):
                at = {p: kinds[fold(t)] for p, (t, _) in enumerate(names) if fold(t) in kinds}
                for line in lines[key + 1 :] if at else ():
                    figures = [KindFigure(at[p], *line[p]) for p in at if not is_blank(line[p][0])]
                    if sum(_is_figure(each.text) for each in figures) * 2 > len(figures):
                        above = [t for t, _ in line[: min(at)] if t and not _is_figure(t)]
                        yield KindList(column, (sheet.name, *above)[-1], figures)


def _is_figure(text: str) -> bool:
    return number_in(text.strip("%-− ").partition("/")[0]) is not None
