"""Prints to any console or pipe, whatever its encoding, and turns Ctrl-C into Stop."""

import contextlib
import errno
import os
import re
import signal
import sys
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import TextIO

from core.basics.message import Message, translate
from core.formats.writing import WriteError

# Control characters in users' text are replaced, since a terminal would obey them.
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_PLAIN_SIGNS = {"→": "->", "…": "...", "–": "-", "—": "-", "“": '"', "”": '"', "’": "'", "×": "x"}


def show(text: str, end: str = "\n") -> None:
    _write(sys.stdout, text, end)


def warn(text: str) -> None:
    _write(sys.stderr, text)


def complain(clause: str, speaker: str = "evenline") -> None:
    warn(f"{speaker}: {translate(clause)}")


def note(text: str, speaker: str = "evenline") -> None:
    complain(Message("note: {text}", text=text), speaker)


def is_watched() -> bool:
    """Tell whether standard error goes to a terminal."""
    return sys.stderr is not None and sys.stderr.isatty()


def _write(stream: TextIO | None, text: str, end: str = "\n") -> None:
    # A windowed program on Windows has no streams.
    if stream is None:
        return
    encoding = stream.encoding or "utf-8"
    text = _CONTROLS.sub(" ", translate(text)) + end
    for sign, plain in _PLAIN_SIGNS.items():
        if not sign.encode(encoding, "ignore"):
            text = text.replace(sign, plain)
    try:
        print(
            text.encode(encoding, "backslashreplace").decode(encoding),
            end="",
            file=stream,
            flush=True,
        )
    except OSError as error:
        # Redirect the stream, so that Python's flush at exit does not fail too.
        with open(os.devnull, "w") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
        # These two errors mean that a pipe's reader has closed it, on POSIX and on Windows.
        if stream is sys.stdout and error.errno not in (errno.EPIPE, errno.EINVAL):
            raise WriteError(Path("standard output"), f"{error.strerror}.") from error


class Interrupt:
    """Implements the solver's `Stop` without a lock, since a signal handler sets it."""

    def __init__(self) -> None:
        self._is_set = False

    def is_set(self) -> bool:
        return self._is_set

    def handle(self, *_: object) -> None:
        if self._is_set:
            raise KeyboardInterrupt
        self._is_set = True


@contextlib.contextmanager
def stop_on_interrupt() -> Iterator[Interrupt]:
    """Let the first Ctrl-C stop the search and keep its best balance, and the second abort."""
    interrupt = Interrupt()
    if threading.current_thread() is not threading.main_thread():
        yield interrupt
        return
    before = signal.signal(signal.SIGINT, interrupt.handle)
    try:
        yield interrupt
    finally:
        signal.signal(signal.SIGINT, before)
