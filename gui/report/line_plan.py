"""Draws the line from above, to hang on the wall: its stations in order, along the track.

A station is a card with its people and machines, and with its tasks beside the track. A U has the
track on both sides of the cards. A long line goes on in further rows.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtCore import QObject, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QPolygonF

from core.basics.message import Message, translate
from core.basics.tables import Labelled
from core.formats.writing import summary
from core.model.output import Output
from core.model.station import Station
from core.model.station_table import station_columns, with_pieces
from core.model.verdict import station_changes
from core.rules.kinds import kinds_in
from gui.report.blocks import (
    add_title,
    named_value,
    pace_figures,
    pieces_remark,
    unbroken_label,
    unplaced_remark,
)
from gui.report.pages import GREY, INK, PT, Pages, Text
from gui.state.wording import time_with_unit
from gui.widgets.numbers import cell_text

# The type is set in the largest of these sizes at which the line fits one page.
_SIZES = 14, 12, 11, 10, 9, 8, 7.5, 7
_SMALLEST_IN_ONE_ROW = 8
# These lengths are multiples of the type's size.
_NARROWEST_CARD, _TIGHTEST_CARD = 14.5, 10.5
_GAP, _PADDING, _TRACK, _BEND = 0.9, 0.4, 1.5, 2.2
# A longer list of tasks ends in their number, so that a row fits a page.
_MOST_LINES = 22
_TRACK_COLOUR, _CARD_COLOUR = QColor("#9a9a9a"), QColor("#e3edf7")


@dataclass(frozen=True)
class _Card:
    """A station's wrapped lines: the tasks above the track, its own lines, and the tasks below."""

    station: Station
    above: list[Text]
    middle: list[Text]
    below: list[Text]


