"""Proving: bounds, and exact searches from both sides of the line."""

import numpy as np

from core.solver.auto.frontier import Frontier
from core.solver.auto.trials import Question, Questions
from core.solver.auto.weights import by_linear_program
from core.solver.kernels.auto.search import PAUSED

# With more tasks a station than this, bin packing says no more than the total work does.
_TASKS_A_STATION_FOR_PACKING = 4.5
# The work that proving gets before it is judged by its progress.
_TRIAL_WORK = 20_000_000
# Rounds grow no longer than this, so that the finder on the same thread gets its turns.
_LONGEST_ROUND = 30_000_000


class Proof:
    """Two exact searches, one from each side. Each tells the other what time it must waste."""

    def __init__(self, questions: Questions, question: Question, memory: int) -> None:
        self.question, self._board = question, questions.board
        priority = np.stack([question.times] * 2).astype(np.float64)
        depth = question.trial.stations
        self._frontiers = [
            Frontier(questions, question, np.full(depth, side, np.int64), priority, memory // 2)
            for side in range(2)
        ]

    @property
    def progress(self) -> float:
        """The share of the stations that the two searches have filled."""
        return sum(frontier.level for frontier in self._frontiers) / self.question.trial.stations

    def advance(self, work: int) -> int:
        """Go on for about so much work, and return the work done."""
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
        return spent


class Prover:
    """Raises the bound, with more work each round."""

    def __init__(self, questions: Questions, memory: int) -> None:
        self._questions, self._board, self._memory = questions, questions.board, memory
        self._proof: Proof | None = None
        self._budget = 50_000
        # The best value when the linear program last ran; 0 until it has.
        self._packed = 0
        self._climbed = 0
        self.work = 0

    @property
    def promise(self) -> float:
        """From nearly 0 to 1: how far more work on the proof is likely to pay."""
        if self._proof is None or self.work < _TRIAL_WORK:
            return 1.0
        return min(max(2 * self._proof.progress, 0.05), 1.0)

    def round(self) -> None:
        budget = self._budget
        self._budget = min(budget + budget // 2, _LONGEST_ROUND)
        self.work += budget // 8
        self._pack()
        self._close(budget)
        # Short proofs begin anew each time, so they are tried again only with more work.
        if self.work > 2 * self._climbed:
            self._climb(self.work // 4)
            self._climbed = self.work

    def _close(self, budget: int) -> None:
        """Go on with the proof that one less than the best value is impossible."""
        if self._board.is_open and (question := self._questions.get(self._board.value - 1)):
            if self._proof is None or self._proof.question is not question:
                self._proof = Proof(self._questions, question, self._memory)
            self.work += self._proof.advance(budget)

    def _climb(self, budget: int) -> None:
        """Raise the bound by short proofs of lower values, which are easier."""
        board, until = self._board, self.work + budget
        high = board.value - 1
        while board.is_open and self.work < until and board.bound < min(high, board.value - 1):
            probe = board.bound + (min(high, board.value - 1) - board.bound) // 3
            if question := self._questions.get(probe):
                self.work += Proof(self._questions, question, self._memory // 4).advance(
                    budget // 4
                )
            self.work += 5 * board.instance.size
            if board.bound <= probe:
                high = probe

    def _pack(self) -> None:
        """Raise the bound by the linear program, in growing strides, for as long as that works."""
        board, instance = self._board, self._board.instance
        if instance.size > _TASKS_A_STATION_FOR_PACKING * (board.stations or board.value):
            return
        # The program costs about the cube of the number of different times.
        if self.work < min(len(np.unique(instance.times)), 1500) ** 3 // 20:
            return
        stride, high = 0, board.value
        while board.is_open and not self._packed and board.bound < high:
            probe = min(board.bound + stride, (board.bound + min(high, board.value)) // 2)
            if self._survives_packing(probe):
                high, stride = probe, (probe - board.bound) // 2
            else:
                stride = 2 * stride + 1
        # The closing proof gains from dual values of its own, where they come cheap.
        if board.is_open and self._packed != board.value and instance.size <= 300:
            self._survives_packing(board.value - 1)
        self._packed = board.value

    def _survives_packing(self, probe: int) -> bool:
        question = self._questions.get(probe)
        if question is None:
            return False

        def go_on(work: int) -> bool:
            self.work += work
            return not self._board.halted and self._board.bound <= probe < self._board.value

        duals = by_linear_program(question.times, question.cycle, go_on)
        return duals is None or self._questions.strengthen(question, duals) is not None
