"""Raises the bound, by the Lagrangian bound and by exact searches that last many rounds."""

from core.solver.assignment.incumbent import Incumbent
from core.solver.general.engines import PROOF_BYTES, Decision, Engines
from core.solver.general.lagrangian import LagrangianBound
from core.solver.general.station_search import GeneralStationSearch
from core.solver.general.subproblems import target_for

# The steps that a proof gets before it is judged by its progress.
_TRIAL_STEPS = 20_000_000
# The share of the steps that goes to raising the bound.
_LOWER_VALUES_SHARE = 0.3
# Where moves count, the Lagrangian bound takes this share until it converges, in such batches.
_LAGRANGIAN_SHARE, _LAGRANGIAN_ROUNDS = 3, 25


def record_decision(incumbent: Incumbent, value: int, decision: Decision) -> Decision:
    """Give the incumbent the assignment that was found for the value, or the bound above it."""
    if decision.assignment is not None:
        incumbent.offer(decision.assignment)
    elif decision.refuted:
        incumbent.raise_bound(value + 1)
    return decision


class ExactSearch:
    """Decides one value, with a search from each end of the line that has one."""

    def __init__(self, incumbent: Incumbent, engines: Engines, value: int, memory: int) -> None:
        self._incumbent, self._engines = incumbent, engines
        self.target = target_for(incumbent, value)
        self._searches: list[GeneralStationSearch] = []
        self.steps = 0
        sides = (False, True)[: 1 + engines.encoding.is_reversible(self.target)]
        for backwards in sides:
            search = engines.search(self.target, 0, backwards, memory // len(sides))
            if isinstance(search, Decision):
                record_decision(incumbent, value, search)
                break
            self._searches.append(search)

    @property
    def is_alive(self) -> bool:
        return bool(self._searches) and not self.target.is_obsolete

    @property
    def priority(self) -> float:
        """From nearly 0 to 1: how far more steps are likely to pay."""
        if self.steps < _TRIAL_STEPS:
            return 1.0
        progress = max((search.progress for search in self._searches), default=0)
        return min(max(4 * progress - 0.5, 0.1), 1.0)

    def advance(self, steps: int) -> None:
        until = self.steps + steps
        while self.steps < until and self.is_alive:
            # The search that has come further for its steps gets more of them.
            search = min(self._searches, key=lambda s: s.steps / (0.05 + s.progress) ** 2)
            before = self._engines.steps
            decision = self._engines.advance(search, 50_000 + search.steps // 3)
            self.steps += self._engines.steps - before
            record_decision(self._incumbent, self.target.value, decision)
            if search.is_out_of_room or not decision.is_open:
                self._searches.remove(search)


class GeneralBounding:
    """With `below_best`, it tries to refute one less than the best value. With `above_bound`, it
    tries lower values, which are easier to refute."""

    def __init__(
        self, incumbent: Incumbent, engines: Engines, below_best: bool, above_bound: bool
    ) -> None:
        self._incumbent, self._engines = incumbent, engines
        self._below_best, self._above_bound = below_best, above_bound
        self._last: ExactSearch | None = None
        self._step: ExactSearch | None = None
        # The share of the gap that the next step tries, and the steps that all have taken.
        self._stride, self._lower_steps = 0.3, 0

    def work(self, steps: int) -> None:
        incumbent = self._incumbent
        if self._raise_lagrangian_bound(self._engines.steps + int(steps * _LAGRANGIAN_SHARE)):
            return
        if self._below_best and incumbent.is_open:
            if self._last is None or self._last.target.is_obsolete:
                self._last = None
                self._last = ExactSearch(
                    incumbent, self._engines, incumbent.value - 1, PROOF_BYTES * 3 // 4
                )
            self._last.advance(int(steps * self._last.priority))
        if self._above_bound:
            self._refute_lower_values(self._engines.steps + int(steps * _LOWER_VALUES_SHARE))

    def _raise_lagrangian_bound(self, until: int) -> bool:
        """Refute values by the moves that they need. True if that should keep all the steps."""
        incumbent, engines = self._incumbent, self._engines
        while incumbent.is_open:
            target, lagrangian = target_for(incumbent, incumbent.bound), engines.lagrangian
            suits = LagrangianBound.suits(incumbent.instance, target.workers)
            if not suits or not engines.encoding.counts_moves(target):
                break
            if lagrangian and lagrangian.has_converged and lagrangian.stations == target.workers:
                break
            if engines.steps > until:
                return bool(lagrangian and lagrangian.can_guide)
            decision, stride = engines.lagrangian_bound(target, _LAGRANGIAN_ROUNDS), 0
            while (
                record_decision(incumbent, target.value, decision).refuted
                and incumbent.workers
                and incumbent.is_open
            ):
                stride = 2 * stride + 1 + incumbent.bound // 5000
                target = target_for(incumbent, min(incumbent.bound + stride, incumbent.value) - 1)
                decision = engines.lagrangian_bound(target)
        return False

    def _refute_lower_values(self, until: int) -> None:
        incumbent, engines = self._incumbent, self._engines
        while engines.steps < until and incumbent.is_open:
            if self._step is None or self._step.target.is_obsolete:
                value = incumbent.bound + int((incumbent.value - incumbent.bound) * self._stride)
                if incumbent.next_value(value + 1) >= incumbent.value:
                    return
                self._step = ExactSearch(incumbent, engines, value, PROOF_BYTES // 4)
            step = self._step
            step.advance(int((until - engines.steps) * step.priority))
            if incumbent.bound > step.target.value:
                self._stride = min(self._stride * 1.5, 0.5)
            elif incumbent.next_value(incumbent.bound + 1) <= step.target.value and (
                not step.is_alive or step.steps > 2 * self._lower_steps + 500_000
            ):
                self._stride /= 3
            else:
                return
            self._step, self._lower_steps = None, self._lower_steps + step.steps
