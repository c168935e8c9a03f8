"""Picks the sheet with the tasks, and the one with their links. A text file is a single sheet."""

from dataclasses import replace
from itertools import islice

from core.basics.limits import MAX_LINKS
from core.basics.message import Message, Plural, listed
from core.basics.text import fold
from core.formats.reading.cells import is_time
from core.formats.reading.findings import Findings, quoted
from core.formats.reading.header import (
    BALANCE_KEY,
    LINK_KINDS,
    NO_HEADER,
    Header,
    find_header,
    header_at,
    lies_on_its_side,
)
from core.formats.reading.headings import Kind
from core.formats.reading.leftovers import check_leftovers
from core.formats.reading.link_tables import find_link_table, is_headed_as_links, named_tasks
from core.formats.reading.model import Imported, ReadError, Role
from core.formats.reading.sheet import TOP_ROWS, Sheet, cell_at, too_large
from core.formats.reading.table import Table

_PREVIEW_ROWS = 100


def read_book(sheets: list[Sheet], link_sheets: list[Sheet], findings: Findings) -> Imported:
    """`link_sheets` are those of a second file."""
    names = tuple(sheet.name for sheet in sheets if sheet.name)
    asked = findings.options.sheet
    if asked is not None and names:
        sheet = _named(sheets, asked)
    else:
        sheets = _readable(sheets, findings)
        sheet = _likeliest(sheets, findings)
    others = [_edited(other, False, findings) for other in sheets if other is not sheet]
    if lies_on_its_side(sheet.top):
        findings.note(
            Message("The tasks stand in columns, so the table was turned: row 2 is its column B.")
        )
        sheet = sheet.turned()
    elif (found := find_header(sheet.top)).repeats:
        findings.note(
            Message("Tables stand side by side, so each was put below the one before it.")
        )
        sheet = sheet.stacked(found.end, found.repeats)
    sheet = _edited(sheet, True, findings)
    header = _header(sheet, findings)
    link_sheets = [_edited(other, False, findings) for other in link_sheets]
    outside = [task for other in link_sheets for task in named_tasks(other, True)]
    unread = [o for o in others if not o.is_hidden and findings.options.links_sheet != ""]
    outside += (task for other in unread for task in named_tasks(other, False))
    table = Table(sheet, header, outside, findings)
    _add_file(table, link_sheets, findings)
    links_sheet = _add_links(table, others, findings)
    check_leftovers(table, unread if links_sheet is None and not table.body.is_export else [])
    imported = table.imported()
    rows = imported.draft.rows
    count = sum(row.predecessors.count(";") + 1 for row in rows if row.predecessors)
    if count > MAX_LINKS:
        raise too_large(Message("The table is too large: it has {count:,} links.", count=count))
    if len(rows) > 1 and not table.links:
        findings.note(Message("No links were found, so the tasks may be done in any order."))
    top = sheet.top[: (header.row or 0) + _PREVIEW_ROWS]
    width = max([table.body.width, *map(len, top)])
    roles = table.layout.roles + (Role.IGNORE,) * (width - table.body.width)
    return replace(
        imported,
        notes=findings.all_notes(),
        questions=tuple(findings.questions),
        options=replace(
            imported.options, sheet=sheet.name or None, links_sheet=links_sheet, columns=roles
        ),
        sheets=names,
        preview=tuple(tuple(str(cell_at(row, column)) for column in range(width)) for row in top),
    )


def _named(sheets: list[Sheet], name: str) -> Sheet:
    found = [sheet for sheet in sheets if sheet.name == name]
    found += [sheet for sheet in sheets if fold(sheet.name.strip()) == fold(name.strip())]
    found += [sheet for number, sheet in enumerate(sheets, 1) if str(number) == name]
    if not found:
        known = listed((quoted(sheet.name) for sheet in sheets), 20) or Message("none")
        raise ReadError(
            Message(
                "There is no sheet {name} among those to read: {sheets}.",
                name=quoted(name),
                sheets=known,
            )
        )
    return found[0]


def _edited(sheet: Sheet, has_tasks: bool, findings: Findings) -> Sheet:
    cells = [(place.rpartition("!"), text) for place, text in findings.options.cells]
    return sheet.with_cells(
        (cell, text)
        for (name, _, cell), text in cells
        if (name == sheet.name if name else has_tasks)
    )


def _readable(sheets: list[Sheet], findings: Findings) -> list[Sheet]:
    """The sheets that hold something. Hidden ones are not parsed for that."""
    filled = []
    for sheet in sheets:
        if sheet.is_hidden or any(map(any, sheet.top)):
            filled.append(sheet)
        elif any(map(any, sheet.source())):
            if findings.options.header_row is None and len(sheets) == 1:
                raise ReadError(
                    Message(
                        "The first {count} rows are empty; name the header's (--header-row).",
                        count=TOP_ROWS,
                    )
                )
            filled.append(sheet)
    if not filled:
        raise ReadError(Message("The file is empty: there are no tasks."))
    return filled


