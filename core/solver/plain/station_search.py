"""One run of the station-oriented search: its arrays, and what its outcome shows."""

import copy
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from core.basics.limits import MAX_TASKS
from core.solver.assignment.instance import Ints
from core.solver.kernels.machine import Floats
from core.solver.kernels.plain import layers as slots
from core.solver.kernels.plain.candidates import LISTED_COLUMNS, SCRATCH_ROWS, Candidates
from core.solver.kernels.plain.layers import Layers
from core.solver.kernels.plain.merging import absorb
from core.solver.kernels.plain.plan import RESERVE, SIDE, STATION, SearchPlan
from core.solver.kernels.plain.search import EXHAUSTED, FOUND, OUT_OF_MEMORY, PAUSED, advance
from core.solver.plain.trials import PlainTrials, Trial
from core.solver.pruning import Pruning

# The sums that candidates can make are kept in about this many bits. With few stations there are
# few states, so each can have more.
_SUM_BITS, _SUM_BITS_A_LINE, _SUM_BITS_A_STATE = 1 << 14, 1 << 19, 1 << 26
# A beam looks at about so many tasks for each station.
_BEAM_CANDIDATES = 128
_KEYS = np.random.default_rng(0).integers(0, 2**62, MAX_TASKS)


@dataclass(frozen=True)
class BeamLimits:
    """How a beam is cut: the states kept a level, and the loads that each gets in a band."""

    width: int
    loads: int
    # What placing each task adds to a state's rank.
    gain: Ints
    # Of states that differ in the other tasks alone, only the best is kept.
    distinguishing: NDArray[np.bool_]


