import random

import pytest

from core.solver.floor.problem import FloorProblem
from tests.staffed_lines import random_balance, staffed_line


@pytest.mark.parametrize("first", range(0, 200, 50))
def test_ticks_are_the_models_times(first):
    for seed in range(first, first + 50):
        line = staffed_line(seed)
        problem = FloorProblem.of(line)
        assert not problem.is_rounded
        for person, name in enumerate([each.name for each in line.present] or [None]):
            for row, needs in enumerate(line.needs(name)):
                assert problem.able[person, row] == (needs is not None)
                ticks = int(problem.work[person, row].max()) * problem.bundle
                assert ticks * problem.tick == max(needs or [0])


def test_a_valid_balance_survives_the_way_there_and_back():
    valid = 0
    for seed, line in enumerate(line for k in range(100) for line in [staffed_line(k)] * 10):
        if (balance := random_balance(random.Random(seed), line)).violations:
            continue
        problem, valid = FloorProblem.of(line), valid + 1
        allocation = problem.allocation_of(balance)
        back = problem.balance_of(allocation)
        assert problem.cycle_time(allocation) * problem.tick == balance.exact_cycle_time
        assert not back.violations
        assert len(back.moves) <= len(balance.moves)
        for field in ("stations", "pieces", "workers", "persons", "exit_leg"):
            assert getattr(back, field) == getattr(balance, field)
    assert valid > 25
