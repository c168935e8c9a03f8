"""Prints the precedence diagram. A long one is cut into strips, so that it stays readable."""

import math
from functools import partial

from PySide6.QtCore import QRectF
from PySide6.QtGui import QGuiApplication, QPainter

from core import Balance
from core.model.draft import Checked
from gui.diagram.camera import Camera
from gui.diagram.drawing import Drawing
from gui.diagram.layout import COLUMN_PITCH, TASK_WIDTH
from gui.diagram.scene import Scene
from gui.report.pages import PT, Pages, Text
from gui.widgets import theme
from gui.widgets.texts import tr

# A unit of the layout takes so many points. At the least scale, names are set in 5.5 points.
_LEAST_SCALE, _MOST_SCALE = 0.5, 0.8
_MARGIN = (COLUMN_PITCH - TASK_WIDTH) / 2
# Strips that lie one above the other share a row of tasks, so that each task is whole in one.
_OVERLAP = 70


def add_diagram(pages: Pages, balance: Balance) -> None:
    line = balance.line
    checked = Checked(line, (), line.tasks, tuple(range(len(line.tasks))))
    scene = Scene.of(checked, line.unit).with_balance(balance)
    left, top, right, bottom = scene.layout.bounds
    left, top, right, bottom = left - _MARGIN, top - 8, right + _MARGIN, bottom + 8
    columns = round((right - left) / COLUMN_PITCH)
    across = math.ceil(columns / max(1, pages.width / PT / _LEAST_SCALE // COLUMN_PITCH))
    width = math.ceil(columns / across) * COLUMN_PITCH
    scale = min(pages.width / PT / width, _MOST_SCALE)
    scale = max(min(scale, pages.tallest / PT / (bottom - top)), min(scale, _LEAST_SCALE))
    height = min(bottom - top, pages.tallest / PT / scale)
    down = max(1, math.ceil((bottom - top - _OVERLAP - 1) / max(height - _OVERLAP, 1)))
    views = [
        Camera(width, height, left + (x + 0.5) * width, top + y * (height - _OVERLAP) + height / 2)
        for x in range(across)
        for y in range(down)
    ]
    views = [view for view in views if len(scene.layout.tasks_within(*view.box))]
    title = tr("Precedence diagram")
    pages.heading(title, above=height * scale + 20)
    for number, view in enumerate(views, 1):
        if len(views) > 1:
            pages.need((height * scale + 14) * PT)
            template = tr("Part {0} of {1}")
            pages.paragraph(Text(template.format(number, len(views)), 8))
        pages.drawing(height * scale, partial(_paint, scene, view, scale))
        pages.space(6)


def _paint(scene: Scene, view: Camera, scale: float, painter: QPainter, box: QRectF) -> None:
    painter.save()
    painter.translate(box.topLeft())
    painter.scale(scale * PT, scale * PT)
    painter.setClipRect(QRectF(0, 0, view.width, view.height))
    painter.setFont(QGuiApplication.font())
    drawing = Drawing(painter, scene, view, theme.LIGHT)
    drawing.all_links()
    drawing.tasks()
    painter.restore()
