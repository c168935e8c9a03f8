"""Lets the user choose what is printed of a balance: a report, sheets, or the plan."""

from collections.abc import Callable, Collection, Mapping
from enum import Enum, auto
from typing import TypeVar

from PySide6.QtCore import QSettings, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QLabel, QRadioButton, QScrollArea, QVBoxLayout, QWidget

from core.basics.message import brief
from gui.report.contents import USUAL_PARTS, Report, ReportPart
from gui.report.line_plan import LinePlan
from gui.report.morning import MorningSheet
from gui.report.printing import Printout
from gui.report.station_sheets import StationSheets
from gui.state.document import Document
from gui.widgets.actions import literal

T = TypeVar("T")
_PART_KEY = "report/part_{}"


class PrintoutKind(Enum):
    MORNING = auto()
    REPORT = auto()
    SHEETS = auto()
    PLAN = auto()


class Choices(QScrollArea):
    """The report's parts are remembered for the user, and the ticked columns with the project."""

    changed = Signal()

    def __init__(
        self,
        report: Report,
        document: Document,
        kind: PrintoutKind = PrintoutKind.REPORT,
        in_view: Collection[ReportPart] = (),
    ) -> None:
        """Begin with this kind of printout. The parts `in_view` are ticked whatever was before."""
        super().__init__(widgetResizable=True)
        self._document, self._report = document, report
        self._sheets, self._plan = StationSheets(report.output), LinePlan(report.output)
        self._morning = MorningSheet(report.output)
        offered, settings = report.offered_parts(), QSettings()
        parts = {p for p in offered if settings.value(_PART_KEY.format(p), p in USUAL_PARTS, bool)}
        line, panel = report.output.balance.line, QWidget()
        columns = {name: name for name in line.extra_columns if name not in line.models}
        self._layout = QVBoxLayout(panel)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self.kinds = {
            PrintoutKind.REPORT: QRadioButton(self.tr("&Report")),
            PrintoutKind.SHEETS: QRadioButton(self.tr("Station sheets")),
            PrintoutKind.PLAN: QRadioButton(self.tr("Plan of the line")),
        }
        if line.team or line.has_current_stations:
            self.kinds = {PrintoutKind.MORNING: QRadioButton(self.tr("Morning sheet"))} | self.kinds
        for button in self.kinds.values():
            self._layout.addWidget(button)
        self._layout.addSpacing(8)
        self._caption = QLabel(self.tr("With the columns:"))
        self._layout.addWidget(self._caption)
        self.parts = self._boxes(offered, {*parts, *in_view} or USUAL_PARTS, self._tick_part)
        self.columns = self._boxes(columns, document.project.sheet_columns, self._tick_column)
        self._layout.addStretch()
        self.setWidget(panel)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumWidth(panel.sizeHint().width() + self.verticalScrollBar().sizeHint().width())
        self.kinds[kind].setChecked(True)
        for button in self.kinds.values():
            button.toggled.connect(lambda is_on: self._apply() if is_on else None)
        self._apply()

    @property
    def printout(self) -> Printout:
        return self._chosen[0]

    @property
    def name(self) -> str:
        """The end of the name that is proposed for a PDF."""
        return self._chosen[1]

    @property
    def has_pages(self) -> bool:
        return self.printout is not self._report or bool(self._report.parts)

    @property
    def _chosen(self) -> tuple[Printout, str]:
        if self.kinds[PrintoutKind.SHEETS].isChecked():
            return self._sheets, self.tr("station sheets")
        if self.kinds[PrintoutKind.PLAN].isChecked():
            return self._plan, self.tr("plan")
        if self.kinds[PrintoutKind.REPORT].isChecked():
            return self._report, self.tr("balance")
        return self._morning, self.tr("morning sheet")

    def _boxes(
        self, titles: Mapping[T, str], ticked: Collection[T], slot: Callable[[T, bool], None]
    ) -> dict[T, QCheckBox]:
        boxes = {key: QCheckBox(literal(brief(title, 30))) for key, title in titles.items()}
        for key, box in boxes.items():
            box.setChecked(key in ticked)
            box.toggled.connect(lambda is_on, key=key: slot(key, is_on))
            self._layout.addWidget(box)
        return boxes

    def _tick_part(self, part: ReportPart, is_on: bool) -> None:
        QSettings().setValue(_PART_KEY.format(part), is_on)
        self._apply()

    def _tick_column(self, column: str, is_on: bool) -> None:
        others = tuple(name for name in self._document.project.sheet_columns if name != column)
        text, columns = self.tr("Choose the printed columns"), others + (column,) * is_on
        self._document.change(text, sheet_columns=columns, merges=True)
        self._apply()

    def _apply(self) -> None:
        is_report = self.printout is self._report
        self._report.parts = {part for part, box in self.parts.items() if box.isChecked()}
        self._sheets.columns = self._plan.columns = self._document.project.sheet_columns
        for box in self.parts.values():
            box.setVisible(is_report)
        for widget in (self._caption, *self.columns.values()):
            widget.setVisible(bool(self.columns) and self.printout in (self._sheets, self._plan))
        self.changed.emit()
