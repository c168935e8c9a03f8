"""The default method for tasks in a chain whose pieces people share."""

import math
from collections.abc import Callable
from functools import cache, cached_property
from itertools import pairwise

import numpy as np

from core import rules
from core.basics.limits import MAX_BUNDLE, MAX_TASKS
from core.model.line import Line
from core.solver.chain import rounds
from core.solver.chain.engines import ChainEngines
from core.solver.chain.pieces import Pieces, Stretches
from core.solver.chain.prices import PriceBound
from core.solver.chain.rounds import ChainIncumbent
from core.solver.floor.finder import Finder
from core.solver.floor.finishing import finish
from core.solver.floor.problem import FloorProblem
from core.solver.floor.state import FloorState
from core.solver.hardware import thread_count
from core.solver.kernels.lists import Lists
from core.solver.kernels.machine import VALUE
from core.solver.monitor import Monitor
from core.solver.pruning import Pruning
from core.solver.search_state import INFINITY
from core.solver.searcher import Searcher

# The most nameless people among whom the fewest for a cycle time are looked for.
_MOST_NAMELESS = MAX_TASKS
# The steps for one part of a conflict.
_CONFLICT_STEPS = 3_000_000


class ChainSearcher(Searcher):
    """It is exact on the lines that it `suits`. With other links it tries orders of the tasks, and
    with a peak it sees the heaviest need alone. Its balances and bounds hold there too."""

    SUPPORTS = frozenset(
        {
            *(rules.TASK_TIMES, rules.PRECEDENCE, rules.MODELS, rules.TAKE_RATES),
            *(rules.TEAM, rules.SHARING),
        }
    )
    RELIES_ON = frozenset(
        {Pruning.LONGEST_SHARE, Pruning.PRICED_WORK, Pruning.PRICED_PATHS, Pruning.FURTHEST_PIECE}
    )

    @classmethod
    def suits(cls, line: Line) -> bool:
        links, order = line.binding_links, line.working_order
        return line.mix.peak is None and all(one in links[other] for one, other in pairwise(order))

    @staticmethod
    def warm_up(tasks: int = MAX_TASKS) -> None:
        Finder.warm_up()
        _warm_up()

    @cached_property
    def problem(self) -> FloorProblem:
        return FloorProblem.of(self.line)

    def search(self, monitor: Monitor, steps: float = math.inf) -> None:
        """steps: the effort of each thread, in steps of about 10 ns."""
        state = FloorState(self.problem, monitor, monitor.best)
        threads = thread_count(self.parameters)
        rounds.search(_ChainReporting(state), threads, self.parameters.seed, steps)
        finish(state)

    def is_impossible(self, is_over: Callable[[], bool]) -> bool:
        state = FloorState(self.problem, Monitor(self.line, self.goal, self.goal.stations), None)
        for steps in (0, _CONFLICT_STEPS):
            if state.best is None and not is_over():
                rounds.search(_ChainReporting(state), steps=steps)
        return state.bound >= INFINITY


class _ChainReporting(ChainIncumbent):
    """Begins with what the state knows, and tells it of each better balance and bound."""

    def __init__(self, state: FloorState) -> None:
        problem, monitor = state.problem, state.monitor
        people = state.people or len(problem.line.present) or _MOST_NAMELESS
        pieces = Pieces.of(problem, people)
        if state.best is not None:
            pieces = pieces.in_order_of(state.best)
        super().__init__(pieces, people, state.takt)
        self._state, self.shared[VALUE] = state, state.value
        self.raise_bound(state.bound)
        monitor.on_halt(self.halt)

    def offer(self, stretches: Stretches) -> bool:
        state = self._state
        if (is_better := super().offer(stretches)) and self.best is not None:
            allocation = self.pieces.allocation_of(self.best)
            if state.takt is None or state.problem.cycle_time(allocation) <= state.takt:
                state.offer(allocation)
        return is_better

    def raise_bound(self, bound: int) -> None:
        super().raise_bound(bound)
        state = self._state
        # Enough nameless people meet any takt that each share fits, though none are looked for.
        is_open_ended = state.takt is not None and not state.problem.has_team
        if is_open_ended and self.pieces.longest_share(MAX_BUNDLE) <= (state.takt or 0):
            state.raise_bound(min(self.bound, _MOST_NAMELESS + 1))
        else:
            state.raise_bound(self.bound)


@cache
def _warm_up() -> None:
    """Two people, and two tasks with no link."""
    none, ones, both = Lists.empty(2), np.ones(2, np.int64), np.arange(2)
    pieces = Pieces(np.array([[2, 3], [3, 2]]), ones, 2 * ones, 2, none, none, both, none)
    model = pieces.model(both, 2, 6)
    engines = ChainEngines(pieces, PriceBound.of(pieces.times, ones, 2, 2), [0], 0)
    found = engines.search(model, 1)[1]
    assert found is not None
    engines.anneal(model, engines.ordering(both, pieces.tightened(found)[0].groups, 2, 0))
