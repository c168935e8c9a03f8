"""Draws the station loads as stacked task bars under the cycle time: a yamazumi chart."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, partial

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen, QPolygonF

from core.basics.message import brief, translate
from core.model.comparison import top_of_scale
from core.model.station import Station
from core.rules.models import models_over_cycle
from gui.charts.caption import Caption, LegendEntry, pen, round_step, takt_pen, tick_text
from gui.charts.picture import CENTRED, BalancePicture, Frame
from gui.state.wording import cycle_time_text, short_time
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
# A station narrower than so many line heights has no room for its kinds and sums.
_NARROWEST_FIGURE = 4
# Each model's symbol has so many corners, with the first at this angle.
_SHAPES = ((12, 0), (4, 45), (3, -90), (4, 0), (3, 90))


@dataclass(frozen=True)
class LoadPicture(BalancePicture):
    """A bar is one worker's time for a unit. Each model's time stands beside it, on a stem."""

    # Pictures with the same `top_of_scale` can be compared.
    top: Decimal = Decimal(0)

    @cached_property
    def ceiling(self) -> float:
        return float(max(self.top, top_of_scale([self.balance], self.takt))) or 1

    def frame(self, box: QRectF, font: QFont, zoom: float = 1, offset: float = 0) -> Frame:
        metrics, balance = QFontMetricsF(font), self.balance
        line, count = metrics.height(), len(balance.stations)
        # A low chart keeps its height for the bars. Tooltips and tables show what it leaves out.
        spare = max(int(box.height() / line - 10) // 2, 0)
        key_lines = min(spare // 2, 1) if self.top else max(spare, bool(balance.line.models))
        key_lines += 2 if self.colour_by else 1
        room = QRectF(box.left() + 6, box.top() + 4, box.width() - 12, key_lines * line + 1)
        caption = Caption(with_unit(self.title, balance.line.unit), self._keys, room, font)
        left = metrics.horizontalAdvance(tick_text(self.ceiling, self.ceiling / 10)) + 14
        plot = box.adjusted(left, 0, -10, 0)
        slot = plot.width() * zoom / count
        if self.top:
            # Pictures that share a scale get equal margins, whatever their captions hold.
            above, below = room.bottom() + line, 2 if spare else 1
        else:
            above = caption.bottom + line * (2 if balance.line.models else 1)
            figures = (
                min(len(balance.view[0].figures), spare) if slot >= _NARROWEST_FIGURE * line else 0
            )
            below = self._name_lines(slot, metrics) + figures
        plot.setTop(above + 5)
        plot.setBottom(max(box.bottom() - below * line - 5, plot.top() + 1))
        foot = QRectF(plot.bottomLeft(), QPointF(plot.right(), box.bottom()))
        return Frame(font, caption, plot, foot, count, zoom, offset)

    def y(self, frame: Frame, time: float | Decimal) -> float:
        return frame.plot.bottom() - frame.plot.height() * float(time) / self.ceiling

    def task_at(self, frame: Frame, point: QPointF) -> str | None:
        if not (number := frame.station_at(point.x())) or point.y() > frame.plot.bottom():
            return None
        station = self.balance.view[number - 1]
        bar = self._bar(frame, station)
        if abs(point.x() - bar.center().x()) > max(bar.width() / 2, _NARROWEST_STACK):
            return None
        return next((i for i, top in self._tops(frame, station) if top < point.y()), None)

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
        labels = [box for station in detailed for box in self._paint_bar(painter, frame, station)]
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        levels = {round(self.y(frame, time)) - 0.5: line for time, line in self._levels}
        for y, line in levels.items():
            painter.setPen(line)
            left = frame.plot.left()
            for label in (box for box in labels if box.top() - 1 < y < box.bottom() + 1):
                painter.drawLine(QLineF(min(left, label.left()), y, label.left(), y))
                left = label.right()
            painter.drawLine(QLineF(left, y, frame.plot.right(), y))
        self._paint_loads(painter, frame, stations, sorted(levels, reverse=True))
        if self.balance.line.models and frame.slot >= _NARROWEST_STACK + 1:
            for station in stations:
                self._paint_models(painter, frame, station)
        self._paint_names(painter, frame, frame.foot.top() + 3)
        self._paint_figures(painter, frame, stations)

    @property
    def _levels(self) -> list[tuple[Decimal, QPen]]:
        colours = self.blocks.colours
        levels = ((self.balance.cycle_time, pen(colours.text, 1.3)), (self.takt, takt_pen(colours)))
        return [(time, line) for time, line in levels if time and float(time) <= self.ceiling]

    @property
    def _keys(self) -> list[LegendEntry]:
        line, colours, keys = self.balance.line, self.blocks.colours, []
        if takt := self.takt:
            text = tr("Takt {0}") if float(takt) <= self.ceiling else tr("Takt {0}, far above")
            keys.append(
                LegendEntry(text.format(theme.time_text(takt, line.unit)), takt_pen(colours))
            )
        cycle_time = cycle_time_text(self.balance)
        keys.append(LegendEntry(tr("Cycle time {0}").format(cycle_time), pen(colours.text, 1.3)))
        if self._has_marks_apart:
            keys += (
                LegendEntry(m, partial(self._paint_mark, model=n))
                for n, m in enumerate(line.models)
            )
        return keys + self.blocks.keys()

    @property
    def _has_marks_apart(self) -> bool:
        return len(self.balance.line.models) <= 2 * len(_SHAPES)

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
        slot, top = frame.slot, self.y(frame, station.time)
        width = max(slot, 1) if slot < 3 else min(slot * 0.84, slot - 1, _WIDEST_BAR)
        left = frame.x(station.number) - width / 2
        return QRectF(left, top, width - self._stems_width(width), frame.plot.bottom() - top)

    def _stems_width(self, width: float) -> float:
        return (
            min(len(self.balance.line.models) * 9, width * 0.4) if width >= _NARROWEST_STACK else 0
        )

    def _tops(self, frame: Frame, station: Station) -> Iterable[tuple[str, float]]:
        y, scale = frame.plot.bottom(), frame.plot.height() / self.ceiling
        for task_id, time in zip(station.tasks, station.task_times, strict=True):
            y -= float(time) * scale
            yield task_id, y

    def _paint_narrow_bars(
        self, painter: QPainter, frame: Frame, stations: tuple[Station, ...]
    ) -> tuple[Station, ...]:
        """Paint the highest bar of each pixel column. Return the stations to paint in full."""
        blocks, first, step = self.blocks, stations[0].number, math.ceil(1 / frame.slot)
        if step > 1:
            groups = (stations[at : at + step] for at in range(0, len(stations), step))
            stations = tuple(max(group, key=lambda station: station.time) for group in groups)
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
            height = float(station.time) * scale
            is_selected = selected and selected.issuperset(station.tasks)
            fill = blocks.colours.accent if is_selected else fills[index % 2]
            painter.fillRect(QRectF(start + index * pitch, floor - height, width, height), fill)
        return marked

    def _paint_bar(self, painter: QPainter, frame: Frame, station: Station) -> list[QRectF]:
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
                return []
        elif is_stacked:
            bar = QRectF(round(bar.left()), bar.top(), round(bar.width()), bar.height())
        labels, bottom, is_odd = [], round(bar.bottom()), False
        for task_id, y in self._tops(frame, station):
            top = round(y)
            height, bottom = bottom - top, top
            box = QRectF(bar.left(), top, bar.width(), height - (height >= _LOWEST_BLOCK))
            if blocks.is_marked(task_id):
                box = QRectF(box.left(), top, max(box.width(), 2), max(box.height(), 3))
            elif not height or not (is_stacked or blocks.colouring):
                continue
            elif min(bar.width(), height) < frame.metrics.ascent() - 2:
                # With no room for text, this is far quicker to draw.
                fill = blocks.fill(task_id)
                if height < _LOWEST_BLOCK and not blocks.colouring and (is_odd := not is_odd):
                    fill = theme.blend(fill, blocks.colours.base, 0.7)
                painter.fillRect(box, fill)
                continue
            if label := blocks.paint_labelled(painter, box, task_id, frame.metrics):
                labels.append(label)
        return labels

    def _paint_models(self, painter: QPainter, frame: Frame, station: Station) -> None:
        bar, colours, times = self._bar(frame, station), self.blocks.colours, station.model_times
        pitch = 2 * (frame.x(station.number) - bar.center().x()) / len(times)
        for model, time in enumerate(times):
            head = QPointF(bar.right() + pitch * (model + 0.5), self.y(frame, time))
            is_over = time > self.balance.cycle_time
            if pitch >= 3:
                painter.setPen(pen(theme.blend(colours.muted, colours.base, 0.5)))
                painter.drawLine(head, QPointF(head.x(), bar.bottom()))
            radius = min(max(pitch * 0.55, 1.5), 4)
            self._paint_mark(painter, head, model, is_over, radius)

    def _paint_mark(
        self, painter: QPainter, at: QPointF, model: int, is_over: bool = False, radius: float = 4
    ) -> None:
        """Paint a model's symbol. Models differ in shape, since colour marks the stations."""
        colours, model = self.blocks.colours, model * self._has_marks_apart
        ink, (corners, start) = colours.error if is_over else colours.text, _SHAPES[model % 5]
        angles = (math.radians(start + 360 * corner / corners) for corner in range(corners))
        radius *= 0.8 if corners > 4 else 1
        painter.setPen(pen(ink))
        painter.setBrush(ink if model < len(_SHAPES) else colours.base)
        painter.drawPolygon(
            QPolygonF([at + QPointF(math.cos(a), math.sin(a)) * radius for a in angles])
        )

    def _paint_loads(
        self, painter: QPainter, frame: Frame, stations: tuple[Station, ...], levels: list[float]
    ) -> None:
        """Write each bar's time if all fit, and the model that is furthest over the cycle time."""
        metrics, colours = frame.metrics, self.blocks.colours
        if frame.slot < 14:
            return
        texts = [short_time(station.exact_time, station.line) for station in stations]
        fit = all(metrics.horizontalAdvance(text) + 4 <= frame.slot for text in texts)
        height = metrics.capHeight() + 4

        def write(text: str, x: float, bottom: float, ink: QColor, is_open: bool) -> float:
            for level in levels:
                if bottom - height - 1 < level < bottom + 1:
                    bottom = level - 1.5
            width = metrics.horizontalAdvance(text) + 2
            box = QRectF(x - width / 2, bottom - height, width, height)
            if not is_open:
                painter.fillRect(box, colours.base)
            painter.setPen(ink)
            painter.drawText(box, CENTRED, text)
            return box.top()

        for station, text in zip(stations, texts, strict=True):
            bar, is_open = self._bar(frame, station), self.highlights.is_open(station.number)
            top = bar.top()
            if fit:
                ink = colours.error if self.takt and station.time > self.takt else colours.muted
                top = write(text, bar.center().x(), top - 2, ink, is_open)
            for name, time in models_over_cycle(station)[:1]:
                name, by = brief(name, 24), f"+{short_time(time, station.line)}"
                room = frame.slot - 4 - metrics.horizontalAdvance(f" {by}")
                name = metrics.elidedText(name, Qt.TextElideMode.ElideRight, room)
                excess = f"{name} {by}" if name.strip("…") else by
                top = min(top - 2, self.y(frame, max(station.model_times)) - 5)
                is_clear = top - height >= frame.caption.bottom
                if is_clear and metrics.horizontalAdvance(excess) <= frame.slot + 4:
                    write(excess, frame.x(station.number), top, colours.error, is_open)

    def _paint_figures(
        self, painter: QPainter, frame: Frame, stations: tuple[Station, ...]
    ) -> None:
        """Write the kinds and sums under each bar, as many as there are lines for."""
        metrics, colours, line = frame.metrics, self.blocks.colours, frame.metrics.height()
        top = frame.foot.top() + 3 + line * self._name_lines(frame.slot, metrics)
        lines = (
            int((frame.foot.bottom() - top) / line) if frame.slot >= _NARROWEST_FIGURE * line else 0
        )
        for station in stations if lines > 0 else ():
            for row, figure in enumerate(station.figures[:lines]):
                box = QRectF(frame.x(station.number - 0.5), top + row * line, frame.slot, line)
                text = translate(figure.text)
                text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, frame.slot - 4)
                painter.setPen(colours.error if figure.is_over else colours.text)
                painter.drawText(box, CENTRED, text)
