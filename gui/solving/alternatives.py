"""Looks for alternatives to the balance on screen, by short solves in the background."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal

from core import Goal, Line, Result
from core.model import proof
from core.model.remedies import Remedy, advice, may_have_remedy, may_improve
from core.rules.layout import STRAIGHT
from gui.solving.solver_thread import Job, Request, SolverThread
from gui.state.document import Document

_MOST_SECONDS = 3.0
# The search waits this long after a change, in case more edits follow.
_PAUSE_MS = 150


class _Query(NamedTuple):
    """Holds those fields of a Request that decide its answer, so that two can be compared."""

    job: Job
    line: Line
    goal: Goal
    cycle_time: Fraction = Fraction(0)
    proof: Result | None = None


@dataclass(frozen=True)
class Alternatives:
    """Holds what was found for the balance on screen. A Result here always has a balance."""

    # If the takt is missed, this has the fewest workers found that meet it.
    enough: Result | None = None
    # This has fewer workers at the same cycle time.
    fewer: Result | None = None
    # If the line is a U, this answers the same goal on a straight line.
    straight: Result | None = None
    # These say what would help with a costly rule, or with a goal that cannot be met.
    remedies: tuple[Remedy, ...] = ()
    # These say what one training, or one machine more, would gain.
    improvements: tuple[Remedy, ...] = ()

    def advice(self, line: Line | None) -> list[str]:
        return advice(line, self.remedies + self.improvements) if line else []


class AlternativeSearch(QObject):
    """Runs one query at a time, and stops at once when the user starts a search."""

    changed = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self.alternatives = Alternatives()
        self._document = document
        self._is_allowed = False
        # Queries and their answers are keyed by the field of Alternatives that they fill.
        self._queries: dict[str, _Query] = {}
        self._answers: dict[str, Any] = {}
        # The line and the result of the last search are kept here if it found no balance.
        self._unanswered: tuple[Line, Result] | None = None
        self._running: tuple[str, Request] | None = None
        self._threads: dict[Request, SolverThread] = {}
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._start_next)
        document.changed.connect(self._update_queries)

    @property
    def is_done(self) -> bool:
        return self._queries.keys() == self._answers.keys()

    def allow(self, is_allowed: bool) -> None:
        self._is_allowed = is_allowed
        if is_allowed:
            self._pause.start()
        else:
            self._drop()

    def note_result(self, line: Line, result: Result) -> None:
        """Remember a search that found no balance, since the document does not hold it."""
        self._unanswered = None if result.balance else (line, result)
        self._update_queries()

    def shutdown(self) -> None:
        self.allow(False)
        while self._threads:
            self._threads.popitem()[1].stop_and_wait()

    def _update_queries(self) -> None:
        document = self._document
        if self._unanswered and not _is_current(document, *self._unanswered):
            self._unanswered = None
        old, self._queries = self._queries, _queries(document, self._unanswered)
        same = {name for name, query in self._queries.items() if old.get(name) == query}
        self._answers = {name: answer for name, answer in self._answers.items() if name in same}
        if self._running and self._running[0] not in same:
            self._drop()
        self._publish()
        self._pause.start()

    def _start_next(self) -> None:
        name = next((name for name in self._queries if name not in self._answers), None)
        if not name or self._running or not self._is_allowed:
            return
        (job, line, goal, cycle_time, result), parameters = (
            self._queries[name],
            self._document.parameters,
        )
        if job is Job.FEWEST:
            parameters = replace(parameters, time_limit=min(parameters.time_limit, _MOST_SECONDS))
        elif job is Job.BALANCE:
            # The straight line gets the time that the U had, or the gain would be overstated.
            line = line.with_options(replace(line.options, layout=STRAIGHT))
        request = Request(job, line, goal, parameters, proof=result, cycle_time=cycle_time)
        self._running, thread = (name, request), SolverThread(request, self)
        self._threads[request] = thread
        thread.solved.connect(self._answered)
        thread.ended.connect(self._ended)
        thread.start()

    def _answered(self, request: Request, answer: object) -> None:
        if self._running and self._running[1] is request:
            self._answers[self._running[0]], self._running = answer, None
            self._publish()

    def _ended(self, request: Request) -> None:
        if thread := self._threads.pop(request, None):
            thread.stop_and_wait()
        self._answered(request, None)
        self._start_next()

    def _drop(self) -> None:
        self._running = None
        for thread in self._threads.values():
            thread.stop()

    def _publish(self) -> None:
        found, shown = dict(self._answers), self._document.balance
        remedies = found.pop("remedies", None) or ()
        improvements = found.pop("improvements", None) or ()
        for name, answer in list(found.items()):
            balance = answer and answer.balance
            if not (shown and balance) or (name == "fewer" and balance.people >= shown.people):
                del found[name]
        if not self._unanswered:
            # For a missed takt, `enough` already has the number of stations.
            remedies = tuple(remedy for remedy in remedies if remedy.relaxation)
        alternatives = Alternatives(**found, remedies=remedies, improvements=improvements)
        if alternatives != self.alternatives:
            self.alternatives = alternatives
            self.changed.emit()


def asked_goal(goal: Goal, line: Line | None) -> Goal:
    """Drop the limit on moves from the goal, unless the line has current stations."""
    return goal if line and line.has_current_stations else replace(goal, max_moves=None)


def _is_current(document: Document, line: Line, result: Result) -> bool:
    return result.goal == asked_goal(document.goal, line) and line == document.line


def _remedy_queries(line: Line, result: Result) -> dict[str, _Query]:
    kinds = (
        ("remedies", Job.REMEDIES, may_have_remedy),
        ("improvements", Job.IMPROVEMENTS, may_improve),
    )
    return {
        name: _Query(job, line, result.goal, proof=result)
        for name, job, is_worth_it in kinds
        if is_worth_it(line, result)
    }


def _queries(document: Document, unanswered: tuple[Line, Result] | None) -> dict[str, _Query]:
    """List the queries worth running, by the field of Alternatives, the most urgent first."""
    if unanswered:
        searched, failed = unanswered
        return _remedy_queries(searched, failed)
    line, balance, result = document.line, document.balance, document.result
    if not (line and balance and result) or document.is_stale:
        return {}
    queries, takt = {}, document.scenario.takt_time
    goal = result.goal if document.scenario.current_result else asked_goal(document.goal, line)
    if takt and not balance.meets(takt):
        queries["enough"] = _Query(Job.FEWEST, line, goal, Fraction(takt))
    if (
        _is_current(document, line, result)
        and result.balance
        and result.balance.exact_cycle_time == balance.exact_cycle_time
        and proof.holds(result, line, goal.max_moves)
        and not balance.violations
    ):
        queries |= _remedy_queries(line, result)
    # One worker fewer can reach the cycle time only if a whole worker's time is idle.
    has_idle_worker = (1 - balance.efficiency) * balance.people > 0.999
    if goal.stations and has_idle_worker and balance == result.balance:
        queries["fewer"] = _Query(Job.FEWEST, line, goal, balance.exact_cycle_time)
    if line.is_u and document.scenario.current_result:
        queries["straight"] = _Query(Job.BALANCE, line, goal)
    return queries
