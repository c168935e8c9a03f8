"""Paints pages on a printer, or into a PDF file."""

from pathlib import Path
from typing import Protocol

from PySide6.QtCore import QBuffer, QDate, QLocale, QMarginsF, QSizeF
from PySide6.QtGui import QPagedPaintDevice, QPageLayout, QPageSize, QPainter, QPdfWriter

from core.formats.writing import WriteError, write_atomically
from core.version import VERSION
from gui.report.pages import PT, Pages
from gui.widgets.texts import tr

MARGINS_MM = QMarginsF(16, 14, 16, 10)
# Smaller paper, or wider margins, get the same page at a smaller scale.
_LEAST_SIDE = 480 * PT
_USE_LETTER = QLocale.Country.UnitedStates, QLocale.Country.Canada, QLocale.Country.Mexico


class Printout(Protocol):
    title: str
    is_landscape: bool

    def pages(self, size: QSizeF) -> Pages: ...


def orientation_of(printout: Printout) -> QPageLayout.Orientation:
    ways = QPageLayout.Orientation
    return ways.Landscape if printout.is_landscape else ways.Portrait


def paint(device: QPagedPaintDevice, printout: Printout) -> bool:
    """Paint the pages that the device asks for. Return False if it cannot be painted on."""
    scale = min(
        device.logicalDpiX() / 72 / PT, max(min(device.width(), device.height()), 1) / _LEAST_SIDE
    )
    pages = printout.pages(QSizeF(device.width(), device.height()) / scale)
    ranges = device.pageRanges()
    wanted = [page for page in range(len(pages)) if ranges.isEmpty() or ranges.contains(page + 1)]
    if not wanted:
        return False
    # A year of two digits could be taken for the day.
    form = QLocale().dateFormat(QLocale.FormatType.ShortFormat)
    date = QLocale().toString(QDate.currentDate(), form.replace("yyyy", "yy").replace("yy", "yyyy"))
    painter = QPainter()
    if not painter.begin(device):
        return False
    try:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(scale, scale)
        for page in wanted:
            if page != wanted[0] and not device.newPage():
                return False
            number = tr("Page {0} of {1}")
            foot = f"Evenline · {date} · {number.format(page + 1, len(pages))}"
            pages.paint(painter, page, printout.title, foot)
    finally:
        is_finished = painter.end()
    return is_finished


def write_pdf(path: Path, printout: Printout) -> None:
    """Write the PDF. On WriteError, an existing file is left as it was."""
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(printout.title)
    writer.setCreator(f"Evenline {VERSION}")
    is_letter = QLocale.system().territory() in _USE_LETTER
    size = QPageSize.PageSizeId.Letter if is_letter else QPageSize.PageSizeId.A4
    writer.setPageSize(QPageSize(size))
    writer.setPageOrientation(orientation_of(printout))
    writer.setPageMargins(MARGINS_MM, QPageLayout.Unit.Millimeter)
    if not paint(writer, printout):
        raise WriteError(path, tr("the PDF could not be made"))
    write_atomically(path, bytes(buffer.data().data()))
