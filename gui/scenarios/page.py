"""Shows today's line and the scenarios side by side: their figures, and their load charts."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QPalette, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QMenu, QScrollArea, QVBoxLayout, QWidget

from core.basics.message import Message, Plural, Sentence, message_of, translate
from core.forecast.comparing import compared_setups, with_forecasts
from core.model.comparison import Comparison, compare, today_scenario
from core.model.scenario import Scenario
from core.rules.settings import read_number
from gui.charts.load_chart import LoadChart
from gui.charts.load_picture import LoadPicture
from gui.results.pages.base import remark_label
from gui.scenarios.commands import ScenarioCommands
from gui.scenarios.table import ScenarioRow, ScenarioTable
from gui.scenarios.variants import Variants
from gui.solving.fields import labelled
from gui.solving.runner import Runner
from gui.state.document import Document
from gui.state.scenarios import snapshot
from gui.widgets import prompts, theme
from gui.widgets.actions import action, fill
from gui.widgets.notice import Notice
from gui.widgets.tool_bar import ToolBar
from gui.widgets.typed_numbers import from_field

_NARROWEST_CHART = 160
# In lines of text: a chart's least height, the table's first rows, and the buttons and notes.
_CHART_LINES, _TABLE_LINES, _OTHER_LINES = 7, 9, 5


class ScenariosPage(QWidget):
    # This is emitted when a scenario is put on screen.
    opened = Signal()
    # This carries the reason why a typed hourly rate was not taken.
    remarked = Signal(str)
    pdf_requested = Signal()

    def __init__(self, document: Document, runner: Runner) -> None:
        super().__init__()
        self._document, self._runner = document, runner
        self.commands = ScenarioCommands(document, runner, self)
        self.variants = Variants(document, runner, self)
        self.table, self.notice = ScenarioTable(self), Notice(self, is_strip=True)
        self.cost_basis = remark_label()
        self.charts: list[LoadChart] = []
        self._colour_by: str | None = None
        self.rate = QLineEdit(alignment=Qt.AlignmentFlag.AlignRight)
        self.rate.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 7) + 16)
        self.rate.setToolTip(self.tr("What an hour of one person costs. It gives the cost a unit."))
        self._create_actions()
        self._lay_out()
        self.variants.added.connect(self.select)
        self.variants.failed.connect(
            partial(prompts.inform, self), Qt.ConnectionType.QueuedConnection
        )
        self.table.renamed.connect(self.commands.rename)
        self.table.itemSelectionChanged.connect(self._enable)
        self.table.activated.connect(self.open.trigger)
        self.rate.editingFinished.connect(self._write_rate)
        document.commit_requested.connect(self._write_rate)
        document.replaced.connect(self.table.unticked.clear)
        for signal in (
            document.changed,
            runner.state_changed,
            runner.forecaster.changed,
            self.commands.changed,
            self.table.ticks_changed,
            theme.changed,
        ):
            signal.connect(self._refresh)

    def comparison(self) -> Comparison:
        """Compare the ticked scenarios. One that is out of date says so in its name."""
        scenarios = []
        for row in self._rows():
            if row.key not in self.table.unticked:
                stale = Message("{name} (out of date)", name=row.scenario.name)
                scenarios.append(
                    replace(row.scenario, name=stale) if row.is_stale else row.scenario
                )
        return self._compare("ticked", scenarios)

    def whole_comparison(self) -> Comparison | None:
        """Wait for the simulations that are under way. Return None if the user cancels."""
        forecaster = self._runner.forecaster
        self.comparison()
        is_whole = prompts.wait(
            self,
            self.tr("Simulating…"),
            lambda: not forecaster.is_working_for("ticked"),
            forecaster.changed,
        )
        return self.comparison() if is_whole else None

    def colour_by(self, column: str | None) -> None:
        if column != self._colour_by:
            self._colour_by = column
            self._refresh()

    def select(self, index: int) -> None:
        indexes = [row.kept_index for row in self.table.rows]
        if index in indexes:
            self.table.setCurrentCell(indexes.index(index), 0)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_charts()

    def _fit_charts(self) -> None:
        """The charts give way to the table's first rows, where there is no room for both."""
        line = self.fontMetrics().height()
        least = _CHART_LINES * line + self._chart_area.horizontalScrollBar().sizeHint().height()
        above = min(self.table.sizeHint().height(), _TABLE_LINES * line) + _OTHER_LINES * line
        self._chart_area.setMinimumHeight(least)
        self._chart_area.setVisible(self.height() >= above + least)

    def _create_actions(self) -> None:
        def add(text: str, slot: Callable[[int], None], *keys: str, tip: str = "") -> QAction:
            def run() -> None:
                if (index := self.table.kept_index) is not None:
                    slot(index)

            made = action(self, text, run, *keys, tip=tip)
            made.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            self.table.addAction(made)
            return made

        commands, tip = self.commands, self.tr("Put this scenario on screen, with its options")
        self.open = add(self.tr("&Open"), self._open, tip=tip)
        self.rename = add(self.tr("Re&name"), self._rename, "F2")
        self.duplicate = add(self.tr("D&uplicate"), commands.duplicate)
        self.overwrite = add(self.tr("&Replace with the balance on screen"), commands.overwrite)
        self.delete = add(self.tr("&Delete"), commands.delete, "Del")
        self.one_fewer = add(
            self.tr("−1 person"),
            partial(self.variants.add, by=-1),
            tip=self.tr("Keep a further scenario, balanced with one person fewer"),
        )
        self.one_more = add(
            self.tr("+1 person"),
            partial(self.variants.add, by=1),
            tip=self.tr("Keep a further scenario, balanced with one person more"),
        )
        tip = self.tr("Save the comparison of the ticked scenarios")
        self.pdf = action(self, self.tr("PDF…"), self.pdf_requested.emit, tip=tip)
        self.table.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

    def _lay_out(self) -> None:
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setAutoFillBackground(True)
        bar, top, charts = ToolBar(), QHBoxLayout(), QWidget()
        for entry in (self.open, self.one_fewer, self.one_more, self.pdf):
            bar.add(entry)
        others = [self.rename, self.duplicate, self.overwrite, self.delete]
        more = fill(QMenu(self.tr("More"), self), others)
        bar.add_menu(more, self.tr("Rename, duplicate, replace or delete this scenario"))
        top.setContentsMargins(0, 0, 4, 0)
        top.addWidget(bar, 1)
        top.addWidget(labelled(self.tr("Hourly rate"), self.rate))
        self._chart_row = QHBoxLayout(charts)
        self._chart_row.setContentsMargins(0, 0, 0, 0)
        self._chart_row.setSpacing(2)
        self._chart_area = area = QScrollArea(widgetResizable=True)
        area.setFrameShape(QScrollArea.Shape.NoFrame)
        self.setMinimumSize(240, 150)
        area.setWidget(charts)
        self.notice.close_button.hide()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(top)
        layout.addWidget(self.notice)
        layout.addWidget(self.table)
        layout.addWidget(self.cost_basis)
        layout.addWidget(area, 1)

    def _rows(self) -> list[ScenarioRow]:
        document, rows = self._document, []
        shown = snapshot(document.project, None, document.kept)
        if today := today_scenario(document.line, shown.takt_time, shown.plan):
            rows.append(ScenarioRow(replace(today, flow=shown.flow), "\ntoday"))
        for index, kept in enumerate(document.kept):
            is_shown = replace(kept, name=shown.name) == shown
            rows.append(ScenarioRow(kept, kept.name, index, self.commands.is_stale(kept), is_shown))
        if shown.balance and not any(row.is_on_screen for row in rows):
            rows.append(
                ScenarioRow(shown, "\non screen", None, document.is_stale, is_on_screen=True)
            )
        return [replace(row, scenario=_in_unit(row.scenario, document.draft.unit)) for row in rows]

    def _compare(self, who: str, scenarios: list[Scenario]) -> Comparison:
        """Compare them, with as much of the output to expect as has been worked out."""
        document = self._document
        setups = compared_setups(scenarios, document.scenario, document.parameters)
        forecasts = [job.forecast for job in self._runner.forecaster.ask(who, setups)]
        return with_forecasts(compare(scenarios, hourly_rate=document.hourly_rate), forecasts)

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        rows, rate = self._rows(), self._document.hourly_rate
        self.table.fill(rows, self._compare("all", [row.scenario for row in rows]))
        if not self.rate.isModified():
            self.rate.setText(theme.time_text(rate) if rate else "")
        comparison = self.comparison()
        self.cost_basis.setText(" ".join(map(translate, comparison.cost_basis)))
        self.cost_basis.setVisible(bool(comparison.cost_basis))
        self._draw(comparison)
        self._fit_charts()
        self._enable()
        if self._document.kept and (count := len(self.commands.to_balance_again())):
            text = Plural(
                "{count} scenario may have a better balance now.",
                "{count} scenarios may have a better balance now.",
                count,
            )
            slot = None if self._runner.is_running else self.commands.balance_again
            button = self.tr("Balance all again")
            failures = self.commands.failures
            badge = "alert" if failures else "info"
            self.notice.tell(translate(text), failures, button, slot, badge=badge)
        else:
            self.notice.hide()

    def _draw(self, comparison: Comparison) -> None:
        entries = comparison.entries
        while len(self.charts) > len(entries):
            self.charts[-1].hide()
            self.charts.pop().deleteLater()
        while len(self.charts) < len(entries):
            self.charts.append(LoadChart())
            self.charts[-1].setMinimumWidth(_NARROWEST_CHART)
            self._chart_row.addWidget(self.charts[-1], 1)
        ceiling = comparison.ceiling
        for chart, each in zip(self.charts, entries, strict=True):
            title, top = translate(each.name), comparison.in_unit_of(each, ceiling)
            column = self._colour_by if self._colour_by in each.balance.line.extra_columns else None
            chart.show_picture(
                LoadPicture(each.balance, title, takt=each.takt, top=top, colour_by=column)
            )

    def _enable(self) -> None:
        for entry in self.table.actions():
            entry.setEnabled(self.table.kept_index is not None)
        if self._document.balance is None:
            self.overwrite.setEnabled(False)
        index = self.table.kept_index
        for entry, by in (self.one_fewer, -1), (self.one_more, 1):
            entry.setEnabled(index is not None and self.variants.is_possible(index, by))

    def _open(self, index: int) -> None:
        self.commands.open(index)
        self.opened.emit()

    def _rename(self, index: int) -> None:
        self.table.edit(self.table.currentIndex().siblingAtColumn(0))

    def _write_rate(self) -> None:
        if not self.rate.isModified():
            return
        self.rate.setModified(False)
        try:
            text = from_field(self.rate.text().strip())
            rate = read_number(text, 0, 10**9) if text else None
        except ValueError as error:
            cause = translate(Sentence(message_of(error)))
            self.remarked.emit(self.tr("The hourly rate is unchanged. {0}").format(cause))
        else:
            self._document.change(self.tr("Change the hourly rate"), hourly_rate=rate or None)
        self._refresh()


def _in_unit(scenario: Scenario, unit: str | None) -> Scenario:
    """Drop the takt if the balance is of an earlier line, whose times have another unit."""
    if scenario.balance is None or scenario.balance.line.unit == unit:
        return scenario
    return replace(scenario, goal=None, takt=None)
