"""The feasibility problems (SALBP-F) of a search: do m stations suffice at cycle time c?"""

import threading
from dataclasses import dataclass, replace

import numpy as np

from core.solver.assignment.incumbent import Incumbent
from core.solver.assignment.instance import Ints
from core.solver.kernels.plain.closure import ClosedGraph, close_graph
from core.solver.kernels.plain.windows import (
    DUAL_FUNCTIONS,
    TrialArrays,
    narrow_windows,
)
from core.solver.plain.dual_feasible import DualFeasibleFunction, quick_functions
from core.solver.pruning import Pruning

_KEPT_TRIALS = 32


def graph_of(incumbent: Incumbent) -> ClosedGraph | None:
    """The transitive closure of the links. None if the search was halted meanwhile."""
    instance = incumbent.instance
    after, before, size = instance.successors, instance.predecessors, instance.size
    nearest_first = before.items[np.lexsort((-before.items, before.owners()))]
    shape = (2, size, (size + 63) // 64)
    graph = ClosedGraph(
        np.stack((after.start, before.start)),
        np.stack((after.items, nearest_first)),
        np.zeros(shape, np.int64),
        np.empty(shape, np.int64),
        np.empty((2, size), np.int64),
    )
    if not close_graph(graph, instance.times, incumbent.shared):
        return None
    if Pruning.TASK_DOMINANCE not in instance.pruning:
        graph.dominators[:] = 0
    return graph


@dataclass(eq=False)
class Trial:
    """One feasibility problem, and all that is known about it."""

    # The cycle time or the number of stations, whichever is being minimised.
    value: int
    arrays: TrialArrays
    # `least_idle[side, k]`: the idle time that the k stations at that side cannot avoid.
    least_idle: Ints
    # The dual values over convex loads, once they are the last function in `arrays`.
    convex: DualFeasibleFunction | None = None

    @property
    def times(self) -> Ints:
        return self.arrays.weights[0]

    @property
    def cycle(self) -> int:
        return int(self.arrays.capacity[0])

    @property
    def slack(self) -> int:
        return self.arrays.stations * self.cycle - int(self.times.sum())


class PlainTrials:
    """Makes each trial once, for all threads. One that a bound refutes raises the lower bound."""

    def __init__(self, incumbent: Incumbent, graph: ClosedGraph) -> None:
        self.incumbent, self.graph, self.pruning = incumbent, graph, incumbent.instance.pruning
        # From the latest linear program of each kind. They bound its own trial, and guide
        # the beams of the others.
        self.duals: dict[str, DualFeasibleFunction] = {}
        self._kept: dict[int, Trial] = {}
        self._lock = threading.Lock()

    def get(self, tried: int) -> Trial | None:
        """The trial of this value. None if bounds alone show that it cannot be reached."""
        return self._kept.get(tried) or self._keep(tried, self._make(tried))

    def strengthen(self, trial: Trial, duals: DualFeasibleFunction) -> Trial | None:
        """The trial with one more dual feasible function."""
        self.duals["packing"], old = duals, trial.arrays
        arrays = self._arrays(trial.times, trial.cycle, old.stations, duals)
        stronger = arrays and Trial(trial.value, arrays, trial.least_idle)
        if stronger and trial.convex:
            return self.add_convex_function(stronger, trial.convex)
        return self._keep(trial.value, stronger)

    def add_convex_function(self, trial: Trial, convex: DualFeasibleFunction) -> Trial | None:
        """The trial with a function that holds for whole stations only, so not for its windows."""
        arrays = trial.arrays
        arrays = arrays._replace(weights=arrays.weights.copy(), capacity=arrays.capacity.copy())
        arrays.weights[-1], arrays.capacity[-1] = convex
        return self._keep(trial.value, replace(trial, arrays=arrays, convex=convex))

    def _keep(self, tried: int, trial: Trial | None) -> Trial | None:
        if trial is None:
            self.incumbent.raise_bound(tried + 1)
            return None
        with self._lock:
            self._kept[tried] = trial
            if len(self._kept) > _KEPT_TRIALS:
                # The values nearest the best one are asked about again and again.
                value = self.incumbent.value
                del self._kept[max(self._kept, key=lambda kept: abs(kept - value + 0.9))]
        return trial

    def _make(self, tried: int) -> Trial | None:
        incumbent, times = self.incumbent, self.incumbent.instance.times
        cycle, stations = incumbent.cycle_time or tried, incumbent.workers or tried
        if times.max() > cycle:
            return None
        arrays = self._arrays(times, cycle, stations)
        return arrays and Trial(tried, arrays, _idle_from_windows(arrays))

    def _arrays(
        self, times: Ints, cycle: int, stations: int, duals: DualFeasibleFunction | None = None
    ) -> TrialArrays | None:
        work = DualFeasibleFunction(times, cycle)
        quick = quick_functions(times, cycle) if Pruning.PACKING_OF_TIMES in self.pruning else ()
        ranked = sorted(quick, key=lambda function: -function.stations) or [work] * DUAL_FUNCTIONS
        chosen = [work, *([duals] if duals else []), *ranked][:DUAL_FUNCTIONS]
        arrays = TrialArrays(
            stations,
            np.stack([function.weights for function in chosen]),
            np.array([function.capacity for function in chosen], np.int64),
            np.full((2, len(times)), stations - 1, np.int64),
        )
        if (arrays.weights.sum(axis=1) > stations * arrays.capacity).any():
            return None
        if Pruning.STATION_WINDOWS not in self.pruning:
            return arrays
        scratch = np.empty((2, max(len(times), stations)), np.int64)
        return arrays if narrow_windows(self.graph, arrays, scratch) else None


def _idle_from_windows(arrays: TrialArrays) -> Ints:
    """`Trial.least_idle`, since the first k stations hold only the tasks that can be there."""
    idle = np.zeros((2, arrays.stations + 1), np.int64)
    for side in range(2):
        idle[side, 1:] = arrays.capacity[0]
        np.subtract.at(idle[side], arrays.stations - arrays.latest[1 - side], arrays.weights[0])
    return np.maximum.accumulate(np.cumsum(idle, axis=1), axis=1)
