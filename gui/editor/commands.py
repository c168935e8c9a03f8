"""Defines the actions on the selected cells and rows of the task table."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from core.model.cells import fill_down
from core.model.draft import chained, check
from gui.editor import operations
from gui.editor.model import NAME, explanation
from gui.editor.pasting import Pasting
from gui.editor.table import TaskTable
from gui.state.document import Document
from gui.widgets import prompts
from gui.widgets.actions import action, fill
from gui.widgets.notice import Notice


class TableCommands(QObject):
    # This tells the status bar why an action did nothing.
    remarked = Signal(str)

    def __init__(self, document: Document, table: TaskTable, notice: Notice) -> None:
        super().__init__(table)
        self._document, self._table = document, table
        self.pasting = pasting = Pasting(document, table, notice)
        tr, make = self.tr, self._action
        self.cut = make(tr("Cu&t"), pasting.cut, "Ctrl+X")
        self.copy = make(tr("&Copy"), pasting.copy, "Ctrl+C", "Ctrl+Ins")
        self.copy_all = make(tr("Copy table with &headers"), lambda: pasting.copy(True))
        self.paste = make(tr("&Paste"), pasting.paste, "Ctrl+V", "Shift+Ins")
        self.clear = make(tr("Cl&ear"), self._clear, "Del")
        self.fill_down = make(tr("Fill do&wn"), self._fill_down, "Ctrl+D")
        self.insert = make(tr("&Insert rows"), self._insert, "Ctrl++", "Ins")
        self.delete = make(tr("&Delete rows"), self._delete, "Ctrl+-")
        self.move_up = make(tr("Move rows up"), lambda: self._move(-1), "Alt+Up")
        self.move_down = make(tr("Move rows down"), lambda: self._move(1), "Alt+Down")
        tip = tr("Make each selected task follow the one above it")
        self.chain = make(tr("Ch&ain rows"), self._chain, "Ctrl+L", tip=tip)
        self.insert.setIconText(tr("Insert"))
        self.delete.setIconText(tr("Delete"))
        self.chain.setIconText(tr("Chain"))
        self.sort_menu = fill(
            QMenu(tr("&Sort"), table),
            [
                make(tr("By this column, &ascending"), lambda: self._sort(False)),
                make(tr("By this column, &descending"), lambda: self._sort(True)),
                make(tr("&Predecessors first"), self._sort_by_precedence),
            ],
        )

    def menu_entries(self) -> list[QAction | QMenu | None]:
        return [
            *(self.cut, self.copy, self.copy_all, self.paste, self.clear, self.fill_down, None),
            *(self.insert, self.delete, self.move_up, self.move_down, self.chain, self.sort_menu),
        ]

    def _action(self, text: str, slot: Callable[[], None], *keys: str, tip: str = "") -> QAction:
        def run() -> None:
            self._table.commit()
            self._table.setFocus()
            slot()

        made = action(self, text, run, *keys, tip=tip)
        made.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        self._table.addAction(made)
        return made

    def _task_rows(self) -> list[int]:
        return [row for row in self._table.selected_rows() if row < len(self._document.draft.rows)]

    def _clear(self) -> None:
        editable = set(self._table.editable_columns())
        if all(editable.issubset(columns) for _, columns in self._table.selected_blocks()):
            self._delete()
        else:
            self.pasting.fill(self.tr("Clear"), "")

    def _fill_down(self) -> None:
        rows = self._table.selected_rows()
        # A column selected by its header includes the empty last row, which is no task.
        if len(rows) > 2:
            rows = self._task_rows()
        fields = [
            self._table.tasks.field_at(c)
            for c in self._table.selected_columns()
            if c < self._table.tasks.proposed
        ]
        self._document.edit(self.tr("Fill down"), fill_down(self._document.draft, rows, fields))

    def _insert(self) -> None:
        rows = self._table.selected_rows()
        draft = operations.insert_rows(self._document.draft, rows[0], len(rows))
        self._document.edit(self.tr("Insert rows"), draft)
        self._table.go_to(rows[0], NAME)

    def _delete(self) -> None:
        draft, rows = self._document.draft, self._task_rows()
        if not rows:
            return
        cut, bridged = (operations.delete_rows(draft, rows, keep) for keep in (False, True))
        if bridged != cut:
            question = self.tr("Keep the order that ran through the deleted tasks?")
            if len(rows) == 1:
                question = self.tr("Keep the order that ran through task {0}?")
            answer = prompts.ask(
                self._table,
                question.format(draft.rows[rows[0]].id),
                self.tr(
                    "If so, the tasks that came after will still follow those that came before."
                ),
                [self.tr("&Keep the order"), self.tr("&Drop the links")],
            )
            if answer is None:
                return
            cut = cut if answer else bridged
        column = max(self._table.currentIndex().column(), 0)
        self._document.edit(self.tr("Delete rows"), cut)
        self._table.go_to(rows[0], column)

    def _move(self, step: int) -> None:
        rows, columns = self._task_rows(), self._table.selected_columns()
        draft = operations.move_rows(self._document.draft, rows, step)
        if draft is not self._document.draft:
            self._document.edit(self.tr("Move rows"), draft)
            self._table.select((row + step for row in rows), columns)

    def _chain(self) -> None:
        rows = self._task_rows()
        if len(rows) < 2:
            self.remarked.emit(self.tr("Select two or more rows to chain them."))
            return
        draft = chained(self._document.draft, rows)
        if (
            self._document.line
            and not (checked := check(draft, options=self._document.options)).line
        ):
            loop = next(problem for problem in checked.problems if not problem.is_warning)
            message = self.tr("These tasks cannot be chained in this order.")
            prompts.warn(self._table, message, explanation(loop))
        else:
            self._document.edit(self.tr("Chain rows"), draft)

    def _sort(self, descending: bool) -> None:
        model, column = self._table.tasks, max(self._table.currentIndex().column(), 0)
        values = [model.shown(row, column) for row in range(len(self._document.draft.rows))]
        draft = operations.sort_rows(self._document.draft, values, descending)
        self._document.edit(self.tr("Sort by {0}").format(model.title(column)), draft)

    def _sort_by_precedence(self) -> None:
        self._document.edit(self.tr("Sort"), operations.sort_by_precedence(self._document.draft))
