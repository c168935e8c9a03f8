"""Compares the rules for teams with their definitions, which are written out here a second time."""

import math
import random
from collections import Counter
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import product

from core import Goal, LineError
from core.model import editing, proof
from core.model.conflict import reduced
from core.model.places import with_best_places
from core.model.placing import with_all_placed
from core.rules import RULES
from tests.ruled_lines import COLUMNS
from tests.staffed_lines import all_balances, random_balance, staffed_line

NEW_RULES = {"team", "sharing", "max_tasks", "reach", "stock"}
CHANGED_RULES = {"pins", "allowed_stations", "together_with", "apart_from", "precedence", "workers"}


def cases(seeds, each=5, size=4):
    for seed in range(seeds):
        rng, line = random.Random(seed), staffed_line(seed, size)
        yield from (random_balance(rng, line) for _ in range(each))


def cell(task, column):
    return task.extra[COLUMNS.index(column)].strip().lower()


def own_times(line, task, name):
    """Return the time in each model, or None."""
    cells = [cell(task, model) for model, _ in line.options.mix] or ["x"]
    times = [Fraction(task.time if text == "x" else text or 0) for text in cells]
    if not (team := line.team):
        return times
    person = next(person for person in team.people if person.name == name)
    key = cell(task, team.by).upper() if team.by else task.id
    if (skill := dict(zip(team.skills, person.skills, strict=True)).get(key, 100)) is None:
        return None
    if team.are_times and key in team.skills:
        return [Fraction(skill)]
    factor = 10_000 / Fraction(person.pace) / Fraction(skill)
    return [Fraction(math.floor(t * factor * 10_000 + Fraction(1, 2)), 10_000) for t in times]


def broken_rules(balance):
    line, options = balance.line, balance.line.options
    at = {t.id: [k for k, ids in enumerate(balance.stations) if t.id in ids] for t in line.tasks}

    def step(task_id, k):
        return 9 - k if task_id in balance.exit_leg else k

    checks = [("pins", balance.places[k] == pin) for i, pin in options.pins for k in at[i]]
    for task in line.tasks:
        own = at[task.id]
        for k in own if task.allowed_stations else ():
            checks.append(("allowed_stations", balance.places[k] in tuple(task.allowed_stations)))
        for i in task.predecessors if options.layout != "free" else ():
            checks.append(("precedence", step(i, at[i][-1]) <= step(task.id, own[0])))
        checks += [("together_with", at[i] == own) for i in task.together_with]
        checks += [("apart_from", not set(at[i]) & set(own)) for i in task.apart_from]
        usual = options.max_sharers or (options.max_workers if options.max_workers > 1 else 9)
        checks.append(("sharing", len(own) <= (task.max_workers or usual)))
        checks.append(("sharing", options.layout == "free" or own[-1] - own[0] < len(own)))
    machines = Counter()
    for ids, workers, name in zip(balance.stations, balance.workers, balance.persons, strict=True):
        tasks, rows = [line.task(i) for i in ids], [line.index[i] for i in ids] or [0]
        limits = [task.max_workers for task in tasks if task.max_workers] or [options.max_workers]
        checks.append(("workers", workers <= (1 if line.team or options.bundle else min(limits))))
        checks.append(("max_tasks", len(ids) <= (options.max_tasks or 9)))
        checks.append(("reach", options.reach is None or max(rows) - min(rows) <= options.reach))
        checks.append(("team", name not in options.absent))
        checks += [("team", own_times(line, task, name) is not None) for task in tasks]
        machines.update(dict.fromkeys({cell(task, "Machine") for task in tasks}, workers))
    for _, counts in options.stock:
        checks += [("stock", machines[kind.lower()] <= most) for kind, most in counts]
    return {name for name, holds in checks if not holds}


def cycle_time(balance):
    line, options, needs = balance.line, balance.line.options, [Fraction(0)]
    demands = [Fraction(demand) for _, demand in options.mix] or [1]
    for k, ids in enumerate(balance.stations):
        mean, loads = 0, [0] * len(demands)
        for task in map(line.task, ids):
            share = Fraction(dict(balance.pieces[k]).get(task.id, 1), options.bundle or 1)
            share = share if task.id in dict(balance.pieces[k]) else 1
            rate = 1 if task.take_rate is None else task.take_rate
            for model, time in enumerate(own_times(line, task, balance.persons[k])):
                loads[model] += time * share
                mean += time * share * rate * demands[model] / sum(demands)
        peak = max(loads) * 100 / Fraction(options.peak) if options.peak else 0
        needs.append(Fraction(max(mean, peak)) / balance.workers[k])
    return max(needs)


def test_each_rule_is_broken_exactly_when_its_definition_says_so():
    seen = Counter()
    for balance in cases(150):
        found = {rule.name for rule in balance.rules if any(rule.violations(balance))}
        expected = broken_rules(balance)
        assert found - {"kinds", "sums"} == expected, balance
        assert bool(balance.violations) == bool(found), balance
        if "team" not in expected:
            assert balance.exact_cycle_time == cycle_time(balance), balance
        seen.update(expected or ["none"])
    assert set(seen) == {"none", *NEW_RULES, *CHANGED_RULES} and min(seen.values()) > 5


def test_the_needs_that_solvers_read_give_the_cycle_time():
    for balance in cases(80, 3):
        line, paces = balance.line, [0]
        if "team" in broken_rules(balance):
            continue
        for station in balance.view:
            needs = line.needs(station.person)
            parts = ([n * p.share for n in needs[line.index[p.task]]] for p in station.placements)
            paces += map(sum, zip(*parts, strict=True))
            assert sum(station.exact_task_times) == station.exact_time
        assert max(paces) == balance.exact_cycle_time, balance


