import random
from collections import Counter
from decimal import Decimal
from fractions import Fraction

import pytest

from core import Balance, Line, Options, Task
from core.forecast.launch.annealing import Annealer
from core.forecast.launch.bounding import OrderEnumeration, WalkBound, capacity_bound
from core.forecast.launch.conveyor import Conveyor
from core.forecast.launch.search import find_order
from core.forecast.workload import ForecastError, Workload
from core.model.carrying import with_draft
from core.model.draft import Draft
from core.model.flow import Flow
from core.model.scenario import Project, Scenario
from tests.forecast_lines import mixed

STEPS = 10_000


def overload_by_definition(loads, workers, cycle, window, order):
    total = 0
    for row, crew in zip(loads, workers, strict=True):
        for worker in range(crew):
            start, own_window = 0, window + (crew - 1) * cycle
            for model in order[worker::crew]:
                end = start + row[model]
                total += max(0, end - own_window)
                start = max(0, min(end, own_window) - crew * cycle)
    return total


def unevenness_by_definition(order):
    size, counts = len(order), Counter(order)
    return sum(
        (order[:done].count(model) * size - done * count) ** 2
        for done in range(1, size + 1)
        for model, count in counts.items()
    )


def all_orders(counts):
    if not any(counts):
        yield ()
    for model, count in enumerate(counts):
        if count:
            fewer = [*counts[:model], count - 1, *counts[model + 1 :]]
            yield from ((model, *rest) for rest in all_orders(fewer))


def drawn(seed, most_each=3, scale=1):
    draw = random.Random(seed)
    counts = [draw.randint(1, most_each) for _ in range(draw.randint(2, 3))]
    workers = [draw.choice([1, 1, 2, 3]) for _ in range(draw.randint(1, 6))]
    loads = [
        [crew * 20 * scale + draw.randint(-9 * scale, 9 * scale) for _ in counts]
        for crew in workers
    ]
    return loads, counts, workers, 20 * scale, draw.randint(20 * scale, 29 * scale)


def conveyor_of(loads, counts, workers, cycle, window, units=None):
    workload = Workload(mixed(loads, counts, workers))
    return Conveyor.of(workload, Decimal(cycle), Decimal(window), units)


def best_by_exhaustion(loads, counts, workers, cycle, window):
    return min(
        (
            overload_by_definition(loads, workers, cycle, window, order) * STEPS,
            unevenness_by_definition(order),
        )
        for order in all_orders(counts)
    )


@pytest.mark.parametrize("seed", range(40))
def test_a_short_order_is_the_one_that_exhaustion_finds(seed):
    case = drawn(seed)
    conveyor, best = conveyor_of(*case), best_by_exhaustion(*case)
    found = find_order(conveyor, 0.5, is_repeatable=True)
    order = found.best.order.tolist()
    assert Counter(order) == dict(enumerate(case[1]))
    assert overload_by_definition(case[0], *case[2:], order) * STEPS == best[0]
    assert (found.best.rank, found.bound, found.optimal) == (best, best[0], True)

    # The bounds and the exact search must hold alone, with no good order to start from.
    lanes, tick = conveyor.lanes()
    bound = WalkBound(conveyor, lanes)
    for _ in range(30):
        bound.improve()
    assert max(bound.finish() * tick, capacity_bound(conveyor)) <= best[0]
    search = OrderEnumeration(conveyor.even, lanes, bound.walks, 10**9, 10**9)
    assert search.step() and search.launch.rank == best


@pytest.mark.parametrize("seed", range(10))
def test_times_too_fine_for_the_lanes_keep_the_bound_true(seed):
    loads, counts, workers, cycle, window = drawn(seed, scale=100_000)
    loads = [[load + Decimal("0.0001") for load in row] for row in loads]
    case = loads, counts, workers, cycle, window
    conveyor = conveyor_of(*case)
    found, least = find_order(conveyor, 0.2, is_repeatable=True), best_by_exhaustion(*case)[0]
    assert conveyor.lanes()[1] > 1
    assert found.bound <= least <= found.best.overload <= found.bound + STEPS


