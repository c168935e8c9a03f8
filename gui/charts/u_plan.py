"""Draws a U-line from above, with each worker between the entry leg and the exit leg."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter, QPainterPath, QPolygonF

from core.basics.placement import Leg, Position
from core.model.station import Station
from gui.charts.blocks import CENTRED
from gui.charts.caption import Caption, pen
from gui.charts.picture import BalancePicture, Frame
from gui.state.wording import short_time, time_with_unit
from gui.widgets import theme
from gui.widgets.texts import tr

# These are the pixels for the bend of the U, and for the width of its track.
_BEND, _TRACK = 26, 7
_WIDEST_BENCH, _NARROWEST_TIME = 190, 14


@dataclass(frozen=True)
class UPlan(BalancePicture):
    """Units enter at the top left, turn at the right, and leave at the bottom left."""

    def frame(self, box: QRectF, font: QFont, zoom: float = 1, offset: float = 0) -> Frame:
        room = QRectF(box.left() + 6, box.top() + 4, box.width() - 12, box.height() * 0.25)
        caption = Caption(self.title, self.blocks.keys(), room, font)
        left = max(map(QFontMetricsF(font).horizontalAdvance, _ends())) + 14
        plot = box.adjusted(max(left, 28), caption.bottom - box.top() + 4, -_BEND - 6, -6)
        plot.setHeight(max(plot.height(), 1))
        return Frame(font, caption, plot, plot, len(self.balance.stations), zoom, offset)

    def position_at(self, frame: Frame, point: QPointF) -> Position | None:
        station = frame.station_at(point.x())
        leg = Leg.EXIT if point.y() > frame.plot.center().y() else Leg.ENTRY
        return Position(station, leg) if station else None

    def task_at(self, frame: Frame, point: QPointF) -> str | None:
        number = frame.station_at(point.x())
        boxes = self.boxes(frame, self.balance.view[number - 1]) if number else ()
        return next((task_id for task_id, box in boxes if box.contains(point)), None)

    def person_at(self, frame: Frame, point: QPointF) -> int | None:
        is_in_aisle = abs(point.y() - frame.plot.center().y()) < self._aisle(frame) - _TRACK
        return frame.station_at(point.x()) if is_in_aisle and self._marks else None

    def boxes(self, frame: Frame, station: Station) -> Iterator[tuple[str, QRectF]]:
        """Lay out each leg's tasks in working order: downwards, and then along the leg."""
        line = frame.metrics.height() + 3
        for leg, ids in ((Leg.ENTRY, station.entry), (Leg.EXIT, station.exit)):
            if not ids:
                continue
            bench, is_exit = self._bench(frame, Position(station.number, leg)), leg is Leg.EXIT
            # A narrow bench has no room for two labels side by side.
            lowest = line if bench.width() >= 60 else frame.metrics.capHeight() + 3
            fitting = max(bench.height() // lowest, math.sqrt(len(ids)) * (bench.width() < 60), 1)
            columns = math.ceil(len(ids) / int(fitting))
            rows = math.ceil(len(ids) / columns)
            width, height = bench.width() / columns, min(bench.height() / rows, 2.2 * line)
            top = bench.top() if is_exit else bench.bottom() - rows * height
            for position, task_id in enumerate(ids):
                column, row = divmod(position, rows)
                left = bench.left() + width * (columns - 1 - column if is_exit else column)
                yield task_id, QRectF(left, top + row * height, width - (width > 4), height - 1)

    def paint(self, painter: QPainter, frame: Frame) -> None:
        blocks, stations = self.blocks, self._in_view(frame)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        frame.caption.paint(painter, blocks.colours)
        for position in self.highlights.open_positions:
            bench = self._bench(frame, position).adjusted(-3, -3, 3, 3)
            blocks.paint_open(painter, bench.intersected(frame.plot.adjusted(0, -3, 0, 3)))
        self._paint_track(painter, frame)
        self._clip(painter, frame)
        for station, time in zip(stations, self._times(frame, stations), strict=True):
            self._paint_worker(painter, frame, station, time)
            for task_id, box in self.boxes(frame, station):
                if min(box.width(), box.height()) >= 8 or blocks.is_marked(task_id):
                    blocks.paint_labelled(
                        painter, box, task_id, station.number, frame.metrics, shows_signs=False
                    )
                else:
                    painter.fillRect(box, blocks.fill(task_id, station.number))
        top = frame.plot.center().y() - self._aisle(frame) + 7
        self._paint_names(painter, frame, top)
        top += frame.metrics.height() * self._name_lines(frame.slot, frame.metrics)
        self._paint_labels(painter, frame, self._labels(frame.slot, frame.metrics, 1), top)

    def _aisle(self, frame: Frame) -> float:
        """Return the distance from the middle of the U to either track."""
        slot, metrics = frame.slot, frame.metrics
        lines = 1 + self._name_lines(slot, metrics) + self._labels(slot, metrics, 1).lines
        return frame.metrics.height() * lines / 2 + _TRACK + 2

    def _bench(self, frame: Frame, position: Position) -> QRectF:
        plot, width = frame.plot, min(frame.slot * 0.9, _WIDEST_BENCH)
        height = max(plot.height() / 2 - self._aisle(frame) - _TRACK, 2)
        top = plot.bottom() - height if position.leg is Leg.EXIT else plot.top()
        return QRectF(frame.x(position.station) - width / 2, top, width, height)

    def _paint_track(self, painter: QPainter, frame: Frame) -> None:
        colours, plot, aisle = self.blocks.colours, frame.plot, self._aisle(frame)
        ink, middle = theme.blend(colours.muted, colours.base, 0.4), plot.center().y()
        left, right = plot.left(), plot.right()
        track = QPainterPath(QPointF(left - 14, middle - aisle))
        track.lineTo(right, middle - aisle)
        track.arcTo(QRectF(right - _BEND + 2, middle - aisle, 2 * _BEND - 4, 2 * aisle), 90, -180)
        track.lineTo(left - 12, middle + aisle)
        painter.strokePath(track, pen(ink, _TRACK))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(ink)
        for tip, way in (
            (QPointF(left + 2, middle - aisle), 1),
            (QPointF(left - 22, middle + aisle), -1),
        ):
            wings = (tip + QPointF(-12 * way, side) for side in (-8, 8))
            painter.drawPolygon(QPolygonF([tip, *wings]))
        painter.setPen(colours.muted)
        for text, side in zip(_ends(), (-1, 1), strict=True):
            y = middle + side * (aisle + 8 + frame.metrics.height() / 2)
            painter.drawText(QRectF(6, y, left - 8, 0), CENTRED, text)

    def _times(self, frame: Frame, stations: tuple[Station, ...]) -> list[str]:
        """Write the workers' times, with their unit if all have room for it, or not at all."""
        for write in (time_with_unit, short_time) if frame.slot >= _NARROWEST_TIME else ():
            texts = [write(each.exact_time, each.line, self.takt) for each in stations]
            if max(map(frame.metrics.horizontalAdvance, texts)) <= frame.slot - 2:
                return texts
        return [""] * len(stations)

    def _paint_worker(self, painter: QPainter, frame: Frame, station: Station, time: str) -> None:
        """Paint the area between the legs, with the worker's time under the station's name."""
        colours, aisle = self.blocks.colours, self._aisle(frame) - _TRACK / 2 - 1
        field = self._bench(frame, Position(station.number))
        field.setTop(frame.plot.center().y() - aisle)
        field.setHeight(2 * aisle)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(theme.blend(self.blocks.station_fill(station.number), colours.base, 0.26))
        painter.drawRoundedRect(field, 6, 6)
        field.setTop(field.bottom() - frame.metrics.height() - 2)
        is_late = self.takt and station.exact_time > self.takt
        painter.setPen(colours.error if is_late else colours.text)
        painter.drawText(field, CENTRED, time)


def _ends() -> tuple[str, str]:
    return tr("In"), tr("Out")
