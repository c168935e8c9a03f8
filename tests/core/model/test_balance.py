import random
from dataclasses import replace
from fractions import Fraction

import pytest

from core import Balance, Line, Options
from core.basics.placement import Leg
from core.basics.tables import cell_text
from core.model.station_table import station_columns
from tests.lines import make_line, random_line

LINE = make_line([30, 20, 10, 20], [(1, 2), (2, 3)])


def restricted(**changes):
    return Line((replace(LINE.tasks[0], **changes), *LINE.tasks[1:]), "s")


def test_figures():
    balance = Balance(LINE, (("1",), ("2", "4"), ("3",)))
    assert (balance.loads, balance.idle_times) == ((30, 40, 10), (10, 0, 30))
    assert balance.efficiency == pytest.approx(80 / 120)
    assert balance.smoothness == pytest.approx(1000**0.5)
    assert balance.units_per_hour == 90
    assert Balance(replace(LINE, unit="min"), balance.stations).units_per_hour == 1.5
    assert Balance(replace(LINE, unit=None), balance.stations).units_per_hour is None


@pytest.mark.parametrize(
    ("line", "stations", "message"),
    [
        (LINE, ("2", "134"), "2 (station 1) comes before its predecessor 1 (station 2)"),
        (LINE, ("1", "324"), "3 (station 2) comes before its predecessor 2 (station 2)"),
        (LINE, ("1", "23"), "4 has no station"),
        (LINE, ("14", "234"), "4 is assigned twice"),
        (LINE, ("19", "234"), "9 is not a task of this line"),
        (
            restricted(allowed_stations=(2, 3)),
            ("1", "234"),
            "1 is at station 1, but must be at 2-3",
        ),
        (
            restricted(together_with=("4",)),
            ("1", "234"),
            "1 (station 1) and 4 (station 2) must share a station",
        ),
        (restricted(apart_from=("4",)), ("14", "23"), "1 and 4 must be apart, but share station 1"),
    ],
)
def test_each_broken_rule_is_named(line, stations, message):
    balance = Balance(line, tuple(map(tuple, stations)))
    assert [violation.message for violation in balance.violations] == [message]


def test_placing_a_new_task_is_no_move():
    balance = Balance.of(restricted(current_station=2), {"1": 1, "2": 1, "3": 2, "4": 2})
    assert [(move.task.id, move.source, move.target) for move in balance.moves] == [("1", 2, 1)]


def test_open_stations_are_those_where_nothing_breaks():
    for seed in range(40):
        rng, plain = random.Random(seed), random_line(seed, 8)
        ids = [plain.tasks[row].id for row in plain.working_order]
        at = dict(zip(ids, sorted(rng.randint(1, 4) for _ in ids), strict=True))
        tasks = [
            replace(
                task,
                apart_from=tuple(i for i in ids if at[i] != at[task.id] and rng.random() < 0.1),
                together_with=tuple(i for i in ids if at[i] == at[task.id] and rng.random() < 0.1),
            )
            for task in plain.tasks
        ]
        balance = Balance.of(Line(tuple(tasks)), at, 4)
        for task in ids:
            fine = tuple(k for k in range(1, 5) if not balance.with_task_at(task, k).violations)
            assert balance.open_stations(task) == fine


def test_a_placement_has_a_station_a_leg_and_each_persons_share():
    line = LINE.with_options(Options(layout="u", max_workers=2))
    balance = Balance(line, (("3", "1"), ("2", "4")), workers=(1, 2), exit_leg={"3"})
    assert list(balance.placement_of.values()) == [
        ("1", 1, Leg.ENTRY, 1),
        ("3", 1, Leg.EXIT, 1),
        ("2", 2, Leg.ENTRY, Fraction(1, 2)),
        ("4", 2, Leg.ENTRY, Fraction(1, 2)),
    ]
    first, second = balance.view
    assert (first.entry, first.exit, second.task_times) == (("1",), ("3",), (10, 10))


def test_a_crew_or_an_exit_leg_is_checked_and_shown_on_a_line_that_allows_none():
    balance = Balance(LINE, (("1", "2", "3", "4"),), workers=(3,), exit_leg={"4"})
    assert [violation.message for violation in balance.violations] == [
        "4 is on the exit leg of a straight line",
        "station 1 has 3 people, but may have at most 1",
    ]
    cells = {c.title: cell_text(c.cell(balance.view[0]), ".") for c in station_columns(balance)}
    assert (cells["People"], cells["Per person (s)"]) == ("3", "26.7")
