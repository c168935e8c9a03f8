"""Finds a table's decimal mark, and asks for it where a number such as 1,200 depends on it."""

from collections.abc import Sequence

from core.basics.message import Message, listed
from core.basics.numbers import ambiguous_mark, decimal_marks_shown, readings, with_decimal_point
from core.formats.reading.body import Body
from core.formats.reading.cells import amount_in
from core.formats.reading.findings import Findings
from core.formats.reading.sheet import Number

# The name of a cell, such as C14, and its text.
NamedCell = tuple[str, str]

_OTHER = {".": ",", ",": "."}
_USUAL_WITH_SEPARATOR = {",": ".", ";": ","}


def find_decimal_mark(
    body: Body,
    times: Sequence[NamedCell],
    summed: Sequence[NamedCell],
    demands: Sequence[NamedCell],
    findings: Findings,
) -> str | None:
    """The mark that the cells of times, of summed columns and of demands are all read with."""
    if findings.options.decimal_mark:
        return findings.options.decimal_mark
    texts = [text for _, text in (*times, *summed, *demands) if not isinstance(text, Number)]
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
        return _ask((unlikely + ambiguous)[0], findings)
    if thousands:
        numbers = listed(dict.fromkeys(text for _, text in thousands), 4)
        findings.note(Message("Read {numbers} as thousands.", numbers=numbers))
    return mark


def in_draft_notation(cell: str, decimal_mark: str | None) -> str:
    """A cell of the table with no number left that has two readings."""
    if isinstance(cell, Number) or not (mark := ambiguous_mark(cell)):
        return cell
    return with_decimal_point(cell, decimal_mark or mark)


def _ambiguous(cells: Sequence[NamedCell]) -> list[NamedCell]:
    return [cell for cell in cells if not isinstance(cell[1], Number) and ambiguous_mark(cell[1])]


def _mark_in(cell: NamedCell) -> str:
    return ambiguous_mark(cell[1]) or "."


def _has_hundreds(times: Sequence[NamedCell]) -> bool:
    texts = {text for _, text in times if not ambiguous_mark(text)}
    return any((amount_in(text) or 0) >= 100 for text in texts)


def _ask(cell: NamedCell, findings: Findings) -> str:
    (place, text), mark = cell, _mark_in(cell)
    large = readings(text)[0]
    findings.ask(
        Message(
            "Cell {cell} holds {text}, which may be a little over {small} or {large}.",
            cell=place,
            text=text,
            small=text.partition(mark)[0],
            large=large,
        ),
        findings.choice(Message("{text} has decimals", text=text), decimal_mark=mark),
        findings.choice(
            Message("{text} is {number}", text=text, number=large), decimal_mark=_OTHER[mark]
        ),
    )
    return mark
