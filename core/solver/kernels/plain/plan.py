"""The settings of one run of the station-oriented search."""

from typing import NamedTuple

from core.solver.kernels.machine import Ints

# The rows of `SearchPlan.levels`: the side whose next station the level fills, that station's
# number from that side, and the idle time that the stations still open after it cannot avoid.
SIDE, STATION, RESERVE = range(3)
# A score counts in parts of a tick.
SCORE_PER_TICK = 16


class SearchPlan(NamedTuple):
    levels: Ints
    # For each side: the tasks by rising priority, and each task's place in that order.
    order: Ints
    # For each task: what placing it adds to the score, and to the hash.
    gain: Ints
    keys: Ints
    # 0 for the exact search.
    width: int
    # In a beam, the loads that a state gets in each band of idle time.
    loads: int
    # Whether to drop states that another of their level dominates.
    state_dominance: bool
    # The incumbent's array, and the value on trial.
    shared: Ints
    value: int
