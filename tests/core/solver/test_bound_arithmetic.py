"""The Python side of the bounds, against their definitions. A slip here is a false proof."""

import math
import random
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from core import Balance, Goal, Line, Options, Parameters, Status, Task, rules, solve
from core.model import proof
from core.solver.assignment.incumbent import INFINITY, Incumbent
from core.solver.assignment.instance import UNLIMITED, Instance
from core.solver.general import GeneralSearcher
from core.solver.general.encoding import Encoding, Target, mirrored
from core.solver.general.engines import Decision, Engines
from core.solver.general.feasibility import _can_wait
from core.solver.general.lagrangian import LagrangianBound
from core.solver.general.resources import resources_of
from core.solver.general.subproblems import PlainRelaxation
from core.solver.kernels.general.model import MOVE
from core.solver.plain import PlainSearcher, column_generation
from core.solver.plain.beams import BeamRunner, PlainBeamWeights
from core.solver.plain.partitioning import problem_of
from core.solver.plain.trials import PlainTrials, graph_of
from core.solver.pruning import Pruning
from core.solver.start import Start
from tests.lines import make_line
from tests.planted_lines import planted_line
from tests.restricted_lines import with_rules

ONE_THREAD = Parameters(threads=1, time_limit=60)
# A beam with these keeps the state with the fewest tasks, however idle.
POOR_WEIGHTS = replace(PlainBeamWeights.plain(0), task_penalty=5, loads=50)
CHAIN = make_line([2, 3, 2], [(1, 2), (2, 3)])


def planted_cases(names, count=60):
    """Each with its instance, its assignment, and the target that it meets."""
    for seed in range(count):
        balance, max_moves = planted_line(seed, names)
        instance = Instance.of(balance.line, max_moves)
        stations = np.array([balance.station_of[task.id] - 1 for task in balance.line.tasks])
        cycle = max(math.ceil(balance.exact_cycle_time / instance.tick), 1)
        target = Target(balance.people, cycle, UNLIMITED if max_moves is None else max_moves)
        yield balance, instance, instance.assignment_of(stations), target


def test_merged_tasks_may_be_wherever_both_may_be():
    rng = random.Random(0)
    for _ in range(200):
        sets = [sorted(rng.sample(range(1, 13), rng.randint(1, 9))) for _ in "12"]
        allowed = dict(zip("12", map(tuple, sets), strict=True))
        line = with_rules(make_line([1, 1]), allowed_stations=allowed, together_with={"1": ("2",)})
        (runs,) = Instance.of(line).allowed
        found = {station + 1 for first, last in runs for station in range(first, last + 1)}
        assert found == set(sets[0]) & set(sets[1])


def test_ticks_give_every_balance_its_exact_cycle_time():
    for balance, instance, assignment, _ in planted_cases(("models", "crews")):
        loads = instance.loads(assignment).tolist()
        slowest = max(
            Fraction(load, crew) for load, crew in zip(loads, balance.workers, strict=True)
        )
        assert slowest * instance.tick == balance.exact_cycle_time
        assert instance.next_cycle_time(int(slowest)) == slowest


def test_no_station_of_a_balance_holds_more_of_a_resource_than_its_share():
    for balance, instance, assignment, target in planted_cases(("crews", "sums"), 200):
        model = Encoding(instance).model(target._replace(workers=1))
        resources, amounts = resources_of(model, instance.pruning)
        for station, crew in enumerate(balance.workers):
            shares = resources["share"] * np.where(resources["by_station"], 1, crew)
            assert (amounts[assignment == station].sum(axis=0) * resources["per"] <= shares).all()


@pytest.mark.parametrize("names", [("allowed", "u"), ("moves", "crews"), ("apart", "sums")])
def test_the_windows_hold_a_valid_balance_from_either_end(names):
    for _, instance, assignment, target in planted_cases(names):
        engines = Engines(encoding := Encoding(instance), 0)
        model = encoding.model(target)
        assert not engines._repair(target, model, 0).refuted
        if encoding.is_numbered(target):
            assert (model.tasks["first"] <= assignment).all()
            assert (assignment <= model.tasks["last"]).all()
        for field in ("first", "last", "anchor", "first_current", "last_current"):
            assert (mirrored(mirrored(model)).tasks[field] == model.tasks[field]).all()


