"""Shares the threads and the time among the finder, the faster searchers and CP-SAT."""

import contextlib
import logging
import math
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from core.basics.goal import Parameters
from core.basics.message import Message
from core.model.balance import Balance
from core.solver.cp_sat import process
from core.solver.floor.finder import Finder
from core.solver.floor.problem import Allocation
from core.solver.floor.state import FloorState
from core.solver.hardware import thread_count
from core.solver.mixed import relaxations
from core.solver.mixed.relaxations import Variant
from core.solver.mixed.trials import Trials

NO_CP_SAT = Message(
    "The part of the solver that needs OR-Tools could not run. "
    "Any balance shown is sound, but less is proven about it."
)
# Effort counts in CP-SAT's deterministic seconds, of which a slice of the finder takes about this.
_SLICE_EFFORT = 0.01
# The finder's slices before anything else starts, and the effort of CP-SAT's first turn.
_FIRST_SLICES, _FIRST_EFFORT = 5, 0.1
# CP-SAT's effort for fewer moves.
_MOVES_EFFORT = 1.0
# The shares of the time limit for one turn of a faster searcher. As many people as today are
# likely to stay at today's places, so that line gets most of the time.
_VARIANT_SHARE, _TODAYS_PLACES_SHARE = 0.1, 0.7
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
        # The places with which the general searcher has had a turn.
        self._tried: set[tuple[int | None, ...]] = set()
        # A variant's best balance, which breaks a rule of the real line.
        self._to_repair: list[Allocation] = []

    def lower_value(self, seconds: float) -> None:
        """Search until the best value is proven, or for so long once there is a balance."""
        state, self._until = self._state, time.perf_counter() + seconds
        if self._is_over():
            return
        first = self._finder(0)
        if state.monitor.hint:
            self._to_repair.append(state.problem.allocation_of(state.monitor.hint))
        self._find(first, _FIRST_SLICES)
        if variant := relaxations.with_places(self._line, self._goal):
            today = Balance.today(self._line)
            is_as_today = not today or state.people in (None, today.people)
            share = _TODAYS_PLACES_SHARE if is_as_today else _VARIANT_SHARE
            self._search_variant(variant, share, self._threads)
        if self._threads == 1:
            self._prove(lambda effort: self._find(first, effort / _SLICE_EFFORT))
            self._find(first)
        elif not self._is_over():
            finders = [first, *map(self._finder, range(1, self._threads - self._provers))]
            state.run_threads([self._prove_then_find, *(partial(self._find, f) for f in finders)])

    def lower_moves(self) -> None:
        """Keep the best value, and move fewer tasks."""
        state, parameters = self._state, self._parameters
        assert state.best is not None
        if state.halted or not (balance := state.balance_of(state.best)).moves:
            return
        if variant := relaxations.with_places(self._line, self._goal, balance.places):
            seconds, value = parameters.time_limit * _VARIANT_SHARE, balance.exact_cycle_time
            fewer = variant.search(state.monitor, balance, parameters, seconds, enough=value)
            state.offer_balance(fewer or balance, wins_ties=True)
        with self._cp_sat(lambda: state.halted) as trials:
            trials.fewer_moves(_MOVES_EFFORT)

    def _is_over(self) -> bool:
        state = self._state
        return not state.is_open or (state.best is not None and time.perf_counter() > self._until)

    def _finder(self, thread: int) -> Finder:
        state, seed = self._state, self._parameters.seed * 1000 + thread
        finder = Finder(state.problem, people=state.people, cycle_time=state.takt, seed=seed)
        state.monitor.on_halt(finder.halt)
        return finder

    def _find(self, finder: Finder, slices: float = math.inf) -> None:
        state = self._state
        while slices > 0 and not self._is_over():
            if state.best is not None and state.value < finder.value:
                finder.start_from(state.best)
            else:
                with contextlib.suppress(IndexError):
                    finder.start_from(self._to_repair.pop())
            if finder.run() and finder.best is not None:
                state.offer(finder.best)
            slices -= 1

    def _prove_then_find(self) -> None:
        self._prove(lambda effort: None)
        if not self._is_over():
            self._find(self._finder(self._threads))

    def _prove(self, after_turn: Callable[[float], None]) -> None:
        """Take turns of growing effort until the search is over, or CP-SAT has none to take."""
        state, effort = self._state, _FIRST_EFFORT
        if not self._is_over() and (variant := relaxations.relaxation(self._line, self._goal)):
            self._search_variant(variant, _VARIANT_SHARE, self._provers)
        with self._cp_sat(self._is_over) as trials:
            while not self._is_over():
                self._search_best_places()
                spent = trials.whole_line(state.value - 1, effort)
                if state.best is not None and state.value - state.bound > 1:
                    lower = state.bound + (state.value - state.bound) // 4
                    spent += trials.whole_line(lower, effort / 4)
                after_turn(spent or effort)
                nearby = effort if state.people and state.best is not None else 0
                if not (spent or state.people):
                    return
                while nearby > 0 and not self._is_over():
                    nearby -= (spent := trials.neighbourhood())
                    after_turn(spent)
                effort *= 3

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
