"""Drives the real window with keys, clicks and menus, and answers its dialogs."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeySequence, QTextDocumentFragment
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QApplication,
    QFileDialog,
    QInputDialog,
    QMenu,
    QMessageBox,
    QProgressDialog,
)

from core.model.draft import Draft, Row
from core.model.scenario import Project
from gui.shell.window import MainWindow

SMALL_SCREEN = (1090, 540)
# The first search of a test run may have to compile the kernels.
SOLVE_MS = 300_000


class User:
    """Acts as a user would. A dialog for which no answer was given fails the test."""

    def __init__(self, qtbot, monkeypatch):
        self.qtbot = qtbot
        # This collects the text of each dialog that has opened.
        self.asked = []
        self._answers, self._paths, self._unexpected, self._windows = [], [], [], []
        self._timer = QTimer(interval=5, timeout=self._answer_box)
        self._timer.start()
        for name in ("getOpenFileName", "getSaveFileName"):
            monkeypatch.setattr(QFileDialog, name, lambda *_: (str(self._paths.pop(0)), ""))
        self.start()

    def start(self):
        """Open another main window, and direct all further input to it."""
        self.window = window = MainWindow()
        self._windows.append(window)
        self.document, self.table = window.document, window.editor.table
        window.setWindowState(Qt.WindowState.WindowNoState)
        window.resize(*SMALL_SCREEN)
        window.show()
        self.return_to_window()
        return window

    def leave(self):
        self._timer.stop()
        for window in self._windows:
            window.discard_and_close()
            window.deleteLater()
        assert not self._unexpected, f"boxes that were not expected: {self._unexpected}"
        assert not self._answers, f"boxes that did not come up: {self._answers}"

    def return_to_window(self):
        if QApplication.activeWindow() is not self.window and self.window.isVisible():
            self.window.activateWindow()
            self.qtbot.waitUntil(lambda: QApplication.activeWindow() is self.window)

    def will_answer(self, *answers):
        """Queue answers: a button's text, a text to enter, or a function of the dialog."""
        self._answers += answers

    def will_choose(self, path):
        self._paths.append(path)

    def load(self, *rows, unit="s"):
        """Load a line. Each row is a text with "|" between its cells."""
        self.document.load(Project(Draft(tuple(Row(*row.split("|")) for row in rows), unit)))

    def cells(self, name):
        return [getattr(row, name) for row in self.document.draft.rows]

    def type(self, text):
        special = {"\t": Qt.Key.Key_Tab, "\n": Qt.Key.Key_Return}
        for character in text:
            self.return_to_window()
            QTest.keyClick(self._focus(), special.get(character, character))

    def press(self, *keys):
        for key in keys:
            self.return_to_window()
            combination = QKeySequence(key)[0]
            QTest.keyClick(self._focus(), combination.key(), combination.keyboardModifiers())

    def click_cell(self, row, column, modifier=Qt.KeyboardModifier.NoModifier):
        self.return_to_window()
        index = self.table.model().index(row, self.table.tasks.column_of(column))
        self.table.scrollTo(index)
        self.table.setFocus()
        centre = self.table.visualRect(index).center()
        QTest.mouseClick(self.table.viewport(), Qt.MouseButton.LeftButton, modifier, centre)

    def paste(self, text):
        QApplication.clipboard().setText(text)
        self.press("Ctrl+V")

    def entry(self, *path):
        """Find the menu entry at this path. Each name is the start of an entry's text."""
        menu = self.window.menuBar()
        for name in path:
            if isinstance(menu, QMenu):
                menu.aboutToShow.emit()
            found = next(a for a in menu.actions() if a.text().replace("&", "").startswith(name))
            menu = QMenu.menuInAction(found)
        return found

    def choose(self, *path):
        entry = self.entry(*path)
        assert entry.isEnabled()
        entry.trigger()

    def balance(self):
        before = self.document.result
        self.press("F5")
        self.wait_for_solver()
        assert self.document.result is not before
        return self.document.balance

    def wait_for_solver(self):
        self.qtbot.waitUntil(lambda: not self.window.runner.is_running, timeout=SOLVE_MS)

    def _focus(self):
        return QApplication.focusWidget() or self.window

    def _answer_box(self):
        box = QApplication.activeModalWidget()
        if box is None or isinstance(box, QProgressDialog):
            return
        text = box.text() if isinstance(box, QMessageBox) else box.windowTitle()
        self.asked.append(QTextDocumentFragment.fromHtml(text).toPlainText())
        answer = self._answers.pop(0) if self._answers else None
        if callable(answer):
            answer(box)
        elif answer and isinstance(box, QInputDialog):
            box.setTextValue(answer)
            box.accept()
        else:
            buttons = box.buttons() if isinstance(box, QMessageBox) else []
            if button := next((b for b in buttons if b.text().replace("&", "") == answer), None):
                button.click()
            else:
                self._unexpected.append(self.asked[-1])
                box.reject()
