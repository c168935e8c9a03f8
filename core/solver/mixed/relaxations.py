"""Runs the faster searchers on lines that differ from the real one in the rules that they lack."""

import threading
import time
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate

from core import rules
from core.basics.goal import Goal, Parameters
from core.basics.options import Options
from core.basics.task import Task
from core.model.balance import Balance
from core.model.line import Line
from core.model.places import with_best_places
from core.rules.pins import pins_of
from core.rules.rule import Rule
from core.solver.chain import ChainSearcher
from core.solver.general import GeneralSearcher
from core.solver.monitor import Monitor
from core.solver.plain import PlainSearcher
from core.solver.pruning import Pruning, sound_under
from core.solver.searcher import Searcher
from core.solver.team import TeamSearcher

Places = tuple[int | None, ...]

_CHAIN_STEPS_A_SECOND = 100_000_000
_NUMBERED = {rules.ALLOWED_STATIONS, rules.PINS, rules.CURRENT_STATION}
# Without its links, a line of one of these shapes is like a straight one.
_SHAPES = {rules.FREE_LAYOUT, rules.U_SHAPE}


@dataclass(frozen=True)
class Variant:
    """A line and a goal that a faster searcher takes, in place of the real ones.

    is_relaxed: every real balance is one of this line, so its bounds hold.
    is_restricted: every balance of this line is a real one.
    places: the real place of each of its stations; with none, the best are chosen.
    """

    searcher: type[Searcher]
    line: Line
    goal: Goal
    is_relaxed: bool
    is_restricted: bool
    places: Places = ()

    @property
    def is_exact(self) -> bool:
        return self.is_relaxed and self.is_restricted and self.searcher.suits(self.line)

    def search(
        self,
        real: Monitor,
        start: Balance | None,
        parameters: Parameters,
        seconds: float,
        *,
        enough: Fraction | None = None,
    ) -> Balance | None:
        """Search for at most so long, or down to a value that is enough. Return the best balance
        on the real line, where it may break a rule."""
        monitor = _VariantMonitor(self, real, min(time.perf_counter() + seconds, real.deadline))
        # What is enough is no proof, so it must not come back as a bound of the real line.
        assert enough is None or not self.is_relaxed
        monitor.bound = enough or monitor.bound
        if start and monitor.faults(start := self._on_own_line(start)):
            monitor.hint = start
        else:
            monitor.best = start
        if real.workers and monitor.best is None and real.goal.stations is None:
            # With no start that meets the takt, its balances may miss that.
            monitor.goal = Goal(stations=real.workers, max_moves=self.goal.max_moves)
            monitor.passes_on_balances = False
        real.on_halt(lambda: monitor.halt(is_stopped=real.is_stopped))
        searcher = self.searcher(self.line, monitor.goal, parameters)
        if isinstance(searcher, ChainSearcher) and not searcher.suits(self.line):
            # It would never end by itself. Counted steps keep a run on one thread repeatable.
            searcher.search(monitor, steps=seconds * _CHAIN_STEPS_A_SECOND)
        else:
            timer = threading.Timer(seconds, lambda: monitor.halt(is_stopped=False))
            if monitor.deadline < real.deadline:
                timer.start()
            try:
                searcher.search(monitor)
            finally:
                timer.cancel()
        monitor.collect()
        return monitor.best and self.on_real_line(monitor.best, real.line)

    def on_real_line(self, balance: Balance, real: Line) -> Balance:
        count = len(balance.stations)
        placed = balance.with_placements(balance.station_of, balance.exit_leg, real)
        places = (*self.places, *[None] * count) if self.places else ()
        return with_best_places(replace(placed, places=places))

    def _on_own_line(self, balance: Balance) -> Balance:
        leaving = balance.exit_leg if self.line.is_u else frozenset()
        return replace(balance.with_placements(balance.station_of, leaving, self.line), places=())


class _VariantMonitor(Monitor):
    """Passes on at once whatever holds for the real line."""

    def __init__(self, variant: Variant, real: Monitor, deadline: float) -> None:
        super().__init__(variant.line, variant.goal, real.workers, deadline=deadline)
        self._variant, self._real = variant, real
        self.passes_on_balances = variant.is_restricted
        if variant.is_restricted:
            self.bound = real.bound

    def offer(self, make: Callable[[], Balance]) -> None:
        super().offer(make)
        if self.passes_on_balances:
            self._real.offer(lambda: self._variant.on_real_line(make(), self._real.line))

    def raise_bound(self, bound: Fraction | float) -> None:
        super().raise_bound(bound)
        if self._variant.is_relaxed:
            self._real.raise_bound(bound)


