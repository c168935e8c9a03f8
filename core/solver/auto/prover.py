"""Proving: bounds, and exact searches from both sides of the line."""

import numpy as np

from core.solver.auto import finder
from core.solver.auto.frontier import Frontier
from core.solver.auto.trials import Question, Questions
from core.solver.auto.weights import by_linear_program
from core.solver.kernels.auto.search import PAUSED

_TASKS_A_STATION_FOR_PACKING = 4.5


class Proof:
    """Two exact searches, one from each side. Each tells the other what time it must waste."""

    def __init__(self, questions: Questions, question: Question, memory: int) -> None:
        self.question, self._board = question, questions.board
        priority = np.stack([question.times] * 2)
        depth = question.trial.stations
        self._frontiers = [
            Frontier(questions, question, np.full(depth, side, np.int64), priority, memory // 2)
            for side in range(2)
        ]

    def advance(self, work: int) -> int:
        board, spent = self._board, 0
        while spent < work and self._frontiers:
            if board.halted or not board.bound <= self.question.probe < board.value:
                break
            frontier = min(self._frontiers, key=lambda f: f.work + 200 * f.open_states)
            before = frontier.work
            frontier.advance(20_000 + before // 4)
            spent += frontier.work - before + 2000
            if frontier.outcome != PAUSED or not frontier.is_whole:
                self._frontiers.remove(frontier)
        if finder.LOG:
            finder.LOG(
                f"proof c={self.question.probe} slack={self.question.slack} idle={self.question.least_idle[:, -1]} {[(f.level, f.open_states, f.work) for f in self._frontiers]}"
            )
        return spent


class Prover:
    def __init__(self, questions: Questions, memory: int) -> None:
        self._questions, self._board, self._memory = questions, questions.board, memory
        self._proof: Proof | None = None
        self._budget = 50_000
        self._packed: set[int] = set()
        self.work = 0

    def round(self) -> None:
        board, budget = self._board, self._budget
        self._budget += budget // 2
        self.work += budget // 8
        if board.is_open and (question := self._question(board.value - 1)):
            if self._proof is None or self._proof.question is not question:
                self._proof = Proof(self._questions, question, self._memory)
            self.work += self._proof.advance(budget)
        high, until = board.value - 1, self.work + budget // 2
        while (
            board.is_open
            and self.work < until
            and board.bound < (high := min(high, board.value - 1))
        ):
            probe = board.bound + (high - board.bound) // 3
            if question := self._question(probe):
                self.work += Proof(self._questions, question, self._memory // 4).advance(
                    budget // 8
                )
            if board.bound <= probe:
                high = probe

    def _question(self, probe: int) -> Question | None:
        question = self._questions.get(probe)
        if question is None or probe in self._packed:
            return question
        size = len(question.times)
        if size > _TASKS_A_STATION_FOR_PACKING * question.trial.stations:
            return question
        if self._budget < len(np.unique(question.times)) ** 3 // 20:
            return question
        self._packed.add(probe)
        before = self.work

        def go_on(work: int) -> bool:
            self.work += work
            return self._board.is_open and self._board.bound <= probe < self._board.value

        duals = by_linear_program(question.times, question.cycle, go_on)
        if finder.LOG:
            finder.LOG(
                f"lp c={probe} {duals.stations} vs {question.times.sum() / question.cycle} work={self.work - before}"
            )
        return self._questions.strengthen(question, duals) if duals else question
