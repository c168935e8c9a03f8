"""Reads a line from the sheets of a file, step by step. A text file is a single sheet."""

from dataclasses import replace
from decimal import Decimal
from itertools import islice, product
from operator import attrgetter

from core.basics.limits import MAX_LINKS
from core.basics.message import Message, Plural, listed
from core.basics.text import fold
from core.basics.times import convert, format_time, rounded
from core.formats.reading.cells.sheet import Sheet, cell_at, too_large
from core.formats.reading.cells.values import amount_in, are_wordy
from core.formats.reading.checks.unused_cells import check_unused_cells
from core.formats.reading.headers.header import Header, lies_on_its_side
from core.formats.reading.headers.link_headers import pairs_beside
from core.formats.reading.headers.repeats import as_one_table, repeated_tables
from core.formats.reading.headers.reports import refuse_report
from core.formats.reading.headers.sheet_choice import (
    filled_sheets,
    header_of,
    likeliest_sheet,
    sheet_named,
)
from core.formats.reading.interface import (
    CellRange,
    Imported,
    ImportOptions,
    ReadError,
    Role,
    SheetRole,
)
from core.formats.reading.links.tables import find_link_table, named_tasks
from core.formats.reading.log import ReadingLog, quoted
from core.formats.reading.recipe import recipe_text
from core.formats.reading.recipes.arranging import arranged
from core.formats.reading.recipes.landmarks import relocated, with_landmarks
from core.formats.reading.sheet_roles import is_ruled_out, read_other_sheets
from core.formats.reading.table import TableReader
from core.formats.reading.table_map import TableMap, guess_table_map
from core.formats.reading.times.study import DEVIATION, far_readings
from core.model.draft import Draft

_PREVIEW_ROWS = 500
# The preview shows such ranges as they are, and others by the tasks that were read from them.
_MARKED = (Role.DEMAND, Role.LINKS, Role.IGNORE)
_SIDE_BY_SIDE = Message("Tables stand side by side, so each was put below the one before it.")


def read_book(sheets: list[Sheet], link_sheets: list[Sheet], log: ReadingLog) -> Imported:
    """Read the tasks and their links. `link_sheets` are those of a second file."""
    names = tuple(sheet.name for sheet in sheets if sheet.name)
    asked = log.options.sheet
    if asked is not None and names and (asked in names or not log.options.landmarks):
        chosen = sheet_named(sheets, asked)
    else:
        sheets = filled_sheets(sheets, log)
        refuse_report(sheets)
        chosen = likeliest_sheet(sheets, log)
    own = tuple((name.removeprefix(f"{chosen.name}!"), text) for name, text in log.options.cells)
    log.options = replace(log.options, cells=own)
    shown = _shown(chosen, log)
    rest = [other for other in (*sheets, *link_sheets) if other is not chosen]
    log.options = relocated(shown, rest, log)
    edited = shown.with_cells(log.options.cells_of(""))
    header = header_of(edited, log)
    ranges = _ranges(edited, header, log)
    given = log.options
    sheet, own_header = arranged(edited, header, ranges)
    others = [s.with_cells(log.options.cells_of(s.name)) for s in sheets if s is not chosen]
    roles, demands = read_other_sheets(others, sheet, own_header, log)
    link_sheets = [s.with_cells(log.options.cells_of(s.name)) for s in link_sheets]
    linked_names = [task for other in link_sheets for task in named_tasks(other, True)]
    studies = [other for other in others if roles.get(other.name) is SheetRole.STUDY]
    others = [o for o in others if o.name not in roles and not is_ruled_out(o, log)]
    unread = [o for o in others if not o.is_hidden and given.links_sheet != ""]
    linked_names += (task for other in unread for task in named_tasks(other, False))
    table_map = guess_table_map(sheet, own_header, linked_names, demands, log)
    table = TableReader(table_map, linked_names, log)
    parts = [edited.part(each) for each in ranges if each.role is Role.LINKS]
    parts += [sheet.part(table.body.links)] if table.body.links else []
    _add_named(table, parts, link_sheets, log)
    links_sheet = _add_links(table, others, log)
    check_unused_cells(table, unread if links_sheet is None and not table.body.is_export else [])
    imported = table.imported()
    draft = _with_deviations(imported, studies[0], log) if studies else imported.draft
    count = sum(row.predecessors.count(";") + 1 for row in draft.rows if row.predecessors)
    if count > MAX_LINKS:
        raise too_large(Message("The table is too large: it has {count:,} links.", count=count))
    if len(draft.rows) > 1 and not table.links:
        log.note(Message("No links were found, so the tasks may be done in any order."))
    top = list(islice(edited.source(), header.end + _PREVIEW_ROWS))
    width = max([table.body.width, *map(len, top)])
    options = replace(
        log.settled,
        sheet=chosen.name or None,
        header_row=0 if header.row is None else header.row + 1,
        links_sheet=links_sheet,
        columns=table.layout.roles + (Role.IGNORE,) * (width - table.body.width),
        ranges=ranges,
        tasks="across" if shown.is_turned else given.tasks,
    )
    saved = replace(
        given, sheet=options.sheet, header_row=options.header_row, models=options.models
    )
    return replace(
        imported,
        draft=draft,
        notes=log.all_notes(),
        questions=tuple(log.questions),
        options=options,
        sheets=names,
        preview=tuple(tuple(str(cell_at(row, column)) for column in range(width)) for row in top),
        recipe=recipe_text(with_landmarks(_as_ranges(saved, table_map), shown, header, rest)),
        given=given,
        sheet_roles=roles,
        cell_roles=_cell_roles(table_map, ranges, len(top), width),
        demand_choices=log.demand_choices,
    )