@pytest.mark.parametrize("names", [(), ("moves",), ("models", "moves")], ids="+".join)
def test_what_engines_learn_from_a_tighter_target_rules_out_no_looser_one(names):
    for _, instance, _, target in planted_cases(names, 40):
        engines = Engines(encoding := Encoding(instance), 0)
        fewer = target._replace(workers=max(target.workers - 1, 1), cycle_time=instance.total + 1)
        faster = target._replace(cycle_time=max(target.cycle_time - 1, 1))
        for tighter in (fewer, faster):
            if encoding.counts_moves(tighter):
                engines.lagrangian_bound(tighter, 25)
            if engines.lagrangian:
                engines.lagrangian._step /= 10
            engines.beam(tighter, 1, False)
            for looser in (target, target._replace(cycle_time=2 * target.cycle_time)):
                search = engines.search(looser, 0, False, 10**7)
                decision = search if isinstance(search, Decision) else engines.advance(search)
                assert decision.assignment is not None


@pytest.mark.parametrize(("bound", "refuted"), [(2 * MOVE, False), (2 * MOVE + 1, True)])
def test_only_a_bound_above_the_move_limit_refutes_it(bound, refuted, monkeypatch):
    monkeypatch.setattr("core.solver.general.lagrangian.subgradient_steps", lambda *_: (bound, 0))
    instance = Instance.of(CHAIN)
    model = Encoding(instance).model(Target(2, 5, max_moves=2))
    assert LagrangianBound(instance, 2).refutes(model)[0] == refuted


@pytest.mark.parametrize(
    ("columns", "limit"),
    [({"allowed_stations": {"1": (40,)}}, None), ({"current_station": {"1": 40}}, 0)],
)
def test_a_takt_may_need_stations_far_beyond_the_tasks(columns, limit):
    result = solve(with_rules(CHAIN, **columns), Goal(cycle_time=3, max_moves=limit), ONE_THREAD)
    assert (result.value, result.optimal) == (42, True)


def test_the_plain_relaxation_passes_its_bounds_on_in_the_parents_ticks():
    tasks = [Task(str(i), 0, extra=cells) for i, cells in enumerate([("6", "1"), ("4", "5")])]
    line = Line(tasks, extra_columns=("A", "B"), options=Options(mix={"A": 1, "B": 1}, peak=100))
    instance = Instance.of(line)
    for given, bound in (((2, None), 6), ((None, Decimal(7)), 2)):
        relaxation = PlainRelaxation(parent := Incumbent.of(instance, *given))
        assert relaxation.cycle_time == (0 if parent.workers else 3)
        relaxation.raise_bound(3 if parent.workers else 2)
        assert parent.bound == bound < INFINITY


def test_dual_values_count_only_after_a_search_of_all_loads(monkeypatch):
    monkeypatch.setattr(column_generation, "_FIRST_STEPS", 1)
    incumbent = Incumbent(Instance.of(make_line(range(1, 10))), workers=3)
    trials = PlainTrials(incumbent, graph_of(incumbent))
    program = column_generation.ColumnGeneration(problem_of(trials, trials.get(15)))
    while not program.is_solved:
        program.step()
        assert program.spare >= 0


def test_a_searcher_takes_no_rule_under_which_one_entry_that_it_relies_on_fails(monkeypatch):
    monkeypatch.setattr(GeneralSearcher, "RELIES_ON", {Pruning.CAPACITY, Pruning.REVERSAL})
    assert GeneralSearcher.takes(rules.WORKERS) and not GeneralSearcher.takes(rules.U_SHAPE)


