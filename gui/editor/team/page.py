"""Lays out the team's tab: its buttons, its table, and what the team lacks today."""

from dataclasses import replace

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from core.basics.message import Message, Plural, listed, translate
from core.rules.kinds import names_machines
from gui.editor.table_page import EditorToolBar, lay_out
from gui.editor.team.commands import TeamCommands
from gui.editor.team.table import TeamTable
from gui.state.document import Document
from gui.widgets.actions import action, fill
from gui.widgets.notice import Notice


class TeamPage(QWidget):
    # The user wants to choose a file with a team.
    file_wanted = Signal()

    def __init__(self, document: Document, notice: Notice, undo: QAction, redo: QAction) -> None:
        super().__init__()
        self._document = document
        self.table = TeamTable(document, self)
        self.commands = TeamCommands(document, self.table, notice)
        tip = self.tr("Read the team from a skill matrix in a workbook or a CSV file")
        self.read = action(self, self.tr("Read…"), self.file_wanted.emit, tip=tip)
        tip = self.tr("Keep every task at its current station, and choose only who works where")
        self.people_only = action(self, self.tr("Move people only"), self._limit_moves, tip=tip)
        self.people_only.setCheckable(True)
        self.coverage = Notice(self, is_strip=True)
        self.coverage.close_button.hide()
        self._menu = fill(QMenu(self), [*self.commands.cell_entries, self.commands.skills_menu])
        self._lay_out(undo, redo)
        self._show_coverage()
        self._show_goal()
        document.line_changed.connect(self._show_coverage)
        for signal in (document.line_changed, document.settings_changed):
            signal.connect(self._show_goal)

    def begin(self) -> None:
        """Propose the machines as skills, for a team that has nothing yet."""
        draft = self._document.draft
        machines = next(filter(names_machines, draft.extra_columns), None)
        if machines and not (draft.team.rows or draft.team.by):
            self.commands.go_by(machines)

    def _lay_out(self, undo: QAction, redo: QAction) -> None:
        bar = EditorToolBar(undo, redo)
        bar.add(self.commands.delete, "delete")
        bar.add(self.read)
        bar.add_menu(self.commands.skills_menu, self.tr("The columns of the skill matrix"))
        bar.add(self.people_only)
        lay_out(self, bar, self.table, self.coverage)
        self.table.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.table.customContextMenuRequested.connect(self._open_menu)

    def _open_menu(self, point: QPoint) -> None:
        self._menu.popup(self.table.viewport().mapToGlobal(point))

    def _limit_moves(self) -> None:
        moves = 0 if self.people_only.isChecked() else None
        goal = replace(self._document.goal, max_moves=moves)
        self._document.change(self.tr("Change the limit on moves"), goal=goal)

    def _show_goal(self) -> None:
        tasks = self._document.checked.tasks
        self.people_only.setVisible(any(task.current_station for task in tasks))
        self.people_only.setChecked(self._document.goal.max_moves == 0)

    def _show_coverage(self) -> None:
        """Count those who are here, and name what nobody or only one of them can do."""
        line, people = self._document.line, self.table.people
        if not (line and line.team):
            self.coverage.hide()
            return
        label, notes = people.skill_label, []
        if nobody := [label(skill) for skill, able in people.able.items() if not able]:
            notes.append(Message("Nobody here can do {skills}.", skills=listed(nobody)))
        alone: dict[str, list[str]] = {}
        for skill, able in people.able.items():
            if len(able) == 1:
                alone.setdefault(able[0], []).append(label(skill))
        notes += (
            Message("Only {name} can do {skills}.", name=name, skills=listed(skills))
            for name, skills in alone.items()
        )
        if line.team.by and (missing := self.commands.missing_skills()):
            notes.append(Message("Anybody can do {skills}.", skills=listed(missing)))
        here = Plural(
            "{count} of {all} is here.",
            "{count} of {all} are here.",
            len(line.present),
            all=len(line.team.people),
        )
        badge = "alert" if nobody else "info"
        self.coverage.tell(translate(here), list(map(translate, notes)), badge=badge)
