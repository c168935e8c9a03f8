"""Lets the user say what the cells hold that are selected in the preview."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QLabel, QMenu, QPushButton, QWidget

from core.formats.reading import CellRange, Imported, ImportOptions, Role
from core.formats.reading.columns.layout import SINGLE_ROLES
from core.formats.reading.interface import TIMED_ROLES
from gui.importing.tables import FileTable

# The other roles of a column are in a submenu.
_USUAL = (
    Role.ID,
    Role.NAME,
    Role.TIME,
    Role.PART,
    Role.PREDECESSORS,
    Role.CURRENT_STATION,
    Role.SECTION,
)


class PointingBar(QWidget):
    """Holds the button with the roles, which are also the table's context menu."""

    # These carry a list of CellRange, and a dict of the fields of ImportOptions that change.
    pointed = Signal(object)
    changed = Signal(object)

    def __init__(self, table: FileTable) -> None:
        super().__init__()
        self._table, self._given, self._is_turned = table, ImportOptions(), False
        self.menu = QMenu(self)
        self.button = QPushButton(self.tr("The selected &cells are"), autoDefault=False)
        self.button.setMenu(self.menu)
        hint = QLabel(self.tr("Drag over cells. Hold Ctrl to add more."), wordWrap=True)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 2, 0, 0)
        layout.addWidget(self.button)
        layout.addWidget(hint, 1)
        self._fill_menu()
        table.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        table.customContextMenuRequested.connect(self._open_menu)
        self.menu.aboutToShow.connect(self._enable)

    def show_reading(self, imported: Imported) -> None:
        self._given, self._is_turned = imported.given, imported.options.tasks == "across"

    def _fill_menu(self) -> None:
        names = self._table.role_names() | {
            Role.DEMAND: self.tr("Demands of the models"),
            Role.LINKS: self.tr("A list or a matrix of links"),
            Role.TABLE: self.tr("Tables of tasks, each with the same columns"),
        }
        del names[Role.IGNORE]
        more = QMenu(self.tr("Something else"), self)
        for role, name in names.items():
            (self.menu if role in _USUAL else more).addAction(name, partial(self._point, role))
        self.menu.addMenu(more)
        self.menu.addSeparator()
        self.menu.addAction(self.tr("To be left out"), self._leave_out)
        self.menu.addAction(self.tr("Rows of tasks"), self._keep)
        self._of_cells = self.menu.actions()
        self.menu.addSeparator()
        self.menu.addAction(self.tr("Swap rows and columns"), self._turn)
        self.menu.addAction(self.tr("Start again"), self._start_again)

    def _enable(self) -> None:
        for action in self._of_cells:
            action.setEnabled(bool(self._table.selected(Role.EXTRA)))

    def _open_menu(self, place: QPoint) -> None:
        self.menu.popup(self._table.viewport().mapToGlobal(place))

    def _point(self, role: Role) -> None:
        self.pointed.emit(self._table.selected(role))

    def _rows(self) -> set[int]:
        return {index.row() for index in self._table.selectedIndexes()} - {0}

    def _leave_out(self) -> None:
        ranges, given = self._table.selected(Role.IGNORE), self._given
        if all(each.right - each.left + 1 == self._table.columnCount() for each in ranges):
            self._sort_rows({*given.skip_rows} | self._rows(), {*given.keep_rows} - self._rows())
        else:
            self.pointed.emit(ranges)

    def _keep(self) -> None:
        given = self._given
        self._sort_rows({*given.skip_rows} - self._rows(), {*given.keep_rows} | self._rows())

    def _sort_rows(self, skip: set[int], keep: set[int]) -> None:
        self.changed.emit({"skip_rows": tuple(sorted(skip)), "keep_rows": tuple(sorted(keep))})

    def _turn(self) -> None:
        self.changed.emit({"tasks": "down" if self._is_turned else "across"})

    def _start_again(self) -> None:
        self.changed.emit({"sheet": self._given.sheet})


def pointed_at(ranges: list[CellRange], imported: Imported, given: ImportOptions) -> ImportOptions:
    """Return the options with these ranges, of one role. Other columns keep the roles on show."""
    role, width = ranges[0].role, len(imported.preview[0])
    replaced = {role} & {*SINGLE_ROLES, Role.TABLE} if not ranges[0].is_heading else set()
    if role in TIMED_ROLES and role is not Role.MODEL:
        replaced |= {Role.TIME} if role is Role.PART else {Role.TIME, Role.PART}
    # Leaving out a few cells takes nothing from the range around them.
    covering = [each for each in ranges if each.is_column or role not in (Role.IGNORE, Role.TABLE)]
    earlier = imported.options.ranges
    kept = [each for each in earlier if each.sheet or each.role is Role.TABLE]
    kept += (
        strip
        for each in earlier
        if each not in kept
        for strip in each.strips(width)
        if not any(strip.meets(new) and _is_alike(strip, new) for new in covering)
    )
    return replace(
        given,
        columns=None if role in (Role.TABLE, Role.LINKS) else imported.options.columns,
        ranges=(*(each for each in kept if each.role not in replaced), *ranges),
        add_times=(),
        models=(),
    )


def _is_alike(one: CellRange, other: CellRange) -> bool:
    """Tell whether two ranges compete. A heading or a demand can stand in any column's range."""
    return (one.top == one.bottom) == (other.top == other.bottom)