def _shown(sheet: Sheet, log: ReadingLog) -> Sheet:
    """Return the sheet as the preview shows it. Options and messages name its cells."""
    way = log.options.tasks
    if way == "across" or (not way and lies_on_its_side(sheet.top)):
        log.note(
            Message("The tasks stand in columns, so the table was turned: row 2 is its column B.")
        )
        return sheet.turned()
    if stack := as_one_table(sheet, log.options):
        log.note(_SIDE_BY_SIDE)
        log.note(Message("Rows and columns are counted in that one table, and not in the file."))
        log.options = replace(log.options, tasks="stacked")
    return stack or sheet


def _ranges(sheet: Sheet, header: Header, log: ReadingLog) -> tuple[CellRange, ...]:
    """Return the recipe's ranges, and propose those of tables that stand side by side."""
    given = log.options.ranges
    times = [s for each in given if each.role is Role.TIME for s in each.strips()]
    has_blocks = len(times) > 1 or any(each.role is Role.TABLE for each in given)
    if (
        not has_blocks
        and all(s.is_column for s in times)
        and (tables := repeated_tables(sheet, header))
    ):
        given = tables + given
        log.note(_SIDE_BY_SIDE)
        # An answer must say that it names the file's cells, and not those of a stack.
        log.options = replace(log.options, tasks=log.options.tasks or "down")
    pairs = pairs_beside(sheet, header)
    columns = (CellRange.column(role, c) for c, role in enumerate(log.options.columns or ()))
    taken = [each for each in (*log.options.ranges, *columns) if each.role is not Role.IGNORE]
    is_free = pairs and not any(each.meets(pairs) and not each.sheet for each in taken)
    return (*given, pairs) if pairs and is_free else given


def _as_ranges(options: ImportOptions, table: TableMap) -> ImportOptions:
    """Give each column's role as a range, so that a column that is added later gets detected."""
    own = [
        each
        for each in options.ranges
        if not each.sheet and each.role not in (Role.TABLE, Role.LINKS)
    ]
    own = [each for each in own if each.role not in (Role.IGNORE, Role.DEMAND) or each.is_column]
    body = table.body
    if options.columns is None and (body.is_export or body.header.row is None):
        return options
    ranges: list[CellRange] = []
    for column, role in enumerate(table.layout.roles):
        cells = CellRange.column(role, column)
        is_pointed = any(cells.meets(each) for each in own if not each.is_heading)
        is_used = body.label(column) or column in body.filled_columns
        if is_used and not is_pointed:
            if ranges and ranges[-1].role is role and ranges[-1].right == column - 1:
                cells = ranges.pop()._replace(right=column)
            ranges.append(cells)
    return replace(options, columns=None, add_times=(), ranges=(*ranges, *options.ranges))


