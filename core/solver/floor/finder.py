"""Finds balances for any mix of rules, by rounds of annealing that grow longer.

A *layout* is the places and crews of the stations. Annealing seldom changes it much, so short
rounds try many layouts, and long rounds go on from the best of them.
"""

import math
from decimal import Decimal

import numpy as np

from core.basics.limits import MAX_STATIONS
from core.basics.task import Task
from core.model.line import Line
from core.solver.floor import starts
from core.solver.floor.annealing import Annealing, AnnealingRound
from core.solver.floor.problem import UNLIMITED, Allocation, FloorProblem

# The steps of one call of `run`. A step takes some tens of nanoseconds.
SLICE = 400_000
# What it counts for to begin a round.
_ROUND_STEPS, _STEPS_A_TASK = 20_000, 200
# The steps of a batch, for each task and station.
_BATCH = 12
# The batches of the first short and long round, and by what factor each next one is longer.
_SHORT, _SHORT_GROWTH = 80, 1.005
_LONG, _LONG_GROWTH = 250, 1.3
# Temperatures, in tasks of mean time.
_HOT, _WARM, _COLD = 0.15, 0.05, 0.015
_KEPT_LAYOUTS = 8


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
        self._work = float(starts.usual_work(problem).sum()) * problem.bundle
        self._today = starts.today(problem) if problem.max_moves is not None else None
        self._given: list[Allocation] = []
        # Any more people would only stand at empty stations.
        named = starts.place_count(problem, 1)
        useful = min(problem.size * problem.bundle * problem.largest_crew + named, MAX_STATIONS)
        self._most = min(people or useful, len(problem.able) if problem.has_team else useful)
        if cycle_time is None:
            self._stride = 0
            self._turn_to(self._most)
        else:
            least = math.ceil(self._work / max(cycle_time, 1))
            self._most = min(self._most, 2 * least + problem.size * problem.largest_crew + named)
            # By how many people the next attempt differs from this one.
            self._stride = least // 8 + 1
            self._turn_to(
                max(least + least // 3 + 1, named, self._today.people if self._today else 0)
            )

    def _turn_to(self, people: int) -> None:
        """Begin an attempt with this many people."""
        self._people = min(max(people, 1), self._most)
        # The rounds under way, of which the last runs.
        self._rounds: list[AnnealingRound] = []
        # The best allocation of each layout, with its cycle time.
        self._layouts: dict[bytes, tuple[int, Allocation]] = {}
        # Until there is one: the end of a round that had the fewest faults, and those faults.
        self._closest: tuple[float, Allocation | None] = math.inf, None
        # The rounds begun, and by how many batches the long ones are ahead.
        self._short = self._long = self._lead = 0

    @staticmethod
    def warm_up() -> None:
        Finder(FloorProblem.of(Line((Task("1", Decimal(1)),))), people=1).run(1)

    def halt(self) -> None:
        """From any thread. `run` then returns at once, now and later."""
        self._annealing.halt()

    def start_from(self, allocation: Allocation) -> None:
        """Have a short round from here come next. It becomes `best` if it is valid and better."""
        self._given.append(allocation)

    def run(self, steps: int = SLICE) -> bool:
        """Search for about so many steps. Returns whether `best` has improved."""
        value, unbeatable = self.value, 0 if self._takt is None else 1
        while (steps > 0 or self._given) and self.value > unbeatable:
            if self._annealing.is_halted:
                break
            if self._given or not self._rounds:
                current = self._from_given() if self._given else self._next_round()
                self._rounds.append(current)
                effort, recorded = -_ROUND_STEPS - _STEPS_A_TASK * self.problem.size, UNLIMITED
            else:
                current = self._rounds[-1]
                effort, recorded = int(current.search["effort"]), current.search["value"]
            if self._takt is None:
                current.search["target"] = min(current.search["target"], self.value - 1)
            current.run(steps)
            steps -= int(current.search["effort"]) - effort
            if not current.search["batches"]:
                self._rounds.pop()
                if not self._layouts and current.faults() <= self._closest[0]:
                    self._closest = current.faults(), current.present()
            if current.search["value"] < recorded:
                self._keep(current.best(), int(current.search["value"]))
        return self.value < value

    def _keep(self, found: Allocation, cycle_time: int) -> None:
        layouts, layout = self._layouts, found.places.tobytes() + found.workers.tobytes()
        if found.people == self._people and cycle_time <= layouts.get(layout, (UNLIMITED,))[0]:
            layouts[layout] = cycle_time, found
            if len(layouts) > _KEPT_LAYOUTS:
                del layouts[max(layouts, key=lambda key: layouts[key][0])]
        if self._takt is None:
            if cycle_time < self.value:
                self.best, self.value = found, cycle_time
        elif cycle_time <= self._takt:
            found = _with_fewest_people(self.problem, found, self._takt)
            if found.people < self.value:
                self.best, self.value = found, found.people
                self._turn_to(found.people - self._stride)

    def _from_given(self) -> AnnealingRound:
        start, people = self._given.pop(), self._people
        if self._takt is not None and start.people < self.value:
            people = min(
                start.people, len(self.problem.able) if self.problem.has_team else UNLIMITED
            )
        if start.people <= people:
            start = starts.widened(self.problem, start, people)
        return self._begin(start, people, _WARM, _SHORT)

    def _next_round(self) -> AnnealingRound:
        if self._takt is not None and self._short:
            self._relent()
        problem, random, people = self.problem, self._random, self._people
        ranked = sorted(self._layouts.values(), key=lambda entry: entry[0])
        known = ranked[(random.geometric(0.4) - 1) % len(ranked)][1] if ranked else self.best
        has_layouts = problem.has_places or problem.largest_crew > 1
        if not self._short or (has_layouts and self._lead > 0):
            heat, batches = _HOT, int(_SHORT * _SHORT_GROWTH**self._short)
            if known and self._short:
                # Either close a station, so that one opens elsewhere, or start afresh.
                fewer = starts.reduced(problem, known, max(people - 1, 1), random)
                known = fewer if random.random() < 0.5 else None
            self._short, self._lead = self._short + 1, self._lead - batches
        else:
            known = known or (self._closest[1] if random.random() < 0.75 else None)
            heat = _WARM * (_HOT / _WARM) ** random.random() if known else _HOT
            batches = int(_LONG * _LONG_GROWTH**self._long)
            self._long, self._lead = self._long + 1, self._lead + batches
        start = known or self._today or starts.evenly_cut(problem, people, random)
        return self._begin(start, people, heat, batches)

    def _relent(self) -> None:
        """After a round that has missed the takt, try with more people if that can still help."""
        if self.best is None and self._people < self._most and self._long:
            self._turn_to(self._people + self._stride)
            self._stride *= 2
        elif self.best is not None and self._people < self.value - 1:
            self._stride = (self.value - self._people) // 2
            self._turn_to(self.value - self._stride)

    def _begin(self, start: Allocation, people: int, heat: float, batches: int) -> AnnealingRound:
        problem, random, rounds = self.problem, self._random, self._short + self._long
        mean = max(self._work / people, 1)
        unit = max(min(self._work / problem.size, mean), 1)
        # A target below the best balance draws down all heavy stations at once. Pieces are too
        # fine for that, except at first.
        target, gap = self._takt, 0.0
        if target is None:
            target = self.value - 1 if self.best else int(1.1 * mean)
            gap = 0.01 / problem.bundle**2 + 0.05 * 0.3**rounds
        # Until a balance keeps the rules, they count for more, and so does the move limit.
        price, move_share = unit, 0.12 * random.lognormal(0, 0.7)
        if not self._layouts and rounds >= 2:
            price, move_share = price * 16 ** random.random(), move_share * 8 ** random.random()
        move_weight = move_share * price * (problem.max_moves is not None)
        # Where stations have many tasks, a move takes more steps, and a recut far more.
        crowding = max(problem.size / people / 2, 1)
        recuts = 0 if problem.is_free or problem.is_u else 0.7 if problem.bundle > 1 else 0.05
        return self._annealing.begin(
            starts.fitted(problem, start, people, random),
            limit=problem.most_ticks,
            target=min(target, problem.most_ticks),
            enough=self._takt or 0,
            gap=gap,
            batch=int(_BATCH * (problem.size + people) * max(crowding / 4, 1) ** 0.5),
            batches=batches,
            temperature=heat * unit,
            cooling=(_COLD / problem.bundle**0.75 / heat) ** (1 / batches),
            load_price=0.3,
            fault_price=2 * price,
            move_weight=move_weight,
            least_move_weight=move_weight / 1000,
            focus=0.6,
            recuts=recuts / crowding,
            rearrangements=0.12,
        )


def _with_fewest_people(problem: FloorProblem, found: Allocation, takt: int) -> Allocation:
    """Without the workers and the empty stations that the takt does not need."""
    found = found._replace(workers=np.maximum(-(-problem.loads(found) // max(takt, 1)), 1))
    used = np.unique(found.station)
    kept = np.arange(used[-1] + 1) if starts.is_numbered(problem) else used
    return starts.without_stations(problem, found, kept)
