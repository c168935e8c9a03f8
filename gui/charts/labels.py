"""Fits the people's names under the bars: level, slanted or upright, and shortened if need be."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter

# In line heights, these are the least distances between slanted names, and between upright ones.
_SLANTED, _UPRIGHT = 1.3, 0.75


@dataclass(frozen=True)
class Labels:
    """Holds a text for each station. There are none if the stations are too narrow."""

    texts: Sequence[str] = ()
    # This is in degrees above the level.
    angle: int = 0
    # The texts take the height of so many lines.
    lines: float = 0

    @classmethod
    def fitted(
        cls, names: Sequence[str], slot: float, most_lines: float, metrics: QFontMetricsF
    ) -> "Labels":
        """Take the longest form of the names that fits, and level ones before turned ones."""
        line = metrics.height()
        if not names or slot < _UPRIGHT * line:
            return cls()
        angle = 0 if most_lines < 2 else 45 if slot >= _SLANTED * line else 90
        rise = math.sin(math.radians(angle))
        room = (most_lines - 0.5) * line / rise if angle else slot - 4
        for texts in _forms(names):
            width = max(map(metrics.horizontalAdvance, texts))
            if width <= slot - 4:
                return cls(texts, 0, 1)
            if width <= room:
                return cls(texts, angle, width * rise / line + 0.5)
        cut = [metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, room) for text in texts]
        return cls(cut, angle, most_lines if angle else 1)

    def paint(self, painter: QPainter, number: int, top: QPointF, metrics: QFontMetricsF) -> None:
        """Write a station's text from this point down. A turned text ends there."""
        text = self.texts[number - 1]
        width = metrics.horizontalAdvance(text)
        painter.save()
        painter.translate(top)
        if self.angle:
            painter.translate(3 * (self.angle < 90), 3)
            painter.rotate(-self.angle)
            painter.drawText(QPointF(-width, metrics.capHeight() / 2), text)
        else:
            painter.drawText(QPointF(-width / 2, metrics.ascent()), text)
        painter.restore()


def _forms(names: Sequence[str]) -> Iterator[Sequence[str]]:
    """Yield the names, and then ever shorter forms that still tell everybody apart."""
    yield names
    words = [name.split() or [""] for name in names]
    forms = (
        [
            " ".join([first, *(w if w.isdecimal() else f"{w[0]}." for w in rest)])
            for first, *rest in words
        ],
        [f"{each[0][:2]}. {each[-1]}" if each[1:] else each[0] for each in words],
        [each[0] for each in words],
    )
    distinct = [form for form in forms if len(set(form)) == len(set(names))]
    yield from sorted(distinct, key=lambda form: -max(map(len, form)))
