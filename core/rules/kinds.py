"""A station holds only so many different values of a column, such as machine types."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from core.basics.message import Joined, Message, Plural, brief, listed
from core.basics.task import Task
from core.rules.column_limits import ColumnLimits
from core.rules.rule import (
    BalanceLike,
    Conflict,
    Figure,
    LineLike,
    Violation,
    ids_by_value,
    some,
    tasks_at,
)
from core.rules.settings import Keys, Setting, read_whole

_HIGHEST_LIMIT = 1000


class Kinds(ColumnLimits):
    title = Message("a limit on kinds")
    settings = (
        Setting(
            "max_kinds",
            Message("Kinds at a station"),
            Message("The most different values of a column, such as machine types, at a station."),
            "COLUMN=N",
            partial(read_whole, least=1, most=_HIGHEST_LIMIT),
            Keys.COLUMNS,
        ),
    )

    def value_of(self, task: Task, place: int) -> str:
        return kind_of(task, place)

    def at_most(self, column: str, most: int) -> str:
        return Plural(
            "at most {count} kind of {column} at a station",
            "at most {count} kinds of {column} at a station",
            most,
            column=column,
        )

    def higher_limits(self, most: int, values: set[str]) -> Iterable[int]:
        return range(most + 1, min(len(values), _HIGHEST_LIMIT) + 1)

    def faults(
        self, line: LineLike, tasks: Sequence[Task], number: int, workers: int
    ) -> Iterator[Violation]:
        for place, most in self.limits(line):
            if len(kinds := _kinds(tasks, place)) > most:
                message = Message(
                    "station {station} has {count} kinds of {column} ({kinds}); "
                    "the limit is {most}",
                    station=number,
                    count=len(kinds),
                    column=line.extra_columns[place],
                    kinds=listed(map(brief, kinds.values())),
                    most=most,
                )
                yield Violation(tuple(task.id for task in tasks if kind_of(task, place)), message)

    def figures(self, line: LineLike, tasks: Sequence[Task]) -> Iterator[Figure]:
        for place, most in self.limits(line):
            kinds = _kinds(tasks, place)
            yield Figure(line.extra_columns[place], ", ".join(kinds.values()), len(kinds), most)

    def totals(self, balance: BalanceLike) -> Iterator[Figure]:
        """Each worker of a station needs one of each of its kinds."""
        line = balance.line
        for place, _ in self.limits(line):
            needed: Counter[str] = Counter()
            for number, workers in enumerate(balance.workers, 1):
                needed.update(dict.fromkeys(_kinds(tasks_at(balance, number), place), workers))
            names = _kinds(line.tasks, place)
            text = Joined(
                (f"{count} × {names[kind]}" for kind, count in needed.most_common()), ", "
            )
            title = Message("{column} needed", column=line.extra_columns[place])
            yield Figure(title, text, needed.total())

    def conflict(self, line: LineLike, terms: Conflict) -> Iterator[str]:
        for (number, _, _), ids in ids_by_value(terms[self]).items():
            place, _ = self.limits(line)[number]
            said = {
                "column": line.extra_columns[place],
                "kind": brief(line.task(ids[0]).cell(place)),
            }
            if len(ids) == 1:
                yield Message("{task} has {column} {kind}", task=ids[0], **said)
            else:
                yield Message("{tasks} have {column} {kind}", tasks=some(ids), **said)


def kind_of(task: Task, place: int) -> str:
    """Empty for none."""
    return task.cell(place).strip().casefold()


def _kinds(tasks: Iterable[Task], place: int) -> dict[str, str]:
    """Each kind, as it is first written."""
    kinds: dict[str, str] = {}
    for task in tasks:
        if kind := kind_of(task, place):
            kinds.setdefault(kind, task.cell(place).strip())
    return kinds


KINDS = Kinds()
