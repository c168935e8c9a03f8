"""One thread's rounds: each tries to beat the incumbent with more effort than the last."""

from collections.abc import Callable
from functools import partial

import numpy as np

from core.solver.assignment.incumbent import Incumbent
from core.solver.general.encoding import Target
from core.solver.general.engines import Decision, Engines
from core.solver.general.exact import GeneralBounding, record_decision
from core.solver.general.neighbourhoods import search_neighbourhoods
from core.solver.general.station_search import GeneralBeamWeights
from core.solver.general.subproblems import (
    EXTRA_WORKERS,
    TieBreak,
    target_for,
)

_GROWTH = 1.5
_WIDEST = 10_000_000
# The steps that the other engines get for each step of the beam.
_NEIGHBOURHOOD_SHARE, _PROOF_SHARE = 0.8, 1.0
# Under a move limit, annealing doubles its share with each success, and falls back in each round.
_LEAST_ANNEAL_SHARE, _MOST_ANNEAL_SHARE, _FALLING_BACK = 0.3, 4.0, 0.6
# How often a beam varies weights that have done well, rather than drawing new ones.
_REUSE = 0.5


class Rounds:
    """Runs the engines in turn until they have taken `steps`. Threads alternate the directions.

    The first thread also tries to refute the value below the best, and the last lower ones.
    """

    def __init__(
        self, incumbent: Incumbent, engines: Engines, steps: float, thread: int, threads: int
    ) -> None:
        self.incumbent, self.engines = incumbent, engines
        self._steps, self._thread, self._threads = steps, thread, threads
        self._rounds, self._width, self._anneal_share = 0, 1.0, _LEAST_ANNEAL_SHARE
        # The beam makes as few moves as it can, so it is no use asking it for much fewer.
        self._probing = not isinstance(incumbent, TieBreak)
        above_bound = self._probing and thread == threads - 1
        self._bounding = GeneralBounding(incumbent, engines, thread == 0, above_bound)
        self._successful_weights: list[GeneralBeamWeights] = []

    @property
    def is_open(self) -> bool:
        return self.incumbent.is_open and self.engines.steps < self._steps

    def run_round(self) -> None:
        engines, width, incumbent = self.engines, int(self._width), self.incumbent
        bisecting = self._probing and self._rounds == 0
        if bisecting:
            self._bisect(engines.repair)
        began = engines.steps
        turn = (self._rounds + self._thread) % 2 == 1
        for backwards in (turn, not turn) if self._threads == 1 else (turn,):
            beam = partial(self._beam, width=width, backwards=backwards)
            if bisecting:
                self._bisect(beam)
            else:
                self._gallop(beam)
        spent = int(min(engines.steps - began, max(self._steps - engines.steps, 0)))
        self._bounding.work(int(spent * _PROOF_SHARE * min(self._threads, 2)))
        steps = min(spent * self._anneal_share, max(self._steps - engines.steps, 0))
        self._anneal_share = max(self._anneal_share * _FALLING_BACK, _LEAST_ANNEAL_SHARE)
        self._anneal(int(steps))
        search_neighbourhoods(incumbent, engines, 1 + width // 2, int(spent * _NEIGHBOURHOOD_SHARE))
        if self._probing:
            self._bisect(partial(self._beam, width=1 + width // 8, backwards=turn), probes=2)
        self._rounds += 1
        self._width = min(self._width * _GROWTH + 1, _WIDEST)

    def _beam(self, target: Target, width: int, backwards: bool) -> Decision:
        random, known = self.engines.random, self._successful_weights[-3:]
        instance, best = self.incumbent.instance, self.incumbent.best
        numbered = self.engines.encoding.is_numbered(target)
        if instance.is_u and numbered and backwards and best is not None:
            leaving = instance.exit_leg(best, longest=bool(random.integers(2)))
            return self.engines.beam_on_legs(leaving, target, width, bool(random.integers(2)))
        weights = GeneralBeamWeights.drawn(random)
        if known and random.random() < _REUSE:
            weights = known[random.integers(len(known))].varied(random)
        decision = self.engines.beam(target, width, backwards, weights)
        if decision.assignment is not None:
            self._successful_weights.append(weights)
        return decision

    def _ask(self, engine: Callable[[Target], Decision], value: int) -> Decision:
        return record_decision(self.incumbent, value, engine(target_for(self.incumbent, value)))

    def _bisect(self, engine: Callable[[Target], Decision], probes: int = 64) -> None:
        incumbent, low = self.incumbent, 0
        for _ in range(probes):
            low = max(low, incumbent.bound)
            # With fine ticks, the last halvings are not worth their time.
            if incumbent.halted or low >= incumbent.value - incumbent.value // 2000:
                return
            value = (low + incumbent.value - 1) // 2
            if self._ask(engine, value).assignment is None:
                low = incumbent.next_value(value + 1)

    def _gallop(self, engine: Callable[[Target], Decision]) -> None:
        """Ask for just below the value, and take longer strides while that succeeds."""
        incumbent, stride = self.incumbent, 1
        while self.is_open:
            before = incumbent.value
            value = max(before - stride, incumbent.bound)
            self._ask(engine, value)
            if incumbent.value <= value:
                stride = 3 * max(stride, (before - incumbent.value) // 2) if self._probing else 1
            elif stride == 1:
                return
            else:
                stride = stride // 4 if stride > incumbent.value // 2000 + 4 else 1

    def _anneal(self, steps: int) -> None:
        incumbent, engines, instance = self.incumbent, self.engines, self.incumbent.instance
        if isinstance(incumbent, TieBreak) and incumbent.cost == EXTRA_WORKERS:
            return
        repairing = engines.encoding.counts_moves(target_for(incumbent, incumbent.value - 1))
        schedule = engines.schedule(steps, repairing=repairing)
        while (start := incumbent.best) is not None and self.is_open and schedule["batches"][0]:
            value = incumbent.value
            target = target_for(incumbent, value - 1)
            crews = instance.crews(start, target_for(incumbent, value).cycle_time)
            if (spare := target.workers - int(crews.sum())) >= 0:
                crews = np.append(crews, np.ones(min(spare, instance.size), np.int64))
            elif crews.max() > 1:
                crews[engines.random.choice(np.flatnonzero(crews > 1))] -= 1
            else:
                crews, start = crews[1:], np.minimum(start, len(crews) - 2)
                if not len(crews) or not (repairing or instance.obeys_rules(start)):
                    return
            found = engines.anneal(target, start, crews, schedule).assignment
            if found is None or not incumbent.offer(found):
                return
            if self._probing and repairing:
                self._anneal_share = min(self._anneal_share * 2, _MOST_ANNEAL_SHARE)
