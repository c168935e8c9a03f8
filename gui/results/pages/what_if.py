"""Shows the sweep over the number of stations."""

from core import Result
from core.basics.limits import MAX_STATIONS
from core.basics.message import translate
from core.rules.station_count import count_title
from gui.charts.caption import LegendEntry, takt_pen
from gui.results.hand_edits import HandEdits
from gui.results.on_screen import BalanceOnScreen
from gui.results.pages.sweep import SweepPage
from gui.solving.fields import whole_box
from gui.solving.solver_thread import Job
from gui.widgets import theme


class WhatIfPage(SweepPage):
    job = Job.STATION_SWEEP

    def __init__(self, on_screen: BalanceOnScreen, edits: HandEdits) -> None:
        invitation = self.tr("What would a station more, or fewer, give? Press Compare.")
        super().__init__(on_screen, edits, invitation)
        self.first = whole_box(1, MAX_STATIONS, self.tr("The smallest number to try"))
        self.last = whole_box(1, MAX_STATIONS, self.tr("The largest number to try"))
        self.add_field(self.tr("to"), self.last)
        self._from = self.add_field(self.tr("Stations from"), self.first)
        self._suggested = (1, 1)

    def counted(self) -> str:
        return translate(count_title(self.line or self.document.line))

    def start(self) -> None:
        self.document.commit_edits()
        for box in (self.first, self.last):
            box.interpretText()
        self._suggest_range()
        first, last = sorted((self.first.value(), self.last.value()))
        self.runner.sweep_stations(range(first, last + 1), self.seconds.value())

    def add(self, result: Result) -> None:
        assert result.goal.stations is not None
        self.results[result.goal.stations] = result

    def level(self) -> tuple[float, LegendEntry] | None:
        if not (line := self.line) or not (takt := self.takt()):
            return None
        text = self.tr("Takt {0}").format(theme.time_text(takt, line.unit))
        return float(takt), LegendEntry(text, takt_pen(theme.colours()))

    def redraw(self) -> None:
        self._suggest_range()
        line = self.document.line
        counts_people = line and (line.has_crews or line.team)
        self._from.setText(self.tr("People from") if counts_people else self.tr("Stations from"))
        super().redraw()

    def forget(self) -> None:
        super().forget()
        self._suggested = self.first.value(), self.last.value()

    def _suggest_range(self) -> None:
        """Suggest a range around the goal's stations, until the user sets one or compares.

        With a team it ends at those who are here.
        """
        is_open = self.line is None and self._suggested == (self.first.value(), self.last.value())
        most = len(line.present) if (line := self.document.line) and line.team else MAX_STATIONS
        for box in self.first, self.last:
            box.setMaximum(most)
        if is_open:
            middle = self.stations_in_question()
            self.first.setValue(min(middle - 2, most - 4))
            self.last.setValue(middle + 4)
            self._suggested = self.first.value(), self.last.value()
