"""Holds a line as text cells, as files and the editor do. The cells may be wrong."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import pairwise
from typing import Any

from core.basics.lists import IdReader, clean_id, format_ids
from core.basics.options import Options
from core.basics.problem import Problem
from core.basics.station_names import StationNames
from core.basics.task import Column, Task
from core.basics.times import parse_time, rounded, rounding_note
from core.model.line import Line, LineError
from core.model.team_draft import TeamDraft, check_team
from core.rules import COLUMNS, ID_LIST_COLUMNS
from core.rules.models import Mix, is_mark

# An import puts the headings of sections into the extra column of this name.
SECTION = "Section"
_PLAIN = Options()
_UNNAMED = StationNames()
_NO_TEAM = TeamDraft()
_READERS = [
    (column, kind.read)
    for column, kind in COLUMNS.items()
    if column not in (Column.ID, Column.TIME)
]


@dataclass(frozen=True, slots=True)
class Row:
    """Holds one task's cells as they were typed."""

    id: str = ""
    name: str = ""
    time: str = ""
    predecessors: str = ""
    current_station: str = ""
    allowed_stations: str = ""
    together_with: str = ""
    apart_from: str = ""
    # There is one text for each of the draft's extra columns. Missing ones count as empty.
    extra: tuple[str, ...] = ()
    max_workers: str = ""
    current_workers: str = ""
    take_rate: str = ""
    current_pieces: str = ""

    @property
    def is_blank(self) -> bool:
        return not any(getattr(self, column).strip() for column in Column) and not any(self.extra)

    @classmethod
    def of(cls, task: Task) -> "Row":
        cells = {
            column.value: kind.write(value)
            for column, kind in COLUMNS.items()
            if (value := getattr(task, column)) or value == 0
        }
        return cls(**cells, extra=task.extra)


@dataclass(frozen=True)
class Draft:
    rows: tuple[Row, ...] = ()
    unit: str | None = None
    name: str = ""
    extra_columns: tuple[str, ...] = ()
    # What the stations are called. The cells hold their numbers.
    station_names: StationNames = _UNNAMED
    team: TeamDraft = _NO_TEAM

    @classmethod
    def of(cls, line: Line) -> "Draft":
        rows = tuple(map(Row.of, line.tasks))
        team = TeamDraft.of(line.team) if line.team else _NO_TEAM
        return cls(rows, line.unit, line.name, line.extra_columns, line.naming, team)


@dataclass(frozen=True)
class Checked:
    """The outcome of checking a draft. `line` is None unless every problem is a warning."""

    line: Line | None
    problems: tuple[Problem, ...]
    # As much as could be read of each row that is not blank. A bad time counts as 0.
    tasks: tuple[Task, ...]
    # The draft's row for each of `tasks`.
    rows: tuple[int, ...]
    options: Options = _PLAIN

    @property
    def times(self) -> tuple[Decimal, ...]:
        """The time of each of `tasks`: `Line.times`, or what is known while there is no line."""
        return self.line.times if self.line else tuple(task.time for task in self.tasks)


def check(
    draft: Draft, earlier: tuple[Draft, Checked] | None = None, *, options: Options = _PLAIN
) -> Checked:
    """Read every cell, and find every problem. Blank rows are passed over.

    An `earlier` draft and its check save reading again the rows that have not changed.
    """
    rows = tuple(index for index, row in enumerate(draft.rows) if row.id or not row.is_blank)
    reader = _RowReader(draft, options)
    known = _unchanged_tasks(draft, options, *earlier) if earlier else {}
    tasks = tuple(known.get(index) or reader.read(index) for index in rows)
    team, faults = check_team(draft.team, tasks, draft.extra_columns, draft.unit)
    line, problems = None, reader.problems + faults
    try:
        line = Line(
            tasks,
            draft.unit,
            name=draft.name,
            extra_columns=draft.extra_columns,
            # A team with wrong cells may well have those who are absent.
            options=replace(options, absent=()) if faults and not team else options,
            station_names=draft.station_names,
            team=team,
        )
        problems += (_placed(problem, rows) for problem in line.problems)
    except LineError as error:
        problems += (_placed(problem, rows) for problem in error.problems)
    if not all(problem.is_warning for problem in problems):
        line = None
    problems.sort(key=lambda problem: problem.place()[0])
    return Checked(line, tuple(problems), tasks, rows, options)