def _likeliest(sheets: list[Sheet], findings: Findings) -> Sheet:
    if len(sheets) == 1:
        return sheets[0]
    ranks = [(_rank(sheet), sheet) for sheet in sheets if not sheet.is_hidden]
    if max((rank for rank, _ in ranks), default=0) < 2:
        ranks += [(_rank(sheet), sheet) for sheet in sheets if sheet.is_hidden]
    if any(is_headed_as_links(sheet) for rank, sheet in ranks if not rank):
        # A table without links may be the one that these belong to.
        ranks = [(4 if rank == 3 else rank, sheet) for rank, sheet in ranks]
    highest = max(rank for rank, _ in ranks)
    best = [sheet for rank, sheet in ranks if rank == highest]
    rivals = [sheet for sheet in best[1:] if sheet.top != best[0].top]
    if rivals and highest:
        names = [sheet.name for sheet in (best[0], *rivals)]
        findings.ask(
            Message(
                "The sheets {names} may each hold the tasks.", names=listed(map(quoted, names))
            ),
            *(findings.choice(name, sheet=name) for name in names[:20]),
        )
    else:
        rest = listed(quoted(sheet.name) for sheet in sheets if sheet is not best[0])
        findings.note(
            Message(
                "Read the tasks from the sheet {name}, and none from {others}.",
                name=quoted(best[0].name),
                others=rest,
            )
        )
    return best[0]


def _rank(sheet: Sheet) -> int:
    """How much the sheet looks like a table of tasks."""
    if lies_on_its_side(sheet.top):
        sheet = sheet.turned()
    header = find_header(sheet.top)
    timed = sum(any(map(is_time, row)) for row in sheet.top[header.end :])
    kinds = header.kinds
    if not timed:
        # An empty table is no reason to take the figures on a cover sheet for tasks.
        return int(Kind.TIME in kinds and not any(map(any, sheet.top[header.end :])))
    if Kind.TIME not in kinds and kinds & {Kind.FROM, Kind.TO, *LINK_KINDS}:
        return 0
    if header.labels[:3] == [BALANCE_KEY, "id", "name"]:
        return 5
    if Kind.TIME not in kinds or not kinds & {Kind.ID, Kind.TASK, Kind.NAME, *LINK_KINDS}:
        # A list of links names some tasks twice.
        firsts = [next(filter(None, row), "") for row in sheet.top[header.end :] if any(row)]
        return int(timed > 2 and len(set(firsts)) == len(firsts))
    is_matrix = sum(map(bool, header.labels)) > timed > 4
    if kinds & LINK_KINDS or is_matrix:
        return 4
    # A list of stations with their tasks and times is a balance, not a line.
    first = next(filter(None, header.labels))
    return 2 if Kind.STATION in Header(0, [first], 1).kinds else 3


def _header(sheet: Sheet, findings: Findings) -> Header:
    number = findings.options.header_row
    if number is None:
        header = find_header(sheet.top)
    elif number <= 0:
        header = NO_HEADER
    else:
        rows = list(islice(sheet.source(), number + 1))
        if number > len(rows):
            raise ReadError(Message("There is no row {row} to take the header from.", row=number))
        header = header_at(rows, number - 1)
    if titles := [str(n) for n, row in enumerate(sheet.top[: header.row or 0], 1) if any(row)]:
        findings.note(
            Plural(
                "Skipped row {rows} above the header.",
                "Skipped rows {rows} above the header.",
                len(titles),
                rows=listed(titles),
            )
        )
    return header


def _add_file(table: Table, sheets: list[Sheet], findings: Findings) -> None:
    found = [find_link_table(sheet, table.links, True) for sheet in sheets if not sheet.is_hidden]
    if sheets and not any(found):
        raise ReadError(Message("The links file holds no links between these tasks."))
    for links in filter(None, found):
        links.read(table.links)
        findings.note(Message("Read the links from {name}.", name=quoted(links.sheet.name)))


def _add_links(table: Table, others: list[Sheet], findings: Findings) -> str | None:
    """Returns the name of the sheet that links were read from, if there was a choice."""
    links, asked = table.links, findings.options.links_sheet
    if asked:
        sheet = _named(others, asked)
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
        findings.ask(
            Plural(
                "Links stand in more than one place: see the sheet {names}.",
                "Links stand in more than one place: see the sheets {names}.",
                len(names),
                names=listed(map(quoted, names)),
            ),
            *(
                findings.choice(Message("Add the links on {name}", name=quoted(n)), links_sheet=n)
                for n in names
            ),
            findings.choice(Message("Read no links from other sheets"), links_sheet=""),
        )
    else:
        findings.note(Message("Read the links from the sheet {name}.", name=quoted(names[0])))
    return names[0]
