"""One solve. The method searches on other threads, while the caller's keeps time and reports."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from core.basics.goal import Goal, Parameters
from core.basics.message import Plural
from core.model import proof
from core.model.balance import Balance
from core.model.conflict import explain
from core.model.line import Line
from core.model.result import Objective, Progress, Result, Status
from core.model.settling import settled
from core.solver.conflicts import ConflictJudge
from core.solver.methods import searcher_for
from core.solver.monitor import INFEASIBLE, Monitor
from core.solver.start import Start
from core.solver.stopping import Stop

_POLL_SECONDS = 0.002
# The search for the fewest workers leaves the rest of the time limit to the cycle time.
_WORKERS_SHARE = 0.95


class Run:
    """A goal with no number of stations takes two searches: for the fewest workers, and then for
    the least cycle time with that many."""

    def __init__(
        self,
        line: Line,
        goal: Goal,
        parameters: Parameters,
        on_progress: Callable[[Progress], None] | None,
        stop: Stop | None,
        start: Start,
    ) -> None:
        self._line, self._asked, self._start, self._notes = line, goal, start, list[str]()
        if (goal.stations or 0) > (present := len(line.present)) > 0:
            goal = replace(goal, stations=present)
            self._notes.append(
                Plural("Only {count} person is here.", "Only {count} people are here.", present)
            )
        self._goal = goal
        self._time_limit, self._on_progress = parameters.time_limit, on_progress
        self._stop = stop or threading.Event()
        self._cut_short: Status | None = None
        searcher = searcher_for(line, parameters.method)
        searcher.warm_up_for(line)
        self._began = time.perf_counter()
        self._searcher = searcher(line, goal, parameters)

    def result(self) -> Result:
        start, workers, fewest = self._start, self._goal.stations, None
        if self._line.undoable_tasks:
            (monitor := Monitor(self._line, self._goal, workers)).raise_bound(INFEASIBLE)
            return self._without_balance(monitor)
        if workers is None:
            assert self._goal.cycle_time is not None
            takt = Fraction(self._goal.cycle_time)
            best, bound = start.balance_within(takt), start.people_bound(takt)
            fewest = self._search(None, best, bound, _WORKERS_SHARE)
            self._report(fewest)
            if (best := fewest.best) is None:
                return self._without_balance(fewest)
            workers = best.people
        else:
            best = start.balance_for(workers)
        shortest = self._search(workers, best, start.cycle_time_bound(workers), 1)
        if (balance := shortest.best) is None:
            return self._without_balance(shortest)
        balance = shortest.best = settled(balance, self._goal.max_moves)
        result = proof.checked(self._with_balance(balance, shortest, fewest), balance)
        shortest.bound = result.least_cycle_time
        self._report(shortest)
        return result

    def _search(
        self, workers: int | None, best: Balance | None, bound: Fraction | int, share: float
    ) -> Monitor:
        """Run the method until it ends, the user stops it, or this share of the time has passed."""
        limit, reported, next_report = self._time_limit * share, 0, 0.0
        monitor = Monitor(
            self._line,
            self._goal,
            workers,
            best=best,
            bound=bound,
            hint=None if best else self._start.broken or self._start.balance,
            deadline=self._began + limit,
        )
        if best and self._stop.is_set():
            self._cut_short = Status.STOPPED
            monitor.halt(is_stopped=True)
        with ThreadPoolExecutor(1) as pool:
            search = pool.submit(self._searcher.search, monitor)
            ended = threading.Event()
            search.add_done_callback(lambda _: ended.set())
            try:
                while not ended.wait(_POLL_SECONDS):
                    now = self._seconds()
                    if self._stop.is_set() or now >= limit:
                        self._cut_short = Status.TIME_LIMIT if now >= limit else Status.STOPPED
                        break
                    if self._on_progress and monitor.revision != reported and now >= next_report:
                        reported = monitor.revision
                        monitor.collect()
                        self._report(monitor)
                        # On a long line, checking a balance must not starve the search.
                        next_report = now + 10 * (self._seconds() - now)
            finally:
                monitor.halt(is_stopped=self._stop.is_set())
        search.result()
        monitor.collect()
        self._notes += monitor.notes
        return monitor

    def _report(self, monitor: Monitor) -> None:
        """Tell the caller the best balance and the bound, unless they contradict each other."""
        bound = monitor.bound
        if self._on_progress and bound != INFEASIBLE and bound <= monitor.value:
            self._on_progress(
                Progress(
                    seconds=self._seconds(),
                    balance=monitor.best,
                    objective=Objective.CYCLE_TIME if monitor.workers else Objective.STATIONS,
                    lower_bound=_shown(bound, monitor),
                )
            )

    def _with_balance(self, balance: Balance, shortest: Monitor, fewest: Monitor | None) -> Result:
        """The bounds are the method's claims. `proof.checked` drops them if they are too high."""
        exact = Fraction(min(shortest.bound, balance.exact_cycle_time + 1))
        shown = proof.shown_bound(exact, balance)
        workers = Decimal(int(min(fewest.bound, balance.people + 1))) if fewest else None
        proven = exact == balance.exact_cycle_time and workers in (None, balance.people)
        return Result(
            goal=self._asked,
            status=Status.OPTIMAL if proven else self._cut_short or Status.FINISHED,
            balance=balance,
            lower_bound=shown if workers is None else workers,
            cycle_time_bound=shown,
            seconds=self._seconds(),
            exact_bound=exact,
            notes=tuple(dict.fromkeys(self._notes)),
        )

    def _without_balance(self, monitor: Monitor) -> Result:
        impossible = monitor.bound == INFEASIBLE
        judge = ConflictJudge(self._stop, self._began + self._time_limit)
        conflict, tasks = explain(self._line, self._goal, judge) if impossible else ((), ())
        return Result(
            goal=self._asked,
            status=Status.INFEASIBLE if impossible else self._cut_short or Status.FINISHED,
            balance=None,
            lower_bound=Decimal(0) if impossible else _shown(monitor.bound, monitor),
            cycle_time_bound=proof.shown_bound(self._line.least_cycle_time, None),
            seconds=self._seconds(),
            conflict=conflict,
            conflict_tasks=tasks,
            notes=tuple(dict.fromkeys(self._notes)),
        )

    def _seconds(self) -> float:
        return time.perf_counter() - self._began


def _shown(bound: Fraction | float, monitor: Monitor) -> Decimal:
    if monitor.workers is None:
        return Decimal(int(bound))
    return proof.shown_bound(Fraction(bound), monitor.best)