def faster_searchers(line: Line) -> tuple[type[Searcher], ...]:
    """Those that may take the line without its restrictions. The fastest comes first."""
    if line.options.bundle:
        return (ChainSearcher,)
    return (TeamSearcher,) if line.team else (PlainSearcher, GeneralSearcher)


def relaxation(line: Line, goal: Goal) -> Variant | None:
    """The line without the rules that the searcher which takes most of them lacks."""
    # In the free layout, those who share a task need not be neighbours either.
    removable = {rules.PLACES, *(() if line.options.bundle else _SHAPES)}
    variants: list[tuple[int, int, int, type[Searcher], set[Rule]]] = []
    for searcher in faster_searchers(line):
        lacking = {rule for rule in line.rules if not searcher.takes(rule)}
        if rules.PLACES in lacking:
            lacking |= _NUMBERED.intersection(line.rules)
        if all(rule.only_forbids or rule in removable for rule in lacking):
            lost = [rule for rule in lacking if rule.binds(goal) or rule is rules.U_SHAPE]
            variants.append((len(lost), len(lacking), len(variants), searcher, lacking))
    if not variants or Pruning.FEWER_RULES not in sound_under(line.rules):
        return None
    lost_count, _, _, searcher, lacking = min(variants)
    if rules.CURRENT_STATION in lacking:
        goal = replace(goal, max_moves=None)
    return Variant(searcher, _without(line, lacking), goal, True, not lost_count)


def _without(line: Line, dropped: set[Rule]) -> Line:
    settings = {
        each.name: getattr(Options, each.name) for rule in dropped for each in rule.settings
    }
    columns = [rule.column.column.value for rule in dropped if rule.column]
    if dropped & _SHAPES:
        settings["layout"] = Options.layout
        columns.append("predecessors")
    tasks = line.tasks
    if columns:
        empty = {name: getattr(Task("", Decimal(0)), name) for name in columns}
        tasks = tuple(replace(task, **empty) for task in tasks)
    return replace(line, tasks=tasks, options=replace(line.options, **settings))


def with_places(line: Line, goal: Goal, places: Places | None = None) -> Variant | None:
    """The line whose stations stand at these places, or else at today's. There is none unless the
    general searcher takes every other rule."""
    if [rule for rule in line.rules if not GeneralSearcher.takes(rule)] != [rules.PLACES]:
        return None
    is_relaxed = False
    if places is None:
        places = tuple(sorted(line.current_places))
        are_named = any(rule.binds(goal) for rule in _NUMBERED.intersection(line.rules))
        is_relaxed = not are_named or _keeps_every_place(line, goal)
    if places == tuple(range(1, len(places) + 1)):
        return Variant(GeneralSearcher, _without(line, {rules.PLACES}), goal, is_relaxed, True)
    number = {place: position for position, place in enumerate(places, 1) if place}
    tasks, moves = [], goal.max_moves
    for task in line.tasks:
        allowed = tuple(number[place] for place in task.allowed_stations if place in number)
        if task.allowed_stations and not allowed:
            return None
        current = number.get(task.current_station or 0)
        if moves is not None and task.current_station and not current:
            moves -= 1
        tasks.append(replace(task, allowed_stations=allowed, current_station=current))
    pins = {task: number.get(place) for task, place in pins_of(line).items()}
    if None in pins.values() or (moves or 0) < 0:
        return None
    options = replace(line.options, pins=pins, open_or_close=False)  # type: ignore[arg-type]
    fixed = replace(line, tasks=tuple(tasks), options=options, station_names=())
    return Variant(GeneralSearcher, fixed, replace(goal, max_moves=moves), is_relaxed, True, places)


def likely_places(balance: Balance) -> Places:
    """The best places if today's line were cut anew, into equal work for each of these people."""
    line, ends = balance.line, list(accumulate(balance.workers))
    today = sorted(line.working_order, key=lambda row: line.tasks[row].current_station or 0)
    rows = [row for row in today if line.tasks[row].current_station]
    works = list(accumulate(line.times[row] for row in rows))
    station_of = {}
    for row, done in zip(rows, works, strict=True):
        share = (done - line.times[row] / 2) / (works[-1] or 1)
        station_of[line.tasks[row].id] = bisect_left(ends, share * ends[-1]) + 1
    return with_best_places(Balance.of(line, station_of, len(ends), exit_leg=())).places


def is_as_today(line: Line, people: int | None) -> bool:
    today = Balance.today(line)
    return today is not None and today.people == people


def _keeps_every_place(line: Line, goal: Goal) -> bool:
    """Whether the move limit lets no station close, and nobody is left to open one."""
    sizes = Counter(task.current_station for task in line.tasks)
    fewest = min((sizes[place] for place in line.current_places), default=0)
    is_full = goal.stations == len(line.current_places)
    return is_full and goal.max_moves is not None and goal.max_moves < fewest
