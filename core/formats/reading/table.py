"""Reads the cells of a table of tasks into a draft."""

from collections.abc import Container
from dataclasses import replace

from core.basics.limits import MAX_TASKS
from core.basics.lists import clean_id, format_ids, is_none
from core.basics.message import Message
from core.basics.options import Options
from core.basics.task import Column
from core.formats.reading.body import Body, Placed
from core.formats.reading.cells import are_wordy, filled_down, is_time, mark_in
from core.formats.reading.columns import find_layout
from core.formats.reading.decimal_mark import in_draft_notation
from core.formats.reading.evidence import bare_numbers, numbering
from core.formats.reading.findings import Findings, quoted
from core.formats.reading.header import Header
from core.formats.reading.headings import Kind, heading
from core.formats.reading.layout import LINK_ROLES, LIST_ROLES
from core.formats.reading.link_tables import Matrix, Pairs
from core.formats.reading.links import Links, Mark
from core.formats.reading.model import Imported, Question, Role
from core.formats.reading.models import merge_models, mix_of, row_demands, without_demands
from core.formats.reading.pairs import pair_columns
from core.formats.reading.references import References, matrix_ids, restored_ids
from core.formats.reading.rows import task_rows
from core.formats.reading.sheet import Cells, Sheet, cell_at, cell_name, column_name, too_large
from core.formats.reading.stations import allowed_stations, current_stations
from core.formats.reading.task_times import TaskTimes
from core.model.draft import Draft, Row
from core.rules import COLUMNS

_DITTO = ('"', "〃", "''", "同上")


