"""Offers the menu that shows optional columns, and adds and removes the user's own."""

from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from core.basics.task import Column
from core.model.cells import Field
from core.rules import RESTRICTION_COLUMNS
from core.rules.settings import find_column
from gui.editor import operations
from gui.editor.table import TaskTable
from gui.state.document import Document
from gui.widgets import prompts
from gui.widgets.actions import action, fill


class ColumnsMenu(QMenu):
    def __init__(self, document: Document, table: TaskTable) -> None:
        super().__init__(table)
        self.setTitle(self.tr("C&olumns"))
        self.setToolTipsVisible(True)
        self._document, self._table = document, table
        self.optional: dict[Column, QAction] = {}
        for column in RESTRICTION_COLUMNS:
            title, tip = (
                table.tasks.title(place := self._table.tasks.column_of(column)),
                table.tasks.meaning(place),
            )
            self.optional[column] = action(self, title, partial(self._toggle, column), tip=tip)
            self.optional[column].setCheckable(True)
        self.add = action(self, self.tr("Add a &column of your own…"), self._add)
        self.rename = action(self, self.tr("Re&name this column…"), self._rename)
        self.remove = action(self, self.tr("&Remove this column"), self._remove)
        fit = action(self, self.tr("&Fit the widths"), table.fit_columns)
        fill(self, [*self.optional.values(), None, self.add, self.rename, self.remove, None, fit])
        self._update()
        self.aboutToShow.connect(self._update)
        table.columns_changed.connect(self._update)
        table.selectionModel().currentColumnChanged.connect(self._update)

    def _field(self) -> Field:
        return self._table.tasks.field_at(max(self._table.currentIndex().column(), 0))

    def _update(self) -> None:
        for column, entry in self.optional.items():
            entry.setChecked(not self._table.isColumnHidden(self._table.tasks.column_of(column)))
        is_own = self._field() in range(len(self._document.draft.extra_columns))
        self.rename.setEnabled(is_own)
        self.remove.setEnabled(is_own or self._field() in RESTRICTION_COLUMNS)

    def _toggle(self, column: Column) -> None:
        self._table.commit()
        if self._table.isColumnHidden(place := self._table.tasks.column_of(column)):
            self._table.go_to(self._table.currentIndex().row(), place)
            self._table.setFocus()
        elif column not in self._table.used_columns or self._may_empty(column):
            self._drop(column)
        self._update()

    def _may_empty(self, column: Column) -> bool:
        title = self._table.tasks.title(self._table.tasks.column_of(column))
        question = self.tr('Empty the column "{0}"?').format(title)
        detail = self.tr("A column that is in use counts in the balance, so it stays in sight.")
        return prompts.ask(self._table, question, detail, [self.tr("&Empty and hide it")]) == 0

    def _add(self) -> None:
        self._table.commit()
        label = self.tr("Name of the column, such as Tool or Notes:")
        if name := self._ask_name(self.tr("Add a column"), label):
            draft = operations.add_column(self._document.draft, name)
            self._document.edit(self.tr("Add column"), draft)
            self._table.go_to(self._table.currentIndex().row(), self._table.editable_columns()[-1])

    def _rename(self) -> None:
        self._table.commit()
        field, title = self._field(), self.tr("Rename column")
        label = self.tr("Name of the column:")
        if not isinstance(field, Column) and (name := self._ask_name(title, label, field)):
            self._document.edit(title, operations.rename_column(self._document.draft, field, name))

    def _ask_name(self, title: str, label: str, place: int | None = None) -> str | None:
        """Ask for a name that no other column has, since the options know columns by name."""
        others = list(self._document.draft.extra_columns)
        name: str | None = "" if place is None else others.pop(place)
        while name := prompts.ask_text(self._table, title, label, name or ""):
            if find_column(others, name) is None:
                break
            label = self.tr('There is a column "{0}" already. Choose another name:').format(name)
        return name

    def _remove(self) -> None:
        self._table.commit()
        self._drop(self._field())

    def _drop(self, field: Field) -> None:
        draft = operations.remove_column(self._document.draft, field)
        self._document.edit(self.tr("Remove column"), draft)
        if isinstance(field, Column):
            self._table.show_optional(field, False)
