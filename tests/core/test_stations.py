import copy
import dataclasses
import json
import pickle
import tracemalloc

import numpy as np
import pytest

from core import Task
from core.basics.stations import parse_stations
from core.model.draft import Draft, Row, check

USES = [
    *(len, list, set, max, hash, repr, str, bool, json.dumps, copy.deepcopy),
    lambda s: (s[0], s[-1], s[3:9], s[::-1], list(reversed(s)), s.index(7), s.count(7)),
    lambda s: (1 in s, 2 in s, 2.0 in s, 900 in s, 901 in s, "2" in s),
    lambda s: (s + s, (1,) + s, s * 2, 2 * s, (*s,)),  # noqa: RUF005
    lambda s: (s == (), s != (), s < (3,), s > (2,), s <= s, s >= s[1:], sorted([(3,), s, ()])),
    lambda s: (isinstance(s, tuple), np.array(s).tolist(), pickle.loads(pickle.dumps(s))),
    lambda s: json.dumps(dataclasses.asdict(Task("A", 1, allowed_stations=s))["allowed_stations"]),
]


@pytest.mark.parametrize("use", USES)
def test_wide_stations_act_as_the_tuple_of_them(use):
    for text, plain in (("2-900", tuple(range(2, 901))), ("2;5-900", (2, *range(5, 901)))):
        for wide in (parse_stations(text), Task("A", 1, allowed_stations=plain).allowed_stations):
            assert wide == plain and plain == wide and wide != parse_stations("2-901")
            assert use(wide) == use(plain)


def test_wide_stations_take_no_room_for_each_station():
    rows = tuple(Row(str(n), time="1", allowed_stations=f"2-{9000 + n}") for n in range(300))
    tracemalloc.start()
    line = check(Draft(rows)).line
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(line.tasks[-1].allowed_stations) == 9298 and peak < 2_000_000
