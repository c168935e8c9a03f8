"""Finds the column of the task times, and asks where there are several."""

import re
from decimal import Decimal

from core.basics.message import Message, listed
from core.basics.times import convert, unit_named
from core.formats.reading.cells import vocabulary as words
from core.formats.reading.cells.sheet import Cells, column_name
from core.formats.reading.cells.values import (
    amount_in,
    are_marks,
    are_times,
    is_time,
    mark_in,
    marks_in,
    time_and_unit,
)
from core.formats.reading.columns.layout import Answer, RoleGuess
from core.formats.reading.columns.link_fit import counts_rows
from core.formats.reading.headers.body import Body
from core.formats.reading.headers.headings import Topic, normalised, unit_in
from core.formats.reading.interface import Role
from core.formats.reading.log import quoted

# "A" and "I" also head the sides of a link.
UNKNOWN = (None, Topic.FROM, Topic.TO)
_MOST_CHOICES = 24
_MOST_ALLOWANCE = Decimal("1.6")


def lacks_time(roles: RoleGuess) -> bool:
    """Tell whether a column of times is still needed. Models need one only for their marks."""
    if roles.having(Role.TIME) or roles.log.options.add_times:
        return False
    cells = {cell for column in roles.having(Role.MODEL) for cell in roles.body.cells(column)}
    return are_marks(cells) or any(mark_in(cell) and not is_time(cell) for cell in cells)


def take_named_time(roles: RoleGuess) -> None:
    body = roles.body
    named = [column for column in roles.free(Topic.TIME) if not body.is_minimum(column)]
    if not lacks_time(roles) or not named:
        return
    if seconds := [column for column in named if body.has_minutes_before(column)]:
        _take(roles, seconds)
        return
    usable = [c for c in named if are_times(body.sample(c))] or named
    best = max(usable, key=lambda column: body.heading(column).rank)
    rank = body.heading(best).rank
    if rank <= 1 and not are_times(body.sample(best)):
        return
    first = (body.sample(best), unit_in(body.label(best)))
    alternatives = [
        column
        for column in roles.free(Topic.TIME, *UNKNOWN)
        if (column in usable and _is_comparable(body, best, column))
        or _may_be_a_model(body, column)
        or _shares_its_header(body, best, column)
        or _adds_allowances(body, best, column)
        if not same_times(first, (body.sample(column), unit_in(body.label(column))))
    ]
    _take(roles, [best, *alternatives])
    if len(usable) > 1 and not alternatives:
        roles.log.note(Message("Took the times from column {title}.", title=body.title(best)))


def take_unnamed_time(roles: RoleGuess) -> None:
    body = roles.body
    if not lacks_time(roles):
        return
    columns = [
        column
        for column in roles.filled(Topic.TIME, *UNKNOWN)
        if are_times(cells := body.sample(column))
        and (column > min(body.filled_columns) or not counts_rows(cells))
    ]
    full = [c for c in columns if sum(map(bool, body.sample(c))) > 0.8 * len(body.sample(c))]
    # A column with gaps may be a model that lacks some tasks.
    gapped = [c for c in columns if c not in full and body.label(c) and not is_quantity(body, c)]
    if columns := full + gapped or columns:
        _take(roles, columns)
    if len(columns) == 1:
        title = body.title(columns[0])
        roles.log.note(Message("Took column {title} for the times.", title=title))


def ask_about_marks(roles: RoleGuess) -> None:
    """Ask whether columns of marks are models, if every task has a mark and some have more."""
    body = roles.body
    if body.is_export or roles.having(Role.MODEL, Role.MODEL_NAME):
        return
    columns = [
        column
        for column in roles.filled(*UNKNOWN)
        if body.label(column) and not is_quantity(body, column) and are_marks(body.sample(column))
    ]
    samples = (marks_in(body.sample(column)) for column in columns)
    marks = [row.count(True) for row in zip(*samples, strict=True)]
    are_named = all(words.MODEL.found_in(body.words(column)) for column in columns)
    is_shared = len(set(marks)) > 1 and max(marks) > 1 and marks.count(0) <= 1 + len(marks) / 10
    if len(columns) > 1 and (are_named or is_shared):
        titles = listed(map(body.title, columns))
        roles.ask(
            Message("Columns {titles} may mark which models need each task.", titles=titles),
            (Message("They are no models"), {}),
            _as_models(roles, columns),
        )


