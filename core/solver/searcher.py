"""What a method must provide. It takes a line, and gives balances and bounds."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import ClassVar

from core.basics.goal import Goal, Parameters
from core.basics.limits import MAX_TASKS
from core.model.line import Line
from core.rules.rule import Rule
from core.solver.monitor import Monitor
from core.solver.pruning import Pruning


class Searcher(ABC):
    """One method, prepared for one line and one goal. How it holds the line is its own affair."""

    # The rules that its balances keep.
    SUPPORTS: ClassVar[frozenset[Rule]]
    # The pruning that it cannot switch off.
    RELIES_ON: ClassVar[frozenset[Pruning]]

    def __init__(self, line: Line, goal: Goal, parameters: Parameters) -> None:
        self.line, self.goal, self.parameters = line, goal, parameters

    @classmethod
    def takes(cls, rule: Rule) -> bool:
        return rule in cls.SUPPORTS and all(rule in each.holds_under for each in cls.RELIES_ON)

    @classmethod
    def suits(cls, line: Line) -> bool:
        """Whether it is the one to choose for a line whose rules it takes."""
        return True

    @staticmethod
    @abstractmethod
    def warm_up(tasks: int = MAX_TASKS) -> None:
        """Load, or compile, all that `search` may need for a line of so many tasks."""

    @classmethod
    def warm_up_for(cls, line: Line) -> None:
        """The same for this line alone."""
        cls.warm_up(len(line.tasks))

    @abstractmethod
    def search(self, monitor: Monitor) -> None:
        """Offer balances and raise the bound, until the two meet, the monitor halts or the method
        ends. After a halt it returns within milliseconds, with a balance if one is quick to make.
        """

    def is_impossible(self, is_over: Callable[[], bool]) -> bool:
        """Whether a small, fixed effort proves that no balance meets the goal. The search for a
        conflict asks this of many parts of a line. It may give up once `is_over` says so."""
        return False