class LinePlan(QObject):
    is_landscape = True

    def __init__(self, output: Output) -> None:
        super().__init__()
        self._output, self._balance = output, output.balance
        self._is_u = output.balance.line.is_u
        self._station_columns = station_columns(output.balance)
        self.title = translate(summary.title_of(output.balance.line))
        # The values of these extra columns are listed at each station.
        self.columns: Sequence[str] = ()

    def pages(self, size: QSizeF) -> Pages:
        pages, count = Pages(size), len(self._balance.stations)
        # The shape of a U shows best in one row, so smaller type is accepted for that.
        sizes = [each for each in _SIZES if self._most_across(pages, each, _TIGHTEST_CARD) >= count]
        is_one_row = self._is_u and bool(sizes) and sizes[0] >= _SMALLEST_IN_ONE_ROW
        add = partial(self._add, pages, _TIGHTEST_CARD if is_one_row else _NARROWEST_CARD)
        pages.on_one_page(add, sizes if is_one_row else _SIZES, Text(self.title, 12, bold=True))
        return pages

    def _room(self, pages: Pages, size: float) -> float:
        return pages.width - _BEND * size * PT * (1 + self._is_u)

    def _most_across(self, pages: Pages, size: float, narrowest: float) -> int:
        return max(int(self._room(pages, size) / (narrowest * size * PT)), 1)

    def _add(self, pages: Pages, narrowest: float, size: float) -> None:
        view, em = self._balance.view, size * PT
        add_title(pages, self.title)
        figures = [(Message("People"), self._balance.people), *pace_figures(self._output)]
        shown = [named_value(title, cell_text(cell)) for title, cell in figures]
        remarks = [
            *map(translate, (*station_changes(self._balance), *summary.needs(self._balance)))
        ]
        remarks += pieces_remark(self._balance), unplaced_remark(self._balance)
        for text in (" · ".join(shown), *remarks):
            pages.paragraph(Text(text, 9))
        rows = math.ceil(len(view) / self._most_across(pages, size, narrowest))
        across = math.ceil(len(view) / rows)
        pitch = self._room(pages, size) / across
        for first in range(0, len(view), across):
            width = pitch - (_GAP + 2 * _PADDING) * em
            cards = [self._card(pages, each, size, width) for each in view[first : first + across]]
            row = _Row(pages, cards, em, pitch, self._is_u, is_last=first + across >= len(view))
            pages.space(size * 1.3)
            pages.drawing(row.height / PT, row.paint)

    def _card(self, pages: Pages, station: Station, size: float, width: float) -> _Card:
        def wrapped(texts: Sequence[str]) -> list[Text]:
            """Wrap the texts, with each further line of one set in."""
            lines = []
            for text in texts:
                first, *_ = pages.type.wrap(Text(text, size), width)
                rest = Text(text.removeprefix(first.text).strip(), size)
                further = pages.type.wrap(rest, width - size * PT)
                lines += [first, *(replace(each, text=f"  {each.text}") for each in further)]
            return lines

        def tasks(ids: Sequence[str]) -> list[Text]:
            most, lines = _MOST_LINES // (1 + self._is_u), list[Text]()
            for done, task in enumerate(map(station.line.task, ids)):
                own = wrapped([with_pieces(station, task.id, unbroken_label(task))])
                if len(lines) + len(own) > most:
                    rest = Message("{count:,} more", count=len(ids) - done)
                    return lines + wrapped([translate(rest)])
                lines += own
            return lines

        time = Text(
            time_with_unit(station.exact_time, station.line, self._output.takt), size, right=True
        )
        name = Text(translate(station.name), size * 1.5, bold=True)
        room = width - pages.type.width(time) - 2.5 * size * PT
        if pages.type.width(name) > room:
            name = pages.type.cut(replace(name, size=size), room)
        person = pages.type.wrap(Text(station.person or "", size, bold=True), width)[:2]
        middle = [name, time, *person, *wrapped(self._equipment(station))[: _MOST_LINES // 2]]
        if self._is_u:
            return _Card(station, tasks(station.entry), middle, tasks(station.exit))
        return _Card(station, [], middle, tasks(station.tasks))

    def _equipment(self, station: Station) -> list[str]:
        """Word what stands at the station: what the rules name, and the chosen columns' values."""
        line, found = station.line, {}
        for column in self._station_columns:
            cell = column.cell(station)
            if isinstance(cell, Labelled) and isinstance(cell.value, str):
                found[column.title] = "" if column.declared.is_detail else cell_text(cell)
        for index, name in enumerate(line.extra_columns):
            if name in self.columns and name not in found:
                kinds = kinds_in(line.task(task).cell(index) for task in station.tasks)
                found[name] = ", ".join(kinds.values())
        return [named_value(title, text) for title, text in found.items() if text]


class _Row:
    """Paints a row of cards with its stretch of the track."""

    def __init__(
        self, pages: Pages, cards: list[_Card], em: float, pitch: float, is_u: bool, is_last: bool
    ) -> None:
        self._type, self._cards, self._em, self._pitch = pages.type, cards, em, pitch
        self._is_u, self._is_last = is_u, is_last
        self._step = step = em * 1.25
        padding, track = 2 * _PADDING * em, _TRACK * em
        above = max(len(card.above) for card in cards) * step + padding + track
        self._top = above if is_u else 0
        self._bottom = self._top + max(len(card.middle) - 0.4 for card in cards) * step + padding
        below = max(len(card.below) for card in cards) * step + padding
        self.height = self._bottom + track + below

    def paint(self, painter: QPainter, box: QRectF) -> None:
        em, track = self._em, _TRACK * self._em
        self._paint_track(painter, box)
        for place, card in enumerate(self._cards):
            left, width = _BEND * em + place * self._pitch, self._pitch - _GAP * em
            middle = QRectF(left, box.top() + self._top, width, self._bottom - self._top)
            self._paint_station(painter, middle, card)
            for lines, is_above in (card.above, True), (card.below, False):
                height = len(lines) * self._step + 2 * _PADDING * em
                top = middle.top() - track - height if is_above else middle.bottom() + track
                if lines:
                    self._paint_lines(painter, QRectF(left, top, width, height), lines)

    def _paint_station(self, painter: QPainter, box: QRectF, card: _Card) -> None:
        em, (name, time, *rest) = self._em, card.middle
        painter.setPen(QPen(INK, 0.8 * PT))
        painter.setBrush(_CARD_COLOUR)
        painter.drawRoundedRect(box, em / 3, em / 3)
        inner = box.adjusted(_PADDING * em, _PADDING * em / 2, -_PADDING * em, 0)
        self._type.draw(painter, name, inner.left(), inner.top())
        self._type.draw(painter, time, inner.right(), inner.top() + em / 2)
        for number, line in enumerate(rest):
            self._type.draw(painter, line, inner.left(), inner.top() + (number + 1.6) * self._step)
        x, workers = inner.left() + self._type.width(name) + em, card.station.workers
        is_crowded = x + workers * em * 1.1 > inner.right() - self._type.width(time)
        for number in range(1 if is_crowded else workers):
            _paint_person(painter, QPointF(x + number * em * 1.1, inner.top() + em * 1.5), em)
        if is_crowded:
            count = Text(f"×{workers}", time.size, bold=True)
            self._type.draw(painter, count, x + em * 0.6, inner.top() + em / 2)

    def _paint_lines(self, painter: QPainter, box: QRectF, lines: list[Text]) -> None:
        painter.setPen(QPen(GREY, 0.4 * PT))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(box)
        padding = _PADDING * self._em
        for number, line in enumerate(lines):
            y = box.top() + padding + number * self._step
            self._type.draw(painter, line, box.left() + padding, y)

    def _paint_track(self, painter: QPainter, box: QRectF) -> None:
        """Paint the track with an arrow before each card. Only a U's last row has the bend."""
        em, half = self._em, _TRACK * self._em / 2
        upper, lower = box.top() + self._top - half, box.top() + self._bottom + half
        stops = [
            _BEND * em + (n * self._pitch - _GAP * em / 2) for n in range(len(self._cards) + 1)
        ]
        legs = [(upper, 1), (lower, -1)] if self._is_u else [(lower, 1)]
        path = QPainterPath()
        for y, _ in legs:
            path.moveTo(0, y)
            path.lineTo(stops[-1], y)
        if self._is_u and self._is_last:
            bend = _BEND * em * 0.9
            path.arcTo(QRectF(stops[-1] - bend, upper, 2 * bend, lower - upper), -90, 180)
        painter.strokePath(path, QPen(_TRACK_COLOUR, em * 0.4))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(GREY)
        for y, way in legs:
            for x in stops:
                corners = (0.45, 0), (-0.45, -0.55), (-0.45, 0.55)
                points = [QPointF(x + a * way * em, y + b * em) for a, b in corners]
                painter.drawPolygon(QPolygonF(points))


def _paint_person(painter: QPainter, foot: QPointF, em: float) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(INK)
    painter.drawEllipse(foot - QPointF(0, em * 0.9), em * 0.25, em * 0.25)
    painter.drawChord(
        QRectF(foot.x() - em * 0.45, foot.y() - em * 0.6, em * 0.9, em * 1.2), 0, 2880
    )
