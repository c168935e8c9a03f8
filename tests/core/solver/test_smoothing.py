import random
from dataclasses import replace

import numpy as np

from core import Balance, Goal, Line, Parameters, solve
from core.solver.general import GeneralSearcher
from tests.lines import make_line, random_line


def test_loads_are_evened_behind_a_long_task():
    line = make_line([90, 40, 25, 7, 10, 22], [(i, i + 1) for i in range(1, 6)])
    assert solve(line, Goal(stations=3)).balance.loads == (90, 40, 64)


def test_no_station_is_empty_while_there_are_tasks_enough():
    for seed in range(100):
        line, stations = random_line(seed, 3 + seed % 12), 2 + seed % 11
        balance = solve(line, Goal(stations=stations)).balance
        assert sum(map(bool, balance.stations)) == min(stations, len(line.tasks)), seed


def test_a_packed_chain_is_spread_over_all_stations():
    line = make_line([100] + [1] * 200, [(i, i + 1) for i in range(1, 201)])
    assert solve(line, Goal(stations=6)).balance.loads == (100, 40, 40, 40, 40, 40)


def test_rules_moves_and_cycle_time_are_kept():
    evened = 0
    for seed in range(100):
        rng, plain = random.Random(seed), random_line(seed, 12)
        ids = [plain.tasks[row].id for row in plain.working_order]
        at = dict(zip(ids, sorted(rng.randint(1, 4) for _ in ids), strict=True))
        tasks = [
            replace(
                task,
                allowed_stations=(at[task.id], rng.randint(1, 6)) if rng.random() < 0.3 else (),
                apart_from=tuple(i for i in ids if at[i] != at[task.id] and rng.random() < 0.1),
                current_station=rng.choice([None, None, at[task.id], rng.randint(1, 5)]),
            )
            for task in plain.tasks
        ]
        line = Line(tuple(tasks))
        searcher = GeneralSearcher(line, Goal(stations=4), Parameters())
        finished = searcher.finish(np.array([at[i] - 1 for i in ids]), 4, hurried=False)
        before = Balance.of(line, at, 4)
        after = Balance.of(line, dict(zip(ids, (finished + 1).tolist(), strict=True)), 4)
        assert not after.violations
        assert after.cycle_time <= before.cycle_time
        assert len(after.moves) <= len(before.moves)
        evened += after.smoothness < before.smoothness
    assert evened > 50
