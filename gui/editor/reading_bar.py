"""Asks which reading of a cell is meant, without taking the keyboard from the table."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QLabel, QToolButton, QWidget

from core.basics.message import brief
from core.basics.numbers import number_in
from core.basics.problem import Problem
from core.rules import ID_LIST_COLUMNS
from gui.editor.model import TaskModel
from gui.state.document import Document
from gui.widgets.actions import literal
from gui.widgets.theme import time_text


class ReadingBar(QWidget):
    """Offers the readings of the first cell that has several, such as A-D or 1,200.

    An answer about a number holds for all such numbers in its column.
    """

    def __init__(self, document: Document, tasks: TaskModel) -> None:
        super().__init__()
        self._document, self._tasks = document, tasks
        self.question = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.buttons: list[QToolButton] = []
        self._layout = QHBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.addWidget(self.question, 1)
        self._refresh()
        document.line_changed.connect(self._refresh)

    def _open_problems(self) -> list[Problem]:
        """Return the problems that the next answer settles."""
        problems = [problem for problem in self._document.checked.problems if problem.readings]
        if not problems or problems[0].field in ID_LIST_COLUMNS:
            return problems[:1]
        kind = problems[0].field, problems[0].is_warning
        return [problem for problem in problems if (problem.field, problem.is_warning) == kind]

    def _refresh(self) -> None:
        while self.buttons:
            self.buttons[-1].hide()
            self.buttons.pop().deleteLater()
        problems = self._open_problems()
        self.setVisible(bool(problems))
        if not problems or (first := problems[0]).row is None or first.field is None:
            return
        text = self.tr("What does {cell} in row {row} stand for?")
        if len(problems) > 1:
            text = self.tr("What does {cell} in row {row} stand for, and those like it below?")
        cell = self._tasks.text(first.row, self._tasks.column_of(first.field))
        self.question.setText(text.format(cell=brief(cell, 24), row=first.row + 1))
        for place, reading in enumerate(first.readings):
            number = None if first.field in ID_LIST_COLUMNS else number_in(reading)
            button = QToolButton()
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            button.setText(literal(brief(reading, 24)) if number is None else time_text(number))
            button.clicked.connect(partial(self._answer, place))
            self._layout.addWidget(button)
            self.buttons.append(button)
            button.show()

    def _answer(self, place: int) -> None:
        asked = self._open_problems()
        self._document.commit_edits()
        # The cell that was being typed may have been one of them.
        remaining = set(self._document.checked.problems)
        cells = {
            (problem.row, problem.field): problem.readings[place]
            for problem in asked
            if problem in remaining and problem.row is not None and problem.field is not None
        }
        self._tasks.write(self.tr("Choose a reading"), cells)
