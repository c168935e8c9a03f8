"""Defines a balance: an assignment of tasks to stations, with its figures and broken rules."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from core.basics.message import Message
from core.basics.placement import Leg, Pieces, Placement, Position
from core.basics.rounding import half_up
from core.basics.task import Task
from core.basics.times import convert, rounded
from core.model.line import Line
from core.model.moves import Move, PersonMove, person_moves, task_moves
from core.model.station import Station, Work
from core.rules import RULES
from core.rules.rule import Figure, Rule, Violation
from core.rules.sharing import pieces_today
from core.rules.u_shape import forced_exit_leg
from core.rules.workers import crews_today


@dataclass(frozen=True)
class Balance:
    """Places tasks at stations. It may break rules, which `violations` names.

    line: the line that it balances, with its options.
    stations: for each station from the first on, the ids of its tasks in working order.
    workers: how many work at each station; 1 where none is given.
    exit_leg: in a U, the ids of the tasks that are done on the way out.
    persons: with a team, who is at each station; None where nobody is given.
    places: where stations may close or open, the number on the floor of each; None for a new one.
        Left out, they are 1, 2, 3 and so on.
    pieces: with bundles, each station's tasks that it does not do whole, with its count of pieces.
        A shared task stands in `stations` wherever it has a piece.

    Times are rounded to 0.0001; `exact_cycle_time` is not. `view` has each station's figures.
    """

    line: Line
    stations: tuple[tuple[str, ...], ...]
    _: KW_ONLY
    workers: tuple[int, ...] = ()
    exit_leg: frozenset[str] = frozenset()
    persons: tuple[str | None, ...] = ()
    places: tuple[int | None, ...] = ()
    pieces: tuple[Pieces, ...] = ()

    def __post_init__(self) -> None:
        count = len(self.stations)
        object.__setattr__(self, "workers", (*self.workers, *[1] * count)[:count])
        object.__setattr__(self, "exit_leg", frozenset(self.exit_leg))
        object.__setattr__(self, "persons", (*self.persons, *[None] * count)[:count])
        positions = tuple(range(1, count + 1))
        places = (*self.places, *[None] * count)[:count]
        is_in_line = places[: len(self.places)] == positions[: len(self.places)]
        object.__setattr__(self, "places", positions if is_in_line else places)
        object.__setattr__(self, "pieces", (*self._own_pieces(), *[()] * count)[:count])
        if min(self.workers, default=1) < 1:
            raise ValueError(Message("a station has at least one worker"))

    def _own_pieces(self) -> Iterator[Pieces]:
        """Put the pieces in working order, and drop those of tasks that are done whole."""
        bundle = self.line.options.bundle or 1
        for ids, pieces in zip(self.stations, self.pieces, strict=False):
            counts = dict(pieces)
            if min(counts.values(), default=1) < 1:
                raise ValueError(Message("a station that shares a task has at least one piece"))
            yield (
                tuple((i, counts[i]) for i in ids if counts.get(i, bundle) != bundle)
                if counts
                else ()
            )

    @classmethod
    def of(
        cls,
        line: Line,
        station_of: Mapping[str, int],
        count: int = 1,
        *,
        workers: Sequence[int] = (),
        exit_leg: Iterable[str] | None = None,
    ) -> "Balance":
        """Build a balance from each id's station, counted from 1, on at least `count` stations.

        With no `exit_leg`, a task of a U is on the entry leg unless its predecessors forbid it.
        """
        leaving = forced_exit_leg(line, station_of) if exit_leg is None else frozenset(exit_leg)
        stations = _in_working_order(line, station_of, count, leaving)
        return cls(line, stations, workers=tuple(workers), exit_leg=leaving)

    @classmethod
    def of_pieces(
        cls,
        line: Line,
        loads: Sequence[Mapping[str, int]],
        *,
        workers: Sequence[int] = (),
        exit_leg: Iterable[str] = (),
        persons: Sequence[str | None] = (),
        places: Sequence[int | None] = (),
    ) -> "Balance":
        """Build a balance from each station's tasks, with their pieces; 1 if there is no bundle."""
        leaving = frozenset(exit_leg)
        rank = {line.tasks[row].id: step for step, row in enumerate(line.working_order)}
        return cls(
            line,
            tuple(tuple(sorted(load, key=lambda i: (i in leaving, rank[i]))) for load in loads),
            workers=tuple(workers),
            exit_leg=leaving,
            persons=tuple(persons),
            places=tuple(places),
            pieces=tuple(tuple(load.items()) for load in loads),
        )

    @classmethod
    def today(cls, line: Line) -> "Balance | None":
        """Build the balance of the current stations, if any. New tasks are at no station.

        Pins belong to a proposal, so those that today's stations would break are left out.
        """
        current = {t.id: t.current_station for t in line.tasks if t.current_station is not None}
        pins = tuple(pin for pin in line.options.pins if current.get(pin[0], pin[1]) == pin[1])
        line = line.with_options(replace(line.options, pins=pins))
        if not current:
            return None
        balance = cls.of(line, current, line.current_station_count, workers=crews_today(line))
        if shared := {t.id: pieces_today(line, t) for t in line.tasks if t.current_pieces}:
            shared = {task: own for task, own in shared.items() if own}
            balance = balance.with_placements(current, balance.exit_leg, shared=shared)
        if line.options.open_or_close:
            # A station with no work is closed.
            places = tuple(sorted(line.current_places))
            balance = replace(
                balance,
                stations=tuple(balance.stations[place - 1] for place in places),
                workers=tuple(balance.workers[place - 1] for place in places),
                pieces=tuple(balance.pieces[place - 1] for place in places),
                places=places,
            )
        team = line.team.people if line.team else ()
        # Of two who name one station, the first who is here stands at it.
        at = {p.current_station: p.name for p in reversed((*line.present, *team))}
        return replace(balance, persons=tuple(map(at.get, balance.places))) if at else balance

    @cached_property
    def station_of(self) -> dict[str, int]:
        """The station of each task, by its id; the first if it is shared. They count from 1."""
        if any(self.pieces):
            return {task: own[0] for task, own in self.stations_of.items()}
        return {task: number for number, ids in enumerate(self.stations, 1) for task in ids}

    @cached_property
    def stations_of(self) -> dict[str, tuple[int, ...]]:
        """The stations that have a piece of each task, by its id."""
        found: dict[str, tuple[int, ...]] = {}
        for number, ids in enumerate(self.stations, 1):
            for task in ids:
                found[task] = (*found[task], number) if task in found else (number,)
        return found

    @cached_property
    def shared(self) -> dict[str, dict[int, int]]:
        """For each task that is not done whole at one station, the pieces by station."""
        found: dict[str, dict[int, int]] = {}
        for number, pieces in enumerate(self.pieces, 1):
            for task, count in pieces:
                found.setdefault(task, {})[number] = count
        return found

    def place_of(self, number: int) -> int | None:
        """Return the number on the floor of the station at this position; None if it is new."""
        return self.places[number - 1] if number <= len(self.places) else number

    def name_of(self, number: int) -> str:
        """Return what every table, chart and sheet calls the station at this position."""
        if (place := self.place_of(number)) is not None:
            return self.line.naming.name(place)
        if self.places.count(None) == 1:
            return Message("New")
        return Message("New {number}", number=self.places[:number].count(None))

    @property
    def closed_places(self) -> tuple[int, ...]:
        """Those of today's stations that the balance does not have."""
        return tuple(sorted(self.line.current_places.difference(self.places)))

    @cached_property
    def way(self) -> tuple[str, ...]:
        """The ids in the order in which a unit meets them; a shared task at each station."""
        leaving = self.exit_leg
        entering = [task for ids in self.stations for task in ids if task not in leaving]
        back = reversed(self.stations) if leaving else ()
        return (*entering, *(task for ids in back for task in ids if task in leaving))

    @property
    def people(self) -> int:
        return sum(self.workers)

    @cached_property
    def _work(self) -> list[Work]:
        line, nothing = self.line, Work.of(self.line, (), 1)
        each = zip(self.stations, self.workers, self.persons, self.pieces, strict=True)
        return [
            Work.of(line, ids, workers, person, dict(pieces)) if ids else nothing
            for ids, workers, person, pieces in each
        ]

    @cached_property
    def view(self) -> tuple[Station, ...]:
        """The stations with their placements and figures. Every output reads these."""
        view, leaving, cycle_time = [], self.exit_leg, self.exact_cycle_time
        for at, (ids, workers) in enumerate(zip(self.stations, self.workers, strict=True)):
            tasks = tuple(sorted(ids, key=leaving.__contains__) if leaving else ids)
            labels = at + 1, self.places[at], self.name_of(at + 1), self.persons[at]
            contents = dict(self.pieces[at]), tasks, leaving
            view.append(Station(self.line, *labels, *contents, workers, self._work[at], cycle_time))
        return tuple(view)

    @cached_property
    def placement_of(self) -> dict[str, Placement]:
        """The placement of each task that has a station, by its id; the first if it is shared."""
        at = self.station_of
        placements = (each for station in self.view for each in station.placements)
        return {each.task: each for each in placements if each.station == at[each.task]}

    @cached_property
    def exact_cycle_time(self) -> Fraction:
        paces = (work.pace for ids, work in zip(self.stations, self._work, strict=True) if ids)
        return max(paces, default=Fraction(0))

    @cached_property
    def cycle_time(self) -> Decimal:
        """The largest station time for each worker. With a peak, a single model may set it."""
        return rounded(self.exact_cycle_time)

    def meets(self, takt: Decimal) -> bool:
        return self.exact_cycle_time <= Fraction(takt)

    @cached_property
    def loads(self) -> tuple[Decimal, ...]:
        return tuple(station.load for station in self.view)

    @cached_property
    def idle_times(self) -> tuple[Decimal, ...]:
        return tuple(station.idle for station in self.view)

    @cached_property
    def utilisations(self) -> tuple[float, ...]:
        """Each station's load as a share of the time that its workers have."""
        return tuple(station.utilisation for station in self.view)

    @cached_property
    def _all_work(self) -> Fraction:
        # Adding whole numbers is ten times as quick as adding fractions.
        ratios = [work.mean.as_integer_ratio() for work in self._work]
        common = math.lcm(*{bottom for _, bottom in ratios})
        return Fraction(sum(top * (common // bottom) for top, bottom in ratios), common)

    def efficiency_at(self, cycle_time: Decimal | Fraction) -> float:
        """Return the line efficiency at this cycle time or takt: work divided by paid time."""
        return float(self._all_work / (self.people * Fraction(cycle_time))) if cycle_time else 1.0

    @property
    def efficiency(self) -> float:
        return self.efficiency_at(self.exact_cycle_time)

    @cached_property
    def smoothness(self) -> float:
        """The smoothness index: the root of the summed squares of the workers' idle times."""
        cycle_time, crews = float(self.exact_cycle_time), zip(self._work, self.workers, strict=True)
        idle = ((cycle_time - float(work.each), k) for work, k in crews)
        return float(half_up(math.sqrt(sum(k * time * time for time, k in idle)), 9))

    @property
    def units_per_hour(self) -> float | None:
        """The output at the cycle time, or None for a line with no unit or no work."""
        if self.line.unit is None or not self.exact_cycle_time:
            return None
        seconds = Fraction(convert(Decimal(1), self.line.unit, "s"))
        return float(3600 / (self.exact_cycle_time * seconds))

    @property
    def bottleneck(self) -> Task | None:
        """The task that alone sets the cycle time, so that more stations will not help."""
        is_least = 0 < self.exact_cycle_time == self.line.least_cycle_time
        return self.line.slowest_task if is_least else None

    @cached_property
    def totals(self) -> tuple[Figure, ...]:
        """The figures that the rules give for the whole line, such as the machines it needs."""
        return tuple(figure for rule in self.line.rules for figure in rule.totals(self))

    @cached_property
    def moves(self) -> tuple[Move, ...]:
        """The tasks that leave their current station. Placing a new task is not a move."""
        return task_moves(self) if self.line.has_current_stations else ()

    @cached_property
    def person_moves(self) -> tuple[PersonMove, ...]:
        """The people who work at another station than today."""
        return person_moves(self, self.line.present)

    def with_placements(
        self,
        station_of: Mapping[str, int],
        exit_leg: frozenset[str],
        line: Line | None = None,
        *,
        shared: Mapping[str, Mapping[int, int]] | None = None,
    ) -> "Balance":
        """Replace all placements, and perhaps the line. The stations and their people stay.

        shared: as the property. With None, a shared task stays so if its first station is the same.
        """
        line = line or self.line
        if shared is None:
            shared = {i: own for i, own in self.shared.items() if station_of.get(i) == min(own)}
        ordered = _in_working_order(line, station_of, len(self.stations), exit_leg, shared)
        pieces = tuple(
            tuple((i, shared[i][number]) for i in ids if i in shared)
            for number, ids in enumerate(ordered if shared else (), 1)
        )
        return replace(self, line=line, stations=ordered, exit_leg=exit_leg, pieces=pieces)

    def with_pieces(self, task_id: str, pieces: Mapping[int, int]) -> "Balance":
        """Share a task anew. `pieces` holds the count for each station."""
        own = {number: count for number, count in sorted(pieces.items()) if count}
        station_of = {**self.station_of, task_id: min(own)}
        return self.with_placements(station_of, self.exit_leg, shared=self.shared | {task_id: own})

    def with_person(self, station: int, name: str | None) -> "Balance":
        """Put a person at a station. If they were at another, its former person goes there."""
        former = self.persons[station - 1]
        persons = [former if name and each == name else each for each in self.persons]
        persons[station - 1] = name
        return replace(self, persons=tuple(persons))

    def with_tasks_at(
        self, stations: Mapping[str, int], *, on_exit_leg: bool | None = None
    ) -> "Balance":
        """Move tasks, whole. With no leg given, each keeps its own unless another breaks less."""
        shared = {task: own for task, own in self.shared.items() if task not in stations}

        def placed(leaving: Iterable[str]) -> Balance:
            exit_leg = self.exit_leg.difference(stations).union(leaving)
            return self.with_placements({**self.station_of, **stations}, exit_leg, shared=shared)

        if on_exit_leg is not None or not self.line.is_u:
            return placed(stations if on_exit_leg and self.line.is_u else ())
        legs = self.exit_leg.intersection(stations), (), stations
        return min(map(placed, legs), key=lambda balance: len(balance.violations))

    def with_task_at(
        self, task_id: str, station: int, *, on_exit_leg: bool | None = None
    ) -> "Balance":
        return self.with_tasks_at({task_id: station}, on_exit_leg=on_exit_leg)

    def with_workers(self, station: int, workers: int) -> "Balance":
        return replace(
            self, workers=(*self.workers[: station - 1], workers, *self.workers[station:])
        )

    def open_stations(self, task_id: str, *, on_exit_leg: bool | None = None) -> tuple[int, ...]:
        """Return the stations of `open_positions`, on the given leg or on either."""
        positions = self.open_positions(task_id)
        found = {p.station for p in positions if on_exit_leg in (None, p.leg is Leg.EXIT)}
        return tuple(sorted(found))

    def open_positions(self, task_id: str) -> Sequence[Position]:
        """Return the positions at which the task breaks no rule, if all other tasks stay."""
        legs = tuple(Leg) if self.line.is_u else (Leg.ENTRY,)
        numbers = range(1, len(self.stations) + 1)
        positions: Sequence[Position] = [Position(n, leg) for leg in legs for n in numbers]
        for rule in self.rules:
            positions = rule.open_positions(self, self.line.task(task_id), positions)
        return positions

    @cached_property
    def rules(self) -> tuple[Rule, ...]:
        """The rules that check and show this balance: the line's, and any that shape it."""
        return tuple(rule for rule in RULES if rule in self.line.rules or rule.shapes(self))

    @cached_property
    def violations(self) -> tuple[Violation, ...]:
        """Every broken rule. A valid balance has none."""
        broken = (each for rule in reversed(self.rules) for each in rule.violations(self))
        return tuple(dict.fromkeys((*self._misplaced(), *broken)))

    def _is_shared(self, task_id: str) -> bool:
        """Tell whether each mention of the task is that of a station with some of its pieces."""
        return self.stations_of[task_id] == tuple(self.shared.get(task_id, ()))

    def _misplaced(self) -> Iterator[Violation]:
        seen, line = set(), self.line
        for task in self.way:
            if task in seen and not self._is_shared(task):
                yield Violation((task,), Message("{task} is assigned twice", task=task))
            elif task not in line.index:
                yield Violation((task,), Message("{task} is not a task of this line", task=task))
            seen.add(task)
        for task in (task.id for task in line.tasks if task.id not in seen):
            yield Violation((task,), Message("{task} has no station", task=task))


def _in_working_order(
    line: Line,
    station_of: Mapping[str, int],
    count: int,
    exit_leg: frozenset[str],
    shared: Mapping[str, Mapping[int, int]] | None = None,
) -> tuple[tuple[str, ...], ...]:
    """List each station's tasks in precedence order, with those of the exit leg last."""
    ids = [line.tasks[row].id for row in line.working_order]
    stations: list[list[str]] = [[] for _ in range(max([count, *station_of.values()]))]
    for task_id in sorted(ids, key=exit_leg.__contains__) if exit_leg else ids:
        if shared and task_id in shared:
            for number in shared[task_id]:
                stations[number - 1].append(task_id)
        elif task_id in station_of:
            stations[station_of[task_id] - 1].append(task_id)
    return tuple(map(tuple, stations))
