from dataclasses import replace

import numpy as np
import pytest

from core.solver.assignment.incumbent import Incumbent
from core.solver.assignment.instance import Instance
from core.solver.general.encoding import Encoding
from core.solver.general.engines import Engines
from core.solver.general.neighbourhoods import search_neighbourhoods
from tests.lines import make_line
from tests.restricted_lines import with_rules


@pytest.mark.parametrize("max_moves", [None, 4])
def test_segments_lower_the_cycle_time_within_every_rule(max_moves):
    line = with_rules(
        make_line([1 + i * i % 17 for i in range(40)], [(i, i + 5) for i in range(1, 36)]),
        current_station={str(i + 1): 1 + i // 4 for i in range(40)},
        allowed_stations={str(i + 1): (1, 1 + i // 4) for i in range(5, 40, 6)},
        apart_from={str(i): (str(i + 4),) for i in range(1, 36, 3)},
    )
    instance = replace(Instance.of(line), max_moves=max_moves)
    incumbent = Incumbent(instance, workers=10)
    incumbent.offer(np.arange(40) // 4)
    today = incumbent.value
    search_neighbourhoods(incumbent, Engines(Encoding(instance), seed=0), width=10, steps=5_000_000)
    assert incumbent.value < today and instance.admits(incumbent.best)
    assert incumbent.bound == 0, "a segment proves nothing about the line"
