"""Lines of any length with any mix of rules, built around a valid balance with even loads."""

import random
from collections import Counter
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from core import Balance, Goal, Line, Options, Person, Task, Team

OLD = ("allowed", "pins", "together", "apart", "moves", "kinds", "sums", "models", "crews", "u")
NEW = ("team", "bundle", "sharers", "free", "max_tasks", "reach", "stock", "places", "rates")
# Of each pair, a line has at most one.
EXCLUSIVE = (("crews", "team"), ("crews", "bundle"), ("u", "bundle"), ("u", "free"))
MACHINES = ("press", "drill", "welder", "tester", "driver")


def drawn_rules(seed):
    rng = random.Random(f"rules {seed}")
    chance = rng.choice([0.2, 0.5, 0.9])
    names = {name for name in OLD + NEW if rng.random() < chance}
    for pair in EXCLUSIVE:
        if names.issuperset(pair):
            names.remove(rng.choice(pair))
    return names


def planted_floor(seed, names, size=20, stations=5):
    """A balance, and a goal that it meets. Every limit is as low as the balance allows."""
    rng = random.Random(f"floor {seed}")
    ids = [str(row) for row in range(size)]
    # The unit meets the tasks in the order of their rows.
    legs = 2 if "u" in names else 1
    spots = {i: row * stations * legs // size for row, i in enumerate(ids)}
    at = {i: min(spot, 2 * stations - 1 - spot) for i, spot in spots.items()}
    bundle = 10 if "bundle" in names else 1
    loads = [{i: bundle for i in ids if at[i] == k} for k in range(stations)]
    for k in range(stations - 1):
        if bundle > 1 and rng.random() < 0.6:
            last = list(loads[k])[-1]
            loads[k + 1] = {last: (passed := rng.randint(1, 5))} | loads[k + 1]
            loads[k][last] -= passed
    own = {i: [k for k in (at[i], at[i] + 1) if k < stations and i in loads[k]] for i in ids}
    crews = [rng.choice([1, 1, 2, 3]) if "crews" in names else 1 for _ in loads]
    places = sorted(rng.sample(range(1, stations + 1 + 2 * ("places" in names)), stations))

    usual = [rng.sample(MACHINES, 2) for _ in loads]
    machine = {i: rng.choice([*usual[at[i]], ""]) if len(own[i]) == 1 else "" for i in ids}
    strain, weight = ({i: rng.randint(low, 9) for i in ids} for low in (0, 1))
    weights = [sum(weight[i] * pieces / bundle for i, pieces in load.items()) for load in loads]
    tasks = []
    for row, i in enumerate(ids):
        time, fields = max(round(100 * crews[at[i]] * weight[i] / weights[at[i]]), 1), {}
        here, near = [places[k] for k in own[i]], ids[max(row - 8, 0) : row]
        if "allowed" in names and rng.random() < 0.1:
            fields["allowed_stations"] = range(max(here[0] - 1, 1), here[-1] + rng.randint(1, 2))
        if "together" in names and rng.random() < 0.1:
            fields["together_with"] = tuple(o for o in near if own[o] == own[i])[:1]
        if "apart" in names and rng.random() < 0.1:
            fields["apart_from"] = tuple(o for o in near if not {*own[o]} & {*own[i]})[-1:]
        if "moves" in names:
            fields["current_station"] = max(here[0] + rng.choice([0] * 18 + [-1, 1]), 1)
        if "sharers" in names and bundle > 1 and rng.random() < 0.5:
            fields["max_workers"] = len(own[i])
        if "rates" in names and rng.random() < 0.1:
            fields["take_rate"] = Fraction(rng.randint(2, 3), 3)
        before = tuple(other for other in near if rng.random() < 0.2)
        other_model = time * rng.randint(7, 13) // 10
        extra = map(str, (machine[i], strain[i], time, other_model))
        tasks.append(Task(i, Decimal(time), before, extra=tuple(extra), **fields))

    kinds = [{machine[i] for i in load} - {""} for load in loads]
    needed = Counter(kind for k, own_kinds in enumerate(kinds) for kind in [*own_kinds] * crews[k])
    whole = [i for i in ids if len(own[i]) == 1]
    settings = {
        "pins": {"pins": {i: places[at[i]] for i in rng.sample(whole, 1 + size // 50)}},
        "kinds": {"max_kinds": {"machine": 2}},
        "sums": {"max_sum": {"strain": max(sum(map(strain.get, load)) for load in loads)}},
        "models": {"mix": {"A": 3, "B": 1}, "peak": 115},
        "crews": {"max_workers": 3},
        "u": {"layout": "u"},
        "bundle": {"bundle": bundle},
        "free": {"layout": "free"},
        "max_tasks": {"max_tasks": max(map(len, loads))},
        "reach": {"reach": max(max(map(int, load)) - min(map(int, load)) for load in loads)},
        "stock": {"stock": {"machine": dict(sorted(needed.items()))}},
        "places": {"open_or_close": True},
    }
    options = Options()
    for name in sorted(names):
        options = replace(options, **settings.get(name, {}))

    people = [
        Person(
            f"P{k}",
            [rng.choice([90, 100, 110] + [None] * (m not in able)) for m in sorted(needed)],
            pace=rng.choice([95, 100, 105]),
            current_station=place if "moves" in names else None,
        )
        for k, (able, place) in enumerate([*zip(kinds, places, strict=True), ((), None)])
    ]
    team = Team(rng.sample(people, len(people)), sorted(needed), by="machine")
    columns = ("machine", "strain", "A", "B")
    line = Line(
        tasks, extra_columns=columns, options=options, team=team if "team" in names else None
    )
    balance = Balance.of_pieces(
        line,
        loads,
        workers=crews,
        exit_leg=[i for i in ids if spots[i] >= stations],
        persons=[person.name for person in people] if line.team else (),
        places=places,
    )
    assert not balance.violations
    max_moves = len(balance.moves) if "moves" in names else None
    return balance, Goal(stations=balance.people, max_moves=max_moves)
