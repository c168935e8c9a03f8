"""Offers the Export menu, and Print."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QSettings, Signal
from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QMenu, QWidget

from core import Balance
from core.basics.message import message_of, translate
from core.formats import writing
from core.formats.paths import same_file
from core.formats.writing import CsvStyle, WriteError
from core.model.comparison import Comparison
from gui.files.choosing import file_to_write
from gui.files.files import Files
from gui.results.pane import ResultsPane
from gui.state.document import Document
from gui.widgets import prompts
from gui.widgets.actions import action, fill

if TYPE_CHECKING:
    from gui.report.printing import Printout

_STYLE_KEY = "files/csv_style"
_STYLES = {
    "comma": CsvStyle(",", "."),
    "semicolon-comma": CsvStyle(";", ","),
    "semicolon-point": CsvStyle(";", "."),
    "tab-point": CsvStyle("\t", "."),
    "tab-comma": CsvStyle("\t", ","),
}


def csv_style() -> CsvStyle:
    """Return the CSV style that the user chose, or else the system's."""
    return _STYLES.get(str(QSettings().value(_STYLE_KEY))) or CsvStyle.system()


class Exports(QObject):
    # This carries a line for the status bar.
    remarked = Signal(str)

    def __init__(
        self, document: Document, files: Files, results: ResultsPane, window: QWidget
    ) -> None:
        super().__init__(window)
        self._document, self._files, self._window = document, files, window
        self._what_if, self._on_screen = results.what_if, results.on_screen
        tr = self.tr
        self.workbook = action(self, tr("Balance as an &Excel workbook…"), self._workbook, "Ctrl+E")
        self.balance_csv = action(self, tr("&Balance as CSV…"), self._balance_csv)
        self.pdf = action(self, tr("Balance as &PDF…"), partial(self._report, for_pdf=True))
        self.moves_csv = action(self, tr("&Moves as CSV…"), self._moves_csv)
        self.what_if_csv = action(self, tr("&What if? table as CSV…"), self._what_if_csv)
        self.line_csv = action(self, tr("&Line as CSV…"), self._line_csv)
        self.print = action(self, tr("&Print…"), self._report, "Ctrl+P")
        self.menu = QMenu(tr("&Export"), window)
        self.style_menu = self._style_menu()
        fill(self.menu, [self.workbook, self.pdf, None, self.balance_csv, self.moves_csv])
        fill(self.menu, [self.what_if_csv, self.line_csv, self.style_menu])
        self._enable()
        document.balance_changed.connect(self._enable)
        self.menu.aboutToShow.connect(self._enable)

    def comparison_xlsx(self, comparison: Comparison) -> None:
        write = partial(writing.write_comparison_xlsx, comparison=comparison)
        self._export(self.tr("comparison"), ".xlsx", write)

    def comparison_pdf(self, comparison: Comparison) -> None:
        self._pdf(self.tr("comparison"), self._comparison_report(comparison))

    def print_comparison(self, comparison: Comparison) -> None:
        self._preview(self.tr("comparison"), self._comparison_report(comparison))

    def _style_menu(self) -> QMenu:
        menu, chosen = QMenu(self.tr("CSV &format"), self.menu), QSettings().value(_STYLE_KEY)
        group = QActionGroup(menu)
        separators = {",": self.tr("Commas"), ";": self.tr("Semicolons"), "\t": self.tr("Tabs")}
        marks = {".": self.tr("decimal point"), ",": self.tr("decimal comma")}
        for key, style in {"system": CsvStyle.system(), **_STYLES}.items():
            text = f"{separators[style.separator]}, {marks[style.decimal_mark]}"
            if key == "system":
                text = self.tr("As this computer is set ({0})").format(text)
            entry = action(group, text, partial(self._choose_style, key))
            entry.setCheckable(True)
            entry.setChecked(key in ("system", chosen))
            menu.addAction(entry)
        return menu

    def _choose_style(self, key: str) -> None:
        QSettings().setValue(_STYLE_KEY, key)

    def _enable(self) -> None:
        balance = self._document.balance
        for entry in (self.workbook, self.balance_csv, self.pdf, self.print):
            entry.setEnabled(balance is not None)
        self.moves_csv.setEnabled(balance is not None and balance.line.has_current_stations)
        self.what_if_csv.setEnabled(bool(self._what_if.results))

    def _balance(self) -> Balance | None:
        """Return the document's balance, unless it is out of date and the user declines it."""
        self._document.commit_edits()
        if self._document.is_stale:
            detail = self.tr("This balance still has the earlier tasks and times.")
            if not self._accepts_old(detail):
                return None
        return self._document.balance

    def _accepts_old(self, detail: str) -> bool:
        question = self.tr("The line has changed since it was balanced.")
        return prompts.ask(self._window, question, detail, [self.tr("&Use it anyway")]) is not None

    def _workbook(self) -> None:
        if balance := self._balance():
            result, takt = self._document.result, self._document.takt_for(balance.line)
            write = partial(writing.write_balance_xlsx, balance=balance, result=result, takt=takt)
            self._export(self.tr("balance"), ".xlsx", write)

    def _report(self, for_pdf: bool = False) -> None:
        # The pages are imported when they are needed, which keeps the start quick.
        from gui.report.contents import Report

        if balance := self._balance():
            result, takt = self._document.result, self._document.takt_for(balance.line)
            report = Report(balance, result, takt, self._on_screen.colour_by)
            self._preview(self.tr("balance"), report, for_pdf)

    def _comparison_report(self, comparison: Comparison) -> "Printout":
        from gui.report.comparison import ComparisonReport

        return ComparisonReport(comparison, self._on_screen.colour_by)

    def _preview(self, what: str, printout: "Printout", for_pdf: bool = False) -> None:
        from gui.report.preview import Preview

        Preview(printout, partial(self._pdf, what, printout), self._window).run(for_pdf=for_pdf)

    def _pdf(self, what: str, printout: "Printout") -> bool:
        from gui.report.printing import write_pdf

        return self._export(what, ".pdf", partial(write_pdf, printout=printout))

    def _balance_csv(self) -> None:
        if balance := self._balance():
            write = partial(writing.write_balance_csv, balance=balance, style=csv_style())
            self._export(self.tr("balance"), ".csv", write)

    def _moves_csv(self) -> None:
        if balance := self._balance():
            write = partial(writing.write_moves_csv, balance=balance, style=csv_style())
            self._export(self.tr("moves"), ".csv", write)

    def _what_if_csv(self) -> None:
        self._document.commit_edits()
        line, found = self._what_if.line, self._what_if.results
        detail = self.tr("This table is for the earlier tasks and times.")
        if line and (line == self._document.line or self._accepts_old(detail)):
            results = [found[count] for count in sorted(found)]
            write = partial(
                writing.write_what_if_csv, results=results, unit=line.unit, style=csv_style()
            )
            self._export(self.tr("what if"), ".csv", write)

    def _line_csv(self) -> None:
        self._document.commit_edits()
        draft, options = self._document.draft, self._document.options
        write = partial(writing.write_line_csv, draft=draft, style=csv_style(), options=options)
        self._export(self.tr("tasks"), ".csv", write)

    def _export(self, what: str, suffix: str, write: Callable[[Path], object]) -> bool:
        kind = {".xlsx": self.tr("Excel workbook"), ".pdf": "PDF", ".csv": "CSV"}[suffix]
        stem = f"{self._files.stem} {what}"
        path = file_to_write(self._window, self.tr("Export"), kind, stem, suffix)
        if path is None:
            return False
        if same_file(path, self._files.origin.path):
            message = self.tr("{0} is the file that this line was read from.").format(path.name)
            prompts.warn(self._window, message, self.tr("It stays as it is. Choose another name."))
            return False
        try:
            with prompts.busy():
                write(path)
        except WriteError as error:
            prompts.warn(
                self._window, self.tr("Nothing was exported."), translate(message_of(error))
            )
            return False
        self.remarked.emit(self.tr("Exported {0}").format(path.name))
        return True
