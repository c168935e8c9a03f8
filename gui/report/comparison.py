"""Lays out a comparison of scenarios: their figures, and their loads on one scale."""

from PySide6.QtCore import QObject, QSizeF

from core.basics.message import translate
from core.formats.writing import summary
from core.model.comparison import Comparison
from gui.charts.load_picture import LoadPicture
from gui.report.blocks import add_pictures, add_table
from gui.report.pages import Pages, Text

_CHART_HEIGHT = 200


class ComparisonReport(QObject):
    def __init__(self, comparison: Comparison, colour_by: str | None = None) -> None:
        super().__init__()
        self._comparison, self._colour_by = comparison, colour_by
        self.title = translate(summary.title_of(comparison.entries[-1].balance.line))

    def pages(self, size: QSizeF) -> Pages:
        pages, entries = Pages(size), self._comparison.entries
        pages.paragraph(Text(self.title, 20, bold=True))
        pages.heading(self.tr("Comparison"))
        add_table(pages, summary.comparison_table(self._comparison), wide=0)
        pages.space(8)
        for text, is_verdict in summary.comparison_notes(self._comparison):
            pages.paragraph(Text(translate(text), 9, bold=is_verdict))
        pages.space(10)
        top = self._comparison.ceiling
        pictures = [
            LoadPicture(entry.balance, translate(entry.name), entry.takt, self._colour_by, top=top)
            for entry in entries
        ]
        add_pictures(pages, pictures, _CHART_HEIGHT)
        return pages
