"""Lines for tests, and the optimum of a small one by exhaustion."""

import random
from decimal import Decimal
from functools import cache
from pathlib import Path

import pytest

from core import Line, Task

SHARED = Path(__file__).resolve().parents[2] / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the shared files are absent")


def make_line(times, links=(), unit="s"):
    """Tasks "1" to "n"; each link is (before, after)."""
    tasks = [
        Task(str(i), Decimal(str(time)), tuple(str(a) for a, b in links if b == i))
        for i, time in enumerate(times, 1)
    ]
    return Line(tuple(tasks), unit)


def random_line(seed, size):
    """Not numbered in precedence order; equal times and zero times are common."""
    rng = random.Random(seed)
    low, high = rng.choice([(0, 3), (0, 9), (1, 20), (4, 9), (10, 30), (1, 1000)])
    density = rng.choice([0, 0.1, 0.25, 0.5]) * min(1, 10 / size)
    order = rng.sample(range(1, size + 1), size)
    links = [(a, b) for i, a in enumerate(order) for b in order[i + 1 :] if rng.random() < density]
    return make_line([rng.randint(low, high) for _ in range(size)], links)


def fewest_stations(line, cycle_time):
    """Over every order of the tasks. None if a task is too long. Restrictions are ignored."""
    times = [task.time for task in line.tasks]
    if max(times) > cycle_time:
        return None
    needs = [sum(1 << row for row in rows) for rows in line.predecessor_rows]
    needed_by = [sum(1 << j for j, n in enumerate(needs) if n >> i & 1) for i in range(len(times))]

    @cache
    def best(done):
        options = []
        for i, time in enumerate(times):
            if done >> i & 1 and not needed_by[i] & done:
                count, load = best(done ^ 1 << i)
                options.append(
                    (count, load + time) if load + time <= cycle_time else (count + 1, time)
                )
        return min(options, default=(1, 0))

    return best((1 << len(times)) - 1)[0]


def least_cycle_time(line, stations):
    """For whole times."""
    low, high = int(line.longest_task.time), int(line.total_time)
    while low < high:
        middle = (low + high) // 2
        low, high = (
            (low, middle) if fewest_stations(line, middle) <= stations else (middle + 1, high)
        )
    return low
