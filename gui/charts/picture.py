"""Provides the base class of the drawings that show a balance's stations side by side."""

import math
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QGuiApplication, QPainter

from core import Balance
from core.basics.message import translate
from core.basics.placement import Position
from core.model.station import Station
from core.model.station_table import station_marks, station_sign
from core.rules.rule import StationMark
from gui.charts.bars import BarChoice, Bars
from gui.charts.blocks import CENTRED, Blocks, Highlights, common_letters
from gui.charts.caption import Caption, bold, round_step
from gui.charts.labels import Labels


@dataclass(frozen=True)
class Frame:
    """Holds the layout of a picture, in pixels."""

    font: QFont
    caption: Caption
    # The stations stand in `plot`; `foot` is under it.
    plot: QRectF
    foot: QRectF
    count: int
    # All stations together are so many plots wide, and `offset` pixels lie left of the plot.
    zoom: float
    offset: float
    # The people's names may be so many lines high.
    label_lines: float = 1

    @cached_property
    def slot(self) -> float:
        """The distance from one station to the next."""
        return max(self.plot.width(), 1) * self.zoom / self.count

    @cached_property
    def metrics(self) -> QFontMetricsF:
        return QFontMetricsF(self.font)

    def x(self, station: float) -> float:
        return self.plot.left() - self.offset + (station - 0.5) * self.slot

    def column(self, station: int) -> QRectF:
        return QRectF(self.x(station - 0.5), self.plot.top(), self.slot, self.plot.height())

    def station_at(self, x: float) -> int | None:
        station = math.floor((x - self.plot.left() + self.offset) / self.slot) + 1
        is_inside = self.plot.left() <= x <= self.plot.right() and 1 <= station <= self.count
        return station if is_inside else None


