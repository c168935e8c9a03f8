"""Lower bounds on the workers of a set of tasks: each need, and dual feasible functions of it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from core.solver.assignment.instance import Ints
from core.solver.kernels.general.model import GeneralModel, Records
from core.solver.kernels.general.nodes import RESOURCE
from core.solver.plain.dual_feasible import quick_functions
from core.solver.pruning import Pruning

_DUAL_FUNCTIONS, _PACKED_NEEDS = 2, 3
# A function that fills a smaller share of the workers is not worth its time.
_LEAST_FILL = 0.6


class Resource(NamedTuple):
    """`per` workers, or else stations, hold no more than `share` of the amounts."""

    amounts: Ints
    share: int
    per: int = 1
    by_station: bool = False

    @property
    def workers(self) -> float:
        """How many the tasks take. It only ranks resources; proofs compare whole numbers."""
        return int(self.amounts.sum()) * self.per / self.share


def resources_of(model: GeneralModel, pruning: frozenset[Pruning]) -> tuple[Records, Ints]:
    """The kernel's records, and a row of amounts for each task. The needs come first."""
    needs = [
        Resource(amounts, *_best_rate(model.capacity[:, need]), need >= model.timed)
        for need, amounts in enumerate(model.needs.T)
    ]
    ranked = sorted(_dual_feasible(model, needs, pruning), key=lambda each: -each.workers)
    chosen = needs + [
        f for f in ranked[:_DUAL_FUNCTIONS] if f.workers > _LEAST_FILL * model.workers
    ]
    records = np.zeros(len(chosen), RESOURCE)
    for row, (amounts, share, per, by_station) in enumerate(chosen):
        enough = int(np.maximum(amounts, 0).sum()) * per // share + 1
        records[row] = amounts.sum(), 0, share, per, enough, by_station, per / share, 0, 0
    return records, np.column_stack([resource.amounts for resource in chosen])


def _best_rate(capacity: Ints) -> tuple[int, int]:
    """The capacity and the size of the crew that has the most for each worker."""
    share, per = max(int(capacity[1]), 1), 1
    for crew, held in enumerate(capacity.tolist()):
        if crew and held * per > share * crew:
            share, per = held, crew
    return share, per


def _dual_feasible(
    model: GeneralModel, needs: list[Resource], pruning: frozenset[Pruning]
) -> Iterator[Resource]:
    largest = len(model.capacity) - 1
    packed = needs[: model.timed] * (Pruning.PACKING_OF_TIMES in pruning)
    for need in sorted(packed, key=lambda need: -need.workers)[:_PACKED_NEEDS]:
        if 4 * int(need.amounts.max()) > need.share:
            for weights, capacity in quick_functions(need.amounts, need.share):
                yield Resource(weights, capacity)
    if largest > model.default_max_workers and Pruning.LARGE_CREWS in pruning:
        # A crew can use the fraction of a tick that a lone worker loses. But a crew above the
        # default needs a task that allows it, so that gain is taken off such tasks.
        share, per = _best_rate(model.capacity[: model.default_max_workers + 1, 0])
        gains = np.maximum.accumulate(model.capacity[:, 0] * per - np.arange(largest + 1) * share)
        yield Resource(needs[0].amounts * per - gains[model.tasks["max_workers"]], share)
