"""One run of the station-oriented search: its arrays, and the weights by which it ranks nodes."""

import math
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np

from core.solver.assignment.instance import UNLIMITED, Ints
from core.solver.general.encoding import Encoding, Target, mirrored
from core.solver.general.lagrangian import LagrangianBound
from core.solver.kernels.general.beam import fill_stations
from core.solver.kernels.general.model import FOUND, GeneralModel, Records
from core.solver.kernels.general.nodes import (
    ANSWER,
    COUNTERS,
    ENTRY,
    FRAME,
    ITEM,
    LEVEL,
    NODE,
    SETTINGS,
    BeamArrays,
)
from core.solver.pruning import Pruning

# How many stations ahead the work that falls due is checked.
_HORIZON = 40
# The bits for the sums that candidates can make: for each, and for all.
_SUM_BITS, _ALL_BITS = 16384, 1 << 24
# A beam looks at about so many tasks for each station, or at so many stations' worth.
_CANDIDATES, _CANDIDATE_STATIONS = 100, 4


def between(random: np.random.Generator, low: float, high: float) -> float:
    """A random number whose logarithm is uniform."""
    return low * math.pow(high / low, random.random())


def _within(low: float, high: float) -> Any:
    return field(metadata={"range": (low, high)})


@dataclass(frozen=True)
class GeneralBeamWeights:
    """No one ranking suits every line. So each run draws its own weights, from these ranges."""

    # Loads are tried with urgent tasks first, or long ones, or by chance.
    length: float = _within(0.3, 100)
    noise: float = _within(0.01, 1)
    # Bonuses for placing long tasks, and urgent ones.
    long_bonus: float = _within(0.002, 0.2)
    tail_bonus: float = _within(0.04, 2.5)
    # A penalty on each task, in tasks of mean time, which saves short ones for filling up.
    task_penalty: float = _within(0.003, 0.2)
    # A move, in tasks of mean time; and the idle time left, in moves.
    move: float = _within(0.6, 6)
    slack_weight: float = _within(0.05, 0.8)
    # How far the Lagrangian bound on the moves stands in for that idle time.
    lagrangian_share: float = _within(0.2, 1)
    # With several resources: the fullest, their mean, and the log of what each has to spare.
    fullest: float = _within(0.3, 1.5)
    others: float = _within(0.008, 0.3)
    spare: float = _within(0.002, 0.1)
    # The workers that the kinds waste, and the workers beyond the first at a station.
    kinds: float = _within(0.05, 0.9)
    extra_workers: float = _within(0.03, 1)
    # The steps for one node's loads, in the narrowest beam.
    step_limit: float = _within(80, 800)

    @classmethod
    def drawn(cls, random: np.random.Generator) -> "GeneralBeamWeights":
        return cls(*(between(random, *each.metadata["range"]) for each in fields(cls)))

    def varied(self, random: np.random.Generator) -> "GeneralBeamWeights":
        """Mostly the same weights, with a few drawn anew."""
        other = vars(GeneralBeamWeights.drawn(random))
        return replace(self, **{name: other[name] for name in other if random.random() < 0.25})


