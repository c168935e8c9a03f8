"""Runs every test of the window off screen with its own settings, and checks for leaks."""

import gc
import os
import threading

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if "WINDIR" in os.environ:
    # Off screen, Qt on Windows finds no fonts by itself.
    os.environ.setdefault("QT_QPA_FONTDIR", os.path.join(os.environ["WINDIR"], "Fonts"))

import pytest
import shiboken6
from PySide6.QtCore import QCoreApplication, QEvent, QLocale, QSettings, QThread, QTimer
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QApplication

from core.model.draft import Draft
from gui.state.document import Document
from gui.widgets import theme

TIMEOUT_MS = 15_000


@pytest.fixture(scope="session", autouse=True)
def _application(qapp):
    qapp.setOrganizationName("Evenline")
    qapp.setApplicationName("Evenline")
    qapp.setQuitOnLastWindowClosed(False)
    if "WINDIR" in os.environ:
        # Off screen, Qt takes whichever font comes first. Wine has the second of these.
        qapp.setFont(QFont(["Segoe UI", "Liberation Sans"], 9))
    theme.apply(theme.ThemeChoice.LIGHT)
    yield
    qapp.clipboard().clear()


@pytest.fixture(autouse=True)
def _isolated(_application, tmp_path_factory, monkeypatch):
    home = str(tmp_path_factory.mktemp("home"))
    monkeypatch.setenv("EVENLINE_HOME", home)
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, home)
    QLocale.setDefault(QLocale("en_US"))
    yield
    if theme.is_dark():
        theme.apply(theme.ThemeChoice.LIGHT)


@pytest.fixture(autouse=True)
def _check_for_leaks(_application, monkeypatch):
    threads_before, started, unanswered = set(threading.enumerate()), [], []
    start = QThread.start

    def recording_start(thread, *arguments):
        started.append(thread)
        start(thread, *arguments)

    def dismiss_dialog():
        if dialog := QApplication.activeModalWidget():
            unanswered.append(dialog.windowTitle() or type(dialog).__name__)
            dialog.close()

    monkeypatch.setattr(QThread, "start", recording_start)
    watchdog = QTimer(interval=TIMEOUT_MS, timeout=dismiss_dialog)
    watchdog.start()
    # As in the application, garbage is never collected on a solver thread.
    gc.disable()
    yield
    watchdog.stop()
    running = [thread for thread in started if shiboken6.isValid(thread) and thread.isRunning()]
    for thread in running:
        thread.requestInterruption()
        thread.quit()
        thread.wait(TIMEOUT_MS)
    running += [
        thread
        for thread in set(threading.enumerate()) - threads_before
        # The child process of CP-SAT waits for the next solve, with the threads at its pipes.
        if not isinstance(thread, threading._DummyThread) and thread.name != "CP-SAT"
    ]
    widgets = _windows()
    if widgets:
        del widgets
        gc.collect()
        widgets = _windows()
    names = [type(widget).__name__ for widget in widgets]
    for widget in widgets:
        widget.deleteLater()
    _windows()
    gc.collect(1)
    gc.enable()
    assert not unanswered, f"dialogs that the test did not answer: {unanswered}"
    assert not running, f"threads still running: {running}"
    assert not names, f"widgets left behind (give them a parent, or qtbot.addWidget): {names}"


def _windows():
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    # Qt keeps the tooltip's window for the next tooltip, and each plot makes a menu with no parent.
    return [
        widget
        for widget in QApplication.topLevelWidgets()
        if widget.parent() is None
        and not widget.inherits("QTipLabel")
        and widget.property("title") != "Plot Options"
    ]


@pytest.fixture
def document_of():
    """Provide a function that makes a Document from a Line."""
    return lambda line: Document(Draft.of(line))


@pytest.fixture
def user(qtbot, monkeypatch):
    """Provide a User of the real window, which is open on an empty line at its smallest size."""
    from tests.gui.user import User

    user = User(qtbot, monkeypatch)
    yield user
    user.leave()
