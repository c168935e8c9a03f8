"""Finds the column that the links refer to, or else the one that looks most like ids."""

import re

from core.basics.message import Message
from core.formats.reading.cells.sheet import Cells
from core.formats.reading.cells.values import are_times, are_wordy
from core.formats.reading.columns.layout import LINK_ROLES, Answer, RoleGuess
from core.formats.reading.columns.link_fit import IdColumn, bare_numbers, counts_rows, numbering
from core.formats.reading.headers.headings import UNKNOWN, Topic
from core.formats.reading.interface import TIMED_ROLES, Role

_IDENTITY: dict[Topic | None, int] = {Topic.ID: 3, Topic.TASK: 2, Topic.NAME: 1}
_MOST_CANDIDATES = 12


def take_id(roles: RoleGuess, linked_names: Cells) -> IdColumn:
    """Pick the column of ids. Among the candidates, None stands for the rows' numbers."""
    body = roles.body
    if taken := roles.having(Role.ID):
        return IdColumn(body.cells(taken[0]))
    labelled = [c for c in roles.free(*_IDENTITY) if c in body.filled_columns or not body.rows]
    others = [c for c in roles.filled(None, Topic.FROM, Topic.STATION) if _could_be_ids(roles, c)]
    columns = (labelled + others)[:_MOST_CANDIDATES]
    candidates: list[int | None] = [*columns, None]
    numbers = numbering(range(len(body.likely_tasks)), [])
    tasks = {c: IdColumn(numbers if c is None else body.cells(c)) for c in candidates}
    known = {c: _known_links(roles, c, tasks[c]) for c in candidates}
    if linked_names and not roles.having(*LINK_ROLES):
        found = {c: tasks[c].found(linked_names) for c in candidates}
        # Links on another sheet may use a name or a second code, which the reader takes as such.
        if all(
            found[c] * 2 <= len(linked_names) and not bare_numbers(tasks[c].ids) for c in labelled
        ):
            counted = IdColumn(numbering([index for index, _ in body.rows], linked_names))
            found[None] = counted.found(linked_names) * all(map(str.isdecimal, linked_names))
            known = {c: count * (count * 4 > 3 * len(linked_names)) for c, count in found.items()}
    looks = {c: _looks(roles, c, tasks[c].ids == numbers) for c in candidates}
    best = max(candidates, key=lambda c: (known[c], looks[c]))
    by_looks = max(candidates, key=looks.__getitem__)
    if best is None and known[None]:
        best = next(c for c in candidates if tasks[c].ids == numbers)
    if by_looks is not None and not are_wordy(body.sample(by_looks)):
        if best is not None and are_wordy(body.sample(best)) and _is_unique(body.cells(by_looks)):
            # The links name tasks by their names, which the reader takes as aliases.
            roles.taken |= {best: Role.NAME, by_looks: Role.ID}
            return tasks[best]
        # Row numbers that fit a little better are no reason to hide a wrong link.
        fits = known[by_looks] * 2 > known[None] or bare_numbers(tasks[by_looks].ids)
        best = by_looks if best is None and fits else best
    fitting = [c for c in columns if known[c] * 2 > known[best] and _is_unique(body.cells(c))]
    if best is None and fitting:
        best = max(fitting, key=known.__getitem__)
        _ask_which(roles, best, None)
    elif best is not None:
        for alternative in fitting:
            is_equal = known[alternative] == known[best] and looks[best] >= 2 <= looks[alternative]
            is_likelier = alternative in labelled and looks[alternative] > 1.5 >= looks[best]
            if (is_equal or is_likelier) and tasks[best].ids != tasks[alternative].ids:
                _ask_which(roles, best, alternative)
    if best is not None:
        roles.taken[best] = Role.ID
    return tasks[best]


def _ask_which(roles: RoleGuess, taken: int, alternative: int | None) -> None:
    def ids_in(column: int) -> Answer:
        label = Message("The ids are in column {title}", title=roles.body.title(column))
        return label, {taken: Role.EXTRA, column: Role.ID}

    title = roles.body.title(taken)
    if alternative is None:
        cause = Message("The links may refer to column {title} or count the rows.", title=title)
        roles.ask(cause, ids_in(taken), (Message("The links count the rows"), {taken: Role.EXTRA}))
    else:
        titles = {"title": title, "other": roles.body.title(alternative)}
        cause = Message("The links may refer to column {title} or to column {other}.", **titles)
        roles.ask(cause, ids_in(taken), ids_in(alternative))


def _is_unique(cells: Cells) -> bool:
    return len(set(cells) - {""}) == sum(map(bool, cells))


def _could_be_ids(roles: RoleGuess, column: int) -> bool:
    # Rows that lack their first cell too may be left over from a longer table.
    firsts = roles.body.sample(min(roles.body.filled_columns))
    cells = [a for a, b in zip(roles.body.sample(column), firsts, strict=True) if a or b]
    if len(set(cells) - {""}) < max(0.75 * len(cells), 0.25 * len(firsts)):
        return False
    if roles.having(*TIMED_ROLES) or not are_times(cells) or counts_rows(cells):
        return True
    # The only column of numbers holds the times.
    return any(are_times(roles.body.sample(c)) for c in roles.filled()[:20] if c != column)


def _known_links(roles: RoleGuess, column: int | None, tasks: IdColumn) -> int:
    if named := roles.having(*LINK_ROLES):
        return sum(tasks.fit(roles.body.sample(c)).known for c in named)
    unnamed = [c for c in roles.filled(*UNKNOWN) if c != column]
    fits = [tasks.fit(roles.body.sample(c)) for c in unnamed[:_MOST_CANDIDATES]]
    return max((f.known for f in fits if f.is_likely and not f.names_itself), default=0)


def _looks(roles: RoleGuess, column: int | None, is_serial: bool) -> float:
    if column is None:
        return 0
    body = roles.body
    cells, topic = body.cells(column), body.heading(column).topic
    if topic is Topic.STATION:
        return -1
    if are_wordy(body.sample(column)) and topic is not Topic.ID:
        is_usable = _is_unique(cells) and not any(";" in cell for cell in cells)
        return (1 if topic in _IDENTITY else 0.1) if is_usable else -1
    if topic not in _IDENTITY:
        return 1.5 if column == min(body.filled_columns) else -1
    # "Activity" may head a factor for the pace.
    has_fractions = topic is Topic.TASK and any(re.match("0[.,][0-9]{2}", cell) for cell in cells)
    if len(set(cells)) * 2 < max(sum(map(bool, cells)), len(cells) / 2) or has_fractions:
        return -1
    # "No." beside "Task" and "Description" merely counts the rows.
    return 1.9 if is_serial and roles.free(Topic.NAME) else max(_IDENTITY[topic], 1.6)
