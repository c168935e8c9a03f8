"""Each engine, bound and dominance rule alone against exhaustion, since in a whole search one may
hide another's fault."""

import math
import random
from functools import cache
from itertools import product

import numpy as np
import pytest

from core import Balance
from core.solver.assignment.instance import UNLIMITED, Instance
from core.solver.general.encoding import Encoding, Target
from core.solver.general.engines import Decision, Engines
from core.solver.general.resources import resources_of
from tests.planted_floors import OLD, drawn_rules, planted_floor
from tests.real_lines import RULES, Exhaustion, real_line

ALONE = [(), *((rule,) for rule in RULES), RULES]
# The line of each encoding in `close_targets`.
LINES = {}
each_rule = pytest.mark.parametrize("rules", ALONE, ids="+".join)


@cache
def close_targets(rules):
    """For several move limits, the least cycle time that can be met and the one below it."""
    targets = []
    for seed in [*range(16 if rules else 64), *range(64, 64 + 16 * 10, 16)]:
        rng = random.Random(seed)
        workers = rng.randint(2, 4)
        line = real_line(seed, rules, rng.randint(6, 7), workers)
        LINES[encoding := Encoding(instance := Instance.of(line))] = line
        for limit in (UNLIMITED, *(1, 2, 4) * line.has_current_stations):
            best = Exhaustion(line, workers, limit).best(workers)
            if best is None:
                targets.append((seed, encoding, Target(workers, instance.total + 1, limit), False))
            elif (least := int(best[0] / instance.tick)) > 1:
                targets.append((seed, encoding, Target(workers, least, limit), True))
                targets.append((seed, encoding, Target(workers, least - 1, limit), False))
                if best[2] and not line.has_current_stations:
                    targets.append(
                        (seed, encoding, Target(workers, least, UNLIMITED, best[2]), True)
                    )
                    targets.append(
                        (seed, encoding, Target(workers, least, UNLIMITED, best[2] - 1), False)
                    )
    return targets


def assert_valid_by_the_model(line, instance, target, assignment):
    """The model checks every rule, the limits on crews too, with none of the solver's code."""
    at = dict(
        zip(
            (task.id for task in line.tasks),
            (assignment[instance.task_of] + 1).tolist(),
            strict=True,
        )
    )
    crews = instance.crews(assignment, target.cycle_time).tolist()
    balance = Balance.of(line, at, workers=crews)
    assert not balance.violations and balance.people <= target.workers
    assert balance.exact_cycle_time <= target.cycle_time * instance.tick


def decided(rules, ask):
    """For each target, whether it was decided. No decision may be wrong."""
    answered = []
    for seed, encoding, target, possible in close_targets(rules):
        decision = ask(Engines(encoding, seed), target)
        assert not (decision.refuted and possible), (seed, target)
        if (found := decision.assignment) is not None:
            assert possible and found.min() >= 0 and encoding.meets(target, found), seed
            assert_valid_by_the_model(LINES[encoding], encoding.instance, target, found)
        answered.append(not decision.is_open)
    return answered


def exactly(engines, target, backwards=False, steps=UNLIMITED):
    search = engines.search(target, 0, backwards, 10**6)
    if isinstance(search, Decision):
        return search
    for turn in range(60):
        if not (decision := engines.advance(search, min(steps << turn // 3, UNLIMITED))).is_open:
            break
    return decision


@each_rule
def test_the_repair_search_decides_every_target_of_a_simple_line(rules):
    answered = decided(rules, lambda engines, target: engines.repair(target, 10**7))
    assert any(answered) if rules else all(answered)


@each_rule
@pytest.mark.parametrize("backwards", [False, True])
def test_the_exact_search_decides_every_target_however_often_it_pauses(rules, backwards):
    assert all(decided(rules, lambda engines, target: exactly(engines, target, backwards, 5)))


@each_rule
def test_a_narrow_beam_proves_nothing_false(rules):
    def ask(engines, target):
        return engines.beam(target, *engines.random.integers((1, 0), (4, 2)).tolist())

    assert any(decided(rules, ask))


def test_equal_hashes_merge_no_nodes():
    def ask(engines, target):
        engines = engines.for_instance(engines.encoding.instance)
        engines.encoding.tasks["key"] = 0
        return exactly(engines, target)

    assert all(decided(RULES, ask)) and all(decided((), ask))


@each_rule
def test_annealing_keeps_every_rule(rules):
    def ask(engines, target):
        instance = engines.encoding.instance
        start = exactly(engines, Target(target.workers, 2 * target.cycle_time)).assignment
        if start is None or target.max_extra_workers < UNLIMITED:
            return Decision()
        crews = instance.crews(start, 2 * target.cycle_time)
        crews = np.append(crews, np.ones(target.workers - crews.sum(), np.int64))
        return engines.anneal(target, start, crews, engines.schedule(20_000))

    assert sum(decided(rules, ask)) > 0.4 * sum(possible for *_, possible in close_targets(rules))


@pytest.mark.parametrize("rules", [(), ("models", "sums"), ("u",)], ids="+".join)
def test_the_lagrangian_bound_refutes_and_prunes_nothing_possible(rules):
    by_multipliers = []

    def ask(engines, target):
        if not engines.encoding.counts_moves(target):
            return exactly(engines, target)
        decision = engines.repair(target)
        while decision.is_open and not (engines.lagrangian and engines.lagrangian.can_guide):
            by_multipliers.append((decision := engines.lagrangian_bound(target, 25)).refuted)
        return exactly(engines, target, bool(target.workers % 2)) if decision.is_open else decision

    assert all(decided(rules, ask))
    assert any(by_multipliers) if not rules else by_multipliers


@each_rule
def test_no_station_holds_more_of_a_resource_than_its_share(rules):
    for seed, encoding, target, _ in close_targets(rules)[::2]:
        model, capacity = encoding.model(target._replace(workers=1)), encoding.instance.capacity
        resources, amounts = resources_of(model, encoding.instance.pruning)
        loads = np.array(list(product((0, 1), repeat=len(amounts))))
        max_workers = np.where(loads * capacity.max_workers, capacity.max_workers, 99).min(1)
        for crew in range(1, capacity.largest_crew + 1):
            fits = (loads @ model.needs <= model.capacity[crew]).all(1)
            fits &= crew <= np.where(max_workers == 99, capacity.default_max_workers, max_workers)
            shares = resources["share"] * np.where(resources["by_station"], 1, crew)
            assert (loads[fits] @ amounts * resources["per"] <= shares).all(), seed


def test_a_beam_that_goes_back_saves_some_failures_and_proves_nothing():
    saved = 0
    for seed in range(60):
        planted, goal = planted_floor(seed, drawn_rules(seed).intersection(OLD), 40, 12)
        instance = Instance.of(planted.line, goal.max_moves)
        cycle = math.ceil(planted.exact_cycle_time / instance.tick)
        target = Target(goal.stations, cycle, *[goal.max_moves] * (goal.max_moves is not None))
        engines = Engines(Encoding(instance), seed)
        for ticks in range(0, cycle // 10, cycle // 100 + 1):
            lower = target._replace(cycle_time=cycle - ticks)
            search = engines.search(lower, 1, seed % 2, 10**7)
            if isinstance(search, Decision) or not engines.advance(search).is_open:
                continue
            if search.go_back(round(search.progress * goal.stations) - 3, 200):
                decision = engines.advance(search)
                assert not decision.refuted, seed
                if (found := decision.assignment) is not None:
                    assert engines.encoding.meets(lower, found), seed
                    assert_valid_by_the_model(planted.line, instance, lower, found)
                    saved += 1
    assert saved >= 5
