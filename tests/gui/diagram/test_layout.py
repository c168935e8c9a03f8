import random
from itertools import combinations, pairwise

import numpy as np
import pytest

from gui.diagram.layers import LayeredGraph
from gui.diagram.layout import COLUMN_PITCH, TASK_HEIGHT, TASK_WIDTH, lay_out
from tests.lines import random_line


def random_graph(seed, size, links, loops=False):
    rng = random.Random(seed)
    graph = [set() for _ in range(size)]
    for _ in range(links):
        a, b = rng.randrange(size), rng.randrange(size)
        if loops or a < b:
            graph[b].add(a)
    return [sorted(each) for each in graph]


GRAPHS = [
    *(random_line(seed, 5 + 3 * seed).predecessor_rows for seed in range(15)),
    *(random_graph(seed, 12, 20, loops=True) for seed in range(10)),
    random_graph(1, 450, 1500),
    random_graph(2, 450, 700, loops=True),
    random_graph(3, 120, 2500),
    [[]],
    [[0]],
    [[1], [0]],
    [[] for _ in range(500)],
]


def crossings(layout):
    segments = {tuple(piece) for piece in layout.segments.tolist()}
    return sum(
        a[0] == b[0] and a[2] == b[2] and (a[1] - b[1]) * (a[3] - b[3]) < 0
        for a, b in combinations(segments, 2)
    )


@pytest.fixture(scope="module", params=range(len(GRAPHS)))
def layout(request):
    return lay_out(GRAPHS[request.param])


def test_tasks_do_not_overlap(layout):
    close = (abs(layout.x - layout.x[:, None]) < TASK_WIDTH) & (
        abs(layout.y - layout.y[:, None]) < TASK_HEIGHT + 10
    )
    assert close.sum() == len(layout.x)


def test_only_links_on_a_loop_run_backwards(layout):
    assert (layout.on_loop | (layout.x[layout.before] < layout.x[layout.after])).all()


def test_no_link_touches_a_task_that_it_passes(layout):
    for x0, y0, x1, y1 in set(map(tuple, layout.segments.tolist())):
        box = min(x0, x1) + 0.5, min(y0, y1) - 3, max(x0, x1) - 0.5, max(y0, y1) + 3
        assert not len(layout.tasks_within(*box))


def test_each_link_runs_unbroken_from_its_task_to_its_task(layout):
    for link, (before, after) in enumerate(zip(layout.before, layout.after, strict=True)):
        segments = layout.segments[layout.segment_link == link].tolist()
        starts, ends = {tuple(p[:2]) for p in segments}, {tuple(p[2:]) for p in segments}
        (start,), (end,) = starts - ends, ends - starts
        assert (layout.task_at(*start), layout.task_at(*end)) == (before, after)


def test_the_arrow_keys_reach_every_task(layout):
    found = [int(layout.x.argmin())]
    for task in found:
        steps = (layout.neighbour(task, *way) for way in ((1, 0), (-1, 0), (0, 1), (0, -1)))
        found += [step for step in set(steps) if step not in found]
    assert len(found) == len(layout.x)


def test_just_the_links_of_a_loop_are_on_it():
    layout = lay_out([[], [0, 3], [1], [2], [3, 4]])
    marked = zip(layout.before[layout.on_loop], layout.after[layout.on_loop], strict=True)
    assert set(marked) == {(3, 1), (1, 2), (2, 3), (4, 4)}


@pytest.mark.parametrize("seed", range(10))
def test_a_shuffled_tree_is_drawn_without_crossings(seed):
    rng = random.Random(seed)
    names = rng.sample(range(40), 40)
    graph = [[] for _ in names]
    for child in range(1, 40):
        graph[names[rng.randrange(child)]].append(names[child])
    assert crossings(lay_out(graph)) == 0


@pytest.mark.parametrize("seed", range(10))
def test_crossings_are_counted_right_and_the_sweeps_remove_most(seed):
    rng = random.Random(seed)
    columns = [list(range(start, start + 8)) for start in (0, 8, 16)]
    links = {(rng.choice(a), rng.choice(b)) for a, b in pairwise(columns) for _ in range(10)}
    left = [[a for a, b in links if b == node] for node in range(24)]
    right = [[b for a, b in links if a == node] for node in range(24)]
    layers = LayeredGraph(columns, left, right)
    pairs = combinations(links, 2)
    tangled = sum(a // 8 == c // 8 and (a - c) * (b - d) < 0 for (a, b), (c, d) in pairs)
    assert layers.crossings() == tangled
    layers.reduce_crossings(12)
    assert layers.crossings() <= tangled / 2


def test_a_chain_is_one_straight_row():
    layout = lay_out([[], [0], [1], [2]])
    assert layout.x.tolist() == [COLUMN_PITCH * column for column in range(4)]
    assert len(set(layout.y.tolist())) == 1


def test_a_task_with_no_predecessor_stands_next_to_its_successor():
    layout = lay_out([[], [0], [1], [2, 4], []])
    assert layout.x[3] - layout.x[4] == COLUMN_PITCH


def test_a_big_line_stays_put_while_its_links_run_right():
    graph = random_graph(1, 450, 1500)
    old = lay_out(graph)
    first, last = int(old.x.argmin()), int(old.x.argmax())
    graph[last] = [*graph[last], first]
    new = lay_out(graph, old)
    assert np.array_equal(new.y, old.y)
    assert len(new.before) == len(old.before) + 1
    a, b = np.flatnonzero(old.x == COLUMN_PITCH)[:2].tolist()
    graph[b] = [*graph[b], a]
    moved = lay_out(graph, new)
    assert moved.x[a] < moved.x[b]


def test_a_link_is_found_along_its_curve_and_not_beside_it():
    layout = lay_out([[], [0], [0]])
    for link in (0, 1):
        x0, y0, x1, y1 = layout.segments[layout.segment_link == link][0]
        assert layout.link_at((x0 + x1) / 2, (y0 + y1) / 2, 2) == link
        assert layout.link_at(x0 + 2, y1, 2) is None


def test_an_empty_graph_has_an_empty_layout():
    layout = lay_out([])
    assert (layout.bounds, layout.task_at(0, 0), layout.link_at(0, 0, 5)) == ((0,) * 4, None, None)


def test_a_task_added_to_a_big_line_moves_no_other():
    graph = random_graph(1, 450, 1500)
    before = lay_out(graph)
    after = lay_out([*graph, []], before)
    assert np.array_equal(after.x[:-1], before.x) and np.array_equal(after.y[:-1], before.y)
    assert after.y[-1] - before.y.max() > TASK_HEIGHT


def test_of_a_loop_the_link_that_points_up_the_list_runs_backwards():
    layout = lay_out([[3], [0], [1], [2]])
    assert layout.x.tolist() == sorted(set(layout.x.tolist()))
