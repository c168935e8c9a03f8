"""A line or a start that breaks rules is repaired, within the limit on moves."""

import random
from dataclasses import replace
from decimal import Decimal

import numpy as np
import pytest

from core import Balance, Goal, Line, Options, Parameters, Task
from core.solver.assignment.incumbent import Incumbent
from core.solver.assignment.instance import UNLIMITED, Instance
from core.solver.general import GeneralSearcher
from core.solver.general.encoding import Encoding, Target
from core.solver.general.engines import Engines
from core.solver.general.feasibility import first_assignment
from core.solver.monitor import Monitor
from tests.planted_lines import planted_line

STATIONS, TASKS = 60, 300


def displaced_line(seed, new=0):
    """Five tasks of two kinds fill each station. Today, every tenth task stands elsewhere, and the
    first `new` ones nowhere."""
    rng, tasks = random.Random(seed), []
    for station in range(1, STATIONS + 1):
        kinds, cuts = rng.sample("abcdef", 2), sorted(rng.sample(range(1, 300), 4))
        for start, end in zip([0, *cuts], [*cuts, 300], strict=True):
            before = {task.id for task in tasks[-15:] if rng.random() < 0.1}
            today = station + rng.choice([-2, -1, 1, 2]) * (len(tasks) % 10 == 0)
            task = Task(str(len(tasks)), Decimal(end - start), predecessors=tuple(sorted(before)))
            today = min(max(today, 1), STATIONS) if len(tasks) >= new else None
            tasks.append(replace(task, current_station=today, extra=(rng.choice(kinds),)))
    options = Options(max_kinds={"machine": 2})
    return Line(tuple(tasks), extra_columns=("machine",), options=options)


@pytest.mark.parametrize("new", [0, 8])
@pytest.mark.parametrize("goal", [(STATIONS, None), (None, Decimal(400))], ids=["people", "takt"])
def test_a_long_line_gets_a_first_balance_within_the_move_limit(goal, new):
    for seed in range(3):
        instance = Instance.of(displaced_line(seed, new), TASKS // 10)
        assert not instance.obeys_rules(Encoding(instance).today)
        first_assignment(incumbent := Incumbent.of(instance, *goal), steps=30_000_000)
        assert incumbent.best is not None and instance.admits(incumbent.best)


def test_a_start_that_breaks_a_rule_is_repaired_and_not_dropped():
    line, goal = displaced_line(0, new=TASKS), Goal(stations=STATIONS)
    at = {task.id: 1 + int(task.id) // 5 for task in line.tasks}
    shortest = min((task for task in line.tasks[50:] if task.predecessors), key=lambda t: t.time)
    at[shortest.id] = at[shortest.predecessors[0]] - 1
    hint = Balance.of(line, at)
    assert hint.violations

    def first_value(hint):
        searcher = GeneralSearcher(line, goal, Parameters(threads=1))
        searcher.improve, searcher.finish = first_assignment, lambda assignment, *_: assignment
        searcher.search(monitor := Monitor(line, goal, STATIONS, hint=hint))
        monitor.collect()
        return monitor.value

    assert first_value(hint) <= 310 < first_value(None)


def test_what_annealing_makes_of_any_assignment_keeps_every_rule():
    repaired = 0
    for seed in range(400):
        balance, max_moves = planted_line(seed)
        instance = Instance.of(balance.line, max_moves)
        moves = UNLIMITED if max_moves is None else max_moves
        target = Target(balance.people, max(instance.total, 1), moves)
        start = np.random.default_rng(seed).integers(balance.people + 2, size=instance.size)
        found = Engines(Encoding(instance), seed).anneal_from(target, start, 50_000).assignment
        if found is not None:
            repaired += 1
            assert instance.admits(found) and found.max() < balance.people, seed
    assert repaired > 280
