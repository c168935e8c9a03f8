"""Hoffmann's construction at rising trial cycle times (V.C)."""

from collections.abc import Callable, Iterator

import numpy as np

from core.solver.assignment.instance import Ints
from core.solver.filter_and_fan.encoding import should_stop
from core.solver.kernels.filter_and_fan.hoffmann import HoffmannScratch, StationRun, build
from core.solver.kernels.filter_and_fan.model import NOTHING, FanModel, StopFlags

FORWARD, BACKWARD = 1, -1
# Trial cycle times rise by a thousandth, and after so many failures by ever larger steps.
_GRID, _EVEN_STEPS = 1000, 32
# Past so many tasks × stations a trial is slow, and the steps grow from the first.
_LARGE = 5_000_000
# The last step is halved until it is this part of the cycle time, or one tick.
_PRECISION = 16_000
# Steps of enumeration for one station, and at most for all of them together.
_EFFORT = 20_000
_TOTAL_EFFORT = 5_000_000


class HoffmannConstruction:
    """Fills a run of stations in one direction."""

    def __init__(self, model: FanModel, stations: range, step: int, stop: StopFlags) -> None:
        effort = min(_EFFORT, _TOTAL_EFFORT // len(stations))
        links = (model.predecessors, model.successors)[::step]
        due = model.latest if step == FORWARD else model.earliest
        self._run = StationRun(
            stations[::step][0], len(stations), step, links[0], links[1], due, effort
        )
        self._model, self._stop = model, stop
        self._scratch = HoffmannScratch(
            *np.zeros((len(HoffmannScratch._fields), len(model.times)), np.int64)
        )

    def at_cycle_time(self, order: Ints, around: Ints, cycle: int) -> tuple[int, Ints] | None:
        """Their largest load, and `around` with the tasks of `order` placed anew."""
        at = around.copy()
        largest = build(self._model, self._run, self._scratch, order, at, cycle, self._stop)
        return None if largest == NOTHING else (largest, at)

    def tightest(self, order: Ints, around: Ints, least: int = 0) -> Ints | None:
        """The same at the first trial cycle time, from `least` up, for which stations suffice."""
        times = self._model.times[order]
        work = int(times.sum())
        least = max(least, -(-work // self._run.stations), int(times.max(initial=0)))

        def trial(cycle: int) -> tuple[int, Ints] | None:
            return None if should_stop(self._stop) else self.at_cycle_time(order, around, cycle)

        is_large = len(order) * self._run.stations > _LARGE
        return first_success(trial, least, work, 0 if is_large else _EVEN_STEPS)

    def first_order(self) -> Ints:
        """The tasks due first come first, and among them the longest."""
        run, times = self._run, self._model.times
        index = np.arange(len(times), dtype=np.int64) * run.step
        return np.lexsort((index, -times, run.due * run.step)).astype(np.int64)


def first_success(
    trial: Callable[[int], tuple[int, Ints] | None],
    least: int,
    most: int,
    even_steps: int = _EVEN_STEPS,
) -> Ints | None:
    """Climb until a trial succeeds, and then bisect the last step."""
    failed = least - 1
    for cycle in _trial_cycle_times(least, most, even_steps):
        if found := trial(cycle):
            break
        failed = cycle
    else:
        return None
    while found[0] - failed > max(1, least // _PRECISION):
        middle = (failed + found[0]) // 2
        if better := trial(middle):
            found = better
        else:
            failed = middle
    return found[1]


def _trial_cycle_times(least: int, most: int, even_steps: int) -> Iterator[int]:
    """Steps are a share of the cycle time, so their number does not depend on the unit."""
    cycle, step, count = least, max(1, least // _GRID), 0
    while cycle < most:
        yield cycle
        count += 1
        if count > even_steps:
            step *= 2
        cycle += step
    yield max(least, most)
