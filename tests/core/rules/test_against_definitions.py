"""Compares the rules with their definitions, which are written out here a second time."""

import random
from collections import Counter
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import combinations

import pytest

from core import Balance, Goal, Line, LineError, Options, Task
from core.basics.limits import MAX_STATIONS, MAX_TIME, MAX_WORKERS
from core.model.conflict import reduced
from core.model.draft import Draft, Row, check
from core.rules import RULES, TASK_TIMES, WORKERS
from tests.ruled_lines import COLUMNS, ruled_line


def varied_line(seed):
    """Draw a line with more values for each limit than `ruled_line` has."""
    rng, line = random.Random(seed), ruled_line(seed, 4)
    options = replace(
        line.options,
        max_kinds=rng.choice([(), {"Machine": 1}, {"Machine": 2, "Strain": 1}]),
        no_machine=rng.choice([(), ("press",)]),
        max_sum=rng.choice([(), {"Strain": 4}, {"B": 30, "Strain": 5}]),
    )
    return line.with_options(options)


def random_balance(rng, line):
    at = {task.id: rng.randint(1, 3) for task in line.tasks}
    exit_leg = [i for i in at if line.is_u and rng.random() < 0.3]
    workers = [rng.choice([1, 1, 1, 1, 2, 3]) for _ in range(3)]
    return Balance.of(line, at, 3, workers=workers, exit_leg=exit_leg)


def cell(task, column):
    return task.extra[COLUMNS.index(column)].strip().lower()


def broken_rules(balance):
    line, at, options = balance.line, balance.station_of, balance.line.options

    def position(task_id):
        return 7 - at[task_id] if task_id in balance.exit_leg else at[task_id]

    checks = [("pins", at[task_id] == pin) for task_id, pin in options.pins]
    for task in line.tasks:
        here = at[task.id]
        checks.append(("allowed_stations", here in (task.allowed_stations or (here,))))
        checks += [("precedence", position(i) <= position(task.id)) for i in task.predecessors]
        checks += [("together_with", at[i] == here) for i in task.together_with]
        checks += [("apart_from", at[i] != here) for i in task.apart_from]
    for ids, workers in zip(balance.stations, balance.workers, strict=True):
        tasks = [line.task(i) for i in ids]
        limits = [task.max_workers for task in tasks if task.max_workers] or [options.max_workers]
        checks += [("workers", workers <= limit) for limit in limits]
        for column, most in options.max_kinds:
            kinds = {cell(task, column) for task in tasks} - {"", *options.no_machine}
            checks.append(("kinds", len(kinds) <= most))
        for column, most in options.max_sum:
            checks.append(("sums", sum(Decimal(cell(t, column) or 0) for t in tasks) <= most))
    return {name for name, holds in checks if not holds}


def cycle_time(balance):
    line, needs = balance.line, []
    mix, peak = dict(line.options.mix), line.options.peak
    for ids, workers in zip(balance.stations, balance.workers, strict=True):
        tasks = [line.task(i) for i in ids]
        loads = {
            model: sum(
                Fraction(task.time if cell(task, model) == "x" else cell(task, model) or 0)
                for task in tasks
            )
            for model in mix
        }
        if mix:
            need = sum(loads[model] * Fraction(mix[model], sum(mix.values())) for model in mix)
            need = max(need, max(loads.values()) * 100 / Fraction(peak) if peak else 0)
        else:
            need = sum(Fraction(task.time) for task in tasks)
        needs.append(Fraction(need) / workers)
    return max(needs)


def test_each_rule_is_broken_exactly_when_its_definition_says_so():
    seen = Counter()
    for seed in range(60):
        rng, line = random.Random(seed), varied_line(seed)
        for balance in (random_balance(rng, line) for _ in range(8)):
            expected = broken_rules(balance)
            assert {rule.name for rule in RULES if any(rule.violations(balance))} == expected, seed
            assert bool(balance.violations) == bool(expected), seed
            assert balance.exact_cycle_time == cycle_time(balance), seed
            seen.update(expected or ["none"])
    assert len(seen) == 9 and min(seen.values()) > 5


def test_the_legs_of_a_u_are_chosen_validly_whenever_they_can_be():
    for seed in range(40):
        rng, line = random.Random(seed), varied_line(seed)
        chain = [replace(t, predecessors=(str(n),) * (n > 0)) for n, t in enumerate(line.tasks)]
        line = replace(line, tasks=chain, options=Options(layout="u"))
        at = {task.id: rng.randint(1, 3) for task in chain}
        choices = (ids for size in range(5) for ids in combinations(at, size))
        valid = [
            frozenset(ids)
            for ids in choices
            if "precedence" not in broken_rules(Balance.of(line, at, exit_leg=ids))
        ]
        assert not valid or Balance.of(line, at).exit_leg == valid[0], seed
        assert not Balance.of(line.with_options(Options()), at).exit_leg


