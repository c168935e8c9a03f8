"""One thread's engines for deciding a target: the repair search, the beam, and annealing."""

from typing import NamedTuple

import numpy as np

from core.solver.assignment.instance import Instance, Ints
from core.solver.general.encoding import Encoding, Target
from core.solver.general.lagrangian import LagrangianBound
from core.solver.general.resources import resources_of
from core.solver.general.station_search import GeneralBeamWeights, GeneralStationSearch, between
from core.solver.kernels.general.anneal import BATCH, COOLING_SCHEDULE, AnnealingState, anneal
from core.solver.kernels.general.model import FOUND, REFUTED, UNDECIDED, GeneralModel, Records
from core.solver.kernels.general.repair import DECISION, repair
from core.solver.kernels.lists import Flags
from core.solver.pruning import Pruning

# What the beams of all threads may hold together, and what their exact searches may.
BEAM_BYTES, PROOF_BYTES = 200_000_000, 400_000_000
_DEEPEST_PATH = 100_000
# What a call costs in Python, in steps.
_CALL_STEPS = 20_000
# The shares of the line by which a beam goes back, the fewest workers, and what each try costs
# beside the first.
_LAST_STRETCHES, _SHORTEST_STRETCH, _STRETCH_COST = (0.2, 0.07), 3, 0.7

Seed = int | list[int] | np.random.Generator


class Decision(NamedTuple):
    """What an engine has made of a target. It is open if it has neither."""

    assignment: Ints | None = None
    # It is proven that there is no assignment.
    refuted: bool = False

    @property
    def is_open(self) -> bool:
        return self.assignment is None and not self.refuted


