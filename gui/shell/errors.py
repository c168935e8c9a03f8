"""Logs and shows unexpected errors, and lets the user save the work."""

import logging
import sys
import threading
import traceback
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal

from core.version import VERSION
from gui.shell.window import MainWindow
from gui.widgets import places, prompts

_log = logging.getLogger(__name__)


def log_path() -> Path:
    return places.data_folder() / "evenline.log"


class ErrorReporter(QObject):
    """Handles the uncaught exceptions of all threads, from `install` to `uninstall`."""

    _caught = Signal(str, str)

    def __init__(self) -> None:
        super().__init__()
        self.window: MainWindow | None = None
        self._hooks = (sys.excepthook, threading.excepthook)
        self._handler: logging.Handler = logging.NullHandler()
        self._shown: set[str] = set()
        self._is_showing = False
        # The connection is queued, since an error may come from another thread or a repaint.
        self._caught.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def install(self) -> None:
        with suppress(OSError):
            log_path().parent.mkdir(parents=True, exist_ok=True)
            self._handler = RotatingFileHandler(log_path(), "a", 1_000_000, 1, "utf-8", delay=True)
        self._handler.setFormatter(logging.Formatter(f"%(asctime)s {VERSION} %(message)s"))
        logging.getLogger().addHandler(self._handler)
        sys.excepthook = self._catch
        threading.excepthook = lambda e: self._catch(e.exc_type, e.exc_value, e.exc_traceback)

    def uninstall(self) -> None:
        sys.excepthook, threading.excepthook = self._hooks
        logging.getLogger().removeHandler(self._handler)
        self._handler.close()

    def _catch(
        self, kind: type[BaseException], error: BaseException | None, trace: TracebackType | None
    ) -> None:
        report = "".join(traceback.format_exception(kind, error, trace))
        with suppress(OSError):
            _log.error("Unexpected error\n%s", report)
        if sys.stderr:
            print(report, file=sys.stderr)
        self._caught.emit(f"{kind.__name__}: {error}"[:300], report)

    def _show(self, summary: str, report: str) -> None:
        # An error in a repaint or a timer repeats at once, so each gets only one dialog.
        if self.window is None or self._is_showing or report in self._shown:
            if self.window:
                self.window.statusBar().showMessage(summary)
            return
        self._shown.add(report)
        self._is_showing = True
        try:
            self.window.recovery.save_now()
        finally:
            self._ask(self.window, summary)

    def _ask(self, window: MainWindow, summary: str) -> None:
        try:
            answer = prompts.ask(
                window,
                self.tr("Something went wrong in Evenline."),
                self.tr(
                    "Your work is still here. To be safe, save it and start Evenline again.\n\n"
                    "{0}\n\nThe details are in {1}"
                ).format(summary, log_path()),
                [self.tr("&Save as…")],
                self.tr("&Continue"),
            )
            if answer == 0:
                window.files.save_as()
        finally:
            self._is_showing = False
