"""Works out the takt time from the demand and the working time."""

import re
from contextlib import suppress
from dataclasses import astuple
from decimal import Decimal

from PySide6.QtCore import QSettings, Qt
from PySide6.QtGui import QPalette, QValidator
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QFormLayout,
    QLabel,
    QVBoxLayout,
    QWidget,
)

from core.basics.limits import MAX_TIME
from core.basics.message import message_of, translate
from core.basics.numbers import parse_number
from core.basics.options import Options
from core.basics.times import amount, rounded
from core.model.output import ShiftPlan
from gui.widgets import theme
from gui.widgets.numbers import unit_text
from gui.widgets.typed_numbers import from_field


def mix_demand(options: Options) -> Decimal | None:
    """Add up the models' demands. Return None without a mix, or if all merely count alike."""
    demands = [demand for _, demand in options.mix]
    return sum(demands, Decimal(0)) if any(demand > 1 for demand in demands) else None


class _NumberBox(QDoubleSpinBox):
    """Takes a decimal point or comma, and shows no trailing zeros."""

    def textFromValue(self, value: float) -> str:
        return theme.time_text(Decimal(f"{value:.2f}"))

    def valueFromText(self, text: str) -> float:
        return float(self._number(text) or 0)

    def validate(self, text: str, position: int) -> tuple[QValidator.State, str, int]:
        # No digit is dropped in silence: 1,200 stays as typed, and is not taken for 1.2.
        number, state = self._number(text), QValidator.State.Intermediate
        is_begun = re.fullmatch(r"[\d.,\s]*", self._bare(text))
        if not is_begun or (number or 0) > self.maximum():
            state = QValidator.State.Invalid
        elif number is not None and number == round(number, self.decimals()):
            state = QValidator.State.Acceptable
        return state, text, position

    def fixup(self, text: str) -> str:
        return text

    def _bare(self, text: str) -> str:
        return text.removeprefix(self.prefix()).removesuffix(self.suffix())

    def _number(self, text: str) -> Decimal | None:
        with suppress(ValueError):
            return parse_number(from_field(self._bare(text)))
        return None