class Engines:
    """Effort is counted in steps, which take about 15 ns each, so that runs are repeatable."""

    def __init__(self, encoding: Encoding, seed: Seed, memory: int = BEAM_BYTES) -> None:
        self.encoding = encoding
        self.steps = 0
        self.random = np.random.default_rng(seed)
        self.lagrangian: LagrangianBound | None = None
        self._memory = memory
        self._failures = np.zeros(encoding.instance.size, np.int64)
        self._resources: tuple[tuple[int, int], tuple[Records, Ints]] | None = None

    def for_instance(self, instance: Instance) -> "Engines":
        """Engines for a related instance, which draw on the same random numbers."""
        return Engines(Encoding(instance), self.random, self._memory)

    def repair(self, target: Target, steps: int = 0) -> Decision:
        """Run the repair search. With no steps, it looks at the root alone."""
        return self._repair(target, self.encoding.model(target), steps)

    def lagrangian_bound(self, target: Target, rounds: int = 1) -> Decision:
        """Try to refute a target that counts moves, with so many subgradient steps."""
        model = self.encoding.model(target)
        root = self._repair(target, model, 0)
        if not root.is_open or target.is_obsolete:
            return root
        if not self.lagrangian or self.lagrangian.stations != target.workers:
            self.lagrangian = LagrangianBound(self.encoding.instance, target.workers)
        return Decision(refuted=self._needs_too_many_moves(model, rounds))

    def beam(
        self, target: Target, width: int, backwards: bool, weights: GeneralBeamWeights | None = None
    ) -> Decision:
        """A beam that fails near the end of the line tries that stretch again, much wider."""
        search = self.search(target, width, backwards, self._memory, weights)
        if isinstance(search, Decision):
            return search
        decision, workers = self.advance(search), target.workers
        for share in _LAST_STRETCHES:
            level = round(search.progress * workers - max(share * workers, _SHORTEST_STRETCH))
            is_near = search.progress > 1 - share and not target.is_obsolete
            wider = int(width * workers / (workers - level) * _STRETCH_COST)
            if decision.is_open and is_near and search.go_back(level, wider):
                decision = self.advance(search)
        return decision

    def beam_on_legs(self, leaving: Flags, target: Target, width: int, backwards: bool) -> Decision:
        """Run a beam on a U whose legs are fixed. As a straight line, it has station windows."""
        straight = self.encoding.instance.straightened(leaving)
        inner = self.for_instance(straight)
        found = inner.beam(target, width, backwards).assignment
        self.steps += inner.steps
        return Decision(None if found is None else found[straight.task_of])

    def search(
        self,
        target: Target,
        width: int,
        backwards: bool,
        memory: int,
        weights: GeneralBeamWeights | None = None,
    ) -> GeneralStationSearch | Decision:
        """A search that is yet to advance, or the decision if the root already gives it."""
        model = self.encoding.model(target)
        root = self._repair(target, model, 0)
        if not root.is_open or target.is_obsolete:
            return root
        if not self._resources or self._resources[0] != target[:2]:
            self._resources = target[:2], resources_of(model, self.encoding.instance.pruning)
        resources = self._resources[1]
        if any(
            rest * per > share * target.workers for rest, _, share, per, *_ in resources[0].tolist()
        ):
            return Decision(refuted=True)
        lagrangian = self.lagrangian
        if lagrangian and not (
            lagrangian.can_guide
            and lagrangian.stations == len(model.stations) - 1
            and self.encoding.counts_moves(target)
        ):
            lagrangian = None
        if lagrangian and self._needs_too_many_moves(model, 1):
            return Decision(refuted=True)
        return GeneralStationSearch(
            self.encoding,
            target,
            model,
            resources,
            width=width,
            backwards=backwards and self.encoding.is_reversible(target),
            weights=weights or GeneralBeamWeights.drawn(self.random),
            random=self.random,
            memory=memory,
            lagrangian=lagrangian,
        )

    def advance(self, search: GeneralStationSearch, *steps: int) -> Decision:
        before = search.steps
        outcome, assignment = search.advance(*steps)
        self.steps += _CALL_STEPS + search.steps - before
        return Decision(assignment, outcome == REFUTED)

    def schedule(self, steps: int, *, repairing: bool = False) -> Records:
        """A cooling schedule of this length, which several calls of `anneal` may share."""
        schedule = np.zeros(1, COOLING_SCHEDULE)
        batches = 1 + steps // ((2 + self.encoding.needs.shape[1]) * BATCH)
        if repairing:
            # The rising weights do most of the cooling.
            hot, cooled = between(self.random, 0.03, 0.1), 0.4
        else:
            hot, cooled = between(self.random, 0.02, 0.3), between(self.random, 0.02, 0.3)
        schedule[0] = batches, False, repairing, hot, cooled ** (1 / batches), 4.0
        self.steps += steps
        return schedule

    def anneal(self, target: Target, start: Ints, crews: Ints, schedule: Records) -> Decision:
        """Anneal from `start`, which lies within the stations of these crews.

        Unless the schedule is repairing, it must obey the rules. The tasks of a U keep to a leg.
        """
        instance, self.steps = self.encoding.instance, self.steps + _CALL_STEPS + 10 * len(start)
        if instance.is_u:
            leaving = instance.exit_leg(start, longest=bool(self.random.integers(2)))
            straight = instance.straightened(leaving)
            start = straight.assignment_of(start)
            found = self.for_instance(straight).anneal(target, start, crews, schedule)[0]
            return Decision(None if found is None else found[straight.task_of])
        model = self.encoding.model(target)
        model.tasks["at"] = start
        model.tasks["latest"] = np.minimum(self.encoding.tasks["latest"], len(crews) - 1)
        if schedule["smoothing"][0]:
            model.tasks["current_stations_end"] = self.encoding.tasks["current_stations_end"]
        by_station = np.argsort(start, kind="stable")
        begins = np.searchsorted(start[by_station], np.arange(len(crews) + 1))
        loads = np.zeros((len(crews), model.needs.shape[1]), np.int64)
        room = model.capacity[1].clip(1)
        scales = room[0] / room / max(float(model.needs[:, 0].mean()), 1.0)
        seed = self.random.integers(1, 2**62, size=1)
        weights = np.ones((len(crews), loads.shape[1] + 1))
        stations = begins, crews, loads, np.empty_like(crews), weights
        state = AnnealingState(
            by_station, np.argsort(by_station), *stations, scales, schedule, seed
        )
        outcome = anneal(model, state)
        return Decision(
            model.tasks["at"].copy() if outcome == FOUND or schedule["smoothing"][0] else None
        )

    def anneal_from(self, target: Target, start: Ints, steps: int) -> Decision:
        """Anneal from any assignment, with the crews that it needs if the target has them."""
        instance = self.encoding.instance
        limits = instance.capacity.crew_limits(start)
        crews = np.minimum(instance.crews(start, target.cycle_time), limits)
        if crews.sum() > target.workers:
            crews = np.ones(min(len(crews), target.workers), np.int64)
        spare = min(target.workers - int(crews.sum()), self.encoding.most_workers)
        crews = np.append(crews, np.ones(spare, np.int64))
        schedule = self.schedule(steps, repairing=True)
        return self.anneal(target, start.clip(max=len(crews) - 1), crews, schedule)

    def _needs_too_many_moves(self, model: GeneralModel, rounds: int) -> bool:
        assert self.lagrangian is not None
        refuted, steps = self.lagrangian.refutes(model, rounds)
        self.steps += steps
        return refuted

    def _repair(self, target: Target, model: GeneralModel, steps: int) -> Decision:
        """Run the repair search, and leave the root's windows and anchors in the model. It
        searches a relaxation, so what it finds is checked."""
        tasks, encoding, instance = model.tasks, self.encoding, self.encoding.instance
        if instance.has_impossible_task or target.cycle_time < instance.least_cycle_time:
            return Decision(refuted=True)
        node_steps = 5 * len(tasks) + len(model.links) + len(model.stations)
        nodes = 1 + steps // node_steps if Pruning.STATION_WINDOWS in instance.pruning else 0
        path = np.empty(min(nodes, _DEEPEST_PATH), DECISION)
        tasks["failures"] = self._failures // 2
        outcome = repair(model, encoding.closure.related, path, nodes)
        if steps:
            self._failures = tasks["failures"].copy()
        self.steps += _CALL_STEPS + node_steps + steps * (outcome == UNDECIDED)
        at = tasks["at"].copy()
        if outcome == FOUND and encoding.meets(target, at):
            return Decision(at)
        return Decision(refuted=outcome == REFUTED)


def smooth_by_annealing(
    instance: Instance, assignment: Ints, crews: Ints, cycle: int, tries: int, temperature: float
) -> Ints:
    """A `SmoothingPass` that keeps every rule."""
    schedule, batches = np.zeros(1, COOLING_SCHEDULE), 1 + tries // BATCH
    schedule[0] = batches, True, False, temperature / 3 + 1e-12, 1e-3 ** (1 / batches), 0
    engines, target = Engines(Encoding(instance), seed=0), Target(int(crews.sum()), cycle)
    found = engines.anneal(target, assignment, crews, schedule).assignment
    assert found is not None
    return found
