"""Reads a line from the sheets of a file, step by step. A text file is a single sheet."""

from dataclasses import replace

from core.basics.limits import MAX_LINKS
from core.basics.message import Message, Plural, listed
from core.formats.reading.cells.sheet import Sheet, cell_at, too_large
from core.formats.reading.checks.unused_cells import check_unused_cells
from core.formats.reading.headers.header import find_header, lies_on_its_side
from core.formats.reading.headers.sheet_choice import (
    filled_sheets,
    header_of,
    likeliest_sheet,
    sheet_named,
)
from core.formats.reading.interface import Imported, ReadError, Role
from core.formats.reading.links.tables import find_link_table, named_tasks
from core.formats.reading.log import ReadingLog, quoted
from core.formats.reading.table import TableReader
from core.formats.reading.table_map import guess_table_map

_PREVIEW_ROWS = 100


def read_book(sheets: list[Sheet], link_sheets: list[Sheet], log: ReadingLog) -> Imported:
    """Read the tasks and their links. `link_sheets` are those of a second file."""
    names = tuple(sheet.name for sheet in sheets if sheet.name)
    asked = log.options.sheet
    if asked is not None and names:
        sheet = sheet_named(sheets, asked)
    else:
        sheets = filled_sheets(sheets, log)
        sheet = likeliest_sheet(sheets, log)
    others = [_edited(other, False, log) for other in sheets if other is not sheet]
    if lies_on_its_side(sheet.top):
        log.note(
            Message("The tasks stand in columns, so the table was turned: row 2 is its column B.")
        )
        sheet = sheet.turned()
    elif (found := find_header(sheet.top)).repeats:
        log.note(Message("Tables stand side by side, so each was put below the one before it."))
        sheet = sheet.stacked(found.end, found.repeats)
    sheet = _edited(sheet, True, log)
    header = header_of(sheet, log)
    link_sheets = [_edited(other, False, log) for other in link_sheets]
    linked_names = [task for other in link_sheets for task in named_tasks(other, True)]
    unread = [o for o in others if not o.is_hidden and log.options.links_sheet != ""]
    linked_names += (task for other in unread for task in named_tasks(other, False))
    table = TableReader(guess_table_map(sheet, header, linked_names, log), linked_names, log)
    _add_file(table, link_sheets, log)
    links_sheet = _add_links(table, others, log)
    check_unused_cells(table, unread if links_sheet is None and not table.body.is_export else [])
    imported = table.imported()
    rows = imported.draft.rows
    count = sum(row.predecessors.count(";") + 1 for row in rows if row.predecessors)
    if count > MAX_LINKS:
        raise too_large(Message("The table is too large: it has {count:,} links.", count=count))
    if len(rows) > 1 and not table.links:
        log.note(Message("No links were found, so the tasks may be done in any order."))
    top = sheet.top[: (header.row or 0) + _PREVIEW_ROWS]
    width = max([table.body.width, *map(len, top)])
    roles = table.layout.roles + (Role.IGNORE,) * (width - table.body.width)
    return replace(
        imported,
        notes=log.all_notes(),
        questions=tuple(log.questions),
        options=replace(
            imported.options, sheet=sheet.name or None, links_sheet=links_sheet, columns=roles
        ),
        sheets=names,
        preview=tuple(tuple(str(cell_at(row, column)) for column in range(width)) for row in top),
    )


def _edited(sheet: Sheet, has_tasks: bool, log: ReadingLog) -> Sheet:
    cells = [(place.rpartition("!"), text) for place, text in log.options.cells]
    return sheet.with_cells(
        (cell, text)
        for (name, _, cell), text in cells
        if (name == sheet.name if name else has_tasks)
    )


def _add_file(table: TableReader, sheets: list[Sheet], log: ReadingLog) -> None:
    found = [find_link_table(sheet, table.links, True) for sheet in sheets if not sheet.is_hidden]
    if sheets and not any(found):
        raise ReadError(Message("The links file holds no links between these tasks."))
    for links in filter(None, found):
        links.read(table.links)
        log.note(Message("Read the links from {name}.", name=quoted(links.sheet.name)))


def _add_links(table: TableReader, others: list[Sheet], log: ReadingLog) -> str | None:
    """Add the links on another sheet. Return its name, if there was a choice."""
    links, asked = table.links, log.options.links_sheet
    if asked:
        sheet = sheet_named(others, asked)
        if not (found := find_link_table(sheet, links, True)):
            raise ReadError(
                Message(
                    "The sheet {name} holds no links between these tasks.", name=quoted(sheet.name)
                )
            )
        found.read(links)
        return sheet.name
    if asked is not None or not others or table.body.is_export or not table.rows:
        return asked
    tables = [t for s in others if not s.is_hidden and (t := find_link_table(s, links))]
    if not tables and not links:
        tables = [t for s in others if s.is_hidden and (t := find_link_table(s, links))]
    tables = [t for t in tables if t.has_header] or ([] if links else tables)
    had_links = bool(links)
    tables = [t for t in tables if not had_links or t.adds_to(links)]
    if not tables:
        return None
    tables[0].read(links)
    names = [t.sheet.name for t in tables if t is tables[0] or t.adds_to(links)]
    if had_links or len(names) > 1:
        log.ask(
            Plural(
                "Links stand in more than one place: see the sheet {names}.",
                "Links stand in more than one place: see the sheets {names}.",
                len(names),
                names=listed(map(quoted, names)),
            ),
            *(
                log.choice(Message("Add the links on {name}", name=quoted(n)), links_sheet=n)
                for n in names
            ),
            log.choice(Message("Read no links from other sheets"), links_sheet=""),
        )
    else:
        log.note(Message("Read the links from the sheet {name}.", name=quoted(names[0])))
    return names[0]