class TaktDialog(QDialog):
    """Opens with the line's plan or else the figures last used, and with a new mix's demand."""

    def __init__(
        self,
        parent: QWidget | None,
        unit: str | None,
        mix: Decimal | None = None,
        plan: ShiftPlan | None = None,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("Takt calculator"))
        self.takt: Decimal | None = None
        self.plan: ShiftPlan | None = None
        self._unit, self._mix = unit, mix
        self._form = QFormLayout()
        self.demand = self._field("demand", self.tr("&Demand per day:"), self.tr("units"), 1e7, 450)
        self.shifts = self._field("shifts", self.tr("&Shifts per day:"), "", 24, 1)
        self.length = self._field("length", self.tr("Shift &length:"), "h", 24, 8)
        self.breaks = self._field("breaks", self.tr("&Breaks per shift:"), "min", 1440, 30)
        self.availability = self._field("oee", self.tr("&Availability (OEE):"), "%", 100, 100)
        self.scrap = self._field("scrap", self.tr("Sc&rap:"), "%", 100, 0)
        self._boxes = (
            self.demand,
            self.shifts,
            self.length,
            self.breaks,
            self.availability,
            self.scrap,
        )
        for box, value in zip(self._boxes, astuple(plan) if plan else (), strict=False):
            box.setValue(float(value))
        if mix:
            self._propose_demand(mix)
        self.shifts.setDecimals(0)
        tip = self.tr("Your planned efficiency or OEE. It also gives the output to expect.")
        self.availability.setToolTip(tip)
        tip = self.tr("The share of the units made that are lost. Leave 0 if your OEE counts it.")
        self.scrap.setToolTip(tip)

        self.answer = QLabel(textFormat=Qt.TextFormat.PlainText)
        font = self.answer.font()
        font.setBold(True)
        font.setPointSizeF(font.pointSizeF() * 1.5)
        self.answer.setFont(font)
        self.working = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.working.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.working.setMinimumSize(340, 3 * self.fontMetrics().lineSpacing())
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.use = buttons.addButton(self.tr("Use this takt"), buttons.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)

        layout = QVBoxLayout(self)
        layout.addLayout(self._form)
        layout.addSpacing(8)
        for widget in (self.answer, self.working, buttons):
            layout.addWidget(widget)
        self.use.setDefault(True)
        self.demand.setFocus()
        for box in self._boxes:
            box.lineEdit().textChanged.connect(self._calculate)
            box.valueChanged.connect(self._calculate)
        self._calculate()
        self.demand.selectAll()

    def accept(self) -> None:
        self._calculate()
        if self.takt is None:
            return
        for box in self._boxes:
            QSettings().setValue(f"takt/{box.objectName()}", box.value())
        QSettings().setValue("takt/mix", str(self._mix))
        super().accept()

    def _propose_demand(self, mix: Decimal) -> None:
        """Fill in the mix's total, unless the user has already given a demand for that total."""
        if QSettings().value("takt/mix") != str(mix) and mix <= self.demand.maximum():
            self.demand.setValue(float(mix))
        text = self.tr("The mix's demands add up to {0}. Correct this if they are not for a day.")
        note = QLabel(text.format(theme.time_text(mix)), wordWrap=True)
        note.setStyleSheet(f"color: {theme.colours().muted.name()}")
        self._form.insertRow(1, note)

    def _field(self, name: str, label: str, unit: str, most: float, usual: float) -> QDoubleSpinBox:
        prefix, _, suffix = translate(amount("#", unit)).partition("#")
        box = _NumberBox(maximum=most, prefix=prefix, suffix=suffix)
        box.setObjectName(name)
        try:
            box.setValue(float(str(QSettings().value(f"takt/{name}", usual))))
        except ValueError:
            box.setValue(usual)
        self._form.addRow(label, box)
        return box

    def _sound_plan(self, unit: str) -> ShiftPlan:
        """Read the fields. Raises ValueError with what is wrong."""
        if not all(box.hasAcceptableInput() for box in self._boxes):
            text = self.tr("Give each number without thousands marks, and at most two decimals.")
            raise ValueError(text)
        plan = ShiftPlan(*(rounded(Decimal(f"{box.value():.2f}")) for box in self._boxes))
        if not 0 < plan.takt(unit) <= MAX_TIME:
            text = self.tr("This takt is too short or too long for a line timed in {0}.")
            raise ValueError(text.format(unit_text(unit)))
        return plan

    def _working(self, plan: ShiftPlan) -> str:
        text = self.tr("{0} of working time a day ÷ {1} units, rounded down.")
        if plan.useful < 1:
            text = self.tr(
                "{0} of working time a day × {2} availability × {3} good units "
                "÷ {1} units, rounded down."
            )
        terms = (plan.shifts * plan.shift_minutes, "min"), (plan.demand, None)
        shares = (plan.availability, "%"), (100 - plan.scrap, "%")
        text = text.format(*(theme.time_text(*term) for term in (*terms, *shares)))
        if self._unit is None:
            text += " " + self.tr("The line has no unit, so its times are taken as seconds.")
        return text

    def _calculate(self) -> None:
        unit = self._unit or "s"
        try:
            self.plan = self._sound_plan(unit)
            self.takt, text = self.plan.takt(unit), self._working(self.plan)
        except ValueError as error:
            self.plan, self.takt, text = None, None, translate(message_of(error))
        shown = "–" if self.takt is None else theme.time_text(self.takt, unit)
        self.answer.setText(self.tr("Takt time: {0}").format(shown))
        palette, colours = self.working.palette(), theme.colours()
        colour = colours.error if self.takt is None else colours.muted
        palette.setColor(QPalette.ColorRole.WindowText, colour)
        self.working.setPalette(palette)
        self.working.setText(text)
        self.use.setEnabled(self.takt is not None)


def ask_plan(
    parent: QWidget | None,
    unit: str | None,
    mix: Decimal | None = None,
    plan: ShiftPlan | None = None,
) -> ShiftPlan | None:
    """Ask for the figures that give the takt. Return None if the user cancels."""
    dialog = TaktDialog(parent, unit, mix, plan)
    answer = dialog.plan if dialog.exec() else None
    dialog.deleteLater()
    return answer
