"""Runs the solver for one request on a thread of its own."""

import logging
import threading
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from fractions import Fraction
from functools import partial

from PySide6.QtCore import QObject, QThread, Signal

from core import Balance, Goal, Line, Parameters, Progress, Result, solve
from core.model.remedies import Remedy, find_improvements, find_remedies
from core.solver.sweeps import fewest_for, sweep_moves, sweep_stations


class Job(Enum):
    """Names the kind of work that a Request asks for."""

    BALANCE = auto()
    STATION_SWEEP = auto()
    MOVE_SWEEP = auto()
    # Find the fewest workers that reach the request's `cycle_time`.
    FEWEST = auto()
    # Find what would improve on the request's `proof`. The answer is a tuple of Remedy.
    REMEDIES = auto()
    # The same for one training or one machine more.
    IMPROVEMENTS = auto()
    # Solve each of the request's `parts` in turn.
    SCENARIOS = auto()
    # The request's goal, for a further scenario. The balance on screen stays.
    VARIANT = auto()


@dataclass(frozen=True, eq=False)
class Request:
    """Holds all the input of a job. Requests are compared by identity."""

    job: Job
    line: Line
    goal: Goal
    parameters: Parameters
    # A STATION_SWEEP solves for each of these numbers of stations.
    counts: range = range(0)
    # The search starts from this balance and from these bounds.
    start: Balance | None = None
    proof: Result | None = None
    cycle_time: Fraction = Fraction(0)
    parts: tuple["Request", ...] = ()


class SolverThread(QThread):
    """Runs one Request. Each signal carries it first, and `ended` is always the last signal."""

    progressed = Signal(object, object)
    solved = Signal(object, object)
    # The second value is the exception that ended the work, or None.
    ended = Signal(object, object)

    def __init__(self, request: Request, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._request = request
        self._stop = threading.Event()

    def stop(self) -> None:
        self._stop.set()

    def stop_and_wait(self) -> None:
        self.stop()
        self.wait()
        self.deleteLater()

    def run(self) -> None:
        failure = None
        try:
            for result in self._results(self._request):
                self.solved.emit(self._request, result)
        except Exception as error:
            logging.getLogger(__name__).exception("The solver failed")
            failure = error.with_traceback(None)
        self.ended.emit(self._request, failure)

    def _results(self, request: Request) -> Iterator[Result | tuple[Remedy, ...]]:
        line, goal, parameters, stop = request.line, request.goal, request.parameters, self._stop
        start, proof = request.start, request.proof
        if request.job is Job.STATION_SWEEP:
            counts, moves = request.counts, goal.max_moves
            yield from sweep_stations(
                line, counts, parameters, stop, moves, start=start, proof=proof
            )
        elif request.job is Job.MOVE_SWEEP:
            yield from sweep_moves(line, goal, parameters, stop, start=start, proof=proof)
        elif request.job is Job.FEWEST:
            if found := fewest_for(line, request.cycle_time, parameters, stop, goal.max_moves):
                yield found
        elif request.job in (Job.REMEDIES, Job.IMPROVEMENTS):
            assert proof is not None
            find = find_remedies if request.job is Job.REMEDIES else find_improvements
            yield find(line, proof, parameters, partial(solve, stop=stop))
        elif request.job is Job.SCENARIOS:
            for part in request.parts:
                if not stop.is_set():
                    yield from self._results(part)
        else:
            yield solve(line, goal, parameters, self._report, stop, start=start, proof=proof)

    def _report(self, progress: Progress) -> None:
        if self._request.job is Job.BALANCE:
            self.progressed.emit(self._request, progress)
