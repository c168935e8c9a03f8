"""Finds the column of the task times, and asks where there are several."""

import re
from collections.abc import Iterator
from decimal import Decimal
from statistics import median

from core.basics.message import Message, listed
from core.basics.times import convert, unit_named
from core.formats.reading.cells import vocabulary as words
from core.formats.reading.cells.sheet import TOP_ROWS, cell_at, column_name
from core.formats.reading.cells.values import (
    amount_in,
    are_marks,
    are_times,
    is_time,
    mark_in,
    marks_in,
    time_and_unit,
)
from core.formats.reading.columns.layout import Answer, RoleGuess, neighbours
from core.formats.reading.columns.link_fit import counts_rows
from core.formats.reading.headers.body import Body
from core.formats.reading.headers.header import reading_columns
from core.formats.reading.headers.headings import (
    MAY_BE_TIMES,
    UNKNOWN,
    Topic,
    is_total,
    normalised,
    study_factor,
    unit_in,
)
from core.formats.reading.interface import MAX_ROWS, CellRange, Role
from core.formats.reading.log import quoted

_MOST_CHOICES = 24
_FROM_READINGS = Message("The times come from the stopwatch readings")
_MOST_ALLOWANCE = Decimal("1.6")


def lacks_time(roles: RoleGuess) -> bool:
    """Tell whether a column of times is still needed. Models need one only for their marks."""
    if roles.having(Role.TIME, Role.PART) or roles.has_study_times:
        return False
    cells = {cell for column in roles.having(Role.MODEL) for cell in roles.body.cells(column)}
    return are_marks(cells) or any(mark_in(cell) and not is_time(cell) for cell in cells)


def take_study(roles: RoleGuess) -> None:
    """Take the columns of a stopwatch study. It gives the times unless a column has them."""
    body = roles.body
    factors = {study_factor(body.label(c)): c for c in reversed(roles.filled(None, Topic.TIME))}
    factors = {role: c for role, c in factors.items() if role and not roles.having(role)}
    is_given = bool(roles.having(Role.READING))
    columns = _readings(roles, is_named=not factors)
    if body.is_export or not (columns or is_given):
        return
    roles.taken |= dict.fromkeys(columns, Role.READING)
    roles.taken |= {column: role for role, column in factors.items() if role}
    numbers = roles.numbers()
    named = [c for c in numbers if body.heading(c).topic is Topic.TIME]
    is_worked_out = any(body.says(c, words.STANDARD) for c in named)
    if not is_given and (not lacks_time(roles) or is_worked_out or (named and not factors)):
        return
    roles.has_study_times = True
    others = [
        column
        for column in ([] if is_given else numbers)
        if not _is_derived(body, column)
        and 0.4 < median(_ratios(body, columns[0], column) or [Decimal(0)]) < 2.5
    ]
    if others:
        answers = ((_times_in(body, column), {column: Role.TIME}) for column in others)
        roles.ask(_which_time(body, [columns[0], *others]), (_FROM_READINGS, {}), *answers)


def _readings(roles: RoleGuess, is_named: bool) -> list[int]:
    """Return counted columns whose numbers are alike in most rows, unlike a running clock's."""
    columns = reading_columns(roles.body.header.labels, is_named)
    if not set(columns) <= {*roles.free(), *roles.having(Role.TIME)}:
        return []
    cells = zip(*map(roles.body.sample, columns), strict=True)
    rows = [[time for time in map(amount_in, row) if time] for row in cells]
    alike = [len(row) > 1 and 0.6 < time / median(row) < 1.5 for row in rows for time in row]
    return columns if sum(alike) > 0.75 * len(alike) else []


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
    signs = (
        _may_be_a_model,
        _shares_its_header,
        _adds_allowances,
        _fills_its_gaps,
        _is_another_study,
    )
    alternatives = [
        column
        for column in roles.free(*MAY_BE_TIMES)
        if (column in usable and _is_comparable(body, best, column))
        or any(sign(body, best, column) for sign in signs)
        if not _same_times(body, best, column)
    ]
    _take(roles, [best, *alternatives])
    if len(usable) > 1 and not alternatives:
        roles.log.note(Message("Took the times from column {title}.", title=body.title(best)))


