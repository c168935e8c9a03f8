"""Runs beams, each with weights of its own, since no one ranking of states suits every line."""

from dataclasses import dataclass, fields, replace

import numpy as np

from core.solver.kernels.plain.plan import SCORE_PER_TICK
from core.solver.plain.station_search import BeamLimits, PlainStationSearch
from core.solver.plain.trials import PlainTrials, Trial

# What making a run's arrays costs, in units of the kernels' work.
_SETUP_WORK = 12_000


@dataclass(frozen=True)
class PlainBeamWeights:
    """States rank by the time placed, plus small bonuses. Time alone uses up the short tasks,
    which later stations need to fill their gaps."""

    first_side: int
    # The share of the stations that are filled from the first side; 1 for all.
    turn: float
    # Bonuses for placing long tasks and tasks with much work behind them; a penalty on each task.
    long_bonus: float
    tail_bonus: float
    task_penalty: float
    # How far the dual values of bin packing stand in for the times, where they are known.
    dual_share: float
    # Loads are tried with long tasks first (1), or with long tails first (0).
    blend: float
    loads: int
    # The share of the tasks, the shortest, that do not tell states apart.
    merged_share: float

    @classmethod
    def plain(cls, first_side: int) -> "PlainBeamWeights":
        """Middling weights, for a beam that costs little."""
        return cls(
            first_side,
            turn=1,
            long_bonus=0.03,
            tail_bonus=0.03,
            task_penalty=0.01,
            dual_share=0,
            blend=0.7,
            loads=4,
            merged_share=0,
        )

    @classmethod
    def drawn(cls, rng: np.random.Generator) -> "PlainBeamWeights":
        return cls(
            first_side=int(rng.integers(2)),
            turn=1 if rng.random() < 0.6 else rng.uniform(0, 0.7),
            long_bonus=10 ** rng.uniform(-3, -0.3),
            tail_bonus=10 ** rng.uniform(-2.7, -0.5),
            task_penalty=10 ** rng.uniform(-3, -1.3),
            dual_share=max(rng.uniform(-0.7, 1), 0),
            blend=rng.random() ** 0.7,
            loads=int(10 ** rng.uniform(0.9, 1.8)),
            merged_share=max(rng.uniform(-0.2, 0.6), 0),
        )

    def varied(self, rng: np.random.Generator) -> "PlainBeamWeights":
        """Mostly the same weights, with the bonuses nudged and one or two others drawn anew."""
        other = PlainBeamWeights.drawn(rng)
        changes = {
            name: getattr(self, name) * float(np.exp(rng.normal(0, 0.3)))
            for name in ("long_bonus", "tail_bonus", "task_penalty")
        }
        for field in fields(self)[1:]:
            if rng.random() < 0.15:
                changes[field.name] = getattr(other, field.name)
        return replace(self, **changes)


class BeamRunner:
    """Runs the beams of one thread, and counts their work."""

    def __init__(self, trials: PlainTrials, rng: np.random.Generator, memory: int) -> None:
        self.trials, self.rng, self._memory = trials, rng, memory
        instance = trials.incumbent.instance
        self._tails = trials.graph.tails / max(instance.total, 1)
        self._relative_tails = self._tails / (self._tails.max(axis=1, keepdims=True) + 1e-12)
        self.widest = max(memory // (16 * instance.size + 600), 1)
        self._by_time = np.sort(instance.times)
        self.work = 0

    def run(self, trial: Trial, weights: PlainBeamWeights, width: int) -> PlainStationSearch:
        times, stations = trial.times, trial.arrays.stations
        sides = np.full(stations, weights.first_side, np.int64)
        sides[1 + int(weights.turn * stations) :] ^= 1

        share, noise = times / trial.cycle, self.rng.random((2, len(times)))
        priority = weights.blend * share / (share.max() + 1e-12) + 0.05 * noise[0]
        priority = priority + (1 - weights.blend) * self._relative_tails
        bonus = weights.long_bonus * (share + 0.02 * noise[1])
        bonus += weights.tail_bonus * self._tails[sides[-1]]
        gain = times * (1 + bonus) - weights.task_penalty * times.mean()
        if guides := list(self.trials.duals.values()):
            duals = guides[self.rng.integers(len(guides))]
            gain += weights.dual_share * (trial.cycle * (duals.weights / duals.capacity) - times)

        loads = min(weights.loads, 10 + 4 * width)
        beam = BeamLimits(
            width=min(width, self.widest),
            loads=loads,
            gain=(gain * SCORE_PER_TICK).astype(np.int64),
            distinguishing=times >= self._by_time[int(weights.merged_share * len(times))],
        )
        run = PlainStationSearch(self.trials, trial, sides, priority, self._memory, beam)
        run.advance()
        self.work += run.work + _SETUP_WORK + 10 * len(times)
        return run
