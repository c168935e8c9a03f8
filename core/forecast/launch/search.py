"""Runs the search for a launch order: its rounds, its threads, its time and its reports."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from itertools import islice

from core.forecast.launch.annealing import Annealer
from core.forecast.launch.bounding import OrderEnumeration, WalkBound, capacity_bound
from core.forecast.launch.conveyor import Conveyor, Launch
from core.solver.kernels.forecast.bounding import Walks

# About how long one call of a kernel takes. A repeatable search counts calls in place of time.
_SLICE_SECONDS = 0.004
_REPORT_SECONDS = 0.2
_MOST_EXACT_UNITS = 40
_SUBGRADIENT_STEPS = 100


@dataclass(frozen=True)
class Sequencing:
    """The best order so far. No order has less overload than `bound`, in steps of 0.0001."""

    best: Launch
    bound: int
    # The simplest repeated pattern that is nearly as good, if there is one.
    pattern: Launch | None
    seconds: float
    is_final: bool = True

    @property
    def optimal(self) -> bool:
        return self.best.overload <= self.bound


def find_order(
    conveyor: Conveyor,
    seconds: float,
    *,
    threads: int = 1,
    seed: int = 0,
    is_repeatable: bool = False,
    on_progress: Callable[[Sequencing], None] = lambda _: None,
    is_stopped: Callable[[], bool] = lambda: False,
) -> Sequencing:
    """Find the order with the least overload, and among equal ones the most even.

    is_repeatable: do as much work as `seconds` usually allow, however long it takes. On one
        thread, a seed then always gives the same order.
    on_progress: called on the caller's thread, at most a few times a second.
    """
    if len(conveyor.models) < 2:
        return Sequencing(conveyor.even, conveyor.even.overload, None, 0)
    return _OrderSearch(conveyor, seconds, is_repeatable, on_progress, is_stopped).run(
        threads, seed
    )


class _OrderSearch:
    def __init__(
        self,
        conveyor: Conveyor,
        seconds: float,
        is_repeatable: bool,
        on_progress: Callable[[Sequencing], None],
        is_stopped: Callable[[], bool],
    ) -> None:
        self._began, self._caller = time.perf_counter(), threading.current_thread()
        self._conveyor, self._seconds, self._is_repeatable = conveyor, seconds, is_repeatable
        self._on_progress, self._is_stopped = on_progress, is_stopped
        self._lanes, self._tick = conveyor.lanes()
        self._best, self._bound = conveyor.even, capacity_bound(conveyor)
        self._patterns: list[Launch] = []
        self._lock, self._is_over = threading.Lock(), False
        self._calls, self._reported = 0, (-math.inf, (-1, -1))

    def run(self, threads: int, seed: int) -> Sequencing:
        own = self._annealer(self._best, seed)
        self._descend(own, 0.02)
        with ThreadPoolExecutor(max(threads - 1, 1), "launch") as pool:
            seeds = range(seed + 1, seed + threads)
            others = [pool.submit(self._anneal, self._annealer(self._best, each)) for each in seeds]
            try:
                self._lead(own)
            except BaseException:
                self._is_over = True
                raise
        for other in others:
            other.result()
        self._descend(self._annealer(self._best, seed), 0.02)
        return self._answer()

    def _lead(self, own: Annealer) -> None:
        for _, pattern in zip(self._slices(0.1), own.patterns(), strict=False):
            self._patterns.append(pattern)
            self._offer(pattern)
        self._cool(own, 0.01)
        bound = WalkBound(self._conveyor, self._lanes)
        for _ in islice(self._slices(0.15, until_proven=True), _SUBGRADIENT_STEPS):
            bound.improve()
        self._bound = max(self._bound, bound.finish() * self._tick)
        if self._conveyor.size <= _MOST_EXACT_UNITS:
            self._search_exactly(bound.walks)
        self._anneal(own)

    def _search_exactly(self, walks: Walks) -> None:
        """First prove the least overload, and then find the most even order that has it."""
        for is_for_evenness in (False, True):
            best = self._best
            figures = self._annealer(best, 0).overload, best.unevenness if is_for_evenness else -1
            search = OrderEnumeration(best, self._lanes, walks, *figures)
            is_done = any(search.step() for _ in self._slices(0.3))
            self._offer(search.launch)
            if not is_done:
                return
            self._bound = max(self._bound, search.overload * self._tick)

    def _anneal(self, annealer: Annealer) -> None:
        """Cool once quickly, to have something to show, and then in all the time that is left."""
        self._cool(annealer, 0.05)
        self._cool(annealer, 0.97 - self._elapsed / self._seconds)

    def _cool(self, annealer: Annealer, share: float) -> None:
        for progress in self._slices(share, until_proven=True):
            annealer.cool(progress, self._bound // self._tick)
            if annealer.overload * self._tick < self._best.overload and progress > 0.5:
                self._offer(annealer.launch)
            if annealer.overload * self._tick <= self._bound:
                break
        self._descend(annealer, 0.005)

    def _descend(self, annealer: Annealer, share: float) -> None:
        """Take one step even after a stop, since an order that is still hot gains much by it."""
        slices = self._slices(share)
        while annealer.descend() and next(slices, None) is not None:
            pass
        self._offer(annealer.launch)

    def _slices(self, share: float, until_proven: bool = False) -> Iterator[float]:
        """Yield the progress from 0 to 1 for a share of the time limit, or until the end."""
        began, length = self._elapsed, share * self._seconds
        while (spent := self._elapsed - began) < length and self._elapsed < self._seconds:
            is_proven = until_proven and self._best.overload <= self._bound
            if is_proven or self._is_over or self._is_stopped():
                return
            self._calls += 1
            self._report()
            yield spent / length

    @property
    def _elapsed(self) -> float:
        if self._is_repeatable:
            return self._calls * _SLICE_SECONDS
        return time.perf_counter() - self._began

    def _annealer(self, start: Launch, seed: int) -> Annealer:
        return Annealer(self._conveyor, self._lanes, start.order, abs(seed))

    def _offer(self, launch: Launch) -> None:
        with self._lock:
            if launch.rank < self._best.rank:
                self._best = launch

    def _report(self) -> None:
        now, figures = time.perf_counter(), (self._best.overload, self._bound)
        is_due = now > self._reported[0] + _REPORT_SECONDS and figures != self._reported[1]
        if is_due and threading.current_thread() is self._caller:
            self._reported = now, figures
            self._on_progress(replace(self._answer(), is_final=False))

    def _answer(self) -> Sequencing:
        """A pattern is nearly as good within 5 %, or if it keeps nine tenths of the gain."""
        best = self._best
        gain = self._conveyor.even.overload - best.overload
        most = best.overload + max(best.overload // 20, gain // 10)
        pattern = next((each for each in self._patterns if each.overload <= most), None)
        return Sequencing(best, self._bound, pattern, time.perf_counter() - self._began)