class Table:
    """Links from other sheets may be added to `links` before the table is `imported`.

    `outside` are the tasks that those sheets name.
    """

    def __init__(self, sheet: Sheet, header: Header, outside: Cells, findings: Findings) -> None:
        self.findings = findings
        beside = _pairs_beside(sheet, header)
        given = findings.options.columns or ()
        if beside and set(given[min(beside.first, beside.second) :]) - {Role.IGNORE}:
            beside = None
        if beside:
            sheet, header = _left_of(min(beside.first, beside.second), sheet, header)
        self.body, self._demands = without_demands(Body.below(header, sheet), findings)
        body = self.body
        if body.other_row is not None:
            row = body.other_row + 1
            findings.note(Message("Skipped the table of stations, from row {row} on.", row=row))
        self.layout = layout = find_layout(body, list(self._demands), outside, findings)
        self.sorted = rows = task_rows(body, layout, outside, findings)
        across = layout.all(Role.MODEL)
        rows.tasks = [(i, sheet.unmerged(i, row, header.end, across)) for i, row in rows.tasks]
        self._whole_rows = dict(body.rows) | dict(rows.tasks)
        self._models = merge_models(body, layout, rows, findings)
        self.rows = rows.tasks
        if (count := len(self.rows)) > MAX_TASKS:
            raise too_large(Message("The table is too large: it has {count:,} tasks.", count=count))
        self._check_layout()
        self.ids = self._ids(outside)
        self.links = Links(self.ids, References(self.ids, self._aliases()), findings)
        self._read_matrix()
        self._read_lists()
        for pairs in filter(None, (beside, self._pairs_below())):
            pairs.read(self.links)
        if body.matrix_at:
            Matrix(sheet, *body.matrix_at).read(self.links)

    def imported(self) -> Imported:
        """The draft, and the options that were detected for it."""
        body, layout, findings = self.body, self.layout, self.findings
        names = {c: layout.names.get(c) or body.names[c] for c in layout.all(Role.MODEL)}
        own = [*layout.added] or layout.all(Role.TIME)
        sources = [(self.rows, [] if self._models else own)]
        sources += [(self.rows, [column]) for column in names]
        sources += [
            ([rows.get(i, (i, [])) for i, _ in self.rows], own) for rows in self._models.values()
        ]
        reader = TaskTimes(body, layout, findings)
        exported = next(iter(body.exported_options.values()), Options())
        summed = self._summed_columns(exported)
        demands = {names[c]: cell for c, cell in self._demands.items() if c in names}
        demands |= row_demands(body, self._models)
        (cells, *model_cells), times = reader.read(
            sources,
            [(cell_name(i, c), cell_at(row, c)) for c in summed for i, row in self.rows],
            # Demands that the caller gives replace those of the file.
            [] if findings.options.models else list(demands.values()),
        )
        if not self._models:
            reader.doubt_merged(self.rows)
        models = [*names.values(), *self._models]
        total, differs = (
            (None, False) if models else reader.stated_total(self.sorted.totals, cells, times)
        )
        extras = self._extras(names, summed, times.decimal_mark)
        extras += zip(models, model_cells, strict=True)
        mix = mix_of(models, demands, times.decimal_mark, findings)
        columns = {c.value: cells if c is Column.TIME else self._cells(Role(c)) for c in COLUMNS}
        rows = tuple(
            Row(
                **{key: texts[row] for key, texts in columns.items()},
                extra=tuple(texts[row] for _, texts in extras),
            )
            for row in range(len(self.rows))
        )
        # Where the roles say as much, the preview can then change them.
        is_implied = sorted(findings.options.models) == sorted(
            [*(body.names[c] for c in names), *self._models]
        )
        options = replace(
            findings.options,
            header_row=0 if body.header.row is None else body.header.row + 1,
            columns=layout.roles,
            unit=times.unit,
            separator=body.sheet.separator,
            decimal_mark=times.decimal_mark,
            clock=times.clock,
            matrix=self.links.orders.get("matrix"),
            pairs=self.links.orders.get("pairs"),
            models=() if is_implied else findings.options.models,
        )
        return Imported(
            Draft(rows, times.unit, extra_columns=tuple(name for name, _ in extras)),
            tuple(index + 1 for index, _ in self.rows),
            options=options,
            line_options=exported if exported.mix and not mix else replace(exported, mix=mix),
            stated_total=total,
            total_differs=differs,
        )

    def _summed_columns(self, exported: Options) -> list[int]:
        """The columns that a limit adds up. An export's models are among its extra columns too."""
        names = (*self.findings.options.summed, *dict(exported.max_sum + exported.mix))
        return sorted({c for name in names if (c := self.body.column_named(name)) is not None})

    def _extras(
        self, models: Container[int], summed: Container[int], decimal_mark: str | None
    ) -> list[tuple[str, Cells]]:
        """The name and the cells of each column that is kept as text."""
        body, names, extras = self.body, self.layout.names, []
        for column in sorted({*self.layout.all(Role.EXTRA), *names}):
            cells = [cell_at(row, column) for _, row in self.rows]
            cells = [
                str(in_draft_notation(c, decimal_mark) if column in summed else c) for c in cells
            ]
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
            return self.ids if is_named else self._column(role)
        if role is Role.PREDECESSORS:
            return self.links.cells()
        if role is Role.CURRENT_STATION:
            return self._current_stations()
        if role is Role.ALLOWED_STATIONS:
            return self._allowed_stations()
        return self._lists(role) if role in LIST_ROLES else list(map(str, self._column(role)))

    def _column(self, role: Role) -> Cells:
        column = self.layout.one(role)
        return [cell_at(row, column) for _, row in self.rows]

    def _places(self, role: Role) -> list[str]:
        name = column_name(self.layout.one(role) or 0)
        return [f"{name}{index + 1}" for index, _ in self.rows]

    def _check_layout(self) -> None:
        findings = self.findings
        if not self.layout.timed and self.body.rows:
            flag = Message(
                "{flag} (one word for each column)", flag="--columns id,name,time,predecessors"
            )
            findings.questions.insert(
                0, Question(Message("No column of task times was found."), flag)
            )
        elif findings.options.columns is None and (row := self._shifted_row()):
            findings.ask(
                Message(
                    "Row {row} has more cells than the header. If a list, a name or a decimal "
                    "number in it holds a {sign}, put that cell in quotes.",
                    row=row[0] + 1,
                    sign=quoted(self.body.sheet.separator or ""),
                ),
                findings.choice(Message("Read the cells as they stand"), columns=self.layout.roles),
            )

    def _shifted_row(self) -> Placed | None:
        """A row in which a separator that is not quoted may have moved cells to the right."""
        width, roles = len(self.body.header.labels), self.layout.roles
        if self.body.sheet.separator not in (",", ";") or not width:
            return None
        long = [(index, row) for index, row in self.rows if len(row) > width]
        time = max(self.layout.timed, default=0)
        find = set(self._column(Role.ID)).__contains__
        has_points = any("." in cell for cell in self.body.cells(time))
        for index, row in long:
            # 12,6 in a file of commas.
            is_split = (
                self.body.sheet.separator == "," and "".join(row[time : time + 2]).isdecimal()
            )
            is_split = is_split and not has_points
            if roles[width - 1] in LIST_ROLES:
                if is_split and row[width - 1] and not row[-1] and len(long) < len(self.rows):
                    return index, row
            elif (
                is_split
                and cell_at(row, time + 1)
                and (time == width - 1 or len(long) < len(self.rows))
            ) or (
                len(long) < len(self.rows)
                and any(
                    cell_at(row, c + 1) and find(row[c + 1]) for c in self.layout.all(*LIST_ROLES)
                )
            ):
                return index, row
        return None

    def _ids(self, outside: Cells) -> Cells:
        if self.layout.one(Role.ID) is None:
            ids = numbering([index for index, _ in self.rows], outside)
            if ids:
                self.findings.note(
                    Message(
                        "The table has no ids, so the tasks are numbered from {first}.",
                        first=ids[0],
                    )
                )
            return ids
        cells = self._column(Role.ID)
        if self.body.is_export:
            return [clean_id(cell) for cell in cells]
        lists = [cell_at(row, c) for _, row in self.rows for c in self.layout.all(*LINK_ROLES)]
        return restored_ids(cells, self._places(Role.ID), lists, self.findings)

    def _aliases(self) -> list[tuple[str, str]]:
        """A link may name a task by its name, or by a second code."""
        codes = [
            c
            for c in self.layout.all(Role.EXTRA)
            if self.body.heading(c).kind in (Kind.ID, Kind.TASK)
        ]
        has_numbers = any(map(is_time, self.ids))
        aliases = [
            (text, task_id)
            for column in self.layout.all(Role.NAME) + codes
            for (_, row), task_id in zip(self.rows, self.ids, strict=True)
            if task_id and (text := cell_at(row, column)) and not (has_numbers and is_time(text))
        ]
        return aliases + bare_numbers(self.ids)

    def _read_lists(self) -> None:
        position = {index: place for place, (index, _) in enumerate(self.rows)}
        position |= {index: position[task] for index, task in self.sorted.continued.items()}
        for column in self.layout.all(*LINK_ROLES):
            are_successors = self.layout.roles[column] is Role.SUCCESSORS
            for index, row in self._whole_rows.items():
                if index in position and (cell := cell_at(row, column)):
                    place = cell_name(index, column)
                    self.links.add_cell(position[index], cell, place, are_successors)

    def _read_matrix(self) -> None:
        if not (columns := self.layout.all(Role.MATRIX)):
            return
        reader, row = self.links.references.reader, self.body.header.end - 1
        labels = [self.body.label(column) for column in columns]
        if are_named := any(reader.find(clean_id(label)) for label in labels):
            places = [cell_name(row, column) for column in columns]
            labels = matrix_ids(labels, places, reader, self.findings)
        others = dict(zip(columns, labels if are_named else self.ids, strict=False))
        marks = [
            Mark(place, others[column], cell)
            for place, (_, row) in enumerate(self.rows)
            for column, cell in enumerate(row)
            if cell and cell != "0" and column in others and mark_in(cell) is not False
        ]
        self.links.add_matrix(marks, self.body.sheet.is_turned)

    def _pairs_below(self) -> Pairs | None:
        sheet, index = self.body.sheet, self.body.links_row
        if index is None:
            return None
        labels = next(row for number, row in enumerate(sheet.source()) if number == index)
        columns = pair_columns(labels)
        return columns and Pairs(sheet, index + 1, *columns)

    def _current_stations(self) -> Cells:
        column = self.layout.one(Role.CURRENT_STATION)
        # Under Evenline's own header, an empty cell is a new task.
        may_be_merged = column is not None and self.body.label(column) != Role.CURRENT_STATION
        return current_stations(self._column(Role.CURRENT_STATION), may_be_merged, self.findings)

    def _allowed_stations(self) -> Cells:
        role = Role.ALLOWED_STATIONS
        return [
            cell and str(allowed_stations(cell, place, len(self.rows), self.findings))
            for cell, place in zip(self._column(role), self._places(role), strict=True)
        ]

    def _lists(self, role: Role) -> Cells:
        lists = []
        for (index, row), task_id in zip(self.rows, self.ids, strict=True):
            ids: list[str] = []
            for column in self.layout.all(role):
                cell = cell_at(row, column)
                readings, is_repaired = self.links.references.readings(cell)
                readings = [other for other in readings if task_id not in other] or readings[:1]
                if is_repaired:
                    texts = [format_ids(reading) for reading in readings]
                    self.findings.settle(cell_name(index, column), cell, texts)
                ids += readings[0]
            lists.append(format_ids(dict.fromkeys(ids)))
        return lists


