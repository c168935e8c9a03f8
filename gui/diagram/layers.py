"""Implements the steps of a layered graph drawing, after Sugiyama, Tagawa and Toda.

The steps assign nodes to columns, order each column, and give each node its y. No Qt is used.
"""

from bisect import bisect_right, insort
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from core.basics.graph import Graph, transposed


def topological_order_with_loops(predecessors: Graph) -> list[int]:
    """Sort the nodes topologically, ignoring the links that close a loop."""
    order, seen = [], [False] * len(predecessors)
    for root, before in enumerate(predecessors):
        if seen[root]:
            continue
        seen[root] = True
        stack = [(root, iter(before))]
        while stack:
            for node in stack[-1][1]:
                if not seen[node]:
                    seen[node] = True
                    stack.append((node, iter(predecessors[node])))
                    break
            else:
                order.append(stack.pop()[0])
    return order


def assign_columns(predecessors: Graph, order: Sequence[int]) -> list[int]:
    """Assign the nodes of an acyclic graph to columns, so that links are short and run right."""
    column = [0] * len(predecessors)
    column_of = column.__getitem__
    for node in order:
        column[node] = max(map(column_of, predecessors[node]), default=-1) + 1
    successors = transposed(predecessors)
    for node in reversed(order):
        if len(successors[node]) > len(predecessors[node]):
            column[node] = min(map(column_of, successors[node])) - 1
    return column


@dataclass
class LayeredGraph:
    """Holds each column's nodes from top to bottom, and each node's neighbours on both sides."""

    columns: list[list[int]]
    left: Graph
    right: Graph

    def crossings(self) -> int:
        """Count the crossing links. The count is exact if all links join adjacent columns."""
        place, count = self._places(), 0
        for column in self.columns:
            ends: list[float] = []
            for node in column:
                for end in sorted(map(place.__getitem__, self.left[node])):
                    count += len(ends) - bisect_right(ends, end)
                    insort(ends, end)
        return count

    def sweep(self, rightward: bool) -> None:
        """Sort each column by the barycentre of its nodes' neighbours in the earlier columns."""
        place = self._places()
        place_of = place.__getitem__
        passed = self.left if rightward else self.right

        def barycentre(node: int) -> float:
            others = passed[node]
            return sum(map(place_of, others)) / len(others) if others else place[node]

        for column in self.columns if rightward else reversed(self.columns):
            if len(column) > 1:
                column.sort(key=barycentre)
                for index, node in enumerate(column):
                    place[node] = index - len(column) / 2

    def swap_neighbours(self) -> None:
        """Exchange two nodes of a column wherever that alone undoes crossings."""
        place = self._places()
        for column in self.columns:
            for index in range(len(column) - 1):
                upper, lower = column[index], column[index + 1]
                gain = sum(
                    (place[a] > place[b]) - (place[a] < place[b])
                    for side in (self.left, self.right)
                    for a in side[upper]
                    for b in side[lower]
                )
                if gain > 0:
                    column[index], column[index + 1] = lower, upper
                    place[upper], place[lower] = place[lower], place[upper]

    def reduce_crossings(self, sweeps: int) -> None:
        """Sweep back and forth, and keep the order with the fewest crossings."""
        fewest, best = self.crossings(), [column[:] for column in self.columns]
        for turn in range(sweeps):
            if not fewest:
                break
            self.sweep(rightward=turn % 2 == 0)
            if turn >= 3:
                self.swap_neighbours()
            if (count := self.crossings()) < fewest:
                fewest, best = count, [column[:] for column in self.columns]
        self.columns = best

    def heights(self, room: Sequence[float], sweeps: int) -> list[float]:
        """Give each node a y, as level with its neighbours as the `room` of each node allows."""
        y = [0.0] * len(room)
        y_of = y.__getitem__
        for column in self.columns:
            _place_column(column, [0.0] * len(column), room, y)
        for turn in range(sweeps):
            rightward = (sweeps - turn) % 2 == 1
            passed, ahead = (self.left, self.right) if rightward else (self.right, self.left)
            for column in self.columns if rightward else reversed(self.columns):
                groups = (passed[node] or ahead[node] for node in column)
                wanted = [sum(map(y_of, group)) / len(group) for group in groups]
                _place_column(column, wanted, room, y)
        return y

    def straighten(self, lanes: Graph, room: Sequence[float], y: list[float]) -> None:
        """Make each lane, a chain of dummy nodes, level for as long as there is free space."""
        above = {lower: upper for column in self.columns for upper, lower in pairwise(column)}
        below = {upper: lower for lower, upper in above.items()}
        for lane in lanes:
            start = 0
            while start < len(lane):
                top, bottom, end = -float("inf"), float("inf"), start
                for node in lane[start:]:
                    least, most = top, bottom
                    if (other := above.get(node)) is not None:
                        least = max(top, y[other] + (room[other] + room[node]) / 2)
                    if (other := below.get(node)) is not None:
                        most = min(bottom, y[other] - (room[other] + room[node]) / 2)
                    if least > most + 1e-6 and end > start:
                        break
                    top, bottom, end = least, most, end + 1
                level = min(max(y[self.left[lane[start]][0]], top), bottom)
                for node in lane[start:end]:
                    y[node] = level
                start = end

    def _places(self) -> list[float]:
        place = [0.0] * len(self.left)
        for column in self.columns:
            for index, node in enumerate(column):
                place[node] = index - len(column) / 2
        return place


def _place_column(
    column: list[int], wanted: list[float], room: Sequence[float], y: list[float]
) -> None:
    """Set y by least squares, keeping order and spacing (pool adjacent violators)."""
    offsets, used = [], 0.0
    blocks: list[tuple[float, int]] = []
    for node, target in zip(column, wanted, strict=True):
        offsets.append(used + room[node] / 2)
        used += room[node]
        shift, size = target - offsets[-1], 1
        while blocks and blocks[-1][0] > shift:
            other, more = blocks.pop()
            shift, size = (shift * size + other * more) / (size + more), size + more
        blocks.append((shift, size))
    index = 0
    for shift, size in blocks:
        for _ in range(size):
            y[column[index]] = shift + offsets[index]
            index += 1
