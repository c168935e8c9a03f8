"""The report on a printer, in the print preview, or as a PDF file."""

from decimal import Decimal
from pathlib import Path

import shiboken6
from PySide6.QtCore import QBuffer, QCoreApplication, QDate, QLocale, QMarginsF, QSizeF
from PySide6.QtGui import QPagedPaintDevice, QPageLayout, QPageSize, QPainter, QPdfWriter
from PySide6.QtPrintSupport import QPrinter, QPrintPreviewDialog
from PySide6.QtWidgets import QMessageBox, QWidget

from core import Balance, Result
from core.formats.writing import WriteError, write_atomically
from core.version import VERSION
from gui.document import Document
from gui.report.contents import Report
from gui.report.pages import PT

_MARGINS_MM = QMarginsF(16, 14, 16, 12)
# Smaller paper, or wider margins, get the same page at a smaller scale.
_LEAST_SIDE = 480 * PT


def paint_report(device: QPagedPaintDevice, report: Report) -> bool:
    """Paint the pages that the device asks for. Returns False if it can't be painted on."""
    scale = min(
        device.logicalDpiX() / 72 / PT, max(min(device.width(), device.height()), 1) / _LEAST_SIDE
    )
    pages = report.pages(QSizeF(device.width(), device.height()) / scale)
    ranges = device.pageRanges()
    wanted = [page for page in range(len(pages)) if ranges.isEmpty() or ranges.contains(page + 1)]
    date = QDate.currentDate().toString("yyyy-MM-dd")
    painter = QPainter()
    if not painter.begin(device):
        return False
    try:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(scale, scale)
        for page in wanted:
            if page != wanted[0] and not device.newPage():
                return False
            number = QCoreApplication.translate("Report", "Page {0} of {1}")
            foot = f"Evenline · {date} · {number.format(page + 1, len(pages))}"
            pages.paint(painter, page, report.title, foot)
    finally:
        painter.end()
    return True


def write_pdf(
    path: Path, balance: Balance, result: Result | None = None, takt: Decimal | None = None
) -> None:
    """Raises WriteError, and then leaves an existing file as it was."""
    report, buffer = Report(balance, result, takt), QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(report.title)
    writer.setCreator(f"Evenline {VERSION}")
    is_letter = QLocale().territory() in (
        QLocale.Country.UnitedStates,
        QLocale.Country.Canada,
        QLocale.Country.Mexico,
    )
    size = QPageSize.PageSizeId.Letter if is_letter else QPageSize.PageSizeId.A4
    writer.setPageSize(QPageSize(size))
    writer.setPageMargins(_MARGINS_MM, QPageLayout.Unit.Millimeter)
    if not paint_report(writer, report):
        raise WriteError(path, QCoreApplication.translate("Report", "the PDF could not be made"))
    write_atomically(path, bytes(buffer.data().data()))


class PrintPreview(QPrintPreviewDialog):
    def __init__(self, printer: QPrinter, report: Report, parent: QWidget | None) -> None:
        super().__init__(printer, parent)
        self._report = report
        self.has_failed = False
        self.setWindowTitle(self.tr("Print"))
        room = self.screen().availableGeometry()
        self.resize(min(900, room.width() - 40), min(900, room.height() - 50))
        self.paintRequested.connect(self._paint)

    def _paint(self, printer: QPrinter) -> None:
        self.has_failed = not paint_report(printer, self._report)


def print_report(parent: QWidget | None, document: Document) -> None:
    """Show the preview of the document's balance, from which it can be printed."""
    title = QCoreApplication.translate("Report", "Print")
    if document.balance is None:
        text = QCoreApplication.translate("Report", "There is nothing to print yet. Press Balance.")
        QMessageBox.information(parent, title, text)
        return
    report = Report(document.balance, document.result, document.takt)
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setDocName(report.title)
    printer.setPageMargins(_MARGINS_MM, QPageLayout.Unit.Millimeter)
    preview = PrintPreview(printer, report, parent)
    preview.exec()
    has_failed = preview.has_failed
    # The dialog goes first, since it uses the printer to the last.
    shiboken6.delete(preview)
    if has_failed:
        text = QCoreApplication.translate(
            "Report", "The report was not printed. Check the printer, or export a PDF."
        )
        QMessageBox.warning(parent, title, text)
