"""Lays out the left of the window: the tasks, the diagram and the team, over the problems."""

from collections.abc import Callable
from dataclasses import replace
from itertools import zip_longest

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QHBoxLayout, QLabel, QMenu, QTabWidget, QVBoxLayout, QWidget

from core.model.cells import Field, cell
from core.model.draft import Row
from gui.diagram.view import DiagramView
from gui.editor.columns import ColumnsMenu
from gui.editor.commands import TableCommands
from gui.editor.find_bar import FindBar
from gui.editor.problem_list import ProblemList
from gui.editor.table import TaskTable
from gui.editor.table_page import EditorToolBar, lay_out
from gui.editor.team.page import TeamPage
from gui.editor.unit_box import UnitBox
from gui.state.document import Document
from gui.widgets import prompts
from gui.widgets.actions import action, fill
from gui.widgets.notice import Notice


class EditorPane(QWidget):
    # A command needs the pane in view.
    wanted = Signal()

    def __init__(self, document: Document, notice: Notice, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self.table = TaskTable(document, self)
        self.diagram = DiagramView(document)
        self.commands = TableCommands(document, self.table, notice)
        self.columns = ColumnsMenu(document, self.table)
        self.unit = UnitBox(document, self)
        self.find_bar = FindBar(self.table, self)
        self.problems = ProblemList(document, self.table.tasks, self)
        self.undo = action(self, self.tr("&Undo"), self._undo, "Ctrl+Z")
        self.redo = action(self, self.tr("&Redo"), self._redo, "Ctrl+Y", "Ctrl+Shift+Z")
        self.tabs = QTabWidget()
        self.tabs.addTab(self._tasks_page(), self.tr("Tasks"))
        self.tabs.addTab(self.diagram, self.tr("Diagram"))
        self.undo.triggered.connect(notice.withdraw)
        self.team = TeamPage(document, notice, self.undo, self.redo)
        self.tabs.addTab(self.team, self.tr("Team"))
        self.tabs.setCornerWidget(self._unit_corner())
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.tabs, 1)
        layout.addWidget(self.problems)
        self._add_context_menus()
        self._follow_undo_stack()
        self.tabs.currentChanged.connect(self._enable_commands)
        document.cell_requested.connect(self._show_cell)
        document.team_cell_requested.connect(self._show_team_cell)
        document.replaced.connect(self._choose_first_tab)
        document.line_changed.connect(self._hide_unused_team)
        self._hide_unused_team()

    def edit_entries(self) -> list[QAction | QMenu | None]:
        return [
            *(self.undo, self.redo, None, *self.commands.menu_entries(), None),
            action(self, self.tr("&Find…"), self._find, "Ctrl+F"),
            action(self, self.tr("&Next problem"), self._next_problem, "F4"),
            action(self, self.tr("Name the &line…"), self._name_line),
        ]

    def view_entries(self) -> list[QAction | QMenu | None]:
        return [
            action(self, self.tr("&Tasks"), self.show_tasks, "Ctrl+1"),
            action(self, self.tr("&Diagram"), self.show_diagram, "Ctrl+2"),
            action(self, self.tr("Tea&m"), self.show_team, "Ctrl+3"),
            self.columns,
        ]

    def show_tasks(self) -> None:
        self.wanted.emit()
        self.tabs.setCurrentIndex(0)
        self.table.setFocus()

    def show_diagram(self) -> None:
        self.wanted.emit()
        self.table.commit()
        self.tabs.setCurrentWidget(self.diagram)
        self.diagram.setFocus()

    def show_team(self) -> None:
        self.wanted.emit()
        self.table.commit()
        self.tabs.setTabVisible(self.tabs.indexOf(self.team), True)
        self.tabs.setCurrentWidget(self.team)
        self.team.begin()
        self.team.setFocus()

    def _hide_unused_team(self) -> None:
        is_wanted = bool(self._document.draft.team.rows) or self.tabs.currentWidget() is self.team
        self.tabs.setTabVisible(self.tabs.indexOf(self.team), is_wanted)

    def _choose_first_tab(self) -> None:
        """Open a line that has been staffed before at its ticks."""
        document = self._document
        if document.draft.team.rows and document.balance:
            self.tabs.setCurrentWidget(self.team)
        elif self.tabs.currentWidget() is self.team:
            self.tabs.setCurrentIndex(0)

    def _show_team_cell(self, row: int, position: int) -> None:
        self.show_team()
        self.team.table.go_to(row, position + 1)

    def _tasks_page(self) -> QWidget:
        commands, bar = self.commands, EditorToolBar(self.undo, self.redo)
        bar.add_worded(commands.insert, "insert")
        bar.add_worded(commands.delete, "delete")
        bar.add(commands.move_up, "up")
        bar.add(commands.move_down, "down")
        bar.add_worded(commands.chain, "chain")
        bar.addSeparator()
        bar.add_menu(commands.sort_menu, self.tr("Sort the tasks"))
        bar.add_menu(
            self.columns, self.tr("Today's stations, restrictions, and columns of your own")
        )
        return lay_out(QWidget(), bar, self.table, self.find_bar)

    def _unit_corner(self) -> QWidget:
        corner, label = QWidget(), QLabel(self.tr("T&imes in"))
        label.setBuddy(self.unit)
        layout = QHBoxLayout(corner)
        layout.setContentsMargins(0, 0, 0, 1)
        layout.addWidget(label)
        layout.addWidget(self.unit)
        return corner

    def _add_context_menus(self) -> None:
        self._cell_menu = fill(QMenu(self), self.commands.menu_entries())
        self._header_menu = fill(
            QMenu(self), [*self.commands.sort_menu.actions(), None, *self.columns.actions()]
        )
        for widget, slot in (
            (self.table, self._open_cell_menu),
            (self.table.verticalHeader(), self._open_row_menu),
            (self.table.horizontalHeader(), self._open_header_menu),
        ):
            widget.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
            widget.customContextMenuRequested.connect(slot)

    def _open_cell_menu(self, point: QPoint) -> None:
        self._cell_menu.popup(self.table.viewport().mapToGlobal(point))

    def _open_row_menu(self, point: QPoint) -> None:
        header = self.table.verticalHeader()
        row = header.logicalIndexAt(point)
        if row >= 0 and row not in self.table.selected_rows():
            self.table.select([row])
        self._cell_menu.popup(header.mapToGlobal(point))

    def _open_header_menu(self, point: QPoint) -> None:
        header = self.table.horizontalHeader()
        if (column := header.logicalIndexAt(point.x() - self.table.shift_at(point.x()))) >= 0:
            self.table.go_to(self.table.rowAt(0), column)
        self._header_menu.popup(header.mapToGlobal(point))

    def _enable_commands(self, tab: int) -> None:
        for entry in self.commands.menu_entries():
            if entry is not None:
                entry.setEnabled(tab == 0)

    def _undo(self) -> None:
        self._undo_or_redo(self._document.undo)

    def _redo(self) -> None:
        self._undo_or_redo(self._document.redo)

    def _undo_or_redo(self, step: Callable[[], None]) -> None:
        """Undo or redo, and go to the first cell that this changes. A changed id comes first."""
        table, tasks = self.table, self.table.tasks
        table.commit()
        self.team.table.commit()
        before = self._document.draft.rows
        step()
        if (after := self._document.draft.rows) is before:
            return
        pairs = enumerate(zip_longest(before, after, fillvalue=Row()))
        changed = [(row, old, new) for row, (old, new) in pairs if old is not new and old != new]
        if changed:
            row, old, new = min(changed, key=lambda each: each[1].id == each[2].id)
            fields = map(tasks.field_at, table.editable_columns())
            columns = [tasks.column_of(f) for f in fields if cell(old, f) != cell(new, f)]
            if (old.is_blank or new.is_blank) and len(columns) > 1:
                # The id of a new row was filled in, and not typed.
                del columns[0]
            table.go_to(row, columns[0] if columns else max(table.currentIndex().column(), 0))

    def _follow_undo_stack(self) -> None:
        stack = self._document.undo_stack
        self.undo.setEnabled(stack.canUndo())
        self.redo.setEnabled(stack.canRedo())
        stack.canUndoChanged.connect(self.undo.setEnabled)
        stack.canRedoChanged.connect(self.redo.setEnabled)
        stack.undoTextChanged.connect(self._name_undo)
        stack.redoTextChanged.connect(self._name_redo)

    def _name_undo(self, step: str) -> None:
        self.undo.setText(self.tr("&Undo {0}").format(step).strip())

    def _name_redo(self, step: str) -> None:
        self.redo.setText(self.tr("&Redo {0}").format(step).strip())

    def _show_cell(self, row: int | None, field: Field | None) -> None:
        self.show_tasks()
        self.table.go_to(row or 0, 0 if field is None else self.table.tasks.column_of(field))

    def _find(self) -> None:
        self.show_tasks()
        self.find_bar.begin()

    def _next_problem(self) -> None:
        self.table.commit()
        current = self.table.currentIndex()
        self.problems.go_to_next(current.row(), current.column())

    def _name_line(self) -> None:
        self.table.commit()
        title, label = self.tr("Name the line"), self.tr("The name that printouts carry:")
        name = prompts.ask_text(self, title, label, self._document.draft.name)
        if name is not None:
            self._document.edit(title, replace(self._document.draft, name=name))
