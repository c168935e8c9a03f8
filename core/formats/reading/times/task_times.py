"""Collects the task times: from one column, from several added up, or for each model."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from statistics import median

from core.basics.lists import is_none
from core.basics.message import Message, listed
from core.basics.times import (
    amount,
    format_time,
    parse_time,
    rounded,
    split_time,
    unit_named,
    unit_symbol,
)
from core.formats.reading.cells import vocabulary as words
from core.formats.reading.cells.sheet import Cells, NamedCell, cell_at
from core.formats.reading.cells.values import (
    amount_in,
    are_marks,
    in_draft_notation,
    is_time,
    marks_in,
)
from core.formats.reading.columns.layout import ColumnLayout
from core.formats.reading.headers.body import Body, SheetRow
from core.formats.reading.headers.headings import Topic, is_total, normalised, unit_in
from core.formats.reading.interface import Role
from core.formats.reading.log import ReadingLog
from core.formats.reading.times.amounts import TimeColumn, read_times
from core.formats.reading.times.decimal_mark import find_decimal_mark

_NUMBER = re.compile(r"[0-9.,]+")


@dataclass(frozen=True)
class TimeReader:
    body: Body
    layout: ColumnLayout
    log: ReadingLog

    def read(
        self,
        sources: list[tuple[list[SheetRow], list[int]]],
        summed: Sequence[NamedCell] = (),
        demands: Sequence[NamedCell] = (),
    ) -> list[Cells]:
        """Return a cell for each row of each source. A source is rows, and the columns to add up.

        All are read as one column, so that they share a unit, a decimal mark and a clock. The
        table's other numbers have a say in the decimal mark.
        """
        body = self.body
        columns = dict.fromkeys(column for _, added in sources for column in added)
        labels = [body.label(column) for column in columns if not body.is_minimum(column)]
        label = next(filter(unit_in, labels), "".join(labels[:1]))
        if not (unit_in(label) or self.log.options.unit or self._title_unit()):
            label = self._plain_time_label() or label
        cells: Cells = []
        places: Cells = []
        for rows, added in sources:
            for column in added:
                cells += self._cells(rows, column, unit_in(label))
                places += (body.sheet.place(index, column) for index, _ in rows)
        named = list(zip(places, cells, strict=True))
        mark = find_decimal_mark(body, named, summed, demands, self.log)
        whole = TimeColumn(cells, places, label, self._title_unit())
        texts, unit = iter(read_times(whole, mark, self.log)), self.log.settled.unit
        parts = [
            [[next(texts) for _ in rows] for _ in added] or [[""] * len(rows)]
            for rows, added in sources
        ]
        return [[_added(cells, unit) for cells in zip(*part, strict=True)] for part in parts]

    def ask_about_merged(self, rows: list[SheetRow]) -> None:
        """Ask whether a time that is merged over several tasks is that of each, or of all."""
        blocks: dict[tuple[str, str], list[str]] = {}
        for index, _ in rows:
            for column, merged in self.body.sheet.merged_into.get(index, {}).items():
                if column in self.layout.timed and merged.row < index and amount_in(merged.text):
                    first = self.body.sheet.place(merged.row, merged.column)
                    blocks.setdefault((first, merged.text), [first]).append(
                        self.body.sheet.place(index, column)
                    )
        if not blocks:
            return
        each = [(cell, text) for (_, text), cells in blocks.items() for cell in cells]
        shared = [
            (cell, format_time(rounded(split_time(text)[0] / len(cells)), split_time(text)[1]))
            for (_, text), cells in blocks.items()
            for cell in cells
            if text[0].isdigit()
        ]
        ranges = listed(f"{cells[0]}:{cells[-1]}" for cells in blocks.values())
        self.log.ask(
            Message("One time is merged over several tasks, in {cells}.", cells=ranges),
            self.log.cells_choice(Message("Each of them takes that time"), each),
            self.log.cells_choice(Message("They share it evenly"), shared),
        )

    def stated_total(self, totals: list[SheetRow], cells: Cells) -> tuple[Decimal | None, bool]:
        """Return the total that the file gives for these times, and whether theirs is another."""
        times = self.log.settled
        [texts] = replace(self, log=ReadingLog(times)).read([(totals, self.layout.timed)])
        for label, figure in self.body.title_figures:
            if (
                is_time(figure)
                and is_total(label, False)
                and words.TIME.found_in(normalised(label))
            ):
                unit = _NUMBER.fullmatch(figure) and unit_in(label)
                texts.append(
                    in_draft_notation(f"{figure} {unit}" if unit else figure, times.decimal_mark)
                )
        stated = _values(texts, times.unit)
        if not any(stated):
            return None, False
        ours = sum(_values(cells, times.unit), Decimal(0))
        # Each section may have a total of its own.
        total = rounded(
            min([*stated, sum(stated, Decimal(0))], key=lambda value: abs(value - ours))
        )
        last_digit = Decimal(1).scaleb(min(0, int(total.as_tuple().exponent)))
        if differs := abs(total - ours) * 2 > last_digit:
            self.log.note(
                Message(
                    "The file gives a total of {total}, but its tasks add up to {work}.",
                    total=amount(total, times.unit),
                    work=amount(rounded(ours), times.unit),
                )
            )
        return total, differs

    def _cells(self, rows: list[SheetRow], column: int, usual_unit: str | None) -> Cells:
        """Return a column's cells, with the units that the header or other columns give them."""
        body, roles = self.body, self.layout.roles
        cells = [cell_at(row, column) for _, row in rows]
        if roles[column] is Role.MODEL:
            cells = _with_marks(cells, self.layout.timed != self.layout.all(Role.MODEL))
        elif (
            roles[column] is Role.TIME
            and body.has_minutes_before(column)
            and roles[column - 1] is Role.EXTRA
        ):
            title = body.title(column - 1)
            self.log.note(Message("Added the minutes in column {title}.", title=title))
            return [
                f"{minutes} min {cell or 0} s" if (minutes := cell_at(row, column - 1)) else cell
                for cell, (_, row) in zip(cells, rows, strict=True)
            ]
        own = None if body.is_minimum(column) else unit_in(body.label(column))
        units = [own if own and own != usual_unit else ""] * len(rows)
        for extra in [] if body.is_export else self.layout.all(Role.EXTRA):
            if body.heading(extra).topic is Topic.UNIT or (
                extra == column + 1 and not body.label(extra)
            ):
                stated = [cell_at(row, extra) for _, row in rows]
                if any(stated) and all(map(unit_named, filter(None, stated))):
                    units = stated
                    break
        return [
            type(cell)(f"{cell} {unit}") if unit and _NUMBER.fullmatch(cell) else cell
            for cell, unit in zip(cells, units, strict=True)
        ]

    def _plain_time_label(self) -> str | None:
        """Find a header with a unit for models that state none: that of a time like theirs."""
        body, models = self.body, self.layout.all(Role.MODEL)

        def numbers(columns: Sequence[int]) -> list[Decimal]:
            return [time for c in columns for cell in body.sample(c) if (time := amount_in(cell))]

        theirs = numbers(models)
        fitting = {
            unit: column
            for column in (self.layout.all(Role.EXTRA)[::-1] if theirs else ())
            if body.heading(column).topic is Topic.TIME and (unit := unit_in(body.label(column)))
            if (own := numbers([column])) and 1 / 3 < median(own) / median(theirs) < 3
        }
        if len(fitting) != 1:
            return None
        [(unit, column)] = fitting.items()
        self.log.note(
            Message(
                "Took the unit, {unit}, from column {title}.",
                unit=unit_symbol(unit),
                title=body.title(column),
            )
        )
        return body.label(column)

    def _title_unit(self) -> str | None:
        """Find the unit in a title such as "All times in minutes", but not "Takt time: 2 min"."""
        units = set()
        for _, row in self.body.titles:
            for column, cell in enumerate(row[:40]):
                # The line's name may lead the title.
                text = f"{cell} {cell_at(row, column + 1)}"[:200] if cell else ""
                text = re.sub(r"^[^:]* [-–] (?=[^(]+ \()", "", text)
                label = normalised(text)
                says = re.search(
                    r"\b(?:in|en|em|units?|unidad|\w*einheit|unite|unita|birim\w*|cinsinden)\b",
                    label,
                )
                is_figure = re.search("[0-9]", text) or words.SUMMARY.found_in(
                    label.replace("min", "")
                )
                if (says or "(" in cell) and not is_figure:
                    units.add(unit_in(re.sub(r"'s\b|\w\(s\)", "", text)))
        units.discard(None)
        return units.pop() if len(units) == 1 else None


def _with_marks(cells: Cells, has_own_time: bool) -> Cells:
    """Write an x for each mark in a model's cells. Beside a time, 1 and 0 are marks too."""
    may_be_numbers = has_own_time and are_marks(cells)
    return [
        cell if mark is None or (is_time(cell) and not may_be_numbers) else "x" * mark
        for cell, mark in zip(cells, marks_in(cells), strict=True)
    ]


def _added(cells: tuple[str, ...], unit: str | None) -> str:
    """Return the sum of the cells, or else the first that is no time."""
    if len(cells) == 1:
        return cells[0]
    parts = [cell for cell in cells if is_time(cell) or not is_none(cell)]
    wrong = [cell for cell in parts if not _values([cell], unit)]
    return (
        wrong[0] if wrong else format_time(sum(_values(parts, unit), Decimal(0))) if parts else ""
    )


def _values(cells: Cells, unit: str | None) -> list[Decimal]:
    values = []
    for cell in cells:
        with suppress(ValueError):
            values.append(parse_time(cell, unit))
    return values
