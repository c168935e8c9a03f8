"""The default method for whole tasks with named people: ALWABP-2 and ALWABP-1."""

import math
from collections.abc import Callable
from decimal import Decimal
from functools import cache, cached_property, partial

import numpy as np

from core import rules
from core.basics.limits import MAX_TASKS
from core.basics.task import Task
from core.basics.team import Person, Team
from core.model.line import Line
from core.solver.floor.finder import Finder
from core.solver.floor.finishing import finish
from core.solver.floor.problem import FloorProblem
from core.solver.floor.state import FloorState
from core.solver.hardware import free_memory, thread_count
from core.solver.kernels.team.ends import strike_out
from core.solver.monitor import Monitor
from core.solver.pruning import Pruning
from core.solver.search_state import INFINITY, SearchState
from core.solver.searcher import Searcher
from core.solver.team.pricing import Pricing
from core.solver.team.problem import TeamProblem
from core.solver.team.trials import Aim, TeamTrials

# In bytes, for the trees together. Past it they search depth first.
_MEMORY = 400 << 20
# Longer lines have the finder and the first bound alone.
_MOST_TREE_TASKS = 5000
# The finder's turn in its own steps, and what one of them counts for in a tree's work.
_FINDER_STEPS, _WORK_A_STEP = 200_000, 6
# About the work of pricing the whole line, for each task and group. The finder does as much first.
_OPENING_WORK = 1500
# The finder's work for each unit of the trees', unless it has lately found a better balance.
_FINDER_SHARE = 0.08
# The work for one part of a conflict.
_CONFLICT_WORK = 10_000_000


class TeamSearcher(Searcher):
    SUPPORTS = frozenset(
        {
            *(rules.TASK_TIMES, rules.PRECEDENCE, rules.TOGETHER, rules.APART, rules.TEAM),
            *(rules.MODELS, rules.TAKE_RATES, rules.KINDS, rules.SUMS, rules.TASK_COUNT),
        }
    )
    RELIES_ON = frozenset(
        {
            *(Pruning.EQUAL_PEOPLE, Pruning.EQUAL_STATES, Pruning.MAXIMUM_LOAD),
            *(Pruning.MERGED_TASKS, Pruning.REVERSAL),
        }
    )

    @classmethod
    def suits(cls, line: Line) -> bool:
        return line.team is not None

    @staticmethod
    def warm_up(tasks: int = MAX_TASKS) -> None:
        Finder.warm_up()
        _warm_up()

    @cached_property
    def problem(self) -> TeamProblem:
        return TeamProblem(FloorProblem.of(self.line))

    def search(self, monitor: Monitor) -> None:
        problem = self.problem
        state = FloorState(problem.floor, monitor, monitor.best)
        trials = TeamTrials(problem, state, min(_MEMORY, free_memory() // 5), self.parameters.seed)
        threads = range(thread_count(self.parameters))
        state.run_threads([partial(self._take_turns, state, trials, each) for each in threads])
        finish(state)

    def is_impossible(self, is_over: Callable[[], bool]) -> bool:
        problem = self.problem
        state = FloorState(problem.floor, Monitor(self.line, self.goal, self.goal.stations), None)
        trials = TeamTrials(problem, state, _MEMORY)
        if _opening_work(problem) < _CONFLICT_WORK:
            pricing = Pricing(problem, state.shared)
            while pricing.work < _CONFLICT_WORK and state.best is None and not is_over():
                if not trials.advance(pricing, Aim.ABOVE):
                    break
        return state.bound >= INFINITY

    def _take_turns(self, state: FloorState, trials: TeamTrials, thread: int) -> None:
        """Turns go by work done, not by the clock, so that a run on one thread is repeatable."""
        problem, seed = self.problem, self.parameters.seed * 1000 + thread
        finder = Finder(problem.floor, people=state.people, cycle_time=state.takt, seed=seed)
        state.monitor.on_halt(finder.halt)
        if state.monitor.hint is not None:
            finder.start_from(problem.floor.allocation_of(state.monitor.hint))
        finding, last_found = 0, 0

        def find() -> None:
            nonlocal finding, last_found
            if state.best is not None and state.value < finder.value:
                finder.start_from(state.best)
            finding += _FINDER_STEPS * _WORK_A_STEP
            if finder.run(_FINDER_STEPS) and finder.best is not None and state.offer(finder.best):
                last_found = finding

        while state.is_open and finding < _opening_work(problem):
            find()
        if not state.is_open:
            return
        pricing, spent = Pricing(problem, state.shared), dict.fromkeys(Aim, 0.0)
        while state.is_open:
            share = 1 if 2 * last_found > finding else _FINDER_SHARE
            for aim in sorted(spent, key=spent.__getitem__):
                if pricing.work * share < finding and (work := trials.advance(pricing, aim)):
                    spent[aim] += work / aim.value
                    break
            else:
                find()


def _opening_work(problem: TeamProblem) -> float:
    if problem.size > _MOST_TREE_TASKS:
        return math.inf
    return _OPENING_WORK * problem.size * len(problem.counts)


@cache
def _warm_up() -> None:
    line = Line((Task("1", Decimal(1)),), team=Team((Person("1"),)))
    pricing = Pricing(TeamProblem(FloorProblem.of(line)), SearchState().shared)
    rest, slack = pricing.whole_line(np.ones(1, np.int64), 1)
    strike_out(pricing.ends(rest, 1, 0, 1, 0.0)[0], 0, rest.prices, slack)
