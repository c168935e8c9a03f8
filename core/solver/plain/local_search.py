"""Two local searches that try to take one tick off the best assignment's cycle time."""

import numpy as np

from core.solver.assignment.incumbent import Incumbent
from core.solver.assignment.instance import Ints
from core.solver.kernels.linked import LinkedAssignment, PrecedenceGraph
from core.solver.kernels.plain.guided_search import Penalties, guided_search
from core.solver.kernels.plain.search import FOUND
from core.solver.plain.beams import BeamRunner, PlainBeamWeights
from core.solver.plain.station_search import Segment

_SLICE = 300_000


class GuidedLocalSearch:
    """Shifts and swaps tasks. It does best on long lines with few tasks a station."""

    def __init__(self, incumbent: Incumbent, rng: np.random.Generator) -> None:
        self._incumbent, self._rng = incumbent, rng
        instance = incumbent.instance
        self._links = PrecedenceGraph(instance.times, instance.predecessors, instance.successors)
        self._weights = np.ones(incumbent.workers)
        self._cycle = incumbent.value
        self._linked = LinkedAssignment.of(np.zeros(0, np.int64), 0)

    @property
    def assignment(self) -> Ints | None:
        """Its present assignment, unless the incumbent has reached the cycle time that it aims
        at."""
        return self._linked.at if self._cycle < self._incumbent.value else None

    def run(self, work: int) -> None:
        incumbent = self._incumbent
        temperature = 10 ** self._rng.uniform(-4.2, -3.4)
        while work > 0 and incumbent.is_open and incumbent.best is not None:
            if self.assignment is None:
                self._linked = LinkedAssignment.of(incumbent.best, incumbent.workers)
                self._cycle = incumbent.value - 1 - incumbent.value // 20_000
            penalties = Penalties(
                self._cycle,
                temperature * self._cycle,
                self._weights,
                np.empty(incumbent.workers, np.int64),
                self._rng.integers(1, 2**62, 1),
            )
            part = min(work, _SLICE)
            work -= part - guided_search(self._links, self._linked, penalties, part) + 5_000
            if self._linked.loads.max() < incumbent.value:
                incumbent.offer(self._linked.at)
                self._cycle = incumbent.value


class LargeNeighbourhoodSearch:
    """Solves a segment of stations around an overloaded one again, with a beam (Shaw, 1998)."""

    def __init__(self, beams: BeamRunner, assignment: Ints, cycle: int) -> None:
        self._beams, self._incumbent = beams, beams.trials.incumbent
        self._assignment = assignment.copy()
        self.cycle = cycle

    @property
    def overloaded(self) -> int:
        return int(np.count_nonzero(self._incumbent.instance.loads(self._assignment) > self.cycle))

    @property
    def is_wanted(self) -> bool:
        return self._incumbent.is_undecided(self.cycle)

    def run(self, until: int, width: int) -> bool:
        """Go on until the beams' work reaches `until`. False if there is nothing more to try."""
        beams, rng = self._beams, self._beams.rng
        while beams.work < until and self.is_wanted:
            trial = beams.trials.get(self.cycle)
            segment = self._segment(trial.times) if trial else None
            if trial is None or segment is None:
                return False
            # A short segment affords a wider beam.
            scale = (self._incumbent.workers / segment.stations) ** 0.5 * rng.random()
            run = beams.run(trial, PlainBeamWeights.drawn(rng), 4 + int(width * scale), segment)
            if run.outcome == FOUND:
                self._incumbent.offer(run.assign(self._assignment))
        return True

    def _segment(self, times: Ints) -> Segment | None:
        """A random segment that has an overloaded station, and idle time enough to make up for
        it."""
        rng, stations, assignment = self._beams.rng, self._incumbent.workers, self._assignment
        room = np.full(stations + 1, self.cycle)
        np.subtract.at(room, assignment + 1, times)
        overloaded = np.flatnonzero(room[1:] < 0)
        if not len(overloaded):
            return None
        centre, room = int(rng.choice(overloaded)), np.cumsum(room)
        length = int(3 * max(0.27 * stations, 1) ** rng.random())
        while length < stations:
            firsts = np.arange(max(centre - length + 1, 0), min(centre, stations - length) + 1)
            firsts = firsts[room[firsts + length] >= room[firsts]]
            if len(firsts):
                first = int(rng.choice(firsts))
                inside = (assignment >= first) & (assignment < first + length)
                return Segment(first, length, np.flatnonzero(inside))
            length += 1 + length // 4
        return None
