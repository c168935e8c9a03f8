"""Lays out the morning's sheet: who goes where, and what changes from yesterday."""

from functools import partial
from itertools import groupby
from operator import itemgetter

from PySide6.QtCore import QDate, QLocale, QObject, QSizeF

from core import Task
from core.basics.message import Message, listed, translate
from core.basics.tables import DataTable, TableColumn
from core.formats.writing import summary
from core.model.output import Output
from core.model.station import Station
from core.model.station_table import ALL_TASKS, label_table, station_columns, with_pieces
from core.model.verdict import crew_changes, spare_people, station_changes
from core.rules.kinds import names_machines
from core.rules.sharing import pieces_today
from core.rules.station_count import counts_people
from core.rules.team import joins
from gui.report.blocks import (
    add_machines,
    named_value,
    pace_figures,
    pieces_remark,
    tasks_by_place,
    unbroken_label,
    unplaced_remark,
)
from gui.report.pages import Pages, Paragraphs, Text
from gui.widgets.numbers import cell_text

# The type is set in the largest of these sizes at which the sheet is one page.
_SIZES = 12, 11, 10, 9, 8.5, 8, 7.5, 7
_MOST_BROKEN_RULES = 5


class MorningSheet(QObject):
    """Has a row for each station. What differs from yesterday is in bold type."""

    is_landscape = False

    def __init__(self, output: Output) -> None:
        super().__init__()
        self._output, self._balance, self._line = output, output.balance, output.balance.line
        self._done_today = tasks_by_place(self._line)
        self.title = translate(summary.title_of(self._line))

    def pages(self, size: QSizeF) -> Pages:
        pages = Pages(size)
        pages.on_one_page(partial(self._add, pages), _SIZES, Text(self.title, 12, bold=True))
        return pages

    def _add(self, pages: Pages, size: float) -> None:
        balance = self._balance
        date = QLocale().toString(QDate.currentDate(), QLocale.FormatType.LongFormat)
        pages.paragraph(Text(self.title, size * 1.8, bold=True))
        figures = [(Message("People"), balance.people), *pace_figures(self._output)]
        shown = (named_value(title, cell_text(cell)) for title, cell in figures)
        pages.paragraph(Text(" · ".join((date, *shown)), size))
        pages.space(size / 2)
        for text in self._news():
            pages.paragraph(Text(translate(text), size, bold=True))
        pages.space(size / 2)
        self._table(pages, size)
        pages.space(3)
        signs = [self.tr("Bold type marks what changes.")] * self._line.has_current_stations
        pages.paragraph(Text(" ".join([*signs, pieces_remark(balance)]).strip(), size * 0.9))
        if self._line.options.stock:
            add_machines(pages, balance, size * 0.9)

    def _news(self) -> list[str]:
        balance, absent = self._balance, self._line.options.absent
        news = [named_value(Message("Absent"), listed(absent, 30))] if absent else []
        news += (
            *station_changes(balance),
            *crew_changes(balance),
            *spare_people(balance),
            unplaced_remark(balance),
        )
        if self._line.has_current_stations:
            counts = [named_value(Message("Tasks moved"), str(len(balance.moves)))]
            if any(person.current_station for person in self._line.present):
                counts.append(
                    named_value(Message("People who move"), str(len(balance.person_moves)))
                )
            news.append(" · ".join(counts))
        broken = [
            each.message
            for each in balance.violations
            if all(map(balance.station_of.get, each.tasks))
        ]
        for message in broken[:_MOST_BROKEN_RULES]:
            news.append(self.tr("! Breaks a rule: {0}.").format(translate(message)))
        if (rest := len(broken) - _MOST_BROKEN_RULES) > 0:
            news.append(Message("And {count:,} more.", count=rest))
        return news

    def _table(self, pages: Pages, size: float) -> None:
        balance, naming = self._balance, self._line.naming
        labels, figures = label_table(balance), self._figures()
        moves = {move.target: naming.name(move.source) for move in balance.person_moves}
        moves |= {station.number: self.tr("joins") for station in balance.view if joins(station)}
        if moves:
            sources = [moves.get(station.number, "") for station in balance.view]
            labels.append(TableColumn(Message("From station"), sources))

        def row(station: Station) -> list[Paragraphs]:
            at, is_new = station.number - 1, station.number in moves
            return [
                *([Text(cell_text(column.cells[at]), size, is_new)] for column in labels),
                self._tasks(station, size),
                *([Text(cell_text(c.cells[at]), size, right=c.is_numeric)] for c in figures),
            ]

        titles = [*(column.title for column in labels), ALL_TASKS.title]
        head = [Text(translate(title), size, True) for title in titles]
        head += (Text(translate(c.title), size, True, c.is_numeric) for c in figures)
        pages.table(head, map(row, balance.view), wide=len(labels))

    def _figures(self) -> DataTable:
        """Return each station's machines, its people if it may have several, and its time."""
        balance, line = self._balance, self._line
        keys = (
            ["station_workers", "station_time_per_worker"]
            if counts_people(balance)
            else ["station_load"]
        )
        keys += (f"station_has: {name}" for name in line.extra_columns if names_machines(name))
        columns = station_columns(balance, takt=self._output.takt)
        return [c.filled(balance.view) for c in reversed(columns) if c.declared.key in keys]

    def _tasks(self, station: Station, size: float) -> Paragraphs:
        """List the station's tasks in working order. Changes stand on lines of their own."""
        parts = []
        for task in map(self._line.task, station.tasks):
            change = self._change(station, task)
            parts.append(
                (bool(change), with_pieces(station, task.id, unbroken_label(task)) + change)
            )
        if gone := [t.id for t in self._done_today[station.place] if t.id not in station.tasks]:
            parts.append((True, named_value(self.tr("No longer done here"), listed(gone, 12))))
        return [
            Text("; ".join(text for _, text in run), size, bold=is_change)
            for is_change, run in groupby(parts, key=itemgetter(0))
        ]

    def _change(self, station: Station, task: Task) -> str:
        line, today = self._line, pieces_today(self._line, task)
        count = station.pieces.get(task.id, line.options.bundle or 1)
        if not line.has_current_stations or today.get(station.place or 0) == count:
            return ""
        if station.place in today:
            change = self.tr("was {0}/{1}").format(today[station.place], line.options.bundle)
        elif today:
            change = self.tr("from {0}").format(line.naming.listed(today))
        else:
            change = self.tr("NEW task")
        return f" – {change}"
