import heapq
import itertools
import random
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from core import Balance, Line, Options, Person, Task, Team
from core.forecast import steps, wording
from core.forecast.setup import Setup
from core.forecast.simulation.draws import TimeDraws
from core.forecast.simulation.running import BufferedLine, cycle_times, simulate_buffered
from core.forecast.value import Forecast
from core.forecast.workload import ForecastError, stated_variations
from core.model.flow import Flow
from core.model.output import ShiftPlan
from tests.forecast_lines import mixed, varying


def estimate_of(balance, units=50_400, takt=None, plan=None, **flow):
    return simulate_buffered(Setup(balance, Flow(**flow), takt, plan), units)


def finishes_by_events(times, workers, buffers):
    """Move each unit by events. As in the kernel, a crew begins with units of no work."""
    count, events, finished, waiting = len(workers), [], [], list(range(times.shape[1]))
    # For each station: the units that wait before it, those that are done, and its free workers.
    queues = [waiting, *([] for _ in buffers)]
    done, free, now = [[None] * (crew - 1) for crew in workers], [1] * count, 0.0
    while True:
        has_moved = False
        for at in range(count):
            is_last = at == count - 1
            if done[at] and (is_last or len(queues[at + 1]) < buffers[at] + free[at + 1]):
                unit, has_moved = done[at].pop(0), True
                finished.append(now) if is_last else queues[at + 1].append(unit)
                free[at] += 1
            if queues[at] and free[at]:
                unit, has_moved = queues[at].pop(0), True
                free[at] -= 1
                work = 0 if unit is None else times[at, unit]
                heapq.heappush(events, (now + work, at, -1 if unit is None else unit))
        if not has_moved:
            if not events:
                return finished
            now, at, unit = heapq.heappop(events)
            done[at].append(None if unit < 0 else unit)


@pytest.mark.parametrize("seed", range(30))
def test_the_recursion_agrees_with_a_list_of_events(seed):
    draw = random.Random(seed)
    workers = [draw.choice([1, 1, 2, 3]) for _ in range(draw.randint(1, 5))]
    buffers = [draw.randint(0, 2) for _ in workers[1:]]
    times = np.random.default_rng(seed).exponential(np.array(workers)[:, None], (len(workers), 90))
    line = BufferedLine(workers, buffers)
    chunks = np.concatenate([line.run(part.copy()) for part in np.split(times, [1, 8, 40], axis=1)])
    assert chunks == pytest.approx(finishes_by_events(times, workers, buffers)[:90])


@pytest.mark.parametrize("places", [0, 1, 3])
def test_two_exponential_stations_give_the_exact_output_and_shares(places):
    estimate = estimate_of(varying([1, 1], [1, 1]), 252_000, buffers=(places,))
    exact = (places + 2) / (places + 3)
    assert 1 / estimate.cycle_time.value == pytest.approx(exact, rel=0.01)
    first, second = estimate.stations
    assert first == pytest.approx((exact, 1 - exact, 0), abs=0.01)
    assert second == pytest.approx((exact, 0, 1 - exact), abs=0.01)


def test_the_interval_holds_the_exact_value_about_19_times_in_20():
    setup = Setup(varying([1, 1], [1, 1]))
    means = [simulate_buffered(replace(setup, seed=seed), 4000).cycle_time for seed in range(200)]
    assert 180 <= sum(mean.low <= 1.5 <= mean.high for mean in means) <= 198


def test_with_no_deviation_the_line_makes_the_balance_s_cycle_time_and_its_demand():
    plan = ShiftPlan(*map(Decimal, (900, 2, 8, 30, 100, 0)))
    balance = varying([50, 180, "59.9"], [0, 0, 0], workers=[1, 3, 1])
    estimate = estimate_of(balance, takt=plan.takt("s"), plan=plan)
    assert estimate.cycle_time == pytest.approx((60, 60, 60))
    assert (estimate.shift_range, estimate.chance) == ((450, 450), 1)
    more = replace(plan, demand=Decimal(901))
    assert estimate_of(balance, takt=more.takt("s"), plan=more).chance == 0


def test_the_range_and_the_chance_of_a_poisson_stream():
    # One exponential station makes a Poisson count with mean 100, whose 5 % points are 84 and 117.
    estimate = estimate_of(varying([288], [288]), 504_000, takt=Decimal(288))
    assert estimate.shift_range == pytest.approx((84, 117), abs=1)
    assert estimate.chance == pytest.approx(0.513, abs=0.025)


def test_times_have_the_mean_and_deviation_of_the_task_its_option_and_its_person():
    tasks = [
        Task("1", 10, extra=("2",)),
        Task("2", 20, extra=("",)),
        Task("3", 8, take_rate=Fraction(1, 4), extra=("0",)),
    ]
    team = Team((Person("a", pace=Decimal(50)), Person("b"), Person("c")))
    line = Line(tasks, extra_columns=("deviation",), team=team)
    balance = Balance(line, (("1",), ("2",), ("3",)), persons=("a", "b", "c"))
    times = TimeDraws(Setup(balance, Flow(variation=Decimal(15)))).take(100_000)
    assert times.mean(axis=1) == pytest.approx([20, 20, 2], rel=0.02)
    assert times.std(axis=1) == pytest.approx([4, 3, 8 * (3 / 16) ** 0.5], rel=0.02)
    assert set(times[2]) == {0, 8}


