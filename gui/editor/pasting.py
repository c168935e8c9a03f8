"""Copies cells of the task table, and pastes cells or whole tables into it."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject

from core.basics.limits import MAX_TASKS
from core.basics.message import Message, Plural, brief, message_of, translate
from core.basics.task import Column
from core.basics.times import split_time
from core.formats.copied import CopiedCells, held_in_html, held_in_xml, table_in
from core.formats.own_header import options_cell
from core.formats.reading import Imported, ImportOptions, ReadError, Role, read_text
from core.formats.updating import read_like
from core.model.scenario import Project
from core.model.update import UpdateError
from core.rules import ID_LIST_COLUMNS
from gui.editor import operations, tables
from gui.editor.model import COLUMNS, ID, NAME
from gui.editor.table import TaskTable
from gui.editor.updating import update_document
from gui.importing.dialog import Reader, ask_import, tell_reading
from gui.state.document import Document
from gui.widgets import prompts
from gui.widgets.clipboard import CopiedCell, as_text, copied_forms, copy_table
from gui.widgets.notice import Notice
from gui.widgets.numbers import unit_text, with_unit
from gui.widgets.theme import decimal_mark, time_text

MAX_COLUMNS = 200
# These columns take what a spreadsheet shows: "90,100" may be a number there, but two ids here.
_LABELS = (Column.ID, *ID_LIST_COLUMNS, Role.SUCCESSORS)


class Pasting(QObject):
    def __init__(self, document: Document, table: TaskTable, notice: Notice) -> None:
        super().__init__(table)
        self._document, self._table, self._notice = document, table, notice

    def copy(self, with_headers: bool = False) -> None:
        self._table.commit()
        model, columns = self._table.tasks, self._table.selected_columns()
        rows = self._table.selected_rows()
        if with_headers:
            rows, columns = list(range(model.rowCount())), self._table.editable_columns()
        if len(rows) > 1 and rows[-1] == model.rowCount() - 1:
            rows.pop()
        cells: list[list[CopiedCell]] = [[model.value(row, c) for c in columns] for row in rows]
        own = [row[:-1] for row in cells] if model.proposed in columns[1:] else None
        if with_headers:
            own = [self._keys(columns), *cells]
            cells.insert(0, [model.heading(c) for c in columns])
        copy_table(cells, own)

    def cut(self) -> None:
        self.copy()
        self.fill(self.tr("Cut"), "")

    def fill(self, name: str, text: str) -> None:
        """Write `text` in every selected cell."""
        model = self._table.tasks
        cells = {
            (row, model.field_at(column)): text
            for rows, columns in self._table.selected_blocks()
            for row in rows
            if row < model.rowCount() - 1 or len(rows) == 1
            for column in columns
            if column != model.proposed
        }
        model.write(name, cells)

    def paste(self) -> None:
        self._table.commit()
        text, xml, html = copied_forms()
        if text.count("\n") > 2 * MAX_TASKS + 100 and "<" not in text[:100]:
            self._refuse()
            return
        copied = CopiedCells.of(
            table_in(text), held_in_xml(xml) or held_in_html(html), decimal_mark()
        )
        block = copied.shown
        # Whole columns copied from a spreadsheet end in empty rows.
        while len(block) > self._table.tasks.rowCount() and not any(block[-1]):
            block.pop()
        if copied.disagreeing and not self._settle_durations(copied):
            return
        notes = []
        if copied.is_unsure:
            notes.append(
                self.tr(
                    "The spreadsheet hides some of the copied cells. Their numbers, and those "
                    "that look the same, are taken as shown, and may be rounded."
                )
            )
        if block and not self._paste_table(copied, partial(_read, text, copied), notes):
            self._paste_cells(copied)
            if notes:
                self._notice.tell(self.tr("The cells are pasted."), notes)

    def _settle_durations(self, copied: CopiedCells) -> bool:
        """Ask about the times that show another than they hold. Return False for Cancel."""
        (row, column), seconds = next(iter(copied.disagreeing.items()))
        question = Plural(
            "{count} copied time is not what its cell shows.",
            "{count:,} copied times are not what their cells show.",
            len(copied.disagreeing),
        )
        detail = self.tr("Row {row} of the copy shows {text}, but holds {time}. Which is meant?")
        shown = brief(copied.shown[row][column])
        answer = prompts.ask(
            self._table,
            translate(question),
            detail.format(row=row + 1, text=shown, time=time_text(seconds, "s")),
            [self.tr("What the cells &hold"), self.tr("What they &show")],
        )
        if answer == 1:
            copied.keep_shown_durations()
        return answer is not None

    def _keys(self, columns: list[int]) -> list[CopiedCell]:
        """Return the header of an export, which reads back in any language and with the options."""
        model, unit = self._table.tasks, self._document.draft.unit
        keys = [
            f if isinstance(f := model.field_at(c), Column) else model.title(c) for c in columns
        ]
        keys[keys.index(Column.TIME)] = with_unit(Column.TIME, unit)
        last = options_cell(
            self._document.options, self._document.draft.station_names, by_name=True
        )
        return [*map(str, keys), *filter(None, [last])]

    def _as_table(self, block: list[list[str]], read: Reader) -> Imported | None:
        """Read the cells as a line, if they have headers or clearly hold one in other columns."""
        if len(block) < 2:
            return None
        try:
            imported = read(ImportOptions())
        except ReadError:
            return None
        if not imported.draft.rows:
            return None
        roles = set(imported.options.columns or ()) - {Role.EXTRA, Role.IGNORE}
        if not imported.preview or (imported.options.header_row and len(roles) > 1):
            return imported
        is_start = not self._document.draft.rows and self._table.selected_columns()[0] <= NAME
        is_plain = {Role.ID, Role.TIME} <= roles and not imported.questions
        is_plain = is_plain and max(map(len, block)) > 1
        return imported if is_start and is_plain and not _has_times_in_place(block) else None

    def _paste_table(self, copied: CopiedCells, read: Reader, notes: list[str]) -> bool:
        """Paste a whole table. Return False if it is none, or the user wants plain cells."""
        if (imported := self._as_table(copied.shown, read)) is None:
            return False
        before = self._document.project
        answer: int | None = 0
        if before.draft.rows:
            answer = prompts.ask(
                self._table,
                self.tr("You are pasting a whole table, with its headers."),
                self.tr("Should it update this line, or be added below its tasks?"),
                [self.tr("&Update"), self.tr("&Add below"), self.tr("&Paste as cells")],
            )
            if answer == 0 and self._update(imported, read, notes):
                return True
        if answer in (0, 1):
            join = tables.added_below if answer else tables.in_place_of
            self._take(imported, read, partial(join, before), notes, bool(imported.questions))
            self._table.go_to(len(before.draft.rows) if answer else 0, 0)
        return answer != 2

    def _update(self, imported: Imported, read: Reader, notes: list[str]) -> bool:
        """Merge the table into the line. Return False if it is to replace the line instead."""
        document = self._document
        try:
            if imported.questions:
                imported = read_like(document.project, read, ImportOptions())
            update_document(document, self._notice, read, imported, notes=notes)
        except UpdateError as error:
            question = self.tr("Replace all tasks of this line with the pasted table?")
            detail = translate(message_of(error))
            return prompts.ask(self._table, question, detail, [self.tr("&Replace")]) is None
        return True

    def _take(
        self,
        imported: Imported,
        read: Reader,
        join: Callable[[Imported], Project],
        notes: list[str],
        preview: bool,
    ) -> None:
        settled = ask_import(self._table, read, imported) if preview else imported
        if settled is None:
            return
        document, project = self._document, join(settled)
        said = notes.copy()
        if settled.draft.unit is None and project.draft.unit:
            note = self.tr("The table names no unit, so its times are taken to be in {0}.")
            said.insert(0, note.format(unit_text(project.draft.unit)))
        document.change(self.tr("Paste"), project)
        self._table.fit_columns()

        def reread() -> None:
            document.commit_edits()
            if document.project is project_then or self._may_start_again():
                self._take(settled, read, join, notes, preview=True)

        project_then = document.project
        tell_reading(self._notice, settled, reread, said)

    def _may_start_again(self) -> bool:
        question = self.tr("Read the pasted table again?")
        detail = self.tr("That takes back what you have changed since you pasted it.")
        return prompts.ask(self._table, question, detail, [self.tr("&Read it again")]) == 0

    def _paste_cells(self, copied: CopiedCells) -> None:
        table, model = self._table, self._table.tasks
        top, left = table.selected_rows()[0], table.selected_columns()[0]
        if left == model.proposed:
            return
        # The cursor of a new row is in Name, where rows that begin with their id do not fit.
        if left == NAME and model.row(top).is_blank and _begins_with_ids(copied.shown):
            left = ID
        columns = [column for column in table.editable_columns() if column >= left]
        labels = {i for i, column in enumerate(columns) if model.field_at(column) in _LABELS}
        # An id or a time that is merged over several rows is not copied to each.
        own = {i for i, c in enumerate(columns) if model.holds_times(c) or c == 0}
        block = copied.cells(labels, spread=set(range(MAX_COLUMNS)) - own)
        if len(block) == 1 and len(block[0]) == 1:
            self.fill(self.tr("Paste"), block[0][0].strip())
            return
        width = max((i + 1 for row in block for i, text in enumerate(row) if text), default=0)
        if top + len(block) > MAX_TASKS or width > MAX_COLUMNS:
            self._refuse()
            return
        # What reaches past the last column gets columns of its own, so that nothing is lost.
        widened = self._document.draft
        for _ in range(width - len(columns)):
            place = len(widened.extra_columns)
            widened = operations.add_column(widened, self.tr("Column {0}").format(place + 1))
            columns.append(model.column_of(place))
        cells = {
            (top + down, model.field_at(column)): text.strip()
            for down, row in enumerate(block)
            for column, text in zip(columns, row, strict=False)
        }
        model.write(self.tr("Paste"), cells, widened)
        table.widen(columns)
        table.select(range(top, top + len(block)), columns[: max(map(len, block))])

    def _refuse(self) -> None:
        prompts.warn(
            self._table,
            self.tr("That is too much to paste."),
            translate(
                Message(
                    "A line holds at most {tasks:,} tasks, in at most {columns} columns.",
                    tasks=MAX_TASKS,
                    columns=MAX_COLUMNS,
                )
            ),
        )


def _read(text: str, copied: CopiedCells, options: ImportOptions) -> Imported:
    """Read a pasted table, and again with its labels as shown once their columns are known."""
    merged = tuple((*first, *last) for first, last in copied.merged)
    if not copied.exact:
        return read_text(text, options, merged=merged)
    imported = read_text(as_text(copied.cells()), options, merged=merged)
    labels = {i for i, role in enumerate(imported.options.columns or ()) if role in _LABELS}
    # A table whose tasks run across is previewed turned, and has its labels in rows.
    top = zip(copied.cells()[0], next(iter(imported.preview), ()), strict=False)
    is_upright = all(text.strip() in ("", shown) for text, shown in top)
    if is_upright and any(column in labels for _, column in copied.exact):
        imported = read_text(as_text(copied.cells(labels)), options, merged=merged)
    return imported


def _has_times_in_place(block: list[list[str]]) -> bool:
    """Tell whether pasting at the first column gives every task a time."""
    return all(_has_time(row, COLUMNS.index(Column.TIME)) for row in filter(any, block))


def _begins_with_ids(block: list[list[str]]) -> bool:
    """After a name comes a time, so cells with no time in their second column begin earlier."""
    return max(map(len, block)) > 1 and not any(_has_time(row, 1) for row in block)


def _has_time(row: list[str], column: int) -> bool:
    try:
        split_time(row[column])
    except (IndexError, ValueError):
        return False
    return True
