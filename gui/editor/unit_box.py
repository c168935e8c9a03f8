"""Lets the user choose the line's unit."""

from dataclasses import replace

from PySide6.QtWidgets import QComboBox, QWidget

from core.basics.limits import RESOLUTION
from core.basics.times import UNITS, convert, rounded
from core.model.units import convert_unit, converter
from core.rules.settings import column_indexes
from gui.state.document import Document
from gui.widgets import prompts
from gui.widgets.theme import time_text


class UnitBox(QComboBox):
    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        names = {
            "s": self.tr("seconds"),
            "min": self.tr("minutes"),
            "h": self.tr("hours"),
        }
        for unit in UNITS:
            self.addItem(names.get(unit, unit), unit)
        self.setPlaceholderText(self.tr("not set"))
        self.setAccessibleName(self.tr("Unit of the times"))
        self.setToolTip(self.tr("The unit of all times of this line"))
        self._show()
        document.line_changed.connect(self._show)
        self.activated.connect(self._choose)

    def _show(self) -> None:
        unit = self._document.draft.unit
        self.setCurrentIndex(UNITS.index(unit) if unit in UNITS else -1)

    def _choose(self, index: int) -> None:
        self._document.commit_edits()
        self._change_to(UNITS[index])
        self._show()

    def _change_to(self, unit: str) -> None:
        document, text = self._document, self.tr("Change unit")
        old, relabelled = document.draft.unit, replace(document.draft, unit=unit)
        sample = next(filter(None, document.checked.times), None)
        if old == unit or old not in UNITS or old is None or sample is None:
            document.edit(text, relabelled)
            return
        mixes = [pair for each in (document.scenario, *document.kept) for pair in each.options.mix]
        models = dict(column_indexes(document.draft.extra_columns, mixes))
        converted, inexact = convert_unit(document.draft, unit, models)
        detail = self.tr("Convert: {0} becomes {1}.\nKeep the numbers: {0} becomes {2}.").format(
            time_text(sample, old),
            time_text(rounded(convert(sample, old, unit)), unit),
            time_text(sample, unit),
        )
        if inexact:
            detail += "\n\n" + self.tr("Converting rounds {0} of the times, to {1}.").format(
                inexact, time_text(RESOLUTION, unit)
            )
        answers = [self.tr("&Convert"), self.tr("&Keep the numbers")]
        answer = prompts.ask(self, self.tr("Convert the times?"), detail, answers)
        if answer == 0:
            document.edit(text, converted, times=converter(old, unit))
        elif answer == 1:
            document.edit(text, relabelled)
