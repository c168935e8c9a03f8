"""Tells which tasks a header of a skill matrix stands for."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache

from core.basics.lists import clean_id
from core.basics.message import Message, brief, listed
from core.basics.task import Task
from core.formats.plant.words import heads_people
from core.formats.reading.cells import vocabulary
from core.formats.reading.cells.values import whole_numbers
from core.formats.reading.headers.headings import normalised
from core.formats.reading.interface import ReadError
from core.model.draft import Checked, Draft
from core.model.team_draft import skill_headers
from core.rules.settings import find_column

# These stand for the tasks themselves, where a column is asked for.
BY_TASK = ("id", "name")


class SkillKeys:
    """Maps the ways to write a skill to its headers in a team whose skills go `by` a column."""

    def __init__(self, by: str, spellings: Iterable[Iterable[tuple[str, str]]]) -> None:
        """Take lists of a spelling with its header. An earlier list goes before a later one."""
        self.by = by
        self._exact: dict[str, list[str]] = {}
        for pairs in spellings:
            found = defaultdict(list)
            for spelling, header in pairs:
                found[clean_id(spelling)].append(header)
            self._exact = found | self._exact
        self._exact.pop("", None)
        self._loose: dict[str, list[str]] = {}
        for spelling, headers in self._exact.items():
            # A loose spelling of two skills stands for neither.
            is_clear = self._loose.get(key := _loose(spelling), headers) == headers
            self._loose[key] = headers if key and is_clear else []

    def find(self, label: str) -> list[str]:
        """Return the label's headers. There are several for a name that several tasks have."""
        if found := self._exact.get(clean_id(label)) or self._loose.get(key := _loose(label)):
            return found
        return self._loose.get(vocabulary.TASK.removed_from(key), [])


def keys_for(draft: Draft, checked: Checked, by: str | None = None) -> list[SkillKeys]:
    """List what the skills may go by: the tasks, or a column. Raises ReadError for a wrong `by`."""
    columns, tasks = draft.extra_columns, checked.tasks
    if by is None:
        models = dict(checked.options.mix)
        names = ["", *(name for name in columns if not (heads_people(name) or name in models))]
    elif (place := find_column(columns, by)) is not None:
        names = [columns[place]]
    elif by.lower() in BY_TASK:
        names = [""]
    else:
        raise ReadError(
            Message(
                'The tasks have no column "{name}" for skills. They have {others}.',
                name=brief(by),
                others=listed(f'"{brief(name)}"' for name in (*BY_TASK, *columns)),
            )
        )
    return [
        SkillKeys(name, [((kind, kind) for kind in skill_headers(name, tasks, columns).values())])
        if name
        else SkillKeys("", _task_spellings(tasks, draft))
        for name in names
    ]


def _task_spellings(tasks: tuple[Task, ...], draft: Draft) -> Iterator[list[tuple[str, str]]]:
    """A task is known by its id, its name, or both. A station stands for today's tasks there."""
    yield [(task.id, task.id) for task in tasks]
    yield [(task.name, task.id) for task in tasks]
    yield [(f"{task.id} {task.name}", task.id) for task in tasks]
    names = draft.station_names
    yield [
        (names.name(task.current_station) if names else f"Station {task.current_station}", task.id)
        for task in tasks
        if task.current_station
    ]


@lru_cache(maxsize=1 << 12)
def _loose(text: str) -> str:
    """Drop case, accents, signs and the zeros that a spreadsheet adds to a number, or takes."""
    return re.sub(r"\b0+(?=[0-9])", "", normalised(whole_numbers([text])[0]))
