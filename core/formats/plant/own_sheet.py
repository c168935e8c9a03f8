"""Reads the team of an exported workbook. Its hidden first row spares all guessing."""

from collections.abc import Iterable
from dataclasses import replace

from core.basics.lists import clean_id
from core.basics.message import Message, Sentence, message_of
from core.formats.own_header import PRESENT, team_in
from core.formats.plant.teams import note_team
from core.formats.reading.cells.sheet import Sheet, cell_at
from core.formats.reading.cells.values import mark_in
from core.formats.reading.interface import Imported, ReadError
from core.formats.reading.log import ReadingLog
from core.model.team_draft import OWN_HEADERS, STATION, TeamDraft


def with_own_team(imported: Imported, sheets: Iterable[Sheet], log: ReadingLog) -> Imported | None:
    """Give the tasks the team on one of these sheets, if an export wrote any. Raises ReadError."""
    for sheet in sheets:
        try:
            found = next(filter(None, map(team_in, next(iter(sheet.top), ()))), None)
        except ValueError as error:
            raise ReadError(Sentence(message_of(error))) from None
        if found and len(sheet.top) > 2:
            return _read(imported, sheet.with_cells(log.options.cells_of(sheet.name)), found, log)
    return None


def _read(imported: Imported, sheet: Sheet, blank: TeamDraft, log: ReadingLog) -> Imported:
    keys, titles, *rest = sheet.source()
    rows = {number: row for number, row in enumerate(rest, 3) if any(row)}
    own = {key: keys.index(key) for key in (*OWN_HEADERS, PRESENT) if key in keys}
    skills = [c for c, title in enumerate(titles) if title and c not in own.values()]
    columns = [*map(own.get, OWN_HEADERS), *skills]
    cells = [["" if c is None else str(cell_at(row, c)) for c in columns] for row in rows.values()]
    for row in cells:
        row[STATION] = imported.draft.station_names.numbered(row[STATION])
    headers = tuple(clean_id(titles[column]) for column in skills)
    team, absent = replace(blank, rows=tuple(map(tuple, cells)), skills=headers), []
    for name, (number, row) in zip(team.names, rows.items(), strict=False):
        mark = cell_at(row, own[PRESENT]) if PRESENT in own else "x"
        if (is_here := mark_in(mark)) is None:
            cell = sheet.full_place(number - 1, own[PRESENT])
            cause = Message("write x for somebody who is here, or nothing")
            raise ReadError(Message("Cell {cell}: {cause}.", cell=cell, cause=cause))
        absent += [name] if name and not is_here else []
    note_team(len(rows), team.by, absent, log)
    if log.options.levels is not None or log.options.skills_by is not None:
        log.note(
            Message(
                "An exported team is read as written, "
                "so what is said about its skills has no effect."
            )
        )
    draft = replace(imported.draft, team=team)
    return replace(imported, draft=draft, person_rows=tuple(rows), absent=tuple(absent))
