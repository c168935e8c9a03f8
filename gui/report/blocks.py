"""Puts the exports' tables and figures, and the window's charts, on pages."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from core.basics.message import translate
from core.basics.tables import Cell, DataTable, rows_of
from gui.charts.picture import BalancePicture
from gui.report.pages import GREY, PT, Pages, Text
from gui.widgets.numbers import cell_text

# A pixel of a chart is as large as it would be on the screen.
_PIXEL = 0.75 * PT
_MOST_FIGURES_IN_A_ROW = 5
# Charts of more stations than this take the page's whole width. With models, each counts twice.
_MOST_STATIONS_BESIDE = 12


def add_table(pages: Pages, table: DataTable, wide: int) -> None:
    """Add a table, in which column `wide` takes any spare width."""
    right = [index > 0 and field.is_numeric for index, field in enumerate(table)]
    head = [Text(translate(f.title), 9, True, r) for f, r in zip(table, right, strict=True)]
    rows = (
        [[Text(cell_text(cell), 9, right=r)] for cell, r in zip(row, right, strict=True)]
        for row in rows_of(table)
    )
    pages.table(head, rows, wide)


def add_figures(pages: Pages, figures: Sequence[tuple[str, Cell]], size: float) -> None:
    """Add values in large type, side by side, each under its name."""
    across = math.ceil(len(figures) / math.ceil(len(figures) / _MOST_FIGURES_IN_A_ROW))
    pitch = pages.width / across
    widest = max(pages.type.width(Text(cell_text(value), size, True)) for _, value in figures)
    fitting = size * min(1, pitch * 0.9 / widest)
    names = [Text(translate(name), size * 0.52) for name, _ in figures]
    values = [Text(cell_text(value), fitting, True) for _, value in figures]
    for first in range(0, len(figures), across):
        _figure_row(pages, names[first:][:across], values[first:][:across], pitch)


def _figure_row(pages: Pages, names: list[Text], values: list[Text], pitch: float) -> None:
    labels = [pages.type.wrap(name, pitch - 4 * PT) for name in names]
    step = pages.type.height(names[0])
    height = step * max(map(len, labels))

    def draw(painter: QPainter, box: QRectF) -> None:
        for index, (lines, value) in enumerate(zip(labels, values, strict=True)):
            x, y = index * pitch, box.top() + height
            for number, line in enumerate(lines, -len(lines)):
                pages.type.draw(painter, line, x, y + number * step, GREY)
            pages.type.draw(painter, value, x, y)

    pages.drawing(height / PT + values[0].size * 1.9, draw)


def add_pictures(pages: Pages, pictures: Sequence[BalancePicture], points: float) -> None:
    """Add the pictures, two in a row if they are small enough."""
    sizes = (len(p.balance.stations) * (2 if p.balance.line.models else 1) for p in pictures)
    is_small = max(sizes) <= _MOST_STATIONS_BESIDE
    across = 2 if is_small and len(pictures) > 1 else 1
    for first in range(0, len(pictures), across):

        def draw(painter: QPainter, box: QRectF, first: int = first) -> None:
            box = QRectF(box.x(), box.y(), box.width() / across, box.height())
            for index, picture in enumerate(pictures[first:][:across]):
                picture.print(painter, box.translated(index * box.width(), 0), pixel=_PIXEL)

        pages.drawing(points, draw)
        pages.space(4)
