"""Translates between the monitor's balances and a method's assignments."""

import math
from abc import abstractmethod
from fractions import Fraction

import numpy as np

from core.basics.goal import Goal, Parameters
from core.model.balance import Balance
from core.model.line import Line
from core.solver.assignment.incumbent import INFINITY, Incumbent
from core.solver.assignment.instance import Instance, Ints
from core.solver.monitor import INFEASIBLE, Monitor
from core.solver.searcher import Searcher


class AssignmentSearcher(Searcher):
    """A method that improves an `Incumbent` of an `Instance`."""

    def __init__(self, line: Line, goal: Goal, parameters: Parameters) -> None:
        super().__init__(line, goal, parameters)
        self.instance = Instance.of(line, goal.max_moves)

    @abstractmethod
    def improve(self, incumbent: Incumbent) -> None:
        """Search until the incumbent is no longer open. It may come with an assignment."""

    def finish(self, assignment: Ints, workers: int, hurried: bool) -> Ints:
        """The best assignment as it is to be shown: no worse, and within the same rules."""
        return assignment

    def search(self, monitor: Monitor) -> None:
        incumbent = _Reporting(self.instance, monitor)
        if incumbent.bound < INFINITY:
            self.improve(incumbent)
        if monitor.workers and (best := incumbent.best) is not None:
            finished = self.finish(best, incumbent.workers_for(best), monitor.is_stopped)
            if incumbent.accepts is None or incumbent.accepts(finished):
                monitor.offer(lambda: incumbent.balance_of(finished))


class _Reporting(Incumbent):
    """Begins with what the monitor knows, and tells it of each better assignment and bound."""

    def __init__(self, instance: Instance, monitor: Monitor) -> None:
        takt, workers = monitor.goal.cycle_time, monitor.workers
        self._monitor, self._unit = monitor, instance.tick if workers else Fraction(1)
        self._takt = instance.ticks_in(takt) if takt and not monitor.goal.stations else 0
        super().__init__(instance, workers=workers or 0, cycle_time=0 if workers else self._takt)
        self.deadline = monitor.deadline
        monitor.on_halt(self.halt)
        if instance.is_rounded and self._takt:
            self.accepts = lambda assignment: not monitor.faults(self.balance_of(assignment))
        # Rounded times may fit a cycle time that the exact ones are proven to miss.
        known = 0 if instance.is_rounded else math.ceil(monitor.bound / self._unit)
        self.raise_bound(max(known, Incumbent.of(instance, workers, takt).bound))
        if monitor.best is not None:
            self.offer(self._assignment_of(monitor.best))
        if monitor.hint is not None:
            self.hint = self._assignment_of(monitor.hint)

    def offer(self, assignment: Ints) -> bool:
        if is_better := super().offer(assignment):
            self._monitor.offer(self._best_balance)
        return is_better

    def raise_bound(self, bound: int) -> None:
        super().raise_bound(bound)
        self._monitor.raise_bound(self.bound * self._unit if self.bound < INFINITY else INFEASIBLE)

    def workers_for(self, assignment: Ints) -> int:
        """All who are given, or else the fewest with whom the assignment meets the takt."""
        if not self._takt:
            return self.workers
        return min(self.instance.workers_needed(assignment, self._takt), self.workers or INFINITY)

    def balance_of(self, assignment: Ints) -> Balance:
        """Spare workers join the slowest stations, and those who are left get empty stations."""
        instance, line, workers = self.instance, self._monitor.line, self.workers_for(assignment)
        crews = instance.crews(assignment, instance.cycle_time(assignment, workers)).tolist()
        ids = (task.id for task in line.tasks)
        station_of = dict(zip(ids, (assignment[instance.task_of] + 1).tolist(), strict=True))
        return Balance.of(line, station_of, len(crews) + workers - sum(crews), workers=crews)

    def _assignment_of(self, balance: Balance) -> Ints:
        stations = [balance.station_of[task.id] - 1 for task in self._monitor.line.tasks]
        return self.instance.assignment_of(np.array(stations))

    def _best_balance(self) -> Balance:
        assert self.best is not None
        return self.balance_of(self.best)
