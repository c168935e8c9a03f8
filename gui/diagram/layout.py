"""Places the diagram's tasks and routes its links. It does not use Qt.

Links never pass behind a task. In most diagrams the long links of a task share a lane, which is a
chain of dummy nodes, one in each column that it passes. Long lanes are slow to lay out, so in a big
diagram the tasks stand in rows, and long links run in the gutters between the rows.
"""

import math
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from core.basics.graph import Graph, strong_components, transposed
from gui.diagram.layers import LayeredGraph, assign_columns, topological_order_with_loops

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

TASK_WIDTH, TASK_HEIGHT = 116.0, 62.0
COLUMN_PITCH, ROW_PITCH = 164.0, 84.0
_LANE_ROOM = 12.0
_GUTTER_ROW_PITCH = 100.0
_GUTTER_TRACKS = 7
# A backward link meets its tasks this far below the other links.
_BACK_OFFSET = 16.0
# Lanes are used up to this many tasks, and this many gaps between columns crossed by all links.
_MOST_LANED_TASKS, _MOST_LANED_GAPS = 400, 5000
# The crossing reduction may visit about this many nodes and links.
_SWEEP_VISITS = 6000


@dataclass(frozen=True, eq=False)
class GraphLayout:
    """Holds a diagram's geometry. Tasks are numbered as in the graph, and links by successor."""

    # These give the centre of each task.
    x: Floats
    y: Floats
    # These give each link's two tasks, and whether it lies on a loop.
    before: Indices
    after: Indices
    on_loop: NDArray[np.bool_]
    # Links are cut into segments (x0, y0, x1, y1) in their direction, each with its link's number.
    segments: Floats
    segment_link: Indices
    # This tells whether the tasks stand in rows with gutters between them.
    in_rows: bool

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """Return the left, top, right and bottom of all that is drawn."""
        if not len(self.x):
            return 0.0, 0.0, 0.0, 0.0
        ends = self.segments[:, 1::2]
        return (
            float(self.x.min() - TASK_WIDTH / 2),
            float(ends.min(initial=self.y.min() - TASK_HEIGHT / 2)),
            float(self.x.max() + TASK_WIDTH / 2),
            float(ends.max(initial=self.y.max() + TASK_HEIGHT / 2)),
        )

    def link(self, before: int, after: int) -> int | None:
        found = np.flatnonzero((self.before == before) & (self.after == after))
        return int(found[0]) if len(found) else None

    def links_of(self, task: int) -> list[int]:
        """List a task's incoming and then its outgoing links, each from top to bottom."""
        incoming = np.flatnonzero(self.after == task)
        outgoing = np.flatnonzero((self.before == task) & (self.after != task))
        return [
            *incoming[np.argsort(self.y[self.before[incoming]])].tolist(),
            *outgoing[np.argsort(self.y[self.after[outgoing]])].tolist(),
        ]

    def task_at(self, x: float, y: float, slack: float = 0) -> int | None:
        if not len(self.x):
            return None
        away = np.maximum(abs(self.x - x) - TASK_WIDTH / 2, abs(self.y - y) - TASK_HEIGHT / 2)
        return int(away.argmin()) if away.min() <= slack else None

    def link_at(self, x: float, y: float, slack: float) -> int | None:
        near = self.segments_within(x - slack, y - slack, x + slack, y + slack)
        if not len(near):
            return None
        x0, y0, x1, y1 = self.segments[near].T[:, :, None]
        t = np.linspace(0, 1, 9)
        # Sample the Bézier curve that is drawn, whose control points lie halfway across.
        xs = x0 + (x1 - x0) * (1.5 * t - 1.5 * t**2 + t**3)
        ys = y0 + (y1 - y0) * (3 * t**2 - 2 * t**3)
        dx, dy, px, py = np.diff(xs), np.diff(ys), x - xs[:, :-1], y - ys[:, :-1]
        along = np.clip((px * dx + py * dy) / (dx**2 + dy**2 + 1e-9), 0, 1)
        away = np.hypot(px - along * dx, py - along * dy).min(axis=1)
        return int(self.segment_link[near[away.argmin()]]) if away.min() <= slack else None

    def tasks_within(self, left: float, top: float, right: float, bottom: float) -> Indices:
        across = abs(self.x - (left + right) / 2) <= (right - left + TASK_WIDTH) / 2
        down = abs(self.y - (top + bottom) / 2) <= (bottom - top + TASK_HEIGHT) / 2
        return np.flatnonzero(across & down)

    def segments_within(self, left: float, top: float, right: float, bottom: float) -> Indices:
        x0, y0, x1, y1 = self.segments.T
        beside = ((x0 < left) & (x1 < left)) | ((x0 > right) & (x1 > right))
        beyond = ((y0 < top) & (y1 < top)) | ((y0 > bottom) & (y1 > bottom))
        return np.flatnonzero(~(beside | beyond))

    def neighbour(self, task: int, right: int, down: int) -> int:
        """Return the task that an arrow key leads to, in this column or in the next one."""
        across, drop = (self.x - self.x[task]) * right, self.y - self.y[task]
        ahead = across > 0 if right else (self.x == self.x[task]) & (drop * down > 0)
        found = np.flatnonzero(ahead)
        if not len(found):
            return task
        return int(found[np.lexsort((abs(drop[found]), across[found]))[0]])


