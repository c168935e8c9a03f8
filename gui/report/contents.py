"""Lays out the report of a balance, part by part."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from enum import StrEnum, auto

from PySide6.QtCore import QObject, QSizeF

from core import Balance, Result, Task
from core.basics.message import Message, translate
from core.basics.tables import TableColumn
from core.formats.writing import summary
from core.formats.writing.task_tables import broken_rules, move_table, person_move_table
from core.model.output import Output, ShiftPlan
from core.model.station_table import name_column, station_columns
from core.model.verdict import today_remarks
from gui.charts.bars import BarChoice, Bars
from gui.charts.load_picture import LoadPicture
from gui.report.blocks import (
    add_figures,
    add_machines,
    add_pictures,
    add_section,
    add_table,
    add_title,
    pieces_remark,
    unbroken_label,
)
from gui.report.diagram import add_diagram
from gui.report.pages import Pages, Text
from gui.state.wording import differences

# A short line gets the lower chart, so that its report is one page.
_CHART_HEIGHTS, _TODAY_HEIGHT = (250, 350), 200
# The summary of a balance that breaks more rules ends in their number.
_MOST_DETAILS = 10
# The list of the stations' tasks has at most so many columns. Others go to a second table.
_MOST_COLUMNS, _FEW_COLUMNS = 7, 3


class ReportPart(StrEnum):
    SUMMARY = auto()
    LOAD_CHART = auto()
    STATIONS = auto()
    CHANGE = auto()
    MOVES = auto()
    DIAGRAM = auto()


USUAL_PARTS = frozenset(ReportPart) - {ReportPart.MOVES, ReportPart.DIAGRAM}


class Report(QObject):
    """The pages for a manager. With its usual parts, a line of 70 tasks takes two or three."""

    is_landscape = False

    def __init__(
        self,
        balance: Balance,
        result: Result | None = None,
        takt: Decimal | None = None,
        colour_by: str | None = None,
        *,
        plan: ShiftPlan | None = None,
        is_today: bool = False,
        bars: BarChoice = Bars.MEAN,
        advice: Sequence[str] = (),
    ) -> None:
        super().__init__()
        takt = result.goal.cycle_time if takt is None and result else takt
        self.output, self._balance = Output(balance, takt, plan), balance
        self._verdicts = summary.verdicts(self.output, result, is_today, advice)
        self.picture = LoadPicture(balance, self.tr("Station loads"), takt, colour_by, bars=bars)
        self._today = None if is_today else Balance.today(balance.line)
        self._broken = broken_rules(balance).keys() & balance.station_of.keys()
        self._moved = {move.task.id for move in balance.moves}
        self.title = translate(summary.title_of(balance.line))
        self.parts = set(USUAL_PARTS)

    def offered_parts(self) -> dict[ReportPart, str]:
        titles = {
            ReportPart.SUMMARY: self.tr("Summary"),
            ReportPart.LOAD_CHART: self.tr("Load chart"),
            ReportPart.STATIONS: self.tr("Stations"),
            ReportPart.CHANGE: self.tr("Change from today"),
            ReportPart.MOVES: self.tr("Move list"),
            ReportPart.DIAGRAM: self.tr("Precedence diagram"),
        }
        unused = () if self._today else (ReportPart.CHANGE, ReportPart.MOVES)
        return {part: title for part, title in titles.items() if part not in unused}

    def pages(self, size: QSizeF) -> Pages:
        pages, parts = Pages(size), self.parts.intersection(self.offered_parts())
        add_title(pages, self.title)
        for part, add in (
            (ReportPart.SUMMARY, self._overview),
            (ReportPart.LOAD_CHART, self._chart),
            (ReportPart.STATIONS, self._stations),
            (ReportPart.CHANGE, self._change),
            (ReportPart.MOVES, self._moves),
            (ReportPart.DIAGRAM, lambda pages: add_diagram(pages, self._balance)),
        ):
            if part in parts:
                add(pages)
        return pages

    def _overview(self, pages: Pages) -> None:
        first, *others = self._verdicts
        pages.space(4)
        pages.paragraph(Text(translate(first.headline), 14, bold=True))
        self._details(pages, first.details, 10)
        pages.space(10)
        for group in summary.figure_groups(self.output):
            add_figures(pages, group, 16)
        for verdict in others:
            pages.paragraph(Text(translate(verdict.headline), 10, bold=True))
            self._details(pages, verdict.details, 9)
            pages.space(4)
        for sentence in summary.conditions(self.output):
            pages.paragraph(Text(translate(sentence), 9))
        add_machines(pages, self._balance)

    def _details(self, pages: Pages, details: tuple[str, ...], size: float) -> None:
        texts = list(map(translate, details))
        if min(len(texts), len(self._balance.violations)) > _MOST_DETAILS + 1:
            rest = Message("And {count:,} more.", count=len(texts) - _MOST_DETAILS)
            texts[_MOST_DETAILS:] = [translate(rest)]
        for text in texts:
            pages.paragraph(Text(text, size))

    def _chart(self, pages: Pages) -> None:
        pages.space(10)
        height = _CHART_HEIGHTS[len(self._balance.stations) > 10]
        add_pictures(pages, [self.picture], pages.fitting(height, least=220))

    def _stations(self, pages: Pages) -> None:
        balance = self._balance
        table, details = summary.station_list(balance, self._label), [name_column(balance)]
        tasks = len(table) - 1
        columns = station_columns(balance, takt=self.output.takt)
        if sum(not column.declared.is_detail for column in columns) > _FEW_COLUMNS:
            # The utilisation says the same as the idle time, and the tasks need the room.
            columns = [column for column in columns if column.declared.title != Message("Idle")]
        for column in columns:
            filled = column.filled(balance.view)
            if any(cell is not None for cell in filled.cells):
                is_apart = column.declared.is_detail or len(table) == _MOST_COLUMNS
                (details if is_apart else table).append(filled)
        signs = [self.tr("• marks a task that moves.")] * bool(self._moved)
        signs += [self.tr("! marks a task that breaks a rule.")] * bool(self._broken)
        signs += filter(None, [pieces_remark(balance)])
        add_section(pages, self.tr("Stations"), table, wide=tasks, note=" ".join(signs))
        if len(details) > 1:
            title = self.tr("Loads by model") if balance.line.models else self.tr("Further figures")
            add_section(pages, title, details)

    def _change(self, pages: Pages) -> None:
        pages.keep_together(lambda: self._today_and_proposed(pages))

    def _today_and_proposed(self, pages: Pages) -> None:
        today, balance = self._today, self._balance
        assert today is not None
        titles = "", self.tr("Today"), self.tr("Proposed"), self.tr("Change", "noun")
        pages.heading(self.tr("Change from today"))
        rows = [
            *differences(today, balance, self.output.takt),
            (self.tr("Tasks moved"), "", str(len(self._moved)), ""),
        ]
        if count := len(balance.person_moves):
            rows.append((self.tr("People who move"), "", str(count), ""))
        pages.table(
            [Text(title, 9, bold=True, right=True) for title in titles],
            ([[Text(text, 9, right=n > 0)] for n, text in enumerate(row)] for row in rows),
            wide=0,
        )
        pages.space(3)
        for remark in today_remarks(today):
            pages.paragraph(Text(translate(remark), 9))
        pages.space(6)
        picture = replace(self.picture, balance=today, title=self.tr("Today"))
        add_pictures(pages, [picture], pages.fitting(_TODAY_HEIGHT, least=140))

    def _label(self, task: Task) -> str:
        signs = "!\u00a0" * (task.id in self._broken) + "•\u00a0" * (task.id in self._moved)
        return signs + unbroken_label(task)

    def _moves(self, pages: Pages) -> None:
        moves, line = self._balance.moves, self._balance.line
        pages.heading(self.tr("Tasks to move: {0}").format(len(moves)))
        if not moves:
            pages.paragraph(Text(self.tr("Every task stays where it is done today.")))
        ids, _, *rest = move_table(self._balance, with_new=True)
        labels = [unbroken_label(line.task(str(each))) for each in ids.cells]
        add_table(pages, [TableColumn(self.tr("Task"), labels), *rest], wide=0)
        if self._balance.person_moves:
            add_section(pages, self.tr("People who move"), person_move_table(self._balance), wide=0)
