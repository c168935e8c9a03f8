"""The default method for lines whose only rule is precedence."""

import numpy as np

from core.goal import Parameters
from core.solver.board import Board
from core.solver.instance import Ints


def warm_up() -> None:
    pass


def search(board: Board, parameters: Parameters) -> None:
    times = board.instance.times
    if not board.stations:
        board.offer(_cut(times, board.cycle_time))
        return
    low, high = board.bound, board.instance.total
    while low < high:
        middle = (low + high) // 2
        low, high = (
            (low, middle) if _cut(times, middle)[-1] < board.stations else (middle + 1, high)
        )
    board.offer(_cut(times, high))


def _cut(times: Ints, cycle_time: int) -> Ints:
    """Fill the stations with the tasks in index order."""
    assignment, station, load = [], 0, 0
    for time in times.tolist():
        if load + time > cycle_time:
            station, load = station + 1, 0
        load += time
        assignment.append(station)
    return np.array(assignment, np.int64)
