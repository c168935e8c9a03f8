"""Shows what an update would change, and lets the user decide on each change."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QHeaderView,
    QLabel,
    QPlainTextEdit,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from core.basics.message import brief, message_of, translate
from core.basics.problem import errors
from core.model.update import Answers, Cause, Change, Update, UpdateError
from core.model.update.groups import STAYING, grouped
from gui.widgets import prompts, theme

KEEP, TAKE = 4, 5
# The dialog ends with this code if the user wants the table to be read in another way.
READ_AGAIN = 2
# A longer group starts folded, and gets its rows when it is opened.
_MOST_UNFOLDED = 200


class ChangeTree(QTreeWidget):
    """Lists the changes in groups. Each row, and each group, has a tick for either choice."""

    # The keys of some changes, and whether they are accepted.
    answered = Signal(list, bool)

    def __init__(self) -> None:
        super().__init__()
        tr = self.tr
        self.setHeaderLabels([tr("Task"), "", tr("In the project"), tr("In the workbook"), "", ""])
        self.setAccessibleName(tr("Changes"))
        self.setUniformRowHeights(True)
        self.setIndentation(12)
        self.setAlternatingRowColors(True)
        self.setSelectionBehavior(self.SelectionBehavior.SelectItems)
        self.header().setStretchLastSection(False)
        modes = QHeaderView.ResizeMode
        for column in range(self.columnCount()):
            is_text = column in (0, 2, 3)
            self.header().setSectionResizeMode(
                column, modes.Stretch if is_text else modes.ResizeToContents
            )
        self._groups: dict[str, list[Change]] = {}
        self._unfolded: dict[str, bool] = {}
        self._changes_of: dict[QTreeWidgetItem, Sequence[Change]] = {}
        self.itemExpanded.connect(self._fill)
        self.itemChanged.connect(self._tick)

    def show_changes(self, changes: Sequence[Change]) -> None:
        """Replace the rows. The folds, the cursor and the scroll position stay."""
        for number, title in enumerate(self._groups):
            self._unfolded[title] = self.isExpanded(self.model().index(number, 0))
        cursor, scrolled = self.currentIndex(), self.verticalScrollBar().value()
        place = cursor.parent().row(), cursor.row(), cursor.column()
        self.clear()
        self._groups, self._changes_of = grouped(changes), {}
        for title, group in self._groups.items():
            item = self._item([f"{translate(title)} ({len(group)})"], group)
            font = item.font(0)
            font.setBold(True)
            item.setFont(0, font)
            item.setChildIndicatorPolicy(item.ChildIndicatorPolicy.ShowIndicator)
            self.addTopLevelItem(item)
            is_short = len(group) <= _MOST_UNFOLDED and title != STAYING
            item.setExpanded(self._unfolded.get(title, is_short))
        model = self.model()
        self.setCurrentIndex(model.index(*place[1:], model.index(place[0], 0)))
        self.doItemsLayout()
        self.verticalScrollBar().setValue(scrolled)

    def _fill(self, group: QTreeWidgetItem) -> None:
        if not group.childCount():
            group.addChildren([self._row(change) for change in self._changes_of[group]])

    def _row(self, change: Change) -> QTreeWidgetItem:
        texts = f"{change.task}  {change.name}", change.what, change.before, change.after
        whole = [translate(text).strip() for text in texts]
        item = self._item(
            [brief(text, 40 if i == 1 else 200) for i, text in enumerate(whole)], [change]
        )
        for column, text in enumerate(whole):
            item.setToolTip(column, theme.plain(text[:1000]) if text else "")
        return item

    def _item(self, texts: list[str], changes: Sequence[Change]) -> QTreeWidgetItem:
        item = QTreeWidgetItem(texts)
        self._changes_of[item] = changes
        states = {None if each.is_open else each.is_accepted for each in changes if each.key}
        is_guess = changes[0].cause is Cause.UNSURE
        labels = (self.tr("No"), self.tr("Yes")) if is_guess else (self.tr("Keep"), self.tr("Take"))
        for column, label in zip((KEEP, TAKE), labels, strict=True) if states else ():
            is_ticked = states == {column == TAKE}
            # The spaces keep a label apart from the next tick.
            item.setText(column, f"{label}     ")
            item.setCheckState(
                column, Qt.CheckState.Checked if is_ticked else Qt.CheckState.Unchecked
            )
        if None in states:
            item.setForeground(0, theme.colours().error)
        return item

    def _tick(self, item: QTreeWidgetItem, column: int) -> None:
        is_ticked = item.checkState(column) is Qt.CheckState.Checked
        keys = [change.key for change in self._changes_of[item]]
        # The answer rebuilds the rows, which must wait until this click is over.
        QTimer.singleShot(0, self, lambda: self.answered.emit(keys, is_ticked == (column == TAKE)))


class UpdateDialog(QDialog):
    """`merge` makes the update for some answers. The first one, for none, is made already."""

    def __init__(
        self,
        parent: QWidget,
        merge: Callable[[Answers], Update],
        first: Update,
        notes: Sequence[str],
    ) -> None:
        super().__init__(parent)
        self._merge, self._reading_notes = merge, notes
        self._answers: dict[str, bool] = {}
        self.summary = QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText)
        self.status = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.tree = ChangeTree()
        self.notes = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.notes.setAccessibleName(self.tr("Notes and problems"))
        self.notes.setFixedHeight(6 * self.fontMetrics().lineSpacing() + 12)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.update_button = buttons.addButton(self.tr("&Update"), buttons.ButtonRole.AcceptRole)
        again = buttons.addButton(self.tr("Read it differently…"), buttons.ButtonRole.ActionRole)
        self._arrange(buttons)
        self.update_button.setDefault(True)

        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        again.clicked.connect(lambda: self.done(READ_AGAIN))
        self.tree.answered.connect(self._answer)
        self._show(first)
        (self.tree if first.open_questions else self.update_button).setFocus()

    def answer_to(self, change: Change) -> bool | None:
        return self._answers.get(change.key)

    def _arrange(self, buttons: QDialogButtonBox) -> None:
        bottom = QHBoxLayout()
        bottom.addWidget(self.status, 1)
        bottom.addWidget(buttons)
        layout = QVBoxLayout(self)
        layout.addWidget(self.summary)
        layout.addWidget(self.tree, 1)
        layout.addWidget(self.notes)
        layout.addLayout(bottom)
        room = self.screen().availableGeometry()
        self.resize(min(1040, room.width() - 10), min(700, room.height() - 50))

    def _answer(self, keys: list[str], is_accepted: bool) -> None:
        self._answers |= dict.fromkeys(keys, is_accepted)
        try:
            with prompts.busy():
                self._show(self._merge(self.answer_to))
        except UpdateError as error:
            prompts.warn(self, translate(message_of(error)))
            self.reject()

    def _show(self, update: Update) -> None:
        self.outcome = update
        effects = [translate(effect.text) for effect in update.effects]
        headline = f"<b>{theme.plain(translate(update.summary))}</b>"
        self.summary.setText("<br>".join([headline, *map(theme.plain, effects[:1])]))
        self.tree.show_changes(update.changes)
        problems = errors(update.checked.problems)
        described = [problem.describe() for problem in problems[:50]]
        lines = [*described, *update.notes, *effects[1:], *self._reading_notes]
        self.notes.setPlainText("\n".join(f"• {translate(line)}" for line in lines))
        self.notes.setVisible(bool(lines))
        status = ""
        if count := len(update.open_questions):
            status = self.tr("Questions to answer first: {0}").format(count)
        elif problems:
            status = self.tr("Problems to mend in the table afterwards: {0}").format(len(problems))
        self.status.setText(status)
        self.update_button.setEnabled(not count)
