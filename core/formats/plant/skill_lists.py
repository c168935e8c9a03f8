"""Chooses between a matrix and a list with a row for each skill, and makes a matrix of that."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import starmap

from core.formats.plant import words
from core.formats.plant.matrix import Matrix, are_like_skills, readings
from core.formats.plant.skill_keys import SkillKeys
from core.formats.reading.cells.sheet import Cells, Sheet
from core.formats.reading.cells.vocabulary import SKILLS, TASK
from core.formats.reading.headers.headings import normalised
from core.rules.kinds import names_machines
from core.rules.skill_matrix import name_key


def matrices(sheets: Iterable[Sheet], keys: Sequence[SkillKeys]) -> list[Matrix]:
    """Return each sheet's best reading for each of the keys that has one.

    A list counts only where no sheet has a matrix, since a table of tasks may look like one.
    """
    possible = [each for sheet in sheets for each in readings(sheet, keys) if each]
    best = [max(each, key=lambda matrix: matrix.merit) for each in possible]
    if any(matrix.merit[0] for matrix in best):
        return best
    listed = [(m, column) for each in possible for m in each for column in _listed_columns(m)]
    sheet_names = {table.sheet for table, _ in listed}
    others = [matrix for matrix in best if matrix.sheet not in sheet_names]
    if lists := [(m, column) for m, column in listed if _heads_skills(m.labels[column])]:
        return [*others, *filter(None, starmap(_as_matrix, lists))]
    # Turned, such a column would be the header, and the one beside it a person.
    return [*others, *(table for table, _ in listed[:1])]


def _listed_columns(table: Matrix) -> Iterator[int]:
    """Find the columns whose cells name skills, in a table of people with none in its header."""
    if table.is_turned or table.known or table.name is None or not table.is_headed:
        return
    for column in range(table.name + 1, len(table.labels)):
        names = [name for cell in table.sample(column) for name in _skills_in(cell, table)]
        # Speeds may fit ids by chance.
        is_wordy = _heads_skills(table.labels[column]) or not are_like_skills(names)
        if is_wordy and sum(bool(table.keys.find(name)) for name in names) * 2 > len(names):
            yield column


def _heads_skills(label: str) -> bool:
    is_known = any(known.found_in(normalised(label)) for known in (SKILLS, TASK))
    return (is_known or names_machines(label)) and not words.rates(label)


def _as_matrix(table: Matrix, column: int) -> Matrix | None:
    """Put each person's skills into their first row, so that the rows keep their numbers.

    Return None if it is not clear which column holds the speeds.
    """
    others = (c for c in range(column + 1, len(table.labels)) if table.sample(c))
    others = (c for c in others if c not in (table.station, table.attendance))
    speeds = [c for c in others if are_like_skills(table.sample(c))]
    speeds = [c for c in speeds if words.rates(table.labels[c])] or speeds
    if speeds[1:]:
        return None
    first: dict[str, int] = {}
    headers: dict[str, str] = {}
    cells: dict[tuple[int, str], list[str]] = defaultdict(list)
    at = None
    for number in table.people:
        row = table.grid[number]
        # A name may stand only in the first of its rows.
        if (name := name_key(table.name_in(row))) or at is None:
            at = first.setdefault(name, number)
        for skill in _skills_in(row[column], table):
            headers.setdefault(name_key(skill), skill)
            cells[at, name_key(skill)].append(row[speeds[0]] if speeds else "x")

    def rewritten(number: int, row: Cells) -> Sequence[str]:
        kept = (cell for c, cell in enumerate(row) if c != column and c not in speeds)
        if number == table.header:
            return [*kept, *headers.values()]
        # Two speeds for one skill make a cell that is reported as wrong.
        return [*kept, *(" / ".join(dict.fromkeys(cells.get((number, k), ()))) for k in headers)]

    later = set(table.people).difference(first.values())
    width = len(rewritten(table.header, table.top))
    grid = [
        [""] * width if number in later else list(rewritten(number, row))
        for number, row in enumerate(table.grid)
    ]
    return Matrix(table.sheet, grid, False, table.keys, table.header)


def _skills_in(cell: str, table: Matrix) -> list[str]:
    parts = [cell] if table.keys.find(cell) else re.split("[,;]", cell)
    return [part.strip() for part in parts if part.strip()]
