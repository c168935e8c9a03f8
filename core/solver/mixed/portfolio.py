"""Shares the threads and the time among the finder, the exact searches and the faster searchers.

Effort counts in CP-SAT's deterministic seconds, which are roughly seconds.
"""

import contextlib
import logging
import math
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from core.basics.goal import Parameters
from core.basics.message import Message
from core.solver.cp_sat import process
from core.solver.floor.finder import Finder
from core.solver.floor.problem import Allocation
from core.solver.floor.state import FloorState
from core.solver.hardware import thread_count
from core.solver.mixed import moves, relaxations
from core.solver.mixed.relaxations import Variant
from core.solver.mixed.trials import Trials
from core.solver.search_state import INFINITY

NO_CP_SAT = Message(
    "The part of the solver that needs OR-Tools could not run. "
    "Any balance shown is sound, but less is proven about it."
)
# The finder's slices, and the steps of the search under a move limit, in one unit of effort.
_SLICES, _MOVE_STEPS = 100, 60_000_000
# The effort of the finder before anything else starts, and of CP-SAT's first round.
_FINDER_EFFORT, _FIRST_EFFORT = 0.03, 0.15
# The shares of the time limit for one turn of a faster searcher: if its balances may break a rule,
# if they are valid, and with as many people as today at today's places.
_VARIANT_SHARE, _VALID_VARIANT_SHARE, _TODAYS_PLACES_SHARE = 0.1, 0.3, 0.7
# The same for the search under a move limit.
_MOVES_SHARE = 0.4
# Each of CP-SAT's threads has a copy of the model.
_MOST_CP_SAT_THREADS = 4

_log = logging.getLogger(__name__)


