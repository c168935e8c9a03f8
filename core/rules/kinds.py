"""Limits how many different values of a column, such as machine types, a station may hold."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache, partial

from core.basics.lists import is_blank
from core.basics.message import Joined, Message, Plural, brief, listed
from core.basics.task import Task
from core.basics.text import fold, folded_set
from core.rules.column_limits import ColumnLimits
from core.rules.protocols import BalanceLike, LineLike
from core.rules.rule import (
    Figure,
    MachineNeed,
    TermsByRule,
    Violation,
    ids_by_value,
    listed_ids,
    tasks_at,
)
from core.rules.settings import KeyKind, Setting, read_whole

_HIGHEST_LIMIT = 1000
# A header that contains one of these, in lower case, names machine types, or tools.
_MACHINE_WORDS = "machin m/c maschin máquina maquina macchin makin equipment 机器 设备 机种".split()
_TOOL_WORDS = (
    "tool fixture werkzeug vorrichtung outil herramienta ferramenta alet 工具 工装".split()
)
# Bulletins write these for a task that needs no machine. They are proposed, never assumed.
_USUAL_NO_MACHINE = folded_set(
    "manual|manually|manual work|man|mnl|hand|by hand|handwork|hand work|h/w|hw|helper|table|"
    "bench|no machine|manuell|von hand|handarbeit|a mano|sin máquina|manuel|manuelle|main|"
    "à la main|mão|à mão|manuale|el|elle|el işi|elişi|makinesiz|手工|人工|手作业|手作業|수작업",
    "|",
)


def _read_kind(text: str) -> str:
    if not text.strip():
        raise ValueError(Message("a kind is missing"))
    return text.strip()


class Kinds(ColumnLimits):
    title = Message("a limit on kinds")
    settings = (
        Setting(
            "max_kinds",
            Message("Kinds at a station"),
            Message("The most different values of a column, such as machine types, at a station."),
            "COLUMN=N",
            partial(read_whole, least=1, most=_HIGHEST_LIMIT),
            KeyKind.COLUMNS,
        ),
        Setting(
            "no_machine",
            Message("No machine"),
            Message("Kinds, such as Manual, that do not count against that limit."),
            "KIND,KIND",
            _read_kind,
        ),
    )

    def is_used(self, line: LineLike) -> bool:
        return bool(line.options.max_kinds)

    def value_of(self, line: LineLike, task: Task, index: int) -> str:
        kind = kind_of(task, index)
        return "" if kind in _folded(line.options.no_machine) else kind

    def summary(self, line: LineLike) -> Iterator[str]:
        yield from super().summary(line)
        marked = _folded(line.options.no_machine)
        if names := [name for kind, name in self.written(line).items() if kind in marked]:
            yield no_machine_clause(names)

    def written(self, line: LineLike) -> dict[str, str]:
        """Return each kind in the limited columns as first written, even if it is no machine."""
        return kinds_in(task.cell(index) for index, _ in self.limits(line) for task in line.tasks)

    def hints(self, line: LineLike) -> Iterator[str]:
        """Tell the command line which kinds may be no machine, and which names are unknown."""
        written, marked = self.written(line), line.options.no_machine
        if unknown := [name for name in marked if fold(name) not in written]:
            yield Message(
                "No column of --max-kinds holds {kinds}.", kinds=listed(map(brief, unknown))
            )
        if not marked and (usual := usual_no_machine(written.values())):
            yield Message(
                'To count no machine for work by hand, add --no-machine "{kinds}".',
                kinds=",".join(usual),
            )

    def _counted(self, line: LineLike, tasks: Iterable[Task], index: int) -> dict[str, str]:
        return kinds_in(task.cell(index) for task in tasks if self.value_of(line, task, index))

    def at_most(self, column: str, most: int) -> str:
        return Plural(
            "at most {count} kind of {column} at a station",
            "at most {count} kinds of {column} at a station",
            most,
            column=column,
        )

    def higher_limits(self, most: int, values: set[str]) -> Iterable[int]:
        return range(most + 1, min(len(values), _HIGHEST_LIMIT) + 1)

    def station_violations(
        self, balance: BalanceLike, number: int, tasks: Sequence[Task]
    ) -> Iterator[Violation]:
        line = balance.line
        for index, most in self.limits(line):
            if len(kinds := self._counted(line, tasks, index)) > most:
                message = Message(
                    "station {station} has {count} kinds of {column} ({kinds}); "
                    "the limit is {most}",
                    station=balance.name_of(number),
                    count=len(kinds),
                    column=line.extra_columns[index],
                    kinds=listed(map(brief, kinds.values())),
                    most=most,
                )
                ids = (task.id for task in tasks if self.value_of(line, task, index))
                yield Violation(tuple(ids), message)

    def figures(self, line: LineLike, tasks: Sequence[Task]) -> Iterator[Figure]:
        for index, most in self.limits(line):
            yield self.figure(line, tasks, index, most)

    def figure(
        self, line: LineLike, tasks: Sequence[Task], index: int, most: int | None = None
    ) -> Figure:
        kinds = self._counted(line, tasks, index)
        return Figure(line.extra_columns[index], ", ".join(kinds.values()), len(kinds), most)

    def totals(self, balance: BalanceLike) -> Iterator[Figure]:
        for index, _ in self.limits(balance.line):
            needed = self._needed(balance, index)
            text = Joined((f"{count} × {kind}" for kind, count in needed), ", ")
            title = Message("{column} needed", column=balance.line.extra_columns[index])
            yield Figure(title, text, sum(count for _, count in needed))

    def machines(self, balance: BalanceLike) -> Iterator[MachineNeed]:
        """A limited column may also hold sides or skills, of which nobody keeps a stock."""
        line = balance.line
        for index, _ in self.limits(line):
            if names_machines(name := line.extra_columns[index]) or _has_any(name, _TOOL_WORDS):
                yield from self.machines_in(balance, index)

    def machines_in(self, balance: BalanceLike, index: int) -> list[MachineNeed]:
        """Count the kinds of a column, but for those that stand for work by hand."""
        needed = self._needed(balance, index)
        return [MachineNeed(*need) for need in needed if _kind(need[0]) not in _USUAL_NO_MACHINE]

    def _needed(self, balance: BalanceLike, index: int) -> list[tuple[str, int]]:
        """Count the kinds of a column. Each worker needs one of each of the station's kinds."""
        line, needed = balance.line, Counter[str]()
        for number, workers in enumerate(balance.workers, 1):
            kinds = self._counted(line, tasks_at(balance, number), index)
            needed.update(dict.fromkeys(kinds, workers))
        names = self._counted(line, line.tasks, index)
        return [(names[kind], count) for kind, count in needed.most_common()]

    def conflict(self, line: LineLike, terms: TermsByRule) -> Iterator[str]:
        for (number, _, _), ids in ids_by_value(terms[self]).items():
            index, _ = self.limits(line)[number]
            values = {
                "column": line.extra_columns[index],
                "kind": brief(line.task(ids[0]).cell(index)),
            }
            if len(ids) == 1:
                yield Message("{task} has {column} {kind}", task=ids[0], **values)
            else:
                yield Message("{tasks} have {column} {kind}", tasks=listed_ids(ids), **values)


