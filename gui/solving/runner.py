"""Runs one request at a time, and puts the answer in the document."""

import gc
import time
from dataclasses import replace
from decimal import Decimal

from pyqtgraph.util.garbage_collector import GarbageCollector
from PySide6.QtCore import QObject, Signal

from core import Balance, Goal, Line, Progress, Result
from core.basics.message import Message, Sentence, message_of, translate
from core.basics.problem import errors
from core.model import proof
from core.model.scenario import Scenario
from gui.solving.alternatives import Alternatives, AlternativeSearch, asked_goal
from gui.solving.forecaster import Forecaster
from gui.solving.kernel_loader import KernelLoader
from gui.solving.solver_thread import Job, Request, SolverThread
from gui.state.document import Document
from gui.widgets import theme


class Runner(QObject):
    """Starts, stops and reports the searches that the user asks for."""

    # These two carry the Request. Each `started` is followed by one `finished`.
    started = Signal(object)
    finished = Signal(object)
    # The user waits for the result, so live drawing should leave the processor to the solver.
    stopping = Signal()
    # This carries each Progress of a Job.BALANCE.
    progressed = Signal(object)
    # This carries the Request and one of its Results.
    solved = Signal(object, object)
    # This is emitted when `is_running` or `is_waiting` changes.
    state_changed = Signal()
    alternatives_changed = Signal()
    # This carries a headline and a cause, in plain text, if a search cannot start or fails.
    failed = Signal(str, str)
    # This carries a text for the status bar. An empty one clears it.
    status = Signal(str)

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.request: Request | None = None
        # The goal bar sets this to the reason why its fields are invalid, which blocks a start.
        self.input_error = ""
        self.alternative_search = AlternativeSearch(document, self)
        self.forecaster = Forecaster(self)
        self._document = document
        # The thread of a dropped request stays here until it has ended.
        self._threads: dict[Request, SolverThread] = {}
        self._began = 0.0
        self._collector: GarbageCollector | None = None
        self._is_shut_down = False
        self._kernel_loader = KernelLoader(self)
        self._kernel_loader.changed.connect(self._kernels_changed)
        self.alternative_search.changed.connect(self.alternatives_changed)
        self.state_changed.connect(self._allow_background_work)
        document.replaced.connect(self._replaced)

    @property
    def is_running(self) -> bool:
        return self.request is not None

    @property
    def balancing(self) -> Request | None:
        """Return the running request if it is for the balance on screen, or else None."""
        return self.request if self.request and self.request.job is Job.BALANCE else None

    @property
    def is_waiting(self) -> bool:
        """Tell whether the request is still waiting for the kernels."""
        return self.request is not None and self.request not in self._threads

    @property
    def is_compiling(self) -> bool:
        return self._kernel_loader.is_compiling

    @property
    def has_kernels(self) -> bool:
        return self._kernel_loader.is_ready

    @property
    def seconds(self) -> float:
        """Return the seconds since the solver began on the request."""
        return time.perf_counter() - self._began if self.is_running and not self.is_waiting else 0

    @property
    def goal(self) -> Goal:
        return asked_goal(self._document.goal, self._document.line)

    @property
    def alternatives(self) -> Alternatives:
        return self.alternative_search.alternatives

    def prepare(self) -> None:
        """Begin to load the kernels, so that they are ready for the first search."""
        if self._is_shut_down:
            return
        # Garbage is collected on the GUI thread only, as a collection may destroy widgets.
        self._collector = self._collector or GarbageCollector()
        self._kernel_loader.begin()

    def start(self, *, seconds: float | None = None, joins: bool = False) -> None:
        """Solve the document's goal. With `joins`, the result shares the last edit's undo step."""
        if line := self._line_to_balance():
            self.submit(self.request_for(self._document.scenario, line, seconds), joins)

    def start_afresh(self) -> None:
        """Solve the document's goal, ignoring the balance on screen and its bounds."""
        if line := self._line_to_balance():
            self.submit(Request(Job.BALANCE, line, self.goal, self._document.parameters))

    def sweep_stations(self, counts: range, seconds_each: float) -> None:
        if line := self._line_to_balance():
            request = self.request_for(self._document.scenario, line, seconds_each)
            self.submit(replace(request, job=Job.STATION_SWEEP, counts=counts))

    def sweep_moves(self, stations: int, seconds_each: float) -> None:
        if line := self._line_to_balance():
            request = self.request_for(self._document.scenario, line, seconds_each)
            self.submit(replace(request, job=Job.MOVE_SWEEP, goal=Goal(stations=stations)))

    def request_for(self, scenario: Scenario, line: Line, seconds: float | None = None) -> Request:
        """Make a request that starts from the scenario's balance and bounds."""
        goal, parameters = scenario.goal or self._document.goal, self._document.parameters
        return Request(
            Job.BALANCE,
            line,
            asked_goal(goal, line),
            replace(parameters, time_limit=seconds or parameters.time_limit),
            start=scenario.balance or Balance.today(line),
            proof=scenario.result,
        )

    def submit(self, request: Request, joins: bool = False) -> None:
        if self.is_running or self._is_shut_down:
            return
        self.request = request
        if request.job in (Job.BALANCE, Job.SCENARIOS):
            self._document.undo_stack.begin_search(joins)
        self.started.emit(request)
        self.prepare()
        self._kernels_changed()

    def stop(self) -> None:
        """End the search early, and keep the best balance so far."""
        if self.is_waiting:
            self.drop()
            self._kernel_loader.abandon()
            self.status.emit(self.tr("Stopped"))
        elif self.request:
            self._threads[self.request].stop()
            self.stopping.emit()

    def drop(self) -> None:
        """Stop the request, and ignore whatever its thread still sends."""
        if self.request:
            if thread := self._threads.get(self.request):
                thread.stop()
            self._finish()
            self.status.emit("")

    def shutdown(self) -> None:
        """End every thread and process that the runner has started."""
        self._is_shut_down = True
        self.drop()
        self._kernel_loader.shutdown()
        self.alternative_search.shutdown()
        self.forecaster.shutdown()
        for request in list(self._threads):
            self._dispose_of_thread(request)
        if self._collector:
            self._collector.timer.stop()
            self._collector = None
            gc.enable()

    def _line_to_balance(self) -> Line | None:
        """Return the line to solve, or None if no search can start. Report any input error."""
        if self.is_running or self._is_shut_down:
            return None
        document = self._document
        document.commit_edits()
        faults = errors(document.checked.problems)
        if not faults and not self.input_error:
            return document.line
        cause = translate(faults[0].describe()) if faults else self.input_error
        if len(faults) > 1:
            cause += " " + self.tr("There are {0} problems in all.").format(len(faults))
        self.failed.emit(self.tr("Can't balance yet"), cause)
        if faults:
            document.request_cell_of(faults[0])
        return None

    def _kernels_changed(self) -> None:
        if self.request and self.is_waiting and self._kernel_loader.is_ready:
            thread = self._threads[self.request] = SolverThread(self.request, self)
            thread.progressed.connect(self._progressed)
            thread.solved.connect(self._solved)
            thread.ended.connect(self._ended)
            self._began = time.perf_counter()
            thread.start()
        if self.is_compiling:
            self.status.emit(
                self.tr("Preparing the solver. This happens once; you can keep working.")
            )
        else:
            self.status.emit(self.tr("Balancing…") if self.is_running else "")
        self.state_changed.emit()

    def _allow_background_work(self) -> None:
        is_free = self._kernel_loader.is_ready and not (self.is_running or self._is_shut_down)
        self.alternative_search.allow(is_free)
        self.forecaster.allow(is_free)

    def _progressed(self, request: Request, progress: Progress) -> None:
        if request is self.request:
            self.progressed.emit(progress)

    def _solved(self, request: Request, result: Result) -> None:
        if request is not self.request:
            return
        self.solved.emit(request, result)
        if request.job is not Job.BALANCE:
            return
        self._dispose_of_thread(request)
        # The status bar gets no verdict, since it would still show it after a move by hand.
        took = theme.time_text(Decimal(f"{result.seconds:.2f}"))
        remark, document = self.tr("The search took {0} s").format(took), self._document
        is_late = document.line and proof.is_outdated(result, document.line)
        if is_late and document.scenario.current_result:
            remark = self.tr("The line changed during the search, so its balance stays.")
        # If no balance was found, the user keeps the earlier one.
        elif result.balance:
            text = self.tr("Balance", "verb")
            document.change(text, balance=result.balance, result=result, is_result=True)
        self.alternative_search.note_result(request.line, result)
        self._finish()
        self.status.emit(remark)

    def _ended(self, request: Request, failure: Exception | None) -> None:
        self._dispose_of_thread(request)
        if request is not self.request:
            return
        self.drop()
        if failure is None:
            return
        cause = message_of(failure) or type(failure).__name__
        if isinstance(failure, ValueError) and isinstance(cause, Message):
            self.failed.emit(self.tr("Can't balance yet"), translate(Sentence(cause)))
        else:
            cause = self.tr("Your line is unchanged. The cause: {0}").format(cause)
            self.failed.emit(self.tr("The solver failed"), cause)

    def _dispose_of_thread(self, request: Request) -> None:
        if thread := self._threads.pop(request, None):
            thread.stop_and_wait()

    def _replaced(self) -> None:
        self.drop()
        self._kernels_changed()

    def _finish(self) -> None:
        request, self.request = self.request, None
        self.finished.emit(request)
        self._document.undo_stack.end_search()
        self.state_changed.emit()
