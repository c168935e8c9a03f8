"""One solve: its searches run on other threads while the caller's keeps time and reports."""

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction

import numpy as np

from core.basics.goal import Goal, Method, Parameters
from core.model import proof
from core.model.balance import Balance
from core.model.conflict import explain
from core.model.line import Line
from core.model.result import Objective, Progress, Result, Status
from core.solver import finishing
from core.solver.board import NONE, Board
from core.solver.instance import Instance, Ints
from core.solver.methods import searcher_for
from core.solver.start import Start
from core.solver.stopping import Stop
from core.solver.trials import Trials

_POLL_SECONDS = 0.005
# The search for the fewest stations leaves the rest of the time limit to the cycle time.
_STATIONS_SHARE = 0.95


class Run:
    def __init__(
        self,
        line: Line,
        goal: Goal,
        parameters: Parameters,
        on_progress: Callable[[Progress], None] | None,
        stop: Stop | None,
        start: Start,
    ) -> None:
        self._start = start
        self._line, self._goal, self._parameters = line, goal, parameters
        self._on_progress = on_progress
        self._stop = stop or threading.Event()
        began = time.perf_counter()
        self._instance = Instance.of(line, goal.max_moves)
        preparation = time.perf_counter() - began
        self._searcher = searcher_for(line, parameters.method)
        self._searcher.warm_up(len(line.tasks))
        if parameters.method is Method.AUTO:
            finishing.warm_up()
        self._began = time.perf_counter() - preparation
        self._cut_short: Status | None = None

    def result(self) -> Result:
        instance, people = self._instance, self._goal.stations
        fewest = None
        if people is None:
            fewest = self._fewest_people()
            if fewest.best is None:
                return self._without_balance(fewest)
            people = fewest.value
        board = self._board(people)
        board.raise_bound(math.ceil(self._start.cycle_time_bound(people) / instance.tick))
        self._offer(board, self._start.balance_for(people))
        if fewest is not None and fewest.best is not None:
            board.offer(fewest.best)
        self._search(board, self._parameters.time_limit)
        if board.best is None:
            return self._without_balance(board)
        best = board.best
        if fewest is not None:
            # Shortening the cycle time may have freed a worker.
            fewest.offer(best)
            people = fewest.value
        if self._parameters.method is Method.AUTO:
            finished = finishing.finish(instance, best, people, hurried=self._stop.is_set())
            if board.accepts is None or board.accepts(finished):
                best = finished
        balance = self._checked(best, people)
        exact = board.bound * instance.tick
        bound = proof.shown_bound(exact, balance)
        proven = balance.exact_cycle_time == exact and (not fewest or fewest.bound == fewest.value)
        result = Result(
            goal=self._goal,
            status=Status.OPTIMAL if proven else self._cut_short or Status.FINISHED,
            balance=balance,
            lower_bound=Decimal(fewest.bound) if fewest else bound,
            cycle_time_bound=bound,
            seconds=self._seconds(),
            exact_bound=exact,
        )
        result = proof.checked(result, balance)
        self._report(board, balance, result.cycle_time_bound)
        return result

    def _board(self, people: int | None) -> Board:
        """For the least cycle time with so many people, or else for the fewest people."""
        board = Board.of(self._instance, people, self._goal.cycle_time)
        if self._instance.is_rounded and self._goal.stations is None:
            board.accepts = lambda at: not self._faults(self._balance(at, people or 0))
        return board

    def _fewest_people(self) -> Board:
        assert self._goal.cycle_time is not None
        board, takt = self._board(None), Fraction(self._goal.cycle_time)
        if board.bound < NONE:
            board.raise_bound(self._start.people_bound(takt))
            self._offer(board, self._start.balance_within(takt))
            self._search(board, self._parameters.time_limit * _STATIONS_SHARE)
        return board

    def _search(self, board: Board, deadline: float) -> None:
        reported, next_report = 0, 0.0
        board.deadline = self._began + deadline
        with ThreadPoolExecutor(1) as pool:
            search = pool.submit(self._searcher.search, board, self._parameters)
            ended = threading.Event()
            search.add_done_callback(lambda _: ended.set())
            try:
                while not ended.wait(_POLL_SECONDS):
                    now = self._seconds()
                    if self._stop.is_set() or now >= deadline:
                        self._cut_short = Status.TIME_LIMIT if now >= deadline else Status.STOPPED
                        break
                    if board.revision != reported and now >= next_report:
                        reported = board.revision
                        self._report(board)
                        # On a long line, checking a balance must not starve the search.
                        next_report = now + 10 * (self._seconds() - now)
            finally:
                board.halt()
        search.result()
        if not board.stations and board.revision != reported:
            self._report(board)

    def _offer(self, board: Board, start: Balance | None) -> None:
        if start is not None:
            stations = np.array([start.station_of[task.id] - 1 for task in self._line.tasks])
            board.offer(self._instance.assignment_of(stations))

    def _report(
        self, board: Board, checked: Balance | None = None, bound: Decimal | None = None
    ) -> None:
        is_true = bound is not None or board.bound <= min(board.value, NONE - 1)
        if self._on_progress is None or not is_true:
            return
        seconds, best = self._seconds(), board.best
        if checked is None and best is not None:
            checked = self._checked(best, board.stations)
        bound = self._bound(board, checked) if bound is None else bound
        self._on_progress(
            Progress(
                seconds=seconds,
                balance=checked,
                objective=Objective.CYCLE_TIME if board.stations else Objective.STATIONS,
                lower_bound=bound,
            )
        )

    def _balance(self, assignment: Ints, people: int) -> Balance:
        """With so many people, or for 0 the fewest. Spare ones get empty stations."""
        instance, line = self._instance, self._line
        people = people or self._board(None).rank(assignment)[0]
        crews = instance.crews(assignment, instance.cycle_time(assignment, people)).tolist()
        ids = (task.id for task in line.tasks)
        station_of = dict(zip(ids, (assignment[instance.task_of] + 1).tolist(), strict=True))
        return Balance.of(line, station_of, len(crews) + people - sum(crews), workers=crews)

    def _faults(self, balance: Balance) -> list[str]:
        """By the model's own checks, with none of the solver's code."""
        goal, faults = self._goal, [violation.message for violation in balance.violations]
        if goal.stations is not None and balance.people > goal.stations:
            faults.append("there are too many people")
        if goal.stations is None and goal.cycle_time and not balance.meets(goal.cycle_time):
            faults.append("the cycle time is exceeded")
        if goal.max_moves is not None and len(balance.moves) > goal.max_moves:
            faults.append("too many tasks are moved")
        return faults

    def _checked(self, assignment: Ints, people: int) -> Balance:
        balance = self._balance(assignment, people)
        if faults := self._faults(balance):
            raise RuntimeError(f"the solver made an invalid balance: {faults[0]}")
        return balance

    def _without_balance(self, board: Board) -> Result:
        impossible = board.bound >= NONE
        conflict, tasks = self._conflict() if impossible else ((), ())
        return Result(
            goal=self._goal,
            status=Status.INFEASIBLE if impossible else self._cut_short or Status.FINISHED,
            balance=None,
            lower_bound=Decimal(0) if impossible else self._bound(board),
            cycle_time_bound=proof.shown_bound(self._line.least_cycle_time, None),
            seconds=self._seconds(),
            conflict=conflict,
            conflict_tasks=tasks,
        )

    def _conflict(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        deadline = self._began + self._parameters.time_limit
        return explain(self._line, self._goal, Trials(self._stop, deadline))

    def _bound(self, board: Board, best: Balance | None = None) -> Decimal:
        if not board.stations:
            return Decimal(board.bound)
        return proof.shown_bound(board.bound * self._instance.tick, best)

    def _seconds(self) -> float:
        return time.perf_counter() - self._began
