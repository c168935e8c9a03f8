from decimal import Decimal

import pytest

from core import Balance, Goal, Line, Options, Person, Task, Team
from core.solver.floor.finishing import finished
from core.solver.monitor import Monitor
from tests.planted_floors import drawn_rules, planted_floor

GOAL = Goal(stations=3)


def line_of(times, team=None, machines="", today=(), **options):
    tasks = [
        Task(
            str(row),
            Decimal(time),
            current_station=today[row] if today else None,
            extra=(machines[row : row + 1],),
        )
        for row, time in enumerate(times)
    ]
    return Line(tasks, extra_columns=("machine",), options=Options(**options), team=team)


@pytest.mark.parametrize("hurried", [False, True])
def test_it_keeps_every_rule_and_makes_nothing_worse(hurried):
    for seed in range(60):
        balance, goal = planted_floor(seed, drawn_rules(seed), size=12, stations=4)
        monitor = Monitor(balance.line, goal, balance.people, best=balance)
        result = finished(balance, goal, hurried=hurried)
        monitor.offer(lambda result=result: result)
        monitor.collect()
        assert monitor.best is result, seed
        assert result.people == balance.people


def test_loads_become_even():
    line = line_of([10, 4, 3, 2, 1, 2])
    result = finished(Balance(line, (("0",), ("1", "2", "3", "4"), ("5",))), GOAL)
    assert sorted(result.loads) == [6, 6, 10]


def test_tasks_go_back_even_if_loads_become_uneven():
    line = line_of([10, 4, 4, 1, 1], today=[1, 2, 2, 2, 3])
    result = finished(Balance(line, (("0",), ("1", "3"), ("2", "4"))), GOAL)
    assert not result.moves


def test_a_task_is_shared_only_where_the_cycle_time_needs_it():
    line = line_of([20, 6, 2], bundle=10)
    loads = [{"0": 5}, {"0": 3, "1": 5, "2": 5}, {"0": 2, "1": 5, "2": 5}]
    assert list(finished(Balance.of_pieces(line, loads), GOAL).shared) == ["0"]


def test_tasks_of_one_machine_come_together():
    line = line_of([10, 5, 4, 1, 2], machines="abbcc", stock={"machine": {"b": 2, "c": 2}})
    result = finished(Balance(line, (("0",), ("1", "3"), ("2", "4"))), GOAL)
    assert sorted(result.stations) == [("0",), ("1", "2"), ("3", "4")]


def test_people_go_back_to_their_places():
    team = Team([Person(name, current_station=place) for place, name in enumerate("ABC", 1)])
    balance = Balance(line_of([3, 4, 5], team), (("0",), ("1",), ("2",)), persons=tuple("CAB"))
    assert finished(balance, GOAL).persons == tuple("ABC")
