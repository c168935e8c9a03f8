"""Opens the sheets that hold a team, a stock or take rates, and adds them to a reading."""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from core.basics.limits import MAX_PEOPLE
from core.basics.message import Message, message_of
from core.formats.plant.kind_lists import with_stock, with_take_rates
from core.formats.plant.own_sheet import with_own_team
from core.formats.plant.teams import team_matrices, with_team
from core.formats.reading.cells.sheet import TOP_ROWS, Sheet
from core.formats.reading.files import contents, workbook_sheets
from core.formats.reading.flags import flags_for
from core.formats.reading.interface import Imported, ImportOptions, ReadError, SheetRole
from core.formats.reading.log import ReadingLog, quoted
from core.formats.reading.sources.decoding import decode
from core.formats.reading.sources.delimited import text_sheet
from core.model.team_draft import too_many

_TABS = ImportOptions(separator="\t")
_ROLES = (SheetRole.OPTIONS, SheetRole.MACHINES, SheetRole.SKILLS)


def with_other_sheets(imported: Imported, path: Path, without: Collection[SheetRole]) -> Imported:
    roles = {name: role for name, role in imported.sheet_roles.items() if role not in without}
    log = ReadingLog(imported.given)
    if set(roles.values()).isdisjoint(_ROLES):
        return imported
    sheets: dict[SheetRole | None, list[Sheet]] = {role: [] for role in _ROLES}
    for sheet in workbook_sheets(contents(path)) or ():
        if (role := roles.get(sheet.name)) in sheets:
            sheets[role].append(sheet.with_cells(log.options.cells_of(sheet.name)))
    for sheet in sheets[SheetRole.OPTIONS]:
        imported = with_take_rates(imported, sheet, log)
    for sheet in sheets[SheetRole.MACHINES]:
        imported = with_stock(imported, sheet, log)
    if sheets[SheetRole.SKILLS]:
        found = team_matrices(imported, sheets[SheetRole.SKILLS], log)
        # One column of figures beside the tasks is no team.
        found = [matrix for matrix in found if matrix.known and matrix.people[1:]]
        if found and len(found[0].people) <= MAX_PEOPLE:
            imported = with_team(imported, found, log)
        else:
            cause = too_many(len(found[0].people)) if found else Message("no skill fits the tasks")
            log.note(Message("No team was read: {cause}.", cause=cause))
    return _with_log(imported, log)


def with_exported_team(imported: Imported, path: Path) -> Imported:
    """A workbook holds the team of its line. A CSV file can only say that there was one."""
    log = ReadingLog(imported.given)
    if not (found := with_own_team(imported, workbook_sheets(contents(path)) or (), log)):
        log.note(
            Message(
                "The line had a team, which this file does not hold. "
                "Read it from the skill matrix, or from an exported workbook."
            )
        )
    return _with_log(found or imported, log)


def with_team_in_file(imported: Imported, path: Path) -> Imported:
    log = ReadingLog(imported.given)
    try:
        data = contents(path)
        sheets = workbook_sheets(data) or [_text_sheet(_decoded(data, log))]
        own = with_own_team(imported, sheets, log)
        return _with_log(own or with_team(imported, team_matrices(imported, sheets, log), log), log)
    except ReadError as error:
        file, cause = quoted(path.name), message_of(error)
        raise ReadError(Message("The team file {file}: {cause}", file=file, cause=cause)) from None


def with_team_in_paste(imported: Imported, text: str) -> Imported:
    """Give the tasks the team in a pasted table. Raises ReadError if it has no headers."""
    log, sheet = ReadingLog(imported.given), text_sheet(text, ReadingLog(_TABS))
    found = team_matrices(imported, [sheet], log)
    return _with_log(with_team(imported, [each for each in found if each.is_headed], log), log)


def _decoded(data: bytes, log: ReadingLog) -> str:
    """Decode a team's file. The tasks' encoding need not be its own, so that is only a hint."""
    own = ReadingLog(ImportOptions())
    text, _ = decode(data, own)
    if own.questions and log.options.encoding:
        return decode(data, ReadingLog(log.options))[0]
    log.notes += own.notes
    for question in own.questions:
        answers = (log.choice(c.label, encoding=c.options.encoding) for c in question.choices)
        log.ask(question.cause, *answers)
    return text


def _text_sheet(text: str) -> Sheet:
    """Split at the sign that most rows have equally often. Blanks are parts of names."""
    lines = text[:200_000].splitlines()[:TOP_ROWS]

    def fit(sign: str) -> tuple[int, int]:
        counts = Counter(line.count(sign) for line in lines if sign in line)
        return counts.total(), max(counts.values(), default=0)

    is_declared = text.lstrip('" ').lower().startswith("sep=")
    separator = None if is_declared else max("\t;|,", key=fit)
    return text_sheet(text, ReadingLog(ImportOptions(separator=separator)))


def _with_log(imported: Imported, log: ReadingLog) -> Imported:
    asked = (replace(each, flag=flags_for(each.choices, log.options)) for each in log.questions)
    return replace(
        imported, notes=(*imported.notes, *log.notes), questions=(*imported.questions, *asked)
    )
