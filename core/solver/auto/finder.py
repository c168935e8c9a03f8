"""Finding: beams over trial values, ever wider, and repairs of the best balance."""

import math
from collections.abc import Callable

from core.solver.auto.frontier import Frontier
from core.solver.auto.repair import Mender, Shuffler
from core.solver.auto.styles import Beams, Style
from core.solver.kernels.auto.search import FOUND

_WIDENING = 1.4
_BEAMS_A_ROUND = 4
# A repair's work, as a share of the beams', rises while it succeeds and falls while it fails.
_LEAST_SHARE, _MOST_SHARE = 0.15, 3.0
# How often a beam varies a style that has done well, rather than drawing a new one.
_REUSE = 0.5


class Finder:
    """The search of one thread."""

    def __init__(self, beams: Beams) -> None:
        self._beams, self._board = beams, beams.questions.board
        self._width = 1.0
        # The styles of the latest beams to improve the balance, and of the one that came nearest.
        self._proven_styles: list[Style] = []
        self._nearest: tuple[float, Style] | None = None
        self._mender = Mender(beams)
        self._shuffler: Shuffler | None = None
        self._shares = {"mend": 0.6, "shuffle": 0.3}
        self._shuffled = 0

    @property
    def work(self) -> int:
        return self._beams.work + self._shuffled

    def round(self) -> None:
        before, board = self.work, self._board
        if self._width == 1:
            self._bisect()
        for _ in range(_BEAMS_A_ROUND):
            self._descend(self._next_style())
        work = self.work - before
        if board.stations > 3 and board.is_open:
            self._repair("shuffle", work, self._shuffle)
            self._repair("mend", work, self._mend)
        self._width = min(self._width * _WIDENING, self._beams.widest)

    def _next_style(self) -> Style:
        rng = self._beams.rng
        known = self._proven_styles[-3:] + ([self._nearest[1]] if self._nearest else [])
        if known and rng.random() < _REUSE:
            return known[rng.integers(len(known))].varied(rng)
        return Style.drawn(rng)

    def _bisect(self) -> None:
        """Get near quickly. The gap to the bound is bisected on a logarithmic scale, since even
        the narrowest beam usually ends much nearer to the bound than the first balance does."""
        board, low = self._board, 0
        style = Style.plain(int(self._beams.rng.integers(2)))
        while board.is_open:
            bound, value = board.bound, board.value
            least, most = max(low - bound, bound // 5000) + 1, value - bound + 1
            if most < 1.2 * least:
                return
            probe = min(bound + math.isqrt(least * most) - 1, value - 1)
            run = self._run(probe, style)
            if not run or run.outcome != FOUND:
                low = probe + 1

    def _descend(self, style: Style) -> None:
        """Try just below the best value, in growing strides for as long as that succeeds."""
        board = self._board
        low, stride = board.bound, 1
        # With fine times, single ticks are too small a step to take every time.
        grain = 1 + int(board.value / 10_000 * self._beams.rng.random() ** 3)
        while board.is_open and (low := max(low, board.bound)) < (value := board.value):
            probe = max((low + value - 1) // 2, value - stride * grain)
            run = self._run(probe, style)
            if run and run.outcome == FOUND:
                if stride == 1:
                    self._proven_styles.append(style)
                    self._nearest = None
                stride *= 3
                continue
            low = probe + grain
            if run and stride == 1 and (not self._nearest or run.level >= self._nearest[0]):
                self._nearest = run.level, style

    def _run(self, probe: int, style: Style) -> Frontier | None:
        question = self._beams.questions.get(probe)
        return self._beams.run(question, style, int(self._width)) if question else None

    def _repair(self, name: str, work: int, repair: Callable[[int], None]) -> None:
        value = self._board.value
        repair(int(work * self._shares[name]))
        share = self._shares[name] * (2 if self._board.value < value else 0.75)
        self._shares[name] = min(max(share, _LEAST_SHARE), _MOST_SHARE)

    def _shuffle(self, work: int) -> None:
        self._shuffler = self._shuffler or Shuffler(self._board, self._beams.rng)
        self._shuffler.run(work)
        self._shuffled += work

    def _mend(self, work: int) -> None:
        shuffled = self._shuffler.assignment if self._shuffler else None
        self._mender.run(work, int(self._width), shuffled)
