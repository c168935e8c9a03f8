"""Lines too long for exhaustion: CP-SAT confirms each proof."""

import random

import pytest

from benchmarks.restricted import cpsat
from benchmarks.restricted_cases import checked_value, make_case
from core import Parameters, solve
from tests.lines import make_line


def mid_sized_case(kind, seed):
    rng = random.Random(seed)
    links = [(a, b) for b in range(2, 21) for a in range(1, b) if rng.random() < 0.15]
    return make_case(kind, kind, make_line([rng.randint(1, 30) for _ in range(20)], links), rng)


@pytest.mark.parametrize("kind", ["rules", "moves", "both", "takt"])
def test_cp_sat_proves_the_same_value(kind):
    pytest.importorskip("ortools")
    parameters = Parameters(threads=1, time_limit=60)
    for seed in range(3):
        case = mid_sized_case(kind, seed)
        result = solve(case.line, case.goal, parameters)
        found, bound, _ = cpsat(case, parameters)
        assert result.optimal
        assert checked_value(case, result.balance.station_of) == checked_value(case, found) == bound
