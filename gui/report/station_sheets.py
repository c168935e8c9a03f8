"""Lays out a sheet for each station, to hang where the work is done."""

from collections.abc import Sequence
from decimal import Decimal
from functools import partial
from itertools import count

from PySide6.QtCore import QObject, QSizeF

from core import Task
from core.basics.message import translate
from core.basics.tables import Labelled
from core.basics.task import task_label
from core.formats.writing.summary import title_of
from core.formats.writing.task_tables import broken_rules
from core.model.output import Output
from core.model.station import Station
from core.model.station_table import station_columns, station_sentences, task_lists, tasks_in
from core.rules.rule import station_name
from core.rules.sharing import SHARING, pieces_today
from core.rules.take_rates import TAKE_RATES
from gui.report.blocks import (
    add_figures,
    named_value,
    pace_figures,
    tasks_by_place,
    unplaced_remark,
)
from gui.report.pages import Pages, Paragraphs, Text
from gui.state.wording import time_with_unit
from gui.widgets.numbers import cell_text

# The sheets are read from a step away, so the steps are set in the largest size that fits a page.
_SIZES = 16, 14, 12, 10.5, 9


class StationSheets(QObject):
    is_landscape = False

    def __init__(self, output: Output) -> None:
        super().__init__()
        self._balance, self._line = output.balance, output.balance.line
        self._pace, self._broken = pace_figures(output), broken_rules(output.balance)
        self._takt, self._remark = output.takt, unplaced_remark(output.balance)
        self.title = translate(title_of(self._line))
        self._done_today = tasks_by_place(self._line)
        # Of the extra columns, only these are printed. Others may be false for this balance.
        self.columns: Sequence[str] = ()

    def pages(self, size: QSizeF) -> Pages:
        pages = Pages(size)
        for station in self._balance.view:
            head = Text(self.tr("{0}, continued").format(self._name(station)), 22, bold=True)
            pages.on_one_page(partial(self._sheet, pages, station), _SIZES, head)
        return pages

    def _name(self, station: Station) -> str:
        """A name such as ST01 needs no word before it."""
        name = translate(station.name)
        return self.tr("Station {0}").format(name) if name[0].isdecimal() else name

    def _sheet(self, pages: Pages, station: Station, size: float) -> None:
        pages.paragraph(Text(self._name(station), size * 2.5, bold=True))
        pages.paragraph(Text(station.person or "", size * 1.6, bold=True))
        subtitle, total = self.tr("{0} · station {1} of {2}"), len(self._balance.stations)
        pages.paragraph(_small(subtitle.format(self.title, station.number, total), size))
        marks = map(translate, station_sentences(self._balance, station))
        for text in (*marks, self._remark):
            pages.paragraph(_small(text, size, bold=True))
        pages.space(size * 0.8)
        self._figures(pages, station, size)
        pages.space(6)
        self._steps(pages, station, size)
        self._gone(pages, station, size)

    def _figures(self, pages: Pages, station: Station, size: float) -> None:
        """Set the target and the times in large type, and then what the rules add."""
        figures, lines, details = list(self._pace), list[str](), list[str]()
        for column in station_columns(self._balance, station, self._takt):
            cell, declared = column.cell(station), column.declared
            if declared.is_time and declared.key and not declared.is_detail:
                figures.append((column.title, cell))
            elif isinstance(cell, Labelled) and cell.text:
                lines.append(named_value(column.title, cell_text(cell)))
            elif declared.is_detail and cell is not None:
                details.append(named_value(column.title, cell_text(cell)))
        add_figures(pages, figures, size * 1.4)
        for text in (_in_a_row(details), *lines):
            pages.paragraph(_small(text, size))

    def _steps(self, pages: Pages, station: Station, size: float) -> None:
        head = [_small(each, size, bold=True) for each in (self.tr("Step"), self.tr("Task"), "")]
        time = self.tr("Mean time") if self._line.models else self.tr("Time")
        head.append(Text(time, head[0].size, bold=True, right=True))
        lists, steps = task_lists(self._balance), count(1)
        for each in lists:
            tasks = tasks_in(station, each)
            if tasks and len(lists) > 1:
                pages.heading(translate(each.title), size)
            rows = [self._step(next(steps), task, station, size) for task in tasks]
            pages.table(head, rows, wide=2)
        if not station.tasks:
            pages.paragraph(Text(self.tr("No tasks are done at this station."), size))

    def _step(self, step: int, task: Task, station: Station, size: float) -> list[Paragraphs]:
        line, about = self._line, [Text(task.name, size)]
        if line.has_current_stations and station.place not in pieces_today(line, task):
            text = self.tr("NEW task")
            if task.current_station:
                source = line.naming.name(task.current_station)
                text = self.tr("NEW here, from station {0}").format(source)
            about.append(_small(text, size, bold=True))
        for message in map(translate, self._broken.get(task.id, ())):
            about.append(_small(self.tr("! Breaks a rule: {0}.").format(message), size, bold=True))
        if count := station.pieces.get(task.id):
            text = self.tr("{0} of each {1} pieces").format(count, line.options.bundle)
            about.append(_small(text, size, bold=True))
        for rule in SHARING, TAKE_RATES:
            about.append(_small(translate(rule.task_note(self._balance, task)), size))
        if len(set(times := station.own_times[station.tasks.index(task.id)])) > 1:
            text = self._by_model(times)
            text = text if all(times) else self.tr("Only for {0}").format(text)
            about.append(_small(text, size))
        cells = ((name, task.cell(index).strip()) for index, name in enumerate(line.extra_columns))
        ticked = [named_value(name, cell) for name, cell in cells if cell and name in self.columns]
        about.append(_small(" · ".join(ticked), size))
        time = time_with_unit(line.mix.mean(times), line)
        # In some lines the id is the name.
        code = Text("" if task.id == task.name else task.id, size, bold=True)
        return [[Text(f"{step}.", size)], [code], about, [Text(time, size, right=True)]]

    def _gone(self, pages: Pages, station: Station, size: float) -> None:
        balance = self._balance
        left = (task for task in self._done_today[station.place] if task.id not in station.tasks)
        if gone := [task for task in left if task.id in balance.station_of]:
            pages.space(size)
            pages.paragraph(Text(self.tr("No longer done here"), size, bold=True))
            for task in gone:
                text, target = self.tr("{0}: now at station {1}"), station_name(balance, task.id)
                pages.paragraph(_small(text.format(task_label(task), translate(target)), size))

    def _by_model(self, times: tuple[Decimal, ...]) -> str:
        pairs = zip(self._line.models, times, strict=True)
        return _in_a_row([f"{name} {time_with_unit(t, self._line)}" for name, t in pairs if t])


def _small(text: str, size: float, bold: bool = False) -> Text:
    return Text(text, max(size * 0.75, 8), bold)


def _in_a_row(texts: Sequence[str]) -> str:
    """Join short texts, none of which is to be split over two lines."""
    return " · ".join(text.replace(" ", "\u00a0") for text in texts)
