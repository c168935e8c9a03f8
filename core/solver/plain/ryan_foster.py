"""Branch and bound over the few loads that reduced costs leave. Threads share its tree."""

import threading

import numpy as np

from core.solver.assignment.instance import Ints
from core.solver.kernels.machine import Floats
from core.solver.kernels.plain import tree as slots
from core.solver.kernels.plain.convex import COUNT, Loads
from core.solver.kernels.plain.ryan_foster import EXHAUSTED, FOUND, explore
from core.solver.kernels.plain.simplex import GONE, MORE_ROWS, MasterProblem
from core.solver.kernels.plain.tree import BranchTree
from core.solver.plain.column_generation import ColumnGeneration, first_tableau, no_loads

# The first tree has only so many loads, those that waste least. Each later one has more.
_FIRST_LOADS, _GROWTH, _MOST_LOADS = 4000, 4, 300_000
_LISTING_STEPS = 500_000


def untried_pseudo_costs(size: int) -> Floats:
    return np.full((2, size, size), -1.0)


def tree_bytes(size: int, stations: int) -> int:
    return max(size - stations + 3, 3) * 8 * size * (size + MORE_ROWS)


class RyanFoster:
    """Ends with a `balance`, with `is_refuted`, or, if the loads are too many, with neither."""

    def __init__(
        self, relaxation: ColumnGeneration, pseudo_costs: Floats, threads: int = 1
    ) -> None:
        """`pseudo_costs` may come from other trials of the same tasks, and is updated."""
        self.balance: Ints | None = None
        self.is_refuted = False
        self.is_over = False
        self._relaxation, self._pseudo_costs, self._threads = relaxation, pseudo_costs, threads
        self._wanted = _FIRST_LOADS
        # The loads that the trees choose from, and whether they are all that a balance can have.
        self._loads = no_loads(0)
        self._is_whole = self._is_last = False
        # Parts of the tree that wait for a thread, and the number that are not yet exhausted.
        self._waiting: list[BranchTree] = []
        self._open = 0
        self._lock = threading.Lock()

    def advance(self, work: int) -> int:
        """Search on for about so much work. Returns the work done: 0 if all parts are taken."""
        with self._lock:
            if self.is_over or (self._open and not self._waiting):
                return 0
            if not self._open:
                return self._start_tree()
            tree, loads = self._waiting.pop(), self._loads
        before, count = int(tree.state[slots.WORK]), len(tree.marks)
        problem = self._relaxation.problem
        program = MasterProblem(
            loads, np.empty(count), np.empty(count), problem.shared, problem.value
        )
        outcome = explore(tree, program, before + work)
        done = int(tree.state[slots.WORK]) - before + 2000
        with self._lock:
            if outcome == FOUND:
                self.balance, self.is_over = _stations_of(tree), True
            elif outcome == EXHAUSTED:
                self._open -= 1
                if not self._open:
                    self.is_refuted = self._is_whole
                    self.is_over |= self._is_whole or self._is_last
            else:
                if self._open < self._threads and (part := self._split(tree)):
                    self._waiting.append(part)
                    self._open += 1
                self._waiting.append(tree)
        return done

    def _start_tree(self) -> int:
        problem, (weights, capacity) = self._relaxation.problem, self._relaxation.function
        # A list that overflows is made again, of the loads that waste less.
        waste, work, wanted = self._relaxation.spare, 0, self._wanted
        room, self._wanted = min(8 * wanted, _MOST_LOADS), wanted * _GROWTH
        while True:
            loads = no_loads(room)
            whole, done = problem.list_into(loads, weights, capacity - waste, _LISTING_STEPS)
            work += done
            if whole:
                break
            if waste < capacity // 5000 or work > 40 * _LISTING_STEPS:
                self.is_over = room == _MOST_LOADS
                return work
            waste //= 2
        count = int(loads.state[COUNT])
        kept = count if count < 2 * wanted else wanted
        self._is_whole = kept == count and waste == self._relaxation.spare
        self._loads = _heaviest(loads, weights, kept)
        self._is_last = kept == count and room == _MOST_LOADS

        tree, tasks = self._bare_tree(), np.arange(problem.size)
        tree.state[slots.FRESH], tree.nodes[0, slots.SIZE] = 1, kept
        tree.picks[0], tree.bases[0] = np.arange(kept), GONE
        tree.tableaus[0], tree.reach[0] = first_tableau(weights / capacity), problem.followers
        tree.reach[0][:, tasks, tasks >> 6] |= 1 << (tasks & 63)
        self._waiting, self._open = [tree], 1
        return work + 10 * count

    def _bare_tree(self) -> BranchTree:
        problem, count = self._relaxation.problem, len(self._loads.codes)
        # Each step down joins two groups. Two more planes are for scratch.
        size, planes = problem.size, max(problem.size - problem.stations, 0) + 3
        return BranchTree(
            stations=problem.stations,
            state=np.zeros(3, np.int64),
            nodes=np.zeros((planes, 4), np.int64),
            picks=np.empty((planes, count), np.int32),
            tableaus=np.empty((planes, size + MORE_ROWS, size + 1)),
            bases=np.empty((planes, size), np.int64),
            reach=np.empty((planes, *problem.followers.shape), np.int64),
            pseudo_costs=self._pseudo_costs,
            pairs=np.zeros((4 * size, 3)),
            weights=np.zeros(size + 1, np.int64),
            marks=np.zeros(count, np.int64),
            grades=np.zeros(64, np.int64),
        )

    def _split(self, tree: BranchTree) -> BranchTree | None:
        """Hand the second branch that is nearest to the root over to a tree of its own."""
        branching = np.flatnonzero(tree.nodes[: tree.state[slots.DEPTH], slots.ONE] != slots.CLOSED)
        if not len(branching):
            return None
        part, depth = self._bare_tree(), branching[0]
        for name in ("nodes", "picks", "tableaus", "bases", "reach"):
            getattr(part, name)[0] = getattr(tree, name)[depth]
        tree.nodes[depth, slots.ONE] = slots.CLOSED
        return part


def _heaviest(loads: Loads, weights: Ints, kept: int) -> Loads:
    start = loads.start[: loads.state[COUNT] + 1]
    totals = np.concatenate(([0], np.cumsum(weights[loads.tasks[: start[-1]]])))
    chosen = np.argsort(-np.diff(totals[start]), kind="stable")[:kept]
    lengths = np.diff(start)[chosen]
    new_start = np.concatenate(([0], np.cumsum(lengths)))
    places = np.repeat(start[chosen] - new_start[:-1], lengths) + np.arange(new_start[-1])
    return Loads(loads.state, new_start, loads.tasks[places], loads.codes[chosen])


def _stations_of(tree: BranchTree) -> Ints:
    """The groups in a valid order: one has more tasks before it than any that precedes it."""
    after, before = tree.reach[tree.state[slots.DEPTH]]
    group = np.unique(after & before, axis=0, return_inverse=True)[1].ravel()
    leaders = np.unpackbits(before.view(np.uint8), axis=1).sum(axis=1, dtype=np.int64)
    return np.unique(leaders * len(group) + group, return_inverse=True)[1]
