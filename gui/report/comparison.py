"""Lays out a comparison of scenarios, and a table of results such as that of What if."""

from collections.abc import Sequence

from PySide6.QtCore import QObject, QSizeF

from core.basics.message import translate
from core.basics.tables import DataTable
from core.formats.writing import summary
from core.model.comparison import ComparedScenario, Comparison
from core.model.station_table import station_columns
from gui.charts.load_picture import LoadPicture
from gui.report.blocks import add_pictures, add_section, add_table, add_title, unbroken_label
from gui.report.pages import Pages, Text

_CHART_HEIGHT = 200
_BESIDE_THE_TASKS = "station_load", "station_workers"


class ComparisonReport(QObject):
    is_landscape = False

    def __init__(self, comparison: Comparison, colour_by: str | None = None) -> None:
        super().__init__()
        self._comparison, self._colour_by = comparison, colour_by
        self.title = translate(summary.title_of(comparison.entries[-1].balance.line))

    def pages(self, size: QSizeF) -> Pages:
        pages, comparison = Pages(size), self._comparison
        add_title(pages, self.title)
        pages.heading(self.tr("Comparison"))
        add_table(pages, summary.comparison_table(comparison))
        pages.space(8)
        for text, is_verdict in summary.comparison_notes(comparison):
            pages.space(3 * is_verdict)
            pages.paragraph(Text(translate(text), 9, bold=is_verdict))
        pages.space(10)
        pictures = [
            LoadPicture(
                entry.balance,
                translate(entry.name),
                entry.takt,
                self._colour_by,
                top=comparison.in_unit_of(entry, comparison.ceiling),
            )
            for entry in comparison.entries
        ]
        add_pictures(pages, pictures, _CHART_HEIGHT)
        for entry in comparison.entries:
            self._stations(pages, entry)
        return pages

    def _stations(self, pages: Pages, entry: ComparedScenario) -> None:
        balance = entry.balance
        columns = (
            c
            for c in station_columns(balance, takt=entry.takt)
            if c.declared.key in _BESIDE_THE_TASKS
        )
        table = summary.station_list(balance, unbroken_label)
        tasks = len(table) - 1
        table += (column.filled(balance.view) for column in columns)
        add_section(pages, translate(entry.name), table, wide=tasks)


class TableReport:
    """A table under a heading, with notes under it. Its last column holds sentences."""

    is_landscape = False

    def __init__(self, title: str, heading: str, table: DataTable, notes: Sequence[str]) -> None:
        self.title = translate(title)
        self._heading, self._table, self._notes = heading, table, notes

    def pages(self, size: QSizeF) -> Pages:
        pages = Pages(size)
        add_title(pages, self.title)
        pages.heading(self._heading)
        add_table(pages, self._table, wide=len(self._table) - 1)
        pages.space(8)
        for note in self._notes:
            pages.paragraph(Text(translate(note), 9))
        return pages
