"""Shows the tasks in a view that moves, selects and edits as a spreadsheet does."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from heapq import nlargest
from itertools import groupby
from operator import attrgetter

from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt, Signal
from PySide6.QtGui import QFontMetrics, QKeyEvent, QMouseEvent, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QTableView, QWidget

from core.basics.lists import clean_id
from core.basics.task import Column
from core.model.cells import cell, write
from core.model.draft import Draft
from core.rules import RESTRICTION_COLUMNS
from gui.charts.caption import smaller
from gui.editor.cell_editor import CellDelegate, CellEditor, id_hint
from gui.editor.frozen_columns import FrozenColumnsView
from gui.editor.model import ID, NAME, TaskModel
from gui.state.document import Document

_SELECT = QItemSelectionModel.SelectionFlag.ClearAndSelect
_ALT_GR = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier
# Columns are as wide as this many of their first cells need.
_MEASURED_ROWS = 120


class TaskTable(FrozenColumnsView):
    # An optional column came into sight, or left it.
    columns_changed = Signal()
    # `typing` may have changed.
    typed = Signal()

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self.tasks = TaskModel(document, self)
        self.setModel(self.tasks)
        delegate = CellDelegate(document, self.tasks, self)
        delegate.left.connect(self._leave_cell)
        delegate.typed.connect(self.typed)
        self.setItemDelegate(delegate)
        delegate.closeEditor.connect(self.typed)
        self.setAccessibleName(self.tr("Tasks"))
        # Otherwise the header queries every cell of each selected column to paint itself.
        self.horizontalHeader().setSelectionModel(QItemSelectionModel(self.tasks, self))
        self.horizontalHeader().sectionResized.connect(self._note_resizing)
        # These optional columns are in sight although they are empty.
        self._asked_for: set[Column] = set()
        self.used_columns: set[Column] = set()
        # Enter returns to the column where a run of Tabs began.
        self._home_column: int | None = None
        self._is_following = self._is_fitting = self._has_own_widths = False
        # One column takes up the spare width. Its cells need at least this width.
        self._stretched, self._stretched_width = NAME, 0
        self._start_afresh()
        self.selectionModel().selectionChanged.connect(self._publish_selection)
        self.tasks.columnsInserted.connect(self.fit_columns)
        self.tasks.reordered.connect(self._refit)
        document.replaced.connect(self._start_afresh)
        document.line_changed.connect(self._follow_line)
        document.balance_changed.connect(self._follow_balance)
        document.selection_changed.connect(self._follow_selection)
        document.commit_requested.connect(self.commit)

    @property
    def editor(self) -> CellEditor | None:
        """Return the editor of the cell that is being typed."""
        editors = self.viewport().findChildren(CellEditor)
        return next((editor for editor in editors if not editor.isHidden()), None)

    @property
    def typing(self) -> str | None:
        """Return what the open cell says, if that is not yet in the document."""
        editor, before = self.editor, self.currentIndex().data(Qt.ItemDataRole.EditRole)
        return editor.text() if editor and editor.text() != before else None

    def draft_as_typed(self) -> Draft:
        """Return the draft as it would be after Enter. The cell stays open."""
        draft, text, index = self._document.draft, self.typing, self.currentIndex()
        if text is None:
            return draft
        text = self.tasks.exchanged(index.column(), text.strip())
        return write(draft, {(index.row(), self.tasks.field_at(index.column())): text})

    def commit(self) -> None:
        if editor := self.editor:
            self.commitData(editor)
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)

    def shown_columns(self) -> list[int]:
        return [c for c in range(self.tasks.columnCount()) if not self.isColumnHidden(c)]

    def editable_columns(self) -> list[int]:
        return [column for column in self.shown_columns() if column != self.tasks.proposed]

    def selected_blocks(self) -> list[tuple[range, list[int]]]:
        """Return the rows and shown columns of each selected block, or else of the cursor."""
        shown, current = self.shown_columns(), self.currentIndex()
        blocks = [
            (range(b.top(), b.bottom() + 1), [c for c in shown if b.left() <= c <= b.right()])
            for b in self.selectionModel().selection().toList()
        ]
        row, column = max(current.row(), 0), max(current.column(), 0)
        return [block for block in blocks if all(block)] or [(range(row, row + 1), [column])]

    def selected_rows(self) -> list[int]:
        return sorted({row for rows, _ in self.selected_blocks() for row in rows})

    def selected_columns(self) -> list[int]:
        return sorted({column for _, columns in self.selected_blocks() for column in columns})

    def select(self, rows: Iterable[int], columns: list[int] | None = None) -> None:
        """Select these rows, from the first to the last of `columns`, with the cursor on top."""
        columns = columns or [0, self.tasks.columnCount() - 1]
        selection, index = QItemSelection(), self.tasks.index
        ordered = sorted(row for row in rows if row < self.tasks.rowCount())
        for _, run in groupby(enumerate(ordered), lambda pair: pair[1] - pair[0]):
            block = [row for _, row in run]
            selection.select(index(block[0], columns[0]), index(block[-1], columns[-1]))
        if ordered:
            column = min(max(self.currentIndex().column(), columns[0]), columns[-1])
            self.selectionModel().setCurrentIndex(
                index(ordered[0], column), QItemSelectionModel.SelectionFlag.NoUpdate
            )
            self.scrollTo(self.currentIndex())
        self.selectionModel().select(selection, _SELECT)

    def go_to(self, row: int, column: int) -> None:
        field = self.tasks.field_at(column)
        if isinstance(field, Column) and self.isColumnHidden(column):
            self.show_optional(field, True)
        index = self.tasks.index(max(0, min(row, self.tasks.rowCount() - 1)), column)
        self.selectionModel().setCurrentIndex(index, _SELECT)
        self.scrollTo(index)

    def show_optional(self, column: Column, shown: bool) -> None:
        """Show or hide an optional column. One that is in use always stays in sight."""
        (self._asked_for.add if shown else self._asked_for.discard)(column)
        self._update_columns()

    def fit_columns(self) -> None:
        """Make each column as wide as its cells, within reason."""
        self._is_fitting, self._has_own_widths = True, False
        for column in self.shown_columns():
            self.setColumnWidth(column, self._wanted_width(column))
        rows = self._document.draft.rows
        self._stretched = (
            NAME
            if not rows or any(row.name for row in rows)
            else self.tasks.column_of(Column.PREDECESSORS)
        )
        self._stretched_width = self.columnWidth(self._stretched)
        self._stretch()

    def widen(self, columns: Iterable[int]) -> None:
        """Make room for what was written in these columns, unless the user has set widths."""
        if not self._has_own_widths:
            self._is_fitting = True
            for column in columns:
                wanted = self._wanted_width(column)
                self.setColumnWidth(column, max(self.columnWidth(column), wanted))
                if column == self._stretched:
                    self._stretched_width = wanted
            self._stretch()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.key()
        is_move = key in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Tab, Qt.Key.Key_Backtab)
        if is_move and not event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self._leave_cell(event)
            return
        if key == Qt.Key.Key_Backspace and self.editor is None:
            self.edit(self.currentIndex())
            if editor := self.editor:
                editor.clear()
            return
        before, text = self.currentIndex(), event.text()
        if event.modifiers() & _ALT_GR == _ALT_GR and text and text.isprintable():
            # Qt opens no cell for a key with Ctrl or Alt, and Windows sends AltGr as both.
            self.edit(before, QTableView.EditTrigger.AnyKeyPressed, event)
            return
        super().keyPressEvent(event)
        if self.currentIndex() != before:
            self._home_column = None
        if key == Qt.Key.Key_F2 and (editor := self.editor):
            editor.end(False)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._home_column = None
        super().mousePressEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if not self._has_own_widths:
            self._stretch()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self._document.draft.rows:
            self.paint_hint(
                self.tr(
                    "Type the first task in the row above,\n"
                    "paste a table from a spreadsheet,\nor drop a file on this window."
                )
            )

    def _leave_cell(self, event: QKeyEvent) -> None:
        self.commit()
        row, column = max(self.currentIndex().row(), 0), max(self.currentIndex().column(), 0)
        key, shown = event.key(), self.editable_columns()
        step = -1 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1
        if key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            home, self._home_column = self._home_column, None
            self.go_to(row + step, home if home in shown and home is not None else column)
            return
        step = -1 if key == Qt.Key.Key_Backtab else step
        if self._home_column is None and step > 0:
            self._home_column = column
        place = (bisect_right(shown, column) - 1 if step > 0 else bisect_left(shown, column)) + step
        down, place = divmod(place, len(shown))
        if down and key == Qt.Key.Key_Right:
            return
        if not 0 <= row + down < self.tasks.rowCount():
            QWidget.focusNextPrevChild(self.window(), step > 0)
            return
        if down:
            # A new row starts in Name, unless the user began the last one with its id.
            is_new = down > 0 and self.tasks.row(row + down).is_blank
            place = shown.index(NAME) if is_new and self._home_column != ID else place
            self._home_column = None
        self.go_to(row + down, shown[place])

    def _start_afresh(self) -> None:
        self._asked_for, self._home_column = set(), None
        self._refit()
        first = self.tasks.index(0, ID if self._document.draft.rows else NAME)
        self.selectionModel().setCurrentIndex(first, QItemSelectionModel.SelectionFlag.NoUpdate)
        self.horizontalScrollBar().setValue(0)
        self.scrollTo(self.currentIndex())

    def _refit(self) -> None:
        self._update_columns()
        self.fit_columns()

    def _follow_balance(self) -> None:
        """Repaint the proposed stations alone. For a signal of the model Qt repaints all cells."""
        self._show_columns()
        left, width = (
            f(self.tasks.proposed) for f in (self.columnViewportPosition, self.columnWidth)
        )
        self.viewport().update(left, 0, width, self.viewport().height())

    def _follow_line(self) -> None:
        self._update_columns()
        self.widen([max(self.currentIndex().column(), 0)])
        self.viewport().update()
        if self.isVisible():
            self._publish_selection()
        else:
            self._follow_selection()

    def _update_columns(self) -> None:
        rows = self._document.draft.rows
        self.used_columns = {
            column for column in RESTRICTION_COLUMNS if any(map(attrgetter(column), rows))
        }
        self._show_columns()

    def _show_columns(self) -> None:
        wanted, changed = self.used_columns | self._asked_for, False
        unseen = {
            self.tasks.column_of(column) for column in RESTRICTION_COLUMNS if column not in wanted
        }
        if self._document.balance is None:
            unseen.add(self.tasks.proposed)
        for place in range(self.tasks.columnCount()):
            hidden = place in unseen
            if hidden != self.isColumnHidden(place):
                self._is_fitting = changed = True
                self.setColumnHidden(place, hidden)
                if not hidden:
                    self.setColumnWidth(place, self._wanted_width(place))
                elif self.currentIndex().column() == place:
                    self.go_to(self.currentIndex().row(), self.tasks.column_of(Column.PREDECESSORS))
        if changed and not self._has_own_widths:
            self._stretch()
        self._is_fitting = False
        self.columns_changed.emit()

    def _selected_ids(self) -> list[str]:
        rows = self.selected_rows() if self.selectionModel().hasSelection() else []
        return [task_id for row in rows if (task_id := clean_id(self.tasks.row(row).id))]

    def _publish_selection(self) -> None:
        if not self._is_following:
            ids = self._selected_ids()
            if set(ids) != set(self._document.selection):
                self._document.select(ids)

    def _follow_selection(self) -> None:
        wanted = set(self._document.selection)
        if wanted != set(self._selected_ids()):
            rows = enumerate(self._document.draft.rows)
            self._is_following = True
            try:
                self.select(index for index, row in rows if clean_id(row.id) in wanted)
            finally:
                self._is_following = False

    def _wanted_width(self, column: int) -> int:
        width = self.fontMetrics().horizontalAdvance
        field = self.tasks.field_at(column)
        first = range(min(self.tasks.rowCount(), _MEASURED_ROWS))
        rows = nlargest(8, first, key=lambda row: len(cell(self.tasks.row(row), field)))
        longest = max((self.tasks.text(row, column) for row in rows), key=len)
        title = max(self.tasks.headerData(column, Qt.Orientation.Horizontal).split("\n"), key=width)
        most = width("0") * (28 if column == NAME else 15)
        least = width("0" * (6 if self.tasks.holds_times(column) else 3))
        if column == ID:
            least = QFontMetrics(smaller(self.font())).horizontalAdvance(id_hint()) - 6
        return max(min(width(longest[:80]), most), min(width(title), 2 * most), least) + 16

    def _stretch(self) -> None:
        others = sum(self.columnWidth(c) for c in self.shown_columns() if c != self._stretched)
        spare, digit = self.viewport().width() - others, self.fontMetrics().horizontalAdvance("0")
        # The column shrinks further if that brings every column into sight.
        least = min(self._stretched_width, digit * (12 if spare >= digit * 12 else 20))
        self._is_fitting = True
        self.setColumnWidth(self._stretched, max(least, spare))
        self._is_fitting = False

    def _note_resizing(self) -> None:
        self._has_own_widths |= not self._is_fitting
