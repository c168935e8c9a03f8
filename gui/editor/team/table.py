"""Shows the team in a view whose names stay in sight."""

from itertools import chain

from PySide6.QtCore import QEvent, QItemSelectionModel, QObject, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPaintEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QLineEdit, QStyledItemDelegate, QWidget

from core.model.team_draft import NAME, STATION
from gui.editor.frozen_columns import FrozenColumnsView
from gui.editor.team.model import HERE, TeamModel
from gui.state.document import Document

_SELECT = QItemSelectionModel.SelectionFlag.ClearAndSelect
_Hint = QAbstractItemDelegate.EndEditHint
_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


class _CellDelegate(QStyledItemDelegate):
    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        """Leave Enter to the table. Qt would close the cell only after the keys that follow."""
        is_enter = isinstance(event, QKeyEvent) and event.key() in _ENTER
        return not is_enter and super().eventFilter(editor, event)


class TeamTable(FrozenColumnsView):
    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self._document = document
        self.people = TeamModel(document, self)
        self.setModel(self.people)
        self.setAccessibleName(self.tr("Team"))
        self.setItemDelegate(_CellDelegate(self))
        # The model is reset when its columns change, and the cursor is kept here meanwhile.
        self._cursor = 0, 0
        self.people.modelAboutToBeReset.connect(self._keep_cursor)
        self.people.modelReset.connect(self._follow_columns)
        document.replaced.connect(self._start_afresh)
        document.line_changed.connect(self._hide_unused_stations)
        document.commit_requested.connect(self.commit)

    def commit(self) -> None:
        for editor in self.viewport().findChildren(QLineEdit):
            if not editor.isHidden():
                self.commitData(editor)
                super().closeEditor(editor, _Hint.NoHint)

    def go_to(self, row: int, column: int) -> None:
        index = self.people.index(min(max(row, 0), self.people.rowCount() - 1), column)
        self.selectionModel().setCurrentIndex(index, _SELECT)
        self.scrollTo(index)

    def positions(self) -> list[int]:
        """Return the positions in a team's row whose columns are in sight."""
        return [p for p in range(len(self.people.team.headers)) if not self.isColumnHidden(p + 1)]

    def selected(self) -> tuple[list[int], list[int]]:
        """Return the rows and the columns of the selected cells, or else of the cursor."""
        cells = self.selectedIndexes() or [self.currentIndex()]
        rows, columns = {max(c.row(), 0) for c in cells}, {max(c.column(), 0) for c in cells}
        return sorted(rows), sorted(columns)

    def fit_columns(self) -> None:
        """Size the columns by their headers, since a matrix has many cells, and all are short."""
        header, measure = self.horizontalHeader(), self.fontMetrics().horizontalAdvance
        self.setColumnHidden(STATION + 1, False)
        for column in range(self.people.columnCount()):
            self.setColumnWidth(column, max(header.sectionSizeHint(column), measure("0" * 5)))
        widest = max(map(measure, self.people.team.names or ["x" * 14]))
        self.setColumnWidth(NAME + 1, min(max(widest, measure("x" * 9)), measure("x" * 26)) + 14)
        self._hide_unused_stations()

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """After Tab, move on as a spreadsheet does, without opening the next cell."""
        super().closeEditor(editor, _Hint.NoHint)
        row, column = self.currentIndex().row(), self.currentIndex().column()
        columns = [position + 1 for position in self.positions()]
        if hint is _Hint.EditPreviousItem:
            self.go_to(row, max((each for each in columns if each < column), default=column))
        elif hint is _Hint.EditNextItem:
            later = [each for each in columns if each > column]
            self.go_to(row + (not later), min(later or columns))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space and self.currentIndex().column() <= NAME + 1:
            self.people.toggle(self.selected()[0])
        elif event.key() in _ENTER:
            self.commit()
            self._go_down()
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        self._tick(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if not self._tick(event):
            super().mouseDoubleClickEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.people.team.rows:
            self.paint_hint(
                self.tr(
                    "Type the first name in the row above,\n"
                    "paste a skill matrix with its headers,\nor read one from a file."
                )
            )

    def _tick(self, event: QMouseEvent) -> bool:
        """Take a click anywhere in the cell, since the box is small."""
        index = self.indexAt(event.position().toPoint())
        if is_tick := index.column() == HERE and event.button() is Qt.MouseButton.LeftButton:
            self.people.toggle([index.row()])
        return is_tick

    def _go_down(self) -> None:
        """Below the last person, go to the name of the next."""
        row = self.currentIndex().row() + 1
        is_new = row >= len(self.people.team.rows)
        self.go_to(row, NAME + 1 if is_new else self.currentIndex().column())

    def _hide_unused_stations(self) -> None:
        draft = self._document.draft
        cells = chain(
            (row.current_station for row in draft.rows), (row[STATION] for row in draft.team.rows)
        )
        self.setColumnHidden(STATION + 1, not any(cells))

    def _keep_cursor(self) -> None:
        self._cursor = self.currentIndex().row(), self.currentIndex().column()

    def _follow_columns(self) -> None:
        self.fit_columns()
        row, column = self._cursor
        self.go_to(row, min(max(column, NAME + 1), self.people.columnCount() - 1))

    def _start_afresh(self) -> None:
        self.people.refresh()
        self.fit_columns()
        self.go_to(0, NAME + 1)
        self.horizontalScrollBar().setValue(0)
