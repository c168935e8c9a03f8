"""What the rules share that limit an extra column at each station."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any

from core.basics.goal import Goal
from core.basics.task import Task
from core.rules.protocols import LineLike
from core.rules.rule import Conflict, Relaxation, Sketch, StationRule, Term, with_limit
from core.rules.settings import places_of


class ColumnLimits(StationRule):
    """Its first setting pairs columns with limits. A term's value is (which pair, limit, cell)."""

    only_forbids = is_restriction = True

    def value_of(self, line: LineLike, task: Task, place: int) -> Hashable:
        """What the task's cell counts for; false for nothing."""
        raise NotImplementedError

    def at_most(self, column: str, most: Any) -> str:
        """One limit, as a clause."""
        raise NotImplementedError

    def higher_limits(self, most: Any, values: set[Any]) -> Iterable[Any]:
        """List the limits to try instead of `most`, rising, for a column with these values."""
        raise NotImplementedError

    def limits(self, line: LineLike) -> list[tuple[int, Any]]:
        """Each limited column's place among the extra ones, and its limit."""
        return places_of(line.extra_columns, getattr(line.options, self.settings[0].name))

    def place_of(self, line: LineLike, term: Term) -> int:
        return self.limits(line)[term.value[0]][0]

    def summary(self, line: LineLike) -> Iterator[str]:
        return (self.at_most(line.extra_columns[place], most) for place, most in self.limits(line))

    def terms(self, line: LineLike, tasks: Iterable[Task]) -> Iterator[Term]:
        if limits := self.limits(line):
            for task in tasks:
                for number, (place, most) in enumerate(limits):
                    if value := self.value_of(line, task, place):
                        yield Term(self, (task.id,), (number, most, value))

    def relaxations(
        self, line: LineLike, goal: Goal, tasks: Sequence[Task]
    ) -> Iterator[Sequence[Relaxation]]:
        name = self.settings[0].name
        limits = {line.extra_columns[place]: most for place, most in self.limits(line)}
        for place, most in self.limits(line):
            column = line.extra_columns[place]
            values = {value for task in line.tasks if (value := self.value_of(line, task, place))}
            yield [
                with_limit(self.at_most(column, higher), **{name: limits | {column: higher}})
                for higher in self.higher_limits(most, values)
            ]

    def impose(self, line: LineLike, terms: Sequence[Term], sketch: Sketch) -> None:
        super().impose(line, terms, sketch)
        for term in terms:
            place = self.place_of(line, term)
            sketch.cells[term.tasks[0]][place] = line.task(term.tasks[0]).cell(place)

    def conflict_limits(self, line: LineLike, goal: Goal, terms: Conflict) -> Iterator[str]:
        used = {term.value[0] for term in terms[self]}
        limits = (limit for number, limit in enumerate(self.limits(line)) if number in used)
        return (self.at_most(line.extra_columns[place], most) for place, most in limits)
