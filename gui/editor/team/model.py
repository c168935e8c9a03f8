"""Presents the draft's team as a table, with a tick for each person who is here."""

from collections.abc import Iterable, Mapping
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, Qt

from core.basics.message import Plural, Sentence, brief, listed, translate
from core.basics.task import task_label
from core.model.carrying import with_absent
from core.model.team_draft import FIRST_SKILL, NAME, PACE, STATION, TeamCellProblem, TeamDraft
from core.rules.skill_matrix import name_key
from gui.editor.model import Index
from gui.state.document import Document
from gui.widgets import theme
from gui.widgets.icons import problem_icon
from gui.widgets.typed_numbers import exchange_marks

# The ticks come first, so a column is one more than its position in the team's rows.
HERE = 0
_ROOT = QModelIndex()
_Role = Qt.ItemDataRole
_READ_ONLY = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable


class TeamModel(QAbstractTableModel):
    """Has an empty row at its end, for the next person."""

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self.team = document, TeamDraft()
        self._problems: dict[tuple[int | None, int], TeamCellProblem] = {}
        self._absent: set[str] = set()
        # For each skill that the line uses, those who are here and have it.
        self.able: dict[str, list[str]] = {}
        self.refresh()
        document.line_changed.connect(self.refresh)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.team.rows) + 1

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.team.headers) + 1

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _READ_ONLY if index.column() == HERE else _READ_ONLY | Qt.ItemFlag.ItemIsEditable

    def text(self, row: int, position: int) -> str:
        cell = self.team.rows[row][position] if row < len(self.team.rows) else ""
        if position == STATION:
            return self._document.draft.station_names.named(cell)
        return cell if position == NAME else exchange_marks(cell)

    def is_here(self, row: int) -> bool | None:
        """Return None for a row without a name."""
        name = "".join(self.team.names[row : row + 1])
        return name_key(name) not in self._absent if name else None

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        row, position, colours = index.row(), index.column() - 1, theme.colours()
        problem = self._problems.get((row, position))
        if role == _Role.BackgroundRole:
            return theme.blend(colours.error, colours.base, 0.16) if problem else colours.base
        if index.column() == HERE:
            if role == _Role.CheckStateRole and (is_here := self.is_here(row)) is not None:
                return Qt.CheckState.Checked if is_here else Qt.CheckState.Unchecked
            return None
        if role in (_Role.DisplayRole, _Role.EditRole):
            return self.text(row, position)
        if role == _Role.ForegroundRole:
            return colours.muted if self.is_here(row) is False else colours.text
        if role == _Role.TextAlignmentRole and position != NAME:
            return Qt.AlignmentFlag.AlignCenter
        if problem and role == _Role.DecorationRole:
            return problem_icon(problem.is_warning)
        if problem and role in (_Role.ToolTipRole, _Role.AccessibleDescriptionRole):
            return theme.plain(translate(Sentence(problem.cause)))
        return None

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        if value != self.data(index):
            self.write(self.tr("Edit the team"), {(index.row(), index.column() - 1): value})
        return True

    def write(self, text: str, cells: Mapping[tuple[int, int], str]) -> None:
        """Write typed cells, each named by its row and position, as the undo step `text`."""
        names = self._document.draft.station_names

        def stored(position: int, typed: str) -> str:
            if position == STATION:
                return names.numbered(typed)
            return typed if position == NAME else exchange_marks(typed)

        cells = {key: stored(key[1], typed.strip()) for key, typed in cells.items()}
        self._document.set_team(text, self.team.with_cells(cells))

    def toggle(self, rows: Iterable[int]) -> None:
        """Untick these people if any is here, and else tick them."""
        document = self._document
        names = {
            self.team.names[row]: here for row in rows if (here := self.is_here(row)) is not None
        }
        keys = set(map(name_key, names))
        absent = [name for name in document.options.absent if name_key(name) not in keys]
        if any(names.values()):
            absent += names
            step = Plural(
                "{names} is absent", "{names} are absent", len(names), names=listed(names, 2)
            )
        else:
            step = Plural("{names} is here", "{names} are here", len(names), names=listed(names, 2))
        scenario = with_absent(document.scenario, self.team, absent)
        document.change(translate(step), options=scenario.options, goal=scenario.goal)

    def title(self, position: int) -> str:
        own = {
            NAME: self.tr("Person"),
            PACE: self.tr("Pace %"),
            STATION: self.tr("Current station"),
        }
        return own.get(position) or self.team.headers[position]

    def skill_label(self, skill: str) -> str:
        """Return a skill's header, with the task's name if it is an id."""
        line = self._document.line
        is_task = line and not self.team.by and skill in line.index
        return brief(task_label(line.task(skill)) if line and is_task else skill, 40)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole
    ) -> Any:
        if orientation == Qt.Orientation.Vertical:
            label = str(section + 1) if section < len(self.team.rows) else "+"
            return label if role == _Role.DisplayRole else None
        position = section - 1
        if role == _Role.DisplayRole:
            title = self.tr("Here") if section == HERE else brief(self.title(position), 24)
            return "\n".join(title.rsplit(" ", 1)) if len(title) > 5 else title
        if role == _Role.ToolTipRole:
            return theme.plain(self._meaning(position))
        problem = self._problems.get((None, position))
        if role == _Role.DecorationRole and (problem or self._is_scarce(position)):
            is_warning = problem.is_warning if problem else self.able[self.team.headers[position]]
            return problem_icon(bool(is_warning))
        return None

    def _is_scarce(self, position: int) -> bool:
        able = self.able.get(self.team.headers[position]) if position >= FIRST_SKILL else None
        return able is not None and len(able) < 2

    def _meaning(self, position: int) -> str:
        if problem := self._problems.get((None, position)):
            return translate(Sentence(problem.cause))
        if position < FIRST_SKILL:
            return {
                NAME: self.tr("A name that nobody else in the team has."),
                PACE: self.tr("The person's speed at everything, in %. Empty for 100."),
                STATION: self.tr("Where the person works today. It may stay empty."),
            }.get(position) or self.tr("Untick those who are away.")
        cells = self.tr("The speed in %, x for 100, or nothing for somebody who cannot do it.")
        if self.team.are_times:
            cells = self.tr("The person's own time, or nothing for somebody who cannot do it.")
        return f"{self.skill_label(self.team.headers[position])}\n{cells}"

    def refresh(self) -> None:
        """Follow the document. Add and remove rows at the end, to keep the cursor."""
        document, old, new = self._document, self.team, self._document.draft.team
        found = (each for each in document.checked.problems if isinstance(each, TeamCellProblem))
        self._problems = {(problem.person, problem.position): problem for problem in found}
        self._absent = set(map(name_key, document.options.absent))
        self.able = _able(document)
        first, last = sorted((len(old.rows) + 1, len(new.rows) + 1))
        if old.skills != new.skills:
            self.beginResetModel()
            self.team = new
            self.endResetModel()
        elif first < last:
            grows = len(new.rows) > len(old.rows)
            (self.beginInsertRows if grows else self.beginRemoveRows)(_ROOT, first, last - 1)
            self.team = new
            (self.endInsertRows if grows else self.endRemoveRows)()
        self.team, end = new, self.index(len(new.rows), len(new.headers))
        self.dataChanged.emit(self.index(0, 0), end)
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, end.column())


def _able(document: Document) -> dict[str, list[str]]:
    line = document.line
    return {
        skill: [person.name for person in line.present if person.skills[place] is not None]
        for place, skill in enumerate(line.team.skills if line and line.team else ())
        if line
    }
