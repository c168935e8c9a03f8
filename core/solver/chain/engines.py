"""One thread's engines: the search of one order of the tasks, and annealing over the orders."""

import numpy as np

from core.solver.chain.pieces import Pieces, Stretches
from core.solver.chain.prices import PriceBound
from core.solver.general.station_search import between
from core.solver.kernels.chain.anneal import BATCH, CUT, ORDER_SCHEDULE, Ordering, anneal_orders
from core.solver.kernels.chain.beam import FIELD, STATE, STRETCH, TALLY, ChainBeam, fill_stretches
from core.solver.kernels.chain.model import ChainModel
from core.solver.kernels.chain.prices import PathTables, ascend, tabulate
from core.solver.kernels.general.model import FOUND, REFUTED, UNDECIDED, Records
from core.solver.kernels.machine import Ints

# The fewest and the most entries of a table of paths. Between them, it grows with the beam.
_FEWEST_ENTRIES, _MOST_ENTRIES = 150_000, 4_000_000
# The subgradient steps of a trial, and the length of the first.
_FEWEST_ROUNDS, _MOST_ROUNDS, _STEP = 20, 1000, 0.02
# A cooling draws its first temperature, the share of it that is left at the end, and what idle
# time counts for, from these ranges.
_HOT, _COOLED, _IDLE_SHARE = (0.06, 0.5), (0.01, 0.05), (0.25, 0.65)
# What a call costs in Python, in steps.
_CALL_STEPS = 20_000


class ChainEngines:
    """Effort is counted in steps, which take about 10 ns each, so that runs are repeatable."""

    def __init__(self, pieces: Pieces, bound: PriceBound, seed: list[int], memory: int) -> None:
        self.pieces, self.steps, self.random = pieces, 0, np.random.default_rng(seed)
        self._bound, self._memory = bound, memory
        self._fields, self._everybody = _fields(pieces.counts, self.random)
        # The logarithms of the path bound's prices, which each trial takes from the last.
        self._logs = np.log(bound.prices)

    def widest(self, people: int) -> int:
        """The widest beam that the memory holds."""
        state = 4 * (STATE.itemsize + self._everybody.nbytes) + 48
        return max(self._memory // (state + people * STRETCH.itemsize // 2), 1)

    def search(self, model: ChainModel, width: int) -> tuple[int, Stretches | None]:
        """Search the model's order of the tasks. Returns the outcome, and stretches if FOUND."""
        groups, effort = len(model.counts), width * model.people * (len(model.counts) + 20)
        tables = self._tables(model, effort)
        rounds = min(max(effort * 2 // tables.gains.size, _FEWEST_ROUNDS), _MOST_ROUNDS)
        rounds *= groups > 1
        self.steps += _CALL_STEPS + tables.gains.size * (20 + rounds) // 10
        if not tabulate(model, tables):
            return UNDECIDED, None
        threshold = ascend(model, tables, rounds, _STEP * between(self.random, 0.3, 1))
        if threshold < 0:
            return REFUTED, None
        beam = self._beam(model.people, width)
        outcome, count = fill_stretches(model, tables, beam, threshold)
        self.steps += int(beam.tally["expanded"][0]) * (groups + 20)
        if outcome != FOUND:
            return outcome, None
        return outcome, Stretches.of(model.order, beam.groups[:count], beam.ends[:count])

    def ordering(self, order: Ints, groups: Ints, people: int, steps: int) -> Ordering:
        """A state for `anneal` that begins with these groups, and a cooling of so many steps."""
        pieces, bound = self.pieces, self._bound
        left = pieces.counts - np.bincount(groups, minlength=len(pieces.counts))
        others = self.random.permutation(np.repeat(np.arange(len(left)), left))
        schedule, batches = np.zeros(1, ORDER_SCHEDULE), 1 + steps // (BATCH * (10 + people))
        scale = bound.total / people or 1.0
        hot, cooling = between(self.random, *_HOT), between(self.random, *_COOLED) ** (1 / batches)
        schedule[0] = batches, hot, cooling, between(self.random, *_IDLE_SHARE)
        self.steps += steps
        return Ordering(
            predecessors=pieces.predecessors,
            successors=pieces.successors,
            order=np.stack((order, order)),
            staff=np.stack([np.append(groups, others)] * 2),
            cuts=np.zeros((2, people + 1), CUT),
            places=np.argsort(order),
            weights=bound.prices / scale,
            penalties=(2 * bound.costs + bound.costs.mean()) / scale + 1e-6,
            schedule=schedule,
            random=self.random.integers(1, 2**62, size=1),
        )

    def anneal(self, model: ChainModel, state: Ordering) -> Stretches | None:
        """Go on with the state's cooling until it meets the model."""
        self.steps += _CALL_STEPS
        if anneal_orders(model, state) != FOUND:
            return None
        cuts = state.cuts[0, 1 : model.people + 1]
        ends = (cuts["place"] + 1) * model.bundle - cuts["left"]
        return Stretches.of(state.order[0], state.staff[0, : model.people], ends)

    def _tables(self, model: ChainModel, effort: int) -> PathTables:
        groups, size = model.times.shape
        # A cell takes a step for each task of a stretch.
        entries = min(max(effort // 4, _FEWEST_ENTRIES), _MOST_ENTRIES) * (groups > 1)
        entries //= 1 + size // model.people // 10
        stride = -(-size * model.bundle // max(entries // groups, model.people))
        cells = 1 - (-size * model.bundle // stride)
        return PathTables(
            stride=stride,
            reached=np.empty((cells, groups), np.int32),
            rest=np.empty(cells, np.int64),
            gains=np.empty((cells, groups), np.int32),
            prices=np.empty(groups, np.int64),
            logs=np.empty(groups),
            best_logs=self._logs,
            by_price=np.argsort(-self._logs),
            excess=np.empty(groups),
            trend=np.empty(groups),
        )

    def _beam(self, people: int, width: int) -> ChainBeam:
        states = np.empty((2, 2 * width), STATE)
        words = np.empty((2, 2 * width, len(self._everybody)), np.int64)
        states[0, 0], words[0, 0] = 0, self._everybody
        return ChainBeam(
            states=states,
            words=words,
            fields=self._fields,
            buckets=np.empty(8 * width, np.int32),
            ranks=np.empty(2 * width),
            # Of a wide beam, few levels are full.
            trail=np.empty((people + 1) * min(width, max(self.widest(people) // 2, 1)), STRETCH),
            left=np.empty(len(self._fields), np.int32),
            tally=np.zeros(1, TALLY),
            groups=np.empty(people, np.int64),
            ends=np.empty(people, np.int64),
        )


def _fields(counts: Ints, random: np.random.Generator) -> tuple[Records, Ints]:
    """Where each group's count lies in a state's words, and the words with everybody."""
    fields, words, shift = np.zeros(len(counts), FIELD), [0], 0
    for group, count in enumerate(counts.tolist()):
        if shift + count.bit_length() > 63:
            words, shift = [*words, 0], 0
        fields[group] = len(words) - 1, shift, (1 << count.bit_length()) - 1, random.integers(2**62)
        words[-1] |= count << shift
        shift += count.bit_length()
    return fields, np.array(words, np.int64)
