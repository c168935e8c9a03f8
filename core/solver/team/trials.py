"""Chooses the values to try: one below the best balance, and one above the bound."""

import threading
from dataclasses import dataclass
from enum import Enum
from random import Random

import numpy as np

from core.solver.chain.prices import PriceBound
from core.solver.floor.state import FloorState
from core.solver.kernels.chain.model import UNABLE
from core.solver.kernels.team.loads import UNIT
from core.solver.pruning import Pruning
from core.solver.search_state import INFINITY
from core.solver.team.pricing import Pricing
from core.solver.team.problem import TeamProblem
from core.solver.team.tree import TeamTree, TreeStyle

# A tree that seeks a balance may take so many steps a person, beside a part of all before it.
_STEPS_A_PERSON = 4
# The shortest stride from below, as a part of the gap.
_FINEST = 16


class Aim(Enum):
    """What a tree is for, and its share of the work."""

    # A value below the best.
    ABOVE = 1.0
    # The same, by short trees in random styles: the time to a balance varies much with the style.
    RESTARTS = 0.3
    # A value at or above the bound.
    BELOW = 0.12


@dataclass
class _Series:
    """The trees of one aim. The stride grows while they are decided, and else shrinks."""

    tree: TeamTree | None = None
    # The steps of the earlier trees.
    steps: int = 0
    # How far the tree's value is from the origin, which was the best value or the bound.
    stride: int = INFINITY
    origin: int = 0


class TeamTrials:
    """Threads may share it. It raises the state's bound at once, and makes trees when asked."""

    def __init__(self, problem: TeamProblem, state: FloorState, memory: int, seed: int = 0) -> None:
        self._problem, self._state, self._memory = problem, state, memory
        present = int(problem.counts.sum())
        self._people = min(state.people or present, present)
        # A refuted trial of this value shows that no balance exists.
        self._highest = problem.floor.most_ticks if state.takt is None else present
        self._series, self._random = {aim: _Series() for aim in Aim}, Random(seed)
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

    def advance(self, pricing: Pricing, aim: Aim) -> int:
        """Take a step in a tree. Returns the work done: 0 if there is no step to take for now."""
        with self._lock:
            tree = self._restarted() if aim is Aim.RESTARTS else self._approaching(aim)
        if tree is None:
            return 0
        before = pricing.work
        if loads := tree.advance(pricing):
            self._state.offer(self._problem.allocation_of(loads))
        elif tree.is_refuted:
            self._refute_below(tree.value + 1)
        return pricing.work - before

    def _refute_below(self, value: int) -> None:
        self._state.raise_bound(value if value <= self._highest else INFINITY)

    def _approaching(self, aim: Aim) -> TeamTree | None:
        state, series, is_above = self._state, self._series[aim], aim is Aim.ABOVE
        bound, value = state.bound, min(state.value, self._highest + 1)
        if bound >= value:
            return None
        origin, gap = value if is_above else bound, value - bound
        shortest = 1 if is_above else max(gap // _FINEST, 1)
        if tree := series.tree:
            is_slow = tree.steps > series.steps // 2 + is_above * _STEPS_A_PERSON * tree.people
            if not bound <= tree.value < value:
                series.stride = abs(origin - series.origin) * (2 - is_slow) or series.stride // 2
            elif is_slow and series.stride > shortest:
                series.stride //= 4 if is_above else 2
            else:
                return tree
        longest = 1 if is_above and state.best is None else (gap + 1) // 2
        series.stride, series.origin = max(min(series.stride, longest), shortest), origin
        tried = value - series.stride if is_above else bound + series.stride - 1
        other = self._series[Aim.BELOW if is_above else Aim.ABOVE].tree
        if other is None or other.value != tried:
            other = self._new_tree(tried, tree, TreeStyle())
        series.steps, series.tree = series.steps + (tree.steps if tree else 0), other
        return other

    def _restarted(self) -> TeamTree | None:
        series, above, random = (
            self._series[Aim.RESTARTS],
            self._series[Aim.ABOVE].tree,
            self._random,
        )
        if above is None or above.steps < (dives := _STEPS_A_PERSON * above.people):
            return None
        tree = series.tree
        if tree is None or tree.value != above.value or tree.steps > series.steps // 4 + dives:
            style = TreeStyle(random.choice([(0,), (1,), (0, 1)]), random.uniform(0, 4))
            series.steps += tree.steps if tree else 0
            series.tree = self._new_tree(above.value, above, style)
        return series.tree

    def _new_tree(self, value: int, earlier: TeamTree | None, style: TreeStyle) -> TeamTree:
        takt, costs = self._state.takt, self._costs
        cycle, people = (value, self._people) if takt is None else (takt, value)
        if earlier is None:
            scale = UNIT * min(people, len(costs)) / max(costs.sum(), 1)
            prices = (costs * scale).astype(np.int64)
        else:
            prices = earlier.prices
        return TeamTree(cycle, people, value, prices, self._memory // len(Aim), style)
