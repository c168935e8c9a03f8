"""Finds balances for any mix of rules, by rounds of annealing that grow longer."""

import math
from decimal import Decimal

import numpy as np

from core.basics.task import Task
from core.model.balance import Balance
from core.model.line import Line
from core.solver.floor import starts
from core.solver.floor.annealing import Annealing
from core.solver.floor.problem import UNLIMITED, Allocation, FloorProblem
from core.solver.kernels.floor.model import MINIMISE, SATISFY

# The steps of one call of `run`. A step takes some tens of nanoseconds.
SLICE = 400_000
# What it counts for to begin a round.
_ROUND_STEPS, _STEPS_A_TASK = 20_000, 200

T = dict(  # noqa: C408
    hot=0.15,
    warm=0.06,
    cold=0.01,
    fresh=0.5,
    first=300,
    grow=1.3,
    longest=1e9,
    batch=40,
    gap=0.0,
    lp=0.0,
    fp=1.0,
    tg=0.02,
    fg=0.05,
    decay=0.02,
    focus=0.3,
    recuts=0.02,
    flow=0.7,
    re=0.12,
    mw=0.3,
    cont=0.0,
)


class Finder:
    """Seeks the least cycle time with at most `people`, or with `cycle_time` the fewest people.

    best: the best valid allocation so far, or None.
    value: its cycle time in ticks, or its people; UNLIMITED while there is none.
    """

    def __init__(
        self,
        problem: FloorProblem,
        *,
        people: int | None = None,
        cycle_time: int | None = None,
        seed: int = 0,
    ) -> None:
        self.problem, self._takt = problem, cycle_time
        self.best: Allocation | None = None
        self.value = UNLIMITED
        self._annealing, self._random = Annealing(problem, seed), np.random.default_rng(seed)
        # More than this would only add empty stations.
        useful = problem.size * problem.bundle * problem.largest_crew
        useful += starts.place_count(problem, 1)
        self._most = min(people or useful, len(problem.able) if problem.has_team else useful)
        self._work = float(starts.usual_work(problem).sum()) * problem.bundle
        today = Balance.today(problem.line) if problem.max_moves is not None else None
        self._today = problem.allocation_of(today) if today else None
        self._given: Allocation | None = None
        self._is_running, self._rounds, self._failures = False, 0, 0

    @staticmethod
    def warm_up() -> None:
        Finder(FloorProblem.of(Line((Task("1", Decimal(1)),))), people=1).run(1)

    def halt(self) -> None:
        """From any thread. `run` then returns at once, now and later."""
        self._annealing.halt()

    def start_from(self, allocation: Allocation) -> None:
        """Begin the next slice here. It becomes `best` if it is valid and better."""
        self._given, self._is_running = allocation, False

    def run(self, steps: int = SLICE) -> bool:
        """Search for about so many steps. Returns whether `best` has improved."""
        annealing, value = self._annealing, self.value
        while steps > 0 and not annealing.is_halted and self.value > (self._takt is not None):
            if self._is_running:
                effort, recorded = int(annealing.search["effort"]), annealing.search["value"]
            else:
                self._begin_round()
                effort, recorded = -_ROUND_STEPS - _STEPS_A_TASK * self.problem.size, UNLIMITED
            annealing.run(steps)
            search = annealing.search
            steps -= int(search["effort"]) - effort
            self._is_running = search["batches"] > 0
            if search["value"] < recorded:
                self._keep(annealing.best())
        return self.value < value

    def _keep(self, found: Allocation) -> None:
        problem = self.problem
        if self._takt is not None:
            found = _with_fewest_people(problem, found, self._takt)
        value = problem.cycle_time(found) if self._takt is None else found.people
        if value < self.value:
            self.best, self.value, self._failures = found, value, 0

    def _people(self) -> int:
        """With how many the next round tries."""
        if self._takt is None:
            return self._most
        if self._given is not None and self._given.people < self.value:
            return min(self._given.people, self._most)
        least = math.ceil(self._work / max(self._takt, 1))
        if self.best is not None:
            return max(self.value - max((self.value - least) >> 1 + self._failures, 1), 1)
        today = self._today.people if self._today else 0
        ample = max(least + least // 2 + 1, today, starts.place_count(self.problem, 1))
        return min(ample << min(self._failures, 20), self._most)

    def _begin_round(self) -> None:
        problem, random, people = self.problem, self._random, self._people()
        start, heat = self._given, T["warm"] * random.uniform(0.5, 1.5)
        if start is None and self.best is not None and random.random() > T["fresh"]:
            start = self.best
        if start is None:
            start, heat = self._today or starts.evenly_cut(problem, people, random), T["hot"]
        elif start is self._given and start.people <= people:
            start = starts.widened(problem, start, people)
        start = starts.fitted(problem, start, people, random)
        mean = max(self._work / people, 1)
        unit = max(min(self._work / problem.size, mean), 1)
        limit = min(self.value - 1, problem.most_ticks) if self._takt is None else self._takt
        gap = T["gap"] + 0.05 * 0.3**self._rounds if self._takt is None else 0
        target = limit * (1 - gap) if self.best or self._takt is not None else 1.1 * mean
        size = problem.size + people
        batch = int(T["batch"] * size)
        effort = (
            min(T["first"] * size * T["grow"] ** min(self._rounds, 100), T["longest"] * size) * 10
        )
        batches = int(effort // batch) + 1
        hot, cold = heat * unit, T["cold"] * unit
        in_line = not problem.is_free and not problem.is_u
        move_weight = 0 if problem.max_moves is None else T["mw"] * unit
        self._annealing.load(
            start,
            MINIMISE if self._takt is None else SATISFY,
            limit=limit,
            target=min(int(target), limit),
            gap=gap,
            batch=batch,
            batches=batches,
            temperature=hot,
            cooling=(cold / hot) ** (1 / batches),
            load_price=T["lp"],
            fault_price=T["fp"] * unit,
            move_weight=move_weight,
            least_move_weight=move_weight / 1000,
            time_growth=T["tg"],
            fault_growth=T["fg"],
            decay=T["decay"],
            focus=T["focus"],
            recuts=in_line * (T["flow"] if problem.bundle > 1 else T["recuts"]),
            rearrangements=T["re"],
        )
        self._rounds += self._takt is None or self._failures > 0
        self._given, self._is_running = None, True
        self._failures += 1


def _with_fewest_people(problem: FloorProblem, found: Allocation, takt: int) -> Allocation:
    """Without the workers and the empty stations that the takt does not need."""
    found = found._replace(workers=np.maximum(-(-problem.loads(found) // max(takt, 1)), 1))
    used = np.unique(found.station)
    kept = np.arange(used[-1] + 1) if starts.is_numbered(problem) else used
    return starts.without_stations(problem, found, kept)
