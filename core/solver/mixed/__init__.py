"""The default method for any mix of rules that no faster searcher takes."""

import contextlib
import math
import time
from collections.abc import Callable, Iterator
from functools import cached_property

from core import rules
from core.basics.goal import Goal
from core.basics.limits import MAX_TASKS
from core.model.line import Line
from core.solver.cp_sat import process
from core.solver.floor.finder import Finder
from core.solver.floor.finishing import finished
from core.solver.floor.problem import FloorProblem
from core.solver.floor.state import FloorState
from core.solver.mixed import bounds, moves, relaxations
from core.solver.mixed.portfolio import Portfolio
from core.solver.mixed.relaxations import Variant
from core.solver.mixed.trials import Trials
from core.solver.monitor import Monitor
from core.solver.pruning import Pruning, sound_under
from core.solver.search_state import INFINITY
from core.solver.searcher import Searcher

# The last share of the time goes to fewer moves, if no limit holds them down.
_MOVES_SHARE = 0.15
# CP-SAT's deterministic seconds for fewer moves after a proof, and for one part of a conflict.
_MOVES_EFFORT, _CONFLICT_EFFORT = 1.0, 0.3


class MixedSearcher(Searcher):
    SUPPORTS = frozenset(
        {
            *(rules.TASK_TIMES, rules.PRECEDENCE, rules.TOGETHER, rules.APART),
            *(rules.ALLOWED_STATIONS, rules.PINS, rules.CURRENT_STATION, rules.PLACES),
            *(rules.MODELS, rules.TAKE_RATES, rules.WORKERS, rules.U_SHAPE, rules.FREE_LAYOUT),
            *(rules.KINDS, rules.SUMS, rules.STOCK, rules.TASK_COUNT, rules.REACH),
            *(rules.TEAM, rules.SHARING),
        }
    )
    RELIES_ON = frozenset[Pruning]()

    @staticmethod
    def warm_up(tasks: int = MAX_TASKS) -> None:
        Finder.warm_up()
        moves.warm_up()

    @classmethod
    def warm_up_for(cls, line: Line) -> None:
        for searcher in relaxations.faster_searchers(line):
            searcher.warm_up_for(line)
        cls.warm_up()

    @cached_property
    def problem(self) -> FloorProblem:
        return FloorProblem.of(self.line, self.goal.max_moves)

    def search(self, monitor: Monitor) -> None:
        line, goal, best = self.line, self.goal, monitor.best
        if best and monitor.is_stopped:
            return
        saves_moves = bool(monitor.workers) and line.has_current_stations
        left = monitor.deadline - time.perf_counter()
        seconds = left * (1 - _MOVES_SHARE * (saves_moves and goal.max_moves is None))
        exact = next((each for each in self._variants(monitor.workers) if each.is_exact), None)
        if exact:
            is_final = not saves_moves or exact.line.has_current_stations
            start = best or monitor.hint
            best = exact.search(monitor, start, self.parameters, left if is_final else seconds)
            if is_final or best is None:
                return
        state = FloorState(self.problem, monitor, best)
        portfolio = Portfolio(state, self.parameters)
        if not exact:
            self._raise_first_bound(state, lambda: state.halted)
            portfolio.lower_value(seconds)
        if saves_moves and state.best is not None:
            spare = self.parameters.time_limit * _MOVES_SHARE * state.is_open
            portfolio.lower_moves(max(_MOVES_EFFORT, spare))
            portfolio.lower_value(math.inf)
        if state.best is not None:
            last = state.balance_of(state.best)
            if monitor.workers:
                last = finished(last, goal, hurried=monitor.is_stopped, problem=self.problem)
            monitor.offer(lambda: last)

    def is_impossible(self, is_over: Callable[[], bool]) -> bool:
        monitor = Monitor(self.line, self.goal, self.goal.stations)
        if self.line.undoable_tasks:
            return True
        for variant in self._variants(None):
            searcher = variant.searcher(variant.line, variant.goal, self.parameters)
            if variant.is_relaxed and searcher.is_impossible(is_over):
                return True
            if variant.is_exact:
                return False
        state = FloorState(self.problem, monitor, None)
        self._raise_first_bound(state, is_over)
        if state.is_open:
            with contextlib.suppress(process.ChildError), process.Session() as session:
                trials = Trials(state, session, lambda: is_over() or state.best is not None)
                trials.whole_line(INFINITY, _CONFLICT_EFFORT)
        return state.bound >= INFINITY

    def _variants(self, people: int | None) -> Iterator[Variant]:
        """With as many people as today, the one that counts the moves comes first."""
        makers: list[Callable[[Line, Goal], Variant | None]]
        makers = [relaxations.relaxation, relaxations.with_places]
        for make in makers[::-1] if relaxations.is_as_today(self.line, people) else makers:
            if variant := make(self.line, self.goal):
                yield variant

    def _raise_first_bound(self, state: FloorState, is_over: Callable[[], bool]) -> None:
        problem, pruning = self.problem, sound_under(self.line.rules)
        if state.people:
            state.take_bound(self.line.least_cycle_time)
            state.raise_bound(bounds.least_cycle_time(problem, state.people, pruning, is_over))
        elif self.goal.cycle_time and self.line.least_cycle_time > self.goal.cycle_time:
            state.raise_bound(INFINITY)
        else:
            state.raise_bound(bounds.fewest_people(problem, state.takt or 0, pruning, is_over))
