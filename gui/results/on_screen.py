"""Decides which balance the results show, and what is highlighted in it."""

import time
from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from enum import Enum, auto

from PySide6.QtCore import QObject, QTimer, Signal

from core import Balance, Goal, Line, Progress, Result
from core.basics.placement import Position
from core.model.editing import is_at, moved, open_positions, open_swaps, unplaced
from gui.charts.bars import BarChoice, Bars
from gui.charts.blocks import Highlights
from gui.solving.runner import Runner
from gui.solving.solver_thread import Job, Request
from gui.state.document import Document

_LIVE_SECONDS = 0.08


class BalanceOrigin(Enum):
    NONE = auto()
    # The line's current stations are shown while there is no other balance.
    TODAY = auto()
    DOCUMENT = auto()
    # The best balance so far is shown during a search.
    LIVE = auto()


def is_same_search(one: Result | None, other: Result | None) -> bool:
    """Tell whether both come from one search. Only the balance changes with an edited line."""
    return bool(one and other and replace(one, balance=None) == replace(other, balance=None))


class BalanceOnScreen(QObject):
    changed = Signal()

    def __init__(self, document: Document, runner: Runner, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document, self.runner = document, runner
        self.today: Balance | None = None
        self.progress: Progress | None = None
        # These are the task that is being dragged, and the balance if it were dropped now.
        self.dragged: str | None = None
        # This is the station whose person is being dragged, or 0.
        self.swapped = 0
        # Of a shared task, a change by hand takes the pieces at the station where it was selected.
        self._selected_at = 0
        self._preview: Balance | None = None
        self._over: Position | None = None
        self._opened = 0
        self._colour_by: str | None = None
        self._bars: BarChoice = Bars.MEAN
        self._open: tuple[Balance | None, object, frozenset[Position]] = None, None, frozenset()
        # The last search's result is kept here if it had no balance, until the line or goal
        # changes.
        self.unanswered: Result | None = None
        self._asked: tuple[Line, Goal] | None = None
        # A search has its result, and the runner is about to announce its end.
        self._is_ending = False
        self._pace = QTimer(self, singleShot=True)
        self._pace.timeout.connect(self._show_progress)
        document.line_changed.connect(self._line_changed)
        document.balance_changed.connect(self._balance_changed)
        document.settings_changed.connect(self._settings_changed)
        document.selection_changed.connect(self._selection_changed)
        document.replaced.connect(self._forget_choices)
        runner.alternatives_changed.connect(self.changed)
        runner.started.connect(self._started)
        runner.progressed.connect(self._progressed)
        runner.stopping.connect(self._pace.stop)
        runner.solved.connect(self._solved)
        runner.finished.connect(self._finished)
        runner.state_changed.connect(self.changed)
        self._pause = _LIVE_SECONDS
        self._line_changed()

    @property
    def source(self) -> BalanceOrigin:
        if self.progress and self.progress.balance:
            return BalanceOrigin.LIVE
        if self.document.balance or self._preview:
            return BalanceOrigin.DOCUMENT
        return BalanceOrigin.TODAY if self.today else BalanceOrigin.NONE

    @property
    def settled(self) -> Balance | None:
        """The balance without the drag that may be under way."""
        return (self.progress and self.progress.balance) or self.document.balance or self.today

    @property
    def to_edit(self) -> Balance | None:
        """The balance that a change by hand starts from. Today's then gets all the pins."""
        balance, line = self.settled if self.is_editable else None, self.document.line
        if balance and line and balance is self.today and balance.line is not line:
            return replace(balance, line=line)
        return balance

    @property
    def balance(self) -> Balance | None:
        return self._preview or self.settled

    @property
    def is_stale(self) -> bool:
        if self.source is BalanceOrigin.LIVE and self.runner.request:
            return self.runner.request.line is not self.document.line
        return self.document.is_stale

    @property
    def is_editable(self) -> bool:
        return self.settled is not None and not self.is_stale and not self.runner.is_running

    @property
    def new_tasks(self) -> tuple[str, ...]:
        """The tasks that wait for a station. One that is being dragged is still among them."""
        balance = self.settled
        return unplaced(balance) if balance and not (self.is_stale or self.unanswered) else ()

    @property
    def takt(self) -> Decimal | None:
        return self.document.takt_for(self.balance.line) if self.balance else None

    @property
    def task_to_move(self) -> str | None:
        """The one task that a drag or a key would move."""
        selection, balance = self.document.selection, self.settled
        task_id = self.dragged or (selection[0] if len(selection) == 1 else None)
        return task_id if self.is_editable and balance and task_id in balance.line.index else None

    @property
    def colour_by(self) -> str | None:
        """The extra column that colours the tasks, for as long as the line has it."""
        return self._colour_by if self._colour_by in self.document.draft.extra_columns else None

    def set_colour_by(self, column: str | None) -> None:
        self._colour_by = column
        self.changed.emit()

    @property
    def bars(self) -> BarChoice:
        """What the bars show, for as long as the line has such a model."""
        models = dict(self.document.options.mix)
        return self._bars if models and self._bars in (*Bars, *models) else Bars.MEAN

    def set_bars(self, bars: BarChoice) -> None:
        self._bars = bars
        self.changed.emit()

    @property
    def opened_station(self) -> int:
        """The station that is shown in detail, or 0."""
        balance = self.balance
        return self._opened if balance and self._opened <= len(balance.stations) else 0

    def open_station(self, station: int) -> None:
        self._opened = station
        self.changed.emit()

    def select_at(self, station: int, ids: Iterable[str]) -> None:
        """Select tasks, as those of this station."""
        before, self._selected_at = (self.document.selection, self._selected_at), station
        self.document.select(ids)
        if before[0] == self.document.selection and before[1] != station:
            self._selection_changed()

    def station_of(self, task_id: str) -> int:
        """Return the task's station, or 0. That of a shared task is where it was selected."""
        own = self.settled.stations_of.get(task_id, ()) if self.settled else ()
        return self._selected_at if self._selected_at in own else next(iter(own), 0)

    def open_positions(self) -> frozenset[Position]:
        """Return the positions at which `task_to_move` breaks no rule."""
        task_id, balance = self.task_to_move, self.settled
        if not balance or not task_id:
            return frozenset()
        part = task_id, self.station_of(task_id)
        if self._open[0] is not balance or self._open[1] != part:
            self._open = balance, part, open_positions(balance, *part)
        return self._open[2]

    def highlights(self, balance: Balance) -> Highlights:
        selected = frozenset(self.document.selection)
        if balance is not self.balance:
            return Highlights(selected)
        if self.swapped and self.settled:
            swaps = open_swaps(self.settled, self.swapped)
            return Highlights(selected, swaps, is_dragging=True, is_swapping=True)
        return Highlights(selected, self.open_positions(), self.dragged is not None, self.is_stale)

    def drag(self, task_id: str | None, position: Position | None = None) -> None:
        """Show the task at this position without changing the document. None ends the drag."""
        if (task_id, position) == (self.dragged, self._over):
            return
        self.dragged, self._over, self._preview = task_id, position, None
        if task_id and position and (balance := self.to_edit):
            source = self.station_of(task_id)
            if not is_at(balance, task_id, position, source):
                target, sources = {task_id: position.station}, {task_id: source}
                self._preview = moved(balance, target, position.leg, sources)
        self.changed.emit()

    def swap(self, station: int, position: Position | None = None) -> None:
        """Show this station's person at the position, as `drag` shows a task. 0 ends the drag."""
        if (station, position) == (self.swapped, self._over):
            return
        self.swapped, self._over, self._preview = station, position, None
        if station and position and (balance := self.to_edit):
            self._preview = balance.with_person(position.station, balance.persons[station - 1])
        self.changed.emit()

    def dismiss_unanswered(self) -> None:
        self.unanswered = None
        self.changed.emit()

    def _forget_choices(self) -> None:
        self._colour_by, self._bars, self._opened = None, Bars.MEAN, 0

    def _selection_changed(self) -> None:
        """While a station is open, the selection decides which."""
        selection, balance = self.document.selection, self.settled
        if self._opened and selection and balance:
            self._opened = self.station_of(selection[0]) or self._opened
        self.changed.emit()

    def _line_changed(self) -> None:
        line = self.document.line
        self.today = Balance.today(line) if line else None
        self._balance_changed()

    def _balance_changed(self) -> None:
        self.dragged = self._over = self._preview = self.unanswered = None
        self.swapped = 0
        if not self._is_ending:
            self.changed.emit()

    def _settings_changed(self) -> None:
        if self._asked != (self.document.line, self.document.goal):
            self.unanswered = None
        self.changed.emit()

    def _started(self, request: Request) -> None:
        self._asked = request.line, self.document.goal
        self.dragged = self._over = self._preview = self.unanswered = None
        self.swapped = 0

    def _solved(self, request: Request, result: Result) -> None:
        self.progress, self._is_ending = None, request.job is Job.BALANCE
        is_current = self._asked == (self.document.line, self.document.goal)
        if request.job is Job.BALANCE and is_current and not result.balance:
            self.unanswered = result

    def _progressed(self, progress: Progress) -> None:
        self.progress = progress
        if not self._pace.isActive():
            self._pace.start(round(self._pause * 1000))

    def _show_progress(self) -> None:
        began = time.perf_counter()
        self.changed.emit()
        # On a long line, drawing must leave time for the search and for the Stop button.
        self._pause = max(_LIVE_SECONDS, 6 * (time.perf_counter() - began))

    def _finished(self) -> None:
        self._pace.stop()
        self.progress, self._is_ending = None, False
