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
from gui.results.output.page import OutputPage
from gui.results.pages.sweep import SweepPage
from gui.results.pane import ResultsPane
from gui.state.document import Document
from gui.widgets import prompts
from gui.widgets.actions import action, fill

if TYPE_CHECKING:
    from gui.files.handouts import Handout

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
    """The workbook, the PDF and Print take what is in view: a comparison, a table or a balance."""

    # This carries a line for the status bar.
    remarked = Signal(str)

    def __init__(
        self, document: Document, files: Files, results: ResultsPane, window: QWidget
    ) -> None:
        super().__init__(window)
        self._document, self._files, self._window = document, files, window
        self._results, self._on_screen = results, results.on_screen
        # The shell names the page of the scenarios, with the function that gives its comparison.
        self.comparisons: dict[QWidget, Callable[[], Comparison | None]] = {}
        tr = self.tr
        self.workbook = action(self, "", self._workbook, "Ctrl+E")
        self.pdf = action(self, "", partial(self._preview, for_pdf=True))
        self.balance_csv = action(self, tr("&Balance as CSV…"), self._balance_csv)
        self.moves_csv = action(self, tr("&Moves as CSV…"), self._moves_csv)
        self.what_if_csv = action(self, tr("&What if? table as CSV…"), self._what_if_csv)
        self.line_csv = action(self, tr("&Line as CSV…"), self._line_csv)
        self.print = action(self, tr("&Print…"), self._preview, "Ctrl+P")
        self.menu = QMenu(tr("&Export"), window)
        self.style_menu = self._style_menu()
        fill(self.menu, [self.workbook, self.pdf, None, self.balance_csv, self.moves_csv])
        fill(self.menu, [self.what_if_csv, self.line_csv, self.style_menu])
        self._enable()
        for signal in (self._on_screen.changed, results.tabs.currentChanged, self.menu.aboutToShow):
            signal.connect(self._enable)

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

    @property
    def _sweep(self) -> SweepPage | None:
        page = self._results.tabs.currentWidget()
        return page if isinstance(page, SweepPage) and page.results else None

    @property
    def _output(self) -> OutputPage | None:
        page = self._results.tabs.currentWidget()
        return page if isinstance(page, OutputPage) else None

    @property
    def _is_comparing(self) -> bool:
        return self._results.tabs.currentWidget() in self.comparisons

    def _enable(self) -> None:
        balance, tr = self._on_screen.settled, self.tr
        texts = tr("Balance as an &Excel workbook…"), tr("Balance as &PDF…")
        if self._is_comparing:
            texts = tr("&Comparison as an Excel workbook…"), tr("C&omparison as PDF…")
        elif self._sweep or self._output:
            texts = tr("This table as an &Excel workbook…"), tr("This table as &PDF…")
        self.workbook.setText(texts[0])
        self.pdf.setText(texts[1])
        for entry in (self.workbook, self.pdf, self.print):
            entry.setEnabled(bool(balance or self._is_comparing or self._sweep))
        self.balance_csv.setEnabled(balance is not None)
        self.moves_csv.setEnabled(balance is not None and balance.line.has_current_stations)
        self.what_if_csv.setEnabled(bool(self._results.what_if.results))

    def _balance(self) -> Balance | None:
        """Return the one on screen, unless it is out of date and the user then declines it."""
        self._document.commit_edits()
        if self._on_screen.is_stale:
            detail = self.tr("This balance still has the earlier tasks and times.")
            if not self._accepts_old(detail):
                return None
        return self._on_screen.settled

    def _accepts_old(self, detail: str) -> bool:
        question = self.tr("The line has changed since it was balanced.")
        return prompts.ask(self._window, question, detail, [self.tr("&Use it anyway")]) is not None

    def _accepts_sweep(self, page: SweepPage) -> bool:
        detail = self.tr("This table is for the earlier tasks and times.")
        return page.line == self._document.line or self._accepts_old(detail)

    def _in_view(self) -> "Handout | None":
        # The pages are imported when they are needed, which keeps the start quick.
        from gui.files import handouts

        self._document.commit_edits()
        tabs = self._results.tabs
        if self._is_comparing:
            if (comparison := self.comparisons[tabs.currentWidget()]()) is None:
                return None
            if comparison.entries:
                return handouts.of_comparison(comparison, self._on_screen)
            prompts.inform(self._window, self.tr("Tick the scenarios that you want to compare."))
            return None
        if output := self._output:
            if sheet := output.sheet:
                return handouts.of_table(*sheet)
            prompts.inform(self._window, output.notice.headline, " ".join(output.notice.notes))
            return None
        if page := self._sweep:
            name = tabs.tabToolTip(tabs.currentIndex())
            return handouts.of_sweep(page, name) if self._accepts_sweep(page) else None
        return handouts.of_balance(self._results) if self._balance() else None

    def _workbook(self) -> None:
        if handout := self._in_view():
            self._export(handout.name, ".xlsx", handout.write_workbook)

    def _preview(self, for_pdf: bool = False) -> None:
        """Show the pages. A PDF that leaves nothing to choose is written at once."""
        from gui.report.choices import Choices
        from gui.report.preview import Preview
        from gui.report.printing import Printout, write_pdf

        if not (handout := self._in_view()):
            return
        pages = handout.pages()

        def save(printout: Printout) -> bool:
            name = pages.name if isinstance(pages, Choices) else handout.name
            return self._export(name, ".pdf", partial(write_pdf, printout=printout))

        if for_pdf and not isinstance(pages, Choices):
            save(pages)
        else:
            Preview(pages, save, self._window).run(for_pdf=for_pdf)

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
        page = self._results.what_if
        if (line := page.line) and self._accepts_sweep(page):
            results = [page.results[count] for count in sorted(page.results)]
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
