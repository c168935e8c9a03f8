"""Lines that are built around a valid balance, so that no bound may rule that balance out.

The balance comes first. Its stations are then filled to the brim, and every limit is set as
tightly as the balance allows. Models differ sharply, and zeros are common.
"""

import random
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from core import Balance, Line, Options, Person, Task, Team, rules

# The rules that a line may be drawn with, beside task times and precedence.
DRAWN = {
    "allowed": rules.ALLOWED_STATIONS,
    "pins": rules.PINS,
    "together": rules.TOGETHER,
    "apart": rules.APART,
    "moves": rules.CURRENT_STATION,
    "kinds": rules.KINDS,
    "sums": rules.SUMS,
    "models": rules.MODELS,
    "crews": rules.WORKERS,
    "u": rules.U_SHAPE,
}
# The rules that are then added to such a line and its balance, in this order.
ADDED = {
    "free": rules.FREE_LAYOUT,
    "rates": rules.TAKE_RATES,
    "bundle": rules.SHARING,
    "places": rules.PLACES,
    "team": rules.TEAM,
    "stock": rules.STOCK,
    "max_tasks": rules.TASK_COUNT,
    "reach": rules.REACH,
}
# No line has both of a pair.
EXCLUSIVE = (("crews", "team"), ("crews", "bundle"), ("u", "bundle"), ("u", "free"))
MODELS = ("A", "B", "C", "D")
COLUMNS = (*MODELS, "machine", "side", "strain", "space")


class Planted(NamedTuple):
    balance: Balance
    max_moves: int | None


def planted_line(seed, names=None, most_tasks=12):
    """With the rules of these names, or with a random choice of them."""
    rng = random.Random(f"{seed} {names}")
    if names is None:
        chance = rng.choice([0.15, 0.3, 0.6])
        names = [name for name in DRAWN if rng.random() < chance]
    plan = _Plan(rng, names, most_tasks)
    for name in ("times", "links", *names):
        if draw := getattr(plan, f"draw_{name}", None):
            draw()
    balance, max_moves = plan.planted()
    for name in (name for name in ADDED if name in names):
        balance = globals()[f"_add_{name}"](rng, balance)
        assert not balance.violations
    return Planted(balance, None if max_moves is None else max(max_moves, len(balance.moves)))


def any_rules(seed):
    """A random choice from all the rules, for `planted_line`."""
    rng = random.Random(f"any rules {seed}")
    chance = rng.choice([0.15, 0.3, 0.6])
    names = [name for name in (*DRAWN, *ADDED) if rng.random() < chance]
    for pair in EXCLUSIVE:
        if set(pair) <= set(names):
            names.remove(rng.choice(pair))
    return tuple(names)


