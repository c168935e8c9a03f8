"""Reads the cells of a table of tasks into a draft."""

from collections.abc import Container, Iterator
from dataclasses import replace

from core.basics.limits import MAX_TASKS
from core.basics.lists import clean_id, format_ids
from core.basics.message import Message
from core.basics.options import Options
from core.basics.task import Column
from core.formats.own_header import has_team, stations_in
from core.formats.reading.cells.sheet import Cells, cell_at, cell_name, column_name, too_large
from core.formats.reading.cells.values import (
    are_wordy,
    filled_down,
    in_draft_notation,
    is_time,
    with_percent_signs,
)
from core.formats.reading.columns.demands import mix_of
from core.formats.reading.columns.layout import KEPT_ROLES, LINK_ROLES, LIST_ROLES
from core.formats.reading.columns.link_fit import bare_numbers, numbering
from core.formats.reading.columns.stations import allowed_stations, current_stations
from core.formats.reading.headers.headings import Topic
from core.formats.reading.interface import Imported, Role
from core.formats.reading.links.link_set import LinkSet
from core.formats.reading.links.references import matrix_ids, restored_ids
from core.formats.reading.links.tables import marks_of
from core.formats.reading.log import ReadingLog
from core.formats.reading.table_map import TableMap
from core.formats.reading.times.study import DEVIATION, deviations, far_readings, studied_times
from core.formats.reading.times.task_times import TimeReader
from core.model.draft import SECTION, Draft, Row
from core.rules import COLUMNS

_DITTO = ('"', "〃", "''", "同上")


