"""Shows suggested next steps at the foot of the window."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import partial
from itertools import islice, zip_longest

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QGridLayout, QToolButton, QWidget

from gui.solving.offers import OFFERS, Offer, OfferContext, fitting_method
from gui.solving.runner import Runner
from gui.solving.takt_dialog import mix_demand
from gui.state.document import Document
from gui.widgets.notice import Notice

_OfferFunction = Callable[[OfferContext], Offer | None]
# A window of fewer pixels in height shows only one offer at a time.
_HEIGHT_FOR_TWO_OFFERS = 580


class OfferBar(QWidget):
    """Shows the first offers that apply. One click takes an offer, and one undoes it."""

    # This carries Options for the user to complete in the options dialog.
    options_proposed = Signal(object)
    calculator_requested = Signal()

    def __init__(self, document: Document, runner: Runner, parent: QWidget) -> None:
        super().__init__(parent)
        self._document, self._runner = document, runner
        # Offers are told apart by their function and their subject.
        self._shown: list[tuple[_OfferFunction, object]] = []
        self._declined: set[tuple[_OfferFunction, object]] = set()
        # This maps each takt of the open file to the mix's total demand when that takt was set.
        self._takt_demands: dict[Decimal | None, Decimal | None] = {}
        # This holds the index and the name of the undo step of the offer that was taken last.
        self._taken: tuple[int, str] | None = None
        self.notices = [Notice(self, is_strip=True) for _ in range(2)]
        self.undo = QToolButton()
        self.undo.setText(self.tr("Undo"))
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.setColumnStretch(0, 1)
        layout.addWidget(self.undo, 0, 1)
        for row, notice in enumerate(self.notices):
            layout.addWidget(notice, row, 0)
            notice.close_button.clicked.connect(partial(self._decline, row))
        self._later = QTimer(self, singleShot=True)
        self._later.timeout.connect(self.refresh)
        self.undo.clicked.connect(self._undo_offer)
        document.replaced.connect(self._forget)
        document.changed.connect(self._note_takt)
        runner.failed.connect(self._offer_again)
        for signal in (document.changed, runner.state_changed, runner.alternatives_changed):
            signal.connect(self._later.start)
        self.hide()

    def refresh(self) -> None:
        if self._taken != self._last_step():
            self._taken = None
        offers = dict(
            islice(self._offers(), 2 if self.window().height() >= _HEIGHT_FOR_TWO_OFFERS else 1)
        )
        self._shown = [(make, offer.subject) for make, offer in offers.items()]
        for notice, make in zip_longest(self.notices, offers):
            if make:
                offer, take = offers[make], partial(self._take, make)
                notice.tell(offer.text, offer.notes, offer.button, take if offer.button else None)
            elif self._taken and notice is self.notices[0]:
                notice.tell(self.tr("Done: {0}").format(self._taken[1]), badge="success")
            else:
                notice.hide()
        self.undo.setVisible(self._taken is not None)
        if self._taken:
            self.undo.setToolTip(self.tr("Undo: {0}").format(self._taken[1]))
        self.setVisible(bool(offers or self._taken))

    def _offers(self) -> Iterator[tuple[_OfferFunction, Offer]]:
        document, runner = self._document, self._runner
        if (line := document.line) and not runner.is_running:
            takt_demand = self._takt_demands.get(document.scenario.takt_time)
            context = OfferContext(document, line, runner, takt_demand)
            for make in OFFERS:
                if (offer := make(context)) and (make, offer.subject) not in self._declined:
                    yield make, offer

    def _note_takt(self) -> None:
        scenario = self._document.scenario
        self._takt_demands.setdefault(scenario.takt_time, mix_demand(scenario.options))

    def _last_step(self) -> tuple[int, str]:
        history = self._document.undo_stack
        return history.index(), history.undoText()

    def _take(self, make: _OfferFunction) -> None:
        """Take an offer. It is made again first, since a half-typed edit may have changed it."""
        document = self._document
        document.commit_edits()
        offer, before = dict(self._offers()).get(make), self._last_step()
        if offer and offer.take:
            offer.take()
            self._taken = None if self._last_step() == before else self._last_step()
            if offer.rebalances and (document.balance or document.goal.cycle_time):
                self._runner.start(joins=True)
        elif offer and offer.opens_calculator:
            self.calculator_requested.emit()
        elif offer:
            self.options_proposed.emit(offer.options)
        self.refresh()

    def _undo_offer(self) -> None:
        self._runner.drop()
        self._document.undo()

    def _decline(self, row: int) -> None:
        self._declined.update(self._shown[row : row + 1])
        self._taken = None
        self.refresh()

    def _offer_again(self) -> None:
        """Bring back the way out of a refusal, even if it was closed before."""
        self._declined = {each for each in self._declined if each[0] is not fitting_method}
        self._later.start()

    def _forget(self) -> None:
        self._declined, self._taken, self._takt_demands = set(), None, {}
