"""A bound that holds for any links: each piece goes to the person who does it at the least cost.

A person's tick has a price. What all pieces then cost at least must be within what the cycles of
the dearest people are worth. At the best prices, that is the linear program of sharing the tasks.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from core.solver.kernels.chain.model import UNABLE
from core.solver.kernels.machine import Floats, Ints

# The pieces are shared out by a soft minimum, which hardens between these exponents. Each round
# scales the prices towards even loads (Sinkhorn, 1967).
_SOFTEST, _HARDEST = 4, 4000
# The most rounds, and the most times that all rounds together look at.
_MOST_ROUNDS, _MOST_CELLS = 400, 6_000_000
_PRICE_BITS = 20


class PriceBound(NamedTuple):
    # For each group, its price. For each task, the least cost of a piece.
    prices: Ints
    costs: Floats
    # The least cost of all pieces, and what a tick of the dearest 1, 2, ... people is worth.
    total: int
    budgets: Ints

    @classmethod
    def of(
        cls,
        times: Ints,
        counts: Ints,
        bundle: int,
        people: int,
        is_over: Callable[[], bool] = lambda: False,
    ) -> "PriceBound":
        """Prices that suit so many people. Somebody must be able to do each task."""
        able = times < UNABLE
        logs = _log_prices(np.where(able, times, np.inf), counts, people, is_over)
        prices = 1 + (np.exp(logs - logs.max()) * (1 << _PRICE_BITS)).astype(np.int64)
        # Times are rounded down until their products with the prices fit.
        shift = max(int(times[able].max()).bit_length() + _PRICE_BITS - 60, 0)
        costs = np.where(able, (times * able >> shift) * prices[:, None], UNABLE).min(axis=0)
        budgets = np.sort(np.repeat(prices, counts))[::-1].cumsum()
        return cls(prices, costs * 2.0**shift, sum(costs.tolist()) * bundle << shift, budgets)

    def least_capacity(self, people: int) -> int:
        return -(-self.total // int(self.budgets[:people][-1]))

    def fewest_people(self, capacity: int) -> int:
        """One more than there are, if they do not suffice."""
        return 1 + sum(budget * capacity < self.total for budget in self.budgets.tolist())


def _log_prices(times: Floats, counts: Ints, people: int, is_over: Callable[[], bool]) -> Floats:
    logs, spare = np.zeros(len(counts)), max(int(counts.sum()) - people, 0)
    times = times[:, times.min(axis=0) > 0]
    if len(counts) == 1 or not times.size:
        return logs
    log_times, times = np.log(times), np.where(times < np.inf, times, 0)
    rounds = min(_MOST_ROUNDS, _MOST_CELLS // times.size)
    for exponent in np.geomspace(_SOFTEST, min(_HARDEST, 1 + rounds**1.5), rounds):
        if is_over():
            break
        loads = (_shares(exponent * (log_times + logs[:, None])) * times).sum(axis=1)
        prices = np.exp(logs - logs.max())
        # Those who are left out count as busy with one more task, which takes all the same time.
        away = spare * _shares(exponent * logs - np.log(counts))
        capacity = prices @ loads / max(prices @ (counts - away), 1e-9)
        logs += np.log(((loads / capacity + away) / counts).clip(0.05, 20)) / exponent
    return logs


def _shares(costs: Floats) -> Floats:
    """The soft minimum of each column: shares that add up to 1, and fall with the cost."""
    shares = np.exp((costs.min(axis=0) - costs).clip(min=-60))
    return shares / shares.sum(axis=0)
