"""Draws a task as a block in a bar, in the plan of a U, or in the station table."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cache, cached_property

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFontMetricsF, QPainter, QPen

from core import Balance
from core.basics.placement import Leg, Position
from core.basics.task import task_label
from core.model.station_table import task_signs
from gui.charts.caption import LegendEntry, pen
from gui.charts.colouring import Colouring
from gui.widgets import theme
from gui.widgets.texts import tr

CENTRED = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip
PIN_WIDTH = 10
# A block of so many pixels shows its task's name, on up to so many lines.
_NARROWEST_NAME, _MOST_LINES = 56, 4
# An id is condensed to no less than this share of its width.
_MOST_CONDENSED = 0.8


@dataclass(frozen=True)
class Highlights:
    """Holds what a view highlights in a balance, such as the selection."""

    selected: frozenset[str] = field(default_factory=frozenset)
    # At these positions the task that is to move breaks no rule.
    open_positions: frozenset[Position] = field(default_factory=frozenset)
    is_dragging: bool = False
    # A balance that is out of date is faded.
    is_faded: bool = False
    # Tasks keep the colour of today's station, so that moved ones stand out.
    shows_origin: bool = False
    is_on_paper: bool = False
    # A person is being dragged, and the open positions are for them.
    is_swapping: bool = False

    def is_open(self, station: int) -> bool:
        positions = self.open_positions
        return bool(positions) and any(Position(station, leg) in positions for leg in Leg)


class Blocks:
    def __init__(
        self, balance: Balance, highlights: Highlights, colour_by: str | None = None
    ) -> None:
        self.balance, self.highlights, line = balance, highlights, balance.line
        self.colouring = Colouring(line, colour_by) if colour_by in line.extra_columns else None
        self.pinned = frozenset(dict(line.options.pins).keys() & line.index.keys())
        self.broken = frozenset(
            i for each in balance.violations for i in each.tasks if i in balance.station_of
        )

    @property
    def colours(self) -> theme.Colours:
        return theme.LIGHT if self.highlights.is_on_paper else theme.colours()

    @cached_property
    def fixed(self) -> frozenset[str]:
        """The tasks that are pinned, or allowed at one station only."""
        tasks = self.balance.line.tasks if self.balance.line.has_restrictions else ()
        return self.pinned.union(task.id for task in tasks if len(task.allowed_stations) == 1)

    @cached_property
    def marked_stations(self) -> set[int]:
        """The stations with a task that breaks a rule, or with only some tasks selected."""
        selected, at = self.highlights.selected, self.balance.stations_of
        touched = {number for i in selected for number in at.get(i, ())}
        partly = {n for n in touched if not selected.issuperset(self.balance.stations[n - 1])}
        return partly | {number for i in self.broken for number in at[i]}

    def is_marked(self, task_id: str) -> bool:
        return task_id in self.highlights.selected or task_id in self.broken

    def keys(self) -> list[LegendEntry]:
        legend = self.colouring.legend if self.colouring else ()
        keys = [LegendEntry(text, self._tint(colour)) for text, colour in legend]
        if self.highlights.open_positions:
            text = tr("May swap") if self.highlights.is_swapping else tr("Task may go here")
            keys.append(LegendEntry(text, pen(self.colours.success, 3), is_passing=True))
        return keys

    def fill(self, task_id: str, station: int = 0) -> QColor:
        """Return the task's colour at this station, which is 0 for a task that has none."""
        if task_id in self.highlights.selected:
            return self.colours.accent
        if self.colouring:
            return self._tint(self.colouring.colour_of[task_id])
        if self.highlights.shows_origin:
            return self._place_fill(self.balance.line.task(task_id).current_station)
        return self.station_fill(station)

    def station_fill(self, station: int) -> QColor:
        """A station keeps its colour when one before it closes. A new one is grey."""
        return self._place_fill(station and self.balance.place_of(station))

    def _place_fill(self, place: int | None) -> QColor:
        return self._tint(_station_colour(place) if place else None)

    def open_fill(self) -> QColor:
        """Return the background colour of an open position."""
        share = 0.24 if self.highlights.is_dragging else 0.13
        return theme.blend(self.colours.success, self.colours.base, share)

    def paint_open(self, painter: QPainter, box: QRectF) -> None:
        painter.fillRect(box, self.open_fill())
        painter.fillRect(box.adjusted(1, 0, -1, 2 - box.height()), self.colours.success)

    def prefix(self, task_id: str, station: int = 0, shows_signs: bool = True) -> str:
        """Return the signs for a broken rule and for a move, and those that the rules add."""
        signs = ["!"] * (task_id in self.broken) + ["•"] * (task_id in self.moved)
        signs += task_signs(self.balance, task_id, station) if shows_signs else ()
        return "".join(f"{sign} " for sign in signs)

    @cached_property
    def moved(self) -> set[str]:
        return (
            {move.task.id for move in self.balance.moves} if self.highlights.shows_origin else set()
        )

    def paint(
        self, painter: QPainter, box: QRectF, task_id: str, station: int, is_chip: bool = False
    ) -> QRectF:
        """Paint the block with its marks, and return the room that is left for text."""
        colours, fill = self.colours, self.fill(task_id, station)
        radius = 2.5 if box.width() > 18 and box.height() > 9 else 0
        painter.setPen(pen(colours.text, 0.4) if self.highlights.is_on_paper else Qt.PenStyle.NoPen)
        painter.setBrush(fill)
        painter.drawRoundedRect(box, radius, radius)
        if task_id in self.highlights.selected:
            painter.setPen(QPen(colours.text, 1.5))
            painter.drawRoundedRect(box.adjusted(0.5, 0.5, -0.5, -0.5), radius, radius)
        if task_id in self.broken:
            hatch = QBrush(theme.blend(colours.error, fill, 0.55), Qt.BrushStyle.BDiagPattern)
            painter.setBrush(QBrush() if self.highlights.is_on_paper else hatch)
            painter.setPen(QPen(colours.error, 2))
            painter.drawRoundedRect(box.adjusted(1, 1, -1, -1), radius, radius)
        ink, room = theme.text_on(fill), box.adjusted(2, 0, -2, 0)
        if task_id in self.fixed and box.height() >= 9 and box.width() >= 8:
            # A narrow block has the pin above its label, if it is high enough for both.
            is_narrow = not is_chip and box.width() < 2 * _NARROWEST_NAME
            is_above = is_narrow and box.height() >= 2 * PIN_WIDTH + 2
            y = box.top() + 4 if is_above else box.center().y() - 2
            head = QPointF(box.right() - min(7, box.width() / 2), y)
            _paint_pin_or_lock(painter, head, ink, task_id in self.pinned)
            room.adjust(0, PIN_WIDTH * is_above, -PIN_WIDTH * (not is_above), 0)
        painter.setPen(ink)
        return room

    def paint_chip(
        self, painter: QPainter, box: QRectF, task_id: str, text: str, station: int = 0
    ) -> None:
        """Paint the block with one line of text, which is cut to fit."""
        room = self.paint(painter, box, task_id, station, is_chip=True)
        text = painter.fontMetrics().elidedText(
            text, Qt.TextElideMode.ElideRight, int(room.width())
        )
        painter.drawText(room, CENTRED, text)

    def paint_labelled(
        self,
        painter: QPainter,
        box: QRectF,
        task_id: str,
        station: int,
        metrics: QFontMetricsF,
        shows_signs: bool = True,
    ) -> QRectF | None:
        """Paint the block with its id, and its name if there is room. Return the text's box."""
        room = self.paint(painter, box, task_id, station)
        if box.width() < _NARROWEST_NAME / 2:
            room.adjust(-1, 0, 1, 0)
        if room.height() < metrics.capHeight() + 2:
            return None
        task, prefix = self.balance.line.task(task_id), self.prefix(task_id, station, shows_signs)
        count = min(max(int((room.height() - 2) / metrics.height()), 1), _MOST_LINES)
        pieces = self.balance.shared.get(task_id, {}).get(station)
        if pieces and metrics.horizontalAdvance(prefix + task_id) > room.width():
            # A narrow block has its pieces under its id, where there is room.
            prefix = self.prefix(task_id, station, shows_signs=False)
        else:
            pieces = None
        spare = room.width() - metrics.horizontalAdvance(prefix + task_id)
        is_wide = room.width() >= _NARROWEST_NAME and (count > 1 or spare < 0) and not pieces
        if (is_wide and spare < 0) or (task.name and (is_wide or (spare > 40 and not pieces))):
            lines = _wrapped(prefix + task_label(task), metrics, room.width() - 2, count)
        else:
            ids = (prefix + each for each in (task_id, task_id.removeprefix(self._common_prefix)))
            most = room.width() / _MOST_CONDENSED
            lines = [text for text in ids if metrics.horizontalAdvance(text) <= most][:1]
            part = f"{pieces}/{self.balance.line.options.bundle}"
            if pieces and lines and count > 1 and metrics.horizontalAdvance(part) <= most:
                lines.append(part)
        if not lines:
            return None
        width = max(map(metrics.horizontalAdvance, lines))
        scale = min(room.width() / (width or 1), 1)
        painter.save()
        painter.translate(room.center())
        painter.scale(scale, 1)
        painter.drawText(QRectF(-1, -1, 2, 2), CENTRED, "\n".join(lines))
        painter.restore()
        written = QRectF(0, 0, width * scale + 4, metrics.height() * len(lines) - 2)
        written.moveCenter(room.center())
        return written

    @cached_property
    def _common_prefix(self) -> str:
        """The letters with which all ids begin, such as "OP". A narrow block leaves them out."""
        return common_letters(self.balance.line.index)

    def _tint(self, colour: str | None) -> QColor:
        is_dark = self.colours is theme.DARK
        return _tint(
            None if self.highlights.is_faded else colour, is_dark, self.highlights.is_on_paper
        )