def chained(draft: Draft, indices: Iterable[int] | None = None) -> Draft:
    """Make each of these rows a successor of the one before it. The default is all rows."""
    rows, ids = list(draft.rows), IdReader(clean_id(row.id) for row in draft.rows)
    indices = range(len(rows)) if indices is None else indices
    for above, index in pairwise(index for index in indices if clean_id(rows[index].id)):
        before, known = clean_id(rows[above].id), ids.split(rows[index].predecessors)
        if before not in known:
            rows[index] = replace(rows[index], predecessors=format_ids((*known, before)))
    return replace(draft, rows=tuple(rows))


def sections(draft: Draft) -> list[list[int]]:
    """Return the rows of each section. There are none unless a column names several."""
    if SECTION not in draft.extra_columns:
        return []
    place, rows = draft.extra_columns.index(SECTION), defaultdict(list)
    for index, row in enumerate(draft.rows):
        if not row.is_blank:
            rows["".join(row.extra[place : place + 1]).strip()].append(index)
    return list(rows.values()) if len(rows) > 1 else []


def _unchanged_tasks(
    draft: Draft, options: Options, old: Draft, checked: Checked
) -> dict[int, Task]:
    """Return the tasks that need not be read again, by row.

    What a cell means depends on the unit, the mix and, for a list, on all the ids.
    """
    if (draft.unit, draft.extra_columns, options.mix) != (
        old.unit,
        old.extra_columns,
        checked.options.mix,
    ):
        return {}
    faulty = {problem.row for problem in checked.problems}
    pairs = zip(checked.rows, checked.tasks, strict=True)
    sound = {id(old.rows[index]): task for index, task in pairs if index not in faulty}
    known = {i: task for i, row in enumerate(draft.rows) if (task := sound.get(id(row)))}
    ids, old_ids = ({row.id for row in each.rows} for each in (draft, old))
    if ids != old_ids:
        # A list keeps its meaning if it spells out its ids and they all still exist.
        for column in ID_LIST_COLUMNS:
            for index, task in list(known.items()):
                if text := getattr(draft.rows[index], column):
                    listed = getattr(task, column)
                    if not (listed and text == format_ids(listed) and ids.issuperset(listed)):
                        del known[index]
    return known


def _placed(problem: Problem, rows: tuple[int, ...]) -> Problem:
    if problem.row is None:
        return problem
    other = None if problem.other_row is None else rows[problem.other_row]
    return replace(problem, row=rows[problem.row], other_row=other)


class _RowReader:
    def __init__(self, draft: Draft, options: Options) -> None:
        self.problems: list[Problem] = []
        self._draft, self._has_mix = draft, bool(options.mix)
        self._ids = IdReader(clean_id(row.id) for row in draft.rows)
        self._mix = Mix.of(options, draft.extra_columns, draft.unit)

    def read(self, index: int) -> Task:
        row, width = self._draft.rows[index], len(self._draft.extra_columns)
        task_id, extra = clean_id(row.id), (row.extra + ("",) * width)[:width]
        values: dict[str, Any] = {"id": task_id, "time": self._time(index, extra), "extra": extra}
        ids = self._ids
        for column, read in _READERS:
            if text := getattr(row, column):
                try:
                    is_list = column in ID_LIST_COLUMNS
                    values[column] = ids.resolve(text, task_id) if is_list else read(text, ids)
                except ValueError as error:
                    self.problems.append(Problem.of_cell(error, index, column, task_id))
        return Task(**values)

    def _time(self, index: int, extra: tuple[str, ...]) -> Decimal:
        """Read the time. Where the models have their own times, an empty cell is their mean."""
        row, unit, mix = self._draft.rows[index], self._draft.unit, self._mix
        if (
            self._has_mix
            and not row.time.strip()
            and not any(is_mark(extra[p]) for p in mix.places)
        ):
            # `Line` reports a model's wrong cell, and a mix without demand.
            with suppress(ValueError, ZeroDivisionError):
                return rounded(mix.mean(mix.times(Task("", Decimal(0), extra=extra))))
            return Decimal(0)
        try:
            time = parse_time(row.time, unit)
        except ValueError as error:
            self.problems.append(Problem.of_cell(error, index, Column.TIME, clean_id(row.id)))
            return Decimal(0)
        if note := rounding_note(row.time, time, unit):
            self.problems.append(
                Problem(note, index, Column.TIME, clean_id(row.id), is_warning=True)
            )
        return rounded(time) if note else time
