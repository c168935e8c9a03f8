"""Edits the line's options, with a field for each setting that a rule declares."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QSize, Qt, QTimer, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QMenu,
    QScrollArea,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from core.basics.message import Message, Sentence, brief, message_of, translate
from core.basics.options import Options
from core.basics.problem import errors
from core.model.draft import Draft, check
from core.rules import SETTINGS
from core.rules.kinds import kinds_in, usual_no_machine
from core.rules.layout import STRAIGHT, U
from core.rules.settings import KeyKind, Setting, find_column
from gui.state.document import Document
from gui.widgets import prompts, theme
from gui.widgets.actions import action, literal
from gui.widgets.icons import icon
from gui.widgets.typed_numbers import from_field

_WIDTH_IN_LETTERS = 80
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


class ColumnTable(QWidget):
    """Lists some of the line's extra columns, each with a field for a number."""

    # This is emitted when a column is added or removed.
    changed = Signal()

    def __init__(self, columns: list[str], placeholder: str) -> None:
        super().__init__()
        self.values: dict[str, NumberField] = {}
        self._columns, self._placeholder = columns, placeholder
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
        field = self.values[column] = NumberField(column, value, self._placeholder)
        remove, row = QToolButton(autoRaise=True), QHBoxLayout()
        remove.setIcon(icon("close"))
        remove.setToolTip(self.tr("Take this out. Its column stays in the task table."))
        remove.setAccessibleName(self.tr("Take out {0}").format(column))
        # Removing the row deletes the button, so it must wait until the click has ended.
        remove.clicked.connect(
            partial(self.remove, column, row), Qt.ConnectionType.QueuedConnection
        )
        row.addWidget(field)
        row.addWidget(remove)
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


