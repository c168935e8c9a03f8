"""Lays out a sheet for each station, to hang where the work is done."""

from decimal import Decimal
from itertools import count

from PySide6.QtCore import QObject

from core import Balance, Task
from core.basics.message import translate
from core.basics.precision import time_cell
from core.basics.tables import Labelled, with_unit
from core.basics.task import task_label
from core.formats.writing.task_tables import broken_rules
from core.model.station import Station
from core.model.station_table import station_columns, station_marks, task_lists, tasks_in
from gui.report.blocks import add_figures
from gui.report.pages import Pages, Paragraphs, Text
from gui.state.wording import time_with_unit
from gui.widgets import theme
from gui.widgets.numbers import cell_text

# The type is large, since the sheets are read from a step away.
_LARGE, _MEDIUM = 16, 12


class StationSheets(QObject):
    def __init__(self, balance: Balance, takt: Decimal | None, title: str) -> None:
        super().__init__()
        self._balance, self._line, self._takt, self._title = balance, balance.line, takt, title
        self._broken = broken_rules(balance)

    def add(self, pages: Pages) -> None:
        for station in self._balance.view:
            self._head(pages, station)
            self._figures(pages, station)
            pages.space(6)
            self._steps(pages, station)
            self._gone(pages, station)

    def _head(self, pages: Pages, station: Station) -> None:
        title, total = self.tr("Station {0}").format(station.name), len(self._balance.stations)
        pages.start_page(Text(self.tr("{0}, continued").format(title), 22, bold=True))
        pages.paragraph(Text(title, 44, bold=True))
        subtitle = self.tr("{0} · station {1} of {2}").format(self._title, station.number, total)
        pages.paragraph(Text(subtitle, _MEDIUM))
        for mark in station_marks(self._balance, station):
            pages.paragraph(Text(translate(mark.sentence), _LARGE, bold=True))
        pages.space(14)

    def _figures(self, pages: Pages, station: Station) -> None:
        """Set the station's times in large type, and then what the rules say of it."""
        unit, times, lines, details = self._line.unit, [], list[str](), list[str]()
        for column in station_columns(self._balance, station):
            cell, declared = column.cell(station), column.declared
            if declared.is_time and not declared.is_detail:
                times.append((column.title, cell))
            elif isinstance(cell, Labelled) and cell.text:
                lines.append(self._pair(column.title, cell_text(cell)))
            elif declared.is_detail and cell is not None:
                details.append(self._pair(column.title, cell_text(cell)).replace(" ", "\u00a0"))
        cycle_time = time_cell(station.cycle_time, self._line)
        times.append((with_unit(self.tr("Cycle time"), unit), cycle_time))
        if self._takt:
            times.append((with_unit(self.tr("Takt time"), unit), self._takt))
        add_figures(pages, times, 22)
        for text in filter(None, (" · ".join(details), *lines)):
            pages.paragraph(Text(text, _MEDIUM))

    def _steps(self, pages: Pages, station: Station) -> None:
        head = [Text(each, _MEDIUM, True) for each in (self.tr("Step"), self.tr("Task"), "")]
        time = self.tr("Mean time") if self._line.models else self.tr("Time")
        head.append(Text(time, _MEDIUM, True, right=True))
        lists, steps = task_lists(self._balance), count(1)
        for each in lists:
            tasks = tasks_in(station, each)
            if tasks and len(lists) > 1:
                pages.heading(translate(each.title), _LARGE)
            rows = [self._step(next(steps), task, station.number) for task in tasks]
            pages.table(head, rows, wide=2)
        if not station.tasks:
            pages.paragraph(Text(self.tr("No tasks are done at this station."), _LARGE))

    def _step(self, step: int, task: Task, station: int) -> list[Paragraphs]:
        line, about = self._line, [Text(task.name, _LARGE)]
        if line.has_current_stations and task.current_station is None:
            about.append(Text(self.tr("NEW task"), _MEDIUM, bold=True))
        elif line.has_current_stations and task.current_station != station:
            text = self.tr("NEW here, from station {0}").format(task.current_station)
            about.append(Text(text, _MEDIUM, bold=True))
        for message in map(translate, self._broken.get(task.id, ())):
            about.append(Text(self.tr("! Breaks a rule: {0}.").format(message), _MEDIUM, True))
        if len(set(times := line.model_times[line.index[task.id]])) > 1:
            text = self._by_model(times)
            about.append(
                Text(text if all(times) else self.tr("Only for {0}").format(text), _MEDIUM)
            )
        for index, column in enumerate(line.extra_columns):
            if task.cell(index).strip() and index not in line.mix.places:
                about.append(Text(self._pair(column, task.cell(index)), _MEDIUM))
        time = time_with_unit(line.exact_time_of(task.id), line)
        # In some lines the id is the name.
        code = Text("" if task.id == task.name else task.id, _LARGE, bold=True)
        return [[Text(f"{step}.", _LARGE)], [code], about, [Text(time, _LARGE, right=True)]]

    def _gone(self, pages: Pages, station: Station) -> None:
        if gone := [move for move in self._balance.moves if move.source == station.number]:
            pages.heading(self.tr("No longer done here"), _LARGE)
            for move in gone:
                text = self.tr("{0}: now at station {1}")
                label = task_label(move.task)
                pages.paragraph(Text(text.format(label, move.target), _MEDIUM))

    def _by_model(self, times: tuple[Decimal, ...]) -> str:
        pairs = zip(self._line.models, times, strict=True)
        texts = (f"{name} {theme.time_text(time, self._line.unit)}" for name, time in pairs if time)
        return " · ".join(text.replace(" ", "\u00a0") for text in texts)

    def _pair(self, name: str, value: str) -> str:
        return self.tr("{name}: {value}").format(name=translate(name), value=value)
