"""Asks who does how many pieces of a task, and shows each one's load as they change."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QLabel,
    QScrollArea,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from core import Balance
from core.basics.message import translate
from core.basics.task import task_label
from core.rules.rule import staffed
from gui.results.pages.base import remark_label
from gui.solving.fields import whole_box
from gui.state.wording import cycle_time_text, time_with_unit


class PiecesDialog(QDialog):
    """The pieces always add up to a bundle: what one station gains, the busiest other gives up."""

    def __init__(self, balance: Balance, task_id: str, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("Share pieces"))
        self._balance, self._task_id = balance, task_id
        self._bundle = bundle = balance.line.options.bundle or 1
        self.pieces = dict(balance.shared.get(task_id) or {balance.station_of[task_id]: bundle})
        self.boxes: dict[int, QSpinBox] = {}
        self._loads: dict[int, QLabel] = {}
        head, self.effect, self.helper = remark_label(), remark_label(), QComboBox()
        text = self.tr("Who does the {0} pieces of {1}?")
        head.setText(text.format(bundle, task_label(balance.line.task(task_id))))
        self.helper.setAccessibleName(self.tr("Add a station"))
        self.helper.activated.connect(lambda: self.add(self.helper.currentData()))
        rows, area = QWidget(), QScrollArea(widgetResizable=True)
        self._rows = QGridLayout(rows)
        self._rows.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._rows.setColumnStretch(0, 1)
        area.setWidget(rows)
        kind = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kind.Ok | kind.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for part in head, area, self.helper, self.effect, buttons:
            layout.addWidget(part)
        for number in list(self.pieces):
            self.add(number)
        self.resize(420, 300)

    def add(self, number: int) -> None:
        """Give the station a row."""
        name, row = translate(staffed(self._balance, number)), len(self.boxes)
        label = QLabel(self.tr("Station {0}").format(name), textFormat=Qt.TextFormat.PlainText)
        box = self.boxes[number] = whole_box(0, self._bundle, self.tr("Pieces of each bundle"))
        box.setAccessibleName(label.text())
        box.setValue(self.pieces.setdefault(number, 0))
        box.valueChanged.connect(partial(self._set, number))
        self._loads[number] = QLabel()
        for column, part in enumerate((label, box, self._loads[number])):
            self._rows.addWidget(part, row, column)
        box.setFocus()
        self._offer_helpers()
        self._show()

    def _offer_helpers(self) -> None:
        """List the other stations whose people can do the task, the least loaded first."""
        line = self._balance.line
        self.helper.clear()
        for station in sorted(self._balance.view, key=lambda station: station.exact_time):
            can_do = line.own_time(line.index[self._task_id], station.person)
            if can_do and station.number not in self.pieces:
                name = translate(staffed(self._balance, station.number))
                load = time_with_unit(station.exact_time, line)
                self.helper.addItem(f"{name} · {load}", station.number)
        self.helper.setPlaceholderText(self.tr("Add a station"))
        self.helper.setCurrentIndex(-1)
        self.helper.setEnabled(self.helper.count() > 0)

    def _set(self, number: int, count: int) -> None:
        pieces, others = self.pieces, [other for other in self.pieces if other != number]
        while others and pieces[number] != count:
            view = self._balance.with_pieces(self._task_id, pieces).view
            others.sort(key=lambda other: view[other - 1].exact_time)
            if count > pieces[number]:
                other = next(other for other in reversed(others) if pieces[other])
                step = min(count - pieces[number], pieces[other])
            else:
                other, step = others[0], count - pieces[number]
            pieces[number], pieces[other] = pieces[number] + step, pieces[other] - step
        self._show()

    def _show(self) -> None:
        balance = self._balance.with_pieces(self._task_id, self.pieces)
        for number, box in self.boxes.items():
            box.blockSignals(True)
            box.setValue(self.pieces[number])
            box.blockSignals(False)
            load = time_with_unit(balance.view[number - 1].exact_time, balance.line)
            self._loads[number].setText(self.tr("Load {0}").format(load))
        broken = [each.message for each in balance.violations if self._task_id in each.tasks]
        lines = [self.tr("Cycle time {0}").format(cycle_time_text(balance))]
        lines += (self.tr("Broken rule: {0}").format(translate(each)) for each in broken[:2])
        self.effect.setText("\n".join(lines))
