"""Lays out the report of a balance, part by part."""

from dataclasses import replace
from decimal import Decimal
from enum import StrEnum, auto

from PySide6.QtCore import QObject, QSizeF

from core import Balance, Result, Task
from core.basics.message import translate
from core.basics.tables import DataTable, Labelled, TableColumn
from core.basics.task import task_label
from core.formats.writing import summary
from core.formats.writing.task_tables import broken_rules, move_table
from core.model.comparison import top_of_scale
from core.model.station_table import name_column, station_columns, task_columns
from core.model.verdict import judge, today_remarks
from gui.charts.load_picture import LoadPicture
from gui.charts.u_plan import UPlan
from gui.report.blocks import add_figures, add_pictures, add_table
from gui.report.diagram import add_diagram
from gui.report.pages import Pages, Text
from gui.report.station_sheets import StationSheets
from gui.state.wording import differences

_CHART_HEIGHT = 230


class ReportPart(StrEnum):
    SUMMARY = auto()
    LOAD_CHART = auto()
    MOVES = auto()
    DIAGRAM = auto()
    STATION_SHEETS = auto()


class Report(QObject):
    def __init__(
        self,
        balance: Balance,
        result: Result | None = None,
        takt: Decimal | None = None,
        colour_by: str | None = None,
    ) -> None:
        super().__init__()
        self._balance, self._result, self._line = balance, result, balance.line
        self._takt = result.goal.cycle_time if takt is None and result else takt
        self._colour_by = colour_by
        self._today, self._broken = Balance.today(balance.line), broken_rules(balance)
        self.title = translate(summary.title_of(balance.line))
        self.parts = set(ReportPart) - {ReportPart.DIAGRAM}

    def offered_parts(self) -> dict[ReportPart, str]:
        titles = {
            ReportPart.SUMMARY: self.tr("Summary"),
            ReportPart.LOAD_CHART: self.tr("Load chart"),
            ReportPart.MOVES: self.tr("Move list"),
            ReportPart.DIAGRAM: self.tr("Precedence diagram"),
            ReportPart.STATION_SHEETS: self.tr("Station sheets"),
        }
        return {
            part: titles[part] for part in ReportPart if self._today or part is not ReportPart.MOVES
        }

    def pages(self, size: QSizeF) -> Pages:
        pages, parts = Pages(size), self.parts.intersection(self.offered_parts())
        if parts != {ReportPart.STATION_SHEETS}:
            pages.paragraph(Text(self.title, 20, bold=True))
        for part, add in (
            (ReportPart.SUMMARY, self._overview),
            (ReportPart.LOAD_CHART, self._charts),
            (ReportPart.SUMMARY, self._change),
            (ReportPart.SUMMARY, self._stations),
            (ReportPart.MOVES, self._moves),
            (ReportPart.DIAGRAM, lambda pages: add_diagram(pages, self._balance)),
            (ReportPart.STATION_SHEETS, StationSheets(self._balance, self._takt, self.title).add),
        ):
            if part in parts:
                add(pages)
        return pages

    def _overview(self, pages: Pages) -> None:
        balance = self._balance
        pages.space(8)
        add_figures(pages, summary.figures(balance, self._takt), 16)
        verdict = judge(balance, self._result, takt=self._takt)
        pages.paragraph(Text(translate(verdict.headline), 12, bold=True))
        for sentence in verdict.details:
            is_fault = balance.violations and sentence not in verdict.caveats
            pages.paragraph(Text(f"! {translate(sentence)}" if is_fault else translate(sentence)))
        if conditions := summary.conditions(balance):
            pages.space(6)
            for sentence in conditions:
                pages.paragraph(Text(translate(sentence)))

    def _charts(self, pages: Pages) -> None:
        balance, today = self._balance, self._today
        picture = LoadPicture(balance, self.tr("Station loads"), self._takt, self._colour_by)
        pictures = [picture]
        if today:
            picture = replace(picture, top=top_of_scale((today, balance), self._takt))
            pictures = [
                replace(picture, balance=today, title=self.tr("Today")),
                replace(picture, title=self.tr("Proposed")),
            ]
        pages.space(10)
        add_pictures(pages, pictures, _CHART_HEIGHT)
        if self._line.is_u:
            plan = UPlan(balance, self.tr("Plan of the U"), colour_by=self._colour_by)
            add_pictures(pages, [plan], _CHART_HEIGHT)

    def _change(self, pages: Pages) -> None:
        if self._today is None:
            return
        head = ("", self.tr("Today"), self.tr("Proposed"), self.tr("Change", "noun"))
        rows = differences(self._today, self._balance)
        pages.space(6)
        pages.table(
            [Text(title, 9, bold=True, right=True) for title in head],
            ([[Text(text, 9, right=n > 0)] for n, text in enumerate(row)] for row in rows),
            wide=0,
        )
        pages.space(3)
        for remark in today_remarks(self._today):
            pages.paragraph(Text(translate(remark), 9))

    def _stations(self, pages: Pages) -> None:
        balance = self._balance
        number = name_column(balance)
        loads, words = DataTable(), task_columns(balance, self._label)
        for column in station_columns(balance):
            filled = column.filled(balance.view)
            is_words = any(isinstance(cell, Labelled) for cell in filled.cells)
            if any(cell is not None for cell in filled.cells):
                (words if is_words else loads).append(filled)
        pages.heading(self.tr("Stations"))
        if len(loads) + len(words) <= 5:
            add_table(pages, [number, *words, *loads], wide=1)
        else:
            add_table(pages, [number, *loads], wide=0)
            pages.space(10)
            add_table(pages, [number, *words], wide=1)
        if self._broken:
            pages.space(3)
            pages.paragraph(Text(self.tr("! marks a task that breaks a rule."), 9))

    def _label(self, task: Task) -> str:
        return "!\u00a0" * (task.id in self._broken) + task_label(task).replace(" ", "\u00a0", 1)

    def _moves(self, pages: Pages) -> None:
        moves = self._balance.moves
        pages.heading(self.tr("Tasks to move: {0}").format(len(moves)))
        if not moves:
            pages.paragraph(Text(self.tr("Every task stays where it is done today.")))
        ids, _, *rest = move_table(self._balance, with_new=True)
        labels = [self._label(self._line.task(str(each))) for each in ids.cells]
        add_table(pages, [TableColumn(self.tr("Task"), labels), *rest], wide=0)
