"""The thread that answers one frozen request."""

import logging
import threading
from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto

from PySide6.QtCore import QObject, QThread, Signal

from core import Goal, Line, Parameters, Progress, Result, solve
from core.solver.sweeps import sweep_moves, sweep_stations


class Job(Enum):
    BALANCE = auto()
    STATION_SWEEP = auto()
    MOVE_SWEEP = auto()


@dataclass(frozen=True)
class Request:
    id: int
    job: Job
    line: Line
    goal: Goal
    parameters: Parameters
    # The numbers of stations of a STATION_SWEEP.
    counts: range = range(0)


class Worker(QThread):
    """Each signal carries the request's id first. `ended` always comes, and comes last."""

    progressed = Signal(object, object)
    solved = Signal(object, object)
    # With the text of the error, which is empty if there was none.
    ended = Signal(object, str)

    def __init__(self, request: Request, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._request = request
        self._stop = threading.Event()

    def stop(self) -> None:
        self._stop.set()

    def run(self) -> None:
        failure = ""
        try:
            for result in self._results():
                self.solved.emit(self._request.id, result)
        except Exception as error:
            logging.getLogger(__name__).exception("The solver failed")
            failure = str(error) or type(error).__name__
        self.ended.emit(self._request.id, failure)

    def _results(self) -> Iterable[Result]:
        request, stop = self._request, self._stop
        line, goal, parameters = request.line, request.goal, request.parameters
        if request.job is Job.STATION_SWEEP:
            return sweep_stations(line, request.counts, parameters, stop, goal.max_moves)
        if request.job is Job.MOVE_SWEEP:
            return sweep_moves(line, goal, parameters, stop)
        return [solve(line, goal, parameters, self._report, stop)]

    def _report(self, progress: Progress) -> None:
        self.progressed.emit(self._request.id, progress)
