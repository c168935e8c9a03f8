"""Works out forecasts on one background thread, for whichever pages ask for them."""

import logging
import threading
from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QObject, QThread, QTimer, Signal

from core.basics.message import Message, message_of
from core.forecast.setup import Setup
from core.forecast.value import Forecast
from core.forecast.workload import ForecastError

# The work waits this long after a change, in case more edits follow.
_PAUSE_MS = 200


@dataclass(eq=False)
class ForecastJob:
    """What is known of one setup so far."""

    forecast: Forecast
    # Why there is no forecast, in whole sentences.
    refusal: str = ""
    # The buffer plans take longest, so they come after every job is done.
    is_done: bool = False
    wants_plans: bool = False

    @property
    def lacks_plans(self) -> bool:
        return self.wants_plans and bool(self.forecast.bottleneck) and not self.forecast.plans

    @property
    def is_searching(self) -> bool:
        return self.forecast.sequencing is not None and not self.forecast.has_order


class ForecastThread(QThread):
    # Each signal carries the thread first.
    progressed = Signal(object, object)
    # The second value is the reason for a refusal, or "".
    ended = Signal(object, object)

    def __init__(self, job: ForecastJob, parent: QObject) -> None:
        super().__init__(parent)
        self.job, self._forecast, self._is_for_plans = job, job.forecast, job.is_done
        self.dropped, self.has_enough = threading.Event(), threading.Event()

    def run(self) -> None:
        from core.forecast.simulation.draws import StoppedError
        from core.forecast.steps import complete, with_plans

        def report(forecast: Forecast) -> None:
            self.progressed.emit(self, forecast)

        refusal = ""
        try:
            if self._is_for_plans:
                report(with_plans(self._forecast, is_stopped=self.dropped.is_set))
            else:
                complete(self._forecast, report, self.dropped.is_set, self.has_enough.is_set)
        except ForecastError as error:
            refusal = message_of(error)
        except StoppedError:
            pass
        except Exception as error:
            logging.getLogger(__name__).exception("The forecast failed")
            refusal = Message("The forecast failed: {cause}", cause=repr(error))
        self.ended.emit(self, refusal)


class Forecaster(QObject):
    """Keeps a forecast for as long as a page asks for it, and drops all other work at once."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._asked: dict[object, list[ForecastJob]] = {}
        self._is_allowed = False
        self._thread: ForecastThread | None = None
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._start_next)

    @property
    def is_done(self) -> bool:
        return self._next_job() is None

    def is_working_for(self, who: str) -> bool:
        return self._is_allowed and not all(job.is_done for job in self._asked.get(who, ()))

    def ask(self, who: str, setups: Sequence[Setup], with_plans: bool = False) -> list[ForecastJob]:
        """Replace what `who` asked for before, and return a job for each setup."""
        known, jobs = self._jobs(), []
        for setup in setups:
            job = next((each for each in known if each.forecast.setup == setup), None)
            if job is None:
                carried = filter(None, (each.forecast.carried_to(setup) for each in known))
                known.append(job := ForecastJob(next(carried, Forecast(setup))))
            if with_plans and not job.wants_plans:
                job.wants_plans = True
                self._pause.start()
            jobs.append(job)
        if jobs != self._asked.get(who):
            self._asked[who] = jobs
            self._drop_unwanted()
            self._pause.start()
        return jobs

    def allow(self, is_allowed: bool) -> None:
        """A search of the solver has the processor to itself."""
        self._is_allowed = is_allowed
        self._drop_unwanted()
        if is_allowed:
            self._pause.start()

    def end_search(self) -> None:
        """Go on with the best launch order so far."""
        if self._thread:
            self._thread.has_enough.set()

    def shutdown(self) -> None:
        self.allow(False)
        self._dispose_of_thread()

    def _jobs(self) -> list[ForecastJob]:
        return [job for jobs in self._asked.values() for job in jobs]

    def _next_job(self) -> ForecastJob | None:
        """Whoever asked first comes first."""
        jobs = [job for job in self._jobs() if not job.refusal]
        waiting = [job for job in jobs if not job.is_done] + [
            job for job in jobs if job.lacks_plans
        ]
        return waiting[0] if waiting else None

    def _drop_unwanted(self) -> None:
        if self._thread and not (self._is_allowed and self._thread.job is self._next_job()):
            self._thread.dropped.set()

    def _start_next(self) -> None:
        job = self._next_job()
        if job and self._is_allowed and not (self._thread or self._pause.isActive()):
            self._thread = ForecastThread(job, self)
            self._thread.progressed.connect(self._progressed)
            self._thread.ended.connect(self._ended)
            self._thread.start(QThread.Priority.LowPriority)

    def _progressed(self, thread: ForecastThread, forecast: Forecast) -> None:
        if not thread.dropped.is_set():
            thread.job.forecast = forecast
            self.changed.emit()

    def _ended(self, thread: ForecastThread, refusal: str) -> None:
        self._dispose_of_thread()
        if not thread.dropped.is_set():
            thread.job.refusal, thread.job.is_done = refusal, True
            self.changed.emit()
        self._start_next()

    def _dispose_of_thread(self) -> None:
        if thread := self._thread:
            self._thread = None
            thread.wait()
            thread.deleteLater()
