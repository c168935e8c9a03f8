"""Chooses the values to try: one below the best balance, and one above the bound."""

import threading
from dataclasses import dataclass

import numpy as np

from core.solver.chain.prices import PriceBound
from core.solver.floor.state import FloorState
from core.solver.kernels.chain.model import UNABLE
from core.solver.kernels.team.loads import UNIT
from core.solver.pruning import Pruning
from core.solver.search_state import INFINITY
from core.solver.team.pricing import Pricing
from core.solver.team.problem import TeamProblem
from core.solver.team.tree import TeamTree

# The search from above may take so many steps a person before it settles for a shorter stride.
_STEPS_A_PERSON = 4
# The shortest stride from below, as a part of the gap.
_FINEST = 16


@dataclass
class _Approach:
    """Its stride grows while trials are decided, and shrinks when one takes too long."""

    is_from_above: bool
    stride: int
    tree: TeamTree | None = None
    # The value or the bound from which the tree's was measured, and the steps of earlier trees.
    origin: int = 0
    steps: int = 0


class TeamTrials:
    """Threads may share it. It raises the state's bound at once, and makes trees when asked."""

    def __init__(self, problem: TeamProblem, state: FloorState, memory: int) -> None:
        self._problem, self._state, self._memory = problem, state, memory
        present = int(problem.counts.sum())
        self._people = min(state.people or present, present)
        # A refuted trial of this value shows that no balance exists.
        self._highest = problem.floor.most_ticks if state.takt is None else present
        self._approaches = _Approach(False, INFINITY), _Approach(True, INFINITY)
        self._lock = threading.Lock()
        self._costs = np.ones(problem.size)
        times = np.minimum(problem.times[:, 0], UNABLE)
        if (longest := int(problem.times.max(axis=1).min(axis=0).max())) >= UNABLE:
            state.raise_bound(INFINITY)
            return
        first = PriceBound.of(times, problem.counts, 1, self._people, lambda: state.halted)
        self._costs = first.costs
        if Pruning.PRICED_WORK not in problem.pruning:
            return
        if state.takt is None:
            self._refute_below(max(longest, first.least_capacity(self._people)))
        else:
            self._refute_below(
                INFINITY if longest > state.takt else first.fewest_people(state.takt)
            )

    def advance(self, pricing: Pricing, *, from_above: bool) -> None:
        """Take a step in a tree, unless other threads have all that is to do there."""
        with self._lock:
            tree = self._tree(self._approaches[from_above])
        if tree is None:
            return
        if loads := tree.advance(pricing):
            self._state.offer(self._problem.allocation_of(loads))
        elif tree.is_refuted:
            self._refute_below(tree.value + 1)

    def _refute_below(self, value: int) -> None:
        self._state.raise_bound(value if value <= self._highest else INFINITY)

    def _tree(self, approach: _Approach) -> TeamTree | None:
        state, tree = self._state, approach.tree
        bound, value = state.bound, min(state.value, self._highest + 1)
        if bound >= value:
            return None
        origin, gap = value if approach.is_from_above else bound, value - bound
        shortest = 1 if approach.is_from_above else max(gap // _FINEST, 1)
        if tree is not None:
            patience = approach.steps // 2 + approach.is_from_above * _STEPS_A_PERSON * tree.people
            if not bound <= tree.value < value:
                covered = abs(origin - approach.origin)
                approach.stride = (
                    covered + covered * (tree.steps <= patience) or approach.stride // 2
                )
            elif tree.steps > patience and approach.stride > shortest:
                approach.stride //= 4 if approach.is_from_above else 2
            else:
                return tree
            approach.steps += tree.steps
        longest = 1 if approach.is_from_above and state.best is None else (gap + 1) // 2
        approach.stride = max(min(approach.stride, longest), shortest)
        approach.origin = origin
        tried = value - approach.stride if approach.is_from_above else bound + approach.stride - 1
        other = self._approaches[not approach.is_from_above].tree
        approach.tree = other if other and other.value == tried else self._planted(tried, tree)
        return approach.tree

    def _planted(self, value: int, earlier: TeamTree | None) -> TeamTree:
        takt = self._state.takt
        cycle, people = (value, self._people) if takt is None else (takt, value)
        if earlier is None or not earlier.prices.any():
            costs = self._costs
            prices = (costs * (UNIT * min(people, len(costs)) / max(costs.sum(), 1))).astype(
                np.int64
            )
        else:
            prices = earlier.prices
        return TeamTree(cycle, people, value, prices, self._memory // 2)
