"""Compiles and loads the solver's kernels without blocking the window.

Compiling holds the GIL and cannot be interrupted, so a child process does it. A thread then loads
the kernels from the cache.
"""

import logging
import sys
import threading
from pathlib import Path

from PySide6.QtCore import QObject, QProcess, QTimer, Signal

import core
from core.compiling import prepare
from core.solver import kernels_ready

_COMPILE = "import sys; sys.path.insert(0, sys.argv[1]); import core.compiling as c; c.prepare()"
# Loading takes about a second, unless no cache can be written and the thread has to compile.
_LOADING_TIMEOUT_SECONDS = 5


def compile_command() -> list[str]:
    return [sys.executable, "-c", _COMPILE, str(Path(core.__file__).parents[1])]


class KernelLoader(QObject):
    """Runs the compiling process if one is needed, and then the loading thread."""

    # This is emitted when `is_compiling` or `is_ready` changes.
    changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.is_ready = False
        self._compiler: QProcess | None = None
        self._loader: threading.Thread | None = None
        self._poll = QTimer(self, interval=10)
        self._poll.timeout.connect(self._check_loader)

    @property
    def is_compiling(self) -> bool:
        return self._compiler is not None

    def begin(self) -> None:
        if self.is_ready or self._compiler or self._loader:
            return
        if getattr(sys, "frozen", False) or kernels_ready():
            self._load()
            return
        program, *arguments = compile_command()
        self._compiler = compiler = QProcess(self)
        compiler.setStandardOutputFile(QProcess.nullDevice())
        compiler.finished.connect(self._compiled)
        compiler.errorOccurred.connect(self._compiled)
        self.changed.emit()
        compiler.start(program, arguments)

    def abandon(self) -> None:
        """Kill the compiling process. The kernels that it has finished stay in the cache."""
        if self._compiler:
            self._drop_compiler()
            self.changed.emit()

    def shutdown(self) -> None:
        self.abandon()
        self._poll.stop()
        if self._loader:
            self._loader.join(_LOADING_TIMEOUT_SECONDS)

    def _drop_compiler(self) -> None:
        compiler, self._compiler = self._compiler, None
        assert compiler is not None
        compiler.blockSignals(True)
        compiler.kill()
        compiler.waitForFinished(2000)
        compiler.deleteLater()

    def _compiled(self) -> None:
        assert self._compiler is not None
        if (
            self._compiler.exitCode()
            or self._compiler.error() != QProcess.ProcessError.UnknownError
        ):
            output = bytes(self._compiler.readAllStandardError().data()).decode(errors="replace")
            logging.getLogger(__name__).warning("Compiling in a child failed: %s", output)
        self._drop_compiler()
        self._load()
        self.changed.emit()

    def _load(self) -> None:
        self._loader = threading.Thread(target=_load_kernels, name="kernels", daemon=True)
        self._loader.start()
        self._poll.start()

    def _check_loader(self) -> None:
        if self._loader and not self._loader.is_alive():
            self._poll.stop()
            self._loader, self.is_ready = None, True
            self.changed.emit()


def _load_kernels() -> None:
    """Load the kernels, and only log an error. The first solve reports it to the user."""
    try:
        prepare()
    except Exception:
        logging.getLogger(__name__).exception("The kernels could not be loaded")
