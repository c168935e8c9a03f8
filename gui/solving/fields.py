"""Provides the number fields that the goal bar and the sweeps share."""

import re
from contextlib import suppress
from typing import Any

from PySide6.QtCore import QCoreApplication, Qt
from PySide6.QtGui import QValidator
from PySide6.QtWidgets import QDoubleSpinBox, QHBoxLayout, QLabel, QSpinBox, QToolTip, QWidget

from core.basics.message import Message, Sentence, brief, message_of, translate
from core.basics.numbers import parse_number
from core.basics.text import fold
from core.rules.settings import read_whole
from gui.widgets import theme
from gui.widgets.numbers import unit_text
from gui.widgets.typed_numbers import from_field


class WholeBox(QSpinBox):
    """Takes a whole number. It keeps the text as typed, and explains why one is refused."""

    def valueFromText(self, text: str) -> int:
        return int(_value(self, text))

    def validate(self, text: str, position: int) -> Any:
        return _state(self, text), text, position

    def fixup(self, text: str) -> str:
        return _explain_refusal(self, text)


def whole_box(least: int, most: int, tip: str, digits: int = 3) -> QSpinBox:
    box = WholeBox()
    box.setRange(least, most)
    _finish(box, tip, digits)
    return box


class LimitBox(WholeBox):
    """Takes a whole number, or no limit, which is typed as a word or as an empty field."""

    def __init__(self, least: int, most: int, word: str, tip: str, digits: int) -> None:
        super().__init__()
        self.setRange(least - 1, most)
        self.setSpecialValueText(word)
        _finish(self, tip, digits)
        self.setFixedWidth(max(self.width(), self.fontMetrics().horizontalAdvance(word) + 30))

    def limit(self) -> int | None:
        return None if self.value() == self.minimum() else self.value()

    def set_limit(self, limit: int | None) -> None:
        self.setValue(self.minimum() if limit is None else limit)

    def valueFromText(self, text: str) -> int:
        return self.minimum() if self._is_word(text) else super().valueFromText(text)

    def validate(self, text: str, position: int) -> Any:
        if self._is_word(text):
            return QValidator.State.Acceptable, text, position
        # A digit that is typed into the word replaces the word.
        if digits := "".join(character for character in text if not character.isalpha()):
            text, position = digits, position if digits == text else len(digits)
        return super().validate(text, position)

    def _is_word(self, text: str) -> bool:
        return fold(self.specialValueText()).startswith(fold(text.strip()))


class SecondsBox(QDoubleSpinBox):
    """Takes a time limit with a decimal point or comma, and shows no trailing zeros."""

    def __init__(self, tip: str) -> None:
        super().__init__()
        self.setRange(0.1, 86_400)
        self.setSuffix(f" {unit_text('s')}")
        _finish(self, tip, 4)

    def textFromValue(self, value: float) -> str:
        return f"{value:g}".replace(".", theme.decimal_mark())

    def valueFromText(self, text: str) -> float:
        return _value(self, text)

    def validate(self, text: str, position: int) -> Any:
        return _state(self, text), text, position

    def fixup(self, text: str) -> str:
        return _explain_refusal(self, text)


def labelled(text: str | QLabel, field: QWidget, *others: QWidget) -> QWidget:
    """Group a label with its field, so that they are shown and hidden together."""
    group, label = QWidget(), QLabel(text) if isinstance(text, str) else text
    label.setBuddy(field)
    field.setAccessibleName(label.text().replace("&", ""))
    layout = QHBoxLayout(group)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(5)
    for widget in (label, field, *others):
        layout.addWidget(widget)
    return group


def seconds_each_box() -> SecondsBox:
    tip = QCoreApplication.translate(
        "Fields",
        "The longest search for each balance. A search ends sooner once it is proven best.",
    )
    box = SecondsBox(tip)
    box.setValue(2)
    return box


def _read(box: QSpinBox | QDoubleSpinBox, text: str) -> float:
    """Parse the text within the box's range. Raises ValueError with the cause."""
    text = from_field(text.removesuffix(box.suffix()).strip())
    if isinstance(box, QSpinBox):
        return read_whole(text, max(box.minimum(), 0), box.maximum())
    if (number := parse_number(text)) is None or not box.minimum() <= float(
        number
    ) <= box.maximum():
        raise ValueError(
            Message(
                '"{text}" is not a number from {least} to {most:,}',
                text=brief(text),
                least=box.minimum(),
                most=int(box.maximum()),
            )
        )
    return float(number)


def _value(box: QSpinBox | QDoubleSpinBox, text: str) -> float:
    with suppress(ValueError):
        return _read(box, text)
    return box.value()


def _state(box: QSpinBox | QDoubleSpinBox, text: str) -> QValidator.State:
    with suppress(ValueError):
        _read(box, text)
        return QValidator.State.Acceptable
    is_begun = re.fullmatch(r"[\d.,\s]*", text.removesuffix(box.suffix()))
    return QValidator.State.Intermediate if is_begun else QValidator.State.Invalid


def _explain_refusal(box: QSpinBox | QDoubleSpinBox, text: str) -> str:
    """Show why the box goes back to its last value. Returns `text` unchanged."""
    try:
        _read(box, text)
    except ValueError as error:
        cause = theme.plain(translate(Sentence(message_of(error))))
        QToolTip.showText(box.mapToGlobal(box.rect().bottomLeft()), cause, box)
    return text


def _finish(box: QSpinBox | QDoubleSpinBox, tip: str, digits: int) -> None:
    box.setToolTip(theme.plain(tip))
    box.setKeyboardTracking(False)
    box.setAlignment(Qt.AlignmentFlag.AlignRight)
    box.setFixedWidth(box.fontMetrics().horizontalAdvance("0" * digits) + 36)
