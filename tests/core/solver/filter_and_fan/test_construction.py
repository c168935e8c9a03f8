import random
from itertools import combinations, product

import numpy as np
import pytest

from core.solver.assignment.instance import Instance
from core.solver.filter_and_fan.construction import (
    BACKWARD,
    FORWARD,
    HoffmannConstruction,
    first_success,
)
from core.solver.filter_and_fan.encoding import model_of
from tests.core.solver.filter_and_fan.cases import never_stopped, obeys, restricted_line
from tests.lines import random_line


def fullest_load(instance, before, left, cycle):
    return max(
        load
        for size in range(len(left) + 1)
        for tasks in combinations(left, size)
        if all(other in tasks or other not in left for t in tasks for other in before.at(t))
        and (load := sum(instance.times[t] for t in tasks)) <= cycle
    )


@pytest.mark.parametrize("step", [FORWARD, BACKWARD])
def test_each_station_gets_the_fullest_load(step):
    for seed in range(60):
        instance = Instance.of(random_line(seed, 8))
        model, stations = model_of(instance, 8), range(8)
        cycle = int(instance.times.max()) + random.Random(seed).randint(0, instance.total // 3)
        construction = HoffmannConstruction(model, stations, step, never_stopped())
        largest, at = construction.at_cycle_time(construction.first_order(), model.earliest, cycle)
        loads, left = instance.loads(at, 8), list(range(8))
        before = instance.predecessors if step == FORWARD else instance.successors
        assert obeys(instance, at) and largest == loads.max()
        for station in stations[::step]:
            assert loads[station] == fullest_load(instance, before, left, cycle)
            left = [task for task in left if at[task] != station]


@pytest.mark.parametrize("step", [FORWARD, BACKWARD])
def test_what_is_built_obeys_the_restrictions(step):
    built = 0
    for seed in range(200):
        instance = Instance.of(restricted_line(seed, 14, 4))
        model = model_of(instance, 4)
        construction = HoffmannConstruction(model, range(4), step, never_stopped())
        if (at := construction.tightest(construction.first_order(), model.earliest)) is not None:
            built += 1
            assert obeys(instance, at) and 0 <= at.min() <= at.max() < 4
    assert built > 150


def test_narrowing_loses_no_valid_assignment_and_follows_every_link():
    for seed in range(30):
        instance = Instance.of(restricted_line(seed, 6, 3))
        model = model_of(instance, 3)
        valid = np.array([a for a in product(range(3), repeat=instance.size) if obeys(instance, a)])
        assert np.all(model.earliest <= valid) and np.all(valid <= model.latest)
        after, before = instance.predecessors.owners(), instance.predecessors.items
        assert np.all(model.earliest[before] <= model.earliest[after])
        assert np.all(model.latest[before] <= model.latest[after])


def climb(least, needed):
    trials = []

    def trial(cycle):
        trials.append(cycle)
        return (cycle, cycle) if cycle >= needed else None

    return first_success(trial, least, 50 * least), trials


def test_short_cycle_times_rise_by_one_as_in_the_paper():
    assert climb(100, 107) == (107, list(range(100, 108)))


@pytest.mark.parametrize("unit", [1, 7, 1000, 10**4, 10**7])
@pytest.mark.parametrize("needed", [1000, 1020, 1900])
def test_the_number_of_trials_hardly_depends_on_the_unit(unit, needed):
    found, trials = climb(1000 * unit, needed * unit)
    assert needed * unit <= found <= needed * unit * 1.0001
    assert len(trials) <= len(climb(1000, needed)[1]) + 5


def test_the_climb_ends_where_nothing_succeeds():
    found, trials = climb(10**9, 10**12)
    assert found is None and trials[-1] == 50 * 10**9 and len(trials) < 60
