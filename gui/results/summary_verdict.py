"""What the summary says: how the search is going, or how far the shown balance can be trusted."""

from dataclasses import replace
from decimal import Decimal

from PySide6.QtCore import QObject

from core import Balance, Objective
from core.basics.message import Joined, Message, Sentence, translate
from core.model.verdict import Tone, Verdict, judge
from core.rules.station_count import counted
from gui.results.on_screen import BalanceOnScreen, Source, faults_of_today
from gui.solving.worker import Request
from gui.state.wording import cycle_time_text, time_with_unit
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
            return Verdict(Tone.BAD, self.tr("Out of date"), (detail,))
        over = []
        if on_screen.takt and not balance.meets(on_screen.takt):
            takt = theme.time_text(on_screen.takt, balance.line.unit)
            over.append(self.tr("Too slow for the takt of {0}.").format(takt))
        if on_screen.source is Source.TODAY:
            return Verdict(Tone.OPEN, self.tr("Today's balance"), (*over, *self._on_today(balance)))
        result = on_screen.document.result
        # What was found of the document's balance says nothing of one that is being dragged.
        enough = self._runner.findings.enough if balance is on_screen.settled else None
        if result and not balance.violations and result.goal != self._runner.goal:
            verdict, advice = judge(balance, result), self.tr("Press Balance (F5) to answer it.")
            earlier = self.tr("The earlier answer: {0}.").format(translate(verdict.headline))
            details = (advice, *over, earlier, *verdict.details)
            return Verdict(Tone.OPEN, self.tr("The question has changed"), details)
        verdict = judge(balance, result, takt=on_screen.takt, enough=enough)
        details = (*filter(None, [gain_of_u(on_screen)]), *verdict.details)
        verdict = replace(verdict, details=details)
        return self._with_remedy(verdict) if balance is on_screen.settled else verdict

    def _with_remedy(self, verdict: Verdict) -> Verdict:
        """Say first what would help. A costly rule takes the headline, unless that is bad news."""
        if not (remedies := self._runner.findings.remedies):
            return verdict
        if verdict.tone is Tone.BAD or self._on_screen.unanswered:
            return replace(verdict, details=(remedies[0].text, *verdict.details))
        details = (Sentence(verdict.headline), *verdict.details)
        return replace(verdict, tone=Tone.OPEN, headline=remedies[0].text, details=details)

    def _on_today(self, today: Balance) -> tuple[str, ...]:
        details = [self.tr("Press Balance (F5) to improve on it.")]
        if new := len(today.line.tasks) - len(today.station_of):
            details.append(self.tr("New tasks, not yet counted: {0}.").format(new))
        details += map(self.tr("It breaks a rule: {0}.").format, faults_of_today(today))
        return tuple(details)

    def _searching(self, request: Request) -> Verdict:
        limit = theme.time_text(Decimal(str(request.parameters.time_limit)))
        headline = self.tr("Balancing… {0} of {1} s").format(
            number_text(self._runner.seconds), limit
        )
        progress = self._on_screen.progress
        if progress is None or progress.balance is None:
            return Verdict(Tone.OPEN, headline, (self.tr("Looking for a first balance."),))
        if progress.objective is Objective.STATIONS:
            least = self.tr("It takes at least {0}.").format(
                translate(counted(request.line, int(progress.lower_bound)))
            )
        else:
            bound = time_with_unit(progress.lower_bound, request.line)
            least = self.tr("No cycle time is below {0}.").format(bound)
        return Verdict(Tone.OPEN, headline, (least, self.tr("Stop keeps the best so far.")))


def gain_of_u(on_screen: BalanceOnScreen) -> str:
    """Against the same question on a straight line; empty until that is answered."""
    balance, straight = on_screen.balance, on_screen.runner.findings.straight
    if not (balance and straight and straight.balance) or balance.violations:
        return ""
    line, other = balance.line, straight.balance
    if straight.objective is Objective.STATIONS and other.people > balance.people:
        text = Message(
            "The U saves {saved}: a straight line has {needed}.",
            saved=counted(line, other.people - balance.people),
            needed=counted(line, other.people),
        )
    elif other.people >= balance.people and other.cycle_time > balance.cycle_time:
        text = Message(
            "The U gains {gain}: a straight line has a cycle time of {time}.",
            gain=time_with_unit(other.exact_cycle_time - balance.exact_cycle_time, line),
            time=cycle_time_text(other),
        )
    else:
        return translate(Message("The U gains nothing here: a straight line does as well."))
    is_proven = straight.optimal and (
        other.people > balance.people or other.exact_cycle_time == straight.least_cycle_time
    )
    doubt = [] if is_proven else [Message("A better straight line may exist.")]
    return translate(Joined((text, *doubt)))
