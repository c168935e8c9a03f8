"""Shows the print preview, from which the user prints or saves a PDF."""

import sys
from collections.abc import Callable

import shiboken6
from PySide6.QtGui import QPageLayout
from PySide6.QtPrintSupport import (
    QPageSetupDialog,
    QPrintDialog,
    QPrinter,
    QPrinterInfo,
    QPrintPreviewWidget,
)
from PySide6.QtWidgets import (
    QDialog,
    QGraphicsView,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from gui.report.choices import Choices
from gui.report.printing import MARGINS_MM, Printout, orientation_of, paint
from gui.widgets import prompts

_USES_SYSTEM_DIALOGS = sys.platform in ("win32", "darwin")


class Preview(QDialog):
    """Replaces Qt's preview dialog, whose Print button the keyboard cannot reach.

    `save` asks for a file, writes a printout to it as a PDF, and returns whether it did.
    """

    def __init__(
        self, printout: Printout | Choices, save: Callable[[Printout], bool], parent: QWidget | None
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("Preview"))
        self.choices = printout if isinstance(printout, Choices) else None
        self.printout = printout.printout if isinstance(printout, Choices) else printout
        self._save, self._is_painted = save, False
        self._orientation: QPageLayout.Orientation | None = None
        self.printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        self.printer.setDocName(self.printout.title)
        self.printer.setPageMargins(MARGINS_MM, QPageLayout.Unit.Millimeter)
        self.pages = QPrintPreviewWidget(self.printer, self)
        self._place, self._side = QLabel(), QVBoxLayout()
        if self.choices:
            self._side.addWidget(self.choices, 1)
            self.choices.changed.connect(self._show_choice)
        else:
            self._side.addStretch()
        self._side.addWidget(self._place)
        self._button(self.tr("Zoom &in"), lambda: self.pages.zoomIn(1.3))
        self._button(self.tr("Zoom &out"), lambda: self.pages.zoomOut(1.3))
        self._button(self.tr("Page &setup…"), self._set_up_page)
        self._side.addSpacing(12)
        self.print_button = self._button(self.tr("&Print…"), self._choose_printer)
        self.pdf_button = self._button(self.tr("Save as P&DF…"), self._save_pdf)
        self._button(self.tr("Close"), self.reject)
        layout = QHBoxLayout(self)
        layout.addWidget(self.pages, 1)
        layout.addLayout(self._side)
        self._show_choice()
        self.pages.paintRequested.connect(self._paint)
        self.pages.previewChanged.connect(self._show_place)
        if view := self.pages.findChild(QGraphicsView):
            view.setFocus()
        room = self.screen().availableGeometry()
        self.resize(min(900, room.width() - 40), min(980, room.height() - 50))

    def run(self, *, for_pdf: bool) -> None:
        (self.pdf_button if for_pdf else self.print_button).setDefault(True)
        self.exec()
        # The dialog is deleted at once, while its printer still exists.
        shiboken6.delete(self)

    def print_pages(self) -> None:
        with prompts.busy():
            self._paint(self.printer)
        if self._is_painted:
            self.accept()
        else:
            advice = self.tr("Check the printer, or export a PDF instead.")
            prompts.warn(self, self.tr("The report was not printed."), advice)

    def _save_pdf(self) -> None:
        if self._save(self.printout):
            self.accept()

    def _show_choice(self) -> None:
        if self.choices:
            self.printout = self.choices.printout
            for button in (self.print_button, self.pdf_button):
                button.setEnabled(self.choices.has_pages)
        # A page that the user has turned stays so until another kind of printout is chosen.
        if (orientation := orientation_of(self.printout)) != self._orientation:
            self._orientation = orientation
            self.printer.setPageOrientation(orientation)
        if self.isVisible():
            self.pages.updatePreview()

    def _button(self, text: str, slot: Callable[[], object]) -> QPushButton:
        button = QPushButton(text)
        button.clicked.connect(slot)
        self._side.addWidget(button)
        return button

    def _paint(self, printer: QPrinter) -> None:
        self._is_painted = paint(printer, self.printout)

    def _show_place(self) -> None:
        text = self.tr("Page {0} of {1}")
        self._place.setText(text.format(self.pages.currentPage(), self.pages.pageCount()))

    def _has_printer(self) -> bool:
        """Warn if there is no printer, since the system's dialogs would close without a word."""
        if not _USES_SYSTEM_DIALOGS or QPrinterInfo.availablePrinterNames():
            return True
        advice = self.tr("You can export the report as a PDF instead.")
        prompts.warn(self, self.tr("No printer is installed."), advice)
        return False

    def _set_up_page(self) -> None:
        if self._has_printer() and QPageSetupDialog(self.printer, self).exec():
            self.pages.updatePreview()

    def _choose_printer(self) -> None:
        if not self._has_printer():
            return
        dialog = QPrintDialog(self.printer, self)
        dialog.setMinMax(1, self.pages.pageCount())
        if dialog.exec():
            self.print_pages()
