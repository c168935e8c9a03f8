"""The kernel's running figures, against the model and against a fresh count."""

import numpy as np
import pytest

from core import Balance, rules
from core.rules.stock import needed, stock_limits
from core.solver.floor import starts
from core.solver.floor.annealing import Annealing
from core.solver.floor.problem import FloorProblem
from tests.planted_floors import drawn_rules, planted_floor


def walk(seed):
    """Wander from a valid balance, at a heat at which rules are often broken and mended."""
    balance, goal = planted_floor(seed, drawn_rules(seed), size=12, stations=4)
    problem = FloorProblem.of(balance.line, goal.max_moves)
    start = starts.widened(problem, problem.allocation_of(balance), balance.people)
    cycle = problem.cycle_time(start)
    annealing = Annealing(problem, seed).begin(
        start,
        # No balance meets this limit, so the round goes on.
        limit=cycle // 4,
        target=cycle,
        batch=1000,
        batches=1000,
        temperature=cycle,
        cooling=1,
        fault_price=cycle * (1 + seed % 5),
        recuts=0.3 * (not problem.is_u and not problem.is_free),
        rearrangements=0.3,
    )
    for _ in range(12):
        annealing.run(400)
        yield annealing


def as_it_is(problem, allocation):
    """Unlike `balance_of`, this keeps the places."""
    balance = problem.balance_of(allocation)
    places = [place + 1 or None for place in allocation.places.tolist()]
    fields = {name: getattr(balance, name) for name in ("workers", "exit_leg", "persons", "pieces")}
    return Balance(balance.line, balance.stations, places=tuple(places), **fields)


@pytest.mark.parametrize("first", range(0, 120, 30))
def test_the_running_figures_are_the_models(first):
    verdicts = []
    for seed in range(first, first + 30):
        for annealing in walk(seed):
            problem, floor, present = annealing.problem, annealing.floor, annealing.present()
            live = floor.contents[floor.stations["live"]]
            if not present.workers.all():
                assert live["faults"].any()
                continue
            balance = as_it_is(problem, present)
            for rule in (rules.PRECEDENCE, rules.SHARING, rules.PLACES):
                assert rule not in balance.rules or not list(rule.violations(balance)), seed
            assert len(set(balance.persons)) == len(balance.stations) or not problem.has_team
            assert annealing.search["moves"] == len(balance.moves), seed
            machines = [
                (limit.most, needed(balance, limit)) for limit in stock_limits(problem.line)
            ]
            binding = sorted(pair for pair in machines if pair[0] < balance.people)
            assert sorted(floor.stocks[["limit", "used"]].tolist()) == binding, seed
            is_short = any(used > most for most, used in binding)
            verdicts.append(bool(live["faults"].any()) or is_short)
            assert verdicts[-1] == bool(balance.violations), seed
            if not balance.violations:
                cycle = (live["peak"] // np.maximum(live["workers"], 1)).max()
                assert int(cycle) * problem.tick == balance.exact_cycle_time, seed
    assert 0.1 < np.mean(verdicts) < 0.9


def test_the_lists_of_spots_and_of_unfit_stations_stay_true():
    for seed in range(40):
        *_, annealing = walk(seed)
        floor, count = annealing.floor, len(annealing.floor.stations)
        spots = [[] for _ in floor.tasks]
        for station, row in enumerate(floor.stations["live"]):
            for task, _, leaving in floor.placements[row, : floor.contents["size"][row]].tolist():
                spots[task].append(2 * count - 1 - station if leaving else station)
        for task, own in zip(floor.tasks, spots, strict=True):
            assert sorted(floor.spots[task["spots"] :][: task["sharers"]]) == own
            assert (task["first"], task["last"]) == (own[0], own[-1])
        live, search = floor.contents[floor.stations["live"]], annealing.search
        unfit = (live["faults"] > 0) | (live["peak"] > live["workers"] * search["limit"])
        assert sorted(floor.unfit[: search["unfit"]]) == np.flatnonzero(unfit).tolist()
