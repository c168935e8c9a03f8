"""Presents the draft as a table, with a row for each task and an empty row at the end.

The columns are Id and Name, the models, the line's other columns, the other extra ones, and last
the proposed station, which is read from the balance and has no field.
"""

from bisect import bisect_left
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QModelIndex,
    QObject,
    QPersistentModelIndex,
    Qt,
    Signal,
)

from core import rules
from core.basics.lists import IdReader, clean_id, format_ids
from core.basics.message import Sentence, translate
from core.basics.precision import shown_time
from core.basics.problem import Problem
from core.basics.task import STATION_COLUMNS, Column
from core.basics.times import parse_time, rounded
from core.model.cells import Cells, Field, cell, ids_in, with_cell, written
from core.model.draft import Draft, Row
from core.rules.models import is_mark
from core.rules.rule import station_name
from core.rules.settings import column_indexes
from gui.state.document import Document
from gui.widgets import theme
from gui.widgets.numbers import with_unit
from gui.widgets.typed_numbers import exchange_marks

Index = QModelIndex | QPersistentModelIndex

COLUMNS = tuple(rules.COLUMNS)
# These columns never move.
ID, NAME = 0, 1
_ROOT = QModelIndex()
_BLANK = Row()
_DISPLAY = Qt.ItemDataRole.DisplayRole
_EDIT = Qt.ItemDataRole.EditRole
_TIP = Qt.ItemDataRole.ToolTipRole
_ALIGNMENT = Qt.ItemDataRole.TextAlignmentRole
_SPOKEN = Qt.ItemDataRole.AccessibleDescriptionRole
_READ_ONLY = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _READ_ONLY | Qt.ItemFlag.ItemIsEditable
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class TaskModel(QAbstractTableModel):
    # Columns have changed places, since the models are others.
    reordered = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self._draft = document.draft
        self._problems: dict[tuple[int, int], list[Problem]] = {}
        self._former_ids: dict[Row, str] = {}
        # This maps each model's column to its demand.
        self._demands: dict[int, Decimal] = {}
        self._summed: set[int] = set()
        self._order: list[Field] = list(COLUMNS)
        self._refresh()
        document.replaced.connect(self._reset)
        document.line_changed.connect(self._refresh)

    @property
    def proposed(self) -> int:
        """Return the column of the proposed station."""
        return len(COLUMNS) + len(self._draft.extra_columns)

    def field_at(self, column: int) -> Field:
        """Return the column's field. Columns that do not exist yet are further extra ones."""
        return self._order[column] if column < len(self._order) else column - len(COLUMNS)

    def column_of(self, field: Field) -> int:
        if isinstance(field, Column) or field in self._order:
            return self._order.index(field)
        return len(COLUMNS) + field

    @property
    def _time(self) -> int:
        return self._order.index(Column.TIME)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self._draft.rows) + 1

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else self.proposed + 1

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _READ_ONLY if index.column() == self.proposed else _EDITABLE

    def row(self, number: int) -> Row:
        return self._draft.rows[number] if number < len(self._draft.rows) else _BLANK

    def holds_times(self, column: int) -> bool:
        return column == self._time or column in self._demands

    def exchanged(self, column: int, text: str, *, is_typed: bool = False) -> str:
        """Convert a cell for display, or a typed text for the draft: numbers and stations."""
        if self.field_at(column) in STATION_COLUMNS:
            names = self._draft.station_names
            return names.numbered(text) if is_typed else names.named(text)
        is_number = self.holds_times(column) or column in self._summed
        return exchange_marks(text) if is_number else text

    def alignment(self, column: int) -> Qt.AlignmentFlag:
        return _RIGHT if self.holds_times(column) or column == self.proposed else _LEFT

    def value(self, row: int, column: int) -> str | Decimal:
        """Return the cell's text, or a readable time's amount in the line's unit."""
        if column == self.proposed:
            return self._proposed_station(clean_id(self.row(row).id))
        text = cell(self.row(row), self.field_at(column))
        if text and self.holds_times(column):
            with suppress(ValueError):
                return rounded(parse_time(text, self._draft.unit))
        return self.exchanged(column, text)

    def _proposed_station(self, task_id: str) -> str | Decimal:
        """Return the task's place on the floor, or the names of new or of several stations."""
        balance = self._document.balance
        if not balance or task_id not in balance.station_of:
            return ""
        place = task_id not in balance.shared and balance.place_of(balance.station_of[task_id])
        return Decimal(place) if place else translate(station_name(balance, task_id))

    def shown(self, row: int, column: int) -> str | Decimal:
        """Return the value, or the models' mean in place of a missing time."""
        value = self.value(row, column)
        mean = self._mean(row) if value == "" and column == self._time else None
        return value if mean is None else mean

    def text(self, row: int, column: int) -> str:
        value = self.shown(row, column)
        if isinstance(value, str):
            return value
        if column == self.proposed:
            return self._draft.station_names.name(int(value))
        if column == self._time and not self.row(row).time and (line := self._document.line):
            value = shown_time(line.exact_time_of(clean_id(self.row(row).id)), line)
        return theme.time_text(value)

    def is_faint(self, row: int, column: int) -> bool:
        """Tell whether the cell shows a mean, or a station that is out of date."""
        if column == self.proposed:
            return self._document.is_stale
        return column == self._time and not self.row(row).time

    def is_overruled(self, row: int, column: int) -> bool:
        """Tell whether the cell holds a time that counts for no model, and is not their mean."""
        mean = self._mean(row) if column == self._time else None
        return mean is not None and self.value(row, column) not in ("", mean)

    def mark(self, row: int, column: int) -> bool | None:
        """Tell whether the cell's problems are only warnings. Return None if it has none."""
        problems = self._problems.get((row, column))
        return all(problem.is_warning for problem in problems) if problems else None

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role == _DISPLAY:
            return self.text(index.row(), index.column())
        if role == _EDIT:
            text = cell(self.row(index.row()), self.field_at(index.column()))
            if self.holds_times(index.column()) and text.replace(".", "", 1).isdigit():
                return text.replace(".", theme.decimal_mark())
            return self.exchanged(index.column(), text)
        if role == _TIP:
            return self._tip(index.row(), index.column())
        if role == _SPOKEN:
            return " ".join(map(explanation, self._problems.get((index.row(), index.column()), ())))
        return None

    def setData(self, index: Index, value: Any, role: int = _EDIT) -> bool:
        if index.column() == self.proposed:
            return False
        if value != self.data(index, _EDIT):
            field = self.field_at(index.column())
            text = self.tr("Edit {0}").format(self.title(index.column()))
            self.write(
                text, {(index.row(), field): self._tidied(index.row(), field, value.strip())}
            )
        return True

    def write(self, text: str, cells: Cells, into: Draft | None = None) -> None:
        """Write typed cells into the document's draft or a wider one, as the undo step `text`."""
        cells = {
            key: self.exchanged(self.column_of(key[1]), typed, is_typed=True)
            for key, typed in cells.items()
        }
        draft, tasks = written(into or self._draft, cells, self._former_ids)
        # Links cannot follow a blank or taken id, so remember the old one for the next edit.
        for index in {index for index, _ in cells if index < len(draft.rows)}:
            old, new = self.row(index), draft.rows[index]
            ids = (clean_id(old.id), clean_id(new.id))
            if (former := self._former_ids.get(old)) and (index, 0) in self._problems:
                self._former_ids[new] = former
            elif ids[0] != ids[1]:
                self._former_ids[new] = ids[0]
        self._document.edit(text, draft, tasks=tasks)
        wrong = {self.row(row) for row, column in self._problems if column == 0}
        self._former_ids = {row: i for row, i in self._former_ids.items() if row in wrong}

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if orientation == Qt.Orientation.Vertical:
            if role == _DISPLAY:
                return str(section + 1) if section < len(self._draft.rows) else "+"
            return _RIGHT if role == _ALIGNMENT else None
        if role == _DISPLAY:
            # Put these titles on two lines, so that their columns stay narrow.
            field = self.field_at(section)
            is_optional = isinstance(field, Column) and rules.COLUMNS[field].is_optional
            return self.heading(section).replace(" ", "\n", is_optional or section == self.proposed)
        if role == _ALIGNMENT:
            return self.alignment(section)
        return theme.plain(self.meaning(section)) if role == _TIP else None

    def heading(self, column: int) -> str:
        return with_unit(self.title(column), self._draft.unit if column == self._time else None)

    def title(self, column: int) -> str:
        if isinstance(field := self.field_at(column), Column):
            return translate(rules.COLUMNS[field].title)
        is_extra = column < self.proposed
        return self._draft.extra_columns[field] if is_extra else self.tr("Proposed station")

    def meaning(self, column: int) -> str:
        if isinstance(field := self.field_at(column), Column):
            return translate(rules.COLUMNS[field].meaning)
        if column == self.proposed:
            return self.tr("Where the balance puts the task. Drag it in the result to move it.")
        if column in self._demands:
            return self.tr(
                "A model with a demand of {0}. Enter its time, x for the task's own time, "
                "or nothing where it does not need the task."
            ).format(theme.time_text(Decimal(self._demands[column])))
        return self.tr("A column of your own. It is saved and exported with the line.")

    def _mean(self, row: int) -> Decimal | None:
        """Return the mean time of a valid row in which every model has a time of its own."""
        if not self._demands:
            return None
        checked, cells = self._document.checked, self.row(row)
        place = bisect_left(checked.rows, row)
        if checked.rows[place : place + 1] != (row,) or (cells.time and not checked.line):
            return None
        for column in self._demands:
            if is_mark(cell(cells, self.field_at(column))) or self.mark(row, column) is False:
                return None
        return checked.times[place]

    def _tidied(self, row: int, field: Field, text: str) -> str:
        """Write a list of known ids in its usual form, which shows that it was understood."""
        if not isinstance(field, Column) or field not in rules.ID_LIST_COLUMNS:
            return text
        reader = IdReader(task.id for task in self._document.checked.tasks)
        ids = ids_in(reader, with_cell(self.row(row), field, text), field)
        return format_ids(ids) if all(map(reader.find, ids)) else text

    def _tip(self, row: int, column: int) -> str | None:
        lines = list(map(explanation, self._problems.get((row, column), ())))
        text, line = self.text(row, column), self._document.line
        if lines or not text:
            pass
        elif line and self.field_at(column) is Column.PREDECESSORS:
            ids = line.task(clean_id(self.row(row).id)).predecessors
            lines = [f"{task_id}  {line.task(task_id).name}" for task_id in ids]
        elif self.is_overruled(row, column):
            lines = [self.tr("This time is not used, since each model has its own.")]
        elif self.is_faint(row, column) and column == self._time:
            lines = [self.tr("The mean of the models' times, weighted by demand.")]
        elif self.is_faint(row, column):
            lines = [self.tr("Out of date: the line has changed since this balance.")]
        elif len(text) > 15:
            lines = [text[:1000]]
        return theme.plain("\n".join(lines[:20])) if lines else None

    def _reset(self) -> None:
        self.beginResetModel()
        self._draft, self._problems, self._former_ids = self._document.draft, {}, {}
        self._demands, self._summed, self._order = {}, set(), list(COLUMNS)
        self.endResetModel()

    def _refresh(self) -> None:
        """Follow the document. Add and remove rows and columns at the end, to keep the cursor."""
        document, self._problems = self._document, {}
        models = column_indexes(document.draft.extra_columns, document.options.mix)
        places, was = sorted(dict(models)), self._order[: self._time]
        others = (n for n in range(len(document.draft.extra_columns)) if n not in places)
        self._order = [*COLUMNS[:2], *places, *COLUMNS[2:], *others]
        for problem in document.checked.problems:
            if problem.row is not None and problem.field is not None:
                place = (problem.row, self.column_of(problem.field))
                self._problems.setdefault(place, []).append(problem)
        self._demands = {self.column_of(place): demand for place, demand in models}
        summed = column_indexes(document.draft.extra_columns, document.options.max_sum)
        self._summed = {self.column_of(place) for place, _ in summed}
        old, new = self._draft, document.draft
        self._resize_columns()
        self._resize_rows()
        last = self.index(self.rowCount() - 1, self.proposed)
        self.dataChanged.emit(self.index(0, 0), last)
        # New headers make the view lay itself out and paint a second time.
        is_reordered = was != self._order[: self._time]
        if is_reordered or (old.unit, old.extra_columns) != (new.unit, new.extra_columns):
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, last.column())
        if len(old.rows) != len(new.rows):
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, last.row())
        if is_reordered:
            self.reordered.emit()

    def _resize_columns(self) -> None:
        names = self._document.draft.extra_columns
        old, new = self.proposed, self.column_of(len(names))
        if new == old:
            return
        grows = new > old
        begin = self.beginInsertColumns if grows else self.beginRemoveColumns
        begin(_ROOT, min(old, new), max(old, new) - 1)
        self._draft = replace(self._draft, extra_columns=names)
        (self.endInsertColumns if grows else self.endRemoveColumns)()

    def _resize_rows(self) -> None:
        draft = self._document.draft
        old, new = self.rowCount(), len(draft.rows) + 1
        grows = new > old
        if new != old:
            begin = self.beginInsertRows if grows else self.beginRemoveRows
            begin(_ROOT, min(old, new), max(old, new) - 1)
        self._draft = draft
        if new != old:
            (self.endInsertRows if grows else self.endRemoveRows)()


def explanation(problem: Problem) -> str:
    return translate(Sentence(problem.clause()))
