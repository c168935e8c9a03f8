"""Shows the sweep over the number of tasks that may move."""

from PySide6.QtCore import Qt

from core import Balance, Result
from core.basics.message import translate
from core.rules.station_count import counted
from gui.charts.caption import LegendEntry, pen
from gui.results.hand_edits import HandEdits
from gui.results.on_screen import BalanceOnScreen
from gui.results.pages.sweep import SweepPage
from gui.solving.solver_thread import Job
from gui.state.wording import cycle_time_text
from gui.widgets import theme


class GainPage(SweepPage):
    job = Job.MOVE_SWEEP

    def __init__(self, on_screen: BalanceOnScreen, edits: HandEdits) -> None:
        invitation = self.tr("Which few moves give most of the gain? Press Compare.")
        super().__init__(on_screen, edits, invitation)
        self._scope = self.add_field("")
        self._today: Balance | None = None

    def counted(self) -> str:
        return self.tr("Tasks moved")

    def start(self) -> None:
        self.document.commit_edits()
        self._today = self.on_screen.today
        self.runner.sweep_moves(self.stations_in_question(), self.seconds.value())

    def add(self, result: Result) -> None:
        """Keep a balance only if it beats all that move fewer tasks.

        Of the limits that are too low for any balance, only the highest gets a row.
        """
        count = len(result.balance.moves) if result.balance else result.goal.max_moves or 0
        found = sorted([*self.results.items(), (count, result)], key=_fewest_then_best)
        self.results, best = {}, None
        for moves, each in found:
            if each.balance and (best is None or each.balance.exact_cycle_time < best):
                self.results[moves], best = each, each.balance.exact_cycle_time
            elif best is None:
                self.results = {moves: each}

    def level(self) -> tuple[float, LegendEntry] | None:
        if not (today := self._today):
            return None
        text = self.tr("Today {0}").format(cycle_time_text(today))
        line_pen = pen(theme.colours().muted, 1.4, Qt.PenStyle.DashLine)
        return float(today.cycle_time), LegendEntry(text, line_pen)

    def redraw(self) -> None:
        swept = next((result.goal.stations for result in self.results.values()), None)
        count, line = swept or self.stations_in_question(), self.line or self.document.line
        self._scope.setText(f"{translate(counted(line, count))} ·" if line else "")
        super().redraw()


def _fewest_then_best(entry: tuple[int, Result]) -> tuple[int, float, bool]:
    moves, result = entry
    return moves, float(result.balance.cycle_time if result.balance else "inf"), not result.optimal