class OptionsDialog(QDialog):
    """Edits the options. OK writes them to the document as one undo step."""

    def __init__(self, document: Document, options: Options, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("Line options"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._document, self._given = document, options
        self._columns = list(document.draft.extra_columns)
        # The most common settings come first. Pins are left out, as they are set on the balance.
        order = {"max_workers": -4, "layout": -3, "mix": -2, "peak": -1}
        shown = (setting for setting in SETTINGS if setting.keys is not KeyKind.TASKS)
        self._settings = sorted(shown, key=lambda setting: order.get(setting.name, 0))
        self.fields = {setting.name: self._field(setting) for setting in self._settings}
        self.fault = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.fault.hide()
        self.fault.setStyleSheet(f"color: {theme.colours().error.name()}")
        self._form = QFormLayout()
        self._lay_out()

    def accept(self) -> None:
        try:
            options = replace(self._given, **{s.name: self._read(s) for s in self._settings})
        except ValueError as error:
            self._refuse(message_of(error))
            return
        draft, known = self._draft(options), set(self._document.checked.problems)
        faults = [p for p in errors(check(draft, options=options).problems) if p not in known]
        if faults and faults[0].row is None:
            self._refuse(faults[0].cause)
        elif not faults or self._confirm_invalid_table(faults[0].describe()):
            self._document.change(
                self.tr("Change the line's options"), draft=draft, options=options
            )
            super().accept()

    def _field(self, setting: Setting) -> ColumnTable | KindChoice | QComboBox | NumberField:
        value, title = getattr(self._given, setting.name), translate(setting.title)
        if setting.keys:
            is_mix = setting.name == "mix"
            table = ColumnTable(self._columns, self.tr("demand") if is_mix else self.tr("at most"))
            for pair in value:
                table.add(*pair)
            table.changed.connect(self._follow_columns)
            return table
        if setting.is_list:
            return KindChoice(title, value)
        if setting.name == "layout":
            box = QComboBox()
            box.setAccessibleName(title)
            box.addItem(self.tr("Straight"), STRAIGHT)
            box.addItem(self.tr("U shape"), U)
            box.setCurrentIndex(box.findData(value))
            return box
        return NumberField(title, value, self.tr("no limit") if setting.name == "peak" else "")

    def _follow_columns(self) -> None:
        self._offer_kinds(propose=True)
        QTimer.singleShot(0, self, lambda: self._grow(self.size()))

    def _offer_kinds(self, propose: bool) -> None:
        """Update the list of kinds that may be marked as no machine, and hide it if empty."""
        limited, choice = self.fields["max_kinds"], self.fields["no_machine"]
        assert isinstance(limited, ColumnTable) and isinstance(choice, KindChoice)
        draft = self._document.draft
        places = {find_column(draft.extra_columns, name) for name in limited.values}
        cells = (cell for row in draft.rows for p, cell in enumerate(row.extra) if p in places)
        choice.offer(cells, propose)
        self._form.setRowVisible(choice, not choice.menu().isEmpty())

    def _lay_out(self) -> None:
        page, area = QWidget(), QScrollArea(widgetResizable=True)
        page.setLayout(form := self._form)
        form.setContentsMargins(0, 0, 0, 0)
        form.setVerticalSpacing(10)
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.FieldsStayAtSizeHint)
        letter = self.fontMetrics().horizontalAdvance("x")
        for setting in self._settings:
            title, meaning = (theme.plain(translate(t)) for t in (setting.title, setting.meaning))
            muted = theme.colours().muted.name()
            label = QLabel(f'<b>{title}</b><div style="color:{muted}">{meaning}</div>')
            label.setWordWrap(True)
            label.setAlignment(Qt.AlignmentFlag.AlignTop)
            label.setFixedWidth(letter * _WIDTH_IN_LETTERS * 6 // 10)
            form.addRow(label, self.fields[setting.name])
        self._offer_kinds(propose=False)
        area.setWidget(page)
        area.setFrameShape(QScrollArea.Shape.NoFrame)
        area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        kind = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kind.Ok | kind.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for part in (area, self.fault, buttons):
            layout.addWidget(part, part is area)
        self._grow(QSize(letter * (_WIDTH_IN_LETTERS + 12), 0))
        self.fields[self._settings[0].name].setFocus()

    def _grow(self, least: QSize) -> None:
        """Make room for all rows, as far as the screen allows."""
        height = self._form.totalHeightForWidth(least.width()) + 6 * self.fontMetrics().height()
        wanted = least.expandedTo(QSize(0, height))
        self.resize(wanted.boundedTo(self.screen().availableSize() - QSize(20, 40)))

    def _read(self, setting: Setting) -> Any:
        field = self.fields[setting.name]
        if isinstance(field, QComboBox):
            return field.currentData()
        if isinstance(field, KindChoice):
            given, chosen = self._given.no_machine, field.chosen()
            return given if kinds_in(given).keys() == kinds_in(chosen).keys() else chosen
        try:
            if isinstance(field, ColumnTable):
                return [_pair(setting, column, value) for column, value in field.values.items()]
            text = from_field(field.text().strip())
            return setting.read_value(text) if text else getattr(Options, setting.name)
        except ValueError as error:
            if isinstance(field, NumberField):
                field.setFocus()
            cause = Message("{name}: {cause}", name=setting.title, cause=message_of(error))
            raise ValueError(cause) from None

    def _draft(self, options: Options) -> Draft:
        """Return the draft with any new columns. A new model gets every task at its own time."""
        draft, models = self._document.draft, dict(options.mix)
        width = len(draft.extra_columns)
        tables = [field for field in self.fields.values() if isinstance(field, ColumnTable)]
        new = [name for name in self._columns[width:] if any(name in t.values for t in tables)]
        if not new:
            return draft
        rows = []
        for row in draft.rows:
            cells = ("x" if name in models and row.time.strip() else "" for name in new)
            rows.append(replace(row, extra=(*(row.extra + ("",) * width)[:width], *cells)))
        return replace(draft, rows=tuple(rows), extra_columns=(*draft.extra_columns, *new))

    def _refuse(self, cause: str) -> None:
        self.fault.setText(translate(Sentence(cause)))
        self.fault.show()

    def _confirm_invalid_table(self, fault: str) -> bool:
        question = self.tr("The task table does not fit these options yet.")
        answers = [self.tr("&Use them, and mend the table")]
        return prompts.ask(self, question, translate(fault), answers) is not None


def _pair(setting: Setting, column: str, field: NumberField) -> tuple[str, Any]:
    try:
        if not field.text().strip():
            raise ValueError(Message("{name} has no number", name=brief(column)))
        return setting.read_pair(column, from_field(field.text()))
    except ValueError:
        field.setFocus()
        raise
