"""Provides the base class of the rules that limit an extra column at each station."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any

from core.basics.goal import Goal
from core.basics.task import Task
from core.rules.protocols import LineLike
from core.rules.rule import Relaxation, StationRule, Subproblem, Term, TermsByRule, with_limit
from core.rules.settings import column_indexes


class ColumnLimits(StationRule):
    """Its first setting pairs columns with limits. A term's value is (pair number, limit, cell)."""

    only_forbids = is_restriction = True

    def value_of(self, line: LineLike, task: Task, index: int) -> Hashable:
        """Return what the task's cell counts for, or a false value if it does not count."""
        raise NotImplementedError

    def at_most(self, column: str, most: Any) -> str:
        """Word one limit as a clause."""
        raise NotImplementedError

    def higher_limits(self, most: Any, values: set[Any]) -> Iterable[Any]:
        """List the limits to try instead of `most`, rising, for a column with these values."""
        raise NotImplementedError

    def limits(self, line: LineLike) -> list[tuple[int, Any]]:
        """Return each limited column's index among the extra columns, and its limit."""
        return column_indexes(line.extra_columns, getattr(line.options, self.settings[0].name))

    def index_of(self, line: LineLike, term: Term) -> int:
        return self.limits(line)[term.value[0]][0]

    def summary(self, line: LineLike) -> Iterator[str]:
        return (self.at_most(line.extra_columns[index], most) for index, most in self.limits(line))

    def terms(self, line: LineLike, tasks: Iterable[Task]) -> Iterator[Term]:
        if limits := self.limits(line):
            for task in tasks:
                for number, (index, most) in enumerate(limits):
                    if value := self.value_of(line, task, index):
                        yield Term(self, (task.id,), (number, most, value))

    def relaxations(
        self, line: LineLike, goal: Goal, tasks: Sequence[Task]
    ) -> Iterator[Sequence[Relaxation]]:
        name = self.settings[0].name
        limits = {line.extra_columns[index]: most for index, most in self.limits(line)}
        for index, most in self.limits(line):
            column = line.extra_columns[index]
            values = {value for task in line.tasks if (value := self.value_of(line, task, index))}
            yield [
                with_limit(self.at_most(column, higher), **{name: limits | {column: higher}})
                for higher in self.higher_limits(most, values)
            ]

    def copy_terms(self, line: LineLike, terms: Sequence[Term], subproblem: Subproblem) -> None:
        super().copy_terms(line, terms, subproblem)
        for term in terms:
            index = self.index_of(line, term)
            subproblem.cells[term.tasks[0]][index] = line.task(term.tasks[0]).cell(index)

    def conflict_limits(self, line: LineLike, goal: Goal, terms: TermsByRule) -> Iterator[str]:
        used = {term.value[0] for term in terms[self]}
        limits = (limit for number, limit in enumerate(self.limits(line)) if number in used)
        return (self.at_most(line.extra_columns[index], most) for index, most in limits)