def _cell_roles(
    table: TableMap, ranges: tuple[CellRange, ...], height: int, width: int
) -> dict[tuple[int, int], Role]:
    origin, roles = table.body.sheet.origin, list(enumerate(table.layout.roles))
    found: dict[tuple[int, int], Role] = {
        origin(index, column): role
        for index in (*dict(table.rows.tasks), *table.rows.continued)
        if origin(index, 0)[0] < height
        for column, role in roles
        if role is not Role.IGNORE
    }
    for each in (*ranges, *filter(None, [table.body.links])):
        if not each.sheet and (each.is_heading or each.role in _MARKED):
            rows = range(each.top, min(each.bottom + 1, height))
            columns = range(each.left, min(each.right + 1, width))
            found |= dict.fromkeys(product(rows, columns), each.role)
    return {cell: role for cell, role in found.items() if role is not Role.IGNORE}


def _with_deviations(imported: Imported, sheet: Sheet, log: ReadingLog) -> Draft:
    """Add the deviations of a stopwatch study on another sheet, if its times fit the tasks'."""
    draft, own_log = imported.draft, ReadingLog(ImportOptions())
    try:
        table = guess_table_map(sheet, header_of(sheet, own_log), [], {}, own_log)
        study = TableReader(table, [], own_log).imported()
    except ReadError:
        return draft
    columns, unit = study.draft.extra_columns, study.draft.unit
    if DEVIATION in draft.extra_columns or DEVIATION not in columns:
        return draft
    ids = [row.id for row in study.draft.rows]
    key = attrgetter("name" if table.layout.one(Role.ID) is None or are_wordy(ids) else "id")
    studied = {fold(key(row)): row for row in study.draft.rows}
    rows = [studied.get(fold(key(row))) for row in draft.rows]
    units = unit or draft.unit or "s", draft.unit or unit or "s"

    def value(cell: str) -> Decimal:
        return convert(amount_in(cell) or Decimal(0), *units)

    times = dict(
        zip((task.id for task in imported.checked.tasks), imported.checked.times, strict=True)
    )
    ours = sum(times.get(row.id, 0) for row, other in zip(draft.rows, rows, strict=True) if other)
    # Times that are far apart are in another unit, or of other tasks.
    if not ours / 3 < sum(value(row.time) for row in rows if row) < ours * 3:
        return draft
    far_readings(table, log)
    log.note(Message("Took the deviations from the sheet {name}.", name=quoted(sheet.name)))
    cells = (row.extra[columns.index(DEVIATION)] if row else "" for row in rows)
    return replace(
        draft,
        extra_columns=(*draft.extra_columns, DEVIATION),
        rows=tuple(
            replace(row, extra=(*row.extra, cell and format_time(rounded(value(cell)))))
            for row, cell in zip(draft.rows, cells, strict=True)
        ),
    )


def _read_links(sheet: Sheet, table: TableReader) -> bool:
    """Add the links on a sheet that is said to hold some. Tell whether it does."""
    if found := find_link_table(sheet, table.links, True):
        found.read(table.links)
    return found is not None


def _add_named(table: TableReader, parts: list[Sheet], file: list[Sheet], log: ReadingLog) -> None:
    """Add the links beside or below the tasks, and those in a second file."""
    for part in parts:
        # A header alone is an empty list.
        if not _read_links(part, table) and sum(map(any, part.top)) > 1:
            cell = part.place(0, 0)
            raise ReadError(
                Message("The table at {cell} holds no links between these tasks.", cell=cell)
            )
    names = [sheet.name for sheet in file if not sheet.is_hidden and _read_links(sheet, table)]
    if file and not names:
        raise ReadError(Message("The links file holds no links between these tasks."))
    log.notes += (Message("Read the links from {name}.", name=quoted(name)) for name in names)


def _add_links(table: TableReader, others: list[Sheet], log: ReadingLog) -> str | None:
    """Add the links on another sheet. Return its name, if there was a choice."""
    links, asked = table.links, log.options.links_sheet
    if asked:
        if _read_links(sheet := sheet_named(others, asked), table):
            return sheet.name
        name = quoted(sheet.name)
        raise ReadError(Message("The sheet {name} holds no links between these tasks.", name=name))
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
