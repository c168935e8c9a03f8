"""Draws the launch order as a strip of units, and under it how far each station's worker drifts."""

from fractions import Fraction

from PySide6.QtCore import QEvent, QPoint, QRectF, Qt
from PySide6.QtGui import (
    QFontMetricsF,
    QHelpEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QScrollBar, QToolTip, QVBoxLayout, QWidget

from core.basics.limits import STEPS
from core.basics.message import brief, translate
from core.basics.precision import shown_amount
from core.forecast.value import Forecast
from gui.charts.caption import Caption, LegendEntry, smaller
from gui.widgets import theme

_TALLEST_ROW, _LOWEST_ROW = 28, 4


class DriftChart(QWidget):
    """Shows as many units as fit, and only the stations at which somebody falls behind."""

    def __init__(self) -> None:
        super().__init__()
        self._forecast: Forecast | None = None
        self._models: list[str] = []
        self._stations: list[int] = []
        self._font = smaller(self.font())
        self._line = QFontMetricsF(self._font).height()
        self._cell = self._line + 2
        self._left = QFontMetricsF(self._font).horizontalAdvance("0" * 7) + 8
        self.scroll_bar = QScrollBar(Qt.Orientation.Horizontal)
        self.scroll_bar.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.scroll_bar.setAccessibleName(self.tr("Launch order"))
        self.scroll_bar.valueChanged.connect(self._scrolled)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(round(self._left), 0, 4, 0)
        layout.addWidget(self.scroll_bar, 0, Qt.AlignmentFlag.AlignBottom)
        self.setMinimumSize(120, 70)

    def show_forecast(self, forecast: Forecast) -> None:
        launch = forecast.launch
        assert launch
        self._forecast, self._models = forecast, forecast.model_names(launch)
        self._stations = launch.late.max(axis=1).nonzero()[0].tolist()
        self._fit_scroll_bar()
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_scroll_bar()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.scroll_bar.event(event)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            tip = self.tip_at(event.pos())
            QToolTip.showText(event.globalPos(), tip and theme.plain(tip), self)
            return True
        return super().event(event)

    def tip_at(self, point: QPoint) -> str:
        unit = self.scroll_bar.value() + int((point.x() - self._left) // self._cell)
        if not (self._forecast and (launch := self._forecast.launch)) or unit not in self._units:
            return ""
        balance, slack = self._forecast.setup.balance, launch.conveyor.slack
        lines = [self.tr("Unit {0}: {1}").format(unit + 1, self._models[unit])]
        for station, box in self._rows():
            if box.top() <= point.y() < box.bottom():
                late, name = int(launch.late[station, unit]), balance.name_of(station + 1)
                drift, over = (
                    translate(shown_amount(Fraction(steps, STEPS), balance.line))
                    for steps in (min(late, slack), late - slack)
                )
                lines.append(
                    self.tr("Station {0} ends it {1} behind.").format(translate(name), drift)
                )
                lines += [self.tr("A helper does the last {0}.").format(over)] * (late > slack)
        return "\n".join(lines)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._forecast:
            with QPainter(self) as painter:
                painter.fillRect(self.rect(), theme.colours().base)
                painter.setFont(self._font)
                self._paint_strip(painter, self._forecast)
                self._paint_drift(painter, self._forecast)

    @property
    def _units(self) -> range:
        first = self.scroll_bar.value()
        return range(first, min(first + self.scroll_bar.pageStep(), len(self._models)))

    def _x_of(self, unit: int) -> float:
        return self._left + (unit - self.scroll_bar.value()) * self._cell

    def _scrolled(self) -> None:
        self.update()

    def _fit_scroll_bar(self) -> None:
        count = max(int((self.width() - self._left - 4) / self._cell), 1)
        self.scroll_bar.setPageStep(count)
        self.scroll_bar.setMaximum(max(len(self._models) - count, 0))
        self.scroll_bar.setVisible(len(self._models) > count)

    def _area(self) -> QRectF:
        """The room under the caption, the units' numbers and the strip."""
        top = 2 * self._line + self._cell + 4
        bottom = self.height() - (self.scroll_bar.height() if self.scroll_bar.maximum() else 0) - 2
        return QRectF(self._left, top, len(self._units) * self._cell, max(bottom - top, 1))

    def _rows(self) -> list[tuple[int, QRectF]]:
        """Lay out the stations. If not all fit, those stay that need most help."""
        area, launch = self._area(), self._forecast and self._forecast.launch
        assert launch
        helps = launch.overloads.sum(axis=1)
        neediest = sorted(self._stations, key=lambda station: -helps[station])
        stations = sorted(neediest[: int(area.height() / _LOWEST_ROW)])
        height = min(area.height() / max(len(stations), 1), _TALLEST_ROW)
        first = QRectF(area.left(), area.top(), area.width(), height)
        return [(each, first.translated(0, row * height)) for row, each in enumerate(stations)]

    def _paint_strip(self, painter: QPainter, forecast: Forecast) -> None:
        colours, models = theme.colours(), forecast.setup.balance.line.models
        inks = {name: theme.station_colour(number) for number, name in enumerate(models, 1)}
        keys = [
            LegendEntry(self.tr("Drift"), colours.muted),
            LegendEntry(self.tr("Help"), colours.error),
        ]
        keys += (LegendEntry(brief(name, 14), ink) for name, ink in inks.items())
        Caption("", keys, QRectF(0, 1, self.width() - 6, self._line), self._font).paint(
            painter, colours
        )
        signs, middle = _signs(models), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip
        for unit in self._units:
            box = QRectF(self._x_of(unit), 2 * self._line + 1, self._cell - 1, self._cell)
            painter.fillRect(box, ink := inks[self._models[unit]])
            painter.setPen(theme.text_on(ink))
            painter.drawText(box, middle, signs[self._models[unit]])
            if unit % 5 == 4 or not unit:
                painter.setPen(colours.muted)
                painter.drawText(box.translated(0, -self._line), middle, str(unit + 1))

    def _paint_drift(self, painter: QPainter, forecast: Forecast) -> None:
        colours, launch, named_down_to = theme.colours(), forecast.launch, 0.0
        assert launch
        slack = launch.conveyor.slack
        painter.setPen(colours.muted)
        if not self._stations:
            text = self.tr("At standard times, nobody falls behind.")
            painter.drawText(
                self._area(), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text
            )
        for station, row in self._rows():
            row = row.adjusted(0, 1, 0, 0)
            painter.fillRect(row, theme.blend(colours.grid, colours.base, 0.35))
            for unit in self._units:
                late = int(launch.late[station, unit])
                height = row.height() * (1 if late > slack else late / (slack or 1))
                box = QRectF(self._x_of(unit), row.bottom() - height, self._cell - 1, height)
                painter.fillRect(box, colours.error if late > slack else colours.muted)
            label = QRectF(0, row.center().y() - self._line / 2, self._left - 4, self._line)
            if label.top() >= named_down_to - 4:
                name = brief(translate(forecast.setup.balance.name_of(station + 1)), 7)
                named_down_to = label.bottom()
                painter.drawText(
                    label, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, name
                )


def _signs(models: tuple[str, ...]) -> dict[str, str]:
    """Give each model its first or last characters if they tell all apart, or else its number."""
    for part in (slice(1), slice(2), slice(-1, None), slice(-2, None)):
        if len({name[part] for name in models}) == len(models):
            return {name: name[part] for name in models}
    return {name: str(number) for number, name in enumerate(models, 1)}
