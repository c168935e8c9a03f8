"""Provides the row of settings on which the output to expect rests."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QLineEdit, QToolTip, QWidget

from core.basics.message import Sentence, message_of, translate
from core.basics.precision import shown_time
from core.basics.times import parse_time, rounded
from core.model.flow import MAX_LAUNCHED, Flow, read_buffers, read_variation
from core.rules.settings import read_whole
from gui.results.on_screen import BalanceOnScreen
from gui.solving.fields import labelled
from gui.state.document import Document
from gui.widgets import theme
from gui.widgets.numbers import unit_text
from gui.widgets.texts import tr
from gui.widgets.typed_numbers import from_field

# A new conveyor's window is so many cycles long.
_FIRST_WINDOW = Decimal("1.1")


def change_flow(document: Document, **values: Any) -> None:
    flow = replace(document.scenario.flow, **values)
    document.change(tr("Change the output's settings"), flow=flow)


class FlowField(QLineEdit):
    """Edits one field of Flow. An empty text is its default, and a wrong one is explained."""

    def __init__(
        self, document: Document, name: str, read: Callable[[str], Any], digits: int, tip: str
    ) -> None:
        super().__init__(alignment=Qt.AlignmentFlag.AlignRight)
        self._document, self._name, self._read = document, name, read
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * 4) + 12)
        self.setMaximumWidth(self.fontMetrics().horizontalAdvance("0" * digits) + 12)
        self.setToolTip(theme.plain(tip))
        self.editingFinished.connect(self._write)
        document.commit_requested.connect(self._write)

    def show_value(self) -> None:
        value = getattr(self._document.scenario.flow, self._name)
        if isinstance(value, tuple):
            text = ", ".join(map(str, value))
        else:
            text = "" if value is None else theme.time_text(Decimal(value))
        if not self.isModified() and text != self.text():
            self.setText(text)

    def _write(self) -> None:
        if not self.isModified():
            return
        self.setModified(False)
        try:
            text = self.text().strip()
            value = self._read(text) if text else getattr(Flow, self._name)
        except ValueError as error:
            cause = theme.plain(translate(Sentence(message_of(error))))
            QToolTip.showText(self.mapToGlobal(self.rect().bottomLeft()), cause, self)
        else:
            change_flow(self._document, **{self._name: value})
        self.show_value()


class FlowFields(QWidget):
    def __init__(self, on_screen: BalanceOnScreen) -> None:
        super().__init__()
        self._on_screen, self._document = on_screen, on_screen.document
        document = self._document
        self.variation = FlowField(
            document,
            "variation",
            lambda text: read_variation(from_field(text)),
            4,
            self.tr(
                "How much a task's time varies: its standard deviation, in percent of the time. "
                'It counts for the tasks that have no value in a column "deviation".'
            ),
        )
        self.buffers = FlowField(
            document,
            "buffers",
            read_buffers,
            30,
            self.tr("The places between two stations: one number, or one for each gap."),
        )
        self.window_time = FlowField(
            document,
            "window",
            lambda text: rounded(parse_time(from_field(text), document.draft.unit)),
            6,
            self.tr("How long a unit stays within reach of a station. It is at least the cycle."),
        )
        self.units = FlowField(
            document,
            "units",
            lambda text: read_whole(from_field(text), 1, MAX_LAUNCHED),
            5,
            self.tr("The units in the launch list. If it is empty, the demands are the counts."),
        )
        self.kind = QComboBox()
        self.kind.addItems([self.tr("Buffers"), self.tr("Conveyor")])
        self.kind.setAccessibleName(self.tr("How units move"))
        self.kind.setToolTip(self.tr("Units are passed on when done, or a conveyor sets the pace."))
        self.kind.activated.connect(self._choose_kind)
        self._unit = QLabel()
        self._places = labelled(self.tr("Places"), self.buffers)
        self._window = labelled(self.tr("Window"), self.window_time, self._unit)
        # The page places this beside the launch order's other controls.
        self.list_length = labelled(self.tr("Units"), self.units)
        row = QHBoxLayout(self)
        row.setContentsMargins(6, 3, 6, 0)
        row.setSpacing(10)
        row.addWidget(labelled(self.tr("Variation"), self.variation, QLabel("%")))
        for part in (self.kind, self._places, self._window):
            row.addWidget(part)
        row.addStretch(1)

    def show_values(self) -> None:
        document = self._document
        is_conveyor = document.scenario.flow.window is not None
        self.kind.setCurrentIndex(is_conveyor)
        self.kind.setEnabled(self._on_screen.settled is not None)
        self._places.setVisible(not is_conveyor)
        self._window.setVisible(is_conveyor)
        self.list_length.setVisible(is_conveyor and bool(document.options.mix))
        self._unit.setText(unit_text(document.draft.unit))
        for field in (self.variation, self.buffers, self.window_time, self.units):
            field.show_value()

    def _choose_kind(self, is_conveyor: int) -> None:
        balance, window = self._on_screen.settled, self._document.scenario.flow.window
        if is_conveyor and balance and window is None:
            cycle = self._on_screen.takt or balance.cycle_time
            window = rounded(shown_time(cycle * _FIRST_WINDOW, balance.line))
        change_flow(self._document, window=window if is_conveyor else None)
