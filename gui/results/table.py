"""Provides a read-only table that copies to the clipboard, with numbers as numbers."""

from collections.abc import Callable, Sequence
from functools import cache
from heapq import nlargest
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    QSize,
    Qt,
)
from PySide6.QtGui import QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QTableView, QWidget

from core.basics.message import brief
from core.basics.tables import Cell, Labelled, Rounded, cell_value
from gui.widgets import clipboard, theme
from gui.widgets.focus_ring import FocusRing
from gui.widgets.numbers import cell_text, with_unit

ModelIndex = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
# A longer table takes the widths of its columns from so many rows.
_MEASURED_ROWS = 60
# A longer label is cut. Its tooltip has all of it.
_LONGEST_LABEL = 36


def _text(cell: Cell) -> str:
    return brief(cell_text(cell), _LONGEST_LABEL) if isinstance(cell, Labelled) else cell_text(cell)


class LazyRows(Sequence[Sequence[Cell]]):
    """Makes a row when it is first looked at."""

    def __init__(self, count: int, make: Callable[[int], Sequence[Cell]]) -> None:
        self._indexes, self._make = range(count), cache(make)

    def __len__(self) -> int:
        return len(self._indexes)

    def __getitem__(self, index: Any) -> Any:
        return self._make(self._indexes[index])


class ResultTableModel(QAbstractTableModel):
    def __init__(self, text_column: int, parent: QWidget) -> None:
        super().__init__(parent)
        self.headers: Sequence[str] = ()
        self.rows: Sequence[Sequence[Cell]] = ()
        self.text_column = text_column
        # These columns hold names, and are aligned to the left too.
        self.label_columns = range(0)

    def fill(self, headers: Sequence[str], rows: Sequence[Sequence[Cell]]) -> None:
        """Replace the rows. With as many rows as before, the view keeps its scroll position."""
        if rows and headers == self.headers and len(rows) == len(self.rows):
            self.rows = rows
            self.dataChanged.emit(self.index(0, 0), self.index(len(rows) - 1, len(headers) - 1))
        else:
            self.beginResetModel()
            self.headers, self.rows = headers, rows
            self.endResetModel()

    def rowCount(self, parent: ModelIndex = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: ModelIndex = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.headers)

    def data(self, index: ModelIndex, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role == Qt.ItemDataRole.DisplayRole:
            cell = self.rows[index.row()][index.column()]
            return _text(cell) + self.padding(index.column())
        if role == Qt.ItemDataRole.ToolTipRole:
            cell = self.rows[index.row()][index.column()]
            if index.column() == self.text_column or _text(cell) != cell_text(cell):
                return theme.plain(cell_text(cell))
        if role == Qt.ItemDataRole.ForegroundRole:
            cell, colours = self.rows[index.row()][index.column()], theme.colours()
            if isinstance(cell, Labelled) and cell.is_good is not None:
                return colours.success if cell.is_good else colours.error
        return self._alignment(index.column(), role)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.headers):
            return None
        if role == Qt.ItemDataRole.DisplayRole:
            return self.headers[section] + self.padding(section)
        return self._alignment(section, role)

    def padding(self, column: int) -> str:
        """Return the spaces that keep numbers clear of the text column to their right."""
        return (
            "\N{NO-BREAK SPACE}" * 3
            if 0 < column == self.text_column - 1 and not self.label_columns
            else ""
        )

    def _alignment(self, column: int, role: int) -> Qt.AlignmentFlag | None:
        if role != Qt.ItemDataRole.TextAlignmentRole:
            return None
        flag = Qt.AlignmentFlag
        is_text = column == self.text_column or column in self.label_columns
        side = flag.AlignLeft if is_text else flag.AlignRight
        return flag.AlignVCenter | (flag.AlignHCenter if column == 0 != self.text_column else side)


class ResultTable(QTableView):
    """A table whose `text_column` takes the spare width. It scrolls if it is too wide."""

    def __init__(self, name: str, text_column: int, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.rows = ResultTableModel(text_column, self)
        self._least_text_width = 0
        self.setModel(self.rows)
        self.setAccessibleName(name)
        self.setFrameShape(QTableView.Shape.NoFrame)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setVerticalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.setMinimumSize(120, 56)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(10)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setSectionsClickable(False)
        FocusRing(self)
        theme.changed.connect(self._restyle)
        self._restyle()

    def _restyle(self) -> None:
        colours = theme.colours()
        self.horizontalHeader().setStyleSheet(
            f"QHeaderView::section {{ background: {colours.base.name()}; padding: 3px 4px;"
            f" color: {colours.muted.name()}; border: none;"
            f" border-bottom: 1px solid {colours.grid.name()} }}"
        )

    def sizeHint(self) -> QSize:
        return QSize(300, 150)

    def fill(
        self, headers: Sequence[str], rows: Sequence[Sequence[Cell]], text_width: int | None = None
    ) -> None:
        """Fill the table. The text column is at least `text_width` wide, or as wide as its text."""
        self.rows.fill(headers, rows)
        rows = [rows[at] for at in range(len(rows) - 1, -1, -1 - len(rows) // _MEASURED_ROWS)]
        metrics = self.fontMetrics()
        for column, title in enumerate(headers):
            is_text = column == self.rows.text_column
            cells = () if is_text and text_width else {row[column] for row in rows}
            longest = nlargest(8, (map(_text, cells)), key=len)
            width = max(map(metrics.horizontalAdvance, (title, *longest))) + 14
            if is_text:
                self._least_text_width = max(width, text_width or 0)
            else:
                self.setColumnWidth(
                    column, width + metrics.horizontalAdvance(self.rows.padding(column))
                )
        self.stretch()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.stretch()
        super().resizeEvent(event)

    def stretch(self) -> None:
        column = self.rows.text_column
        others = self.horizontalHeader().length() - self.columnWidth(column)
        self.setColumnWidth(column, max(self.viewport().width() - others, self._least_text_width))

    def wanted_width(self) -> int:
        """Return the width in which every column shows beside a scroll bar."""
        others = self.horizontalHeader().length() - self.columnWidth(self.rows.text_column)
        return others + self._least_text_width + self.verticalScrollBar().sizeHint().width()

    def selected_rows(self) -> list[int]:
        return sorted(index.row() for index in self.selectionModel().selectedRows())

    def select_rows(self, rows: list[int]) -> None:
        if rows == self.selected_rows():
            return
        selection, flag = QItemSelection(), QItemSelectionModel.SelectionFlag
        for row in rows:
            selection.select(self.rows.index(row, 0), self.rows.index(row, 0))
        self.selectionModel().select(selection, flag.ClearAndSelect | flag.Rows)
        if rows:
            self.selectionModel().setCurrentIndex(self.rows.index(rows[0], 0), flag.NoUpdate)

    def copy(self) -> None:
        """Copy the whole table, with its headers."""
        headers = list(self.rows.headers)
        for column, cells in enumerate(zip(*self.rows.rows, strict=True)):
            if any(isinstance(cell, Rounded) and cell.is_share for cell in cells):
                headers[column] = with_unit(headers[column], "%")
        rows = (headers, *self.rows.rows)
        clipboard.copy_table(list(map(cell_value, row)) for row in rows)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)
