"""Tells a task from a title, a section heading, a total or a remark."""

import re
from collections import Counter
from decimal import Decimal
from functools import cached_property
from itertools import takewhile

from core.basics.lists import IdReader, clean_id, is_none
from core.basics.text import fold
from core.formats.reading.cells import vocabulary as words
from core.formats.reading.cells.sheet import Cells, NoValue, cell_at
from core.formats.reading.cells.values import are_wordy, is_time, mark_in, shape
from core.formats.reading.columns.layout import ColumnLayout
from core.formats.reading.headers.body import Body, SheetRow
from core.formats.reading.headers.headings import normalised
from core.formats.reading.interface import Role
from core.formats.reading.rows.totals import (
    TimedRow,
    TotalRow,
    find_sums,
    is_total,
    without_time_words,
)


class RowClassifier:
    def __init__(self, body: Body, layout: ColumnLayout, linked_names: Cells) -> None:
        self.body, self.layout, self.linked_names = body, layout, linked_names
        self.id, self.name = layout.one(Role.ID), layout.one(Role.NAME)
        self.time = min(layout.timed, default=None)
        self.labels = [fold(label) for label in body.header.labels if label]
        self.times = [layout.work_in(row) for _, row in body.rows]
        self.timed = [place for place, time in enumerate(self.times) if time is not None]
        ids = [cell_at(body.rows[place][1], self.id) for place in self.timed[:200]]
        self.has_codes = self.id is not None and not are_wordy(ids)
        self.shapes = Counter(map(shape, filter(None, ids)))
        self.subtotal = self.total = Decimal(0)
        self.longest = Decimal(0)
        self.count = 0

    def label(self, row: Cells) -> str:
        label = f"{cell_at(row, self.id)} {cell_at(row, self.name)}".strip()
        return label or next((cell for cell in row if cell and not is_time(cell)), "")

    def continues(self, index: int, row: Cells) -> bool:
        """Cells merged downwards leave rows that hold nothing but one more link."""
        merged_into = self.body.sheet.merged_into.get(index, {})
        merged = {column for column, merged in merged_into.items() if merged.row < index}
        own = self.layout.all(Role.ID, Role.NAME, Role.MODEL_NAME) + self.layout.timed
        if any(cell_at(row, column) and column not in merged for column in own):
            return False
        if merged.intersection(own[:1]):
            return True
        lists = self.layout.all(Role.PREDECESSORS, Role.SUCCESSORS)
        return any(self._reader.find(other) for c in lists for other in self._split(row, c))

    def sums(self, tasks: list[SheetRow]) -> list[TotalRow]:
        rows, is_export = dict(tasks), self.body.is_export
        times = {index: time for (index, _), time in zip(self.body.rows, self.times, strict=True)}
        traits = {index: self._traits(row) for index, row in tasks}
        usual = [
            Counter(values).most_common(1)[0][0] for values in zip(*traits.values(), strict=True)
        ]

        def is_odd(index: int) -> bool:
            pairs = zip(usual, traits[index], strict=True)
            return any(trait not in (None, value) for value, trait in pairs)

        def is_linked(index: int) -> bool:
            return self._has_links(rows[index]) or self._is_named(rows[index])

        entries = [TimedRow(index, time, is_odd(index)) for index in rows if (time := times[index])]
        has_links = sum(map(is_linked, list(rows)[:20])) * 2 > min(20, len(rows))
        has_names = self.name is not None or not self.has_codes
        suspects = find_sums(entries, is_linked, has_links, 4 if has_names else 5)
        if self.layout.all(Role.MODEL) and len(entries) > 3 and not suspects:
            # Demands, under whatever word, stand first and are far above the times.
            first, longest = entries[0], max(entry.time for entry in entries[1:])
            if first.time > 3 * longest and not is_linked(first.row):
                suspects = [TotalRow(first.row, 0, False)]
        # Any line must come back from its export, so there a sum has to look like one.
        return [
            s
            for s in suspects
            if not is_export
            or (
                s.is_sure
                and is_odd(s.row)
                and (s.parts == len(entries) - 1 or not cell_at(rows[s.row], self.id))
            )
        ]

    def _traits(self, row: Cells) -> tuple[object, ...]:
        """In what a sum may differ from the tasks around it. None is never odd."""
        task_id, name = cell_at(row, self.id), cell_at(row, self.name)
        label = name if self.has_codes else name or task_id
        return (
            shape(task_id) if self.has_codes else bool(task_id),
            bool(name) and None,
            label.isupper() or None,
            words.TOTAL.found_in(label[:120].lower()) or None,
        )

    def repeats(self, row: Cells, first: Cells) -> bool:
        """Whether the row is the task of `first` once more, with nothing new but another link."""
        lists = self.layout.all(Role.PREDECESSORS, Role.SUCCESSORS)
        new = [c for c, cell in enumerate(row) if cell and cell != cell_at(first, c)]
        if self.body.is_export or not new or not set(new) <= set(lists):
            return False
        are_links = all(self._split(cells, c) for cells in (row, first) for c in new)
        return are_links and not self._has_lists

    @cached_property
    def _has_lists(self) -> bool:
        """Whether some row holds several links, so that no task has cause to take two rows."""
        return any(
            sum(len(self._split(row, column)) for column in self.layout.all(role)) > 1
            for role in (Role.PREDECESSORS, Role.SUCCESSORS)
            for _, row in self.body.rows
        )

    def is_task(self, place: int) -> bool:
        row = self.body.rows[place][1]
        time = self.times[place]
        is_task = self._is_task(place, row, time)
        if is_task and time is not None:
            self.total, self.subtotal = self.total + time, self.subtotal + time
            self.longest, self.count = max(self.longest, time), self.count + 1
        elif time is not None:
            self.subtotal = Decimal(0)
        return is_task

    def _is_task(self, place: int, row: Cells, time: Decimal | None) -> bool:
        task_id, name = cell_at(row, self.id), cell_at(row, self.name)
        if time is None and [fold(cell) for cell in row if cell] == self.labels:
            return False
        # A rule of dashes is as empty as no text.
        times = [cell_at(row, column) for column in self.layout.timed]
        if not "".join([task_id, name, *times]).strip("-–—_= "):
            return False
        # An unused row of a form still shows what its formulas give.
        is_nameless = self.layout.all(Role.ID, Role.NAME) and all(map(_is_void, (task_id, name)))
        if (
            is_nameless
            and all(map(_is_void, times))
            and not (self.has_codes and task_id == "0" != name)
        ):
            is_linked = self._has_links(row) and not all(map(_is_void, row))
            return is_linked or (self.body.is_export and bool(task_id))
        if place == 0 and self.body.header.row is None and sum(map(bool, row)) == 1:
            if time is not None and len(self.body.filled_columns) == 1:
                # A bare column of times, unless the first counts the others.
                return time != len(self.body.rows) - 1
            # A title, or the number of tasks.
            is_repeated = any(cell_at(other, self.id) == task_id for _, other in self.body.rows[1:])
            return task_id in self._named and not is_repeated
        if not self.body.is_export and (self._heads_group(place, time) or place >= self._unused):
            return self._has_links(row) or clean_id(task_id) in self._named
        is_sum = time is not None and self.count > 1 and time > 0 and self._is_sum(time)
        has_code = self._is_code(task_id)
        if has_code and not is_sum:
            is_remark = time is None and task_id.startswith("#") and not self._has_links(row)
            return not is_remark or any(key.startswith("#") for key in self.shapes)
        if task_id and (self._has_links(row) or clean_id(task_id) in self._named):
            return True
        label = self.label(row)
        if self.body.is_export and task_id:
            return not (not name and is_sum and is_total(label, False))
        if has_code:
            return not is_total(name, False)
        if not task_id and self.id is not None and self._has_links(row):
            return True
        if time is None:
            return self._lacks_only_its_time(place, row, label)
        if is_total(label, is_sum or not (task_id or self.id is None)):
            return bool(task_id and name) and not is_sum and time < self.longest
        return not self._is_summary(place, row, label, is_sum)

    def _heads_group(self, place: int, time: Decimal | None) -> bool:
        """Whether the row is like 2 above 2.1 and 2.2, with their sum or with no time."""
        rows, prefix = self.body.rows, cell_at(self.body.rows[place][1], self.id) + "."
        following = (rows[other][1] for other in range(place + 1, len(rows)))
        group = list(takewhile(lambda row: cell_at(row, self.id).startswith(prefix), following))
        if not group:
            return False
        parts = [row for row in group if "." not in cell_at(row, self.id)[len(prefix) :]]
        total = sum(self.layout.work_in(row) or 0 for row in parts)
        return bool(parts) and (
            time is None or (len(parts) > 1 and abs(time - total) <= time / 200)
        )

    @cached_property
    def _unused(self) -> int:
        """Where the rows of a form begin that hold nothing but their printed number."""
        rows = self.body.rows
        used = [
            p
            for p, (_, row) in enumerate(rows)
            if not all(map(_is_void, row[(self.id or 0) + 1 :]))
        ]
        timed = [p for p in used if self._is_code(cell_at(rows[p][1], self.id))]
        start = max(timed, default=len(rows)) + 1
        is_form = start and sum(self._is_code(cell_at(row, self.id)) for _, row in rows[start:]) > 1
        # Where tasks have no names, one of no time is as full as any.
        is_form = is_form and (self.name is not None or self.times[start] is None)
        return start if is_form and (self.id or 0) < (self.time or 0) else len(rows)

    def _lacks_only_its_time(self, place: int, row: Cells, label: str) -> bool:
        if is_total(label, False) or re.search(r"^#|^[^ ]+:|:$", label):
            return False
        if self.has_codes:
            # A heading fills one cell; a task with an odd id fills more.
            is_full = all(cell_at(row, column) for column in (self.id, self.name or self.time))
            return (
                is_full
                and not self._is_outside(place)
                and not self._is_summary(place, row, label, False)
            )
        is_below_total = (
            self.count > 1 and not self.subtotal and place > max(self.timed[-1:], default=0)
        )
        return self._has_links(row) or not (is_below_total or self._is_outside(place))

    def _is_summary(self, place: int, row: Cells, label: str, is_sum: bool) -> bool:
        """Whether a row with a number is like "Takt time, 60"."""
        task_id, name = cell_at(row, self.id), cell_at(row, self.name)
        if not task_id and not name and (self.id is not None or self.name is not None):
            return is_sum or self._is_outside(place)
        text = normalised(label)
        is_known = words.SUMMARY.found_in(text)
        if label.endswith(":") or (
            is_known and not without_time_words(words.SUMMARY.removed_from(text))
        ):
            return True
        is_partial = self.has_codes and not (task_id and name) and "w" in shape(label)
        return self._is_outside(place) and (is_partial or is_known)

    def _is_outside(self, place: int) -> bool:
        """Whether an empty row parts this row from all that are surely tasks."""
        first, last = self._block
        return not first <= place <= last

    @cached_property
    def _block(self) -> tuple[int, int]:
        rows, timed = self.body.rows, self.timed
        sure = [
            place
            for place in timed
            if self._is_code(cell_at(rows[place][1], self.id)) or self._has_links(rows[place][1])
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

    def _is_code(self, text: str) -> bool:
        if not self.has_codes or not text or (not text.isascii() and is_total(text, False)):
            return False
        form = shape(text)
        return self.shapes[form] > 2 or (len(text) <= 12 and "w" not in form and form[:1] in "9a")

    def _is_sum(self, time: Decimal) -> bool:
        slack = time / 200
        return abs(time - self.total) <= slack or abs(time - self.subtotal) <= slack

    def _has_links(self, row: Cells) -> bool:
        columns = self.layout.all(Role.PREDECESSORS, Role.SUCCESSORS)
        return any(other in self._reader for c in columns for other in self._split(row, c))

    def _is_named(self, row: Cells) -> bool:
        return any(clean_id(cell_at(row, column)) in self._named for column in (self.id, self.name))

    def _split(self, row: Cells, column: int) -> tuple[str, ...]:
        cell = cell_at(row, column)
        return () if is_none(cell) and cell not in self._reader else self._reader.split(cell)

    @cached_property
    def _reader(self) -> IdReader:
        rows = [row for _, row in self.body.rows]
        if self.id is None:
            numbers = map(str, range(1, len(rows) + 1))
            return IdReader([*numbers, *(clean_id(cell_at(row, self.name)) for row in rows)])
        ids = [clean_id(cell_at(row, self.id)) for row in rows]
        return IdReader(
            ids, [(cell_at(row, self.name), i) for row, i in zip(rows, ids, strict=True) if i]
        )

    @cached_property
    def _named(self) -> set[str]:
        """The ids that some link names."""
        lists = self.layout.all(Role.PREDECESSORS, Role.SUCCESSORS)
        named = {other for _, row in self.body.rows for c in lists for other in self._split(row, c)}
        matrix = self.layout.all(Role.MATRIX)
        for _, row in self.body.rows if matrix else ():
            if marked := [column for column in matrix if mark_in(cell_at(row, column))]:
                named |= {clean_id(cell_at(row, self.id)), *map(self.body.label, marked)}
        return named | set(self.linked_names)


def _is_void(cell: str) -> bool:
    return isinstance(cell, NoValue) or not cell.strip("0.,:-–% ") or cell in ("#DIV/0!", "#N/A")
