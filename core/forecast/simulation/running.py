"""Runs the simulations: of a line with buffers, and of a conveyor."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

import numpy as np

from core.basics.limits import STEPS
from core.basics.message import Message
from core.forecast.launch.conveyor import Launch
from core.forecast.setup import Setup
from core.forecast.simulation.draws import StoppedError, TimeDraws
from core.forecast.simulation.estimate import (
    BATCHES,
    Estimate,
    Mean,
    StationShares,
    batch_sizes,
    warm_up_units,
)
from core.forecast.workload import ForecastError
from core.solver.kernels.forecast.flow import Queues, run_buffered, run_paced
from core.solver.kernels.machine import Floats

IsStopped = Callable[[], bool]


class BufferedLine:
    """A line in motion. A crew begins with a unit of no work for each worker but one."""

    def __init__(self, workers: Sequence[int], buffers: Sequence[int]) -> None:
        first_worker = np.cumsum([0, *(crew * (crew > 1) for crew in workers)], dtype=np.int64)
        first_exit = np.cumsum([0, 1, *(places + 1 for places in buffers)], dtype=np.int64)
        self.queues = Queues(
            first_worker=first_worker,
            done=np.zeros(first_worker[-1]),
            unit=np.zeros(first_worker[-1], np.int64),
            free_worker=first_worker[:-1].copy(),
            free_since=np.zeros(len(workers)),
            first_exit=first_exit,
            exits=np.zeros(first_exit[-1]),
            oldest_exit=first_exit[:-1].copy(),
            spent=np.zeros((len(workers), 3)),
        )
        # The times of the units that crews have in hand from the chunk before.
        self._held = np.zeros((len(workers), first_worker[-1]))

    @property
    def now(self) -> float:
        return float(self.queues.free_since[-1])

    @property
    def shares(self) -> Floats:
        """For each station: busy, blocked and starved."""
        spent = self.queues.spent
        return spent / spent.sum(axis=1, keepdims=True).clip(np.finfo(float).tiny)

    def run(self, times: Floats) -> Floats:
        """Launch these units, and return when as many left the line."""
        finished = np.empty(times.shape[1])
        if self._held.size:
            times = np.hstack([times, self._held])
            self.queues.unit[:] = np.arange(len(finished), times.shape[1])
        run_buffered(self.queues, times, finished)
        self._held = times.take(self.queues.unit, axis=1)
        return finished


class _Tally:
    """Counts the units of each whole period since `start`."""

    def __init__(self, start: float, period: Decimal | None) -> None:
        self.outputs: Counter[int] = Counter()
        self._start, self._period = start, float(period or 0)
        self._ended = self._made = 0

    def add(self, finished: Floats) -> None:
        if not self._period:
            return
        # A unit that ends on the stroke belongs to its period, whatever the floats make of it.
        elapsed = (finished - self._start) / self._period - 1e-7
        ends = np.searchsorted(elapsed, np.arange(self._ended + 1, elapsed[-1]))
        made = np.diff([-self._made, *ends, len(finished)]).tolist()
        self.outputs.update(made[:-1])
        self._ended, self._made = self._ended + len(ends), made[-1]


def simulate_buffered(setup: Setup, units: int, is_stopped: IsStopped = bool) -> Estimate:
    """Raises StoppedError once `is_stopped` says so."""
    line = BufferedLine(setup.balance.workers, setup.buffers)
    draws, sizes = TimeDraws(setup), batch_sizes(units)
    for times in _chunks(draws, warm_up_units(setup, units), is_stopped):
        line.run(times)
    line.queues.spent.fill(0)
    periods = setup.shift, setup.demand and setup.demand.time
    cycle, ends = setup.balance.cycle_time, [line.now]
    shifts, days = (_Tally(line.now, each if each and each > cycle else None) for each in periods)
    for size in sizes:
        for finished in map(line.run, _chunks(draws, size, is_stopped)):
            shifts.add(finished)
            days.add(finished)
        ends.append(line.now)
    if ends[0] == ends[-1]:
        raise ForecastError(Message("The line has no work."))
    stations = tuple(StationShares(*row) for row in line.shares.tolist())
    cycle_time = Mean.of(np.diff(ends).tolist(), sizes)
    return Estimate(setup, units, cycle_time, stations, shifts.outputs, days.outputs)


def cycle_times(
    setup: Setup, layouts: Sequence[Sequence[int]], units: int, is_stopped: IsStopped = bool
) -> list[float]:
    """Return what `simulate_buffered` would give for each list of buffers, drawing once."""
    lines, draws = [BufferedLine(setup.balance.workers, each) for each in layouts], TimeDraws(setup)
    ends = []
    for count in (warm_up_units(setup, units), units):
        for times in _chunks(draws, count, is_stopped):
            for line in lines:
                line.run(times)
        ends.append([line.now for line in lines])
    return [(end - start) / units for start, end in zip(*ends, strict=True)]


def simulate_paced(
    setup: Setup, launch: Launch, units: int, is_stopped: IsStopped = bool
) -> Estimate:
    """Run the launch list over and over on its conveyor, with no pause between."""
    conveyor, sizes = launch.conveyor, batch_sizes(units)
    cycle, slack, workers = conveyor.cycle / STEPS, conveyor.slack / STEPS, conveyor.workers
    draws = TimeDraws(setup, np.array(conveyor.models)[launch.order])
    lags = np.zeros((len(workers), workers.max()))
    work, overloads = np.zeros((2, 1 + BATCHES, len(workers)))
    for batch, size in enumerate([warm_up_units(setup, units), *sizes]):
        for times in _chunks(draws, size, is_stopped):
            work[batch] += times.sum(axis=1)
            run_paced(times, workers, cycle, slack, lags)
            # What floats add to a time that fits exactly is no overload.
            overloads[batch] += (times - slack).clip(0).round(9).sum(axis=1)
    each = overloads[1:].sum(axis=0) / units
    busy = ((work[1:].sum(axis=0) / units - each) / (workers * cycle)).clip(0, 1)
    stations = tuple(StationShares(share, 0, 1 - share) for share in busy.tolist())
    paced = Estimate(setup, units, Mean(cycle, cycle, cycle), stations, Counter(), Counter())
    overload = Mean.of(overloads[1:].sum(axis=1).tolist(), sizes)
    return replace(paced, overload=overload, station_overloads=tuple(each.tolist()))


def _chunks(draws: TimeDraws, units: int, is_stopped: IsStopped) -> Iterator[Floats]:
    for times in draws.chunks(units):
        if is_stopped():
            raise StoppedError
        yield times
