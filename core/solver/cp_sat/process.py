"""Starts the child process, speaks to it, and keeps it for the next solve.

CP-SAT runs apart because it is reported to crash on Windows beside Qt's C++ runtime, and a crash
must not cost the user a balance.
"""

import atexit
import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path

from core.solver.cp_sat.trial import CpTrial, Outcome, Plan

# The child's name in a bundle. It is a program of its own, since the others load Qt as they start.
BUNDLED_NAME = "evenline-solver"
_START = (
    "import sys; sys.path.insert(0, sys.argv[1]); import core.solver.cp_sat.child as c; c.main()"
)
_POLL_SECONDS = 0.003
# A child that has not ended a stopped trial after this long is not used again.
_PATIENCE_SECONDS = 2
_CLOSE = object()


class ChildError(Exception):
    """The child process could not start, or has ended."""


def command() -> list[str]:
    program = Path(sys.executable)
    if getattr(sys, "frozen", False):
        return [str(program.with_stem(BUNDLED_NAME))]
    return [str(program), "-P", "-c", _START, str(Path(__file__).parents[3])]


class ChildProcess:
    """One thread writes to it and one reads, so that its user never waits on a pipe."""

    def __init__(self) -> None:
        try:
            # It gets no console window, and no Ctrl-C that is meant for its parent.
            self._process = subprocess.Popen(
                command(),
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
                start_new_session=True,
            )
        except OSError as error:
            raise ChildError(str(error)) from error
        self._requests: queue.SimpleQueue[object] = queue.SimpleQueue()
        self._answers: queue.SimpleQueue[tuple[int, Plan | Outcome | str]] = queue.SimpleQueue()
        # The trials that it was given, and that it has ended.
        self._asked = self._ended = 0
        self._stopped_at = 0.0
        for work in (self._write, self._read):
            threading.Thread(target=work, name="CP-SAT", daemon=True).start()

    @property
    def is_usable(self) -> bool:
        is_late = time.monotonic() > self._stopped_at + _PATIENCE_SECONDS
        return self._process.poll() is None and not (self._ended < self._asked and is_late)

    def decide(
        self, trial: CpTrial, found: Callable[[Plan], None], is_over: Callable[[], bool]
    ) -> Outcome:
        """Run a trial until it ends or `is_over` says so. Raises ChildError."""
        number, self._asked = self._asked, self._asked + 1
        self._requests.put(trial)
        while not is_over():
            try:
                answers_to, answer = self._answers.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                continue
            if isinstance(answer, str):
                raise ChildError(answer)
            if answers_to == number:
                if isinstance(answer, Outcome):
                    return answer
                found(answer)
        self._stopped_at = time.monotonic()
        self._requests.put(None)
        return Outcome(is_decided=False)

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        self._requests.put(_CLOSE)

    def _write(self) -> None:
        assert self._process.stdin is not None
        with contextlib.suppress(OSError), self._process.stdin as pipe:
            while (request := self._requests.get()) is not _CLOSE:
                pickle.dump(request, pipe)
                pipe.flush()

    def _read(self) -> None:
        assert self._process.stdout is not None
        with contextlib.suppress(Exception), self._process.stdout as pipe:
            while True:
                number, answer = self._ended, pickle.load(pipe)
                self._ended += isinstance(answer, Outcome)
                self._answers.put((number, answer))
        self._answers.put((self._ended, f"it ended with the code {self._process.wait()}"))


# The child that waits for the next solve, if any.
_idle: list[ChildProcess] = []
_lock = threading.Lock()


class Session(contextlib.AbstractContextManager):
    """Takes the waiting child, or starts one, only once there is a trial for it."""

    def __init__(self) -> None:
        self._child: ChildProcess | None = None

    def decide(
        self, trial: CpTrial, found: Callable[[Plan], None], is_over: Callable[[], bool]
    ) -> Outcome:
        """As `ChildProcess.decide`."""
        if is_over():
            return Outcome(is_decided=False)
        if self._child is None:
            with _lock:
                self._child = _idle.pop() if _idle else None
            if self._child and not self._child.is_usable:
                self._child.close()
                self._child = None
            self._child = self._child or ChildProcess()
        return self._child.decide(trial, found, is_over)

    def __exit__(self, error: type[BaseException] | None, *_: object) -> None:
        if self._child and error:
            self._child.close()
        elif self._child:
            close_idle()
            with _lock:
                _idle.append(self._child)


@atexit.register
def close_idle() -> None:
    with _lock:
        while _idle:
            _idle.pop().close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)
