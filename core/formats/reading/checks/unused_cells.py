"""Asks the user about unused cells that look like tasks or links, whatever the layout."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from core.basics.message import Message, Plural, listed
from core.formats.reading.cells import vocabulary as words
from core.formats.reading.cells.sheet import TOP_ROWS, Cells, NoValue, Sheet, cell_at
from core.formats.reading.cells.values import (
    are_marks,
    are_times,
    are_wordy,
    is_time,
    mark_in,
    shape,
)
from core.formats.reading.columns.layout import LINK_ROLES, RoleGuess
from core.formats.reading.headers.header import LINK_TOPICS
from core.formats.reading.headers.headings import UNKNOWN, Topic, heading, normalised, topics_in
from core.formats.reading.headers.link_headers import is_headed_as_links
from core.formats.reading.interface import MAX_ROWS, CellRange, Role
from core.formats.reading.links.tables import ARROW, ArrowChains
from core.formats.reading.log import quoted
from core.formats.reading.rows.task_rows import row_list
from core.formats.reading.table import TableReader

_MOST_COLUMNS = 80
_SIGNS = re.compile(r"[\s,;:()\[\]<>=→⇒➔⟶➡–-]+")


def check_unused_cells(table: TableReader, unread: list[Sheet]) -> None:
    """Check every unused cell. `unread` are the sheets that gave nothing and were not ruled out."""
    _name_cells_without_values(table)
    if len(table.rows) < 2:
        return
    _check_titles(table)
    if table.links or not _read_arrows(table):
        _check_rows(table)
        if table.log.options.columns is None and not (table.body.is_export and table.links):
            _check_columns(table)
    for sheet in [] if table.links else unread:
        if _lists_links(sheet, table):
            table.log.ask(
                Message(
                    "The sheet {name} seems to list links, but none could be read.",
                    name=quoted(sheet.name),
                ),
                table.log.choice(Message("Read the tasks without links"), links_sheet=""),
            )


def _name_cells_without_values(table: TableReader) -> None:
    cells = [
        table.body.sheet.place(index, column)
        for index, row in table.rows
        for column, cell in enumerate(row)
        if isinstance(cell, NoValue) and table.layout.roles[column] is not Role.IGNORE
    ]
    if cells:
        table.log.note(
            Plural(
                "Cell {cells} holds an error, or a formula that was never calculated. "
                "Open the workbook in a spreadsheet, look at it, and save it again.",
                "Cells {cells} hold errors, or formulas that were never calculated. "
                "Open the workbook in a spreadsheet, look at them, and save it again.",
                len(cells),
                cells=listed(cells),
            )
        )


def _check_titles(table: TableReader) -> None:
    """Ask about rows above the header that have a time, and an id like those of the tasks."""
    layout, log, column = table.layout, table.log, table.layout.one(Role.ID)
    if log.options.header_row is not None or are_wordy(table.ids):
        return
    rows = [
        (index, row)
        for index, row in table.body.titles
        if layout.work_in(row) and shape(cell_at(row, column)) == shape(table.ids[0])
    ]
    if len(rows) > 1:
        header = (table.body.header.row or 0) + 1
        log.ask(
            Message(
                "Rows {rows} look like tasks, but stand above the header.",
                rows=row_list(table.body, rows),
            ),
            log.choice(Message("Skip them"), header_row=header),
            log.choice(
                Message("Read them too"),
                header_row=0,
                columns=layout.roles,
                skip_rows=(*log.options.skip_rows, header),
            ),
        )


def _read_arrows(table: TableReader) -> bool:
    """Read unused cells such as "A → B" as links. Tell whether there were any."""
    extras, tasks = table.layout.all(Role.EXTRA), {index for index, _ in table.rows}
    refused = table.log.options.skip_rows
    rows = {
        index: [cell_at(row, c) if c in extras else "" for c in range(len(row))]
        if index in tasks
        else row
        for index, row in table.body.titles + table.body.rows
        if index + 1 not in refused and (extras or index not in tasks)
    }
    source = [rows.get(index, []) for index in range(max(rows, default=-1) + 1)]
    chains = ArrowChains(replace(table.body.sheet, source=source.copy))
    if table.body.is_export or not chains.fits(table.links):
        return False
    chains.read(table.links)
    table.log.note(Message("Read the cells with arrows as links."))
    return True


def _check_rows(table: TableReader) -> None:
    options = table.log.options
    rows = [
        (index, row)
        for index, row in table.map.rows.skipped + ([] if table.links else table.body.titles)
        if table.body.sheet.row_number(index) not in options.skip_rows
        and table.layout.work_in(row) is None
        and _names_tasks(row, table, 0.7)
    ]
    if rows:
        skipped = (*options.skip_rows, *(table.body.sheet.row_number(i) for i, _ in rows))
        table.log.ask(
            Plural(
                "Row {rows} seems to hold links, but could not be read.",
                "Rows {rows} seem to hold links, but could not be read.",
                len(rows),
                rows=row_list(table.body, rows),
            ),
            table.log.choice(Message("Read the tasks without them"), skip_rows=skipped),
        )


def _check_columns(table: TableReader) -> None:
    body, layout, find = table.body, table.layout, table.links.reader.find
    offers = (choice.options.columns or () for q in table.log.questions for choice in q.choices)
    asked = {c for offer in offers for c, role in enumerate(offer) if role is not Role.EXTRA}
    roles = RoleGuess(body, table.log, dict(enumerate(layout.roles)))
    columns = {
        column: [cell_at(row, column) for _, row in table.rows[:TOP_ROWS]]
        for column in layout.all(Role.EXTRA)[:_MOST_COLUMNS]
        if column not in (*layout.names, *body.sheet.pointed.roles, *asked)
    }
    matrix = [c for c, cells in columns.items() if find(body.label(c)) and are_marks(cells)]
    if (
        len(matrix) > 1
        and not table.links
        and any(mark_in(cell) for c in matrix for cell in columns[c])
    ):
        titles = listed(map(body.title, matrix))
        roles.ask(
            Message("Columns {titles} may be a matrix of links.", titles=titles),
            (Message("They hold no links"), {}),
            (Message("They are a matrix"), dict.fromkeys(matrix, Role.MATRIX)),
        )
    for column, cells in columns.items():
        if column not in matrix and _holds_links(column, cells, table):
            roles.ask_about_links(column, (Role.EXTRA, *LINK_ROLES))
    if not roles.questions and not table.links:
        _check_pairs(columns, roles, table)
    roles.finish()


def _check_pairs(columns: dict[int, Cells], roles: RoleGuess, table: TableReader) -> None:
    """Ask about pairs of tasks that stand in one unused column, or in two side by side."""
    body, reader = table.body, table.links.reader
    for group in [*((column,) for column in columns), *pairwise(columns)]:
        if any(body.heading(c).topic not in UNKNOWN or body.says(c, words.QUANTITY) for c in group):
            continue
        rows = [row for row in zip(*(columns[c] for c in group), strict=True) if any(row)]
        twos = (pair for row in rows if len(pair := _pieces(row, table)) == 2)
        pairs = [(a, b) for a, b in twos if a in reader and b in reader]
        is_whole = len(pairs) == len(rows) > 2 and (len(group) > 1 or not is_time(rows[0][0]))
        if is_whole and table.links.tasks.backward_share(pairs) in (0, 1):
            cells = CellRange(Role.LINKS, body.header.row or 0, group[0], MAX_ROWS, group[-1])
            titles, log = listed(map(body.title, group)), table.log
            roles.ask(
                Message("Pairs of tasks stand under {titles}, and may be links.", titles=titles),
                (Message("Read the tasks without links"), {}),
                log.pointing(Message("The left task is done first"), cells, pairs="left-first"),
            )
            return


def _holds_links(column: int, cells: Cells, table: TableReader) -> bool:
    """Tell whether the cells name other tasks, and so would add links."""
    body, links, reader = table.body, table.links, table.links.reader
    topic = body.heading(column).topic
    if topic not in (*UNKNOWN, *LINK_TOPICS) or body.says(column, words.QUANTITY):
        return False
    named = [
        (task, other)
        for task, cell in zip(table.ids, cells, strict=False)
        for other in _named(cell, table)
    ]
    if topic in LINK_TOPICS and not links and named and not are_wordy(cells) and not body.is_export:
        return True
    pairs = [(task, other) for task, other in named if other in reader and other != task]
    is_new = any(not (links.has(a, b) or links.has(b, a)) for a, b in pairs)
    if len(pairs) < max(2, 0.8 * len(named)) or not is_new or len(dict(named)) == len(cells):
        return False
    # Small numbers name tasks by chance, but then the same few, and in both directions.
    is_varied = len({other for _, other in pairs}) >= max(3, 0.6 * len(pairs))
    return not are_times(cells) or (is_varied and links.tasks.backward_share(pairs) in (0, 1))


def _named(cell: str, table: TableReader) -> tuple[str, ...]:
    """Return the tasks in a cell, however it is written, and its other pieces."""
    reader, text = table.links.reader, ARROW.sub(";", cell[:2000]).replace(":", ";")
    return reader.split(text) if is_time(cell) else reader.readings(text)[0][0]


def _pieces(cells: Sequence[str], table: TableReader) -> Cells:
    """Return the different words in the cells, and their ids for those that name tasks."""
    find = table.links.reader.find
    texts = (cell[:2000] for cell in cells[:_MOST_COLUMNS])
    pieces = (piece for text in texts for piece in ([text] if find(text) else _SIGNS.split(text)))
    return list(dict.fromkeys(find(piece) or piece for piece in pieces if piece))


def _names_tasks(row: Cells, table: TableReader, least_share: float) -> bool:
    pieces = _pieces(row, table)
    known = sum(piece in table.links.reader for piece in pieces)
    return known > 1 and (known >= least_share * len(pieces) or _says_links(pieces[0]))


def _says_links(text: str) -> bool:
    return heading(text).topic in LINK_TOPICS or words.LINKS.found_in(normalised(text))


def _lists_links(sheet: Sheet, table: TableReader) -> bool:
    rows = [row for row in sheet.top if any(row)]
    labels = [cell for row in rows[:3] for cell in row[:_MOST_COLUMNS]]
    topics = topics_in(labels)
    if is_headed_as_links(sheet) or len(rows) < 2 or topics & {Topic.TIME, Topic.STATION}:
        return is_headed_as_links(sheet)
    is_matrix = len(rows) >= len(table.ids) - 1 > 1 and all(are_marks(row[1:]) for row in rows[1:])
    if (
        _says_links(sheet.name)
        or topics & LINK_TOPICS
        or (is_matrix and len(rows[-1]) >= len(rows))
    ):
        return True
    # A task's number beside a quantity is no link.
    is_per_task = are_times(table.ids) and bool(topics & {Topic.ID, Topic.TASK})
    return not is_per_task and sum(_names_tasks(row, table, 0.5) for row in rows) * 2 > len(rows)
