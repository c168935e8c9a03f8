"""Runs the short searches by which `core.model.conflict` narrows a conflict down."""

import time

from core.basics.goal import Goal, Method, Parameters
from core.model.line import Line
from core.solver.methods import searcher_for
from core.solver.stopping import Stop

# A proof that came at the very end of the time limit still gets this long to be explained.
_GRACE_SECONDS = 0.1


class ConflictJudge:
    """A `FeasibilityTest`. The deadline is on the clock of `time.perf_counter`."""

    def __init__(self, stop: Stop, deadline: float) -> None:
        self._stop, self._deadline = stop, max(deadline, time.perf_counter() + _GRACE_SECONDS)

    def is_over(self) -> bool:
        return self._stop.is_set() or time.perf_counter() > self._deadline

    def is_impossible(self, line: Line, goal: Goal) -> bool:
        if self.is_over():
            return False
        return searcher_for(line, Method.AUTO)(line, goal, Parameters()).is_impossible(self.is_over)
