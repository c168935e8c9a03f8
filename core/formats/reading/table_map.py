"""Guesses which cells of a sheet hold what. The later steps only read and check."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import islice

from core.basics.lists import is_none
from core.basics.message import Message
from core.basics.text import fold
from core.formats.reading.cells.sheet import Cells, NamedCell, Sheet, cell_at
from core.formats.reading.columns.demands import row_demands, without_demands
from core.formats.reading.columns.guessing import guess_layout
from core.formats.reading.columns.layout import ColumnLayout
from core.formats.reading.headers.body import Body, SheetRow
from core.formats.reading.headers.header import Header
from core.formats.reading.headers.headings import Topic, heading, names_stations
from core.formats.reading.headers.link_headers import pair_columns
from core.formats.reading.interface import ImportQuestion, Role
from core.formats.reading.links.tables import MatrixTable, PairList
from core.formats.reading.log import ReadingLog
from core.formats.reading.rows.models import merge_models
from core.formats.reading.rows.shifted import ask_about_shifted_cells
from core.formats.reading.rows.task_rows import TaskRows, section_headings, task_rows


@dataclass(frozen=True)
class TableMap:
    """Says which cells hold what. `TableReader` reads any such map, however it was made."""

    body: Body
    layout: ColumnLayout
    rows: TaskRows
    # These are the body's rows as the file has them, before the rows of models were merged.
    all_rows: dict[int, Cells]
    # This is the cell with the demand of each model.
    demands: dict[str, NamedCell]
    # If each model has rows of its own, this gives its row for each task.
    model_rows: dict[str, dict[int, SheetRow]]
    # These links stand beside or below the tasks.
    link_tables: list[PairList | MatrixTable]
    # This is the heading above each task's row, such as its section.
    headings: Mapping[Role, Mapping[int, str]] = field(default_factory=dict)

    def cells(self, role: Role) -> Cells:
        """Return each task's cell with this role, or else its heading."""
        column, headings = self.layout.one(role), self.headings.get(role, {})
        if column is None and not headings:
            return [""] * len(self.rows.tasks)
        return [cell_at(row, column) or headings.get(i, "") for i, row in self.rows.tasks]


def guess_table_map(
    sheet: Sheet, header: Header, linked_names: Cells, listed: dict[str, NamedCell], log: ReadingLog
) -> TableMap:
    """Guess whatever the options leave open.

    Other sheets link the tasks `linked_names`, and have `listed` the demands of these models.
    """
    beside = _pairs_beside(sheet, header)
    given = dict(enumerate(log.options.columns or ())) | dict(sheet.pointed.roles)
    if beside and {given.get(beside.first), given.get(beside.second)} - {None, Role.IGNORE}:
        beside = None
    if beside:
        sheet, header = _left_of(min(beside.first, beside.second), sheet, header)
    body, demands = without_demands(Body.below(header, sheet), log)
    columns = {body.column_named(name): cell for name, cell in listed.items()}
    if not demands and None not in columns:
        demands = {
            column: columns[column] for column in sorted(c for c in columns if c is not None)
        }
    if body.other_row is not None:
        row = sheet.row_number(body.other_row)
        log.note(Message("Skipped the table of stations, from row {row} on.", row=row))
    layout = guess_layout(body, list(demands), linked_names, log)
    rows, across = task_rows(body, layout, linked_names, log), layout.all(Role.MODEL)
    rows.tasks = [(i, sheet.unmerged(i, row, header.end, across)) for i, row in rows.tasks]
    all_rows = dict(body.rows) | dict(rows.tasks)
    model_rows = merge_models(body, layout, rows, log)
    if not layout.timed and body.rows:
        flag = Message(
            "{flag} (one word for each column)", flag="--columns id,name,time,predecessors"
        )
        log.questions.insert(0, ImportQuestion(Message("No column of task times was found."), flag))
    elif log.options.columns is None:
        ask_about_shifted_cells(body, layout, rows.tasks, log)
    matrix = body.matrix_at and MatrixTable(sheet, *body.matrix_at)
    link_tables = [each for each in (beside, _pairs_below(body), matrix) if each]
    named = {layout.names.get(c) or body.names[c]: demands[c] for c in across if c in demands}
    spelled = {fold(name): cell for name, cell in listed.items()}
    named |= {name: spelled[fold(name)] for name in model_rows if fold(name) in spelled}
    named |= row_demands(body, model_rows)
    headings = dict(sheet.pointed.headings)
    if not body.is_export and (found := section_headings(rows)):
        are_stations = names_stations([text for text in dict.fromkeys(found.values()) if text])
        role = Role.CURRENT_STATION if are_stations else Role.SECTION
        if layout.one(role) is None:
            headings.setdefault(role, found)
    return TableMap(body, layout, rows, all_rows, named, model_rows, link_tables, headings)


def _pairs_below(body: Body) -> PairList | None:
    if (index := body.links_row) is None:
        return None
    columns = pair_columns(next(islice(body.sheet.source(), index, None)))
    return columns and PairList(body.sheet, index + 1, *columns)


def _pairs_beside(sheet: Sheet, header: Header) -> PairList | None:
    """Find a list of links in the last two columns, whose rows are not those of the tasks."""
    labels = header.labels
    filled = [column for column, label in enumerate(labels) if label]
    if len(filled) < 4 or not (columns := pair_columns(labels[filled[-2] :])):
        return None
    start, rows = filled[-2], sheet.top[header.end :]
    first, second = start + columns[0], start + columns[1]
    pairs = [pair for row in rows if any(pair := (cell_at(row, first), cell_at(row, second)))]
    left = {cell for row in rows for cell in row[:start]}
    are_tasks = sum(a in left or b in left for a, b in pairs) * 2 > len(pairs)
    is_apart = filled[-3] < start - 1
    # A task's own predecessors and successors leave a cell empty at each end of the line.
    are_whole = not any(is_none(cell) for pair in pairs for cell in pair)
    is_list = is_apart or (are_whole and heading(labels[first]).topic is Topic.FROM)
    return PairList(sheet, header.end, first, second) if are_tasks and is_list else None


def _left_of(column: int, sheet: Sheet, header: Header) -> tuple[Sheet, Header]:
    narrow = replace(sheet, source=lambda: (row[:column] for row in sheet.source()))
    return narrow, replace(header, labels=header.labels[:column])
