"""Provides a read-only table that copies to the clipboard, with numbers as numbers."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from heapq import nlargest
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    QSignalBlocker,
    QSize,
    Qt,
)
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QTableView, QWidget

from core.basics.message import brief
from core.basics.tables import Cell, Labelled, Rounded, cell_value
from gui.widgets import clipboard, theme
from gui.widgets.focus_ring import FocusRing
from gui.widgets.numbers import cell_text, with_unit

ModelIndex = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_ALIGNMENT = Qt.ItemDataRole.TextAlignmentRole
# A table of more rows than the first takes the widths of its columns from a sample of the second.
_MOST_MEASURED, _SAMPLE = 60, 16
# A longer label is cut. Its tooltip has all of it.
_LONGEST_LABEL = 36
_PADDING = "\N{NO-BREAK SPACE}" * 3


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
        # This column of numbers stands right before the text column, and keeps clear of it.
        self.padded: int | None = None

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
            return self.text(index.row(), index.column())
        if role == Qt.ItemDataRole.ToolTipRole:
            cell = self.rows[index.row()][index.column()]
            if index.column() == self.text_column or _text(cell) != cell_text(cell):
                return theme.plain(cell_text(cell))
        if role == Qt.ItemDataRole.ForegroundRole:
            return self.ink(index.row(), index.column())
        return self.alignment(index.column()) if role == _ALIGNMENT else None

    def text(self, row: int, column: int) -> str:
        return _text(self.rows[row][column]) + _PADDING * (column == self.padded)

    def ink(self, row: int, column: int) -> QColor | None:
        cell, colours = self.rows[row][column], theme.colours()
        if isinstance(cell, Labelled) and cell.is_good is not None:
            return colours.success if cell.is_good else colours.error
        return None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.headers):
            return None
        if role == Qt.ItemDataRole.DisplayRole:
            return self.headers[section] + _PADDING * (section == self.padded)
        return self.alignment(section) if role == _ALIGNMENT else None

    def alignment(self, column: int) -> Qt.AlignmentFlag:
        if column == self.text_column or column in self.label_columns:
            return _LEFT
        return _RIGHT if column else Qt.AlignmentFlag.AlignCenter


class ResultTable(QTableView):
    """A table whose `text_column` takes the spare width. It scrolls if it is too wide."""

    def __init__(self, name: str, text_column: int, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.rows = ResultTableModel(text_column, self)
        # Each column needs this width, whether it is shown or not.
        self._needs: list[int] = []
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
        step = len(rows) // _SAMPLE if len(rows) > _MOST_MEASURED else 1
        rows = [rows[at] for at in range(len(rows) - 1, -1, -step)]
        measure, self._needs = self.fontMetrics().horizontalAdvance, []
        for column, title in enumerate(headers):
            least = text_width if column == self.rows.text_column else None
            cells = () if least else {row[column] for row in rows}
            longest = nlargest(8, (map(_text, cells)), key=len)
            width = max(map(measure, (title, *longest))) + 14
            self._needs.append(max(width, least or self.horizontalHeader().minimumSectionSize()))
        self.fit()
        # Left to its timer, this would paint the table a second time.
        self.executeDelayedItemsLayout()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.fit()
        super().resizeEvent(event)

    def fit(self) -> None:
        """Hide the columns that have to give way, and give the text column the spare width."""
        if not self.rows.text_column < len(self._needs) == self.rows.columnCount():
            return
        widths, text, room = list(self._needs), self.rows.text_column, self.viewport().width()
        padding = self._padding_width()
        for column, wanted in self._giving_way():
            if sum(widths) + padding - widths[text] + wanted > room:
                widths[column] = 0
        self.rows.padded = max(c for c in range(text) if widths[c]) if padding else None
        if self.rows.padded:
            widths[self.rows.padded] += padding
        widths[text] += max(room - sum(widths), 0)
        self._resize_sections(self.horizontalHeader(), widths)

    def _padding_width(self) -> int:
        is_after_number = self.rows.text_column > 1 and not self.rows.label_columns
        return self.fontMetrics().horizontalAdvance(_PADDING) if is_after_number else 0

    def _giving_way(self) -> Iterable[tuple[int, float]]:
        """List the columns in the order in which they are hidden, each with the width of the text
        column that is worth more than it."""
        return ()

    def _resize_sections(self, header: QHeaderView, sizes: Sequence[int]) -> None:
        """A size of 0 hides a section. Qt would repaint the table a second time, from a timer."""
        changed = [(at, size) for at, size in enumerate(sizes) if header.sectionSize(at) != size]
        if not changed:
            return
        with QSignalBlocker(header):
            for at, size in changed:
                header.setSectionHidden(at, not size)
                if size:
                    header.resizeSection(at, size)
        self.updateGeometries()
        self.viewport().update()

    def wanted_width(self) -> int:
        """Return the width in which every column shows beside a scroll bar."""
        return (
            sum(self._needs) + self._padding_width() + self.verticalScrollBar().sizeHint().width()
        )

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