def lay_out(predecessors: Graph, previous: GraphLayout | None = None) -> GraphLayout:
    """Lay out any graph, even one with loops.

    In a big diagram, the tasks stay where they were in `previous` if all links still run right.
    """
    count = len(predecessors)
    before = np.fromiter(chain.from_iterable(predecessors), np.intp)
    after = np.repeat(np.arange(count), np.fromiter(map(len, predecessors), np.intp))
    on_loop = np.zeros(len(before), bool)
    if previous is not None and previous.in_rows and len(previous.x) == count - 1:
        previous = _with_one_more(previous)
    if previous is not None and len(previous.x) == count:
        if np.array_equal(before, previous.before) and np.array_equal(after, previous.after):
            return previous
        x, y = previous.x, previous.y
        if previous.in_rows and (x[before] < x[after]).all():
            return GraphLayout(
                x, y, before, after, on_loop, *_by_gutters(x, y, before, after), True
            )

    order = topological_order_with_loops(predecessors)
    rank = np.argsort(order)
    first, last = before, after
    if (rank[before] >= rank[after]).any():
        component_of = np.zeros(count, np.intp)
        for number, component in enumerate(strong_components(predecessors)):
            component_of[component] = number
        on_loop = component_of[before] == component_of[after]
        # Tasks are mostly listed in working order, so a loop's links up the list are reversed.
        first = np.where(on_loop & (before > after), after, before)
        last = before + after - first
        predecessors = _graph(count, first, last)
        order = topological_order_with_loops(predecessors)
    column = np.array(assign_columns(predecessors, order), np.intp)
    linked = np.zeros(count, bool)
    linked[first[first != last]] = linked[last[first != last]] = True
    x = column.astype(float) * COLUMN_PITCH
    placed = [task for task in order if linked[task]]

    gaps = int((column[last] - column[first]).sum())
    in_rows = count > _MOST_LANED_TASKS or gaps > _MOST_LANED_GAPS
    if in_rows:
        y = _in_rows(predecessors, column.tolist(), placed)
        _place_unlinked(x, y, linked, y.max(), _GUTTER_ROW_PITCH)
        segments, segment_link = _by_gutters(x, y, first, last)
    else:
        heights, lanes = _with_lanes(predecessors, column.tolist(), placed)
        y = np.array(heights[:count])
        _place_unlinked(x, y, linked, max(heights, default=0) + 2 * _LANE_ROOM, ROW_PITCH)
        segments, segment_link = _by_lanes(column.tolist(), heights, lanes, first, last)
    if on_loop.any():
        back = (first != before)[segment_link]
        segments[back] = segments[back][:, [2, 3, 0, 1]]
        _lower_ends(segments, back, x[before[segment_link]], x[after[segment_link]])
        own = np.flatnonzero(before == after)
        segments = np.concatenate([segments, _own_loops(x[before[own]], y[before[own]])])
        segment_link = np.concatenate([segment_link, own, own, own])
    return GraphLayout(x, y, before, after, on_loop, segments, segment_link, in_rows)


def _with_one_more(layout: GraphLayout) -> GraphLayout:
    """Append a task with no links, below all others."""
    y = layout.y.max() + _GUTTER_ROW_PITCH
    return replace(layout, x=np.append(layout.x, 0.0), y=np.append(layout.y, y))


def _graph(count: int, first: Indices, last: Indices) -> Graph:
    predecessors: list[dict[int, None]] = [{} for _ in range(count)]
    for a, b in zip(first.tolist(), last.tolist(), strict=True):
        if a != b:
            predecessors[b][a] = None
    return [list(others) for others in predecessors]


def _layers(left: Graph, column: list[int], nodes: list[int]) -> LayeredGraph:
    columns: list[list[int]] = [[] for _ in range(max(column, default=0) + 1)]
    for node in nodes:
        columns[column[node]].append(node)
    return LayeredGraph(columns, left, transposed(left))


def _in_rows(predecessors: Graph, column: list[int], placed: list[int]) -> Floats:
    layers = _layers(predecessors, column, placed)
    for rightward in (True, False, True):
        layers.sweep(rightward)
    rows = np.array(layers.heights([1.0] * len(column), 1))
    # The small addend keeps two rows that are one apart from rounding to the same row.
    return np.floor(rows + 0.50001357) * _GUTTER_ROW_PITCH


