"""Shows the diagram in a view that can be zoomed and panned, with highlights."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QPixmap, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractScrollArea, QWidget

from core.model.draft import Draft, check
from gui.diagram.camera import MOST_ZOOM, Camera
from gui.diagram.drawing import IDS_ZOOM, Drawing
from gui.diagram.layout import TASK_HEIGHT, TASK_WIDTH
from gui.diagram.scene import Scene
from gui.widgets import theme

ZOOM_STEP = 1.25
# If more tasks are selected, their links are not highlighted.
_MOST_TASKS_WITH_LINKS = 20


@dataclass(frozen=True)
class DiagramHighlights:
    """Says which tasks and links are drawn differently from the rest."""

    selected: tuple[int, ...] = ()
    link: int | None = None
    hovered_link: int | None = None
    # This is the current task, on which the keys act.
    cursor: int | None = None
    # A link that is being made runs from `source` to `target`, or else to the pointer.
    source: int | None = None
    target: int | None = None
    pointer: QPointF | None = None
    # These tasks would form a loop with a link from the last to the first.
    loop: tuple[int, ...] = ()


class SceneViewer(QAbstractScrollArea):
    """Paints a scene, and keeps all of it in view until the user zooms."""

    # This carries whether some visible links are left out because there are too many.
    links_omitted = Signal(bool)
    zoomed = Signal()

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.scene = Scene.of(check(Draft()), None)
        self.camera = Camera(1, 1)
        self.highlights = DiagramHighlights()
        self._is_fitted = True
        self._is_setting_bars = False
        self._links_key: object = None
        self._links_image = QPixmap()
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        theme.changed.connect(self.viewport().update)

    @property
    def is_overview(self) -> bool:
        """Tell whether the tasks are too small to show any text."""
        return bool(self.scene.tasks) and self.camera.zoom < IDS_ZOOM

    def show_scene(self, scene: Scene) -> None:
        self.scene = scene
        self.set_camera(self.camera)

    def highlight(self, **changes: object) -> None:
        highlights = replace(self.highlights, **changes)  # type: ignore[arg-type]
        if highlights != self.highlights:
            self.highlights = highlights
            self.viewport().update()

    def fit(self) -> None:
        self._is_fitted = True
        self.set_camera(self.camera)

    def zoom_in(self) -> None:
        self.zoom_by(ZOOM_STEP)

    def zoom_out(self) -> None:
        self.zoom_by(1 / ZOOM_STEP)

    def zoom_by(self, factor: float, about: QPointF | None = None) -> None:
        """Zoom about a point of the window, or else about the current task or the centre."""
        window, cursor, held = self.viewport().rect(), self.highlights.cursor, None
        if (
            about is None
            and cursor is not None
            and window.contains(self.task_position(cursor).toPoint())
        ):
            about, held = self.task_position(cursor), cursor
        elif about is None:
            about = QPointF(window.center())
        zoom = min(self.camera.zoom * factor, MOST_ZOOM)
        self._is_fitted = zoom <= self._fitted().zoom * 1.001
        self.set_camera(self.camera.zoomed(zoom, about.x(), about.y()))
        if held is not None:
            self.reveal(held)

    def pan_by(self, shift: QPointF) -> None:
        """Move the diagram by so many pixels."""
        self.set_camera(self.camera.panned(shift.x(), shift.y()))

    def reveal(self, *tasks: int) -> None:
        """Bring these tasks into view, zooming out if need be."""
        x, y = self.scene.layout.x[list(tasks)], self.scene.layout.y[list(tasks)]
        across, down = TASK_WIDTH / 2, TASK_HEIGHT / 2
        box = x.min() - across, y.min() - down, x.max() + across, y.max() + down
        camera = self.camera
        if len(tasks) > 1:
            needed = Camera.fitting(box, camera.width, camera.height).zoom
            camera = replace(camera, zoom=min(camera.zoom, needed))
        self.set_camera(camera.showing(box))

    def task_position(self, task: int) -> QPointF:
        """Return the position of the task's centre in the window."""
        layout = self.scene.layout
        return QPointF(*self.camera.to_window(layout.x[task], layout.y[task]))

    def task_at(self, point: QPointF) -> int | None:
        x, y = self.camera.to_layout(point.x(), point.y())
        return self.scene.layout.task_at(x, y, 1.5 / self.camera.zoom)

    def link_at(self, point: QPointF) -> int | None:
        x, y = self.camera.to_layout(point.x(), point.y())
        return self.scene.layout.link_at(x, y, 5 / self.camera.zoom)

    def set_camera(self, camera: Camera) -> None:
        """Use this camera, moved if need be so that the diagram stays in view."""
        fitted = self._fitted()
        if self._is_fitted:
            camera = fitted
        size = self.viewport().size()
        camera = replace(
            camera, width=size.width(), height=size.height(), height_zoom=fitted.height_zoom
        )
        left, top, right, bottom = camera.centre_range(self.scene.layout.bounds)
        x, y = min(max(camera.x, left), right), min(max(camera.y, top), bottom)
        old, self.camera = self.camera, replace(camera, x=x, y=y)
        self._is_setting_bars = True
        for bar, length, at, page, zoom in (
            (self.horizontalScrollBar(), right - left, x - left, size.width(), camera.zoom),
            (self.verticalScrollBar(), bottom - top, y - top, size.height(), camera.zoom_y),
        ):
            bar.setRange(0, 0 if self._is_fitted else round(length * zoom))
            bar.setPageStep(page)
            bar.setSingleStep(30)
            bar.setValue(round(at * zoom))
        self._is_setting_bars = False
        self.viewport().update()
        if camera.zoom != old.zoom:
            self.zoomed.emit()

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        if not self._is_setting_bars:
            self.pan_by(QPointF(dx, dy))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.set_camera(self.camera)

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn = event.angleDelta()
        if event.modifiers() & Qt.KeyboardModifier.ShiftModifier or abs(turn.x()) > abs(turn.y()):
            self.pan_by(QPointF(turn.x() or turn.y(), 0))
        else:
            self.zoom_by(ZOOM_STEP ** (turn.y() / 120), event.position())

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme.colours()
        with QPainter(self.viewport()) as painter:
            painter.drawPixmap(0, 0, self._links())
            if not self.scene.tasks:
                painter.setPen(colours.muted)
                text = self.tr("Tasks appear here as you enter them.")
                painter.drawText(self.viewport().rect(), Qt.AlignmentFlag.AlignCenter, text)
                return
            drawing = Drawing(painter, self.scene, self.camera, colours)
            self._highlight_links(drawing, colours)
            drawing.tasks()
            self._highlight_tasks(drawing, colours)

    def _fitted(self) -> Camera:
        size = self.maximumViewportSize()
        return Camera.fitting(self.scene.layout.bounds, size.width(), size.height())

    def _links(self) -> QPixmap:
        """Return the background with the links. It is cached, since they seldom change."""
        ratio = self.devicePixelRatioF()
        key = self.scene.layout, self.camera, theme.is_dark(), ratio
        if key != self._links_key:
            self._links_key, self._links_image = key, QPixmap(self.viewport().size() * ratio)
            self._links_image.setDevicePixelRatio(ratio)
            self._links_image.fill(theme.colours().base)
            with QPainter(self._links_image) as painter:
                whole = Drawing(painter, self.scene, self.camera, theme.colours()).all_links()
            self.links_omitted.emit(not whole)
        return self._links_image

    def _highlight_links(self, drawing: Drawing, colours: theme.Colours) -> None:
        highlights, layout = self.highlights, self.scene.layout
        if highlights.link is not None:
            drawing.links([highlights.link], colours.accent, 3.5)
        elif 0 < len(highlights.selected) <= _MOST_TASKS_WITH_LINKS and not highlights.loop:
            touched = np.isin(layout.before, highlights.selected) | np.isin(
                layout.after, highlights.selected
            )
            drawing.links(np.flatnonzero(touched & ~layout.on_loop), colours.accent, 1.8)
        if highlights.hovered_link not in (None, highlights.link):
            drawing.links([highlights.hovered_link], colours.text, 2.2)  # type: ignore[list-item]
        if highlights.loop:
            following = np.full(len(layout.x), -1)
            for task, successor in pairwise(highlights.loop):
                following[task] = successor
            drawing.links(
                np.flatnonzero(following[layout.before] == layout.after), colours.error, 3
            )

    def _highlight_tasks(self, drawing: Drawing, colours: theme.Colours) -> None:
        highlights = self.highlights
        if highlights.link is None:
            # The accent colour would be lost among those of the stations.
            drawing.rings(
                highlights.selected, colours.text if self.scene.station_of else colours.accent
            )
        else:
            layout = self.scene.layout
            ends = int(layout.before[highlights.link]), int(layout.after[highlights.link])
            drawing.rings(ends, colours.accent, dotted=True)
        if (
            highlights.cursor is not None
            and highlights.cursor not in highlights.selected
            and self.hasFocus()
        ):
            drawing.rings([highlights.cursor], colours.text, dotted=True)
        source, target = (
            (highlights.loop[-1], highlights.loop[0])
            if highlights.loop
            else (highlights.source, highlights.target)
        )
        colour = colours.error if highlights.loop else colours.accent
        drawing.rings(highlights.loop, colour)
        if source is not None and target is not None and target != source:
            drawing.rings([target], colour)
            drawing.link_to_task(source, target, colour)
        elif source is not None and highlights.pointer is not None:
            drawing.link_to_point(source, highlights.pointer, colour)
