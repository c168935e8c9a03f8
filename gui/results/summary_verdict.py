"""Chooses what the summary says: the state of the search, or the verdict on the balance."""

from dataclasses import replace
from decimal import Decimal

from PySide6.QtCore import QObject

from core.basics.message import Sentence, translate
from core.model.verdict import (
    Tone,
    Verdict,
    bound_so_far,
    gain_of_u,
    judge,
    today_remarks,
    too_slow,
)
from gui.results.on_screen import BalanceOnScreen, BalanceOrigin
from gui.solving.solver_thread import Request
from gui.widgets import theme
from gui.widgets.numbers import number_text


class SummaryVerdict(QObject):
    def __init__(self, on_screen: BalanceOnScreen) -> None:
        super().__init__(on_screen)
        self._on_screen, self._runner = on_screen, on_screen.runner

    def verdict(self) -> Verdict:
        on_screen, balance = self._on_screen, self._on_screen.balance
        if self._runner.is_waiting and self._runner.is_compiling:
            detail = self.tr("This happens once, and takes up to a minute. Balancing follows.")
            return Verdict(Tone.OPEN, self.tr("Preparing the solver…"), (detail,))
        if request := self._runner.balancing:
            return self._searching(request)
        if result := on_screen.unanswered:
            verdict = judge(None, result)
            return self._with_remedy(replace(verdict, details=verdict.caveats))
        if balance is None:
            return Verdict(
                Tone.OPEN, self.tr("Not balanced yet"), (self.tr("Press Balance (F5)."),)
            )
        if on_screen.is_stale:
            detail = self.tr("The line has changed since this balance. Press Balance (F5) again.")
            if on_screen.document.line is None:
                detail = self.tr("Correct the marked cells, and this balance is worked out again.")
            return Verdict(Tone.BAD, self.tr("Out of date"), (detail,))
        over = too_slow(balance, on_screen.takt)
        if on_screen.source is BalanceOrigin.TODAY:
            details = (
                *over,
                self.tr("Press Balance (F5) to improve on it."),
                *today_remarks(balance),
            )
            return Verdict(Tone.OPEN, self.tr("Today's balance"), details)
        result = on_screen.document.result
        # The background searches speak of the document's balance, not of one that is being dragged.
        enough = self._runner.alternatives.enough if balance is on_screen.settled else None
        answer = on_screen.document.scenario.current_result
        if answer and not balance.violations and answer.goal != self._runner.goal:
            verdict, advice = judge(balance, result), self.tr("Press Balance (F5) to answer it.")
            earlier = self.tr("The earlier answer: {0}.").format(translate(verdict.headline))
            details = (advice, *over, earlier, *verdict.details)
            return Verdict(Tone.OPEN, self.tr("The question has changed"), details)
        verdict = judge(balance, result, takt=on_screen.takt, enough=enough)
        if gain := gain_of_u(balance, self._runner.alternatives.straight):
            verdict = replace(verdict, details=(gain, *verdict.details))
        return self._with_remedy(verdict) if balance is on_screen.settled else verdict

    def _with_remedy(self, verdict: Verdict) -> Verdict:
        """Put a remedy first. It takes the headline, unless the headline reports a failure.

        All other advice comes last. Where there is no balance, the page has room for it.
        """
        found = self._runner.alternatives
        remedies = found.remedies
        if not self._on_screen.unanswered:
            advice = found.advice(self._on_screen.document.line)[bool(remedies) :]
            verdict = replace(verdict, details=(*verdict.details, *advice))
        if not remedies:
            return verdict
        if verdict.tone is Tone.BAD or self._on_screen.unanswered:
            return replace(verdict, details=(remedies[0].text, *verdict.details))
        details = (Sentence(verdict.headline), *verdict.details)
        return replace(verdict, tone=Tone.OPEN, headline=remedies[0].text, details=details)

    def _searching(self, request: Request) -> Verdict:
        limit = theme.time_text(Decimal(str(request.parameters.time_limit)))
        headline = self.tr("Balancing… {0} of {1} s").format(
            number_text(self._runner.seconds), limit
        )
        progress = self._on_screen.progress
        if progress is None or progress.balance is None:
            return Verdict(Tone.OPEN, headline, (self.tr("Looking for a first balance."),))
        least = bound_so_far(progress, request.line)
        return Verdict(Tone.OPEN, headline, (least, self.tr("Stop keeps the best so far.")))
