"""Shows a row for each station, with its tasks as chips that can be selected and dragged."""

import math
from collections import Counter
from collections.abc import Iterable
from decimal import Decimal
from heapq import nlargest
from statistics import fmean

from PySide6.QtCore import QPoint, QRect, QRectF
from PySide6.QtGui import QFontInfo, QFontMetrics, QPainter, QShowEvent
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem, QWidget

from core import Balance
from core.basics.message import brief, translate
from core.basics.placement import Position
from core.basics.tables import Cell
from core.basics.task import task_label
from core.model.station_table import (
    ALL_TASKS,
    label_columns,
    station_columns,
    with_pieces,
)
from core.rules.station_count import counts_people
from core.rules.team import joins
from gui.charts.blocks import PIN_WIDTH, Blocks, Highlights
from gui.charts.caption import smaller
from gui.results.table import LazyRows, ModelIndex, ResultTable
from gui.widgets import theme

_GAP = 2
_LONGEST_TITLE = 32
_NARROWEST_COLUMN = 60
# Columns of figures give way until the tasks have what they need, or this share of the width.
_SHARE_OF_TASKS = 0.52
# A line with more tasks shows no names, and its chips are all as wide, which is quick to lay out.
_MOST_NAMED = 200
# A row wraps before a name is cut to fewer pixels than this.
_SHORTEST_NAME = 56
# A longer id is left out where the name is cut.
_LONGEST_ID = 3