class TableReader:
    """Reads a mapped table. Other sheets may add to `links` before `imported` is called.

    `linked_names` are the tasks that those sheets name.
    """

    def __init__(self, table: TableMap, linked_names: Cells, log: ReadingLog) -> None:
        self.map, self.log = table, log
        self.body, self.layout, self.rows = table.body, table.layout, table.rows.tasks
        if (count := len(self.rows)) > MAX_TASKS:
            raise too_large(Message("The table is too large: it has {count:,} tasks.", count=count))
        self.ids = self._ids(linked_names)
        self.links = LinkSet(self.ids, self._aliases(), log)
        self._read_stations()
        self._read_matrix()
        self._read_lists()

    def imported(self) -> Imported:
        """Return the draft, with the mix and the total that the table states."""
        body, layout, log, model_rows = self.body, self.layout, self.log, self.map.model_rows
        names = {c: layout.names.get(c) or body.names[c] for c in layout.all(Role.MODEL)}
        own = layout.all(Role.PART) or layout.all(Role.TIME)
        readings = layout.timed if layout.timed == layout.all(Role.READING) else []
        sources = [(self.rows, [] if model_rows else own)]
        sources += [(self.rows, [column]) for column in names]
        sources += [
            ([rows.get(i, (i, [])) for i, _ in self.rows], own) for rows in model_rows.values()
        ]
        sources += [(self.rows, [column]) for column in readings]
        reader = TimeReader(body, layout, log)
        exported = next(iter(body.exported_options.values()), Options())
        summed = self._summed_columns(exported)
        demands = self.map.demands
        cells, *model_cells = reader.read(
            sources,
            [(body.sheet.place(i, c), cell_at(row, c)) for c in summed for i, row in self.rows],
            # Demands that the caller gives replace those of the file.
            [] if log.options.models else list(demands.values()),
        )
        if readings:
            cells = studied_times(self.map, model_cells[-len(readings) :], log)
            del model_cells[-len(readings) :]
        if not model_rows:
            reader.ask_about_merged(self.rows)
        models = [*names.values(), *model_rows]
        total, differs = None, False
        if not (models or readings):
            total, differs = reader.stated_total(self.map.rows.totals, cells)
        extras = [*self._extras(names, summed), *zip(models, model_cells, strict=True)]
        # Programs find the file's own columns by their places, so those made here come last.
        if any(sections := self.map.cells(Role.SECTION)):
            extras.append((SECTION, filled_down(list(map(str, sections)))))
        if layout.all(Role.READING) and any(cells) and DEVIATION not in dict(extras):
            extras.append((DEVIATION, deviations(self.map, cells)))
        mix = mix_of(models, demands, log)
        columns = {c.value: cells if c is Column.TIME else self._cells(Role(c)) for c in COLUMNS}
        rows = tuple(
            Row(**dict(zip(columns, own, strict=False)), extra=own[len(columns) :])
            for own in zip(*columns.values(), *(texts for _, texts in extras), strict=True)
        )
        # Leave out models that the roles imply, so that the preview can change the roles.
        if sorted(log.options.models) == sorted([*(body.names[c] for c in names), *model_rows]):
            log.detected["models"] = ()
        titles = tuple(name for name, _ in extras)
        return Imported(
            Draft(rows, log.settled.unit, extra_columns=titles, station_names=self.station_names),
            tuple(body.sheet.row_number(index) for index, _ in self.rows),
            line_options=exported if exported.mix and not mix else replace(exported, mix=mix),
            had_team=any(map(has_team, body.exported_options)),
            stated_total=total,
            total_differs=differs,
            far_readings=tuple(far_readings(self.map, log)),
        )

    def _summed_columns(self, exported: Options) -> list[int]:
        """Return the columns that a limit adds up, and those of an export's models."""
        names = (*self.log.options.summed, *dict(exported.max_sum + exported.mix))
        return sorted({c for name in names if (c := self.body.column_named(name)) is not None})

    def _extras(self, models: Container[int], summed: Container[int]) -> list[tuple[str, Cells]]:
        """Return the name and the cells of each column that is kept as text."""
        body, names, extras = self.body, self.layout.names, []
        mark = self.log.settled.decimal_mark
        for column in sorted({*self.layout.all(*KEPT_ROLES), *names}):
            cells = [cell_at(row, column) for _, row in self.rows]
            cells = [str(in_draft_notation(c, mark) if column in summed else c) for c in cells]
            if column not in models and (body.is_export or body.label(column) or any(cells)):
                name = (
                    names.get(column)
                    or clean_id(body.label(column))
                    or f"Column {column_name(column)}"
                )
                extras.append((name, cells if body.is_export else filled_down(cells, _DITTO)))
        return extras

    def _cells(self, role: Role) -> Cells:
        layout = self.layout
        if role is Role.ID:
            return self.ids
        if role is Role.NAME and layout.one(role) is None:
            is_named = layout.one(Role.ID) is not None and are_wordy(self.ids)
            return self.ids if is_named else self.map.cells(role)
        if role is Role.PREDECESSORS:
            return self.links.cells()
        if role is Role.CURRENT_STATION:
            return self.stations
        if role is Role.TAKE_RATE and any("%" in self.body.label(c) for c in layout.all(role)):
            return with_percent_signs(self.map.cells(role))
        if role is Role.ALLOWED_STATIONS:
            return self._allowed_stations()
        is_list = role in LIST_ROLES and layout.all(role)
        return self._lists(role) if is_list else list(map(str, self.map.cells(role)))

    def _ids(self, linked_names: Cells) -> Cells:
        if (column := self.layout.one(Role.ID)) is None:
            ids = numbering([index for index, _ in self.rows], linked_names)
            if ids:
                self.log.note(
                    Message(
                        "The table has no ids, so the tasks are numbered from {first}.",
                        first=ids[0],
                    )
                )
            return ids
        cells = self.map.cells(Role.ID)
        if self.body.is_export:
            return [clean_id(cell) for cell in cells]
        lists = [cell_at(row, c) for c in self.layout.all(*LINK_ROLES) for _, row in self.rows]
        places = [self.body.sheet.place(index, column) for index, _ in self.rows]
        ids = restored_ids(cells, places, lists, self.log)
        return ids if any(lists) or linked_names else self._numbered_in_groups(ids)

    def _numbered_in_groups(self, ids: Cells) -> Cells:
        """Turn the second group's task 1 into 2.1, if each block or section counts from 1."""
        sheet, names = self.body.sheet, self.map.cells(Role.NAME)
        if len(set(ids)) == len(ids) or not all(ids) or len(set(names)) < 0.7 * len(names):
            return ids
        blocks = (sheet.block_of(index) for index, _ in self.rows)
        headings = (self.map.cells(role) for role in (Role.CURRENT_STATION, Role.SECTION))
        keys = list(zip(blocks, *headings, strict=True))
        groups = {key: number for number, key in enumerate(dict.fromkeys(keys), 1)}
        numbered = [f"{groups[key]}.{task}" for key, task in zip(keys, ids, strict=True)]
        restarts = len(set(dict(zip(keys[::-1], ids[::-1], strict=True)).values())) == 1
        if not restarts or len(set(numbered)) < len(ids):
            return ids
        self.log.note(Message("Each group counts its tasks anew, so its number leads their ids."))
        return numbered

    def _aliases(self) -> Iterator[tuple[str, str]]:
        """Yield what else a link may call a task: its name, or a second code."""
        codes = [
            c
            for c in self.layout.all(Role.EXTRA)
            if self.body.heading(c).topic in (Topic.ID, Topic.TASK)
        ]
        has_numbers = any(map(is_time, self.ids))
        yield from (
            (text, task_id)
            for column in self.layout.all(Role.NAME) + codes
            for (_, row), task_id in zip(self.rows, self.ids, strict=True)
            if task_id and (text := cell_at(row, column)) and not (has_numbers and is_time(text))
        )
        yield from bare_numbers(self.ids)

    def _read_lists(self) -> None:
        position = {index: place for place, (index, _) in enumerate(self.rows)}
        position |= {index: position[task] for index, task in self.map.rows.continued.items()}
        for column in self.layout.all(*LINK_ROLES):
            are_successors = self.layout.roles[column] is Role.SUCCESSORS
            for index, row in self.map.all_rows.items():
                if index in position and (cell := cell_at(row, column)):
                    place = self.body.sheet.place(index, column)
                    self.links.add_cell(position[index], cell, place, are_successors)

    def _read_matrix(self) -> None:
        if not (columns := self.layout.all(Role.MATRIX)):
            return
        reader, row = self.links.reader, self.body.header.end - 1
        labels = [self.body.label(column) for column in columns]
        if are_named := any(reader.find(clean_id(label)) for label in labels):
            places = [cell_name(row, column) for column in columns]
            labels = matrix_ids(labels, places, reader, self.log)
        others = dict(zip(columns, labels if are_named else self.ids, strict=False))
        marks = [
            (n, *mark) for n, (_, row) in enumerate(self.rows) for mark in marks_of(row, others)
        ]
        self.links.add_matrix(marks, self.body.sheet.is_turned)

    def _read_stations(self) -> None:
        """Read today's stations, and the names of all. An export states those in its header."""
        column, cells = self.layout.one(Role.CURRENT_STATION), self.map.cells(Role.CURRENT_STATION)
        is_own = column is not None and self.body.label(column) == Role.CURRENT_STATION
        stated, by_name = stations_in(next(iter(self.body.exported_options), ""))
        cells = list(map(stated.numbered, cells)) if by_name else cells
        self.stations, found = current_stations(cells, is_own, self.log)
        self.station_names = stated or found
        # These are the names that the cells use. A CSV export has numbers, whatever the names.
        self._written_names = stated if by_name else found

    def _allowed_stations(self) -> Cells:
        column, cells = (
            self.layout.one(Role.ALLOWED_STATIONS),
            self.map.cells(Role.ALLOWED_STATIONS),
        )
        for row, cell in enumerate(cells if column is not None else ()):
            place = self.body.sheet.place(self.rows[row][0], column or 0)
            cell = cell and self._written_names.numbered(cell)
            cells[row] = cell and str(allowed_stations(cell, place, len(cells), self.log))
        return cells

    def _lists(self, role: Role) -> Cells:
        lists = []
        for (index, row), task_id in zip(self.rows, self.ids, strict=True):
            ids: list[str] = []
            for column in self.layout.all(role):
                cell = cell_at(row, column)
                readings, is_repaired = self.links.reader.readings(cell)
                readings = [other for other in readings if task_id not in other] or readings[:1]
                if is_repaired:
                    texts = [format_ids(reading) for reading in readings]
                    self.log.note_or_ask(self.body.sheet.place(index, column), cell, texts)
                ids += readings[0]
            lists.append(format_ids(dict.fromkeys(ids)))
        return lists