def common_letters(texts: Collection[str]) -> str:
    """Return what stands before the first digit, if all texts begin with it and go on."""
    prefix = re.split(r"[0-9]", next(iter(texts), ""))[0]
    return prefix if all(text.startswith(prefix) and text != prefix for text in texts) else ""


@cache
def _station_colour(station: int) -> str:
    return theme.station_colour(station).name()


@cache
def _tint(colour: str | None, is_dark: bool, is_on_paper: bool) -> QColor:
    colours = theme.DARK if is_dark else theme.LIGHT
    if colour is None:
        return theme.blend(colours.muted, colours.base, 0.25)
    share = 0.85 if is_dark else 0.45 if is_on_paper else 0.62
    return theme.blend(QColor(colour), colours.base, share)


def _paint_pin_or_lock(painter: QPainter, head: QPointF, ink: QColor, is_pin: bool) -> None:
    """Paint a pin, or a padlock for a task that is allowed at one station only."""
    painter.setPen(QPen(ink, 1.2))
    painter.setBrush(ink if is_pin else QBrush())
    painter.drawEllipse(head, 1.9, 1.9)
    if is_pin:
        painter.drawLine(head, head + QPointF(0, 6.5))
    else:
        painter.fillRect(QRectF(head.x() - 3.2, head.y() + 0.8, 6.4, 5), ink)


def _wrapped(text: str, metrics: QFontMetricsF, width: float, count: int) -> list[str]:
    """Wrap the text into at most `count` lines. A line that is too long ends in an ellipsis."""
    first, *words = text.split()
    lines = [first]
    for word in words:
        if len(lines) < count and metrics.horizontalAdvance(f"{lines[-1]} {word}") > width:
            lines.append(word)
        else:
            lines[-1] += f" {word}"
    return [metrics.elidedText(line, Qt.TextElideMode.ElideRight, width) for line in lines]
