"""Incumbents for parts of a search. Each passes on to its parent what holds there too."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from core.solver.assignment.incumbent import INFINITY, Incumbent
from core.solver.assignment.instance import UNLIMITED, Instance, Ints
from core.solver.general.encoding import Target

_POLL_SECONDS = 0.002
# The places of the two tie-breaks in `Incumbent.rank`.
MOVES, EXTRA_WORKERS = 1, 2


def target_for(incumbent: Incumbent, value: int) -> Target:
    """The limits that an assignment must keep to give the incumbent this value."""
    if isinstance(incumbent, TieBreak):
        cycle_time, moves, _ = incumbent.settled
        limits = (value, UNLIMITED) if incumbent.cost == MOVES else (moves, value)
        return Target(incumbent.workers, cycle_time, *limits, incumbent.shared, value)
    moves = UNLIMITED if incumbent.instance.max_moves is None else incumbent.instance.max_moves
    workers, cycle_time = incumbent.workers or value, incumbent.cycle_time or value
    return Target(workers, cycle_time, moves, UNLIMITED, incumbent.shared, value)


class TimeSlice(Incumbent):
    """The parent's own problem, in a search that can be halted sooner."""

    def __init__(self, parent: Incumbent) -> None:
        super().__init__(parent.instance, workers=parent.workers, cycle_time=parent.cycle_time)
        self.parent, self.accepts = parent, parent.accepts
        self.raise_bound(parent.bound)
        if parent.best is not None:
            self.offer(parent.best)

    def offer(self, assignment: Ints) -> bool:
        self.parent.offer(assignment)
        return super().offer(assignment)

    def raise_bound(self, bound: int) -> None:
        self.parent.raise_bound(bound)
        super().raise_bound(bound)


class PlainRelaxation(Incumbent):
    """The line with its heaviest times and no rule but precedence, which a U loses too."""

    def __init__(self, parent: Incumbent) -> None:
        instance, links = parent.instance, parent.instance.successors
        self.parent, grain = parent, int(instance.grains[0])
        kept = slice(0 if instance.is_u else None)
        plain = Instance.plain(instance.times // grain, links.owners()[kept], links.items[kept])
        cycle_time = parent.cycle_time and max(parent.cycle_time // grain, 1)
        super().__init__(plain, workers=parent.workers, cycle_time=cycle_time)
        # How many of the parent's values one of its own is.
        self.unit = grain if parent.workers else 1
        self.catch_up()

    def catch_up(self) -> None:
        """Take the parent's bound and best assignment, since no value outside them helps it."""
        Incumbent.raise_bound(self, self.parent.bound // self.unit)
        if self.parent.best is not None:
            Incumbent.offer(self, self.parent.best)

    def offer(self, assignment: Ints) -> bool:
        if self.parent.instance.admits(assignment):
            self.parent.offer(assignment)
        return super().offer(assignment)

    def raise_bound(self, bound: int) -> None:
        self.parent.raise_bound(bound * self.unit)
        super().raise_bound(bound)


class TieBreak(Incumbent):
    """Minimises the moves or the extra workers, and holds fixed all that ranks before them."""

    def __init__(self, parent: Incumbent, cost: int) -> None:
        assert parent.best is not None
        super().__init__(parent.instance, workers=parent.workers)
        self.parent, self.cost, self.settled = parent, cost, parent.rank(parent.best)
        self.offer(parent.best)

    def rank(self, assignment: Ints) -> tuple[int, int, int]:
        instance, stations = self.instance, int(assignment.max()) + 1
        workers = instance.workers_needed(assignment, self.settled[0])
        cost = instance.moves(assignment) if self.cost == MOVES else workers - stations
        return cost if workers <= self.workers else INFINITY, 0, 0

    def offer(self, assignment: Ints) -> bool:
        self.parent.offer(assignment)
        return super().offer(assignment)

    def next_value(self, least: int) -> int:
        return least


@contextmanager
def halting(incumbent: Incumbent, is_over: Callable[[], bool]) -> Iterator[None]:
    """Within the block, halt the search as soon as `is_over` says so."""
    ended = threading.Event()

    def watch() -> None:
        while not ended.wait(_POLL_SECONDS):
            if is_over():
                incumbent.halt()
                return

    if is_over():
        incumbent.halt()
    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        yield
    finally:
        ended.set()
        watcher.join()
