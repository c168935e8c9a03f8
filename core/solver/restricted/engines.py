"""One thread's ways to answer a question: the repair search, the beam, and annealing."""

import math
from typing import NamedTuple

import numpy as np

from core.solver.instance import Ints
from core.solver.kernels.machine import BOUND, HALT, VALUE, Floats
from core.solver.kernels.restricted.anneal import BATCH, CLIMATE, Walk, anneal
from core.solver.kernels.restricted.beam import fill_stations, inherit
from core.solver.kernels.restricted.frontier import FRAME, NODE, TALLY, Beam
from core.solver.kernels.restricted.model import FOUND, REFUTED, UNDECIDED, Model
from core.solver.kernels.restricted.repair import DECISION, repair
from core.solver.restricted.layout import Layout, mirrored, renumbered

# What the beams of all threads may hold together.
BEAM_BYTES = 400_000_000
_DEEPEST_PATH = 100_000
_OUTLOOK_COLUMNS = 128
_OUTLOOK_STATIONS = 500
# What a call costs in Python, in steps.
_CALL_STEPS = 20_000


Seed = int | list[int] | np.random.Generator


class Answer(NamedTuple):
    assignment: Ints | None = None
    # It is proven that there is no assignment.
    refuted: bool = False


class Engines:
    """Effort is counted in steps, which take about 15 ns each, so that runs are repeatable."""

    def __init__(self, layout: Layout, seed: Seed, memory: int = BEAM_BYTES) -> None:
        self.layout = layout
        self.steps = 0
        self.random = np.random.default_rng(seed)
        self._memory = memory
        self._blame = np.zeros(layout.instance.size, np.int64)
        self._mean_time = max(layout.instance.total / layout.instance.size, 1.0)

    def for_layout(self, layout: Layout) -> "Engines":
        """Engines for a related instance, which draw on the same random numbers."""
        return Engines(layout, self.random, self._memory)

    def repair(self, model: Model, steps: int = 0) -> Answer:
        """With no steps, it looks at the root alone, and leaves the windows in the model."""
        tasks = model.tasks
        node_steps = 5 * len(tasks) + len(model.links) + len(model.stations)
        nodes = 1 + steps // node_steps
        path = np.empty(min(nodes, _DEEPEST_PATH), DECISION)
        tasks["blame"] = self._blame // 2
        outcome = repair(model, self.layout.kin, path, nodes)
        if steps:
            self._blame = tasks["blame"].copy()
        self.steps += _CALL_STEPS + node_steps + steps * (outcome == UNDECIDED)
        return _answer(outcome, tasks["at"])

    def beam(self, model: Model, width: int, backwards: bool) -> Answer:
        root = self.repair(model)
        if root.refuted or root.assignment is not None or _is_moot(model):
            return root
        if backwards:
            model = mirrored(model)
        counting = bool((model.tasks["homes_end"] > model.tasks["homes"]).any())
        order = self._order(model, counting)
        model = renumbered(model, order)
        beam = self._beam(model, width, counting)
        outcome = fill_stations(model, beam)
        self.steps += _CALL_STEPS + int(beam.tally["steps"][0])
        at = np.empty_like(order)
        at[order] = model.tasks["at"]
        return _answer(outcome, len(model.stations) - 2 - at[::-1] if backwards else at)

    def climate(self, steps: int) -> np.ndarray:
        """A cooling schedule of this length, which several calls of `anneal` may share."""
        climate = np.zeros(1, CLIMATE)
        batches = 1 + steps // (3 * BATCH)
        hot = self._mean_time * self.between(0.02, 0.3)
        cold = max(hot * self.between(0.02, 0.3), 0.1)
        climate[0] = batches, max(hot, cold), min(cold / hot, 1) ** (1 / batches), 4.0
        self.steps += steps
        return climate

    def anneal(self, model: Model, start: Ints, climate: np.ndarray) -> Answer:
        """`start` lies within the model's stations, and obeys precedence and the restrictions."""
        model.tasks["at"] = start
        lineup = np.argsort(start, kind="stable")
        begins = np.searchsorted(start[lineup], np.arange(len(model.stations)))
        seed = self.random.integers(1, 2**62, size=1)
        self.steps += _CALL_STEPS + 10 * len(start)
        walk = Walk(lineup, np.argsort(lineup), begins, climate, seed)
        return _answer(anneal(model, walk), model.tasks["at"])

    def between(self, low: float, high: float) -> float:
        return low * math.pow(high / low, self.random.random())

    def _order(self, model: Model, counting: bool) -> Ints:
        """An order in which to try the tasks: by anchor, by urgency, and long ones first."""
        tasks = model.tasks
        share = tasks["time"] / model.cycle_time
        keys = -tasks["tail"] - share * self.between(0.1, 10)
        keys += self.random.random(len(tasks)) * self.between(0.01, 1)
        if counting:
            station = np.where(tasks["anchor"] < 0, tasks["first"], tasks["anchor"])
            keys = station + (keys - keys.min()) / (np.ptp(keys) + 1)
        inherit(tasks, model.links, keys)
        return np.argsort(keys, kind="stable")

    def _beam(self, model: Model, width: int, counting: bool) -> Beam:
        tasks, count, cycle_time = model.tasks, len(model.stations) - 1, model.cycle_time
        times, words = tasks["time"], len(tasks) // 64 + 1
        tasks["halves"] = np.sign(2 * times - cycle_time) + 1
        thirds = np.sign(3 * times - cycle_time) + 1, np.sign(3 * times - 2 * cycle_time) + 1
        tasks["sixths"] = np.array([0, 2, 3, 4, 6])[thirds[0] + thirds[1]]
        urgency = (tasks["tail"] - tasks["tail"].min()) / count
        bonus = self.between(0.005, 0.5) * times / cycle_time + self.between(0.005, 0.5) * urgency
        tasks["reward"] = times / self._mean_time * (1 + bonus)
        move_weight = self.between(0.3, 3) if counting else 0.0
        outlook = np.zeros((count, 1))
        if counting and count <= _OUTLOOK_STATIONS:
            outlook = self._outlook(model) * (move_weight * self.between(0.3, 2))

        patience = 400 + 20 * width
        width = max(1, min(width, self._memory // (count * (NODE.itemsize + 8 * words) + 48)))
        nodes = np.empty(1 + count * width, NODE)
        sets = np.empty((len(nodes), words), np.int64)
        nodes[0] = sets[0] = 0
        return Beam(
            nodes=nodes,
            sets=sets,
            heap=np.empty(width, np.int64),
            parents=np.empty(width, np.int64),
            buckets=np.full(2 << width.bit_length(), -1, np.int64),
            frames=np.empty(len(tasks), FRAME),
            done=np.zeros(words, np.int64),
            ready=np.zeros(words, np.int64),
            tally=np.zeros(1, TALLY),
            outlook=outlook,
            move_weight=move_weight,
            thrift=move_weight * self.between(0.1, 1.5),
            patience=patience,
        )

    def _outlook(self, model: Model) -> Floats:
        """Guess the later moves from the work that must cross each border between stations."""
        tasks, count = model.tasks, len(model.stations) - 1
        station = np.where(
            tasks["anchor"] < 0, (tasks["first"] + tasks["last"]) // 2, tasks["anchor"]
        )
        total, cycle_time = float(self.layout.instance.total), float(model.cycle_time)
        beyond = total - np.bincount(station, tasks["time"], count).cumsum()
        spare_today = np.arange(count - 1, -1, -1) * cycle_time - beyond
        spare = (np.arange(_OUTLOOK_COLUMNS) + 0.5) / _OUTLOOK_COLUMNS
        spare *= count * cycle_time - total
        crossing = np.abs(spare - spare_today[:, None]) / self._mean_time
        outlook = np.zeros_like(crossing)
        for k in range(count - 3, -1, -1):
            outlook[k] = np.minimum.accumulate(outlook[k + 1] + crossing[k + 1])
        return outlook


def _is_moot(model: Model) -> bool:
    return bool(model.live[HALT] or not model.live[BOUND] <= model.value < model.live[VALUE])


def _answer(outcome: int, at: Ints) -> Answer:
    return Answer(at.copy() if outcome == FOUND else None, outcome == REFUTED)