@pytest.mark.parametrize(("people", "cycle_time"), [(3, 3), (2, 3), (3, 2), (4, 3)])
def test_a_takt_goal_is_optimal_only_with_both_proofs(people, cycle_time, monkeypatch):
    def search(self, monitor):
        monitor.offer(lambda: Balance(CHAIN, (("1",), ("2",), ("3",))))
        monitor.raise_bound(cycle_time if monitor.workers else people)

    monkeypatch.setattr(PlainSearcher, "search", search)
    result = solve(CHAIN, Goal(cycle_time=4), ONE_THREAD)
    assert (result.status is Status.OPTIMAL) == (people == cycle_time == 3)
    assert (result.optimal, bool(result.notes)) == (people == 3, people == 4)


def test_a_bound_that_is_not_reached_is_rounded_down():
    assert proof.shown_bound(Fraction(2, 3), None) == Decimal("0.6666")


def test_a_proof_of_a_stricter_line_is_not_taken_over():
    proven, goal = solve(CHAIN, Goal(stations=2), ONE_THREAD), Goal(stations=2)
    assert Start.of(CHAIN, goal, None, proven).cycle_time_bound(2) == 5
    assert Start.of(make_line([2, 3, 2]), goal, None, proven).cycle_time_bound(2) == 0


def test_a_restricted_task_never_waits_for_the_end_of_the_line():
    places = {"allowed_stations": {"2": (2,)}, "current_station": {"2": 2, "3": 2}}
    line = with_rules(make_line([1] * 4), together_with={"2": ("3",)}, **places)
    line = with_rules(line, current_station={"1": 2, "4": 2}, together_with={"1": ("2", "4")})
    assert not _can_wait(Instance.of(line), counting_moves=True).any()


def test_multipliers_for_fewer_stations_are_not_used_for_more():
    line = with_rules(make_line([4] * 6), current_station={str(i): 1 for i in range(1, 7)})
    engines = Engines(Encoding(Instance.of(line)), 0)
    for workers, cycle_time in ((2, 3), (3, 2)):
        assert not engines.lagrangian_bound(Target(workers, cycle_time, 5), 25).refuted
        assert engines.lagrangian is None or engines.lagrangian.stations == workers


def test_a_beam_claims_idle_time_only_for_levels_that_it_has_not_cut():
    for _, instance, assignment, target in planted_cases((), 300):
        incumbent = Incumbent(instance, workers=target.workers)
        trials = PlainTrials(incumbent, graph_of(incumbent))
        trial = trials.get(target.cycle_time)
        BeamRunner(trials, np.random.default_rng(0), 1 << 22).run(trial, POOR_WEIGHTS, 1)
        idle = target.cycle_time - instance.loads(assignment, target.workers)
        assert (idle.cumsum() >= trial.least_idle[0, 1:]).all()


@pytest.mark.parametrize(
    ("goal", "bound"),
    [
        (Goal(stations=2), Decimal("3.5")),
        (Goal(stations=2, cycle_time=1), Decimal("3.5")),
        (Goal(cycle_time=3), 3),
        (Goal(cycle_time=Decimal("3.5")), 2),
    ],
)
def test_a_dropped_proof_leaves_the_bound_of_the_total_work(goal, bound):
    assert proof.without_proof(solve(CHAIN, goal, ONE_THREAD), "").lower_bound == bound


def test_a_start_is_taken_only_where_it_meets_the_goal():
    line = with_rules(CHAIN, current_station={"1": 1, "2": 1, "3": 1})
    balance = Balance(replace(line, name="another"), (("1", "2"), ("3",)))
    start = Start.of(line, Goal(stations=2, max_moves=1), balance, None)
    assert start.balance.line is line and start.balance_for(1) is None
    assert [start.balance_for(people).people for people in (2, 4)] == [2, 4]
    assert start.balance_within(Fraction(5)) and not start.balance_within(Fraction(49, 10))
    assert not Start.of(line, Goal(stations=2, max_moves=0), balance, None).balance
    assert not Start.of(line, Goal(stations=2), Balance(line, (("1", "3"), ("2",))), None).balance
    completed = Start.of(line, Goal(stations=2), Balance(line, (("1", "2"),)), None).balance
    assert completed.stations == (("1", "2", "3"),)
