"""Small seeded lines with a team, bundles, places, a stock or take rates, and their balances."""

import random
from dataclasses import replace
from fractions import Fraction
from itertools import permutations, product

from core import Balance, Person, Team
from tests.ruled_lines import ruled_line

NAMES = ("P1", "P2", "P3")


def staffed_line(seed, size=3):
    """Add the new rules to a `ruled_line`, but for the combinations that are refused."""
    rng, line = random.Random(f"staffed {seed}"), ruled_line(seed, size)

    def maybe(value, otherwise=None, chance=0.35):
        return value if rng.random() < chance else otherwise

    has_rates, has_today = maybe(True), maybe(True, chance=0.6)
    tasks = [
        replace(
            task,
            take_rate=has_rates and rng.choice([None, 0, Fraction(1, 3), 0.5]),
            current_station=has_today and rng.choice([None, 1, 2, 3]),
        )
        for task in line.tasks
    ]
    by = maybe("Machine", "") if any(task.extra[2] for task in tasks) else ""
    skills = {task.extra[2].strip().upper() if by else task.id for task in tasks} - {""}
    skills = sorted(skills)[maybe(1, 0) :]
    people = [
        Person(
            name,
            [rng.choice([None, 70, 100, 100, 125]) for _ in skills],
            pace=rng.choice([100, 100, 90]),
            current_station=has_today and rng.choice([None, 1, 2]),
        )
        for name in NAMES
    ]
    are_times = not line.options.mix and maybe(True, False)
    team = maybe(Team(people, skills, by=by, are_times=are_times), chance=0.6)
    bundle = None if line.is_u else maybe(rng.choice([1, 2, 3]), chance=0.5)
    options = replace(
        line.options,
        max_workers=1 if team and not bundle else line.options.max_workers,
        layout=line.options.layout if line.is_u else maybe("free", "straight"),
        absent=maybe([rng.choice(NAMES)], ()) if team else (),
        bundle=bundle,
        max_sharers=bundle and maybe(rng.choice([1, 2]), chance=0.2),
        max_tasks=maybe(2, chance=0.25),
        reach=maybe(rng.choice([0, 1]), chance=0.2),
        stock=maybe({"Machine": {"Press": 1, "drill": rng.choice([1, 2])}}, ()),
        open_or_close=maybe(True, False),
    )
    return replace(line, tasks=tasks, options=options, team=team)


def splits(pieces, stations):
    return [each for each in product(range(pieces + 1), repeat=stations) if sum(each) == pieces]


def _loads(line, chosen):
    return [
        {task.id: count for task, count in zip(line.tasks, counts, strict=True) if count}
        for counts in zip(*chosen, strict=True)
    ]


def _places(line, stations):
    if not line.options.open_or_close:
        return [()]
    every = product([None, 1, 2, 3], repeat=stations)
    return [each for each in every if (kept := [p for p in each if p]) == sorted(set(kept))]


def random_balance(rng, line, stations=3):
    """Make a balance that does each task once, and may break any other rule."""
    bundle = line.options.bundle or 1
    whole = [each for each in splits(bundle, stations) if bundle in each]
    chosen = [rng.choice(rng.choice([whole, splits(bundle, stations)])) for _ in line.tasks]
    return Balance.of_pieces(
        line,
        _loads(line, chosen),
        workers=[rng.choice([1] * 8 + [2]) for _ in range(stations)],
        exit_leg=[task.id for task in line.tasks if line.is_u and rng.random() < 0.3],
        persons=rng.sample(NAMES, stations) if line.team else (),
        places=rng.choice(_places(line, stations)),
    )


def all_balances(line, stations):
    """Yield every valid balance with so many stations, of which some may be empty."""
    names = [person.name for person in line.present]
    crews = list(product(range(1, line.largest_crew + 1), repeat=stations))
    staffs = list(permutations(names, stations)) if line.team else [()]
    for chosen in product(splits(line.options.bundle or 1, stations), repeat=len(line.tasks)):
        balance = Balance.of_pieces(line, _loads(line, chosen))
        if line.is_u:
            balance = Balance.of(line, balance.station_of, stations)
        for workers, persons, places in product(crews, staffs, _places(line, stations)):
            staffed = replace(balance, workers=workers, persons=persons, places=places)
            if not staffed.violations:
                yield staffed
