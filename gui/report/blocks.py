"""Puts the exports' tables and figures, and the window's charts, on pages."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import zip_longest

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from core import Balance, Line, Task
from core.basics.message import Message, Plural, translate
from core.basics.precision import time_cell
from core.basics.tables import DataTable, TableColumn, rate_cell, rows_of, with_unit
from core.basics.task import task_label
from core.formats.writing.summary import Figures, named
from core.model.editing import unplaced
from core.model.output import Output
from core.model.station_table import machine_table
from core.rules.sharing import pieces_today
from gui.charts.picture import BalancePicture
from gui.report.pages import GREY, PT, Pages, Text
from gui.widgets.numbers import cell_text

# A pixel of a chart is as large as it would be on the screen.
_PIXEL = 0.75 * PT
_MOST_FIGURES_IN_A_ROW = 5
# Charts of more stations than this take the page's whole width. With models, each counts twice.
_MOST_STATIONS_BESIDE = 12


def add_title(pages: Pages, title: str) -> None:
    pages.paragraph(Text(title, 20, bold=True))


def add_table(pages: Pages, table: DataTable, wide: int | None = None, size: float = 9) -> None:
    """Add a table, in which column `wide` takes any spare width. Short columns end in dashes."""
    right = [index > 0 and field.is_numeric for index, field in enumerate(table)]
    head = [Text(translate(f.title), size, True, r) for f, r in zip(table, right, strict=True)]
    rows = (
        [[Text(cell_text(cell), size, right=r)] for cell, r in zip(row, right, strict=True)]
        for row in zip_longest(*(column.cells for column in table))
    )
    pages.table(head, rows, wide)


def add_section(
    pages: Pages, title: str, table: DataTable, wide: int | None = None, note: str = ""
) -> None:
    """Add a table under its heading, on one page if that can be."""

    def add() -> None:
        pages.heading(title, above=100)
        pages.paragraph(Text(note, 8))
        add_table(pages, table, wide)

    pages.keep_together(add)


def add_machines(pages: Pages, balance: Balance, size: float = 9) -> None:
    """Add the machines that the line needs, if any. Each kind is a column, to take few lines."""
    if table := machine_table(balance):
        first = TableColumn(table[0].title, [column.title for column in table[1:]])
        kinds = (TableColumn(str(kind), cells) for kind, *cells in rows_of(table))
        pages.space(6)
        add_table(pages, [first, *kinds], size=size)


def add_figures(pages: Pages, figures: Figures, size: float) -> None:
    """Add values in large type, side by side, each under its name."""
    across = math.ceil(len(figures) / math.ceil(len(figures) / _MOST_FIGURES_IN_A_ROW))
    pitch = pages.width / max(across, 4)
    widest = max(pages.type.width(Text(cell_text(value), size, True)) for _, value in figures)
    fitting = size * min(1, pitch * 0.9 / widest)
    names = [Text(translate(name), min(max(size * 0.5, 8), 10)) for name, _ in figures]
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


def unbroken_label(task: Task) -> str:
    """Return the task's id and name. No line ends after the id."""
    return task_label(task).replace(" ", "\u00a0", 1)


def named_value(name: str, value: str) -> str:
    return translate(named(name, value))


def pace_figures(output: Output) -> Figures:
    """Return what those at the line need to know: the hourly target, the cycle and the takt."""
    balance, line = output.balance, output.balance.line
    found: Figures = [
        (Message("Target per hour"), rate_cell(output.hourly_target)),
        (
            with_unit(Message("Cycle time"), line.unit),
            time_cell(balance.exact_cycle_time, line, output.takt),
        ),
        (with_unit(Message("Takt time"), line.unit), output.takt),
    ]
    return [(title, value) for title, value in found if value is not None]


def tasks_by_place(line: Line) -> dict[int | None, list[Task]]:
    """Return the tasks of which each place has pieces today. Any other place has none."""
    found: dict[int | None, list[Task]] = defaultdict(list)
    for task in line.tasks:
        for place in pieces_today(line, task):
            found[place].append(task)
    return found


def pieces_remark(balance: Balance) -> str:
    """Explain the mark of a shared task. The text is empty if there is none."""
    bundle = balance.line.options.bundle
    for pieces in filter(None, balance.pieces):
        text = Message(
            "({count}/{bundle}) marks a shared task: the station does {count} of each bundle's "
            "{bundle} pieces.",
            count=pieces[0][1],
            bundle=bundle,
        )
        return translate(text)
    return ""


def unplaced_remark(balance: Balance) -> str:
    """Warn that the stations do not hold all the work. The text is empty if they do."""
    count = len(unplaced(balance))
    text = Plural(
        "! {count} task has no station yet.", "! {count} tasks have no station yet.", count
    )
    return translate(text) if count else ""
