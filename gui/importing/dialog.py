"""Shows how a file is read, and lets the user have it read otherwise."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from PySide6.QtCore import QCoreApplication, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLabel,
    QPlainTextEdit,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

from core.basics.message import message_of, translate
from core.basics.problem import distinct, errors
from core.formats.reading import CellRange, Imported, ImportOptions, ReadError
from core.model.team_draft import described
from gui.importing.pointing import PointingBar, pointed_at
from gui.importing.questions import QuestionList
from gui.importing.settings import ImportSettings, titled
from gui.importing.tables import DraftTable, FileTable
from gui.widgets import prompts, theme
from gui.widgets.notice import Notice

Reader = Callable[[ImportOptions], Imported]

# Some options describe the table, and are reset when another table is read.
_OF_THE_TABLE = (
    "header_row",
    "columns",
    "unit",
    "clock",
    "matrix",
    "pairs",
    "decimal_mark",
    "cells",
    "add_times",
    "models",
    "extras",
    "skip_rows",
    "keep_rows",
    "ranges",
    "tasks",
)
_RESETS = {
    "sheet": (*_OF_THE_TABLE, "links_sheet"),
    "separator": _OF_THE_TABLE,
    "tasks": _OF_THE_TABLE,
    "header_row": ("columns", "add_times", "models", "extras"),
}


class ImportDialog(QDialog):
    def __init__(
        self, parent: QWidget | None, read: Reader, imported: Imported, folder: str = ""
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("Import tasks"))
        self.imported, self._read = imported, read
        # Keep only what the user has said. The detected options would hide every question.
        self._options = imported.given
        self.questions, self.settings = QuestionList(), ImportSettings(folder)
        self.file_table, self.task_table = FileTable(), DraftTable()
        self.pointing = PointingBar(self.file_table)
        self.notes = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.notes.setAccessibleName(self.tr("Notes and problems"))
        self.notes.setFixedHeight(4 * self.fontMetrics().lineSpacing() + 12)
        self.summary = QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.import_button = buttons.addButton(self.tr("Import"), buttons.ButtonRole.AcceptRole)
        self._arrange(buttons)
        self.import_button.setDefault(True)

        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.questions.answered.connect(self._read_with)
        self.settings.changed.connect(self._change)
        self.file_table.pointed.connect(self._point)
        self.pointing.pointed.connect(self._point)
        self.pointing.changed.connect(self._change)
        self._show_reading()
        choices = self.questions.choices()
        (choices[0] if choices else self.import_button).setFocus()

    def accept(self) -> None:
        if self.imported.questions:
            # Only a question with no choices can be open here: the roles on show answer it.
            self._change({"columns": self.imported.options.columns or ()})
        if self.import_button.isEnabled() and not self.imported.questions:
            super().accept()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # Enter after a typed row number shows that reading, and does not yet import it.
        if not self.settings.header_row.hasFocus() or event.key() == Qt.Key.Key_Escape:
            super().keyPressEvent(event)

    def _arrange(self, buttons: QDialogButtonBox) -> None:
        splitter = QSplitter(childrenCollapsible=False)
        if self.imported.preview:
            title = self.tr("The &file, and what each column holds")
            splitter.addWidget(titled(title, self.file_table, self.pointing))
        else:
            for widget in (self.file_table, self.pointing):
                widget.setParent(self)
                widget.hide()
        splitter.addWidget(titled(self.tr("&What will be read"), self.task_table, self.notes))
        splitter.setSizes([580, 420])
        bottom = QHBoxLayout()
        bottom.addWidget(self.summary, 1)
        bottom.addWidget(buttons)
        layout = QVBoxLayout(self)
        layout.addWidget(self.questions)
        layout.addWidget(self.settings)
        layout.addWidget(splitter, 1)
        layout.addLayout(bottom)
        room = self.screen().availableGeometry()
        self.resize(min(1040, room.width() - 10), min(640, room.height() - 50))

    def _change(self, changes: dict[str, Any]) -> None:
        reset = (other for name in changes for other in _RESETS.get(name, ()))
        detected = {name: getattr(ImportOptions(), name) for name in reset}
        self.questions.forget_answers()
        self._read_with(replace(self._options, **detected | changes))

    def _point(self, ranges: list[CellRange]) -> None:
        self.questions.forget_answers()
        self._read_with(pointed_at(ranges, self.imported, self._options))

    def _read_with(self, options: ImportOptions) -> None:
        self._options = options
        try:
            with prompts.busy():
                self.imported = self._read(options)
        except ReadError as error:
            self.task_table.setRowCount(0)
            self.notes.clear()
            self.notes.hide()
            self.questions.ask(None)
            self._conclude(translate(message_of(error)), can_import=False)
        else:
            self._options = self.imported.given
            self._show_reading()

    def _show_reading(self) -> None:
        imported = self.imported
        checked = imported.checked
        self.questions.ask(imported.questions[0] if imported.questions else None)
        self.settings.show_reading(imported)
        self.file_table.show_reading(imported)
        self.pointing.show_reading(imported)
        self.task_table.show_reading(imported, checked)
        problems = [
            described(problem, imported.row_numbers, imported.person_rows)
            for problem in distinct(checked.problems)[:50]
        ]
        self.notes.setPlainText(
            "\n".join(f"• {translate(line)}" for line in (*imported.notes, *problems))
        )
        self.notes.setVisible(bool(imported.notes or problems))
        self._chain_focus()
        if imported.questions and imported.questions[0].choices:
            self._conclude(self.tr("Answer the question at the top to go on."), can_import=False)
        elif not checked.tasks:
            self._conclude(self.tr("No tasks are found with these settings."), can_import=False)
        else:
            text = translate(imported.summary)
            if faults := len(errors(checked.problems)):
                text += " " + self.tr("Problems to mend in the table afterwards: {0}").format(
                    faults
                )
            self._conclude(text, can_import=True)

    def _chain_focus(self) -> None:
        """Set the order of Tab, in which new choices and role boxes would otherwise come last."""
        widgets = [*self.questions.choices(), *self.settings.fields(), *self.file_table.boxes]
        widgets += [
            self.file_table,
            self.pointing.button,
            self.task_table,
            self.notes,
            self.import_button,
        ]
        for first, second in pairwise(widgets):
            self.setTabOrder(first, second)

    def _conclude(self, text: str, can_import: bool) -> None:
        colour = theme.colours().text if can_import else theme.colours().error
        self.summary.setText(f'<b style="color:{colour.name()}">{theme.plain(text)}</b>')
        self.import_button.setEnabled(can_import)


def ask_import(
    parent: QWidget | None, read: Reader, imported: Imported, folder: str = ""
) -> Imported | None:
    """Let the user adjust `imported`. Return the final reading, or None for Cancel."""
    dialog = ImportDialog(parent, read, imported, folder)
    settled = dialog.imported if dialog.exec() else None
    dialog.deleteLater()
    return settled


def tell_reading(
    notice: Notice, imported: Imported, reread: Callable[[], object], notes: Sequence[str] = ()
) -> None:
    """Say what to check against the workbook, and offer to read it differently."""
    headline = translate(imported.summary)
    if not imported.checked.tasks:
        headline = QCoreApplication.translate("Importing", "There are no tasks in this file.")
    notice.tell(
        headline,
        [*notes, *map(translate, imported.notes)],
        QCoreApplication.translate("Importing", "Read it differently…"),
        reread,
        badge="alert" if imported.total_differs else "info",
    )
