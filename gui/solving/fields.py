"""Small input fields that the goal bar and the sweeps share."""

from PySide6.QtCore import QCoreApplication, Qt
from PySide6.QtGui import QValidator
from PySide6.QtWidgets import QDoubleSpinBox, QHBoxLayout, QLabel, QSpinBox, QWidget

from gui import theme


def whole_box(least: int, most: int, tip: str, digits: int = 3) -> QSpinBox:
    box = QSpinBox()
    box.setRange(least, most)
    _finish(box, tip, digits)
    return box


class SecondsBox(QDoubleSpinBox):
    """A time limit. It takes a point or a comma, and shows no needless zeros."""

    def __init__(self, tip: str) -> None:
        super().__init__()
        self.setRange(0.1, 86_400)
        self.setSuffix(" s")
        _finish(self, tip, 4)

    def textFromValue(self, value: float) -> str:
        return f"{value:g}".replace(".", theme.decimal_mark())

    def valueFromText(self, text: str) -> float:
        return super().valueFromText(self._localised(text))

    def validate(self, text: str, position: int) -> QValidator.State:
        verdict = super().validate(self._localised(text), position)
        return verdict  # type: ignore[return-value]

    def _localised(self, text: str) -> str:
        return text.replace(",", ".").replace(".", self.locale().decimalPoint())


def labelled(text: str, field: QWidget, *others: QWidget) -> QWidget:
    """A label with its field, to be shown and hidden as one."""
    group, label = QWidget(), QLabel(text)
    label.setBuddy(field)
    field.setAccessibleName(text.replace("&", ""))
    layout = QHBoxLayout(group)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(5)
    for widget in (label, field, *others):
        layout.addWidget(widget)
    return group


def seconds_each_box() -> SecondsBox:
    tip = "The longest search for each balance. A search ends sooner once it is proven best."
    box = SecondsBox(QCoreApplication.translate("SweepPage", tip))
    box.setValue(2)
    return box


def _finish(box: QSpinBox | QDoubleSpinBox, tip: str, digits: int) -> None:
    box.setToolTip(theme.plain(tip))
    box.setKeyboardTracking(False)
    box.setAlignment(Qt.AlignmentFlag.AlignRight)
    box.setCorrectionMode(QSpinBox.CorrectionMode.CorrectToNearestValue)
    box.setFixedWidth(box.fontMetrics().horizontalAdvance("0" * digits) + 36)
