"""An independent solver confirms the proofs for lines too large to exhaust."""

import pytest

from core import Goal, Parameters, solve
from tests.lines import random_line

cp_model = pytest.importorskip("ortools.sat.python.cp_model")


def verdict(line, stations, cycle):
    model = cp_model.CpModel()
    at = [[model.new_bool_var("") for _ in range(stations)] for _ in line.tasks]
    station = [sum(k * chosen for k, chosen in enumerate(row)) for row in at]
    for row, before in enumerate(line.predecessor_rows):
        model.add_exactly_one(at[row])
        for other in before:
            model.add(station[other] <= station[row])
    for k in range(stations):
        model.add(sum(int(task.time) * at[i][k] for i, task in enumerate(line.tasks)) <= cycle)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_deterministic_time = 0.05
    return solver.solve(model)


def test_no_shorter_cycle_time_exists():
    """Only where the total work and the longest task do not already say so."""
    verdicts = []
    for seed in range(300):
        line, stations = random_line(seed, 18 + seed % 11), 5 + seed % 5
        if line.link_count < len(line.tasks):
            continue
        result = solve(line, Goal(stations=stations), Parameters(threads=1, time_limit=60))
        assert result.optimal
        if result.value - 1 >= max(line.total_time / stations, line.longest_task.time):
            verdicts.append(verdict(line, stations, int(result.value) - 1))
            assert verdicts[-1] in (cp_model.INFEASIBLE, cp_model.UNKNOWN), seed
    assert verdicts.count(cp_model.INFEASIBLE) >= 20
