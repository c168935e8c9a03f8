"""Several solves in a row, for the charts that answer "what if?"."""

import threading
from collections.abc import Iterable, Iterator
from dataclasses import replace

from core.goal import Goal, Parameters
from core.line import Line
from core.result import Result
from core.solver.api import Stop, solve


def sweep_stations(
    line: Line,
    counts: Iterable[int],
    parameters: Parameters,
    stop: Stop | None = None,
    max_moves: int | None = None,
) -> Iterator[Result]:
    """The best balance for each number of stations. The time limit holds for each."""
    stop = stop or threading.Event()
    for count in counts:
        if stop.is_set():
            return
        yield solve(line, Goal(stations=count, max_moves=max_moves), parameters, stop=stop)


def sweep_moves(
    line: Line, goal: Goal, parameters: Parameters, stop: Stop | None = None
) -> Iterator[Result]:
    """The best balance with no limit on moves, and then for rising limits while they matter.

    Each result's goal holds its limit. The time limit holds for each.
    """
    stop = stop or threading.Event()
    free = solve(line, replace(goal, max_moves=None), parameters, stop=stop)
    yield free
    for limit in range(len(free.balance.moves) if free.balance else 0):
        if stop.is_set():
            return
        yield solve(line, replace(goal, max_moves=limit), parameters, stop=stop)
