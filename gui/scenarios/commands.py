"""Opens, renames, replaces and rebalances kept scenarios. Each change is one undo step."""

from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from core import Result
from core.basics.message import brief, translate
from core.basics.problem import errors
from core.model.scenario import Scenario
from core.model.verdict import judge
from gui.solving.runner import Runner
from gui.solving.solver_thread import Job, Request
from gui.state.document import Document
from gui.state.scenarios import free_name, snapshot


class ScenarioCommands(QObject):
    """Acts on a scenario that is given by its index among the kept ones."""

    # This is emitted when `failures` changes.
    changed = Signal()

    def __init__(self, document: Document, runner: Runner, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._runner = document, runner
        # These sentences say why scenarios got no new balance when they were last balanced.
        self.failures: list[str] = []
        # These are the scenarios that are being balanced in turn, and the results so far.
        self._asked: list[Scenario] = []
        self._results: list[Result] = []
        runner.solved.connect(self._solved)
        runner.finished.connect(self._finished)
        document.line_changed.connect(self._forget_failures)
        document.replaced.connect(self._asked.clear)

    def is_stale(self, scenario: Scenario) -> bool:
        line = self._document.checked_for(scenario).line
        return scenario.balance is None or scenario.is_stale(line)

    def to_balance_again(self) -> list[Scenario]:
        """Return the scenarios whose line has changed since their search, the one on screen too."""
        document = self._document
        shown = [document.scenario] if document.balance else []
        each = (*document.kept, *shown)
        return [one for one in each if one.needs_search(document.checked_for(one).line)]

    def open(self, index: int) -> None:
        self._document.commit_edits()
        self._runner.drop()
        kept = self._document.kept[index]
        scenario = replace(kept, name="", named_after="", goal=kept.goal or self._document.goal)
        self._document.change(self.tr("Open {0}").format(kept.name), scenario=scenario)

    def duplicate(self, index: int) -> None:
        kept = self._document.kept
        copy = replace(kept[index], name=free_name(kept[index].name, kept))
        self._put(self.tr("Duplicate {0}"), index, kept[index], copy)

    def rename(self, index: int, name: str) -> None:
        kept = self._document.kept
        if name := brief(name):
            name = free_name(name, (*kept[:index], *kept[index + 1 :]))
            self._put(self.tr("Rename {0}"), index, replace(kept[index], name=name, named_after=""))

    def overwrite(self, index: int) -> None:
        """Replace the scenario with the one on screen."""
        self._document.commit_edits()
        new, old = snapshot(self._document.project, None, ()), self._document.kept[index]
        self._put(
            self.tr("Replace {0}"), index, replace(new, name=old.name, named_after=old.named_after)
        )

    def delete(self, index: int) -> None:
        self._put(self.tr("Delete {0}"), index)

    def balance_again(self) -> None:
        """Search on from each of `to_balance_again`, for the whole time limit."""
        document, runner = self._document, self._runner
        if runner.is_running:
            return
        document.commit_edits()
        self._asked[:], self._results, self.failures, parts = [], [], [], []
        for scenario in self.to_balance_again():
            checked = document.checked_for(scenario)
            if checked.line:
                self._asked.append(scenario)
                parts.append(runner.request_for(scenario, checked.line))
            else:
                self._note(scenario, translate(errors(checked.problems)[0].describe()))
        if parts:
            runner.submit(replace(parts[0], job=Job.SCENARIOS, parts=tuple(parts)))
        self.changed.emit()

    def _put(self, text: str, index: int, *scenarios: Scenario) -> None:
        kept = self._document.kept
        changed = (*kept[:index], *scenarios, *kept[index + 1 :])
        self._document.change(text.format(kept[index].name), kept=changed)

    def _solved(self, request: Request, result: Result) -> None:
        if request.job is Job.SCENARIOS:
            self._results.append(result)

    def _finished(self, request: Request) -> None:
        if request.job is not Job.SCENARIOS:
            return
        answers = list(zip(self._asked, self._results, strict=False))
        for scenario, result in answers:
            if not result.balance:
                verdict = judge(None, result)
                self._note(
                    scenario, " ".join(map(translate, verdict.details or [verdict.headline]))
                )

        def answered(now: Scenario) -> Scenario:
            """Give the scenario its new balance, unless it was replaced during the search."""
            for asked, result in answers:
                if result.balance and replace(asked, name=now.name) == now:
                    return replace(now, balance=result.balance, result=result)
            return now

        document = self._document
        scenario, kept = answered(document.scenario), tuple(map(answered, document.kept))
        document.change(self.tr("Balance all again"), scenario=scenario, kept=kept, is_result=True)
        self.changed.emit()

    def _note(self, scenario: Scenario, cause: str) -> None:
        self.failures.append(f"{scenario.name or self.tr('On screen')}: {cause}")

    def _forget_failures(self) -> None:
        self.failures = []
