"""Shows questions and messages in dialogs. Their texts are never read as markup."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from PySide6.QtCore import Qt, SignalInstance
from PySide6.QtWidgets import (
    QApplication,
    QInputDialog,
    QLineEdit,
    QMessageBox,
    QProgressDialog,
    QWidget,
)

from gui.widgets.theme import plain


def ask(
    parent: QWidget, question: str, detail: str, answers: Sequence[str], cancel: str = ""
) -> int | None:
    """Return the index of the chosen answer, or None for Cancel. The first is the default."""
    box = _box(parent, QMessageBox.Icon.Question, question, detail)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.AcceptRole) for answer in answers]
    escape = box.addButton(QMessageBox.StandardButton.Cancel)
    escape.setText(cancel or escape.text())
    box.setEscapeButton(escape)
    box.setDefaultButton(buttons[0])
    _run(box)
    return next((i for i, button in enumerate(buttons) if button is box.clickedButton()), None)


def warn(parent: QWidget, message: str, detail: str = "") -> None:
    _run(_box(parent, QMessageBox.Icon.Warning, message, detail))


def inform(parent: QWidget, message: str, detail: str = "") -> None:
    _run(_box(parent, QMessageBox.Icon.Information, message, detail))


def ask_text(parent: QWidget, title: str, label: str, text: str = "") -> str | None:
    answer, accepted = QInputDialog.getText(parent, title, label, QLineEdit.EchoMode.Normal, text)
    return " ".join(answer.split()) if accepted else None


def choose(parent: QWidget, question: str, answers: Sequence[str]) -> int | None:
    """Return the index of the answer that is picked from a list, or None for Cancel."""
    dialog = QInputDialog(parent.window())
    dialog.setWindowTitle("Evenline")
    dialog.setOption(QInputDialog.InputDialogOption.UseListViewForComboBoxItems)
    dialog.setComboBoxItems(answers)
    dialog.setLabelText(f"<b>{plain(question)}</b>")
    is_accepted = dialog.exec()
    dialog.deleteLater()
    return answers.index(dialog.textValue()) if is_accepted else None


def wait(parent: QWidget, text: str, is_over: Callable[[], bool], changed: SignalInstance) -> bool:
    """Hold the window until `is_over`, which is asked at each `changed`. False is for Cancel."""
    if is_over():
        return True
    dialog = QProgressDialog(parent.window(), minimum=0, maximum=0, labelText=text)
    dialog.setWindowTitle("Evenline")

    def check() -> None:
        if is_over():
            dialog.accept()

    dialog.canceled.connect(dialog.reject)
    changed.connect(check)
    dialog.exec()
    changed.disconnect(check)
    dialog.deleteLater()
    return is_over()


@contextmanager
def busy() -> Iterator[None]:
    QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        yield
    finally:
        QApplication.restoreOverrideCursor()


def _box(parent: QWidget, icon: QMessageBox.Icon, text: str, detail: str) -> QMessageBox:
    box = QMessageBox(parent.window())
    box.setWindowTitle("Evenline")
    box.setIcon(icon)
    box.setTextFormat(Qt.TextFormat.RichText)
    box.setText(f"<b>{plain(text)}</b>" + (f"<p>{plain(detail)}</p>" if detail else ""))
    return box


def _run(box: QMessageBox) -> None:
    box.exec()
    box.deleteLater()