def test_a_line_reduced_to_some_of_its_terms_has_no_new_rule():
    """Otherwise a conflict could name rules that can all hold."""
    compared = 0
    for seed in range(60):
        rng, line = random.Random(seed), varied_line(seed)
        terms = [term for rule in RULES for term in rule.terms(line, line.tasks)]
        whole, _ = reduced(line, Goal(stations=3), terms)
        some = [term for term in terms if not term.tasks or rng.random() < 0.7]
        part = (
            reduced(line, Goal(stations=3), some)[0] if any(term.tasks for term in some) else whole
        )
        if not len(whole.tasks) == len(part.tasks) == len(line.tasks):
            continue
        for balance in (random_balance(rng, line) for _ in range(4)):
            on_whole, on_part = (replace(balance, line=each) for each in (whole, part))
            assert broken_rules(on_part) <= broken_rules(on_whole) == broken_rules(balance), seed
            assert on_part.exact_cycle_time <= on_whole.exact_cycle_time == cycle_time(balance)
            compared += 1
    assert compared > 100


def test_a_reduced_line_keeps_each_task_that_allows_a_larger_crew():
    tasks = Task("a", 9), Task("b", 1, max_workers=3), Task("c", 1, max_workers=2), Task("d", 1)
    line, goal = Line(tasks, options=Options(max_workers=2)), Goal(cycle_time=4)
    part, _ = reduced(line, goal, list(TASK_TIMES.terms(line, tasks[:1])))
    assert [(task.id, task.max_workers) for task in part.tasks] == [("a", None), ("b", 3)]


@pytest.mark.parametrize(("cell", "crew"), [("3", 3), ("1", 1), ("", None), ("-", None)])
def test_one_tasks_cell_gives_the_line_its_crews(cell, crew):
    line = check(Draft((Row("a", time="6", max_workers=cell), Row("b", time="1")))).line
    assert (line.tasks[0].max_workers, line.largest_crew) == (crew, crew or 1)
    assert (WORKERS in line.rules) == (crew == 3)


def test_a_crew_of_0_is_an_error_and_not_an_empty_cell():
    assert check(Draft((Row("a", time="6", max_workers="0"),))).line is None


def test_todays_crew_is_the_largest_that_a_task_of_the_station_states():
    cells = [(1, 3), (1, 2), (2, None), (3, 2), (None, 4)]
    tasks = [
        Task(str(n), 1, current_station=station, current_workers=crew)
        for n, (station, crew) in enumerate(cells)
    ]
    assert Balance.today(Line(tasks)).workers == (3, 1, 2)


@pytest.mark.parametrize(
    ("field", "valid", "invalid"),
    [
        ("time", [0, MAX_TIME, Decimal("0.0001")], [-1, MAX_TIME + 1, Decimal("0.00001"), "nan"]),
        ("predecessors", [("b",)], [("c",), ("a",)]),
        ("together_with", [("b",)], [("c",)]),
        ("apart_from", [("b",)], [("c",), ("a",)]),
        ("allowed_stations", [(1, MAX_STATIONS)], [(0, 1, 5), (1, MAX_STATIONS, MAX_STATIONS + 1)]),
        ("current_station", [1, MAX_STATIONS], [0, MAX_STATIONS + 1]),
        ("max_workers", [1, MAX_WORKERS], [0, MAX_WORKERS + 1]),
        ("current_workers", [1, MAX_WORKERS], [0, MAX_WORKERS + 1]),
    ],
)
def test_a_line_takes_a_field_only_within_its_range(field, valid, invalid):
    def line_with(value):
        return Line((Task("a", **{"time": 1, field: value}), Task("b", 1)))

    assert [line_with(value).problems for value in valid] == [()] * len(valid)
    for value in invalid:
        with pytest.raises(LineError) as error:
            line_with(value)
        assert {(each.row, each.column) for each in error.value.problems} == {(0, field)}


def test_a_task_that_is_not_placed_yet_breaks_no_rule_of_another():
    tasks = (
        Task("a", 1, ("b",), together_with=("b",), allowed_stations=(1,)),
        Task("b", 1, apart_from=("c",), allowed_stations=(2,)),
        Task("c", 1),
    )
    line = Line(tasks, options=Options(pins={"b": 2}))
    for at in ({"a": 1, "c": 1}, {"b": 2}):
        balance = Balance.of(line, at, 2)
        assert [each for rule in RULES for each in rule.violations(balance)] == []
    assert Balance.of(line, {"a": 1, "c": 1}, 2).open_stations("c") == (1, 2)