@dataclass(frozen=True)
class BalancePicture:
    """A drawing that needs no widget. `LoadChart` shows it, and `print` puts it on paper."""

    balance: Balance
    title: str = ""
    takt: Decimal | None = None
    # The values of this extra column colour the tasks. Without one, their stations do.
    colour_by: str | None = None
    highlights: Highlights = field(default_factory=Highlights)
    bars: BarChoice = field(default=Bars.MEAN, kw_only=True)

    @cached_property
    def blocks(self) -> Blocks:
        return Blocks(self.balance, self.highlights, self.colour_by)

    def frame(self, box: QRectF, font: QFont, zoom: float = 1, offset: float = 0) -> Frame:
        raise NotImplementedError

    def paint(self, painter: QPainter, frame: Frame) -> None:
        raise NotImplementedError

    def task_at(self, frame: Frame, point: QPointF) -> str | None:
        raise NotImplementedError

    def person_at(self, frame: Frame, point: QPointF) -> int | None:
        """Return the station whose person's name is at this point."""
        raise NotImplementedError

    def position_at(self, frame: Frame, point: QPointF) -> Position | None:
        station = frame.station_at(point.x())
        return Position(station) if station else None

    def print(self, painter: QPainter, box: QRectF, pixel: float = 1) -> None:
        """Paint in pale colours with outlines, for paper. A pixel is `pixel` units of the box."""
        font = QFont(QGuiApplication.font())
        font.setPixelSize(10)
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        paper = replace(self, highlights=replace(self.highlights, is_on_paper=True))
        painter.save()
        painter.translate(box.topLeft())
        painter.scale(pixel, pixel)
        paper.paint(painter, paper.frame(QRectF(QPointF(), box.size() / pixel), font))
        painter.restore()

    def _in_view(self, frame: Frame) -> tuple[Station, ...]:
        first = math.floor(frame.offset / frame.slot)
        return self.balance.view[first : first + math.ceil(frame.count / frame.zoom) + 1]

    def _clip(self, painter: QPainter, frame: Frame) -> None:
        """Keep stations that are scrolled aside out of the margins."""
        if frame.zoom > 1:
            top = QPointF(frame.plot.left(), frame.caption.bottom)
            painter.setClipRect(
                QRectF(top, frame.foot.bottomRight()), Qt.ClipOperation.IntersectClip
            )

    @cached_property
    def _signs(self) -> list[str]:
        """The sign that the rules give each station, such as "× 2"."""
        return [station_sign(self.balance, station) for station in self.balance.view]

    @cached_property
    def _longest_sign(self) -> str:
        return max(self._signs, key=len)

    @cached_property
    def _longest_name(self) -> str:
        return max((translate(station.name) for station in reversed(self.balance.view)), key=len)

    @cached_property
    def _short_names(self) -> list[str]:
        """The names without the letters that all share, such as "ST". A new station is "+"."""
        prefix = common_letters(self.balance.line.naming)
        return [s.name.removeprefix(prefix) if s.place else "+" for s in self.balance.view]

    def _paint_names(self, painter: QPainter, frame: Frame, y: float) -> None:
        """Write as many of the stations' names as have room, each with its sign in a badge."""
        colours, metrics = self.blocks.colours, frame.metrics
        room = metrics.horizontalAdvance(self._longest_name) + 6
        if is_short := room > frame.slot:
            room = metrics.horizontalAdvance(max(reversed(self._short_names), key=len)) + 6
        every = round_step(max(room / frame.slot, 1))
        is_beside = self._has_badges_beside(frame.slot, metrics)
        has_badges = self._has_badges(frame.slot, metrics)
        for station in self._in_view(frame):
            if station.number % every and not has_badges:
                continue
            box = QRectF(frame.x(station.number - 0.5), y, frame.slot, metrics.height())
            if has_badges and (sign := self._signs[station.number - 1]):
                text = sign if is_beside else sign.replace(" ", "")
                width = min(metrics.horizontalAdvance(text) + 8, frame.slot - 1)
                badge = QRectF(box.center().x() - width / 2, y, width, box.height())
                badge = badge.translated(room / 2 * is_beside, box.height() * (not is_beside))
                box = box.translated(-width / 2 * is_beside, 0)
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(colours.text)
                painter.drawRoundedRect(badge, 4, 4)
                painter.setPen(colours.base)
                painter.setFont(bold(frame.font))
                painter.drawText(badge, CENTRED, text)
                painter.setFont(frame.font)
            if station.number % every == 0:
                painter.setPen(colours.muted)
                name = self._short_names[station.number - 1] if is_short else station.name
                painter.drawText(box, CENTRED, translate(name))

    @cached_property
    def _marks(self) -> list[StationMark]:
        """The mark that labels each station. There are none on a line without named people."""
        balance = self.balance
        if not any(balance.persons):
            return []
        marks = (station_marks(balance, station) for station in balance.view)
        return [next((mark for mark in own if mark.label), StationMark()) for own in marks]

    def _labels(self, slot: float, metrics: QFontMetricsF, most_lines: float) -> Labels:
        names = [mark.label.text if mark.label else "" for mark in self._marks]
        return Labels.fitted(names, slot, most_lines, metrics)

    def _paint_labels(self, painter: QPainter, frame: Frame, labels: Labels, y: float) -> None:
        """Write the people's names. One who changes place stands out, and an absent one is red."""
        colours = self.blocks.colours
        for station in self._in_view(frame) if labels.texts else ():
            mark = self._marks[station.number - 1]
            is_bad = mark.label and mark.label.is_good is False
            painter.setPen(
                colours.error if is_bad else colours.accent if mark.is_change else colours.text
            )
            labels.paint(
                painter, station.number, QPointF(frame.x(station.number), y), frame.metrics
            )

    def _has_badges(self, slot: float, metrics: QFontMetricsF) -> bool:
        # The first test spares a line of thousands of stations the search for signs.
        if slot < metrics.height() or not self._longest_sign:
            return False
        return slot >= metrics.horizontalAdvance(self._longest_sign.replace(" ", ""))

    def _has_badges_beside(self, slot: float, metrics: QFontMetricsF) -> bool:
        """Tell whether a badge fits beside the name. If not, it goes under the name."""
        return (
            slot >= 20
            and slot >= metrics.horizontalAdvance(self._longest_name + self._longest_sign) + 20
        )

    def _name_lines(self, slot: float, metrics: QFontMetricsF) -> int:
        return 1 + (self._has_badges(slot, metrics) and not self._has_badges_beside(slot, metrics))
