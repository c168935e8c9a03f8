"""Starts the window."""

import gc
import signal
import sys
from pathlib import Path

from PySide6.QtCore import QCoreApplication, QEvent, QEventLoop, QThread, QTimer
from PySide6.QtWidgets import QApplication

from core.version import VERSION
from gui.shell import language
from gui.shell.errors import ErrorReporter
from gui.shell.menus import chosen_theme
from gui.shell.window import MainWindow
from gui.widgets import places, theme
from gui.widgets.icons import application_icon


def create_application() -> QApplication:
    """Create or reuse the QApplication, and give it its name, theme and language."""
    existing = QApplication.instance()
    application = existing if isinstance(existing, QApplication) else QApplication(sys.argv[:1])
    application.setOrganizationName("Evenline")
    application.setApplicationName("Evenline")
    application.setApplicationVersion(VERSION)
    application.setWindowIcon(application_icon())
    places.use_settings_file()
    theme.apply(chosen_theme())
    language.apply()
    return application


def reopen_window(old: MainWindow) -> MainWindow:
    """Replace the window by one in the newly chosen language, with the same project."""
    old.document.commit_edits()
    old.runner.stop()
    while old.runner.is_running:
        # Events must be processed, so that the search can deliver its best balance.
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
        QThread.msleep(10)
    language.apply()
    new = MainWindow()
    new.files.take_over(old.files)
    new.recovery.save_now()
    new.restoreGeometry(old.saveGeometry())
    # The new window is shown first, since the program ends when its last window closes.
    new.show()
    old.discard_and_close()
    old.deleteLater()
    new.runner.prepare()
    return new


def run(path: Path | None = None) -> int:
    """Show the window, on `path` or else on the example, until it is closed."""
    application = create_application()
    errors = ErrorReporter()
    errors.install()
    errors.window = window = MainWindow()
    if path is None:
        window.files.open_example()
        window.files.offer_last()
    window.show()
    # The objects made so far live until exit, so the garbage collector may skip them.
    gc.freeze()

    def begin() -> None:
        window.runner.prepare()
        if path is not None:
            window.files.open(path)
        window.recovery.offer()

    def reopen() -> None:
        nonlocal window
        errors.window = window = reopen_window(window)

    QTimer.singleShot(0, window, begin)
    language.chosen.connect(lambda: QTimer.singleShot(0, window, reopen))
    application.commitDataRequest.connect(lambda: window.recovery.save_now())
    # Ctrl+C in a terminal ends the program at once. Autosave has kept the work.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    code = application.exec()
    window.runner.shutdown()
    errors.window = None
    window.deleteLater()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    errors.uninstall()
    return code
