"""Finds the tasks and the people that a balance takes away from today's places."""

from collections.abc import Iterable
from dataclasses import dataclass

from core.basics.task import Task
from core.basics.team import Person
from core.rules.protocols import BalanceLike


@dataclass(frozen=True)
class Move:
    """A task that is away from the station where it is done today."""

    task: Task
    # This is a place on the floor.
    source: int
    # This is a station of the balance. Without stations that close or open, the two count alike.
    target: int


@dataclass(frozen=True)
class PersonMove:
    """A person who is away from today's place. Source and target count as for a `Move`."""

    person: Person
    source: int
    target: int


def task_moves(balance: BalanceLike) -> tuple[Move, ...]:
    """A shared task has moved only if no piece is at its current station."""
    at, number_of = balance.stations_of, {place: n for n, place in enumerate(balance.places, 1)}
    return tuple(
        Move(task, task.current_station, at[task.id][0])
        for task in balance.line.tasks
        if task.current_station is not None
        and task.id in at
        and number_of.get(task.current_station) not in at[task.id]
    )


def person_moves(balance: BalanceLike, present: Iterable[Person]) -> tuple[PersonMove, ...]:
    at = {name: number for number, name in enumerate(balance.persons, 1)}
    return tuple(
        PersonMove(person, person.current_station, at[person.name])
        for person in present
        if person.current_station is not None
        and person.name in at
        and balance.places[at[person.name] - 1] != person.current_station
    )
