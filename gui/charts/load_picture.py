"""Draws the station loads as stacked task bars under the cycle time: a yamazumi chart."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter, QPen, QPolygonF

from core.basics.message import brief, translate
from core.basics.precision import Time
from core.basics.tables import Labelled
from core.model.comparison import top_of_scale
from core.model.station import Station
from gui.charts.bars import Bars, bar_time, bars_title, block_times, model_at
from gui.charts.blocks import CENTRED
from gui.charts.caption import Caption, LegendEntry, pen, round_step, takt_pen, tick_text
from gui.charts.labels import Labels
from gui.charts.picture import BalancePicture, Frame
from gui.state.wording import cycle_time_text, short_time, time_with_unit
from gui.widgets import theme
from gui.widgets.numbers import with_unit
from gui.widgets.texts import tr

# Sizes are in pixels unless they say otherwise.
_WIDEST_BAR = 170
# A narrower bar is drawn whole, without its tasks.
_NARROWEST_STACK = 4
# A bar with so many tasks is drawn whole too, if they are on average lower than this.
_MANY_TASKS, _LOWEST_LAYER = 40, 2
# Lower tasks are told apart by their shade, not by a gap.
_LOWEST_BLOCK = 4
# A station narrower than so many line heights has no room for ids, its model, or its figures.
_NARROWEST_LABEL, _NARROWEST_MODEL, _NARROWEST_FIGURE = 1.1, 2, 4


@dataclass(frozen=True)
class LoadPicture(BalancePicture):
    """A bar is one worker's time for a unit: the mean over the mix, or that of a model."""

    # Pictures with the same `top_of_scale` can be compared.
    top: Decimal = Decimal(0)

    @cached_property
    def ceiling(self) -> float:
        top = top_of_scale([self.balance], self.takt)
        if self.bars is Bars.MEAN:
            top = min(top, max(self.balance.cycle_time, self.takt or Decimal(0)))
        return float(max(self.top, top)) or 1

    def frame(self, box: QRectF, font: QFont, zoom: float = 1, offset: float = 0) -> Frame:
        metrics, balance = QFontMetricsF(font), self.balance
        line, count = metrics.height(), len(balance.stations)
        # A low chart keeps its height for the bars. Tooltips and tables show what it leaves out.
        spare = max(int(box.height() / line - 10) // 2, 0)
        key_lines = min(spare // 2, 1) if self.top else max(spare, bool(balance.line.models))
        key_lines += 2 if self.colour_by else 1
        room = QRectF(box.left() + 6, box.top() + 4, box.width() - 12, key_lines * line + 1)
        title = f"{self.title} · {bars_title(self.bars)}" if balance.line.models else self.title
        caption = Caption(with_unit(title, balance.line.unit), self._keys, room, font)
        left = metrics.horizontalAdvance(tick_text(self.ceiling, self.ceiling / 10)) + 14
        plot = box.adjusted(left, 0, -10, 0)
        slot = plot.width() * zoom / count
        below: float
        if self.top:
            # Pictures that share a scale get equal margins, whatever their captions hold.
            above, below = room.bottom() + line, 2 if spare else 1
            below = 1 + _label_lines(box, line) if balance.line.team else below
        else:
            above = caption.bottom + line * (2 if self._peaks else 1)
            notes = len(self._notes(balance.view[0], slot, metrics))
            below = self._name_lines(slot, metrics) + min(notes, max(spare, 1))
            below += self._labels(slot, metrics, _label_lines(box, line)).lines
        plot.setTop(above + 5)
        plot.setBottom(max(box.bottom() - below * line - 5, plot.top() + 1))
        foot = QRectF(plot.bottomLeft(), QPointF(plot.right(), box.bottom()))
        return Frame(font, caption, plot, foot, count, zoom, offset, _label_lines(box, line))

    def y(self, frame: Frame, time: float | Time) -> float:
        return frame.plot.bottom() - frame.plot.height() * float(time) / self.ceiling

    def task_at(self, frame: Frame, point: QPointF) -> str | None:
        if not (number := frame.station_at(point.x())) or point.y() > frame.plot.bottom():
            return None
        station = self.balance.view[number - 1]
        bar = self._bar(frame, station)
        if abs(point.x() - bar.center().x()) > max(bar.width() / 2, _NARROWEST_STACK):
            return None
        return next((i for i, top in self._tops(frame, station) if top < point.y()), None)

    def person_at(self, frame: Frame, point: QPointF) -> int | None:
        labels, top = self._foot_labels(frame)
        depth = point.y() - top
        if not 0 <= depth < labels.lines * frame.metrics.height():
            return None
        return frame.station_at(point.x() + depth * (labels.angle == 45))

    def _foot_labels(self, frame: Frame) -> tuple[Labels, float]:
        """Return the people's names, and their top."""
        slot, metrics = frame.slot, frame.metrics
        top = frame.foot.top() + 3 + metrics.height() * self._name_lines(slot, metrics)
        return self._labels(slot, metrics, frame.label_lines), top

    def paint(self, painter: QPainter, frame: Frame) -> None:
        colours, stations = self.blocks.colours, self._in_view(frame)
        frame.caption.paint(painter, colours)
        self._paint_scale(painter, frame)
        self._clip(painter, frame)
        shown = range(stations[0].number, stations[-1].number + 1)
        for number in {
            each.station for each in self.highlights.open_positions if each.station in shown
        }:
            column = frame.column(number)
            column.setTop(frame.caption.bottom + 2)
            self.blocks.paint_open(painter, column)
        detailed = stations
        if frame.slot < _NARROWEST_STACK + 1:
            detailed = self._paint_narrow_bars(painter, frame, stations)
        labelled = [each for s in detailed for each in self._paint_bar(painter, frame, s).items()]
        labels = sorted((box for _, box in labelled), key=QRectF.left)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._paint_moved(painter, frame, self.blocks.moved.difference(dict(labelled)))
        self._paint_peaks(painter, frame)
        levels = {round(self.y(frame, time)) - 0.5: line for time, line in self._levels}
        for y, line in levels.items():
            painter.setPen(line)
            left = frame.plot.left()
            for label in (box for box in labels if box.top() - 1 < y < box.bottom() + 1):
                painter.drawLine(QLineF(min(left, label.left()), y, label.left(), y))
                left = label.right()
            painter.drawLine(QLineF(left, y, frame.plot.right(), y))
        self._paint_loads(painter, frame, stations, sorted(levels, reverse=True))
        self._paint_names(painter, frame, frame.foot.top() + 3)
        self._paint_closed(painter, frame)
        self._paint_labels(painter, frame, *self._foot_labels(frame))
        self._paint_notes(painter, frame, stations)

    @cached_property
    def _peaks(self) -> list[Station]:
        """The stations at which a model's peak, and not the mean, sets the cycle time."""
        stations = self.balance.view if self.balance.line.mix.peak else ()
        return [each for each in stations if each.work.each < each.work.pace == each.cycle_time]

    @cached_property
    def _peak_limit(self) -> Fraction | None:
        """The most that a model may take, if the bars show models and it is on the scale."""
        if self.bars is Bars.MEAN or not (peak := self.balance.line.mix.peak):
            return None
        limit = self.balance.exact_cycle_time * Fraction(peak) / 100
        return limit if peak > 100 and float(limit) <= self.ceiling * 1.001 else None

    @property
    def _levels(self) -> list[tuple[Time, QPen]]:
        colours, takt = self.blocks.colours, self.takt
        levels = (
            (self._peak_limit, _peak_pen(colours)),
            (self.balance.cycle_time, pen(colours.text, 1.3)),
            (takt if takt and float(takt) <= self.ceiling else None, takt_pen(colours)),
        )
        return [(time, line) for time, line in levels if time]

    @property
    def _keys(self) -> list[LegendEntry]:
        line, colours, keys = self.balance.line, self.blocks.colours, []
        if takt := self.takt:
            text = tr("Takt {0}") if float(takt) <= self.ceiling else tr("Takt {0}, far above")
            keys.append(
                LegendEntry(text.format(theme.time_text(takt, line.unit)), takt_pen(colours))
            )
        cycle_time = cycle_time_text(self.balance, takt)
        keys.append(LegendEntry(tr("Cycle time {0}").format(cycle_time), pen(colours.text, 1.3)))
        if closed := self._closed:
            text = tr("Closes: {0}").format(brief(", ".join(map(line.naming.name, closed)), 24))
            keys.append(LegendEntry(text, self._paint_closed_sign))
        if self._peaks and not line.models:
            keys.append(LegendEntry(tr("Set by the peak"), self._paint_peak_sign))
        elif self._peaks:
            models = dict.fromkeys(line.models[model_at(s, Bars.WORST) or 0] for s in self._peaks)
            text = tr("Set by the peak of {0}").format(brief(", ".join(models), 40))
            keys.append(LegendEntry(text, self._paint_peak_sign))
        if limit := self._peak_limit:
            text = tr("Peak {0}").format(time_with_unit(limit, line))
            keys.append(LegendEntry(text, _peak_pen(colours)))
        if any(mark.is_change for mark in self._marks):
            keys.append(LegendEntry(tr("Changes place"), self._paint_name_sign))
        return keys + self.blocks.keys()

    def _paint_scale(self, painter: QPainter, frame: Frame) -> None:
        colours, plot = self.blocks.colours, frame.plot
        step = round_step(max(self.ceiling * max(22 / plot.height(), 1 / 7), 1e-4))
        faint = theme.blend(colours.grid, colours.base, 0.6)
        for number in range(math.floor(self.ceiling / step + 1e-9) + 1):
            y = round(self.y(frame, number * step)) + 0.5
            painter.setPen(pen(faint if number else colours.grid))
            painter.drawLine(QLineF(plot.left(), y, plot.right(), y))
            painter.setPen(colours.muted)
            text = tick_text(number * step, step)
            left = plot.left() - 6 - frame.metrics.horizontalAdvance(text)
            painter.drawText(QPointF(left, y + frame.metrics.capHeight() / 2), text)

    def _bar(self, frame: Frame, station: Station) -> QRectF:
        slot, top = frame.slot, self.y(frame, bar_time(station, self.bars))
        width = max(slot, 1) if slot < 3 else min(slot * 0.92, slot - 1, _WIDEST_BAR)
        return QRectF(frame.x(station.number) - width / 2, top, width, frame.plot.bottom() - top)

    def _tops(self, frame: Frame, station: Station) -> Iterable[tuple[str, float]]:
        y, scale = frame.plot.bottom(), frame.plot.height() / self.ceiling
        for task_id, time in zip(station.tasks, block_times(station, self.bars), strict=True):
            y -= float(time) * scale
            yield task_id, y

    def _height(self, station: Station) -> float:
        return float(bar_time(station, self.bars))

    def _paint_narrow_bars(
        self, painter: QPainter, frame: Frame, stations: tuple[Station, ...]
    ) -> tuple[Station, ...]:
        """Paint the highest bar of each pixel column. Return the stations to paint in full."""
        blocks, first, step = self.blocks, stations[0].number, math.ceil(1 / frame.slot)
        if step > 1:
            groups = (stations[at : at + step] for at in range(0, len(stations), step))
            stations = tuple(max(group, key=self._height) for group in groups)
        marked = tuple(self.balance.view[number - 1] for number in blocks.marked_stations)
        if blocks.colouring:
            return stations + marked
        start, pitch = frame.x(first - 0.5), frame.slot * step
        floor, scale = frame.plot.bottom(), frame.plot.height() / self.ceiling
        width, selected = pitch - (pitch >= 3), self.highlights.selected
        # Narrow bars share one colour, since many colours side by side are hard to read.
        plain = blocks.station_fill(1)
        fills = plain, plain.darker(100 if pitch >= 3 else 122)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        for index, station in enumerate(stations):
            height = self._height(station) * scale
            is_selected = selected and selected.issuperset(station.tasks)
            fill = blocks.colours.accent if is_selected else fills[index % 2]
            painter.fillRect(QRectF(start + index * pitch, floor - height, width, height), fill)
        return marked

    def _paint_bar(self, painter: QPainter, frame: Frame, station: Station) -> dict[str, QRectF]:
        """Paint a bar, and return the boxes of its labels. A bar drawn whole shows marked tasks."""
        blocks, bar, count = self.blocks, self._bar(frame, station), len(station.tasks)
        is_stacked = bar.width() >= _NARROWEST_STACK and (
            count < _MANY_TASKS or bar.height() >= count * _LOWEST_LAYER
        )
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, is_stacked)
        if not is_stacked and not blocks.colouring:
            is_selected = self.highlights.selected.issuperset(station.tasks)
            fill = blocks.colours.accent if is_selected else blocks.station_fill(station.number)
            painter.fillRect(bar, fill)
            if station.number not in blocks.marked_stations:
                return {}
        elif is_stacked:
            bar = QRectF(round(bar.left()), bar.top(), round(bar.width()), bar.height())
        is_narrow = bar.width() < _NARROWEST_LABEL * frame.metrics.height()
        lowest = frame.metrics.capHeight() + 2
        labels, bottom, is_odd = {}, round(bar.bottom()), False
        for task_id, y in self._tops(frame, station):
            top = round(y)
            height, bottom = bottom - top, top
            box = QRectF(bar.left(), top, bar.width(), height - (height >= _LOWEST_BLOCK))
            if blocks.is_marked(task_id):
                box = QRectF(box.left(), top, max(box.width(), 2), max(box.height(), 3))
            elif not height or not (is_stacked or blocks.colouring):
                continue
            elif (is_narrow or height < lowest) and task_id not in blocks.fixed:
                # With no room for text, this is far quicker to draw.
                fill = blocks.fill(task_id, station.number)
                if height < _LOWEST_BLOCK and not blocks.colouring and (is_odd := not is_odd):
                    fill = theme.blend(fill, blocks.colours.base, 0.7)
                painter.fillRect(box, fill)
                continue
            if label := blocks.paint_labelled(painter, box, task_id, station.number, frame.metrics):
                labels[task_id] = label
        return labels

    def _paint_moved(self, painter: QPainter, frame: Frame, ids: set[str]) -> None:
        """Put a dot on these moved tasks, whose blocks have no room for a label."""
        dots, balance = [], self.balance
        for number in {balance.station_of[task_id] for task_id in ids}:
            bottom = frame.plot.bottom()
            for task_id, top in self._tops(frame, balance.view[number - 1]):
                if task_id in ids:
                    x = frame.x(number) - (task_id in self.blocks.fixed) * frame.slot / 4
                    dots.append(QPointF(x, (top + bottom) / 2))
                bottom = top
        size = min(max(frame.slot / 2, 1.5), 4)
        painter.setPen(QPen(self.blocks.colours.text, size, c=Qt.PenCapStyle.RoundCap))
        painter.drawPoints(QPolygonF(dots))

    def _paint_peaks(self, painter: QPainter, frame: Frame) -> None:
        """Outline the time that a peak adds to a mean, and put a sign above each such station."""
        line, level = frame.metrics.height(), self.y(frame, self.balance.cycle_time)
        for station in self._peaks:
            bar = self._bar(frame, station)
            if self.bars is Bars.MEAN:
                painter.setPen(_peak_pen(self.blocks.colours))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawRect(QRectF(QPointF(bar.left(), level), bar.topRight()))
            top = min(bar.top(), *(self.y(frame, time) for time, _ in self._levels))
            y = max(top - line * 1.4, frame.caption.bottom + line / 3)
            self._paint_peak_sign(painter, QPointF(bar.center().x(), y))

    def _paint_peak_sign(self, painter: QPainter, at: QPointF) -> None:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(self.blocks.colours.error)
        corners = (QPointF(-5, -4), QPointF(5, -4), QPointF(0, 4))
        painter.drawPolygon(QPolygonF([at + corner for corner in corners]))

    @cached_property
    def _closed(self) -> tuple[int, ...]:
        return self.balance.closed_places if self.balance.line.options.open_or_close else ()

    def _paint_closed(self, painter: QPainter, frame: Frame) -> None:
        """Put a sign into the gap that each closed station leaves."""
        places = list(enumerate(self.balance.places, 1)) if self._closed else []
        for closed in self._closed:
            before = max((n for n, place in places if place and place < closed), default=0)
            self._paint_closed_sign(painter, QPointF(frame.x(before + 0.5), frame.plot.bottom()))

    def _paint_name_sign(self, painter: QPainter, at: QPointF) -> None:
        painter.setPen(self.blocks.colours.accent)
        painter.drawText(QRectF(at, at).translated(-2, 0), CENTRED, "Ab")

    def _paint_closed_sign(self, painter: QPainter, at: QPointF) -> None:
        colours = self.blocks.colours
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colours.text)
        painter.drawEllipse(at, 5, 5)
        painter.setPen(pen(colours.base, 1.4))
        for corner in QPointF(2.3, 2.3), QPointF(2.3, -2.3):
            painter.drawLine(at - corner, at + corner)

    def _paint_loads(
        self, painter: QPainter, frame: Frame, stations: tuple[Station, ...], levels: list[float]
    ) -> None:
        """Write each bar's time, if all fit. It is red above the takt or the cycle time."""
        metrics, colours = frame.metrics, self.blocks.colours
        if frame.slot < 14:
            return
        times = [bar_time(station, self.bars) for station in stations]
        texts = [short_time(time, self.balance.line, self.takt) for time in times]
        if any(metrics.horizontalAdvance(text) + 2 > frame.slot for text in texts):
            return
        height = metrics.capHeight() + 4
        limit = min(self.balance.exact_cycle_time, self.takt or math.inf)
        for station, time, text in zip(stations, times, texts, strict=True):
            bottom = self.y(frame, time) - 2
            for level in levels:
                if bottom - height - 1 < level < bottom + 1:
                    bottom = level - 1.5
            width = metrics.horizontalAdvance(text) + 2
            box = QRectF(frame.x(station.number) - width / 2, bottom - height, width, height)
            if not self.highlights.is_open(station.number):
                painter.fillRect(box, colours.base)
            painter.setPen(colours.error if time > limit else colours.muted)
            painter.drawText(box, CENTRED, text)

    def _notes(self, station: Station, slot: float, metrics: QFontMetricsF) -> list[Labelled]:
        """Return what stands under a bar that is wide enough: its model, kinds and sums."""
        notes, line = [], metrics.height()
        if self.bars is Bars.WORST and station.line.models and slot >= _NARROWEST_MODEL * line:
            models = station.line.models
            if max(map(metrics.horizontalAdvance, models)) > slot - 4:
                words = tuple(name.partition(" ")[0] for name in models)
                models = words if len(set(words)) == len(models) else models
            notes.append(Labelled(None, models[model_at(station, self.bars) or 0]))
        if slot >= _NARROWEST_FIGURE * line:
            notes += (Labelled(None, each.text, not each.is_over) for each in station.figures)
        return notes

    def _paint_notes(self, painter: QPainter, frame: Frame, stations: tuple[Station, ...]) -> None:
        metrics, colours, line = frame.metrics, self.blocks.colours, frame.metrics.height()
        labels, top = self._foot_labels(frame)
        top += labels.lines * line
        lines = int((frame.foot.bottom() - top) / line)
        for station in stations if lines > 0 else ():
            for row, note in enumerate(self._notes(station, frame.slot, metrics)[:lines]):
                box = QRectF(frame.x(station.number - 0.5), top + row * line, frame.slot, line)
                text = translate(note.text)
                text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, frame.slot - 4)
                painter.setPen(colours.error if note.is_good is False else colours.text)
                painter.drawText(box, CENTRED, text)


def _label_lines(box: QRectF, line: float) -> float:
    """Return how many lines of a chart the people's names may take."""
    return min(max(box.height() / line * 0.22, 2.6), 5)


def _peak_pen(colours: theme.Colours) -> QPen:
    return pen(colours.error, 1.2, Qt.PenStyle.DotLine)
