"""The exact search of one trial, from both sides of the line and on any number of threads."""

import threading

import numpy as np

from core.solver.kernels.plain.search import PAUSED
from core.solver.plain.station_search import PlainStationSearch
from core.solver.plain.trials import PlainTrials, Trial

# A level is shared out once it has so many states left, in parts of about so much work.
_SHARED_STATES, _PART_WORK = 200, 1_500_000


class OneSidedSearch:
    """One exact search. A thread has it to itself, or each takes a part of a wide level."""

    def __init__(self, station_search: PlainStationSearch, memory: int, threads: int) -> None:
        self.station_search, self._threads = station_search, threads
        self._part_memory, self._part_size = memory // (2 * threads), 16
        self._is_taken = False
        # A state that is interrupted begins anew, so turns grow while they get nowhere.
        self._turn = 20_000
        # The parts that are not yet taken back, those of them that no thread has, and used ones.
        self._lent = 0
        self._waiting: list[PlainStationSearch] = []
        self._used: list[PlainStationSearch] = []
        self._lock = threading.Lock()

    @property
    def is_over(self) -> bool:
        return self.station_search.outcome != PAUSED or not self.station_search.is_whole

    @property
    def cost(self) -> float:
        """The side where this is lower goes next: it has cost less for each station."""
        station_search = self.station_search
        return (station_search.work + 200 * station_search.open_states) / (1 + station_search.level)

    def step(self) -> int:
        """Search on a little. Returns the work done: 0 if other threads have all there is."""
        with self._lock:
            search = self._take()
        if search is None:
            return 0
        before, is_part = search.work, search is not self.station_search
        if is_part:
            search.advance(2 * _PART_WORK + before)
        elif self._threads > 1 and not search.unexpanded:
            # Only close the level, so that the next one can be shared out.
            search.advance(0)
        else:
            place = search.level, search.unexpanded
            search.advance(self._turn)
            is_stuck = search.level == place[0] and place[1] - search.unexpanded < 8
            if is_stuck or self._turn < _PART_WORK:
                self._turn += self._turn // 4
        done = search.work - before + 2000
        with self._lock:
            if not is_part:
                self._is_taken = False
            elif search.outcome == PAUSED:
                self._waiting.append(search)
            else:
                self._take_back(search)
        return done

    def _take(self) -> PlainStationSearch | None:
        station_search = self.station_search
        if self._is_taken or self.is_over:
            return None
        if self._waiting:
            return self._waiting.pop()
        least = 1 if self._lent else _SHARED_STATES
        if self._threads > 1 and station_search.work and station_search.unexpanded >= least:
            self._lent += 1
            used = self._used.pop() if self._used else None
            return station_search.lend(self._part_size, self._part_memory, used)
        self._is_taken = not self._lent
        return station_search if self._is_taken else None

    def _take_back(self, part: PlainStationSearch) -> None:
        if not self.is_over:
            self.station_search.take_back(part)
        self._lent -= 1
        self._used.append(part)
        size = self._part_size
        self._part_size = size + 1 + size // 2 if part.work < _PART_WORK else (size + 1) // 2


class BidirectionalSearch:
    """Two exact searches, one from each side. Each tells the other what time it must waste."""

    def __init__(self, trials: PlainTrials, trial: Trial, memory: int, threads: int = 1) -> None:
        self.trial, self._incumbent = trial, trials.incumbent
        priority = np.stack([trial.times] * 2).astype(np.float64)
        self._sides = []
        for side in range(2):
            sides = np.full(trial.arrays.stations, side, np.int64)
            station_search = PlainStationSearch(trials, trial, sides, priority, memory // 2)
            self._sides.append(OneSidedSearch(station_search, memory // 4, threads))

    @property
    def progress(self) -> float:
        """The share of the stations that the two searches have filled."""
        return sum(side.station_search.level for side in self._sides) / self.trial.arrays.stations

    def advance(self, work: int) -> int:
        """Go on for about so much work, and return the work done."""
        incumbent, spent = self._incumbent, 0
        while spent < work and incumbent.is_undecided(self.trial.value):
            steps = (side.step() for side in sorted(self._sides, key=lambda side: side.cost))
            done = next(filter(None, steps), 0)
            self._sides = [side for side in self._sides if not side.is_over]
            if not done:
                break
            spent += done
        return spent
