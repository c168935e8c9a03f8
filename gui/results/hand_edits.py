"""Changes the balance on the screen by hand: moves, pieces, people, pins, and making it today's."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from PySide6.QtCore import QObject

from core import Balance
from core.basics.limits import MAX_WORKERS
from core.basics.message import Plural, translate
from core.basics.placement import Leg, Position
from core.model.editing import is_at, moved
from core.model.placing import with_all_placed
from core.model.today import made_today
from gui.results.on_screen import BalanceOnScreen, BalanceOrigin


class HandEdits(QObject):
    """Makes each change as one undo step, and only while the balance is editable."""

    def __init__(self, on_screen: BalanceOnScreen) -> None:
        super().__init__(on_screen)
        self._on_screen, self._document = on_screen, on_screen.document

    @property
    def balance(self) -> Balance | None:
        return self._on_screen.to_edit

    def selected(self) -> list[str]:
        """Return the selected tasks that the balance's line has."""
        known = self.balance.line.index if self.balance else {}
        return [task_id for task_id in self._document.selection if task_id in known]

    def selected_stations(self) -> list[int]:
        """Return the stations of the selected tasks, or else the one that is open."""
        if not self.balance:
            return []
        opened = self._on_screen.opened_station
        numbers = sorted(set(map(self._on_screen.station_of, self._document.selection)) - {0})
        return numbers or ([opened] if opened else [])

    def tasks_of_selected_stations(self) -> list[str]:
        stations = self.balance.stations if self.balance else ()
        return [task_id for number in self.selected_stations() for task_id in stations[number - 1]]

    def move(self, stations: Mapping[str, int], leg: Leg | None = None) -> None:
        if not (balance := self.balance):
            return
        at, count = self._on_screen.station_of, len(balance.stations)
        moves = {
            i: station
            for i, station in stations.items()
            if 1 <= station <= count and not is_at(balance, i, Position(station, leg), at(i))
        }
        if not moves:
            return
        text = translate(Plural("Move {count} task", "Move {count} tasks", len(moves)))
        task_id, station = next(iter(moves.items()))
        if len(moves) == 1:
            name = translate(balance.name_of(station))
            text = self.tr("Move {0} to station {1}").format(task_id, name)
            if station == at(task_id):
                text = self.tr("Move {0} to the other leg").format(task_id)
        self._put(text, moved(balance, moves, leg, {i: at(i) for i in moves}))
        self._on_screen.select_at(station, self._document.selection)

    def shift(self, step: int) -> None:
        """Move the selected tasks along the line. A new task enters it at the first station."""
        at = self._on_screen.station_of
        self.move({i: at(i) + step if at(i) else 1 for i in self.selected()})

    def share(self, task_id: str, pieces: Mapping[int, int]) -> None:
        if balance := self.balance:
            self._put(self.tr("Share {0}").format(task_id), balance.with_pieces(task_id, pieces))

    def put_person(self, station: int, name: str) -> None:
        """Put a person at a station. If they were at another, the two people swap."""
        if (balance := self.balance) and name != balance.persons[station - 1]:
            text = self.tr("Put {0} at station {1}").format(
                name, translate(balance.name_of(station))
            )
            self._put(text, balance.with_person(station, name))

    def swap(self, source: int, target: int) -> None:
        if self.balance and (name := self.balance.persons[source - 1]):
            self.put_person(target, name)

    def change_leg(self, leg: Leg | None = None) -> None:
        """Move the selected tasks to a leg: by default the exit leg, unless all are on it."""
        if (balance := self.balance) and balance.line.is_u:
            at = {i: balance.station_of[i] for i in self.selected() if i in balance.station_of}
            self.move(at, leg or (Leg.ENTRY if balance.exit_leg.issuperset(at) else Leg.EXIT))

    def stations_to_staff(self, step: int) -> list[int]:
        """Return the selected stations that can take a worker more (1) or fewer (-1)."""
        workers = self.balance.workers if self.balance else ()
        return [n for n in self.selected_stations() if 1 <= workers[n - 1] + step <= MAX_WORKERS]

    def staff(self, step: int) -> None:
        if (balance := self.balance) and (numbers := set(self.stations_to_staff(step))):
            workers = tuple(k + step * (n in numbers) for n, k in enumerate(balance.workers, 1))
            text = self.tr("Add a person") if step > 0 else self.tr("Remove a person")
            self._put(text, replace(balance, workers=workers))

    def would_pin(self, ids: Iterable[str]) -> bool:
        """Tell whether any of these tasks is not yet pinned where it is."""
        return not self._pins_for(ids).items() <= self._pins.items()

    def pin(self, ids: Iterable[str]) -> None:
        self._document.set_pins(self.tr("Pin"), self._pins | self._pins_for(ids))

    def _pins_for(self, ids: Iterable[str]) -> dict[str, int]:
        """A pin holds a whole task at a place, so a shared task and a new station take none."""
        if not (balance := self.balance):
            return {}
        whole = (i for i in ids if i in balance.station_of and i not in balance.shared)
        return {i: place for i in whole if (place := balance.place_of(balance.station_of[i]))}

    def pinned(self, ids: Iterable[str]) -> set[str]:
        return pins.keys() & ids if (pins := self._pins) else set()

    def unpin(self, ids: Iterable[str]) -> None:
        if gone := self.pinned(ids):
            pins = {i: station for i, station in self._pins.items() if i not in gone}
            self._document.set_pins(self.tr("Unpin"), pins)

    def place_new(self) -> None:
        if balance := self.balance:
            self._put(self.tr("Place the new tasks"), with_all_placed(balance))

    def make_today(self) -> None:
        """Write the balance into the current stations."""
        if balance := self.balance:
            project = made_today(self._document.project, balance)
            self._document.change(self.tr("Make this today's balance"), project)

    @property
    def _pins(self) -> dict[str, int]:
        return dict(self._document.options.pins)

    def _put(self, text: str, balance: Balance) -> None:
        result = self._document.result if self._on_screen.source is BalanceOrigin.DOCUMENT else None
        self._document.change(text, options=balance.line.options, balance=balance, result=result)
