"""Decides whether so many people suffice at one cycle time, by a cyclic best-first search.

A node is what is left after some stations at the two ends of the line. It gets prices of its own,
and then branches on the loads of the end that has fewer. Each level in turn gives up its load of
the best rank, so the search is a beam that widens until it has lost nothing.
"""

import heapq
import math
import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import count, islice
from typing import NamedTuple

from core.solver.kernels.machine import Ints
from core.solver.kernels.team.ends import STRUCK, strike_out
from core.solver.kernels.team.model import GroupLoads
from core.solver.kernels.team.prices import FREE, Remainder
from core.solver.pruning import Pruning
from core.solver.team.pricing import Pricing
from core.solver.team.problem import GroupLoad

# A thread goes on to the next level once it has found a load that holds, or tried so many.
_TRIES = 8
# A node's tasks are compared with those of so many others.
_MOST_COMPARED = 500
# Past this, the effort to list a node's loads is not raised again, and the tree proves nothing.
_MOST_EFFORT = 4**6
# About the bytes that Python needs for a node and for a key, beside their arrays.
_NODE_BYTES, _KEY_BYTES = 1500, 150


class TreeStyle(NamedTuple):
    """It sets the order of the search, but not its answer."""

    # The ends at which a node may branch.
    sides: tuple[int, ...] = (0, 1)
    # What all ordered pairs of tasks cost a load's rank, in slacks of the whole line.
    pairs_cost: float = 0.0


class _Path(NamedTuple):
    """The last station that was filled, and those before it."""

    earlier: "_Path | None"
    load: GroupLoad
    side: int


@dataclass(eq=False, slots=True)
class _Node:
    rest: Remainder
    level: int
    path: _Path | None
    side: int
    # They are tried in this order, up to the cursor. If not all, more effort lists more.
    loads: GroupLoads
    is_whole: bool
    effort: int
    cursor: int = 0
    tried: int = 0

    @property
    def size(self) -> int:
        return _NODE_BYTES + sum(array.nbytes for array in (*self.rest, *self.loads))


