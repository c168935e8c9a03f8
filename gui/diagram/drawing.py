"""Paints the diagram, with less detail the further it is zoomed out."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QCoreApplication, QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetrics,
    QImage,
    QPainter,
    QPainterPath,
    QPen,
    QTextOption,
)

from gui.diagram.camera import Camera
from gui.diagram.layout import TASK_HEIGHT, TASK_WIDTH, Floats, Indices
from gui.diagram.scene import Scene
from gui.widgets import theme

# From these zooms on, a task shows its name, the start of its name, and its id.
NAMES_ZOOM, _CUT_NAMES_ZOOM, IDS_ZOOM = 0.7, 0.48, 0.17
# A line of up to so many tasks is quick to draw, and shows its ids down to this zoom.
_SHORT_LINE, _SHORT_LINE_IDS_ZOOM = 200, 0.08
# These are in pixels: the task height that holds two lines, and two font sizes.
_TWO_LINES, _SMALL_TYPE, _LEAST_TYPE = 18, 10, 8
# A line of a short label is at least this many pixels high.
_LEAST_LINE = 11
# The label of a box with fewer pixels has no unit, and may touch the edges.
_NARROW_BOX = 30
# Above the first number of visible segments, they are drawn straight. Above the second, only some
# are drawn.
_MOST_CURVES, _MOST_LINES = 700, 5000
_MOST_IMAGE_PIXELS, _MOST_IMAGE_SIDE = 12e6, 12_000
# An id with more characters is treated as words, and may be wrapped.
_LONGEST_CODE = 12
# This type views a segment's four numbers as one value, for `np.unique`.
_LINE = np.dtype((np.void, 32))
_ALIGN = Qt.AlignmentFlag


class Drawing:
    """Paints the part of a scene that the camera sees, for one paint event."""

    def __init__(
        self, painter: QPainter, scene: Scene, camera: Camera, colours: theme.Colours
    ) -> None:
        self._painter, self._scene, self._camera = painter, scene, camera
        self._layout, self._colours, self._zoom = scene.layout, colours, camera.zoom
        self._family = painter.font().family()
        self._station_word = QCoreApplication.translate("Diagram", "St. {0}")
        self._station_letter = QCoreApplication.translate("Diagram", "S{0}")

    def all_links(self) -> bool:
        """Draw the visible links. Return False if there were too many to draw them all."""
        layout = self._layout
        seen = layout.segments_within(*self._camera.box)
        on_loop = layout.on_loop[layout.segment_link[seen]]
        # Among many links each is fainter, so that the tasks still stand out.
        share = 0.8 if len(seen) <= _MOST_CURVES else 0.45
        colour = theme.blend(self._colours.muted, self._colours.base, share)
        whole = self._draw_segments(seen[~on_loop], QPen(colour, min(max(1.3 * self._zoom, 1), 2)))
        dashed = QPen(self._colours.error, 1.6, Qt.PenStyle.DashLine)
        return self._draw_segments(seen[on_loop], dashed) and whole

    def links(self, links: Sequence[int] | Indices, colour: QColor, width: float) -> None:
        if len(links):
            chosen = np.zeros(len(self._layout.before), bool)
            chosen[links] = True
            self._draw_segments(
                np.flatnonzero(chosen[self._layout.segment_link]), QPen(colour, width)
            )

    def link_to_point(self, task: int, end: QPointF, colour: QColor) -> None:
        box = self.box(task)
        start = QPointF(box.right() if end.x() > box.left() else box.left(), box.center().y())
        self._dashed_arrow(start, (start + end) / 2, end, colour)

    def link_to_task(self, task: int, target: int, colour: QColor) -> None:
        """Draw a link that is being made. A backward one arches over the tasks between."""
        source, goal = self.box(task), self.box(target)
        if goal.center().x() >= source.center().x():
            self.link_to_point(task, QPointF(goal.left(), goal.center().y()), colour)
            return
        start, end = (QPointF(box.center().x(), box.top() - 4) for box in (source, goal))
        rise = min((start.x() - end.x()) / 2, 90)
        bend = QPointF((start.x() + end.x()) / 2, min(start.y(), end.y()) - rise)
        self._dashed_arrow(start, bend, end, colour)

    def tasks(self) -> None:
        seen = self._layout.tasks_within(*self._camera.box)
        least = _SHORT_LINE_IDS_ZOOM if len(self._scene.tasks) <= _SHORT_LINE else IDS_ZOOM
        self._painter.setRenderHint(QPainter.RenderHint.Antialiasing, self._zoom >= least)
        if self._zoom < least:
            self._dots(seen)
            return
        for task in seen.tolist():
            self._task(task)

    def rings(self, tasks: Iterable[int], colour: QColor, dotted: bool = False) -> None:
        painter, chosen = self._painter, set(tasks)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, self._zoom >= IDS_ZOOM)
        painter.setPen(QPen(colour, 1.5, Qt.PenStyle.DotLine) if dotted else QPen(colour, 2.5))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        radius = 7 * self._zoom + 2
        for task in chosen.intersection(self._layout.tasks_within(*self._camera.box).tolist()):
            painter.drawRoundedRect(self.box(task).adjusted(-3, -3, 3, 3), radius, radius)

    def box(self, task: int) -> QRectF:
        x, y = self._camera.to_window(self._layout.x[task], self._layout.y[task])
        width, height = TASK_WIDTH * self._zoom, TASK_HEIGHT * self._camera.zoom_y
        return QRectF(x - width / 2, y - height / 2, width, height)

    def _in_window(self, segments: Indices) -> Floats:
        origin = self._camera.to_window(0, 0)
        return self._layout.segments[segments] * np.array(
            (self._zoom, self._camera.zoom_y) * 2
        ) + np.array(origin * 2)

    def _draw_segments(self, segments: Indices, pen: QPen) -> bool:
        layout, painter = self._layout, self._painter
        whole = len(segments) <= _MOST_LINES
        if not whole:
            kept = layout.segment_link[segments] % math.ceil(len(segments) / _MOST_LINES) == 0
            segments = segments[kept]
        if not len(segments):
            return whole
        lines = self._in_window(segments)
        x0, _, x1, y1 = lines.T
        heading = np.sign(x1 - x0)
        target = layout.x[layout.after[layout.segment_link[segments]]]
        arrives = layout.segments[segments, 2] == target - heading * TASK_WIDTH / 2
        tips = np.array([x1, y1, heading]).T[arrives]
        # A level segment is clipped, since dashing it far past the window would be slow.
        level = lines[:, 1] == lines[:, 3]
        lines[level, ::2] = lines[level, ::2].clip(-10, self._camera.width + 10)
        # Links that share a lane have equal segments, which are drawn once.
        distinct = np.unique(np.ascontiguousarray(lines).view(_LINE)).view(float).reshape(-1, 4)
        is_fine = len(distinct) <= _MOST_CURVES
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, is_fine)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        if is_fine and self._zoom >= IDS_ZOOM:
            painter.setPen(pen)
            for ax, ay, bx, by in distinct.tolist():
                path = QPainterPath(QPointF(ax, ay))
                path.cubicTo((ax + bx) / 2, ay, (ax + bx) / 2, by, bx, by)
                painter.drawPath(path)
        else:
            painter.setPen(pen if len(distinct) < 200 else QPen(pen.color(), 0))
            painter.drawPath(pg.arrayToQPath(*distinct.reshape(-1, 2).T, connect="pairs"))
        if self._zoom >= IDS_ZOOM:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            heads = {(x, y, way) for x, y, way in tips.tolist()}
            self._arrow_heads(heads, pen.color(), max(7 * self._zoom, 3.5) + pen.widthF())
        return whole

    def _dashed_arrow(self, start: QPointF, bend: QPointF, end: QPointF, colour: QColor) -> None:
        painter, path = self._painter, QPainterPath(start)
        path.quadTo(bend, end)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.strokePath(path, QPen(colour, 2, Qt.PenStyle.DashLine))
        painter.save()
        painter.translate(end)
        painter.rotate(-QLineF(bend, end).angle())
        self._arrow_heads([(0, 0, 1)], colour, 10)
        painter.restore()

    def _arrow_heads(
        self, heads: Iterable[tuple[float, float, float]], colour: QColor, size: float
    ) -> None:
        self._painter.setPen(Qt.PenStyle.NoPen)
        self._painter.setBrush(colour)
        for x, y, heading in heads:
            back, half = x - heading * size, size * 0.45
            corners = [QPointF(x + heading, y), QPointF(back, y - half), QPointF(back, y + half)]
            self._painter.drawPolygon(corners)

    def _dots(self, seen: Indices) -> None:
        scene, (left, top) = self._scene, self._camera.to_window(0, 0)
        width, height = (
            max(TASK_WIDTH * self._zoom, 2),
            max(TASK_HEIGHT * self._camera.zoom_y, 2),
        )
        xs = (self._layout.x[seen] * self._zoom + left - width / 2).round().tolist()
        ys = (self._layout.y[seen] * self._camera.zoom_y + top - height / 2).round().tolist()
        # The keys are stations, with 0 for tasks that have none and -1 for those with errors.
        spots: dict[int, set[tuple[float, float]]] = defaultdict(set)
        wrong, station_of = scene.faults.keys() | scene.broken.keys(), scene.station_of.get
        for task, x, y in zip(seen.tolist(), xs, ys, strict=True):
            spots[-1 if task in wrong else station_of(scene.tasks[task].id, 0)].add((x, y))
        self._painter.setPen(Qt.PenStyle.NoPen)
        others = {0: self._colours.accent, -1: self._colours.error}
        for kind in sorted(spots, reverse=True):
            grow = 2 if kind < 0 else 0
            self._painter.setBrush(others[kind] if kind in others else theme.station_colour(kind))
            self._painter.drawRects(
                [QRectF(x, y, width + grow, height + grow) for x, y in spots[kind]]
            )

    def _task(self, place: int) -> None:
        painter, colours, zoom = self._painter, self._colours, self._zoom
        task, box = self._scene.tasks[place], self.box(place)
        station = self._scene.station_of.get(task.id)
        title, name = task.id or "?", " ".join(task.name.split())
        if name in ("", title) and len(title) > _LONGEST_CODE and zoom >= NAMES_ZOOM:
            title, name = "", title
        elif name == title:
            name = ""
        if place in self._scene.faults:
            fill = theme.blend(colours.error, colours.base, 0.14)
        elif station:
            fill = theme.station_colour(station)
            painter.setPen(QPen(fill.darker(125), 1))
        else:
            fill = theme.blend(colours.accent, colours.base, 0.1)
            painter.setPen(QPen(theme.blend(colours.accent, colours.base, 0.6), 1))
        if self._scene.problems_of(place):
            title = f"! {title}"
            painter.setPen(QPen(colours.error, 2, Qt.PenStyle.DashLine))
        painter.setBrush(fill)
        painter.drawRoundedRect(box, 7 * zoom, 7 * zoom)
        painter.setPen(theme.text_on(fill))
        at = self._station_word.format(self._scene.station_text(task.id)) if station else ""
        times = self._scene.time_texts(place)
        if zoom >= NAMES_ZOOM:
            self._draw_full_label(
                box.adjusted(5 * zoom, 2 * zoom, -5 * zoom, 0), title, name, times[0], at
            )
        elif box.height() >= _TWO_LINES:
            lines = [name] if name and zoom >= _CUT_NAMES_ZOOM else []
            self._draw_short_label(box, title, lines, times, self._scene.station_text(task.id))
        else:
            self._id(box, title, min(box.height() - 2, 11))

    def _draw_short_label(
        self, box: QRectF, title: str, names: list[str], times: Sequence[str], at: str
    ) -> None:
        """Write the id and the time, then the name and the station as far as there is room."""
        if box.width() < _NARROW_BOX:
            box, times = box.adjusted(-1, 0, 1, 0), times[-1:]
        count = max(int(box.height() / _LEAST_LINE), 2)
        at = self._station_letter.format(at) if at[:1].isdecimal() else at
        lines = [*names[: count - 2], "", *[at] * bool(at)][: count - 1]
        size = min(box.height() / (len(lines) + 1), 15)
        row = QRectF(box.x(), box.center().y() - size * (len(lines) + 1) / 2, box.width(), size)
        self._id(row, title, min(size, 12))
        for number, line in enumerate(lines, 1):
            place, type_size = row.translated(0, number * size), min(size - 1, _SMALL_TYPE)
            if line:
                self._text(place.adjusted(1, 0, -1, 0), line, type_size)
            else:
                self._time(place, times, type_size)

    def _time(self, box: QRectF, texts: Sequence[str], size: float) -> None:
        """Write the first of these texts that fits whole, in the largest type that lets it."""
        for each in range(round(size), min(round(size), _LEAST_TYPE - 1) - 1, -1):
            metrics = QFontMetrics(_font(self._family, each, False))
            if text := next((t for t in texts if metrics.horizontalAdvance(t) <= box.width()), ""):
                self._text(box.adjusted(-1, 0, 1, 0), text, each)
                return

    def _draw_full_label(self, box: QRectF, title: str, name: str, time: str, at: str) -> None:
        size, painter = 12 * self._zoom, self._painter
        top = QRectF(box.x(), box.y(), box.width(), 15 * self._zoom)
        rest = box.adjusted(0, top.height(), 0, -top.height())
        self._id(top, title, size)
        bottom = top.translated(0, box.height() - top.height() - self._zoom)
        self._text(bottom, time, size * 0.92, align=_ALIGN.AlignLeft if at else _ALIGN.AlignHCenter)
        if at:
            self._text(bottom, at, size * 0.92, bold=True, align=_ALIGN.AlignRight)
        self._set_font(size * 0.92)
        metrics = painter.fontMetrics()
        # The name gets two lines, broken at a space.
        head = metrics.elidedText(name, Qt.TextElideMode.ElideRight, int(rest.width()))
        cut = name.rfind(" ", 0, len(head)) if head != name else -1
        lines = [name] if cut < 0 else [name[:cut], name[cut + 1 :]]
        rest.setHeight(rest.height() / len(lines))
        for number, line in enumerate(lines):
            self._text(rest.translated(0, number * rest.height()), line, size * 0.92)

    def _id(self, box: QRectF, text: str, size: float) -> None:
        text, size, bold = _fitted_id(text, int(box.width()), round(size), self._family)
        self._text(box, text, size, bold)

    def _set_font(self, size: float, bold: bool = False) -> None:
        self._painter.setFont(_font(self._family, round(size), bold))

    def _text(
        self,
        box: QRectF,
        text: str,
        size: float,
        bold: bool = False,
        align: Qt.AlignmentFlag = _ALIGN.AlignHCenter,
    ) -> None:
        self._set_font(size, bold)
        cut = Qt.TextElideMode.ElideRight
        text = self._painter.fontMetrics().elidedText(text, cut, int(box.width()))
        option = QTextOption(align | _ALIGN.AlignVCenter)
        option.setWrapMode(QTextOption.WrapMode.NoWrap)
        self._painter.drawText(box.adjusted(0, -size, 0, size), text, option)


def _font(family: str, size: int, bold: bool) -> QFont:
    font = QFont(family)
    font.setPixelSize(max(size, 1))
    font.setBold(bold)
    return font


@lru_cache(maxsize=1 << 12)
def _fitted_id(text: str, room: int, size: int, family: str) -> tuple[str, int, bool]:
    """Return the text, size and boldness that fit. A code that must be cut keeps its end."""
    least = min(size, _LEAST_TYPE)
    for share, bold in ((1, True), (0.85, True), (0.75, False), (0, False)):
        smaller = max(round(size * share), least)
        metrics = QFontMetrics(_font(family, smaller, bold))
        if metrics.horizontalAdvance(text) < room:
            return text, smaller, bold
    if len(text) <= _LONGEST_CODE:
        number = re.sub(r"^\D+(?=\d)", "", text)
        ends = (f"…{number}", number, *(f"…{text[start:]}" for start in range(1, len(text))))
        text = next((end for end in ends if metrics.horizontalAdvance(end) <= room), "…")
    return text, least, False


def image_of(scene: Scene, font: QFont) -> QImage:
    """Draw the whole diagram on white, at a size that is fit for pasting."""
    left, top, right, bottom = scene.layout.bounds
    width, height = right - left + 60, bottom - top + 40
    room = math.sqrt(_MOST_IMAGE_PIXELS / (width * height))
    zoom = min(1.5, room, _MOST_IMAGE_SIDE / max(width, height))
    size = max(round(width * zoom), 40), max(round(height * zoom), 40)
    image = QImage(*size, QImage.Format.Format_RGB32)
    image.fill(theme.LIGHT.base)
    camera = Camera(*size, (left + right) / 2, (top + bottom) / 2, zoom)
    with QPainter(image) as painter:
        painter.setFont(font)
        drawing = Drawing(painter, scene, camera, theme.LIGHT)
        drawing.all_links()
        drawing.tasks()
    return image
