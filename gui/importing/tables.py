"""Shows the file with a role above each column, and the tasks that are read from it."""

from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QTableWidget, QTableWidgetItem

from core.basics.message import translate
from core.basics.task import Column
from core.formats.reading import CellRange, Imported, Role
from core.formats.reading.cells.sheet import column_name
from core.formats.reading.interface import MAX_ROWS
from core.model.draft import Checked
from core.rules import COLUMNS
from core.rules.settings import column_indexes
from gui.widgets import theme
from gui.widgets.numbers import with_unit

MOST_ROWS, _MOST_FILE_ROWS, _MOST_COLUMNS = 200, 500, 100
_WIDEST = 220


class _ReadOnlyTable(QTableWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setEditTriggers(self.EditTrigger.NoEditTriggers)
        self.setSelectionMode(self.SelectionMode.NoSelection)
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.horizontalHeader().setMaximumSectionSize(_WIDEST)

    def _put(self, row: int, column: int, text: str) -> QTableWidgetItem:
        item = QTableWidgetItem(" ".join(text[:300].split()))
        if len(text) > 20:
            item.setToolTip(theme.plain(text[:1000]))
        self.setItem(row, column, item)
        return item


class _RoleBox(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        """Ignore the wheel, so that scrolling the table changes no role."""
        event.ignore()


class FileTable(_ReadOnlyTable):
    """Shows the file's cells, strikes out those that are not read, and lets the user select."""

    # This carries the columns, as a list of CellRange, that were given a role.
    pointed = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName(self.tr("The file"))
        self.setSelectionMode(self.SelectionMode.ExtendedSelection)
        self.boxes: list[QComboBox] = []
        self._roles: list[Role] = []
        self._is_whole = True

    def selected(self, role: Role) -> list[CellRange]:
        """Return the selection. One that reaches the end of a shortened preview has no end."""
        ranges = []
        selection = self.selectionModel().selection()
        for each in map(selection.at, range(selection.count())):
            top, bottom = max(each.top() - 1, 0), each.bottom() - 1
            is_last = each.bottom() == self.rowCount() - 1 and top < bottom
            if is_last and (each.top() == 0 or not self._is_whole):
                bottom = MAX_ROWS
            if top <= bottom:
                ranges.append(CellRange(role, top, each.left(), bottom, each.right()))
        return sorted(ranges, key=lambda each: (each.left, each.top))

    def show_reading(self, imported: Imported) -> None:
        rows, options, cells = (
            imported.preview[:_MOST_FILE_ROWS],
            imported.options,
            imported.cell_roles,
        )
        width = len(rows[0]) if rows else 0
        self._is_whole = len(rows) < _MOST_FILE_ROWS
        # A column has the role of its last cell, since headings and demands stand above.
        roles = dict(enumerate(options.columns or ()))
        roles |= {
            column: cells[row, column]
            for row, column in sorted(cells)
            if cells[row, column] in Role.of_columns()
        }
        self._roles = [roles.get(column, Role.IGNORE) for column in range(width)]
        self._resize(len(rows), min(width, _MOST_COLUMNS))
        self.clearSelection()
        # Between the header and the tasks stand the models' names and demands.
        header = options.header_row or 0
        heads = range(
            header, min(imported.row_numbers, default=0) if imported.mix and header else header + 1
        )
        colours, names, far = theme.colours(), self.role_names(), set(imported.far_readings)
        bold, struck = self.font(), self.font()
        bold.setBold(True)
        struck.setStrikeOut(True)
        for row, texts in enumerate(rows):
            for column, text in enumerate(texts[:_MOST_COLUMNS]):
                item, role = self._put(row + 1, column, text), cells.get((row, column))
                if row + 1 in heads or (role and role is not self._roles[column]):
                    item.setFont(bold)
                    item.setBackground(theme.blend(colours.accent, colours.base, 0.15))
                    item.setToolTip(names.get(role, item.toolTip()) if role else item.toolTip())
                elif role is None:
                    item.setFont(struck)
                    item.setForeground(colours.muted)
                elif (row, column) in far:
                    item.setFont(bold)
                    item.setBackground(theme.blend(colours.warning, colours.base, 0.35))
                    item.setToolTip(self.tr("This reading lies far from the others."))
        # Titles above the header would make their column wide for nothing.
        sized = rows[max((options.header_row or 0) - 1, 0) :][:30] or rows
        for column, box in enumerate(self.boxes):
            box.setCurrentIndex(box.findData(str(self._roles[column])))
            title = self.fontMetrics().horizontalAdvance(box.currentText()) + 36
            widths = (self.fontMetrics().horizontalAdvance(row[column][:40]) for row in sized)
            self.setColumnWidth(column, max(title, round(max(widths) * 1.1) + 12))

    def _resize(self, height: int, width: int) -> None:
        self.setRowCount(height + 1)
        self.setColumnCount(width)
        self.setVerticalHeaderLabels(["", *map(str, range(1, height + 1))])
        self.setHorizontalHeaderLabels([column_name(column) for column in range(width)])
        del self.boxes[width:]
        for column in range(len(self.boxes), width):
            box = _RoleBox()
            box.setAccessibleName(self.tr("What column {0} holds").format(column_name(column)))
            for role, name in self.role_names().items():
                box.addItem(name, str(role))
            box.setMaxVisibleItems(box.count())
            box.view().setMinimumWidth(box.sizeHint().width())
            box.activated.connect(self._on_role)
            self.setCellWidget(0, column, box)
            self.setRowHeight(0, box.sizeHint().height() + 2)
            self.boxes.append(box)

    def role_names(self) -> dict[Role, str]:
        """Name each role of a column, followed by the other ways in which a file may give it."""
        others = {
            Column.TIME: {
                Role.PART: self.tr("Part of the time"),
                Role.MODEL: self.tr("A model's times"),
                Role.MODEL_NAME: self.tr("Model of the row"),
                Role.READING: self.tr("Stopwatch reading"),
                Role.RATING: self.tr("Rating"),
                Role.ALLOWANCE: self.tr("Allowance"),
            },
            Column.PREDECESSORS: {
                Role.SUCCESSORS: self.tr("Successors"),
                Role.MATRIX: self.tr("Matrix"),
                Role.SECTION: self.tr("Section"),
            },
        }
        names: dict[Role, str] = {}
        for column, kind in COLUMNS.items():
            names |= {Role(column): translate(kind.title), **others.get(column, {})}
        return names | {Role.EXTRA: self.tr("Keep as extra"), Role.IGNORE: self.tr("Skip")}

    def _on_role(self) -> None:
        column = next(index for index, box in enumerate(self.boxes) if box is self.sender())
        role, columns = Role(self.boxes[column].currentData()), [column]
        if role is Role.PART:
            columns += (c for c, other in enumerate(self._roles) if other in (Role.TIME, role))
        self.pointed.emit([CellRange.column(role, each) for each in sorted(set(columns))])


class DraftTable(_ReadOnlyTable):
    """Shows the first tasks, and marks their bad cells."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName(self.tr("What will be read"))
        self.verticalHeader().hide()

    def show_reading(self, imported: Imported, checked: Checked) -> None:
        draft = imported.draft
        rows, extras = draft.rows[:MOST_ROWS], draft.extra_columns[:_MOST_COLUMNS]
        columns = [
            column
            for column, kind in COLUMNS.items()
            if not (kind.is_optional or column is Column.NAME)
            or any(getattr(row, column) for row in draft.rows)
        ]
        fields: list[Column | int] = [*columns, *range(len(extras))]
        timed = {Column.TIME, *dict(column_indexes(extras, imported.mix))}
        titles = [*(translate(COLUMNS[column].title) for column in columns), *extras]
        self.clear()
        self.setRowCount(len(rows))
        self.setColumnCount(len(fields))
        self.setHorizontalHeaderLabels(
            [
                with_unit(t, draft.unit) if f in timed else t
                for f, t in zip(fields, titles, strict=True)
            ]
        )
        faults = {(p.row, p.field): p for p in checked.problems if not p.is_warning}
        for index, row in enumerate(rows):
            row = replace(row, current_station=draft.station_names.named(row.current_station))
            texts = [*(getattr(row, column) for column in columns), *row.extra, *[""] * len(extras)]
            for place, (field, text) in enumerate(zip(fields, texts, strict=False)):
                fault = faults.get((index, field))
                item = self._put(index, place, f"! {text}" if fault else text)
                if fault:
                    item.setForeground(theme.colours().error)
                    item.setToolTip(theme.plain(translate(fault.describe(imported.row_numbers))))
                elif field in timed:
                    item.setTextAlignment(
                        Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
                    )
        self.resizeColumnsToContents()
