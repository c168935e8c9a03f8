"""Provides the base class and the helpers of the result tabs."""

from enum import Flag, auto

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette, QShowEvent
from PySide6.QtWidgets import QLabel, QSplitter, QWidget

from core.basics.message import translate
from core.model.verdict import Tone, Verdict
from gui.charts.load_chart import LoadChart
from gui.charts.load_picture import LoadPicture
from gui.charts.picture import BalancePicture
from gui.results.gestures import UPRIGHT, ArrowKeys, Gestures
from gui.results.hand_edits import HandEdits
from gui.results.on_screen import BalanceOnScreen, BalanceOrigin
from gui.widgets import theme
from gui.widgets.notice import Notice

_TIP_LINES = 12


class Parts(Flag):
    """Names what a page shows. A low one has room for only one part."""

    CHART = auto()
    TABLE = auto()
    BOTH = CHART | TABLE


class Page(QWidget):
    """Redraws when the shown balance changes, but only while it is in view."""

    def __init__(self, on_screen: BalanceOnScreen, edits: HandEdits) -> None:
        super().__init__()
        self.on_screen, self.edits, self.document = on_screen, edits, on_screen.document
        self.parts = Parts.BOTH
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setAutoFillBackground(True)
        on_screen.changed.connect(self.refresh)
        theme.changed.connect(self.refresh)

    def show_parts(self, parts: Parts) -> None:
        if parts != self.parts:
            self.parts = parts
            self.refresh()

    def refresh(self) -> None:
        if self.isVisible():
            self.redraw()

    def redraw(self) -> None:
        raise NotImplementedError

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.redraw()

    def load_chart(self, *, is_editable: bool = True, keys: ArrowKeys = UPRIGHT) -> LoadChart:
        chart = LoadChart()
        Gestures(chart, self.on_screen, self.edits if is_editable else None, keys)
        return chart

    def draw(
        self, chart: LoadChart, title: str, kind: type[BalancePicture] = LoadPicture, hint: str = ""
    ) -> None:
        """Draw the balance on the screen into the chart, or `hint` while there is none."""
        on_screen = self.on_screen
        if (balance := on_screen.balance) is None:
            chart.show_nothing(title, hint or self.tr("Press Balance to see each station's tasks."))
            return
        if on_screen.is_stale:
            title = self.tr("{0}, out of date").format(title)
        elif on_screen.source is BalanceOrigin.TODAY:
            title = self.tr("{0}, today").format(title)
        highlights = on_screen.highlights(balance)
        takt, colour_by = on_screen.takt, on_screen.colour_by
        chart.show_picture(kind(balance, title, takt, colour_by, highlights, bars=on_screen.bars))


def remark_label() -> QLabel:
    label = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
    label.setContentsMargins(6, 2, 6, 3)
    label.setMinimumWidth(1)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return label


def split(orientation: Qt.Orientation, *parts: tuple[QWidget, int]) -> QSplitter:
    """Put the widgets into a splitter, each with its share of the room."""
    splitter = QSplitter(orientation)
    splitter.setChildrenCollapsible(False)
    for index, (widget, share) in enumerate(parts):
        splitter.addWidget(widget)
        splitter.setStretchFactor(index, share)
    splitter.setSizes([share * 1000 for _, share in parts])
    return splitter


def show_verdict(notice: Notice, verdict: Verdict) -> None:
    badge = {Tone.GOOD: "success", Tone.OPEN: "info", Tone.BAD: "alert"}[verdict.tone]
    notice.tell(translate(verdict.headline), [*map(translate, verdict.details)], badge=badge)
    # A low notice shows only a part, and its tooltip all of it.
    notice.setToolTip(theme.plain("\n".join((notice.headline, *notice.notes[:_TIP_LINES]))))
