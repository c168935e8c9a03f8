"""The best stretches of a search, and the rounds in which each thread tries to beat them."""

import math
from collections.abc import Callable
from functools import partial

from core.solver.chain.engines import ChainEngines
from core.solver.chain.pieces import Pieces, Stretches
from core.solver.chain.prices import PriceBound
from core.solver.kernels.chain.model import UNABLE, ChainModel
from core.solver.kernels.general.model import FOUND, REFUTED, UNDECIDED
from core.solver.kernels.machine import VALUE, Ints
from core.solver.search_state import INFINITY, SearchState

# What the beams of all threads may hold together.
_BYTES = 400_000_000
# Values to try for a first balance before the loosest one, as multiples of the bound.
_QUICK_TRIES = (1.2, 2)
_FIRST_WIDTH, _GROWTH = 8, 3
# A bisection that decides nothing ends at this share of the value.
_PRECISION = 500
# The steps of the first cooling, and the most that one gets for each task and person.
_FIRST_COOLING, _LONGEST_COOLING = 500_000, 100_000


class ChainIncumbent(SearchState):
    """Minimises the capacity of at most `people`, or with a `capacity` the people."""

    def __init__(self, pieces: Pieces, people: int, capacity: int | None = None) -> None:
        super().__init__()
        self.pieces, self.capacity = pieces, capacity
        self.people = min(people, int(pieces.counts.sum()), len(pieces.order) * pieces.bundle)
        self.best: Stretches | None = None
        # The highest value that a balance can have.
        self.loosest = pieces.most_work if capacity is None else self.people

    def model(self, order: Ints, value: int) -> ChainModel:
        """The limits that stretches must keep to have this value."""
        limits = (self.people, value) if self.capacity is None else (value, self.capacity)
        return self.pieces.model(order, *limits)._replace(shared=self.shared, value=value)

    def offer(self, stretches: Stretches) -> bool:
        """Keep the stretches, which meet some model, if they are the best so far."""
        stretches, load = self.pieces.tightened(stretches)
        value = load if self.capacity is None else len(stretches.ends)
        with self._lock:
            if is_better := value < self.value:
                self.best, self.shared[VALUE] = stretches, value
        return is_better

    def raise_bound(self, bound: int) -> None:
        super().raise_bound(bound if bound <= self.loosest else INFINITY)