@pytest.mark.parametrize("seed", range(10))
def test_annealing_keeps_true_account_of_a_long_order(seed):
    loads, counts, workers, cycle, window = case = drawn(seed, most_each=60)
    conveyor = conveyor_of(*case)
    lanes, tick = conveyor.lanes()
    annealer = Annealer(conveyor, lanes, conveyor.even.order, seed)
    annealer.cool(0, -1)
    hot = annealer.launch
    annealer.descend()
    order = annealer.launch.order.tolist()
    assert Counter(order) == dict(enumerate(counts)) and annealer.launch.rank <= hot.rank
    true = overload_by_definition(loads, workers, cycle, window, order) * STEPS
    assert annealer.overload * tick == annealer.launch.overload == true


def test_a_long_order_with_no_overload_is_spread_evenly():
    found = find_order(conveyor_of([[9, 5, 7]], [100, 60, 40], [1], 10, 10), 1, is_repeatable=True)
    assert found.optimal and found.best.rank <= found.best.conveyor.even.rank


def test_a_pattern_is_offered_where_the_even_spread_is_poor():
    # A and B are heavy at one station, and the even spread puts them side by side.
    conveyor = conveyor_of([[13, 13, 7, 7]], [30, 30, 30, 31], [1], 10, 13)
    found = find_order(conveyor, 1, is_repeatable=True)
    pattern = found.pattern
    assert conveyor.even.overload > 0 == found.best.overload == pattern.overload
    assert (pattern.period, pattern.repeats) == (4, 30)
    assert pattern.order[:120].tolist() == pattern.order[:4].tolist() * 30
    assert Counter(pattern.order.tolist()) == {0: 30, 1: 30, 2: 30, 3: 31}


def test_a_stop_keeps_the_best_so_far_and_a_seed_repeats():
    draw = random.Random(1)
    loads = [[draw.randint(48, 70) for _ in range(9)] for _ in range(20)]
    conveyor, seen = conveyor_of(loads, [30] * 9, [1] * 20, 60, 68), []
    stopped = find_order(
        conveyor, 1000, threads=2, on_progress=seen.append, is_stopped=lambda: bool(seen)
    )
    assert stopped.bound < stopped.best.overload <= seen[0].best.overload
    one, other = (find_order(conveyor, 0.1, is_repeatable=True).best for _ in range(2))
    assert one.order.tolist() == other.order.tolist()
    assert one.overload < 0.8 * conveyor.even.overload


def test_units_scale_the_demands_and_a_model_with_none_is_left_out():
    conveyor = conveyor_of([[1, 2, 3]], [500, 0, 300], [1], 5, 5, units=9)
    assert (conveyor.models, conveyor.counts.tolist()) == ((0, 2), [6, 3])
    assert conveyor_of([[1, 2]], ["0.75", "0.25"], [1], 5, 5).counts.tolist() == [3, 1]
    with pytest.raises(ForecastError, match=r"6,000 units; the limit is 5,000"):
        conveyor_of([[1, 2]], [4000, 2000], [1], 5, 5)


def test_the_window_follows_a_change_of_unit():
    project = Project(Draft(unit="s"), Scenario(flow=Flow(window=Decimal(90))))
    converted = with_draft(project, Draft(unit="min"), times=lambda time: time / 60)
    assert converted.scenario.flow.window == Decimal("1.5")


def test_an_option_counts_with_its_take_rate():
    tasks = [
        Task("1", 0, extra=("8", "4")),
        Task("2", 0, take_rate=Fraction(1, 4), extra=("4", "")),
    ]
    line = Line(tasks, extra_columns=("A", "B"), options=Options(mix={"A": 1.0, "B": 1.0}))
    assert Workload(Balance(line, (("1", "2"),))).loads == [[9, 4]]