@pytest.mark.parametrize("variation", [0.05, 0.5, 1, 2])
def test_times_follow_the_gamma_distribution_into_its_tails(variation):
    count, shape = 1_000_000, variation**-2
    drawn = TimeDraws(Setup(varying([1], [variation]))).take(count)[0]
    levels = np.array([0.0001, 0.001, 0.01, *np.arange(0.05, 1, 0.05), 0.99, 0.999, 0.9999])
    points = np.quantile(np.random.default_rng(1).gamma(shape, 1 / shape, count), levels)
    shares = np.searchsorted(np.sort(drawn), points) / count
    assert (abs(shares - levels) < 4 * np.sqrt(2 * levels * (1 - levels) / count)).all()
    assert abs(np.corrcoef(drawn[1:], drawn[:-1])[0, 1]) < 0.004


def test_two_balances_get_the_same_draws_in_chunks_of_any_size():
    apart = varying([5, 7, 9], [1, 2, 3])
    joined = Balance(apart.line, (("3", "1"), ("2",)))
    one = TimeDraws(Setup(apart)).take(100)
    draws = TimeDraws(Setup(joined))
    other = np.hstack([draws.take(7), draws.take(93)])
    assert other == pytest.approx(np.array([one[0] + one[2], one[1]]))


def test_a_mix_blocks_until_there_is_a_buffer():
    balance = mixed([[12, 8], [8, 12], [12, 8]], [1, 1])
    assert estimate_of(balance).cycle_time.value == pytest.approx(10)
    balance = mixed([[12, 8], [12, 8]], [1, 1])
    assert estimate_of(balance).cycle_time.value == pytest.approx(12)
    assert estimate_of(balance, buffers=(1,)).cycle_time.value == pytest.approx(10)


def test_the_bottleneck_need_not_be_the_busiest_station():
    balance = varying([10, 9, 9, 9], [0, 0, 9, 0])
    forecast = steps.simulated(Forecast(Setup(balance, Flow(buffers=(20, 0, 0)))), 20_000)
    assert steps.with_bottleneck(forecast).bottleneck.station == 2


def test_places_go_where_exhaustion_puts_them():
    setup = Setup(varying([9, 10, 10, 7, 10], [1, 6, 6, 1, 4]))
    forecast = steps.with_plans(steps.simulated(Forecast(setup), 20_000), 4)
    layouts = [each for each in itertools.product(range(5), repeat=4) if sum(each) == 4]
    *_, best = forecast.plans
    assert [plan.places for plan in forecast.plans] == [0, 1, 2, 3, 4]
    assert best.cycle_time == pytest.approx(min(cycle_times(setup, layouts, 20_000)), rel=0.001)
    taken = simulate_buffered(replace(setup, flow=Flow(buffers=best.buffers)), 20_000)
    assert taken.cycle_time.value == pytest.approx(best.cycle_time)


def test_a_conveyor_s_overload_is_that_of_its_order_and_of_the_variation():
    def overload(balance, window):
        setup = Setup(balance, Flow(window=Decimal(window)), Decimal(10), seconds=0.1)
        return steps.simulated(steps.sequenced(setup), 100_000).estimate.overload.value

    assert overload(mixed([[15, 5], [25, 15]], [1, 1], [1, 2]), 12) == pytest.approx(
        1.5 + 4 / 2 + 0.5
    )
    # With no slack, an exponential time is beyond its mean by 1/e of it.
    assert overload(varying([10], [10]), 10) == pytest.approx(10 / np.e, rel=0.02)


@pytest.mark.parametrize(
    ("title", "cell", "variation"),
    [
        ("Std. dev.", "3", 0.1),
        ("Deviation (min)", "0.1", 0.2),
        ("σ", "5 %", 0.05),
        ("SD (%)", "5", 0.05),
    ],
)
def test_a_deviation_is_found_by_its_title(title, cell, variation):
    line = varying([30, 30], [cell, ""], title=title).line
    assert stated_variations(line) == {"1": pytest.approx(variation)}


def test_a_line_that_is_not_modelled_gets_no_number():
    line = Line([Task("1", 5), Task("2", 5, ("1",)), Task("3", 5, ("2",))])
    two = ("1", "3"), ("2",)
    for balance, cause in (
        (Balance(line.with_options(Options(layout="u")), two, exit_leg={"3"}), "A U"),
        (Balance(line.with_options(Options(layout="free")), two), "move freely"),
        (Balance(line.with_options(Options(bundle=10)), (("1", "2"), ("3",))), "shared tasks"),
        (Balance(line, (("1", "2"),)), "1 task has no station"),
    ):
        with pytest.raises(ForecastError, match=cause):
            estimate_of(balance)


def test_the_verdict_says_what_it_rests_on():
    setup = Setup(varying([60, 55], [6, ""]), Flow(variation=Decimal(15)), Decimal(60))
    verdict = wording.output_verdict(steps.simulated(Forecast(setup), 20_000))
    assert verdict.tone.name == "BAD"
    assert "The chance of making the takt's 480 a shift is under 1 %." in verdict.details
    assert "This rests on a variation of 15 % for the 1 task with no deviation." in verdict.details
