"""Shows the number of tasks, the total work and the longest task."""

from decimal import Decimal

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QWidget

from core.basics.message import Plural, brief, translate
from core.basics.task import task_label
from gui.state.document import Document
from gui.state.wording import time_with_unit
from gui.widgets.theme import plain


class Totals(QLabel):
    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setContentsMargins(6, 0, 6, 0)
        self._refresh()
        document.line_changed.connect(self._refresh)

    def _refresh(self) -> None:
        checked, scale = self._document.checked, self._document.time_scale
        line, times = checked.line, checked.times
        self.setToolTip("")
        if not times:
            self.setText(self.tr("No tasks yet"))
            return
        longest = checked.tasks[times.index(time := max(times))]
        label = brief(task_label(longest), 28)
        if not longest.name:
            label = self.tr("task {0}").format(label)
        total = time_with_unit(line.exact_total_time if line else sum(times, Decimal(0)), scale)
        work = self.tr("Mean work {0}") if checked.options.mix else self.tr("Total work {0}")
        parts = (
            translate(Plural("{count} task", "{count:,} tasks", len(times))),
            work.format(total),
            self.tr("Longest task {0} ({1})").format(time_with_unit(time, scale), label),
        )
        self.setText("   ·   ".join(parts))
        if line and line.models:
            each = zip(line.models, line.loads_of(range(len(times))), strict=True)
            self.setToolTip(plain("\n".join(f"{m}: {time_with_unit(t, line)}" for m, t in each)))
