"""The child process. It reads trials from its input, and ends when that closes, as it does when
the parent ends. It writes each trial's plans and then its outcome, or the text of an error."""

import os
import pickle
import queue
import sys
import threading
import traceback
from types import ModuleType
from typing import Any, BinaryIO

from core.solver.cp_sat.trial import CpTrial


def main() -> None:
    requests, answers = _take_over(0, "rb"), _take_over(1, "wb")

    def send(answer: object) -> None:
        pickle.dump(answer, answers)
        answers.flush()

    try:
        _stand_in_for_pandas()
        from ortools.sat.python.cp_model import CpSolver

        from core.solver.cp_sat.solving import decide

        jobs: queue.SimpleQueue[tuple[CpTrial, CpSolver, threading.Event]] = queue.SimpleQueue()
        # Not before the imports: on Windows, loading a library may wait for a pending read.
        threading.Thread(target=_listen, args=(requests, jobs, CpSolver), daemon=True).start()
        while True:
            trial, solver, is_done = jobs.get()
            send(decide(trial, solver, send))
            is_done.set()
    except Exception:
        send(traceback.format_exc())
    finally:
        os._exit(1)


def _listen(requests: BinaryIO, jobs: queue.SimpleQueue, new_solver: Any) -> None:
    """Hand on each trial. A None in its place stops the one before."""
    try:
        while True:
            if (trial := pickle.load(requests)) is not None:
                solver, is_done = new_solver(), threading.Event()
                jobs.put((trial, solver, is_done))
            else:
                # A solver takes no notice until its search has begun.
                while not is_done.wait(0.002):
                    solver.stop_search()
    finally:
        os._exit(0)


def _take_over(descriptor: int, mode: str) -> Any:
    """Keep a standard stream for the parent alone, since a library may print."""
    own = os.fdopen(os.dup(descriptor), mode)
    os.dup2(os.open(os.devnull, os.O_RDWR), descriptor)
    return own


def _stand_in_for_pandas() -> None:
    """`cp_model` imports pandas for conveniences that are not used here. That would double the
    time to start, and add 14 MB to the installer."""
    pandas = sys.modules["pandas"] = ModuleType("pandas")
    vars(pandas).update({name: type(name, (), {}) for name in ("Index", "Series")})


if __name__ == "__main__":
    main()
