"""Flows plain text, tables and drawings over pages. Nothing here reads markup.

Lengths are in quarter points, since Qt sizes type in whole units.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetricsF,
    QGuiApplication,
    QPainter,
    QPen,
    QTextLayout,
    QTextOption,
)

PT = 4
INK, GREY = QColor("black"), QColor("#555555")
_PADDING = 4 * PT
_FOOTER_HEIGHT = 30 * PT

PaintStep = Callable[[QPainter], None]


@dataclass(frozen=True)
class Text:
    text: str
    # The size is in points.
    size: float = 10
    bold: bool = False
    # If this is set, the text is aligned to the right.
    right: bool = False


# A table's cell holds paragraphs, one under the other.
Paragraphs = Sequence[Text]


class Typesetter:
    """Measures and draws single lines of text."""

    def __init__(self) -> None:
        self._fonts: dict[tuple[float, bool], tuple[QFont, QFontMetricsF]] = {}

    def width(self, text: Text) -> float:
        return max(map(self._font(text)[1].horizontalAdvance, text.text.splitlines()), default=0)

    def height(self, text: Text) -> float:
        return text.size * PT * 1.3

    def cut(self, text: Text, width: float) -> Text:
        """Put the text on one line, and cut it to this width."""
        line = " ".join(text.text.split())
        shown = self._font(text)[1].elidedText(line, Qt.TextElideMode.ElideRight, width)
        return replace(text, text=shown)

    def wrap(self, text: Text, width: float) -> list[Text]:
        font, metrics = self._font(text)
        lines = []
        for paragraph in text.text.expandtabs(1).splitlines():
            if metrics.horizontalAdvance(paragraph) <= width:
                lines.append(paragraph)
                continue
            option, layout = QTextOption(), QTextLayout(paragraph, font)
            option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
            layout.setTextOption(option)
            layout.beginLayout()
            # Qt counts in UTF-16 units.
            units = paragraph.encode("utf-16-le", "replace")
            while (line := layout.createLine()).isValid():
                line.setLineWidth(width)
                piece = units[2 * line.textStart() :][: 2 * line.textLength()]
                lines.append(piece.decode("utf-16-le", "replace").rstrip())
            layout.endLayout()
        return [replace(text, text=line) for line in lines]

    def draw(self, painter: QPainter, text: Text, x: float, y: float, colour: QColor = INK) -> None:
        """Draw a line with its top left corner at (x, y), or its top right if it is aligned so."""
        painter.setFont(self._font(text)[0])
        painter.setPen(colour)
        left = x - self.width(text) if text.right else x
        painter.drawText(QPointF(left, y + text.size * PT), text.text)

    def _font(self, text: Text) -> tuple[QFont, QFontMetricsF]:
        key = text.size, text.bold
        if key not in self._fonts:
            font = QFont(QGuiApplication.font())
            font.setPixelSize(round(text.size * PT))
            font.setBold(text.bold)
            font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
            self._fonts[key] = font, QFontMetricsF(font)
        return self._fonts[key]


class Pages:
    """Lays out content from top to bottom, and keeps the steps that paint each page."""

    def __init__(self, size: QSizeF) -> None:
        self.type = Typesetter()
        self.width, self._bottom = size.width(), size.height() - _FOOTER_HEIGHT
        # A drawing may be this high, which leaves room for its heading.
        self.tallest = self._bottom * 0.8
        self._pages: list[list[PaintStep]] = [[]]
        self._y = 0.0
        self._running_head: Text | None = None

    def __len__(self) -> int:
        return len(self._pages)

    def start_page(self, running_head: Text | None = None) -> None:
        """Start a page. `running_head` is put on any further pages that the content needs."""
        if self._pages[-1]:
            self._pages.append([])
        self._y, self._running_head = 0, running_head

    def on_one_page(
        self, add: Callable[[float], None], sizes: Sequence[float], running_head: Text
    ) -> None:
        """Start a page, and `add` content in the first of the sizes at which it needs no other."""
        self.start_page(running_head)
        for size in sizes[:-1]:
            if self._stays_on_page(partial(add, size)):
                return
        add(sizes[-1])

    def keep_together(self, add: Callable[[], None]) -> None:
        """Add content. It starts a new page if it would be split here, but fits on a whole one."""
        if self._y < self._bottom / 4:
            # A new page would leave this one nearly empty.
            add()
        elif not self._stays_on_page(add):
            count, y = len(self._pages), self._y
            self._turn()
            if not self._stays_on_page(add):
                del self._pages[count:]
                self._y = y
                add()

    def fitting(self, points: float, least: float) -> float:
        """Return this height, or what is left of the page if that is less but at least `least`."""
        left = (self._bottom - self._y) / PT - 1
        return left if least <= left < points else points

    def _stays_on_page(self, add: Callable[[], None]) -> bool:
        """Add content, and take it back again if it has turned the page."""
        count, steps, y = len(self._pages), len(self._pages[-1]), self._y
        add()
        if len(self._pages) == count:
            return True
        del self._pages[count:], self._pages[-1][steps:]
        self._y = y
        return False

    def space(self, points: float) -> None:
        self._y += points * PT

    def need(self, height: float) -> None:
        """Turn the page unless this much is left of it."""
        if self._y + height > self._bottom and self._y > 0:
            self._turn()

    def heading(self, text: str, size: float = 13, above: float = 0) -> None:
        """Add a heading, on one page with the next few lines or a drawing `above` points high."""
        self.space(size)
        self.need(max(size * PT * 6, size * PT * 2 + min(above * PT, self.tallest)))
        self.paragraph(Text(text, size, bold=True))
        self.space(3)

    def paragraph(self, text: Text) -> None:
        for line in self.type.wrap(text, self.width):
            self.need(self.type.height(line))
            self._put(line, 0, self.width, self._y)
            self._y += self.type.height(line)

    def drawing(self, points: float, draw: Callable[[QPainter, QRectF], None]) -> None:
        """Add a drawing. `draw` gets a box as wide as the page and so many points high."""
        height = min(points * PT, self._bottom)
        self.need(height)
        box = QRectF(0, self._y, self.width, height)
        self._pages[-1].append(lambda painter: draw(painter, box))
        self._y += height

    def table(
        self, head: Sequence[Text], rows: Iterable[Sequence[Paragraphs]], wide: int | None
    ) -> None:
        """Add a table whose head repeats on each page. Column `wide`, or all, take spare width.

        Columns that don't fit beside each other go on in a further table, after the first again.
        """
        rows = list(rows)
        spans = [self._span(title, [row[c] for row in rows]) for c, title in enumerate(head)]
        groups = [[0]]
        for column in range(1, len(head)):
            if sum(spans[c][0] for c in (*groups[-1], column)) > self.width:
                groups.append([0])
            groups[-1].append(column)
        for group in groups:
            widths = _widths([spans[c] for c in group], self.width)
            spare, takers = self.width - sum(widths), [wide] if wide in group else group
            widths = [
                w + spare / len(takers) * (c in takers) for c, w in zip(group, widths, strict=True)
            ]
            self.space(0 if group is groups[0] else 10)
            self._table([head[c] for c in group], [[r[c] for c in group] for r in rows], widths)

    def _span(self, title: Text, cells: Sequence[Paragraphs]) -> tuple[float, ...]:
        """Return a column's least width, its width with no cell wrapped, and with no title too."""
        texts = {text for cell in cells for text in cell}
        whole = max(map(self.type.width, texts), default=0)
        words = {replace(t, text=word) for t in (title, *texts) for word in t.text.split(" ")}
        # A number stays with its unit, and running text gets room for a few words.
        least = max(*map(self.type.width, words), min(whole, self.width / 5))
        least = min(max(least, self.type.width(title) * 0.6), self.width / 4)
        widths = least, max(least, whole), max(least, whole, self.type.width(title))
        return tuple(min(width + 2 * _PADDING + 1, self.width) for width in widths)

    def _table(self, head: list[Text], rows: list[list[Paragraphs]], needs: list[float]) -> None:
        titles = [[title] for title in head]
        for number, row in enumerate(rows):
            lines = self._wrapped(row, needs)
            height = self._row_height(lines)
            # A row stays whole, unless it would leave much of a page empty.
            least = height if height < self._bottom / 2 else 60 * PT
            if number == 0 or self._y + least > self._bottom:
                self.need(least + 30 * PT)
                self._row(self._wrapped(titles, needs), needs, rule=1)
            while self._row(lines, needs, rule=0.3):
                self._turn()
                self._row(self._wrapped(titles, needs), needs, rule=1)

    def paint(self, painter: QPainter, page: int, left: str, right: str) -> None:
        """Paint a page, counted from 0, with these texts at its foot."""
        for stroke in self._pages[page]:
            stroke(painter)
        y, number = self._bottom + 8 * PT, Text(right, 8, right=True)
        room = self.width - self.type.width(number) - 20 * PT
        first = "".join(line.text for line in self.type.wrap(Text(left, 8), room)[:1])
        rest = self.type.cut(Text(left.removeprefix(first), 8), self.width)
        self.type.draw(painter, Text(first, 8), 0, y, GREY)
        self.type.draw(painter, rest, 0, y + self.type.height(rest), GREY)
        self.type.draw(painter, number, self.width, y, GREY)

    def _turn(self) -> None:
        self.start_page(self._running_head)
        if self._running_head:
            self._put(self.type.cut(self._running_head, self.width), 0, self.width, 0)
            self._y = self.type.height(self._running_head) + 6 * PT

    def _put(self, line: Text, left: float, right: float, y: float) -> None:
        x = right if line.right else left
        self._pages[-1].append(partial(self.type.draw, text=line, x=x, y=y))

    def _wrapped(self, row: Sequence[Paragraphs], widths: list[float]) -> list[list[Text]]:
        return [
            [line for text in cell for line in self.type.wrap(text, width - 2 * _PADDING)]
            for cell, width in zip(row, widths, strict=True)
        ]

    def _row_height(self, lines: list[list[Text]]) -> float:
        return max(sum(map(self.type.height, cell)) for cell in lines) + 2 * _margin(lines)

    def _row(self, lines: list[list[Text]], widths: list[float], rule: float) -> bool:
        """Set the lines that fit, and take them out of `lines`. Return whether any are left."""
        margin, left, lowest = _margin(lines), 0.0, self._y
        for cell, width in zip(lines, widths, strict=True):
            y, done = self._y + margin, 0
            for line in cell:
                if done and y + self.type.height(line) > self._bottom:
                    break
                self._put(line, left + _PADDING, left + width - _PADDING, y)
                y, done = y + self.type.height(line), done + 1
            del cell[:done]
            left, lowest = left + width, max(lowest, y)
        self._y = lowest + margin
        self._pages[-1].append(partial(_rule, y=self._y, width=self.width, weight=rule))
        return any(lines)


def _widths(spans: Sequence[Sequence[float]], room: float) -> list[float]:
    """Widen the columns from each of their `_span` widths to the next, as far as there is room."""
    widths = [span[0] for span in spans]
    for wanted in list(zip(*spans, strict=True))[1:]:
        share = min(1, (room - sum(widths)) / (sum(wanted) - sum(widths) or 1))
        widths = [has + (wants - has) * share for has, wants in zip(widths, wanted, strict=True)]
    return widths


def _margin(lines: list[list[Text]]) -> float:
    """Return the space above and below a row. Larger type gets more."""
    return max((cell[0].size for cell in lines if cell), default=10) ** 2 * PT / 45


def _rule(painter: QPainter, y: float, width: float, weight: float) -> None:
    painter.setPen(QPen(INK if weight >= 1 else GREY, weight * PT))
    painter.drawLine(QPointF(0, y), QPointF(width, y))
