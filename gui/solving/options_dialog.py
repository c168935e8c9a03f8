"""Edits the line's options, with a field for each setting that a rule declares."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QSize, Qt, QTimer, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLabel,
    QScrollArea,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from core.basics.message import Message, Sentence, brief, message_of, translate
from core.basics.options import Counts, Options
from core.basics.problem import errors
from core.model.draft import Draft, check
from core.rules import SETTINGS
from core.rules.kinds import kinds_in
from core.rules.layout import FREE, STRAIGHT, U
from core.rules.settings import Setting, find_column
from gui.solving.option_fields import ColumnTable, KindChoice, KindCounts, NumberField
from gui.state.document import Document
from gui.widgets import prompts, theme

_WIDTH_IN_LETTERS = 80
# The most common settings come first. Pins are set on the balance, and the absent in the team.
_FIRST = "max_workers bundle max_sharers layout max_tasks reach open_or_close mix peak".split()
_ELSEWHERE = ("pins", "absent")


class OptionsDialog(QDialog):
    """Edits the options. OK writes them to the document as one undo step."""

    team_wanted = Signal()

    def __init__(self, document: Document, options: Options, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("Line options"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._document, self._given = document, options
        self._columns = list(document.draft.extra_columns)
        order = {name: place - len(_FIRST) for place, name in enumerate(_FIRST)}
        shown = (setting for setting in SETTINGS if setting.name not in _ELSEWHERE)
        self._settings = sorted(shown, key=lambda setting: order.get(setting.name, 0))
        self.team_button = QToolButton()
        self.team_button.setText(self.tr("Enter a team…"))
        self.team_button.clicked.connect(self._open_team)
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

    def _field(self, setting: Setting) -> QWidget:
        value, title = getattr(self._given, setting.name), translate(setting.title)
        if setting.keys:
            hint = self.tr("demand") if setting.name == "mix" else self.tr("at most")
            number = partial(NumberField, placeholder=hint)
            table = ColumnTable(self._columns, self._counts if setting.name == "stock" else number)
            for pair in value:
                table.add(*pair)
            table.changed.connect(self._follow_columns)
            return table
        if setting.is_list:
            return KindChoice(title, value)
        if setting.is_switch:
            tick = QCheckBox()
            tick.setAccessibleName(title)
            tick.setChecked(value)
            return tick
        if setting.name == "layout":
            box = QComboBox()
            box.setAccessibleName(title)
            box.addItem(self.tr("Straight"), STRAIGHT)
            box.addItem(self.tr("U shape"), U)
            box.addItem(self.tr("Free: bundles are carried"), FREE)
            box.setCurrentIndex(box.findData(value))
            box.currentIndexChanged.connect(self._show_what_applies)
            return box
        hints = {"max_workers": "", "bundle": self.tr("none")}
        field = NumberField(title, value, hints.get(setting.name, self.tr("no limit")))
        field.textChanged.connect(self._show_what_applies)
        return field

    def _counts(self, column: str, counts: Counts | None) -> KindCounts:
        return KindCounts(self._cells([column]), counts)

    def _cells(self, columns: Iterable[str]) -> Iterator[str]:
        draft = self._document.draft
        places = {find_column(draft.extra_columns, name) for name in columns}
        return (cell for row in draft.rows for p, cell in enumerate(row.extra) if p in places)

    def _show_what_applies(self) -> None:
        """Hide the settings that mean nothing on this line, unless they are set."""
        document, bundle, layout = self._document, self.fields["bundle"], self.fields["layout"]
        assert isinstance(bundle, NumberField) and isinstance(layout, QComboBox)
        has_team, has_bundle = bool(document.draft.team.rows), bool(bundle.text().strip())
        has_people = has_team or has_bundle or layout.currentData() == FREE
        applies = {
            "max_workers": not (has_team or has_bundle),
            "max_sharers": has_bundle,
            "max_tasks": has_people,
            "reach": has_people,
            "stock": bool(self._columns),
            "open_or_close": any(task.current_station for task in document.checked.tasks),
        }
        for setting in self._settings:
            if setting.name in applies:
                is_shown = applies[setting.name] or setting.is_set(self._given)
                self._form.setRowVisible(self.fields[setting.name], is_shown)
        self._form.setRowVisible(self.team_button, not has_team)
        QTimer.singleShot(0, self, lambda: self._grow(self.size()))

    def _open_team(self) -> None:
        self.accept()
        if self.result():
            self.team_wanted.emit()

    def _follow_columns(self) -> None:
        self._offer_kinds(propose=True)
        self._show_what_applies()

    def _offer_kinds(self, propose: bool) -> None:
        """Update the list of kinds that may be marked as no machine, and hide it if empty."""
        limited, choice = self.fields["max_kinds"], self.fields["no_machine"]
        assert isinstance(limited, ColumnTable) and isinstance(choice, KindChoice)
        choice.offer(self._cells(limited.values), propose)
        self._form.setRowVisible(choice, not choice.menu().isEmpty())

    def _lay_out(self) -> None:
        page, area = QWidget(), QScrollArea(widgetResizable=True)
        page.setLayout(form := self._form)
        form.setContentsMargins(0, 0, 0, 0)
        form.setVerticalSpacing(10)
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.FieldsStayAtSizeHint)
        letter = self.fontMetrics().horizontalAdvance("x")
        rows = [(each.title, each.meaning, self.fields[each.name]) for each in self._settings]
        meaning = self.tr("Named people, what each can do, and who is here today.")
        rows.insert(1, (self.tr("Team"), meaning, self.team_button))
        for *texts, field in rows:
            title, meaning = (theme.plain(translate(text)) for text in texts)
            muted = theme.colours().muted.name()
            label = QLabel(f'<b>{title}</b><div style="color:{muted}">{meaning}</div>')
            label.setWordWrap(True)
            label.setAlignment(Qt.AlignmentFlag.AlignTop)
            label.setFixedWidth(letter * _WIDTH_IN_LETTERS * 6 // 10)
            form.addRow(label, field)
        self._show_what_applies()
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
        next(field for *_, field in rows if form.isRowVisible(field)).setFocus()

    def _grow(self, least: QSize) -> None:
        """Make room for all rows, as far as the screen allows."""
        height = self._form.totalHeightForWidth(least.width()) + 6 * self.fontMetrics().height()
        wanted = least.expandedTo(QSize(0, height))
        self.resize(wanted.boundedTo(self.screen().availableSize() - QSize(20, 40)))

    def _read(self, setting: Setting) -> Any:
        field = self.fields[setting.name]
        if not self._form.isRowVisible(field) and not isinstance(field, KindChoice):
            return getattr(Options, setting.name)
        if isinstance(field, QCheckBox):
            return field.isChecked()
        if isinstance(field, QComboBox):
            return field.currentData()
        if isinstance(field, KindChoice):
            given, chosen = self._given.no_machine, field.chosen()
            return given if kinds_in(given).keys() == kinds_in(chosen).keys() else chosen
        if isinstance(field, NumberField):
            is_empty = not field.text().strip()
            return getattr(Options, setting.name) if is_empty else field.read(setting.read_value)
        assert isinstance(field, ColumnTable)
        try:
            return [(column, _value(setting, each)) for column, each in field.values.items()]
        except ValueError as error:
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


def _value(setting: Setting, field: NumberField | KindCounts) -> Any:
    if isinstance(field, KindCounts):
        return field.counts()
    if not field.text().strip():
        field.setFocus()
        raise ValueError(Message("{name} has no number", name=brief(field.accessibleName())))
    return field.read(setting.read_value)