def names_machines(header: str) -> bool:
    return _has_any(header, _MACHINE_WORDS)


def _has_any(header: str, words: Iterable[str]) -> bool:
    return any(word in fold(header) for word in words)


def kind_of(task: Task, index: int) -> str:
    """Return the task's kind, folded, or "" for none. `KINDS.value_of` says if it counts."""
    return _kind(task.cell(index))


def kinds_in(cells: Iterable[str]) -> dict[str, str]:
    """Map each folded kind in the cells to its first spelling."""
    kinds: dict[str, str] = {}
    for cell in cells:
        if kind := _kind(cell):
            kinds.setdefault(kind, cell.strip())
    return kinds


def usual_no_machine(cells: Iterable[str]) -> tuple[str, ...]:
    """Return the kinds in these cells that usually mean "no machine", to propose them."""
    return tuple(name for kind, name in kinds_in(cells).items() if kind in _USUAL_NO_MACHINE)


def no_machine_clause(kinds: Sequence[str]) -> str:
    names = listed(map(brief, kinds))
    return Plural("{kinds} is no machine", "{kinds} are no machines", len(kinds), kinds=names)


@lru_cache(maxsize=1 << 12)
def _kind(cell: str) -> str:
    return "" if is_blank(cell) else fold(cell.strip())


@lru_cache(maxsize=16)
def _folded(kinds: tuple[str, ...]) -> frozenset[str]:
    return frozenset(map(_kind, kinds))


KINDS = Kinds()
