"""Finds a skill matrix in a sheet: which way it runs, its header, its columns and its people."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, zip_longest

from core.basics.limits import MAX_PEOPLE, MAX_TASKS
from core.basics.lists import clean_id, is_blank
from core.basics.numbers import number_in
from core.basics.text import fold
from core.formats.plant import words
from core.formats.plant.scales import is_like_skill
from core.formats.plant.skill_keys import SkillKeys
from core.formats.reading.cells import vocabulary
from core.formats.reading.cells.sheet import Cells, Sheet, column_name
from core.formats.reading.cells.values import mark_in
from core.formats.reading.headers.headings import Topic, heading, normalised

# The header is looked for in this many filled rows, and a column is judged by as many.
_TOP = 30


@dataclass
class Matrix:
    """One way to read a sheet, in which people run down. `grid` has rows of one length."""

    sheet: str
    grid: Sequence[Cells]
    is_turned: bool
    keys: SkillKeys
    header: int

    @property
    def top(self) -> Cells:
        return self.grid[self.header]

    @property
    def is_possible(self) -> bool:
        """Tell whether it has a team's header, and names that are not those of skills."""
        lists_names = not self.is_turned and any(map(words.heads_people, self.top[:_TOP]))
        if not (lists_names or self._holds_skills) or self.name is None:
            return False
        if not self.is_headed and any(sum(map(bool, row)) > 1 for row in self.grid[: self.header]):
            return False
        names = self.sample(self.name)
        return sum(len(name) > 3 and bool(self.keys.find(name)) for name in names) * 2 <= len(names)

    @property
    def is_headed(self) -> bool:
        """Tell whether the header is surely one, and not a person whose levels look like ids."""
        has_word, has_text = words.heads_people(self.labels[self.name or 0]), self.merit[1]
        return has_word or has_text or (len(self.known) > 1 and not self.labels[self.name or 0])

    @cached_property
    def start(self) -> int:
        """The first row below the header, which may go on with the tasks' names or times."""
        below = range(self.header + 1, len(self.grid))
        return next((row for row in below if not self._is_header(self.grid[row])), len(self.grid))

    @cached_property
    def labels(self) -> Cells:
        """Each column's header. Beside the skills, it may stand a row higher or lower."""
        rows = [*self.grid[self.header : self.start], *self.grid[self.header - 1 : self.header]]
        return [clean_id(next(filter(None, cells), "")) for cells in zip(*rows, strict=True)]

    @cached_property
    def known(self) -> dict[int, list[str]]:
        """The headers in the team of each column that names tasks."""
        found = ((c, self.keys.find(label)) for c, label in enumerate(self.top))
        return {c: headers for c, headers in found if headers}

    @cached_property
    def name(self) -> int | None:
        """The column of the names. Words go before the numbers of badges."""

        def merit(column: int) -> tuple[int, bool, bool]:
            cells, label = self.sample(column), self.labels[column]
            is_wordy = sum(number_in(cell) is None for cell in cells) * 2 > len(cells)
            is_code = vocabulary.ID.found_in(normalised(label))
            is_headed = words.heads_people(label)
            return (
                (is_headed and not is_code) * (2 - words.SURNAME.found_in(normalised(label))),
                is_wordy and len(set(cells)) * 2 > len(cells),
                is_headed,
            )

        others = (
            column
            for column, label in enumerate(self.labels)
            if column not in self.known
            and not words.PACE.found_in(normalised(label))
            and words.marks_presence(label) is None
            and (self.sample(column) or words.heads_people(label))
        )
        return max(islice(others, _TOP), key=merit, default=None)

    @cached_property
    def surname(self) -> int | None:
        return self._headed(words.SURNAME)

    @cached_property
    def pace(self) -> int | None:
        return self._headed(words.PACE)

    @cached_property
    def station(self) -> int | None:
        topics = (Topic.STATION, Topic.CURRENT_STATION)
        return next((c for c in self._free if heading(self.labels[c]).topic in topics), None)

    @cached_property
    def attendance(self) -> int | None:
        return next(
            (c for c in self._free if words.marks_presence(self.labels[c]) is not None), None
        )

    @cached_property
    def absent(self) -> tuple[str, ...] | None:
        """Those who are away, or None if no column says so beyond doubt.

        One kind of mark must stand against blanks or noes, since an x beside ticks means no.
        """
        if (column := self.attendance) is None:
            return None
        cells = {self.name_in(self.grid[row]): self.grid[row][column] for row in self.people}
        marks = {fold(cell) for cell in cells.values() if mark_in(cell) is not False}
        if len(marks) > 1 or None in map(mark_in, marks):
            return None
        is_here = words.marks_presence(self.labels[column])
        absent = tuple(name for name, cell in cells.items() if mark_in(cell) is not is_here)
        return tuple(filter(None, absent)) if len(absent) < len(cells) else None

    @cached_property
    def skills(self) -> dict[int, list[str]]:
        """`known`, with the columns that look like skills but name no task."""
        unknown = {
            column: [self.labels[column] or f"({column_name(column)})"]
            for column in self._free
            if column not in (self.surname, self.pace, self.station, self.attendance)
            and column > (self.name or 0)
            and not words.describes(self.labels[column])
            and (self.labels[column] or self.sample(column))
            and are_like_skills(self.sample(column))
        }
        return dict(sorted((unknown | self.known).items()))

    @cached_property
    def unread(self) -> list[int]:
        read = (self.surname, self.pace, self.station, self.attendance)
        return [c for c in self._free if c not in self.skills and c not in read and self.sample(c)]

    @cached_property
    def people(self) -> list[int]:
        """The rows of people. A row of one cell may be a heading, or a note below a gap."""
        rows = [row for row in range(self.start, len(self.grid)) if any(self.grid[row])]
        if len(rows) > 2 * MAX_PEOPLE:
            return rows
        rows = [row for row in rows if self._is_person(self.grid[row])]
        full = [row for row in rows if sum(map(bool, self.grid[row])) > 1]
        below = range(full[-1], len(self.grid)) if full and self.skills else ()
        end = next((row for row in below if not any(self.grid[row])), len(self.grid))
        is_numbered = any(all(self.grid[row][column] for row in full) for column in self.unread)
        return [
            row
            for row in rows
            if row in full
            or not (row > end or is_numbered or words.heads_group(self.name_in(self.grid[row])))
        ]

    @cached_property
    def merit(self) -> tuple[bool, bool, bool, int]:
        """Rate this reading: by a header that says "person", by skills that are words, by its
        cells, and by its count of skills. Numbers match by chance, as ids do with row numbers."""
        header = self.top
        label = "" if self.name is None else normalised(self.labels[self.name])
        is_headed = words.heads_people(label) and (not self.is_turned or "name" not in label)
        return (
            is_headed and bool(self.known),
            any(_is_text(header[column]) for column in self.known),
            self._holds_skills and (self.is_turned or not vocabulary.TASK.found_in(label)),
            len({headers[0] for headers in self.known.values()}) or is_headed - 1,
        )

    def name_in(self, row: Cells) -> str:
        columns = sorted({self.name, self.surname} - {None}, key=lambda column: column or 0)
        return clean_id(" ".join(row[column or 0] for column in columns))

    @cached_property
    def _free(self) -> list[int]:
        return [c for c in range(len(self.labels)) if c not in self.known and c != self.name]

    @cached_property
    def _holds_skills(self) -> bool:
        cells = [cell for column in islice(self.known, _TOP) for cell in self.sample(column)]
        return bool(self.known) and are_like_skills(cells)

    def _headed(self, known: vocabulary.Words) -> int | None:
        return next((c for c in self._free if known.found_in(normalised(self.labels[c]))), None)

    def sample(self, column: int) -> Cells:
        rows = (row for row in islice(self.grid, self.start, None) if any(row))
        return [row[column] for row in islice(rows, _TOP) if not is_blank(row[column])]

    def _is_header(self, row: Cells) -> bool:
        """Tell whether a row right below the header says more about the same columns."""
        first = min(self.known, default=0)
        corner = [cell for cell in row[:first] if cell]
        if not corner:
            repeats = all(self.keys.find(row[c]) == found for c, found in self.known.items())
            return bool(first) and (repeats or not are_like_skills(row[first:]))
        # Sam is a person, and SAM a time.
        is_task_data = heading(corner[0]).topic in (Topic.TIME, Topic.NAME, Topic.TASK)
        is_short_name = len(corner[0]) < 4 and corner[0].istitle()
        return any(map(words.heads_people, corner)) or (is_task_data and not is_short_name)

    def _is_person(self, row: Cells) -> bool:
        texts = [cell for cell in row if cell]
        is_empty = not self.name_in(row) and all(map(is_blank, texts))
        if is_empty or list(map(fold, row)) == list(map(fold, self.top)):
            return False
        is_remark = "=" in texts[0] or (len(texts) == 1 and not texts[0][0].isalnum())
        return not (is_remark or words.sums_up(self.name_in(row) or texts[0]))


def readings(sheet: Sheet, keys: Sequence[SkillKeys]) -> Iterator[list[Matrix]]:
    """Yield the possible readings for each of the keys."""
    columns = list(map(list, zip_longest(*sheet.source(), fillvalue="")))
    grids = {False: list(map(list, zip(*columns, strict=True))), True: columns}
    for each in keys:
        found = (
            Matrix(sheet.name, grid, is_turned, each, header)
            for is_turned, grid in grids.items()
            for header in islice((row for row, cells in enumerate(grid) if any(cells)), _TOP)
            if len(grid[header]) <= MAX_TASKS + _TOP
        )
        yield [matrix for matrix in found if matrix.is_possible]


def _is_text(cell: str) -> bool:
    """A speed such as 80 % is none, although it may fit the id 80."""
    return len(cell) > 1 and number_in(cell.strip("%-− ")) is None


def are_like_skills(cells: Cells) -> bool:
    filled = [cell for cell in cells if cell]
    return sum(map(is_like_skill, filled)) * 2 >= len(filled)
