"""Tells a task from a title, a section heading, a total or a remark."""

import re
from collections import Counter
from functools import cached_property
from itertools import takewhile

from core.basics.lists import IdReader, clean_id, is_none
from core.basics.text import fold
from core.formats.reading.cells import vocabulary as words
from core.formats.reading.cells.sheet import Cells, cell_at
from core.formats.reading.cells.values import are_wordy, is_time, is_void, mark_in, shape
from core.formats.reading.columns.layout import LINK_ROLES, ColumnLayout
from core.formats.reading.headers.body import Body
from core.formats.reading.headers.headings import is_total, normalised, without_time_words
from core.formats.reading.interface import Role


class RowClassifier:
    """Judges the rows of one table. A code is an id such as 7 or OP10, and not a name."""

    def __init__(self, body: Body, layout: ColumnLayout, linked_names: Cells) -> None:
        self.body, self.layout, self.linked_names = body, layout, linked_names
        self.id, self.name = layout.one(Role.ID), layout.one(Role.NAME)
        self.time, self.lists = min(layout.timed, default=None), layout.all(*LINK_ROLES)
        self._own = layout.all(Role.ID, Role.NAME, Role.MODEL_NAME) + layout.timed
        self.labels = [fold(label) for label in body.header.labels if label]
        self.times = [layout.work_in(row) for _, row in body.rows]
        self.timed = [place for place, time in enumerate(self.times) if time is not None]
        ids = [cell_at(body.rows[place][1], self.id) for place in self.timed[:200]]
        self.has_codes = self.id is not None and not are_wordy(ids)
        self.shapes = Counter(map(shape, filter(None, ids)))

    def label(self, row: Cells) -> str:
        label = f"{cell_at(row, self.id)} {cell_at(row, self.name)}".strip()
        return label or next((cell for cell in row if cell and not is_time(cell)), "")

    def continues(self, index: int, row: Cells) -> bool:
        """Tell whether the row only adds a link to the task above, as under merged cells."""
        merged = self.body.sheet.merged_into.get(index, {})
        for column in self._own:
            if cell_at(row, column) and (column not in merged or merged[column].row == index):
                return False
        if any(column in merged and merged[column].row < index for column in self._own[:1]):
            return True
        return any(self._reader.find(i) for c in self.lists for i in self._split(row, c))

    def repeats(self, row: Cells, first: Cells) -> bool:
        """Tell whether the row repeats the task of `first`, with nothing new but another link."""
        new = [c for c, cell in enumerate(row) if cell and cell != cell_at(first, c)]
        if self.body.is_export or not new or not set(new) <= set(self.lists):
            return False
        are_links = all(self._split(cells, c) for cells in (row, first) for c in new)
        return are_links and not self._has_lists

    @cached_property
    def _has_lists(self) -> bool:
        """Tell whether some row holds several links, so that no task needs two rows."""
        return any(
            sum(len(self._split(row, column)) for column in self.layout.all(role)) > 1
            for role in LINK_ROLES
            for _, row in self.body.rows
        )

    def is_task(self, place: int) -> bool:
        """Judge a row by its looks. Whether its time adds up others is left to `find_totals`."""
        row, time = self.body.rows[place][1], self.times[place]
        task_id, name = cell_at(row, self.id), cell_at(row, self.name)
        if time and 0 < place < self._unused and self.is_code(task_id):
            return True
        if time is None and (self._is_header(row) or self._heads_block(place)):
            return False
        # A line of dashes counts as an empty row.
        times = [cell_at(row, column) for column in self.layout.timed]
        if not "".join([task_id, name, *times]).strip("-–—_= "):
            return False
        # An unused row of a form still shows what its formulas give.
        is_nameless = self.layout.all(Role.ID, Role.NAME) and all(map(is_void, (task_id, name)))
        if (
            is_nameless
            and all(map(is_void, times))
            and not (self.has_codes and task_id == "0" != name)
        ):
            is_linked = self.has_links(row) and not all(map(is_void, row))
            return is_linked or (self.body.is_export and bool(task_id))
        if place == 0 and self.body.header.row is None and sum(map(bool, row)) == 1:
            if time is not None and len(self.body.filled_columns) == 1:
                # In a bare column of times, the first row is a task unless it counts the others.
                return time != len(self.body.rows) - 1
            # A lone first cell is a title or the number of tasks, unless a link names it.
            is_repeated = any(cell_at(other, self.id) == task_id for _, other in self.body.rows[1:])
            return task_id in self._named and not is_repeated
        is_group_heading = time is None and self.group_parts(place)
        if not self.body.is_export and (is_group_heading or place >= self._unused):
            return self.has_links(row) or clean_id(task_id) in self._named
        if self.is_code(task_id):
            is_remark = time is None and task_id.startswith("#") and not self.has_links(row)
            return not is_remark or any(key.startswith("#") for key in self.shapes)
        if task_id and (self.body.is_export or clean_id(task_id) in self._named):
            return True
        if self.id is not None and self.has_links(row):
            return True
        label = self.label(row)
        if time is None:
            return self._lacks_only_its_time(place, row, label)
        if is_total(label, self.id is not None and not task_id):
            return bool(task_id and name) and any(time < (t or 0) for t in self.times[:place])
        return not self._is_summary(place, row, label)

    def _is_header(self, row: Cells) -> bool:
        is_same = [fold(cell) for cell in row if cell] == self.labels
        return is_same or bool(self.body.header.differences(row))

    def _heads_block(self, place: int) -> bool:
        """Tell whether the row is a lone text, set off from above, over a repeat of the header."""
        rows = self.body.rows[max(place - 1, 0) : place + 2]
        is_apart = len(rows) == 3 and rows[0][0] < rows[1][0] - 1
        return (
            is_apart
            and sum(map(bool, rows[1][1])) == 1
            and self._is_header(rows[2][1])
            and not self.is_linked(rows[1][1])
        )

    def group_parts(self, place: int) -> list[Cells]:
        """Return the rows such as 2.1 and 2.2 that stand right below the row 2."""
        rows, prefix = self.body.rows, cell_at(self.body.rows[place][1], self.id) + "."
        following = (rows[other][1] for other in range(place + 1, len(rows)))
        group = takewhile(lambda row: cell_at(row, self.id).startswith(prefix), following)
        return [row for row in group if "." not in cell_at(row, self.id)[len(prefix) :]]

    def is_linked(self, row: Cells) -> bool:
        names = (clean_id(cell_at(row, column)) for column in (self.id, self.name))
        return not self._named.isdisjoint(names) or self.has_links(row)

    @cached_property
    def _unused(self) -> int:
        """Return where the rows of a form begin that hold nothing but their printed number."""
        rows = self.body.rows
        used = [
            p for p, (_, row) in enumerate(rows) if not all(map(is_void, row[(self.id or 0) + 1 :]))
        ]
        timed = [p for p in used if self.is_code(cell_at(rows[p][1], self.id))]
        start = max(timed, default=len(rows)) + 1
        is_form = start and sum(self.is_code(cell_at(row, self.id)) for _, row in rows[start:]) > 1
        # Where tasks have no names, a row with the time 0 is a complete task.
        is_form = is_form and (self.name is not None or self.times[start] is None)
        return start if is_form and (self.id or 0) < (self.time or 0) else len(rows)

    def _lacks_only_its_time(self, place: int, row: Cells, label: str) -> bool:
        if is_total(label, False) or re.search(r"^#|^[^ ]+:|:$", label):
            return False
        if self.has_codes:
            # A heading fills one cell; a task with an odd id fills more.
            is_full = all(cell_at(row, column) for column in (self.id, self.name or self.time))
            return (
                is_full and not self._is_outside(place) and not self._is_summary(place, row, label)
            )
        return self.has_links(row) or not self._is_outside(place)

    def _is_summary(self, place: int, row: Cells, label: str) -> bool:
        """Tell whether a row with a number is like "Takt time, 60"."""
        task_id, name = cell_at(row, self.id), cell_at(row, self.name)
        if not task_id and not name and (self.id is not None or self.name is not None):
            return self._is_outside(place)
        text = normalised(label)
        is_known = words.SUMMARY.found_in(text)
        if label.endswith(":") or (
            is_known and not without_time_words(words.SUMMARY.removed_from(text))
        ):
            return True
        is_partial = self.has_codes and not (task_id and name) and "w" in shape(label)
        return self._is_outside(place) and (is_partial or is_known)

    def _is_outside(self, place: int) -> bool:
        """Tell whether an empty row parts this row from all that are surely tasks."""
        first, last = self._block
        return not first <= place <= last

    @cached_property
    def _block(self) -> tuple[int, int]:
        rows, timed = self.body.rows, self.timed
        sure = [
            place
            for place in timed
            if self.is_code(cell_at(rows[place][1], self.id)) or self.has_links(rows[place][1])
        ] or timed
        if not sure:
            return 0, len(rows)
        first, last = sure[0], sure[-1]
        if self.body.header.row is not None:
            first = 0
        while (
            first and rows[first - 1][0] == rows[first][0] - 1 and self.times[first - 1] is not None
        ):
            first -= 1
        while last + 1 < len(rows) and rows[last + 1][0] == rows[last][0] + 1:
            last += 1
        return first, last

    def is_code(self, text: str) -> bool:
        if not self.has_codes or not text or (not text.isascii() and is_total(text, False)):
            return False
        form = shape(text)
        return self.shapes[form] > 2 or (len(text) <= 12 and "w" not in form and form[:1] in "9a")

    def has_links(self, row: Cells) -> bool:
        return any(other in self._reader for c in self.lists for other in self._split(row, c))

    def _split(self, row: Cells, column: int) -> tuple[str, ...]:
        cell = cell_at(row, column)
        return self._reader.split(cell) if cell in self._reader or not is_none(cell) else ()

    @cached_property
    def _reader(self) -> IdReader:
        rows = [row for _, row in self.body.rows]
        if self.id is None:
            numbers = map(str, range(1, len(rows) + 1))
            return IdReader([*numbers, *(clean_id(cell_at(row, self.name)) for row in rows)])
        ids = [clean_id(cell_at(row, self.id)) for row in rows]
        names = ((cell_at(row, self.name), i) for row, i in zip(rows, ids, strict=True) if i)
        return IdReader(ids, names)

    @cached_property
    def _named(self) -> set[str]:
        """Return the ids that some link names."""
        named = {i for _, row in self.body.rows for c in self.lists for i in self._split(row, c)}
        matrix = self.layout.all(Role.MATRIX)
        for _, row in self.body.rows if matrix else ():
            if marked := [column for column in matrix if mark_in(cell_at(row, column))]:
                named |= {clean_id(cell_at(row, self.id)), *map(self.body.label, marked)}
        return named | set(self.linked_names)
