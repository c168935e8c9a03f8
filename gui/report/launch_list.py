"""Lays out a launch list, with several units in a row."""

from PySide6.QtCore import QSizeF

from core.basics.message import translate
from core.basics.tables import rows_of
from gui.report.blocks import add_title
from gui.report.comparison import TableReport
from gui.report.pages import PT, Pages, Text
from gui.widgets.numbers import cell_text
from gui.widgets.texts import tr

_MOST_IN_A_ROW = 10
# In points: the type of a model and of its help, and a little more than a cell's padding.
_MODEL, _HELP, _PADDING = 8, 7, 8.5


class LaunchList(TableReport):
    """Takes the table of `launch_list`, whose row for each unit would fill a page with fifty."""

    def pages(self, size: QSizeF) -> Pages:
        pages, (numbers, _, helps, _) = Pages(size), self._table
        add_title(pages, self.title)
        pages.heading(self._heading)
        for note in self._notes:
            pages.paragraph(Text(translate(note), 9))
        key = tr("Bold units need help. Under each: {0}, and in brackets the stations.")
        if any(helps.cells):
            pages.paragraph(Text(key.format(translate(helps.title)), 9))
        pages.space(8)
        units = [
            (
                Text(cell_text(model), _MODEL, bold=bool(time)),
                Text(f"{cell_text(time)} ({cell_text(stations)})" if time else "", _HELP),
            )
            for _, model, time, stations in rows_of(self._table)
        ]
        widest = max(map(pages.type.width, {model for model, _ in units}))
        first_column = Text(f"{len(units)}–{len(units)}", _MODEL)
        room = pages.width - pages.type.width(first_column) - _PADDING * PT
        across = min(max(int(room / (widest + _PADDING * PT)), 1), _MOST_IN_A_ROW)
        width = room / across - _PADDING * PT
        cells = [[model, *pages.type.wrap(note, width)] for model, note in units]
        rows = []
        for first in range(0, len(cells), across):
            own = cells[first : first + across]
            span = f"{first + 1}–{first + len(own)}" if own[1:] else str(first + 1)
            rows.append([[Text(span, _MODEL)], *own, *[[]] * (across - len(own))])
        titles = translate(numbers.title), *map(str, range(1, across + 1))
        pages.table([Text(title, _MODEL, bold=True) for title in titles], rows, None)
        return pages
