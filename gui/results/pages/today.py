"""Shows today's balance beside the proposed one, with what changes and which tasks move."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QToolButton, QVBoxLayout, QWidget

from core import Balance
from core.basics.message import Plural, translate
from core.basics.tables import Cell, rows_of
from core.basics.task import task_label
from core.formats.writing.task_tables import move_table, person_move_table
from core.model.comparison import top_of_scale
from core.model.verdict import Tone, Verdict, crew_changes, station_changes, today_remarks
from gui.charts.load_picture import LoadPicture
from gui.results.hand_edits import HandEdits
from gui.results.on_screen import BalanceOnScreen, BalanceOrigin
from gui.results.pages.base import Page, Parts, show_verdict, split
from gui.results.table import ResultTable
from gui.state.wording import differences
from gui.widgets.notice import Notice
from gui.widgets.numbers import cell_text, with_unit


class ComparePage(Page):
    def __init__(self, on_screen: BalanceOnScreen, edits: HandEdits, make_today: QAction) -> None:
        super().__init__(on_screen, edits)
        self.today_chart = self.load_chart(is_editable=False)
        self.proposed_chart = self.load_chart()
        self.change = Notice(as_list=True)
        self.moves = ResultTable(self.tr("Moves"), 0)
        self.moves.selectionModel().selectionChanged.connect(self._pick_moves)
        self._ids: list[str] = []
        self._listed: Balance | None = None
        self._today: Balance | None = None
        self._is_filling = False
        button = QToolButton()
        button.setDefaultAction(make_today)
        button.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        charts, words = QWidget(), QWidget()
        row = QHBoxLayout(charts)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(2)
        row.addWidget(self.today_chart, 1)
        row.addWidget(self.proposed_chart, 1)
        column = QVBoxLayout(words)
        column.setContentsMargins(6, 4, 4, 4)
        column.setSpacing(2)
        column.addWidget(self.change, 1)
        column.addWidget(button)
        below = split(Qt.Orientation.Horizontal, (words, 1), (self.moves, 1))
        self._charts, self._below = charts, below
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(split(Qt.Orientation.Vertical, (charts, 6), (below, 4)))

    def redraw(self) -> None:
        on_screen = self.on_screen
        self._charts.setVisible(Parts.CHART in self.parts)
        self._below.setVisible(Parts.TABLE in self.parts)
        proposed = None if on_screen.source is BalanceOrigin.TODAY else on_screen.balance
        if proposed is not self._listed or proposed is None:
            # An out-of-date balance is compared with the line that it was made for.
            self._today = Balance.today(proposed.line) if proposed else None
            self._list_moves(proposed)
        today = self._today if on_screen.is_stale and self._today else on_screen.today
        takt, colour_by = on_screen.takt, on_screen.colour_by
        top = top_of_scale(filter(None, (today, proposed)), takt)
        for chart, title, balance in (
            (self.today_chart, self.tr("Today"), today),
            (self.proposed_chart, self.tr("Proposed"), proposed),
        ):
            if balance:
                highlights = replace(on_screen.highlights(balance), shows_origin=True)
                chart.show_picture(
                    LoadPicture(
                        balance, title, takt, colour_by, highlights, top, bars=on_screen.bars
                    )
                )
            else:
                chart.show_nothing(title, self.tr("Press Balance (F5) for a proposal."))
        show_verdict(self.change, self._comparison(today, proposed))
        self._follow_selection()

    def _comparison(self, today: Balance | None, proposed: Balance | None) -> Verdict:
        remarks = today_remarks(today) if today else []
        if today is None or proposed is None:
            return Verdict(Tone.OPEN, self.tr("Nothing is proposed yet"), tuple(remarks))
        template = self.tr("{0} {1} → {2} ({3})")
        details = station_changes(proposed) + crew_changes(proposed)
        details += (template.format(*d) for d in differences(today, proposed, self.on_screen.takt))
        moved = len(proposed.moves)
        headline = translate(Plural("{count} task moves", "{count} tasks move", moved))
        headline = headline if moved else self.tr("No task moves")
        if count := len(proposed.person_moves):
            people = Plural("{count} person changes place", "{count} people change place", count)
            headline = f"{headline} · {translate(people)}"
        if self.on_screen.is_stale:
            headline = self.tr("{0} (out of date)").format(headline)
        if moved:
            remarks.append(self.tr("A moved task has a •."))
        takt = self.on_screen.takt
        is_sound = not proposed.violations and (not takt or proposed.meets(takt))
        is_faster = proposed.exact_cycle_time < today.exact_cycle_time
        is_gain = is_faster and is_sound and not self.on_screen.is_stale
        return Verdict(Tone.GOOD if is_gain else Tone.OPEN, headline, (*details, *remarks))

    def _list_moves(self, proposed: Balance | None) -> None:
        rows: list[tuple[Cell, ...]] = []
        self._listed, self._ids = proposed, []
        if proposed:
            ids, _, times, sources, targets = move_table(proposed, with_new=True)
            self._ids = list(map(str, ids.cells))
            labels = (task_label(proposed.line.task(task_id)) for task_id in self._ids)
            rows += zip(labels, times.cells, map(_way, sources.cells, targets.cells), strict=True)
            people = rows_of(person_move_table(proposed))
            rows += ((name, "", _way(source, target)) for name, source, target in people)
        unit = proposed.line.unit if proposed else self.document.draft.unit
        self._is_filling = True
        title = self.tr("Task or person") if proposed and proposed.person_moves else self.tr("Task")
        self.moves.fill((title, with_unit(self.tr("Time"), unit), self.tr("Station")), rows, 60)
        self._is_filling = False

    def _follow_selection(self) -> None:
        chosen = set(self.document.selection)
        self._is_filling = True
        self.moves.select_rows([row for row, task_id in enumerate(self._ids) if task_id in chosen])
        self._is_filling = False

    def _pick_moves(self) -> None:
        if not self._is_filling:
            rows = self.moves.selected_rows()
            self.document.select(self._ids[row] for row in rows if row < len(self._ids))


def _way(source: Cell, target: Cell) -> str:
    return f"{cell_text(source)} → {cell_text(target)}"