class TeamTree:
    """Threads may share it, each with a `Pricing` of its own.

    value: the cycle time or the people, whichever is being minimised.
    prices: those of the whole line; at first, where they start from.
    steps: the nodes that have been priced.
    """

    def __init__(
        self, cycle: int, people: int, value: int, prices: Ints, memory: int, style: TreeStyle
    ) -> None:
        self.cycle, self.people, self.value, self.prices = cycle, people, value, prices
        self.steps, self._spare_bytes, self._style = 0, memory, style
        # For each level, its nodes by the rank of their next load.
        self._open: list[list[tuple[float, int, _Node]]] = [[] for _ in range(people)]
        # For each count of free people by group, the sets of tasks that were left with it.
        self._seen: dict[bytes, dict[int, None]] = {}
        # For each thread, its level, and how often it has taken a load there.
        self._turns: dict[Pricing, tuple[int, int]] = {}
        self._pair_cost = self._sibling_cost = 0.0
        self._busy, self._has_begun, self._may_refute = 0, False, True
        self._ticket, self._lock = count(), threading.Lock()

    @property
    def is_refuted(self) -> bool:
        with self._lock:
            return self._has_begun and self._may_refute and not self._busy and not any(self._open)

    def advance(self, pricing: Pricing) -> list[GroupLoad] | None:
        """Take one step, if one is waiting. Returns the loads of a balance, if that is reached."""
        pricing.turn_to(self.cycle, self.value)
        with self._lock:
            step = self._next_step(pricing) if self._has_begun else self._begin
            if step is None:
                return None
            self._busy, self._has_begun = self._busy + 1, True
        found = step(pricing)
        with self._lock:
            self._busy, self.steps = self._busy - 1, self.steps + 1
        return found

    def _next_step(self, pricing: Pricing) -> Callable[[Pricing], list[GroupLoad] | None] | None:
        """With no memory to spare, the deepest level comes first, so that few nodes are open."""
        last, tries = self._turns.get(pricing, (0, 0))
        first = last + (tries >= _TRIES)
        for turn in range(self.people):
            level = (first + turn if self._spare_bytes > 0 else -1 - turn) % self.people
            while self._open[level]:
                node = heapq.heappop(self._open[level])[2]
                self._spare_bytes += node.size
                self._turns[pricing] = level, tries * (level == last) + 1
                if (index := node.cursor) == len(node.loads.groups):
                    return partial(self._list_more, node)
                is_new = node.loads.numbers[index] != STRUCK and self._is_new(pricing, node, index)
                node.cursor, node.tried = index + 1, node.tried + is_new
                self._keep(node)
                if is_new:
                    return partial(self._descend, node, index)
        return None

    def _keep(self, node: _Node) -> None:
        ranks = node.loads.numbers
        while node.cursor < len(ranks) and ranks[node.cursor] == STRUCK:
            node.cursor += 1
        if node.cursor < len(ranks) or not node.is_whole:
            rank = int(ranks[node.cursor]) if node.cursor < len(ranks) else STRUCK
            # Siblings are much alike, so each that was tried counts against the next.
            place = self._sibling_cost * math.sqrt(node.tried) - rank
            heapq.heappush(self._open[node.level], (place, next(self._ticket), node))
            self._spare_bytes -= node.size

    def _is_new(self, pricing: Pricing, node: _Node, index: int) -> bool:
        """Whether no node has had the same people for the same tasks, or for a part of them."""
        free = node.rest.staff[:, FREE].copy()
        free[node.loads.groups[index]] -= 1
        left = int.from_bytes((node.rest.left ^ node.loads.tasks[index]).tobytes(), "little")
        seen = self._seen.get(key := free.tobytes(), {})
        compared = _MOST_COMPARED * (Pruning.FEWER_TASKS_LEFT in pricing.problem.pruning)
        if left in seen or any(left | other == left for other in islice(reversed(seen), compared)):
            return False
        if self._spare_bytes > 0:
            self._spare_bytes -= _KEY_BYTES + (node.rest.left.nbytes if seen else 2 * len(key))
            self._seen.setdefault(key, seen)[left] = None
        return True

    def _begin(self, pricing: Pricing) -> None:
        rest, slack = pricing.whole_line(self.prices, self.people)
        self.prices = rest.prices
        self._pair_cost = self._style.pairs_cost * slack / max(pricing.problem.ordered_pairs, 1)
        self._sibling_cost = slack / self.people
        if slack >= 0:
            self._branch(pricing, rest, 0, None)

    def _descend(self, node: _Node, index: int, pricing: Pricing) -> list[GroupLoad] | None:
        load = GroupLoad(node.loads.tasks[index].copy(), int(node.loads.groups[index]))
        rest, level = pricing.after(node.rest, load), node.level + 1
        path = _Path(node.path, load, node.side)
        if not rest.left.any():
            self._may_refute = False
            return _in_line_order(path)
        if level == self.people:
            return None
        if (slack := pricing.reprice(rest, self.people - level)) < 0:
            strike_out(node.loads, load.group, rest.prices, slack)
        else:
            self._branch(pricing, rest, level, path)
        return None

    def _branch(self, pricing: Pricing, rest: Remainder, level: int, path: _Path | None) -> None:
        nodes = (self._node(pricing, rest, level, path, side, 1) for side in self._style.sides)
        node = min(nodes, key=lambda each: len(each.loads.groups) if each.is_whole else math.inf)
        with self._lock:
            self._keep(node)
            self._turns[pricing] = level, 0

    def _list_more(self, node: _Node, pricing: Pricing) -> None:
        if (effort := 4 * node.effort) > _MOST_EFFORT:
            self._may_refute = False
            return
        node = self._node(pricing, node.rest, node.level, node.path, node.side, effort)
        with self._lock:
            self._keep(node)

    def _node(
        self,
        pricing: Pricing,
        rest: Remainder,
        level: int,
        path: _Path | None,
        side: int,
        effort: int,
    ) -> _Node:
        loads, is_whole = pricing.ends(rest, self.people - level, side, effort, self._pair_cost)
        return _Node(rest, level, path, side, loads, is_whole, effort)


def _in_line_order(path: _Path | None) -> list[GroupLoad]:
    sides: tuple[list[GroupLoad], list[GroupLoad]] = [], []
    while path is not None:
        sides[path.side].append(path.load)
        path = path.earlier
    return sides[0][::-1] + sides[1]