class Portfolio:
    """Half of the threads run a finder each. The others prove; a single one takes turns at both."""

    def __init__(self, state: FloorState, parameters: Parameters) -> None:
        self._state, self._parameters = state, parameters
        self._line, self._goal = state.problem.line, state.monitor.goal
        self._threads = thread_count(parameters)
        self._provers = min(max(self._threads // 2, 1), _MOST_CP_SAT_THREADS)
        self._until = state.monitor.deadline
        # The places that the general searcher has had, and the values that `moves` has.
        self._tried: set[relaxations.Places | int] = set()
        # Balances that break a rule, from which a finder is to start.
        self._to_repair: list[Allocation] = []

    def lower_value(self, seconds: float) -> None:
        """Search until the best value is proven, or for so long once there is a balance."""
        state, self._until = self._state, time.perf_counter() + seconds
        if self._is_over():
            return
        first = self._finder(0)
        if state.monitor.hint:
            self._to_repair.append(state.problem.allocation_of(state.monitor.hint))
        self._find(first, _FINDER_EFFORT)
        if not self._is_over() and (variant := relaxations.with_places(self._line, self._goal)):
            is_shifted = state.people and self._line.has_current_stations
            is_shifted = is_shifted and not relaxations.is_as_today(self._line, state.people)
            share = _VARIANT_SHARE if is_shifted else _TODAYS_PLACES_SHARE
            self._search_variant(variant, share, self._threads)
        if self._threads == 1:
            self._prove(first)
        elif not self._is_over():
            others = map(self._finder, range(1, self._threads - self._provers + 1))
            prove = partial(self._prove, next(others))
            state.run_threads([prove, *(partial(self._find, each) for each in (first, *others))])

    def lower_moves(self, effort: float) -> None:
        """Keep the best value, and move fewer tasks. Where the general searcher can do that, it
        is much quicker than CP-SAT, though it cannot choose the places."""
        state, parameters = self._state, self._parameters
        assert state.best is not None
        if state.halted or not (balance := state.balance_of(state.best)).moves:
            return
        any_will_do = self._goal.max_moves is None and not state.problem.has_allowed
        places = relaxations.likely_places(balance) if any_will_do else balance.places
        if variant := relaxations.with_places(self._line, self._goal, places):
            seconds, value = parameters.time_limit * _VARIANT_SHARE, balance.exact_cycle_time
            fewer = variant.search(state.monitor, balance, parameters, seconds, enough=value)
            if fewer and len(fewer.moves) <= len(balance.moves):
                state.offer_balance(fewer, wins_ties=True)
        else:
            with self._cp_sat(lambda: state.halted) as trials:
                trials.fewer_moves(effort)

    def _is_over(self) -> bool:
        state = self._state
        return not state.is_open or (state.best is not None and time.perf_counter() > self._until)

    def _finder(self, thread: int) -> Finder:
        state, seed = self._state, self._parameters.seed * 1000 + thread
        finder = Finder(state.problem, people=state.people, cycle_time=state.takt, seed=seed)
        state.monitor.on_halt(finder.halt)
        return finder

    def _find(self, finder: Finder, effort: float = math.inf) -> None:
        state, slices = self._state, effort * _SLICES
        while slices > 0 and not self._is_over():
            if state.best is not None and state.value < finder.value:
                finder.start_from(state.best)
            else:
                with contextlib.suppress(IndexError):
                    finder.start_from(self._to_repair.pop())
            if finder.run() and finder.best is not None:
                state.offer(finder.best)
            slices -= 1

    def _prove(self, finder: Finder) -> None:
        """The finder has the thread between turns if it is the only one, or CP-SAT has no use
        for it."""
        with self._cp_sat(self._is_over) as trials:
            for effort in self._turns(trials):
                if self._threads == 1 or not effort:
                    self._find(finder, effort or _FIRST_EFFORT)
                if self._is_over():
                    return
        self._find(finder)

    def _turns(self, trials: Trials) -> Iterator[float]:
        """Rounds of growing effort. Each turn yields the effort that it has taken."""
        state, effort = self._state, _FIRST_EFFORT
        yield from self._search_moves()
        yield trials.whole_line(state.value - 1, effort)
        if variant := relaxations.relaxation(self._line, self._goal):
            share = _VALID_VARIANT_SHARE if variant.is_restricted else _VARIANT_SHARE
            self._search_variant(variant, share, self._provers)
        while True:
            yield from self._search_moves()
            self._search_best_places()
            value, has_neighbours = state.value, state.best is not None and bool(state.people)
            is_for_whole = not has_neighbours or trials.is_within_reach()
            whole, nearby = (effort, effort / 8) if is_for_whole else (effort / 8, effort)
            yield trials.whole_line(value - 1, whole)
            if is_for_whole and state.best is not None and state.value - state.bound > 1:
                yield trials.whole_line(state.bound + (state.value - state.bound) // 4, whole / 8)
            while has_neighbours and nearby > 0:
                nearby -= (spent := trials.neighbourhood())
                yield spent
            if state.value == value:
                effort = min(4 * effort, self._parameters.time_limit)

    def _search_moves(self) -> Iterator[float]:
        """Run the exact search on one less than the best value, for as long as that is decided."""
        state, problem = self._state, self._state.problem
        steps = int(self._parameters.time_limit * _MOVES_SHARE * _MOVE_STEPS)
        while steps > 0 and not self._is_over():
            value = min(state.value - 1, problem.most_ticks) if state.people else state.value - 1
            people, ticks = (state.people, value) if state.people else (value, state.takt or 0)
            if value in self._tried or not moves.suits(problem, people):
                return
            self._tried.add(value)
            verdict = moves.decide(problem, people, ticks, steps, state, value)
            steps -= verdict.steps
            if verdict.is_refuted:
                is_loosest = state.people and value == problem.most_ticks
                state.raise_bound(INFINITY if is_loosest else value + 1)
            elif verdict.found is not None:
                state.offer_balance(state.balance_of(verdict.found))
            has_given_up = state.is_undecided(value)
            yield (1 + verdict.steps) / _MOVE_STEPS
            if has_given_up:
                return

    def _search_best_places(self) -> None:
        """The general searcher is far better at the moves, once the places are chosen."""
        state = self._state
        if state.problem.has_places and state.best is not None:
            places = state.balance_of(state.best).places
            if places not in self._tried:
                self._tried.add(places)
                if variant := relaxations.with_places(self._line, self._goal, places):
                    self._search_variant(variant, _VARIANT_SHARE, self._provers)

    def _search_variant(self, variant: Variant, share: float, threads: int) -> None:
        state, parameters = self._state, replace(self._parameters, threads=threads)
        if self._is_over():
            return
        start = state.monitor.hint if state.best is None else state.balance_of(state.best)
        found = variant.search(state.monitor, start, parameters, share * parameters.time_limit)
        state.take_bound(state.monitor.bound)
        if found and state.monitor.faults(found):
            self._to_repair.append(state.problem.allocation_of(found))
        elif found:
            state.offer_balance(found)

    @contextlib.contextmanager
    def _cp_sat(self, is_over: Callable[[], bool]) -> Iterator[Trials]:
        """If the child process fails, the block ends and the result gets a note."""
        try:
            with process.Session() as session:
                yield Trials(self._state, session, is_over, self._provers, self._parameters.seed)
        except process.ChildError as error:
            _log.warning("CP-SAT's process failed: %s", error)
            self._state.monitor.note(NO_CP_SAT)
