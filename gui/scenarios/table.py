"""Shows a row of figures for each scenario. A tick puts it into the comparison."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from core.basics.message import brief, translate
from core.model.comparison import Comparison
from core.model.scenario import Scenario
from core.model.verdict import Tone, brief_verdict
from gui.widgets import theme
from gui.widgets.numbers import cell_text

_LONGEST_TERM = 24


@dataclass(frozen=True)
class ScenarioRow:
    scenario: Scenario
    # The row's tick is remembered under this key.
    key: str
    # This is None for today's line, and for a balance on screen that is not kept.
    kept_index: int | None = None
    is_stale: bool = False
    is_on_screen: bool = False


class ScenarioTable(QTableWidget):
    # This carries a kept scenario's index, and the name that was typed for it.
    renamed = Signal(int, str)
    ticks_changed = Signal()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.rows: Sequence[ScenarioRow] = ()
        self.unticked: set[str] = set()
        self.setAccessibleName(self.tr("Scenarios"))
        self.setFrameShape(QTableWidget.Shape.NoFrame)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(10)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        header = self.horizontalHeader()
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionsClickable(False)
        header.setHighlightSections(False)
        # The connection is queued, since the slot causes the table to be filled again.
        self.itemChanged.connect(self._read_names, Qt.ConnectionType.QueuedConnection)

    @property
    def kept_index(self) -> int | None:
        """The index of the kept scenario that is selected."""
        return self.rows[self.currentRow()].kept_index if self.currentRow() >= 0 else None

    def sizeHint(self) -> QSize:
        parts = self.horizontalHeader(), self.horizontalScrollBar()
        rows = self.rowCount() * self.verticalHeader().defaultSectionSize()
        return QSize(300, rows + sum(part.sizeHint().height() for part in parts))

    def minimumSizeHint(self) -> QSize:
        return QSize(120, 60)

    def fill(self, rows: Sequence[ScenarioRow], comparison: Comparison) -> None:
        """`comparison` has an entry for each row with a balance."""
        titles = [_on_two_lines(translate(measure.title)) for measure in comparison.rows]
        asked = [_on_two_lines(translate(each.title)) for each in comparison.differences]
        figures, colours = enumerate(comparison.entries), theme.colours()
        self.rows = rows
        self.blockSignals(True)
        self.setRowCount(len(rows))
        self.setColumnCount(len(titles) + 2 + len(asked))
        self.setHorizontalHeaderLabels([self.tr("Scenario"), *titles, self.tr("Result"), *asked])
        for number, row in enumerate(rows):
            name = translate(row.scenario.name)
            texts, verdict = [name, *["–"] * len(titles), self.tr("Not balanced yet")], None
            terms = ["–"] * len(asked)
            if row.scenario.balance:
                entry, found = next(figures)
                verdict = found.verdict
                texts[1:-1] = [cell_text(measure.cells[entry]) for measure in comparison.rows]
                terms = [cell_text(each.cells[entry]) for each in comparison.differences]
                said = translate(brief_verdict(verdict, row.scenario.result))
                texts[-1] = self.tr("Out of date") if row.is_stale else said
                texts[-1] = "" if row.kept_index is None and not row.is_on_screen else texts[-1]
            for column, text in enumerate(texts):
                item = self._item(row, text, column, len(texts))
                is_bad = row.is_stale or (verdict and verdict.tone is Tone.BAD)
                if column == len(texts) - 1 and is_bad:
                    item.setForeground(colours.error)
                if column == len(texts) - 1 and verdict and not row.is_stale:
                    item.setToolTip(
                        theme.plain("\n".join(map(translate, verdict.caveats)))
                        if verdict.caveats
                        else ""
                    )
                self.setItem(number, column, item)
            for column, text in enumerate(terms, len(texts)):
                item = QTableWidgetItem(brief(text, _LONGEST_TERM))
                item.setToolTip(theme.plain(text))
                item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
                self.setItem(number, column, item)
        self.blockSignals(False)
        self.updateGeometry()

    def _item(self, row: ScenarioRow, text: str, column: int, count: int) -> QTableWidgetItem:
        item = QTableWidgetItem(text)
        if row.is_stale:
            item.setForeground(theme.colours().muted)
        if column == 0:
            is_ticked = row.key not in self.unticked
            item.setCheckState(Qt.CheckState.Checked if is_ticked else Qt.CheckState.Unchecked)
            font = self.font()
            font.setBold(row.is_on_screen)
            font.setItalic(row.kept_index is None)
            item.setFont(font)
            item.setToolTip(theme.plain(self._tip(row)))
        elif column < count - 1:
            item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        else:
            item.setText(f"   {text}")
        return item

    def _tip(self, row: ScenarioRow) -> str:
        balance = row.scenario.balance
        lines = list(map(translate, balance.line.summary)) if balance else []
        if row.is_on_screen:
            is_kept = row.kept_index is not None
            lines.insert(0, self.tr("On screen") if is_kept else self.tr("On screen, not kept"))
        return "\n".join((*lines, self.tr("Ticked scenarios are drawn, exported and printed.")))

    def _read_names(self) -> None:
        before, typed = set(self.unticked), None
        for number, row in enumerate(self.rows):
            if item := self.item(number, 0):
                is_ticked = item.checkState() is Qt.CheckState.Checked
                (self.unticked.discard if is_ticked else self.unticked.add)(row.key)
                if row.kept_index is not None and item.text() != row.scenario.name:
                    typed = row.kept_index, item.text()
        if typed:
            self.renamed.emit(*typed)
        if typed or before != self.unticked:
            self.ticks_changed.emit()


def _on_two_lines(title: str) -> str:
    """Break the title at the space nearest its middle, so that many columns fit."""
    blanks = [index for index, character in enumerate(title) if character == " "]
    if not blanks:
        return title
    index = min(blanks, key=lambda index: abs(2 * index + 1 - len(title)))
    return f"{title[:index]}\n{title[index + 1 :]}"
