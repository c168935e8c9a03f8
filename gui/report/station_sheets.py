"""A sheet for each station, to hang where the work is done."""

from decimal import Decimal

from PySide6.QtCore import QObject

from core import Balance, Task
from core.basics.message import Plural, translate
from core.basics.task import task_label
from core.formats.writing import station_tables as stations
from core.formats.writing.cells import Rounded, with_unit
from core.formats.writing.task_tables import broken_rules
from core.model.precision import exact_time, load_digits
from core.model.station import Station
from gui.report.blocks import add_figures, text_of
from gui.report.pages import Cell, Pages, Text
from gui.state.wording import time_with_unit
from gui.widgets import theme

# They are read from a step away.
_LARGE, _MEDIUM = 16, 12


class StationSheets(QObject):
    def __init__(self, balance: Balance, takt: Decimal | None, title: str) -> None:
        super().__init__()
        self._balance, self._line, self._takt, self._title = balance, balance.line, takt, title
        self._broken = broken_rules(balance)
        self._digits = load_digits(balance)

    def add(self, pages: Pages) -> None:
        rules = stations.rule_fields(self._balance)
        for station in self._balance.view:
            self._head(pages, station)
            for field in rules:
                if text := text_of(field.cells[station.number - 1]):
                    pages.paragraph(Text(self._pair(field.title, text), _MEDIUM))
            pages.space(6)
            self._steps(pages, station)
            self._gone(pages, station)

    def _head(self, pages: Pages, station: Station) -> None:
        balance, unit = self._balance, self._line.unit
        title = self.tr("Station {0}").format(station.number)
        pages.start_page(Text(self.tr("{0}, continued").format(title), 22, bold=True))
        pages.paragraph(Text(title, 44, bold=True))
        place = self.tr("{0} · station {1} of {2}")
        pages.paragraph(Text(place.format(self._title, station.number, len(balance.view)), _MEDIUM))
        if is_shared := station.workers > 1:
            crew = Plural(
                "× {count}: {count} person does all the steps.",
                "× {count}: {count} people take the units in turn, and each does all the steps.",
                station.workers,
            )
            pages.paragraph(Text(translate(crew), _LARGE, bold=True))
        pages.space(14)
        work = self.tr("Mean work here") if self._line.models else self.tr("Work here")
        times = (
            (work, Rounded(station.work.mean, self._digits)),
            (
                self.tr("Time per person"),
                Rounded(station.work.each, self._digits) if is_shared else None,
            ),
            (self.tr("Idle time"), Rounded(station.cycle_time - station.work.each, self._digits)),
            (self.tr("Cycle time"), Rounded(station.cycle_time, self._digits)),
            (self.tr("Takt time"), self._takt),
        )
        add_figures(pages, [(with_unit(name, unit), t) for name, t in times if t is not None], 22)
        if any(loads := station.model_loads):
            pages.paragraph(
                Text(self._pair(self.tr("Work on each model"), self._by_model(loads)), _MEDIUM)
            )

    def _steps(self, pages: Pages, station: Station) -> None:
        head = [Text(each, _MEDIUM, True) for each in (self.tr("Step"), self.tr("Task"), "")]
        time = self.tr("Mean time") if self._line.models else self.tr("Time")
        head.append(Text(time, _MEDIUM, True, right=True))
        for title, ids, first in (
            (self.tr("On the entry leg"), station.entry, 1),
            (self.tr("On the exit leg"), station.exit, len(station.entry) + 1),
        ):
            if ids and self._line.is_u:
                pages.heading(title, _LARGE)
            steps = enumerate(map(self._line.task, ids), first)
            pages.table(head, [self._step(*step, station.number) for step in steps], wide=2)
        if not station.tasks:
            pages.paragraph(Text(self.tr("No tasks are done at this station."), _LARGE))

    def _step(self, step: int, task: Task, station: int) -> list[Cell]:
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
        for place, column in enumerate(line.extra_columns):
            if task.cell(place).strip() and place not in line.mix.places:
                about.append(Text(self._pair(column, task.cell(place)), _MEDIUM))
        time = time_with_unit(exact_time(line, task.id), line)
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