def _with_lanes(
    predecessors: Graph, column: list[int], placed: list[int]
) -> tuple[list[float], Graph]:
    """Return the y of the tasks and then of the dummy nodes, and each task's lane."""
    count = len(column)
    left: list[list[int]] = [[] for _ in range(count)]
    lanes: list[list[int]] = [[] for _ in range(count)]
    nodes = []
    for task in placed:
        for other in predecessors[task]:
            lane, passed = lanes[other], column[task] - column[other] - 1
            while len(lane) < passed:
                left.append([lane[-1] if lane else other])
                lane.append(len(column))
                nodes.append(len(column))
                column.append(column[other] + len(lane))
            left[task].append(lane[passed - 1] if passed else other)
        nodes.append(task)
    layers = _layers(left, column, nodes)
    sweeps = _SWEEP_VISITS // (1 + len(left) + sum(map(len, left)))
    layers.reduce_crossings(min(max(sweeps, 3), 24))
    room = [ROW_PITCH] * count + [_LANE_ROOM] * (len(left) - count)
    heights = layers.heights(room, min(max(sweeps, 3), 5))
    layers.straighten(lanes, room, heights)
    return heights, lanes


def _place_unlinked(
    x: Floats, y: Floats, linked: NDArray[np.bool_], bottom: float, pitch: float
) -> None:
    """Place the tasks with no links in a block below the others."""
    loose = np.flatnonzero(~linked)
    width = max(math.ceil(math.sqrt(len(loose) / 2)), int(x.max(initial=0) / COLUMN_PITCH) + 1)
    row, column = np.divmod(np.arange(len(loose)), width)
    x[loose], y[loose] = column * COLUMN_PITCH, bottom + (row + 1) * pitch


def _by_lanes(
    column: list[int], y: list[float], lanes: Graph, first: Indices, last: Indices
) -> tuple[Floats, Indices]:
    segments: list[tuple[float, float, float, float]] = []
    segment_link: list[int] = []
    for link, (a, b) in enumerate(zip(first.tolist(), last.tolist(), strict=True)):
        if a == b:
            continue
        x0, y0 = column[a] * COLUMN_PITCH + TASK_WIDTH / 2, y[a]
        for at, node in enumerate([*lanes[a][: column[b] - column[a] - 1], b], column[a] + 1):
            left = at * COLUMN_PITCH - TASK_WIDTH / 2
            if node != b and y[node] == y0:
                continue
            gap = left - (COLUMN_PITCH - TASK_WIDTH)
            if x0 < gap:
                segments.append((x0, y0, gap, y0))
            segments.append((gap, y0, left, y[node]))
            x0, y0 = left, y[node]
        segment_link += [link] * (len(segments) - len(segment_link))
    return np.array(segments, float).reshape(-1, 4), np.array(segment_link, np.intp)


def _by_gutters(x: Floats, y: Floats, first: Indices, last: Indices) -> tuple[Floats, Indices]:
    span = x[last] - x[first]
    short, long = np.flatnonzero(span == COLUMN_PITCH), np.flatnonzero(span > COLUMN_PITCH)
    x0, y0, x3, y3 = x[first] + TASK_WIDTH / 2, y[first], x[last] - TASK_WIDTH / 2, y[last]
    direct = np.array([x0[short], y0[short], x3[short], y3[short]])
    x0, y0, x3, y3 = x0[long], y0[long], x3[long], y3[long]
    track = (x[first[long]] // COLUMN_PITCH % _GUTTER_TRACKS + 1) / (_GUTTER_TRACKS + 1)
    clear = TASK_HEIGHT / 2 + track * (_GUTTER_ROW_PITCH - TASK_HEIGHT)
    gutter = y0 + np.where(y3 < y0, -clear, clear)
    x1, x2 = x0 + COLUMN_PITCH - TASK_WIDTH, x3 - COLUMN_PITCH + TASK_WIDTH
    parts = np.array([[x0, y0, x1, gutter], [x1, gutter, x2, gutter], [x2, gutter, x3, y3]])
    return np.concatenate([direct, *parts], axis=1).T, np.concatenate([short, long, long, long])


def _lower_ends(segments: Floats, back: NDArray[np.bool_], start: Floats, end: Floats) -> None:
    segments[back & (segments[:, 0] == start - TASK_WIDTH / 2), 1] += _BACK_OFFSET
    segments[back & (segments[:, 2] == end + TASK_WIDTH / 2), 3] += _BACK_OFFSET


def _own_loops(x: Floats, y: Floats) -> Floats:
    """Route links from a task to itself: out on the right, over the top, in on the left."""
    left, right = x - TASK_WIDTH / 2, x + TASK_WIDTH / 2
    side, over = y - _BACK_OFFSET, y - TASK_HEIGHT / 2 - 7
    parts = [
        [right, side, right + 18, over],
        [right + 18, over, left - 18, over],
        [left - 18, over, left, side],
    ]
    return np.concatenate(parts, axis=1).T
