"""What the engines of one search share. It tells the monitor of each better balance and bound."""

import math
from fractions import Fraction

from core.model.balance import Balance
from core.solver.floor.problem import Allocation, FloorProblem
from core.solver.kernels.machine import VALUE
from core.solver.monitor import INFEASIBLE, Monitor
from core.solver.search_state import INFINITY, SearchState


class FloorState(SearchState):
    """A value is a cycle time in ticks for the given `people`, or else the people for the `takt`.

    best: a valid allocation with the best value.
    """

    def __init__(self, problem: FloorProblem, monitor: Monitor, start: Balance | None) -> None:
        super().__init__()
        self.problem, self.monitor, self.people = problem, monitor, monitor.workers
        takt = monitor.goal.cycle_time
        self.takt = problem.ticks_in(takt) if takt and not self.people else None
        self.best: Allocation | None = None
        self._unit = problem.tick if self.people else Fraction(1)
        monitor.on_halt(self.halt)
        self.take_bound(monitor.bound if self.people else max(monitor.bound, 1))
        if start is not None:
            self.offer_balance(start)

    def offer(self, allocation: Allocation, *, wins_ties: bool = False) -> bool:
        """Keep a valid allocation if it is better. Returns whether it is kept."""
        problem, monitor = self.problem, self.monitor
        value = problem.cycle_time(allocation) if self.people else allocation.people
        if value >= self.value + wins_ties:
            return False
        # Rounded times may fit a takt that the exact ones miss.
        is_in_doubt = problem.is_rounded and monitor.goal.stations is None
        if is_in_doubt and monitor.faults(self.balance_of(allocation)):
            return False
        with self._lock:
            if is_kept := value < self.value + wins_ties:
                self.best, self.shared[VALUE] = allocation, value
                monitor.offer(lambda: self.balance_of(allocation))
        return is_kept

    def offer_balance(self, balance: Balance, *, wins_ties: bool = False) -> bool:
        """The same for a balance of the line that may be invalid."""
        allocation = self.problem.allocation_of(balance)
        return not self.monitor.faults(balance) and self.offer(allocation, wins_ties=wins_ties)

    def raise_bound(self, bound: int) -> None:
        super().raise_bound(bound)
        self.monitor.raise_bound(bound * self._unit if bound < INFINITY else INFEASIBLE)

    def take_bound(self, bound: Fraction | float) -> None:
        """Record a bound on the exact values, in the monitor's unit."""
        self.monitor.raise_bound(bound)
        if bound == INFEASIBLE:
            self.raise_bound(INFINITY)
        elif not (self.problem.is_rounded and self.people):
            self.raise_bound(math.ceil(bound / self._unit))

    def balance_of(self, allocation: Allocation) -> Balance:
        return self.problem.balance_of(allocation, self.people or 0)
