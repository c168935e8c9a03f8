"""Finds a table's decimal mark, and asks for it where a number such as 1,200 depends on it."""

from collections.abc import Sequence

from core.basics.message import Message, listed
from core.basics.numbers import ambiguous_mark, decimal_marks_shown, readings
from core.formats.reading.cells.sheet import NamedCell, NumberCell
from core.formats.reading.cells.values import amount_in
from core.formats.reading.headers.body import Body
from core.formats.reading.log import ReadingLog

_OTHER = {".": ",", ",": "."}
_USUAL_WITH_SEPARATOR = {",": ".", ";": ","}


def find_decimal_mark(
    body: Body,
    times: Sequence[NamedCell],
    summed: Sequence[NamedCell],
    demands: Sequence[NamedCell],
    log: ReadingLog,
) -> str | None:
    """Return the one mark that the times, the summed columns and the demands are read with."""
    if log.options.decimal_mark:
        return log.options.decimal_mark
    texts = [text for _, text in (*times, *summed, *demands) if not isinstance(text, NumberCell)]
    shown = decimal_marks_shown(texts)
    in_times, in_summed, in_demands = map(_ambiguous, (times, summed, demands))
    if not (ambiguous := in_times + in_summed + in_demands):
        return shown.pop() if len(shown) == 1 else None
    separator, mark = body.sheet.separator, _mark_in(ambiguous[0])
    if len(shown) == 1:
        mark, is_sure = shown.pop(), True
    elif shown:
        is_sure = False
    elif ambiguous == in_demands:
        # A demand counts units.
        mark, is_sure = _OTHER[mark], True
    elif separator == mark:
        is_sure = False
    elif body.is_export or _USUAL_WITH_SEPARATOR.get(separator or "") == mark:
        is_sure = True
    else:
        is_sure = not in_summed and not _has_hundreds(times)
    thousands = [cell for cell in ambiguous if _mark_in(cell) != mark]
    # Thousands among times of a few seconds are unlikely, and so is a demand with three decimals.
    unlikely = [cell for cell in in_demands if _mark_in(cell) == mark]
    if not _has_hundreds(times):
        unlikely += (cell for cell in in_times if _mark_in(cell) != mark)
    if unlikely or not is_sure:
        return _ask((unlikely + ambiguous)[0], log)
    if thousands:
        numbers = listed(dict.fromkeys(text for _, text in thousands), 4)
        log.note(Message("Read {numbers} as thousands.", numbers=numbers))
    return mark


def _ambiguous(cells: Sequence[NamedCell]) -> list[NamedCell]:
    return [
        cell for cell in cells if not isinstance(cell[1], NumberCell) and ambiguous_mark(cell[1])
    ]


def _mark_in(cell: NamedCell) -> str:
    return ambiguous_mark(cell[1]) or "."


def _has_hundreds(times: Sequence[NamedCell]) -> bool:
    texts = {text for _, text in times if not ambiguous_mark(text)}
    return any((amount_in(text) or 0) >= 100 for text in texts)


def _ask(cell: NamedCell, log: ReadingLog) -> str:
    (place, text), mark = cell, _mark_in(cell)
    large = readings(text)[0]
    log.ask(
        Message(
            "Cell {cell} holds {text}, which may be a little over {small} or {large}.",
            cell=place,
            text=text,
            small=text.partition(mark)[0],
            large=large,
        ),
        log.choice(Message("{text} has decimals", text=text), decimal_mark=mark),
        log.choice(
            Message("{text} is {number}", text=text, number=large), decimal_mark=_OTHER[mark]
        ),
    )
    return mark