def split(rng, total, count):
    """Whole parts that add up to the total: all in one, nearly even, or at random."""
    how = rng.random()
    if how < 0.3:
        parts = [total] + [0] * (count - 1)
    elif how < 0.5:
        parts = [(total + i) // count for i in range(count)]
    else:
        cuts = sorted(rng.randint(0, total) for _ in range(count - 1))
        parts = [b - a for a, b in zip([0, *cuts], [*cuts, total], strict=True)]
    return rng.sample(parts, count)


class _Plan:
    def __init__(self, rng, names, most_tasks):
        self.rng, self.names = rng, names
        size = rng.randint(2, most_tasks)
        count = rng.randint(1, max(size * 2 // 3, 2))
        numbers = [*range(1, count + 1), *(rng.randint(1, count) for _ in range(size))]
        numbers = numbers[:size] if rng.random() < 0.85 else numbers[-size:]
        self.at = {str(i): k for i, k in enumerate(rng.sample(numbers, size))}
        self.ids, self.last = list(self.at), max(self.at.values())
        self.stations = {k: [i for i in self.ids if self.at[i] == k] for k in self.at.values()}
        largest = rng.choice([2, 3, 4]) if "crews" in names else 1
        self.crews = {k: rng.randint(1, largest) for k in self.stations}
        self.exit_leg = {i for i in self.ids if "u" in names and rng.random() < 0.5}
        self.options = {"layout": "u"} if "u" in names else {}
        self.fields = {i: {} for i in self.ids}
        self.cells = {i: {} for i in self.ids}
        self.max_moves = None

    def some(self):
        return self.rng.sample(self.ids, self.rng.randint(1, 1 + len(self.ids) // 2))

    def draw_times(self):
        rng, models, peak = self.rng, MODELS[:1], None
        if "models" in self.names:
            models, peak = MODELS[: rng.randint(2, 4)], rng.choice([None, 100, 100, 110, 125, 200])
            demands = [rng.choice([1, 1, 2, 30]), *rng.choices([0, 1, 1, 1, 5], k=len(models) - 1)]
            self.options |= {"mix": dict(zip(models, demands, strict=True)), "peak": peak}
        cycle = rng.choice([4, 6, 12, 20, 60, 997])
        highest = cycle * (peak or 150) // 100
        usual = [rng.choice([cycle, cycle, highest, cycle // 2]) for _ in models]
        idle = rng.choice([0, 0, 0, 0.3, 1])
        for k, ids in self.stations.items():
            for model, load in zip(models, usual, strict=True):
                load *= self.crews[k]
                load = rng.randint(load // 2, load) if rng.random() < idle else load
                for i, time in zip(ids, split(rng, load, len(ids)), strict=True):
                    self.cells[i][model] = time

    def draw_links(self):
        rng = self.rng
        way = sorted(self.ids, key=lambda i: 999 - self.at[i] if i in self.exit_leg else self.at[i])
        density, chained = rng.choice([0, 0.1, 0.3, 0.6]), rng.choice([0, 0, 0.5, 1])
        for place, i in enumerate(way):
            before = [other for other in way[:place] if rng.random() < density]
            before += way[place - 1 : place] if rng.random() < chained else []
            self.fields[i]["predecessors"] = tuple(dict.fromkeys(before))

    def draw_allowed(self):
        rng = self.rng
        for i in self.some():
            k = self.at[i]
            zone = range(max(k - rng.randint(0, 2), 1), k + rng.randint(1, 3))
            scattered = {k, rng.randint(1, self.last + 2), rng.randint(1, self.last + 2)}
            self.fields[i]["allowed_stations"] = tuple(sorted(rng.choice([zone, scattered])))

    def draw_pins(self):
        self.options["pins"] = {i: self.at[i] for i in self.some()[:3]}

    def draw_together(self):
        for i in self.some():
            others = [other for other in self.stations[self.at[i]] if other != i]
            self.fields[i]["together_with"] = tuple(self.rng.sample(others, min(len(others), 1)))

    def draw_apart(self):
        for i in self.some():
            others = [other for other in self.ids if self.at[other] != self.at[i]]
            count = min(len(others), self.rng.randint(1, 4))
            self.fields[i]["apart_from"] = tuple(self.rng.sample(others, count))

    def draw_moves(self):
        rng, moves = self.rng, 0
        moving, new = rng.choice([0, 0.15, 0.4]), rng.choice([0, 0, 0.2])
        for i in self.ids:
            if rng.random() >= new:
                today = rng.randint(1, self.last + 1) if rng.random() < moving else self.at[i]
                self.fields[i]["current_station"] = today
                moves += today != self.at[i]
        self.max_moves = rng.choice([moves, moves, moves, moves + 1, None])

    def draw_kinds(self):
        rng, limits = self.rng, {}
        for column in ("machine", "side")[: rng.randint(1, 2)]:
            limits[column] = most = rng.choice([1, 1, 2, 3])
            kinds, without = "pqrstu"[: most + rng.randint(1, 3)], rng.choice([0, 0.3])
            for ids in self.stations.values():
                here = rng.sample(kinds, most)
                for i in ids:
                    self.cells[i][column] = "" if rng.random() < without else rng.choice(here)
        self.options["max_kinds"] = limits

    def draw_sums(self):
        rng, limits = self.rng, {}
        for column in ("strain", "space")[: rng.randint(1, 2)]:
            limits[column] = most = rng.choice([1, 3, 6, 10, 100])
            for ids in self.stations.values():
                total = rng.choice([most, most, rng.randint(0, most)])
                for i, amount in zip(ids, split(rng, total, len(ids)), strict=True):
                    self.cells[i][column] = amount
        self.options["max_sum"] = limits

    def draw_crews(self):
        rng = self.rng
        self.options["max_workers"] = usual = rng.choice([1, 2, *[max(self.crews.values())] * 2])
        stating = rng.choice([0, 0.2, 0.6])
        for k, ids in self.stations.items():
            for i in ids:
                if rng.random() < stating or (self.crews[k] > usual and i == ids[0]):
                    self.fields[i]["max_workers"] = self.crews[k] + rng.choice([0, 0, 1])

    def planted(self):
        tasks = [
            replace(
                Task(i, Decimal(self.cells[i]["A"]), **self.fields[i]),
                extra=tuple(str(self.cells[i].get(column, "")) for column in COLUMNS),
            )
            for i in self.ids
        ]
        line = Line(tuple(tasks), extra_columns=COLUMNS, options=Options(**self.options))
        crews = [self.crews.get(k, 1) for k in range(1, self.last + 1)]
        balance = Balance.of(line, self.at, workers=crews, exit_leg=self.exit_leg)
        assert not balance.violations
        return Planted(balance, self.max_moves)


def _changed(balance, tasks=None, team=None, **options):
    line = balance.line
    options = replace(line.options, **options)
    return replace(line, tasks=tasks or line.tasks, team=team or line.team, options=options)


def _with_options(balance, **options):
    return replace(balance, line=_changed(balance, **options))


def _add_free(rng, balance):
    """The links are turned round, so that the balance breaks all that it can."""
    tasks = balance.line.tasks
    after = {task.id: tuple(t.id for t in tasks if task.id in t.predecessors) for task in tasks}
    turned = [replace(task, predecessors=after[task.id]) for task in tasks]
    return _with_options(balance, tasks=turned, layout="free")


def _add_rates(rng, balance):
    rates = [None, None, 0, Fraction(1, 3), Fraction(9, 10)]
    tasks = [replace(task, take_rate=rng.choice(rates)) for task in balance.line.tasks]
    return _with_options(balance, tasks=tasks)


def _add_bundle(rng, balance):
    """Pieces go to other stations wherever that breaks no rule and slows nothing."""
    bundle = rng.choice([2, 3, 10])
    balance = _with_options(balance, bundle=bundle)
    for task in rng.choices(balance.line.tasks, k=12):
        pieces = dict(balance.shared.get(task.id, {balance.station_of[task.id]: bundle}))
        source, target = rng.choice(list(pieces)), rng.randint(1, len(balance.stations))
        pieces[source] -= (count := rng.randint(1, pieces[source]))
        pieces[target] = pieces.get(target, 0) + count
        other = balance.with_pieces(task.id, pieces)
        if not other.violations and other.exact_cycle_time <= balance.exact_cycle_time:
            balance = other
    most = max(map(len, balance.stations_of.values()))
    return _with_options(balance, max_sharers=rng.choice([most, None]))


def _add_places(rng, balance):
    """Closed places come between the stations, and one that no rule names may be new."""
    line, count = balance.line, len(balance.stations)
    place = dict(enumerate(sorted(rng.sample(range(1, count + 9), count + 4)), 1))
    tasks = [
        replace(
            task,
            current_station=place.get(task.current_station),
            allowed_stations=[place[k] for k in task.allowed_stations],
        )
        for task in line.tasks
    ]
    pins = {i: place[k] for i, k in line.options.pins}
    is_tied = [any(i in pins or line.task(i).allowed_stations for i in s) for s in balance.stations]
    places = [place[k] if tied or rng.random() < 0.8 else None for k, tied in enumerate(is_tied, 1)]
    changed = _changed(balance, tasks, pins=pins, open_or_close=True)
    return replace(balance, line=changed, places=tuple(places))


def _add_team(rng, balance):
    """Each is among the fastest at their own tasks, and up to two have no station."""
    ids, others = list(balance.line.index), rng.choice([[None], [None, 60, 100], [99, 100, 130]])
    people = [
        Person(f"P{k}", [100 if i in own else rng.choice(others) for i in ids])
        for k, own in enumerate([*balance.stations, *[()] * rng.randint(0, 2)])
    ]
    line = _changed(balance, team=Team(rng.sample(people, len(people)), ids))
    return replace(balance, line=line, persons=tuple(person.name for person in people))


def _add_stock(rng, balance):
    column, counts = COLUMNS.index("machine"), {}
    tasks = balance.line.tasks
    if not any(task.extra[column] for task in tasks):
        kinds = [rng.choice("pq") for _ in tasks]
        tasks = [
            replace(task, extra=(*task.extra[:column], kind, *task.extra[column + 1 :]))
            for task, kind in zip(tasks, kinds, strict=True)
        ]
    for ids, workers in zip(balance.stations, balance.workers, strict=True):
        for kind in sorted({task.extra[column] for task in tasks if task.id in ids} - {""}):
            counts[kind] = counts.get(kind, 0) + workers
    kinds = dict(balance.line.options.max_kinds)
    if tasks is not balance.line.tasks:
        kinds.pop("machine", None)
    return _with_options(balance, tasks=tasks, stock={"machine": counts}, max_kinds=kinds)


def _add_max_tasks(rng, balance):
    return _with_options(balance, max_tasks=max(map(len, balance.stations)))


def _add_reach(rng, balance):
    rows = [[balance.line.index[i] for i in ids] for ids in balance.stations if ids]
    return _with_options(balance, reach=max(max(own) - min(own) for own in rows))
