"""The trials that CP-SAT is given: of the whole line, and of a few stations of the best balance."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from core.solver.cp_sat.process import Session
from core.solver.cp_sat.trial import CpTrial, Outcome, PlainProblem, Plan
from core.solver.floor.problem import Allocation
from core.solver.floor.state import FloorState
from core.solver.mixed.plans import allocation_of, plain_problem, plan_of
from core.solver.search_state import INFINITY

# The largest `CpTrial.size` of a whole line, with a balance to beat and without one.
_MOST_TO_IMPROVE, _MOST_TO_FIND = 8_000, 50_000
# Up to this size, a line of whole tasks is often proven.
_MOST_TO_PROVE = 1_500
# The deterministic seconds of one neighbourhood, and what building any model counts as.
_NEIGHBOURHOOD_EFFORT, _BUILDING_EFFORT = 0.025, 0.015
# A neighbourhood's stations have at most about so many placements.
_MOST_PLACEMENTS = 150


class Trials:
    """Each method returns the deterministic seconds that it has spent, and raises ChildError."""

    def __init__(
        self,
        state: FloorState,
        session: Session,
        is_over: Callable[[], bool],
        threads: int = 1,
        seed: int = 0,
    ) -> None:
        self._state, self._session, self._is_over, self._threads = state, session, is_over, threads
        self._random = np.random.default_rng(seed)
        # The stations of a neighbourhood. There are more after each that CP-SAT has decided.
        self._width = 4.0

    @cached_property
    def _plain(self) -> PlainProblem:
        return plain_problem(self._state.problem)

    def is_within_reach(self) -> bool:
        """Whether a proof on the whole line is more likely than a better neighbourhood."""
        people = self._state.people or min(self._state.value, self._most_people)
        return self._plain.bundle == 1 and self._trial(people, 0, 0, 0).size <= _MOST_TO_PROVE

    def whole_line(self, value: int, effort: float) -> float:
        """Look for a balance of at most this value, or prove that there is none. It ends early
        if another engine finds one."""
        state, best = self._state, self._state.best
        loosest = state.problem.most_ticks if state.people else self._most_people
        value = min(value, loosest)
        if state.people:
            trial = self._trial(state.people, min(state.bound, value), value, effort)
        else:
            assert state.takt is not None
            trial = self._trial(value, state.takt, state.takt, effort)
        if trial.size > (_MOST_TO_FIND if best is None else _MOST_TO_IMPROVE):
            return 0
        start = () if best is None else plan_of(state.problem, best)
        trial = replace(trial, start=start, threads=self._threads)
        outcome, found = self._decide(trial, lambda own: own > state.value <= value)
        if outcome.is_decided and found is None:
            state.raise_bound(INFINITY if value == loosest else value + 1)
        elif state.people:
            state.raise_bound(min(outcome.bound, value))
        return outcome.effort + _BUILDING_EFFORT

    def neighbourhood(self) -> float:
        """Share out anew the work of a slowest station and some others."""
        state, problem, best = self._state, self._state.problem, self._state.best
        assert best is not None and state.people
        times = problem.loads(best) // best.workers
        plan = plan_of(problem, best, state.people)
        free = self._around(plan, int(self._random.choice(np.flatnonzero(times == times.max()))))
        most = int(times.max()) - 1
        trial = self._trial(state.people, min(state.bound, most), most, _NEIGHBOURHOOD_EFFORT)
        return self._adapt(replace(trial, start=plan, free=free))

    def fewer_moves(self, effort: float) -> None:
        """Keep the best value, and move fewer tasks: on the whole line, or else here and there."""
        state, problem = self._state, self._state.problem
        assert state.people
        is_first = True
        while effort > 0 and not self._is_over():
            assert state.best is not None
            balance = state.balance_of(state.best)
            if not (moves := balance.moves):
                return
            plan = plan_of(problem, problem.allocation_of(balance))
            trial = replace(
                self._trial(state.people, state.value, state.value, _NEIGHBOURHOOD_EFFORT),
                problem=replace(self._plain, max_moves=len(moves) - 1),
                lowers_moves=True,
                start=plan,
            )
            if is_first and trial.size <= _MOST_TO_IMPROVE:
                trial = replace(trial, effort=effort / 2, threads=self._threads)
                outcome, _ = self._decide(trial)
                effort = 0 if outcome.is_decided else effort / 2
            else:
                free = self._around(plan, moves[self._random.integers(len(moves))].target - 1)
                effort -= self._adapt(replace(trial, free=free))
            is_first = False

    @cached_property
    def _most_people(self) -> int:
        """With more, a station would be empty and could go."""
        plain = self._plain
        most = sum(plain.most_sharers) * plain.largest_crew
        if not plain.has_places:
            firsts = [first for runs in plain.allowed.values() for first, _ in runs]
            most += max([0, *firsts, *(() if plain.max_moves is None else plain.current.values())])
        return min(most, len(plain.able)) if plain.has_team else most

    def _trial(self, people: int, least: int, most: int, effort: float) -> CpTrial:
        seed = int(self._random.integers(2**31))
        return CpTrial(
            problem=self._plain, people=people, least=least, most=most, effort=effort, seed=seed
        )

    def _decide(
        self, trial: CpTrial, is_overtaken: Callable[[int], bool] = lambda own: False
    ) -> tuple[Outcome, Allocation | None]:
        """Offer each plan, and return the last. `is_overtaken` gets the value of that."""
        state, found, own = self._state, None, INFINITY

        def offer(plan: Plan) -> None:
            nonlocal found, own
            found = allocation_of(state.problem, plan, trial.is_numbered)
            own = state.problem.cycle_time(found) if state.people else found.people
            state.offer(found, wins_ties=trial.lowers_moves or trial.free is not None)

        outcome = self._session.decide(trial, offer, lambda: self._is_over() or is_overtaken(own))
        return outcome, found

    def _adapt(self, trial: CpTrial) -> float:
        outcome, _ = self._decide(trial)
        step = 0.3 if outcome.is_decided else -0.3
        self._width = min(max(self._width + step, 2), len(trial.start))
        return outcome.effort + _BUILDING_EFFORT

    def _around(self, plan: Plan, centre: int) -> frozenset[int]:
        """The stations nearest to one, and at times a distant one, whose person may come over."""
        random, count = self._random, round(self._width)
        spots = np.arange(len(plan), dtype=float)
        if self._plain.is_free:
            rows = [list(station.pieces) or [0] for station in plan]
            spots = np.array([random.choice(own) for own in rows]) + random.normal(0, 2, len(plan))
        else:
            spots[centre] += random.uniform(-count, count) / 2
        distances = abs(spots - spots[centre])
        distances[[position for position, station in enumerate(plan) if not station.pieces][:1]] = 0
        if self._plain.has_team and random.random() < 0.5:
            distances[random.integers(len(plan))] = 0
        distances[centre] = -1
        nearest = np.argsort(distances, kind="stable")[:count]
        placements = np.cumsum([len(plan[position].pieces) for position in nearest])
        return frozenset(nearest[: max(np.searchsorted(placements, _MOST_PLACEMENTS), 2)].tolist())
