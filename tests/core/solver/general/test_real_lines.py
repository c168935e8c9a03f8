"""Whole solves of lines with models, crews, kinds, sums and the U shape."""

import random
import threading
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from benchmarks.restricted_scaling import long_line
from core import Goal, Line, Options, Parameters, Status, Task, solve
from core.basics.stations import parse_stations
from core.solver import general
from core.solver.assignment.incumbent import Incumbent
from core.solver.assignment.instance import Instance
from core.solver.general import GeneralSearcher
from core.solver.general.exact import GeneralBounding
from core.solver.general.feasibility import first_assignment
from tests.lines import make_line
from tests.real_lines import MIXES, RULES, best_by_exhaustion, real_case, real_line

ONE_THREAD = Parameters(threads=1, time_limit=60)


def check_against_exhaustion(seed, rules, by_takt):
    line, goal = real_case(seed, rules, by_takt)
    result = solve(line, goal, Parameters(threads=1 + seed % 3 // 2, time_limit=60))
    best, balance = best_by_exhaustion(line, goal), result.balance
    if best is None:
        assert result.status is Status.INFEASIBLE and result.conflict, seed
    else:
        assert result.status is Status.OPTIMAL and result.optimal and not balance.violations, seed
        helpers = balance.people - len(balance.stations)
        assert (balance.people, balance.exact_cycle_time, len(balance.moves), helpers) == best, seed


@pytest.mark.parametrize("by_takt", [False, True])
@pytest.mark.parametrize("rules", MIXES, ids="+".join)
def test_value_proof_and_verdict_agree_with_exhaustion(rules, by_takt):
    number = 2 * MIXES.index(rules) + by_takt
    for seed in (16 * number, 7 * number + 1, 5 * number + 2):
        check_against_exhaustion(seed, rules, by_takt)


@pytest.mark.parametrize("by_takt", [False, True])
def test_the_plain_relaxation_loses_no_optimum(by_takt, monkeypatch):
    """The plain relaxation takes part from the first round on."""
    monkeypatch.setattr(general, "_FIRST_PLAIN_TURN", -1)
    work, asked = GeneralBounding.work, set()

    def after_a_round(bounding, steps):
        if bounding in asked:
            work(bounding, steps)
        asked.add(bounding)

    # Proofs wait a round, or they would leave nothing to aid.
    monkeypatch.setattr(GeneralBounding, "work", after_a_round)
    for number, rules in enumerate(MIXES):
        check_against_exhaustion(1000 + number, rules, by_takt)


def test_a_task_that_allows_a_crew_waits_for_the_task_that_needs_it():
    tasks = (
        Task("short", 4),
        Task("allows", 1, max_workers=2),
        Task("long", 9, ("short",)),
    )
    balance = solve(Line(tasks), Goal(cycle_time=Decimal(5)), ONE_THREAD).balance
    assert balance.stations == (("short",), ("allows", "long")) and balance.workers == (1, 2)


def two_models(rows, links=(), **options):
    """Each row is a task's time in model A and in model B."""
    plain = make_line([0] * len(rows), links)
    tasks = [replace(t, extra=tuple(map(str, r))) for t, r in zip(plain.tasks, rows, strict=True)]
    options = Options(**{"mix": {"A": 1, "B": 1}, "peak": 100, "max_workers": 3} | options)
    return Line(tuple(tasks), extra_columns=("A", "B"), options=options)


@pytest.mark.parametrize(
    ("line", "goal", "best"),
    [
        (two_models([(0, 8), (8, 0), (7, 7)]), Goal(stations=4), 4),
        (two_models([(0, 8), (8, 0), (7, 7)]), Goal(cycle_time=4), 4),
        (two_models([(11, 1), (0, 10), (4, 4)], [(1, 2), (2, 3)]), Goal(cycle_time=4), 4),
    ],
)
def test_tasks_that_are_slow_in_different_models_share_extra_workers(line, goal, best):
    result = solve(line, goal, ONE_THREAD)
    assert (result.value, result.optimal, result.notes) == (best, True, ())


def test_todays_stations_that_miss_the_takt_are_no_balance_of_endless_people():
    mix = {"A": Decimal("33.3333"), "B": Decimal("66.6667")}
    rows = [("700.0001", "400.0003"), ("300.0007", "650.0001")]
    line = two_models(rows, mix=mix, peak=Decimal("103.3333"), max_workers=1)
    line = replace(line, tasks=[replace(task, current_station=1) for task in line.tasks])
    incumbent = Incumbent.of(instance := Instance.of(line), None, Decimal(800))
    incumbent.accepts = lambda _: pytest.fail("an assignment with no value was checked")
    assert instance.is_rounded and not incumbent.offer(np.zeros(2, np.int64))
    assert solve(line, Goal(cycle_time=800), ONE_THREAD).value == 2


def test_tasks_of_a_u_share_a_station_across_its_legs():
    line = make_line([3, 6, 3], [(1, 2), (2, 3)])
    tasks = (replace(line.tasks[0], together_with=("3",)), *line.tasks[1:])
    balance = solve(Line(tasks, options=Options(layout="u")), Goal(stations=2), ONE_THREAD).balance
    assert balance.stations == (("1", "3"), ("2",)) and balance.exit_leg == {"3"}


def test_a_cycle_time_that_never_ends_is_proven_exactly():
    line = make_line([10]).with_options(Options(max_workers=3))
    result = solve(line, Goal(stations=3), ONE_THREAD)
    assert result.optimal and result.least_cycle_time == Fraction(10, 3)
    assert solve(line, Goal(cycle_time=Decimal("3.3333")), ONE_THREAD).status is Status.INFEASIBLE


def test_times_too_fine_for_64_bits_give_neither_a_false_balance_nor_a_false_bound():
    # Together the two are over the takt by less than the ticks can tell.
    cells = [("5000000", "5000000.0001"), ("5000000", "5000000"), ("0.0007", "9999999.9999")]
    tasks = [Task(str(i), 0, extra=extra) for i, extra in enumerate(cells)]
    options = Options(mix={"A": 999_999_937, "B": 1})
    line = Line(tuple(tasks[:2]), extra_columns=("A", "B"), options=options)
    assert Instance.of(line).is_rounded
    result = solve(line, Goal(cycle_time=Decimal(10**7)), Parameters(threads=1, time_limit=0.3))
    assert result.balance.meets(Decimal(10**7)) and result.lower_bound <= 2
    line = replace(line, tasks=tuple(tasks), options=replace(options, peak=113, max_workers=12))
    result = solve(line, Goal(stations=7), ONE_THREAD)
    exact = result.balance.exact_cycle_time
    assert exact * (1 - Fraction(1, 10**9)) < result.least_cycle_time <= exact
    assert result.optimal == (result.least_cycle_time == exact)


def test_wide_allowed_stations_are_never_listed_one_by_one():
    wide = parse_stations("2-9999")
    instance = Instance.of(Line(tuple(Task(str(i), 1, allowed_stations=wide) for i in range(500))))
    assert set(instance.allowed) == {((1, 9998),)} and len(instance.forbidden.items) == 4 * 500


@pytest.mark.parametrize("layout", ["straight", "u"])
def test_a_long_line_with_every_rule_has_a_balance_even_if_stopped_at_once(layout):
    stop = threading.Event()
    stop.set()
    balance = solve(long_line(400, 10, 12, layout), Goal(stations=70), stop=stop).balance
    assert balance.people == 70 and not balance.violations


def test_smoothing_keeps_every_rule_and_evens_the_loads():
    tried = smoothed = 0
    for seed in range(60):
        line = real_line(seed if seed % 2 else 16 * seed, random.Random(seed).choice(MIXES), 12, 5)
        searcher = GeneralSearcher(line, Goal(stations=8), ONE_THREAD)
        instance = searcher.instance
        first_assignment(incumbent := Incumbent.of(instance, 8, None), steps=1e6)
        if (before := incumbent.best) is not None:
            after = searcher.finish(before, 8, hurried=False)
            assert (
                instance.obeys_rules(after)
                and incumbent.rank(after)[:2] <= incumbent.rank(before)[:2]
            )
            assert instance.moves(after) <= instance.moves(before)
            tried += 1
            smoothed += (
                len(set(after)) > len(set(before))
                or instance.loads(after, 8).std() < instance.loads(before, 8).std()
            )
    assert smoothed > tried / 2 > 10


@pytest.mark.parametrize("rules", [("models", "sums"), ("crews", "kinds"), RULES], ids="+".join)
def test_cp_sat_confirms_that_no_fewer_people_meet_the_takt(rules):
    cp_model = pytest.importorskip("ortools.sat.python.cp_model")
    line = real_line(32, rules, 13, 5)
    takt = max(line.total_time // 5, int(line.least_cycle_time) + 1) + Decimal("0.5")
    result = solve(line, Goal(cycle_time=takt), ONE_THREAD)
    assert result.optimal

    count, options, model = result.balance.people, line.options, cp_model.CpModel()
    stations, legs = range(count), range(1 + line.is_u)
    on = {
        (t.id, k, leg): model.new_bool_var("") for t in line.tasks for k in stations for leg in legs
    }
    at = {(t.id, k): sum(on[t.id, k, leg] for leg in legs) for t in line.tasks for k in stations}
    way = {
        t.id: sum(
            (2 * count - k if leg else k) * on[t.id, k, leg] for k in stations for leg in legs
        )
        for t in line.tasks
    }
    crews = [model.new_int_var(0, 3, "") for _ in stations]
    for task in line.tasks:
        model.add(sum(at[task.id, k] for k in stations) == 1)
        for other in task.predecessors:
            model.add(way[other] <= way[task.id])
    for k, crew in enumerate(crews):

        def held(values, k=k):
            return sum(int(v or 0) * at[t.id, k] for t, v in zip(line.tasks, values, strict=True))

        loads = [held(times) for times in zip(*line.model_times, strict=True)]
        mean = sum(weight * load for weight, load in zip(line.weights, loads, strict=True))
        model.add(2 * mean <= int(2 * takt) * sum(line.weights) * crew)
        for load in loads if options.peak else ():
            model.add(200 * load <= int(2 * takt * options.peak) * crew)
        model.add(crew <= options.max_workers + 3 * held(t.max_workers for t in line.tasks))
        for task in line.tasks:
            model.add(at[task.id, k] <= crew)
            model.add(crew <= 3 - (3 - (task.max_workers or 3)) * at[task.id, k])
        for name, most in options.max_sum:
            model.add(
                held(t.extra[line.extra_columns.index(name)] for t in line.tasks) <= int(most)
            )
        for name, most in options.max_kinds:
            cells = {
                t.id: t.extra[line.extra_columns.index(name)].strip().lower() for t in line.tasks
            }
            present = {kind: model.new_bool_var("") for kind in sorted(set(cells.values()))}
            for task_id, kind in cells.items():
                model.add(at[task_id, k] <= present[kind])
            model.add(sum(present[kind] for kind in present if kind) <= most)
    model.minimize(sum(crews))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    assert solver.solve(model) == cp_model.OPTIMAL and solver.objective_value == count
