"""Creates the commands of the Balance menu, which the results' context menus offer too."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QInputDialog, QWidget

from core.basics.message import listed, translate
from core.basics.station_names import StationNames
from core.model.editing import beyond
from core.model.today import is_today
from core.rules.station_count import counts_people
from gui.results.hand_edits import HandEdits
from gui.results.on_screen import BalanceOnScreen, BalanceOrigin
from gui.results.pieces_dialog import PiecesDialog
from gui.widgets.actions import action


class BalanceActions(QObject):
    def __init__(
        self,
        on_screen: BalanceOnScreen,
        edits: HandEdits,
        sweeps: tuple[Callable[[], None], ...],
        parent: QWidget,
    ) -> None:
        """Create the actions. `sweeps` start the sweep over stations and the sweep over moves."""
        super().__init__(parent)
        self._on_screen, self._edits = on_screen, edits
        add, runner = partial(action, self), on_screen.runner
        self.balance = add(self.tr("&Balance"), runner.start, "F5", "Ctrl+Return", "Ctrl+Enter")
        self.stop = add(self.tr("&Stop"), runner.stop, "Esc", "Shift+F5")
        self.what_if = add(self.tr("&What if? Compare station counts"), sweeps[0], "F7")
        self.gain = add(self.tr("&Gain from each move"), sweeps[1], "Shift+F7")
        self.earlier = add(self.tr("Move to the p&revious station"), self._earlier, "Alt+Left")
        self.later = add(self.tr("Move to the &next station"), self._later, "Alt+Right")
        self.move_to = add(self.tr("&Move to station…"), self._ask_station, "Ctrl+M")
        tip = self.tr("Put each where it breaks no rule and adds least. No other task moves.")
        self.place_new = add(self.tr("Place the new tasks"), edits.place_new, tip=tip)
        self.other_leg = add(self.tr("Move to the other &leg"), edits.change_leg, "Ctrl+U")
        text = self.tr("Add a pers&on to the station")
        self.add_person = add(text, partial(edits.staff, 1), "Alt+PgUp")
        text = self.tr("R&emove a person from the station")
        self.remove_person = add(text, partial(edits.staff, -1), "Alt+PgDown")
        self.put_person = add(self.tr("Choose who works here…"), self._ask_person, "Ctrl+Shift+M")
        self.share = add(self.tr("Share pieces…"), self._ask_pieces, "Ctrl+B")
        self.pin = add(self.tr("&Pin task"), self._pin, "Ctrl+K")
        self.pin_station = add(self.tr("Pin whole s&tation"), self._pin_station, "Ctrl+Shift+K")
        self.unpin_all = add(self.tr("Unpin &all"), self._unpin_all)
        tip = self.tr("Write these stations into the table as the current ones")
        self.make_today = add(self.tr("Make this to&day's balance"), edits.make_today, tip=tip)
        self.pin.setStatusTip(self.tr("Balance leaves a pinned task at its station"))
        on_screen.changed.connect(self._refresh)
        self._refresh()

    def on_tasks(self) -> list[QAction]:
        moves = [self.earlier, self.later, self.move_to, self.other_leg, self.share, self.place_new]
        moves += [self.separator(), self.add_person, self.remove_person, self.put_person]
        pins = [self.pin, self.pin_station, self.unpin_all]
        return [*moves, self.separator(), *pins, self.separator(), self.make_today]

    def separator(self) -> QAction:
        line = QAction(self)
        line.setSeparator(True)
        return line

    def _refresh(self) -> None:
        on_screen, edits = self._on_screen, self._edits
        is_running, line = on_screen.runner.is_running, on_screen.document.line
        self.stop.setEnabled(is_running)
        self.balance.setEnabled(not is_running)
        self.what_if.setEnabled(not is_running)
        self.gain.setEnabled(not is_running and on_screen.today is not None)
        selected, stations = edits.selected(), edits.tasks_of_selected_stations()
        for move in (self.earlier, self.later, self.move_to, self.other_leg):
            move.setEnabled(bool(selected))
        self.other_leg.setVisible(bool(line and line.is_u))
        shown = on_screen.settled
        self.place_new.setVisible(bool(on_screen.new_tasks))
        self.place_new.setEnabled(on_screen.is_editable)
        can_staff = (shown and counts_people(shown)) or (line and line.has_crews)
        for change, step in (self.add_person, 1), (self.remove_person, -1):
            change.setVisible(bool(can_staff))
            change.setEnabled(bool(edits.stations_to_staff(step)))
        self.share.setVisible(bool(line and line.options.bundle))
        self.share.setEnabled(len(selected) == 1 and on_screen.station_of(selected[0]) > 0)
        self.put_person.setVisible(bool(line and line.team))
        self.put_person.setEnabled(len(edits.selected_stations()) == 1)
        can_unpin = bool(edits.pinned(on_screen.document.selection)) and not is_running
        self.pin.setEnabled(edits.would_pin(selected) or can_unpin)
        pins = edits.would_pin(selected) or not can_unpin
        self.pin.setText(self.tr("&Pin task") if pins else self.tr("Un&pin task"))
        self.pin_station.setEnabled(edits.would_pin(stations) or bool(edits.pinned(stations)))
        pins = edits.would_pin(stations) or not edits.pinned(stations)
        text = self.tr("Pin whole s&tation") if pins else self.tr("Unpin whole s&tation")
        self.pin_station.setText(text)
        self.unpin_all.setEnabled(bool(on_screen.document.options.pins) and not is_running)
        balance = edits.balance if on_screen.source is BalanceOrigin.DOCUMENT else None
        self.make_today.setEnabled(
            balance is not None and not (on_screen.today and is_today(balance, on_screen.today))
        )

    def _earlier(self) -> None:
        self._edits.shift(-1)

    def _later(self) -> None:
        self._edits.shift(1)

    def _ask_station(self) -> None:
        balance, ids, parent = self._edits.balance, self._edits.selected(), self.parent()
        if not balance or not ids or not isinstance(parent, QWidget):
            return
        label, names = self.tr("Station:"), [translate(station.name) for station in balance.view]
        by_name = names != [str(station.number) for station in balance.view]
        if stations := sorted({position.station for position in self._on_screen.open_positions()}):
            free = StationNames(names if by_name else ()).listed(stations)
            label = self.tr("Station (no rule is broken at {0}):").format(free)
        here, title = self._on_screen.station_of(ids[0]) or 1, self.tr("Move to station")
        if by_name:
            name, is_given = QInputDialog.getItem(parent, title, label, names, here - 1, False)
            station = names.index(name) + 1
        else:
            station, is_given = QInputDialog.getInt(parent, title, label, here, 1, len(names))
        if is_given:
            self._edits.move(dict.fromkeys(ids, station))

    def _ask_person(self) -> None:
        """Offer those who are here. Those who can do the station's tasks come first."""
        balance, parent = self._edits.balance, self.parent()
        if not balance or not isinstance(parent, QWidget):
            return
        [station], entries = self._edits.selected_stations(), dict[str, str]()
        at = {name: translate(balance.name_of(n)) for n, name in enumerate(balance.persons, 1)}
        lacking = {p.name: beyond(balance, p.name, station) for p in balance.line.present}
        for name in sorted(lacking, key=lambda name: (len(lacking[name]), name in at)):
            notes = [self.tr("station {0}").format(at[name]) if name in at else self.tr("free")]
            if ids := lacking[name]:
                notes.append(self.tr("cannot do {0}").format(translate(listed(ids, 3))))
            entries[f"{name} ({'; '.join(notes)})"] = name
        label = self.tr("Who works at station {0}?").format(translate(balance.name_of(station)))
        text, is_given = QInputDialog.getItem(
            parent, self.tr("Person"), label, [*entries], 0, False
        )
        if is_given:
            self._edits.put_person(station, entries[text])

    def _ask_pieces(self) -> None:
        balance, parent = self._edits.balance, self.parent()
        if balance and isinstance(parent, QWidget):
            dialog = PiecesDialog(balance, task_id := self._edits.selected()[0], parent)
            if dialog.exec():
                self._edits.share(task_id, dialog.pieces)
            dialog.deleteLater()

    def _pin(self) -> None:
        self._toggle(list(self._on_screen.document.selection))

    def _pin_station(self) -> None:
        self._toggle(self._edits.tasks_of_selected_stations())

    def _toggle(self, ids: list[str]) -> None:
        if self._edits.would_pin(ids):
            self._edits.pin(ids)
        else:
            self._edits.unpin(ids)

    def _unpin_all(self) -> None:
        self._edits.unpin(dict(self._on_screen.document.options.pins))
