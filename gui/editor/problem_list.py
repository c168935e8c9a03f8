"""Lists every problem of the line. A click goes to the cell."""

from typing import Any

from PySide6.QtCore import QAbstractListModel, QModelIndex, QObject, QSize, Qt
from PySide6.QtWidgets import QLabel, QListView, QVBoxLayout, QWidget

from core.basics.message import Plural, brief, translate
from core.basics.problem import Problem, distinct
from core.basics.task import Column
from gui.editor.model import Index, TaskModel, explanation
from gui.editor.reading_bar import ReadingBar
from gui.state.document import Document
from gui.widgets.icons import problem_icon
from gui.widgets.theme import plain

_ROOT = QModelIndex()
_VISIBLE_ROWS = 4


class _Problems(QAbstractListModel):
    def __init__(self, tasks: TaskModel, parent: QObject) -> None:
        super().__init__(parent)
        self._tasks = tasks
        self.problems: list[Problem] = []

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.problems)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        problem = self.problems[index.row()]
        if role == Qt.ItemDataRole.DisplayRole:
            return self._text(problem)
        if role == Qt.ItemDataRole.ToolTipRole:
            return plain(self._text(problem))
        return problem_icon(problem.is_warning) if role == Qt.ItemDataRole.DecorationRole else None

    def _text(self, problem: Problem) -> str:
        if problem.row is None or problem.field is None:
            return explanation(problem)
        text = self.tr("Row {row}, {column}: {cause}")
        if problem.task and problem.task != str(problem.row + 1):
            text = self.tr("Row {row} (task {id}), {column}: {cause}")
        title, task = self._tasks.title(self._tasks.column_of(problem.field)), brief(problem.task)
        return text.format(row=problem.row + 1, id=task, column=title, cause=explanation(problem))


class ProblemList(QWidget):
    """Shows the problems, and hides while there are none."""

    def __init__(self, document: Document, tasks: TaskModel, parent: QWidget) -> None:
        super().__init__(parent)
        self._document, self._tasks = document, tasks
        self._model = _Problems(tasks, self)
        self.heading = QLabel(wordWrap=True)
        self.readings = ReadingBar(document, tasks)
        self.view = QListView(uniformItemSizes=True)
        self.view.setIconSize(QSize(14, 14))
        self.view.setModel(self._model)
        self.view.setAccessibleName(self.tr("Problems"))
        self.view.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.view.clicked.connect(self._go_to)
        self.view.activated.connect(self._go_to)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 4, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(self.heading)
        layout.addWidget(self.view)
        layout.addWidget(self.readings)
        self._refresh()
        document.line_changed.connect(self._refresh)

    def go_to_next(self, row: int, column: int) -> None:
        """Go to the first problem after this cell, or else to the first of all."""
        places = [
            (problem.row, self._tasks.column_of(problem.field))
            for problem in self._document.checked.problems
            if problem.row is not None and problem.field is not None
        ]
        if places:
            row, column = min((p for p in places if p > (row, column)), default=min(places))
            self._document.cell_requested.emit(row, self._tasks.field_at(column))
        elif self._model.problems:
            self._document.request_cell_of(self._model.problems[0])

    def _refresh(self) -> None:
        checked = self._document.checked
        # An empty table is no fault, and shows its own hint.
        problems = distinct(checked.problems) if checked.tasks else []
        if len(problems) == 1 and self._is_being_typed(problems[0]):
            problems = []
        if problems != self._model.problems:
            self._model.beginResetModel()
            self._model.problems = problems
            self._model.endResetModel()
        self.setVisible(bool(problems))
        if not problems:
            return
        errors = sum(not problem.is_warning for problem in problems)
        if errors:
            heading = translate(
                Plural(
                    "{count} problem to mend before balancing",
                    "{count} problems to mend before balancing",
                    errors,
                )
            )
        else:
            heading = self.tr("Worth a look; the line can be balanced as it is")
        self.heading.setText(f"<b>{heading}</b>")
        rows = min(len(problems), _VISIBLE_ROWS)
        self.view.setFixedHeight(rows * self.view.sizeHintForRow(0) + 2 * self.view.frameWidth())

    def _is_being_typed(self, problem: Problem) -> bool:
        """Tell whether the problem is only the missing time of the task that is being typed."""
        rows = self._document.draft.rows
        return problem.row == len(rows) - 1 and problem.field is Column.TIME and not rows[-1].time

    def _go_to(self, index: QModelIndex) -> None:
        self._document.request_cell_of(self._model.problems[index.row()])
