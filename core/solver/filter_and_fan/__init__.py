"""Bautista and Pereira's Filter and Fan. docs/filter-and-fan.md says how it follows the paper."""

from functools import cache

import numpy as np

from core import rules
from core.basics.goal import Parameters
from core.basics.limits import MAX_TASKS
from core.solver.assignment.incumbent import Incumbent
from core.solver.assignment.instance import Instance
from core.solver.assignment.searcher import AssignmentSearcher
from core.solver.filter_and_fan.goals import search
from core.solver.general import GeneralSearcher
from core.solver.pruning import Pruning


class FilterAndFan(AssignmentSearcher):
    """Where its construction cannot meet the restrictions, the general search gives a start."""

    SUPPORTS = frozenset(
        {
            *(rules.TASK_TIMES, rules.PRECEDENCE, rules.TOGETHER, rules.APART),
            *(rules.ALLOWED_STATIONS, rules.PINS, rules.CURRENT_STATION),
        }
    )
    RELIES_ON = GeneralSearcher.RELIES_ON | {Pruning.MERGED_TASKS}

    @staticmethod
    def warm_up(tasks: int = MAX_TASKS) -> None:
        GeneralSearcher.warm_up(tasks)
        _warm_up()

    def improve(self, incumbent: Incumbent) -> None:
        search(incumbent, self.parameters)


@cache
def _warm_up() -> None:
    # Three equal tasks on two stations cannot reach the bound, so every kernel runs.
    times, none = np.ones(3, np.int64), np.zeros(0, np.int64)
    incumbent = Incumbent(Instance.plain(times, none, none), workers=2)
    search(incumbent, Parameters(threads=1, width=1, starts=1))
