"""Finding: beams over trial values, ever wider."""

import os
import numpy as np

from core.solver.auto.frontier import Beam, Frontier, Stretch
from core.solver.auto.trials import Question, Questions
from core.solver.kernels.auto.search import FOUND, SCORE_PER_TICK

T = dict(
    a=0.1, b=0.1, loads=8, maxloads=40, steps=60, cand=128, mix=1, lns=1.0, dual=0.6, noise=0.02
)
LOG = None


class Finder:
    def __init__(self, questions: Questions, rng: np.random.Generator, memory: int) -> None:
        self._questions, self._board, self._rng = questions, questions.board, rng
        self._memory = memory
        self._width = 1.0
        self.work = 0

    def round(self) -> None:
        before = self.work
        for kind in range(2 + T["mix"] * (self._width > 3)):
            self._descend(kind)
        if self._board.stations:
            self._mend(self.work + int(T["lns"] * (self.work - before)))
        size = self._board.instance.size
        self._width = min(self._width * 1.6, self._memory / (16 * size + 600))

    def _descend(self, kind: int) -> None:
        board = self._board
        low, gap = board.bound, 0
        if self._width > 1:
            gap = 1
        while board.is_open and (low := max(low, board.bound)) < (value := board.value):
            probe = (low + value - 1) // 2
            if gap:
                probe = max(probe, value - gap * (1 + value // 20000))
            question = self._questions.get(probe)
            if question and self._run(question, kind, int(self._width)).outcome == FOUND:
                gap *= 3
            else:
                low = probe + 1 + value // 20000

    def _mend(self, until: int) -> None:
        """Solve a stretch of stations around a fullest one again, for one tick less."""
        board, rng, instance = self._board, self._rng, self._board.instance
        stations, value = board.stations, -1
        while board.is_open and self.work < until and stations > 5:
            if value != board.value:
                value, assignment, failures = board.value, board.best.copy(), 0
                if getattr(self, "_kept", (0,))[0] == value:
                    assignment = self._kept[1]
                self._kept = (value, assignment)
            question = self._questions.get(value - 1)
            if question is None:
                return
            loads = np.zeros(stations, np.int64)
            np.add.at(loads, assignment, question.times)
            over = np.flatnonzero(loads >= value)
            if not len(over):
                board.offer(assignment)
                continue
            centre = int(rng.choice(over))
            length = int(np.exp(rng.uniform(np.log(3), np.log(stations * 0.8))))
            room = np.concatenate(([0], np.cumsum(value - 1 - loads)))
            self.work += 2000
            while length < stations:
                firsts = np.arange(max(centre - length + 1, 0), min(centre, stations - length) + 1)
                firsts = firsts[room[firsts + length] >= room[firsts]]
                if len(firsts):
                    break
                length += 1 + length // 4
            else:
                return
            first = int(rng.choice(firsts))
            tasks = np.flatnonzero((assignment >= first) & (assignment < first + length))
            width = max(int(self._width * rng.uniform(0.1, 1)), 4)
            run = self._run(question, int(rng.integers(3)), width, Stretch(first, tasks), length)
            if run.outcome == FOUND:
                run.assign(assignment)

    def _run(self, question: Question, kind: int, width: int, stretch=None, length=0) -> Frontier:
        rng, times, cycle = self._rng, question.times, question.cycle
        depth = length or question.trial.stations
        sides = np.full(depth, kind & 1, np.int64)
        if kind == 2:
            sides[rng.integers(1, depth // 2 + 2) :] = 1
            sides ^= rng.integers(2)
        tails = self._questions.graph.tails / max(self._board.instance.total, 1)
        share = times / cycle
        blend = rng.random()
        spread = tails.max(axis=1, keepdims=True) + 1e-9
        priority = blend * share / (share.max() + 1e-9) + (1 - blend) * tails / spread
        priority += 0.05 * rng.random(len(times))
        a, b = T["a"] * 10 ** rng.uniform(-2, 0.5), T["b"] * 10 ** rng.uniform(-2, 0.5)
        gain = times * (1 + a * share + b * tails[sides[-1]])
        gain += T["noise"] * a * times * rng.random(len(times))
        d = 0
        if question.duals and rng.random() < T["dual"]:
            d = rng.random()
            gain = (1 - d) * gain + d * cycle * question.duals.weights / question.duals.capacity
        loads = min(T["loads"] + width // 2, T["maxloads"])
        beam = Beam(
            width,
            loads,
            (T["steps"] + 4 * len(times) // question.trial.stations) * loads,
            T["cand"],
            (gain * SCORE_PER_TICK).astype(np.int64),
        )
        run = Frontier(self._questions, question, sides, priority, self._memory, beam, stretch)
        run.advance()
        self.work += run.work + 10000
        if LOG:
            LOG(
                f"beam c={question.probe} k={kind} w={width} len={length} a={a:.4f} b={b:.4f} d={d:.2f} bl={blend:.2f} out={run.outcome} lvl={run.level} work={run.work}"
            )
        return run
