"""Shows the file with a role above each column, and the tasks that are read from it."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QTableWidget, QTableWidgetItem

from core.basics.message import translate
from core.basics.task import Column
from core.formats.reading import Imported, Role
from core.formats.reading.cells.sheet import column_name
from core.model.draft import Checked
from core.rules import COLUMNS
from core.rules.settings import column_indexes
from gui.widgets import theme
from gui.widgets.numbers import with_unit

MOST_ROWS, _MOST_COLUMNS = 200, 100
_WIDEST = 220
# This stands among the roles for a column of `ImportOptions.add_times`.
_ADDED = "added"
_IN_ONE_COLUMN = {Role.MODEL_NAME, *(c for c, kind in COLUMNS.items() if not kind.lists_ids)}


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
    """Shows the file's cells, and strikes out those that are not read."""

    # This carries a dict of the fields of ImportOptions that say what the columns hold.
    roles_changed = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName(self.tr("The file"))
        self.boxes: list[QComboBox] = []
        self._roles: list[str] = []

    def show_reading(self, imported: Imported) -> None:
        rows, options = imported.preview[:MOST_ROWS], imported.options
        width = len(rows[0]) if rows else 0
        self._roles = list(options.columns or ())
        self._roles += [Role.IGNORE] * (width - len(self._roles))
        header = dict(enumerate(rows, 1)).get(options.header_row or 0, ())
        for name in options.add_times:
            named = (i for i, text in enumerate(header) if text.split() == name.split())
            lettered = (i for i in range(width) if column_name(i) == name.upper())
            for column in [*named, *lettered][:1]:
                self._roles[column] = _ADDED
        self._resize(len(rows), min(width, _MOST_COLUMNS))
        read = set(imported.row_numbers)
        # Between the header and the tasks stand the models' names and demands.
        heads = range(options.header_row or 0, min(read, default=0) if imported.mix else 0)
        bold, struck = self.font(), self.font()
        bold.setBold(True)
        struck.setStrikeOut(True)
        for number, cells in enumerate(rows, 1):
            for column, text in enumerate(cells[:_MOST_COLUMNS]):
                item = self._put(number, column, text)
                if number == options.header_row or (options.header_row and number in heads):
                    item.setFont(bold)
                    item.setBackground(
                        theme.blend(theme.colours().accent, theme.colours().base, 0.15)
                    )
                elif number not in read or self._roles[column] == Role.IGNORE:
                    item.setFont(struck)
                    item.setForeground(theme.colours().muted)
        # Titles above the header would make their column wide for nothing.
        sized = rows[max((options.header_row or 0) - 1, 0) :][:30] or rows
        for column, box in enumerate(self.boxes):
            box.setCurrentIndex(box.findData(str(self._roles[column])))
            role = self.fontMetrics().horizontalAdvance(box.currentText()) + 36
            texts = (self.fontMetrics().horizontalAdvance(row[column][:40]) for row in sized)
            self.setColumnWidth(column, max(role, round(max(texts) * 1.1) + 12))

    def _resize(self, height: int, width: int) -> None:
        self.setRowCount(height + 1)
        self.setColumnCount(width)
        self.setVerticalHeaderLabels(["", *map(str, range(1, height + 1))])
        self.setHorizontalHeaderLabels([column_name(column) for column in range(width)])
        del self.boxes[width:]
        for column in range(len(self.boxes), width):
            box = _RoleBox()
            box.setAccessibleName(self.tr("What column {0} holds").format(column_name(column)))
            for role, name in self._role_names().items():
                box.addItem(name, str(role))
            box.setMaxVisibleItems(box.count())
            box.view().setMinimumWidth(box.sizeHint().width())
            box.activated.connect(self._on_role)
            self.setCellWidget(0, column, box)
            self.setRowHeight(0, box.sizeHint().height() + 2)
            self.boxes.append(box)

    def _role_names(self) -> dict[str, str]:
        """Name each role, followed by the other ways in which a file may give it."""
        others: dict[str, dict[str, str]] = {
            Column.TIME: {
                _ADDED: self.tr("Part of the time"),
                Role.MODEL: self.tr("A model's times"),
                Role.MODEL_NAME: self.tr("Model of the row"),
            },
            Column.PREDECESSORS: {
                Role.SUCCESSORS: self.tr("Successors"),
                Role.MATRIX: self.tr("Matrix"),
            },
        }
        names: dict[str, str] = {}
        for column, kind in COLUMNS.items():
            names |= {column: translate(kind.title), **others.get(column, {})}
        return names | {Role.EXTRA: self.tr("Keep as extra"), Role.IGNORE: self.tr("Skip")}

    def _on_role(self) -> None:
        column = next(index for index, box in enumerate(self.boxes) if box is self.sender())
        role, roles = self.boxes[column].currentData(), self._roles
        if role in _IN_ONE_COLUMN:
            # The column that had this role becomes an extra column.
            replaced = (role, _ADDED) if role == Role.TIME else (role,)
            roles = [Role.EXTRA if each in replaced else each for each in roles]
        self._roles = roles = [*roles[:column], role, *roles[column + 1 :]]
        for box, each in zip(self.boxes, roles, strict=False):
            box.setCurrentIndex(box.findData(str(each)))
        parts = [column_name(i) for i, each in enumerate(roles) if each in (Role.TIME, _ADDED)]
        columns = tuple(Role.EXTRA if each == _ADDED else Role(each) for each in roles)
        added = tuple(parts) if _ADDED in roles else ()
        self.roles_changed.emit({"columns": columns, "add_times": added, "models": ()})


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
