"""Finds a row of a CSV file whose cells an unquoted separator has moved to the right."""

from core.basics.message import Message
from core.formats.reading.cells.sheet import Cells, cell_at
from core.formats.reading.columns.layout import LIST_ROLES, ColumnLayout
from core.formats.reading.headers.body import Body, SheetRow
from core.formats.reading.interface import Role
from core.formats.reading.log import ReadingLog, quoted


def ask_about_shifted_cells(
    body: Body, layout: ColumnLayout, rows: list[SheetRow], log: ReadingLog
) -> None:
    width, separator = len(body.header.labels), body.sheet.separator
    if separator not in (",", ";") or not width:
        return
    long = [(index, row) for index, row in rows if len(row) > width]
    time, ids = max(layout.timed, default=0), {cell_at(row, layout.one(Role.ID)) for _, row in rows}
    may_split = separator == "," and not any("." in cell for cell in body.cells(time))
    are_few = len(long) < len(rows)

    def is_shifted(row: Cells) -> bool:
        # The time 12,6 has become two cells.
        is_split = may_split and "".join(row[time : time + 2]).isdecimal()
        if layout.roles[width - 1] in LIST_ROLES:
            return is_split and are_few and bool(row[width - 1]) and not row[-1]
        if is_split and cell_at(row, time + 1) and (time == width - 1 or are_few):
            return True
        after_lists = (cell_at(row, column + 1) for column in layout.all(*LIST_ROLES))
        return are_few and any(cell and cell in ids for cell in after_lists)

    if number := next(
        (body.sheet.row_number(index) for index, row in long if is_shifted(row)), None
    ):
        cause = Message(
            "Row {row} has more cells than the header. If a list, a name or a decimal "
            "number in it holds a {sign}, put that cell in quotes.",
            row=number,
            sign=quoted(separator),
        )
        log.ask(cause, log.choice(Message("Read the cells as they stand"), columns=layout.roles))
