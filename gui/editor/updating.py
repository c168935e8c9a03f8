"""Updates the document from a workbook or a pasted table, after showing what changes."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QCoreApplication

from core.basics.message import translate
from core.formats.reading import Imported
from core.formats.updating import source_of
from core.model.update import Answers, Update, updated
from gui.editor.update_dialog import READ_AGAIN, UpdateDialog
from gui.importing.dialog import Reader, ask_import
from gui.state.document import Document
from gui.widgets import prompts
from gui.widgets.notice import Notice


def update_document(
    document: Document,
    notice: Notice,
    read: Reader,
    imported: Imported,
    path: Path | None = None,
    notes: Sequence[str] = (),
) -> None:
    """Settle the reading and the changes with the user, and apply them as one undo step.

    Raises UpdateError for a table that is no update of the line.
    """
    parent, folder = notice.window(), str(path.parent) if path else ""
    settled = ask_import(parent, read, imported, folder) if imported.questions else imported
    while settled:
        merge = partial(_merged, document, settled, path)
        before = document.project
        with prompts.busy():
            dialog = UpdateDialog(parent, merge, merge(lambda _: None), [*notes, *settled.notes])
        title = QCoreApplication.translate("Updating", "Update from {0}")
        pasted = QCoreApplication.translate("Updating", "Update from the pasted table")
        dialog.setWindowTitle(title.format(path.name) if path else pasted)
        code = dialog.exec()
        dialog.deleteLater()
        if code == UpdateDialog.DialogCode.Accepted:
            with prompts.busy():
                # A search may have ended while the dialog was open.
                update = dialog.outcome if document.project is before else merge(dialog.answer_to)
                document.change(QCoreApplication.translate("Updating", "Update"), update.project)
            notice.tell(translate(update.summary), [*map(translate, update.notes)], badge="success")
        settled = ask_import(parent, read, settled, folder) if code == READ_AGAIN else None


def _merged(document: Document, imported: Imported, path: Path | None, answers: Answers) -> Update:
    return updated(document.project, document.checked, source_of(imported, path), answers)