def test_no_valid_balance_is_below_the_least_times_of_its_line():
    valid = [balance for balance in cases(300, 4, 3) if not balance.violations]
    for balance in valid:
        assert balance.line.least_cycle_time <= balance.exact_cycle_time, balance
        assert balance.line.least_total_time <= balance.exact_cycle_time * balance.people, balance
    assert len(valid) > 100


def test_a_task_has_moved_only_if_no_piece_is_at_its_place():
    for balance in cases(60):
        stays = {
            (i, place)
            for ids, place in zip(balance.stations, balance.places, strict=True)
            for i in ids
        }
        today = {(t.id, t.current_station) for t in balance.line.tasks if t.current_station}
        assert {(move.task.id, move.source) for move in balance.moves} == today - stays


def test_the_best_places_are_valid_and_move_the_fewest_tasks():
    def rank(balance):
        return broken_rules(balance) & {"pins", "allowed_stations"} != set(), len(balance.moves)

    compared = 0
    for balance in (each for each in cases(200, 3, 5) if each.line.options.open_or_close):
        every = product([None, 1, 2, 3, 4], repeat=3)
        rising = (p for p in every if (kept := [k for k in p if k]) == sorted(set(kept)))
        best = min(rank(replace(balance, places=places)) for places in rising)
        chosen = with_best_places(balance)
        assert chosen == balance if best[0] else rank(chosen) == best, balance
        assert not any("order" in each.message for each in chosen.violations)
        compared += not best[0]
    assert compared > 100


def test_the_drag_check_agrees_with_the_violations():
    used = set()
    for balance in (each for each in cases(400, 4, 3) if not each.violations):
        line = balance.line
        used.update(line.rules)
        for task, leg in product(line.index, {False, line.is_u}):
            moved = {k: balance.with_task_at(task, k, on_exit_leg=leg) for k in (1, 2, 3)}
            fine = tuple(k for k in moved if not moved[k].violations)
            assert balance.open_stations(task, on_exit_leg=leg) == fine, (balance, task)
    assert {rule.name for rule in set(RULES) - used} == {"station_count", "skills"}


def test_a_task_that_is_placed_again_breaks_no_rule_if_some_station_does_not():
    for balance in (each for each in cases(200, 4, 3) if not each.violations):
        for task in balance.line.index.keys() - balance.shared.keys():
            placed = with_all_placed(editing.without(balance, {task}))
            assert not placed.violations and placed.shared == balance.shared, (balance, task)
            assert placed.exact_cycle_time <= balance.exact_cycle_time, (balance, task)


def test_a_line_reduced_to_some_of_its_terms_forbids_nothing_new():
    """Otherwise a conflict could name rules that can all hold."""
    compared = 0
    for number, balance in enumerate(each for each in cases(400, 4, 3) if not each.violations):
        rng, line, goal = random.Random(number), balance.line, Goal(cycle_time=1)
        terms = [t for r in RULES if r.binds(goal) for t in r.terms(line, line.tasks)]
        some = [term for term in terms if rng.random() < 0.7]
        if any(term.tasks for term in some):
            part = editing.on_line(balance, reduced(line, goal, some)[0])
            # A dropped task may have been the one that allowed its station a larger crew.
            assert not part.violations or len(part.line.tasks) < 3 < part.people, (balance, some)
            assert part.exact_cycle_time <= balance.exact_cycle_time, (balance, some)
            compared += 1
    assert compared > 100


OPTION_VALUES = {
    "absent": [(), ("P1",)],
    "bundle": [None, 2],
    "max_sharers": [None, 1],
    "max_tasks": [None, 1],
    "reach": [None, 1],
    "stock": [(), {"Machine": {"Press": 1}}, {"Machine": {"Press": 0, "Drill": 0}}],
    "open_or_close": [False, True],
    "layout": ["straight", "free"],
    "peak": [None, 100],
}


def edits(line):
    first, *rest = line.tasks
    changes = [{"tasks": (replace(first, take_rate=rate), *rest)} for rate in (None, 0.1)]
    changes += [{"tasks": (*rest, first)}, {"team": None}]
    for name, values in OPTION_VALUES.items():
        changes += [{"options": replace(line.options, **{name: v})} for v in values]
    if team := line.team:
        one, *others = team.people
        edited = [replace(one, pace=150), replace(one, skills=[Decimal(200)] * len(one.skills))]
        changes += [{"team": replace(team, people=(each, *others))} for each in edited]
        changes.append({"team": replace(team, are_times=not team.are_times)})
        changes.append({"team": replace(team, skills=team.skills[::-1])})
    for change in changes:
        try:
            if (new := replace(line, **change)) != line:
                yield new
        except LineError:
            continue


def test_a_proof_is_kept_only_where_no_new_balance_is_allowed():
    def outcomes(line):
        return {
            (*map(frozenset, b.stations), b.persons, b.places, b.workers, b.exact_cycle_time)
            for b in all_balances(line, 2)
        }

    seen, goal = Counter(), Goal(stations=2)
    for seed in range(25):
        line = staffed_line(seed)
        line = line.with_options(replace(line.options, bundle=line.options.bundle and 2))
        own = None
        for edited in edits(line):
            is_tighter = proof.allows_no_more(line, edited, goal)
            is_looser = proof.allows_no_more(edited, line, goal)
            if is_tighter or is_looser:
                own, other = own or outcomes(line), outcomes(edited)
                assert not is_tighter or other <= own, (line, edited)
                assert not is_looser or own <= other, (edited, line)
            seen[is_tighter or is_looser] += 1
    assert min(seen.values()) > 30