class PlainStationSearch:
    """`sides` says which side's next station each level fills. With no beam the search is exact.

    `priority` has a row a side; loads are tried with the tasks of highest priority first.
    """

    def __init__(
        self,
        trials: PlainTrials,
        trial: Trial,
        sides: Ints,
        priority: Floats,
        memory: int,
        beam: BeamLimits | None = None,
    ) -> None:
        self._trials, self._trial = trials, trial
        # A lent part of a level proves nothing by itself.
        self._is_part = False
        size = len(trial.times)
        levels = np.zeros((3, len(sides)), np.int64)
        levels[SIDE] = sides
        levels[STATION] = np.where(sides, np.cumsum(sides), np.cumsum(1 - sides)) - 1
        by_priority = np.argsort(priority, axis=1, kind="stable")
        self._plan = SearchPlan(
            levels,
            np.stack((by_priority, np.argsort(by_priority, axis=1)), axis=1),
            beam.gain if beam else np.zeros(size, np.int64),
            _KEYS[:size] * (beam.distinguishing if beam else 1),
            beam.width if beam else 0,
            beam.loads if beam else 0,
            not beam and Pruning.STATE_DOMINANCE in trials.pruning,
            trials.incumbent.shared,
            trial.value,
        )
        # Up to here the search has kept to the side that it began at.
        self._one_sided = int(np.argmax(np.append(sides != sides[0], True)))
        self._candidates = _candidates(trial, _BEAM_CANDIDATES if beam else 2 * size + 1)
        self._layers = self._rooted_layers(memory, beam.width if beam else 0)
        # The parts that it lends keep these.
        self._whole = self._layers
        self.outcome = PAUSED

    @property
    def work(self) -> int:
        return int(self._layers.state[slots.WORK])

    @property
    def level(self) -> int:
        return int(self._layers.state[slots.LEVEL])

    @property
    def open_states(self) -> int:
        return self.unexpanded + int(self._layers.state[slots.CHILDREN])

    @property
    def unexpanded(self) -> int:
        return int(self._layers.state[slots.PARENTS] - self._layers.state[slots.CURSOR])

    @property
    def is_whole(self) -> bool:
        """Whether no state has been dropped, other than by a bound or a dominance rule."""
        return bool(self._layers.state[slots.CUT_LEVEL] == slots.NEVER_CUT)

    def advance(self, work: int = 2**62) -> None:
        """Search on for so much work. Whatever is proven goes to the trial and the incumbent."""
        trial, plan, layers, known = self._trial, self._plan, self._layers, self._one_sided
        near, stations = plan.levels[SIDE, 0], trial.arrays.stations
        if Pruning.IDLE_AT_THE_ENDS in self._trials.pruning:
            plan.levels[RESERVE, :known] = trial.least_idle[1 - near, stations - 1 :: -1][:known]
        graph = self._trials.graph
        self.outcome = advance(
            graph, trial.arrays, plan, layers, self._whole, self._candidates, self.work + work
        )
        if self._is_part:
            return
        if self.outcome == EXHAUSTED and self.is_whole:
            self._trials.incumbent.raise_bound(trial.value + 1)
        elif self.outcome == FOUND:
            self._trials.incumbent.offer(self._assignment())
        elif whole := min(known, self.level, int(layers.state[slots.CUT_LEVEL]) - 1):
            # The dominance rules only ever move work towards this side, so no balance wastes
            # less time in these stations than the best state does.
            idle = np.zeros(stations + 1, np.int64)
            idle[1 : whole + 1] = trial.slack - layers.most_slack[1 : whole + 1]
            least = trial.least_idle[near]
            np.maximum(least, np.maximum.accumulate(idle), out=least)

    def lend(
        self, count: int, memory: int, used: "PlainStationSearch | None"
    ) -> "PlainStationSearch":
        """A search that takes so many of this level's states one station further, on any thread.
        It has the arrays of a `used` one. This one must rest until all are taken back."""
        part, state = used or copy.copy(self), self._layers.state
        if not used:
            part._is_part, part._one_sided = True, 0
            part._candidates = _candidates(self._trial, self._candidates.enough)
            part._layers = part._rooted_layers(memory, 0)
        level, first, layers = self.level, int(state[slots.CURSOR]), part._layers
        count = min(count, self.unexpanded, layers.rows.shape[1])
        part._plan = self._plan._replace(levels=self._plan.levels[:, level : level + 1].copy())
        layers.rows[0, :count] = self._layers.rows[level & 1, first : first + count]
        layers.rows[0, :count, slots.LINK] = np.arange(first, first + count)
        _begin(layers.state, count)
        part.outcome = PAUSED
        state[slots.CURSOR] += count
        return part

    def take_back(self, part: "PlainStationSearch") -> None:
        """Add the children of a lent search that has ended."""
        layers = part._layers
        children = layers.rows[1, : layers.state[slots.PARENTS]]
        is_complete = part.outcome != OUT_OF_MEMORY and part.is_whole
        if is_complete:
            children[:, slots.LINK] = layers.trail[children[:, slots.LINK]]
        if not (is_complete and absorb(self._layers, children)):
            self.outcome = OUT_OF_MEMORY
        self._layers.state[slots.WORK] += part.work

    def _assignment(self) -> Ints:
        """After FOUND, follow the trail back from the first state. Empty stations are dropped."""
        levels, trail = self._plan.levels, self._layers.trail
        assignment, last = np.empty(len(self._trial.times), np.int64), levels.shape[1] - 1
        stations = np.where(levels[SIDE], last - levels[STATION], levels[STATION])
        place = int(self._layers.rows[self.level & 1, 0, slots.LINK])
        for station in stations[::-1].tolist():
            assignment[trail[place + 2 : place + 2 + trail[place + 1]]] = station
            place = int(trail[place])
        return np.unique(assignment, return_inverse=True)[1]

    def _rooted_layers(self, memory: int, width: int) -> Layers:
        arrays, depth = self._trial.arrays, self._plan.levels.shape[1]
        size = arrays.weights.shape[1]
        row_words = slots.SET + len(self._candidates.left)
        rows = 2 * width + 8 if width else max(memory * 2 // 3 // (16 * row_words + 32), 2)
        trail = width * (size + 2 * depth) * 2 if width else memory // 12
        # Pages that are never written cost nothing.
        layers = Layers(
            state=np.zeros(slots.STATE_SLOTS, np.int64),
            rows=np.empty((2, rows, row_words), np.int64),
            table=np.empty((2, 4 * rows + 64), np.int32),
            trail=np.empty(min(trail, memory // 4) + 2 * size + 64 * row_words, np.int32),
            scores=np.empty(rows if width else 0, np.int64),
            most_slack=np.zeros(depth + 1, np.int64),
        )
        root = layers.rows[0, 0]
        root[: slots.SLACK] = 0
        root[slots.SLACK : slots.SET] = depth * arrays.capacity - arrays.weights.sum(axis=1)
        members = np.zeros(64 * len(self._candidates.left), np.uint8)
        members[:size] = 1
        root[slots.SET :] = np.packbits(members, bitorder="little").view(np.int64)
        _begin(layers.state, 1)
        return layers


def _begin(state: Ints, parents: int) -> None:
    state[:] = 0
    state[slots.PARENTS], state[slots.TABLE_SIZE] = parents, 16
    state[slots.CUTOFF], state[slots.CUT_LEVEL] = slots.NO_CUTOFF, slots.NEVER_CUT


def _candidates(trial: Trial, enough: int) -> Candidates:
    size, cycle = len(trial.times), trial.cycle
    more = min(_SUM_BITS_A_LINE // trial.arrays.stations, _SUM_BITS_A_STATE // size)
    grain, words = (cycle // max(_SUM_BITS, more)).bit_length(), (size + 63) // 64
    return Candidates(
        listed=np.empty((size + 1, LISTED_COLUMNS), np.int64),
        enough=enough,
        sums=np.empty((size + 1, (cycle >> grain) // 64 + 1), np.int64),
        grain=grain,
        rates=np.empty(size + 1),
        left=np.empty(words, np.int64),
        scratch=np.zeros((SCRATCH_ROWS, size + 1), np.int64),
        screen=np.empty((2, words), np.int64),
    )