def take_unnamed_time(roles: RoleGuess) -> None:
    body = roles.body
    if not lacks_time(roles):
        return
    first = min(body.filled_columns, default=0)
    columns = [c for c in roles.numbers() if c > first or not counts_rows(body.sample(c))]
    full = [c for c in columns if sum(map(bool, body.sample(c))) > 0.8 * len(body.sample(c))]
    # A column with gaps may be a model that lacks some tasks.
    gapped = [
        c for c in columns if c not in full and body.label(c) and not body.says(c, words.QUANTITY)
    ]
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
        if body.label(column)
        and not body.says(column, words.QUANTITY)
        and are_marks(body.sample(column))
    ]
    samples = (marks_in(body.sample(column)) for column in columns)
    marks = [row.count(True) for row in zip(*samples, strict=True)]
    are_named = all(body.says(column, words.MODEL) for column in columns)
    is_shared = len(set(marks)) > 1 and max(marks) > 1 and marks.count(0) <= 1 + len(marks) / 10
    if len(columns) > 1 and (are_named or is_shared):
        titles = listed(map(body.title, columns))
        roles.ask(
            Message("Columns {titles} may mark which models need each task.", titles=titles),
            (Message("They are no models"), {}),
            as_models(roles, columns),
        )


def _take(roles: RoleGuess, columns: list[int]) -> None:
    body, first = roles.body, columns[0]
    roles.taken[first] = Role.TIME
    if len(columns) == 1:
        return
    answers: list[Answer] = [
        (_times_in(body, c), {first: Role.EXTRA, c: Role.TIME}) for c in columns[:_MOST_CHOICES]
    ]
    parts = [c for c in sorted(columns) if not _is_derived(body, c)]
    parts = [c for c in parts if not body.says(c, words.MEASURE)] if parts[2:] else parts
    if len(parts) > 1 and not roles.having(Role.MODEL):
        sums = list(as_sums(roles, parts))
        if any(_fills_its_gaps(body, first, c) for c in parts) and len(sums) > 1:
            # The first column holds the time of a group, and the last ones those of its steps.
            answers.insert(0, sums.pop())
        answers = [*_as_stations(roles, parts), *answers, *_with_demands(roles, parts), *sums]
        if readings := _readings(roles, is_named=False):
            cells = CellRange(Role.READING, 0, readings[0], MAX_ROWS, readings[-1])
            answers.append(roles.log.pointing(_FROM_READINGS, cells))
        if all(map(body.label, parts)) and not roles.having(Role.MODEL_NAME):
            answers.append(as_models(roles, parts))
    roles.ask(_which_time(body, sorted(columns)), *answers)


def _which_time(body: Body, columns: list[int]) -> str:
    titles = listed(map(body.title, columns))
    return Message("Columns {titles} may each hold the task times.", titles=titles)


def _times_in(body: Body, column: int) -> str:
    return Message("The times are in column {title}", title=body.title(column))


