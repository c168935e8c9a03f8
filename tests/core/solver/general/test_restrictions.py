import threading
from decimal import Decimal

import pytest

from core import Balance, Goal, Parameters, Status, solve
from core.solver.assignment.incumbent import INFINITY, Incumbent
from core.solver.assignment.instance import Instance
from core.solver.general.feasibility import first_assignment
from tests.lines import make_line, random_line
from tests.restricted_lines import best_by_exhaustion, restricted_case, with_rules

ONE_THREAD = Parameters(threads=1, time_limit=60)


@pytest.mark.parametrize("by_takt", [False, True])
@pytest.mark.parametrize("mix", range(1, 16))
def test_optimum_moves_and_verdict_agree_with_exhaustion(mix, by_takt):
    for seed in range(mix, 16 * 15, 16):
        line, goal = restricted_case(seed, by_takt)
        result = solve(line, goal, Parameters(threads=1 + seed // 16 % 2, time_limit=60))
        best, balance = best_by_exhaustion(line, goal), result.balance
        if best is None:
            assert result.status is Status.INFEASIBLE and result.conflict, seed
        else:
            assert result.status is Status.OPTIMAL and not balance.violations, seed
            assert (len(balance.stations), balance.cycle_time, len(balance.moves)) == best, seed


def test_an_empty_station_keeps_its_number():
    line = with_rules(make_line([3, 4], [(1, 2)]), allowed_stations={"1": (2,), "2": (4,)})
    for goal in (Goal(stations=4), Goal(cycle_time=Decimal(9))):
        assert solve(line, goal, ONE_THREAD).balance.stations == ((), ("1",), (), ("2",))


def test_placing_a_new_task_is_not_a_move():
    line = with_rules(make_line([5, 2, 3]), current_station={"1": 1, "2": 2})
    balance = solve(line, Goal(stations=2, max_moves=0), ONE_THREAD).balance
    assert balance.stations == (("1",), ("2", "3")) and not balance.moves


def uneven_today(seed, size, stations):
    line = random_line(seed, size)
    ids = [line.tasks[row].id for row in line.working_order]
    return with_rules(
        line, current_station={i: 1 + k * stations // size for k, i in enumerate(ids)}
    )


@pytest.mark.parametrize("seed", range(4))
def test_current_stations_alone_cost_no_cycle_time(seed):
    plain = solve(random_line(seed, 24), Goal(stations=5), ONE_THREAD)
    result = solve(uneven_today(seed, 24, 5), Goal(stations=5), ONE_THREAD)
    assert result.optimal and result.value <= plain.value
    assert result.value >= plain.lower_bound


def test_one_thread_and_a_seed_repeat():
    line, goal = uneven_today(5, 30, 6), Goal(stations=6, max_moves=5)
    first, second = (solve(line, goal, ONE_THREAD) for _ in range(2))
    assert first.status is Status.OPTIMAL and first.balance == second.balance


def test_a_stopped_run_keeps_at_least_todays_balance():
    line, stop = uneven_today(5, 400, 50), threading.Event()
    stop.set()
    result = solve(line, Goal(stations=50, max_moves=30), ONE_THREAD, stop=stop)
    assert result.balance.cycle_time <= Balance.today(line).cycle_time


def test_a_contradiction_is_found_among_many_harmless_rules():
    apart = {str(i): (str(i + 1),) for i in range(1, 190, 2)}
    apart |= {"197": ("198", "199", "200"), "198": ("199", "200"), "199": ("200",)}
    allowed = {str(i): (7, 9, 11) for i in range(197, 201)}
    line = with_rules(make_line([1] * 200), apart_from=apart, allowed_stations=allowed)
    incumbent = Incumbent(Instance.of(line), workers=20)
    first_assignment(incumbent, steps=1e8)
    assert incumbent.bound == INFINITY


def test_tasks_that_do_not_pack_before_a_pin_are_found_among_many_free_ones():
    links = [(i, 12) for i in range(1, 12)]
    line = make_line([35 + i for i in range(11)] + [0] + list(range(1, 90)), links)
    incumbent = Incumbent(
        Instance.of(with_rules(line, allowed_stations={"12": (5,)})), cycle_time=100
    )
    first_assignment(incumbent, steps=1e8)
    assert incumbent.bound == INFINITY


def test_the_largest_times_and_station_count_do_not_overflow():
    line = make_line(["9999999.9999"] * 150 + ["0.0001"])
    line = with_rules(line, allowed_stations={"1": (10_000,)}, apart_from={"2": ("3",)})
    assert solve(line, Goal(stations=10_000), ONE_THREAD).value == Decimal("9999999.9999")