def _take(roles: RoleGuess, columns: list[int]) -> None:
    body, first = roles.body, columns[0]
    roles.taken[first] = Role.TIME
    if len(columns) == 1:
        return
    answers: list[Answer] = [
        (
            Message("The times are in column {title}", title=body.title(c)),
            {first: Role.EXTRA, c: Role.TIME},
        )
        for c in columns[:_MOST_CHOICES]
    ]
    columns = sorted(columns)
    parts = [c for c in columns if not _is_derived(body, c)]
    if len(parts) > 1 and not roles.having(Role.MODEL):
        names = tuple(column_name(c) if "," in body.names[c] else body.names[c] for c in parts)
        label = Message("Add up columns {titles}", titles=listed(map(column_name, parts)))
        answers.append(roles.log.choice(label, add_times=names))
        if all(map(body.label, parts)) and not roles.having(Role.MODEL_NAME):
            answers.append(_as_models(roles, parts))
    titles = listed(map(body.title, columns))
    roles.ask(Message("Columns {titles} may each hold the task times.", titles=titles), *answers)


def _as_models(roles: RoleGuess, columns: list[int]) -> Answer:
    names = tuple(roles.body.names[column] for column in columns)
    label = Message(
        "{names} are models, at first in equal shares", names=listed(map(quoted, names))
    )
    return roles.log.choice(label, models=names)


def _is_derived(body: Body, column: int) -> bool:
    """Tell whether the column is the total, the mean, the least or the most of others."""
    label = body.words(column)
    is_summary = words.TOTAL.found_in(label) or words.AVERAGE.found_in(label)
    return is_summary or body.is_minimum(column) or bool(re.search(r"\bma(?:x|ks)", label))


def is_quantity(body: Body, column: int) -> bool:
    return words.QUANTITY.found_in(body.words(column))


def _is_comparable(body: Body, taken: int, column: int) -> bool:
    """Tell whether a column ranks as high as the taken one, or both may be models.

    "Time Pro" and "Standard time" may be. A time study's other times are known by their words.
    """
    ranks = body.heading(column).rank, body.heading(taken).rank
    label, other = normalised(body.names[taken]), body.words(column)
    rest = words.TASK.removed_from(words.TIME.removed_from(label)).split()
    rest = [word for word in rest if len(word) == 1 or not unit_named(word)]
    is_plain = not words.FILLER.removed_from(" ".join(rest)) and not re.search(
        r"\b(?:pro|.)$", label
    )
    is_study = all(
        any(known.found_in(text) for known in (words.STANDARD, words.AVERAGE, words.STUDY))
        for text in (body.words(taken), other)
    )
    return ranks[0] == ranks[1] or not (is_plain or is_study or not ranks[0] or "total" in other)


def _shares_its_header(body: Body, taken: int, column: int) -> bool:
    """Tell whether a column of times stands beside the taken one, as if under a merged header."""
    between = range(column, taken) if column < taken else range(taken + 1, column + 1)
    is_bare = column < len(body.header.labels) and not any(map(body.label, between))
    cells = body.sample(column)
    is_next = is_bare and body.filled_columns.issuperset(between)
    return (
        is_next
        and any(map(body.label, range(column)))
        and are_times(cells)
        and not counts_rows(cells)
    )


def _may_be_a_model(body: Body, column: int) -> bool:
    """Tell whether the header is like "Model B" or "Time XL"."""
    label = body.words(column)
    has_letter = words.TIME.found_in(label) and re.search(r" (?:[a-gi-ru-z]|x+[sl])\b", label)
    is_time_study = words.NOT_TASK_TIME.found_in(label) or len(label) < 6
    cells = body.sample(column)
    is_named = words.MODEL.found_in(label)
    return (
        bool(has_letter or is_named)
        and not is_time_study
        and are_times(cells)
        and not are_marks(cells)
    )


def _adds_allowances(body: Body, taken: int, column: int) -> bool:
    """Tell whether a later column is the taken one times a factor a little over 1."""
    if column < taken or words.STANDARD.found_in(body.words(taken)):
        return False
    pairs = zip(
        map(amount_in, body.sample(taken)), map(amount_in, body.sample(column)), strict=True
    )
    factors = [other / time for time, other in pairs if time and other]
    if len(factors) < max(3, 0.8 * len(body.sample(taken))):
        return False
    return 1 < min(factors) <= max(factors) <= min(_MOST_ALLOWANCE, min(factors) * Decimal("1.05"))


def same_times(a: tuple[Cells, str | None], b: tuple[Cells, str | None]) -> bool:
    """Tell whether two columns, each with its unit, hold the same times but for rounding."""
    for one, other in zip(map(time_and_unit, a[0]), map(time_and_unit, b[0]), strict=True):
        if one and other:
            x, y = (convert(t, u or v or "s", "s") for (t, u), v in ((one, a[1]), (other, b[1])))
            converted = (one[1] or a[1]) != (other[1] or b[1])
            if abs(x - y) > (x / 50 + Decimal("0.3") if converted else 0):
                return False
        elif (one or other) and b[1] in (None, a[1]):
            return False
    return True
