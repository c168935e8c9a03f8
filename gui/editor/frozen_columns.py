"""Gives the editor's tables their look, and keeps their first columns in view, as Excel does."""

from PySide6.QtCore import QItemSelection, QModelIndex, QPoint, QPointF, QRect, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QHeaderView, QStyle, QStyleOptionViewItem, QTableView, QWidget

from gui.editor.model import Index
from gui.widgets import theme

_FROZEN = 2
# Columns that take more than this share of the width scroll with the rest.
_MOST_SHARE = 0.75


class FrozenColumnsView(QTableView):
    """Paints the frozen columns over the scrolled ones, and tells Qt that they are there."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setHorizontalHeader(_Header(self))
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setWordWrap(False)
        trigger = QTableView.EditTrigger
        self.setEditTriggers(trigger.AnyKeyPressed | trigger.DoubleClicked | trigger.EditKeyPressed)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.verticalHeader().setMinimumWidth(26)
        self.verticalHeader().setHighlightSections(False)
        self.horizontalHeader().setHighlightSections(False)
        self._restyle()
        theme.changed.connect(self._restyle)

    def paint_hint(self, text: str) -> None:
        """Write into the room below the first row, while a paint event lasts."""
        with QPainter(self.viewport()) as painter:
            painter.setPen(theme.colours().muted)
            room = self.viewport().rect().adjusted(30, self.rowHeight(0), -30, 0)
            painter.drawText(room, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, text)

    def frozen_width(self) -> int:
        width = sum(map(self.columnWidth, range(_FROZEN)))
        return width if width <= self.viewport().width() * _MOST_SHARE else 0

    def shift_at(self, x: float) -> int:
        """Return how far the cell that shows at `x` has been held back from scrolling."""
        offset = self.horizontalOffset()
        return offset if offset and x < self.frozen_width() else 0

    def indexAt(self, point: QPoint) -> QModelIndex:
        return super().indexAt(point - QPoint(self.shift_at(point.x()), 0))

    def visualRect(self, index: Index) -> QRect:
        box = super().visualRect(index)
        return box.translated(self.shift_at(0), 0) if 0 <= index.column() < _FROZEN else box

    def scrollTo(
        self, index: Index, hint: QTableView.ScrollHint = QTableView.ScrollHint.EnsureVisible
    ) -> None:
        bar, frozen = self.horizontalScrollBar(), self.frozen_width()
        before = bar.value()
        super().scrollTo(index, hint)
        if frozen and index.column() < _FROZEN:
            bar.setValue(before)
        elif frozen:
            bar.setValue(bar.value() + min(self.columnViewportPosition(index.column()) - frozen, 0))

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        super().scrollContentsBy(dx, dy)
        if dx:
            self.updateEditorGeometries()
            self.horizontalHeader().viewport().update()
            self.viewport().update()

    def selectionChanged(self, selected: QItemSelection, deselected: QItemSelection) -> None:
        super().selectionChanged(selected, deselected)
        # Qt repaints only the places to which the frozen cells would have scrolled.
        self.viewport().update(0, 0, self.frozen_width(), self.viewport().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.shift_at(0):
            return
        frozen = QRect(0, 0, self.frozen_width(), self.viewport().height())
        colours, model, selection = theme.colours(), self.model(), self.selectionModel()
        last = self.rowAt(frozen.bottom())
        with QPainter(self.viewport()) as painter:
            for row in range(self.rowAt(0), model.rowCount() if last < 0 else last + 1):
                for index in (model.index(row, column) for column in range(_FROZEN)):
                    option = QStyleOptionViewItem()
                    self.initViewItemOption(option)
                    option.rect = self.visualRect(index)
                    painter.fillRect(option.rect.adjusted(0, 0, 1, 1), colours.grid)
                    if selection.isSelected(index):
                        option.state |= QStyle.StateFlag.State_Selected
                    if self.hasFocus() and index == self.currentIndex():
                        option.state |= QStyle.StateFlag.State_HasFocus
                    self.itemDelegate().paint(painter, option, index)
            painter.fillRect(frozen.right(), 0, 1, frozen.height(), colours.muted)

    def _restyle(self) -> None:
        colours = theme.colours()
        grid, window, muted = colours.grid.name(), colours.window.name(), colours.muted.name()
        tint = theme.blend(colours.accent, colours.base, 0.25).name()
        edges = f"border: 0; border-right: 1px solid {grid}; border-bottom: 1px solid {grid}"
        self.setStyleSheet(
            f"QTableView {{ gridline-color: {grid}; selection-background-color: {tint};"
            f" selection-color: {colours.text.name()} }}"
            f"QHeaderView {{ background: {colours.base.name()} }}"
            f"QHeaderView::section, QTableCornerButton::section {{ background: {window}; {edges} }}"
            f"QHeaderView::section {{ padding: 2px 4px; color: {colours.text.name()} }}"
            f"QHeaderView::section:vertical {{ padding: 0 2px; color: {muted} }}"
        )


class _Header(QHeaderView):
    def __init__(self, table: FrozenColumnsView) -> None:
        super().__init__(Qt.Orientation.Horizontal, table)
        self._table = table
        # A drag keeps the shift of the point at which it began.
        self._shift = 0
        self.setSectionsClickable(True)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self._table.shift_at(0):
            with QPainter(self.viewport()) as painter:
                for column in range(_FROZEN):
                    left, width = self.sectionPosition(column), self.sectionSize(column)
                    painter.save()
                    self.paintSection(painter, QRect(left, 0, width, self.height()), column)
                    painter.restore()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(self._shifted(event, True))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        super().mouseDoubleClickEvent(self._shifted(event, True))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(self._shifted(event, not event.buttons()))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(self._shifted(event, False))

    def _shifted(self, event: QMouseEvent, begins: bool) -> QMouseEvent:
        if begins:
            self._shift = self._table.shift_at(event.position().x())
        point, keys = event.position() - QPointF(self._shift, 0), event.modifiers()
        return QMouseEvent(
            event.type(), point, event.globalPosition(), event.button(), event.buttons(), keys
        )
