"""Defines the actions on the cells, the rows and the columns of the team's table."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from core.basics.limits import MAX_PEOPLE
from core.basics.message import Sentence, message_of, translate
from core.basics.numbers import number_in
from core.basics.skills import format_levels, parse_levels
from core.formats.copied import CopiedCells, held_in_html, held_in_xml, table_in
from core.formats.reading import ReadError
from core.model.team_draft import FIRST_SKILL, NAME, TeamDraft, skill_headers
from gui.editor.team.importing import read_team, take_team
from gui.editor.team.model import HERE
from gui.editor.team.table import TeamTable
from gui.state.document import Document
from gui.widgets import prompts
from gui.widgets.actions import action, fill, literal
from gui.widgets.clipboard import as_text, copied_forms, copy_table
from gui.widgets.notice import Notice
from gui.widgets.theme import decimal_mark

# A team that has no skills yet gets a column for each, unless there are more than this.
_MOST_UNASKED = 30


class TeamCommands(QObject):
    def __init__(self, document: Document, table: TeamTable, notice: Notice) -> None:
        super().__init__(table)
        self._document, self._table, self._notice = document, table, notice
        tr, make = self.tr, self._action
        self.delete = make(tr("&Delete rows"), self._delete, "Ctrl+-")
        self.delete.setIconText(tr("Delete"))
        self.cell_entries: list[QAction | QMenu | None] = [
            make(tr("Cu&t"), self._cut, "Ctrl+X"),
            make(tr("&Copy"), self._copy, "Ctrl+C", "Ctrl+Ins"),
            make(tr("Copy table with &headers"), self._copy_all),
            make(tr("&Paste"), self._paste, "Ctrl+V", "Shift+Ins"),
            make(tr("Cl&ear"), self._clear, "Del"),
            make(tr("Fill do&wn"), self._fill_down, "Ctrl+D"),
            *(None, self.delete),
        ]
        self._go_by = QMenu(tr("Skills &go by"), table)
        self._add = make(tr("&Add a skill…"), self._add_skill)
        self._remove = make(tr("&Remove this column"), self._remove_skills)
        self._unused = make(tr("Remove the columns that &no task needs"), self._remove_unused)
        self._levels = make(tr("What the &levels mean…"), self._ask_levels)
        self._times = make(tr("The cells are each person's own &times"), self._toggle_times)
        self._times.setCheckable(True)
        entries = (
            self._go_by,
            self._add,
            self._remove,
            self._unused,
            None,
            self._levels,
            self._times,
        )
        self.skills_menu = fill(QMenu(tr("&Skills"), table), entries)
        self.skills_menu.addSeparator()
        self.skills_menu.addAction(make(tr("Remove the &whole team"), self._remove_team))
        self.skills_menu.aboutToShow.connect(self._update_menu)

    @property
    def _team(self) -> TeamDraft:
        return self._document.draft.team

    def go_by(self, column: str) -> None:
        """Let the skills go by a column, or with "" by the tasks. Those that fit it stay."""
        team = replace(self._team, by=column)
        known = self._known(team)
        lost = dict.fromkeys(team.unused(known))
        if lost and any(any(row[FIRST_SKILL:]) for row in team.rows):
            question = self.tr("Remove the skills that do not fit?")
            if prompts.ask(self._table, question, ", ".join(lost)[:300], [self.tr("&Remove")]) != 0:
                return
        team = team.with_skills(lost)
        if not team.skills and len(known) <= _MOST_UNASKED:
            team = replace(team, skills=tuple(known.values()))
        self._document.set_team(self.tr("Change the skills"), team)

    def missing_skills(self) -> list[str]:
        """Return what has no column, and so is open to all."""
        return self._team.open_to_all(self._known(self._team))

    def _action(self, text: str, slot: Callable[[], None], *keys: str) -> QAction:
        def run() -> None:
            self._table.commit()
            self._table.setFocus()
            slot()

        made = action(self, text, run, *keys)
        made.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self._table.addAction(made)
        return made

    def _known(self, team: TeamDraft) -> dict[str, str]:
        document = self._document
        return skill_headers(team.by, document.checked.tasks, document.draft.extra_columns)

    def _selected(self) -> tuple[list[int], list[int]]:
        """Return the selected rows and positions. The empty last row counts only alone."""
        rows, columns = self._table.selected()
        rows = [row for row in rows if row < len(self._team.rows)] or rows
        return rows, [column - 1 for column in columns if column != HERE]

    def _selected_skills(self) -> list[str]:
        return [self._team.headers[p] for p in self._selected()[1] if p >= FIRST_SKILL]

    def _unused_skills(self) -> list[str]:
        return self._team.unused(self._known(self._team))

    def _update_menu(self) -> None:
        team = self._team
        self._go_by.clear()
        for column in ("", *self._document.draft.extra_columns):
            text = literal(column) or self.tr("Each task")
            self._go_by.addAction(entry := action(self._go_by, text, partial(self.go_by, column)))
            entry.setCheckable(True)
            entry.setChecked(column == team.by)
        self._add.setEnabled(bool(self.missing_skills()))
        self._remove.setEnabled(bool(self._selected_skills()))
        self._unused.setVisible(bool(self._unused_skills()))
        self._levels.setEnabled(not team.are_times)
        self._times.setChecked(team.are_times)

    def _copy(self) -> None:
        rows, positions = self._selected()
        copy_table([self._table.people.text(row, p) for p in positions] for row in rows)

    def _copy_all(self) -> None:
        people, positions = self._table.people, self._table.positions()
        cells = [[people.text(row, p) for p in positions] for row in range(len(self._team.rows))]
        keys = [self._team.headers[position] for position in positions]
        copy_table([list(map(people.title, positions)), *cells], [keys, *cells])

    def _cut(self) -> None:
        self._copy()
        self._fill(self.tr("Cut"), "")

    def _clear(self) -> None:
        if self._selected()[1] == self._table.positions():
            self._delete()
        else:
            self._fill(self.tr("Clear"), "")

    def _fill(self, step: str, text: str) -> None:
        rows = self._selected()[0]
        cells = self._table.selectedIndexes() or [self._table.currentIndex()]
        places = ((c.row(), c.column() - 1) for c in cells if c.row() in rows and c.column() > HERE)
        self._table.people.write(step, dict.fromkeys(places, text))

    def _fill_down(self) -> None:
        (first, *rows), positions = self._selected()
        source, text = first if rows else max(first - 1, 0), self._table.people.text
        cells = {(row, p): text(source, p) for row in rows or [first] for p in positions}
        self._table.people.write(self.tr("Fill down"), cells)

    def _delete(self) -> None:
        gone = set(self._selected()[0])
        rows = tuple(row for index, row in enumerate(self._team.rows) if index not in gone)
        self._document.set_team(self.tr("Delete rows"), replace(self._team, rows=rows))
        self._table.go_to(min(gone), NAME + 1)

    def _paste(self) -> None:
        # The reader is imported on first use, to keep the start quick.
        from core.formats.plant import scales

        text, xml, html = copied_forms()
        held = held_in_xml(xml) or held_in_html(html)
        block = CopiedCells.of(table_in(text), held, decimal_mark()).cells()
        while len(block) > 1 and not any(block[-1]):
            block.pop()
        if not block or self._paste_table(block):
            return
        (top, *_), positions = self._selected()
        positions = [p for p in self._table.positions() if p >= min(positions, default=NAME)]
        cells = {
            (row, position): cell.strip()
            for row, line in enumerate(block, top)
            for position, cell in zip(positions, line, strict=False)
        }
        if top + len(block) > MAX_PEOPLE or any(any(line[len(positions) :]) for line in block):
            detail = self.tr(
                "A team has at most {0} people, and the cells must fit its columns. "
                "To bring new skills, copy the matrix with its headers."
            )
            prompts.warn(
                self._table, self.tr("That is too much to paste."), detail.format(MAX_PEOPLE)
            )
            return
        speeds = [k for k in cells if k[1] >= FIRST_SKILL and not self._team.are_times]
        has_share = any(0 < (number_in(cells[key]) or 0) < 1 for key in speeds)
        if (
            has_share
            and not self._team.levels
            and scales.are_shares(map(cells.__getitem__, speeds))
        ):
            cells |= {key: scales.as_percentage(cells[key]) for key in speeds}
        if len(cells) == 1:
            self._fill(self.tr("Paste"), *cells.values())
        else:
            self._table.people.write(self.tr("Paste"), cells)

    def _paste_table(self, block: list[list[str]]) -> bool:
        """Take the cells as the whole team, if they have headers."""
        from core.formats.plant.sheets import with_team_in_paste

        read = partial(with_team_in_paste, text=as_text(block))
        try:
            read_team(self._document, read)
        except ReadError:
            return False
        question = self.tr("Replace the team with the pasted table?")
        if (
            not self._team.rows
            or prompts.ask(self._table, question, "", [self.tr("&Replace")]) == 0
        ):
            take_team(self._document, self._notice, read)
        return True

    def _add_skill(self) -> None:
        missing = self.missing_skills()
        labels = [self.tr("All of them"), *map(self._table.people.skill_label, missing)]
        question = self.tr("What has no column, anybody can do. Which should get one?")
        if (answer := prompts.choose(self._table, question, labels)) is not None:
            skills = (*self._team.skills, *(missing[answer - 1 : answer] if answer else missing))
            self._document.set_team(self.tr("Add column"), replace(self._team, skills=skills))
            self._table.go_to(0, len(self._team.headers))

    def _remove_skills(self) -> None:
        positions = {position for position in self._selected()[1] if position >= FIRST_SKILL}
        self._document.set_team(self.tr("Remove column"), self._team.without_columns(positions))

    def _remove_unused(self) -> None:
        team = self._team.with_skills(dict.fromkeys(self._unused_skills()))
        self._document.set_team(self.tr("Remove column"), team)

    def _remove_team(self) -> None:
        self._document.set_team(self.tr("Remove the team"), TeamDraft())

    def _toggle_times(self) -> None:
        team = replace(self._team, are_times=not self._team.are_times)
        self._document.set_team(self.tr("Change the skills"), team)

    def _ask_levels(self) -> None:
        from core.formats.plant import scales

        team, title = self._team, self.tr("Levels of skill")
        found = scales.levels_in([cell for row in team.rows for cell in row[FIRST_SKILL:]])
        proposed = team.levels or scales.meanings(found or list("1234"))[0][1]
        text: str | None = format_levels(proposed).replace(",", ", ")
        label = usual = self.tr("Each level, with its speed in %. 0 means “cannot”:")
        while (text := prompts.ask_text(self._table, title, label, text or "")) is not None:
            try:
                team = replace(team, levels=parse_levels(text) if text else ())
            except ValueError as error:
                label = f"{translate(Sentence(message_of(error)))}\n{usual}"
            else:
                self._document.set_team(self.tr("Change the skills"), team)
                return
