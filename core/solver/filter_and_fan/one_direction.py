"""The whole method in one direction: construct, grow trees, rebuild a part, and again."""

import random
from collections.abc import Iterator

import numpy as np

from core.basics.goal import Parameters
from core.solver.assignment.instance import Instance, Ints
from core.solver.filter_and_fan.construction import BACKWARD, FORWARD, HoffmannConstruction
from core.solver.filter_and_fan.encoding import pinned, should_stop
from core.solver.kernels.filter_and_fan.model import NOTHING, FanModel, StopFlags
from core.solver.kernels.filter_and_fan.tree import COLUMNS, FanTree, improve
from core.solver.kernels.linked import LinkedAssignment

# A restart rebuilds the critical station and four contiguous ones (V.E).
_REBUILT = 5
# Steps of the tree between two reports: some tens of milliseconds.
_STRIDE = 3_000_000
# About 100 MB a direction. A tree that would have more nodes is made narrower.
_MAX_NODES = 1_000_000


class DirectedSearch:
    """Its course depends on the seed alone, never on what the other direction finds."""

    def __init__(
        self,
        instance: Instance,
        model: FanModel,
        parameters: Parameters,
        step: int,
        stop: StopFlags,
    ) -> None:
        self._instance, self._model, self._step, self._stop = instance, model, step, stop
        self._starts = parameters.starts
        self._random = random.Random(2 * parameters.seed + (step < 0))
        self._tree = new_tree(instance, parameters.width, parameters.depth, self._random)

    def run(self, initial: Ints | None, least: int) -> Iterator[Ints]:
        """Search from `initial`, then from a construction, and yield the assignment at each stride.

        No cycle time below `least` is tried.
        """
        if initial is not None:
            yield from self._iterate(initial)
        construction = HoffmannConstruction(
            self._model, range(self._model.stations), self._step, self._stop
        )
        built = construction.tightest(construction.first_order(), self._model.earliest, least)
        if built is not None and self._is_within_moves(built):
            yield built
            yield from self._iterate(built)

    def _iterate(self, assignment: Ints) -> Iterator[Ints]:
        best = assignment
        for start in range(self._starts):
            if should_stop(self._stop):
                return
            linked = LinkedAssignment.of(
                self.rebuilt(best) if start else assignment, self._model.stations
            )
            ended = False
            while not ended:
                ended = improve(self._model, linked, self._tree, _STRIDE, self._stop)
                yield linked.at.copy()
            if linked.loads.max() <= self._instance.loads(best).max():
                best = linked.at

    def rebuilt(self, assignment: Ints) -> Ints:
        """The assignment with the stations around a critical one built anew, if the rules allow."""
        model, rng = self._model, self._random
        loads = self._instance.loads(assignment, model.stations)
        critical = int(rng.choice(np.flatnonzero(loads == loads.max()).tolist()))
        count = min(_REBUILT, model.stations)
        first = rng.randint(max(0, critical - count + 1), min(critical, model.stations - count))
        tasks = np.flatnonzero((assignment >= first) & (assignment < first + count)).tolist()
        rng.shuffle(tasks)
        order = np.array(tasks, np.int64)
        held = self._held(order, assignment)
        rules = pinned(model, held, assignment[held]) if len(held) else model
        assert rules is not None
        step = rng.choice((FORWARD, BACKWARD))
        construction = HoffmannConstruction(rules, range(first, first + count), step, self._stop)
        built = construction.tightest(order, assignment)
        return built if built is not None and self._is_within_moves(built) else assignment

    def _held(self, order: Ints, assignment: Ints) -> Ints:
        """The tasks that must stay if a rebuild is to keep within the move limit."""
        current_stations = self._instance.current_stations
        owners = current_stations.owners()
        unmoved = np.bincount(
            owners[assignment[owners] == current_stations.items], minlength=len(assignment)
        )
        spare = self._model.max_moves - self._instance.moves(assignment)
        return order[(np.cumsum(unmoved[order]) > spare) & (unmoved[order] > 0)]

    def _is_within_moves(self, assignment: Ints) -> bool:
        return self._instance.moves(assignment) <= self._model.max_moves


def new_tree(instance: Instance, width: int, depth: int, rng: random.Random) -> FanTree:
    width = min(width, _MAX_NODES // depth)
    return FanTree(
        nodes=np.zeros((width * depth + 2, COLUMNS), np.int64),
        buckets=np.full(2 << (width * depth).bit_length(), NOTHING, np.int64),
        level=np.zeros(width, np.int64),
        heap=np.zeros(width, np.int64),
        path=np.zeros(depth, np.int64),
        counts=np.zeros(4, np.int64),
        weights=np.frombuffer(rng.randbytes(8 * instance.size), "<i8").astype(np.int64),
        random=np.array([rng.getrandbits(62) + 1], np.int64),
    )
