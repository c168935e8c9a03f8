"""Balances a kept scenario with one person more or fewer, and keeps the answer beside it."""

from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from core import Goal, Result
from core.basics.limits import MAX_STATIONS
from core.basics.message import Joined, Sentence, translate
from core.formats.writing.summary import named
from core.model.scenario import Scenario
from core.model.verdict import judge
from core.rules.station_count import counted
from gui.solving.runner import Runner
from gui.solving.solver_thread import Job, Request
from gui.state.document import Document
from gui.state.scenarios import snapshot


class Variants(QObject):
    # This carries the index of the new scenario.
    added = Signal(int)
    # This carries the reason why there is none.
    failed = Signal(str)

    def __init__(self, document: Document, runner: Runner, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._runner = document, runner
        self._asked: tuple[Request, Scenario] | None = None
        runner.solved.connect(self._solved)

    def is_possible(self, index: int, by: int) -> bool:
        kept = self._document.kept[index]
        line = self._document.checked_for(kept).line
        if not (line and kept.balance) or self._runner.is_running:
            return False
        return 0 < kept.balance.people + by <= (len(line.present) or MAX_STATIONS)

    def add(self, index: int, by: int) -> None:
        self._document.commit_edits()
        kept = self._document.kept[index]
        line = self._document.checked_for(kept).line
        if line and kept.balance and self.is_possible(index, by):
            limit = kept.goal.max_moves if kept.goal else None
            goal = Goal(stations=kept.balance.people + by, max_moves=limit)
            varied = replace(kept, goal=goal, takt=kept.takt_time, result=None)
            self._asked = replace(self._runner.request_for(varied, line), job=Job.VARIANT), varied
            self._runner.submit(self._asked[0])

    def _solved(self, request: Request, result: Result) -> None:
        if not self._asked or request is not self._asked[0]:
            return
        document, varied = self._document, self._asked[1]
        if not result.balance:
            verdict = judge(None, result)
            size = counted(request.line, request.goal.stations or 0)
            text = named(size, verdict.headline)
            self.failed.emit(translate(Joined((Sentence(text), *verdict.details))))
            return
        new = snapshot(replace(document.project, scenario=varied), result, document.kept)
        document.change(self.tr("Keep {0}").format(new.name), kept=(*document.kept, new))
        self.added.emit(len(document.kept) - 1)
