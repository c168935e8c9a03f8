"""One thread's rounds: each tries to beat the board's value with more effort than the last."""

from collections.abc import Callable

import numpy as np

from core.solver.board import Board
from core.solver.kernels.restricted.model import Model
from core.solver.restricted.boards import MovesBoard, question_for
from core.solver.restricted.engines import Answer, Engines
from core.solver.restricted.rework import rework

_GROWTH = 1.8
# The steps that the other engines get for each step of the beam.
_REPAIR_SHARE = 0.2
_ANNEAL_SHARE = 0.5
_WIDEST = 10_000_000


class Descent:
    """It ends once the engines have taken `steps`. Threads take turns at the two directions."""

    def __init__(
        self, board: Board, engines: Engines, steps: float, thread: int, threads: int
    ) -> None:
        self.board, self.engines = board, engines
        self._steps, self._thread, self._threads = steps, thread, threads
        self._rounds, self._width = 0, 1.0
        # The beam makes as few moves as it can, so it is no use asking it for much fewer.
        self._probing = not isinstance(board, MovesBoard)

    @property
    def is_open(self) -> bool:
        return self.board.is_open and self.engines.steps < self._steps

    def run_round(self) -> None:
        engines, width = self.engines, int(self._width)
        bisecting = self._probing and self._rounds == 0
        if bisecting:
            self._bisect(engines.repair)
        began = engines.steps
        turn = (self._rounds + self._thread) % 2 == 1
        for backwards in (turn, not turn) if self._threads == 1 else (turn,):

            def beam(model: Model, backwards: bool = backwards) -> Answer:
                return engines.beam(model, width, backwards)

            if bisecting:
                self._bisect(beam)
            else:
                self._gallop(beam)
        spent = int(min(engines.steps - began, max(self._steps - engines.steps, 0)))
        self._gallop(lambda model: engines.repair(model, int(spent * _REPAIR_SHARE)))
        self._anneal(int(spent * _ANNEAL_SHARE))
        rework(self.board, engines, 1 + width // 2, spent)
        if self._probing:
            self._bisect(lambda model: engines.beam(model, 1 + width // 8, turn), probes=2)
        self._rounds += 1
        self._width = min(self._width * _GROWTH + 1, _WIDEST)

    def _model(self, value: int) -> Model:
        return self.engines.layout.model(question_for(self.board, value), self.board.live, value)

    def _ask(self, engine: Callable[[Model], Answer], value: int) -> Answer:
        answer = engine(self._model(value))
        if answer.assignment is not None:
            self.board.offer(answer.assignment)
        elif answer.refuted:
            self.board.raise_bound(value + 1)
        return answer

    def _bisect(self, engine: Callable[[Model], Answer], probes: int = 64) -> None:
        board, low = self.board, 0
        for _ in range(probes):
            low = max(low, board.bound)
            if board.halted or low >= board.value:
                return
            value = (low + board.value - 1) // 2
            if self._ask(engine, value).assignment is None:
                low = value + 1

    def _gallop(self, engine: Callable[[Model], Answer]) -> None:
        """Ask for just below the value, and take longer strides while that succeeds."""
        board, stride = self.board, 1
        while self.is_open:
            value = max(board.value - stride, board.bound)
            self._ask(engine, value)
            if board.value <= value:
                stride *= 3 if self._probing else 1
            elif stride == 1:
                return
            else:
                stride = max(1, stride // 4)

    def _anneal(self, steps: int) -> None:
        board, engines = self.board, self.engines
        climate, start = engines.climate(steps), board.best
        while start is not None and self.is_open and climate["batches"][0]:
            model = self._model(board.value - 1)
            last = len(model.stations) - 2
            if start.max() > last:
                start = np.minimum(start, last)
                if last < 0 or not engines.layout.obeys_rules(start):
                    return
            found = engines.anneal(model, start, climate).assignment
            if found is not None:
                board.offer(found)
            start = board.best