def as_sums(roles: RoleGuess, columns: list[int]) -> Iterator[Answer]:
    """Offer the sum of all, of neighbours, and of the steps whose group's time is at one end."""
    body = roles.body
    runs = neighbours(columns)
    if len(runs) == 1 and _fills_its_gaps(body, columns[0], columns[1]):
        runs += [columns[len(columns) // 2 :], columns[1:]][:: 1 if len(columns) % 2 else -1]
    elif len(runs) == 1 and _fills_its_gaps(body, columns[-1], columns[0]):
        runs.append(columns[:-1])
    for parts in dict.fromkeys(map(tuple, (columns, *runs))):
        if len(parts) > 1:
            names = tuple(_unique_name(body, column) for column in parts)
            label = Message("Add up columns {titles}", titles=listed(map(column_name, parts)))
            yield roles.log.choice(label, add_times=names)


def _unique_name(body: Body, column: int) -> str:
    name = body.names[column]
    return name if "," not in name and name in body.label(column) else column_name(column)


def _as_stations(roles: RoleGuess, columns: list[int]) -> Iterator[Answer]:
    """Offer a station for each column, if most rows have a time in just one of them."""
    body = roles.body
    counts = {i: sum(bool(amount_in(cell_at(row, c))) for c in columns) for i, row in body.rows}
    single = [index for index, count in counts.items() if count == 1]
    if len(single) > 0.6 * sum(map(bool, counts.values())) and not body.sheet.pointed.has_blocks:
        rows = [i for i in counts if single[0] <= i <= single[-1]]
        bottom = single[-1] if single[-1] < max(counts) else MAX_ROWS
        ranges = [CellRange(Role.TIME, rows[0], c, bottom, c) for c in columns]
        if all(map(body.label, columns)):
            row = body.header.end - 1
            ranges += (CellRange(Role.CURRENT_STATION, row, c, row, c) for c in columns)
        yield roles.log.pointing(Message("Each column holds the times of one station"), *ranges)


def _with_demands(roles: RoleGuess, columns: list[int]) -> Iterator[Answer]:
    """Offer models, if a first or last row has figures for them and is unlike the tasks."""
    body = roles.body
    if len(body.rows) < 3 or body.sheet.pointed.has_blocks or not all(map(body.label, columns)):
        return
    lead = min(body.filled_columns)
    for index, row in dict(body.titles[-2:] + body.rows[:1] + body.rows[-3:]).items():
        figures = [amount_in(cell_at(row, c).rstrip("% ")) or Decimal(0) for c in columns]
        rest = [other for i, other in body.rows[:TOP_ROWS] if i != index]
        usual = median(
            float(sum(amount_in(cell_at(other, c)) or 0 for c in columns)) for other in rest
        )
        is_odd = is_time(cell_at(row, lead)) != is_time(cell_at(rest[len(rest) // 2], lead))
        is_odd = is_odd or not cell_at(row, lead) or sum(figures) in (1, 100)
        label = next(filter(None, row))
        if all(figures) and (is_odd or sum(figures) > 4 * usual) and not is_total(label, True):
            names = listed(quoted(body.names[column]) for column in columns)
            text = Message(
                "{names} are models, with their demands in row {row}", names=names, row=index + 1
            )
            cells = (CellRange(Role.DEMAND, index, c, index, c) for c in columns)
            yield roles.log.pointing(text, *cells)


def as_models(roles: RoleGuess, columns: list[int]) -> Answer:
    names = tuple(roles.body.names[column] for column in columns)
    label = Message(
        "{names} are models, at first in equal shares", names=listed(map(quoted, names))
    )
    return roles.log.choice(label, models=names)


def _is_derived(body: Body, column: int) -> bool:
    """Tell whether the column is the total, the mean, the least or the most of others."""
    is_most = re.search(r"\bma(?:x|ks)(?:\b|im)", body.words(column))
    return body.says(column, words.TOTAL, words.AVERAGE) or body.is_minimum(column) or bool(is_most)


def _is_comparable(body: Body, taken: int, column: int) -> bool:
    """Tell whether a column ranks as high as the taken one, or both may be models.

    "Time Pro" and "Standard time" may be. A time study's other times are known by their words.
    """
    ranks = body.heading(column).rank, body.heading(taken).rank
    label = normalised(body.names[taken])
    rest = words.without(label, words.TIME, words.TASK).split()
    rest = [word for word in rest if len(word) == 1 or not unit_named(word)]
    may_be_model = words.FILLER.removed_from(" ".join(rest)) or re.search(r"\b(?:pro|.)$", label)
    is_study = all(
        body.says(c, words.STANDARD, words.AVERAGE, words.STUDY) for c in (taken, column)
    )
    is_lesser = not may_be_model or is_study or not ranks[0] or "total" in body.words(column)
    return ranks[0] == ranks[1] or not is_lesser


def _shares_its_header(body: Body, taken: int, column: int) -> bool:
    """Tell whether a column of times stands beside the taken one, as if under a merged header."""
    between = range(column, taken) if column < taken else range(taken + 1, column + 1)
    is_bare = column < len(body.header.labels) and not any(map(body.label, between))
    cells = body.sample(column)
    is_next = (
        is_bare and body.filled_columns.issuperset(between) and any(body.header.labels[:column])
    )
    return is_next and are_times(cells) and not counts_rows(cells)


def _may_be_a_model(body: Body, _: int, column: int) -> bool:
    """Tell whether the header is like "Model B" or "Time XL"."""
    label = body.words(column)
    has_letter = words.TIME.found_in(label) and re.search(r" (?:[a-gi-ru-z]|x+[sl])\b", label)
    if len(label) < 6 or body.says(column, words.NOT_TASK_TIME):
        return False
    cells = body.sample(column)
    return (
        bool(has_letter or words.MODEL.found_in(label))
        and are_times(cells)
        and not are_marks(cells)
    )


def _adds_allowances(body: Body, taken: int, column: int) -> bool:
    """Tell whether a later column is the taken one times a factor a little over 1."""
    if column < taken or body.says(taken, words.STANDARD):
        return False
    factors = _ratios(body, taken, column)
    if len(factors) < max(3, 0.8 * len(body.sample(taken))):
        return False
    return 1 < min(factors) <= max(factors) <= min(_MOST_ALLOWANCE, min(factors) * Decimal("1.05"))


def _ratios(body: Body, taken: int, column: int) -> list[Decimal]:
    pairs = zip(*(map(amount_in, body.sample(c)) for c in (taken, column)), strict=True)
    return [other / time for time, other in pairs if time and other]


def _is_steady(numbers: list[Decimal]) -> bool:
    """Tell whether the numbers are equal but for rounding, and perhaps for a row of totals."""
    middle = median(numbers or [Decimal(0)])
    return sum(abs(n - middle) * 25 < middle for n in numbers) >= max(3, 0.8 * len(numbers))


def _fills_its_gaps(body: Body, taken: int, column: int) -> bool:
    """Tell whether a column has numbers in many rows that have no time of their own."""
    merged, rows = body.sheet.merged_into, body.rows[:TOP_ROWS]
    gaps = [
        index
        for index, row in rows
        if column not in merged.get(index, ()) and amount_in(cell_at(row, column))
        if taken in merged.get(index, ()) or not cell_at(row, taken)
    ]
    return len(gaps) >= max(2, len(rows) / 6) and not _is_measure(body, column)


def _is_measure(body: Body, column: int) -> bool:
    """Tell whether a column's header says that its numbers are no task times."""
    known = (words.QUANTITY, words.MEASURE, words.NOT_TASK_TIME, words.DEMAND, words.RATING)
    # Under Evenline's own headers, all others head extra columns.
    keys = {label.partition(" (")[0] for label in body.header.labels}
    is_own = bool(body.exported_options) or {Role.ID, Role.TIME} <= keys
    return is_own or body.says(column, *known)


def _is_another_study(body: Body, taken: int, column: int) -> bool:
    """Tell whether a column is much like the times, and is not worked out from them."""
    label, ratios = re.sub(r"\b20[0-9]{2}\b", "", body.words(column)), _ratios(body, taken, column)
    is_known = words.STUDY.found_in(label) or _is_derived(body, column)
    if is_known or _is_measure(body, column) or _is_derived(body, taken) or _is_steady(ratios):
        return False
    cells = body.sample(column)
    if len(ratios) < max(3, 0.8 * len(cells)) or len(set(cells)) < min(len(cells) / 2, 8):
        return False
    times = list(map(amount_in, cells))
    for other in sorted(body.filled_columns - {taken, column})[:_MOST_CHOICES]:
        # The pieces an hour are a constant over the time that the plant works with.
        pairs = zip(times, map(amount_in, body.sample(other)), strict=True)
        if _is_steady([a * b for a, b in pairs if a and b]) and 0.2 < median(ratios) < 5:
            return True
    has_fractions = all(
        re.search("[0-9][.,:][0-9]", " ".join(body.sample(c))) for c in (taken, column)
    )
    is_close = sum(0.7 < ratio < 1.4 for ratio in ratios) > 0.7 * len(ratios)
    is_named = body.heading(column).topic is Topic.TIME
    return is_close or ((has_fractions or is_named) and 0.5 < median(ratios) < 2)


def is_for_groups(body: Body, column: int) -> bool:
    """Tell whether a column has one text for several tasks."""
    return len(set(body.sample(column)) - {""}) <= 0.6 * len(body.sample(column))


def _same_times(body: Body, taken: int, column: int) -> bool:
    """Tell whether two columns hold the same times but for their units and rounding."""
    ours, theirs = (unit_in(body.label(c)) for c in (taken, column))
    for one, other in zip(
        *(map(time_and_unit, body.sample(c)) for c in (taken, column)), strict=True
    ):
        if one and other:
            units = one[1] or ours, other[1] or theirs
            x, y = convert(one[0], units[0] or "s", "s"), convert(other[0], units[1] or "s", "s")
            if abs(x - y) > (x / 50 + Decimal("0.3") if units[0] != units[1] else 0):
                return False
        elif (one or other) and theirs in (None, ours):
            return False
    return True
