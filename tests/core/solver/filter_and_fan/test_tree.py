import random

import numpy as np
import pytest

from core import Parameters
from core.solver.assignment.instance import Instance
from core.solver.filter_and_fan.construction import BACKWARD, FORWARD
from core.solver.filter_and_fan.encoding import model_of, tidied
from core.solver.filter_and_fan.one_direction import DirectedSearch, new_tree
from core.solver.kernels.filter_and_fan import tree as kernels
from core.solver.kernels.linked import LinkedAssignment
from tests.core.solver.filter_and_fan.cases import current, never_stopped, obeys, restricted_line
from tests.lines import make_line, random_line

STATIONS = 4


def restricted_instance(seed, size=12, stations=STATIONS):
    return Instance.of(restricted_line(seed, size, stations), [None, 2, 5][seed % 3])


def improved(instance, at, width, depth, stations=STATIONS):
    model = model_of(instance, stations)
    linked, tree = (
        LinkedAssignment.of(at, model.stations),
        new_tree(instance, width, depth, random.Random(0)),
    )
    assert kernels.improve(model, linked, tree, 10**12, never_stopped())
    assert linked.loads.tolist() == instance.loads(linked.at, stations).tolist()
    return linked.at, tree


def rank(instance, at):
    loads = instance.loads(np.array(at), STATIONS).tolist()
    moves = instance.moves(np.array(at))
    return max(loads), loads.count(max(loads)), moves


def critical_station(instance, at):
    """None where the paper leaves it to chance."""
    loads = instance.loads(np.array(at), STATIONS)
    critical, choices = np.flatnonzero(loads == loads.max()), set()
    for slackest in np.flatnonzero(loads == loads.min()):
        distances = abs(critical - slackest)
        choices.update(critical[distances == distances.min()].tolist())
    return choices.pop() if len(choices) == 1 else None


def neighbours(instance, at, source):
    for task in (task for task, station in enumerate(at) if station == source):
        changes = [{task: station} for station in range(STATIONS) if station != source]
        changes += [{task: s, other: source} for other, s in enumerate(at) if s != source]
        for change in changes:
            child = tuple(change.get(t, station) for t, station in enumerate(at))
            if obeys(instance, child):
                yield child


def levels_of(tree, root):
    """The assignments of the last tree grown, by level, each with the columns that rank it."""
    levels = {}
    for node in set(range(1, tree.counts[kernels.USED])) - {tree.counts[kernels.SPARE]}:
        path, at = [node], list(root)
        while parent := tree.nodes[path[-1], kernels.PARENT]:
            path.append(parent)
        for step in path[::-1]:
            task, other, source, target = tree.nodes[step, kernels.TASK : kernels.CHAIN].tolist()
            at[task] = target
            if other >= 0:
                at[other] = source
        levels.setdefault(len(path), []).append((tuple(at), tree.nodes[node, :3].tolist()))
    return levels


@pytest.mark.parametrize("width", [1, 4, 12])
def test_each_level_holds_the_best_unseen_children_of_the_one_above(width):
    compared = 0
    for seed in range(100 if width < 10 else 50):
        instance = restricted_instance(seed)
        at, tree = improved(instance, current(instance), width, 3)
        root = tuple(at.tolist())
        assert obeys(instance, root)
        assert rank(instance, root) <= rank(instance, current(instance))
        levels, above, seen = levels_of(tree, root), [root], {root}
        for depth in (1, 2, 3):
            kept = [child for child, _ in levels.get(depth, [])]
            for child, columns in levels.get(depth, []):
                assert tuple(columns) == rank(instance, child) >= rank(instance, root)
            assert len(set(kept) - seen) == len(kept)
            sources = {parent: critical_station(instance, parent) for parent in above}
            if above and None not in sources.values():
                fan = {c for p, s in sources.items() for c in neighbours(instance, p, s)} - seen
                best = sorted(rank(instance, child) for child in fan)[:width]
                assert set(kept) <= fan
                assert sorted(rank(instance, child) for child in kept) == best
                compared += depth > 1
            above, seen = kept, seen | set(kept)
    assert compared > 10


def test_depth_finds_what_no_single_move_does():
    gains = 0
    for seed in range(60):
        instance = Instance.of(random_line(seed, 14))
        local, _ = improved(instance, np.zeros(14, np.int64), 1, 1)
        deep, _ = improved(instance, local, 20, 10)
        assert rank(instance, deep)[0] <= rank(instance, local)[0]
        gains += rank(instance, deep)[0] < rank(instance, local)[0]
    assert gains > 10


def test_a_stop_leaves_the_root_as_it_was():
    instance, stop = Instance.of(random_line(1, 30)), never_stopped()
    model = model_of(instance, STATIONS)
    linked, tree = (
        LinkedAssignment.of(model.earliest, model.stations),
        new_tree(instance, 9, 9, random.Random(0)),
    )
    stop.shared[0] = 1
    assert kernels.improve(model, linked, tree, 10**12, stop)
    assert not linked.at.any()


def test_the_largest_width_and_depth_take_bounded_memory():
    tree = new_tree(Instance.of(random_line(1, 5)), 10_000, 1_000, random.Random(0))
    assert sum(getattr(part, "nbytes", 0) for part in tree) < 110e6


@pytest.mark.parametrize("step", [FORWARD, BACKWARD])
def test_a_restart_rebuilds_five_contiguous_stations_with_a_critical_one(step):
    changed = 0
    for seed in range(90):
        instance = restricted_instance(seed, 40, 12)
        search = DirectedSearch(
            instance, model_of(instance, 12), Parameters(seed=seed), step, never_stopped()
        )
        old = current(instance)
        new, loads = search.rebuilt(old), instance.loads(old, 12)
        assert obeys(instance, new)
        if touched := [*old[old != new], *new[old != new]]:
            changed += 1
            spans = [np.ptp([*touched, s]) for s in np.flatnonzero(loads == loads.max())]
            assert min(spans) < 5
    assert changed > 60


@pytest.mark.parametrize("start", [0, 3, 6])
def test_tidying_fills_every_station_while_there_are_tasks(start):
    lines = [random_line(seed, 4 + seed % 8) for seed in range(40)]
    for line in [*lines, make_line([1] * 7, [(i, i + 1) for i in range(1, 7)])]:
        instance = Instance.of(line)
        at = np.full(instance.size, start, np.int64)
        at = tidied(model_of(instance, 7), at, instance.total, fill=True)
        assert obeys(instance, at) and len(set(at.tolist())) == min(7, instance.size)


def test_tidying_costs_nothing():
    sent_home = 0
    for seed in range(150):
        instance = restricted_instance(seed)
        old, _ = improved(instance, current(instance), 2, 2, 6)
        cycle = int(instance.loads(old).max()) + seed % 2 * instance.total
        new = tidied(model_of(instance, 6), old, cycle, fill=True)
        assert obeys(instance, new) and instance.loads(new).max() <= cycle
        assert instance.moves(new) <= instance.moves(old)
        sent_home += instance.moves(new) < instance.moves(old)
    assert sent_home > 30
