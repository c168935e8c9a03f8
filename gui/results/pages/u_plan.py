"""Shows the plan of a U-line, and what the U gains over a straight line."""

from PySide6.QtWidgets import QVBoxLayout

from core.basics.message import translate
from core.model.verdict import gain_of_u
from gui.charts.u_plan import UPlan
from gui.results.gestures import DOWNWARD
from gui.results.hand_edits import HandEdits
from gui.results.on_screen import BalanceOnScreen
from gui.results.pages.base import Page, remark_label


class UPage(Page):
    def __init__(self, on_screen: BalanceOnScreen, edits: HandEdits) -> None:
        super().__init__(on_screen, edits)
        self.chart = self.load_chart(keys=DOWNWARD)
        self.gain = remark_label()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.chart, 1)
        layout.addWidget(self.gain)

    def redraw(self) -> None:
        self.draw(self.chart, self.tr("Plan of the U"), UPlan)
        straight = self.on_screen.runner.alternatives.straight
        self.gain.setText(translate(gain_of_u(self.on_screen.balance, straight)))
