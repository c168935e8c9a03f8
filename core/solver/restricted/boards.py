"""Boards for the parts of a search. Each hands on to its parent what is true there too."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from core.solver.board import Board
from core.solver.instance import Instance, Ints, Lists
from core.solver.kernels.machine import VALUE
from core.solver.restricted.layout import ANY_MOVES, Layout, Question

_POLL_SECONDS = 0.002


def question_for(board: Board, value: int) -> Question:
    """What must be possible for the board to reach this value."""
    if isinstance(board, MovesBoard):
        return Question(board.stations, board.parent_value, value)
    limit = board.instance.max_moves
    return Question(
        board.stations or value, board.cycle_time or value, ANY_MOVES if limit is None else limit
    )


class PartBoard(Board):
    """The parent's own question, on a board that can be halted sooner."""

    def __init__(self, parent: Board, instance: Instance | None = None) -> None:
        super().__init__(
            instance or parent.instance, stations=parent.stations, cycle_time=parent.cycle_time
        )
        self.parent = parent
        self.catch_up()

    def catch_up(self) -> None:
        self.raise_bound(self.parent.bound)
        if self.parent.best is not None:
            self.offer(self.parent.best)

    def offer(self, assignment: Ints) -> bool:
        self.parent.offer(assignment)
        return super().offer(assignment)

    def raise_bound(self, bound: int) -> None:
        self.parent.raise_bound(bound)
        super().raise_bound(bound)


class PlainBoard(PartBoard):
    """The line with precedence as its only rule. Its bounds hold for the parent."""

    def __init__(self, parent: Board, layout: Layout) -> None:
        self._layout = layout
        instance = parent.instance
        nothing = Lists.of([()] * instance.size)
        allowed = (None,) * instance.size
        plain = replace(instance, allowed=allowed, apart=nothing, homes=nothing, max_moves=None)
        super().__init__(parent, plain)

    def offer(self, assignment: Ints) -> bool:
        if self._layout.admits(assignment):
            self.parent.offer(assignment)
        return Board.offer(self, assignment)


class MovesBoard(PartBoard):
    """Its value is the number of moves, at the parent's present cycle time."""

    def __init__(self, parent: Board) -> None:
        self.parent_value = parent.value
        super().__init__(parent)

    def catch_up(self) -> None:
        assert self.parent.best is not None
        self.offer(self.parent.best)

    def offer(self, assignment: Ints) -> bool:
        self.parent.offer(assignment)
        moves = self.instance.moves(assignment)
        with self._lock:
            better = moves < self.value
            if better:
                self.best, self.live[VALUE] = assignment, moves
        return better

    def raise_bound(self, bound: int) -> None:
        Board.raise_bound(self, bound)


@contextmanager
def halting(board: Board, is_over: Callable[[], bool]) -> Iterator[None]:
    """Within the block, halt the board as soon as `is_over` says so."""
    ended = threading.Event()

    def watch() -> None:
        while not ended.wait(_POLL_SECONDS):
            if is_over():
                board.halt()
                return

    if is_over():
        board.halt()
    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        yield
    finally:
        ended.set()
        watcher.join()
