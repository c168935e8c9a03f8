"""Turns a skill matrix into a draft's team, and asks what its cells leave open."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from statistics import StatisticsError, correlation, median

from core.basics.limits import MAX_PEOPLE
from core.basics.message import Message, Plural, Sentence, listed, message_of
from core.basics.numbers import decimal_marks_shown, number_in
from core.basics.skills import PERCENT, TIMES, format_levels, level_key, parse_levels
from core.formats.plant import NO_TEAM, scales
from core.formats.plant.matrix import Matrix
from core.formats.plant.skill_keys import BY_TASK, keys_for
from core.formats.plant.skill_lists import matrices
from core.formats.reading.cells.sheet import Sheet, column_name
from core.formats.reading.cells.values import in_draft_notation, mark_in
from core.formats.reading.interface import Imported, ReadError
from core.formats.reading.log import ReadingLog, quoted
from core.model.draft import Checked, Draft
from core.model.team_draft import (
    FIRST_SKILL,
    PACE,
    STATION,
    TeamDraft,
    skill_headers,
    too_many,
)
from core.rules.skill_matrix import name_key


def team_matrices(imported: Imported, sheets: Sequence[Sheet], log: ReadingLog) -> list[Matrix]:
    """Return the ways to read a team in these sheets, the likeliest first."""
    keys = keys_for(imported.draft, imported.checked, log.options.skills_by)
    found = matrices((sheet for sheet in sheets if not sheet.is_hidden), keys)
    return sorted((m for m in found if m.people), key=_likelihood, reverse=True)


def _likelihood(matrix: Matrix) -> tuple[bool, tuple[int, ...]]:
    """A table of tasks may have a column of people too, but there most names repeat."""
    names = {matrix.name_in(matrix.grid[row]) for row in matrix.people}
    return 2 * len(names) >= len(matrix.people), matrix.merit


def with_team(imported: Imported, found: Sequence[Matrix], log: ReadingLog) -> Imported:
    """Read the first of these matrices. Raises ReadError."""
    if not found:
        raise ReadError(NO_TEAM)
    (matrix, *others), draft, checked = found, imported.draft, imported.checked
    if len(matrix.people) > MAX_PEOPLE:
        raise ReadError(Sentence(too_many(len(matrix.people))))
    _note_reading(matrix, log)
    _tell_rivals(matrix, others, log)
    team = _on_its_scale(_cells(matrix, draft), checked, log)
    team = _with_todays_stations(team, checked, draft, log)
    missing = team.open_to_all(skill_headers(team.by, checked.tasks, draft.extra_columns))
    if missing and team.skills:
        log.note(Message("Anybody can do {skills}.", skills=listed(missing)))
    rows = tuple(row + 1 for row in matrix.people)
    draft = replace(draft, team=team)
    return replace(imported, draft=draft, person_rows=rows, absent=matrix.absent)


def _cells(matrix: Matrix, draft: Draft) -> TeamDraft:
    columns = [(column, header) for column, headers in matrix.skills.items() for header in headers]
    rows = (
        (
            matrix.name_in(row),
            "" if matrix.pace is None else row[matrix.pace],
            "" if matrix.station is None else draft.station_names.numbered(row[matrix.station]),
            *(row[column] for column, _ in columns),
        )
        for row in map(matrix.grid.__getitem__, matrix.people)
    )
    return TeamDraft(tuple(rows), tuple(header for _, header in columns), matrix.keys.by)


def note_team(count: int, by: str, absent: Sequence[str] | None, log: ReadingLog) -> None:
    people = Plural("{count} person", "{count} people", count)
    if by:
        log.note(
            Message(
                "Read a team of {people}, with skills by {column}.",
                people=people,
                column=quoted(by),
            )
        )
    else:
        log.note(Message("Read a team of {people}.", people=people))
    if absent:
        away = Plural("{names} is absent", "{names} are absent", len(absent), names=listed(absent))
        log.note(Sentence(away))


def _note_reading(matrix: Matrix, log: ReadingLog) -> None:
    note_team(len(matrix.people), matrix.keys.by, matrix.absent, log)
    if matrix.is_turned:
        log.note(
            Message("The people stand in columns, so the team was turned: row 2 is its column B.")
        )
    rows = set(range(matrix.header + 1, len(matrix.grid))).difference(matrix.people)
    skipped = [next(filter(None, matrix.grid[row]), "") for row in sorted(rows)]
    skipped += (matrix.labels[column] or column_name(column) for column in matrix.unread)
    if matrix.attendance is not None and matrix.absent is None:
        skipped.append(matrix.labels[matrix.attendance])
    if names := list(map(quoted, filter(None, skipped))):
        log.note(Message("The team was read without {names}.", names=listed(names)))


def _tell_rivals(matrix: Matrix, others: Sequence[Matrix], log: ReadingLog) -> None:
    """Name the other sheets with a team, and ask if the skills fit another column as well."""
    rivals = [each for each in others if each.known and each.merit[:-1] == matrix.merit[:-1]]
    if names := dict.fromkeys(quoted(each.sheet) for each in rivals if each.sheet != matrix.sheet):
        log.note(
            Message(
                "The team is that of the sheet {name}, and not of {others}.",
                name=quoted(matrix.sheet),
                others=listed(names),
            )
        )
    equal = [m.keys.by for m in rivals if (m.sheet, m.merit) == (matrix.sheet, matrix.merit)]
    if equal and matrix.keys.by:
        log.ask(
            Message("The team's skills fit more than one column of the tasks."),
            *(
                log.choice(
                    Message("They go by {column}", column=quoted(by)), skills_by=by or BY_TASK[0]
                )
                for by in (matrix.keys.by, *equal)
            ),
        )


def _on_its_scale(team: TeamDraft, checked: Checked, log: ReadingLog) -> TeamDraft:
    """Rewrite the cells as a draft holds them: percentages, x, levels with a meaning, or times."""
    scale = log.options.levels
    cells = [cell for row in team.rows for cell in row[FIRST_SKILL:] if cell]
    if scale is None and _are_like_times(team, checked):
        log.ask(
            Message("The team's skills rise and fall with the tasks' times."),
            log.choice(Message("They are each person's own times"), levels=TIMES),
            log.choice(Message("They are speeds in %"), levels=PERCENT),
        )
        scale = TIMES
    if scales.are_shares(row[PACE] for row in team.rows):
        paces = enumerate(scales.as_percentage(row[PACE]) for row in team.rows)
        team = team.with_cells({(row, PACE): pace for row, pace in paces})
    if scale == TIMES:
        marks = decimal_marks_shown(cells)
        if len(marks) == 1:
            team = team.with_each_skill(lambda cell: in_draft_notation(cell, min(marks)))
        return replace(team, are_times=True)
    if scale in (None, PERCENT) and scales.are_shares(cells):
        team = team.with_each_skill(scales.as_percentage)
    elif scale is None and (levels := scales.levels_in(cells)):
        meanings = scales.meanings(levels)
        answers = (log.choice(text, levels=format_levels(each)) for text, each in meanings)
        log.ask(scales.levels_question(levels), *answers)
        team = replace(team, levels=meanings[0][1])
    elif scale not in (None, PERCENT):
        try:
            team = replace(team, levels=parse_levels(scale))
        except ValueError as error:
            cause = Message("{name}: {cause}", name=Message("Levels"), cause=message_of(error))
            raise ReadError(Sentence(cause)) from None
    named = {level_key(level) for level, _ in team.levels}
    # Where ones are all the numbers there are, they are marks.
    has_marks = not named and all(mark_in(cell) is not None for cell in set(cells))

    def tidied(cell: str) -> str:
        is_kept = level_key(cell) in named or (number_in(cell) is not None and not has_marks)
        return str(cell) if is_kept or (mark := mark_in(cell)) is None else "x" * mark

    return team.with_each_skill(cache(tidied))


def _are_like_times(team: TeamDraft, checked: Checked) -> bool:
    """Tell whether the least cell of each task follows its time, as no speed would."""
    times = {task.id: float(time) for task, time in zip(checked.tasks, checked.times, strict=True)}
    pairs = []
    for place, skill in enumerate(() if team.by else team.skills, FIRST_SKILL):
        numbers = [number for row in team.rows if (number := number_in(row[place]))]
        if numbers and times.get(skill):
            pairs.append((float(min(numbers)), times[skill]))
    with suppress(StatisticsError):
        # Few pairs may agree by chance, unless they agree closely.
        least = 0.99 if len(pairs) < 8 else 0.8
        is_near = 0.2 < median(own / time for own, time in pairs) < 2
        return is_near and len(pairs) > 2 and correlation(*zip(*pairs, strict=True)) > least
    return False


def _with_todays_stations(
    team: TeamDraft, checked: Checked, draft: Draft, log: ReadingLog
) -> TeamDraft:
    """Take each person's station from a column of the tasks that says who does them today."""
    names = {name_key(name): name for name in team.names if name and not name.isdigit()}
    placed = [task for task in checked.tasks if task.current_station]
    if any(row[STATION] for row in team.rows):
        return team
    for place, column in enumerate(draft.extra_columns):
        cells = {(name_key(t.cell(place)), t.current_station) for t in placed if t.cell(place)}
        known = {(names[key], station) for key, station in cells if key in names}
        if len(known) * 2 > len(cells) and len(known) == len(dict(known)):
            log.note(Message("Took each person's station from {column}.", column=quoted(column)))
            return team.with_stations(dict(known))
    return team
