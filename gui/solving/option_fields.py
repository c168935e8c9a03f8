"""Provides the fields of the options dialog."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QMenu,
    QToolButton,
    QWidget,
)

from core.basics.limits import MAX_STATIONS
from core.basics.message import Message, brief, message_of
from core.basics.options import Counts
from core.basics.text import fold
from core.rules.kinds import kinds_in, usual_no_machine
from core.rules.settings import find_column, read_whole
from gui.widgets import prompts, theme
from gui.widgets.actions import action, literal
from gui.widgets.icons import icon
from gui.widgets.typed_numbers import from_field

_MOST_KINDS = 100


class NumberField(QLineEdit):
    """Holds a setting's number as text. The setting parses it, and words any error."""

    def __init__(self, name: str, value: object, placeholder: str = "") -> None:
        super().__init__("" if value is None else str(value).replace(".", theme.decimal_mark()))
        self.setAccessibleName(name)
        self.setPlaceholderText(placeholder)
        self.setAlignment(Qt.AlignmentFlag.AlignRight)
        widest = max(map(self.fontMetrics().horizontalAdvance, ("0" * 9, placeholder)))
        self.setFixedWidth(widest + 16)

    def read(self, parse: Callable[[str], Any]) -> Any:
        """Parse the text. Raises ValueError with the field's name and the cause."""
        try:
            return parse(from_field(self.text().strip()))
        except ValueError as error:
            self.setFocus()
            name = brief(self.accessibleName())
            raise ValueError(
                Message("{name}: {cause}", name=name, cause=message_of(error))
            ) from None


class KindCounts(QWidget):
    """Has a field for each kind in a column, for the number of its machines."""

    def __init__(self, cells: Iterable[str], counts: Counts | None) -> None:
        super().__init__()
        given = {fold(kind): count for kind, count in counts or ()}
        kinds = kinds_in([*(kind for kind, _ in counts or ()), *cells])
        shown = list(kinds.items())[: max(len(given), _MOST_KINDS)]
        self.fields = {
            name: NumberField(name, given.get(kind), self.tr("no limit")) for kind, name in shown
        }
        rows = QFormLayout(self)
        rows.setContentsMargins(0, 0, 0, 0)
        rows.setVerticalSpacing(2)
        for name, field in self.fields.items():
            rows.addRow(QLabel(brief(name, 16), textFormat=Qt.TextFormat.PlainText), field)
        if self.fields:
            self.setFocusProxy(next(iter(self.fields.values())))

    def counts(self) -> Counts:
        """Raises ValueError with the cause."""
        read = partial(read_whole, least=0, most=MAX_STATIONS)
        typed = ((name, field) for name, field in self.fields.items() if field.text().strip())
        return Counts((name, field.read(read)) for name, field in typed)


class ColumnTable(QWidget):
    """Lists some of the line's extra columns, each with the field that `make` gives it."""

    # This is emitted when a column is added or removed.
    changed = Signal()

    def __init__(
        self, columns: list[str], make: Callable[[str, Any], NumberField | KindCounts]
    ) -> None:
        super().__init__()
        self.values: dict[str, NumberField | KindCounts] = {}
        self._columns, self._make = columns, make
        self._rows = QFormLayout(self)
        self._rows.setContentsMargins(0, 0, 0, 0)
        self._rows.setVerticalSpacing(2)
        self.menu = QMenu(self)
        self.menu.aboutToShow.connect(self._list_columns)
        self.button = QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        self.button.setText(self.tr("Add"))
        self.button.setMenu(self.menu)
        self._rows.addRow(self.button)

    def add(self, column: str, value: object = None) -> None:
        field = self.values[column] = self._make(column, value)
        remove, row = QToolButton(autoRaise=True), QHBoxLayout()
        remove.setIcon(icon("close"))
        remove.setToolTip(self.tr("Take this out. Its column stays in the task table."))
        remove.setAccessibleName(self.tr("Take out {0}").format(column))
        # Removing the row deletes the button, so it must wait until the click has ended.
        remove.clicked.connect(
            partial(self.remove, column, row), Qt.ConnectionType.QueuedConnection
        )
        row.addWidget(field)
        row.addWidget(remove, 0, Qt.AlignmentFlag.AlignTop)
        row.addStretch()
        label = QLabel(brief(column, 20), textFormat=Qt.TextFormat.PlainText)
        self._rows.insertRow(self._rows.rowCount() - 1, label, row)
        field.setFocus()
        self.changed.emit()

    def remove(self, column: str, row: QHBoxLayout) -> None:
        if self.values.pop(column, None):
            self._rows.removeRow(row)
            self.changed.emit()

    def _list_columns(self) -> None:
        self.menu.clear()
        for column in self._columns:
            if find_column(list(self.values), column) is None:
                self.menu.addAction(action(self.menu, literal(column), partial(self.add, column)))
        self.menu.addSeparator()
        self.menu.addAction(action(self.menu, self.tr("A new column…"), self._add_new))

    def _add_new(self) -> None:
        if name := prompts.ask_text(self, self.tr("New column"), self.tr("Name:")):
            if (place := find_column(self._columns, name)) is None:
                self._columns.append(name)
            column = name if place is None else self._columns[place]
            if column not in self.values:
                self.add(column)


class KindChoice(QToolButton):
    """Lets the user tick some of the kinds that occur in the limited columns."""

    def __init__(self, name: str, chosen: Iterable[str]) -> None:
        super().__init__(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        self.setAccessibleName(name)
        self.setMenu(QMenu(self))
        # This maps each kind's folded form to the way it is written.
        self._kinds: dict[str, str] = {}
        self._ticked = set(kinds_in(chosen))

    def chosen(self) -> tuple[str, ...]:
        return tuple(name for kind, name in self._kinds.items() if kind in self._ticked)

    def offer(self, cells: Iterable[str], propose: bool) -> None:
        """List the kinds in these cells. With `propose`, tick the usual words among new ones."""
        kinds = kinds_in(cells)
        usual = kinds_in(usual_no_machine(kinds.values())).keys()
        self._ticked |= usual - self._kinds.keys() if propose else set()
        self._kinds = kinds
        self.menu().clear()
        first = self._ticked | usual
        for kind in sorted(kinds, key=lambda kind: (kind not in first, kind))[:_MOST_KINDS]:
            text = literal(brief(kinds[kind], 40))
            entry = action(self.menu(), text, partial(self._toggle, kind))
            entry.setCheckable(True)
            entry.setChecked(kind in self._ticked)
            self.menu().addAction(entry)
        self._show_chosen()

    def _toggle(self, kind: str) -> None:
        self._ticked ^= {kind}
        self._show_chosen()

    def _show_chosen(self) -> None:
        self.setText(literal(brief(", ".join(self.chosen()), 28)) or self.tr("Choose"))