class StationTable(ResultTable):
    """Fits its width. The columns that it hides are in a station's detail, and are copied."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__("", 1, parent)
        self.setAccessibleName(self.tr("Stations"))
        self.balance: Balance | None = None
        self.blocks: Blocks | None = None
        self.highlights = Highlights()
        self._takt: Decimal | None = None
        # The tasks of an average station take so many pixels.
        self._tasks_width = 0.0
        # The people of these stations have changed place.
        self.changed: set[int] = set()
        self.groups: list[tuple[str, ...]] = []
        self.chip_font = smaller(self.font())
        self._metrics = QFontMetrics(self.chip_font)
        # Chinese fonts ask for far higher lines than a chip needs.
        self._chip_height = round(QFontInfo(self.chip_font).pixelSize() * 1.35)
        self.line_height = self._chip_height + 2 * _GAP
        self._shows_names = self._cuts_names = False
        # Where names are cut, these rows get so many lines more than they need at least.
        self._spare_lines: Counter[int] = Counter()
        self._even_width = 0
        self.setSelectionMode(ResultTable.SelectionMode.NoSelection)
        self.setAutoScroll(False)
        self.setItemDelegate(_Painter(self))

    def show_blocks(self, blocks: Blocks | None, takt: Decimal | None) -> None:
        if blocks is self.blocks:
            return
        self.blocks = blocks
        balance, highlights = (
            (blocks.balance, blocks.highlights) if blocks else (None, Highlights())
        )
        chosen = highlights.selected - self.highlights.selected
        was_dragging, self.highlights = self.highlights.is_dragging, highlights
        is_new = balance is not self.balance or takt != self._takt
        if is_new or was_dragging != highlights.is_dragging:
            self.balance, self._takt = balance, takt
            self._fill()
        if len(chosen) == 1 and not highlights.is_dragging:
            self._reveal(*chosen)
        self.viewport().update()

    def position_at(self, point: QPoint) -> Position | None:
        row = self.rowAt(point.y()) if self.viewport().rect().contains(point) else -1
        return Position(row + 1) if self.balance and 0 <= row < len(self.balance.stations) else None

    def task_at(self, point: QPoint) -> str | None:
        row = self.rowAt(point.y())
        return next((i for i, box in self.chips(row) if box.contains(point)), None)

    def person_at(self, point: QPoint) -> int | None:
        position = self.position_at(point)
        is_label = 0 < self.columnAt(point.x()) < self.rows.text_column
        return position.station if position and is_label else None

    def chips(self, row: int) -> list[tuple[str, QRect]]:
        """Return each task of the row, with its box in the viewport."""
        if row < 0:
            return []
        corner = QPoint(
            self.columnViewportPosition(self.rows.text_column), self.rowViewportPosition(row)
        )
        boxes = zip(self.groups[row], self._flow(row), strict=True)
        return [(i, box.translated(corner)) for i, box in boxes]

    def chip_text(self, task_id: str, station: int = 0) -> str:
        assert self.blocks is not None
        task = self.blocks.balance.line.task(task_id)
        text = task_label(task) if self._shows_names else task_id
        if self._cuts_names and len(task_id) > _LONGEST_ID:
            text = " ".join(task.name.split()) or task_id
        return self.blocks.prefix(task_id, station) + text

    def fit(self) -> None:
        super().fit()
        self._fit_rows()

    def least_width(self) -> int:
        """Return the width for the labels, two tasks on a line, and the first figure."""
        others = sum(self._needs[column] for column in self._figures()[1:])
        return self.wanted_width() - others + _SHORTEST_NAME

    def height_for(self, rows: int) -> int:
        """Return the height that shows so many rows of one line."""
        return self.horizontalHeader().sizeHint().height() + rows * self.line_height

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._fit_rows()

    def _fill(self) -> None:
        balance = self.balance
        view = balance.view if balance else ()
        self.groups = groups = list(balance.stations) if balance else []
        columns = station_columns(balance, takt=self._takt) if balance else []
        self.changed = {move.target for move in balance.person_moves} if balance else set()
        if balance and balance.line.team:
            self.changed |= {station.number for station in view if joins(station)}
        labels = label_columns(balance) if balance else []
        self.rows.text_column, self.rows.label_columns = len(labels) or 1, range(1, len(labels))

        def row(index: int) -> tuple[Cell, ...]:
            station = view[index]
            tasks = "; ".join(with_pieces(station, i, i) for i in groups[index])
            return *(c.cell(station) for c in labels), tasks, *(c.cell(station) for c in columns)

        titles = (*(c.title for c in labels), ALL_TASKS.title, *(c.title for c in columns))
        headers = tuple(brief(translate(title), _LONGEST_TITLE) for title in titles)
        self._shows_names = not balance or len(balance.line.tasks) <= _MOST_NAMED
        self._even_width = 0 if self._shows_names else self._widest_chip()
        tasks = balance.line.tasks if balance else ()
        sample = [] if self._even_width else tasks[:: len(tasks) // 50 + 1]
        widths = [self._metrics.horizontalAdvance(task_label(task)) + 12 for task in sample]
        self._tasks_width = fmean(widths or [self._even_width]) * len(tasks) / (len(groups) or 1)
        self.fill(headers, LazyRows(len(groups), row), _NARROWEST_COLUMN)

    def _widest_chip(self) -> int:
        assert self.blocks is not None
        blocks, ids = self.blocks, self.blocks.balance.line.index
        signed = {*blocks.balance.exit_leg, *blocks.balance.shared}
        groups = ids, blocks.broken, blocks.fixed, signed
        return max(self._width_of(i) for each in groups for i in nlargest(10, each, key=len))

    def _figures(self) -> list[int]:
        """List the columns of figures, with the most important first."""
        columns = list(range(self.rows.text_column + 1, len(self._needs)))
        if self.balance and counts_people(self.balance):
            # Without its people a load would mislead, so the time per person stays longest.
            columns[:3] = reversed(columns[:3])
        return columns

    def _giving_way(self) -> Iterable[tuple[int, float]]:
        wanted = min(1.2 * self._tasks_width, self.viewport().width() * _SHARE_OF_TASKS)
        least = self._needs[self.rows.text_column]
        return [(column, max(wanted, least)) for column in reversed(self._figures()[1:])]

    def _width_of(self, task_id: str, station: int = 0) -> int:
        assert self.blocks is not None
        width = self._metrics.horizontalAdvance(self.chip_text(task_id, station)) + 8
        return max(width, 20) + PIN_WIDTH * (task_id in self.blocks.fixed)

    def _flow(self, row: int) -> list[QRect]:
        """Lay out the chips from left to right, and wrap them like words."""
        room, height = self.columnWidth(self.rows.text_column) - _GAP, self._chip_height
        ids = self.groups[row]
        widths = [min(self._even_width or self._width_of(i, row + 1), room - _GAP) for i in ids]
        if self._cuts_names and ids:
            across = math.ceil(len(ids) / self._lines_of(row))
            lines = (widths[at : at + across] for at in range(0, len(ids), across))
            widths = [each for line in lines for each in _cut(line, room - _GAP * (len(line) + 1))]
        boxes, x, y = [], _GAP, _GAP
        for width in widths:
            if x + width > room and x > _GAP:
                x, y = _GAP, y + height + _GAP
            boxes.append(QRect(x, y, width, height))
            x += width + _GAP
        return boxes

    def _lines_of(self, row: int) -> int:
        """Return the lines over which the row's cut names are spread."""
        room = self.columnWidth(self.rows.text_column) - _GAP
        across = max(room // (_SHORTEST_NAME + _GAP), 1)
        return math.ceil(len(self.groups[row]) / across) + self._spare_lines[row]

    def _share_lines(self, count: int) -> None:
        """Give each of so many lines to the row whose names are then cut the most."""
        room = self.columnWidth(self.rows.text_column) - _GAP
        widths = {
            row: sum(self._width_of(i, row + 1) + _GAP for i in ids)
            for row, ids in enumerate(self.groups)
            if len(ids) > 1
        }
        for _ in range(count if widths else 0):
            row = max(widths, key=lambda row: widths[row] / self._lines_of(row))
            if widths[row] > room * self._lines_of(row):
                self._spare_lines[row] += 1

    def _heights(self) -> list[int]:
        least = self.line_height
        if self._even_width:
            across = max(
                (self.columnWidth(self.rows.text_column) - _GAP) // (self._even_width + _GAP), 1
            )
            lines = (max(math.ceil(len(ids) / across), 1) for ids in self.groups)
            return [count * (least - _GAP) + _GAP for count in lines]
        flows = map(self._flow, range(len(self.groups)))
        return [boxes[-1].top() - _GAP + least if boxes else least for boxes in flows]

    def _fit_rows(self) -> None:
        """Choose between whole names and cut names, and set the rows' heights.

        Whole names are shown if all rows fit. Nothing changes during a drag.
        """
        balance = self.balance
        if (
            balance is None
            or self.blocks is None
            or self.highlights.is_dragging
            or not self.isVisible()
        ):
            return
        if len(self.groups) != self.rows.rowCount():
            return
        room, self._cuts_names, self._spare_lines = self.viewport().height(), False, Counter()
        heights = self._heights()
        if self._shows_names and sum(heights) > room:
            self._cuts_names = True
            heights = self._heights()
            if (spare := (room - sum(heights)) // (self.line_height - _GAP)) > 0:
                self._share_lines(spare)
                heights = self._heights()
        self._resize_sections(self.verticalHeader(), heights)

    def _reveal(self, task_id: str) -> None:
        row = next((row for row, ids in enumerate(self.groups) if task_id in ids), -1)
        if box := dict(self.chips(row)).get(task_id):
            bar, below = self.verticalScrollBar(), box.bottom() + _GAP - self.viewport().height()
            bar.setValue(bar.value() + max(below, 0) + min(box.top() - _GAP, 0))


def _cut(widths: list[int], room: int) -> list[int]:
    """Cut the largest widths, all to the same size, so that their sum fits the room."""
    for done, width in enumerate(sorted(widths)):
        if width > (most := room // (len(widths) - done)):
            return [min(each, most) for each in widths]
        room -= width
    return widths


class _Painter(QStyledItemDelegate):
    def __init__(self, table: StationTable) -> None:
        super().__init__(table)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: ModelIndex) -> None:
        table = self.parent()
        assert isinstance(table, StationTable)
        cell, row, column, highlights = option.rect, index.row(), index.column(), table.highlights
        if (blocks := table.blocks) is None:
            return
        painter.save()
        painter.setClipRect(cell)
        colours = theme.colours()
        if highlights.is_open(row + 1):
            painter.fillRect(cell, blocks.open_fill())
            if column == 0:
                painter.fillRect(cell.adjusted(0, 1, 3 - cell.width(), -1), colours.success)
        if column == table.rows.text_column:
            self._paint_chips(painter, table, blocks, row)
        else:
            ink = table.rows.ink(row, column) or colours.text
            if column in table.rows.label_columns and row + 1 in table.changed:
                ink = colours.accent
            painter.setPen(colours.muted if highlights.is_faded else ink)
            first_line = cell.adjusted(4, 0, -4, table.line_height - cell.height())
            painter.drawText(first_line, table.rows.alignment(column), table.rows.text(row, column))
        painter.restore()

    @staticmethod
    def _paint_chips(painter: QPainter, table: StationTable, blocks: Blocks, row: int) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(table.chip_font)
        visible = table.viewport().rect()
        for task_id, box in table.chips(row):
            if box.intersects(visible):
                text = table.chip_text(task_id, row + 1)
                blocks.paint_chip(painter, QRectF(box), task_id, text, row + 1)