def _pairs_beside(sheet: Sheet, header: Header) -> Pairs | None:
    """A list of links in the last two columns, whose rows are not those of the tasks."""
    labels = header.labels
    filled = [column for column, label in enumerate(labels) if label]
    if len(filled) < 4 or not (columns := pair_columns(labels[filled[-2] :])):
        return None
    start, rows = filled[-2], sheet.top[header.end :]
    first, second = start + columns[0], start + columns[1]
    pairs = [pair for row in rows if any(pair := (cell_at(row, first), cell_at(row, second)))]
    left = {cell for row in rows for cell in row[:start]}
    are_tasks = sum(a in left or b in left for a, b in pairs) * 2 > len(pairs)
    is_apart = filled[-3] < start - 1
    # A task's own predecessors and successors leave a cell empty at each end of the line.
    are_whole = not any(is_none(cell) for pair in pairs for cell in pair)
    is_list = is_apart or (are_whole and heading(labels[first]).kind is Kind.FROM)
    return Pairs(sheet, header.end, first, second) if are_tasks and is_list else None


def _left_of(column: int, sheet: Sheet, header: Header) -> tuple[Sheet, Header]:
    narrow = replace(sheet, source=lambda: (row[:column] for row in sheet.source()))
    return narrow, replace(header, labels=header.labels[:column])
