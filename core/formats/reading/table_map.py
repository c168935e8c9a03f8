"""Guesses which cells of a sheet hold what. The later steps only read and check."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from core.basics.message import Message
from core.basics.text import fold
from core.formats.reading.cells.sheet import Cells, NamedCell, Sheet, cell_at
from core.formats.reading.columns.demands import row_demands, without_demands
from core.formats.reading.columns.guessing import guess_layout
from core.formats.reading.columns.layout import ColumnLayout
from core.formats.reading.headers.body import Body, SheetRow
from core.formats.reading.headers.header import Header
from core.formats.reading.headers.headings import names_stations
from core.formats.reading.interface import ImportQuestion, Role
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
    body, demands = without_demands(Body.below(header, sheet), log)
    columns = {body.column_named(name): cell for name, cell in listed.items()}
    is_chosen = any(each.sheet and each.role is Role.DEMAND for each in log.options.ranges)
    if (is_chosen or not demands) and None not in columns:
        demands = {c: columns[c] for c in range(body.width) if c in columns}
    if body.other_row is not None:
        row = sheet.row_number(body.other_row)
        log.note(Message("Skipped the table of stations, from row {row} on.", row=row))
    layout = guess_layout(body, list(demands), linked_names, log)
    rows, across = task_rows(body, layout, linked_names, log), layout.all(Role.MODEL)
    if sheet.merged_into:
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
    named = {layout.names.get(c) or body.names[c]: demands[c] for c in across if c in demands}
    spelled = {fold(name): cell for name, cell in listed.items()}
    named |= {name: spelled[fold(name)] for name in model_rows if fold(name) in spelled}
    named |= row_demands(body, model_rows)
    headings = dict(sheet.pointed.headings)
    found = {} if body.is_export else section_headings(body, rows)
    role = Role.CURRENT_STATION if names_stations(list(set(found.values()))) else Role.SECTION
    # Further stations may stand below those that head the blocks.
    if role is Role.CURRENT_STATION or role not in headings:
        found = dict(headings.get(role, {})) | found
        if layout.one(role) is None and len(set(found.values())) > 1:
            headings[role] = found
    return TableMap(body, layout, rows, all_rows, named, model_rows, headings)
