"""What a method is told about one search, and where it puts its balances and bounds."""

import math
import threading
from collections.abc import Callable
from fractions import Fraction

from core.basics.goal import Goal
from core.model.balance import Balance
from core.model.line import Line
from core.rules.stock import needed, stock_limits

# The bound of a goal that no balance meets.
INFEASIBLE = math.inf


class Monitor:
    """One search: for the least cycle time with `workers`, or with None for the fewest workers
    who meet the goal's cycle time. A method may call it from any thread.

    best: the best balance that the model has checked. At first it is the one to beat, or None.
    bound: no balance has a lower value. At first it is what earlier solves have proven.
    hint: a balance of this line that the caller gave as a start, but that does not meet the goal.
    deadline: when the time limit will halt the search, on the clock of `time.perf_counter`.
    """

    def __init__(
        self,
        line: Line,
        goal: Goal,
        workers: int | None,
        *,
        best: Balance | None = None,
        bound: Fraction | int = 0,
        hint: Balance | None = None,
        deadline: float = math.inf,
    ) -> None:
        self.line, self.goal, self.workers, self.deadline = line, goal, workers, deadline
        self.best, self.hint = best, hint
        # Sentences for the result, such as that a part of the method has failed.
        self.notes: list[str] = []
        self.bound: Fraction | float = Fraction(bound)
        # Rises with every offer and every better bound.
        self.revision = 0
        # Whether the user has stopped the search, and so waits for its end.
        self.is_stopped = False
        self._offered: Callable[[], Balance] | None = None
        self._is_halted = False
        self._on_halt: list[Callable[[], None]] = []
        self._lock = threading.Lock()

    def offer(self, make: Callable[[], Balance]) -> None:
        """Offer a balance that is no worse than the method's last. It is made only if no newer
        offer comes before the next report, since on a long line that takes a while."""
        with self._lock:
            self._offered = make
            self.revision += 1

    def raise_bound(self, bound: Fraction | float) -> None:
        """Record a proof that no balance has a value below `bound`, which may be INFEASIBLE."""
        with self._lock:
            if bound > self.bound:
                self.bound = bound
                self.revision += 1

    def note(self, sentence: str) -> None:
        self.notes.append(sentence)

    def on_halt(self, halt: Callable[[], None]) -> None:
        """Have `halt` called as soon as the search is to end; at once if it already is."""
        with self._lock:
            self._on_halt.append(halt)
            is_late = self._is_halted
        if is_late:
            halt()

    def faults(self, balance: Balance) -> list[str]:
        """Why the balance does not meet the goal, by the model's checks alone."""
        goal, faults = self.goal, [violation.message for violation in balance.violations]
        if self.workers is not None and balance.people > self.workers:
            faults.append("there are too many people")
        if goal.stations is None and goal.cycle_time and not balance.meets(goal.cycle_time):
            faults.append("the cycle time is exceeded")
        if goal.max_moves is not None and len(balance.moves) > goal.max_moves:
            faults.append("too many tasks are moved")
        return faults

    # The rest is for `Run`.

    @property
    def value(self) -> Fraction | float:
        """That of the best balance; infinite while there is none."""
        if self.best is None:
            return math.inf
        return self.best.exact_cycle_time if self.workers else Fraction(self.best.people)

    def halt(self, *, is_stopped: bool) -> None:
        with self._lock:
            self._is_halted, self.is_stopped = True, is_stopped
            halts = list(self._on_halt)
        for halt in halts:
            halt()

    def collect(self) -> None:
        """Make and check the latest offer, and keep it unless `best` is better.

        Raises RuntimeError if it is invalid.
        """
        with self._lock:
            make, self._offered = self._offered, None
        if make is None:
            return
        if faults := self.faults(balance := make()):
            raise RuntimeError(f"the solver made an invalid balance: {faults[0]}")
        if self.best is None or self._rank(balance) <= self._rank(self.best):
            self.best = balance

    def _rank(self, balance: Balance) -> tuple[int | Fraction, ...]:
        people, extra = balance.people, balance.people - len(balance.stations)
        value = self.goal.stations or people, balance.exact_cycle_time
        machines = sum(needed(balance, limit) for limit in stock_limits(balance.line))
        changes = len(balance.moves), extra, len(balance.shared), machines
        return *value, *changes, len(balance.person_moves)