def search(
    incumbent: ChainIncumbent, threads: int = 1, seed: int = 0, steps: float = math.inf
) -> None:
    """Search until the incumbent is no longer open, or each thread has taken so many steps."""
    pieces = incumbent.pieces
    if (pieces.times == UNABLE).all(axis=0).any():
        incumbent.raise_bound(INFINITY)
        return
    bound = price_bound(incumbent)
    engines = [ChainEngines(pieces, bound, [seed, k], _BYTES // threads) for k in range(threads)]
    # These tries are so quick that they need not watch for a halt.
    for value in (*(1 + int(incumbent.bound * share) for share in _QUICK_TRIES), incumbent.loosest):
        if incumbent.value == INFINITY and incumbent.bound <= value <= incumbent.loosest:
            model = incumbent.model(pieces.order, value)._replace(shared=SearchState().shared)
            if found := engines[0].search(model, 1)[1]:
                incumbent.offer(found)
    rounds = [_ChainRounds(incumbent, each, steps) for each in engines]
    incumbent.run_threads([partial(each.run, k, threads) for k, each in enumerate(rounds)])


def price_bound(incumbent: ChainIncumbent) -> PriceBound:
    """Raise the bound by what holds for any order of the tasks, and return the prices."""
    pieces, people, capacity = incumbent.pieces, incumbent.people, incumbent.capacity
    priced = partial(
        PriceBound.of, pieces.times, pieces.counts, pieces.bundle, is_over=lambda: incumbent.halted
    )
    bound, longest = priced(people), pieces.longest_share(people)
    if capacity is None:
        incumbent.raise_bound(max(bound.least_capacity(people), longest))
        return bound
    incumbent.raise_bound(bound.fewest_people(capacity) if longest <= capacity else INFINITY)
    tried = people
    while incumbent.is_open and incumbent.bound != tried:
        tried = incumbent.bound
        bound = priced(tried)
        incumbent.raise_bound(bound.fewest_people(capacity))
    return bound


class _ChainRounds:
    def __init__(self, incumbent: ChainIncumbent, engines: ChainEngines, steps: float) -> None:
        self._incumbent, self._engines, self._steps = incumbent, engines, steps
        self._order, self._backwards = incumbent.pieces.order, False
        # The share of the gap by which the next trial is to raise the bound.
        self._stride = 0.5

    def run(self, thread: int, threads: int) -> None:
        """Threads alternate the directions."""
        incumbent, engines, width = self._incumbent, self._engines, _FIRST_WIDTH
        self._backwards, cooling = thread % 2 == 1, _FIRST_COOLING
        self._bisect(partial(self._trial, width=width))
        while self._is_open:
            self._backwards ^= threads == 1 or not incumbent.pieces.is_chain
            if incumbent.pieces.is_chain:
                width = min(width * _GROWTH, engines.widest(incumbent.people))
                self._raise_bound(1 + width // 4)
            else:
                self._anneal(int(min(cooling, self._steps - engines.steps)))
                width = min(1 + cooling // (200 * engines.pieces.times.size), 10_000)
                cooling = min(cooling * 3 // 2, _LONGEST_COOLING * engines.pieces.times.size)
            self._gallop(partial(self._trial, width=min(width, engines.widest(incumbent.people))))

    @property
    def _is_open(self) -> bool:
        return self._incumbent.is_open and self._engines.steps < self._steps

    @property
    def _below_best(self) -> int:
        return min(self._incumbent.value - 1, self._incumbent.loosest)

    def _trial(self, value: int, width: int) -> int:
        """Search the present order. FOUND and REFUTED are returned once the incumbent has them."""
        incumbent, order = self._incumbent, self._order[:: -1 if self._backwards else 1]
        outcome, found = self._engines.search(incumbent.model(order, value), width)
        if found is not None:
            incumbent.offer(found.mirrored() if self._backwards else found)
        elif outcome == REFUTED and incumbent.pieces.is_chain:
            incumbent.raise_bound(value + 1)
        return (
            FOUND if incumbent.value <= value else REFUTED if incumbent.bound > value else UNDECIDED
        )

    def _bisect(self, trial: Callable[[int], int]) -> None:
        incumbent, low = self._incumbent, 0
        while self._is_open and incumbent.value < INFINITY:
            if low > self._below_best - incumbent.value // _PRECISION:
                return
            value = (max(low, incumbent.bound) + self._below_best) // 2
            if trial(value) == UNDECIDED:
                low = value + 1

    def _gallop(self, trial: Callable[[int], int]) -> None:
        """Ask for just below the best value, and take longer strides while that succeeds."""
        incumbent, stride = self._incumbent, 0
        while self._is_open:
            best = self._below_best
            if trial(max(best - stride, incumbent.bound)) == FOUND:
                gap = self._below_best - incumbent.bound
                stride = min(max(3 * stride, gap // 16), gap // 2)
            elif stride:
                stride = stride // 4 * (stride > best // _PRECISION)
            elif best == self._below_best:
                return

    def _raise_bound(self, width: int) -> None:
        incumbent = self._incumbent
        while self._is_open and incumbent.value < INFINITY:
            gap = self._below_best - incumbent.bound
            if self._trial(incumbent.bound + int(gap * self._stride), width) == UNDECIDED:
                self._stride = max(self._stride * 0.7, 0.1)
                return
            if gap < incumbent.value // _PRECISION:
                return

    def _anneal(self, steps: int) -> None:
        """Cool once from the best stretches, and leave the order where that ends."""
        incumbent, engines, best = self._incumbent, self._engines, self._incumbent.best
        order, groups = (best.order, best.groups) if best else (self._order, self._order[:0])
        people = incumbent.model(order, max(self._below_best, 1)).people
        state = engines.ordering(order, groups, people, steps)
        while self._is_open and state.schedule["batches"][0]:
            if found := engines.anneal(incumbent.model(order, self._below_best), state):
                incumbent.offer(found)
        self._order = state.order[0]