class GeneralStationSearch:
    """A beam of some width, or with width 0 an exact search. It may be paused, and go on.

    The model has been through the repair search's root, which sets its windows and anchors.
    """

    def __init__(
        self,
        encoding: Encoding,
        target: Target,
        model: GeneralModel,
        resources: tuple[Records, Ints],
        *,
        width: int,
        backwards: bool,
        weights: GeneralBeamWeights,
        random: np.random.Generator,
        memory: int,
        lagrangian: LagrangianBound | None,
    ) -> None:
        self._encoding, self.target, self._backwards = encoding, target, backwards
        self._model = model = mirrored(model) if backwards else model
        records, size, crews = resources[0].copy(), len(model.tasks), len(model.capacity) - 1
        self._scale, counting = float(records["scale"][0]), encoding.counts_moves(target)
        items, links = self._items(weights, random, counting, exact=not width)
        share = weights.lagrangian_share if lagrangian else 0.0
        slack_weight = weights.slack_weight * (1 - share)
        weights = replace(weights, slack_weight=slack_weight, lagrangian_share=share)
        settings = self._settings(records, weights, width, counting)

        words = size // 64 + 1
        room = max(memory // (NODE.itemsize + 8 * (words + crews + 3)), model.workers + 2)
        self._room = room
        breadth = min(width, room // model.workers) or room
        nodes = np.empty(min(2 + model.workers * breadth, room), NODE)
        sets = np.empty((len(nodes), words), np.int64)
        nodes[0] = sets[0] = 0
        no_bounds = np.zeros((0, 1), np.int64)
        self._beam = BeamArrays(
            nodes=nodes,
            sets=sets,
            levels=np.empty(crews, LEVEL),
            heaps=np.empty((crews, breadth + (not width)), np.int64),
            parents=np.empty(breadth, np.int64),
            buckets=np.zeros(1 << (len(nodes).bit_length() if width else 12), np.int64),
            items=items,
            links=links,
            resources=records,
            amounts=resources[1],
            done=np.zeros(words, np.int64),
            ready=np.zeros(len(items) // 64 + 1, np.int64),
            roots=np.empty(len(items) // 64 + 1, np.int64),
            entries=np.empty(len(items) + 1, ENTRY),
            sums=np.empty(
                (len(items) + 1, (model.most_work >> int(settings["grain"][0])) // 64 + 1), np.int64
            ),
            frames=np.empty(size, FRAME),
            stack=np.empty(2 * len(items), np.int64),
            counters=np.zeros(1, COUNTERS),
            settings=settings,
            move_bounds=lagrangian.ahead(model, backwards) if lagrangian else no_bounds,
        )

    @property
    def steps(self) -> int:
        return int(self._beam.counters["steps"][0])

    @property
    def progress(self) -> float:
        """The deepest level that has had a node, as a share of the workers."""
        last = int(self._beam.counters["used"][0]) - 1
        return int(self._beam.nodes["level"][last]) / self._model.workers if last > 1 else 0.0

    @property
    def nodes(self) -> int:
        return int(self._beam.counters["used"][0])

    @property
    def is_out_of_room(self) -> bool:
        return self.nodes == len(self._beam.nodes)

    def advance(self, steps: int = UNLIMITED) -> tuple[int, Ints | None]:
        """The kernel's outcome after about so many more steps, and the assignment if FOUND."""
        beam, model = self._beam, self._model
        if beam.settings["exact"][0]:
            beam.settings["step_limit"] = steps
            wanted = min(self.nodes + steps // 50, len(beam.nodes))
            if wanted > len(beam.buckets):
                buckets = np.zeros(1 << wanted.bit_length(), np.int64)
                self._beam = beam = beam._replace(buckets=buckets)
        outcome = fill_stations(model, beam, self.steps + steps)
        if outcome != FOUND:
            return outcome, None
        at = len(model.stations) - 2 - model.tasks["at"] if self._backwards else model.tasks["at"]
        if self._encoding.is_numbered(self.target):
            return outcome, at.copy()
        return outcome, np.unique(at, return_inverse=True)[1]

    def go_back(self, level: int, width: int) -> bool:
        """Have a beam that has failed go on from its nodes of an earlier level, with a new width.
        It can then prove nothing. Returns whether there are such nodes, and room for more."""
        beam, used, left = self._beam, self.nodes, self._model.workers - level
        old = beam.nodes[ANSWER + 1 : used]
        parents = ANSWER + 1 + np.flatnonzero(old["level"] == level)
        parents = parents[np.argsort(beam.nodes["score"][parents], kind="stable")]
        # The old arrays last until the new ones are filled.
        width = min(width, (self._room - 2 * used) // left)
        if not 0 < len(parents) < width:
            return False
        self._beam = beam._replace(
            nodes=np.concatenate((beam.nodes[:used], np.empty(left * width, NODE))),
            sets=np.pad(beam.sets[:used], ((0, left * width), (0, 0))),
            heaps=np.empty((len(beam.heaps), width), np.int64),
            parents=np.resize(parents, width),
            buckets=np.zeros(buckets := 1 << (left * width).bit_length(), np.int64),
        )
        fields = ["level", "parents", "cursor", "buckets", "cut"]
        beam.counters[fields] = level, len(parents), 0, buckets, True
        return True

    def _items(
        self, weights: GeneralBeamWeights, random: np.random.Generator, counting: bool, exact: bool
    ) -> tuple[Records, Ints]:
        """Each task on each leg, in the order of trial: by anchor, urgency and length."""
        tasks, links, encoding = self._model.tasks, self._model.links, self._encoding
        size, count, share = len(tasks), len(self._model.stations) - 1, tasks["time"] * self._scale
        if encoding.instance.is_u:
            linked, tails = encoding.tasks, encoding.closure.tails * share.sum() - tasks["last"]
        elif encoding.instance.has_crews and not encoding.is_numbered(self.target):
            linked, tails = tasks, encoding.closure.tails[int(self._backwards)][None] * share.sum()
        else:
            linked, tails = tasks, tasks["tail"][None]
        keys = -tails - share * weights.length + random.random(tails.shape) * weights.noise
        if exact:
            keys = np.broadcast_to(-share, tails.shape)
        if counting:
            station = np.where(tasks["anchor"] < 0, tasks["first"], tasks["anchor"])
            keys = station + (keys - keys.min()) / (np.ptp(keys) + 1)
        order = np.argsort(keys.ravel(), kind="stable")
        numbers = np.argsort(order).reshape(tails.shape)
        items = np.zeros(tails.shape, ITEM)
        urgency = (tails - tails.min()) / count
        items["reward"] = share * (1 + weights.long_bonus * share + weights.tail_bonus * urgency)
        items["reward"] -= weights.task_penalty * share.mean()
        items["task"], items["twin"] = np.arange(size), numbers[::-1] if len(items) > 1 else -1
        for leg, ends in zip(items, (("before", "after"), ("after", "before")), strict=False):
            exiting = ends[0] == "after"
            for own, end in zip(("before", "after"), ends, strict=True):
                leg[own] = linked[end] + exiting * len(links)
                leg[f"{own}_end"] = linked[f"{end}_end"] + exiting * len(links)
        tasks["item"] = numbers[0]
        return items.ravel().take(order), numbers[:, links].ravel()

    def _settings(
        self, resources: Records, weights: GeneralBeamWeights, width: int, counting: bool
    ) -> Records:
        """The kernel's settings. This also sets the weights in `resources`."""
        model, target, instance = self._model, self.target, self._encoding.instance
        size, needs, work = len(model.tasks), model.needs.shape[1], int(resources["rest"][0])
        numbered, pruning = self._encoding.is_numbered(target), instance.pruning
        counts_extra_workers = target.max_extra_workers < UNLIMITED
        has_deadlines = numbered or not (instance.is_u or instance.has_crews)
        move_weight = weights.move * max(work / size, 1) * self._scale * counting
        if needs > 1:
            resources["weight"][1:needs] = weights.others / (needs - 1)
            resources["slack_weight"][:needs] = weights.spare / needs
        resources["slack_weight"][0] += move_weight * weights.slack_weight
        # Sums much finer than a station's idle time would tell no more.
        idle = max(1 / self._scale - work / model.workers, 0) + 1
        bits = min(_SUM_BITS, 32 * model.most_work / idle)
        bits = max(min(bits, _ALL_BITS / size / (1 + size / 1000)), 63)
        settings = np.zeros(1, SETTINGS)
        settings[0] = (
            not width,
            numbered,
            counts_extra_workers,
            weights.step_limit * (1 + width) ** 0.25 * (1 + min(bits, model.most_work) / 3000),
            max(_CANDIDATES, _CANDIDATE_STATIONS * size // model.workers) if width else UNLIMITED,
            int(model.most_work / bits).bit_length() if model.most_work > bits else 0,
            _HORIZON if has_deadlines and Pruning.STATION_WINDOWS in pruning else 0,
            Pruning.MAXIMUM_LOAD in pruning,
            Pruning.SMALLEST_CREW in pruning,
            Pruning.WORKERS_BY_KIND in pruning,
            move_weight,
            move_weight * weights.lagrangian_share,
            weights.extra_workers * counts_extra_workers,
            weights.fullest * (needs > 1),
            # With room for a second kind, what one wastes can mostly be made up.
            weights.kinds / float(model.kinds["limit"].min(initial=100)) ** 4,
        )
        return settings
