"""Value, proof and "impossible" on tiny lines, for every mix of rules and both goals.

EVENLINE_SEEDS=FIRST:LAST runs other seeds, for a longer run outside the suite.
"""

import math
import os
import random
from decimal import Decimal

import pytest

from core import Goal, Line, Options, Parameters, Status, Task, solve
from core.basics.limits import STEPS
from core.solver.cp_sat import process
from core.solver.floor.problem import FloorProblem
from core.solver.floor.state import FloorState
from core.solver.mixed import MixedSearcher
from core.solver.mixed.trials import Trials
from core.solver.monitor import INFEASIBLE, Monitor
from tests.exhaustion import best_balances
from tests.staffed_lines import staffed_line

SEEDS = range(*map(int, os.environ.get("EVENLINE_SEEDS", "0:20").split(":")))
MOST_PEOPLE = 3


def questions(seed):
    """A line, and goals with their best balances; None where up to `MOST_PEOPLE` have none."""
    rng = random.Random(seed)
    # Half of all such lines have no balance, so most of those are drawn again.
    for draw in range(3 * seed, 3 * seed + 3):
        line = staffed_line(draw, 4)
        line = staffed_line(draw, 3) if (line.options.bundle or 1) > 2 else line
        max_moves = rng.choice([None, 0, 1, 2]) if line.has_current_stations else None
        if best := best_balances(line, max_moves, MOST_PEOPLE):
            break
    people = rng.randint(2, min(MOST_PEOPLE, len(line.present) or MOST_PEOPLE))
    yield line, Goal(stations=people, max_moves=max_moves), best.get(people)
    exact = rng.choice([each.exact_cycle_time for each in best.values()] or [30])
    takt = Decimal(max(math.ceil(exact * STEPS) - rng.choice([0, 0, 1]), 1)) / STEPS
    fewest = next((best[count] for count in sorted(best) if best[count].meets(takt)), None)
    yield line, Goal(cycle_time=takt, max_moves=max_moves), fewest


@pytest.mark.parametrize("seed", SEEDS)
def test_a_solve_agrees(seed):
    for line, goal, best in questions(seed):
        result = solve(line, goal, Parameters(threads=1 + seed % 2, seed=seed, time_limit=60))
        assert not result.notes
        found = result.balance
        if best is not None:
            assert result.status is Status.OPTIMAL
            assert (found.people, found.exact_cycle_time) == (best.people, best.exact_cycle_time)
        elif found is not None:
            assert goal.stations is None and found.people > MOST_PEOPLE
        else:
            assert result.status is Status.INFEASIBLE and result.conflict
        if found is not None:
            assert not MixedSearcher(line, goal, Parameters()).is_impossible(lambda: False)


@pytest.mark.parametrize("seed", SEEDS)
def test_cp_sat_alone_agrees(seed):
    """No finder hides a balance that the model forbids."""
    for line, goal, best in questions(seed):
        monitor = Monitor(line, goal, goal.stations)
        state = FloorState(FloorProblem.of(line, goal.max_moves), monitor, None)
        with process.Session() as session:
            trials = Trials(state, session, lambda: False)
            while state.is_open:
                trials.whole_line(state.value - 1, effort=60)
                monitor.collect()
            if best and goal.stations:
                trials.fewer_moves(effort=60)
                monitor.collect()
                assert len(monitor.best.moves) == len(best.moves)
        assert monitor.bound == monitor.value
        if best is not None:
            assert monitor.value == (best.exact_cycle_time if goal.stations else best.people)
        else:
            assert monitor.bound == INFEASIBLE if goal.stations else monitor.bound > MOST_PEOPLE


@pytest.mark.parametrize("seed", SEEDS[:6])
def test_rounded_ticks_give_true_bounds(seed):
    rng = random.Random(seed)
    times = [[f"{rng.uniform(1e6, 9e6):.4f}" for _ in "AB"] for _ in range(3)]
    tasks = [Task(str(k), 0, extra=tuple(own)) for k, own in enumerate(times)]
    options = Options(mix={"A": 99_991, "B": 7}, bundle=3, max_tasks=2)
    line = Line(tasks, extra_columns=("A", "B"), options=options)
    assert FloorProblem.of(line).is_rounded
    best = best_balances(line, None, 2)[2]
    takt = Decimal(math.ceil(best.exact_cycle_time * STEPS)) / STEPS
    for goal in (Goal(stations=2), Goal(cycle_time=takt)):
        result = solve(line, goal, Parameters(threads=1, time_limit=60))
        assert result.exact_bound <= best.exact_cycle_time and not result.notes
        assert (result.balance.people, result.balance.cycle_time) == (2, best.cycle_time)
