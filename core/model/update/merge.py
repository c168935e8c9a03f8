"""Merges the cells of three aligned tables into one draft."""

from collections.abc import Hashable
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache
from itertools import count

from core.basics.message import Joined, Message, brief, listed
from core.basics.station_names import StationNames
from core.basics.task import STATION_COLUMNS, Column
from core.model.cells import Field, cell, with_cell
from core.model.draft import Draft, Row
from core.model.update.alignment import Sides
from core.model.update.changes import Cause, Change, Decisions, Subject
from core.model.update.lists import ListMerge
from core.model.update.table import Table, cell_value, time_value
from core.rules import COLUMNS, ID_LIST_COLUMNS, RESTRICTION_COLUMNS

_TODAY = (Column.CURRENT_STATION, Column.CURRENT_WORKERS, Column.CURRENT_PIECES)
_PLAIN_COLUMNS = tuple(c for c in Column if c is not Column.ID and c not in ID_LIST_COLUMNS)


@lru_cache(maxsize=1 << 12)
def _as_message(time: Decimal | str) -> str:
    """Wrap a time, so that it is shown with the language's decimal mark."""
    return Joined([time])


class DraftMerge:
    """Makes the merged `draft`, and says which `ids` and `columns` of the project change.

    Both map an old name to the new one, or to None for what is removed.
    """

    def __init__(self, sides: Sides, decisions: Decisions) -> None:
        self._base, self._ours, self._theirs = sides.base, sides.ours, sides.theirs
        self._decisions = decisions
        ours = self._ours
        self._headers = list(ours.draft.extra_columns)
        self._rows = dict(enumerate(ours.draft.rows))
        self._cleared = self._merge_columns()
        theirs = self._theirs
        self._models = {*ours.models, *(p for p, i in theirs.columns.items() if i in theirs.models)}
        self._station_names = self._merged_station_names()
        self._remove_tasks()
        self._add_tasks()
        # The merged id of each task that stays or comes, by its key.
        self.id_of = ids = self._merged_ids()
        for column in (*_PLAIN_COLUMNS, *self._theirs.columns):
            if self._theirs.holds(column):
                self._merge_cells(column, ids)
        order = self._merged_order()
        for listing in ID_LIST_COLUMNS:
            ListMerge(sides, decisions, listing, ids).write_into(self._rows, order)
        self.draft = self._assembled(order, ids)
        # An id that two rows of a wrong draft have stays if either keeps it.
        staying = {old for key, old in enumerate(ours.ids) if ids.get(key) == old}
        self.ids = {old: ids.get(key) for key, old in enumerate(ours.ids) if old not in staying}
        self.columns = {
            old: None if place in self._cleared else self._headers[place]
            for place, old in enumerate(ours.draft.extra_columns)
            if place in self._cleared or old != self._headers[place]
        }

    def headers_of(self, table: Table) -> dict[int, str]:
        """Return the merged draft's header for each extra column of a table that it keeps."""
        places = table.columns.items()
        return {index: self._headers[p] for p, index in places if p not in self._cleared}

    def _merge_columns(self) -> list[Field]:
        """Rename and add columns as the workbook did. Return those that are to be removed."""
        base, theirs, accepts = self._base, self._theirs, self._decisions.accepts
        names, old_names = theirs.draft.extra_columns, base.draft.extra_columns
        for place, index in theirs.columns.items():
            own, name = self._headers[place], names[index]
            former = old_names[base.columns[place]] if base.holds(place) else own
            if name not in (*self._headers, former):
                cause, what = (
                    Cause.WORKBOOK if own == former else Cause.PROJECT,
                    Message("Renamed column"),
                )
                if accepts(Change(f"column:{own}", Subject.LINE, cause, what, own, name)):
                    self._headers[place] = name
        for index, name in enumerate(names):
            if index not in theirs.columns.values():
                cause = Cause.PROJECT if name in old_names else Cause.WORKBOOK
                what = Message("New column")
                if accepts(Change(f"add-column:{name}", Subject.LINE, cause, what, "", name)):
                    theirs.columns[len(self._headers)] = index
                    self._headers.append(name)
                    for key in self._rows.keys() & theirs.index.keys():
                        text = cell(theirs.row(key), index)
                        self._rows[key] = with_cell(self._rows[key], len(self._headers) - 1, text)
        columns: list[Field] = [*Column, *self._ours.columns]
        return [each for each in columns if not theirs.holds(each) and self._is_cleared(each)]

    def _is_cleared(self, column: Field) -> bool:
        """Ask about a column that the workbook has lost. Without times, it is a question."""
        is_model = column in self._ours.models
        if not self._ours.holds(column) or not (
            self._base.holds(column) or (is_model and not self._base.keys)
        ):
            return False
        is_needed = is_model or column in (Column.TIME, Column.PREDECESSORS)
        cause, title = Cause.BOTH if is_needed else Cause.PROJECT, self._title(column)
        what = Message("The workbook lacks a column")
        key = f"remove-column:{self._key(column)}"
        return self._decisions.accepts(Change(key, Subject.LINE, cause, what, title))

    def _merged_station_names(self) -> StationNames:
        own, names = self._ours.draft.station_names, self._theirs.draft.station_names
        if not names or own == names:
            return own
        what, after = Message("Names of the stations"), listed(names, 4)
        change = Change("station-names", Subject.LINE, Cause.WORKBOOK, what, listed(own, 4), after)
        if not self._decisions.accepts(change):
            return own
        if any(own.number(name) not in (None, n) for n, name in enumerate(names, 1) if name in own):
            self._decisions.notes.append(
                Message(
                    "Stations have changed places. Balances, pins and your own allowed stations "
                    "keep their places, counted from the start of the line: check them."
                )
            )
        return names

    def _remove_tasks(self) -> None:
        base, ours, theirs = self._base, self._ours, self._theirs
        missing = [key for key in ours.task_rows if key not in theirs.index]
        read = {key for key in missing if key in base.index or not base.keys}
        if is_part := len(read) > len(theirs.keys):
            note = Message("The table lacks most of the tasks. They stay unless you remove them.")
            self._decisions.notes.append(note)
        for key in missing:
            row, task = ours.row(key), ours.id(key)
            cause = Cause.WORKBOOK if key in read and not is_part else Cause.PROJECT
            if cause is Cause.WORKBOOK and base.keys and self._is_edited(key):
                cause = Cause.BOTH
            what, time = Message("Removed task"), self._time_text(ours, key)
            change = Change(
                f"remove:{task}", Subject.REMOVED, cause, what, time, "", task, row.name
            )
            if self._decisions.accepts(change):
                del self._rows[key]
                self._note_restrictions(task, row)

    def _is_edited(self, key: int) -> bool:
        """Tell whether the user has changed the task's name or one of its times."""
        columns: list[Field] = [Column.NAME, Column.TIME, *self._ours.models]
        return any(
            self._value(self._base.text(key, each), each)
            != self._value(self._ours.text(key, each), each)
            for each in columns
            if self._base.holds(each)
        )

    def _note_restrictions(self, task: str, row: Row) -> None:
        for column in RESTRICTION_COLUMNS:
            if column not in _TODAY and (text := cell(row, column)):
                self._decisions.notes.append(
                    Message(
                        'With task {task} goes its "{column}": {text}.',
                        task=brief(task),
                        column=self._title(column),
                        text=brief(self._shown(text, column, self._ours)),
                    )
                )

    def _add_tasks(self) -> None:
        theirs, untimed = self._theirs, []
        for key in theirs.keys:
            if key in self._ours.index or (row := theirs.row(key)).is_blank:
                continue
            cause = Cause.PROJECT if key in self._base.index else Cause.WORKBOOK
            task, what, time = theirs.id(key), Message("New task"), self._time_text(theirs, key)
            change = Change(f"add:{task}", Subject.ADDED, cause, what, "", time, task, row.name)
            if self._decisions.accepts(change):
                # A model that the workbook does not know needs the task, at the task's own time.
                mark = "x" if row.time else ""
                extra = tuple(
                    theirs.text(key, place)
                    if theirs.holds(place)
                    else mark * (place in self._models)
                    for place in range(len(self._headers))
                )
                self._rows[key] = replace(row, extra=extra)
                untimed.append(task)
        for place in self._models.difference(theirs.columns, self._cleared) if untimed else ():
            self._decisions.notes.append(
                Message(
                    'The workbook has no times for "{model}". Check them for {ids}.',
                    model=brief(self._headers[place]),
                    ids=listed(untimed),
                )
            )

    def _merged_ids(self) -> dict[int, str]:
        """Follow the workbook's ids, but for those that only the user changed."""
        base, ours, theirs = self._base, self._ours, self._theirs
        ids = {}
        for key in self._rows.keys() & theirs.index.keys():
            is_as_read = key in base.index and base.id(key) == theirs.id(key)
            if not (is_as_read and key in ours.index and ours.id(key) != base.id(key)):
                ids[key] = theirs.id(key)
        taken = set(ids.values())
        wanted = taken.union(ours.ids)
        for key in [key for key in self._rows if key not in ids]:
            ids[key] = own = ours.id(key)
            if own in taken:
                free = (f"{own}_{number}" for number in count(2))
                ids[key] = next(each for each in free if each not in wanted)
                wanted.add(ids[key])
        for key, row in self._rows.items():
            if key in ours.index and (old := ours.id(key)) != ids[key]:
                title, new = self._title(Column.ID), ids[key]
                change = Change("", Subject.ID, Cause.WORKBOOK, title, old, new, new, row.name)
                self._decisions.accepts(change)
        return ids

    def _merge_cells(self, column: Field, ids: dict[int, str]) -> None:
        base, ours, theirs = self._base, self._ours, self._theirs
        is_time, is_based = self._is_time(column), base.holds(column)
        for key, row in self._rows.items():
            if key not in theirs.index or key not in ours.index:
                continue
            own, new = cell(row, column), theirs.text(key, column)
            if own == new or (value := self._value(own, column)) == self._value(new, column):
                continue
            if key in base.index and (is_based or column in RESTRICTION_COLUMNS):
                old = self._value(base.text(key, column), column)
                cause = Cause.of(old, value, self._value(new, column))
            else:
                cause = self._cause_without_base(key, column, own, new)
            change = Change(
                f"{ids[key]}:{self._key(column)}",
                Subject.TIME if is_time else Subject.CELL,
                cause,
                self._title(column),
                self._shown(own, column, ours),
                self._shown(new, column, theirs),
                ids[key],
                row.name,
            )
            if self._decisions.accepts(change):
                self._rows[key] = with_cell(row, column, new)

    def _cause_without_base(self, key: int, column: Field, own: str, new: str) -> Cause:
        """Judge a cell that was never read before.

        The workbook is trusted with times and texts, and the project with its restrictions and
        today's stations. An empty cell deletes nothing, but for a model, where it means 0.
        """
        if not own:
            return Cause.WORKBOOK
        if not new and column not in self._models:
            return Cause.PROJECT
        if self._base.keys and key not in self._base.index:
            return Cause.BOTH
        return Cause.PROJECT if column in RESTRICTION_COLUMNS else Cause.WORKBOOK

    def _merged_order(self) -> list[int]:
        """Keep one side's order. A row that it lacks stays below the row that was above it."""
        tables = self._base, self._ours, self._theirs
        common = self._ours.index.keys() & self._theirs.index.keys()
        old, own, new = ([key for key in table.keys if key in common] for table in tables)
        first, second = self._ours, self._theirs
        if own != new:
            is_own = old and [key for key in own if key in self._base.index] != old
            cause, what = Cause.PROJECT if is_own else Cause.WORKBOOK, Message("Order of the rows")
            if self._decisions.accepts(Change("order", Subject.LINE, cause, what)):
                first, second = second, first
        below: dict[int | None, list[int]] = {}
        above = None
        for key in second.keys:
            if key in first.index:
                above = key
            else:
                below.setdefault(above, []).append(key)
        keys = (each for key in (None, *first.keys) for each in (key, *below.get(key, ())))
        return [key for key in keys if key is not None and key in self._rows]

    def _assembled(self, order: list[int], ids: dict[int, str]) -> Draft:
        kept = [place for place in range(len(self._headers)) if place not in self._cleared]
        rows = []
        for key in order:
            row = self._rows[key]
            if key not in self._ours.index or ids[key] != self._ours.id(key):
                row = with_cell(row, Column.ID, ids[key])
            for column in self._cleared:
                row = with_cell(row, column, "")
            if len(kept) < len(self._headers):
                row = replace(row, extra=tuple(cell(row, place) for place in kept))
            rows.append(row)
        return replace(
            self._ours.draft,
            rows=tuple(rows),
            extra_columns=tuple(self._headers[place] for place in kept),
            station_names=self._station_names,
        )

    def _is_time(self, column: Field) -> bool:
        return column is Column.TIME or column in self._models

    def _value(self, text: str, column: Field) -> Hashable:
        is_time = self._is_time(column)
        return time_value(text, self._ours.draft.unit) if is_time else cell_value(text, column)

    def _shown(self, text: str, column: Field, table: Table) -> str:
        if self._is_time(column) and text:
            return _as_message(time_value(text, self._ours.draft.unit))
        names = table.draft.station_names or self._station_names
        return names.named(text) if column in STATION_COLUMNS else text

    def _time_text(self, table: Table, key: int) -> str:
        return _as_message(table.longest_time(table.index[key]))

    def _title(self, column: Field) -> str:
        return COLUMNS[column].title if isinstance(column, Column) else self._headers[column]

    def _key(self, column: Field) -> str:
        return column if isinstance(column, Column) else self._headers[column]
